"""A rerun of the paper's experiments as Markdown."""

from gspa_core.basics.markdown import markdown_table
from gspa_core.experiments.results import Results
from gspa_core.paper import claims, tables
from gspa_core.paper.settings import COSAMP_STOP, PaperRun


def paper_report(results: Results) -> str:
    run = PaperRun(results)
    verdicts = [
        {"The paper says": claim.text, "Verdict": claim.verdict, "Measured": claim.measured}
        for claim in claims.paper_claims(run)
    ]
    parts = ["## Claims", markdown_table(verdicts), claims.METHOD, "## Tables"]
    parts += [f"{results.plan.trials} trials a cell. {tables.HOW_TO_READ} {COSAMP_STOP}"]
    for table in tables.paper_tables(run):
        parts += [f"### {table.title}", markdown_table(table.rows)]
    return "\n\n".join(parts) + "\n"

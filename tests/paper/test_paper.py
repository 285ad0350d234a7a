import pytest

from gspa_core.cli import main
from gspa_core.experiments import Results, read_results
from gspa_core.paper import settings as paper
from gspa_core.paper.claims import paper_claims
from gspa_core.paper.tables import paper_tables


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("paper") / "new"
    assert main(["reproduce", "--out", str(out), "--workers", "1"]) == 0
    return out


def verdicts(results):
    return {claim.text: claim.verdict for claim in paper_claims(paper.PaperRun(results))}


def test_the_errors_reproduce(folder):
    found = verdicts(read_results(folder / "quick-results.jsonl"))
    assert found["The errors without noise (Tables 4 and 5)."] == "holds"
    assert found["The errors with noise (Tables 7 and 8)."] == "holds"
    assert found["NIHT needs far more than 100 iterations."] == "does not hold"
    report = (folder / "quick-report.md").read_text(encoding="utf-8")
    assert all(f"Table {number}" in report for number in range(4, 9))


@pytest.mark.parametrize(("niht_seconds", "verdict"), [(5, "holds"), (1, "does not hold")])
def test_verdicts_follow_the_rows(folder, niht_seconds, verdict):
    results = read_results(folder / "quick-results.jsonl")
    rows = [r | {"seconds": niht_seconds if r["solver"] == "niht" else 1} for r in results.rows]
    assert verdicts(Results(results.plan, rows))["GSPA is faster than NIHT."] == verdict


def test_failures_are_counted_and_any_part_of_a_run_can_be_shown(folder):
    results = read_results(folder / "quick-results.jsonl")
    rows = [row | {"recovered": row["repetition"] > 1} for row in results.rows]
    first = paper_tables(paper.PaperRun(Results(results.plan, rows)))[0]
    assert "2 of 10 failed" in first.rows[0]["GSPA"]
    counts = [len(verdicts(Results(results.plan, rows[:k]))) for k in range(0, len(rows), 7)]
    assert counts == sorted(counts)
    assert (counts[0], counts[-1]) == (0, 16)

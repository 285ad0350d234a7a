"""What stands above the home page's picture: the problem in a sentence, and each verdict."""

from html import escape

from gspa_core.figures import style
from pages.ui.compare.comparison import Comparison, Entry
from pages.ui.kit.navigation import address
from pages.ui.kit.text import in_page_words
from pages.ui.live import markup
from pages.ui.live.scene import Part, text
from pages.ui.solving.scenario_words import task

MOST_LETTERS = 60  # of a reason that fit beside the verdicts


def heading(comparison: Comparison) -> Part:
    scenario = comparison.scenario
    b = "b = Ax + noise" if scenario.problem.noise_std else "b = Ax"
    told = "Drag s up until they fail."
    if scenario.s != scenario.problem.s:
        told = f"They are told to look for {scenario.s:,}."
    words = (
        "The Gradient Support Projection Algorithm (GSPA) and its rivals see only A and "
        f"{b}. {told}"
    )
    lessons = f'<a href="{address("lessons", {})}">New here? →</a>'
    return text("head", markup.heading(task(scenario), words, lessons))


def chips(comparison: Comparison, focus: Entry) -> Part:
    buttons = [
        markup.setter(
            f"{markup.line_swatch(style.solver_line(entry.name))}{escape(entry.solver.label)} "
            + _verdict(entry),
            {"focus": entry.name},
            f'aria-pressed="{str(entry is focus).lower()}" title="{escape(entry.solver.summary)}"',
        )
        for entry in comparison.present
    ]
    for name, reason in comparison.refusals.items():
        why = escape(in_page_words(reason))
        words = (
            f"{escape(style.label(name))} did not run: "
            f"{why if len(why) < MOST_LETTERS else 'see below'}"
        )
        buttons.append(f'<span class="bad" title="{why}">{words}</span>')
    for pin, words in comparison.pin_labels.items():
        others = "|".join(each for each in comparison.pin_labels if each != pin)
        shown = f"Pinned: {escape(words) or 'now change something'}<i> ✕</i>"
        buttons.append(
            markup.setter(shown, {"pins": others}, 'class="pin" title="Remove this pin"')
        )
    return text("chips", f'<div class="chips">{"".join(buttons)}</div>')


def _verdict(entry: Entry) -> str:
    if entry.trials:
        return f"<b>{sum(each.score.recovered for each in entry.trials)} of {len(entry.trials)}</b>"
    return markup.verdict(
        entry.run.score.recovered, "recovered", "not so far" if entry.cut_short else "failed"
    )

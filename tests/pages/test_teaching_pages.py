import json

import pytest
from PIL import Image

from gspa_core.solvers import SOLVERS
from gspa_core.teaching.lessons.course import LESSONS
from pages.ui.kit.fields import read_link
from pages.ui.lessons.views import explorer_link
from pages.ui.signals.examples import EXAMPLES
from pages.ui.solving.scenario_links import scenario_fields, scenario_from, solver_from
from tests.helpers import saved
from tests.pages.driving import charts, link, open_page, press, rerun, text

GEOMETRY_VIEWS = ["paths", "projection", "cones", "stationary", "starts"]


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_solver_replays_and_ends_on_a_certificate(solver):
    page = open_page("step_by_step", solver=solver, constraint=1, nonnegative_signal=1, max_iter=6)
    assert len(charts(page)) == (3 if solver in ("gspa", "niht", "iht") else 2)
    assert "Strict local minimiser" in text(page)


def test_the_home_problem_replays_in_a_small_figure():
    page = open_page("step_by_step", N=1000, M=250, s=50, seed=0)
    assert max(len(json.dumps(chart, separators=",:")) for chart in charts(page)) < 1e6
    assert "unchecked" in text(page)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"gspa_sigma": 1e9}, "window of Lemma 4.1 is empty"),
        ({"solver": "nnls"}, "NNLS did not run"),
        ({"solver": "iht", "iht_alpha": 1e6}, "grew without bound"),
        ({"N": 1, "M": 1, "s": 1}, "not unique"),
        ({"solver_s": 20, "solver": "cosamp"}, "not s-regular"),
    ],
)
def test_awkward_replays(query, message):
    page = open_page("step_by_step", **query)
    charts(page)
    assert message in text(page)


@pytest.mark.parametrize("view", GEOMETRY_VIEWS)
@pytest.mark.parametrize(
    "query",
    [
        {"solvers": ",".join(SOLVERS), "constraint": 1},
        {"N": 3, "s": 2, "M": 1, "solver": "sp"},
        {"N": 3, "M": 3, "A": "0,0,0,0,0,0,0,0,1e-300", "b": "0,0,0", "point": "0,0,0"},
        {"M": 1, "A": "1e-6,0,0,0,0,0,0,0,0", "b": "100,0,0"},
    ],
)
def test_every_geometry_view_draws_any_problem(view, query):
    assert len(charts(open_page("geometry", view=view, **query))) == (4 if view == "cones" else 1)


def test_a_longer_step_drops_the_poor_minimiser():
    def names(alpha):
        page = open_page("geometry", view="stationary", alpha=alpha)
        return {trace.get("name") for trace in charts(page)[0]["data"]}

    assert names(1) - names(5) == {"local minimiser"}
    page = press(open_page("geometry", view="stationary", alpha=5), "Go to 2")
    assert link(page)["point"].startswith("2.05,0")
    assert (text(page).count("✓ yes"), text(page).count("✗ no")) == (4, 2)


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_hides_its_answer_and_links_to_the_same_problem(name):
    lesson, page = LESSONS[name], open_page("lessons", lesson=name)
    for key, case in lesson.cases.items():
        assert charts(rerun(page.get_by_key("lessons:case").set_value(key)))
        target, query = explorer_link(lesson, case)
        if target != "geometry":
            values, complaints = read_link(scenario_fields(), query)
            assert (scenario_from(values), complaints) == (case.scenario, [])
            assert solver_from(case.solver.name, values) == case.solver
    assert lesson.explanation not in text(page)
    rerun(page.get_by_key(f"guess:{name}").set_value(lesson.options[lesson.answer]))
    assert f"Yes.**] {lesson.explanation}" in text(page)


@pytest.mark.parametrize("example", EXAMPLES)
def test_each_example_shows_three_references_and_a_replay_for_each_solver(example):
    page = open_page("signals", example=example, side=64, solvers="gspa,niht,exhaustive")
    assert [bool(chart.get("frames")) for chart in charts(page)] == [False] * 3 + [True] * 2
    assert "Exhaustive did not run" in text(page)


@pytest.mark.parametrize(("example", "said"), [("spikes", True), ("tones", False)])
def test_a_nonnegative_pursuit_is_called_an_extension(example, said):
    page = open_page("signals", example=example, solvers="sp")
    assert ("extends the published Subspace Pursuit" in text(page)) == said


def test_the_visitors_own_image_and_the_large_one():
    page = open_page("signals", side=64, solvers="gspa")
    before = charts(page)[0]
    black = saved(Image.new("L", (3, 9)).save, "PNG")
    assert (
        charts(rerun(page.file_uploader[0].set_value(("a.png", black, "image/png"))))[0] != before
    )
    assert "not a whole image" in text(
        rerun(page.file_uploader[0].set_value(("a.png", b"x", "image/png")))
    )
    assert len(charts(open_page("signals", side=256, solvers="gspa"))) == 4

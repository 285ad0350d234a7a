"""Running a page through AppTest."""

import json

import plotly.graph_objects as go
from streamlit.testing.v1 import AppTest

from tests.helpers import ROOT


def open_page(name, **query):
    page = AppTest.from_file(str(ROOT / "pages" / f"{name}.py"), default_timeout=120)
    page.query_params.update({key: str(value) for key, value in query.items()})
    return rerun(page)


def rerun(page_or_widget):
    page = page_or_widget.run()
    assert not page.exception, page.exception[0].stack_trace
    return page


def press(page, label):
    return rerun(next(button for button in page.button if button.label == label).click())


def charts(page):
    """Each chart's spec. Figures skip Plotly's validation in the app, so it runs here."""
    specs = [json.loads(chart.proto.spec) for chart in page.get("plotly_chart")]
    for spec in specs:
        spec["layout"].pop("template", None)
        go.Figure(spec | {"frames": spec.get("frames", [])[:8]})
    return specs


def text(page):
    kinds = ("markdown", "caption", "info", "warning", "error", "success", "subheader")
    words = " ".join(each.value for kind in kinds for each in page.get(kind))
    return words.replace("\\", "").replace("\u2060", "").replace("\u00a0", " ")


def link(page):
    return {
        key: value if isinstance(value, str) else value[-1]
        for key, value in page.query_params.items()
    }

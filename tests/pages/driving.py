"""Running a page through AppTest."""

import base64
import html
import io
import json
import re

import numpy as np
import plotly.graph_objects as go
from PIL import Image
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


def set_under_more(page, key, value):
    """The menu's widgets exist only while it is open."""
    page.session_state["more"] = True
    widget = rerun(page).get_by_key(key)
    page.session_state["more"] = True
    return rerun(widget.set_value(value))


def charts(page):
    """The spec of each chart that Streamlit draws."""
    return [json.loads(chart.proto.spec) for chart in page.get("plotly_chart")]


def scenes(page):
    """The page's live pictures, as the browser gets them."""
    sent = (json.loads(each.proto.json) for each in page.get("bidi_component"))
    return [json.loads(each["scene"]) for each in sent if "scene" in each]


def scene(page):
    return next(iter(scenes(page)), {"parts": []})


def parts(shown):
    """By key. The app never runs Plotly's validation on a live figure, so it runs here."""
    for part in shown["parts"]:
        if part["kind"] == "chart":
            go.Figure({"data": part["figure"]["data"], "layout": part["figure"]["layout"]})
    return {part["key"].split()[0]: part for part in shown["parts"]}


def trace(part, name, frame=None):
    figure = part["figure"]
    k = next(k for k, each in enumerate(figure["data"]) if each.get("name") == name)
    return figure["data"][k] | ({} if frame is None else figure["frames"][frame]["data"][k])


def from_address(address):
    return io.BytesIO(base64.b64decode(address.partition(",")[2]))


def grey_levels(address):
    return np.asarray(Image.open(from_address(address))) / 255


def words(shown):
    """What a scene says at its opening position."""
    texts = [part for part in shown["parts"] if part["kind"] == "text"]
    said = (part["frames"][shown["start"]] if part["frames"] else part["html"] for part in texts)
    return html.unescape(re.sub(r"<[^>]*>", "", " ".join(said))).replace("\u00a0", " ")


def text(page):
    kinds = ("markdown", "caption", "info", "warning", "error", "success", "subheader")
    said = [each.value for kind in kinds for each in page.get(kind)]
    said += [each.label for each in page.expander]
    joined = " ".join([*said, words(scene(page))])
    return joined.replace("\\", "").replace("\u2060", "").replace("\u00a0", " ")


def link(page):
    return {
        key: value if isinstance(value, str) else value[-1]
        for key, value in page.query_params.items()
    }

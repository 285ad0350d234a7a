"""Putting figures, tables and download buttons on a page."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st
from plotly.graph_objects import Figure

from gspa_core.basics.markdown import markdown_table

_UNUSED_TOOLS = ["select2d", "lasso2d", "zoomIn2d", "zoomOut2d", "autoScale2d", "zoom2d", "pan2d"]


def show(
    figure: Figure,
    key: str,
    how_to_read: str | None = None,
    tools: bool | str = True,
    **options: Any,
) -> None:
    """Draw one figure. Its camera button saves it under the name `key`.

    Where a title needs the room, `tools` can be "hover".
    """
    image = {"format": st.session_state.get("image_format", "png"), "filename": key, "scale": 2}
    config = {
        "displayModeBar": tools,
        "displaylogo": False,
        "showSendToCloud": False,
        "modeBarButtonsToRemove": _UNUSED_TOOLS,
        "toImageButtonOptions": image,
    }
    st.plotly_chart(figure, key=key, config=config, alt=how_to_read, **options)
    if how_to_read:
        st.caption(how_to_read)


def show_grid(
    figures: Mapping[str, Figure], how_to_read: str | None, columns: int = 2, **options: Any
) -> None:
    """Figures of one kind side by side, or stacked on a phone."""
    if how_to_read:
        st.caption(how_to_read)
    keyed = list(figures.items())
    for first in range(0, len(keyed), columns):
        row = st.columns(min(columns, len(keyed)))
        for column, (key, figure) in zip(row, keyed[first : first + columns], strict=False):
            with column:
                show(figure, key, **options)


def table(rows: list[dict[str, str]]) -> None:
    """A static table. Cells are Markdown, so users' text must go through `plain`."""
    if rows:
        st.markdown(markdown_table(rows))


def download_row(files: Mapping[str, tuple[str, Callable[[], bytes]]]) -> None:
    """A button for each label. The file is made only when its button is pressed."""
    with st.container(horizontal=True):
        for label, (name, make) in files.items():
            st.download_button(label, make, name, on_click="ignore", icon=":material/download:")

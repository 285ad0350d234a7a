"""The list of pages, and links between them."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from textwrap import shorten
from urllib.parse import urlencode

import streamlit as st
from streamlit.errors import StreamlitAPIException

# Script name: title and URL path. The paths are public.
PAGES = {
    "home": ("Compare", ""),
    "lessons": ("Lessons", "lessons"),
    "draw": ("Draw", "draw"),
    "signals": ("Signals", "signals"),
    "step_by_step": ("Step by step", "step-by-step"),
    "geometry": ("Geometry", "geometry"),
    "your_data": ("Your data", "your-data"),
    "phase_transition": ("Phase transition", "phase-transition"),
    "reproduce": ("The paper", "reproduce"),
}
EMBEDDING = "controls"  # a link with this parameter shows one figure and nothing around it

STYLE = f"<style>{Path(__file__).with_name('page.css').read_text(encoding='utf-8')}</style>"
MOST_LABEL = 90


@dataclass(frozen=True)
class Place:
    """A page with its settings."""

    page: str
    query: Mapping[str, str]

    @property
    def label(self) -> str:
        settings = ", ".join(f"{name} = {value}" for name, value in self.query.items())
        return shorten(
            f"{PAGES[self.page][0]}: {settings or 'as it opens'}", MOST_LABEL, placeholder=" …"
        )


def here() -> Place:
    page = next(name for name, (_, path) in PAGES.items() if path == current_path())
    return Place(page, st.session_state.get("link", {}))


def current_page() -> st.Page:
    """Draw the menu, and return the page to run."""
    pages = [
        st.Page(f"pages/{name}.py", title=title, url_path=path or None, default=not path)
        for name, (title, path) in PAGES.items()
    ]
    current = st.navigation(pages, position="hidden" if EMBEDDING in st.query_params else "top")
    st.session_state["path"], st.session_state["figure_settings"] = current.url_path, None
    st.set_page_config(page_title=f"{current.title} · GSPA Explorer", page_icon="🎯", layout="wide")
    st.html(STYLE)
    return current


def current_path() -> str:
    return str(st.session_state.get("path", ""))


def address(name: str, query: Mapping[str, str]) -> str:
    """Relative to any page, since all of them lie in one folder."""
    return f"./{PAGES[name][1]}?{urlencode(query)}"


def link_to(name: str, label: str, query: Mapping[str, str]) -> None:
    """A link to another page, opened with these settings."""
    try:
        st.page_link(f"pages/{name}.py", label=f":primary[{label} →]", query_params=dict(query))
    except StreamlitAPIException:  # a page run on its own has no navigation
        st.link_button(label, address(name, query))

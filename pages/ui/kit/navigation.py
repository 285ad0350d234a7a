"""The list of pages, and links between them."""

from collections.abc import Mapping
from pathlib import Path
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
_FOLLOW = """<script>(function follow(tries) {
  const link = document.querySelector(".st-key-go-to a");
  link ? link.click() : tries && setTimeout(follow, 50, tries - 1);
})(40)</script>"""


def show_current_page() -> None:
    pages = [
        st.Page(f"pages/{name}.py", title=title, url_path=path or None, default=not path)
        for name, (title, path) in PAGES.items()
    ]
    current = st.navigation(pages, position="hidden" if EMBEDDING in st.query_params else "top")
    st.session_state["path"], st.session_state["figure_settings"] = current.url_path, None
    st.set_page_config(page_title=f"{current.title} · GSPA Explorer", page_icon="🎯", layout="wide")
    st.html(STYLE)
    current.run()


def current_path() -> str:
    return str(st.session_state.get("path", ""))


def address(name: str, query: Mapping[str, str]) -> str:
    """Relative to any page, since all of them lie in one folder."""
    return f"./{PAGES[name][1]}?{urlencode(query)}"


def go_to(name: str, query: Mapping[str, str]) -> None:
    """Follow a link at once. `st.switch_page` would leave a false entry for Back to land on."""
    with st.container(key="go-to"):
        link_to(name, "Opening", query)
        st.html(_FOLLOW, unsafe_allow_javascript=True)


def link_to(name: str, label: str, query: Mapping[str, str]) -> None:
    """A link to another page, opened with these settings."""
    try:
        st.page_link(f"pages/{name}.py", label=f":primary[{label} →]", query_params=dict(query))
    except StreamlitAPIException:  # a page run on its own has no navigation
        st.link_button(label, address(name, query))

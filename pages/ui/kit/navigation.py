"""The list of pages, and links between them."""

from collections.abc import Mapping
from urllib.parse import urlencode

import streamlit as st
from streamlit.errors import StreamlitAPIException

# Script name: group, title and URL path. The paths are public.
PAGES = {
    "home": ("Explore", "Compare solvers", ""),
    "your_data": ("Explore", "Your data", "your-data"),
    "signals": ("Explore", "Signals and images", "signals"),
    "lessons": ("Learn", "Lessons", "lessons"),
    "step_by_step": ("Learn", "Step by step", "step-by-step"),
    "geometry": ("Learn", "Geometry", "geometry"),
    "reproduce": ("Experiments", "Reproduce the paper", "reproduce"),
    "phase_transition": ("Experiments", "Phase transition", "phase-transition"),
}

STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 3.7rem min(2.5rem, 4vw) 3rem; max-width: 1500px; }
[data-testid="stMain"] h1 { font-size: 1.75rem; padding: 0.2rem 0 0.9rem; }
[data-testid="stMain"] h3 { font-size: 1.25rem; padding-bottom: 0.8rem; }
[data-testid="stSidebarHeader"] { height: 2.25rem; margin-bottom: 0; }
[data-testid="stVerticalBlock"] { gap: 0.6rem; }
[data-testid="stCaptionContainer"] { opacity: 0.8; }
[data-testid="stMarkdownContainer"]:has(> table) { overflow-x: auto; }
[data-testid="stMarkdownContainer"] > table { width: 100%; font-size: 0.9rem; }
[data-testid="stMarkdownContainer"] > table :is(th, td) {
  border-width: 0 0 1px; padding: 0.25rem 0.6rem; text-align: left; word-break: normal;
  overflow-wrap: normal;
}
[class*="st-key-geometry-"] input[type="number"] { padding-inline: 0.3rem 0; }
.when-stopped, [data-test-script-state="notRunning"] div:has(+ div .when-stopped) { display: none; }
[data-test-script-state="notRunning"] .when-stopped { display: block; }
@media (max-width: 640px) { table:has(th:nth-child(5)) { white-space: nowrap; } }
</style>"""
_FOLLOW = """<script>(function follow(tries) {
  const link = document.querySelector(".st-key-go-to a");
  link ? link.click() : tries && setTimeout(follow, 50, tries - 1);
})(40)</script>"""


def show_current_page() -> None:
    groups: dict[str, list[st.Page]] = {}
    for name, (group, title, path) in PAGES.items():
        page = st.Page(f"pages/{name}.py", title=title, url_path=path or None, default=not path)
        groups.setdefault(group, []).append(page)
    current = st.navigation(groups, position="top")
    st.set_page_config(page_title=f"{current.title} · GSPA Explorer", page_icon="🎯", layout="wide")
    st.html(STYLE)
    current.run()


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
        st.link_button(label, f"./{PAGES[name][2]}?{urlencode(query)}")

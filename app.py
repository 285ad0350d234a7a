"""GSPA Explorer. Start it with `streamlit run app.py`."""

import streamlit as st
from starlette.middleware import Middleware

from pages.ui.navigation import show_current_page
from pages.ui.server import lifespan
from pages.ui.turns import turns
from pages.ui.visitors import with_visitor_cookie


def main() -> None:
    with turns.take():
        show_current_page()


# A callable keeps Streamlit from serving pages/ by itself, which would break deep links.
app = st.App(main, lifespan=lifespan, middleware=[Middleware(with_visitor_cookie)])

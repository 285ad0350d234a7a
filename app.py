"""GSPA Explorer. Start it with `streamlit run app.py`."""

import streamlit as st
from starlette.middleware import Middleware

from pages.ui.hosting.visitors import with_visitor_cookie
from pages.ui.kit.navigation import current_page
from pages.ui.kit.work import taking_a_turn
from pages.ui.losses import report_losses
from pages.ui.server import ROUTES, lifespan


def main() -> None:
    with taking_a_turn():
        page = current_page()
        report_losses()
        page.run()


# A callable keeps Streamlit from serving pages/ by itself, which would break deep links.
app = st.App(main, lifespan=lifespan, routes=ROUTES, middleware=[Middleware(with_visitor_cookie)])

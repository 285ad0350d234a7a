import os

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.serving import QUIET_BROWSER, find_chromium, serving
from tests.browser.visiting import Visitor

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        path = find_chromium(playwright.chromium.executable_path)
        if path is None:
            stop = pytest.fail if os.environ.get("CI") else pytest.skip
            stop("no Chromium found: install it, or set CHROMIUM to its path")
        yield playwright.chromium.launch(executable_path=path, args=QUIET_BROWSER)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("elsewhere")) as (url, _):
        yield url


@pytest.fixture
def visit(browser, request):
    """Open a path as a new visitor. Any traceback, console error or outside request fails."""
    visitors = []

    def open_path(path, url=None, **context):
        visitors.append(Visitor(browser, url or request.getfixturevalue("server"), **context))
        return visitors[-1].open(path)

    yield open_path
    faults = [fault for visitor in visitors for fault in visitor.leave()]
    assert faults == []

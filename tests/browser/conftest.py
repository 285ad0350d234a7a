import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.visiting import Visitor
from tests.serving import serving

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
        paths = [*map(shutil.which, names), playwright.chromium.executable_path]
        path = next((path for path in paths if path and Path(path).exists()), None)
        if path is None:
            stop = pytest.fail if os.environ.get("CI") else pytest.skip
            stop("no Chromium found: install it, or set CHROMIUM to its path")
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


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

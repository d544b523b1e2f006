import os

import pytest

from tests.browser.driver import CHROMIUM, Visitor, chromium, dashboard, profile


@pytest.fixture(scope="package")
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH.")
    with chromium() as running:
        yield running


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with dashboard(tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture(scope="package")
def context(browser):
    """Return one context for all tests, since loading the scripts takes longer than most tests."""
    shared = profile(browser)
    # This empty tab keeps the process alive in which the dashboard's scripts were compiled.
    tab = shared.new_page()
    tab.route("**/*", lambda route: route.fulfill(content_type="text/html"))
    tab.goto("http://localhost/")
    return shared


@pytest.fixture(autouse=True)
def _a_new_visitor(context):
    context.clear_cookies()


@pytest.fixture
def visitor(context, server):
    visiting = Visitor(context, server.url)
    yield visiting
    visiting.leave()

import os

import pytest

from tests.browser.driver import CHROMIUM, Visitor, chromium, dashboard


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH.")
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with dashboard(tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture
def visitor(browser, server):
    visiting = Visitor(browser, server.url)
    yield visiting
    visiting.leave()

from playwright.sync_api import expect

from lrp_core.io.store import Store
from tests.browser.driver import Visitor, dashboard, profile
from tests.browser.test_design import LONG_RUN


def test_workspaces_are_private_and_survive_a_reload(browser, context, home, solved49):
    Store(home / "scenarios").save(solved49, "The teacher's answer")
    with dashboard(home, LRP_SHARED="1") as server:
        one, other = Visitor(context, server.url), Visitor(profile(browser), server.url)
        one.open().run().sees("307,069").save("My homework")
        one.open("saved").sees("My homework").sees("of 50 MB")
        expect(one.main).not_to_contain_text("teacher")
        other.open("saved").sees("Nothing is saved yet")
        one.leave()
        other.leave()


def test_a_queued_run_shows_its_place_and_starts_when_the_one_before_is_abandoned(context, home):
    with dashboard(home, LRP_SHARED="1", LRP_WORKERS="1", LRP_TIME_CAP="600") as server:
        one, other = Visitor(context, server.url), Visitor(context, server.url)
        one.open(LONG_RUN).press("Run").sees("bound")
        other.open("?data=daskin49").press("Run").sees("number 1 in the queue")
        one.leave()
        other.sees("307,069").leave()

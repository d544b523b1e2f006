"""What the fields show is what is solved, however the page was reached."""

import re

from playwright.sync_api import expect

from tests.browser.driver import Visitor, profile

USUAL = {"Number of DCs": 6, "Transport weight": 0.005, "Inventory weight": 10}
USUAL |= {"Lost-sale penalty": 600, "Service level": 97.5, "Low yield a": 60, "High spell": 3}
CHANGED = USUAL | {"Number of DCs": 4, "Low yield a": 35}
PAGES = [("Sweep", "What if"), ("Risk", "What can fail"), ("Today's network", "What to change")]
PAGES += [
    ("Assumptions", None),
    ("What the model is worth", "Classroom"),
    ("Model", "Classroom"),
    ("Design", None),
]


def test_after_every_change_of_page(visitor):
    visitor.open().shows(USUAL).go("Sweep", "What if").shows(USUAL)
    visitor.field("Number of DCs").press("ArrowUp")
    visitor.settle().shows(USUAL | {"Number of DCs": 7})
    visitor.enter("Number of DCs", 4).enter("Low yield a", 35)
    expect(visitor.field("Low yield a")).to_be_focused()
    for name, section in PAGES[1:]:
        visitor.go(name, section).shows(CHANGED)
    visitor.go("Saved").go("Design").shows(CHANGED).press("Reset inputs").shows(USUAL)


def test_after_back_and_a_reload(visitor):
    visitor.open().go("Model", "Classroom").enter("Number of DCs", 4).enter("Low yield a", 35)
    visitor.page.go_back()
    visitor.sees("Design a distribution network").settle().shows(CHANGED)
    visitor.reload().shows(CHANGED).page.go_forward()
    visitor.sees("The model").settle().shows(CHANGED)


def test_the_model_page_keeps_a_link_through_a_reload(visitor, context):
    visitor.open("?dc_count=4&low_yield=35").go("Model", "Classroom")
    expect(visitor.page).to_have_url(re.compile(r"model\?dc_count=4&low_yield=35"))
    context.clear_cookies()
    visitor.reload().shows(CHANGED)


def test_when_run_is_pressed_before_the_fields_have_loaded(browser, server):
    visitor, held = Visitor(profile(browser), server.url), []
    visitor.page.route("**/NumberInput*.js", lambda route: held.append(route))
    visitor.open("?dc_count=4").run().sees("367,559")
    expect(visitor.page.get_by_role("spinbutton")).to_have_count(0)
    for route in held:
        route.continue_()
    visitor.shows(USUAL | {"Number of DCs": 4}).run().sees("the same inputs").sees("367,559")
    visitor.leave()


def test_a_limit_can_be_set_and_taken_away(visitor):
    visitor.open().page.get_by_text("Other costs and limits").click()
    visitor.enter("Distance limit", 300).go("Saved").go("Design")
    visitor.page.get_by_text("Other costs and limits").click()
    visitor.shows({"Distance limit": 300}).page.get_by_text("No limit", exact=True).click()
    visitor.shows({"Distance limit": ""}).run().sees("307,069")


def test_todays_network_at_its_own_address_replaces_the_count_of_dcs_only_on_request(visitor):
    visitor.open("today").choose("DCs run today", "Austin").page.keyboard.press("Escape")
    visitor.sees("Too few DCs: 1, where the inputs ask for 6").press("See what to change")
    visitor.sees("307,069").sees("against today's network").switch("Edit today's")
    visitor.press("Ask for as many DCs as today (1)").shows({"Number of DCs": 1}).sees("Stale")

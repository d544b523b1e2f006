"""Chromium stands in for Safari: the test shortens the cookie's life, as Safari would."""

import time

from lrp_ui.state.workspace import COOKIE
from tests.browser.driver import Visitor, profile

DAY = 24 * 3600


def test_each_visit_and_an_open_tab_renew_the_cookie(browser, server):
    def cookie():
        return next(each for each in context.cookies() if each["name"] == COOKIE)

    def renewed_by(action):
        context.add_cookies([first | {"expires": time.time() + DAY}])
        action()
        return cookie()["value"] == first["value"] and cookie()["expires"] > time.time() + 7 * DAY

    with profile(browser) as context:
        context.clock.install()  # it stays for the context's life, so the shared one will not do
        visitor = Visitor(context, server.url).open("saved")
        visitor.page.wait_for_function(f"document.cookie.includes('{COOKIE}')")
        first = cookie()
        assert not renewed_by(visitor.settle)
        assert renewed_by(lambda: visitor.reload().page.wait_for_function("window.lrpRenewing"))
        assert renewed_by(lambda: context.clock.fast_forward("01:00:01"))
        visitor.leave()

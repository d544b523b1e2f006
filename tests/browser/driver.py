"""A dashboard in its own process, and a visitor who uses it in Chromium with no network."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect, sync_playwright

PATIENCE = int(
    os.environ.get("LRP_TEST_PATIENCE", 120_000)
)  # milliseconds; enough for the first compile on a slow machine
CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
_QUIET = [
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    *(
        "--no-first-run",
        "--disable-quic",
        "--disable-gpu",
        "--js-flags=--max-opt=1",  # no page lives long enough to repay the optimising compilers
        "--process-per-site",  # a new tab then finds the scripts compiled, while another is open
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost",
    ),
]
# Without a graphics card, a spinner or a pulsing placeholder is dear to paint.
_PAUSE_ENDLESS_ANIMATIONS = """addEventListener("animationstart", ({ target }) => {
  for (const each of target.getAnimations())
    if (each.effect.getTiming().iterations === Infinity) each.pause();
}, true)"""
_PIXEL_OF = """(plot, name) => {
  const { xaxis, yaxis } = plot._fullLayout;
  for (const trace of plot._fullData.filter((each) => each.name === "Customers")) {
    const at = trace.hovertext.findIndex((text) => text.includes(name));
    if (at < 0) continue;
    return [xaxis._offset + xaxis.d2p(trace.x[at]), yaxis._offset + yaxis.d2p(trace.y[at])];
  }
}"""


class Server(NamedTuple):
    url: str
    process: subprocess.Popen


@contextmanager
def dashboard(home, command=(sys.executable, "-m", "lrp_core"), port=0, **environment):
    with socket.create_server(("127.0.0.1", port)) as probe:
        port = probe.getsockname()[1]
    Path(home).mkdir(parents=True, exist_ok=True)
    settings = {"LRP_HOME": str(home), "STREAMLIT_SERVER_HEADLESS": "true"} | environment
    process = subprocess.Popen([*command, "--port", str(port)], env=os.environ | settings, cwd=home)
    try:
        for _ in range(PATIENCE // 100):
            assert process.poll() is None, "The dashboard ended while starting."
            with suppress(OSError), socket.create_connection(("localhost", port)):
                break
            time.sleep(0.1)
        yield Server(f"http://localhost:{port}", process)
    finally:
        process.kill()
        process.wait()


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_QUIET)
        expect.set_options(timeout=PATIENCE)
        yield browser
        browser.close()


def profile(browser, size=(1440, 900), **options):
    """Return a browser context with its own cookies and cache."""
    context = browser.new_context(viewport={"width": size[0], "height": size[1]}, **options)
    context.add_init_script(_PAUSE_ENDLESS_ANIMATIONS)
    return context


class Visitor:
    def __init__(self, context, url):
        self.url, self.faults = url, []
        self.page = context.new_page()
        self.page.on("request", self._note_outside)
        self.page.set_default_timeout(PATIENCE)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.main = self.page.get_by_test_id("stMain")

    def leave(self):
        assert self.page.get_by_test_id("stException").count() == 0
        self.page.close()
        assert self.faults == []

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        expect(self.page.locator("h1")).to_be_visible()
        return self.settle()

    def settle(self):
        self.page.wait_for_timeout(300)
        self.page.wait_for_selector("[data-test-script-state=notRunning]")
        return self

    def go(self, name, section=None):
        if section:
            self.page.get_by_test_id("stTopNavSection").filter(
                has_text=section, visible=True
            ).click()
        self.page.get_by_role("menuitem" if section else "link", name=name, exact=True).filter(
            visible=True
        ).click()
        return self.settle()

    def button(self, label):
        text = self.page.get_by_text(label, exact=True)
        return self.page.get_by_role("button").filter(has=text, visible=True).first

    def press(self, label):
        self.button(label).click()
        return self.settle()

    def run(self, label="Run"):
        self.press(label)
        expect(self.button("Stop")).to_be_disabled()
        expect(self.main).not_to_contain_text("Stale")
        return self.settle()

    def field(self, label):
        return self.page.get_by_role("spinbutton", name=label).first

    def shows(self, values):
        for label, value in values.items():
            expect(self.field(label)).to_have_value(str(value))
        return self

    def reload(self):
        self.page.reload()
        expect(self.page.locator("h1")).to_be_visible()
        return self.settle()

    def enter(self, label, value):
        field = self.field(label)
        field.fill(str(value))
        field.press("Enter")
        return self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        # The list closes if the sidebar scrolls under it, as it does while a section unfolds.
        for last in (False, False, False, True):
            box.click()
            box.fill("")
            box.fill(option)
            try:
                choice = self.page.get_by_role("option", name=option).first
                choice.click(timeout=None if last else 10_000)
                break
            except PlaywrightTimeout:
                if last:
                    raise
        return self.settle()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        return self.settle()

    def switch(self, name):
        self.page.get_by_role("radio", name=name, exact=True).click()
        return self.settle()

    def upload(self, path):
        # By its container, since a later uploader's input can load before the first one's.
        uploader = self.page.locator("[class*=st-key-][class*=_upload_]").first
        uploader.locator("input[type=file]").set_input_files(path)
        return self.settle()

    def save(self, name):
        self.press("Save")
        self.page.get_by_role("textbox", name="Name").fill(name)
        self.press("Save scenario")
        expect(self.page.get_by_role("dialog")).to_have_count(0)
        return self

    def download(self, label):
        with self.page.expect_download() as waiting:
            self.button(label).click()
        return waiting.value.path().read_bytes()

    def aim(self, target, shoot, hit):
        """Use the mouse on a drawing, which may be laid out anew between aiming and clicking."""
        for _ in range(20):
            if box := target.bounding_box():
                shoot(self.page.mouse, box)
            with suppress(AssertionError):
                expect(hit).to_be_visible(timeout=5000)
                return self
        raise AssertionError("The click had no effect.")

    def click_place(self, name, hit, key="map"):
        """Click the customer of this name on a map."""
        plot = self.chart(key).last

        def shoot(mouse, box):
            x, y = plot.evaluate(_PIXEL_OF, name)
            mouse.click(box["x"] + x, box["y"] + y, delay=150)

        return self.aim(plot, shoot, hit)

    def sees(self, text):
        expect(self.main).to_contain_text(text)
        return self

    def metric(self, label):
        found = self.page.get_by_test_id("stMetric").filter(
            has=self.page.get_by_text(label, exact=True)
        )
        return found.get_by_test_id("stMetricValue")

    def chart(self, key):
        found = self.page.locator(f".st-key-{key} .js-plotly-plot")
        expect(found.locator(".main-svg").first).to_be_visible()
        return found

    def _note_outside(self, request):
        """Record a request to another host, which has failed since only localhost resolves."""
        if re.match("https?:", request.url) and urlsplit(request.url).hostname != "localhost":
            self.faults.append(f"A request went to {request.url}")


def paste(visitor, text, table=0, key="ArrowRight"):
    """Paste into the first row of a dialog's table, one `key` away from its first cell."""
    visitor.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visitor.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    grid = visitor.page.get_by_role("dialog").get_by_test_id("data-grid-canvas").nth(table)
    expect(grid).to_be_visible()
    box = (
        visitor.settle()
        .page.get_by_role("dialog")
        .get_by_test_id("stDataFrame")
        .nth(table)
        .bounding_box()
    )
    visitor.page.mouse.move(box["x"] + 60, box["y"] + 52, steps=5)  # as a hand would
    visitor.settle().page.mouse.click(box["x"] + 60, box["y"] + 52, delay=100)
    for each in (key, "Control+v"):
        visitor.settle().page.keyboard.press(each)
    return visitor.settle().settle()

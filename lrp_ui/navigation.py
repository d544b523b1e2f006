"""The menu, and what every page starts with."""

from contextvars import ContextVar
from copy import copy
from functools import cache
from pathlib import Path

import streamlit as st

from lrp_core.io.resources import ROOT
from lrp_ui.classroom.exercises import open_question
from lrp_ui.jobs.start_up import start_up
from lrp_ui.jobs.turns import PAGE_TURNS
from lrp_ui.state import workspace
from lrp_ui.state.session import autosave, current_work
from lrp_ui.widgets import inputs
from lrp_ui.widgets.messages import reporting
from lrp_ui.widgets.scripts import QUIET_ADDRESS, run_in_browser
from lrp_ui.widgets.work_controls import work_notices

_MENU = {
    "": {"design": "Design", "data": "Data", "assumptions": "Assumptions", "saved": "Saved"},
    "What to change?": {
        "today": "Today's network",
        "first_moves": "First moves",
        "plan": "Plan",
        "ledger": "Freight ledger",
        "greenfield": "Greenfield",
        "routes": "Routes",
    },
    "What if?": {"sweep": "Sweep", "compare": "Compare", "futures": "Several futures"},
    "What can fail?": {"risk": "Risk", "stress": "Risk"},
    "Classroom": {
        "model": "Model",
        "yield_lab": "Yield lab",
        "algorithms": "Algorithms",
        "worth": "What the model is worth",
        "paper": "The paper's experiments",
        "exercises": "Exercises",
        "hand_ins": "Hand-ins",
    },
}
_EARLIER_ADDRESSES = ("stress",)  # these still open, and are not in the menu
_STYLE = Path(__file__).with_name("style.css").read_text("utf-8")
_SCRIPTS = "".join(
    (Path(__file__).parent / "widgets" / name).read_text("utf-8")
    for name in ("decimal_comma.js", "save_picture.js")
)
_NAVIGATING = ContextVar("navigating", default=False)


def navigate() -> None:
    """Draw the menu and the chosen page."""
    start_up()
    # Copies, since Streamlit marks the page that it chooses.
    menu = {section: [copy(page) for page in pages] for section, pages in _pages().items()}
    page = st.navigation(menu, position="top")
    with PAGE_TURNS.turn(page.title):
        _draw(page)


@cache
def _pages() -> dict[str, list[st.Page]]:
    """Return the menu's pages. They are made once, since each looks its path up on the disk."""
    return {
        section: [
            st.Page(
                ROOT / "pages" / f"{name}.py",
                title=title,
                default=name == "design",
                visibility="hidden" if name in _EARLIER_ADDRESSES else "visible",
            )
            for name, title in pages.items()
        ]
        for section, pages in _MENU.items()
    }


def _draw(page: st.Page) -> None:
    st.set_page_config(f"{page.title} · LRP", "🏭", "wide", 345)
    st.html(f"<style>{_STYLE}</style>")
    token = _NAVIGATING.set(True)
    try:
        run_in_browser(workspace.cookie_script() + QUIET_ADDRESS + _SCRIPTS, "start")
        autosave()
        inputs.start_page()
        with st.container(key="work_notices"):
            work_notices(current_work())
            if page.title not in ("Exercises", "Hand-ins", "Data", "Saved"):
                open_question()
        with reporting():
            page.run()
        autosave()
    finally:
        _NAVIGATING.reset(token)


def enter_page() -> None:
    """Route a deep link through the menu, since a fresh server runs its page without app.py."""
    if not _NAVIGATING.get():
        navigate()
        st.stop()

"""Entering the DCs that are run today, and whom they serve."""

from dataclasses import dataclass, field

import pandas as pd
import streamlit as st

from lrp_core.figures import maps
from lrp_core.io.files import File
from lrp_core.io.tables.assignment_table import read_assignments
from lrp_core.model.errors import InputError
from lrp_core.model.wording import counted
from lrp_ui.sidebar.sites import site_picker
from lrp_ui.state.desk import Desk
from lrp_ui.widgets import display
from lrp_ui.widgets.inputs import bound, memory, take_upload
from lrp_ui.widgets.messages import show_error

_DROPPED = "(dropped)"


@dataclass
class Today:
    dcs: list[str] = field(default_factory=list)
    assignments: dict[str, str | None] = field(default_factory=dict)
    failure: InputError | None = None

    def set_dcs(self, dcs: list[str]) -> None:
        self.dcs = dcs
        self.assignments = {c: s for c, s in self.assignments.items() if s is None or s in dcs}


def todays_network(desk: Desk) -> Today:
    base = desk.draft.base
    entered = memory().setdefault("today", {})
    return entered.setdefault(hash((base.customers.ids, base.sites.ids)), Today())


def dc_map(desk: Desk, today: Today) -> None:
    base = desk.draft.base

    def toggle() -> None:
        if (site := display.clicked_site("today_map")) is not None:
            id_ = base.sites.ids[site]
            today.set_dcs([dc for dc in today.dcs if dc != id_] + [id_] * (id_ not in today.dcs))

    chart = maps.chosen_sites_map(base, today.dcs, 380)
    alt = "Map of the sites; a click adds or removes a DC"
    display.chart(chart, "today_map", alt, on_select=toggle, selection_mode="points")


def dc_inputs(desk: Desk, today: Today) -> None:
    site_picker(desk, "DCs run today", **bound("today_dcs", today.dcs, today.set_dcs))
    st.caption(
        f"{counted(len(today.assignments), 'customer')} kept as you entered them; any others go "
        "where they are cheapest."
        if today.assignments
        else "Each customer goes where it is cheapest, unless you say who serves it."
    )
    if st.button("Say who they serve", icon=":material/table_edit:"):
        today.failure = None
        _assignment_dialog(desk, today)


@st.dialog("Who is served from where", width="medium", on_dismiss="rerun")
def _assignment_dialog(desk: Desk, today: Today) -> None:
    base = desk.draft.base

    def receive(file: File) -> None:
        try:
            today.assignments, today.failure = read_assignments(file, base), None
        except InputError as error:
            today.failure = error
            return
        today.dcs = list(dict.fromkeys([*today.dcs, *filter(None, today.assignments.values())]))

    take_upload(
        "A table with a column of customers and one of their DCs. It applies at once.",
        "today",
        receive,
    )
    if today.failure:
        show_error(today.failure)
    given = {customer: site or _DROPPED for customer, site in today.assignments.items()}
    chosen = pd.Series([given.get(id_) for id_ in base.customers.ids], dtype="string")
    edited = st.data_editor(
        pd.DataFrame({"Customer": base.customers.labels, "DC": chosen}),
        column_config={"DC": st.column_config.SelectboxColumn(options=[*today.dcs, _DROPPED])},
        disabled=["Customer"],
        hide_index=True,
        placeholder="cheapest",
        height=320,
    )
    with st.container(horizontal=True):
        if st.button("Apply", type="primary"):
            pairs = zip(base.customers.ids, edited["DC"].fillna(""), strict=True)
            today.assignments = {c: None if dc == _DROPPED else dc for c, dc in pairs if dc}
            st.rerun()
        if st.button("Clear all"):
            today.assignments = {}
            st.rerun()

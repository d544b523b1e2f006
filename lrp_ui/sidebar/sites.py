"""Inputs for single sites: forcing them open or closed, and their own values."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from lrp_core.model.errors import InputError
from lrp_core.model.parameters import FIELDS, PARAMETERS, YIELD_KEYS
from lrp_core.model.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_ui.state.desk import Desk
from lrp_ui.state.draft import BY_SITE
from lrp_ui.widgets import inputs
from lrp_ui.widgets.fields import plain_label
from lrp_ui.widgets.inputs import Owner
from lrp_ui.widgets.messages import reporting

_FAILURE_COSTS = ("emergency_cost", "lost_margin", "lost_sale_cost")  # a site that fails needs one
_OTHER_KEYS = [k for k in PARAMETERS if PARAMETERS[k].per == "site" and k not in YIELD_KEYS]


def force(desk: Desk, sites: Sequence[int], status: int) -> None:
    column = desk.draft.base.status.astype(float)
    column[list(sites)] = status
    column[column == FREE] = np.nan
    desk.edit(base=desk.draft.base.with_column("status", column))


def forced_site_inputs(desk: Desk) -> None:
    base = desk.draft.base

    def choose(status: int, ids: list[str]) -> None:
        force(desk, np.flatnonzero(desk.draft.base.status == status).tolist(), FREE)
        force(desk, base.site_positions(ids), status)

    for label, status in (("Forced open", FORCED_OPEN), ("Forced closed", FORCED_CLOSED)):
        owner = Owner(f"input_forced_{status}", base.sites_with(status), partial(choose, status))
        site_picker(desk, label, help="You can also click a site on the Design map.", owner=owner)


def site_picker(desk: Desk, label: str, **options: Any) -> list[str]:
    sites = desk.draft.base.sites

    def named(id_: str) -> str:
        return sites.titled([id_])[0]

    options |= {"format_func": named, "placeholder": "Choose sites"}
    return inputs.multiselect(label, sites.ids, **options)


def site_table_button(desk: Desk, which: str) -> None:
    label = "Edit yields per site" if which == "yields" else "Edit costs and capacity per site"
    if st.button(label, icon=":material/table_edit:", width="stretch"):
        keys = YIELD_KEYS if which == "yields" else _OTHER_KEYS
        st.dialog(label, width="large")(_site_table)(desk, keys)


def _site_table(desk: Desk, keys: Sequence[str]) -> None:
    draft = desk.draft
    sites, shown = draft.base.sites, draft.base
    with suppress(InputError):
        shown = draft.scenario
    terms = draft.terms
    before = pd.DataFrame({key: shown.values(key) * terms.scale(key) for key in keys})
    before = before.replace(np.inf, np.nan)
    columns = {
        key: st.column_config.NumberColumn(
            terms.title(key)
            if key in (*YIELD_KEYS, "lead_time", "surge", "downtime")
            else terms.name(key),
            help=plain_label(f"{terms.title(key)}. {terms.help(key)}"),
            min_value=FIELDS[key].minimum,
            max_value=FIELDS[key].maximum,
            format="%,g",
        )
        for key in keys
    }
    st.caption(
        "A cell that you change becomes the site's own value; one that you empty takes the "
        "common value. Columns can be pasted from a spreadsheet."
    )
    after = st.data_editor(
        before.assign(Site=sites.titles),
        column_order=["Site", *keys],
        column_config=columns,
        disabled=["Site"],
        hide_index=True,
        placeholder="",
        key="site_table",
    )
    if st.button("Apply", type="primary"):
        for key in keys:
            old, new = before[key].to_numpy(), after[key].to_numpy(dtype=float)
            unchanged = (old == new) | (np.isnan(old) & np.isnan(new))
            sites = sites.with_column(
                key, np.where(unchanged, sites.own(key), new / terms.scale(key))
            )
        with reporting():
            common = draft.parameters if draft.yields == BY_SITE else draft.base.parameters
            common = {**common, **{key: draft.parameters[key] for key in _FAILURE_COSTS}}
            desk.edit(base=replace(draft.base, sites=sites, _parameters=common))
            st.rerun()

"""The suppliers: one's inputs at a time, or all of them in a table."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from lrp_core.model.errors import InputError
from lrp_core.model.parameters import (
    FIELDS,
    GLOBE_KEYS,
    PER_SUPPLIER_KEYS,
    PLANE_KEYS,
    TIME_KEYS,
    Value,
)
from lrp_core.model.places import Places
from lrp_ui.state.desk import Desk
from lrp_ui.state.draft import Draft
from lrp_ui.widgets import inputs
from lrp_ui.widgets.business import Enter
from lrp_ui.widgets.fields import plain_label
from lrp_ui.widgets.inputs import kept
from lrp_ui.widgets.messages import reporting

_SHORT = {
    "latitude": "Latitude",
    "longitude": "Longitude",
    "x": "x",
    "y": "y",
    "low_yield": "Low (%)",
}
_SHORT |= {
    "high_yield": "High (%)",
    "low_duration": "Low for",
    "high_duration": "High for",
    "lead_time": "Lead",
}
_SHORT |= {"surge": "Catch-up", "price_premium": "Premium", "supply_limit": "Limit"}


def chosen_supplier(desk: Desk, suppliers: Places) -> tuple[str, Draft, Enter]:
    """Which one's inputs are on show, the draft as it sees them, and how to enter its own."""
    names = dict(zip(suppliers.ids, suppliers.plain_titles, strict=True))
    id_ = inputs.select(
        "**Supplier**",
        suppliers.ids,
        format_func=names.__getitem__,
        help="Whose inputs stand below. The solver chooses each DC's supplier.",
        owner=kept("shown_supplier", suppliers.ids[0], suppliers.ids),
    )

    def enter(**values: Value) -> None:
        desk.enter(**{f"{id_}.{key}": value for key, value in values.items()})

    return id_, desk.draft.as_supplier(id_), enter


def supplier_table_button(desk: Desk) -> None:
    label = "Edit the suppliers" if desk.draft.suppliers else "Add suppliers"
    if st.button(label, icon=":material/factory:", width="stretch"):
        _supplier_table(desk)


@st.dialog("Suppliers", width="large")
def _supplier_table(desk: Desk) -> None:
    draft, terms = desk.draft, desk.draft.terms
    old = draft.suppliers or Places((), (), {})
    placed = () if not draft.base.sites.located else PLANE_KEYS if draft.base.planar else GLOBE_KEYS
    keys = (*placed, *PER_SUPPLIER_KEYS)
    before = pd.DataFrame({key: old.own(key) * terms.scale(key) for key in keys}).replace(
        np.inf, np.nan
    )
    before.insert(0, "id", pd.Series(old.ids, dtype="string"))
    columns: dict[str, Any] = {
        "id": st.column_config.TextColumn("Name", required=True, pinned=True)
    }
    for key in keys:
        columns[key] = st.column_config.NumberColumn(
            terms.headed(
                _SHORT[key], terms.unit_of(key) * (key in TIME_KEYS and bool(terms.period))
            ),
            help=plain_label(f"{terms.title(key)}. {terms.help(key)}"),
            min_value=FIELDS[key].minimum,
            max_value=FIELDS[key].maximum,
            format="%,.6g",
        )
    st.caption(
        "A row for each supplier; the solver chooses whom each DC buys from. An empty cell takes "
        "the common value, and without a place the haul costs nothing. With no rows, one supplier "
        "feeds all."
    )
    after = st.data_editor(
        before,
        column_config=columns,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        key="supplier_table",
    )
    if st.button("Apply", type="primary"):
        with reporting():
            rows = [_row(row, before, old, draft) for row in after.to_dict("records")]
            base = replace(draft.base, suppliers=draft.suppliers, _parameters=draft.parameters)
            if base.supplier_distances is not None and {row["id"] for row in rows} - {*old.ids}:
                raise InputError(
                    "The hauls come from a table, so add or rename a supplier on the Data page."
                )
            desk.edit(base=base.with_suppliers(rows), of_suppliers={})
            st.rerun()


def _row(typed: dict[Any, Any], before: pd.DataFrame, old: Places, draft: Draft) -> dict[str, Any]:
    """A cell that was left as it was keeps its stored value, which may be a null."""
    id_ = "" if pd.isna(name := typed.pop("id")) else str(name).strip()
    at = old.index.get(id_)
    row: dict[str, Any] = {"id": id_} if at is None else old.to_rows()[at]
    for key, value in typed.items():
        was = np.nan if at is None else before[key][at]
        if pd.isna(value) and not pd.isna(was):
            del row[key]
        elif not pd.isna(value) and value != was:
            row[key] = float(value) / draft.terms.scale(key)
    return row

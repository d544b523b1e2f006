"""The dialog for the places' zones, and for what it costs to cross between them."""

import math
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import CROSSINGS, CUSTOMERS, SITES, SUPPLIERS
from lrp_core.io.geocoding.countries import countries_at, country_of, zone_key
from lrp_core.io.spelling import fold
from lrp_core.io.tables.cells.numbers import read_number
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.crossings import ANY_ZONE, crossing_rows, valid_crossings
from lrp_core.model.inputs.parameters import ZONE
from lrp_core.model.inputs.places import Places
from lrp_core.wording.numbers import clipped
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.messages import reporting
from lrp_ui.widgets.number_table import Typed, apply_checked, decimal_mark, text_of

_FORBIDDEN, _BY_COUNTRY = "forbidden", "zones_by_country"
_HEIGHT = 320


def crossings_button(work: WorkInProgress, key: str, **options: Any) -> None:
    """Draw the button that opens the zones and crossings."""
    count = len(work.inputs[CROSSINGS])
    label = f"Edit the crossings ({count:,})" if count else "Add ferries and tolls"
    if st.button(label, icon=":material/directions_boat:", key=f"crossings_{key}", **options):
        work.widget_values.pop(_BY_COUNTRY, None)
        _dialog(work)


@st.dialog("Zones and crossings", width="large")
def _dialog(work: WorkInProgress) -> None:
    entered, wording = work.inputs, work.inputs.wording
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown("**1. Put each place in a zone**, such as its country or its island.")
        by_country = entered.data.located and not entered.data.planar
        if by_country:
            label = "Put those left empty in their country"
            by_country = inputs.checkbox(label, binding=remembered(_BY_COUNTRY, False))
        places = _places(entered)
        zones = st.data_editor(
            places[["Kind", "Place", "Zone"]],
            disabled=["Kind", "Place"],
            hide_index=True,
            placeholder="",
            height=_HEIGHT,
            key="zone_table",
        )["Zone"].map(text_of)
    with right:
        st.markdown("**2. Say what crossing costs**, in either direction.")
        st.caption(f"Type \\{ANY_ZONE} for any other zone, and “{_FORBIDDEN}” to rule lanes out.")
        stored = {_cost_text(row["cost"]): row["cost"] for row in entered[CROSSINGS]}
        before = [(row["from"], row["to"], _cost_text(row["cost"])) for row in entered[CROSSINGS]]
        title = wording.heading("Cost", wording.unit_cost_unit)
        table = st.data_editor(
            pd.DataFrame(before or [("", "", "")], columns=["From", "To", "Cost"], dtype="string"),
            column_config={"Cost": st.column_config.TextColumn(title, alignment="right")},
            num_rows="dynamic",
            hide_index=True,
            placeholder="",
            height=_HEIGHT,
            key="crossing_table",
        )
    rows = [row for cells in table.to_numpy() if any(row := list(map(text_of, cells)))]
    typed = [Typed("", "extra_freight", cost) for *_, cost in rows if cost not in stored]
    mark = decimal_mark(typed, wording)
    if st.button("Apply", type="primary", disabled=mark is None) and mark is not None:
        with reporting():
            in_use: set[str] = set()
            for name, own in places.assign(Zone=zones).groupby("table"):
                cells = dict(zip(own["id"], own["Zone"], strict=True))
                if by_country:
                    cells |= _countries(entered.table(str(name)), cells, {*zones})
                entered = entered.with_cells(str(name), ZONE, cells)
                in_use.update(cells.values())
            crossings = _crossings(rows, in_use, stored, mark)
            _check_zones(crossings, in_use, entered[CROSSINGS])
            apply_checked(work, entered.entering(crossings=crossings))


def _places(entered: Inputs) -> pd.DataFrame:
    """Return a row for each site, supplier and customer, with its zone."""
    rows = []
    for name in (SITES, SUPPLIERS, CUSTOMERS):
        table = entered.table(name)
        zones = table.fact(ZONE)
        kind = name.removesuffix("s").capitalize()
        titles = zip(table.ids, table.plain_titles, strict=True)
        rows += [(name, id_, kind, title, zones.get(id_, "")) for id_, title in titles]
    return pd.DataFrame(rows, columns=["table", "id", "Kind", "Place", "Zone"], dtype="string")


def _countries(table: Places, cells: dict[str, str], zones: set[str]) -> dict[str, str]:
    """Return the country of each place on the globe whose cell is empty, spelled as others are."""
    rows = [at for at in np.flatnonzero(~np.isnan(table.position[0])) if not cells[table.ids[at]]]
    spelled = {country_of(zone): zone for zone in sorted(zones)}
    found = zip(rows, countries_at(table.points[:, rows]), strict=True)
    return {table.ids[at]: spelled.get(country, country) for at, country in found}


def _check_zones(
    rows: list[dict[str, Any]], zones: set[str], earlier: list[dict[str, Any]]
) -> None:
    """Raise InputError for a newly typed zone that no place is in."""
    known = {ANY_ZONE, *zones, *(row[end] for row in earlier for end in ("from", "to"))}
    for zone in (row[end] for row in rows for end in ("from", "to") if row[end] not in known):
        raise InputError(f'No place is in the zone "{clipped(zone)}". Put one in it, on the left.')


def _cost_text(cost: float | None) -> str:
    return _FORBIDDEN if cost is None else f"{cost:.10g}"


def _crossings(
    rows: list[list[str]], zones: set[str], stored: dict[str, float | None], mark: str
) -> list[dict[str, Any]]:
    """Return the typed rows as the scenario file holds them, each zone as the places spell it."""
    spelled = {zone_key(zone): zone for zone in sorted(zones) if fold(zone)}
    found = []
    for number, (start, end, text) in enumerate(rows, 1):
        if not (start and end and text):
            raise InputError(f"Crossing {number} needs two zones and a cost.")
        cost = stored.get(text, read_number(text).value(mark))
        cost = None if text.casefold() in (_FORBIDDEN, "none") else cost
        if cost is not None and not 0 <= cost < math.inf:
            rule = f'the cost must be a number of 0 or more, or "{_FORBIDDEN}"'
            raise InputError(f'Crossing {number}: {rule}, not "{clipped(text)}".')
        ends = [z if z in zones else spelled.get(zone_key(z), z) for z in (start, end)]
        found.append({"from": ends[0], "to": ends[1], "cost": cost})
    return crossing_rows(valid_crossings(found))

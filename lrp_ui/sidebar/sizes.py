"""The dialog for the sizes that each site can take."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from lrp_core.entered.cells import EMPTY
from lrp_core.entered.inputs import Inputs
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import SIZE_KEYS, SIZES
from lrp_core.model.inputs.validation import valid_sizes
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.terms.carbon import has_emissions
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets.messages import plain, reporting
from lrp_ui.widgets.number_table import (
    Typed,
    apply_checked,
    cell_text,
    decimal_mark,
    number_column,
    read_cells,
    text_of,
)

_OTHER_SITES = "(every other candidate)"
_HEADINGS = {"fixed_cost": "Fixed cost", "site_emissions": "Emissions"}

Sizes = dict[str, list[dict[str, Any]]]


def sizes_button(work: WorkInProgress, key: str) -> None:
    """Draw the button that opens the table of sizes."""
    count = sum(map(len, work.inputs[SIZES].values()))
    label = f"Edit the sizes ({count:,})" if count else "Give sites a choice of sizes"
    if st.button(label, icon=":material/resize:", key=f"sizes_{key}", width="stretch"):
        _dialog(work)


@st.dialog("Sizes of the sites", width="large")
def _dialog(work: WorkInProgress) -> None:
    entered, wording, sites = work.inputs, work.inputs.wording, work.inputs.data.sites
    keys = [key for key in SIZE_KEYS if key != "site_emissions" or has_emissions(entered.preview)]
    titles = dict(zip(sites.ids, sites.plain_titles, strict=True))
    before = {
        (titles[id_], size["id"]): size for id_, own in entered[SIZES].items() for size in own
    }
    today = {(titles[dc], size) for dc, size in entered.today.sizes.items()}
    st.caption(
        "An open site takes one of its sizes. An empty cell takes the site's own value. For a DC "
        "that you run today, tick the size that it has. Rows can be pasted from a spreadsheet. "
        + plain(_units(wording))
    )
    table = pd.DataFrame(
        [
            [*name, *(cell_text(size.get(k, EMPTY), k, wording) for k in keys)]
            for name, size in before.items()
        ]
        # A click on the row that adds one opens its list of sites, which would swallow a paste.
        or [[None] * (2 + len(keys))] * 3,
        columns=["Site", "Size", *keys],
        dtype="string",
    )
    table.insert(
        2, "Today", pd.Series([name in today for name in before] or [False] * 3, dtype=bool)
    )
    columns = {
        key: number_column(key, _HEADINGS.get(key) or wording.name(key), wording) for key in keys
    }
    columns["Site"] = st.column_config.SelectboxColumn(
        options=[_OTHER_SITES, *titles.values()], width="medium"
    )
    columns["Today"] = st.column_config.CheckboxColumn(default=False)
    edited = st.data_editor(
        table,
        column_config=columns,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        key="size_table",
    ).to_dict("records")
    rows: list[dict[str, Any]] = [
        {str(key): cell is True if key == "Today" else text_of(cell) for key, cell in row.items()}
        for row in edited
    ]
    rows = [row for row in rows if any(row.values())]
    kept = [before.get((row["Site"], row["Size"]), {}) for row in rows]
    # A cell that reads as before keeps its value, which may have more digits than it shows.
    typed = [
        Typed(str(at), key, row[key])
        for at, row in enumerate(rows)
        for key in keys
        if row[key] != cell_text(kept[at].get(key, EMPTY), key, wording)
    ]
    mark = decimal_mark(typed, wording)
    if st.button("Apply", type="primary", disabled=mark is None) and mark is not None:
        with reporting():
            names = {str(at): f"{row['Site']}, {row['Size']}" for at, row in enumerate(rows)}
            for key, cells in read_cells(typed, mark, wording, names).items():
                for at, value in cells.items():
                    kept[int(at)] = kept[int(at)] | {key: value}
            apply_checked(work, _with_rows(entered, rows, kept))


def _units(wording: Wording) -> str:
    """Return the columns' units, for which their headers have no room."""
    named = {"Volumes": "capacity", "fixed costs": "fixed_cost", "handling": "handling_cost"}
    units = ", ".join(f"{what} in {wording.unit_of(key)}" for what, key in named.items())
    return f"{units}. The opening cost is paid once."


def _with_rows(entered: Inputs, rows: list[dict[str, Any]], values: list[dict[str, Any]]) -> Inputs:
    """Return the inputs with the sizes in these rows, and with those that are ticked as today's."""
    sites = entered.data.sites
    ids, sizes = dict(zip(sites.plain_titles, sites.ids, strict=True)), Sizes()
    today: dict[str, str] = {}
    for number, (row, own) in enumerate(zip(rows, values, strict=True), 1):
        if not (row["Size"] and row["Site"] in (*ids, _OTHER_SITES)):
            raise InputError(f"Row {number} needs a site from the list, and a name for its size.")
        site = ids.get(row["Site"], _OTHER_SITES)
        figures = {key: own[key] for key in SIZE_KEYS if own.get(key, EMPTY) != EMPTY}
        sizes.setdefault(site, []).append({"id": row["Size"], **figures})
        if row["Today"] and (site not in entered.today.dcs or site in today):
            why = "has two sizes ticked" if site in today else "is not one of today's DCs"
            raise InputError(f'Row {number}: "{row["Site"]}" {why}. Untick Today.')
        if row["Today"]:
            today[site] = row["Size"]
    for site in sizes:
        title = site if site == _OTHER_SITES else sites.plain_titles_of([site])[0]
        if site in entered.today.dcs and site not in today:
            raise InputError(f'"{title}" is open today, so tick the size that it has.')
        try:
            sizes[site] = valid_sizes(sizes[site])
        except InputError as error:
            raise error.within(f'"{title}"') from None
    others = sizes.pop(_OTHER_SITES, [])
    every = {id_: sizes.get(id_, [] if id_ in entered.today.dcs else others) for id_ in sites.ids}
    return entered.entering(
        sizes={id_: listed for id_, listed in every.items() if listed},
        today=replace(entered.today, sizes=today).entry,
    )

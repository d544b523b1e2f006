"""Inputs for single sites: forcing them open or closed, and their own values."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from lrp_core.entered.cells import EMPTY, cells_of
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import SITES
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.dimensions import SHARE, TIME
from lrp_core.model.inputs.parameters import (
    EARLIEST_YEAR,
    ONE_OFF_KEYS,
    PARAMETERS,
    PRODUCTS,
    SIZES,
    YIELD_KEYS,
    keys_measured_in,
)
from lrp_core.wording.numbers import listed
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import Binding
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

_PER_SITE = [key for key in PARAMETERS if PARAMETERS[key].per == "site"]
_OF_A_CHANGE = (*ONE_OFF_KEYS, EARLIEST_YEAR)
_TABLES = {
    "yields": ("Edit yields per site", YIELD_KEYS),
    "changes": ("Edit one-off costs per site", _OF_A_CHANGE),
    "sites": (
        "Edit costs and capacity per site",
        tuple(key for key in _PER_SITE if key not in (*YIELD_KEYS, *_OF_A_CHANGE)),
    ),
}
_BY_SIZE = "by size"
_GRID_WIDTH, _STACKED_HEIGHT = 1000, 212  # pixels, beside the names


def force(work: WorkInProgress, statuses: Mapping[str, str]) -> None:
    """Force these sites open or closed, or free those whose status is empty."""
    work.edit(work.inputs.with_cells(SITES, "status", statuses))


def forced_site_inputs(work: WorkInProgress) -> None:
    """Draw the lists of sites that are forced open and forced closed."""
    statuses = cells_of(work.inputs.sites, "status")

    def choose(status: str, before: list[str], ids: list[str]) -> None:
        force(work, dict.fromkeys(before, EMPTY) | dict.fromkeys(ids, status))

    for status in ("open", "closed"):
        ids = [id_ for id_ in statuses if statuses[id_] == status]
        binding = Binding(f"input_forced_{status}", ids, partial(choose, status, ids))
        tip = "You can also click a site on the Design map."
        site_picker(work, f"Forced {status}", help=tip, binding=binding)


def site_picker(work: WorkInProgress, label: str, **options: Any) -> list[str]:
    """Draw a multiselect of the sites, and return the chosen ids."""
    sites = work.inputs.data.sites

    def named(id_: str) -> str:
        return sites.titles_of([id_])[0]

    options |= {"format_func": named, "placeholder": "Choose sites"}
    return inputs.multiselect(label, sites.ids, **options)


def site_table_button(work: WorkInProgress, which: str, label: str = "", **options: Any) -> None:
    """Draw the button that opens the sites' table of yields, of one-off costs, or of the rest."""
    title, keys = _TABLES[which]
    if st.button(label or title, icon=":material/table_edit:", **{"width": "stretch", **options}):
        st.dialog(title, width="large")(_site_table)(work, keys)


def _site_table(work: WorkInProgress, keys: Sequence[str]) -> None:
    entered = work.inputs
    sites, wording = entered.sites, entered.wording
    by_product = [wording.in_sentence(k) for k in keys if k in entered.table(PRODUCTS).columns]
    keys = [key for key in keys if not _is_by_product(entered, key)] or keys
    before = {key: _column(entered, key) for key in keys}
    with_unit = (*keys_measured_in(SHARE, TIME), *ONE_OFF_KEYS)
    columns = {
        key: number_column(
            key, wording.title(key) if key in with_unit else wording.name(key), wording
        )
        for key in keys
    }
    st.caption(
        "A cell that you change becomes the site's own value; one that you empty takes the "
        "common value. Columns can be pasted from a spreadsheet."
        + (" Closing costs and leases count only at today's DCs." if "lease_years" in keys else "")
    )
    if by_product:
        st.caption(
            plain(f"Products have their own, which win over a site's: {listed(by_product)}.")
        )
    parts = _side_by_side({key: columns[key]["label"] for key in keys})
    after: dict[str, list[object]] = {}
    for at, part in enumerate(parts):
        table = pd.DataFrame({"Site": sites.titles} | {k: before[k] for k in part}, dtype="string")
        after |= st.data_editor(
            table,
            column_config={key: columns[key] for key in part},
            disabled=["Site"],
            hide_index=True,
            placeholder="",
            height=_STACKED_HEIGHT if parts[1:] and len(sites) > 5 else "auto",
            key=f"site_table_{at}",
        ).to_dict("list")
    typed = [
        Typed(id_, key, text_of(new))
        for key in keys
        for id_, old, new in zip(sites.ids, before[key], after[key], strict=True)
        if text_of(new) != old
    ]
    mark = decimal_mark(typed, wording)
    if st.button("Apply", type="primary", disabled=mark is None) and mark is not None:
        with reporting():
            names = dict(zip(sites.ids, sites.titles, strict=True))
            for cell in (cell for cell in typed if _is_by_size(entered, cell.row, cell.key)):
                raise InputError(
                    f'"{names[cell.row]}": each of its sizes has its own '
                    f'{wording.in_sentence(cell.key)}. Type "{_BY_SIZE}" here again, and change it '
                    'under "Edit the sizes".'
                )
            for key, cells in read_cells(typed, mark, wording, names).items():
                entered = entered.with_cells(SITES, key, cells)
            apply_checked(work, entered)


def _side_by_side(titles: Mapping[str, str]) -> list[list[str]]:
    """Return the keys in groups that each fit a grid's width, since its headers do not wrap."""
    parts: list[list[str]] = []
    room = 0
    for key, title in titles.items():
        if (width := 44 + 6 * len(title)) > room:
            parts.append([])
            room = _GRID_WIDTH
        parts[-1].append(key)
        room -= width
    return parts


def _column(entered: Inputs, key: str) -> list[str]:
    """Return each site's value: its own, or else the common one."""
    own, wording = cells_of(entered.sites, key), entered.wording
    common = EMPTY if entered[key] is None else entered[key]
    return [
        _BY_SIZE
        if _is_by_size(entered, id_, key)
        else cell_text(own.get(id_, common), key, wording)
        for id_ in entered.sites.ids
    ]


def _is_by_product(entered: Inputs, key: str) -> bool:
    """Return whether a site's own value would have no effect, since each product has one."""
    return entered.products is not None and not np.isnan(entered.products.own(key)).any()


def _is_by_size(entered: Inputs, site: str, key: str) -> bool:
    """Return whether a site's own value would have no effect, since each size has one."""
    sizes = entered.sites.fact(SIZES).get(site, ())
    today = entered.today.sizes.get(site) if key == "opening_cost" else None
    return bool(sizes) and all(key in size or size["id"] == today for size in sizes)

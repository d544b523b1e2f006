"""The dialogs for the products' figures, and for which sites and suppliers handle which."""

import pandas as pd
import streamlit as st

from lrp_core.entered.cells import EMPTY, cells_of
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import EDITABLE, SITES, SUPPLIERS
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.parameters import FIELDS, PARAMETERS, PRODUCTS
from lrp_core.model.inputs.places import Places
from lrp_core.model.inputs.streams import handled
from lrp_core.wording.numbers import listed
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets.messages import reporting
from lrp_ui.widgets.number_table import (
    Typed,
    apply_checked,
    cell_text,
    decimal_mark,
    read_cells,
    text_of,
)

_FIRST = (
    *("holding_cost", "stocking_cost", "space", "freight_factor"),
    *("variance_ratio", "shortage_cost", "demand_factor"),
)
FIGURE_KEYS = tuple(dict.fromkeys([*_FIRST, *EDITABLE[PRODUCTS]]))


def figures_button(work: WorkInProgress) -> None:
    """Draw the button that opens the table of the products' figures."""
    if st.button("Edit all their figures", icon=":material/table_edit:", width="stretch"):
        _figures(work)


def handling_button(work: WorkInProgress) -> None:
    """Draw the button that opens the tables of who handles which products."""
    if st.button("Who handles which", icon=":material/checklist:", width="stretch"):
        _handling(work)


@st.dialog("The products' figures", width="large")
def _figures(work: WorkInProgress) -> None:
    entered, wording, products = work.inputs, work.inputs.wording, work.inputs.table(PRODUCTS)
    own = {key: cells_of(products, key) for key in FIGURE_KEYS}
    before = {
        str(at): [cell_text(own[key].get(id_, EMPTY), key, wording) for key in FIGURE_KEYS]
        for at, id_ in enumerate(products.ids)
    }
    st.caption(
        "An empty cell takes the site's value, or else the common one. A customer's or a "
        "supplier's own value wins over the product's. Columns can be pasted from a spreadsheet."
    )
    notes = [_not_used(entered, key) for key in FIGURE_KEYS]
    table = {
        "Input": [wording.title(key) for key in FIGURE_KEYS],
        **before,
        "Common": [
            ""
            if entered.is_left_to_products(key)
            else cell_text(common_value(entered, key), key, wording)
            for key in FIGURE_KEYS
        ],
        **({"Note": notes} if any(notes) else {}),
    }
    columns = {
        str(at): st.column_config.TextColumn(
            title, alignment="right", width=max(110, 44 + 7 * len(title))
        )
        for at, title in enumerate(products.plain_titles)
    }
    columns["Input"] = st.column_config.TextColumn(pinned=True, width=360)
    columns["Common"] = st.column_config.TextColumn(alignment="right", width=90)
    columns["Note"] = st.column_config.TextColumn(width=50 + 6 * max(map(len, notes)))
    after = st.data_editor(
        pd.DataFrame(table, dtype="string"),
        column_config=columns,
        disabled=[name for name in table if name not in before],
        hide_index=True,
        placeholder="",
        height=492,
        key="product_table",
    )
    typed = [
        Typed(id_, key, text_of(new))
        for at, id_ in enumerate(products.ids)
        for key, old, new in zip(FIGURE_KEYS, before[str(at)], after[str(at)], strict=True)
        if text_of(new) != old
    ]
    mark = decimal_mark(typed, wording)
    if st.button("Apply", type="primary", disabled=mark is None) and mark is not None:
        with reporting():
            names = dict(zip(products.ids, products.titles, strict=True))
            for key, cells in read_cells(typed, mark, wording, names).items():
                entered = entered.with_cells(PRODUCTS, key, cells)
            apply_checked(work, entered)


def common_value(entered: Inputs, key: str) -> Value:
    """Return what a product has without a value of its own."""
    return entered[key] if key in PARAMETERS else FIELDS[key].default


def _not_used(entered: Inputs, key: str) -> str:
    """Return for which products a value would have no effect, and why; or ""."""
    products = entered.table(PRODUCTS)
    by = {id_: entered.product_tables.overruled_by(id_, key) for id_ in products.ids}
    if not (overruled := [id_ for id_ in by if by[id_]]):
        return ""
    whose = "" if len(overruled) == len(by) else f" for {listed(products.titles_of(overruled), 2)}"
    return f"Not used{whose}: the {by[overruled[0]]} have their own"


@st.dialog("Who handles which products", width="medium")
def _handling(work: WorkInProgress) -> None:
    entered, products = work.inputs, work.inputs.table(PRODUCTS)
    tables = {name: table for name in (SITES, SUPPLIERS) if len(table := entered.table(name))}
    st.caption(
        "Tick what each site may hold, such as chilled goods where there is a cold store"
        f"{', and what each supplier sells' if SUPPLIERS in tables else ''}. The solver chooses "
        "among these."
    )
    ticked = {name: _ticks(name, table, products) for name, table in tables.items()}
    if st.button("Apply", type="primary"):
        with reporting():
            for name, rows in ticked.items():
                entered = with_handled(entered, name, rows)
            apply_checked(work, entered)


def _ticks(name: str, table: Places, products: Places) -> dict[str, list[str]]:
    """Draw a checkbox for each row and product, and return each row's ticked products."""
    ticks = {str(at): row for at, row in enumerate(handled(table, products))}
    columns = dict(zip(ticks, map(st.column_config.CheckboxColumn, products.titles), strict=True))
    columns["name"] = st.column_config.TextColumn(name.removesuffix("s").title(), pinned=True)
    after = st.data_editor(
        pd.DataFrame({"name": table.plain_titles, **ticks}),
        column_config=columns,
        disabled=["name"],
        hide_index=True,
        height=282 if len(table) > 7 else "auto",
        key=f"handled_by_{name}",
    )
    return {
        id_: [product for product, tick in zip(products.ids, row, strict=True) if tick]
        for id_, row in zip(table.ids, after[list(ticks)].to_numpy(), strict=True)
    }


def with_handled(entered: Inputs, name: str, rows: dict[str, list[str]]) -> Inputs:
    """Return the inputs in which these sites or suppliers handle exactly these products."""
    table, every = entered.table(name), entered.table(PRODUCTS).ids
    cells = {
        id_: EMPTY if len(ticked) == len(every) else ticked
        for id_, ticked in rows.items()
        if set(ticked) != set(table.fact(PRODUCTS).get(id_, every))
    }
    return entered.with_cells(name, PRODUCTS, cells)

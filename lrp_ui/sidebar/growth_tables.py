"""The dialogs for growth by region, product and customer, and for each site's earliest year."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
import pandas as pd
import streamlit as st

from lrp_core.entered.cells import EMPTY, cells_of
from lrp_core.entered.growth import VARIES, growth_columns, growth_of, with_growth
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import SITES
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.parameters import EARLIEST_YEAR, GROWTH, PRODUCTS, ZONE, split_key
from lrp_core.model.regions import regions
from lrp_core.wording.numbers import short_rate
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets.messages import plain, reporting
from lrp_ui.widgets.number_table import (
    Typed,
    apply_checked,
    cell_text,
    decimal_mark,
    read_cells,
    text_of,
)

_Width = Literal["content", "stretch"]
_MOST_ROWS, _HEIGHT = 9, 352  # rows that are shown without scrolling, and their pixels


def growth_table_buttons(work: WorkInProgress, width: _Width = "content") -> None:
    """Draw the buttons that open the tables of growth that these inputs have a use for."""
    entered = work.inputs
    size: Literal["medium", "small"] = "medium" if len(growth_columns(entered)) > 1 else "small"
    if regions(entered.preview) and _button("Growth by region", width):
        st.dialog("Growth by region", width=size)(_by_region)(work)
    if entered.products and _button("Growth by product", width):
        st.dialog("Growth by product")(_by_product)(work)
    if _button("Growth by customer", width):
        st.dialog("Growth by customer", width="medium")(_by_customer)(work)


def year_table_button(work: WorkInProgress, width: _Width = "content") -> None:
    """Draw the button that opens the table of the sites' earliest years."""
    if _button("Earliest year by site", width):
        st.dialog("Earliest year by site")(_by_site)(work)


def _button(label: str, width: _Width) -> bool:
    return st.button(label, icon=":material/table_edit:", width=width)


def _by_region(work: WorkInProgress) -> None:
    groups = regions(work.inputs.preview)
    zones = work.inputs.customers.fact(ZONE).values()
    what = "the customers' zones" if groups.keys() & zones else "the four sides of the map"
    st.caption(
        f"The regions are {what}. A figure becomes the own growth of each customer there. "
        + _when_empty(work.inputs)
    )
    shown = {"Region": list(groups), "Customers": [f"{len(rows):,}" for rows in groups.values()]}
    _of_customers(work, groups, shown)


def _by_customer(work: WorkInProgress) -> None:
    customers = work.inputs.customers
    st.caption(f"{_when_empty(work.inputs)} Columns can be pasted from a spreadsheet.")
    groups = dict(zip(customers.ids, np.arange(len(customers))[:, None], strict=True))
    _of_customers(work, groups, {"Customer": customers.plain_titles})


def _when_empty(entered: Inputs) -> str:
    common = plain(entered.wording.show(GROWTH, entered[GROWTH]))
    if len(growth_columns(entered)) == 1 and not entered.products:
        return f"An empty cell takes the common growth, {common}."
    return (
        "Figures are in % a year. An empty cell takes the one for all products in its row, else "
        f"the product's own growth, else the common {common}."
    )


def _of_customers(
    work: WorkInProgress, groups: Mapping[str, Array], shown: Mapping[str, Sequence[str]]
) -> None:
    entered, products = work.inputs, growth_columns(work.inputs)
    for_all = "All products" if len(products) > 1 else entered.wording.title(GROWTH)
    titles = {column: title or for_all for column, title in products.items()}
    values = {column: growth_of(entered, column, groups.values()) for column in titles}
    with reporting():
        if (edits := _edits(entered, list(groups), shown, titles, values)) is not None:
            for column, cells in edits.items():
                entered = with_growth(entered, column, groups, cells)
            apply_checked(work, entered)


def _by_product(work: WorkInProgress) -> None:
    common = plain(work.inputs.wording.show(GROWTH, work.inputs[GROWTH]))
    st.caption(
        f"An empty cell takes the common growth, {common}. A customer's own growth, such as its "
        "region's, wins over the product's."
    )
    _of_rows(work, PRODUCTS, GROWTH)


def _by_site(work: WorkInProgress) -> None:
    st.caption(
        "The first year of the plan in which a site may open, close or change size. An empty cell "
        f"takes the common one, year {work.inputs[EARLIEST_YEAR]}."
    )
    _of_rows(work, SITES, EARLIEST_YEAR)


def _of_rows(work: WorkInProgress, name: str, key: str) -> None:
    entered, table = work.inputs, work.inputs.table(name)
    shown, own = {name.removesuffix("s").title(): table.plain_titles}, cells_of(table, key)
    if name == PRODUCTS:
        overruled = [entered.product_tables.overruled_by(id_, key) for id_ in table.ids]
        if any(overruled):
            shown["Note"] = tuple("Its customers have their own" if by else "" for by in overruled)
    values = {key: [own.get(id_, EMPTY) for id_ in table.ids]}
    with reporting():
        edits = _edits(entered, table.ids, shown, {key: entered.wording.title(key)}, values)
        if edits is not None:
            apply_checked(work, entered.with_cells(name, key, edits.get(key, {})))


def _short(value: Value) -> Value:
    return short_rate(value) if isinstance(value, float) else value


def _edits(
    entered: Inputs,
    ids: Sequence[str],
    shown: Mapping[str, Sequence[str]],
    titles: Mapping[str, str],
    values: Mapping[str, Sequence[Value]],
) -> dict[str, dict[str, Value]] | None:
    """Draw a table and Apply. Once that is pressed, return the changed cells by column and id.

    The columns of `shown` cannot be edited, and the first of them names the rows.
    """
    wording, keys = entered.wording, {column: split_key(column)[1] for column in titles}
    before = {
        c: [cell_text(_short(value), keys[c], wording) for value in values[c]] for c in titles
    }
    # Streamlit gives some characters in a column's key a meaning, and a product's id may hold them.
    at = {column: str(place) for place, column in enumerate(titles)}
    after = st.data_editor(
        pd.DataFrame({**shown, **{at[c]: before[c] for c in titles}}, dtype="string"),
        column_config={
            at[c]: st.column_config.TextColumn(titles[c], alignment="right") for c in titles
        },
        disabled=list(shown),
        hide_index=True,
        placeholder="",
        height=_HEIGHT if len(ids) > _MOST_ROWS else "auto",
        key="growth_table",
    )
    if any(VARIES in cells for cells in before.values()):
        st.caption(f"“{VARIES}”: the customers there differ. A figure replaces all of theirs.")
    typed = {
        column: [
            Typed(id_, keys[column], text_of(new))
            for id_, old, new in zip(ids, before[column], after[at[column]], strict=True)
            if text_of(new) != old
        ]
        for column in titles
    }
    mark = decimal_mark([cell for cells in typed.values() for cell in cells], wording)
    if not st.button("Apply", type="primary", disabled=mark is None) or mark is None:
        return None
    names = dict(zip(ids, next(iter(shown.values())), strict=True))
    return {c: read_cells(typed[c], mark, wording, names)[keys[c]] for c in titles if typed[c]}

"""The suppliers' inputs, for one at a time or for all in a table."""

from typing import Any

import pandas as pd
import streamlit as st

from lrp_core.entered.cells import EMPTY, NO_ROWS, cells_of, with_cells, with_rows
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import SUPPLIERS
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.parameters import (
    FIELDS,
    GLOBE_KEYS,
    PER_SUPPLIER_KEYS,
    PLANE_KEYS,
    PRODUCTS,
    TIME_KEYS,
)
from lrp_core.model.inputs.places import Places
from lrp_ui.sidebar.product_tables import with_handled
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.business import Enter
from lrp_ui.widgets.inputs import Binding, remembered
from lrp_ui.widgets.messages import reporting
from lrp_ui.widgets.number_table import (
    Typed,
    apply_checked,
    cell_text,
    decimal_mark,
    number_column,
    read_cells,
    text_of,
)


def shown_supplier(suppliers: Places) -> Binding:
    """Return the binding of the id of the supplier on show, which all places share."""
    return remembered("shown_supplier", suppliers.ids[0], suppliers.ids)


def supplier_choice(suppliers: Places, label: str, place: str, **options: Any) -> str:
    """Draw the choice of the supplier on show, and return its id."""
    names = dict(zip(suppliers.ids, suppliers.plain_titles, strict=True))
    return inputs.select(
        label,
        suppliers.ids,
        format_func=names.__getitem__,
        binding=shown_supplier(suppliers)._replace(key=place),
        **options,
    )


def chosen_supplier(work: WorkInProgress, suppliers: Places) -> tuple[str, Inputs, Enter]:
    """Return the supplier on show, the inputs with its own values, and how to enter those."""
    tip = "Whose inputs stand below. The solver chooses each DC's supplier."
    id_ = supplier_choice(suppliers, "**Supplier**", "shown_supplier", help=tip)

    def enter(**values: Value) -> None:
        work.enter(**{f"{id_}.{key}": value for key, value in values.items()})

    row = suppliers.to_rows()[suppliers.index[id_]]
    return id_, work.inputs.entering(**{k: row[k] for k in PER_SUPPLIER_KEYS if k in row}), enter


def supplier_table_button(work: WorkInProgress) -> None:
    """Draw the button that opens the table of suppliers."""
    label = "Edit the suppliers" if work.inputs.suppliers else "Add suppliers"
    if st.button(label, icon=":material/factory:", width="stretch"):
        _supplier_table(work)


@st.dialog("Suppliers", width="large")
def _supplier_table(work: WorkInProgress) -> None:
    entered, wording, data = work.inputs, work.inputs.wording, work.inputs.data
    old = entered.suppliers or NO_ROWS
    placed = () if not data.sites.located else PLANE_KEYS if data.planar else GLOBE_KEYS
    keys = (*placed, *PER_SUPPLIER_KEYS)
    before = {
        key: {id_: cell_text(value, key, wording) for id_, value in cells_of(old, key).items()}
        for key in keys
    }
    columns = {"id": st.column_config.TextColumn("Name", pinned=True)}
    for key in keys:
        unit = wording.unit_of(key) if key in TIME_KEYS and wording.period else ""
        label = FIELDS[key].short_label or FIELDS[key].label
        columns[key] = number_column(key, wording.heading(label, unit), wording)
    st.caption(
        "A row for each supplier; the solver chooses whom each DC buys from. An empty cell takes "
        "the common value, and without a place the haul costs nothing. With no rows, one supplier "
        "feeds all. Low and High are the shares delivered in a shortage and otherwise."
        + (" A product's own value comes before the common one." if data.has_products else "")
    )
    every = list(data.products.ids) if data.products and data.has_several_products else []
    sold = [list(old.fact(PRODUCTS).get(id_, every)) for id_ in old.ids]
    columns[PRODUCTS] = st.column_config.MultiselectColumn(
        "Sells", options=every, default=every, width="medium"
    )
    texts = {key: [before[key].get(id_, EMPTY) for id_ in old.ids] for key in keys}
    table = pd.DataFrame({"id": old.ids, **texts}, dtype="string")
    if every:
        table.insert(1, PRODUCTS, pd.Series(sold, dtype=object))
    after = st.data_editor(
        table,
        column_config=columns,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        key="supplier_table",
    )
    records = after.to_dict("records")
    sells = {text_of(row["id"]): _among(row.pop(PRODUCTS), every) for row in records if every}
    rows = [{key: text_of(cell) for key, cell in row.items()} for row in records]
    rows = [row for row in rows if any(row.values())]
    # A cell that was left as it was keeps its stored value, with all its digits.
    typed = [
        Typed(row["id"], key, row[key])
        for row in rows
        for key in keys
        if row[key] != before[key].get(row["id"], EMPTY)
    ]
    mark = decimal_mark(typed, wording)
    if st.button("Apply", type="primary", disabled=mark is None) and mark is not None:
        with reporting():
            new = with_rows(old, _distinct([row["id"] for row in rows]))
            for key, cells in read_cells(typed, mark, wording, {}).items():
                new = with_cells(new, key, cells)
            entered = entered.with_table(SUPPLIERS, new)
            chosen = {id_: sells[id_] for id_ in new.ids if every}
            apply_checked(work, with_handled(entered, SUPPLIERS, chosen))


def _among(cell: Any, products: list[str]) -> list[str]:
    """Return the products in a cell, in their own order. An untouched new row sells all."""
    return [id_ for id_ in products if id_ in cell] if pd.api.types.is_list_like(cell) else products


def _distinct(names: list[str]) -> list[str]:
    for row, name in enumerate(names):
        if not name:
            raise InputError(f"The supplier in row {row + 1} needs a name.")
        if name in names[:row]:
            raise InputError(f'Two suppliers are called "{name}". Give each its own name.')
    return names

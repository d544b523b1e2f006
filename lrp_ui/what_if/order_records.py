"""The Risk page's tab that estimates the suppliers' shortages from purchase orders."""

import re
from functools import partial

import streamlit as st

from lrp_core.analysis.order_records import OrderRecord, example_orders, order_records
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import SAME
from lrp_core.figures.shortages import spells_found
from lrp_core.io.files import File
from lrp_core.io.tables.order_columns import ORDER_COLUMNS
from lrp_core.io.tables.purchase_orders import OrderTable, find_orders
from lrp_core.io.tables.reading.choices import NONE, Choices
from lrp_core.io.tables.reading.columns.decimals import MARK_LABELS
from lrp_core.io.tables.reading.ids import IdMatcher
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.durations import in_periods
from lrp_core.reports.order_tables import HOW_SURE, estimate_table, record_name
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import display, exports, inputs, tables
from lrp_ui.widgets.inputs import Binding, remembered
from lrp_ui.widgets.messages import bullets, plain, show_error
from lrp_ui.widgets.running import wait_for

_FILE, _COLUMNS, _DECIMAL = "purchase_orders", "order_columns", "order_decimal"
_MARKS = {"": "As it seems", **MARK_LABELS}
_FLAGS = re.compile(r"(Name it, as in|(Settle|Change) it with) --.*")


def from_orders(work: WorkInProgress) -> None:
    """Draw the uploader, each supplier's estimate, and the button that takes one over."""
    values = work.widget_values

    def receive(file: File) -> None:
        values.update({_FILE: file, _COLUMNS: {}, _DECIMAL: ""})

    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = "Purchase orders, each with its supplier, date, and quantities ordered and received"
        inputs.take_upload(label, "orders", receive, width=760)
        exports.download("Example", example_orders, "example-orders.csv")
    if (file := values.get(_FILE)) is None:
        st.markdown(
            "A few years of orders show how deep, how long and how frequent each supplier's "
            "shortages are, and how sure those figures are."
        )
        return
    choices = Choices(columns=values.get(_COLUMNS, {}), decimal=values.get(_DECIMAL) or None)
    orders = wait_for("order_table", (file, choices), lambda _: find_orders(file, choices), ())
    try:
        records, notices = wait_for("orders", (file, choices), lambda _: order_records(orders), ())
    except InputError as error:
        show_error(InputError(*map(_for_page, error.problems)))
        _reading(work, orders)
        return
    with st.expander(plain(f"How {file.name} is read")):
        _reading(work, orders)
    if notices:
        st.warning(bullets([_for_page(notice) for notice in notices]), icon=":material/warning:")
    with st.container(key="rows_estimates", gap="xsmall"):
        tables.table(table := estimate_table(records), numeric_text=True)
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            tables.csv_button(table, "estimates")
            st.caption(HOW_SURE, width="stretch")
    _one_supplier(work, {record_name(record): record for record in records})


def _for_page(message: str) -> str:
    return _FLAGS.sub("Choose it under how the file is read.", message)


def _reading(work: WorkInProgress, orders: OrderTable) -> None:
    """Draw the choice of each column, and of the decimal mark."""

    def choose(key: str, header: str) -> None:
        chosen = work.widget_values.get(_COLUMNS, {})
        kept = {other: own for other, own in chosen.items() if own != header or own == NONE}
        work.widget_values[_COLUMNS] = kept | {key: header}

    with st.container(horizontal=True):
        for key, label in ORDER_COLUMNS.items():
            binding = Binding(f"order_{key}", orders.columns.get(key, NONE), partial(choose, key))
            inputs.select(label, [NONE, *orders.table.headers], width=220, binding=binding)
        binding = remembered(_DECIMAL, "", list(_MARKS))
        inputs.select(
            "Decimal mark", list(_MARKS), format_func=_MARKS.get, width=220, binding=binding
        )


def _one_supplier(work: WorkInProgress, records: dict[str, OrderRecord]) -> None:
    names = list(records)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        binding = remembered("order_record", names[0], names)
        record = records[inputs.select("Shortages found for", names, width=300, binding=binding)]
        if record.parameters:
            _use_button(work, record)
    if record.refusal:
        st.info(plain(record.refusal))
    display.chart(spells_found(record), "spells", "The share received, with the shortages shaded")


def _use_button(work: WorkInProgress, record: OrderRecord) -> None:
    entered, prefix = work.inputs, ""
    if entered.wording.period is None:
        st.markdown("To use them, set the period that demand is per.", width="content")
        st.page_link("pages/assumptions.py", label=":primary[Go to Assumptions]")
        return
    if suppliers := entered.suppliers:
        titles = dict(zip(suppliers.ids, suppliers.plain_titles, strict=True))
        at = IdMatcher(suppliers.ids, suppliers.names).find(record.supplier)
        among = ["", *titles]
        binding = remembered(
            f"orders_of_{record.supplier}", among[0 if at is None else at + 1], among
        )
        named = ({"": "Choose one"} | titles).__getitem__
        if not (
            id_ := inputs.select(
                "Your supplier", among, format_func=named, width=300, binding=binding
            )
        ):
            st.button("Use these figures", disabled=True)
            return
        prefix = f"{id_}."
    changed = _with_estimate(entered, record, prefix)
    if not prefix and entered.products and entered.products.columns.keys() & record.parameters:
        st.caption("A product with yields of its own keeps them.", width="content")
    if changed == entered:
        st.markdown(":green[:material/check:] These figures are in use.", width="content")
    else:
        st.button("Use these figures", type="primary", on_click=work.edit, args=(changed,))
        if not prefix and entered["yields"] != SAME:
            st.caption("They take the place of each site's own yields.", width="content")


def _with_estimate(entered: Inputs, record: OrderRecord, prefix: str) -> Inputs:
    """Return the inputs with one supplier's yields or, without a prefix, those of every site."""
    figures = in_periods(record.parameters, entered.wording.period)
    same = entered if prefix else entered.with_yields(SAME)
    return same.entering(**{prefix + key: value for key, value in figures.items()})

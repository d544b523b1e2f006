"""The inputs that price shortages on the Risk page, and the design that they lead to."""

from typing import Any, NamedTuple

import numpy as np
import streamlit as st

from lrp_core.analysis.shortages import has_no_price, inversion_warning
from lrp_core.entered.cells import EMPTY
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.parameters import joined_key
from lrp_core.model.inputs.places import Places
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.shortage_warnings import NO_PRICE, shortage_warnings
from lrp_core.model.warnings import result_warnings
from lrp_core.wording.numbers import counted
from lrp_ui.sidebar.suppliers import shown_supplier, supplier_choice
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import caveats
from lrp_ui.widgets.fields import parameter_input
from lrp_ui.widgets.messages import plain, with_labels
from lrp_ui.widgets.product_choice import product_choice
from lrp_ui.widgets.running import design_to_study
from lrp_ui.widgets.shortage_price import trial_button

_PLACE = "risk"
_ASK = "Enter above what a unit short costs you, to compare the ways to meet them."
# Of the common value, and of a supplier's own.
_LABELS = {
    "shortage_cost": ("A unit short", "A unit short from it"),
    "surge": ("Extra orders", "Its extra orders"),
    "standby_cost": ("Standby extra", "Its standby extra"),
}


class Shown(NamedTuple):
    """Whose shortages a tab shows."""

    product: str | None  # None for all
    supplier: int  # a position among that product's suppliers

    def part_of(self, result: Result) -> Result:
        return result if self.product is None else result.of_product(self.product)


def product_row(scenario: Scenario, of_all: str, of_one: str) -> str | None:
    """Draw the choice of a product, if there are several, beside what it means for the figures."""
    if not scenario.has_several_products:
        return None
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        product = product_choice(scenario)
        st.caption(of_all if product is None else of_one, width="stretch")
    return product


def supplier_and_prices(work: WorkInProgress) -> Shown:
    """Draw the choices of product and supplier, and the inputs that price their shortages."""
    scenario, suppliers = work.inputs.preview, work.inputs.suppliers
    product = product_row(
        scenario,
        "A supplier's shortage hits all its products. Choose one to see or set its own prices.",
        "The prices and figures below are this product's.",
    )
    if suppliers and product is not None:
        suppliers = suppliers.take(scenario.suppliers_of(product))
    with st.container(horizontal=True, key="risk_inputs"):
        id_ = shown_supplier(suppliers).value if suppliers else ""
        # A standby source stands in for one supplier. The others belong to the goods and the DCs.
        own = {"standby_cost", *_own_values(suppliers, id_)} if suppliers else set()
        for key in [key for key in _LABELS if key not in own]:
            _field_of_goods(work, key, product)
        if suppliers:
            supplier_choice(suppliers, "Supplier", f"{_PLACE}_supplier", width=250)
        for key in [key for key in _LABELS if key in own]:
            _field(work, key, _LABELS[key][1], suppliers, id_)
    return Shown(product, suppliers.index[id_] if suppliers else 0)


def _own_values(table: Places | None, id_: str) -> dict[str, Any]:
    return table.to_rows()[table.index[id_]] if table and id_ else {}


def _field_of_goods(work: WorkInProgress, key: str, product: str | None) -> None:
    """Draw the field for a product's value, or for the common one unless no product takes it."""
    products = work.inputs.products
    if products and len(products) == 1 and key in products.columns:
        product = products.ids[0]
    if product or not products or np.isnan(products.own(key)).any():
        _field(work, key, _LABELS[key][0], products, product or "")


def _field(work: WorkInProgress, key: str, label: str, table: Places | None, id_: str) -> None:
    """Draw the field for a supplier's or product's own value or, without an id, the common one."""
    wording, own, common = work.inputs.wording, _own_values(table, id_), work.inputs[key]
    counts = work.inputs.own_values(key)
    sites, products = counts.get("sites"), counts.get("products")
    if table is work.inputs.products and id_:  # no other product's value bears on this one
        products = 0

    def enter(value: Value) -> None:
        # A null of its own would overrule a common value that is given later.
        inherits = id_ and value is None and common is None and not (sites or products)
        work.set_parameter(joined_key(id_, key) if id_ else key, EMPTY if inherits else value)

    with st.container(width=230, gap="xsmall"):
        parameter_input(
            key,
            own.get(key, common),
            wording,
            enter,
            f"{_PLACE}_{id_}",
            label=wording.heading(label, wording.unit_of(key)),
        )
        others = [counted(n, kind) for n, kind in ((products, "product"), (sites, "site")) if n]
        if others and key not in own:
            st.caption(f"Not used for {' and '.join(others)} with separate figures.")


def studied_design(work: WorkInProgress) -> Result | None:
    """Return the design whose shortages are shown, after saying what its figures rest on."""
    scenario = work.inputs.scenario
    if (result := design_to_study("risk")) is None:
        return None
    warnings = [
        *result_warnings(result),
        *shortage_warnings(scenario),
        inversion_warning(result.evaluation),
    ]
    for warning in filter(None, warnings):
        st.warning(plain(with_labels(warning, scenario.wording)), icon=":material/warning:")
    if scenario.has_shortages and has_no_price(scenario):
        with st.container(horizontal=True, vertical_alignment="center", key="warning_no_price"):
            st.markdown(f"{NO_PRICE} {_ASK}", width="stretch")
            trial_button(work, _PLACE)
    caveats.placeholders([result.scenario])
    return result

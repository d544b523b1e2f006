"""The products' inputs: the main figures of one at a time, and the buttons for their tables."""

from lrp_core.entered.cells import cells_of
from lrp_core.entered.inputs import Inputs
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.parameters import PRODUCTS
from lrp_core.model.inputs.places import Places
from lrp_ui.sidebar.product_tables import common_value, figures_button, handling_button
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.business import entering, holding_inputs
from lrp_ui.widgets.fields import parameter_input, unused_field
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.product_choice import EDITED_PRODUCT

ONE_DC = "one_dc_per_customer"
_MAIN_KEYS = ("holding_cost", "demand_factor", "stocking_cost")


def product_inputs(work: WorkInProgress) -> None:
    """Draw all inputs of the products."""
    main_figures(work)
    tables_and_rule(work)


def main_figures(work: WorkInProgress) -> None:
    """Draw the choice of a product, and the fields for its main figures."""
    with inputs.keeping_blockers(PRODUCTS):
        _of_one_product(work, _chosen(work.inputs.table(PRODUCTS)))


def tables_and_rule(work: WorkInProgress) -> None:
    """Draw the buttons for the products' tables, and the rule of one DC for each customer."""
    figures_button(work)
    if work.inputs.data.has_several_products:
        handling_button(work)
        entered = work.inputs
        parameter_input(ONE_DC, entered[ONE_DC], entered.wording, entering(work.enter, ONE_DC))


def enter_holding(work: WorkInProgress, **values: Value) -> None:
    """Enter a common holding cost or rate. At another rate the products keep their values."""
    if rate := values.get("holding_rate"):
        work.edit(work.inputs.with_holding_rate(float(rate)))
    work.enter(**values)


def _chosen(products: Places) -> str:
    if len(products) == 1:
        return products.ids[0]
    return inputs.select(
        "Figures of",
        products.ids,
        format_func=dict(zip(products.ids, products.plain_titles, strict=True)).__getitem__,
        binding=remembered(EDITED_PRODUCT, products.ids[0], products.ids),
    )


def _value_of(entered: Inputs, product: str, key: str) -> Value:
    return cells_of(entered.table(PRODUCTS), key).get(product, common_value(entered, key))


def _of_one_product(work: WorkInProgress, product: str) -> None:
    entered, wording = work.inputs, work.inputs.wording

    def enter(**values: Value) -> None:
        if "holding_rate" in values:  # which all products share
            enter_holding(work, **values)
            return
        for key, value in values.items():
            if value != _value_of(work.inputs, product, key):
                work.edit(work.inputs.with_cells(PRODUCTS, key, {product: value}))

    for key in _MAIN_KEYS:
        value, place = _value_of(entered, product, key), f"product_{product}"
        if others := entered.product_tables.overruled_by(product, key):
            unused_field(key, wording, f"its {others} have their own", place)
        elif key == "holding_cost" and wording.period:
            holding_inputs(entered.entering(holding_cost=value), enter, place)
        else:
            # The common demand factor stands close by, and a product's takes its place.
            label = "Its demand factor (× demand)" if key == "demand_factor" else None
            parameter_input(key, value, wording, entering(enter, key), place, label=label)

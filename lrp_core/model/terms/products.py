"""Products: what stocking each at a DC costs, and the rule of one DC for each customer."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.inputs.data import ScenarioData
from lrp_core.model.inputs.parameters import PRODUCTS, split_key
from lrp_core.model.inputs.validation import MAX_STREAM_PAIRS
from lrp_core.model.terms.term import CostPart, Flows
from lrp_core.wording.numbers import clipped, listed

_FAULTS_NAMED = 50


def stocking_cost(part: ScenarioData) -> float:
    """Return what one product's part of a scenario pays at each DC that ships it."""
    row = part.part_of_product
    return float(np.nan_to_num(row.own("stocking_cost")[0])) if row else 0.0


def keeps_together(scenario: ScenarioData) -> bool:
    """Return whether each customer's products must share a DC."""
    return scenario.has_products and scenario.parameters["one_dc_per_customer"]


def split_customers(scenario: ScenarioData, sites: Array, among: Array | bool = True) -> Array:
    """Return which customers have streams at different sites, of the streams that a mask picks."""
    picked = np.flatnonzero(np.broadcast_to(among, sites.shape))
    customers, one = scenario.stream_customers[picked], np.zeros(len(scenario.customers))
    one[customers] = sites[picked]
    return np.bincount(customers, one[customers] != sites[picked], len(one)) > 0


def check_product(scenario: ScenarioData, product: str | None) -> None:
    """Raise InputError unless this is a product that somebody buys, or None."""
    if product is None or product in scenario.buyers:
        return
    if scenario.products is None:
        raise InputError(f'"{clipped(product)}" was asked for, but the scenario has no products.')
    if product in scenario.products.index:
        raise InputError(f'No customer buys the product "{product}".')
    raise InputError(unknown("product", product, scenario.products.ids))


def check_whole(scenario: ScenarioData, instead: str) -> None:
    """Raise InputError for one product's part, which lacks what products share."""
    if scenario.part_of_product is not None:
        name = scenario.part_of_product.titles[0]
        raise InputError(f'This is only the part of "{name}" in a larger scenario. {instead}')


def check_names(scenario: ScenarioData) -> None:
    """Raise InputError unless every product that a row names is listed, and has a supplier."""
    if scenario.is_part:
        return
    customers, products = scenario.customers, scenario.products
    named = [
        (f'{kind.capitalize()} "{id_}", {PRODUCTS}', product)
        for kind, table in scenario.tables.items()
        for id_, only in table.fact(PRODUCTS).items()
        for product in only
    ]
    for key in customers.product_keys:
        rows = np.flatnonzero(~np.isnan(customers.own(key)))
        first = customers.ids[rows[0]] if len(rows) else next(iter(customers.fact(key)))
        named.append((f'Customer "{first}", {split_key(key)[1]}', split_key(key)[0]))
    if products is None:
        for place, product in named[:1]:
            raise InputError(
                f'{place}: "{clipped(product)}" is named as a product, but the scenario lists '
                f'none. Add a table such as "products": [{{"id": "{clipped(product)}"}}].'
            )
        if "demand" not in customers.columns:
            raise InputError("No customer has a demand.")
        return
    faults = [
        f"{place}: {unknown('product', product, products.ids)}"
        for place, product in named
        if product not in products.index
    ]
    if len(products) > 1 and len(plain := np.flatnonzero(~np.isnan(customers.own("demand")))):
        names = listed([customers.titles[row] for row in plain], 3)
        faults.append(
            f'With several products, demand is given for each, as in {{"{products.ids[0]}": 120}}. '
            f"It is one number for: {names}."
        )
    if faults:
        raise InputError(*faults[:_FAULTS_NAMED])


def check_inputs(scenario: ScenarioData) -> None:
    """Raise InputError if the streams are too many, or a product that is bought has no supplier."""
    if scenario.products is None:
        return
    if (pairs := len(scenario.streams) * len(scenario.sites)) > MAX_STREAM_PAIRS:
        raise InputError(
            f"The customers' {len(scenario.streams):,} demands for a product make {pairs:,} pairs "
            f"with the sites; the limit is {MAX_STREAM_PAIRS:,}. Group the products, merge nearby "
            "customers or list fewer candidate sites."
        )
    if len(scenario.streams.index) < len(scenario.streams):
        raise InputError('Two customers cannot be told apart by product. Take " · " out of ids.')
    if lacking := [id_ for id_ in scenario.buyers if not len(scenario.suppliers_of(id_))]:
        raise InputError(
            f"No supplier supplies {listed(lacking)}. Add that to a supplier's products."
        )


def faults(scenario: ScenarioData, flows: Flows) -> list[str]:
    """Return the fault of a design that gives a customer several DCs, where that is not allowed."""
    if not keeps_together(scenario):
        return []
    split = np.flatnonzero(split_customers(scenario, flows.design.assigned))
    names = (
        listed([scenario.customers.titles[customer] for customer in split], 3) if len(split) else ""
    )
    fault = f"All of a customer's products must have one DC (one_dc_per_customer), unlike: {names}."
    return [fault] if names else []


def limits(scenario: ScenarioData) -> list[str]:
    """Name the rules on products that can keep a customer from being served."""
    named = {
        "what each site can hold": not scenario.can_hold.all(),
        "one DC for each customer": keeps_together(scenario),
    }
    return [name for name in named if named[name]]


def idle_inputs(scenario: ScenarioData) -> list[str]:
    """Return the rule of one DC unless there are several products."""
    return [] if scenario.has_several_products else ["one_dc_per_customer"]


PARTS = (
    CostPart(
        key="stocking",
        label="Stocking the products",
        hint="that a product's stocking cost is for one DC and one period",
        cost=lambda part, flows: stocking_cost(part) * np.count_nonzero(flows.volume),
        used=lambda scenario: scenario.uses("stocking_cost") or stocking_cost(scenario) > 0,
        normal_loads_only=True,
    ),
)

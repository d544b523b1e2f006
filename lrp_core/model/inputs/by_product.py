"""One product's part of a scenario, as a scenario without products.

The terms price stock, hauls and shortages on these parts. What products share is left out of them:
the sites' own costs and limits, the supply limits and the promise.
"""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.data import ScenarioData, per_scenario
from lrp_core.model.inputs.parameters import DEFAULTS, ONE_OFF_KEYS, PRODUCTS, SIZES
from lrp_core.model.inputs.places import Places

S = TypeVar("S", bound=ScenarioData)

_SHARED = (
    *("fixed_cost", "capacity", "min_volume", "peak_factor", "site_emissions", *ONE_OFF_KEYS),
    *("min_dcs", "max_dcs", "max_changes", "service_share", "supply_limit", "freight_bill"),
    "one_dc_per_customer",
)


def by_product(scenario: S) -> Mapping[str, S]:
    """Return the part of each product that is bought; without products, the scenario under ""."""
    return {"": scenario} if scenario.products is None else _parts(scenario)


@per_scenario
def _parts(scenario: Any) -> dict[str, Any]:
    parts = {}
    for product in scenario.buyers:
        try:
            parts[product] = _part(scenario, scenario.products, product)
        except InputError as error:
            raise error.within(f'Product "{product}"') from None
    return parts


def _part(scenario: S, products: Places, product: str) -> S:
    row = products.take(np.array([products.index[product]]))
    own = {key: value for key, value in row.to_rows()[0].items() if key in DEFAULTS}
    space = float(scenario.values("space")[products.index[product]])
    parameters = {**scenario.parameters, **{key: DEFAULTS[key] for key in _SHARED}, **own}
    parameters |= {"dc_count": None, "handling_cost": space * parameters["handling_cost"]}
    customers = scenario.stream_customers[scenario.streams_of(product)]
    suppliers = scenario.suppliers_of(product)
    return scenario.replacing(
        parameters,
        customers=scenario.buyers[product],
        sites=_with_handling_times(scenario.sites.without(*_SHARED, *own), space),
        suppliers=scenario.suppliers
        and scenario.suppliers.take(suppliers).without(*_SHARED).with_fact(PRODUCTS, {}),
        distance_table=_rows(scenario.distance_table, customers),
        rates=_rows(scenario.rates, customers),
        supplier_distances=_rows(scenario.supplier_distances, suppliers),
        placeholders=tuple(key for key in scenario.placeholders if key not in (*own, *_SHARED)),
        ledger=None,
        products=None,
        part_of_product=row,
    )


def _with_handling_times(sites: Places, space: float) -> Places:
    """Return the sites with handling charged for one unit of this space. Sizes keep only that."""

    def own(size: Mapping[str, Any]) -> dict[str, Any]:
        key = "handling_cost"
        return {"id": size["id"]} | ({key: space * size[key]} if key in size else {})

    sizes = {id_: list(map(own, each)) for id_, each in sites.fact(SIZES).items()}
    scaled = sites.with_column("handling_cost", space * sites.own("handling_cost"))
    return scaled.with_fact(SIZES, sizes)


def _rows(table: Array | None, rows: Array) -> Array | None:
    return table if table is None or len(rows) == len(table) else frozen(table[rows])

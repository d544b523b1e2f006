"""Buying from suppliers: the haul, the price premium and the limits on orders."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.design import NO_SUPPLIER
from lrp_core.model.geography import hauls
from lrp_core.model.inputs.by_product import by_product
from lrp_core.model.inputs.data import ScenarioData, per_scenario
from lrp_core.model.terms.reserve import pair_reserve
from lrp_core.model.terms.shortages import Cover
from lrp_core.model.terms.stock import Inventory, pair_inventory
from lrp_core.model.terms.term import CostPart, Flows, each_product, has_room, input_cost_part
from lrp_core.model.terms.zones import haul_crossings
from lrp_core.wording.numbers import told_apart


@dataclass(frozen=True, eq=False)
class Sourcing:
    """What buying from a supplier means for a site.

    Each array has a row for each site and a column for each supplier, until one is `chosen`.
    """

    inventory: Inventory
    reserve: Cover
    haul: Array  # infinite on a forbidden lane
    inbound_length: Array  # A + inbound_factor·haul; A on a forbidden lane
    crossing: Array  # for one unit; 0 on a forbidden lane
    premium: Array

    @property
    def allowed(self) -> Array:
        return np.isfinite(self.haul)

    @property
    def ordered(self) -> Array:
        """Return what must be ordered for one unit to arrive."""
        return 1 / self.inventory.supply.mean

    @property
    def reserve_cost(self) -> Array:
        """Return the cost of the reserve for each unit of demand."""
        return self.inventory.holding_cost * self.reserve.mean

    def chosen(self, sources: Array) -> "Sourcing":
        """Return the entries of each site for its own supplier."""
        rows, columns = np.arange(len(sources)), np.maximum(sources, 0)

        def pick(part: Any) -> Any:
            if isinstance(part, np.ndarray):
                return part[rows, columns]
            if isinstance(part, Cover):
                return Cover(*map(pick, part))
            return replace(
                part, **{each.name: pick(getattr(part, each.name)) for each in fields(part)}
            )

        return pick(self)


@per_scenario
def pairs(scenario: ScenarioData) -> Sourcing:
    """Return the sourcing of every pair of site and supplier."""
    crossing = haul_crossings(scenario) if scenario.crossings else np.zeros(hauls(scenario).shape)
    haul = np.where(np.isinf(crossing), np.inf, hauls(scenario))
    weighted_haul = scenario.parameters["inbound_factor"] * np.where(np.isinf(haul), 0, haul)
    return Sourcing(
        inventory=pair_inventory(scenario),
        reserve=pair_reserve(scenario),
        haul=haul,
        inbound_length=scenario.pair_values("inbound_unit_cost") + weighted_haul,
        crossing=np.where(np.isinf(haul), 0.0, crossing),
        premium=scenario.pair_values("price_premium"),
    )


def orders(scenario: ScenarioData, sources: Array, volume: Array) -> Array:
    """Return what is ordered from each supplier in a period, where there are no products."""
    ordered, suppliers = pairs(scenario).ordered, np.maximum(sources, 0)
    of_sites = ordered[np.arange(len(sources)), suppliers] * volume
    return np.bincount(suppliers, of_sites, ordered.shape[1])


def all_orders(scenario: ScenarioData, bought: Iterable[tuple[Array, Array]]) -> Array:
    """Return what is ordered from each supplier, given each product's sources and volumes."""
    total = np.zeros(len(scenario.effective_suppliers))
    for (product, part), (sources, volume) in zip(
        by_product(scenario).items(), bought, strict=True
    ):
        total[scenario.suppliers_of(product)] += orders(part, sources, volume)
    return total


def deliverable(scenario: ScenarioData, product: str = "") -> Array:
    """Return what would arrive at each site from each of a product's suppliers, at its limit."""
    sourcing = pairs(by_product(scenario)[product])
    limits = scenario.values("supply_limit")[scenario.suppliers_of(product)]
    return np.where(sourcing.allowed, limits / sourcing.ordered, 0.0)


def faults(scenario: ScenarioData, flows: Flows) -> list[str]:
    """Return a fault for each forbidden haul that is used, and each limit that is exceeded."""
    names, limit = scenario.effective_suppliers.titles, scenario.values("supply_limit")
    products = list(each_product(scenario, flows))
    ordered = all_orders(scenario, ((own.sources, own.volume) for _, own in products))
    return [
        f'DC "{scenario.sites.titles[site]}" has no lane from '
        f'"{part.effective_suppliers.titles[own.sources[site]]}".'
        for part, own in products
        for site in np.flatnonzero(
            (own.sources != NO_SUPPLIER) & ~own.at_sources(pairs(part).allowed)
        )
    ] + [
        '{1} is ordered from "{0}", above its limit (supply_limit) of {2}.'.format(
            names[at], *told_apart([ordered[at], limit[at]])
        )
        for at in np.flatnonzero(~has_room(ordered, limit))
    ]


def limits(scenario: ScenarioData) -> list[str]:
    """Name the supply limits, if there are any."""
    if not np.isfinite(scenario.values("supply_limit")).any():
        return []
    several = len(scenario.effective_suppliers) > 1
    return ["the supply limits" + (", each DC having a single supplier" if several else "")]


def idle_inputs(scenario: ScenarioData) -> list[str]:
    """Return the inbound rate if no haul has a length."""
    each = map(pairs, by_product(scenario).values())
    return (
        []
        if any(sourcing.haul[sourcing.allowed].any() for sourcing in each)
        else ["inbound_factor"]
    )


def _inbound_per_unit(scenario: ScenarioData) -> Array:
    given, sourcing = scenario.parameters, pairs(scenario)
    carried = given["transport_weight"] * sourcing.inbound_length
    return given["freight_factor"] * (carried + sourcing.crossing)


def _inbound_cost(scenario: ScenarioData, flows: Flows) -> float:
    # The rate multiplies the sum, since stored results hold the last digits that this gives.
    given, sourcing = scenario.parameters, pairs(scenario)
    length, crossing = map(flows.at_sources, (sourcing.inbound_length, sourcing.crossing))
    carried = given["transport_weight"] * (length * flows.volume).sum()
    return given["freight_factor"] * (carried + crossing @ flows.volume)


PARTS = (
    CostPart(
        key="inbound",
        label="Supplier to DC",
        hint="the inbound freight",
        cost=_inbound_cost,
        per_unit=_inbound_per_unit,
        zeroed_by="inbound_unit_cost",
        by_supplier=True,
    ),
    input_cost_part(
        "purchase",
        "price_premium",
        label="Price premium",
        hint="that the price premium is only what is paid above a reference price",
    ),
)

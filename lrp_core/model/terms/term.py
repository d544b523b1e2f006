"""What a term is given, and what it declares."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.design import Design
from lrp_core.model.inputs.by_product import by_product
from lrp_core.model.inputs.data import ScenarioData
from lrp_core.model.inputs.parameters import FIELDS
from lrp_core.wording.numbers import listed

# Demands that add up to a limit on paper may exceed it in floating point.
LIMIT_SLACK = 1e-9


class Lanes(NamedTuple):
    """Some lanes from sites to customers. The arrays have one shape."""

    distance: Array
    allowed: Array
    billed: Array  # what is charged for, such as the distance; 0 where the lane is not allowed
    rate: float  # kept apart, so that a sum or a block of lanes is multiplied by it only once

    @property
    def freight(self) -> Array:
        """Return the cost of carrying one unit; 0 where the lane is not allowed."""
        return self.rate * self.billed


class Flows(NamedTuple):
    """What a design sends over each lane and through each site."""

    design: Design
    is_open: Array  # for each site
    served: Array  # the positions of the streams that have a DC
    lanes: Lanes  # of those streams
    volume: Array  # of each site
    sources: Array  # each site's supplier, or NO_SUPPLIER; with products, a row for each
    options: Array  # the option that each site has; any of its own if it is closed
    of_products: tuple["Flows", ...] = ()  # on each product's part of the scenario

    def at_sources(self, by_pair: Array) -> Array:
        """Return each site's entry for its own supplier, of an array of sites × suppliers."""
        return at_sources(by_pair, self.sources)


def each_product(scenario: ScenarioData, flows: Flows) -> Iterator[tuple[ScenarioData, Flows]]:
    """Yield each product's part of a scenario with its flows; without products, the whole."""
    return zip(by_product(scenario).values(), flows.of_products or (flows,), strict=True)


def at_sources(by_pair: Array, sources: Array) -> Array:
    """Return each row's entry for its supplier. A site without one takes the first."""
    return by_pair[np.arange(len(sources)), np.maximum(sources, 0)]


@dataclass(frozen=True, kw_only=True)
class CostPart:
    """One line of a result's cost."""

    key: str
    label: str
    hint: str  # follows "Check", in the warning that this part swamps the others
    cost: Callable[[ScenarioData, Flows], float]
    used: Callable[[ScenarioData], bool] | None = None  # None if every result has this part
    per_unit: Callable[[ScenarioData], Array] | None = None  # see `unit_cost_part`
    # For one unit on some customers' lanes, besides the freight.
    per_lane: Callable[[ScenarioData, Array, Lanes], Array] | None = None
    per_option: Callable[[ScenarioData], Array] | None = None  # for being open in this way
    if_closed: Callable[[ScenarioData], Array] | None = None  # for each site
    # For one unit with each option, above `per_unit`.
    per_unit_by_size: Callable[[ScenarioData], Array] | None = None
    zeroed_by: str = ""  # the input which, at 0 everywhere, removes this cost
    shared: bool = False  # it is priced on the whole scenario, and not product by product
    by_supplier: bool = False  # it depends on whom a DC buys from
    normal_loads_only: bool = False  # an outage does not change it
    in_normal_times: bool = True  # it is paid while no DC is down


def unit_cost_part(
    key: str,
    *,
    label: str,
    hint: str,
    per_unit: Callable[[ScenarioData], Array],
    used: Callable[[ScenarioData], bool],
    zeroed_by: str,
    by_supplier: bool = False,
    normal_loads_only: bool = False,
) -> CostPart:
    """Declare a cost for each unit that passes a DC.

    `per_unit` gives it for each site (row) and supplier (column). The evaluator, the cost to serve,
    the studies and every solver then count it.
    """
    return CostPart(
        key=key,
        label=label,
        hint=hint,
        cost=lambda scenario, flows: (flows.at_sources(per_unit(scenario)) * flows.volume).sum(),
        used=used,
        per_unit=per_unit,
        zeroed_by=zeroed_by,
        by_supplier=by_supplier,
        normal_loads_only=normal_loads_only,
    )


def input_cost_part(key: str, input_key: str, *, label: str, hint: str) -> CostPart:
    """Declare a cost per unit that is simply an input, which sites or suppliers may override."""
    return unit_cost_part(
        key,
        label=label,
        hint=hint,
        per_unit=lambda scenario: scenario.pair_values(input_key),
        used=lambda scenario: scenario.uses(input_key),
        zeroed_by=input_key,
        by_supplier="supplier" in FIELDS[input_key].tables,
    )


def has_room(volume: Array, limit: Array) -> Array:
    """Return whether each volume is within its limit, allowing for rounding."""
    return volume <= limit * (1 + LIMIT_SLACK)


def is_enough(volume: Array, least: Array) -> Array:
    """Return whether each volume reaches its minimum, allowing for rounding."""
    return volume >= least * (1 - LIMIT_SLACK)


def likewise(scenario: ScenarioData, customers: Array) -> str:
    """Return the sentence that adds these customers to a fault; empty if there are none."""
    names = [scenario.streams.titles[customer] for customer in customers]
    return f" The same goes for {listed(names, 3)}." if names else ""

"""Ordering policy and inventory cost of a DC whose supplier delivers a varying share."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.by_product import by_product
from lrp_core.model.inputs.data import ScenarioData, per_scenario
from lrp_core.model.inputs.parameters import YIELD_KEYS
from lrp_core.model.terms.term import CostPart, Flows
from lrp_core.wording.numbers import exact


@dataclass(frozen=True)
class Yield:
    """The supplier's two modes. Fields are numbers, or arrays with one entry a site."""

    low: Any  # a, in percent
    high: Any  # b, in percent
    low_duration: Any  # λ1
    high_duration: Any  # λ2

    @property
    def low_share(self) -> Any:
        """Return p1, the share of time in the low mode."""
        return self.low_duration / (self.low_duration + self.high_duration)

    @property
    def varies(self) -> Any:
        """Return whether there are shortages."""
        return (self.low < self.high) & (self.low_duration > 0)

    @property
    def mean(self) -> Any:
        return self._moment(1)

    @property
    def mean_square(self) -> Any:
        return self._moment(2)

    @property
    def factor(self) -> Any:
        """Return how much dearer working inventory is than with a steady supplier."""
        return np.sqrt(self.mean_square) / self.mean

    def _moment(self, power: int) -> Any:
        low = self.low_duration * (self.low / 100) ** power
        high = self.high_duration * (self.high / 100) ** power
        return (low + high) / (self.low_duration + self.high_duration)


@dataclass(frozen=True)
class Inventory:
    """Everything about a site that, with the demand it serves, decides its stock."""

    supply: Yield
    order_cost: Any  # K = F + β·g
    holding_cost: Any  # θ·h
    safety_rate: Any  # z·sqrt(L·γ)

    def order_quantity(self, demand: Any) -> Any:
        """Return Q*, which is not finite where holding stock is free."""
        with np.errstate(divide="ignore", invalid="ignore"):
            holding = self.holding_cost * self.supply.mean_square
            return np.sqrt(np.divide(2 * self.order_cost * demand, holding))

    def orders(self, demand: Any) -> Any:
        """Return the orders per period, which are not finite where ordering or holding is free."""
        with np.errstate(divide="ignore", invalid="ignore"):
            quantity = np.where(self.holding_cost > 0, self.order_quantity(demand), np.nan)
            return np.where(demand > 0, demand / (self.supply.mean * quantity), 0.0)

    def safety_stock(self, demand: Any) -> Any:
        return self.safety_rate * np.sqrt(demand)

    def working_cost(self, demand: Any) -> Any:
        """Return the ordering and cycle-stock cost at Q*, eq. (6)."""
        return np.sqrt(2 * self.order_cost * self.holding_cost * demand) * self.supply.factor

    def working_cost_at(self, quantity: Any, demand: Any) -> Any:
        """Return the ordering and cycle-stock cost at any order quantity, eq. (4)."""
        ordering = self.order_cost * demand / quantity
        return (
            ordering + self.holding_cost * self.supply.mean_square * quantity / 2
        ) / self.supply.mean

    def safety_cost(self, demand: Any) -> Any:
        return self.holding_cost * self.safety_stock(demand)

    @property
    def pooling_rate(self) -> Any:
        """Return k of eq. (16): all inventory cost is k·sqrt(demand)."""
        return self.working_cost(1.0) + self.safety_cost(1.0)


def safety_factor_for(service_level: float) -> float:
    """Return z for a service level in per cent."""
    return NormalDist().inv_cdf(service_level / 100)


def service_level_of(safety_factor: float) -> float:
    """Return the service level in per cent for a safety factor z."""
    return 100 * NormalDist().cdf(safety_factor)


def site_yield(scenario: ScenarioData) -> Yield:
    """Return each site's own yield, ignoring the suppliers' values."""
    return Yield(*map(scenario.values, YIELD_KEYS))


def site_inventory(scenario: ScenarioData) -> Inventory:
    """Return each site's own inventory, ignoring the suppliers' values."""
    return _inventory(scenario, scenario.values)


@per_scenario
def pair_inventory(scenario: ScenarioData) -> Inventory:
    """Return the inventory of each site (row) with each supplier (column)."""
    return _inventory(scenario, scenario.pair_values)


def has_shortages(scenario: ScenarioData) -> bool:
    """Return whether the yield varies for some pair of site and supplier."""
    return any(pair_inventory(part).supply.varies.any() for part in by_product(scenario).values())


def check_inputs(scenario: ScenarioData) -> None:
    """Raise InputError for a low yield above the high one, or a supplier that never delivers."""
    if scenario.has_products:
        return
    sites, suppliers = scenario.sites, scenario.effective_suppliers
    by_site = any(key in sites.columns for key in YIELD_KEYS)
    supply = pair_inventory(scenario).supply if scenario.suppliers else site_yield(scenario)

    def fault(at: tuple[int, ...]) -> str:
        names = [f'Supplier "{suppliers.titles[at[1]]}"'] if scenario.suppliers else []
        if by_site:
            names.append(f'Site "{sites.titles[at[0]]}"')
        place = f"{', '.join(names)}: " if names else ""
        if supply.low[at] > supply.high[at]:
            return (
                f"{place}low_yield ({exact(supply.low[at])}%) must not be above high_yield "
                f"({exact(supply.high[at])}%)."
            )
        return (
            f"{place}the supplier would never deliver. Give one mode both a yield "
            "(low_yield, high_yield) and a duration (low_duration, high_duration) above 0."
        )

    delivered = supply.low * supply.low_duration + supply.high * supply.high_duration
    with np.errstate(all="ignore"):
        nothing = (delivered <= 0) | ~np.isfinite(supply.factor) | (supply.factor == 0)
    wrong = np.argwhere((supply.low > supply.high) | nothing)
    if len(wrong):
        named = wrong[: len(sites) if by_site else len(suppliers)]
        raise InputError(*dict.fromkeys(fault(tuple(at)) for at in named))


def _inventory(scenario: ScenarioData, values: Callable[[str], Array]) -> Inventory:
    given = scenario.parameters
    return Inventory(
        supply=Yield(*map(values, YIELD_KEYS)),
        order_cost=values("order_cost") + given["transport_weight"] * values("inbound_fixed_cost"),
        holding_cost=given["inventory_weight"] * values("holding_cost"),
        safety_rate=given["safety_factor"] * np.sqrt(values("lead_time") * given["variance_ratio"]),
    )


def _working_cost(scenario: ScenarioData, flows: Flows) -> float:
    return flows.at_sources(pair_inventory(scenario).working_cost(flows.volume[:, None])).sum()


def _safety_cost(scenario: ScenarioData, flows: Flows) -> float:
    return flows.at_sources(pair_inventory(scenario).safety_cost(flows.volume[:, None])).sum()


PARTS = (
    CostPart(
        key="working_inventory",
        label="Ordering and cycle stock",
        hint="the inventory weight θ and the {freight}",
        cost=_working_cost,
        zeroed_by="inventory_weight",
        normal_loads_only=True,
    ),
    CostPart(
        key="safety_stock",
        label="Safety stock",
        hint="the inventory weight θ, and that lead time is in the periods of demand",
        cost=_safety_cost,
        zeroed_by="inventory_weight",
        normal_loads_only=True,
    ),
)

"""Where each product is stocked, and what one DC more or fewer would do to its cost."""

from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.coefficients import other_lane_costs, size_unit_costs, unit_costs
from lrp_core.model.design import DROPPED, NO_SUPPLIER
from lrp_core.model.errors import InputError
from lrp_core.model.evaluator import Evaluation, evaluate_design
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms import promise
from lrp_core.model.terms.freight import lanes
from lrp_core.model.terms.products import keeps_together, split_customers, stocking_cost
from lrp_core.model.terms.term import has_room, is_enough

FREIGHT_PARTS = ("outbound", "inbound")
STOCK_PARTS = ("working_inventory", "safety_stock", "reserve_stock", "stocking")


class Obstacle(Enum):
    """The kind of rule that forbids a trial."""

    ONE_DC = "one DC for each customer"
    CAPACITY = "capacity"
    LEAST_VOLUME = "least volume"
    PROMISE = "service promise"
    SUPPLY = "supply limit"


@dataclass(frozen=True)
class Trial:
    """A product stocked at one open DC more, or one fewer, while all else stays."""

    site: int
    added: dict[str, float]  # to each part of the product's cost; a saving is negative
    obstacle: Obstacle | None = None  # looked for only if the trial would pay
    obstacle_at: int | None = None  # the site that is too full or too empty

    @property
    def net_cost(self) -> float:
        return sum(self.added.values())


@dataclass(frozen=True, eq=False)
class Stocking:
    """The open DCs as one product sees them, by their positions."""

    product: str
    stocked: Array
    cannot_hold: Array
    unsupplied: Array  # those that could hold it, but that none of its suppliers has a lane to
    one_more: Trial | None  # None if no further DC would serve any customer more cheaply
    one_fewer: Trial | None  # None if each DC has a customer that can go nowhere else


def dcs_in_view(evaluation: Evaluation) -> Array:
    """Return the open DCs or, for one product of several, those that stock it."""
    design = evaluation.design
    is_part = evaluation.scenario.is_part
    return np.unique(design.assigned[design.served]) if is_part else design.opened


def can_hold(scenario: Scenario, product: str) -> Array:
    """Return which sites may hold a product."""
    return scenario.can_hold[scenario.products.index[product] if scenario.products else 0]


@lru_cache(maxsize=32)
def stocking_of(whole: Evaluation, product: str) -> Stocking:
    """Return where a product is stocked, with the two changes that come nearest to paying.

    Each candidate is estimated, and the evaluator prices the best. Sites, sizes and the other
    products stay as they are, and deliveries are priced as direct lanes.
    """
    part, opened = whole.by_product[product], whole.design.opened
    holds = can_hold(whole.scenario, product)[opened]
    supplied = part.scenario.sourcing.allowed[opened].any(axis=1)
    moves = _Moves(whole, product)
    stocked = part.volume[opened] > 0
    more = [moves.adding(slot) for slot in np.flatnonzero(~stocked & holds & supplied).tolist()]
    fewer = [moves.removing(slot) for slot in np.flatnonzero(stocked).tolist()]
    return Stocking(
        product=product,
        stocked=opened[stocked],
        cannot_hold=opened[~holds & ~stocked],
        unsupplied=opened[holds & ~supplied & ~stocked],
        one_more=moves.best(more),
        one_fewer=moves.best(fewer),
    )


_Candidate = tuple[int, Array] | None  # the slot that changes, and each stream's new slot


class _Moves:
    """One product's streams against the open DCs. A slot is a DC's place among those.

    One more slot, the last, stands for being dropped.
    """

    def __init__(self, whole: Evaluation, product: str) -> None:
        self.whole, self.product, self.part = whole, product, whole.by_product[product]
        scenario, design, opened = self.part.scenario, self.part.design, whole.design.opened
        self.sites = np.append(opened, DROPPED)
        self.now = np.where(design.served, np.searchsorted(opened, design.assigned), len(opened))
        self.free = scenario.pins == UNPINNED
        by_supplier, own = unit_costs(scenario)[opened], self.part.sources[opened]
        source = np.where(own == NO_SUPPLIER, by_supplier.argmin(axis=1), own)
        through = by_supplier[np.arange(len(opened)), source]
        through += size_unit_costs(scenario)[self.part.options[opened]]
        streams = np.arange(len(design.assigned))[:, None]
        found = lanes(scenario, streams, opened[None, :])
        unit = found.freight + other_lane_costs(scenario, streams, found) + through
        self.costs = np.column_stack(
            [
                np.where(found.allowed, unit * scenario.demand[:, None], np.inf),
                np.where(scenario.must_serve, np.inf, scenario.drop_cost),
            ]
        )
        self.pooling = scenario.sourcing.inventory.pooling_rate[opened, source]
        self.stocking_cost = stocking_cost(scenario)

    def adding(self, slot: int) -> _Candidate:
        """Move to a further DC all that it would serve more cheaply, stock apart."""
        paid = self.costs[np.arange(len(self.now)), self.now]
        moving = self.free & (self.costs[:, slot] < paid)
        return (slot, np.where(moving, slot, self.now)) if moving.any() else None

    def removing(self, slot: int) -> _Candidate:
        """Move a DC's streams to the cheapest other that stocks the product, or drop them."""
        leaving = np.flatnonzero(self.now == slot)
        others = np.setdiff1d(np.append(self.now, len(self.sites) - 1), slot)
        costs = self.costs[np.ix_(leaving, others)]
        if not self.free[leaving].all() or np.isinf(costs.min(axis=1)).any():
            return None
        slots = self.now.copy()
        slots[leaving] = others[costs.argmin(axis=1)]
        return slot, slots

    def best(self, candidates: list[_Candidate]) -> Trial | None:
        """Price the candidate with the lowest estimate."""
        if not (possible := [each for each in candidates if each is not None]):
            return None
        slot, slots = min(possible, key=lambda each: self._estimate(each[1]))
        before, after = self._priced(self.now), self._priced(slots)
        trial = Trial(int(self.sites[slot]), {key: after[key] - before[key] for key in after})
        return self._checked(trial, slots) if trial.net_cost < 0 else trial

    def _estimate(self, slots: Array) -> float:
        units = np.bincount(slots, self.part.scenario.demand, len(self.sites))[:-1]
        stock = self.pooling @ np.sqrt(units) + self.stocking_cost * np.count_nonzero(units)
        return float(self.costs[np.arange(len(slots)), slots].sum() + stock)

    def _priced(self, slots: Array) -> dict[str, float]:
        design = replace(self.part.design, assigned=self.sites[slots], routes=None)
        return evaluate_design(self.part.scenario, design).costs

    def _checked(self, trial: Trial, slots: Array) -> Trial:
        """Return a trial with the first rule of the whole network that it breaks."""
        whole, scenario = self.whole, self.whole.scenario
        assigned = whole.design.assigned.copy()
        assigned[scenario.streams_of(self.product)] = self.sites[slots]
        try:
            evaluate_design(scenario, replace(whole.design, assigned=assigned, routes=None))
        except InputError:
            obstacle, site = _obstacle(whole, assigned)
            return replace(trial, obstacle=obstacle, obstacle_at=site)
        return trial


def _obstacle(whole: Evaluation, assigned: Array) -> tuple[Obstacle, int | None]:
    """Name the rule that an assignment breaks, given that each product's own rules hold."""
    scenario, served = whole.scenario, np.flatnonzero(assigned != DROPPED)
    if keeps_together(scenario) and split_customers(scenario, assigned).any():
        return Obstacle.ONE_DC, None
    volume = np.bincount(assigned[served], scenario.volumes[served], len(scenario.sites))
    for obstacle, wrong in (
        (Obstacle.CAPACITY, ~has_room(volume, whole.most_volumes)),
        (
            Obstacle.LEAST_VOLUME,
            whole.is_open & ~is_enough(volume, whole.site_values("min_volume")),
        ),
    ):
        if wrong.any():
            return obstacle, int(wrong.argmax())
    if scenario.promised:
        near = promise.near_share(scenario, served, scenario.distances(served, assigned[served]))
        if near < promise.least_share(scenario):
            return Obstacle.PROMISE, None
    return Obstacle.SUPPLY, None

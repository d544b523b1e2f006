"""The settings of the yield lab's one DC, and a change that makes formula and simulation agree."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

from lrp_core.classroom.simulation import Estimate, Simulated, StockPath, simulate, stock_path
from lrp_core.classroom.stock_chain import StockPolicy
from lrp_core.io.datasets import built_in
from lrp_core.model.terms.stock import Inventory, Yield

FAST = "Fast switching"
PRESETS = {
    FAST: {"low_duration": 0.0001, "high_duration": 0.0003},
    "Long spells": {"low_duration": 1.0, "high_duration": 3.0},
}
_SOME_YIELD = 20
_LARGER_QUANTITIES = (500, 5000)
_MOST_SPELLS_DRAWN = 1500


class Lab(NamedTuple):
    """The settings of the yield lab's one DC."""

    low_yield: int = 20
    high_yield: int = 100
    low_duration: float = 0.01
    high_duration: float = 0.03
    demand: int = 5000
    quantity: int | None = None  # None for the best, Q*

    @property
    def inventory(self) -> Inventory:
        """Return the DC's inventory, with the order and holding costs of the built-in data."""
        usual = built_in("daskin49").inventory
        supply = Yield(
            low=self.low_yield,
            high=self.high_yield,
            low_duration=self.low_duration,
            high_duration=self.high_duration,
        )
        return replace(
            usual, supply=supply, order_cost=usual.order_cost[0], holding_cost=usual.holding_cost[0]
        )

    @property
    def policy(self) -> StockPolicy:
        inventory = self.inventory
        quantity = self.quantity or inventory.order_quantity(self.demand)
        return StockPolicy(inventory.supply, quantity, self.demand)


class Remedy(NamedTuple):
    """A change of settings to suggest."""

    advice: str
    changes: dict[str, Any]  # of a Lab's fields


def compared_figures(policy: StockPolicy, run: Simulated) -> dict[str, tuple[float, Estimate]]:
    """Return each figure by formula and by simulation."""
    return {
        "Orders placed in the low mode (%)": (
            100 * policy.supply.low_share,
            run.low_share.times(100),
        ),
        "Orders per period": (policy.orders, run.orders),
        "Mean stock": (policy.mean_stock, run.mean_stock),
    }


def agree(policy: StockPolicy, run: Simulated) -> bool:
    """Return whether formula and simulation agree on every figure."""
    figures = compared_figures(policy, run).values()
    return not any(found.differs_from(value) for value, found in figures)


@lru_cache(maxsize=64)
def remedy_for(lab: Lab) -> Remedy | None:
    """Return the smallest change after which they agree. It is simulated before it is offered."""
    for steps in sorted(_combinations(lab), key=len):
        changes = {key: value for step in steps for key, value in step.changes.items()}
        if agree(policy := lab._replace(**changes).policy, simulate(policy)):
            return Remedy(f"Try {' and '.join(step.advice for step in steps)}", changes)
    return None


def path_with_a_spell(policy: StockPolicy) -> StockPath:
    """Return a history short enough to show each delivery, in which a low spell begins."""
    supply, cycle = policy.supply, policy.deliveries[1] / policy.demand
    both_spells = supply.low_duration + supply.high_duration
    periods = min(
        max(10 * cycle, min(3 * both_spells, 20 * cycle)), _MOST_SPELLS_DRAWN * both_spells
    )
    return stock_path(policy, periods, first_spell=min(supply.high_duration, periods / 2))


def _combinations(lab: Lab) -> Iterator[list[Remedy]]:
    """Yield the changes to try. Modes that are slow are always the first thing to change."""
    fast: dict[str, Any] = PRESETS[FAST]
    first = [] if lab._replace(**fast) == lab else [Remedy(FAST, fast)]
    some = min(_SOME_YIELD, lab.high_yield)
    yields = [Remedy(f"a = {some}%", {"low_yield": some})] if lab.low_yield < some else []
    quantities = [
        Remedy(f"Q = {quantity:,}", {"quantity": quantity})
        for quantity in _LARGER_QUANTITIES
        if quantity > lab.policy.quantity
    ]
    for further in product([None, *yields], [None, *quantities]):
        if steps := [*first, *filter(None, further)]:
            yield steps

"""A design under random outages, and the trade between cost in normal times and safety."""

from dataclasses import dataclass

import numpy as np

from lrp_core.analysis.batch import Batch
from lrp_core.analysis.stopping import solve_to_the_end
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.evaluator import Evaluation, evaluate_design
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.stop import Stop
from lrp_core.model.terms.freight import lanes
from lrp_core.model.terms.outages import backup_chains, down_shares
from lrp_core.model.terms.term import has_room
from lrp_core.wording.numbers import percent

_MOMENTS, _MOST_WORK = 100_000, 300_000_000
# Designs are made for these multiples of the downtime, and then evaluated at the true one.
_CAUTION = (0, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1, 1.5, 2, 3, 5)
_MOST_DOWNTIME = 90.0
_SMALL_STEP = 0.01


@dataclass(frozen=True, eq=False)
class Moments:
    """Random moments, at each of which every DC is down or not. Equal ones are counted together."""

    extra_cost: Array  # per period while it lasts, in rising order
    count: Array
    overloaded: Array  # for each open DC, the share of moments at which it is above its capacity
    any_overloaded: float

    @property
    def mean(self) -> float:
        return float(np.average(self.extra_cost, weights=self.count))

    @property
    def margin(self) -> float:
        """Return half the width of the mean's 95% confidence interval."""
        variance = np.average((self.extra_cost - self.mean) ** 2, weights=self.count)
        return float(1.96 * np.sqrt(variance / self.count.sum()))

    def quantile(self, share: float) -> float:
        at = np.searchsorted(self.count.cumsum(), share * self.count.sum())
        return float(self.extra_cost[min(at, len(self.count) - 1)])

    def tail_mean(self, share: float) -> float:
        """Return the mean extra cost over this share of the moments, taking the worst."""
        worse = self.count[::-1].cumsum()[::-1] - self.count
        weights = np.clip(share * self.count.sum() - worse, 0, self.count)
        return float(np.average(self.extra_cost, weights=weights))


def simulate_outages(
    evaluation: Evaluation, seed: int = 0, stop: Stop | None = None
) -> Moments | None:
    """Simulate random outages. Return None if it was stopped, or no DC is open.

    A customer whose DC is down goes to its first working backup, whatever the capacities. With
    products, each goes to its own backup, among the DCs that may hold it.
    """
    scenario, opened, assigned = (
        evaluation.scenario,
        evaluation.design.opened,
        evaluation.design.assigned,
    )
    if not len(opened):
        return None
    customers, site, rate = map(
        np.concatenate, zip(*backup_chains(scenario, opened, assigned), strict=True)
    )
    down_share, most_states = (
        down_shares(scenario)[opened],
        _MOST_WORK // max(site.size, 1),
    )
    moments = (
        _MOMENTS if 2 ** len(opened) <= most_states else max(min(_MOMENTS // 10, most_states), 200)
    )
    draws = np.random.default_rng(seed).random((moments, len(opened))) < down_share
    states, count = np.unique(draws, axis=0, return_counts=True)
    usual = lanes(scenario, customers, assigned[customers]).freight
    demand, volumes = scenario.demand[customers], scenario.volumes[customers]
    capacity = evaluation.most_volumes[opened]
    costs, over = np.zeros(len(states)), np.zeros(states.shape, dtype=bool)
    down = np.zeros(len(scenario.sites) + 1, dtype=bool)  # the last stands for no backup
    for at, state in enumerate(states):
        if stop is not None and stop.is_set():
            return None
        down[opened] = state
        moved = np.flatnonzero(down[assigned[customers]])
        rank = down[site[moved]].argmin(axis=1)
        costs[at] = demand[moved] @ (rate[moved, rank] - usual[moved])
        taken = np.bincount(site[moved, rank] % len(down), volumes[moved], len(down))[opened]
        over[at] = ~state & ~has_room(evaluation.volume[opened] + taken, capacity)
    order = np.argsort(costs, kind="stable")
    return Moments(
        extra_cost=frozen(costs[order]),
        count=frozen(count[order], int),
        overloaded=frozen(count @ over / moments),
        any_overloaded=float(count @ over.any(axis=1) / moments),
    )


def with_downtime_times(scenario: Scenario, factor: float) -> Scenario:
    """Return the scenario with every site's downtime multiplied, up to a limit."""
    downtime = scenario.values("downtime")
    return scenario.with_column(
        "downtime", np.minimum(factor * downtime, np.maximum(downtime, _MOST_DOWNTIME))
    )


def trade_off(best: Result, batch: Batch) -> list[Result]:
    """Return the Pareto front of normal cost against outage cost, the cheapest design first.

    It is empty if Stop came before there were two designs to compare.
    """
    scenario = best.scenario
    variants = [with_downtime_times(scenario, factor) for factor in _CAUTION if factor != 1]
    outcomes = solve_to_the_end(variants, batch.without_target_gap())
    found = [
        best,
        *(
            Result(evaluate_design(scenario, each.result.design))
            for each in outcomes
            if each.result
        ),
    ]
    found.sort(key=lambda each: (each.evaluation.normal_cost, each.costs["outages"]))
    front: list[Result] = []
    for each in found:
        if not front or each.costs["outages"] < front[-1].costs["outages"] - 1e-9 * abs(
            best.total_cost
        ):
            front.append(each)
    unfinished = any(each.status == "stopped" for each in outcomes)
    return [] if unfinished and len(front) == 1 else front


def first_step(front: list[Result]) -> str:
    """Return in words what a little more cost in normal times buys."""
    cheapest, wording = front[0], front[0].scenario.wording
    if len(front) == 1:
        return "The cheapest design found is also the safest, so there is nothing to trade."
    normal, exposed = cheapest.evaluation.normal_cost, cheapest.costs["outages"]
    near = [each for each in front[1:] if each.evaluation.normal_cost <= (1 + _SMALL_STEP) * normal]
    step = near[-1] if near else front[1]
    dearer, safer = step.evaluation.normal_cost - normal, exposed - step.costs["outages"]
    opening = "The first 1% buys this" if near else "No safer design was found within 1%. The next"
    share = f" ({percent(safer / exposed)})" if exposed > 0 else ""
    return (
        f"{opening}: for {wording.cost(dearer)} ({percent(dearer / (normal or 1))}) more in normal "
        f"times, the expected cost of outages falls by {wording.cost(safer)}{share}."
    )

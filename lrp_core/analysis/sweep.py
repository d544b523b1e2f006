"""Solving a scenario at every combination of some parameter values."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from string import ascii_uppercase
from typing import Any

import numpy as np

from lrp_core.analysis.batch import Batch, Outcome, Solver
from lrp_core.analysis.stopping import solve_to_the_end
from lrp_core.model.coefficients import option_costs
from lrp_core.model.design import NO_SUPPLIER
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.durations import has_unit, per_period
from lrp_core.model.inputs.parameters import GROWTH, PLAN_KEYS, declared, joined_key, split_key
from lrp_core.model.inputs.validation import valid_settings
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.stop import Stop
from lrp_core.solvers.settings import DEFAULT_METHOD
from lrp_core.wording.numbers import counted, exact_percent

MAX_POINTS = 10_000
_GAP_AT_STOP = 0.01  # a point that Stop broke off is kept if it is this near optimal


@dataclass(frozen=True)
class SweepPoint:
    """One combination of values, with its result.

    Without a result, `status` is "infeasible", "unsolved", "invalid" or "stopped".
    """

    parameters: dict[str, Value]
    result: Result | None
    status: str
    message: str

    def to_dict(self) -> dict[str, Any]:
        if self.result is not None:
            return {"parameters": self.parameters} | self.result.to_dict()
        failure = {"status": self.status, "message": self.message, "total_cost": None}
        return {"parameters": self.parameters, "format": 1} | failure


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[Value]],
    method: str = DEFAULT_METHOD,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    target_gap: float | None = None,
    executor: Executor | None = None,
    stop: Stop | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> list[SweepPoint]:
    """Solve every combination of the values, the last key changing fastest.

    The time limit and the target gap are for each point. `progress` is given how many points are
    done, of how many.
    """
    solver = Solver(method, seed, time_limit, target_gap=target_gap)
    return run_sweep(scenario, vary, Batch(solver, stop=stop, progress=progress, executor=executor))


def run_sweep(
    scenario: Scenario, vary: Mapping[str, Iterable[Value]], batch: Batch
) -> list[SweepPoint]:
    """Solve every combination of the values in a batch."""
    period = None if "period" in vary else scenario.parameters["period"]
    axes = {key: [_checked(key, value, period) for value in vary[key]] for key in vary}
    for key in axes:
        _check_counts(scenario, key)
    size = math.prod(map(len, axes.values())) if axes else 0
    if not 0 < size <= MAX_POINTS:
        raise InputError(f"A sweep has from 1 to {MAX_POINTS:,} points; this one has {size:,}.")
    grid = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    scenarios, outcomes = {}, {}
    for position, changes in enumerate(grid):
        try:
            scenarios[position] = scenario.with_parameters(**changes)
        except InputError as error:  # each value is valid, but not this combination
            outcomes[position] = Outcome(None, "invalid", error.problems[0])
    solved = solve_to_the_end(list(scenarios.values()), batch, gap=_GAP_AT_STOP)
    outcomes |= zip(scenarios, solved, strict=True)
    return [SweepPoint(changes, *outcomes[position]) for position, changes in enumerate(grid)]


def _checked(key: str, value: Value, period: str | None) -> Value:
    checked = valid_settings({key: value})[key]
    return per_period(key, str(checked), period) if has_unit(key, checked) else checked


def _check_counts(scenario: Scenario, key: str) -> None:
    """Raise InputError for a value that no run reads, or that is overridden wherever it counts."""
    (owner, own), parts = split_key(key), scenario.by_product
    if own in PLAN_KEYS:
        raise InputError(
            f"Only a plan reads {own}, so a sweep of it would change nothing."
            + (" For more demand in a run, vary demand_factor." if own == GROWTH else "")
        )
    if (products := scenario.products) is None:
        return
    if owner in parts:
        for kind, (count, total) in parts[owner].own_values(own).items():
            if kind != "site" and count == total:  # a product's value wins over a site's
                example = joined_key(parts[owner].tables[kind].ids[0], own)
                advice = f'Vary a supplier\'s, as in "{example}".'
                raise InputError(
                    f'Every {kind} of "{owner}" has its own {own}, so a sweep of the product\'s '
                    f"would change nothing. {advice if kind == 'supplier' else ''}".strip()
                )
    elif not np.isnan(products.own(key)[products.positions(parts, "product")]).any():
        raise InputError(
            f"Every product has its own {key}, so a sweep of the common value would change "
            f'nothing. Vary one product\'s, as in "{joined_key(next(iter(parts)), key)}".'
        )
    elif declared(key).by_product and not any(
        np.isnan(products.own(key)[products.index[id_]]) and part.inherited(key)
        for id_, part in parts.items()
    ):
        raise InputError(
            f"The suppliers, sites or customers all have their own {key}, so a sweep of the common "
            "value would change nothing."
        )


def target_gap_warning(points: Sequence[SweepPoint]) -> str:
    """Return a warning if points ended at a target gap, which can pass for an input's effect."""
    ended = [point.result for point in points if point.result and point.result.ended_at_target]
    if not ended:
        return ""
    return (
        f"{len(ended):,} of {counted(len(points), 'point')} ended at the target gap of "
        f"{exact_percent(ended[0].target_gap or 0)}. A smaller difference in cost, or a change of "
        "network, may come from that and not from the inputs."
    )


def network_letters(points: Sequence[SweepPoint]) -> list[str]:
    """Return a letter for each point, naming its DCs, sizes and stocks; "" without a design."""
    seen: dict[object, int] = {}
    letters = []
    for point in points:
        if (result := point.result) is None:
            letters.append("")
            continue
        sizes = result.sizes
        stocks = stocks_of(result) if result.scenario.has_products else result.suppliers
        network = *((dc, sizes.get(dc)) for dc in dcs_that_count(result)), *stocks.items()
        turn, letter = divmod(seen.setdefault(network, len(seen)), 26)
        letters.append(ascii_uppercase[letter] + (str(turn + 1) if turn else ""))
    return letters


def stocks_of(result: Result) -> dict[tuple[str, str], str]:
    """Return the supplier of each DC and product that it ships. Without products, that is ""."""
    return {
        (result.scenario.sites.ids[site], product): part.scenario.effective_suppliers.ids[source]
        for product, part in result.evaluation.by_product.items()
        for site, source in enumerate(part.sources.tolist())
        if source != NO_SUPPLIER
    }


def dcs_that_count(result: Result) -> list[str]:
    """Return the open DCs, but for those that do and cost nothing, which are open by chance."""
    scenario, opened = result.scenario, result.design.opened
    costs = option_costs(scenario)[result.evaluation.options]
    counts = (result.evaluation.volume > 0) | (costs > 0) | scenario.failing
    return [scenario.sites.ids[site] for site in opened[counts[opened]]]


def site_frequency(points: Sequence[SweepPoint]) -> list[tuple[str, float]]:
    """Return each site that is ever open, with the share of the solved points that open it."""
    results = [point.result for point in points if point.result is not None]
    chosen = Counter(site for result in results for site in result.design.opened.tolist())
    return [
        (results[0].scenario.sites.plain_titles[site], count / len(results))
        for site, count in chosen.most_common()
    ]

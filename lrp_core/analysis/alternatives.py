"""The best few networks with different DCs, for a board that also weighs what no model holds.

The sets of sites other than one that was found are cut into parts by forcing sites open and closed,
and each part is solved (Lawler 1972). The cheapest of all parts is the next network.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import NamedTuple

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.analysis.stopping import solve_to_the_end
from lrp_core.model.errors import InputError
from lrp_core.model.evaluator import evaluate_design
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.stop import Stop
from lrp_core.solvers.settings import DEFAULT_METHOD

USUAL_COUNT, MOST_COUNT, USUAL_WITHIN = 5, 20, 0.02
NOT_THE_BEST = "This is one of the networks that are nearly as good as the best, and not the best."
_TURNS_PER_NETWORK = 3  # some parts give only a known network with a DC that serves nobody


class Alternatives(NamedTuple):
    """Different networks, the cheapest first."""

    results: list[Result]
    complete: bool  # the bounds prove that no other network is as near the best

    @property
    def shared_sites(self) -> list[str]:
        """Return the DCs that all of them have."""
        sets = [_working_dcs(result) for result in self.results]
        return [dc for dc in sets[0] if all(dc in others for others in sets)]


def alternatives(
    scenario: Scenario,
    within: float = USUAL_WITHIN,
    count: int = USUAL_COUNT,
    method: str = DEFAULT_METHOD,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    stop: Stop | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Alternatives:
    """Return up to `count` networks with different DCs, within a share of the best one's cost.

    Each has its best sizes, suppliers and customers, and the bound of the whole scenario.
    """
    batch = Batch(Solver(method, seed, time_limit), stop=stop, progress=progress)
    return run_alternatives(scenario, within, count, batch)


def run_alternatives(scenario: Scenario, within: float, count: int, batch: Batch) -> Alternatives:
    """Find the best network, and then the next best in turn."""
    _check(within, count)
    tell, batch = batch.progress or (lambda *_: None), replace(batch, progress=None)
    first = batch.solver.without_target_gap().solve(scenario, batch.stop)
    waiting, found, settled = [first], dict[tuple[str, ...], Result](), True
    for _ in range(_TURNS_PER_NETWORK * count):
        waiting.sort(key=lambda result: result.total_cost)
        if not waiting or waiting[0].total_cost > _dearest([first, *found.values()], within):
            break
        found.setdefault(_working_dcs(latest := waiting.pop(0)), latest)
        tell(len(found), count)
        if len(found) == count:
            settled = False
            break
        outcomes = solve_to_the_end(
            list(_other_sets(latest)), batch.without_target_gap().without_remedies()
        )
        waiting += [outcome.result for outcome in outcomes if outcome.result]
        settled &= all(each.result or each.status == "infeasible" for each in outcomes)
        if batch.stopped:  # the next best may be in a part that was not solved
            break
    ranked = sorted(found.values(), key=lambda result: result.total_cost)
    dearest = _dearest(ranked, within)
    results = [
        _of_the_whole(each, first, ranked[0]) for each in ranked if each.total_cost <= dearest
    ]
    return Alternatives(results, settled and all(each.lower_bound > dearest for each in waiting))


def _check(within: float, count: int) -> None:
    if not isinstance(within, Real) or not 0 <= float(within) <= 1:
        raise InputError(
            f"How near the best must be a share from 0 to 1, such as 0.02 for 2%, not {within}."
        )
    if not isinstance(count, Integral) or not 2 <= count <= MOST_COUNT:
        raise InputError(f"The number of networks must be from 2 to {MOST_COUNT}, not {count}.")


def _dearest(results: Sequence[Result], within: float) -> float:
    """Return the highest cost that is near enough the cheapest of these."""
    best = min(result.total_cost for result in results)
    return best + (within + 1e-12) * abs(best)


def _working_dcs(result: Result) -> tuple[str, ...]:
    """Return the DCs that make a network what it is: those that serve, if only as a backup."""
    return tuple(dc.id for dc in result.dcs if dc.demand or result.scenario.failing)


def _other_sets(result: Result) -> Iterator[Scenario]:
    """Yield scenarios that together allow every set of sites of the result's but its own."""
    scenario, opened = result.scenario, result.design.opened
    status = scenario.sites.own("status").copy()
    for site in opened[scenario.effective_status[opened] == FREE]:
        status[site] = FORCED_CLOSED
        yield scenario.with_column("status", status)
        status[site] = FORCED_OPEN
    if len(opened) < min(scenario.dc_range[1], int((status != FORCED_CLOSED).sum())):
        yield scenario.with_column("status", status).with_parameters(min_dcs=len(opened) + 1)


def _of_the_whole(found: Result, first: Result, best: Result) -> Result:
    """Return a part's design as a result of the whole scenario, whose bound the first one has."""
    notices = () if found is best else (NOT_THE_BEST,)
    if found is first:
        return replace(first, notices=(*first.notices, *notices))
    evaluation = evaluate_design(first.scenario, found.design)
    bound = min(first.lower_bound, evaluation.total_cost)
    return replace(
        found, evaluation=evaluation, lower_bound=bound, history=(), milestones=(), notices=notices
    )

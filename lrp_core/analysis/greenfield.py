"""The greenfield study: where 1 to N DCs should be, if any town could have one."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Integral

import numpy as np

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.analysis.given_network import only_sites, serving, without_limits
from lrp_core.analysis.service import round_distances
from lrp_core.analysis.sweep import SweepPoint, run_sweep
from lrp_core.analysis.towns import (
    as_places,
    first_towns,
    stand_ins,
    towns_around,
    typical_value,
    with_more_sites,
    with_only_towns,
    with_placeholders,
)
from lrp_core.model.arrays import Array
from lrp_core.model.design import Design
from lrp_core.model.edits import without_changes
from lrp_core.model.errors import InputError
from lrp_core.model.evaluator import evaluate_design
from lrp_core.model.inputs.places import Places
from lrp_core.model.inputs.validation import MAX_PAIRS
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.stop import Stop
from lrp_core.solvers.settings import DEFAULT_METHOD

USUAL_DCS, MOST_DCS = 8, 30
_LIFTED = ("capacity", "supply_limit", "max_distance", "service_share", "min_volume")
_MOST_BANDS = 4


def greenfield(
    scenario: Scenario,
    max_dcs: int = USUAL_DCS,
    method: str = DEFAULT_METHOD,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    fixed_cost: float | None = None,
    stop: Stop | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> list[SweepPoint]:
    """Return the best towns for 1 to `max_dcs` DCs, as the points of a sweep over `dc_count`.

    Everyone is served, and no limit, promise, pin, forced site or one-off cost holds. A DC costs
    what `with_greenfield_sites` gives it, unless `fixed_cost` is given. It may hold every
    product. Each bound holds among the towns that were tried.
    """
    batch = Batch(Solver(method, seed, time_limit), stop=stop, progress=progress)
    return run_greenfield(scenario, max_dcs, fixed_cost, batch)


def with_greenfield_sites(scenario: Scenario, chosen: Result) -> Scenario:
    """Return the scenario with the towns of a greenfield result as further candidate sites.

    They take the common values. Where the sites all have their own, the median stands in as a
    placeholder.
    """
    towns, values = towns_of(chosen), stand_ins(scenario)
    if (rent := other_rent(scenario, chosen)) is not None:
        towns = towns.with_column("fixed_cost", np.full(len(towns), rent))
    more = with_more_sites(scenario, towns)
    return scenario if more is scenario else with_placeholders(more, values)


def towns_of(chosen: Result) -> Places:
    return chosen.scenario.sites.take(chosen.design.opened)


def other_rent(scenario: Scenario, chosen: Result) -> float | None:
    """Return the fixed cost of a result's towns, unless it is that of the typical site."""
    rent = typical_value(chosen.scenario, "fixed_cost")
    return None if rent == typical_value(scenario, "fixed_cost") else rent


def check_places(scenario: Scenario) -> None:
    """Raise InputError unless the scenario lies on the globe, where there are towns."""
    if scenario.planar or not scenario.located:
        raise InputError(
            "A greenfield study looks for towns, so every customer and site needs a latitude and "
            "a longitude, or a town."
        )


def run_greenfield(
    scenario: Scenario, max_dcs: int, fixed_cost: float | None, batch: Batch
) -> list[SweepPoint]:
    """Solve on towns spread over the area, and again with more towns around those chosen."""
    check_places(scenario)
    if not isinstance(max_dcs, Integral) or not 1 <= max_dcs <= MOST_DCS:
        raise InputError(f"A greenfield study takes from 1 to {MOST_DCS} DCs, not {max_dcs}.")
    most = MAX_PAIRS // len(scenario.streams)
    towns, spacing = first_towns(scenario.customers, scenario.per_customer(scenario.demand))
    counts = range(1, min(max_dcs, len(towns), len(scenario.customers)) + 1)

    def solved(candidates: list[int], before: int) -> list[SweepPoint]:
        tell = batch.progress or (lambda *_: None)
        part = replace(batch, progress=lambda done, total: tell(before + done, 2 * total))
        on_towns = _on_towns(scenario, as_places(candidates[:most]), fixed_cost)
        return run_sweep(on_towns, {"dc_count": counts}, part.without_target_gap())

    rough = solved(towns, 0)
    chosen = [towns[at] for p in rough if p.result for at in p.result.design.opened]
    chosen = list(dict.fromkeys(chosen))
    fine = solved(
        list(dict.fromkeys([*chosen, *towns_around(chosen, spacing), *towns])), len(rough)
    )
    return [_without_unused(min(pair, key=_cost)) for pair in zip(fine, rough, strict=True)]


def knee(points: Sequence[SweepPoint]) -> int | None:
    """Return the number of DCs after which more of them shorten the mean distance little.

    It is the point furthest below the straight line from the curve's first point to its last.
    """
    known = [(len(r.open_sites), r.evaluation.mean_distance or 0.0) for r in results_of(points)]
    if len(known) < 3:
        return None
    counts, distances = np.array(known).T
    below = np.interp(counts, counts[[0, -1]], distances[[0, -1]]) - distances
    return int(counts[below.argmax()]) if below.max() > 1e-9 * distances.max() else None


def cheapest(points: Sequence[SweepPoint]) -> int:
    """Return the number of DCs that costs least. Some point must have a result."""
    return len(min(results_of(points), key=lambda result: result.total_cost).open_sites)


def distance_bands(points: Sequence[SweepPoint]) -> Array:
    """Return a few round distances that tell the points apart, and any service distance."""
    results = results_of(points)
    middle = results[len(results) // 2].evaluation
    own = middle.scenario.parameters["service_distance"]
    return np.unique([*round_distances(middle)[:_MOST_BANDS], *([] if own is None else [own])])


def results_of(points: Sequence[SweepPoint]) -> list[Result]:
    return [point.result for point in points if point.result is not None]


def _cost(point: SweepPoint) -> float:
    return point.result.total_cost if point.result else math.inf


def _on_towns(scenario: Scenario, towns: Places, fixed_cost: float | None) -> Scenario:
    """Return the scenario with these towns as its only sites, and without its limits."""
    free = serving(scenario.with_pins({}))
    free = without_limits(without_changes(free), *_LIFTED)
    free = with_placeholders(with_only_towns(free, towns), stand_ins(free))
    rent = {} if fixed_cost is None else {"fixed_cost": fixed_cost}
    return free.with_parameters(min_dcs=None, max_dcs=None, **rent)


def _without_unused(point: SweepPoint) -> SweepPoint:
    """Return a point whose scenario has only the chosen towns, of the hundreds that were tried."""
    if (result := point.result) is None:
        return point
    opened, sources = result.design.opened, result.design.sources
    design = Design(
        np.arange(len(opened)),
        np.searchsorted(opened, result.design.assigned),
        None if sources is None else sources[..., opened],
    )
    scenario = only_sites(result.scenario, opened).with_forced_sites()
    evaluation = evaluate_design(scenario.with_parameters(dc_count=len(opened)), design)
    bound = min(result.lower_bound, evaluation.total_cost)
    result = replace(result, evaluation=evaluation, lower_bound=bound, history=(), milestones=())
    return replace(point, result=result)

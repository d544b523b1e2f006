"""Designs with products that are worth routing, by the location solver on trips priced by space."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_core.analysis.batch import Solver
from lrp_core.model.arrays import frozen
from lrp_core.model.design import Design
from lrp_core.model.errors import InfeasibleError
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.routes import Fleet
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.products import keeps_together
from lrp_core.model.terms.zones import lane_crossings
from lrp_core.solvers.run import Run

# What a part load costs, as a multiple of its share of a vehicle out and back, and whether each
# customer gets one DC, which saves stops.
_ESTIMATES = ((1.0, False), (1.0, True), (1.5, False), (1.5, True), (0.7, False))
_SOLVING = 0.5  # of the time that is left; the rest is for routing the designs
_NEAR_ENOUGH = 0.002  # the estimates are rougher than this


class _Interruption(NamedTuple):
    """A run's stop request and time limit, as the stop request of a solve."""

    run: Run

    def is_set(self) -> bool:
        return self.run.interrupted


def designs_for_routes(
    routed: Evaluation, run: Run, report: Callable[[float, float], object]
) -> list[Design]:
    """Return the best design under each estimate of the routes, other than the one given."""
    scenario, designs = routed.scenario, {_key(routed.design): routed.design}
    one_dc = keeps_together(scenario) or not scenario.has_several_products
    estimates = [(share, together) for share, together in _ESTIMATES if not (together and one_dc)]
    seconds = _SOLVING * run.seconds_left / len(estimates)
    limit = max(seconds, 1e-3) if np.isfinite(seconds) else None
    seed = int(run.random.integers(2**31))
    solver = Solver(seed=seed, time_limit=limit, target_gap=_NEAR_ENOUGH).without_remedies()
    for done, (share, together) in enumerate(estimates, 1):
        if run.interrupted:
            break
        estimate = _with_trips_as_rates(scenario, share)
        if together:
            estimate = estimate.with_parameters(one_dc_per_customer=True)
        with suppress(InfeasibleError):
            design = solver.solve(estimate, _Interruption(run)).design
            designs.setdefault(_key(design), design)
        report(_SOLVING * done / len(estimates), routed.total_cost)
    return list(designs.values())[1:]


def _with_trips_as_rates(scenario: Scenario, share: float) -> Scenario:
    """Return the scenario in which a lane is quoted at its trips' cost for each unit of space."""
    fleet, volume = Fleet.of(scenario), scenario.per_customer(scenario.volumes)
    whole, rest = fleet.split(volume)
    volume = np.where(volume > 0, volume, 1)
    stems = scenario.between(
        scenario.customers.points[:, :, None], scenario.sites.points[:, None, :]
    )
    rates = fleet.cost(2 * stems) * ((whole + share * rest / fleet.capacity) / volume)[:, None]
    # A quote stands for the crossing too. A forbidden one leaves no quote, and so stays forbidden.
    customers, streams = np.unique(scenario.stream_customers, return_index=True)
    crossing = scenario.per_customer(scenario.demand * scenario.values("freight_factor")) / volume
    rates[customers] += np.maximum(crossing[customers, None], 1e-300) * lane_crossings(
        scenario, streams[:, None], np.arange(len(scenario.sites))[None, :]
    )
    quoted = replace(scenario, rates=frozen(rates))
    space = scenario.values("space")[scenario.stream_products]
    quoted = quoted.with_stream_column("freight_factor", space)
    return quoted.with_stream_column("extra_freight", np.zeros(len(scenario.streams)))


def _key(design: Design) -> bytes:
    return design.opened.tobytes() + design.assigned.tobytes()

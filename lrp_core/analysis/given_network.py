"""Pricing a network whose DCs are given, such as the one that is run today."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from lrp_core.analysis.batch import Batch, Solver, attempt
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import InputError
from lrp_core.model.evaluator import DROPPED, Design, price
from lrp_core.model.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.stop import Stop

ASSIGNER = Solver("exact", time_limit=10)


def price_network(
    scenario: Scenario,
    open_sites: Iterable[str],
    assignments: Mapping[str, str | None] | None = None,
    *,
    stop: Stop | None = None,
) -> Result:
    """The cost of running exactly these DCs, whatever `dc_count` and forced sites say.

    Customers in `assignments` keep their DC, or stay dropped if it is None. The others are
    assigned as cheaply as the capacities allow.
    """
    opened = np.unique(np.array(scenario.site_positions(open_sites), dtype=int))
    if not len(opened):
        raise InputError("Name at least one DC.")
    scenario = scenario.with_forced_sites().with_parameters(dc_count=len(opened))
    reduced = only_sites(scenario, opened)
    if assignments:
        reduced = _with_kept_lanes(scenario, opened, reduced, assignments)
    found = attempt(reduced, ASSIGNER, stop).require()
    assigned = np.where(found.design.served, opened[found.design.assigned], DROPPED)
    notices = () if found.status == "optimal" else (f"The assignment is {found.quality}.",)
    return Result(price(scenario, Design(opened, assigned)), notices=notices)


def against_optimum(
    scenario: Scenario, open_sites: list[str], assignments: Mapping[str, str | None], batch: Batch
) -> list[Result]:
    """The given network and the optimised one, named for a comparison."""
    given = price_network(scenario, open_sites, assignments, stop=batch.stop)
    return [given.named("Today"), batch.solver.solve(scenario, batch.stop).named("Optimised")]


def only_sites(scenario: Scenario, opened: Array) -> Scenario:
    """The scenario with these sites forced open and no others."""
    # A scenario needs a site, so "none" is one site forced closed.
    kept, status = (opened, FORCED_OPEN) if len(opened) else (np.array([0]), FORCED_CLOSED)
    table = None if scenario.distance_table is None else frozen(scenario.distance_table[:, kept])
    sites = scenario.sites.take(kept).with_column("status", np.full(len(kept), status))
    return replace(scenario, sites=sites, distance_table=table).with_parameters(dc_count=None)


def _with_kept_lanes(
    scenario: Scenario, opened: Array, reduced: Scenario, assignments: Mapping[str, str | None]
) -> Scenario:
    """Leave each listed customer no lane but its own, and no way to be dropped."""
    customers = np.array(scenario.customer_positions(assignments))
    chosen = [
        DROPPED if s is None else scenario.site_positions([s])[0] for s in assignments.values()
    ]
    assigned = np.full(len(scenario.customers), DROPPED)
    assigned[customers] = chosen
    listed = np.isin(np.arange(len(assigned)), customers)
    # The evaluator names the rules that the listed customers break; the others are excused.
    penalty = scenario.values("lost_sale_cost")
    price(
        scenario.with_column("lost_sale_cost", np.where(listed, penalty, 0)),
        Design(opened, assigned),
    )

    table = scenario.distances(np.arange(len(assigned))[:, None], opened[None, :])
    table[listed[:, None] & (assigned[:, None] != opened)] = np.inf
    kept = replace(reduced, distance_table=frozen(table))
    return kept.with_column("lost_sale_cost", np.where(assigned != DROPPED, np.inf, penalty))

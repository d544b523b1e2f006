"""Racing sets of sites for their routed cost: short runs for many, and longer ones for the best."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lrp_core.model.design import Design
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.routes import LOAD_SLACK, Fleet, route_costs
from lrp_core.routing.by_space import designs_for_routes
from lrp_core.routing.candidates import propose, stems, with_trips
from lrp_core.routing.rebuilding import DC, FIRST, NEXT, NONE, Plan, TourData, Workspace, rebuild
from lrp_core.routing.tours import Tour
from lrp_core.solvers.formulation import build_problem
from lrp_core.solvers.jit.compiled import next_seed
from lrp_core.solvers.problem import Problem, own_copy
from lrp_core.solvers.run import Run, as_design
from lrp_core.solvers.search.local_search import Individual
from lrp_core.solvers.search.network import first_sources, new_network
from lrp_core.solvers.workers import parallel_map

# For each stage before the finals: the sets of sites, and the iterations of each at 100 customers.
_HEATS = ((24, 20_000), (8, 100_000))
_FINAL_RUNS, _FINAL_ITERATIONS = 4, 400_000
_IDLE_FINALS = 6  # given a time limit, finals go on until so many bring nothing
_HOT, _COLD = 0.3, 0.005  # temperatures, as shares of a stop's cost
_MOST_CUSTOMERS = 2500  # the table of legs grows with their square
_NEIGHBOURS = 60  # of a customer, among whom a ruin looks for tours


class Candidate(NamedTuple):
    """A design that may be cheaper than the original once it is routed."""

    design: Design
    tours: dict[int, list[Tour]] | None  # None if it has not been routed


def best_candidates(
    routed: Evaluation, run: Run, report: Callable[[float, float], object]
) -> list[Candidate]:
    """Return the best designs found for the routed cost.

    `report` is called with the share of the work that is done, and the least cost so far.
    """
    scenario = routed.scenario
    if scenario.has_products:
        return [Candidate(design, None) for design in designs_for_routes(routed, run, report)]
    if (problem := build_problem(scenario, run.halt)) is None or not scenario.demand.any():
        return []
    large = problem.customers > _MOST_CUSTOMERS
    proposals = propose(
        scenario, problem, _as_individual(problem, routed), 3 if large else _HEATS[0][0], run.random
    )
    if large:
        return [
            Candidate(_design(routed, individual), None)
            for individual in proposals[1:]
            if individual.cost < problem.ceiling
        ]
    race = _Race(routed, with_trips(scenario, problem, 0.0), run)
    entries = [_Entry(individual._replace(cost=np.inf), None) for individual in proposals]
    for stage, (count, iterations) in enumerate(_HEATS):
        entries = race.improve(entries[:count], iterations)
        report(0.25 * (stage + 1), entries[0].individual.cost - problem.offset)
    idle, limited = 0, run.seconds_left < np.inf
    while not run.interrupted:
        least, leaders = entries[0].individual.cost, _leaders(entries)
        entries = race.improve(leaders, _FINAL_ITERATIONS) + entries
        # Keep the cheapest entry for each set of sites.
        dearest_first = sorted(entries, key=_cost)[::-1]
        entries = list({each.individual.is_open.tobytes(): each for each in dearest_first}.values())
        entries.sort(key=_cost)
        idle = idle + 1 if entries[0].individual.cost >= least * (1 - 1e-9) else 0
        report(0.9 if not limited else 0.5, entries[0].individual.cost - problem.offset)
        if not limited or idle == _IDLE_FINALS:
            break
    return [
        Candidate(_design(routed, entry.individual), entry.tours)
        for entry in entries[:1]
        if entry.individual.cost < race.problem.ceiling
    ]


class _Entry(NamedTuple):
    """A set of sites in the race, with the best design and tours found for it."""

    individual: Individual
    tours: dict[int, list[Tour]] | None


class _Race:
    """The data that all runs of ruin and recreate share."""

    def __init__(self, routed: Evaluation, problem: Problem, run: Run) -> None:
        scenario, self.problem, self._run = routed.scenario, problem, run
        fleet, points = Fleet.of(scenario), scenario.customers.points
        rate = fleet.deliveries * fleet.vehicle_cost
        legs = scenario.between(points[:, :, None], points[:, None, :])
        near = np.argsort(legs, axis=1, kind="stable")[:, :_NEIGHBOURS].astype(np.int32, order="C")
        rest, room = fleet.split(scenario.demand)[1], fleet.capacity * (1 + LOAD_SLACK / 4)
        self._data = TourData(
            leg=rate * legs,
            stem=rate * stems(scenario),
            neighbours=near,
            rest=rest,
            capacity=room,
            tour_cost=float(fleet.cost(0.0)),
        )
        shared = [route for route in routed.design.routes or () if route.loads[0] < fleet.capacity]
        self._per_stop = (
            float(route_costs(scenario, shared).sum()) / problem.customers or 1e-9 * problem.ceiling
        )

    def improve(self, entries: list[_Entry], iterations: int) -> list[_Entry]:
        """Return the better of each entry and a new run on its sites, the cheapest first."""
        size = self.problem.customers / 100
        iterations = int(iterations * min(size * max(size, 0.3), 1, 2 / size)) + 200
        tasks = [(entry, next_seed(self._run.random)) for entry in entries]
        return sorted(
            parallel_map(
                lambda task: min(task[0], self._rebuilt(*task, iterations), key=_cost), tasks
            ),
            key=_cost,
        )

    def _rebuilt(self, entry: _Entry, seed: int, iterations: int) -> _Entry:
        """Return the outcome of one run of ruin and recreate on an entry's sites."""
        problem, customers = own_copy(self.problem), self.problem.customers
        trial, current, best = (
            Plan(
                net=new_network(problem),
                links=np.full((DC + 1, customers), NONE, dtype=np.int32),
                load=np.zeros(customers),
                tours=np.zeros(1, dtype=np.int32),
            )
            for _ in range(3)
        )
        trial.net.is_open[:] = entry.individual.is_open
        trial.net.source[:] = entry.individual.source
        work = Workspace(
            trial=trial,
            current=current,
            best=best,
            removed=np.zeros(customers, dtype=np.int32),
            key=np.zeros(customers),
            at_site=np.zeros(problem.sites + 1),
        )
        scale, penalty = self._per_stop, 3 * self._per_stop / problem.block.demand.mean()
        cost = rebuild(
            problem, self._data, work, seed, iterations, _HOT * scale, _COLD * scale, penalty
        )
        return _Entry(
            Individual(cost, best.net.is_open, best.net.assigned, best.net.source),
            _tours(problem, best),
        )


def _leaders(entries: list[_Entry]) -> list[_Entry]:
    """Return an entry for each run of a final: the best, and any that are close behind."""
    close = [
        entry
        for entry in entries[:3]
        if entry.individual.cost <= 1.012 * entries[0].individual.cost
    ]
    return [close[at % len(close)] for at in range(_FINAL_RUNS)]


def _cost(entry: _Entry) -> float:
    return entry.individual.cost


def _tours(problem: Problem, plan: Plan) -> dict[int, list[Tour]]:
    """Return a plan's tours by DC."""
    tours: dict[int, list[Tour]] = {}
    following = plan.links[NEXT].tolist()
    for first, dc in plan.links[[FIRST, DC], : plan.tours[0]].T.tolist():
        stops = [first]
        while stops[-1] != NONE:
            stops.append(following[stops[-1]])
        if stops[1:]:
            tours.setdefault(int(problem.options.home[dc]), []).append(tuple(stops[:-1]))
    return tours


def _as_individual(problem: Problem, routed: Evaluation) -> Individual:
    """Return an evaluated design in the solvers' form."""
    design, is_open = routed.design, np.arange(problem.sites + 1) == problem.sites
    is_open[routed.options[design.opened]] = True
    sources = np.append(routed.sources, 0)[problem.options.home]
    source = np.where(sources < 0, first_sources(problem), sources).astype(np.int32)
    return Individual(
        0.0,
        is_open,
        np.where(design.served, routed.options[design.assigned], problem.sites).astype(np.int32),
        source,
    )


def _design(routed: Evaluation, individual: Individual) -> Design:
    return as_design(routed.scenario, individual.is_open, individual.assigned, individual.source)

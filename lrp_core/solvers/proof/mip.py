"""HiGHS on the problem reduced to its rules: is there any design that keeps them all?

HiGHS works within tolerances, so its word alone is never taken. A design counts once our own
arithmetic agrees that it fits. "Infeasible" counts once it also holds, without presolve, for
capacities enlarged well beyond those tolerances.
"""

import math
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.solvers.problem import UNPLACED, Problem
from lrp_core.solvers.proof.highs import Programme, Rows, ask_highs
from lrp_core.solvers.proof.tree import Tree
from lrp_core.solvers.run import Run
from lrp_core.solvers.search.network import first_sources, shed_overload

_MOST_LANES = 300_000  # a larger programme is not tried
_MOST_ROUNDS = 20  # of adding cuts and asking again
_MARGIN = 1e-5  # of a capacity; ten times HiGHS's feasibility tolerance
_BRIEF = {"mip_max_nodes": 2000}  # when another method only needs some design
_BRIEF_SECONDS = 30.0


class _Lanes(NamedTuple):
    """The lanes that a rule can need. Their columns follow the sites'."""

    customer: Array
    site: Array


def find_any_design(tree: Tree, run: Run, brief: bool) -> None:
    """Give the tree a design, or close it as infeasible, if HiGHS can tell which."""
    problem = tree.problem
    usable = np.isfinite(problem.block.cost[:, :-1]) & (
        problem.block.cost[:, -1:] > problem.ceiling
    )
    if problem.resources.on_lanes:
        usable |= problem.block.exempt[:, :-1]
    usable |= np.isfinite(problem.block.cost[:, :-1]) & (problem.options.least[:-1] > 0)
    if not 0 < np.count_nonzero(usable) <= _MOST_LANES:
        return
    lanes, margin = _Lanes(*np.nonzero(usable)), 0.0
    cuts: list[Rows] = []
    end = run.seconds + min(run.seconds_left, _BRIEF_SECONDS if brief else math.inf)
    for _ in range(_MOST_ROUNDS):
        answer = ask_highs(
            _programme(problem, lanes, margin, cuts),
            max(end - run.seconds, 0),
            lambda: run.interrupted,
            presolve="off" if margin else "choose",
            **(_BRIEF if brief else {}),
        )
        if answer.infeasible and not margin:
            margin = _MARGIN
        elif answer.infeasible:
            tree.close()
            return
        elif answer.chosen is None:
            run.hurried |= run.seconds >= end
            return
        elif overloads := _overloads(problem, lanes, answer.chosen[problem.sites :]):
            cuts += overloads
        elif shortfall := _shortfall(problem, lanes, answer.chosen[problem.sites :]):
            cuts += shortfall
        else:
            _offer(tree, lanes, answer.chosen)
            return


def _programme(problem: Problem, lanes: _Lanes, margin: float, cuts: list[Rows]) -> Programme:
    """Return the rules as a binary programme, with the limits enlarged by the margin."""
    status = problem.options.status[:-1]
    sites = np.arange(problem.sites)
    each = np.arange(len(lanes.site))
    columns, ones = problem.sites + each, np.ones(len(each))
    capacity = np.maximum(problem.options.capacity[lanes.site], 1e-300)
    used = problem.block.demand[lanes.customer] / capacity
    room = np.append(used, np.full(problem.sites, -1 - margin))
    at_open_site = np.append(each, each), np.append(columns, lanes.site), np.append(ones, -ones)
    constraints = [
        Rows(-np.inf, 0, *at_open_site),
        Rows(-np.inf, 0, np.append(lanes.site, sites), np.append(columns, sites), room),
    ]
    must = problem.block.cost[lanes.customer, -1] > problem.ceiling
    for least, own in ((1, must), (0, ~must)):
        if own.any():
            rows = np.unique(lanes.customer[own], return_inverse=True)[1]
            constraints.insert(0, Rows(least, 1, rows, columns[own], ones[own]))
    if problem.fewest > 0 or problem.most < problem.sites:
        constraints.append(
            Rows(problem.fewest, problem.most, np.zeros_like(sites), sites, np.ones(len(sites)))
        )
    if problem.resources.on_lanes:
        total = problem.block.demand.sum()
        shares = problem.block.exempt[lanes] * problem.block.demand[lanes.customer] / total
        least_share = 1 - problem.lane_limit / total - margin
        constraints.append(Rows(least_share, np.inf, np.zeros_like(each), columns, shares))
    constraints += _option_rules(problem, lanes, margin)
    lower = np.append(status == FORCED_OPEN, np.zeros_like(ones))
    return Programme(lower, np.append(status != FORCED_CLOSED, ones), constraints + cuts)


def _option_rules(problem: Problem, lanes: _Lanes, margin: float) -> list[Rows]:
    """Return the rules on siblings, on changes and on least loads."""
    options, sites, rules = problem.options, np.arange(problem.sites), []
    for fewest, own in enumerate((~options.required[:-1], options.required[:-1])):
        if options.has_siblings and own.any():
            rows = np.unique(options.home[:-1][own], return_inverse=True)[1]
            rules.append(Rows(fewest, 1, rows, sites[own], np.ones(len(rows))))
    if options.limits_changes:
        rules.append(Rows(-np.inf, options.most_changes, 0 * sites, sites, options.change[:-1]))
    if options.has_least:
        each = np.flatnonzero(options.least[lanes.site] > 0)
        filled = problem.block.demand[lanes.customer[each]] / options.least[lanes.site[each]]
        wanted = np.where(options.least[:-1] > 0, margin - 1, 0)
        rows, columns = np.append(lanes.site[each], sites), np.append(problem.sites + each, sites)
        rules.append(Rows(0, np.inf, rows, columns, np.append(np.minimum(filled, 1), wanted)))
    return rules


def _overloads(problem: Problem, lanes: _Lanes, used: Array) -> list[Rows]:
    """Return a cut for each group that fits its site only within HiGHS's tolerance.

    The cut says that no site that is too small may take the whole group.
    """
    load = np.bincount(lanes.site[used], problem.block.demand[lanes.customer[used]], problem.sites)
    cuts = []
    for site in np.flatnonzero(load > problem.options.capacity[:-1]):
        group = lanes.customer[used & (lanes.site == site)]
        too_small = problem.options.capacity[lanes.site] < load[site]
        cut = np.flatnonzero(np.isin(lanes.customer, group) & too_small)
        entries = lanes.site[cut], problem.sites + cut, np.ones(len(cut))
        cuts.append(Rows(-np.inf, len(group) - 1, *entries))
    return cuts


def _shortfall(problem: Problem, lanes: _Lanes, used: Array) -> list[Rows]:
    """Return a cut if the lanes' limit holds only within HiGHS's tolerance.

    The cut says that some other customer must take an exempt lane.
    """
    if not problem.resources.on_lanes:
        return []
    exempt, drawing = problem.block.exempt[lanes], np.ones(problem.customers, dtype=bool)
    drawing[lanes.customer[used & exempt]] = False
    if problem.block.demand[drawing].sum() <= problem.lane_limit:
        return []
    each = np.arange(len(exempt))
    candidates = (exempt & drawing[lanes.customer]).astype(float)
    return [Rows(1, np.inf, np.zeros_like(each), problem.sites + each, candidates)]


def _offer(tree: Tree, lanes: _Lanes, chosen: Array) -> None:
    """Turn HiGHS's solution into a design, and offer it to the tree."""
    problem, net = tree.problem, tree.search.net
    net.is_open[:-1], used = chosen[: problem.sites], chosen[problem.sites :]
    net.assigned[:], net.source[:] = UNPLACED, first_sources(problem)
    net.assigned[lanes.customer[used]] = lanes.site[used]
    # HiGHS knows no limits on sources, so those may have to be met yet.
    search = tree.search
    cost = search.improve(0) if problem.resources.on_sources else shed_overload(search.problem, net)
    tree.offer(search.individual(cost))

"""HiGHS on the problem reduced to its rules: is there any way to serve those who must be served?"""

import math
import threading

import highspy
import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.solvers.problem import FREE_COUNT, UNPLACED, Problem
from lrp_core.solvers.proof.tree import Tree
from lrp_core.solvers.run import Run
from lrp_core.solvers.search.network import shed_overload

_MOST_LANES = 300_000


def find_any_design(tree: Tree, run: Run, most_nodes: float) -> None:
    """Give the tree a design, or close it as infeasible, if HiGHS can tell which."""
    problem = tree.problem
    needy = np.flatnonzero(problem.cost[:, -1] > problem.ceiling)
    usable = np.isfinite(problem.cost[:, :-1])[needy]
    if np.count_nonzero(usable) > _MOST_LANES:
        return
    row, site = np.nonzero(usable)
    model = _model(problem, needy, row, site)
    if most_nodes < math.inf:
        model.setOptionValue("mip_max_nodes", int(most_nodes))
    if not _solve(model, run):
        return
    if model.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        tree.close()
    elif model.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        chosen = np.array(model.getSolution().col_value) > 0.5
        lanes, net = chosen[problem.sites :], tree.search.net
        net.is_open[:-1] = chosen[: problem.sites]
        net.assigned.fill(UNPLACED)
        net.assigned[needy[row[lanes]]] = site[lanes]
        tree.offer(shed_overload(problem, net), net.is_open, net.assigned)


def _model(problem: Problem, needy: Array, row: Array, site: Array) -> highspy.Highs:
    """Columns: one for each site, then one for each lane. No objective."""
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_feasibility_tolerance", 1e-9)
    status, sites = problem.status[:-1], np.arange(problem.sites)
    lanes, ones = problem.sites + np.arange(len(site)), np.ones(len(site))
    columns = problem.sites + len(site)
    lower, upper = (
        np.append(status == FORCED_OPEN, 0 * ones),
        np.append(status != FORCED_CLOSED, ones),
    )
    model.addVars(columns, lower, upper)
    model.changeColsIntegrality(columns, np.arange(columns), np.ones(columns, dtype=np.uint8))

    def add_rows(low: float, high: float, rows: Array, cells: Array, values: Array) -> None:
        order, count = np.argsort(rows, kind="stable"), int(rows.max()) + 1
        starts = np.searchsorted(rows[order], np.arange(count))
        limits = np.full(count, low), np.full(count, high)
        model.addRows(count, *limits, len(rows), starts, cells[order], values[order])

    add_rows(1, 1, row, lanes, ones)
    each = np.arange(len(site))
    add_rows(-np.inf, 0, np.append(each, each), np.append(lanes, site), np.append(ones, -ones))
    used = problem.demand[needy[row]] / np.maximum(problem.capacity[site], 1e-300)
    room = np.append(used, -np.ones(problem.sites))
    add_rows(-np.inf, 0, np.append(site, sites), np.append(lanes, sites), room)
    if problem.dc_count != FREE_COUNT:
        add_rows(problem.dc_count, problem.dc_count, 0 * sites, sites, np.ones(problem.sites))
    return model


def _solve(model: highspy.Highs, run: Run) -> bool:
    """False if interrupted. HiGHS can be slow to notice, so it winds down in its own thread."""
    model.cbMipInterrupt.subscribe(lambda event: event.interrupt(bool(run.halt[0])))
    worker = threading.Thread(target=model.run)
    worker.start()
    try:
        while worker.is_alive() and not run.interrupted:
            worker.join(0.02)
    finally:
        run.halt[0] |= worker.is_alive()
    return not worker.is_alive()

"""`sa`: simulated annealing, the paper's rival.

A step swaps, adds or closes a site, or scatters a few customers; the customers then settle, and the
Metropolis rule takes or rejects the outcome. Judging a site move only after the customers have
settled is what makes it a fair rival: without that, nearly every site move looks bad.
"""

import math
from dataclasses import dataclass

import numpy as np

from lrp_core.model.inputs.places import FREE
from lrp_core.solvers.jit.compiled import as_int, inlined, kernel, next_seed, random_below
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.methods.paper_operators import as_resizing, random_site, reseed
from lrp_core.solvers.problem import FREE_COUNT, UNPLACED, Problem
from lrp_core.solvers.proof.bounding import root_bound
from lrp_core.solvers.run import Run
from lrp_core.solvers.search.customer_moves import SiteCustomers, descend
from lrp_core.solvers.search.local_search import LocalSearch
from lrp_core.solvers.search.network import (
    Network,
    assign,
    copy_network,
    new_network,
    overdraft_added,
    refresh,
)
from lrp_core.solvers.search.option_rules import NO_SITE
from lrp_core.solvers.search.site_moves import move_allowed, switch_sites
from lrp_core.solvers.search.site_sets import random_sites
from lrp_core.solvers.settings import GASettings

_STAGES = 100  # temperatures, each one step of the history
# Temperatures, as shares of the cost per DC.
_HOT, _COLD = 0.03, 0.002
_NEARBY = 8  # a customer's nearest sites, among which a DC may move


@dataclass(frozen=True, eq=False, kw_only=True)
class Walk(Struct):
    """The designs that the annealing keeps from one step to the next."""

    current: Network
    accepted: Network  # to return to when a step is rejected
    best: Network
    lists: SiteCustomers


def search(problem: Problem, run: Run, _: GASettings) -> None:
    """Find the root's bound, and then anneal from a random design."""
    root_bound(problem, run)
    local = LocalSearch(problem, run.random)
    problem = local.problem
    cost = local.start_from(random_sites(problem, run.random))
    walk = Walk(
        current=local.net, accepted=local.backup, best=new_network(problem), lists=local.lists
    )
    copy_network(walk.current, walk.best)
    steps = max(10, min(2 * problem.sites + 50, 300, 100_000 // problem.customers))
    for stage in range(_STAGES + 1):
        if cost < problem.ceiling:
            run.offer(cost, walk.best.is_open, walk.best.assigned, walk.best.source)
        run.report(1.0 if run.proven else stage / _STAGES)
        if stage == _STAGES or run.should_end or run.proven:
            return
        scale = min(cost, problem.ceiling) / max(walk.best.size[0] - 1, 1)
        reseed(next_seed(run.random))
        cost = _anneal(problem, walk, steps, scale * _HOT * (_COLD / _HOT) ** (stage / _STAGES))


@inlined
def _site_near(problem: Problem, net: Network, site: int) -> int:
    """Return a closed site near one of this site's customers, or else any closed site."""
    for _ in range(4 * net.size[0]):
        customer = random_below(problem.customers)
        if net.assigned[customer] == site:
            other = as_int(problem.block.near[customer, random_below(min(_NEARBY, problem.sites))])
            if problem.options.status[other] == FREE and not net.is_open[other]:
                return other
    return random_site(problem, net, False)


@inlined
def _step(problem: Problem, net: Network) -> None:
    """Make one random move of a site, or of a few customers."""
    kind = np.random.random()
    closing = random_site(problem, net, True)
    opening = _site_near(problem, net, closing) if kind < 0.5 else random_site(problem, net, False)
    if problem.dc_count == FREE_COUNT and random_below(2):
        closing, opening = (closing, NO_SITE) if random_below(2) else (NO_SITE, opening)
    elif closing == UNPLACED or opening == UNPLACED or kind > (0.7 if problem.capacitated else 0.9):
        closing = opening = NO_SITE
        for _ in range(1 + random_below(6)):
            customer, site = random_below(problem.customers), net.opened[random_below(net.size[0])]
            for other in range(problem.customers):  # make room
                full = (
                    net.load[site] + problem.block.demand[customer] > problem.options.capacity[site]
                )
                if full and net.assigned[(customer + other) % problem.customers] == site:
                    assign(problem, net, (customer + other) % problem.customers, problem.sites)
            if problem.block.cost[customer, site] < np.inf and not (
                problem.resources.on_sources and overdraft_added(problem, net, customer, site)
            ):
                assign(problem, net, customer, site)
    closing, opening = as_resizing(problem, net, closing, opening)
    if move_allowed(problem, net, closing, opening):
        switch_sites(problem, net, closing, opening)


@kernel
def _anneal(problem: Problem, walk: Walk, steps: int, temperature: float) -> float:
    """Walk at one temperature; return the cost of the best design so far."""
    cost, best_cost = refresh(problem, walk.current), refresh(problem, walk.best)
    copy_network(walk.current, walk.accepted)
    for _ in range(steps):
        if problem.halt[0]:
            break
        _step(problem, walk.current)
        changed = descend(problem, walk.current, walk.lists)
        if changed <= cost or np.random.random() < math.exp((cost - changed) / temperature):
            cost = changed
            copy_network(walk.current, walk.accepted)
        else:
            copy_network(walk.accepted, walk.current)
        if cost < best_cost:
            best_cost = cost
            copy_network(walk.current, walk.best)
    return best_cost

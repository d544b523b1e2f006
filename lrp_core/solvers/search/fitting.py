"""Brings an assignment by prices within the limits, which whole customers pass by a little."""

import numpy as np

from lrp_core.solvers.jit.compiled import inlined, kernel
from lrp_core.solvers.problem import Problem
from lrp_core.solvers.search.balancing import Prices
from lrp_core.solvers.search.customer_moves import lower_penalties, raise_penalties
from lrp_core.solvers.search.network import (
    Network,
    assign,
    copy_network,
    joining_cost,
    refresh,
    saving,
)

_ROUNDS, _RISE, _FALL = 24, 1.4, 0.8  # the factors on the penalties; prices are a close start
_ABOVE_PRICE, _LEAST_PENALTY = 1.05, 0.02  # the latter as a share of a unit's typical cost


@inlined
def _move_doubtful(problem: Problem, net: Network, prices: Prices) -> None:
    """Give each doubtful customer the cheaper of its two sites, penalties included."""
    net.effort[0] += 20 * prices.doubts[0]
    for at in range(prices.doubts[0]):
        customer = prices.doubtful[at]
        other = prices.rivals[at, 0] + prices.rivals[at, 1] - net.assigned[customer]
        cost = problem.block.cost[customer, other] + joining_cost(problem, net, customer, other)
        if cost < saving(problem, net, customer):
            assign(problem, net, customer, other)


@kernel
def fit_limits(problem: Problem, net: Network, best: Network, prices: Prices) -> None:
    """Do as `oscillate` does after `balance`, but move only the customers who are in doubt.

    `net` ends as the cheapest design that fitted, if any did.
    """
    for at in range(len(prices.price)):
        penalty = _ABOVE_PRICE * abs(prices.price[at]) + _LEAST_PENALTY * prices.unit
        if at < len(net.penalty):
            net.penalty[at] = penalty
        else:
            net.surcharge[at - len(net.penalty)] = penalty
    best_cost = np.inf
    for _ in range(_ROUNDS):
        if problem.halt[0]:
            break
        _move_doubtful(problem, net, prices)
        if not raise_penalties(problem, net, _RISE):
            cost = refresh(problem, net)
            if cost < best_cost:
                best_cost = cost
                copy_network(net, best)
            lower_penalties(net, _FALL)
    if best_cost < np.inf:
        copy_network(best, net)

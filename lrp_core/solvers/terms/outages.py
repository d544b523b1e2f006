"""DCs that fail, as the kernels see them.

A lane's own cost covers the time that its DC works. What happens otherwise depends on the other
open sites: the search prices that exactly, and the bound follows each customer from one backup to
the next through a few states. A state is a chance that all DCs so far are down. With one downtime
these are the levels of Snyder and Daskin (2005). With several, a chance between two states is
shared between them, which keeps every expected cost as it is.
"""

import math
from functools import cache

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.outages import backup_lanes, down_shares
from lrp_core.solvers.problem import CARRIED, Outages

_NEGLIGIBLE, _MOST_LEVELS = 2e-8, 12  # with one downtime
_MANY_PAIRS, _ROUGHLY = 10_000, 3e-3  # with capacities too, a quick bound is worth more than digits
_MOST_FIRST, _DEEPER, _DEEPEST = 7, 3.0, 1e-4  # with several: states of one failure; steps below
_PAIRS_AT_ONCE = 100_000  # keeps the temporary tables small


@cache
def no_outages() -> Outages:
    """Return the empty tables of a problem in which no site fails."""
    return Outages(
        down=np.zeros(0),
        carry=np.zeros((0, 0)),
        order=np.zeros((0, 0), dtype=np.uint16),
        base=np.zeros((0, 0)),
        priced=np.zeros(0, dtype=bool),
        chain=np.zeros(0, dtype=np.uint32),
        onward=np.zeros(0),
        chance=np.zeros(0),
        level=np.zeros(0),
        least_carried=np.zeros(0),
        steps=np.zeros((0, 0, 0)),
    )


def build_outages(scenario: Scenario, usable: Array, base: Array, capacitated: bool) -> Outages:
    """Return the backups' freight, and the states through which the bound follows them."""
    carry, sites = np.empty_like(base), scenario.options.site
    down, emergency = down_shares(scenario)[sites], scenario.emergency_cost[:, None]
    order = np.empty(base.shape, dtype=np.uint16)
    for rows in np.array_split(np.arange(len(base)), 1 + base.size // _PAIRS_AT_ONCE):
        backups = backup_lanes(scenario, rows[:, None], sites[None, :])
        demand = scenario.demand[rows, None]
        lanes = np.where(backups.allowed & usable, backups.freight * demand, np.inf)
        carry[rows] = np.hstack([lanes, emergency[rows] * demand])
        order[rows, :-1] = np.argsort(lanes, axis=1)
    order[:, -1] = len(down)
    chance = _states(
        down[usable], _ROUGHLY if capacitated and base.size > _MANY_PAIRS else _NEGLIGIBLE
    )
    steps, typical = _steps(down, chance), np.clip(down.mean(), 1e-9, 0.999)
    return Outages(
        down=np.append(down, 0),
        carry=carry,
        order=order,
        base=base,
        priced=np.zeros(len(down) + 1, dtype=bool),
        chain=np.zeros(len(down) + 1, dtype=np.uint32),
        onward=np.zeros(len(down) + 1),
        chance=chance,
        level=np.maximum(np.round(np.log(chance) / np.log(typical)), 1),
        least_carried=steps[:, :-1, CARRIED].min(axis=0),
        steps=steps,
    )


def _states(down: Array, negligible: float) -> Array:
    """Return the chances of at least two states, the likeliest first."""
    distinct = np.unique(down[down > 0])[::-1]
    if len(distinct) < 2:
        q = distinct[0] if len(distinct) else 0.5
        levels = min(max(math.ceil(math.log(negligible) / math.log(q)), 2), _MOST_LEVELS)
        return np.cumprod(np.full(levels, q))
    if len(distinct) > _MOST_FIRST:
        distinct = np.geomspace(distinct[0], distinct[-1], _MOST_FIRST)
    deeper = distinct[-1] / _DEEPER ** np.arange(1, 8)
    return np.append(distinct, deeper[deeper > _DEEPEST * distinct[0]])


def _steps(down: Array, chance: Array) -> Array:
    """Return the table `Outages.steps`.

    For each site and state it has the share of a lane that the site carries, the state NEXT, and
    the shares that go on to that state and to the one after.

    Below the last state the rest is carried too, since no later backup is nearer.
    """
    before = np.append(chance, 1.0)[None, :]
    after = before * down[:, None]
    beyond = after < chance[-1] * (1 - 1e-9)
    upper = np.clip(np.searchsorted(-chance, -after, side="right") - 1, 0, len(chance) - 2)
    step = np.maximum(chance[upper] - chance[upper + 1], 1e-300)
    to_next = np.clip((after - chance[upper + 1]) / step, 0, 1)
    carried = before - after * ~beyond
    return np.ascontiguousarray(
        np.stack([carried, upper, to_next * ~beyond, (1 - to_next) * ~beyond], axis=2)
    )

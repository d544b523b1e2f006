"""Effort: the work done, counted so that no clock affects a search and a seed fixes its result.

A unit is about a nanosecond of one core. Only the ratios between these costs need to be right.
"""

from lrp_core.solvers.problem import Problem

MILLISECOND = 1e6
SEARCH_LANE = 4  # a lane that local search looks at
CALL = 0.1 * MILLISECOND  # the Python around a round of the bound, or around a child
_LANE, _MULTIPLIER, _KNAPSACK_STATE, _BACKUP_PAIR = 5, 25, 13, 4


def backups_effort(problem: Problem) -> float:
    """Return the effort of setting the states once, and of what sites are worth as backups."""
    return _BACKUP_PAIR * problem.block.cost.size


def round_effort(
    problem: Problem, iterations: int, lanes: int, multipliers: int, states: float
) -> float:
    """Return the effort of one round of ascent."""
    more_sources = len(problem.block.sources.resource) - 1
    per_lane = _LANE * ((2 if problem.capacitated else 1) + 0.3 * more_sources)
    backups = backups_effort(problem) if problem.failing else 0
    per_iteration = lanes * per_lane + multipliers * _MULTIPLIER + backups
    return CALL + iterations * per_iteration + states * _KNAPSACK_STATE

"""Pricing networks in futures. The sites and sizes are fixed, and all else is chosen afresh."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_core.analysis.batch import Batch, Outcome
from lrp_core.analysis.futures.budget import seconds_for_each, sufficient_gap
from lrp_core.analysis.futures.shortfalls import broken_rule, shortfall
from lrp_core.analysis.given_network import ASSIGNER, among_all_sites, only_sites
from lrp_core.model.edits import at_options, without_changes
from lrp_core.model.errors import InfeasibleError
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.feasibility import check_totals
from lrp_core.model.inputs.options import NO_OPTION
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.robust_result import Cell, Network


class Price(NamedTuple):
    """A network's design in one future, or why it has none."""

    evaluation: Evaluation | None
    failure: str = ""
    proven: bool = False
    cut_short: bool = False

    @property
    def is_unfinished(self) -> bool:
        return self.cut_short and not self.proven

    @property
    def cell(self) -> Cell:
        cost = self.evaluation.total_cost if self.evaluation else None
        return Cell(cost, self.failure, self.proven)


NOT_PRICED = Price(None, "The run ended before it was priced.", cut_short=True)
_NOT_FOUND = "No way to serve this future was found in the time, but there may be one."


def prices(
    pairs: Sequence[tuple[Network, Scenario]], batch: Batch, seconds: float | None
) -> list[Price]:
    """Price each network in its future, under all of that future's rules, in so many seconds."""
    found, fixed = [NOT_PRICED] * len(pairs), dict[int, Scenario]()
    for at, (network, future) in enumerate(pairs):
        if batch.stopped:
            break
        if rule := broken_rule(future, network):
            found[at] = Price(None, rule, proven=True)
            continue
        reduced = _only_network(future, network)
        try:
            check_totals(reduced)
        except InfeasibleError:
            found[at] = Price(None, shortfall(reduced), proven=True)
        else:
            fixed[at] = reduced
    limit = seconds_for_each(seconds, len(fixed), batch) or ASSIGNER.time_limit
    solver = replace(ASSIGNER, seed=batch.solver.seed, time_limit=limit).without_remedies()
    tasks = [(each, replace(solver, target_gap=sufficient_gap(each))) for each in fixed.values()]
    for at, outcome in zip(fixed, batch.run(tasks), strict=True):
        found[at] = _price(*pairs[at], fixed[at], outcome)
    return found


def _only_network(future: Scenario, network: Network) -> Scenario:
    """Return the future with only these DCs at these sizes, less the one-off costs, a constant."""
    options = np.array(network)
    is_open = options != NO_OPTION
    sized = at_options(without_changes(future), np.where(is_open, options, future.options.first))
    return only_sites(sized, np.flatnonzero(is_open))


def _price(network: Network, future: Scenario, fixed: Scenario, outcome: Outcome) -> Price:
    if outcome.status == "infeasible":
        return Price(None, shortfall(fixed), proven=True)
    if (found := outcome.result) is None:
        return (
            NOT_PRICED if outcome.status == "stopped" else NOT_PRICED._replace(failure=_NOT_FOUND)
        )
    options = np.array(network)
    evaluation = among_all_sites(future, np.flatnonzero(options != NO_OPTION), found, options)
    return Price(evaluation, proven=found.status == "optimal", cut_short=found.cut_short)

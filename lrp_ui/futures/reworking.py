"""Taking the futures and weights of a saved result into the list."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from lrp_core.analysis.futures.variations import RANGES, on_offer, varied
from lrp_core.entered.saving import saved_inputs
from lrp_core.model.errors import InputError
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.robust_result import RobustResult
from lrp_core.wording.numbers import significant
from lrp_ui.futures.choices import AS_ENTERED, ENTERED, TAKEN, WEIGHTS, Choice, choose
from lrp_ui.state.studies import StudyResult
from lrp_ui.state.switching import open_inputs
from lrp_ui.state.work import WorkInProgress

_SOURCE = "The saved futures"
_CHANGE = re.compile(r" ([+−][\d,.]+)%$")  # in the name of a made future


def take_into_list(work: WorkInProgress, saved: StudyResult) -> None:
    """List a saved result's futures, and enter the inputs from which further ones are made."""
    result: RobustResult = saved.outcome
    table = result.table
    start = table.best[table.names.index(AS_ENTERED) if AS_ENTERED in table.names else 0]
    if work.inputs.faults or work.inputs.scenario.fingerprint != start.scenario.fingerprint:
        inputs = saved_inputs(start, work.data_sets.own_data).with_solver(saved.solver)
        inputs = inputs.renamed("Saved futures") if inputs.data.name == AS_ENTERED else inputs
        open_inputs(work, inputs, by=_SOURCE)
    work.studies[TAKEN] = StudyResult(None, saved.solver, table)
    lines = [_line(work.inputs.scenario, own.scenario) for own in table.best]
    weights = _plain_weights(result.weights)
    choose(work, [line._replace(weight=w) for line, w in zip(lines, weights, strict=True)])


def _line(entered: Scenario, future: Scenario) -> Choice:
    """Return the choice that makes this very future from the inputs, or else keeps it as it is."""
    if (future.name, future.fingerprint) == (AS_ENTERED, entered.fingerprint):
        return Choice(ENTERED)
    usual = [each for kind in on_offer(entered).values() for each in kind]
    with suppress(InputError, ValueError):
        if named := _CHANGE.search(future.name):
            change = float(named[1].replace("−", "-").replace(",", ""))
            usual = [
                each._replace(change=change)
                for each in usual
                if (limits := RANGES.get(each.kind)) and limits[0] <= change <= limits[1]
                if each.subject in future.name
            ]
        for variation in dict.fromkeys(usual):
            made = varied(entered, variation)
            if made.name == future.name and made.fingerprint == future.fingerprint:
                return Choice(*variation)
    return Choice(TAKEN, future.name)


def _plain_weights(shares: Sequence[float]) -> list[float]:
    """Return the smallest whole weights that give these shares, or else the shares in per cent."""
    for total in range(1, 1001):
        weights = total * np.array(shares)
        if np.allclose(weights, weights.round(), rtol=1e-9, atol=0):
            return weights.round().tolist()
    return [max(significant(100 * share, 4), WEIGHTS[0]) for share in shares]

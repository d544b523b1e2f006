"""`lrp robust`: find the one network with the least expected cost over several futures."""

from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from lrp_core.commands.options import solver_from, sources_from
from lrp_core.commands.paths import expand_wildcards
from lrp_core.commands.staged import checked_inputs, robust_on_terminal, write_and_print
from lrp_core.io.saved_file import FUTURES
from lrp_core.io.sources import Source
from lrp_core.model.errors import InputError
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.robust_result import RobustResult


def run(options: Namespace) -> None:
    solver, typed = solver_from(options), _typed_weights(options.weights)
    sources = sources_from(expand_wildcards(options.source), options, takes=[FUTURES])
    inputs = checked_inputs(sources, options)
    result = robust_on_terminal(_futures(sources), typed or _saved_weights(sources), solver)
    write_and_print(result, options, inputs)


def _typed_weights(text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(
            f'--weights must be a number for each future, as in 2,1,1, not "{text}".'
        ) from None


def _saved_weights(sources: Sequence[Source]) -> Sequence[float] | None:
    saved = [source.staged for source in sources if isinstance(source.staged, RobustResult)]
    if saved and len(saved[0].futures) < len(sources):
        raise InputError(
            "The saved futures have weights among themselves, but none against the other sources. "
            f"Give --weights for all {len(sources):,} futures."
        )
    return saved[0].weights if saved else None


def _futures(sources: Sequence[Source]) -> list[Scenario]:
    """Return the scenarios. Files that are copies of one another are told apart by their names."""
    scenarios = [source.scenario for source in sources]
    uses = Counter(scenario.name for scenario in scenarios)
    return [
        replace(each, name=each.read_from[0].stem)
        if uses[each.name] > 1 and each.read_from
        else each
        for each in scenarios
    ]

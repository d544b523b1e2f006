"""`lrp report`: write a report of one scenario, a comparison, saved futures or a saved plan."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from lrp_core.analysis.batch import Solver
from lrp_core.commands.options import notify, solver_from, sources_from
from lrp_core.commands.paths import expand_wildcards
from lrp_core.commands.solve import solve_on_terminal
from lrp_core.commands.staged import checked_inputs, plan_on_terminal, robust_on_terminal
from lrp_core.io.saved_file import FUTURES, PLAN
from lrp_core.io.sources import Source
from lrp_core.io.staged_file import Staged
from lrp_core.io.tables.reading.choices import KINDS
from lrp_core.model.errors import InputError
from lrp_core.model.result import Result
from lrp_core.model.stages.robust_result import RobustResult
from lrp_core.model.terms.products import check_product
from lrp_core.model.terms.shortages import has_shortage_price
from lrp_core.reports.export import (
    check_output,
    check_product_output,
    check_staged_options,
    write_report,
    write_staged_report,
)


def run(options: Namespace) -> None:
    solver, outputs = solver_from(options), [Path(name) for name in options.output]
    names = expand_wildcards(options.source)
    tables = expand_wildcards(filter(None, (getattr(options, kind) for kind in KINDS[1:])))
    for output in outputs:
        check_output(output, [Path(name) for name in (*names, *tables)])
        check_product_output(output, options.product)
    exercise = _exercise_title(options.exercise)
    sources = sources_from(names, options, takes=[FUTURES, PLAN])
    if any(source.staged for source in sources):
        check_staged_options(len(names), options.student or exercise, options.product)
        inputs = checked_inputs(sources, options)
        staged = _staged_result(sources, solver, bool(options.set or tables or options.split_large))
        _write_all(outputs, partial(write_staged_report, staged, inputs=inputs))
        return
    for source in sources if options.product is not None else ():
        check_product(source.scenario, options.product)
    results = [_result(source, solver) for source in sources]
    how = {"student": options.student, "exercise": exercise, "product": options.product}
    _write_all(outputs, partial(write_report, results, **how))


def _write_all(outputs: Sequence[Path], write: Callable[[Path], list[Path]]) -> None:
    written: list[Path] = []
    try:
        for output in outputs:
            written += write(output)
    finally:
        for path in written:
            print(path)


def _result(source: Source, solver: Solver) -> Result:
    """Return the saved or solved design, with the holding rate that values its reserves."""
    result = source.result or solve_on_terminal(source.scenario, solver)
    if source.holding_rate and has_shortage_price(result.scenario):
        return replace(result, entered={**result.entered, "holding_rate": source.holding_rate})
    return result


def _staged_result(sources: Sequence[Source], solver: Solver, changed: bool) -> Staged:
    """Return saved futures or a saved plan, found again if flags have changed the inputs."""
    result, scenarios = sources[0].staged, [source.scenario for source in sources]
    assert result is not None
    if changed and isinstance(result, RobustResult):
        result = robust_on_terminal(scenarios, result.weights, solver)
    elif changed:
        result = plan_on_terminal(sources[0], solver)
    notify(result.notices)
    return result


def _exercise_title(number: int | None) -> str:
    if number is None:
        return ""
    from lrp_core.classroom.exercises import EXERCISES

    if not 1 <= number <= len(EXERCISES):
        raise InputError(f"--exercise must be from 1 to {len(EXERCISES)}, not {number}.")
    return EXERCISES[number - 1].title

"""`lrp report`: write a report of one scenario, or a comparison."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from lrp_core.analysis.batch import Solver
from lrp_core.commands.options import solver_from, source_from
from lrp_core.commands.paths import expand_wildcards
from lrp_core.commands.solve import solve_on_terminal
from lrp_core.io.sources import Source
from lrp_core.io.tables.reading.choices import KINDS
from lrp_core.model.errors import InputError
from lrp_core.model.result import Result
from lrp_core.model.terms.products import check_product
from lrp_core.model.terms.shortages import has_shortage_price
from lrp_core.reports.export import check_output, check_product_output, write_report


def run(options: Namespace) -> None:
    solver, outputs = solver_from(options), [Path(name) for name in options.output]
    names = expand_wildcards(options.source)
    tables = expand_wildcards(filter(None, (getattr(options, kind) for kind in KINDS[1:])))
    for output in outputs:
        check_output(output, [Path(name) for name in (*names, *tables)])
        check_product_output(output, options.product)
    exercise = _exercise_title(options.exercise)
    sources = [source_from(source, options) for source in names]
    for source in sources if options.product is not None else ():
        check_product(source.scenario, options.product)
    results = [_result(source, solver) for source in sources]
    written: list[Path] = []
    try:
        for output in outputs:
            written += write_report(
                results, output, student=options.student, exercise=exercise, product=options.product
            )
    finally:
        for path in written:
            print(path)


def _result(source: Source, solver: Solver) -> Result:
    """Return the saved or solved design, with the holding rate that values its reserves."""
    result = source.result or solve_on_terminal(source.scenario, solver)
    if source.holding_rate and has_shortage_price(result.scenario):
        return replace(result, entered={**result.entered, "holding_rate": source.holding_rate})
    return result


def _exercise_title(number: int | None) -> str:
    if number is None:
        return ""
    from lrp_core.classroom.exercises import EXERCISES

    if not 1 <= number <= len(EXERCISES):
        raise InputError(f"--exercise must be from 1 to {len(EXERCISES)}, not {number}.")
    return EXERCISES[number - 1].title

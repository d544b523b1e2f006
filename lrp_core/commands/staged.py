"""What `lrp robust` and `lrp plan` share: the search on a terminal, and their output."""

import threading
from argparse import Namespace
from collections.abc import Iterable, Sequence
from pathlib import Path

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.analysis.futures.robust import robust_study
from lrp_core.analysis.years.plan import run_plan
from lrp_core.commands.options import notify
from lrp_core.commands.terminal import Show, print_json, progress_on, watched
from lrp_core.io.credits import credits_of
from lrp_core.io.sources import Source
from lrp_core.io.staged_file import Staged, scenarios_of
from lrp_core.model.errors import InputError
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.futures import shares_of
from lrp_core.model.stages.robust_result import RobustResult
from lrp_core.model.warnings import placeholder_warning
from lrp_core.reports import futures_text
from lrp_core.reports.export import check_output, write_staged_report
from lrp_core.solvers.jit.warm_up import WITH_STAGES
from lrp_core.solvers.staged_entry import check_staged_method


def robust_on_terminal(
    futures: Sequence[Scenario], weights: Sequence[float] | None, solver: Solver
) -> Staged:
    """Find one network for the futures, with a progress bar."""
    check_staged_method(solver.method, "futures")
    shares_of(weights, len(futures))  # a fault should not wait for the compiler

    def work(stop: threading.Event, show: Show) -> Staged:
        return robust_study(futures, weights, Batch(solver, stop), progress=progress_on(show))

    return watched(WITH_STAGES, work)


def plan_on_terminal(source: Source, solver: Solver) -> Staged:
    """Find a plan, with a progress bar. A saved file may say whom today's network drops."""
    check_staged_method(solver.method, "a plan")
    saved = source.staged or source.result
    today = saved.entered.get("today") if saved else None

    def work(stop: threading.Event, show: Show) -> Staged:
        return run_plan(source.scenario, solver, stop, progress_on(show), today)

    return watched(WITH_STAGES, work)


def checked_inputs(sources: Iterable[Source], options: Namespace) -> list[Path]:
    """Return the files that were read, having refused any output that cannot be written."""
    inputs = [path for source in sources for path in source.scenario.read_from]
    inputs += [Path(options.mapping)] if options.mapping else []
    for output in map(Path, options.output):
        check_output(output, inputs)
        if not output.parent.is_dir():
            raise InputError(f'Cannot write "{output}": there is no folder "{output.parent}".')
    return inputs


def write_and_print(result: Staged, options: Namespace, inputs: Sequence[Path]) -> None:
    """Write the reports that were asked for, and then print the result."""
    written: list[Path] = []
    try:
        for output in options.output:
            written += write_staged_report(result, Path(output), inputs)
    finally:  # the result is worth seeing even if a file cannot be written
        _print(result, options.json)
        notify(f"Wrote {path}." for path in written)


def _print(result: Staged, as_json: bool) -> None:
    if as_json:
        scenarios = scenarios_of(result)
        print_json(result.to_dict())
        doubts = futures_text.doubts(result) if isinstance(result, RobustResult) else result.notices
        warnings = [*doubts, *map(placeholder_warning, scenarios)]
        notify([*dict.fromkeys(filter(None, warnings)), *credits_of(scenarios)])
    else:
        from lrp_core.reports.staged_report import StagedReport  # JSON does not wait for pandas

        print(StagedReport(result).text())

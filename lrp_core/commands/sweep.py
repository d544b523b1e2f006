"""`lrp sweep`."""

from argparse import Namespace
from contextlib import nullcontext
from dataclasses import replace

from lrp_core.analysis.batch import dask_executor
from lrp_core.analysis.sweep import run_sweep
from lrp_core.commands.options import notify, pairs, solver_from, source_from
from lrp_core.commands.terminal import print_json, watched_batch
from lrp_core.io.sources import overridden
from lrp_core.model.errors import InputError
from lrp_core.model.validation import parse_parameter


def run(options: Namespace) -> None:
    solver, lists = solver_from(options), pairs(options.vary, "--vary KEY=V1,V2,...")
    if len(lists) < len(options.vary):
        raise InputError("Two --vary flags name the same key. Put all its values in one.")
    vary = {
        key: [parse_parameter(key, text) for text in texts.split(",")]
        for key, texts in lists.items()
    }
    scenario = source_from(options.source, options).scenario
    notify(overridden(scenario, vary))
    with dask_executor(options.scheduler) if options.scheduler else nullcontext() as executor:
        points = watched_batch(
            solver, lambda batch: run_sweep(scenario, vary, replace(batch, executor=executor))
        )
    if options.json:
        print_json([point.to_dict() for point in points])
        return
    from lrp_core.reports.study_tables import sweep_table
    from lrp_core.reports.tables import plain_text

    print(plain_text(sweep_table(points, scenario.unit)))

"""`lrp sweep`: solve at every combination of some parameter values."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from lrp_core.analysis.batch import LOST, Batch, Solver
from lrp_core.analysis.cluster import dask_cluster
from lrp_core.analysis.sweep import SweepPoint, run_sweep, target_gap_warning
from lrp_core.commands.options import notify, pairs, solver_from, source_from
from lrp_core.commands.terminal import print_json, watched_batch
from lrp_core.io.credits import credits_of
from lrp_core.io.sources import overridden
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.validation import parse_parameter
from lrp_core.model.warnings import placeholder_warning


def run(options: Namespace) -> None:
    solver, lists = solver_from(options), pairs(options.vary, "--vary KEY=V1,V2,...")
    if len(lists) < len(options.vary):
        raise InputError("Two --vary flags name the same key. Put all its values in one.")
    vary = {
        key: [parse_parameter(key, text) for text in texts.split(",")]
        for key, texts in lists.items()
    }
    scenario = source_from(options.source, options, varied=vary).scenario
    notify([*overridden(scenario, vary), *credits_of([scenario])])
    study = partial(run_sweep, scenario, vary)
    if options.scheduler:
        points, trouble = _on_cluster(options, solver, study)
    else:
        points, trouble = watched_batch(solver, study), ""
    unswept = tuple(key for key in scenario.placeholders if key not in vary)
    if options.json:
        print_json([point.to_dict() for point in points])
    else:
        from lrp_core.reports.study_tables import sweep_table
        from lrp_core.reports.tables import plain_text

        print(plain_text(sweep_table(points, scenario.wording)))
        notify(filter(None, [placeholder_warning(replace(scenario, placeholders=unswept))]))
    notify(filter(None, [target_gap_warning(points)]))
    if trouble and (left := sum(point.status == "stopped" for point in points)):
        raise InputError(
            f"{trouble} {len(points) - left:,} of {len(points):,} points were finished, and are "
            "printed. Mend the cluster, or leave out --scheduler."
        )


def _on_cluster(
    options: Namespace, solver: Solver, study: Callable[[Batch], list[SweepPoint]]
) -> tuple[list[SweepPoint], str]:
    """Return the points, and what went wrong with the cluster."""
    with dask_cluster(options.scheduler, options.worker_wait, lambda text: notify([text])) as dask:

        def remotely(batch: Batch) -> list[SweepPoint]:
            dask.stop = batch.stop
            return study(replace(batch, stop=dask, executor=dask.executor))

        points = watched_batch(solver, remotely)
        lost = [point.message for point in points if point.message.startswith(LOST)]
        return points, dask.trouble or "".join(lost[:1])

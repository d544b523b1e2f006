"""`lrp routes`: find delivery routes for a design."""

import threading
from argparse import Namespace
from pathlib import Path

from lrp_core.commands.options import notify, source_from
from lrp_core.commands.terminal import Show, print_json, watched
from lrp_core.io.credits import credits_of
from lrp_core.model.result import Result
from lrp_core.model.warnings import placeholder_warning
from lrp_core.reports.export import check_output, write_report
from lrp_core.reports.route_tables import route_table
from lrp_core.reports.tables import plain_text
from lrp_core.reports.text import summary
from lrp_core.routing.study import RouteStudy, study_routes
from lrp_core.solvers.settings import DEFAULT_METHOD
from lrp_core.wording.numbers import amount


def run(options: Namespace) -> None:
    found = source_from(options.source, options)
    for output in options.output:
        check_output(Path(output), found.scenario.read_from)

    def work(stop: threading.Event, show: Show) -> RouteStudy:
        return study_routes(
            found.result or found.scenario,
            options.relocate,
            options.seed,
            options.time_limit,
            stop,
            lambda step: show(step.fraction, f"best {amount(step.best_cost)}"),
        )

    result = watched(DEFAULT_METHOD, work).best
    written: list[Path] = []
    try:
        for output in options.output:
            written += write_report(result, output)
    finally:  # the routes are worth seeing even if a file cannot be written
        _print(result, options.json)
        notify(f"Wrote {path}." for path in written)


def _print(result: Result, as_json: bool) -> None:
    if as_json:
        print_json(result.to_dict())
        notify(filter(None, [*result.notices, placeholder_warning(result.scenario)]))
        notify(credits_of([result.scenario]))
    else:
        print("\n\n".join([summary(result), plain_text(route_table(result, most_stops=4))]))

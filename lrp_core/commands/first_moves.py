"""`lrp first-moves`: find the best network with 1, 2, 3… changes from today's."""

from argparse import Namespace
from functools import partial

from lrp_core.analysis.batch import Outcome
from lrp_core.analysis.first_moves import run_first_moves
from lrp_core.commands.options import notify, solver_from, source_from
from lrp_core.commands.terminal import print_json, watched_batch
from lrp_core.io.credits import credits_of
from lrp_core.model.warnings import placeholder_warning
from lrp_core.reports.briefing import about_today, baseline_of
from lrp_core.reports.case_tables import first_moves_finding, first_moves_note, first_moves_table
from lrp_core.reports.tables import plain_text


def run(options: Namespace) -> None:
    solver, scenario = solver_from(options), source_from(options.source, options).scenario
    points = watched_batch(solver, partial(run_first_moves, scenario, options.max_changes))
    best = Outcome(points[-1].result, points[-1].status, points[-1].message).require()
    if options.json:
        print_json([point.to_dict() for point in points])
    else:
        baseline = baseline_of(best)
        rows = first_moves_table(points, baseline.result)
        networks = rows.pop("Best network")  # too long for a column of a terminal
        table = "\n".join([*(rows["Changes"] + ": " + networks), "", plain_text(rows)])
        print(first_moves_finding(points), table, first_moves_note(best), sep="\n\n")
        notify(about_today(baseline))
    notify(filter(None, [placeholder_warning(scenario), *credits_of([scenario])]))

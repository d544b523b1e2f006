"""`lrp solve`: find a design and print it."""

import threading
from argparse import Namespace

from lrp_core.analysis.batch import Solver
from lrp_core.commands.options import notify, solver_from, source_from
from lrp_core.commands.terminal import Show, print_json, progress_on, watched
from lrp_core.io.credits import credits_of
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.warnings import placeholder_warning, year_one_notice
from lrp_core.reports.text import summary
from lrp_core.solvers.jit.warm_up import kernels_for


def run(options: Namespace) -> None:
    solver = solver_from(options)
    result = solve_on_terminal(source_from(options.source, options).scenario, solver)
    if options.json:
        print_json(result.to_dict())
        notify(filter(None, [placeholder_warning(result.scenario)]))
        notify(credits_of([result.scenario]))
    else:
        print(summary(result))
    notify(filter(None, [year_one_notice(result.scenario)]))


def solve_on_terminal(scenario: Scenario, solver: Solver) -> Result:
    """Solve with a progress bar, and print the result's notices."""

    def work(stop: threading.Event, show: Show) -> Result:
        return solver.solve(scenario, stop, progress_on(show))

    result = watched(kernels_for(solver.method, scenario.has_products), work)
    notify(result.notices)
    return result

"""`lrp report`."""

from argparse import Namespace
from pathlib import Path

from lrp_core.commands.options import solver_from, source_from
from lrp_core.commands.solve import solve_on_terminal
from lrp_core.io.tables.reading.choices import KINDS
from lrp_core.reports.export import check_output, write_report


def run(options: Namespace) -> None:
    solver, outputs = solver_from(options), [Path(name) for name in options.output]
    read = (*options.source, *(getattr(options, kind) for kind in KINDS[1:]))
    for output in outputs:
        check_output(output, [Path(name) for name in read if name])
    sources = [source_from(source, options) for source in options.source]
    results = [source.result or solve_on_terminal(source.scenario, solver) for source in sources]
    for output in outputs:
        for path in write_report(results, output, student=options.student):
            print(path)

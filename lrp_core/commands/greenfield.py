"""`lrp greenfield`: find the best towns for 1 to N DCs."""

from argparse import Namespace
from functools import partial
from pathlib import Path

from lrp_core.analysis.greenfield import results_of, run_greenfield, with_greenfield_sites
from lrp_core.commands.options import notify, solver_from, source_from
from lrp_core.commands.terminal import print_json, watched_batch
from lrp_core.io.credits import credits_of
from lrp_core.io.files import write_output
from lrp_core.io.scenario_file import scenario_to_json
from lrp_core.model.errors import InputError
from lrp_core.model.warnings import placeholder_warning
from lrp_core.reports.export import check_output
from lrp_core.reports.study_tables import greenfield_table
from lrp_core.reports.tables import plain_text, without_empty


def run(options: Namespace) -> None:
    solver = solver_from(options)
    _check_adding(options)
    scenario = source_from(options.source, options).scenario
    if options.output:
        check_output(Path(options.output), scenario.read_from)
    study = partial(run_greenfield, scenario, options.max_dcs, options.fixed_cost)
    points = watched_batch(solver, study)
    results = {len(result.open_sites): result for result in results_of(points)}
    if options.json:
        print_json([point.to_dict() for point in points])
    elif results:
        print(plain_text(without_empty(greenfield_table(points))))
    scenarios = [result.scenario for result in results.values()]
    notify(filter(None, [*map(placeholder_warning, scenarios[:1]), *credits_of(scenarios)]))
    notify(dict.fromkeys(point.message for point in points if point.message))
    if options.output:
        if options.add not in results:
            raise InputError(f"There is no result for {options.add} DCs, so nothing was written.")
        extended = with_greenfield_sites(scenario, results[options.add])
        write_output(Path(options.output), scenario_to_json(extended).encode())
        notify([f"Wrote {options.output}."])


def _check_adding(options: Namespace) -> None:
    if (options.add is None) != (options.output is None):
        raise InputError("Give --add and --output together, as in --add 4 -o with-towns.json.")
    if options.output and Path(options.output).suffix.lower() != ".json":
        raise InputError(f'The scenario file "{options.output}" must end in .json.')
    if options.add is not None and not 1 <= options.add <= options.max_dcs:
        raise InputError(f"--add must be from 1 to {options.max_dcs}, not {options.add}.")

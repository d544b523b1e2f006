"""`lrp import`: print or write the scenario file for a source."""

from argparse import Namespace
from pathlib import Path

from lrp_core.commands.options import source_from
from lrp_core.commands.paths import check_target
from lrp_core.io.files import write_output
from lrp_core.io.scenario_file import scenario_to_json


def run(options: Namespace) -> None:
    scenario = source_from(options.source, options).scenario
    if options.output is None:
        print(scenario_to_json(scenario))
        return
    output = Path(options.output)
    check_target(output, ".json", scenario.read_from)
    write_output(output, f"{scenario_to_json(scenario)}\n".encode())
    print(output)

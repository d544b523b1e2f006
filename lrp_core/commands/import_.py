"""`lrp import`."""

from argparse import Namespace

from lrp_core.commands.options import source_from
from lrp_core.io.scenario_file import scenario_to_json


def run(options: Namespace) -> None:
    print(scenario_to_json(source_from(options.source, options).scenario))

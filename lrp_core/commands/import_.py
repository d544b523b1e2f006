"""`lrp import`: print or write the scenario file for a source."""

from argparse import Namespace
from pathlib import Path

from lrp_core.commands.options import source_from
from lrp_core.commands.paths import check_target
from lrp_core.io.files import write_output
from lrp_core.io.scenario_file import scenario_to_json
from lrp_core.io.tables.reading.choices import KINDS


def run(options: Namespace) -> None:
    mapping = None if options.save_mapping is None else Path(options.save_mapping)
    if mapping:
        tables = (options.source, *(getattr(options, kind) for kind in KINDS[1:]))
        check_target(mapping, ".json", [Path(path) for path in tables if path])
    scenario = source_from(options.source, options, mapping).scenario
    if options.output is None:
        print(scenario_to_json(scenario))
        return
    output = Path(options.output)
    check_target(
        output, ".json", [*scenario.read_from, *map(Path, filter(None, [mapping, options.mapping]))]
    )
    write_output(output, f"{scenario_to_json(scenario)}\n".encode())
    print(output)

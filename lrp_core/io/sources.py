"""From whatever a user names as the source to a scenario."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from lrp_core.io.datasets import DATA_SETS, built_in
from lrp_core.io.files import decode, parse_json, read_file
from lrp_core.io.scenario_file import scenario_from_dict
from lrp_core.model.errors import InputError
from lrp_core.model.scenario import Scenario


def load(source: str | Path | Mapping[str, Any]) -> Scenario:
    """Read a built-in data set, a scenario file, or a dictionary in that file's layout."""
    if isinstance(source, Mapping):
        return scenario_from_dict(dict(source))
    if isinstance(source, str) and source in DATA_SETS:
        return built_in(source)
    if not Path(source).exists():
        raise InputError(
            f'"{source}" is neither a file nor a built-in data set ({", ".join(DATA_SETS)}).'
        )
    file = read_file(source)
    try:
        scenario = scenario_from_dict(parse_json(decode(file.content)[0]))
    except InputError as error:
        raise error.within(file.name) from None
    return scenario if scenario.name else replace(scenario, name=Path(file.name).stem)

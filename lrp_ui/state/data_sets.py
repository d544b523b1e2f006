"""A visitor's data sets, each with its own last inputs."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from lrp_core.entered.inputs import Inputs, same_data
from lrp_core.io.datasets import DATA_SETS
from lrp_ui.state.intake import Intake
from lrp_ui.state.runs import Run

LONGEST_NAME = 60


@dataclass(eq=False)
class DataSet:
    inputs: Inputs
    run: Run | None = None  # the one on show
    intake: Intake | None = None  # the files that it was read from, and how

    @property
    def name(self) -> str:
        return self.inputs.data.name

    @property
    def stale(self) -> bool:
        """Whether the inputs have changed since the result was found."""
        return self.run is not None and not self.run.is_current_for(self.inputs)


def name_for(inputs: Inputs, data_sets: Mapping[str, DataSet]) -> str:
    """Return the name of the data set that has this data, or else a name that is free."""
    if inputs.is_built_in:
        return inputs.data.name
    own = [name for name in data_sets if name not in DATA_SETS]
    for name in sorted(own, key=lambda name: name != inputs.data.name):
        if same_data(data_sets[name].inputs.data, inputs.data):
            return name
    return free_name(inputs.data.name, data_sets)


def free_name(wanted: str, taken: Collection[str]) -> str:
    """Return the name, with a number if a built-in or another data set has it."""
    name = " ".join(wanted.split())[:LONGEST_NAME].strip() or "Your data"
    stem, number = re.sub(r" \(\d+\)$", "", name)[: LONGEST_NAME - 6], 1
    while name in taken or name in DATA_SETS:
        number += 1
        name = f"{stem} ({number})"
    return name

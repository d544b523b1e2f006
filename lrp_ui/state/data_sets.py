"""A visitor's data sets, each with its own last inputs."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from lrp_core.entered.inputs import Inputs, same_data
from lrp_core.entered.links import DEFAULT_DATA_SET
from lrp_core.io.datasets import DATA_SETS, built_in
from lrp_core.model.scenario import Scenario
from lrp_ui.state.import_draft import ImportDraft
from lrp_ui.state.runs import Run

LONGEST_NAME = 60


@dataclass(eq=False)
class DataSet:
    """A built-in or uploaded data set, as the visitor last left it."""

    inputs: Inputs
    run: Run | None = None  # the one on show
    draft: ImportDraft | None = None  # the files that it was read from, and how

    @property
    def name(self) -> str:
        return self.inputs.data.name

    @property
    def stale(self) -> bool:
        """Whether the inputs have changed since the result was found."""
        return self.run is not None and not self.run.is_current_for(self.inputs)


class DataSets(Mapping[str, DataSet]):
    """The data sets that a visitor has opened, by name, and which of them is in use."""

    def __init__(
        self, current_name: str = DEFAULT_DATA_SET, opened: Iterable[DataSet] = ()
    ) -> None:
        self.current_name = current_name
        self._by_name = {data_set.name: data_set for data_set in opened}
        if current_name not in self._by_name:
            self.put(DataSet(Inputs(built_in(current_name))))

    def __getitem__(self, name: str) -> DataSet:
        return self._by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._by_name))  # a copy, since the autosaver's thread reads it too

    def __len__(self) -> int:
        return len(self._by_name)

    @property
    def current(self) -> DataSet:
        return self._by_name[self.current_name]

    @property
    def own_names(self) -> list[str]:
        """The names of the data sets that are not built in."""
        return [name for name in self if name not in DATA_SETS]

    @property
    def own_data(self) -> list[Scenario]:
        """The data of those data sets."""
        return [self[name].inputs.data for name in self.own_names]

    def snapshot(self) -> list[DataSet]:
        """Return a copy of each data set, which later changes do not reach."""
        return [replace(data_set) for data_set in list(self._by_name.values())]

    def put(self, data_set: DataSet) -> None:
        """Add a data set, or replace the one that has its name."""
        self._by_name[data_set.name] = data_set

    def remove(self, name: str) -> None:
        """Remove a data set that is not in use."""
        del self._by_name[name]

    def rename(self, old: str, wanted: str) -> str:
        """Rename a data set, and return the name that it got."""
        new, data_set = free_name(wanted, self.keys() - {old}), self[old]
        data_set.inputs = data_set.inputs.renamed(new)
        data_set.draft = data_set.draft and replace(data_set.draft, corrects=new)
        self._by_name = {each.name: each for each in self._by_name.values()}
        if self.current_name == old:
            self.current_name = new
        return new

    def name_for(self, inputs: Inputs) -> str:
        """Return the name of the data set that has this data, or else a name that is free."""
        if inputs.is_built_in:
            return inputs.data.name
        for name in sorted(self.own_names, key=lambda name: name != inputs.data.name):
            if same_data(self[name].inputs.data, inputs.data):
                return name
        return free_name(inputs.data.name, self)


def free_name(wanted: str, taken: Collection[str]) -> str:
    """Return the name, with a number if a built-in or another data set has it."""
    name = " ".join(wanted.split())[:LONGEST_NAME].strip() or "Your data"
    stem, number = re.sub(r" \(\d+\)$", "", name)[: LONGEST_NAME - 6], 1
    while name in taken or name in DATA_SETS:
        number += 1
        name = f"{stem} ({number})"
    return name

"""The list of a visitor's recent runs."""

from collections.abc import Iterable, Iterator

from lrp_ui.state.runs import Run

MOST_RUNS = 10


class RunHistory:
    """The last runs, oldest first. A change makes a new list, so any thread may iterate."""

    def __init__(self, runs: Iterable[Run] = ()) -> None:
        self._runs = list(runs)

    def __iter__(self) -> Iterator[Run]:
        return iter(self._runs)

    def __reversed__(self) -> Iterator[Run]:
        return reversed(self._runs)

    def __len__(self) -> int:
        return len(self._runs)

    def __getitem__(self, position: int) -> Run:
        return self._runs[position]

    @property
    def next_number(self) -> int:
        return self._runs[-1].number + 1 if self._runs else 1

    def of_data_set(self, name: str) -> list[Run]:
        """Return the runs of one data set, oldest first."""
        return [run for run in self._runs if run.inputs.data.name == name]

    def add(self, newest: Run) -> None:
        """Add a run. If there are then too many, drop one that was repeated, or else the oldest."""
        runs = [*self._runs, newest]
        if len(runs) > MOST_RUNS:
            repeated = (run for at, run in enumerate(runs) if any(map(run.repeats, runs[at + 1 :])))
            runs.remove(next(repeated, runs[0]))
        self._runs = runs

    def replace(self, old: Run, new: Run) -> None:
        """Put a run in another's place."""
        self._runs = [new if run is old else run for run in self._runs]

    def remove_data_set(self, name: str) -> None:
        """Drop all the runs of one data set."""
        self._runs = [run for run in self._runs if run.inputs.data.name != name]

"""The futures that a visitor has listed, as they are kept, linked and turned into scenarios."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from lrp_core.analysis.differences import differing_inputs
from lrp_core.analysis.futures.variations import (
    LAST_YEAR,
    LOST_SUPPLIER,
    RANGES,
    Variation,
    explained,
    varied,
)
from lrp_core.io.files import parse_json
from lrp_core.io.store import Store
from lrp_core.model.errors import InputError
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import listed
from lrp_ui.state.session import LINKED_FUTURES, session_cache
from lrp_ui.state.work import WorkInProgress

# The other kinds are those of a `Variation`. The study TAKEN holds the futures of a saved result.
ENTERED, RUN, SAVED, TAKEN = "entered", "run", "saved", "taken_futures"
AS_ENTERED = "As entered"
MOST_FUTURES = 8
WEIGHTS = 0.001, 1e6
_KEY = "listed_futures"


class Choice(NamedTuple):
    """One line of the list. The subject is a name or, of a saved scenario, its key."""

    kind: str
    subject: str = ""
    change: float = 0.0
    weight: float = 1.0

    @property
    def variation(self) -> Variation:
        return Variation(self.kind, self.subject, self.change)

    @property
    def is_made(self) -> bool:
        """Whether it follows from the current inputs alone, so that a link can carry it."""
        return self.kind not in (RUN, SAVED, TAKEN)


class Future(NamedTuple):
    """The scenario of a choice, or why it has none."""

    scenario: Scenario | None
    note: str
    result: Result | None = None  # of a run or a saved scenario


def chosen(work: WorkInProgress) -> list[Choice]:
    """Return the list, which starts with the current inputs alone."""
    return [Choice(*each) for each in work.widget_values.get(_KEY, [[ENTERED]])]


def choose(work: WorkInProgress, choices: Sequence[Choice]) -> None:
    """Keep this list with the work."""
    work.widget_values[_KEY] = [list(choice) for choice in choices]


def taken_futures(work: WorkInProgress) -> dict[str, Result]:
    """Return the own best of each future that was taken from a saved result, by its name."""
    study = work.studies.get(TAKEN)
    return {own.scenario.name: own for own in study.outcome.best} if study else {}


def link_text(choices: Sequence[Choice]) -> str:
    """Return the made futures as a link holds them."""
    return json.dumps([choice for choice in choices if choice.is_made], separators=(",", ":"))


def take_link(work: WorkInProgress) -> bool:
    """List the futures of the link that the visitor came by, and return whether it had any."""
    if (text := work.widget_values.pop(LINKED_FUTURES, None)) is None:
        return False
    try:
        choices = [Choice(*each) for each in parse_json(text)]
        if not (0 < len(choices) <= MOST_FUTURES and all(map(_is_valid, choices))):
            raise ValueError(text)
    except (TypeError, ValueError):
        work.link_problems = [
            *work.link_problems,
            "The futures in the link were not used. They are cut short or damaged.",
        ]
    else:
        choose(work, [c._replace(change=float(c.change), weight=float(c.weight)) for c in choices])
    return True


def _is_valid(choice: Choice) -> bool:
    low, high = RANGES.get(choice.kind, (0, 0))
    return (
        choice.kind in (ENTERED, LAST_YEAR, LOST_SUPPLIER, *RANGES)
        and isinstance(choice.subject, str)
        and low <= choice.change <= high
        and WEIGHTS[0] <= choice.weight <= WEIGHTS[1]
    )


def futures_of(work: WorkInProgress, store: Store, choices: Sequence[Choice]) -> list[Future]:
    """Return each choice's future, making it or reading its file only once."""
    entered, runs = work.inputs.scenario, {run.name: run for run in work.runs}
    before, now, found = session_cache().get(_KEY, {}), {}, []
    for choice in choices:
        run = runs.get(choice.subject) if choice.kind == RUN else None
        version = store.version(choice.subject) if choice.kind == SAVED else None
        own = taken_futures(work).get(choice.subject) if choice.kind == TAKEN else None
        if (held := (entered, choice.variation, run, version, own)) in before:
            now[held] = before[held]
        elif own:
            now[held] = _of_result(entered, own.scenario, own)
        elif run:
            now[held] = _of_result(
                entered, run.inputs.scenario.replacing(name=run.name), run.result
            )
        else:
            now[held] = _future(entered, store, choice, exists=version is not None)
        found.append(now[held])
    session_cache()[_KEY] = now
    return found


def _future(entered: Scenario, store: Store, choice: Choice, exists: bool) -> Future:
    if choice.kind == ENTERED:
        return Future(entered.replacing(name=AS_ENTERED), "The inputs in the sidebar.")
    if choice.kind == RUN:
        return Future(None, f"{choice.subject} is no longer among the recent runs.")
    if choice.kind == TAKEN:
        return Future(None, f"{choice.subject} is no longer at hand. Open its saved futures again.")
    if choice.kind == SAVED and not exists:
        return Future(None, "This saved scenario was deleted.")
    try:
        if choice.kind == SAVED:
            result = store.open(choice.subject)
            return _of_result(entered, result.scenario, result)
        return Future(varied(entered, choice.variation), explained(entered, choice.variation))
    except InputError as error:
        return Future(None, error.problems[0])


def _of_result(entered: Scenario, scenario: Scenario, result: Result) -> Future:
    rows = differing_inputs([entered, scenario], most_rows=2)
    names = list(dict.fromkeys(title.partition(" (")[0] for title in rows))  # without the units
    note = f"Differs from the sidebar in: {listed(names, 3)}."
    return Future(scenario, note if rows else "The same inputs as in the sidebar.", result)

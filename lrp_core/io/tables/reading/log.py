"""The record of an import: each decision with how sure it is, and what the user should know."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, NamedTuple

from lrp_core.io.spelling import fold
from lrp_core.io.tables.reading.choices import ANSWER, QUESTIONS, Choices, flag_text
from lrp_core.wording.numbers import clipped

_MAX_OFFERED = 6
_SMALL_SHARE = 0.05


class Severity(IntEnum):
    """How much a wrong guess could cost. Notes are shown in this order, the highest first."""

    NONE = 0
    INFO = 1
    MINOR = 2
    SERIOUS = 3  # this and the higher ones are doubts
    CRITICAL = 4  # the demand itself may be wrong
    OPEN = 5  # a question: there is no scenario until it is answered


class Decision(NamedTuple):
    """A guess or an open question, with the options that the user can choose from."""

    label: str
    options: Mapping[str, str]  # value: label
    value: str
    severity: Severity = Severity.NONE
    remark: str = ""
    key: str = ""
    flag: str = ANSWER
    also: str = ""  # other flags that would settle it
    free: str = ""  # what else may be typed as an answer, such as "NUMBER"
    share: float = 1.0  # of the table's rows that it concerns

    @property
    def remedy(self) -> str:
        """Return the flags that answer the question, or that change the guess."""
        asked = self.severity == Severity.OPEN
        others = [value for value in self.options if asked or value != self.value]
        offered = [*others[:_MAX_OFFERED], *filter(None, [self.free])] if asked else others[:1]
        flags = [flag_text(self.flag, self.key, value) for value in offered]
        return " or ".join([*flags, *filter(None, [self.also])])


@dataclass(frozen=True)
class Note:
    """A message for the user, with the flags that would resolve it."""

    text: str
    severity: Severity = Severity.MINOR
    remedy: str = ""  # flags that would resolve it; the page shows controls instead
    decision: Decision | None = None
    unused: str = ""  # names the table, the columns or the row, if it says that these were not used

    @property
    def stake(self) -> float:
        """Return how much it could change the answer. A doubt about a few rows counts for less."""
        few = self.decision is not None and self.decision.share < _SMALL_SHARE
        return Severity.SERIOUS - 0.5 if few and self.is_doubt else self.severity

    @property
    def is_doubt(self) -> bool:
        return Severity.SERIOUS <= self.severity < Severity.OPEN

    def __str__(self) -> str:
        if not self.remedy:
            return self.text
        verb = "Settle it" if self.severity == Severity.OPEN else "Change it"
        return f"{self.text} {verb} with {self.remedy}."


@dataclass
class Log:
    """The decisions and notes of one import, and the user's choices that steer it."""

    choices: Choices = field(default_factory=Choices)
    decisions: list[Decision] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    used: set[tuple[str, str]] = field(default_factory=set)  # of the user's choices: flag, key

    @property
    def blocked(self) -> bool:
        """Return whether a problem or an open question prevents a scenario."""
        return any(note.severity == Severity.OPEN for note in self.notes)

    def note(self, text: str, severity: Severity = Severity.MINOR, remedy: str = "") -> None:
        self.notes.append(Note(text, severity, remedy))

    def doubt(self, text: str, remedy: str = "") -> None:
        """Record a guess that the user should check."""
        self.note(text, Severity.SERIOUS, remedy)

    def refuse(self, text: str, remedy: str = "") -> None:
        """Record a problem that prevents a scenario."""
        self.note(text, Severity.OPEN, remedy)

    def not_used(
        self, what: str, why: str = "", severity: Severity = Severity.INFO, remedy: str = ""
    ) -> None:
        """Record that something in the files was seen and not used."""
        text = f"Not used: {what}. {why}".strip()
        self.notes.append(Note(text, severity, remedy, unused=what))

    def leave_out(self, what: str, guess: Decision) -> None:
        """Record the doubtful guess that something is not to be used. Its remark says why."""
        guess = guess._replace(
            severity=Severity.SERIOUS, remark=f"Not used: {what}. {guess.remark}"
        )
        self.decisions.append(guess)
        self.notes.append(Note(guess.remark, guess.severity, guess.remedy, guess, what))

    def columns_not_used(self, location: str, headers: Collection[str]) -> None:
        if headers:
            self.not_used(columns_named(location, headers))

    def chosen(self, flag: str, key: str) -> str | None:
        """Return the user's choice for a flag and a key, and mark it as used."""
        self.used.add((flag, key))
        return self.choices.chosen(flag, key)

    def record(self, decision: Decision) -> None:
        self.decisions.append(decision)
        if decision.severity and decision.remark:
            self.notes.append(Note(decision.remark, decision.severity, decision.remedy, decision))

    def ask(self, key: str, guess: str, remark: str, severity: Severity, **more: Any) -> str:
        """Decide one of `QUESTIONS`. `more` holds further fields of the decision."""
        label, options = QUESTIONS[key]
        usual = Decision(label, options, guess, severity=severity, remark=remark, key=key)
        return self.decide(usual._replace(**more))

    def decide(self, guess: Decision) -> str:
        """Record a decision, and return the user's answer or else the guess."""
        answer = self.chosen(guess.flag, guess.key)
        if answer is None:
            self.record(guess)
            return guess.value
        value = next((option for option in guess.options if fold(option) == fold(answer)), None)
        if guess.free and answer not in guess.options:
            value = answer
        if value is None:
            remark = f'"{clipped(answer)}" is no answer to "{guess.key}" here.'
            self.record(guess._replace(severity=Severity.OPEN, remark=remark))
            return guess.value
        options = {**guess.options, value: guess.options.get(value, value)}
        self.record(guess._replace(options=options, value=value, severity=Severity.NONE))
        return value


def ranked(notes: Iterable[Note]) -> list[Note]:
    """Return the different notes, those that could change the answer most first."""
    return sorted({note.text: note for note in notes}.values(), key=lambda note: -note.stake)


def chief_doubts(notes: Iterable[Note]) -> list[Note]:
    """Return the few doubts that are shown. The other notes are folded away."""
    return [note for note in ranked(notes) if note.is_doubt][:3]


def columns_named(location: str, headers: Collection[str]) -> str:
    return f"{location}, column{'s' if len(headers) > 1 else ''} {quoted_list(headers)}"


def quoted_list(texts: Iterable[str], most: int = 12) -> str:
    texts = list(texts)
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(f'"{clipped(text)}"' for text in texts[:most]) + rest

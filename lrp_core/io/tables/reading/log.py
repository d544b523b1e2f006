"""The record of an import: each decision with how sure it is, and what the user should know."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum

from lrp_core.io.spelling import fold
from lrp_core.io.tables.reading.choices import ANSWER, Choices, flag_text
from lrp_core.wording.numbers import clipped

_MAX_OFFERED = 6


class Severity(IntEnum):
    """How much a wrong guess could cost. Notes are shown in this order, the highest first."""

    NONE = 0
    INFO = 1
    MINOR = 2
    SERIOUS = 3  # this and the higher ones are shown as warnings
    CRITICAL = 4  # the demand itself may be wrong
    OPEN = 5  # a question: there is no scenario until it is answered


@dataclass(frozen=True)
class Decision:
    """A guess or an open question, with the options that the user can choose from."""

    kind: str  # of the table that it is about
    label: str
    options: Mapping[str, str]  # value: label
    value: str
    severity: Severity = Severity.NONE
    remark: str = ""
    key: str = ""
    flag: str = ANSWER
    also: str = ""  # other flags that would settle it

    @property
    def remedy(self) -> str:
        """Return the flags that answer the question, or that change the guess."""
        asked = self.severity == Severity.OPEN
        others = [value for value in self.options if asked or value != self.value]
        flags = [flag_text(self.flag, self.key, value) for value in others]
        return " or ".join([*filter(None, [self.also]), *flags[: _MAX_OFFERED if asked else 1]])


@dataclass(frozen=True)
class Note:
    """A message for the user, with the flags that would resolve it."""

    text: str
    severity: Severity = Severity.MINOR
    remedy: str = ""  # flags that would resolve it; the page shows controls instead
    decision: Decision | None = None

    def __str__(self) -> str:
        if not self.remedy:
            return self.text
        verb = "Settle it" if self.severity == Severity.OPEN else "Change it"
        return f"{self.text} {verb} with {self.remedy}."


@dataclass
class Log:
    """The decisions and notes of one import, and the user's choices that steer it."""

    choices: Choices
    decisions: list[Decision] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    used: set[tuple[str, str]] = field(default_factory=set)  # of the user's choices: flag, key

    @property
    def blocked(self) -> bool:
        """Return whether a problem or an open question prevents a scenario."""
        return any(note.severity == Severity.OPEN for note in self.notes)

    def note(self, text: str, severity: Severity = Severity.MINOR, remedy: str = "") -> None:
        self.notes.append(Note(text, severity, remedy))

    def refuse(self, text: str, remedy: str = "") -> None:
        """Record a problem that prevents a scenario."""
        self.note(text, Severity.OPEN, remedy)

    def chosen(self, flag: str, key: str) -> str | None:
        """Return the user's choice for a flag and a key, and mark it as used."""
        self.used.add((flag, key))
        return self.choices.chosen(flag, key)

    def record(self, decision: Decision) -> None:
        self.decisions.append(decision)
        if decision.severity and decision.remark:
            self.notes.append(
                Note(
                    text=decision.remark,
                    severity=decision.severity,
                    remedy=decision.remedy,
                    decision=decision,
                )
            )

    def decide(self, guess: Decision, free: bool = False) -> str:
        """Record a decision, and return the user's answer or else the guess.

        With `free`, an answer need not be one of the options.
        """
        answer = self.chosen(guess.flag, guess.key)
        if answer is None:
            self.record(guess)
            return guess.value
        value = next((option for option in guess.options if fold(option) == fold(answer)), None)
        if free and answer not in guess.options:
            value = answer
        if value is None:
            remark = f'"{clipped(answer)}" is no answer to "{guess.key}" here.'
            self.record(replace(guess, severity=Severity.OPEN, remark=remark))
            return guess.value
        options = {**guess.options, value: guess.options.get(value, value)}
        self.record(replace(guess, options=options, value=value, severity=Severity.NONE))
        return value


def quoted_list(texts: Iterable[str], most: int = 12) -> str:
    texts = list(texts)
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(f'"{clipped(text)}"' for text in texts[:most]) + rest

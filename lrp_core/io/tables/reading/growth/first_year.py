"""Finds the calendar year that is year 1 of a plan: the user's, the demand's, or a guess."""

from dataclasses import dataclass
from datetime import date

from lrp_core.io.tables.reading.choices import ANSWER, FIRST_YEAR, NONE, QUESTIONS
from lrp_core.io.tables.reading.language.growth_labels import (
    FIRST_CALENDAR_YEAR,
    LAST_CALENDAR_YEAR,
)
from lrp_core.io.tables.reading.log import Decision, Log, Severity

_ASKING = "Which year is year 1 of a plan?"


@dataclass
class FirstYear:
    """Year 1 of a plan, which all the tables of an import share."""

    year: int | None  # as far as the files tell
    log: Log

    @property
    def is_known(self) -> bool:
        return bool(self.year or self.log.choices.answers.get(FIRST_YEAR, NONE) != NONE)

    def for_growth(self, source: str, guess: int, other: int, effect: str) -> int | None:
        """Return year 1 for figures by calendar year, or None if those are left out."""
        severity = Severity.MINOR if self.year else Severity.SERIOUS
        year = self.year or guess
        remark = f"{source}: {year} was taken as year 1 of a plan, {effect}."
        self.year = self._decide(source, _decision(str(year), remark, severity, other, year + 1))
        return self.year

    def for_sites(self, source: str, example: int, is_chosen: bool) -> int | None:
        """Return year 1 for earliest years, or None if that is open or they are left out."""
        now, start = date.today().year, f"{source} holds calendar years, such as {example}"
        if year := self.year:
            remark = f"{start}. Year 1 is {year}, as in the other tables."
            return self._decide(source, _decision(str(year), remark, Severity.MINOR, year + 1))
        if is_chosen or self.log.chosen(ANSWER, FIRST_YEAR) is not None:
            question = _decision("", f"{start}. {_ASKING}", Severity.OPEN, now, now + 1)
            return self._decide(source, question)
        why = f"It holds calendar years, such as {example}, and nothing says which is year 1."
        self.log.leave_out(source, _decision(NONE, why, Severity.SERIOUS, now, now + 1))
        return None

    def _decide(self, source: str, guess: Decision) -> int | None:
        answer = self.log.decide(guess)
        if answer.isdecimal() and FIRST_CALENDAR_YEAR <= int(answer[:9]) <= LAST_CALENDAR_YEAR:
            return int(answer)
        if answer == NONE:
            self.log.not_used(source)
        elif answer:
            self.log.decisions.pop()
            remark = f'"{answer}" is no calendar year. {_ASKING}'
            self.log.record(guess._replace(value="", remark=remark, severity=Severity.OPEN))
        return None


def _decision(value: str, remark: str, severity: Severity, *others: int) -> Decision:
    options = {year: year for year in (value, *map(str, others)) if year.isdecimal()}
    options[NONE] = "Leave those years out"
    label = QUESTIONS[FIRST_YEAR][0]
    return Decision(label, options, value, severity, remark, FIRST_YEAR, free="NUMBER")

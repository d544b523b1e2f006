"""Takes the yearly growth and the earliest year from a sheet of assumptions."""

from dataclasses import replace

from lrp_core.io.tables.reading.growth.earliest import OTHER_SUBJECT, faults_in, plan_years
from lrp_core.io.tables.reading.growth.first_year import FirstYear
from lrp_core.io.tables.reading.growth.rates import GrowthLabel, is_range, yearly_rates
from lrp_core.io.tables.reading.interpretation import Figure, Reading
from lrp_core.io.tables.reading.language.assumption_labels import ONE_RISE, YEARLY_GROWTH
from lrp_core.io.tables.reading.language.growth_labels import (
    is_earliest_year,
    is_growth,
    is_only_earliest_year,
)
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.io.tables.reading.sheets.assumptions import Assumption
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.parameters import EARLIEST_YEAR, GROWTH
from lrp_core.model.inputs.validation import valid_settings

_ONCE, _YEARLY = "once", "yearly"


def without_plan_inputs(
    reading: Reading, sheet: list[Assumption], first: FirstYear, log: Log
) -> list[Assumption]:
    """Put the yearly growth and the earliest year into the reading, and return the other rows."""
    has_yearly = any(each.label and each.key == YEARLY_GROWTH for each in sheet)
    rest, taken = [], set()
    for each in sheet:
        if each.label and each.key == (YEARLY_GROWTH if has_yearly else ONE_RISE):
            each = replace(each, key=_kind_of_growth(each, log))
        is_exported = not each.label and each.key in (ONE_RISE, YEARLY_GROWTH)
        key = EARLIEST_YEAR if each.key == EARLIEST_YEAR else GROWTH
        if each.key not in (YEARLY_GROWTH, EARLIEST_YEAR) and not is_exported:
            rest.append(each)
        elif key in taken:
            why = "An earlier row gives the same figure."
            log.not_used(f'{each.where}: "{each.label}"', why, Severity.CRITICAL)
        elif _take(reading, key, each, first, log):
            taken.add(key)
    return rest


def _kind_of_growth(each: Assumption, log: Log) -> str:
    if each.key == YEARLY_GROWTH:
        guess = _YEARLY
        text = "was taken to be for a plan, so it does not raise the demand that a run prices"
    else:
        guess = _ONCE
        text = "was taken as one rise of all demand, and not as growth in each year of a plan"
    answer = log.ask(GROWTH, guess, f'{each.where}: "{each.label}" {text}.', Severity.SERIOUS)
    return YEARLY_GROWTH if answer == _YEARLY else ONE_RISE


def _take(reading: Reading, key: str, each: Assumption, first: FirstYear, log: Log) -> bool:
    """Set a parameter, and return whether the row gave one."""
    value, what = each.value, f'{each.where}: "{each.label}"'
    if each.label:
        value = _rate(each, log) if key == GROWTH else _year(each, what, first, log)
    if value == "":
        return False
    try:
        reading.parameters |= valid_settings({key: value})
    except InputError as error:
        if each.label:  # no run depends on it
            log.not_used(what, " ".join(error.problems), Severity.SERIOUS)
        for problem in () if each.label else error.within(each.where).problems:
            log.refuse(problem)
        return False
    if each.label:
        reading.figures.append(Figure(each.label, each.given, key, reading.parameters[key]))
    return True


def _rate(each: Assumption, log: Log) -> Value:
    if not isinstance(value := each.value, float):
        return value
    if is_range(each.around):
        return each.given
    label = GrowthLabel(each.where, each.label, f"{each.unit} {each.around}", each.marked_unit)
    label = label._replace(is_chosen=not is_growth(each.label))  # only a mapping gives it the role
    rates = yearly_rates([f"{value!r}%" if "%" in each.around else value], label, ".", log)
    return "" if rates is None else float(rates[0])


def _year(each: Assumption, what: str, first: FirstYear, log: Log) -> Value:
    if not isinstance(value := each.value, float | str):
        return value
    if is_earliest_year(each.label) and not is_only_earliest_year(each.label):
        why = f'{OTHER_SUBJECT} If it is, label it "Earliest year".'
    elif faults := faults_in([value]):
        why = f"T{faults[0][1:]}"
    else:
        return (plan_years([value], what, first, is_chosen=False) or [""])[0]
    log.not_used(what, why, Severity.SERIOUS)
    return ""

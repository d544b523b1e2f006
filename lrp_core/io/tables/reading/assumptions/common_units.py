"""Chooses one period, currency and unit for all tables."""

from collections.abc import Iterator

from lrp_core.io.tables.cells.grid import as_text
from lrp_core.io.tables.reading.assumptions.conversion import (
    PER_PERIOD_KEYS,
    AssumptionConverter,
    needs_period,
)
from lrp_core.io.tables.reading.choices import flag_text
from lrp_core.io.tables.reading.interpretation import PlaceTable, Reading
from lrp_core.io.tables.reading.language.units import (
    currency_in,
    days_per_unit,
    measure_in,
    period_in,
)
from lrp_core.io.tables.reading.log import Decision, Log, Severity, quoted_list
from lrp_core.io.tables.reading.sheets.assumptions import Assumption
from lrp_core.model.inputs.parameters import PARAMETERS, TIME_KEYS
from lrp_core.wording.durations import DAYS_IN, days_in

_RATES = ("demand", *PER_PERIOD_KEYS)
_MONEY = tuple(key for key, field in PARAMETERS.items() if field.dimension.money)


def apply_assumptions(reading: Reading, sheet: list[Assumption], log: Log) -> None:
    """Set the reading's period, currency and unit, and the parameters that a sheet gives."""
    stated = {each.key: each.value for each in sheet}
    given = reading.parameters | stated | dict(log.choices.parameters)
    # A scenario or an exported sheet states every parameter, so nothing is guessed for it.
    complete = "inbound_unit_cost" in reading.parameters | stated and "variance_ratio" in given
    period = given.get("period")
    if isinstance(period, str):
        period = period_in(period) or period
    elif "period" not in given and not complete:
        period = _period(reading, sheet, log)
    reading.period = period if isinstance(period, str) and period in DAYS_IN else None
    own = [each for each in sheet if each.label != each.key]
    if (reading.period or own) and not complete:
        reading.parameters |= _labels(reading, own, log)
    if reading.period:
        _convert_columns(reading, reading.period, log)
    reading.parameters |= AssumptionConverter(reading, log).convert(sheet)
    if reading.period:
        reading.parameters["period"] = reading.period


def _headers(reading: Reading, roles: tuple[str, ...]) -> Iterator[tuple[PlaceTable, str, str]]:
    """Yield the table, the role and the header with its unit of each column in these roles."""
    place_tables = [
        reading.customers,
        *reading.sites,
        *filter(None, [reading.demand, reading.suppliers]),
    ]
    for place_table in (each for each in place_tables if not each.table.grid.verbatim):
        for role in (role for role in roles if role in place_table.columns):
            if not (role == "demand" and place_table.addends):
                yield place_table, role, place_table.table.described(place_table.columns[role])


def _period(reading: Reading, sheet: list[Assumption], log: Log) -> str | None:
    """Return the period that the demand's header names, or a guess if some figure needs one."""
    for place_table, _, header in _headers(reading, ("demand",)):
        if (period := period_in(header)) and not place_table.has_lines:
            return period
    timed = [f'"{each.label}"' for each in sheet if needs_period(each)]
    timed += [
        f'"{header}"'
        for place_table, role, header in _headers(reading, TIME_KEYS)
        if days_per_unit(header)
        or any(
            days_in(as_text(cell))
            for cell in set(place_table.table.columns[place_table.columns[role]])
        )
    ]
    if not timed:
        return None
    others = (period_in(header) for _, _, header in _headers(reading, ("capacity", "fixed_cost")))
    period = next(filter(None, others), "year")
    log.note(
        f"{timed[0]} needs to know what period demand is for, and no header says so. "
        f"A {period} was assumed.",
        Severity.CRITICAL,
        flag_text("set", "period", "month" if period == "year" else "year"),
    )
    return period


def _labels(reading: Reading, sheet: list[Assumption], log: Log) -> dict[str, str]:
    """Return the currency and the unit that the files name, and warn of any mixture."""
    texts = [f"{each.label} {each.unit}" for each in sheet]
    money = [header for _, _, header in _headers(reading, _MONEY)] + texts
    currencies = list(dict.fromkeys(filter(None, map(currency_in, money))))
    if (
        len(named := [code for code in currencies if code.isalpha()]) > 1
        or len(currencies) > 2
        or (len(currencies) == 2 and named in (["EUR"], ["GBP"]))
    ):
        log.note(
            f"The files name several currencies, {quoted_list(currencies)}, and nothing is "
            "converted. Put all costs into one.",
            Severity.CRITICAL,
        )
    units = {
        role: measure_in(header) for _, role, header in _headers(reading, ("demand", "capacity"))
    }
    if len({*units.values()} - {None, "units"}) > 1:
        log.note(
            f"Demand is in {units['demand']} and capacity in {units['capacity']}, and nothing is "
            "converted. Put both into one unit.",
            Severity.CRITICAL,
        )
    found = {"currency": next(iter(named + currencies), None), "unit": units.get("demand")}
    return {key: value for key, value in found.items() if value}


def _convert_columns(reading: Reading, period: str, log: Log) -> None:
    """Set the factors that convert columns of times and rates to the period."""
    for place_table, role, header in _headers(reading, TIME_KEYS):
        if days := days_per_unit(header):
            place_table.factors[role] = days / DAYS_IN[period]
    others = [
        (place_table, role, header, own)
        for place_table, role, header in _headers(reading, _RATES)
        if (own := period_in(header)) not in (None, period)
        and not (role == "demand" and place_table.has_lines)
    ]
    if not others:
        return
    phrases = "; ".join(
        f'"{header}" is for a {own}, so it was multiplied by '
        f"{DAYS_IN[period] / DAYS_IN[str(own)]:.4g}"
        for _, _, header, own in others
    )
    options = {"convert": f"Convert to a {period}", "keep": "Keep the numbers"}
    remark = f"The period is a {period}, but {phrases}."
    guess = Decision(
        kind="sites",
        label="Other periods",
        options=options,
        value="convert",
        severity=Severity.SERIOUS,
        remark=remark,
        key="periods",
    )
    if log.decide(guess) == "convert":
        for place_table, role, _, own in others:
            place_table.factors[role] = (
                place_table.factors.get(role, 1.0) * DAYS_IN[period] / DAYS_IN[str(own)]
            )

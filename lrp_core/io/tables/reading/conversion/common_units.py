"""Chooses one period, currency, quantity and distance for all tables, and converts to them."""

import math
from dataclasses import replace

from lrp_core.io.tables.cells.numbers import read_number
from lrp_core.io.tables.reading.choices import ANSWER, SET, UNIT_OF, flag_text
from lrp_core.io.tables.reading.conversion.assumptions import Assumptions, note_sizes, unit_of
from lrp_core.io.tables.reading.conversion.columns import Column, convert_column, figure_columns
from lrp_core.io.tables.reading.conversion.converter import Converter
from lrp_core.io.tables.reading.conversion.packs import with_packs
from lrp_core.io.tables.reading.conversion.prices import convert_prices
from lrp_core.io.tables.reading.interpretation import Reading
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.assumption_labels import FIGURES, INVOICE, TOTAL_DEMAND
from lrp_core.io.tables.reading.language.change_labels import may_be_fixed_cost
from lrp_core.io.tables.reading.language.unit_words import DISTANCE, MONEY, QUANTITY, TIME
from lrp_core.io.tables.reading.language.units import read_unit, unit_in_label
from lrp_core.io.tables.reading.log import Decision, Log, Severity, quoted_list
from lrp_core.io.tables.reading.sheets.assumptions import Assumption
from lrp_core.model.inputs.declaration import RATE
from lrp_core.model.inputs.parameters import TIME_KEYS
from lrp_core.wording.durations import DAYS_IN

_LABELS = {"currency": MONEY, "unit": QUANTITY, "distance_unit": DISTANCE, "period": TIME}


def convert_units(reading: Reading, sheet: list[Assumption], log: Log) -> None:
    """Convert the reading's columns and a sheet's assumptions, and name the common units."""
    sheet = [_spelled(each) for each in sheet]
    stated = reading.parameters | {each.key: each.value for each in sheet}
    given = stated | dict(log.choices.parameters)
    # A scenario or an exported sheet states every parameter, so nothing is guessed for it.
    complete = "inbound_unit_cost" in stated and "variance_ratio" in given
    tables = [reading.demand, reading.customers, *reading.sites, reading.suppliers]
    if reading.history and reading.history.lines not in tables:
        tables.append(reading.history.lines)
    if reading.products and reading.products.are_apart:
        tables.append(reading.products.figures)
    columns = [column for table in tables if table for column in figure_columns(table, log)]
    columns.sort(key=lambda column: column.role != "demand")  # the others follow its units
    period = given.get("period")
    if "period" not in given and not complete:
        period = _period((reading.demand or reading.customers).months, columns, sheet, log)
    reading.period = period if isinstance(period, str) and period in DAYS_IN else None

    names = {base: str(stated.get(key) or "") for key, base in _LABELS.items()}
    targets = {base: read_unit(name).name(base) or name or None for base, name in names.items()}
    length = (reading.lanes and reading.lanes.unit) or given.get("distance_unit")
    targets |= {TIME: reading.period, DISTANCE: str(length or reading.plane_unit or "") or None}
    own_words = [names[QUANTITY], *(c.header for c in columns if c.role == "demand")]
    converter = Converter(log, targets, " ".join(own_words))
    assumptions = Assumptions(reading, converter)
    targets[QUANTITY] = targets[QUANTITY] or _quantity_of("demand", columns)
    columns = with_packs(columns, reading.products, targets[QUANTITY], log)
    converter.demand_is_named = targets[QUANTITY] is not None
    targets[QUANTITY] = targets[QUANTITY] or _quantity_of("capacity", columns)
    note_sizes(sheet, converter)
    sheet = _with_textbook_fixed_cost(sheet, {column.role for column in columns})
    for each in sheet:
        assumptions.add(each)
    for column in _with_periods_chosen(columns, reading.period, log):
        # The summary gives times in days, and so as they are given.
        figure = convert_column(column, converter, assumptions)
        if figure and not (figure.key in TIME_KEYS and column.time == "day"):
            reading.figures.append(figure)
    if (lanes := reading.lanes) and lanes.unit == RATE and lanes.described:
        unit = unit_in_label(lanes.described, FIGURES["handling_cost"].dimension)
        terms = {base: term for base, term in unit.terms.items() if base in (MONEY, QUANTITY)}
        unit = replace(unit, terms=terms, unknown="")
        label, where = lanes.described, lanes.table.location
        lanes.factor = converter.factor("handling_cost", unit, label, where) or 1.0
    elif lanes:
        lanes.factor *= unit_in_label(lanes.described, FIGURES["max_distance"].dimension).scale or 1
    for prices in filter(None, (reading.rates, reading.crossings)):
        convert_prices(prices, converter)
    _scale_demand(reading, assumptions, log)
    if 0 < (months := (reading.demand or reading.customers).months) < 12 and reading.period:
        if months < 3:
            log.doubt(f"Demand was scaled up from only {months * DAYS_IN['month']:.0f} days.")
        for column in (c for c in columns if c.role in ("capacity", "fixed_cost") and not c.time):
            text = f'"{column.header}" names no period, and was taken to be for a {reading.period}.'
            log.doubt(text, flag_text(ANSWER, UNIT_OF + column.header, "per month"))
    assumptions.finish()

    found = {key: targets[base] for key, base in _LABELS.items() if targets[base]}
    if length or reading.plane_unit:
        found.pop("distance_unit", None)
    priced = reading.rates or reading.crossings or any(c.role == INVOICE for c in columns)
    named = reading.period or reading.figures or priced or any(each.label for each in sheet)
    if complete or not named:
        found = {key: name for key, name in found.items() if key in ("period", "distance_unit")}
    reading.parameters |= {k: v for k, v in found.items() if k == "period" or not stated.get(k)}
    reading.placeholders += tuple(each.key for each in sheet if each.placeholder)


def _spelled(each: Assumption) -> Assumption:
    """Return a row that names the period or the distance unit, in the model's spelling."""
    if each.key in ("period", "distance_unit") and each.label and isinstance(each.value, str):
        return replace(each, value=read_unit(each.value).name(_LABELS[each.key]) or each.value)
    return each


def _with_textbook_fixed_cost(sheet: list[Assumption], roles: set[str]) -> list[Assumption]:
    """Take a "Setup cost" as the fixed cost, if no other figure is one or is paid once."""
    if {*roles, *(each.key for each in sheet)} & {"fixed_cost", "closing_cost", "lease_years"}:
        return sheet
    return [
        replace(each, key="fixed_cost")
        if each.key == "opening_cost" and may_be_fixed_cost(each.label)
        else each
        for each in sheet
    ]


def _quantity_of(role: str, columns: list[Column]) -> str | None:
    """Return the first quantity, such as pallets, that the columns of a role name."""
    for column in (column for column in columns if column.role == role):
        of_cells = map(read_unit, sorted(column.own_units))
        for unit in (column.unit | read_unit(column.marked), *of_cells):
            if quantity := unit.name(QUANTITY):
                return quantity
    return None


def _period(months: float, columns: list[Column], sheet: list[Assumption], log: Log) -> str | None:
    """Return the period that the demand's header names, or a guess if some figure needs one."""
    timed = [c for c in columns if c.time]
    of_demand = [c.time for c in timed if c.role == "demand"]
    of_demand += [unit_of(each).name(TIME) for each in sheet if each.key == TOTAL_DEMAND]
    if of_demand[:1] and of_demand[0] in DAYS_IN and not months:
        return of_demand[0]
    rates = [c for c in timed if c.is_rate]
    spanned = {"year" if months == 12 else ""} if months else set()
    differ = len({term.name for c in rates for term in c.times} | spanned) > 1
    labels = [c.header for c in timed if c not in rates or differ]
    labels += [c.header for c in columns if any("% of" in text for text in c.own_units)]
    dated = (each for each in sheet if each.label and FIGURES[each.key].dimension.time)
    labels += [a.label for a in dated if TIME in (unit_of(a) | read_unit(a.marked_unit)).terms]
    if not labels or months or any(of_demand):
        return "year" if labels else None
    period = next((c.time for c in rates if c.time in DAYS_IN), "year")
    need = f'"{labels[0]}" needs to know what period demand is for, and no header says so.'
    text = f"{need} A {period} was assumed."
    options = {each: f"A {each}" for each in ("year", "month", "week")}
    guess = Decision("Demand is for", options, str(period), Severity.CRITICAL, text, "period", SET)
    log.record(guess)
    return period


def _with_periods_chosen(columns: list[Column], period: str | None, log: Log) -> list[Column]:
    """Return the columns. Those for another period stay as they are if the user says so."""
    rates = (c for c in columns if c.is_rate and not (c.marked or c.own_units))
    others = [c for c in rates if c.time not in (None, period)]
    if not (period and others):
        return columns
    remark = f"{quoted_list(c.header for c in others)} was converted to a {period}."
    if log.ask("periods", "convert", remark, Severity.MINOR) == "convert":
        return columns
    return [c._replace(marked=f"per {period}") if c in others else c for c in columns]


def _scale_demand(reading: Reading, sheet: Assumptions, log: Log) -> None:
    """Bring the demand of some months to one period, and multiply shares by their total."""
    source = reading.demand or reading.customers
    if source.months and reading.period:
        source.demand_factor *= DAYS_IN[reading.period] / (source.months * DAYS_IN["month"])
    header = source.columns.get("demand", "")
    if not header or source.has_lines or source.addends or len(source.table) > 5000:
        return
    values = [read_number(cell).value(".") for cell in source.table.columns[header]]
    whole = sum(value for value in values if not math.isnan(value))
    named = vocabulary.SHARE.within(header) or "%" in header + source.table.texts(header)[0]
    if not (abs(whole - 1) < 0.03 or (named and abs(whole - 100) < 3)) or len(values) < 2:
        return
    start = f'{source.table.location}: "{header}" holds shares of the demand'
    if total := sheet.use(TOTAL_DEMAND):
        source.demand_factor *= total / (1 if whole < 2 else 100)
        log.note(f"{start}, so it was multiplied by the total of {total:,.12g}.")
    else:
        remedy = flag_text(SET, "demand_factor", "NUMBER")
        text = f"{start}, and no total was found. Costs for each unit would count for too little."
        log.note(text, Severity.CRITICAL, remedy)

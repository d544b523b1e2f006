"""Turns a sheet of assumptions into parameters."""

import re
from dataclasses import replace

from lrp_core.io.tables.reading.choices import ANSWER, UNIT_OF
from lrp_core.io.tables.reading.conversion.converter import Converter, tidy
from lrp_core.io.tables.reading.interpretation import Figure, Reading
from lrp_core.io.tables.reading.language import unit_words as known
from lrp_core.io.tables.reading.language.assumption_labels import (
    FIGURES,
    HOLDING_RATE,
    INBOUND_FREIGHT,
    KEY_DISTANCE,
    ONE_RISE,
    SHORTAGES,
    TOTAL_DEMAND,
    UNIT_SIZE,
    UNIT_VALUE,
)
from lrp_core.io.tables.reading.language.unit_words import MONEY, QUANTITY, TIME
from lrp_core.io.tables.reading.language.units import Term, Unit, pack_in, read_unit, unit_in_label
from lrp_core.io.tables.reading.language.words import Words
from lrp_core.io.tables.reading.log import Decision, Severity
from lrp_core.io.tables.reading.sheets.assumptions import Assumption
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.parameters import CHARGE_KEYS, SETTINGS
from lrp_core.model.inputs.validation import valid_settings
from lrp_core.model.terms.stock import safety_factor_for
from lrp_core.wording.durations import DAYS_IN

YEARLY = Unit({TIME: Term("year")})  # what a holding rate or a number of shortages is, unless said
_ON_TOP = Words("above, over, uplift, extra, increase, über, aufschlag*")
_REACH = re.compile(r"(?i)(\d+)\s*(km|mi|miles?)\b")


def unit_of(each: Assumption) -> Unit:
    """Return the unit that an assumption's label and its cells name."""
    dimension = FIGURES[each.key].dimension
    unit = unit_in_label(each.label, dimension)
    if each.has_symbol and len(unit.unknown) == 1:
        unit = replace(unit, unknown="")
    unit = unit | read_unit(each.unit, dimension) | read_unit(each.around, dimension)
    return YEARLY | unit if each.key in (HOLDING_RATE, SHORTAGES) else unit


def note_sizes(sheet: list[Assumption], converter: Converter) -> None:
    """Tell the converter of rows such as "Pallets per truck" and "Truck capacity"."""
    for each in sheet:
        if not (isinstance(each.value, float) and each.value > 0):
            continue
        if each.key == "shipment_size":
            held = unit_of(each).name(QUANTITY) or converter.targets[QUANTITY] or known.PIECES
            converter.sizes[known.ORDERS, held] = each.value
        elif each.key == UNIT_SIZE:
            unit = each.marked_unit or f"{each.around} {each.unit}"
            pack = pack_in(unit) or pack_in(each.label) or pack_in(f"{unit} {each.label}")
            small = (unit_of(each) | read_unit(unit)).name(QUANTITY)
            if small in (None, known.VEHICLES):
                small = converter.targets[QUANTITY] or known.PIECES
            small, large = pack or (str(small), known.VEHICLES)
            converter.sizes[large, small] = each.value


def _is_a_peak(value: Value) -> bool:
    return isinstance(value, float) and 1 <= value <= 10


def _as_factor(each: Assumption, share: float) -> float:
    """Return a peak that is given as a share of the mean or, like any below 100%, on top of it."""
    factor = share if unit_of(each).share == "fraction" else share / 100
    on_top = factor < 1 or _ON_TOP.within(f"{each.label} {each.around} {each.unit}")
    return tidy(1 + factor if on_top else factor)


class Assumptions:
    """The converted figures of a sheet, by their keys."""

    def __init__(self, reading: Reading, converter: Converter) -> None:
        self._reading, self._converter, self._log = reading, converter, converter.log
        self.found: dict[str, Value] = {}
        self._rows: dict[str, Assumption] = {}

    def add(self, each: Assumption) -> None:
        """Convert one row."""
        key, value = each.key, each.value
        if key == "lost_sale_cost" and MONEY in unit_of(each).terms:
            each = replace(each, key=(key := "lost_margin"))
        if key == "service_share" and (reach := _REACH.search(f"{each.label} {each.given}")):
            length, unit = float(reach[1]), reach[2]
            self.add(Assumption("service_distance", length, each.where, reach[0], unit))
        if key == UNIT_SIZE:
            return
        if key == "peak_factor" and isinstance(value, float) and unit_of(each).share:
            value = _as_factor(each, value)
        elif key == "peak_factor" and each.label not in ("", key) and not _is_a_peak(value):
            self._skip(each, "a peak is a factor from 1 to 10, or a share such as 130%")
            return
        elif each.label and isinstance(value, float):
            if (factor := self._factor(each, value)) is None:
                return
            value = value if factor == 1 else tidy(value * factor)
        if key == "horizon" and each.label and isinstance(value, float):
            if not (0 < round(value) <= FIGURES[key].maximum and abs(value - round(value)) < 0.02):
                self._skip(each, "the horizon is a whole number of years, from 1 to 100")
                return
            value = round(value)
        try:
            if key not in SETTINGS and not isinstance(value, float):
                raise InputError(f'"{each.label}" must be a number, not "{value}".')
            value = valid_settings({key: value})[key] if key in SETTINGS else value
        except InputError as error:
            for problem in error.within(each.where).problems:
                self._log.refuse(problem)
            return
        if self.found.setdefault(key, value) != value:
            self._skip(each, f'"{self._rows[key].label}" gives the same figure')
        self._rows.setdefault(key, each)

    def _factor(self, each: Assumption, value: float) -> float | None:
        unit = unit_of(each)
        by_key = each.label == each.key and each.key in SETTINGS and not (each.unit or each.around)
        by_key &= each.key != ONE_RISE
        field = FIGURES[each.key]
        could_be_fraction = value < 1 or (value == 1 and each.key != ONE_RISE)
        too_low = value < field.minimum and field.minimum > 1  # a service level of "0.95 %"
        is_fraction = could_be_fraction and (too_low or not (unit.share or by_key))
        if field.dimension.sign == "%" and is_fraction:
            unit = replace(unit, share="fraction")
        named = (unit | read_unit(each.marked_unit)).terms
        answered = self._log.chosen(ANSWER, question := UNIT_OF + each.label) is not None
        if each.key == "transport_weight" and named and QUANTITY not in named and not answered:
            options = {"per unit": "For one unit", "per truck": "For a full load"}
            remark = f'{each.where}: "{each.label}" was taken to be for one unit, not a vehicle.'
            guess = Decision(each.label, options, "per unit", Severity.SERIOUS, remark, question)
            self._log.record(guess)
        return self._converter.factor(each.key, unit, each.label, each.where, each.marked_unit)

    def number(self, key: str) -> float | None:
        value = self.found.get(key)
        return float(value) if isinstance(value, int | float) else None

    def use(self, key: str) -> float | None:
        """Return a figure for a column to use, so that it does not count as unused."""
        self._rows.pop(key, None)
        return self.number(key)

    def finish(self) -> None:
        """Set the reading's parameters, with those that derived figures give, and its figures."""
        worth, rate, rise = map(self.number, (UNIT_VALUE, HOLDING_RATE, ONE_RISE))
        shortages, level, spell = map(self.number, (SHORTAGES, "service_level", "low_duration"))
        if worth is not None and rate is not None:
            if (period := self._converter.targets[TIME]) and "holding_cost" not in self.found:
                self._reading.holding_rate = tidy(rate * DAYS_IN["year"] / DAYS_IN[period])
            self._derive("holding_cost", tidy(worth * rate / 100), HOLDING_RATE, UNIT_VALUE)
        self._lend_to_products(worth, rate)
        if rise is not None:
            self._derive("demand_factor", 1 + rise / 100, ONE_RISE)
        if level is not None:
            self._derive("safety_factor", safety_factor_for(level), "service_level")
        if shortages and spell is not None and spell * shortages <= 1:
            self._derive("high_duration", max(1 / shortages - spell, 0.0), SHORTAGES)
        elif shortages == 0:
            self.found["low_duration"] = 0.0
            self._rows["low_duration"] = self._rows.pop(SHORTAGES)
        by_shipment = self.found.keys() & {*CHARGE_KEYS}
        if by_shipment and (size := self._converter.units_in(known.ORDERS)):
            self.found.setdefault("shipment_size", size)
        # Only the scenario can tell whether these two have a use.
        for key in [key for key in (INBOUND_FREIGHT, KEY_DISTANCE) if key in self._rows]:
            row, figure = self._rows.pop(key), self.found.pop(key)
            self._reading.pending[key] = Figure(
                f'{row.where}: "{row.label}"', row.given, key, figure
            )
        reasons = {
            HOLDING_RATE: "it needs a unit's value, and no holding cost",
            UNIT_VALUE: "" if "holding_cost" in self.found else "it needs a yearly holding rate",
            SHORTAGES: "it needs a length of shortages that fits in the period",
            "rent_change": "a sheet holds the rents themselves",
            **dict.fromkeys((TOTAL_DEMAND, "service_level", ONE_RISE), ""),
        }
        for key, each in self._rows.items():
            if key in reasons:
                self._skip(each, reasons[key])
            elif each.given and FIGURES[key].numeric:
                self._reading.figures.append(Figure(each.label, each.given, key, self.found[key]))
        self._reading.parameters |= {k: v for k, v in self.found.items() if k not in reasons}

    def _lend_to_products(self, worth: float | None, rate: float | None) -> None:
        """Hand the products the value or the holding rate that their own figures need."""
        products = self._reading.products
        own = (
            products.figures.columns if products and products.are_apart and products.figures else {}
        )
        if products is None or not own.keys() & {UNIT_VALUE, HOLDING_RATE}:
            return
        for key, value in ((UNIT_VALUE, worth), (HOLDING_RATE, rate)):
            if value is not None:
                products.common[key] = value
                self.use(key)
        period = self._converter.targets[TIME]
        if rate is not None and period and not own.keys() & {HOLDING_RATE, "holding_cost"}:
            self._reading.holding_rate = tidy(rate * DAYS_IN["year"] / DAYS_IN[period])

    def _derive(self, key: str, value: float, *sources: str) -> None:
        if key not in self.found:
            rows = [self._rows.pop(source) for source in sources if source in self._rows]
            label = " and ".join(dict.fromkeys(row.label for row in rows))
            given = "; ".join(row.given for row in rows if row.given)
            self.found[key], self._rows[key] = value, replace(rows[0], label=label, given=given)

    def _skip(self, each: Assumption, why: str) -> None:
        what = f'{each.where}: "{each.label or each.key}"'
        severity = Severity.CRITICAL if why else Severity.INFO
        self._log.not_used(what, why and f"{why[0].upper()}{why[1:]}.", severity)

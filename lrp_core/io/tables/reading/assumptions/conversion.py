"""Converts a sheet of assumptions to the model's units. An unclear figure is not used."""

import re

from lrp_core.io.tables.reading.interpretation import Reading
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.assumption_labels import (
    GROWTH,
    HOLDING_RATE,
    SHORTAGES,
    UNIT_VALUE,
)
from lrp_core.io.tables.reading.language.units import (
    currency_in,
    days_per_unit,
    measure_in,
    period_in,
)
from lrp_core.io.tables.reading.language.words import Words, split_words
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.io.tables.reading.sheets.assumptions import Assumption
from lrp_core.model.distances import conversion
from lrp_core.model.errors import InputError
from lrp_core.model.inputs import dimensions
from lrp_core.model.inputs.declaration import LENGTHS, Value
from lrp_core.model.inputs.parameters import (
    SETTINGS,
    SITE_UNIT_COST_KEYS,
    TIME_KEYS,
    keys_measured_in,
)
from lrp_core.model.inputs.validation import valid_settings
from lrp_core.model.terms.stock import safety_factor_for
from lrp_core.wording.durations import DAYS_IN

_PER_UNIT = (*(key for key, field in SETTINGS.items() if field.dimension.units < 0), UNIT_VALUE)
PER_PERIOD_KEYS = keys_measured_in(
    dimensions.UNITS_PER_PERIOD, dimensions.MONEY_PER_PERIOD, dimensions.MONEY_PER_UNIT_AND_PERIOD
)
_SHARES = (*keys_measured_in(dimensions.SHARE), "service_level", HOLDING_RATE, GROWTH)
_DISTANCES = keys_measured_in(dimensions.DISTANCE)
_MULTIPLES = (
    (Words("cent, cents, ct, pence"), 0.01),
    (Words("thousand, k, keur, kusd, teur, tsd, tausend"), 1e3),
    (Words("million, mio, meur, mn"), 1e6),
)
_REACH = re.compile(r"(?i)(\d+)\s*(?:km|mi|miles?)\b")
_DAYS_OF_WORK = Words("working, business, arbeitstag*, werktag*, ouvrés, hábiles")


class _UnclearFigureError(Exception):
    """Raised with the reason why a figure cannot be used."""


def needs_period(each: Assumption) -> bool:
    """Return whether converting an assumption needs the period of demand."""
    if each.key in TIME_KEYS:
        return days_per_unit(_words(each)) is not None
    rate = each.key in PER_PERIOD_KEYS and period_in(_words(each)) is not None
    return rate or each.key in (HOLDING_RATE, SHORTAGES)


class AssumptionConverter:
    """Converts assumptions to parameters, in the units of one reading."""

    def __init__(self, reading: Reading, log: Log) -> None:
        self._reading, self._log = reading, log
        self._days = DAYS_IN.get(reading.period or "")
        self._found: dict[str, Value] = {}
        self._rows: dict[str, Assumption] = {}

    def convert(self, sheet: list[Assumption]) -> dict[str, Value]:
        """Return the parameters that the assumptions set."""
        # Labels first: the numbers are converted to them.
        for each in sorted(sheet, key=lambda each: each.key not in ("unit", "distance_unit")):
            try:
                self._add(each)
            except _UnclearFigureError as why:
                self._skip(each, str(why))
            except InputError as error:
                for problem in error.within(each.where).problems:
                    self._log.refuse(problem)
        self._combine()
        reading = self._reading
        reading.placeholders += tuple(each.key for each in sheet if each.placeholder)
        return self._found

    def _add(self, each: Assumption) -> None:
        key, value = each.key, each.value
        if key == "lost_sale_cost" and currency_in(_words(each)):
            key = "lost_margin"
        if isinstance(value, float):
            value = self._converted(key, value, _words(each))
        elif key == "period" and value is not None:
            value = period_in(str(value)) or value
        elif key == "distance_unit":
            value = _length_in(str(value)) or value
        elif key not in SETTINGS:
            raise InputError(f'"{each.label}" must be a number, not "{value}".')
        if key in self._found and self._found[key] != value:
            other = self._rows[key].label
            raise InputError(f'"{each.label}" and "{other}" give the same figure twice. Keep one.')
        self._found |= valid_settings({key: value}) if key in SETTINGS else {key: value}
        self._rows[key] = each

    def _converted(self, key: str, value: float, words: str) -> float:
        if key == "service_share" and (reach := _REACH.search(words)):
            self._found["service_distance"] = float(reach[1]) * self._length_factor(reach[0])
        elif re.search(r"\b\d{1,3}\b|\b[01]000\b", split_words(words)):
            raise _UnclearFigureError("its unit holds a number. Give the figure for one unit")
        if key in _SHARES:
            in_percent = "%" in words or value > 1 or (not words and key in SETTINGS)
            value = value if in_percent else round(100 * value, 10)
        elif "%" in words:
            raise _UnclearFigureError("it is in per cent, and we need the figure itself")
        value *= next((size for names, size in _MULTIPLES if names.within(words)), 1)
        if key in (*_PER_UNIT, "capacity"):
            self._check_measure(words)
        if key == "transport_weight":
            if "/" in words and not _length_in(words) and self._length() in (None, *LENGTHS):
                raise _UnclearFigureError("it is not for each km or mile")
            value /= self._length_factor(words)
        elif key in _DISTANCES:
            value *= self._length_factor(words)
        return value * self._period_factor(key, words)

    def _check_measure(self, words: str) -> None:
        """Check that a figure is for the unit of demand, or adopt its unit if none is known."""
        target = self._given("unit")
        stated, known = measure_in(words), measure_in(str(target or ""))
        if stated not in (None, "units") and known not in (None, "units", stated):
            raise _UnclearFigureError(f"it is for {stated}, and demand is in {target}")
        if stated == "truckloads" != known:
            raise _UnclearFigureError(
                "it is for a vehicle. Divide it by the units that one carries"
            )
        if stated not in (None, "units") and target is None:
            self._found["unit"] = stated

    def _length_factor(self, words: str) -> float:
        """Return the factor from the length that the words name to the scenario's."""
        if (stated := _length_in(words)) is None:
            if days_per_unit(words) and self._length() in (None, *LENGTHS):
                raise _UnclearFigureError("it counts time, and the lanes are distances")
            return 1.0
        if (target := self._length()) is None:
            self._found["distance_unit"] = target = stated
        if target not in LENGTHS:
            raise _UnclearFigureError(f"it is in {stated}, and the distance table is not")
        return conversion(stated, target)

    def _period_factor(self, key: str, words: str) -> float:
        """Return the factor from the time or period that the words name to the scenario's."""
        if key in TIME_KEYS and (days := days_per_unit(words)):
            if self._days is None:
                raise _UnclearFigureError("it has a unit of time, and the scenario has no period")
            return days * (7 / 5 if _DAYS_OF_WORK.within(words) else 1) / self._days
        per = DAYS_IN.get(period_in(words) or "")
        if key in (HOLDING_RATE, SHORTAGES):
            return DAYS_IN["year"] / (per or DAYS_IN["year"])
        if per and key in (*SITE_UNIT_COST_KEYS, "order_cost", "lost_margin"):
            raise _UnclearFigureError("it is for a period, and we need it for each unit or order")
        return self._days / per if key in PER_PERIOD_KEYS and per and self._days else 1.0

    def _combine(self) -> None:
        """Replace derived figures, such as a holding rate, by the parameters that they set."""
        found, years = self._found, (self._days or 0) / DAYS_IN["year"]
        worth, rate, growth, shortages, level, rise = (
            None if (value := found.pop(key, None)) is None else float(value)
            for key in (UNIT_VALUE, HOLDING_RATE, GROWTH, SHORTAGES, "service_level", "rent_change")
        )
        if worth is not None and rate is not None and years and "holding_cost" not in found:
            found["holding_cost"] = worth * rate / 100 * years
        elif rate is not None:
            self._skip(self._rows[HOLDING_RATE], "it needs a unit's value, and no holding cost")
        elif worth is not None and "holding_cost" not in found:
            self._skip(self._rows[UNIT_VALUE], "it needs a yearly holding rate")
        if growth is not None:
            found["demand_factor"] = 1 + growth / 100
        if level is not None:
            found["safety_factor"] = safety_factor_for(level)
        if rise is not None:
            self._skip(self._rows["rent_change"], "a sheet holds the rents themselves")
        spell = found.get("low_duration")
        if shortages and years and isinstance(spell, float) and spell * years * shortages <= 1:
            found["high_duration"] = max(1 / (years * shortages) - spell, 0.0)
        elif shortages == 0:
            found["low_duration"] = 0.0
        elif shortages is not None:
            self._skip(
                self._rows[SHORTAGES], "it needs a length of shortages that fits in the year"
            )

    def _skip(self, each: Assumption, why: str) -> None:
        self._log.note(f'{each.where}: "{each.label}" was not used: {why}.', Severity.CRITICAL)

    def _given(self, key: str) -> Value:
        return (self._reading.parameters | self._found | dict(self._log.choices.parameters)).get(
            key
        )

    def _length(self) -> str | None:
        lanes = self._reading.lanes
        unit = (lanes and lanes.unit) or self._given("distance_unit") or self._reading.plane_unit
        return None if unit is None else str(unit)


def _words(each: Assumption) -> str:
    """Return the text that may name an assumption's unit. A parameter's own key names none."""
    label = "" if each.label == each.key else each.label
    return re.sub(r"(?i)\b(per|pro|par|por)\b", "/", f"{label} {each.unit}").strip()


def _length_in(words: str) -> str | None:
    return next((unit for unit in LENGTHS if vocabulary.LANE_UNITS[unit].within(words)), None)

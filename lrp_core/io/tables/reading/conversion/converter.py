"""The factor from a figure's unit to the scenario's. A unit that does not fit is a question."""

from lrp_core.io.spelling import fold
from lrp_core.io.tables.cells.numbers import read_number
from lrp_core.io.tables.reading.choices import ANSWER, CONVERT, NONE, UNIT_OF
from lrp_core.io.tables.reading.language import unit_words as known
from lrp_core.io.tables.reading.language.assumption_labels import FIGURES
from lrp_core.io.tables.reading.language.unit_words import DISTANCE, MONEY, QUANTITY, TIME
from lrp_core.io.tables.reading.language.units import Term, Unit, read_unit
from lrp_core.io.tables.reading.log import Decision, Log, Severity
from lrp_core.model.inputs.declaration import MINUTES, RATE
from lrp_core.model.inputs.parameters import YEAR_KEYS
from lrp_core.wording.numbers import significant

PLAIN = "plain"  # in place of a unit: the number is already what the input wants

_SCALES_MEANT = {"k": ["thousands"], "m": ["millions"], "mm": ["millions"], "p": ["pence"]}


class UnitError(Exception):
    """Raised with the reason why a unit does not fit, and any units that may have been meant."""


class Converter:
    """Converts to one currency, quantity, distance and period: the first of each that it meets."""

    def __init__(self, log: Log, targets: dict[str, str | None], demand_label: str) -> None:
        self.log, self.targets, self._own_words = log, targets, fold(demand_label)
        self.demand_is_named = False
        self.sizes: dict[tuple[str, str], float] = {}  # ("truckloads", "pallets"): 26

    def factor(
        self, key: str, unit: Unit, label: str, where: str, marked: str = ""
    ) -> float | None:
        """Return what a figure is multiplied by, or None if it is left out or in question."""
        question = UNIT_OF + label.replace("=", " ")
        answer = self.log.chosen(ANSWER, question)
        options = {PLAIN: "Take the number as it is"}
        options |= {} if key == "demand" else {NONE: "Leave it out"}
        factor, severity, remark, said = None, Severity.NONE, "", answer or marked
        try:
            if said == NONE and NONE in options:
                self.log.not_used(f'{where}: "{label}"')
            elif said == PLAIN:
                factor = 1.0
            else:
                own = read_unit(said, FIGURES[key].dimension)
                unit = Unit(unit.terms, unit.scale, unit.share) | own if said else unit
                factor = self._factor(key, unit, f'{where}: "{label}"')
        except UnitError as error:
            why, *meant = error.args
            options = {text: text.capitalize() for text in meant} | options
            severity, remark = Severity.OPEN, f'{where}: "{label}" {why}. What is its unit?'
        if answer or remark:
            value = "" if remark else said
            decision = Decision(f"Unit of {label}", options, value, severity, remark, question)
            self.log.record(decision._replace(free="UNIT"))
        return factor

    def units_in(self, pack: str) -> float | None:
        """Return how many units of demand a truck or a shipment holds, if the files say."""
        return self._size(pack, self.targets[QUANTITY] or known.PIECES)

    def _factor(self, key: str, unit: Unit, source: str) -> float | None:
        dimension, factor = FIGURES[key].dimension, unit.scale or 1.0
        if (letter := unit.unknown.casefold()) in (*_SCALES_MEANT, "mil"):
            scales = _SCALES_MEANT.get(letter, ["thousands", "millions"])
            meant = ["months"] if dimension.time > 0 else scales
            raise UnitError(f'has "{unit.unknown}", which may be a symbol or {meant[0]}', *meant)
        if letter in ("mt", "mtpa", "mtpy"):
            why = f'has "{unit.unknown}", which may be tonnes or millions of them'
            raise UnitError(why, "tonnes", "million tonnes")
        measured = dimension.money or dimension.units or dimension.distance or dimension.time
        if measured and unit.unknown and fold(unit.unknown).rstrip("s") not in self._own_words:
            raise UnitError(f'is in "{unit.unknown}", which is no unit that we know')
        if dimension.sign == "%":
            factor *= 100 if unit.share == "fraction" else 1
        elif unit.share and key != "demand":
            raise UnitError("is in per cent, and we need the figure itself")
        if dimension.distance < 0 and dimension.units < 0:
            self._check_freight(unit)
        for base, term in unit.terms.items():
            power, target = getattr(dimension, base), base
            if base == TIME and key in YEAR_KEYS:
                factor *= term.multiple * (known.fixed_ratio(term.name, "year") or 1)
                continue
            if base == TIME and key == "discount_rate" and term.name != "year":
                raise UnitError(f"is for a {term.name}, and we need the rate for a year")
            if base == TIME and dimension.distance and self.targets[DISTANCE] == MINUTES:
                power, target = dimension.distance, DISTANCE
            if power and not (power > 0 and term.per and term.name == known.PIECES):
                if (ratio := self._ratio(term.name, target, power, source)) is None:
                    return None
                factor *= (term.multiple * ratio) ** power
            elif term.stated and not self._can_ignore(key, base, term):
                wanted = FIGURES[key].unit_in(self.targets[DISTANCE] or "km") or "a plain number"
                given = f"{'per' if term.per else 'in'} {term.name}"
                raise UnitError(f"is {given}, and we need it as {wanted}")
        return factor

    def _check_freight(self, unit: Unit) -> None:
        if self.targets[DISTANCE] != RATE and not unit.terms.keys() & {DISTANCE, TIME}:
            if any(term.per for term in unit.terms.values()):
                raise UnitError("is not for each km or mile", "per km", "per mile")
        elif QUANTITY not in unit.terms and any(known.VEHICLES in pair for pair in self.sizes):
            raise UnitError("may be for a full load or for one unit", "per truck", "per unit")

    def _ratio(self, name: str, base: str, power: int, source: str) -> float | None:
        """Return how many of the scenario's unit this one is, asking the user if need be."""
        target = self.targets[base]
        if base == TIME and target is None:
            if power > 0:
                raise UnitError("has a unit of time, and the scenario has no period")
            return 1.0
        if name == known.PIECES and self._size(name, target) is None:
            return 1.0  # "per unit" is for whatever demand counts
        if target is None or name in known.SIGNS.get(target, ()):
            if power > 0 or name not in (known.VEHICLES, known.ORDERS):
                self.targets[base] = target = {"m": "km", "ft": "mi"}.get(name, name)
            else:
                inside = (small for large, small in self.sizes if large == name)
                self.targets[base] = target = next(inside, known.PIECES)
        if (ratio := self._size(name, target)) is not None:
            if base == QUANTITY and ratio != 1 and not self.demand_is_named:
                taken = f"Demand names no unit, and was taken to be in {target}."
                self.log.doubt(f"{taken} {source} is not.")
            return ratio
        if base == DISTANCE:
            raise UnitError(f"is in {name}, and the distance table is not")
        one = name if base == MONEY else known.one_of(name)
        options = {"1": "Take them as the same", NONE: "Leave such figures out"}
        key, asked = CONVERT + one, f"How many {target} is one {one}?"
        remark = f"{source} counts {name}, and other figures {target}. {asked}"
        question = Decision(f"{target} for one {one}", options, "", Severity.OPEN, remark, key)
        answer = self.log.decide(question := question._replace(free="NUMBER"))
        if answer == NONE:
            self.log.not_used(source, "", Severity.SERIOUS)
        elif answer and not (ratio := read_number(answer).value(".")) > 0:
            self.log.record(question._replace(remark=f'"{answer}" is no number above 0. {remark}'))
        return ratio if ratio and ratio > 0 else None

    def _size(self, name: str, target: str | None, tried: tuple[str, ...] = ()) -> float | None:
        """Return one unit in another, by way of any sizes that the files give."""
        if ratio := known.fixed_ratio(name, target or ""):
            return ratio
        for pair, size in self.sizes.items():
            for (start, end), step in ((pair, size), (pair[::-1], 1 / size)):
                first = end not in tried and known.fixed_ratio(name, start)
                if first and (rest := self._size(end, target, (*tried, start))):
                    return first * step * rest
        return None

    def _can_ignore(self, key: str, base: str, term: Term) -> bool:
        """Return whether a term that the input's dimension lacks leaves the figure as it is."""
        dimension = FIGURES[key].dimension
        if base == MONEY:  # sales may stand for volume
            is_volume = key == "capacity" and not self.targets[QUANTITY]
            return is_volume or key in ("demand", "total_demand")
        if term.name == known.ORDERS:
            return dimension.time >= 0
        return not (dimension.money or dimension.units or dimension.distance or dimension.time > 0)


def tidy(value: float) -> float:
    """Return a converted value without the rounding error of its factors."""
    return significant(value, 14)

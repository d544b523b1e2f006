"""The names, units and values of the inputs, in a scenario's own words."""

from collections.abc import Mapping
from typing import Any

from lrp_core.model.inputs.declaration import Value, unit_label
from lrp_core.model.inputs.dimensions import TIME
from lrp_core.model.inputs.parameters import TIME_KEYS, YEAR_KEYS, declared, split_key
from lrp_core.wording.numbers import exact, significant
from lrp_core.wording.units import Units


class Wording(Units):
    """A scenario's units, applied to the declared inputs."""

    @classmethod
    def of(cls, parameters: Mapping[str, Any]) -> "Wording":
        """Return the wording that these parameters name."""
        return cls(
            distance=unit_label(parameters["distance_unit"]),
            currency=parameters.get("currency"),
            unit=parameters.get("unit"),
            period=parameters.get("period"),
        )

    def name(self, key: str) -> str:
        """Return an input's name. With a period, the business label replaces the paper's."""
        supplier, field = split_key(key)[0], declared(key)
        name = (field.business_label or field.label) if self.period else field.name
        return f"{supplier}: {name[0].lower()}{name[1:]}" if supplier else name

    def in_sentence(self, key: str) -> str:
        """Return an input's name without its capital."""
        name = self.name(key)
        return name[0].lower() + name[1:]

    def help(self, key: str) -> str:
        """Return an input's help. With a period, it also gives the paper's name."""
        field = declared(key)
        if not (self.period and field.symbol):
            return field.help
        text = field.business_help or field.help
        return f"{text} In the paper: {field.label.lower()} {field.symbol}."

    def unit_of(self, key: str) -> str:
        """Return an input's unit. With a period, times are shown in days."""
        if self.period and _is_time(key):
            return "days"
        words = {
            "money": self.sign,
            "unit": self.one_unit,
            "units": self.unit,
            "period": self.period,
        }
        return declared(key).unit_in(self.distance, **{k: v for k, v in words.items() if v})

    def title(self, key: str) -> str:
        """Return an input's name and unit, as on a form or an axis."""
        return self.heading(self.name(key), self.unit_of(key))

    def scale(self, key: str) -> float:
        """Return what a stored value is multiplied by to be in `unit_of`."""
        return TIME.period_factor(self.period, "day") if _is_time(key) else 1.0

    def number(self, key: str, value: Value) -> str:
        """Return a value without its unit, to stand under its `title`."""
        if isinstance(value, int | float) and self.period and _is_time(key):
            return exact(significant(value * self.scale(key), 4))
        return declared(key).show(value)

    def show(self, key: str, value: Value) -> str:
        """Return a value with its unit, such as "10 days" or "€0.11 per pallet and km"."""
        number, unit = self.number(key, value), self.unit_of(key)
        if not isinstance(value, int | float):
            return number
        if self.sign and declared(key).dimension.money and unit.startswith(self.sign):
            return self.with_currency(number) + unit.removeprefix(self.sign)
        unit = unit.removeprefix("money ")
        if number == "1" and (_is_time(key) or key in YEAR_KEYS):
            unit = unit.removesuffix("s")
        return number + unit if unit.startswith("%") else f"{number} {unit}".strip()

    priced = Units.with_currency  # the name that it was released with


def _is_time(key: str) -> bool:
    return split_key(key)[1] in TIME_KEYS

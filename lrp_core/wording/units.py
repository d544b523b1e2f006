"""Money, quantities and time in a scenario's own words. Without any, figures stay bare."""

import math
import re
from dataclasses import dataclass

from lrp_core.wording.durations import DAYS_IN
from lrp_core.wording.numbers import NOTHING, amount, exact

_SIGNS = {"EUR": "€", "USD": "$", "GBP": "£", "JPY": "¥", "INR": "₹"}
_TIMES = {1.0: "once", 2.0: "twice"}


@dataclass(frozen=True)
class Units:
    """The words for distance, money, demand and the period."""

    distance: str = "mi"
    currency: str | None = None
    unit: str | None = None
    period: str | None = None

    @property
    def sign(self) -> str:
        """Return the currency's sign where it has a well-known one, else its label."""
        return _SIGNS.get((self.currency or "").upper(), self.currency or "")

    @property
    def one_unit(self) -> str:
        """Return the unit of demand in the singular."""
        plural = self.unit or "units"
        return re.sub(r"(?<=x)es$|(?<=[cs]h)es$|(?<=\w\w[^siu\W])s$", "", plural)

    @property
    def each_period(self) -> str:
        return f"a {self.period}" if self.period else ""

    @property
    def cost_unit(self) -> str:
        return f"{self.sign} {self.each_period}".strip()

    @property
    def flow_unit(self) -> str:
        return f"{self.unit or ''} {self.each_period}".strip()

    @property
    def unit_cost_unit(self) -> str:
        return f"{self.sign} per {self.one_unit}".strip()

    @property
    def emissions_unit(self) -> str:
        return f"t CO2e {self.each_period}".strip()

    @property
    def emissions_heading(self) -> str:
        return self.heading("Emissions", self.emissions_unit)

    def emissions(self, tonnes: float) -> str:
        """Format tonnes for each period, such as "6,413 t CO2e a year"."""
        return f"{amount(tonnes)} {self.emissions_unit}"

    def with_currency(self, number: str) -> str:
        """Add the currency to a number that is already formatted."""
        if not self.sign or number == NOTHING:
            return number
        digits = number.lstrip("+−-")
        gap = "\N{NO-BREAK SPACE}" if self.sign[-1].isalnum() else ""
        return f"{number.removesuffix(digits)}{self.sign}{gap}{digits}"

    def money(self, value: float | None) -> str:
        cents = self.sign and value is not None and 1 <= abs(value) < 99.995
        return self.with_currency(f"{value:.2f}" if cents else amount(value))

    def cost(self, value: float) -> str:
        """Format money for each period in full, such as "€4,213,870 a year"."""
        return f"{self.money(value)} {self.each_period}".strip()

    def round_money(self, value: float) -> str:
        """Format money for a headline, such as "€4.21M". Without a currency it is in full."""
        for size, letter in ((1e9, "bn"), (1e6, "M")):
            if self.sign and 0.9995 * size <= abs(value) < 999.5 * size:
                return self.with_currency(f"{value / size:#.3g}".rstrip(".") + letter)
        return self.money(value)

    def round_cost(self, value: float) -> str:
        return f"{self.round_money(value)} {self.each_period}".strip()

    def quantity(self, value: float | None) -> str:
        number = amount(value)
        unit = self.one_unit if number == "1" else self.unit
        return f"{number} {unit}" if self.unit and number != NOTHING else number

    def flow(self, value: float) -> str:
        """Format a quantity for each period, such as "900 pallets a year"."""
        return f"{self.quantity(value)} {self.each_period}".strip()

    def time(self, periods: float) -> str:
        """Format a time in the largest unit that keeps it easy to picture."""
        if self.period is None:
            return _counted(periods, "period")
        days = periods * DAYS_IN[self.period]
        for unit, least in (("year", 1), ("month", 3), ("week", 2)):
            if days >= least * DAYS_IN[unit] * (1 - 1e-9):
                return _counted(days / DAYS_IN[unit], unit)
        return _counted(days, "day")

    def shortage(self, low_yield: float, low: float, high: float) -> str:
        """Describe shortages, as in "delivers 60% for about 3 weeks, twice a year".

        It needs a period.
        """
        if not low or not high:
            return f"always delivers {exact(low_yield)}%" if low else "is never short"
        yearly = DAYS_IN["year"] / ((low + high) * DAYS_IN[self.period or "year"])
        times = round(yearly, 1)
        often = _TIMES.get(times, f"{times:,g} times") + " a year"
        if times < 1:
            often = f"once in {self.time(low + high)}"
        return f"delivers {exact(low_yield)}% for about {self.time(low)}, {often}"

    def heading(self, label: str, unit: str) -> str:
        """Return a label with its unit, for a column or an axis."""
        return f"{label} ({unit})" if unit else label


def _counted(count: float, unit: str) -> str:
    number = amount(round(count, 1) if count >= 1 and math.isfinite(count) else count)
    return f"{number} {unit}" + ("" if number == "1" else "s")

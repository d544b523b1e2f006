"""What an input measures. Its unit, and how it follows a change of period, come from that."""

from dataclasses import dataclass

from lrp_core.wording.durations import DAYS_IN


@dataclass(frozen=True)
class Dimension:
    """The power of each base quantity, or the sign of a pure number."""

    money: int = 0
    units: int = 0  # of demand
    distance: int = 0
    time: int = 0
    carbon: int = 0  # kg of CO2e, or tonnes of it for a price
    sign: str = ""

    @property
    def template(self) -> str:
        """Return the unit, with fields such as "{money}" for a scenario's own words."""
        words = (
            (self.money, "{money}", "{money}"),
            (self.carbon, "kg CO2e", "tonne CO2e"),
            (self.units, "{units}", "{unit}"),
            (self.distance, "{distance}", "{distance}"),
            (self.time, "periods", "{period}"),
        )
        above = " ".join(plural for power, plural, _ in words if power > 0) or self.sign
        below = " and ".join(singular for power, _, singular in words if power < 0)
        return f"{above} per {below}".strip() if below else above

    def depends_on(self, label: str) -> bool:
        """Return whether a value means something else once this label, such as "currency", changes.

        A time does not, since it is converted to the new period.
        """
        return {
            "currency": self.money != 0,
            "unit": self.units != 0,
            "distance_unit": self.distance != 0,
            "period": self.time < 0,
        }[label]

    def period_factor(self, before: str | None, after: str | None) -> float:
        """Return what a value is multiplied by when the period changes.

        Times keep their days. Rates keep their number, since the period only says what they mean.
        """
        return DAYS_IN[before] / DAYS_IN[after] if self.time > 0 and before and after else 1.0


NUMBER = Dimension()
FACTOR = Dimension(sign="×")
SHARE = Dimension(sign="%")
ANGLE = Dimension(sign="°")
TIME = Dimension(time=1)
FREQUENCY = Dimension(time=-1)
DISTANCE = Dimension(distance=1)
UNITS = Dimension(units=1)
UNITS_PER_PERIOD = Dimension(units=1, time=-1)
MONEY = Dimension(money=1)
MONEY_PER_PERIOD = Dimension(money=1, time=-1)
MONEY_PER_DISTANCE = Dimension(money=1, distance=-1)
MONEY_PER_UNIT = Dimension(money=1, units=-1)
MONEY_PER_UNIT_AND_PERIOD = Dimension(money=1, units=-1, time=-1)
MONEY_PER_UNIT_AND_DISTANCE = Dimension(money=1, units=-1, distance=-1)
CARBON_PER_UNIT_AND_DISTANCE = Dimension(carbon=1, units=-1, distance=-1)
CARBON_PER_PERIOD = Dimension(carbon=1, time=-1)
MONEY_PER_CARBON = Dimension(money=1, carbon=-1)

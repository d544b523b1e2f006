"""What the declaration of an input says."""

from dataclasses import KW_ONLY, dataclass
from enum import Enum
from typing import Literal, TypeAlias

from lrp_core.model.inputs.dimensions import MONEY_PER_UNIT_AND_DISTANCE, NUMBER, Dimension
from lrp_core.wording.numbers import readable

Value: TypeAlias = float | int | str | None
Table: TypeAlias = Literal["customer", "site", "supplier", "product"]

# Products of three inputs must stay far from overflow.
LARGEST = 1e30

LENGTHS = ("mi", "km")
# A distance table may hold times instead, or money for each unit carried.
MINUTES, RATE = "min", "rate"

# What units say where a scenario names nothing.
_PLAIN_WORDS = {"money": "money", "unit": "unit", "units": "units", "period": "period"}


class Group(Enum):
    """A section of the Assumptions page and the sidebar. The value is its heading."""

    MAIN = "Main inputs"
    YIELD = "Supplier's yield"
    RISKS = "Reserve, suppliers and outages"
    COSTS = "Other costs and limits"
    FREIGHT = "Freight as it is billed"
    EMISSIONS = "Emissions"
    CHANGES = "Volumes, and the cost of changing"
    RULES = "Demand, promise and DC limits"
    LABELS = "Currency, unit and period"
    ROUTES = "Vehicles"
    PRODUCTS = "Products"
    YEARS = "Over the years"


@dataclass(frozen=True)
class Parameter:
    """The declaration of one input."""

    key: str
    label: str
    symbol: str = ""
    qualifier: str = ""  # follows the dimension's unit, as in "% of demand" or "money per order"
    help: str = ""
    _: KW_ONLY
    dimension: Dimension = NUMBER
    default: Value = None
    minimum: float = 0
    maximum: float = LARGEST
    whole: bool = False
    choices: tuple[str, ...] = ()
    text: bool = False  # a label of the user's own
    switch: bool = False  # it is true or false
    null_means: str | None = None
    tables: tuple[Table, ...] = ()  # whose rows may have their own value; the last one wins
    by_product: bool = False  # a product may have one too: it beats a site's, and no other row's
    since: int = 1  # the file format that brought it; later ones are written only when in use

    group: Group = Group.COSTS
    business_label: str = ""  # replaces the paper's name and symbol once a period is named
    business_help: str = ""
    earlier_label: str = ""  # of an earlier release, which users' tables may still have
    short_label: str = ""  # heads a narrow column
    null_switch: str = ""  # the label of a checkbox for null that is always on show
    example: str = ""

    header_words: str = ""  # separated by commas; "fracht*" also matches longer words
    # An import asks for the inputs with a rank that its files lack, the lowest rank first.
    decisive_rank: int | None = None

    @property
    def per(self) -> Table | None:
        """Return the first table that may carry it, whose rows `Scenario.values` follows."""
        return self.tables[0] if self.tables else None

    @property
    def numeric(self) -> bool:
        return not (self.choices or self.text or self.switch)

    @property
    def off_by_default(self) -> bool:
        """Return whether it belongs to a feature that does nothing until it is set."""
        return self.default is None or self.since > 2 or (self.since > 1 and self.default == 0)

    @property
    def name(self) -> str:
        return f"{self.label} {self.symbol}".strip()

    @property
    def spellings(self) -> list[str]:
        """Return the names by which a table may call it."""
        labels = filter(None, (self.label, self.earlier_label))
        return [self.key, *(name for label in labels for name in (label, f"{label} {self.symbol}"))]

    @property
    def unit(self) -> str:
        """Return the unit, with fields such as "{money}" for a scenario's own words."""
        return f"{self.dimension.template} {self.qualifier}".strip()

    def unit_in(self, distance_unit: str, **words: str) -> str:
        """Return the unit in these words for distance, money, demand and the period."""
        if distance_unit == unit_label(RATE) and self.dimension == MONEY_PER_UNIT_AND_DISTANCE:
            return "× the table's rates"
        return self.unit.format(distance=distance_unit, **(_PLAIN_WORDS | words))

    def title(self, distance_unit: str) -> str:
        """Return the name, symbol and unit, as on a form or an axis."""
        return f"{self.name} ({self.unit_in(distance_unit)})" if self.unit else self.name

    def show(self, value: Value) -> str:
        """Return a value as text, without its unit."""
        if value is None:
            return self.null_means or "none"
        if self.switch:
            return "yes" if value else "no"
        return value if isinstance(value, str) else readable(value)


def unit_label(distance_unit: str) -> str:
    """Return a distance unit as it is shown."""
    return "money per unit" if distance_unit == RATE else distance_unit

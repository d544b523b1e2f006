"""Every input of the model, declared once. Validation, forms, flags and docs read this."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from lrp_core.wording.numbers import exact

Value: TypeAlias = float | int | str | None

# Products of three inputs must stay far from overflow.
LARGEST = 1e30

LENGTHS = ("mi", "km")
MINUTES, RATE = (
    "min",
    "rate",
)  # of a distance table that holds times, or money for each unit carried


DAYS_IN = {"day": 1.0, "week": 7.0, "month": 365 / 12, "quarter": 365 / 4, "year": 365.0}

# What the units of the parameters say where a scenario names nothing.
PLAIN_WORDS = {"money": "money", "unit": "unit", "units": "units", "period": "period"}


def unit_label(distance_unit: str) -> str:
    return "money per unit" if distance_unit == RATE else distance_unit


@dataclass(frozen=True)
class Parameter:
    key: str
    label: str
    symbol: str
    unit: str  # "{distance}" and the keys of PLAIN_WORDS stand for the scenario's own words
    help: str
    default: Value = None
    minimum: float = 0
    maximum: float = LARGEST
    per: Literal["site", "customer", "supplier"] | None = None  # whose rows may override it
    null_means: str | None = None
    whole: bool = False
    choices: tuple[str, ...] = ()
    text: bool = False  # a label of the user's own
    since: int = 1  # the file format that brought it; later ones are written only when in use

    @property
    def numeric(self) -> bool:
        return not (self.choices or self.text)

    @property
    def name(self) -> str:
        return f"{self.label} {self.symbol}".strip()

    def unit_in(self, distance_unit: str, **words: str) -> str:
        if distance_unit == unit_label(RATE) and self.key == "transport_weight":
            return "× the table's rates"
        return self.unit.format(distance=distance_unit, **(PLAIN_WORDS | words))

    def title(self, distance_unit: str) -> str:
        """Name, symbol and unit, as on a form or an axis."""
        return f"{self.name} ({self.unit_in(distance_unit)})" if self.unit else self.name

    def show(self, value: Value) -> str:
        if value is None:
            return self.null_means or "none"
        return value if isinstance(value, str) else exact(value)


# fmt: off
PARAMETERS = {parameter.key: parameter for parameter in (
    Parameter(
        "dc_count", "Number of DCs", "P", "",
        "Exactly this many distribution centres (DCs) open, even if one then serves nobody.",
        6, minimum=1, maximum=1e9, whole=True, null_means="solver chooses"),
    Parameter(
        "transport_weight", "Transport weight", "β", "{money} per {unit} and {distance}",
        "What it costs to carry one unit one mile or km. It also scales the lost-sale penalty.",
        0.005),
    Parameter(
        "inventory_weight", "Inventory weight", "θ", "× holding cost",
        "Multiplies the cost of holding stock. Higher values favour fewer, larger DCs.",
        10),
    Parameter(
        "lost_sale_cost", "Lost-sale penalty", "u", "{distance}",
        "Dropping a customer costs as much as shipping its demand this far.",
        600, per="customer", null_means="must be served"),
    Parameter(
        "safety_factor", "Safety factor", "z", "standard deviations",
        "Normal quantile of the service level: 1.96 avoids a stock-out in 97.5% of lead times.",
        1.96),
    Parameter(
        "low_yield", "Low yield", "a", "%",
        "Share of an order that arrives while the supplier is in its low mode.",
        60, maximum=100, per="site"),
    Parameter(
        "high_yield", "High yield", "b", "%",
        "Share of an order that arrives while the supplier is in its high mode.",
        100, maximum=100, per="site"),
    Parameter(
        "low_duration", "Low spell", "λ1", "periods",
        "Mean length of the low mode. Without reserve stock, only its ratio to the high spell "
        "counts.",
        1, per="site"),
    Parameter(
        "high_duration", "High spell", "λ2", "periods",
        "Mean length of the high mode. Without reserve stock, only its ratio to the low spell "
        "counts.",
        3, per="site"),
    Parameter(
        "fixed_cost", "Fixed cost", "f", "{money} per {period}",
        "Cost of running a DC, for sites that have no figure of their own.",
        0, per="site"),
    Parameter(
        "order_cost", "Order cost", "F", "{money} per order",
        "Paid each time a DC places an order.",
        10, per="site"),
    Parameter(
        "inbound_fixed_cost", "Inbound shipment cost", "g", "× β per shipment",
        "Paid for each shipment from the supplier, weighted by β.",
        10, per="site"),
    Parameter(
        "inbound_unit_cost", "Inbound unit cost", "A", "{distance}",
        "Bringing a unit from the supplier costs as much as shipping it this far.",
        5, per="site"),
    Parameter(
        "holding_cost", "Holding cost", "h", "{money} per {unit} and {period}",
        "Cost of keeping one unit in stock for one period, before the inventory weight.",
        1, per="site"),
    Parameter(
        "lead_time", "Lead time", "L", "periods",
        "Time from order to delivery, in the periods that demand is measured in.",
        1, per="site"),
    Parameter(
        "capacity", "Capacity", "C", "{units} per {period}",
        "The most demand that one DC may serve.",
        per="site", null_means="no limit"),
    Parameter(
        "variance_ratio", "Demand variability", "γ", "variance ÷ mean",
        "Variance of demand divided by its mean. Poisson demand has 1.",
        1),
    Parameter(
        "max_distance", "Distance limit", "", "{distance}",
        "No customer is served from further away than this.",
        null_means="no limit"),
    Parameter(
        "road_factor", "Road factor", "", "× straight line",
        "Multiplies great-circle distances. It does not apply to a distance table.",
        1, minimum=0.001, maximum=1000),
    Parameter(
        "distance_unit", "Distance unit", "", "",
        "For distances and every input measured in them. A table may also hold minutes or rates.",
        "mi", choices=(*LENGTHS, MINUTES, RATE)),
    Parameter(
        "currency", "Currency", "", "",
        "A label for money, such as EUR. Nothing is converted.",
        null_means="not named", text=True, since=2),
    Parameter(
        "unit", "Unit of demand", "", "",
        "A label for what demand counts, such as pallets. Nothing is converted.",
        null_means="not named", text=True, since=2),
    Parameter(
        "period", "Period", "", "",
        "What demand, capacity, fixed cost and holding cost are per.",
        null_means="not named", choices=tuple(DAYS_IN), since=2),
    Parameter(
        "lost_margin", "Margin lost", "", "{money} per {unit}",
        "Money lost on each unit of a dropped customer. It replaces the paper's β·u, and does not "
        "move with the freight rate.",
        per="customer", null_means="not used", since=2),
    Parameter(
        "handling_cost", "Handling cost", "", "{money} per {unit}",
        "Paid for each unit that goes through a DC.",
        0, per="site", since=2),
    Parameter(
        "demand_factor", "Demand factor", "", "× demand",
        "Multiplies demand: 1.2 is growth of 20%.",
        1, maximum=1e6, per="customer", since=2),
    Parameter(
        "min_dcs", "Fewest DCs", "", "",
        "At least this many DCs open, when the solver chooses their number.",
        maximum=1e9, whole=True, null_means="no limit", since=2),
    Parameter(
        "max_dcs", "Most DCs", "", "",
        "At most this many DCs open, when the solver chooses their number.",
        maximum=1e9, whole=True, null_means="no limit", since=2),
    Parameter(
        "service_distance", "Service distance", "", "{distance}",
        "How near its own DC a customer must be to count towards the service promise.",
        null_means="none", since=2),
    Parameter(
        "service_share", "Service promise", "", "% of demand",
        "At least this much of all demand, dropped demand included, has its own DC within the "
        "service distance.",
        maximum=100, null_means="no promise", since=2),
    Parameter(
        "surge", "Catch-up ordering", "", "% above usual",
        "How far above its long-run rate a DC may order while it is behind. With it, each DC holds "
        "reserve stock against shortages, so their length counts.",
        minimum=0.001, maximum=1e6, per="site", null_means="no reserve", since=2),
    Parameter(
        "supply_limit", "Supply limit", "", "{units} per {period}",
        "The most that may be ordered from a supplier. A poor yield uses it up sooner.",
        per="supplier", null_means="no limit", since=2),
    Parameter(
        "price_premium", "Price premium", "", "{money} per {unit}",
        "Paid for each unit delivered, above a reference price.",
        0, per="supplier", since=2),
    Parameter(
        "inbound_factor", "Inbound rate", "", "× outbound rate",
        "What the haul from a supplier costs, as a share of the same haul to a customer.",
        1, maximum=1e6, since=2),
    Parameter(
        "downtime", "Downtime", "q", "% of the time",
        "How much of the time a DC cannot ship. The nearest working DC then takes over.",
        0, maximum=99.999, per="site", since=2),
    Parameter(
        "emergency_cost", "Emergency cost", "e", "{money} per {unit}",
        "For each unit that no DC can deliver during outages.",
        per="customer", null_means="as a dropped unit", since=2),
    Parameter(
        "vehicle_capacity", "Vehicle capacity", "", "{units}",
        "What one vehicle carries. Only routes use it.",
        minimum=1e-6, null_means="not given", since=2),
    Parameter(
        "deliveries", "Deliveries", "", "per {period}",
        "Visits to each customer, each with an equal share of its demand. Only routes use it.",
        1, minimum=1e-6, since=2),
    Parameter(
        "vehicle_cost", "Vehicle cost", "", "{money} per {distance}",
        "For the distance driven. Without it, a full load out and back costs what the freight "
        "does.",
        null_means="from the freight", since=2),
    Parameter(
        "route_cost", "Route cost", "", "{money} per route",
        "Paid each time that a route is driven.",
        0, since=2),
)}

# Other ways to set parameters. They can be set and swept, and no file holds them.
SHORTHANDS = {shorthand.key: shorthand for shorthand in (
    Parameter(
        "service_level", "Service level", "", "%",
        "The share of lead times without a stock-out. It sets the paper's safety factor z.",
        97.5, minimum=50, maximum=99.9999),
    Parameter(
        "rent_change", "Change in rents", "", "%",
        "Raises or lowers the fixed cost f of every site.",
        0, minimum=-100, maximum=1e6),
)}

# Inputs that only a row of the customer or site table can hold.
ROW_FIELDS = {field.key: field for field in (
    Parameter("latitude", "Latitude", "", "°", "North is positive.", minimum=-90, maximum=90),
    Parameter("longitude", "Longitude", "", "°", "East is positive.", minimum=-180, maximum=180),
    Parameter("x", "Plane x", "", "{distance}", "In place of longitude.", minimum=-LARGEST),
    Parameter("y", "Plane y", "", "{distance}", "In place of latitude.", minimum=-LARGEST),
    Parameter("demand", "Demand", "D", "{units} per {period}", "Mean demand.", per="customer"),
    Parameter(
        "status", "Status", "", "", "Forces a site open or closed.",
        per="site", null_means="solver chooses", choices=("open", "closed")),
)}
# fmt: on

FIELDS = PARAMETERS | ROW_FIELDS
YIELD_KEYS = ("low_yield", "high_yield", "low_duration", "high_duration")
GLOBE_KEYS, PLANE_KEYS = ("latitude", "longitude"), ("x", "y")
POSITION_KEYS = (*GLOBE_KEYS, *PLANE_KEYS)
SETTINGS = PARAMETERS | SHORTHANDS
TIME_KEYS = ("lead_time", "low_duration", "high_duration")
ROUTE_KEYS = ("vehicle_capacity", "deliveries", "vehicle_cost", "route_cost")
LABEL_KEYS = ("currency", "unit", "period")
CUSTOMER_KEYS = (*POSITION_KEYS, "demand", *(k for k in PARAMETERS if FIELDS[k].per == "customer"))
PAIR_KEYS = (*YIELD_KEYS, "lead_time", "surge")  # a supplier's value wins over a site's
PER_SUPPLIER_KEYS = (*PAIR_KEYS, "price_premium", "supply_limit")
SUPPLIER_KEYS = (*POSITION_KEYS, *PER_SUPPLIER_KEYS)
PER_SITE_KEYS = tuple(key for key in FIELDS if FIELDS[key].per == "site")
SITE_KEYS = (*POSITION_KEYS, *PER_SITE_KEYS)
DEFAULTS = {key: parameter.default for key, parameter in PARAMETERS.items()}


# What a row can hold that is no number: its town, a pin, and today's network.
TOWN, SERVED_BY, CURRENT_DC, EXISTING = "town", "served_by", "current_dc", "existing"
LINK_KEYS = (CURRENT_DC, SERVED_BY)  # these name a site
FACT_KEYS = {"customer": (*LINK_KEYS, TOWN), "site": (EXISTING, TOWN), "supplier": (TOWN,)}


def stated(parameters: Mapping[str, Value]) -> dict[str, Value]:
    """What a file holds: all of format 1, and of the later parameters those in use."""
    return {
        key: value
        for key, value in parameters.items()
        if PARAMETERS[key].since == 1 or value != DEFAULTS[key]
    }


def split_key(key: str) -> tuple[str, str]:
    """The supplier and its input in a key such as "Dayton.lead_time"; "" for a plain key."""
    supplier, _, own = key.rpartition(".")
    return (supplier, own) if supplier and own in PER_SUPPLIER_KEYS else ("", key)


def declared(key: str) -> Parameter:
    """Of any key that can be set, swept or held by a row."""
    own = split_key(key)[1]
    return SETTINGS.get(own) or FIELDS[own]

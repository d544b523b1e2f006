"""The workbook that users fill in, and which of its rows are still only examples."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

NOTES = "Notes"

_WHERE = {"Lyon": (45.76, 4.84), "Lille": (50.63, 3.06), "Nantes": (47.22, -1.55)}
_WHERE |= {"Toulouse": (43.6, 1.44), "Strasbourg": (48.57, 7.75)}
_DEMANDS = zip(_WHERE.items(), (5200, 2300, 3200, 4900, 2900), strict=True)
_PLACE = ["latitude", "longitude"]
_ASSUMPTIONS: list[list[Any]] = [
    *(["Period", "year"], ["Currency", "EUR"], ["Unit", "pallets"]),
    *(["Freight", 0.1, "EUR per pallet and km"], ["Road factor", 1.3], ["Unit value", 800, "EUR"]),
    *(["Holding rate", 20, "% a year"], ["Order cost", 60, "EUR"], ["Lead time", 10, "days"]),
    ["Service level", 97.5, "%"],
]
_NEUTRAL_UNITS = {"EUR": "", "EUR per pallet and km": "per unit and km"}

# Each sheet's header, and its rows. Copies that users already have hold these same examples.
SHEETS: dict[str, list[list[Any]]] = {
    "Customers": [
        ["id", *_PLACE, "demand", "lost_sale_cost", "growth (% a year)"],
        *([city, *point, demand] for (city, point), demand in _DEMANDS),
    ],
    "Sites": [
        ["id", *_PLACE, "fixed_cost", "capacity", "low_yield", "high_yield", "earliest_year"],
        *([city, *_WHERE[city], 120_000] for city in ("Lyon", "Lille", "Nantes")),
    ],
    "Suppliers": [
        [
            *("Supplier", *_PLACE, "Delivered in a shortage (%)", "Length of a shortage (weeks)"),
            *("Time between shortages (weeks)", "Lead time (days)", "Price premium"),
            "Supply limit",
        ],
        ["Imports, Le Havre", 49.49, 0.11, 40, 3, 23, 35, 0],
        ["Plant, Dijon", 47.32, 5.04, 90, 1, 51, 5, 25, 15_000],
    ],
    "Distances": [["from", "to", "distance"]],
    "Assumptions": [
        ["Assumption", "Value", "Unit", "Example"],
        *(
            [label, "", *(_NEUTRAL_UNITS.get(each, each) for each in unit or [""]), example]
            for label, example, *unit in _ASSUMPTIONS
        ),
        ["Growth per year", "", "%", 3],
    ],
    NOTES: [
        ["How to fill this in"],
        ["Type over the example rows. One that is left as it is will not be read."],
        ["Only Customers is needed. Without latitude and longitude, add city, state and country."],
        ["An empty cell takes the value set on the Design page. The word none means no limit."],
        ["With Sites empty, every customer is a candidate site."],
        ["With Suppliers empty, one supplier feeds every DC, and its haul costs nothing."],
        ["With Distances empty, distances are great circles. With rows, only those lanes exist."],
        ["Demand, capacity and fixed cost are for the period on the Assumptions sheet."],
        ["Growth and earliest_year (1 is at once) count only in a plan over the years."],
    ],
}
_EARLIER_ASSUMPTIONS = [["Assumption", "Value", "Unit"], *_ASSUMPTIONS]  # with examples as values
_MOST_ROWS = 2000


def example_rows(sheets: Mapping[str, Iterator[list[str]]]) -> dict[str, set[int]]:
    """Return the positions of the rows that are as the template has them, by sheet.

    Every row of its notes counts as such.
    """
    found: dict[str, set[int]] = {}
    for name in ("Customers", "Sites", "Suppliers", NOTES, "Assumptions"):
        own = _EARLIER_ASSUMPTIONS if name == "Assumptions" else SHEETS[name]
        header, *examples = map(_texts, own)
        rows = map(_texts, sheets.get(name, ()))
        first = next(rows, [])
        # Many sheets of assumptions have the template's header, and could have one of its rows.
        if first[:5] != header[:5] or (name == "Assumptions" and not found):
            continue
        numbered = enumerate(islice(rows, _MOST_ROWS), 1)
        found[name] = {at for at, row in numbered if row in examples or name == NOTES}
    return found


def _texts(row: Iterable[Any]) -> list[str]:
    return [str(cell) for cell in row if cell != ""]

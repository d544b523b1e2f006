"""A scenario as tables again, so that it can be edited or given other sites."""

import math

from lrp_core.io.tables.grid import Cell
from lrp_core.io.tables.sheets import Tables
from lrp_core.io.tables.table import Table
from lrp_core.model.places import Places
from lrp_core.model.scenario import Scenario


def tables_of(scenario: Scenario) -> Tables:
    by_kind = {"customers": place_table(scenario.customers, "Customers")}
    by_kind["sites"] = place_table(scenario.sites, "Sites")
    if scenario.distance_table is not None:
        lanes = zip(scenario.customers.ids, scenario.distance_table.tolist(), strict=True)
        rows = [
            [id_, *("" if math.isinf(length) else length for length in row)] for id_, row in lanes
        ]
        by_kind["distances"] = _table("Distances", ["", *scenario.sites.ids], rows)
    return Tables(scenario.name, by_kind)


def place_table(places: Places, title: str) -> Table:
    """An empty cell inherits, and "none" is null."""
    keys = ["id", *(["name"] if any(places.names) else []), *places.columns]
    cells = ([row.get(key, "") for key in keys] for row in places.to_rows())
    return _table(
        title, keys, [["none" if cell is None else cell for cell in row] for row in cells]
    )


def _table(title: str, headers: list[str], rows: list[list[Cell]]) -> Table:
    return Table(title, headers, rows, list(range(1, len(rows) + 1)), verbatim=True)

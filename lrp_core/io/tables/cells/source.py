"""Makes grids from any file, and from a scenario that is to be edited or given other tables."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from lrp_core.io import sheet_names
from lrp_core.io.credits import known_geocoders
from lrp_core.io.files import File
from lrp_core.io.tables.cells.geojson import geojson_grid, is_geojson
from lrp_core.io.tables.cells.grid import Cell, Grid, as_text, gc_paused
from lrp_core.io.tables.cells.ledger_sheets import read_ledger_sheets
from lrp_core.io.tables.cells.text import text_grid
from lrp_core.io.tables.cells.workbook import is_workbook, workbook_grids
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.ledger import Ledger
from lrp_core.model.inputs.options import SiteOptions
from lrp_core.model.inputs.parameters import PRODUCTS, SIZES, joined_key
from lrp_core.model.inputs.places import Places
from lrp_core.model.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Cells:
    """The grids given for each kind of table. The customers' file may hold the others too."""

    name: str
    grids: Mapping[str, list[Grid]]
    parameters: Mapping[str, Value] = field(default_factory=dict)  # of a scenario
    placeholders: tuple[str, ...] = ()
    geocoders: tuple[str, ...] = ()  # that gave an earlier import its coordinates
    unused: tuple[str, ...] = ()  # what an earlier import saw and did not use
    ledger: Ledger | None = None  # of an earlier import, like `fitted`
    fitted: Mapping[str, float | None] = field(default_factory=dict)

    def with_grids(self, kind: str, grids: list[Grid]) -> "Cells":
        return replace(self, grids={**self.grids, kind: grids})


@gc_paused()
def file_grids(file: File, encoding: str | None = None) -> list[Grid]:
    """Return the grids of a workbook, a GeoJSON file or a text file."""
    read_text = geojson_grid if is_geojson(file) else text_grid
    try:
        grids = workbook_grids(file) if is_workbook(file) else [read_text(file, encoding)]
    except InputError as error:
        raise error.within(file.name) from None
    if not any(grid.rows for grid in grids):
        raise InputError(f"{file.name} is empty.")
    for grid in grids:
        grid.verbatim = grid.sheet in sheet_names.TABLES
    return grids


def cells_of_file(file: File, encoding: str | None = None) -> Cells:
    grids, name = file_grids(file, encoding), file.name.rpartition(".")[0] or file.name
    for grid in grids if any(grid.verbatim for grid in grids) else ():
        if grid.sheet == sheet_names.PARAMETERS and grid.rows:
            name = as_text([*grid.rows[0], name][1])
    credited = [row[0] for grid in grids if grid.sheet == sheet_names.CREDITS for row in grid.rows]
    unused = (row[0] for grid in grids if grid.sheet == sheet_names.UNUSED for row in grid.rows[1:])
    cells = Cells(name, {"customers": grids}, geocoders=known_geocoders(credited))
    ledger, fitted = read_ledger_sheets(grids)
    return replace(cells, unused=tuple(map(as_text, unused)), ledger=ledger, fitted=fitted)


def cells_of_scenario(scenario: Scenario) -> Cells:
    grids = [
        Grid(file="", rows=rows, lines=list(range(len(rows))), sheet=sheet, verbatim=True)
        for sheet, rows in input_sheets(scenario).items()
    ]
    return Cells(
        name=scenario.name,
        grids={"customers": grids},
        parameters=dict(scenario.parameters),
        placeholders=scenario.placeholders,
        geocoders=scenario.geocoders,
        unused=scenario.unused,
        ledger=scenario.ledger,
        fitted=scenario.fitted,
    )


def input_sheets(scenario: Scenario, distances: bool = True) -> dict[str, list[list[Cell]]]:
    """Return a scenario's tables as rows, by the name of their sheet in an exported workbook."""
    sheets = {
        sheet_names.CUSTOMERS: place_rows(scenario.customers),
        sheet_names.SITES: place_rows(scenario.sites),
    }
    if scenario.suppliers:
        sheets[sheet_names.SUPPLIERS] = place_rows(scenario.suppliers)
    if scenario.products:
        sheets[sheet_names.PRODUCTS] = place_rows(scenario.products)
    outbound = scenario.distance_table if distances else None
    for sheet, kind, ends, table in (
        (sheet_names.DISTANCES, "customer", scenario.customers, outbound),
        (sheet_names.HAULS, "supplier", scenario.effective_suppliers, scenario.supplier_distances),
        (sheet_names.RATES, "customer", scenario.customers, scenario.rates if distances else None),
    ):
        if table is not None:
            lanes = zip(ends.ids, table.tolist(), strict=True)
            sheets[sheet] = [
                [kind, *scenario.sites.ids],
                *([id_, *("" if math.isinf(lane) else lane for lane in row)] for id_, row in lanes),
            ]
    if scenario.crossings:
        rows = ([start, end, _written(cost)] for start, end, cost in scenario.crossings)
        sheets[sheet_names.CROSSINGS] = [["from", "to", "cost"], *rows]
    return sheets


def place_rows(places: Places) -> list[list[Cell]]:
    """Return a header and a row for each place. An empty cell inherits, and "none" is null.

    A site's sizes follow it, each in a row with the site's id. What a customer gives by product
    has a column for each, such as "Bulky.demand".
    """
    rows = []
    for row in map(_flat, places.to_rows()):
        rows += [
            row,
            *(size | {"id": row["id"], "size": size["id"]} for size in row.pop(SIZES, ())),
        ]
    named = [
        "id",
        *(["name"] if any(places.names) else []),
        *(["size"] if places.fact(SIZES) else []),
    ]
    figures = [*places.columns, *SiteOptions.of(places).columns]
    keys = dict.fromkeys([*named, *figures, *(key for key in places.facts if key != SIZES)])
    keys |= dict.fromkeys(key for row in rows if places.product_keys for key in row)
    cells = ([row.get(key, "") for key in keys] for row in rows)
    return [[*keys], *([_written(cell) for cell in row] for row in cells)]


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    """Return a row with a cell for each product's value, and with its list of products in one."""
    for key in [key for key, value in row.items() if isinstance(value, dict)]:
        row |= {joined_key(product, key): value for product, value in row.pop(key).items()}
    if (products := row.get(PRODUCTS)) is not None:
        is_plain = products and all(product.replace(" ", "").isalnum() for product in products)
        row[PRODUCTS] = (
            "; ".join(products) if is_plain else json.dumps(products, ensure_ascii=False)
        )
    return row


def _written(value: Cell | None) -> Cell:
    return "none" if value is None else "yes" if value is True else value

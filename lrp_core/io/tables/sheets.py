"""Which file or sheet holds which table."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from lrp_core.io import sheet_names
from lrp_core.io.files import File
from lrp_core.io.tables.grid import Grid, as_text, text_grid
from lrp_core.io.tables.ids import IdMatcher
from lrp_core.io.tables.lane_table import find_lane_table, is_lane_list
from lrp_core.io.tables.roles import assign_roles
from lrp_core.io.tables.table import Table, find_table
from lrp_core.io.tables.vocabulary import SHEET_WORDS, fold
from lrp_core.io.tables.workbook_grids import is_workbook, workbook_grids
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.parameters import SITE_KEYS
from lrp_core.model.validation import MAX_CUSTOMERS, MAX_SITES

KINDS = ("customers", "sites", "distances", "demand")
_SPARE_LINES = 100  # for titles and totals
_MOST_LINES = {"customers": MAX_CUSTOMERS + _SPARE_LINES, "sites": MAX_SITES + _SPARE_LINES}
_EXPORTED = {
    "customers": sheet_names.CUSTOMERS,
    "sites": sheet_names.SITES,
    "distances": sheet_names.DISTANCES,
    "parameters": sheet_names.PARAMETERS,
}
_LOCATING = {"latitude", "coordinates", "city", "address"}


@dataclass
class Tables:
    name: str
    by_kind: dict[str, Table]
    parameters: Grid | None = None
    notices: list[str] = field(default_factory=list)


def read_tables(
    files: Mapping[str, File],
    encoding: str | None = None,
    sheets: Mapping[str, str] | None = None,
    base: Tables | None = None,
) -> Tables:
    """`files` maps a kind of table to its file. The customers' workbook may hold the others too.

    Without a file of customers, the files replace tables of `base`.
    """
    sheets = sheets or {}
    for kind in sheets.keys() - {*KINDS, "parameters"}:
        raise InputError(unknown("table", kind, KINDS))
    tables, found = base or Tables("", {}), {}
    if source := files.get("customers"):
        inside = {
            kind: name for kind, name in sheets.items() if kind == "customers" or kind not in files
        }
        tables = Tables(source.name.rpartition(".")[0] or source.name, {})
        found = _source_grids(source, _grids(source, "customers", encoding), inside, tables)
    for kind in KINDS[1:]:
        if kind in files:
            found[kind] = _one_grid(_grids(files[kind], kind, encoding), kind, sheets.get(kind))
    tables.parameters = found.pop("parameters", tables.parameters)
    problems: list[str] = []
    for kind, grid in found.items():
        try:
            tables.by_kind[kind] = _table(grid, kind)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return tables


def _source_grids(
    source: File, grids: list[Grid], chosen: Mapping[str, str], tables: Tables
) -> dict[str, Grid]:
    names = [grid.sheet for grid in grids]
    if sheet_names.CUSTOMERS in names:
        found = {
            kind: grids[names.index(name)] for kind, name in _EXPORTED.items() if name in names
        }
        if "parameters" in found:
            tables.name = as_text([*found["parameters"].rows[0], tables.name][1])
        if "Differences" in names:
            tables.notices.append(
                f"{source.name} compares scenarios; the baseline's inputs were read."
            )
        return found
    found = _sort_sheets(grids, chosen, source.name)
    if unused := [f'"{grid.sheet}"' for grid in grids if grid not in found.values()]:
        tables.notices.append(f"{source.name}: sheets not used: {', '.join(unused)}.")
    return found


def _table(grid: Grid, kind: str) -> Table:
    if grid.sheet != _EXPORTED.get(kind):
        return find_lane_table(grid) if kind == "distances" else find_table(grid)
    headers = [as_text(cell) for cell in grid.rows[0]]
    if len(grid.rows) == 1:
        raise InputError(
            f"{grid.place} has no rows. {headers[0] if len(headers) == 1 else ''}".strip()
        )
    headers[0] = "" if kind == "distances" else headers[0]  # so that no site's id can equal it
    return Table(grid.place, headers, grid.rows[1:], grid.lines[1:], verbatim=True)


def _grids(file: File, kind: str, encoding: str | None) -> list[Grid]:
    try:
        grids = (
            workbook_grids(file)
            if is_workbook(file)
            else [text_grid(file, encoding, _MOST_LINES.get(kind))]
        )
    except InputError as error:
        raise error.within(file.name) from None
    if not grids or not grids[0].rows:
        raise InputError(f"{file.name} is empty.")
    return grids


def _one_grid(grids: list[Grid], kind: str, sheet: str | None) -> Grid:
    if sheet is not None:
        return _named(grids, sheet)
    fitting = [grid for grid in grids if _kind_by_name(grid) == kind] or grids
    if len(fitting) > 1:
        raise _several(fitting, kind)
    return fitting[0]


def _sort_sheets(grids: list[Grid], chosen: Mapping[str, str], file_name: str) -> dict[str, Grid]:
    found = {
        kind: _named(grids, name) for kind, name in chosen.items() if name.casefold() != "none"
    }
    if len(grids) == 1:
        return {"customers": grids[0]}
    spare = [g for g in grids if len(g.rows) > 1 and g not in found.values()]
    for classify in (_kind_by_name, _kind_by_content):
        kinds = [classify(grid) for grid in spare]
        for kind in (*KINDS, "parameters"):
            fitting = [
                grid for grid, its_kind in zip(spare, kinds, strict=True) if its_kind == kind
            ]
            if fitting and kind not in found and kind not in chosen:
                if len(fitting) > 1:
                    raise _several(fitting, kind)
                found[kind] = fitting[0]
        spare = [grid for grid in spare if grid not in found.values()]
    for stand_in in (
        "demand",
        "sites",
    ):  # a lone table of places is the customers, whatever its name
        if "customers" not in found and stand_in in found:
            found["customers"] = found.pop(stand_in)
    if "customers" not in found:
        if len(spare) != 1:
            raise _several(spare or grids, "customers").within(file_name)
        found["customers"] = spare.pop()
    if "distances" not in found and "distances" not in chosen:
        matrices = [grid for grid in spare if _is_matrix(grid, found["customers"])]
        if len(matrices) > 1:
            raise _several(matrices, "distances")
        found |= {"distances": matrices[0]} if matrices else {}
    return found


def _kind_by_name(grid: Grid) -> str | None:
    name = fold(grid.sheet)
    for exact in (True, False):
        for kind, words in SHEET_WORDS.items():
            if name in words if exact else any(f" {word} " in f" {name} " for word in words):
                return kind
    return None


def _kind_by_content(grid: Grid) -> str | None:
    top = Grid(grid.place, grid.rows[:100], grid.lines[:100])
    try:
        table = find_table(top)
    except InputError:
        return None
    roles = set(assign_roles(table, "customers", {}).columns)
    if is_lane_list(top) and not roles & {"latitude", "demand"} and len(table.headers) >= 3:
        return "distances" if table.has_header else None
    if roles & set(SITE_KEYS[2:]) and "demand" not in roles:
        return "sites"
    if roles & _LOCATING:
        return "customers"
    return "demand" if "demand" in roles else None


def _is_matrix(grid: Grid, customers: Grid) -> bool:
    known = IdMatcher(
        [{"id": cell} for cell in {as_text(c) for row in customers.rows for c in row[:2]}]
    )
    edges = (
        [as_text(row[0]) for row in grid.rows[1:]],
        [as_text(cell) for cell in grid.rows[0][1:]],
    )
    return grid.rows[0][0] == "" and any(known.share(edge) == 1 for edge in edges)


def _named(grids: list[Grid], sheet: str) -> Grid:
    for grid in grids:
        if fold(grid.sheet) == fold(sheet):
            return grid
    raise InputError(unknown("sheet", sheet, [grid.sheet for grid in grids]))


def _several(grids: list[Grid], kind: str) -> InputError:
    names = ", ".join(f'"{grid.sheet}"' for grid in grids)
    return InputError(
        f"Any of these sheets could hold the {kind}: {names}. Choose one with --sheet {kind}=NAME."
    )


def sheet_list(file: File) -> list[str]:
    """For offering a choice when the sheets could not be told apart."""
    try:
        return [grid.sheet for grid in workbook_grids(file)] if is_workbook(file) else []
    except InputError:
        return []

"""Lists the tables of the files: those that the user has marked, and those found beside them."""

from dataclasses import replace

from lrp_core.io import template
from lrp_core.io.tables.cells.grid import Grid, as_text
from lrp_core.io.tables.cells.source import Cells
from lrp_core.io.tables.marking.marked import MarkedTable, closed, place_marks
from lrp_core.io.tables.marking.ranges import WHOLE, Range, extent, outside
from lrp_core.io.tables.reading.choices import AND, ANSWER, FIND, NAMED, PLAN_INPUTS
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.layout import count_numbers, header_score
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.io.tables.reading.sheets.blocks import find_ranges, next_below
from lrp_core.io.tables.reading.sheets.preview import Preview
from lrp_core.wording.numbers import counted


def find_tables(cells: Cells, log: Log) -> list[Preview]:
    """Return every table of every file, in the order of the sheets."""
    tables: list[Preview] = []
    chosen = {name for names in log.choices.sheets.values() for name in (names, *names.split(AND))}
    files = {file: _without_examples(grids, log) for file, grids in cells.grids.items()}
    is_answered = log.chosen(ANSWER, PLAN_INPUTS) is not None
    if is_answered and log.ask(PLAN_INPUTS, FIND, "", Severity.NONE) == NAMED:
        for file, grids in files.items():
            files[file] = [replace(grid, for_a_plan=grid.verbatim) for grid in grids]
    marked, faults = place_marks(log.choices.tables, files)
    for fault in faults:
        log.refuse(fault)
    for file, sheets in files.items():
        for sheet in sheets:
            own = [(area, mark) for on, area, mark in marked if on is sheet]
            tables += _tables_on(file, sheet, own, sheet.verbatim or sheet.sheet in chosen)
    # A matrix's names may look like headers, as the sites "North" and "East" do.
    for table in tables if tables[1:] else ():
        sides = [{*other.edges[1][1:]} for other in tables if other is not table]
        listed = (edge[1:] and any(map({*edge[1:]}.issubset, sides)) for edge in table.edges)
        table.is_matrix = all(listed) and table.edges[0][0] not in vocabulary.PRODUCT
    for table in tables:
        settled = table.grid.headers or table.grid.marks or table.grid.verbatim
        if not (settled or table.is_matrix) and _runs_across(table, tables):
            table.turn()
            log.note(f"{table.grid.location} was read across, with a column for each place.")
    return tables


def _tables_on(
    file: str, sheet: Grid, marked: list[tuple[Range, MarkedTable]], undivided: bool
) -> list[Preview]:
    if not marked:
        found = [WHOLE] if undivided else find_ranges(sheet)
        return [Preview(file, sheet, area) for area in found]
    areas = [area for area, _ in marked]
    tables = [Preview(file, sheet, closed(sheet, a, areas, next_below), mark) for a, mark in marked]
    if WHOLE not in areas and (rest := outside(sheet, (table.area for table in tables))).rows:
        for area in find_ranges(rest):
            tables.append(other := Preview(file, rest, extent(rest) if area == WHOLE else area))
            other.sheet = sheet
    return sorted(tables, key=lambda table: table.area)


def _runs_across(table: Preview, tables: list[Preview]) -> bool:
    """Return whether a table has a column for each customer, with products or headers below."""
    if len(table.grid.rows) > 200 or table.file not in ("customers", "demand", "sites"):
        return False
    (corner, *top), (_, *side) = table.edges
    if table.has_headers_down_the_side:
        return True
    fewest = 1 if corner in vocabulary.PRODUCT and table.named == "demand" else len(top)
    if len(top) < 2 or count_numbers(top) or count_numbers(table.grid.rows[-1]) < fewest:
        return False
    has_axes = {"x", "y"} <= {*map(str.casefold, top)}
    if has_axes or any(text in vocabulary.DEMAND or text in vocabulary.LATITUDE for text in top):
        return False
    of_products = all(map(vocabulary.TRANSACTION.within, side)) or corner in vocabulary.PRODUCT
    alone = sum(other.file == table.file for other in tables) == 1
    others = [other for other in tables if other is not table]
    # Headers that two tables share, such as months, name no customers.
    lanes = [t for t in others if t.file == "distances" or t.named in ("", "distances")]
    edges = [t.edges[1][1:] for t in others] + [t.edges[0][1:] for t in lanes if t.has_lanes]
    named_elsewhere = any({*top} <= {*edge} for edge in edges)
    if not (named_elsewhere or (of_products and alone and header_score(top) < 2)):
        return False
    of_demand = of_products or alone or table.named in ("demand", "customers")
    return of_demand and not any({*side} & {*edge} for edge in edges if not of_products)


def _without_examples(grids: list[Grid], log: Log) -> list[Grid]:
    """Return the sheets without what is left of the template's examples and notes."""
    sheets = {grid.sheet: ([as_text(c) for c in row] for row in grid.rows) for grid in grids}
    examples, kept = template.example_rows(sheets), []
    for grid in grids:
        if rows := examples.get(grid.sheet):
            if grid.sheet != template.NOTES:
                what = f"{grid.location}, {counted(len(rows), 'example row')} of the template"
                log.not_used(what, "Change a row to have it read.", Severity.SERIOUS)
            own = [at for at in range(len(grid.rows)) if at not in rows]
            lines = [grid.lines[at] for at in own]
            grid = replace(grid, rows=[grid.rows[at] for at in own], lines=lines)
        kept.append(grid)
    return kept

"""Lists the tables of the files: those that the user has marked, and those found beside them."""

from dataclasses import replace

from lrp_core.io import template
from lrp_core.io.tables.cells.grid import IGNORE, Grid, as_text
from lrp_core.io.tables.cells.source import Cells
from lrp_core.io.tables.marking.marked import MarkedTable, find_again
from lrp_core.io.tables.marking.ranges import OPEN_END, WHOLE, Range, cut, extent, outside
from lrp_core.io.tables.reading.choices import AND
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
    for file, grids in cells.grids.items():
        sheets, marked = _without_examples(grids, log), []
        for mark in (mark for mark in log.choices.tables if mark.file == file):
            if found := find_again(mark, sheets):
                marked.append((found[0], found[1], mark))
            elif mark.holds != IGNORE:
                log.refuse(f'{grids[0].file} has no sheet "{mark.sheet}", which the mapping names.')
        for sheet in sheets:
            own = [(area, mark) for on, area, mark in marked if on is sheet]
            undivided = grids[0].verbatim or sheet.verbatim or sheet.sheet in chosen
            tables += _tables_on(file, sheet, own, undivided)
    for mark in log.choices.tables:
        if mark.file not in cells.grids and mark.holds != IGNORE:
            text = f"The mapping is for a separate file of {mark.file} too, and none was given."
            log.refuse(text, f"--{mark.file} TABLE")
    for table in tables:
        settled = table.grid.headers or table.grid.marks or table.grid.verbatim
        if not settled and _runs_across(table, tables):
            table.turn()
            log.note(f"{table.grid.location} was read across, with a column for each place.")
    return tables


def _tables_on(
    file: str, sheet: Grid, marked: list[tuple[Range, MarkedTable]], undivided: bool
) -> list[Preview]:
    areas = [area for area, _ in marked]
    tables = [Preview(file, sheet, closed(sheet, area, areas), mark) for area, mark in marked]
    if not marked:
        found = [WHOLE] if undivided else find_ranges(sheet)
        return [Preview(file, sheet, area) for area in found]
    if WHOLE not in areas and (rest := outside(sheet, (table.area for table in tables))).rows:
        for area in find_ranges(rest):
            tables.append(other := Preview(file, rest, extent(rest) if area == WHOLE else area))
            other.sheet = sheet
    return sorted(tables, key=lambda table: table.area)


def closed(sheet: Grid, area: Range, others: list[Range]) -> Range:
    """Return a range with a last line. An open one ends before the next table."""
    if area == WHOLE or area.bottom != OPEN_END:
        return area
    below = (other.top - 1 for other in others if other.top > area.top and other.overlaps(area))
    grid = cut(sheet, area._replace(bottom=min(below, default=OPEN_END)))
    following = next_below(grid) or OPEN_END
    return area._replace(bottom=max((n for n in grid.lines if n < following), default=area.top))


def _runs_across(table: Preview, tables: list[Preview]) -> bool:
    """Return whether a table has a column for each customer, with products or headers below."""
    if len(table.grid.rows) > 200 or table.file not in ("customers", "demand", "sites"):
        return False
    (corner, *top), (_, *side) = table.edges
    if table.has_headers_down_the_side:
        return True
    if len(top) < 2 or count_numbers(top) or count_numbers(table.grid.rows[-1]) < len(top):
        return False
    if any(text in vocabulary.DEMAND or text in vocabulary.LATITUDE for text in top):
        return False
    of_products = all(map(vocabulary.TRANSACTION.within, side)) or corner in vocabulary.PRODUCT
    alone = sum(other.file == table.file for other in tables) == 1
    edges = [edge[1:] for other in tables if other is not table for edge in other.edges]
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

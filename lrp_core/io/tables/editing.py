"""Changes made by hand to a table that has been read."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from lrp_core.io.tables.grid import Cell, clean
from lrp_core.io.tables.table import Table

Typed = Mapping[int, str]  # column position: text


def edited(
    table: Table, changed: Mapping[int, Typed], added: Sequence[Typed], deleted: Collection[int]
) -> Table:
    """Rows keep their line numbers, and new ones count on from the last."""
    numeric = {at for row in table.rows[:200] for at, c in enumerate(row) if isinstance(c, float)}

    def retyped(row: list[Cell], typed: Typed) -> list[Cell]:
        return [_cell(typed[at], at in numeric) if at in typed else c for at, c in enumerate(row)]

    rows = [
        retyped(row, changed[at]) if at in changed else row for at, row in enumerate(table.rows)
    ]
    rows += [retyped([""] * len(table.headers), typed) for typed in added]
    last = max(table.lines, default=0)
    whole = replace(table, rows=rows, lines=[*table.lines, *range(last + 1, last + 1 + len(added))])
    return whole.only(
        [at for at, row in enumerate(rows) if at not in deleted and row.count("") < len(row)]
    )


def _cell(text: str, numeric: bool) -> Cell:
    """Among real numbers, which are shown with a point, a typed point is the decimal mark."""
    text = clean(text)
    if numeric and text[:1].isdigit() and "_" not in text:
        with suppress(ValueError):
            return float(text)
    return text

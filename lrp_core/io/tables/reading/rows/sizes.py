"""Finds the sites that are listed once for each size."""

import math
from collections.abc import Sequence

import numpy as np

from lrp_core.io.tables.cells.numbers import read_degrees, read_number
from lrp_core.io.tables.reading.choices import COLUMN, flag_text
from lrp_core.io.tables.reading.columns.roles import SIZE, Meaning, Role
from lrp_core.io.tables.reading.language.units import read_unit, split_figure
from lrp_core.io.tables.reading.log import Severity
from lrp_core.io.tables.reading.rows.selection import RowSelection
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.parameters import EXISTING_SIZE, PER_SITE_KEYS, POSITION_KEYS
from lrp_core.wording.numbers import counted


def group_sizes(rows: RowSelection) -> Array | None:
    """Return the site of each row that is kept, or None if each is a site of its own."""
    table, roles = rows.table, rows.columns.roles
    site = _sites_of_rows(rows)
    sites, count = len(np.unique(site[rows.kept])), np.count_nonzero(rows.kept)
    answer = "choice" if sites < count else "all"
    if sites < count and not table.grid.verbatim:
        found = f"{table.location}: the {count:,} rows are {counted(sites, 'site')}."
        remark = f"{found} The solver chooses among the sizes of one that is listed several times."
        severity = Severity.MINOR if SIZE in roles else Severity.CRITICAL
        answer = rows.log.ask("sizes", "choice", remark, severity)
    if answer == "choice":
        header = roles.get(SIZE, "")
        if header and "capacity" not in roles and rows.columns.profiles[header].numeric:
            remark = f'{table.location}: "{header}" only names the sizes, and sets no capacity.'
            if not table.grid.verbatim:
                rows.log.doubt(remark, flag_text(COLUMN, rows.columns.key("capacity"), header))
        return np.unique(site[rows.kept], return_inverse=True)[1]
    if answer == "largest":
        by_size = np.lexsort((-_capacities(rows), ~rows.kept))
        largest = by_size[np.unique(site[by_size], return_index=True)[1]]
        rows.kept &= np.isin(np.arange(len(table)), largest)
    for role in roles.keys() & {SIZE, EXISTING_SIZE}:  # such as a floor area
        rows.columns.meanings[roles.pop(role)] = Meaning(Role.OTHER)
    return None


def _sites_of_rows(rows: RowSelection) -> Array:
    """Return a number for each row that is equal for the rows of one site, in their order."""
    table, roles = rows.table, rows.columns.roles
    if not roles.keys() & {"id", "name", "city"} or (table.grid.verbatim and SIZE not in roles):
        return np.arange(len(table))
    first = "id" if table.grid.verbatim else next(r for r in ("name", "id", "city") if r in roles)
    others = [] if table.grid.verbatim else [r for r in ("city", *POSITION_KEYS) if r != first]
    if not roles.keys() & {SIZE, "capacity"}:  # then only a row that is repeated in full is no site
        others += PER_SITE_KEYS
    keys = zip(*(_compared(rows, role) for role in (first, *others) if role in roles), strict=True)
    labels = table.texts(roles[SIZE]) if SIZE in roles else [""] * len(table)
    numbers: dict[Sequence[str], int] = {}
    found: list[int] = []
    above: Sequence[str] = ()
    for key, label in zip(keys, labels, strict=True):
        # A further size may leave blank what the row above says of the site.
        if not (
            label and above and all(own in ("", its) for own, its in zip(key, above, strict=True))
        ):
            above = key
        found.append(numbers.setdefault(above, len(numbers)))
    return np.array(found)


def _compared(rows: RowSelection, role: str) -> Sequence[str]:
    """Return a column's texts, with each coordinate spelled one way."""
    texts = rows.table.texts(rows.columns.roles[role])
    if role not in POSITION_KEYS:
        return texts
    return [text if math.isnan(value := read_degrees(text)) else repr(value) for text in texts]


def _capacities(rows: RowSelection) -> Array:
    """Return each row's capacity, which is infinite where it gives none."""
    if "capacity" not in rows.columns.roles:
        return np.full(len(rows.table), math.inf)
    figures = map(split_figure, rows.table.columns[rows.columns.roles["capacity"]])
    sizes = [read_number(n).value(".") * (read_unit(unit).scale or 1) for n, unit in figures]
    return np.nan_to_num(sizes, nan=math.inf)

"""Makes a table of places from the selected rows, with its decimal marks and unit factors."""

import numpy as np

from lrp_core.io.tables.cells.numbers import read_number
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.coordinates import Geometry
from lrp_core.io.tables.reading.columns.decimals import decimal_mark
from lrp_core.io.tables.reading.interpretation import PlaceTable
from lrp_core.io.tables.reading.log import Decision, Log, Severity
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.parameters import FIELDS, GLOBE_KEYS, PLANE_KEYS

_YIELDS = ("low_yield", "high_yield")


def make_place_table(columns: Columns, kept: Array, geometry: Geometry, log: Log) -> PlaceTable:
    table = columns.table if kept.all() else columns.table.only(np.flatnonzero(kept).tolist())
    place_table = PlaceTable(
        kind=columns.kind, table=table, columns=dict(columns.roles), addends=list(columns.addends)
    )
    numeric = FIELDS.keys() - {"status", *GLOBE_KEYS}
    for header in (
        *(h for role, h in place_table.columns.items() if role in numeric),
        *place_table.addends,
    ):
        place_table.decimal_marks[header] = decimal_mark(table, [header], columns.kind, log)
    place_table.factors = dict.fromkeys(PLANE_KEYS, geometry.factor(columns))
    if not table.grid.verbatim and _yields_are_fractions(columns, log):
        place_table.factors |= dict.fromkeys(_YIELDS, 100.0)
    return place_table


def _yields_are_fractions(columns: Columns, log: Log) -> bool:
    """Return whether plain yields are fractions of one, so that 0.6 means 60%."""
    profiles = [columns.profiles[columns.roles[key]] for key in _YIELDS if key in columns.roles]
    texts = (text for values in profiles for text in values.texts if "%" not in text)
    bare = [number for text in texts if (number := read_number(text).value(".")) > 0]
    if not bare or min(bare) > 1:
        return False
    start = f"{columns.table.location}: "
    if max(bare) > 1:
        log.note(
            f"{start}yields are in per cent, so {min(bare):g} is {min(bare):g}%.", Severity.SERIOUS
        )
        return False
    options = {"fractions": "Shares of one", "percent": "Per cent"}
    remark = f"{start}no plain yield is above 1, so 0.6 was read as 60%."
    guess = Decision(
        kind=columns.kind,
        label="Yields are",
        options=options,
        value="fractions",
        severity=Severity.SERIOUS,
        remark=remark,
        key="yields",
    )
    return log.decide(guess) == "fractions"

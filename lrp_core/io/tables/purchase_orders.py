"""Reads purchase orders into the share that each supplier delivered, day by day."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from lrp_core.io.files import File
from lrp_core.io.tables.cells.numbers import read_number
from lrp_core.io.tables.cells.source import file_grids
from lrp_core.io.tables.order_columns import NEEDED, ORDER_COLUMNS, order_columns
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.io.tables.reading.columns.decimals import decimal_mark
from lrp_core.io.tables.reading.ids import loose_key
from lrp_core.io.tables.reading.language.dates import days
from lrp_core.io.tables.reading.language.units import split_figure
from lrp_core.io.tables.reading.language.words import Words
from lrp_core.io.tables.reading.layout import find_table
from lrp_core.io.tables.reading.log import Log, Severity, quoted_list
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.arrays import Array
from lrp_core.model.errors import InputError
from lrp_core.wording.numbers import clipped, counted

_UNSETTLED = Words("""open, pending, in transit, draft, cancelled, canceled, deleted, offen,
    storniert, ouvert, annulé, annulée, abierto, cancelado, anulado""")
_CLOSED = Words("""closed, complete, completed, abgeschlossen, erledigt, clos, clôturé, soldé,
    cerrado""")
_MOST_RECEIVED = 2  # times the order; more is likelier another unit
_TOLERANCE = 0.1  # receipts that add up to within this share of an order complete it
_MOST_PROBLEMS = 10
_STILL_OPEN = "no quantity received, so taken as still open; write 0 where nothing came"


class Deliveries(NamedTuple):
    """One supplier's record."""

    supplier: str  # empty if the table names none
    orders: int
    days: Array  # with orders, rising, as ordinal dates
    shares: Array  # of each day's orders that arrived


@dataclass(frozen=True, eq=False)
class OrderTable:
    """A table of purchase orders, with the header that plays each part."""

    table: Table
    columns: Mapping[str, str]
    log: Log

    @property
    def reading(self) -> str:
        """Return in words which columns are read."""
        parts = (
            f'{ORDER_COLUMNS[key].lower()} is "{self.columns[key]}"'
            for key in ORDER_COLUMNS
            if key in self.columns
        )
        return f"{self.table.location}: {'; '.join(parts)}."


class _Order(NamedTuple):
    supplier: str
    day: date
    ordered: float
    received: float
    number: str


def find_orders(file: File, choices: Choices) -> OrderTable:
    """Return the file's sheet that looks most like purchase orders."""
    found, errors = [], []
    for grid in (grid for grid in file_grids(file, choices.encoding) if grid.rows):
        try:
            table = find_table(grid, log := Log(choices))
            found.append(OrderTable(table, order_columns(table, choices.columns), log))
        except InputError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    return max(found, key=lambda each: (len(each.columns.keys() & {*NEEDED}), len(each.table)))


def read_deliveries(orders: OrderTable) -> tuple[list[Deliveries], list[str]]:
    """Return each supplier's record, and notices of what was left out."""
    table, log = orders.table, Log(orders.log.choices, notes=list(orders.log.notes))
    if missing := [key for key in NEEDED if key not in orders.columns]:
        what = " or the ".join(ORDER_COLUMNS[key].lower() for key in missing)
        raise InputError(
            f"{table.location}: no column was recognised as the {what}. Name it, as in "
            f"--column {missing[0]}=HEADER. The columns are {quoted_list(table.headers)}."
        )
    if len({*orders.columns.values()}) < len(orders.columns):
        raise InputError(f"{table.location}: one column is chosen twice. Give each part its own.")
    by_supplier = defaultdict(list)
    for order in _with_receipts_added(list(_settled(orders, log)), log):
        by_supplier[loose_key(order.supplier)].append(order)
    if log.blocked:
        raise InputError(
            *[str(n) for n in log.notes if n.severity == Severity.OPEN][:_MOST_PROBLEMS]
        )
    records = [_by_day(own, log) for own in by_supplier.values()]
    notices = [str(note) for note in log.notes]
    if not records:
        raise InputError(f"{table.location} has no order that can be used.", *notices)
    return records, notices


def _settled(orders: OrderTable, log: Log) -> Iterator[_Order]:
    """Yield the rows that tell what an order brought, and log the others."""
    table, columns = orders.table, orders.columns
    headers = [columns["ordered"], columns["received"]]
    mark = decimal_mark(table, headers, log)
    ordered, received = (_quantities(table, header, mark, log) for header in headers)
    written, suppliers, numbers, states = (
        table.texts(columns[key]) if key in columns else [""] * len(table)
        for key in ("date", "supplier", "order", "status")
    )
    dates, unsettled = days({*written}), _UNSETTLED.among({*states})
    left_out = defaultdict(list)
    received = [
        0 if math.isnan(quantity) and state in _CLOSED else quantity
        for quantity, state in zip(received, states, strict=True)
    ]
    for row, text in enumerate(written):
        if text and text not in dates:
            log.refuse(f'{table.where(row, columns["date"])}: "{clipped(text)}" is not a date.')
            continue
        reasons = {
            "open or cancelled": states[row] in unsettled,
            "no date": not text,
            "no supplier": "supplier" in columns and not suppliers[row],
            "nothing ordered, or a return": not ordered[row] > 0 or received[row] < 0,
            _STILL_OPEN: math.isnan(received[row]),
            "more than twice the order received": received[row] > _MOST_RECEIVED * ordered[row],
        }
        if reason := next((why for why, applies in reasons.items() if applies), ""):
            left_out[reason].append(row)
        else:
            yield _Order(suppliers[row], dates[text], ordered[row], received[row], numbers[row])
    for reason, rows in left_out.items():
        log.note(f"{table.where(rows[0])}{_and_more(len(rows) - 1)}: left out ({reason}).")
    if (
        dates
        and max(day.day for day in dates.values()) <= 12
        and not all(text[:4].isdigit() for text in dates)
    ):
        text = min(dates, key=lambda text: (dates[text].day == dates[text].month, text))
        log.note(
            f'Dates such as "{text}" are read as {dates[text]:%d %B %Y}. If that is wrong, write '
            "them as year-month-day."
        )


def _and_more(count: int) -> str:
    return f" and {counted(count, 'more row')}" if count else ""


def _quantities(table: Table, header: str, mark: str, log: Log) -> list[float]:
    """Return a column's numbers, with NaN for an empty cell."""
    cells = table.columns[header]
    numbers = {cell: read_number(split_figure(cell)[0]).value(mark) for cell in {*cells}}
    for row, cell in enumerate(cells):
        if cell != "" and not math.isfinite(numbers[cell]):
            log.refuse(f'{table.where(row, header)}: "{clipped(str(cell))}" is not a quantity.')
    return [numbers[cell] for cell in cells]


def _with_receipts_added(rows: list[_Order], log: Log) -> list[_Order]:
    """Return one order for the rows that repeat its number, or else its day, and its quantity."""
    groups = defaultdict(list)
    for row in rows:
        groups[row.supplier, row.number or row.day, row.ordered].append(row)
    shares = {
        key: sum(each.received for each in group) / group[0].ordered
        for key, group in groups.items()
        if len(group) > 1
    }
    # In a shortage, equal lines look like parts of one. The rest of the table tells which they are.
    in_parts = sum(abs(share - 1) <= _TOLERANCE for share in shares.values())
    lists_receipts = in_parts > sum(share > 1 + _TOLERANCE for share in shares.values())
    orders = []
    for key, group in groups.items():
        dates = {each.day for each in group}
        if shares.get(key, math.inf) <= 1 + _TOLERANCE and (lists_receipts or len(dates) > 1):
            received = sum(each.received for each in group)
            orders.append(group[0]._replace(received=received, day=min(dates)))
        else:
            orders += group
    if further := len(rows) - len(orders):
        log.note(f"Further receipts for an order are added to it: {counted(further, 'row')}.")
    return orders


def _by_day(orders: list[_Order], log: Log) -> Deliveries:
    ordinals, day_of = np.unique([order.day.toordinal() for order in orders], return_inverse=True)
    ordered, received = (
        np.bincount(day_of, [getattr(order, key) for order in orders])
        for key in ("ordered", "received")
    )
    # The newest orders may simply not have arrived yet.
    kept = int(np.flatnonzero(received).max(initial=-1)) + 1 or len(received)
    name = orders[0].supplier
    if waiting := np.count_nonzero(day_of >= kept):
        log.note(
            f"{name or 'The supplier'}: nothing has come of the last {counted(waiting, 'order')}. "
            "That may only be too early to tell, so it is left out."
        )
    return Deliveries(
        name, len(orders) - int(waiting), ordinals[:kept], (received / ordered)[:kept]
    )

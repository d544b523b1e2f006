"""Each supplier's yields and spells, estimated from a table of purchase orders."""

import warnings
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from lrp_core.calibration.spells import YieldEstimate, fit_spells
from lrp_core.io.files import read_file
from lrp_core.io.sources import ImportNotice
from lrp_core.io.tables.purchase_orders import Deliveries, OrderTable, find_orders, read_deliveries
from lrp_core.io.tables.reading.choices import DECIMAL_MARKS, Choices
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.parameters import TIME_KEYS
from lrp_core.wording.numbers import significant

# Each invented supplier's yield in a shortage, and its mean days in one and between two.
_EXAMPLES = {"Example imports": (0.3, 28, 120), "Example plant": (0.75, 10, 80)}


@dataclass(frozen=True, eq=False)
class OrderRecord:
    """What one supplier's orders show: an estimate, or the reason that they allow none."""

    deliveries: Deliveries
    spells: tuple[tuple[date, date], ...]  # the first and last day of each shortage found
    estimate: YieldEstimate | None
    refusal: str
    steady_yield: float | None  # in per cent, where the orders show no shortage

    @property
    def supplier(self) -> str:
        return self.deliveries.supplier

    @property
    def parameters(self) -> dict[str, Value]:
        """Return the figures as `with_parameters` takes them; empty if there are none."""
        if self.steady_yield is not None:
            steady = significant(self.steady_yield, 3)
            return {"low_yield": steady, "high_yield": steady, "low_duration": 0.0}
        if self.estimate is None:
            return {}
        figures = {key: significant(each.value, 3) for key, each in vars(self.estimate).items()}
        return {key: f"{v:g} days" if key in TIME_KEYS else v for key, v in figures.items()}

    def to_dict(self) -> dict[str, Any]:
        """Return the record as `lrp yields --json` prints it."""
        figures = asdict(self.estimate) if self.estimate else {}
        return {
            "supplier": self.supplier or None,
            "orders": self.deliveries.orders,
            "spells": [[day.isoformat() for day in spell] for spell in self.spells],
            "estimate": {key: each._asdict() for key, each in figures.items()} or None,
            "refusal": self.refusal or None,
            "steady_yield": self.steady_yield,
        }


def estimate_yields(
    orders: str | Path,
    *,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> list[OrderRecord]:
    """Estimate a, b, λ1 and λ2 for each supplier in a table of purchase orders.

    How the table was read is issued as `ImportNotice` warnings.
    """
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise InputError(unknown("decimal mark", decimal, DECIMAL_MARKS))
    choices = Choices(columns=columns or {}, decimal=decimal, encoding=encoding)
    table = find_orders(read_file(orders), choices)
    records, notices = order_records(table)
    for notice in (table.reading, *notices):
        warnings.warn(notice, ImportNotice, stacklevel=2)
    return records


def order_records(orders: OrderTable) -> tuple[list[OrderRecord], list[str]]:
    """Return each supplier's record, and notices of what was left out."""
    deliveries, notices = read_deliveries(orders)
    return list(map(_record, deliveries)), list(dict.fromkeys(notices))


def _record(deliveries: Deliveries) -> OrderRecord:
    fit = fit_spells(deliveries.days, deliveries.shares)
    spells = tuple(
        (date.fromordinal(int(np.ceil(start))), date.fromordinal(int(end)))
        for start, end in fit.spells
    )
    return OrderRecord(deliveries, spells, fit.estimate, fit.refusal, fit.steady_yield)


def example_orders() -> bytes:
    """Return four years of invented purchase orders, as a CSV file."""
    random, lines = np.random.default_rng(0), ["Supplier,Due date,Ordered,Received"]
    for name, (low_yield, *lengths) in _EXAMPLES.items():
        changes = random.exponential(np.tile(lengths[::-1], 100)).cumsum()
        for day in range(0, 4 * 365, 3):
            is_low, ordered = np.searchsorted(changes, day) % 2, int(random.integers(40, 120))
            share = np.clip(random.normal(low_yield, 0.08), 0, 1) if is_low else 1
            due = date(2022, 1, 3) + timedelta(day)
            lines.append(f"{name},{due},{ordered},{round(share * ordered)}")
    return "\r\n".join([*lines, ""]).encode()

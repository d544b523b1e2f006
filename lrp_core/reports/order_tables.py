"""What purchase orders show of each supplier, as a table and in words."""

from collections.abc import Sequence

import pandas as pd

from lrp_core.analysis.order_records import OrderRecord
from lrp_core.wording.numbers import NOTHING, amount

HOW_SURE = (
    "Each range holds the true figure with a probability of 95%. Those of the lengths narrow only "
    "as more shortages are seen."
)
_HEADINGS = {
    "low_yield": "Delivered in a shortage (%)",
    "high_yield": "Delivered otherwise (%)",
    "low_duration": "Length of a shortage (days)",
    "high_duration": "Time between shortages (days)",
}


def record_name(record: OrderRecord) -> str:
    return record.supplier or "The supplier"


def estimate_table(records: Sequence[OrderRecord]) -> pd.DataFrame:
    """Return a row for each supplier, with each estimate and its range."""
    return pd.DataFrame(
        {
            "Supplier": record_name(record),
            "Orders": record.deliveries.orders,
            "Shortages seen": len(record.spells),
            **{heading: _figure(record, key) for key, heading in _HEADINGS.items()},
        }
        for record in records
    )


def _figure(record: OrderRecord, key: str) -> str:
    if record.estimate is None:
        steady = record.steady_yield if key == "high_yield" else None
        return NOTHING if steady is None else amount(round(steady, 1))
    value, least, most = (amount(round(each, 1)) for each in getattr(record.estimate, key))
    return value if least == most else f"{value} ({least} to {most})"

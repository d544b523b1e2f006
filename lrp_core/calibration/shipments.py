"""A history of shipments, and the part of each that is one product."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array

UNKNOWN = -1  # in place of a site or a stream


class Parts(NamedTuple):
    """An entry for each product in each shipment."""

    shipment: Array
    stream: Array
    units: Array
    billed: Array  # NaN where only the whole shipment has an invoice

    def only(self, rows: Array) -> "Parts":
        return Parts(*(column[rows] for column in self))


@dataclass(frozen=True, eq=False)
class Shipments:
    """A history, with an entry for each shipment."""

    site: Array
    stream: Array  # of its largest part. Without products, that is its customer
    units: Array
    billed: Array  # NaN without an invoice
    months: float = 0
    mixed: Parts | None = None  # if some shipments hold several products
    names_products: bool = True  # else each is taken to hold its customer's usual mix

    @property
    def delivered(self) -> Array:
        """Return which entries took goods to a customer, unlike returns and credit notes."""
        return (self.units > 0) & ~(self.billed < 0) & (self.stream != UNKNOWN)

    @cached_property
    def parts(self) -> Parts:
        return self.mixed or Parts(np.arange(len(self.units)), self.stream, self.units, self.billed)

    @cached_property
    def delivered_parts(self) -> Parts:
        return self.parts.only(self.delivered[self.parts.shipment] & (self.parts.units > 0))


def spread_over_streams(customers: Array, stream_customers: Array, demand: Array) -> Parts:
    """Return a part for each stream of each of these customers, with its share as its units."""
    order = np.argsort(stream_customers, kind="stable")
    starts, ends = (
        np.searchsorted(stream_customers[order], customers, s) for s in ("left", "right")
    )
    rows = np.repeat(np.arange(len(customers)), ends - starts)
    streams = order[starts[rows] + np.arange(len(rows)) - np.searchsorted(rows, rows)]
    shares = demand[streams] / np.bincount(rows, demand[streams])[rows]
    return Parts(rows, streams, shares, np.full(len(rows), np.nan))


def largest_streams(parts: Parts, count: int) -> Array:
    """Return the stream of the largest part of each of so many shipments, or UNKNOWN."""
    streams, order = np.full(count, UNKNOWN), np.argsort(np.abs(parts.units), kind="stable")
    streams[parts.shipment[order]] = parts.stream[order]
    return streams

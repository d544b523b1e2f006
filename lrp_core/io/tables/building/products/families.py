"""Groups articles into the products of a scenario: each alone, by family, or by value."""

import math
from typing import NamedTuple

import numpy as np

from lrp_core.io.tables.reading.choices import BY_FAMILY, BY_VALUE
from lrp_core.io.tables.reading.interpretation import Products
from lrp_core.model.arrays import Array
from lrp_core.wording.numbers import exact

_MOST_CLASSES = 8
_NO_VALUE = "No value"


class Families(NamedTuple):
    """The products of a scenario, and the articles that each is made of."""

    ids: list[str]
    of_article: Array  # the position of each article's product

    def members(self, product: int) -> Array:
        return np.flatnonzero(self.of_article == product)


def families_of(products: Products, values: Array) -> Families:
    """Return the products that the articles make. `values` has each one's, or NaN."""
    order = products.order or range(len(products.articles))
    labels = products.families if products.how == BY_FAMILY else products.articles
    if products.how == BY_VALUE:
        labels, order = value_classes(values), np.argsort(values, kind="stable").tolist()
    number = {label: at for at, label in enumerate(dict.fromkeys(labels[at] for at in order))}
    return Families(list(number), np.array([number[label] for label in labels], int))


def value_classes(values: Array) -> list[str]:
    """Return the name of each value's class. The classes end at 1, 3, 10, 30 and so on.

    Where that makes too many, they end at the powers of 10, or of 100.
    """
    known = values[values > 0]
    if not len(known):
        return [_NO_VALUE] * len(values)
    low, high = math.floor(math.log10(known.min())) - 1, math.floor(math.log10(known.max())) + 1
    ends = [float(f"{step}e{power}") for power in range(low, high + 1) for step in (1, 3)]
    while len(np.unique(np.searchsorted(ends, known, "right"))) > _MOST_CLASSES:
        ends = [*ends[:-1:2], ends[-1]]
    above = np.searchsorted(ends, values, "right").tolist()
    return [
        f"Value {exact(ends[at - 1])} to {exact(ends[at])}" if value > 0 else _NO_VALUE
        for at, value in zip(above, values.tolist(), strict=True)
    ]

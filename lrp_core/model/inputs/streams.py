"""Streams: each customer's demand for one product. A design gives every stream one DC."""

from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import PRODUCTS, SERVED_BY, joined_key
from lrp_core.model.inputs.places import Places, concatenated


class Streams(NamedTuple):
    """The streams, product after product."""

    table: Places  # with the customers' own values, in plain columns
    customer: Array
    product: Array
    buyers: dict[str, Places]  # the same rows under their customers' ids, by product that is bought

    @classmethod
    def of(cls, customers: Places, sites: Places, products: Places | None) -> "Streams":
        """Return a stream for each demand above 0. Without products, they are the customers."""
        if products is None:
            each = frozen(np.arange(len(customers)), np.intp)
            return cls(customers, each, frozen(np.zeros(len(each)), np.intp), {})
        rows, buyers, holds = [], {}, handled(sites, products)
        for product, held in zip(products.ids, holds, strict=True):
            table = _for_product(customers, product)
            rows.append(np.flatnonzero(table.own("demand") > 0))
            if len(rows[-1]):
                # A pin binds only what its site can hold.
                pins = {c: s for c, s in table.fact(SERVED_BY).items() if held[sites.index[s]]}
                buyers[product] = table.with_fact(SERVED_BY, pins).take(rows[-1])
        if not buyers:
            raise InputError("No customer has a demand above 0 for any product.")
        return cls(
            table=concatenated([_labelled(table, product) for product, table in buyers.items()]),
            customer=frozen(np.concatenate(rows), np.intp),
            product=frozen(np.arange(len(rows)).repeat(list(map(len, rows))), np.intp),
            buyers=buyers,
        )


def handled(places: Places, products: Places) -> Array:
    """Return which products (rows) each site can hold, or each supplier supplies."""
    table = np.ones((len(products), len(places)), dtype=bool)
    for id_, only in places.fact(PRODUCTS).items():
        table[:, places.index[id_]] = [product in only for product in products.ids]
    return frozen(table, bool)


def _for_product(customers: Places, product: str) -> Places:
    """Return the customers in plain columns, with what they give for this product."""
    mine = {key.rpartition(".")[2] for key in customers.product_keys}
    table = Places(
        customers.ids,
        customers.names,
        {key: column for key, column in customers.columns.items() if "." not in key},
        {key: fact for key, fact in customers.facts.items() if "." not in key},
    )
    for key in sorted(mine):
        if (own := customers.columns.get(joined_key(product, key))) is not None:
            table = table.with_column(key, np.where(np.isnan(own), table.own(key), own))
        elif fact := customers.fact(joined_key(product, key)):
            table = table.with_fact(key, {**table.fact(key), **fact})
    return table


def _labelled(buyers: Places, product: str) -> Places:
    suffix = f" · {product}"
    return Places(
        ids=tuple(id_ + suffix for id_ in buyers.ids),
        names=buyers.names,
        columns=buyers.columns,
        facts={key: {i + suffix: v for i, v in fact.items()} for key, fact in buyers.facts.items()},
    )

"""The growth of groups of customers, and in words who has a growth or a year of their own."""

from collections.abc import Iterable, Mapping

import numpy as np

from lrp_core.entered.cells import EMPTY, cells_of
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import CUSTOMERS
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.parameters import (
    EARLIEST_YEAR,
    GROWTH,
    PRODUCTS,
    joined_key,
    split_key,
)
from lrp_core.model.regions import regions
from lrp_core.wording.numbers import counted, listed, rate_span

VARIES = "varies"
_MOST_NAMED = 30


def growth_columns(entered: Inputs) -> dict[str, str]:
    """Return the customers' columns of growth, each with its product's name, or "" for all."""
    products = entered.table(PRODUCTS)
    by_product = zip(products.ids, products.plain_titles, strict=True)
    own = {joined_key(id_, GROWTH): title for id_, title in by_product}
    return {GROWTH: ""} | {
        key: title for key, title in own.items() if len(own) > 1 or key in entered.customers.columns
    }


def growth_of(entered: Inputs, column: str, groups: Iterable[Array]) -> list[Value]:
    """Return the growth that each group's customers share in a column, or EMPTY, or VARIES."""
    own, counts = entered.customers.own(column), _buyers(entered, column)
    return [_shared(own[rows[counts[rows]]]) for rows in groups]


def with_growth(
    entered: Inputs, column: str, groups: Mapping[str, Array], values: Mapping[str, Value]
) -> Inputs:
    """Return the inputs in which the customers of some groups have this growth as their own."""
    ids, counts = entered.customers.ids, _buyers(entered, column)
    cells = {
        ids[row]: value
        for name, value in values.items()
        for row in groups[name]
        if counts[row] or value == EMPTY
    }
    return entered.with_cells(CUSTOMERS, column, cells)


def own_growth_text(entered: Inputs) -> str:
    """Return the growth that customers and products have in place of the common one, or ""."""
    own, said = entered.own_values(GROWTH), []
    if count := own.get(CUSTOMERS):
        whose = "each customer" if count == len(entered.customers) else counted(count, "customer")
        by_region = _by_region(entered)
        said.append(
            f"Growth by region: {by_region}."
            if by_region
            else f"Growth of {whose}: {_span(entered)}."
        )
    if PRODUCTS in own:
        products = entered.table(PRODUCTS)
        rates = cells_of(products, GROWTH)
        named = [f"{products.titles_of([id_])[0]} {rate_span([rates[id_]])}" for id_ in rates]
        said.append(f"Growth by product: {listed(named, _MOST_NAMED)}.")
    return " ".join(said + ["A customer's wins over a product's."] * (len(said) > 1))


def own_years_text(entered: Inputs) -> str:
    """Return which sites have their own earliest year, or ""."""
    years = cells_of(entered.sites, EARLIEST_YEAR)
    titles = entered.sites.plain_titles_of(years)
    named = [
        f"{title} (year {year:.0f})" for title, year in zip(titles, years.values(), strict=True)
    ]
    return f"Earliest year by site: {listed(named, 8)}." if named else ""


def _buyers(entered: Inputs, column: str) -> Array:
    """Return which customers a column applies to."""
    customers, product = entered.customers, split_key(column)[0]
    if not product:
        return np.ones(len(customers), dtype=bool)
    return np.fmax(customers.own(joined_key(product, "demand")), customers.own("demand")) > 0


def _shared(values: Array) -> Value:
    if np.isnan(values).all():
        return EMPTY
    return float(values[0]) if (values == values[0]).all() else VARIES


def _by_region(entered: Inputs) -> str:
    """Return each region's growth, if they are few and some region has one rate for all."""
    groups, named, is_shared = regions(entered.preview), [], False
    for column, product in growth_columns(entered).items():
        own, buyers = entered.customers.own(column), _buyers(entered, column)
        for name, rows in groups.items():
            rates = own[rows[buyers[rows]]]
            if len(given := rates[~np.isnan(rates)]):
                some = f" for {counted(len(given), 'customer')}" * (len(given) < len(rates))
                named.append(f"{f'{product} in ' * bool(product)}{name} {rate_span(given)}{some}")
                is_shared |= _shared(rates) != VARIES
    return "; ".join(named) if is_shared and len(named) <= _MOST_NAMED else ""


def _span(entered: Inputs) -> str:
    own = np.concatenate([entered.customers.own(column) for column in growth_columns(entered)])
    return rate_span(own[~np.isnan(own)])

"""Builds the table of products from the figures of their articles."""

from dataclasses import replace

import numpy as np

from lrp_core.io.tables.building.places import set_high_spells, with_only
from lrp_core.io.tables.building.products.families import Families
from lrp_core.io.tables.building.values import numbers
from lrp_core.io.tables.reading.choices import APART
from lrp_core.io.tables.reading.interpretation import Products, Reading
from lrp_core.io.tables.reading.language.assumption_labels import (
    FIGURES,
    HOLDING_RATE,
    SHORTAGES,
    UNIT_SIZE,
    UNIT_VALUE,
)
from lrp_core.io.tables.reading.language.product_labels import PRODUCT_FIGURES
from lrp_core.io.tables.reading.log import Log, quoted_list
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.parameters import PER_PRODUCT_KEYS
from lrp_core.model.inputs.places import Places
from lrp_core.wording.numbers import significant

# A family must meet each article's limit, and a DC pays for stocking it once.
_EXTREMES = {"max_distance": np.min, "stocking_cost": np.max}
_MULTIPLES = ("space", "freight_factor", "demand_factor")  # a blank one is 1


def article_figures(products: Products, reading: Reading, log: Log) -> dict[str, Array]:
    """Return each figure of each article, with NaN where it has none."""
    if (rows := products.figures) is None:
        return {}
    table, count = rows.table, len(products.articles)
    by_row = {
        role: numbers(table, [header], FIGURES[role], rows.decimal_marks[header], log)[:, 0]
        for role, header in rows.columns.items()
        if role in PRODUCT_FIGURES
    }
    if products.by_pack:
        field, header = replace(FIGURES[UNIT_SIZE], minimum=1e-9), rows.columns[UNIT_SIZE]
        packs = numbers(table, [header], field, rows.decimal_marks[header], log, required=True)
        by_row |= {role: by_row[role] * packs[:, 0] ** n for role, n in products.by_pack.items()}
    if SHORTAGES in by_row:
        set_high_spells(rows, by_row, reading.parameters.get("low_duration"), log)
    figures = {}
    for role, values in by_row.items():
        given = ~np.isnan(values)
        articles, values = rows.place_of_row[given], values[given]
        number = np.bincount(articles, minlength=count)
        figures[role] = np.bincount(articles, values, count) / np.where(number, number, np.nan)
        differing = np.unique(articles[~np.isclose(values, figures[role][articles])])
        if len(differing) and role in rows.columns:
            names = quoted_list((products.articles[at] for at in differing), 3)
            text = f'"{rows.columns[role]}" differs among the rows of {names}'
            log.doubt(f"{table.location}: {text}, so their mean was taken.")
    return _with_holding_costs(figures, products, log)


def _with_holding_costs(
    figures: dict[str, Array], products: Products, log: Log
) -> dict[str, Array]:
    """Return the figures with value times holding rate, where no holding cost is given."""
    blank = np.full(len(products.articles), np.nan)
    values, rates = (
        np.where(np.isnan(own := figures.get(key, blank)), products.common.get(key, np.nan), own)
        for key in (UNIT_VALUE, HOLDING_RATE)
    )
    if products.figures is None or not figures.keys() & {UNIT_VALUE, HOLDING_RATE}:
        return figures
    given, location = figures.get("holding_cost", blank), products.figures.table.location
    costs = np.where(np.isnan(given), values * rates / 100, given)
    if np.isnan(values).all() and HOLDING_RATE in figures:
        what = f'{location}, column "{products.figures.columns[HOLDING_RATE]}"'
        log.doubt(f"{what} sets no holding cost, since no product has a value.")
    elif not np.isnan(costs).all():
        listed = np.unique(products.figures.place_of_row)
        if lacking := [products.articles[at] for at in listed[np.isnan(costs[listed])]]:
            text = f"{quoted_list(lacking, 5)} has no value or no holding rate"
            log.doubt(f"{location}: {text}, and so no holding cost of its own.")
    return figures | {"holding_cost": costs}


def product_table(
    products: Products, families: Families, figures: dict[str, Array], demand: Array, log: Log
) -> Places:
    """Return the products. A family has the mean of its articles' figures, weighed by demand."""
    members = [families.members(at) for at in range(len(families.ids))]
    columns = {
        key: np.array([of_family(key, figures[key][own], demand[own]) for own in members])
        for key in PER_PRODUCT_KEYS
        if key in figures
    }
    for key in (key for key in columns if key not in (*_MULTIPLES, *_EXTREMES)):
        blank = np.isnan(figures[key]) & (demand > 0) & ~np.isnan(columns[key])[families.of_article]
        if blank.any():
            whom = quoted_list((products.articles[at] for at in np.flatnonzero(blank)), 3)
            label = FIGURES[key].label.lower()
            log.doubt(f"No {label} is given for {whom}, which got that of its family.")
    named = products.names if products.how == APART else []
    names = (named[own[0]] if named else "" for own in members)
    kept = (
        name if name not in ("", id_) else None
        for name, id_ in zip(names, families.ids, strict=True)
    )
    table = Places(tuple(families.ids), tuple(kept), columns)
    return with_only(table, PER_PRODUCT_KEYS)


def of_family(key: str, values: Array, demand: Array) -> float:
    """Return a family's figure from those of its articles; NaN if none has one."""
    if np.isnan(values).all():
        return np.nan
    values = np.where(np.isnan(values), 1, values) if key in _MULTIPLES else values
    given = ~np.isnan(values)
    values, weights = values[given], np.nan_to_num(demand[given])
    if key in _EXTREMES or np.isinf(values).any():
        return float(_EXTREMES.get(key, np.max)(values))
    if len(values) == 1:
        return significant(values[0], 14) if key == "holding_cost" else float(values[0])
    return significant(np.average(values, weights=weights if weights.any() else None), 6)

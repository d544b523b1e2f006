"""Says how the products were read, and what each came to."""

from typing import NamedTuple

import numpy as np

from lrp_core.io.tables.building.products.assembly import Divided
from lrp_core.io.tables.reading.choices import APART, AS_ONE, BY_FAMILY
from lrp_core.io.tables.reading.interpretation import Products, Reading
from lrp_core.io.tables.reading.language.assumption_labels import HOLDING_RATE, UNIT_VALUE
from lrp_core.model.inputs.parameters import FIELDS, PRODUCTS
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import amount, counted, exact, listed, significant

_FITTED = ("freight_factor", "variance_ratio")


class ProductSummary(NamedTuple):
    """One product as it was read."""

    id: str
    articles: list[str]  # the largest first; none unless articles were grouped
    figures: dict[str, str]  # by their labels

    def __str__(self) -> str:
        parts = [f"{label[0].lower()}{label[1:]} {it}" for label, it in self.figures.items() if it]
        if self.articles:
            parts.insert(
                0, f"{counted(len(self.articles), 'article')} ({listed(self.articles, 3)})"
            )
        return f"{self.id}: {'; '.join(parts)}."


def products_line(reading: Reading, tables: Divided) -> str:
    """Say whether the products are added up, kept apart or grouped; "" if there are none."""
    if (products := reading.products) is None or not products.how:
        return ""
    found = f"{counted(len(products.articles), 'product')} in {products.source}"
    if products.how == AS_ONE:
        why = "" if products.is_chosen else ", since no cost or limit differs by product"
        return f"The {found} are added up into one{why}."
    if not (count := len(tables.families.ids)):
        return ""
    if products.how == APART:
        line = f"{found}, kept apart"
    else:
        by = f'"{products.family_header}"' if products.how == BY_FAMILY else "the value of a unit"
        line = f"{found}, grouped by {by} into {count:,}"
    return "; ".join(filter(None, [line, _holding(products, reading)])) + "."


def _holding(products: Products, reading: Reading) -> str:
    if not (rows := products.figures) or UNIT_VALUE not in rows.columns:
        return ""
    rate = rows.columns.get(HOLDING_RATE)
    if not rate and HOLDING_RATE in products.common:
        rate = f"{exact(reading.holding_rate or products.common[HOLDING_RATE])}% a year"
    source = f"{rows.columns[UNIT_VALUE]} in {rows.table.location}"
    return (
        f"holding cost is {rate} of {source}" if rate and "holding_cost" not in rows.columns else ""
    )


def product_summaries(
    reading: Reading, tables: Divided, scenario: Scenario
) -> list[ProductSummary]:
    """Return each product's demand and figures, and where it can be held and bought."""
    if (table := scenario.products) is None or reading.products is None:
        return []
    count = len(table)
    demand = np.bincount(scenario.stream_products, scenario.streams.own("demand"), count)
    columns = {
        "Demand": [
            f"{total:,.1f}".removesuffix(".0") if total >= 10 else amount(total) for total in demand
        ]
    }
    if not np.isnan(tables.values).all():
        columns["Value"] = [_money(scenario, value) for value in tables.values.tolist()]
    for key, values in table.columns.items():
        label = FIELDS[key].label + (
            " (fitted)" if key in _FITTED and key in scenario.fitted else ""
        )
        columns[label] = [_figure(scenario, key, value) for value in values.tolist()]
    if not scenario.can_hold.all():
        sites = len(scenario.sites)
        held = scenario.can_hold.sum(axis=1)
        columns["Sites"] = ["all" if own == sites else f"{own:,} of {sites:,}" for own in held]
    if (suppliers := scenario.suppliers) and suppliers.fact(PRODUCTS):
        own = (scenario.suppliers_of(product) for product in table.ids)
        columns["Supplier"] = [listed([suppliers.labels[at] for at in each], 2) for each in own]
    summaries = []
    for at, title in enumerate(table.titles):
        members = tables.families.members(at) if reading.products.how != APART else np.empty(0, int)
        largest = members[np.argsort(-tables.demand[members], kind="stable")]
        articles = [reading.products.articles[article] for article in largest]
        summaries.append(ProductSummary(title, articles, {k: v[at] for k, v in columns.items()}))
    return summaries


def _money(scenario: Scenario, value: float) -> str:
    return "" if np.isnan(value) else scenario.wording.money(value).removesuffix(".00")


def _figure(scenario: Scenario, key: str, value: float) -> str:
    dimension = FIELDS[key].dimension
    if np.isnan(value) or (dimension.money and np.isfinite(value)):
        return _money(scenario, value)
    if np.isfinite(value) and not (dimension.time or dimension.distance or dimension.sign == "%"):
        return exact(significant(value, 3))
    return scenario.wording.show(key, None if np.isinf(value) else significant(value, 6))

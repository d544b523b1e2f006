"""A result with several products as tables: what is stocked where, and what each costs."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from lrp_core.analysis.stocking import can_hold
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.inputs.parameters import FIELDS, PRODUCTS
from lrp_core.model.result import Result, parts_of
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.reserve import holds_reserve
from lrp_core.reports.stocking_text import product_title
from lrp_core.wording.numbers import listed

CANNOT_HOLD, NO_SUPPLY, NOT_STOCKED = "cannot hold", "no supplier", "not stocked"


class StockCell(NamedTuple):
    """One product at one DC."""

    units: float
    share: float  # of all that is served of the product
    supplier: str  # empty without a table of suppliers
    absent: str  # why there are no units


def stock_cells(whole: Evaluation) -> dict[str, list[StockCell]]:
    """Return a cell for each product that is bought, by the name of each DC, the largest first."""
    scenario, opened = whole.scenario, whole.design.opened
    holds = {product: can_hold(scenario, product) for product in whole.by_product}

    def cell(product: str, site: int) -> StockCell:
        part = whole.by_product[product]
        if units := float(part.volume[site]):
            table = part.scenario.suppliers
            supplier = table.plain_titles[part.sources[site]] if table else ""
            return StockCell(units, units / part.volume.sum(), supplier, "")
        if not holds[product][site]:
            return StockCell(0, 0, "", CANNOT_HOLD)
        return StockCell(
            0, 0, "", NOT_STOCKED if part.scenario.sourcing.allowed[site].any() else NO_SUPPLY
        )

    return {
        scenario.sites.plain_titles[site]: [cell(product, site) for product in whole.by_product]
        for site in opened[np.argsort(-whole.volume[opened], kind="stable")]
    }


def product_titles(scenario: Scenario) -> list[str]:
    """Return the names of the products that are bought."""
    return [product_title(scenario, product) for product in scenario.by_product]


def stocking_grid(result: Result) -> pd.DataFrame:
    """Return a row for each DC and a column for each product: its units, or why there are none."""
    wording = result.scenario.wording
    titles = [wording.heading(name, wording.flow_unit) for name in product_titles(result.scenario)]
    rows = [
        [dc, *(cell.absent or cell.units for cell in cells)]
        for dc, cells in stock_cells(result.evaluation).items()
    ]
    # A product may be called "DC", and columns must differ.
    return pd.DataFrame(rows, columns=[_other_than("DC", titles), *titles], dtype=object)


def product_costs(result: Result) -> pd.DataFrame:
    """Return a row for each product's own costs, one for what they share, and the total."""
    wording, total = result.scenario.wording, result.costs
    labels = {key: label for key, label in parts_of([result]).items() if total[key]}
    parts = result.evaluation.by_product.values()
    own = np.array([[part.costs.get(key, 0.0) for key in labels] for part in parts])
    if result.routed:  # a route carries several products
        own[:, np.array([key == "outbound" for key in labels], dtype=bool)] = 0
    whole = np.array([total[key] for key in labels])
    shared = np.where(np.isclose(whole, own.sum(axis=0), 1e-9, 0), 0, whole - own.sum(axis=0))
    rows = np.vstack([own, shared, whole])
    first = wording.heading("Cost", wording.cost_unit)
    return pd.DataFrame(
        {
            first: [*product_titles(result.scenario), "Shared by all", "Total"],
            **dict(zip(labels.values(), rows.T, strict=True)),
            "Total": rows.sum(axis=1),
        }
    )


def product_costs_to_read(result: Result) -> pd.DataFrame:
    """Return `product_costs` without zeros, and with a column for each product if they are few."""
    costs = product_costs(result)
    first, names = costs.columns[0], costs.iloc[:, 0]
    figures = costs.set_index(first).replace(0, np.nan)
    if len(names) > len(figures.columns) or len({first, *names}) <= len(names):
        return figures.reset_index()
    return figures.T.rename_axis(index=first, columns=None).reset_index()


def product_table(result: Result) -> pd.DataFrame:
    """Return a row for each product, with its service, its stock and its own cost for a unit."""
    scenario, wording, rows = result.scenario, result.scenario.wording, []
    for product, part in result.evaluation.by_product.items():
        inventory, served = part.sourcing.inventory, part.volume.sum()
        reserve = part.sourcing.reserve.target @ part.volume
        to_serve = part.total_cost - part.costs["lost_sales"]
        rows.append(
            {
                "Product": product_title(scenario, product),
                "Customers": len(part.scenario.customers),
                wording.heading("Demand", wording.flow_unit): part.scenario.demand.sum(),
                "Demand served (%)": 100 * part.served_share,
                "DCs": np.count_nonzero(part.volume),
                f"Mean distance ({scenario.unit})": _figure(part.mean_distance),
                wording.heading("Safety stock", wording.unit or ""): inventory.safety_stock(
                    part.volume
                ).sum(),
                wording.heading("Reserve stock", wording.unit or ""): (
                    reserve if holds_reserve(part.scenario) else np.nan
                ),
                "Fill rate (%)": 100 * _figure(part.fill_rate),
                wording.heading(f"Own cost per {wording.one_unit}", wording.sign): (
                    to_serve / served if served else np.nan
                ),
            }
        )
    return pd.DataFrame(rows).dropna(axis=1, how="all")


def product_inputs(scenario: Scenario, only: str | None = None) -> pd.DataFrame:
    """Return a row of text for each product, with each input that any product sets."""
    products, wording, rows = scenario.products, scenario.wording, []
    assert products is not None
    for at, product in enumerate(products.ids):
        row = {"Product": products.plain_titles[at]}
        for key, column in products.columns.items():
            if not np.isnan(value := float(column[at])):
                row[wording.title(key)] = wording.number(key, None if np.isinf(value) else value)
            elif key in scenario.parameters:
                row[wording.title(key)] = "as for all"
            else:
                row[wording.title(key)] = wording.number(key, FIELDS[key].default)
        if scenario.sites.fact(PRODUCTS):
            count = np.count_nonzero(can_hold(scenario, product))
            row["Sites that can hold it"] = f"{count:,} of {len(scenario.sites):,}"
        if (suppliers := scenario.suppliers) is not None:
            ranges = suppliers.fact(PRODUCTS)
            own = (id_ for id_ in suppliers.ids if product in ranges.get(id_, [product]))
            row["Suppliers"] = listed(suppliers.plain_titles_of(own), 3) or "none"
        if only in (None, product):
            rows.append(row)
    return pd.DataFrame(rows)


def _figure(value: float | None) -> float:
    return np.nan if value is None else value


def _other_than(title: str, taken: Iterable[str]) -> str:
    return _other_than(f"{title} name", taken) if title in taken else title

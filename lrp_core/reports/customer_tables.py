"""The table of a result's customers: each one's DC and cost to serve, or why it is dropped."""

import numpy as np
import pandas as pd

from lrp_core.analysis.sea import over_the_sea
from lrp_core.model.arrays import Array
from lrp_core.model.customers import break_even_margins, cost_to_serve, drop_reasons
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.freight import is_flat_rate, lanes
from lrp_core.model.terms.outages import first_backups
from lrp_core.wording.numbers import listed


def customer_table(result: Result, product: str | None = None) -> pd.DataFrame:
    """Return a row for each customer, or for each that buys one product."""
    if product is None and result.scenario.has_several_products:
        return _added_up(result)
    return stream_table(result, product)


def stream_table(whole: Result, product: str | None = None) -> pd.DataFrame:
    """Return a row for each customer and product. One product alone bears only its own costs."""
    result = whole if product is None else whole.of_product(product)
    own = slice(None) if product is None else whole.scenario.streams_of(product)
    scenario, served = result.scenario, result.design.served
    wording, demand, customers = scenario.wording, scenario.demand, scenario.stream_customers
    table = pd.DataFrame(
        {
            "Customer": np.array(scenario.customers.plain_titles, dtype=object)[customers],
            wording.heading("Demand", wording.flow_unit): demand,
            "DC": np.array([*scenario.sites.plain_titles, ""], dtype=object)[
                result.design.assigned
            ],
            f"Distance ({scenario.unit})": result.evaluation.distance,
            **cost_columns(scenario, cost_to_serve(result.evaluation), demand),
            # Only the whole network knows whether there is room.
            "Dropped because": drop_reasons(whole.evaluation)[own],
            wording.heading("Lost-sale cost", wording.cost_unit): np.where(
                served, np.nan, scenario.drop_cost
            ),
            wording.heading("Served at a margin of", wording.unit_cost_unit): break_even_margins(
                whole.evaluation
            )[own],
        }
    )
    if not is_flat_rate(scenario) and not result.routed:
        rates, rows = np.full(len(demand), np.nan), np.flatnonzero(served)
        rates[rows] = lanes(scenario, rows, result.design.assigned[rows]).freight
        table.insert(4, wording.heading(f"Freight per {wording.one_unit}", wording.sign), rates)
    if len(by_sea := over_the_sea(result.evaluation)):
        table["Note"] = np.where(np.isin(np.arange(len(demand)), by_sea), "crosses the sea", "")
    if scenario.failing:
        first = first_backups(scenario, result.design.opened, result.design.assigned)
        names = np.array([*scenario.sites.plain_titles, "none"], dtype=object)
        table.insert(3, "First backup", np.where(served, names[first], ""))
    if (pinned := scenario.pins != UNPINNED).any():
        table.insert(3, "Pinned", np.where(pinned, "yes", ""))
    if scenario.products and scenario.has_several_products:
        titles = np.array(scenario.products.plain_titles, dtype=object)
        table.insert(1, "Product", titles[scenario.stream_products])
    if scenario.customers.plain_titles != scenario.customers.ids:
        table.insert(0, "Id", np.array(scenario.customers.ids, dtype=object)[customers])
    return table


def _added_up(result: Result) -> pd.DataFrame:
    """Return a row for each customer, with all its products together."""
    scenario, evaluation, served = result.scenario, result.evaluation, result.design.served
    assert scenario.products is not None
    wording, total, reasons = scenario.wording, scenario.per_customer, drop_reasons(evaluation)
    dcs: list[dict[str, list[str]]] = [{} for _ in scenario.customers.ids]
    dropped: list[dict[str, list[str]]] = [{} for _ in scenario.customers.ids]
    for customer, product, site, reason in zip(
        scenario.stream_customers.tolist(),
        scenario.stream_products.tolist(),
        result.design.assigned.tolist(),
        reasons,
        strict=True,
    ):
        found, key = (dropped, reason) if reason else (dcs, scenario.sites.plain_titles[site])
        found[customer].setdefault(key, []).append(scenario.products.plain_titles[product])
    bought = np.bincount(scenario.stream_customers, minlength=len(dcs)).tolist()
    delivered, cost = total(scenario.demand * served), cost_to_serve(evaluation)
    lengths = total(np.nan_to_num(evaluation.distance) * scenario.demand)
    bears = total(np.isfinite(cost).astype(float)) > 0
    table = pd.DataFrame(
        {
            "Customer": scenario.customers.plain_titles,
            wording.heading("Demand", wording.flow_unit): total(scenario.demand),
            "DC": list(map(_with_products, dcs, bought)),
            f"Mean distance ({scenario.unit})": lengths
            / np.where(delivered > 0, delivered, np.nan),
            **cost_columns(
                scenario, np.where(bears, total(np.nan_to_num(cost)), np.nan), delivered
            ),
            "Dropped because": list(map(_with_products, dropped, bought)),
            wording.heading("Lost-sale cost", wording.cost_unit): np.where(
                list(map(bool, dropped)), total(scenario.drop_cost * ~served), np.nan
            ),
        }
    )
    if (pinned := total((scenario.pins != UNPINNED).astype(float)) > 0).any():
        table.insert(3, "Pinned", np.where(pinned, "yes", ""))
    if scenario.customers.plain_titles != scenario.customers.ids:
        table.insert(0, "Id", scenario.customers.ids)
    return table


def _with_products(groups: dict[str, list[str]], bought: int) -> str:
    """Return each DC or reason with its products, unless it holds for all that are bought."""
    return "; ".join(
        key if len(products) == bought else f"{key} ({listed(products, 3)})"
        for key, products in groups.items()
    )


def cost_columns(scenario: Scenario, cost: Array, demand: Array) -> dict[str, Array]:
    wording, kind = scenario.wording, "Own cost" if scenario.is_part else "Cost"
    return {
        wording.heading(f"{kind} to serve", wording.cost_unit): cost,
        wording.heading(f"{kind} per {wording.one_unit}", wording.sign): cost
        / np.where(demand > 0, demand, np.nan),
    }

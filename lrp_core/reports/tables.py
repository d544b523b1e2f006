"""Results as tables of real numbers. Pages, workbooks, CSV files and reports all show these."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lrp_core.analysis.compare import comparable, in_the_same_units, network_change, parts_shown
from lrp_core.analysis.differences import differing_inputs
from lrp_core.analysis.service import round_distances, share_within
from lrp_core.analysis.stocking import dcs_in_view
from lrp_core.analysis.today import given_as_baseline
from lrp_core.model.customers import dc_costs
from lrp_core.model.distances import conversion
from lrp_core.model.inputs.parameters import CLOSED, OPEN
from lrp_core.model.inputs.places import Places
from lrp_core.model.result import Result
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.model.terms.reserve import holds_reserve
from lrp_core.model.terms.shortages import has_shortage_price
from lrp_core.reports.briefing import suppliers_dcs
from lrp_core.reports.customer_tables import cost_columns, stream_table
from lrp_core.reports.product_tables import product_costs, product_inputs, product_table
from lrp_core.reports.risk_tables import shortage_tables
from lrp_core.reports.route_tables import route_table
from lrp_core.reports.stocking_text import product_title
from lrp_core.reports.text import aligned
from lrp_core.wording.numbers import NOTHING, exact_percent, listed


def distinct_names(results: Sequence[Result | PlanResult], taken: Sequence[str] = ()) -> list[str]:
    """Return names that can head columns: never empty, repeated, or one of our own headers."""
    names = ["Figure", "Input", "Key", "Unit", *taken]
    ours = len(names)
    for result in results:
        name = wanted = result.scenario.name or "Scenario"
        while name in names:
            name = f"{wanted} ({len(names) - ours + 1})" if name == wanted else f"{name}+"
        names.append(name)
    return names[ours:]


def decimals(values: Sequence[float] | pd.Series) -> int:
    """Return the decimals for a whole column: enough to tell its larger values apart."""
    numbers = np.asarray(values, dtype=float)
    numbers = np.abs(numbers[np.isfinite(numbers)])
    if (numbers == numbers.round()).all() or numbers.max() > 100:
        return 0
    return min(8, max(1, 2 - int(np.floor(np.log10(numbers.max())))))


def summary_table(results: Sequence[Result]) -> pd.DataFrame:
    """Return a row for each figure, with a column for each result and for its difference."""
    names, figures = distinct_names(results), [_figures(result, results) for result in results]
    table = pd.DataFrame(dict(zip(names, figures, strict=True)), dtype=float)
    for name in names[1:]:
        table[f"{name} − baseline"] = (table[name] - table[names[0]]).round(9)
    for name, result in zip(names[1:], results[1:], strict=True):
        if not comparable(results[0].scenario.wording, result.scenario.wording):
            table.loc[table.index[: 1 + len(parts_shown(results))], f"{name} − baseline"] = np.nan
    return table.rename_axis("Figure").reset_index()


def summary_text(results: Sequence[Result]) -> pd.DataFrame:
    """Return the summary as text, each row with its own precision."""
    table = summary_table(results).set_index("Figure")
    rows = {}
    for figure, values in table.iterrows():
        places = decimals(values.iloc[: len(results)])
        rows[figure] = [
            formatted(value, places, sign=column >= len(results))
            for column, value in enumerate(values)
        ]
    if not results[0].scenario.is_part:
        rows = dict(list(rows.items())[:-2])  # the bound and the gap
        rows["Quality"] = [result.quality for result in results] + [""] * (len(results) - 1)
    return (
        pd.DataFrame.from_dict(rows, "index", columns=table.columns)
        .rename_axis("Figure")
        .reset_index()
    )


def formatted(value: float, places: int, sign: bool = False) -> str:
    if not np.isfinite(value):
        return NOTHING
    digits = f"{abs(value):,.{places}f}"
    if not round(value, places):
        return "0" if sign else digits
    return ("−" if value < 0 else "+" if sign else "") + digits


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Return every cell as it is shown to a reader."""

    def shown(column: pd.Series) -> list[str]:
        if not is_numeric(column):
            return column.fillna("").tolist()
        places = decimals(column)
        return [formatted(value, places) for value in column]

    return pd.DataFrame({title: shown(column) for title, column in table.items()})


def is_numeric(column: pd.Series) -> bool:
    return column.dtype.kind in "if"


def without_empty(table: pd.DataFrame) -> pd.DataFrame:
    """Drop the columns that say nothing, such as capacity where no DC has one."""
    return table.loc[:, (table.notna() & (table != "")).any()] if len(table) else table


def plain_text(table: pd.DataFrame) -> str:
    left = [at for at, title in enumerate(table) if not is_numeric(table[title])]
    return aligned([list(table), *as_text(table).to_numpy().tolist()], left)


def differences_table(results: Sequence[Result], most_rows: int = 12) -> pd.DataFrame:
    """Return a row for each input that differs, and for up to `most_rows` cells of a column."""
    # A given network is priced with some rules lifted, which is no difference in the inputs.
    scenarios = [
        next((o for o in results if given_as_baseline([result, o])), result).scenario
        for result in results
    ]
    rows = differing_inputs(scenarios, most_rows)
    if len({result.target_gap for result in results if result.bounded}) > 1:
        targets = (result.target_gap for result in results)
        rows["Target gap"] = [exact_percent(target) if target else "none" for target in targets]
    columns = ["Input", *distinct_names(results)]
    return pd.DataFrame([[title, *values] for title, values in rows.items()], columns=columns)


def changes_table(results: Sequence[Result]) -> pd.DataFrame:
    """Return a row for each DC and customer that differs from the first result."""
    baseline, rows = results[0], []
    old = baseline.scenario.sites
    for other, name in zip(results[1:], distinct_names(results)[1:], strict=True):
        change, new = network_change(baseline, other), other.scenario.sites
        states = [_states(each) for each in (baseline, other)]
        absent = "not stocked" if change.of_one_product else CLOSED
        for sites, dcs in ((new, change.opened), (new, change.resized), (old, change.closed)):
            rows += [
                (name, "DC", title, "", *(state.get(dc, absent) for state in states))
                for dc, title in zip(dcs, sites.plain_titles_of(dcs), strict=True)
            ]
        moves = sorted(change.moves, key=lambda move: (not move.before, not move.after))
        titles = other.scenario.customers.plain_titles_of(move.customer for move in moves)
        rows += [
            (name, "Customer", title, product or "", _dc_title(old, was), _dc_title(new, now))
            for (_, product, was, now), title in zip(moves, titles, strict=True)
        ]
    table = pd.DataFrame(rows, columns=["Scenario", "Kind", "Name", "Product", "From", "To"])
    several = any(result.scenario.has_several_products for result in results)
    return table if several else table.drop(columns="Product")


def dc_table(result: Result) -> pd.DataFrame:
    """Return a row for each DC, the largest first. For one product, those that stock it."""
    scenario, evaluation, opened = result.scenario, result.evaluation, result.design.opened
    volume, units = evaluation.volume[opened], evaluation.units[opened]
    capacity, rent = (evaluation.site_values(k)[opened] for k in ("capacity", "fixed_cost"))
    served, count = result.design.served, len(scenario.sites)
    lanes = np.unique(
        scenario.stream_customers[served].astype(np.int64) * count + result.design.assigned[served]
    )
    customers = np.bincount(lanes % count, minlength=count)[opened]
    wording, cost = scenario.wording, dc_costs(evaluation)[opened]
    used = 100 * volume / np.where(np.isfinite(capacity) & (capacity > 0), capacity, np.nan)
    peak, shared = scenario.parameters["peak_factor"], not scenario.is_part
    load = {"Capacity used (%)": used, **({"At the peak (%)": peak * used} if peak > 1 else {})}
    if not np.allclose(volume, units):
        load = {"Space used": volume, **load}
    supplier, stock = _supplier_and_stock(result)
    tonnes = evaluation.site_emissions
    table = pd.DataFrame(
        {
            **(
                {"Id": result.open_sites}
                if scenario.sites.plain_titles != scenario.sites.ids
                else {}
            ),
            "DC": [scenario.sites.plain_titles[site] for site in opened],
            **({"Size": [dc.size or "" for dc in result.dcs]} if scenario.has_sizes else {}),
            **supplier,
            "Customers": customers,
            wording.heading("Volume", wording.flow_unit): units,
            **(load if shared else {}),
            **stock,
            **({wording.heading("Fixed cost", wording.cost_unit): rent} if shared else {}),
            **cost_columns(scenario, cost, units),
            **({} if tonnes is None else {wording.emissions_heading: tonnes[opened]}),
            "Note": np.where(
                customers == 0, "only a backup" if scenario.failing else "serves nobody", ""
            ),
        }
    )
    order = np.argsort(-volume, kind="stable")
    return table.iloc[order[np.isin(opened[order], dcs_in_view(evaluation))]].reset_index(drop=True)


def _supplier_and_stock(result: Result) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the columns of a DC's supplier and of its stock, or else of its several products."""
    scenario, opened, parts = result.scenario, result.design.opened, result.evaluation.by_product
    if scenario.has_products and len(parts) == 1:
        return _supplier_and_stock(result.of_product(*parts))
    if scenario.has_products:
        held = (
            [product_title(scenario, id_) for id_, part in parts.items() if part.volume[site]]
            for site in opened
        )
        return {
            "Products": ["all" if len(own) == len(parts) else listed(own, 4) for own in held]
        }, {}
    wording, dcs, evaluation = scenario.wording, result.dcs, result.evaluation
    quantity = "Order quantity" if wording.period else "Order quantity Q*"
    stock: dict[str, Any] = {
        title: np.array([getattr(dc, figure) for dc in dcs], dtype=float)
        for title, figure in (
            (wording.heading(quantity, wording.unit or ""), "order_quantity"),
            (f"Orders per {wording.period or 'period'}", "orders"),
            (wording.heading("Safety stock", wording.unit or ""), "safety_stock"),
        )
    }
    if holds_reserve(scenario):
        title = wording.heading("Reserve stock", wording.unit or "")
        stock[title] = [dc.reserve_stock for dc in dcs]
    if has_shortage_price(scenario):
        priced = np.isfinite(evaluation.shortage_prices[opened])
        stock["Demand short (%)"] = np.where(priced, [100 * dc.short_share for dc in dcs], np.nan)
    stock["Yield factor"] = evaluation.sourcing.inventory.supply.factor[opened]
    if not scenario.suppliers:
        return {}, stock
    names = np.array([*scenario.suppliers.plain_titles, ""], dtype=object)
    return {"Supplier": names[evaluation.sources[opened]]}, stock


def stock_table(result: Result) -> pd.DataFrame:
    """Return a row for each product at each DC that stocks it."""
    products = list(result.evaluation.by_product)
    table = pd.concat(
        [dc_table(result.of_product(product)).drop(columns="Note") for product in products],
        keys=[product_title(result.scenario, product) for product in products],
        names=["Product"],
    )
    return table.reset_index(level=0).reset_index(drop=True)


def cost_by_product(results: Sequence[Result]) -> pd.DataFrame | None:
    """Return each product's own cost in each result; None unless all have several and compare."""
    if not (
        all(each.scenario.has_several_products for each in results) and in_the_same_units(results)
    ):
        return None
    costs = [product_costs(result) for result in results]
    title, names = costs[0].columns[0], distinct_names(results, [costs[0].columns[0]])
    own = [dict(zip(each.iloc[:-2, 0], each["Total"], strict=False)) for each in costs]
    products = list(dict.fromkeys(product for each in own for product in each))
    columns = {
        name: [*(mine.get(product, np.nan) for product in products), *each["Total"][-2:]]
        for name, mine, each in zip(names, own, costs, strict=True)
    }
    table = pd.DataFrame({title: [*products, *costs[0].iloc[-2:, 0]], **columns})
    for name in names[1:]:
        table[f"{name} − baseline"] = table[name] - table[names[0]]
    return table


def all_products(results: Sequence[Result]) -> dict[str, pd.DataFrame]:
    """Return the tables on products by their title, for the results that have several."""
    named = [
        result.named(name) if len(results) > 1 else result
        for result, name in zip(results, distinct_names(results), strict=True)
        if result.scenario.has_several_products
    ]
    builders: dict[str, Callable[[Result], pd.DataFrame]] = {
        "Products": product_table,
        "Cost by product": product_costs,
        "Stock by product": stock_table,
        "Customers by product": stream_table,
        "Product assumptions": lambda result: product_inputs(result.scenario),
    }
    found = {
        title: stacked(named, [build(result) for result in named])
        for title, build in builders.items()
        if named
    }
    for table in found.values() if len(named) == 1 < len(results) else ():
        table.insert(0, "Scenario", named[0].scenario.name)
    return found


def has_suppliers(result: Result) -> bool:
    return bool(result.scenario.suppliers) or result.scenario.uses("supply_limit")


def supplier_table(result: Result) -> pd.DataFrame:
    """Return who buys from whom, and how much of each limit is used."""
    scenario, evaluation, wording = result.scenario, result.evaluation, result.scenario.wording
    limit, suppliers = scenario.values("supply_limit"), scenario.effective_suppliers
    supplied = suppliers_dcs(evaluation)
    dcs = [sorted({site for sites in own.values() for site in sites}) for own in supplied]
    products = [listed([product_title(scenario, id_) for id_ in own], 4) for own in supplied]
    limit = np.where(np.isinf(limit), np.nan, limit)
    return pd.DataFrame(
        {
            "Supplier": suppliers.plain_titles if scenario.suppliers else ["The supplier"],
            **({"Products": products} if scenario.has_several_products else {}),
            "Supplies": [
                listed([scenario.sites.plain_titles[site] for site in own], 12) or "no DC"
                for own in dcs
            ],
            wording.heading("Delivered", wording.flow_unit): [
                sum(
                    (evaluation.by_product[id_].volume[sites].sum() for id_, sites in own.items()),
                    0.0,
                )
                for own in supplied
            ],
            wording.heading("Ordered", wording.flow_unit): evaluation.orders,
            wording.heading("Limit", wording.flow_unit): limit,
            "Limit used (%)": 100 * evaluation.orders / np.where(limit > 0, limit, np.nan),
        }
    )


def all_suppliers(results: Sequence[Result]) -> pd.DataFrame | None:
    """Return the results' suppliers; None if none has suppliers or a supply limit."""
    tables = [supplier_table(result) for result in results]
    return stacked(results, tables) if any(map(has_suppliers, results)) else None


def all_shortages(results: Sequence[Result]) -> dict[str, pd.DataFrame]:
    """Return the tables of shortages by their title, for the results in which they have a price."""
    tables = [shortage_tables(result) for result in results]
    empty = {title: table.iloc[:0] for each in tables for title, table in each.items()}
    return {
        title: stacked(results, [own.get(title, empty[title]) for own in tables]) for title in empty
    }


def all_routes(results: Sequence[Result]) -> pd.DataFrame | None:
    """Return the results' routes; None if none has any."""
    routed = [
        result.named(name)
        for result, name in zip(results, distinct_names(results), strict=True)
        if result.routed
    ]
    tables = [route_table(result) for result in routed]
    if len(routed) == 1 < len(results):
        tables[0].insert(0, "Scenario", routed[0].scenario.name)
    return stacked(routed, tables) if routed else None


def service_table(result: Result) -> pd.DataFrame:
    """Return the share of demand that is served within some round distances."""
    distances = round_distances(result.evaluation)
    shares = 100 * share_within(result.evaluation, distances)
    return pd.DataFrame(
        {f"Within ({result.scenario.unit})": distances, "Demand served (%)": shares}
    )


def stacked(results: Sequence[Result], tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Return one table for several scenarios, with a column that tells them apart."""
    if len(tables) == 1:
        return tables[0]
    together = pd.concat(tables, keys=distinct_names(results), names=["Scenario"])
    return together.reset_index(level=0).reset_index(drop=True)


def _dc_title(sites: Places, id_: str | None) -> str:
    return "dropped" if id_ is None else sites.plain_titles[sites.index[id_]]


def _states(result: Result) -> dict[str, str]:
    if result.scenario.is_part:
        return {
            result.scenario.sites.ids[site]: "stocked" for site in dcs_in_view(result.evaluation)
        }
    return dict.fromkeys(result.open_sites, OPEN) | result.sizes


def _figures(result: Result, results: Sequence[Result]) -> dict[str, float | None]:
    evaluation, unit, searched = result.evaluation, results[0].scenario.unit, result.bounded
    units = {each.scenario.wording.cost_unit for each in results}
    money = partial(result.scenario.wording.heading, unit=units.pop() if len(units) == 1 else "")
    distance, near = evaluation.mean_distance, evaluation.near_share
    is_part = result.scenario.is_part
    figures: dict[str, float | None] = {
        money("Own cost" if is_part else "Total cost"): result.total_cost,
        **{money(label): result.costs.get(part, 0) for part, label in parts_shown(results).items()},
        "DCs that stock it" if is_part else "DCs": len(dcs_in_view(evaluation)),
        "Demand served (%)": 100 * evaluation.served_share,
        "Customers dropped": evaluation.dropped_count,
        f"Mean distance ({unit})": distance and distance * conversion(result.scenario.unit, unit),
    }
    if any(each.evaluation.fill_rate is not None for each in results):
        figures["Fill rate (%)"] = evaluation.fill_rate and 100 * evaluation.fill_rate
    if not is_part and any(each.scenario.counts_changes for each in results):
        figures["Sites changed from today"] = len(evaluation.changes)
    if any(each.scenario.uses("service_distance") for each in results):
        figures["Demand within the service distance (%)"] = near and 100 * near
    if any(each.emissions is not None for each in results):
        periods = {each.scenario.wording.emissions_unit for each in results}
        figures[f"Emissions ({periods.pop() if len(periods) == 1 else 't CO2e'})"] = (
            result.emissions
        )
    if is_part:  # the bound is for all products together
        return figures
    if any(each.target_gap for each in results):
        figures["Target gap (%)"] = result.target_gap and 100 * result.target_gap
    return figures | {
        money("Lower bound"): result.lower_bound if searched else None,
        "Gap (%)": 100 * result.gap if searched else None,
    }

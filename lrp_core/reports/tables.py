"""Results as tables of real numbers. Pages, workbooks, CSV files and reports all show these."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from lrp_core.analysis.compare import comparable, network_change
from lrp_core.analysis.differences import differing_inputs
from lrp_core.analysis.sea import over_the_sea
from lrp_core.analysis.service import round_distances, share_within
from lrp_core.analysis.today import given_as_baseline
from lrp_core.model.arrays import Array
from lrp_core.model.customers import break_even_margins, cost_to_serve, dc_costs, drop_reasons
from lrp_core.model.distances import conversion
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.inputs.parameters import CLOSED, OPEN, SERVED_BY
from lrp_core.model.inputs.places import Places
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.result import Result, parts_of
from lrp_core.model.terms.freight import is_flat_rate, lanes
from lrp_core.model.terms.outages import first_backups
from lrp_core.model.terms.reserve import holds_reserve
from lrp_core.model.terms.shortages import has_shortage_price
from lrp_core.reports.risk_tables import shortage_tables
from lrp_core.reports.route_tables import route_table
from lrp_core.reports.text import aligned
from lrp_core.wording.numbers import NOTHING, exact_percent, listed


def distinct_names(results: Sequence[Result], taken: Sequence[str] = ()) -> list[str]:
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
            table.loc[table.index[: 1 + len(parts_of(results))], f"{name} − baseline"] = np.nan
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
    was, old = baseline.assignments, baseline.scenario.sites
    for other, name in zip(results[1:], distinct_names(results)[1:], strict=True):
        change, now, new = network_change(baseline, other), other.assignments, other.scenario.sites
        states = [dict.fromkeys(each.open_sites, OPEN) | each.sizes for each in (baseline, other)]
        for sites, dcs in ((new, change.opened), (new, change.resized), (old, change.closed)):
            rows += [
                (name, "DC", title, *(state.get(dc, CLOSED) for state in states))
                for dc, title in zip(dcs, sites.plain_titles_of(dcs), strict=True)
            ]
        ids = [*change.moved, *change.dropped, *change.won_back]
        rows += [
            (name, "Customer", title, _dc_title(old, was[id_]), _dc_title(new, now[id_]))
            for id_, title in zip(ids, other.scenario.customers.plain_titles_of(ids), strict=True)
        ]
    return pd.DataFrame(rows, columns=["Scenario", "Kind", "Name", "From", "To"])


def dc_table(result: Result) -> pd.DataFrame:
    """Return a row for each DC, the largest first."""
    scenario, opened = result.scenario, result.design.opened
    volume = result.evaluation.volume[opened]
    capacity, rent = (result.evaluation.site_values(k)[opened] for k in ("capacity", "fixed_cost"))
    served = result.design.assigned[result.design.served]
    customers = np.bincount(served, minlength=len(scenario.sites))[opened]
    wording, cost = scenario.wording, dc_costs(result.evaluation)[opened]
    used = 100 * volume / np.where(np.isfinite(capacity) & (capacity > 0), capacity, np.nan)
    peak = scenario.parameters["peak_factor"]
    table = pd.DataFrame(
        {
            "DC": [scenario.sites.plain_titles[site] for site in opened],
            "Customers": customers,
            wording.heading("Volume", wording.flow_unit): volume,
            "Capacity used (%)": used,
            **({"At the peak (%)": peak * used} if peak > 1 else {}),
            wording.heading(
                "Order quantity" if wording.period else "Order quantity Q*", wording.unit or ""
            ): np.array([dc.order_quantity for dc in result.dcs], dtype=float),
            f"Orders per {wording.period or 'period'}": np.array(
                [dc.orders for dc in result.dcs], dtype=float
            ),
            wording.heading("Safety stock", wording.unit or ""): np.array(
                [dc.safety_stock for dc in result.dcs], dtype=float
            ),
            "Yield factor": result.evaluation.sourcing.inventory.supply.factor[opened],
            wording.heading("Fixed cost", wording.cost_unit): rent,
            **_cost_columns(wording, cost, volume),
            "Note": np.where(
                customers == 0, "only a backup" if scenario.failing else "serves nobody", ""
            ),
        }
    )
    if holds_reserve(scenario):
        at = list(table).index("Yield factor")
        table.insert(
            at,
            wording.heading("Reserve stock", wording.unit or ""),
            [dc.reserve_stock for dc in result.dcs],
        )
    if has_shortage_price(scenario):
        priced = np.isfinite(result.evaluation.shortage_prices[opened])
        short = np.where(priced, [100 * dc.short_share for dc in result.dcs], np.nan)
        table.insert(list(table).index("Yield factor"), "Demand short (%)", short)
    if (tonnes := result.evaluation.site_emissions) is not None:
        table.insert(len(table.columns) - 1, wording.emissions_heading, tonnes[opened])
    if scenario.suppliers:
        names = np.array([*scenario.suppliers.plain_titles, ""], dtype=object)
        table.insert(1, "Supplier", names[result.evaluation.sources[opened]])
    if scenario.has_sizes:
        table.insert(1, "Size", [dc.size or "" for dc in result.dcs])
    if scenario.sites.plain_titles != scenario.sites.ids:
        table.insert(0, "Id", result.open_sites)
    return table.iloc[np.argsort(-volume, kind="stable")].reset_index(drop=True)


def customer_table(result: Result) -> pd.DataFrame:
    """Return a row for each customer."""
    scenario, served = result.scenario, result.design.served
    wording, demand = scenario.wording, scenario.demand
    table = pd.DataFrame(
        {
            "Customer": scenario.customers.plain_titles,
            wording.heading("Demand", wording.flow_unit): demand,
            "DC": np.array([*scenario.sites.plain_titles, ""], dtype=object)[
                result.design.assigned
            ],
            f"Distance ({scenario.unit})": result.evaluation.distance,
            **_cost_columns(wording, cost_to_serve(result.evaluation), demand),
            "Dropped because": drop_reasons(result.evaluation),
            wording.heading("Lost-sale cost", wording.cost_unit): np.where(
                served, np.nan, scenario.drop_cost
            ),
            wording.heading("Served at a margin of", wording.unit_cost_unit): break_even_margins(
                result.evaluation
            ),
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
    if scenario.customers.fact(SERVED_BY):
        table.insert(3, "Pinned", np.where(scenario.pins != UNPINNED, "yes", ""))
    if scenario.customers.plain_titles != scenario.customers.ids:
        table.insert(0, "Id", scenario.customers.ids)
    return table


def has_suppliers(result: Result) -> bool:
    return bool(result.scenario.suppliers) or result.scenario.uses("supply_limit")


def supplier_table(result: Result) -> pd.DataFrame:
    """Return who buys from whom, and how much of each limit is used."""
    scenario, evaluation, wording = result.scenario, result.evaluation, result.scenario.wording
    limit, suppliers = scenario.values("supply_limit"), scenario.effective_suppliers
    dcs = [np.flatnonzero(evaluation.sources == at) for at in range(len(suppliers))]
    limit = np.where(np.isinf(limit), np.nan, limit)
    return pd.DataFrame(
        {
            "Supplier": suppliers.plain_titles if scenario.suppliers else ["The supplier"],
            "Supplies": [
                listed([scenario.sites.plain_titles[site] for site in own], 12) or "no DC"
                for own in dcs
            ],
            wording.heading("Delivered", wording.flow_unit): [
                evaluation.volume[own].sum() for own in dcs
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


def _cost_columns(wording: Wording, cost: Array, demand: Array) -> dict[str, Array]:
    return {
        wording.heading("Cost to serve", wording.cost_unit): cost,
        wording.heading(f"Cost per {wording.one_unit}", wording.sign): cost
        / np.where(demand > 0, demand, np.nan),
    }


def _figures(result: Result, results: Sequence[Result]) -> dict[str, float | None]:
    evaluation, unit, searched = result.evaluation, results[0].scenario.unit, result.bounded
    units = {each.scenario.wording.cost_unit for each in results}
    money = partial(result.scenario.wording.heading, unit=units.pop() if len(units) == 1 else "")
    distance, near = evaluation.mean_distance, evaluation.near_share
    figures: dict[str, float | None] = {
        money("Total cost"): result.total_cost,
        **{money(label): result.costs.get(part, 0) for part, label in parts_of(results).items()},
        "DCs": len(result.open_sites),
        "Demand served (%)": 100 * evaluation.served_share,
        "Customers dropped": evaluation.dropped_count,
        f"Mean distance ({unit})": distance and distance * conversion(result.scenario.unit, unit),
    }
    if any(each.evaluation.fill_rate is not None for each in results):
        figures["Fill rate (%)"] = evaluation.fill_rate and 100 * evaluation.fill_rate
    if any(each.scenario.counts_changes for each in results):
        figures["Sites changed from today"] = len(evaluation.changes)
    if any(each.scenario.uses("service_distance") for each in results):
        figures["Demand within the service distance (%)"] = near and 100 * near
    if any(each.emissions is not None for each in results):
        periods = {each.scenario.wording.emissions_unit for each in results}
        figures[f"Emissions ({periods.pop() if len(periods) == 1 else 't CO2e'})"] = (
            result.emissions
        )
    if any(each.target_gap for each in results):
        figures["Target gap (%)"] = result.target_gap and 100 * result.target_gap
    return figures | {
        money("Lower bound"): result.lower_bound if searched else None,
        "Gap (%)": 100 * result.gap if searched else None,
    }

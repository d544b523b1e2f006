"""Results as tables of real numbers. Pages, workbooks, CSV files and reports all show these."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lrp_core.analysis.compare import differing_inputs
from lrp_core.analysis.service import round_distances, share_within
from lrp_core.model.customers import cost_to_serve, drop_reasons
from lrp_core.model.distances import conversion
from lrp_core.model.evaluator import COST_PARTS
from lrp_core.model.result import GIVEN, Result
from lrp_core.model.wording import NOTHING
from lrp_core.reports.text import aligned


def distinct_names(results: Sequence[Result]) -> list[str]:
    """Names that can head columns: never empty, repeated, or one of our own headers."""
    names = ["Figure", "Input", "Key", "Unit"]
    for result in results:
        name = wanted = result.scenario.name or "Scenario"
        while name in names:
            name = f"{wanted} ({len(names) - 3})" if name == wanted else f"{name}+"
        names.append(name)
    return names[4:]


def decimals(values: Sequence[float] | pd.Series) -> int:
    """One precision for a whole column: enough to tell its larger values apart."""
    numbers = np.asarray(values, dtype=float)
    numbers = np.abs(numbers[np.isfinite(numbers)])
    if (numbers == numbers.round()).all() or numbers.max() > 100:
        return 0
    return min(8, max(1, 2 - int(np.floor(np.log10(numbers.max())))))


def summary_table(results: Sequence[Result]) -> pd.DataFrame:
    """A row for each figure, a column for each scenario, then differences from the first."""
    names, figures = distinct_names(results), [_figures(result, results[0]) for result in results]
    table = pd.DataFrame(dict(zip(names, figures, strict=True)), dtype=float)
    for name in names[1:]:
        table[f"{name} − baseline"] = (table[name] - table[names[0]]).round(9)
    return table.rename_axis("Figure").reset_index()


def summary_text(results: Sequence[Result]) -> pd.DataFrame:
    """The summary for reading: its rows are of different kinds, so each has its own precision."""
    table = summary_table(results).set_index("Figure")
    rows = {}
    for figure, values in table.iterrows():
        places = decimals(values.iloc[: len(results)])
        rows[figure] = [
            formatted(value, places, sign=column >= len(results))
            for column, value in enumerate(values)
        ]
    del rows["Gap (%)"], rows["Lower bound"]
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
    """Every cell as it is shown to a reader."""

    def shown(column: pd.Series) -> list[str]:
        if not is_numeric(column):
            return column.fillna("").tolist()
        places = decimals(column)
        return [formatted(value, places) for value in column]

    return pd.DataFrame({title: shown(column) for title, column in table.items()})


def is_numeric(column: pd.Series) -> bool:
    return column.dtype.kind in "if"


def without_empty(table: pd.DataFrame) -> pd.DataFrame:
    """Less the columns that say nothing, such as capacity where no DC has one."""
    return table.loc[:, (table.notna() & (table != "")).any()] if len(table) else table


def plain_text(table: pd.DataFrame) -> str:
    left = [at for at, title in enumerate(table) if not is_numeric(table[title])]
    return aligned([list(table), *as_text(table).to_numpy().tolist()], left)


def differences_table(results: Sequence[Result]) -> pd.DataFrame:
    rows = differing_inputs([result.scenario for result in results])
    columns = ["Input", *distinct_names(results)]
    return pd.DataFrame([[title, *values] for title, values in rows.items()], columns=columns)


def dc_table(result: Result) -> pd.DataFrame:
    scenario, opened = result.scenario, result.design.opened
    volume, capacity = result.evaluation.volume[opened], scenario.values("capacity")[opened]
    served = result.design.assigned[result.design.served]
    customers = np.bincount(served, minlength=len(scenario.sites))[opened]
    limited = np.isfinite(capacity) & (capacity > 0)
    table = pd.DataFrame(
        {
            "DC": [scenario.sites.labels[site] for site in opened],
            "Customers": customers,
            "Volume": volume,
            "Capacity used (%)": 100 * volume / np.where(limited, capacity, np.nan),
            "Order quantity Q*": np.array([dc.order_quantity for dc in result.dcs], dtype=float),
            "Orders per period": np.array([dc.orders for dc in result.dcs], dtype=float),
            "Safety stock": np.array([dc.safety_stock for dc in result.dcs], dtype=float),
            "Yield factor": scenario.supply.factor[opened],
            "Fixed cost": scenario.values("fixed_cost")[opened],
            "Note": np.where(customers == 0, "serves nobody", ""),
        }
    )
    if any(scenario.sites.names):
        table.insert(0, "Id", result.open_sites)
    return table.sort_values("Volume", ascending=False, kind="stable", ignore_index=True)


def customer_table(result: Result) -> pd.DataFrame:
    scenario, served = result.scenario, result.design.served
    cost, demand = cost_to_serve(result.evaluation), scenario.demand
    table = pd.DataFrame(
        {
            "Customer": scenario.customers.labels,
            "Demand": demand,
            "DC": np.array([*scenario.sites.titles, ""], dtype=object)[result.design.assigned],
            f"Distance ({scenario.unit})": result.evaluation.distance,
            "Cost to serve": cost,
            "Cost per unit": cost / np.where(demand > 0, demand, np.nan),
            "Dropped because": drop_reasons(result.evaluation),
            "Lost-sale cost": np.where(served, np.nan, scenario.drop_cost),
        }
    )
    if any(scenario.customers.names):
        table.insert(0, "Id", scenario.customers.ids)
    return table


def service_table(result: Result) -> pd.DataFrame:
    distances = round_distances(result.evaluation)
    shares = 100 * share_within(result.evaluation, distances)
    return pd.DataFrame(
        {f"Within ({result.scenario.unit})": distances, "Demand served (%)": shares}
    )


def stacked(results: Sequence[Result], tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """One table for several scenarios, with a column that tells them apart."""
    if len(tables) == 1:
        return tables[0]
    together = pd.concat(tables, keys=distinct_names(results), names=["Scenario"])
    return together.reset_index(level=0).reset_index(drop=True)


def _figures(result: Result, baseline: Result) -> dict[str, float | None]:
    evaluation, unit, searched = result.evaluation, baseline.scenario.unit, result.method != GIVEN
    distance = evaluation.mean_distance
    return {
        "Total cost": result.total_cost,
        **{label: result.costs[part] for part, label in COST_PARTS.items()},
        "DCs": len(result.open_sites),
        "Demand served (%)": 100 * evaluation.served_share,
        "Customers dropped": evaluation.dropped_count,
        f"Mean distance ({unit})": distance and distance * conversion(result.scenario.unit, unit),
        "Lower bound": result.lower_bound if searched else None,
        "Gap (%)": 100 * result.gap if searched else None,
    }

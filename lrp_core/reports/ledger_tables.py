"""The model's freight beside the ledger, as tables."""

import numpy as np
import pandas as pd

from lrp_core.calibration.reconciliation import Reconciliation
from lrp_core.model.arrays import Array
from lrp_core.wording.numbers import exact

_BANDS, _WORST = 6, 10


def ledger_tables(check: Reconciliation) -> dict[str, pd.DataFrame]:
    """Return the totals by DC, by distance and, where those are known, by product and country."""
    dcs = np.array(check.scenario.sites.plain_titles, dtype=object)[check.site]
    tables = {"By DC": _grouped(check, "DC", dcs)}
    if len({*check.product}) > 1:
        products = np.where(check.product == "", "not given", check.product)
        tables["By product"] = _grouped(check, "Product", products)
    if any(check.country):
        countries = np.where(check.country == "", "not given", check.country)
        tables["By country"] = _grouped(check, "Country", countries)
    band, names = _bands(check.distance)
    title = f"Distance ({check.scenario.unit})"
    return tables | {"By distance": _grouped(check, title, names[band], order=names)}


def lane_table(check: Reconciliation) -> pd.DataFrame:
    """Return a row for each lane, those where the model is furthest off in money first."""
    scenario = check.scenario
    table = pd.DataFrame(
        {
            "DC": np.array(scenario.sites.plain_titles, dtype=object)[check.site],
            "Customer": np.array(scenario.customers.plain_titles, dtype=object)[check.customer],
            **({"Product": check.product} if len({*check.product}) > 1 else {}),
            f"Distance ({scenario.unit})": check.distance,
            **_figures(check, check.shipments, check.billed, check.modelled),
        }
    )
    order = np.argsort(-np.abs(check.modelled - check.billed), kind="stable")
    return table.iloc[order].reset_index(drop=True)


def worst_lanes(check: Reconciliation) -> pd.DataFrame:
    return lane_table(check).head(_WORST)


def all_totals(check: Reconciliation) -> pd.DataFrame:
    """Return every table of totals as one, for a spreadsheet."""
    parts = [
        table.rename(columns={table.columns[0]: "Group"}).assign(By=table.columns[0])
        for table in ledger_tables(check).values()
    ]
    together = pd.concat(parts, ignore_index=True)
    return together[["By", *together.columns[:-1]]]


def _grouped(
    check: Reconciliation, title: str, labels: Array, order: Array | None = None
) -> pd.DataFrame:
    """Return a row for each label, the largest bill first unless ordered, and one for all."""
    sums = pd.DataFrame({"n": check.shipments, "billed": check.billed, "model": check.modelled})
    sums = sums.groupby(labels).sum().sort_values("billed", ascending=False, kind="stable")
    sums = sums if order is None else sums.loc[[name for name in order if name in sums.index]]
    columns = (np.append(column, column.sum()) for _, column in sums.items())
    return pd.DataFrame({title: [*sums.index, "In all"], **_figures(check, *columns)})


def _figures(check: Reconciliation, count: Array, billed: Array, model: Array) -> dict[str, Array]:
    wording = check.scenario.wording
    return {
        "Shipments": count,
        wording.heading("Ledger", wording.sign): billed,
        wording.heading("Model", wording.sign): model,
        "Difference (%)": 100 * (model / billed - 1),
    }


def _bands(distance: Array) -> tuple[Array, Array]:
    """Return each lane's band, and the bands' names. They end at 1, 2 or 5 times a power of 10."""
    longest = distance.max() or 1
    steps = np.outer(10.0 ** (np.floor(np.log10(longest)) + np.arange(-2, 1)), (1, 2, 5)).ravel()
    ends = steps[steps < longest][1 - _BANDS :]
    texts = [exact(end) for end in ends]
    names = [f"{low} to {high}" for low, high in zip(["0", *texts], texts, strict=False)]
    return np.searchsorted(ends, distance), np.array([*names, f"over {texts[-1]}"], dtype=object)

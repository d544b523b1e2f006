"""One network for several futures as findings, tables and figures, for pages and reports alike."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from lrp_core.analysis.futures.bets import support_by_site
from lrp_core.figures.futures import regret_bars
from lrp_core.figures.maps import design_map
from lrp_core.figures.style import Figure
from lrp_core.model.inputs.parameters import CLOSED, OPEN
from lrp_core.model.result import Result, parts_of
from lrp_core.model.stages.robust_result import NetworkRow, RegretTable, RobustResult
from lrp_core.model.warnings import placeholder_warning
from lrp_core.reports.caveats import all_warnings, design_warnings
from lrp_core.reports.futures_text import failures, findings, table_findings, verdict
from lrp_core.reports.tables import without_empty
from lrp_core.wording.numbers import listed

__all__ = ["figures", "findings", "table_findings", "tables"]

ONE_NETWORK = "One network for all"
_WORDS_OF_A_KIND = 6  # warnings that begin with the same ones differ only in their details


def tables(result: RobustResult) -> dict[str, pd.DataFrame]:
    """Return the tables by title, in the order of a report."""
    table, rows = result.table, named_rows(result.table, result.row)
    found = {
        "The network in each future": futures_table(result),
        "DCs and bets": bets_table(result),
        "Networks by futures": networks_table(table, rows, result.weights),
        "Regrets": _regrets_table(table, rows),
        "Where networks fail": failures_table(table, rows),
        "Cost by part": _parts_table(result),
    }
    return {title: each for title, each in found.items() if len(each)}


def figures(result: RobustResult, width: int = 940) -> dict[str, Figure]:
    """Return the chart of regrets, and the network's map in each future, by title."""
    rows, found = named_rows(result.table, result.row), {}
    if len(rows) > 1:
        found["Regret in each future"] = regret_bars(result.table, rows)
    for future in result.futures:
        if future.scenario.located:
            title = f"The network in {future.scenario.name}"
            found[title] = design_map(future.evaluation, 460, width)
    return found


def brief_warnings(result: RobustResult) -> list[str]:
    """Return one warning of each kind, those about the network first, apart from placeholders."""
    kinds: dict[tuple[str, ...], dict[str, str]] = {}
    for warnings in (design_warnings, all_warnings):
        for future in result.futures:
            said = (*result.notices, placeholder_warning(future.scenario, in_full=True))
            for warning in (each for each in warnings(future) if each not in said):
                words = re.findall(r"[^\W\d]{2,}", warning)[:_WORDS_OF_A_KIND]
                kinds.setdefault(tuple(words), {}).setdefault(future.scenario.name, warning)
    found = []
    for by_name in kinds.values():
        name = max(by_name, key=lambda each: len(by_name[each]))  # it names the most places
        others = [each for each in by_name if each != name]
        in_all = len(by_name) == len(result.futures)
        if in_all and len(set(by_name.values())) == 1:
            found.append(by_name[name])
        else:
            likewise = f" Likewise in {'the other futures' if in_all else listed(others)}."
            found.append(f"{name}: {by_name[name]}{likewise if others else ''}")
    return found


def named_rows(table: RegretTable, shared: NetworkRow | None = None) -> dict[str, NetworkRow]:
    """Return each distinct network by its name, and first the one for all futures, if given."""
    rows, first = {}, ONE_NETWORK
    for row in table.rows:
        futures = listed([table.names[at] for at in row.best_in], 3)
        if shared is not None and row.network == shared.network:
            first = f"{ONE_NETWORK}, and best for {futures}"
        else:
            rows[f"Best for {futures}"] = row
    return rows if shared is None else {first: shared} | rows


def futures_table(result: RobustResult) -> pd.DataFrame:
    """Return a row for each future, with what the one network costs and serves there."""
    wording, futures, best = result.futures[0].scenario.wording, result.futures, result.table.best
    served = [100 * each.evaluation.served_share for each in futures]
    tonnes = np.array([each.emissions for each in futures], dtype=float)
    table = pd.DataFrame(
        {
            "Future": result.table.names,
            "Weight (%)": [100 * weight for weight in result.weights],
            wording.heading("Cost", wording.cost_unit): [each.total_cost for each in futures],
            wording.heading("Own best", wording.cost_unit): [own.total_cost for own in best],
            wording.heading("Regret", wording.cost_unit): result.regrets,
            **({"Demand served (%)": served} if min(served) < 100 else {}),
            wording.emissions_heading: tonnes,
            "The own best is": [own.quality for own in best],
        }
    )
    return without_empty(table)


def bets_table(result: RobustResult) -> pd.DataFrame:
    """Return a row for each site that any of the networks has, with its state in each."""
    found = support_by_site(result)
    sites = [support.site for support in found]

    def states(design: Result) -> list[str]:
        own = dict.fromkeys(design.open_sites, OPEN) | design.sizes
        return [own.get(site, CLOSED) for site in sites]

    return pd.DataFrame(
        {
            "Site": result.futures[0].scenario.sites.plain_titles_of(sites),
            ONE_NETWORK: states(result.futures[0]),
            **{f"Best for {own.scenario.name}": states(own) for own in result.table.best},
            "Verdict": [verdict(support, result.table) for support in found],
        }
    )


def networks_table(
    table: RegretTable, rows: Mapping[str, NetworkRow], shares: Sequence[float] | None
) -> pd.DataFrame:
    """Return each network's cost in each future, and given the futures' shares, their mean."""
    wording = table.best[0].scenario.wording
    columns: dict[str, list[float | None]] = {
        f"Cost in {name}": [row.cells[at].cost for row in rows.values()]
        for at, name in enumerate(table.names)
    }
    if shares is not None:
        columns["Expected cost"] = [row.expected_cost(shares) for row in rows.values()]
    columns["Worst regret"] = [row.worst_regret for row in rows.values()]
    found = pd.DataFrame(
        {
            "Network": list(rows),
            "DCs": [len(row.design.open_sites) for row in rows.values()],
            **{
                wording.heading(title, wording.cost_unit): np.array(values, dtype=float)
                for title, values in columns.items()
            },
        }
    )
    notes = [_note(row) for row in rows.values()]
    return found.assign(Note=notes) if any(notes) else found


def failures_table(table: RegretTable, rows: Mapping[str, NetworkRow]) -> pd.DataFrame:
    """Return a row for each network and future in which it has no cost, with the reason."""
    found = [(name, *each) for name, row in rows.items() for each in failures(table, row)]
    return pd.DataFrame(found, columns=["Network", "Future", "Why"])


def _note(row: NetworkRow) -> str:
    remarks = {
        "fails in some": any(cell.fails for cell in row.cells),
        "not priced in all": any(cell.cost is None and not cell.proven for cell in row.cells),
        "costs not all proven": any(c.cost is not None and not c.proven for c in row.cells),
    }
    return "; ".join(remark for remark, holds in remarks.items() if holds)


def _regrets_table(table: RegretTable, rows: Mapping[str, NetworkRow]) -> pd.DataFrame:
    wording = table.best[0].scenario.wording
    regrets = np.array([row.regrets for row in rows.values()], dtype=float)
    titles = [wording.heading(f"Regret in {name}", wording.cost_unit) for name in table.names]
    return pd.DataFrame({"Network": list(rows), **dict(zip(titles, regrets.T, strict=True))})


def _parts_table(result: RobustResult) -> pd.DataFrame:
    wording, parts = result.futures[0].scenario.wording, parts_of(result.futures)
    costs = np.array(
        [[*(each.costs.get(part, 0) for part in parts), each.total_cost] for each in result.futures]
    )
    titles = [*(f"In {name}" for name in result.table.names), "Expected"]
    columns = zip(titles, [*costs, np.array(result.weights) @ costs], strict=True)
    return pd.DataFrame(
        {
            "Part": [*parts.values(), "Total"],
            **{wording.heading(title, wording.cost_unit): column for title, column in columns},
        }
    )

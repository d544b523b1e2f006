"""The business case, and the studies of what to change, as tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lrp_core.analysis.alternatives import Alternatives
from lrp_core.analysis.compare import network_change
from lrp_core.analysis.sweep import SweepPoint
from lrp_core.model.business_case import BusinessCase
from lrp_core.model.result import Result
from lrp_core.reports.case_text import (
    KEEP,
    MOST_NAMED,
    case_of,
    changes_text,
    over_the_horizon,
    payback_text,
    sized_names,
)
from lrp_core.wording.numbers import counted, exact_percent, listed, percent

_TOO_FEW = "No network keeps the rules with so few changes."


def cash_table(case: BusinessCase) -> pd.DataFrame:
    """Return a row for the start and for each year of the horizon."""
    wording = case.proposal.scenario.wording
    years = np.arange(case.proposal.scenario.parameters["horizon"] + 1.0)
    columns = {
        "Running saving": case.yearly_saving * (years > 0),
        "Open and close": 0 - case.paid_at_once * (years == 0),
        "Leases": 0 - np.diff(case.leases_paid(years), prepend=0),
        "Cumulative cash": case.cash(years),
        "Discounted": case.discounted_cash(),
    }
    return pd.DataFrame(
        {"Year": ["Start", *(f"{year:.0f}" for year in years[1:])]}
        | {wording.heading(title, wording.sign): column for title, column in columns.items()}
    )


def first_moves_table(points: Sequence[SweepPoint], today: Result | None) -> pd.DataFrame:
    """Return a row for each limit on changes, with what it adds to the one before."""
    rows, before = [], None
    unchanged = next(
        (p.result for p in points if p.result and not p.result.evaluation.changes), today
    )
    for point in (point for point in points if point.result or point.status != "stopped"):
        most, result = point.parameters["max_changes"], point.result
        row: dict[str, object] = {"Changes": "any" if most is None else str(most)}
        if result is None:
            why = _TOO_FEW if point.status == "infeasible" else point.message
            rows.append(row | {"Best network": why})
            continue
        row["Best network"] = _moves(result, today)
        rows.append(row | _worth(result, today, before, unchanged) | {"Quality": result.quality})
        before = result
    return pd.DataFrame(rows)


def _moves(result: Result, today: Result | None) -> str:
    """Return a network's changes in words, with those that have no one-off cost."""
    scenario, case = result.scenario, case_of(result, today or result)
    if not case.changes:
        moved = len(network_change(today, result).moved) if today else 0
        return f"Keep today's DCs, and move {counted(moved, 'customer')}." if moved else f"{KEEP}."
    said = changes_text(scenario, case.changes)
    if not (scenario.has_one_off_costs and case.unpriced):
        return said
    names = listed(scenario.sites.plain_titles_of(change.id for change in case.unpriced))
    return f"{said} No one-off cost is given for {names}."


def first_moves_finding(points: Sequence[SweepPoint]) -> str:
    """Return in words how much of the whole gain the first changes bring."""
    results = [point.result for point in points if point.result]
    if not results or points[-1].result is None:
        return ""
    first, best = results[0], results[-1]
    count, fewest = (len(each.evaluation.changes) for each in (best, first))
    if not count:
        return f"{KEEP}: no change of sites {'pays' if best.status == 'optimal' else 'was found'}."
    said = [f"The best network makes {counted(count, 'change')}."]
    if any(point.result is None and point.status == "stopped" for point in points):
        return f"{said[0]} The study was stopped before the end."
    if all(point.status == "infeasible" for point in points[:fewest]) and fewest:
        said.append(f"It takes {fewest:,} to keep the rules at all.")
    gain, beyond = first.total_cost - best.total_cost, "that can be gained beyond that"
    for result in results[1:-1] if gain > 0 else ():
        if (share := (first.total_cost - result.total_cost) / gain) >= 0.8:
            made = len(result.evaluation.changes)
            of_what = f"of all {beyond}" if fewest else "of the whole gain"
            said.append(f"With {made:,} you have {percent(share)} {of_what}.")
            break
    return " ".join(said)


def _worth(
    result: Result, today: Result | None, before: Result | None, unchanged: Result | None
) -> dict[str, object]:
    """Return a network's figures against today, and what it adds to the one `before`.

    What its changes may cost is counted against the best network with `unchanged` sites.
    """
    wording = result.scenario.wording
    more = np.nan if before is None else before.total_cost - result.total_cost
    if today is None:
        return {
            wording.heading("Total cost", wording.cost_unit): result.total_cost,
            wording.heading("Adds", wording.cost_unit): more,
        }
    case = case_of(result, today)
    saving = {wording.heading("Running saving", wording.cost_unit): case.running_saving}
    if not result.scenario.has_one_off_costs:
        most = max(case_of(result, unchanged or today).saving_value, 0) if case.changes else np.nan
        return saving | {
            wording.heading("Adds", wording.cost_unit): more,
            wording.heading("Pays at a cost of up to", wording.sign): most,
        }
    added = (
        np.nan
        if before is None
        else case.net_present_value - case_of(before, today).net_present_value
    )
    return saving | {
        **_one_off_figures(result, today),
        wording.heading("Adds", wording.sign): added,
        "Payback": payback_text(case) if case.changes and case.is_priced else "",
    }


def first_moves_note(result: Result) -> str:
    """Return what the figures of first moves rest on."""
    horizon = over_the_horizon(result.scenario)
    money = (
        f"Present values are {horizon}."
        if result.scenario.has_one_off_costs
        else f"Savings are before one-off costs. What the changes may cost is counted {horizon}, "
        "against the best use of today's DCs."
    )
    return (
        "A change is a site that opens, closes or takes another size. Each row is solved afresh, "
        f"so it may not build on the one before. {money}"
    )


def alternatives_table(found: Alternatives, today: Result | None) -> pd.DataFrame:
    """Return a row for each network, with how it differs from the best."""
    best, rows = found.results[0], []
    wording = best.scenario.wording
    for rank, result in enumerate(found.results, 1):
        change, more = network_change(best, result), result.total_cost - best.total_cost
        differences = {
            "With": sized_names(result, change.opened),
            "Without": best.scenario.sites.plain_titles_of(change.closed),
            "Other size:": sized_names(result, change.resized),
        }
        if result is best:
            differences = {"The best:": sized_names(best, best.open_sites)}
        said = (
            f"{word} {listed(names, MOST_NAMED)}." for word, names in differences.items() if names
        )
        rows.append(
            {
                "Network": rank,
                "DCs": " ".join(said),
                wording.heading("Total cost", wording.cost_unit): result.total_cost,
                "Above the best (%)": 100 * more / (abs(best.total_cost) or np.nan),
                **_one_off_figures(result, today),
                f"Mean distance ({best.scenario.unit})": result.evaluation.mean_distance or 0.0,
            }
        )
    return pd.DataFrame(rows)


def _one_off_figures(result: Result, today: Result | None) -> dict[str, object]:
    if today is None or not result.scenario.has_one_off_costs:
        return {}
    wording, case = result.scenario.wording, case_of(result, today)
    return {
        wording.heading("One-off cost", wording.sign): case.one_off_cost,
        wording.heading("Net present value", wording.sign): case.net_present_value,
    }


def alternatives_finding(found: Alternatives, within: float) -> str:
    """Return in words how many networks are near the best, and the sites that they share."""
    best, count, near = found.results[0], len(found.results), f"within {exact_percent(within)}"
    near += " of the best" + ("" if best.status == "optimal" else f" (itself {best.quality})")
    if count == 1:
        return f"No other network {'is' if found.complete else 'was found'} {near}."
    shared = listed(best.scenario.sites.plain_titles_of(found.shared_sites), MOST_NAMED)
    opening = (
        f"These {count:,} are all the networks {near}."
        if found.complete
        else f"These {count:,} networks are {near}, and there may be more."
    )
    return f"{opening} " + (
        f"They all have {shared}." if shared else "No site serves customers in all of them."
    )

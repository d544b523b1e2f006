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
    case_of,
    changes_text,
    over_the_horizon,
    payback_text,
    sized_names,
)
from lrp_core.wording.numbers import counted, exact_percent, listed, percent

_NO_DESIGN = {
    "infeasible": "No network keeps the rules with so few changes.",
    "stopped": "Stopped.",
}
_MOST_NAMED = 12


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
    for point in points:
        most, result = point.parameters["max_changes"], point.result
        row: dict[str, object] = {"Changes": "any" if most is None else str(most)}
        if result is None:
            rows.append(row | {"Best network": _NO_DESIGN.get(point.status, point.message)})
            continue
        row["Best network"] = changes_text(result.scenario, result.evaluation.changes) or f"{KEEP}."
        rows.append(row | _worth(result, today, before) | {"Quality": result.quality})
        before = result
    return pd.DataFrame(rows)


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


def _worth(result: Result, today: Result | None, before: Result | None) -> dict[str, object]:
    """Return a network's figures against today, and what it adds to another."""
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
        return saving | {
            wording.heading("Adds", wording.cost_unit): more,
            wording.heading("Pays at a cost of up to", wording.sign): max(case.saving_value, 0),
        }
    added = (
        np.nan
        if before is None
        else case.net_present_value - case_of(before, today).net_present_value
    )
    return saving | {
        wording.heading("One-off cost", wording.sign): case.one_off_cost,
        wording.heading("Net present value", wording.sign): case.net_present_value,
        wording.heading("Adds", wording.sign): added,
        "Payback": payback_text(case) if case.changes else "",
    }


def first_moves_note(result: Result) -> str:
    """Return what the figures of first moves rest on."""
    horizon = over_the_horizon(result.scenario)
    money = (
        f"Present values are {horizon}."
        if result.scenario.has_one_off_costs
        else f"Savings are before one-off costs, and what a change may cost is counted {horizon}."
    )
    return (
        "A change is a site that opens, closes or takes another size. Each row is solved afresh, "
        f"so it may not build on the one before. {money}"
    )


def alternatives_table(found: Alternatives) -> pd.DataFrame:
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
            f"{word} {listed(names, _MOST_NAMED)}." for word, names in differences.items() if names
        )
        rows.append(
            {
                "Network": rank,
                "DCs": " ".join(said),
                wording.heading("Total cost", wording.cost_unit): result.total_cost,
                wording.heading("Above the best", wording.cost_unit): more,
                "Above the best (%)": 100 * more / (abs(best.total_cost) or np.nan),
                f"Mean distance ({best.scenario.unit})": result.evaluation.mean_distance or 0.0,
                "Quality": result.quality,
            }
        )
    return pd.DataFrame(rows)


def alternatives_finding(found: Alternatives, within: float) -> str:
    """Return in words how many networks are near the best, and the sites that they share."""
    best, count, near = found.results[0], len(found.results), f"within {exact_percent(within)}"
    if count == 1:
        return f"No other network {'is' if found.complete else 'was found'} {near} of the best."
    shared = listed(best.scenario.sites.plain_titles_of(found.shared_sites), _MOST_NAMED)
    opening = (
        f"These {count:,} are all the networks {near} of the best."
        if found.complete
        else f"These {count:,} networks are {near} of the best, and there may be more."
    )
    return f"{opening} " + (f"They all have {shared}." if shared else "No site is in all of them.")

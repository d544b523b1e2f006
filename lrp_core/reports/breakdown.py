"""Today's network beside the proposal, as the Design page and every report show it."""

from collections.abc import Sequence
from itertools import islice

import numpy as np
import pandas as pd

from lrp_core.analysis.compare import NetworkChange, network_change
from lrp_core.analysis.service import round_distances, share_within
from lrp_core.analysis.stocking import dcs_in_view
from lrp_core.analysis.today import TODAY, Baseline
from lrp_core.model.result import Result, parts_of
from lrp_core.reports import tables
from lrp_core.reports.case_text import in_part, sized_names
from lrp_core.wording.numbers import counted, listed, percent, readable

PROPOSED, CHANGE = "Proposed", "Change"
_MOST_RESTOCKED = 6  # rows; the grid shows them all


def with_today(results: Sequence[Result], baselines: Sequence[Baseline]) -> Sequence[Result]:
    """Return the results to set side by side. A single one follows today's network, if any."""
    if len(results) == 1 and (today := baselines[0].result):
        return as_pair(today, results[0])
    return results


def as_pair(today: Result, proposal: Result) -> list[Result]:
    return [today.named(TODAY), proposal.named(PROPOSED)]


def cost_breakdown(results: Sequence[Result]) -> pd.DataFrame:
    """Return a row for each part that costs anything and one for the total, by result."""
    rows = {
        label: [result.costs.get(part, 0.0) for result in results]
        for part, label in parts_of(results).items()
    }
    rows = {label: costs for label, costs in rows.items() if any(costs)}
    rows["Own cost" if results[0].scenario.is_part else "Total"] = [
        result.total_cost for result in results
    ]
    wording = results[0].scenario.wording
    return _side_by_side(wording.heading("Cost", wording.cost_unit), rows, results)


def service_breakdown(results: Sequence[Result]) -> pd.DataFrame:
    """Return a row for the number of DCs and for each measure of service and emissions."""
    first, designs = results[0], [result.evaluation for result in results]
    title = "DCs that stock it" if first.scenario.is_part else "DCs"
    rows = {title: [float(len(dcs_in_view(design))) for design in designs]}
    if all(design.mean_distance is not None for design in designs):
        near, unit = results[-1].scenario.parameters["service_distance"], first.scenario.unit
        if near is None:  # from the first, which is today's network and so changes least
            distances = round_distances(first.evaluation)
            near = distances[distances >= (first.evaluation.mean_distance or 0) * (1 - 1e-9)][0]
        rows[f"Mean distance ({unit})"] = [design.mean_distance or 0.0 for design in designs]
        rows[f"Within {readable(near)} {unit} (%)"] = [
            100 * float(share_within(design, np.array(near))) for design in designs
        ]
    if any(design.dropped_count for design in designs):
        rows["Demand served (%)"] = [100 * design.served_share for design in designs]
    if all(design.fill_rate is not None for design in designs):
        rows["Fill rate (%)"] = [100 * (design.fill_rate or 0.0) for design in designs]
    if all(design.emissions is not None for design in designs):
        title = first.scenario.wording.emissions_heading
        rows[title] = [design.emissions or 0.0 for design in designs]
    return _side_by_side("Network", rows, results)


def volume_breakdown(results: Sequence[Result]) -> pd.DataFrame:
    """Return a row for each DC of any result, the largest first, with its volume in each."""
    rows: dict[str, list[float]] = {}
    for at, result in enumerate(results):
        names = result.scenario.sites.plain_titles_of(result.open_sites)
        for name, units in zip(names, result.evaluation.units[result.design.opened], strict=True):
            rows.setdefault(name, [0.0] * len(results))[at] = float(units)
    rows = dict(sorted(rows.items(), key=lambda row: -max(row[1])))
    wording = results[0].scenario.wording
    return _side_by_side(wording.heading("Volume", wording.flow_unit), rows, results)


def breakdown_text(results: Sequence[Result]) -> tuple[pd.DataFrame, int]:
    """Return both breakdowns as one table of text, and the position of its total."""
    costs, rows = _with_running_cost(cost_breakdown(results), results), []
    cost_places = tables.decimals(costs.iloc[-1, 1 : 1 + len(results)])
    for at, (label, *values) in enumerate(
        [*costs.to_numpy(), *service_breakdown(results).to_numpy()]
    ):
        places = cost_places if at < len(costs) else tables.decimals(values[: len(results)])
        cells = (tables.formatted(v, places, sign=n >= len(results)) for n, v in enumerate(values))
        rows.append([label, *cells])
    return pd.DataFrame(rows, columns=costs.columns), len(costs) - 1


def _with_running_cost(costs: pd.DataFrame, results: Sequence[Result]) -> pd.DataFrame:
    """Return the costs with a subtotal above the one-off costs, to which the saving refers."""
    once = costs.iloc[:, 0] == parts_of(results).get("one_off")
    if not once.any():
        return costs
    parts = costs[~once][:-1]
    subtotal = pd.DataFrame(
        [["All running costs", *parts.iloc[:, 1:].sum()]], columns=costs.columns
    )
    return pd.concat([parts, subtotal, costs[once], costs[-1:]])


def moves(today: Result, proposal: Result, sites: bool = True) -> list[tuple[str, str]]:
    """Return the `sites` and customers that come and go, and the volume moved, by their labels."""
    change = network_change(today, proposal)
    dcs, customers = proposal.scenario.sites, proposal.scenario.customers
    opens, closes, keeps = change.site_verbs
    changing = {
        opens: dcs.plain_titles_of(change.opened)
        if change.of_one_product
        else sized_names(proposal, change.opened),
        **change.resizings,
        closes: today.scenario.sites.plain_titles_of(change.closed),
    }
    named = {
        **(changing if sites else {}),
        keeps: dcs.plain_titles_of(dc for dc in change.kept if dc not in change.resized),
        **dict(islice(change.restockings.items(), _MOST_RESTOCKED)),
        f"Stops serving{in_part(change.dropped, proposal)}": customers.plain_titles_of(
            change.dropped
        ),
        f"Starts serving{in_part(change.won_back, today)}": customers.plain_titles_of(
            change.won_back
        ),
    }
    rows = [(label, listed(names, 8)) for label, names in named.items() if names]
    return [*rows, ("Volume moved", volume_moved(change))]


def volume_moved(change: NetworkChange) -> str:
    """Return in words how much demand goes from one DC to another."""
    if not change.moved:
        return "none"
    scenario = change.after.scenario
    share = percent(change.moved_share)
    customers = counted(len(change.moved), "customer")
    return f"{scenario.wording.flow(change.moved_demand)} ({share}), {customers}"


def _side_by_side(
    title: str, rows: dict[str, list[float]], results: Sequence[Result]
) -> pd.DataFrame:
    names = tables.distinct_names(results, taken=(title, CHANGE))
    table = pd.DataFrame.from_dict(rows, "index", columns=names, dtype=float)
    if len(names) == 2:
        table[CHANGE] = (table[names[1]] - table[names[0]]).round(9)
    return table.rename_axis(title).reset_index()

"""Today's network beside the proposal, as the Design page and every report show it."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from lrp_core.analysis.compare import comparable, network_change
from lrp_core.analysis.service import round_distances, share_within
from lrp_core.analysis.today import TODAY, Baseline, price_today
from lrp_core.model.result import GIVEN, Result, parts_of
from lrp_core.reports import tables
from lrp_core.wording.numbers import counted, listed, percent, readable

PROPOSED, CHANGE = "Proposed", "Change"


def given_as_baseline(results: Sequence[Result]) -> Baseline | None:
    """Return the first of two results as the baseline of a saving, if it is one.

    It must be a given network that costs the same on the second's inputs. Otherwise the difference
    is partly one of inputs.
    """
    if len(results) != 2 or results[0].method != GIVEN or not results[1].bounded:
        return None
    given, scenario = results[0], results[1].scenario
    same_places = given.scenario.customers.ids == scenario.customers.ids and all(
        site in scenario.sites.index for site in given.open_sites
    )
    if not (same_places and given.open_sites and in_the_same_units(results)):
        return None
    again = price_today(scenario, given.open_sites, given.assignments)
    if again.result is None or not math.isclose(again.result.total_cost, given.total_cost):
        return None
    return again._replace(result=given)


def in_the_same_units(results: Sequence[Result]) -> bool:
    """Return whether the results count money, time and distance alike."""
    first, *others = (result.scenario for result in results)
    return all(comparable(first.wording, s.wording) and first.unit == s.unit for s in others)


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
    rows["Total"] = [result.total_cost for result in results]
    wording = results[0].scenario.wording
    return _side_by_side(wording.heading("Cost", wording.cost_unit), rows, results)


def service_breakdown(results: Sequence[Result]) -> pd.DataFrame:
    """Return a row for the number of DCs and for each measure of service, by result."""
    last, designs = results[-1], [result.evaluation for result in results]
    near = last.scenario.parameters["service_distance"]
    if near is None:
        distances = round_distances(last.evaluation)
        near = distances[distances >= (last.evaluation.mean_distance or 0) * (1 - 1e-9)][0]
    unit = last.scenario.unit
    rows = {
        "DCs": [float(len(result.open_sites)) for result in results],
        f"Mean distance ({unit})": [design.mean_distance or 0.0 for design in designs],
        f"Within {readable(near)} {unit} (%)": [
            100 * float(share_within(design, np.array(near))) for design in designs
        ],
    }
    if any(design.dropped_count for design in designs):
        rows["Demand served (%)"] = [100 * design.served_share for design in designs]
    return _side_by_side("Network", rows, results)


def volume_breakdown(results: Sequence[Result]) -> pd.DataFrame:
    """Return a row for each DC of any result, the largest first, with its volume in each."""
    rows: dict[str, list[float]] = {}
    for at, result in enumerate(results):
        names = result.scenario.sites.plain_titles_of(result.open_sites)
        for name, dc in zip(names, result.dcs, strict=True):
            rows.setdefault(name, [0.0] * len(results))[at] = dc.demand
    rows = dict(sorted(rows.items(), key=lambda row: -max(row[1])))
    wording = results[0].scenario.wording
    return _side_by_side(wording.heading("Volume", wording.flow_unit), rows, results)


def breakdown_text(results: Sequence[Result]) -> tuple[pd.DataFrame, int]:
    """Return both breakdowns as one table of text, and the position of its total."""
    costs, rows = cost_breakdown(results), []
    cost_places = tables.decimals(costs.iloc[-1, 1 : 1 + len(results)])
    for at, (label, *values) in enumerate(
        [*costs.to_numpy(), *service_breakdown(results).to_numpy()]
    ):
        places = cost_places if at < len(costs) else tables.decimals(values[: len(results)])
        cells = (tables.formatted(v, places, sign=n >= len(results)) for n, v in enumerate(values))
        rows.append([label, *cells])
    return pd.DataFrame(rows, columns=costs.columns), len(costs) - 1


def moves(today: Result, proposal: Result) -> list[tuple[str, str]]:
    """Return the DCs that open, close and stay, and the volume that changes DC, by their labels."""
    change, scenario = network_change(today, proposal), proposal.scenario
    rows = [
        (label, listed(side.scenario.sites.plain_titles_of(ids), 8))
        for label, ids, side in (
            ("Opens", change.opened, proposal),
            ("Closes", change.closed, today),
            ("Keeps", change.kept, proposal),
        )
        if ids
    ]
    moved = "none"
    if change.moved:
        share = percent(change.moved_demand / (scenario.demand.sum() or 1))
        customers = counted(len(change.moved), "customer")
        moved = f"{scenario.wording.flow(change.moved_demand)} ({share}), {customers}"
    return [*rows, ("Volume moved", moved)]


def _side_by_side(
    title: str, rows: dict[str, list[float]], results: Sequence[Result]
) -> pd.DataFrame:
    names = tables.distinct_names(results, taken=(title, CHANGE))
    table = pd.DataFrame.from_dict(rows, "index", columns=names, dtype=float)
    if len(names) == 2:
        table[CHANGE] = (table[names[1]] - table[names[0]]).round(9)
    return table.rename_axis(title).reset_index()

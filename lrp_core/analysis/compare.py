"""What differs between solved scenarios, and whether the difference is real."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lrp_core.model.inputs.dimensions import TIME
from lrp_core.model.inputs.parameters import (
    FIELDS,
    PARAMETERS,
    PER_SUPPLIER_KEYS,
    POSITION_KEYS,
    SERVED_BY,
    TIME_KEYS,
)
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, Places
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.result import OPTIMAL_GAP, Result
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import amount, counted, listed, percent

_SMALL = 0.005  # of the baseline's cost


@dataclass(frozen=True)
class NetworkChange:
    """What differs between two designs, by id. Customers that only one has are left out."""

    before: Result
    after: Result
    kept: list[str]
    opened: list[str]
    closed: list[str]
    moved: list[str]
    dropped: list[str]
    won_back: list[str]
    resupplied: list[str]  # kept DCs with another supplier

    @property
    def mappable(self) -> bool:
        """Return whether both designs can be drawn on one map."""
        one, other = self.before.scenario, self.after.scenario
        return one.located and other.located and one.planar == other.planar

    @property
    def summary(self) -> str:
        was, now = (set(side.scenario.customers.ids) for side in (self.before, self.after))
        if not was & now:
            return "They have no customer in common, so this compares different problems."
        parts = [
            f"{verb} {listed(side.scenario.sites.plain_titles_of(ids))}."
            for verb, ids, side in (
                ("Opens", self.opened, self.after),
                ("Closes", self.closed, self.before),
            )
            if ids
        ] or ["The same DCs."]
        new, suppliers = self.after.suppliers, self.after.scenario.effective_suppliers
        dcs = self.after.scenario.sites.plain_titles_of(self.resupplied)
        sources = suppliers.plain_titles_of(new[dc] for dc in self.resupplied)
        switches = [f"{dc} to {source}" for dc, source in zip(dcs, sources, strict=True)]
        if switches:
            parts.append(f"Changes supplier: {listed(switches, 3)}.")
        moves = (
            ("moved", self.moved),
            ("newly dropped", self.dropped),
            ("won back", self.won_back),
        )
        counts = ", ".join(f"{len(ids):,} {what}" for what, ids in moves if ids)
        parts.append(f"Customers: {counts}." if counts else "No customer changes DC.")
        if was != now:
            parts.append(f"Only one of the two has {counted(len(was ^ now), 'other customer')}.")
        return " ".join(parts)


def network_change(before: Result, after: Result) -> NetworkChange:
    """Return the DCs, customers and suppliers that differ between two results."""
    was, now = before.assignments, after.assignments
    changed = [customer for customer in now if customer in was and was[customer] != now[customer]]
    old, new = set(before.open_sites), set(after.open_sites)
    return NetworkChange(
        before=before,
        after=after,
        kept=sorted(old & new),
        opened=sorted(new - old),
        closed=sorted(old - new),
        moved=[c for c in changed if was[c] is not None and now[c] is not None],
        dropped=[c for c in changed if now[c] is None],
        won_back=[c for c in changed if was[c] is None],
        resupplied=[
            dc for dc, new in after.suppliers.items() if before.suppliers.get(dc, new) != new
        ],
    )


def same_design(one: Result, other: Result) -> bool:
    """Return whether both open the same DCs, with the same customers and suppliers."""
    parts = ("open_sites", "assignments", "suppliers")
    return one.design is other.design or all(getattr(one, p) == getattr(other, p) for p in parts)


def within_gaps(baseline: Result, other: Result) -> bool:
    """Return whether unfinished searches could explain the whole difference in cost."""
    doubt = sum(
        result.total_cost - result.lower_bound
        for result in (baseline, other)
        if result.bounded and result.status != "optimal"
    )
    return doubt > 0 and abs(other.total_cost - baseline.total_cost) <= doubt


def comparable(one: Wording, other: Wording) -> bool:
    """Return whether costs can be compared: a currency or period that both name must agree."""
    pairs = (one.sign, other.sign), (one.period, other.period)
    return all(not (first and second) or first == second for first, second in pairs)


def verdict(baseline: Result, other: Result) -> str:
    """Return in words how a result's cost differs from the baseline's."""
    difference, wording = other.total_cost - baseline.total_cost, baseline.scenario.wording
    if not comparable(wording, other.scenario.wording):
        return "The two count in different currencies or periods, so their costs do not compare."
    if same := abs(difference) <= OPTIMAL_GAP * baseline.total_cost:
        sentence = "Costs the same."
    else:
        share = abs(difference) / baseline.total_cost if baseline.total_cost else None
        size = "" if share is None else f" ({percent(share)})"
        small = ", a small difference" if share is not None and share < _SMALL else ""
        sentence = (
            f"Costs {wording.cost(abs(difference))} "
            f"{'more' if difference > 0 else 'less'}{size}{small}."
        )
    if baseline.routed != other.routed:
        sentence += " One is priced by its routes and the other by direct lanes."
    if not within_gaps(baseline, other):
        return sentence
    if same:
        return f"{sentence} The runs' gaps could hide a difference."
    return f"{sentence} The difference is smaller than the runs' gaps, so it may be search noise."


def differing_inputs(scenarios: Sequence[Scenario]) -> dict[str, list[str]]:
    """Return each input that is not the same in all scenarios, with its value in each."""
    periods = [scenario.wording.period for scenario in scenarios]
    if all(periods) and len(set(periods)) > 1:
        return _across_periods(scenarios)
    first, rows = scenarios[0], {}
    unit = " or ".join(dict.fromkeys(scenario.unit for scenario in scenarios))
    # Scenarios with different units share only the plain words.
    shared = {replace(scenario.wording, distance=unit) for scenario in scenarios}
    wording = shared.pop() if len(shared) == 1 else Wording(unit)
    for title, tables in (
        ("Customers", [scenario.customers for scenario in scenarios]),
        ("Candidate sites", [scenario.sites for scenario in scenarios]),
    ):
        if not all(_same_places(tables[0], table) for table in tables):
            rows[title] = [
                counted(len(table), "place")
                + ("" if _same_places(tables[0], table) else ", not the same")
                for table in tables
            ]
    for key in ("demand", *PARAMETERS):
        if FIELDS[key].per == "supplier":
            if len({scenario.parameters[key] for scenario in scenarios}) > 1:
                rows[wording.title(key)] = [
                    wording.number(key, s.parameters[key]) for s in scenarios
                ]
        elif not all(_same_input(first, scenario, key) for scenario in scenarios):
            rows[wording.title(key)] = [_described(first, s, key, wording) for s in scenarios]
    rows |= _differing_suppliers(scenarios, wording)
    if any(s.customers.fact(SERVED_BY) != first.customers.fact(SERVED_BY) for s in scenarios):
        rows["Pinned customers"] = [listed(pin_labels(s)) or "none" for s in scenarios]
    for title, status in (("Forced open", FORCED_OPEN), ("Forced closed", FORCED_CLOSED)):
        forced = [sorted(scenario.sites_with(status)) for scenario in scenarios]
        if any(ids != forced[0] for ids in forced):
            rows[title] = [
                listed(s.sites.titles_of(ids)) or "none"
                for s, ids in zip(scenarios, forced, strict=True)
            ]
    lanes = [
        ("straight line" if s.planar else "great circle")
        if s.distance_table is None
        else "table"
        if first.distance_table is None or np.array_equal(s.distance_table, first.distance_table)
        else "another table"
        for s in scenarios
    ]
    return rows | ({"Distances": lanes} if len(set(lanes)) > 1 else {})


def _across_periods(scenarios: Sequence[Scenario]) -> dict[str, list[str]]:
    """Compare times in days, since the same time is another number in each period."""

    def in_days(scenario: Scenario) -> Scenario:
        days = TIME.period_factor(scenario.wording.period, "day")
        tables = {"sites": scenario.sites, "suppliers": scenario.suppliers}
        for key in TIME_KEYS:
            tables = {
                name: table and table.with_column(key, (table.own(key) * days).round(6))
                for name, table in tables.items()
            }
        times = {key: round(scenario.parameters[key] * days, 6) for key in TIME_KEYS}
        parameters = {**scenario.parameters, **times, "period": "day"}
        return scenario.replacing(parameters, **tables)

    rows = differing_inputs([in_days(scenario) for scenario in scenarios])
    periods = {"Period": [str(scenario.wording.period) for scenario in scenarios]}
    return periods | {re.sub(r"\b(per|and) day\)$", r"\1 period)", k): v for k, v in rows.items()}


def pin_labels(scenario: Scenario) -> list[str]:
    """Return each pin as "customer → site"."""
    customers, sites = scenario.customers, scenario.sites
    return [
        f"{customers.labels[customers.index[customer]]} → {sites.labels[sites.index[site]]}"
        for customer, site in customers.fact(SERVED_BY).items()
    ]


def _differing_suppliers(scenarios: Sequence[Scenario], wording: Wording) -> dict[str, list[str]]:
    tables, rows = [scenario.effective_suppliers for scenario in scenarios], {}
    if not all(_same_places(tables[0], table) for table in tables):
        rows["Suppliers"] = [
            listed(table.titles, 3)
            + (
                ", placed otherwise"
                if table.ids == tables[0].ids and not _same_places(tables[0], table)
                else ""
            )
            for table in tables
        ]
    hauls = [scenario.supplier_distances for scenario in scenarios]
    if not all(np.array_equal(hauls[0], each) for each in hauls):  # type: ignore[arg-type]
        rows["Hauls"] = [
            "by place"
            if each is None
            else "table"
            if hauls[0] is None or np.array_equal(hauls[0], each)
            else "another table"
            for each in hauls
        ]
    for id_ in (id_ for id_ in tables[0].ids if all(id_ in table.index for table in tables)):
        for key in PER_SUPPLIER_KEYS:
            values = [float(table.own(key)[table.index[id_]]) for table in tables]
            if len(set(map(repr, values))) > 1:
                rows[wording.title(f"{id_}.{key}")] = [
                    "common value"
                    if np.isnan(v)
                    else wording.number(key, None if np.isinf(v) else v)
                    for v in values
                ]
    return rows


def _same_places(one: Places, other: Places) -> bool:
    return one.ids == other.ids and all(
        np.array_equal(one.own(key), other.own(key), equal_nan=True) for key in POSITION_KEYS
    )


def _same_input(one: Scenario, other: Scenario, key: str) -> bool:
    if not (one.overrides(key) or other.overrides(key)):
        return one.parameters[key] == other.parameters[key]
    return np.array_equal(one.values(key), other.values(key))


def _described(first: Scenario, scenario: Scenario, key: str, wording: Wording) -> str:
    if not scenario.overrides(key):
        mark = " (placeholder)" if key in scenario.all_placeholders else ""
        return wording.number(key, scenario.parameters[key]) + mark
    values, kind = scenario.values(key), str(FIELDS[key].per)
    finite = values[np.isfinite(values)] * wording.scale(key)
    described = f"by {kind}" + (f", mean {amount(finite.mean())}" if len(finite) else "")
    if 0 < len(finite) < len(values):
        described += f" for {len(finite):,} of {len(values):,}, else {wording.number(key, None)}"
    if scenario.table_of(key).ids == first.table_of(key).ids and not _same_input(
        first, scenario, key
    ):
        described += f" ({np.count_nonzero(values != first.values(key)):,} changed)"
    return described

"""What differs between solved scenarios, and whether the difference is real."""

from collections.abc import Sequence
from dataclasses import dataclass

from lrp_core.model.inputs.wording import Wording
from lrp_core.model.result import OPTIMAL_GAP, Result
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import counted, listed, percent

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
    resized: list[str]  # kept DCs of another size

    @property
    def mappable(self) -> bool:
        """Return whether both designs can be drawn on one map."""
        one, other = self.before.scenario, self.after.scenario
        return one.located and other.located and one.planar == other.planar

    @property
    def moved_demand(self) -> float:
        """Return the demand of the customers that change from one DC to another."""
        scenario = self.after.scenario
        return float(scenario.demand[scenario.customer_positions(self.moved)].sum())

    @property
    def resizings(self) -> dict[str, list[str]]:
        """Return the DCs of another size, each with both sizes, under "Grows" or the like."""
        found: dict[str, list[str]] = {}
        scenario, old, new = self.after.scenario, self.before.sizes, self.after.sizes
        for dc, name in zip(
            self.resized, scenario.sites.plain_titles_of(self.resized), strict=True
        ):
            verb = resizing_verb(scenario, dc, old[dc], new[dc])
            found.setdefault(f"{verb}s", []).append(f"{name} from {old[dc]} to {new[dc]}")
        return found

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
        ]
        parts += [f"{verb} {listed(names)}." for verb, names in self.resizings.items()]
        parts = parts or ["The same DCs."]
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
        resized=[dc for dc, new in after.sizes.items() if before.sizes.get(dc, new) != new],
    )


def resizing_verb(scenario: Scenario, dc: str, before: str, after: str) -> str:
    """Return "Grow", "Shrink" or, where the capacities do not tell, "Resize"."""
    options, capacity = scenario.options, scenario.option_values("capacity")
    room = {options.sizes[at]: capacity[at] for at in options.at(scenario.sites.index[dc])}
    old, new = room.get(before, room[after]), room[after]
    return "Grow" if new > old else "Shrink" if new < old else "Resize"


def same_design(one: Result, other: Result) -> bool:
    """Return whether both open the same DCs, with the same customers, suppliers and sizes."""
    parts = ("open_sites", "assignments", "suppliers", "sizes")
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


def in_the_same_units(results: Sequence[Result]) -> bool:
    """Return whether the results count money, time and distance alike."""
    first, *others = (result.scenario for result in results)
    return all(comparable(first.wording, s.wording) and first.unit == s.unit for s in others)


def verdict(baseline: Result, other: Result) -> str:
    """Return in words how a result's cost differs from the baseline's."""
    difference, wording = other.total_cost - baseline.total_cost, baseline.scenario.wording
    if not comparable(wording, other.scenario.wording):
        return "The two count in different currencies or periods, so their costs do not compare."
    if same := abs(difference) <= OPTIMAL_GAP * abs(baseline.total_cost):
        sentence = "Costs the same."
    else:
        share = abs(difference / baseline.total_cost) if baseline.total_cost else None
        size = "" if share is None else f" ({percent(share)})"
        small = ", a small difference" if share is not None and share < _SMALL else ""
        sentence = (
            f"Costs {wording.cost(abs(difference))} "
            f"{'more' if difference > 0 else 'less'}{size}{small}."
        )
    if any(each.costs.get("one_off") for each in (baseline, other)):
        sentence += " That counts the one-off costs, spread over the horizon."
    if baseline.routed != other.routed:
        sentence += " One is priced by its routes and the other by direct lanes."
    if not within_gaps(baseline, other):
        return sentence
    if same:
        return f"{sentence} The runs' gaps could hide a difference."
    return f"{sentence} The difference is smaller than the runs' gaps, so it may be search noise."

"""What differs between solved scenarios, and whether the difference is real."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from lrp_core.analysis.stocking import dcs_in_view
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.result import OPTIMAL_GAP, Result, parts_of
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import counted, listed, percent

_SMALL = 0.005  # of the baseline's cost
_MOST_RESTOCKED = 6  # sentences in a summary


class Move(NamedTuple):
    """A customer, or its demand for one product, with its DC in each design; None if dropped."""

    customer: str
    product: str | None
    before: str | None
    after: str | None


@dataclass(frozen=True)
class NetworkChange:
    """What differs between two designs, by id. Customers that only one has are left out.

    A customer counts as moved, dropped or won back if any of its products is. Between two views
    of one product, a DC opens when it starts to stock it.
    """

    before: Result
    after: Result
    kept: list[str]
    opened: list[str]
    closed: list[str]
    moved: list[str]
    dropped: list[str]
    won_back: list[str]
    resized: list[str]  # kept DCs of another size
    moves: list[Move]

    @property
    def of_one_product(self) -> bool:
        return self.after.scenario.is_part

    @property
    def site_verbs(self) -> tuple[str, str, str]:
        """Return the words for the DCs that are opened, closed and kept."""
        if self.of_one_product:
            return "Starts stocking it at", "Stops stocking it at", "Still stocks it at"
        return "Opens", "Closes", "Keeps"

    @property
    def mappable(self) -> bool:
        """Return whether both designs can be drawn on one map."""
        one, other = self.before.scenario, self.after.scenario
        return one.located and other.located and one.planar == other.planar

    @property
    def moved_demand(self) -> float:
        """Return the demand that changes from one DC to another."""
        return self._demand_of([move for move in self.moves if move.before and move.after])

    @property
    def dropped_demand(self) -> float:
        return self._demand_of([move for move in self.moves if move.after is None])

    @property
    def won_demand(self) -> float:
        return self._demand_of([move for move in self.moves if move.before is None])

    def _demand_of(self, moves: list[Move]) -> float:
        customers: dict[str, list[str]] = {}
        for move in moves:
            customers.setdefault(move.product or "", []).append(move.customer)
        parts = self._counted_in.by_product
        return float(
            sum(
                parts[product].demand[parts[product].customer_positions(ids)].sum()
                for product, ids in customers.items()
            )
        )

    @property
    def moved_share(self) -> float:
        return self.moved_demand / (self._counted_in.demand.sum() or 1)

    @property
    def _counted_in(self) -> Scenario:
        """Return whose demand is counted: the later scenario, unless it alone lacks products."""
        before, after = self.before.scenario, self.after.scenario
        return before if before.has_products and not after.has_products else after

    @property
    def restockings(self) -> dict[str, list[str]]:
        """Return the products that kept DCs start and stop stocking, each with those DCs."""
        scenario, found = self.after.scenario, dict[str, list[str]]()
        if not (scenario.products and self.before.scenario.has_products):
            return found
        for product, part in self.after.evaluation.by_product.items():
            if (earlier := self.before.evaluation.by_product.get(product)) is None:
                continue
            old, new, name = _dcs(earlier), _dcs(part), scenario.products.plain_titles_of([product])
            for verb, dcs in (("Starts", new - old), ("Stops", old - new)):
                if names := scenario.sites.plain_titles_of(dc for dc in self.kept if dc in dcs):
                    found[f"{verb} stocking {name[0]} at"] = names
        return found

    @property
    def supplier_switches(self) -> list[str]:
        """Return each kept DC that has another supplier, as in "Lyon to Dayton"."""
        old, new, scenario = _sources(self.before), _sources(self.after), self.after.scenario
        found = []
        for (dc, product), supplier in new.items():
            if old.get((dc, product), old.get((dc, None), supplier)) != supplier:
                name = scenario.sites.plain_titles_of([dc])[0]
                if scenario.products and product:
                    name += f" ({scenario.products.plain_titles_of([product])[0]})"
                found.append(
                    f"{name} to {scenario.effective_suppliers.plain_titles_of([supplier])[0]}"
                )
        return found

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
        opens, closes, _ = self.site_verbs
        parts = [
            f"{verb} {listed(side.scenario.sites.plain_titles_of(ids))}."
            for verb, ids, side in (
                (opens, self.opened, self.after),
                (closes, self.closed, self.before),
            )
            if ids
        ]
        parts += [f"{verb} {listed(names)}." for verb, names in self.resizings.items()]
        parts = parts or ["The same DCs."]
        restocked = [f"{verb} {listed(names, 3)}." for verb, names in self.restockings.items()]
        parts += restocked[:_MOST_RESTOCKED]
        if more := len(restocked[_MOST_RESTOCKED:]):
            parts.append(f"What is stocked where has {counted(more, 'further change')}.")
        if switches := self.supplier_switches:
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
        if self.before.scenario.has_products != self.after.scenario.has_products:
            parts.append("Only one of the two has products.")
        return " ".join(parts)


def network_change(before: Result, after: Result) -> NetworkChange:
    """Return the DCs, customers and suppliers that differ between two results."""
    was, now = before.assignments, after.assignments
    moves = [
        move
        for customer in now
        if customer in was and was[customer] != now[customer]
        for move in _moves(customer, was[customer], now[customer])
    ]
    old, new = _dcs(before.evaluation), _dcs(after.evaluation)
    sizes = {} if after.scenario.is_part else after.sizes
    return NetworkChange(
        before=before,
        after=after,
        kept=sorted(old & new),
        opened=sorted(new - old),
        closed=sorted(old - new),
        moved=list(dict.fromkeys(move.customer for move in moves if move.before and move.after)),
        dropped=list(dict.fromkeys(move.customer for move in moves if move.after is None)),
        won_back=list(dict.fromkeys(move.customer for move in moves if move.before is None)),
        resized=[dc for dc, new in sizes.items() if before.sizes.get(dc, new) != new],
        moves=moves,
    )


def _moves(customer: str, was: Any, now: Any) -> list[Move]:
    """Compare a customer's DCs. One DC stands for all the products that the other design has."""
    if not isinstance(was, dict):
        was = dict.fromkeys(now if isinstance(now, dict) else [None], was)
    if not isinstance(now, dict):
        now = dict.fromkeys(was, now)
    return [
        Move(customer, product, was[product], dc)
        for product, dc in now.items()
        if was.get(product, dc) != dc
    ]


def _dcs(evaluation: Evaluation) -> set[str]:
    return {evaluation.scenario.sites.ids[site] for site in dcs_in_view(evaluation)}


def _sources(result: Result) -> dict[tuple[str, str | None], str]:
    """Return the supplier of each DC and product. Without products that is None."""
    found: dict[tuple[str, str | None], str] = {}
    for dc, own in result.suppliers.items():
        by_product: dict[Any, str] = own if isinstance(own, dict) else {None: own}
        found |= {(dc, product): supplier for product, supplier in by_product.items()}
    return found


def resizing_verb(scenario: Scenario, dc: str, before: str, after: str) -> str:
    """Return "Grow", "Shrink" or, where the capacities do not tell, "Resize"."""
    options, capacity = scenario.options, scenario.option_values("capacity")
    room = {options.sizes[at]: capacity[at] for at in options.at(scenario.sites.index[dc])}
    old, new = room.get(before, room[after]), room[after]
    return "Grow" if new > old else "Shrink" if new < old else "Resize"


def parts_shown(results: Sequence[Result]) -> dict[str, str]:
    """Return the results' cost parts with their labels. One product has no fixed cost to show."""
    parts = parts_of(results)
    if results[0].scenario.is_part:
        parts.pop("fixed", None)
    return parts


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

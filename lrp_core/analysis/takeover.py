"""Who takes over each stream of a design with products, while a DC or a supplier is lost.

Products share the DCs' capacities and the suppliers' limits, but each has its own surcharges, so no
scenario can state this problem. With x for a stream's DC, y for a stock's supplier and f for its
units, it is the programme

    min  Σ μ·lane·x + Σ supply·f + Σ μ·undelivered·(1 − Σ x)
    Σ x ≤ 1 for each stream,   Σ y ≤ 1 and Σ f = Σ μ·x for each stock,   f ≤ M·y,
    Σ space·μ·x ≤ capacity for each DC,   Σ f / yield ≤ limit for each supplier.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from lrp_core.analysis.surcharges import LAST_RESORT, Surcharges
from lrp_core.model.arrays import Array
from lrp_core.model.design import DROPPED
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.stop import Stop
from lrp_core.model.terms.term import has_room

_NEAR_ENOUGH, _SECONDS = 1e-4, 10.0
_MOST_LANES = 40_000  # in one programme; beyond that, each stream keeps only its cheapest


class Takeover(NamedTuple):
    """Where each stream comes from during an outage. DCs are positions among the open ones."""

    dc: Array  # or DROPPED
    source: Array  # products × DCs
    proven: bool


@dataclass(frozen=True, eq=False)
class Network:
    """The ways in which a design's streams can be delivered, at their surcharges."""

    usual: Evaluation
    product: Array  # of each stream, as a position in `by_product`
    lanes: Array  # streams × DCs; infinite if forbidden
    supply: Array  # products × DCs × suppliers; infinite if forbidden
    ordered: Array  # likewise: what is ordered for one unit to arrive
    limits: Array
    undelivered: Array
    priced: Array
    usual_dc: Array
    usual_source: Array
    surcharges: tuple[Surcharges, ...]  # of each product

    @classmethod
    def of(cls, usual: Evaluation) -> "Network":
        """Return the network of a design, with nothing lost."""
        scenario, opened, parts = usual.scenario, usual.design.opened, usual.by_product.values()
        surcharges = tuple(map(Surcharges.of, parts))
        shape = len(parts), len(opened), len(scenario.effective_suppliers)
        supply, ordered, source = np.full(shape, np.inf), np.ones(shape), np.zeros(shape[:2], int)
        for at, (product, part) in enumerate(usual.by_product.items()):
            own, columns, sources = (
                surcharges[at],
                scenario.suppliers_of(product),
                part.sources[opened],
            )
            supply[at][:, columns] = own.supply
            ordered[at][:, columns] = part.scenario.sourcing.ordered[opened]
            source[at] = columns[np.where(sources < 0, own.supply.argmin(axis=1), sources)]
        dcs = np.searchsorted(opened, usual.design.assigned)
        # A product cannot come in time where it is not stocked. An idle DC is there as a backup.
        stocked = [(part.volume > 0)[opened] | (usual.units == 0)[opened] for part in parts]
        lanes = [
            np.where(at, own.lanes, np.inf) for at, own in zip(stocked, surcharges, strict=True)
        ]
        return cls(
            usual=usual,
            product=np.repeat(np.arange(len(parts)), [len(own.lanes) for own in surcharges]),
            lanes=np.concatenate(lanes),
            supply=supply,
            ordered=ordered,
            limits=scenario.values("supply_limit"),
            undelivered=np.concatenate([own.undelivered for own in surcharges]),
            priced=np.concatenate([own.priced for own in surcharges]),
            usual_dc=np.where(usual.design.served, dcs, DROPPED),
            usual_source=source,
            surcharges=surcharges,
        )

    def without_dc(self, site: int) -> "Network":
        """Return the network without one of its DCs, whose pins then bind nobody."""
        lanes = np.where(self.usual.design.opened == site, np.inf, self._pinned_lanes(site))
        return replace(self, lanes=lanes)

    def without_supplier(self, supplier: int) -> "Network":
        """Return the network in which only a standby source can stand in a supplier's place."""
        scenario, supply, limits = self.usual.scenario, self.supply.copy(), self.limits.copy()
        supply[:, :, supplier], limits[supplier] = np.inf, np.inf
        for at, product in enumerate(scenario.by_product):
            for column in np.flatnonzero(scenario.suppliers_of(product) == supplier).tolist():
                if standby := self.surcharges[at].with_standby(column):
                    supply[at, :, supplier] = standby.supply[:, column]
        return replace(self, lanes=self._pinned_lanes(UNPINNED), supply=supply, limits=limits)

    def _pinned_lanes(self, lost: int) -> Array:
        pins = self.usual.scenario.pins[:, None]
        allowed = np.isin(pins, (UNPINNED, lost)) | (pins == self.usual.design.opened)
        return np.where(allowed, self.lanes, np.inf)

    def sources_of(self, found: Takeover) -> Array:
        """Return each stream's supplier; any for one that is dropped."""
        return found.source[self.product, found.dc]

    def extra_costs(self, found: Takeover) -> Array:
        """Return what each stream costs for a period, above its usual cost."""
        rates = self.lanes[np.arange(len(found.dc)), found.dc]
        rates = rates + self.supply[self.product, found.dc, self.sources_of(found)]
        demand = self.usual.scenario.demand
        return demand * np.where(
            demand > 0, np.where(found.dc == DROPPED, self.undelivered, rates), 0
        )

    def loads(self, found: Takeover) -> tuple[Array, Array]:
        """Return each DC's volume, and what is ordered from each supplier."""
        scenario, served = self.usual.scenario, found.dc != DROPPED
        dcs, sources = found.dc[served], self.sources_of(found)[served]
        orders = scenario.demand[served] * self.ordered[self.product[served], dcs, sources]
        return (
            np.bincount(dcs, scenario.volumes[served], self.lanes.shape[1]).astype(float),
            np.bincount(sources, orders, len(self.limits)).astype(float),
        )

    @property
    def capacities(self) -> Array:
        return self.usual.most_volumes[self.usual.design.opened]

    def fits(self, found: Takeover) -> bool:
        """Return whether the capacities and the supply limits hold."""
        volumes, orders = self.loads(found)
        return bool(has_room(volumes, self.capacities).all() & has_room(orders, self.limits).all())


def cheapest_takeover(network: Network, stop: Stop | None) -> Takeover | None:
    """Return the cheapest takeover, or None if it was stopped.

    Streams that must be served are stranded only if there is no other way.
    """
    scenario, costs = network.usual.scenario, (network.lanes, network.supply, network.undelivered)
    largest = max(each.max(where=np.isfinite(each), initial=0) for each in costs) or 1.0
    dropping = network.undelivered + LAST_RESORT * largest * scenario.must_serve
    usual = np.take_along_axis(network.supply, network.usual_source[:, :, None], 2)[:, :, 0]
    cheapest = network.supply.min(axis=2)
    source = np.where(usual <= cheapest, network.usual_source, network.supply.argmin(axis=2))
    rates = network.lanes + cheapest[network.product]
    found = Takeover(_first_choices(network, rates, dropping), source, proven=True)
    if not network.fits(found):
        start = _greedy(network, source, rates, dropping)
        needed = scenario.must_serve & np.isfinite(rates).any(axis=1)
        strict, proven = _by_highs(network, rates, dropping, needed, start, stop)
        if strict is None and needed.any():
            strict = _by_highs(network, rates, dropping, np.zeros_like(needed), start, stop)[0]
        found = _undoing_ties(network, strict or start)
        found = found._replace(proven=found.proven and proven)
    return None if stop is not None and stop.is_set() else found


def _first_choices(network: Network, rates: Array, dropping: Array) -> Array:
    """Return each stream's cheapest DC whatever the limits, and its usual one on a tie."""
    least, usual = rates.min(axis=1), rates[np.arange(len(rates)), network.usual_dc]
    best = np.where(usual <= least, network.usual_dc, rates.argmin(axis=1))
    return np.where(least <= dropping, best, DROPPED)


def _greedy(network: Network, source: Array, rates: Array, dropping: Array) -> Takeover:
    """Return a takeover within the limits, in which only the streams that are hit move."""
    scenario, usual = network.usual.scenario, network.usual_dc
    rows = np.arange(len(usual))
    same_source = (source == network.usual_source)[network.product, usual]
    stays = (usual != DROPPED) & same_source & (rates[rows, usual] == 0)
    found = Takeover(np.where(stays, usual, DROPPED), source, proven=False)
    volumes, orders = network.loads(found)
    room, left = network.capacities - volumes, network.limits - orders
    with np.errstate(divide="ignore", invalid="ignore"):  # what takes no space goes first
        gains = (dropping - rates.min(axis=1)) * scenario.demand / scenario.volumes
    hit, dcs = rows[~stays & (gains >= 0)], np.arange(len(room))
    for stream in hit[np.argsort(-gains[hit], kind="stable")]:
        product, volume = network.product[stream], scenario.volumes[stream]
        ordered = scenario.demand[stream] * network.ordered[product, dcs, source[product]]
        fits = (volume <= room) & (ordered <= left[source[product]])
        dc = np.where(fits, rates[stream], np.inf).argmin()
        if fits[dc] and rates[stream, dc] <= dropping[stream]:
            found.dc[stream] = dc
            room[dc] -= volume
            left[source[product, dc]] -= ordered[dc]
    return found


def _undoing_ties(network: Network, found: Takeover) -> Takeover:
    """Return the takeover without the changes that save nothing, where the usual way has room."""
    for product, dc in np.argwhere(found.source != network.usual_source):
        source = found.source.copy()
        source[product, dc] = usual = network.usual_source[product, dc]
        if not network.supply[product, dc, usual] and network.fits(found._replace(source=source)):
            found = found._replace(source=source)
    back = Takeover(network.usual_dc, found.source, proven=False)
    no_dearer = network.extra_costs(back) <= network.extra_costs(found)
    for stream in np.flatnonzero((found.dc != back.dc) & no_dearer):
        dcs = found.dc.copy()
        dcs[stream] = back.dc[stream]
        if network.fits(found._replace(dc=dcs)):
            found = found._replace(dc=dcs)
    return found


def _by_highs(
    network: Network,
    rates: Array,
    dropping: Array,
    needed: Array,
    start: Takeover,
    stop: Stop | None,
) -> tuple[Takeover | None, bool]:
    """Return HiGHS's best takeover that serves the needed streams, and whether that is settled."""
    import highspy

    useful = rates <= dropping[:, None]
    if trimmed := np.count_nonzero(useful) > _MOST_LANES:
        rank = np.argsort(np.argsort(rates, axis=1, kind="stable"), axis=1)
        useful &= (rank < _MOST_LANES // len(rates)) | (
            start.dc[:, None] == np.arange(rank.shape[1])
        )
    programme = _Programme(network, useful, dropping, needed)
    model = programme.model
    if (start.dc[needed] != DROPPED).all():
        values = programme.values_of(start)
        model.setSolution(len(values), np.arange(len(values), dtype=np.int32), values)
    if stop is not None:
        model.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop.is_set()))
    model.run()
    status = model.getModelStatus()
    if model.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None, status == highspy.HighsModelStatus.kInfeasible and not trimmed
    optimal = status == highspy.HighsModelStatus.kOptimal and not trimmed
    found = programme.takeover_of(np.array(model.getSolution().col_value), start.source, optimal)
    return (found, True) if network.fits(found) else (None, False)


class _Programme:
    """The programme in HiGHS. Its columns are x, y, and f as a share of the product's demand."""

    def __init__(self, network: Network, useful: Array, dropping: Array, needed: Array) -> None:
        import highspy
        from scipy.sparse import block_array, coo_array, eye_array

        scenario, (products, dcs, _) = network.usual.scenario, network.supply.shape
        self._network, self._lanes = network, np.nonzero(useful)
        self._hauls = np.nonzero(np.isfinite(network.supply))
        (stream, dc), (product, buyer, supplier) = self._lanes, self._hauls
        whole = np.bincount(network.product, scenario.demand, products)
        self._share = scenario.demand[stream] / whole[network.product[stream]]
        self._stock_of_lane = network.product[stream] * dcs + dc
        self._stock_of_haul, stocks = product * dcs + buyer, products * dcs

        def block(rows: Array, values: Array | float, height: int) -> Any:
            entries = np.broadcast_to(values, len(rows)), (rows, np.arange(len(rows)))
            return coo_array(entries, shape=(height, len(rows)))

        # Limits are scaled to 1,000, since HiGHS's tolerances are absolute.
        capacity = np.maximum(network.capacities, 1e-3 * scenario.volumes.min())
        limit = np.maximum(network.limits, 1e-3 * scenario.demand[stream].min(initial=1))
        orders, each = whole[product] * network.ordered[self._hauls], eye_array(len(product))
        groups = [
            ([block(stream, 1.0, len(needed)), None, None], needed.astype(float), 1.0),
            ([None, block(self._stock_of_haul, 1.0, stocks), None], 0.0, 1.0),
            (
                [
                    block(self._stock_of_lane, 1e3 * self._share, stocks),
                    None,
                    block(self._stock_of_haul, -1e3, stocks),
                ],
                0.0,
                0.0,
            ),
            ([None, -1e3 * each, 1e3 * each], -np.inf, 0.0),
            ([block(dc, 1e3 * scenario.volumes[stream] / capacity[dc], dcs), None, None], 0.0, 1e3),
            ([None, None, block(supplier, 1e3 * orders / limit[supplier], len(limit))], 0.0, 1e3),
        ]
        matrix = block_array([blocks for blocks, _, _ in groups], format="csr")
        heights = [next(b for b in blocks if b is not None).shape[0] for blocks, _, _ in groups]
        low, high = (
            np.concatenate(
                [np.full(n, group[side]) for n, group in zip(heights, groups, strict=True)]
            )
            for side in (1, 2)
        )
        dropped = np.where(needed, 0, dropping) * scenario.demand
        costs = np.concatenate(
            [
                network.lanes[self._lanes] * scenario.demand[stream] - dropped[stream],
                np.zeros(len(product)),
                network.supply[self._hauls] * whole[product],
            ]
        )
        count, binary = len(costs), len(stream) + len(product)
        scale = 1e6 / (np.abs(costs).max(initial=0) or 1)
        self.model = model = highspy.Highs()
        model.silent()
        model.setOptionValue("time_limit", _SECONDS)
        model.setOptionValue("mip_rel_gap", _NEAR_ENOUGH)
        model.addVars(count, np.zeros(count), np.ones(count))
        model.changeColsIntegrality(binary, np.arange(binary), np.ones(binary, dtype=np.uint8))
        model.changeColsCost(count, np.arange(count), scale * costs)
        model.changeObjectiveOffset(scale * dropped.sum())
        model.addRows(len(low), low, high, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)

    def values_of(self, found: Takeover) -> Array:
        """Return the columns' values for a takeover."""
        (stream, dc), (product, buyer, supplier) = self._lanes, self._hauls
        x, y = found.dc[stream] == dc, found.source[product, buyer] == supplier
        flows = np.bincount(self._stock_of_lane, self._share * x, found.source.size)
        return np.concatenate([x, y, y * flows[self._stock_of_haul]])

    def takeover_of(self, values: Array, idle_sources: Array, proven: bool) -> Takeover:
        """Return the takeover that the columns' values stand for."""
        (stream, dc), (product, buyer, supplier) = self._lanes, self._hauls
        x, y, _ = np.split(values > 0.5, [len(stream), len(stream) + len(product)])
        dcs, source = np.full(len(self._network.lanes), DROPPED), idle_sources.copy()
        dcs[stream[x]], source[product[y], buyer[y]] = dc[x], supplier[y]
        return Takeover(dcs, source, proven)

"""What it costs to lose each DC or supplier in turn, while the others take over."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from lrp_core.analysis.batch import Batch
from lrp_core.analysis.given_network import ASSIGNER
from lrp_core.analysis.stocks import Stocks
from lrp_core.analysis.stopping import solve_to_the_end
from lrp_core.analysis.surcharges import Surcharges
from lrp_core.analysis.takeover import Network, Takeover, cheapest_takeover
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.design import DROPPED
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario

Takeovers = tuple[tuple[str, float], ...]

USUAL_WEEKS = 3.0  # of an outage; without a named period it lasts one period
_STANDBY = "the standby source"


@dataclass(frozen=True)
class Outage:
    """One period without a DC or supplier. No other site opens or fails, and no promise holds."""

    site: str  # the name of what is lost
    extra_cost: float  # never below 0; it leaves out the unpriced demand
    demand_lost: float  # usually delivered, but not now
    stranded_demand: float  # the part of that which must be served
    proven: bool  # that no reassignment is cheaper
    takeovers: Takeovers = ()  # who now carries how much of its demand
    fill_rate: float | None = None  # the share of the usual deliveries that is still made
    unpriced_demand: float = 0.0  # the part of the stranded demand that has no price
    id: str = ""  # of what is lost; a stored study of an earlier release has none
    # The part of each product that it ships or supplies, or that has to give way to another.
    products: Mapping[str, "Outage"] = field(default_factory=dict)

    @property
    def outdated(self) -> bool:
        """Return whether an earlier release stored it, with a cost that credited lost demand."""
        return self.fill_rate is None


def stress(result: Result, batch: Batch) -> list[Outage]:
    """Lose each DC in turn, and return the worst first. Those that Stop cut off are left out."""
    scenario, opened = result.scenario, result.design.opened
    if not len(opened):
        return []
    if scenario.has_products:
        return _with_products(result, opened.tolist(), batch, of_suppliers=False)
    surcharges = Surcharges.of(result.evaluation)
    whole, names = surcharges.as_scenario(), scenario.sites.plain_titles_of(result.open_sites)
    without = [
        _with_pins(whole, result, np.where(scenario.pins == site, UNPINNED, scenario.pins))
        .with_column("status", np.where(opened == site, FORCED_CLOSED, FORCED_OPEN))
        for site in opened
    ]  # fmt: skip
    outages, solved = [], _solved(without, [surcharges] * len(without), batch)
    for site, name, after in zip(opened, names, solved, strict=True):
        if after is not None:
            own = (result.design.assigned == site) & after.design.served
            moved = np.bincount(after.design.assigned[own], scenario.demand[own])
            takeovers = _takeovers(tuple(names), moved)
            outages.append(_outage(scenario.sites.ids[site], name, surcharges, after, takeovers))
    return _worst_first(outages)


def stress_suppliers(result: Result, batch: Batch) -> list[Outage]:
    """Lose each listed supplier that the DCs buy from in turn, and return the worst first."""
    suppliers, before = result.scenario.suppliers, delivered(result)
    if not suppliers or not before.any():
        return []
    if result.scenario.has_products:
        return _with_products(result, np.flatnonzero(before).tolist(), batch, of_suppliers=True)
    usual, used = Surcharges.of(result.evaluation), np.flatnonzero(before).tolist()
    whole = _with_pins(usual.as_scenario(), result, result.scenario.pins)
    surcharges, without = [], []
    for at in used:
        standby, limit = usual.with_standby(at), f"{suppliers.ids[at]}.supply_limit"
        base = _with_pins(standby.as_scenario(), result, result.scenario.pins) if standby else whole
        surcharges.append(standby or usual)
        without.append(base.with_parameters(**{limit: None if standby else 0}))
    outages, names = [], suppliers.plain_titles
    for at, charged, after in zip(
        used, surcharges, _solved(without, surcharges, batch), strict=True
    ):
        if after is not None:
            gained = delivered(after) - np.where(np.arange(len(names)) == at, 0, before)
            takeovers = _takeovers((*names[:at], _STANDBY, *names[at + 1 :]), gained)
            outages.append(_outage(suppliers.ids[at], names[at], charged, after, takeovers))
    return _worst_first(outages)


def delivered(result: Result) -> Array:
    """Return what each supplier delivers in a period."""
    stocks = Stocks(result.evaluation)
    return np.bincount(stocks.source, stocks.demand, len(result.scenario.effective_suppliers))


def outages_of(outages: Sequence[Outage], product: str | None) -> list[Outage]:
    """Return one product's part of the outages that touch it, the worst first; all for None."""
    if product is None:
        return list(outages)
    return _worst_first([each.products[product] for each in outages if product in each.products])


def _with_products(
    result: Result, positions: list[int], batch: Batch, of_suppliers: bool
) -> list[Outage]:
    """Lose these sites or suppliers in turn. All products are reassigned together."""
    whole, outages = Network.of(result.evaluation), []
    for done, lost in enumerate(positions, 1):
        network = whole.without_supplier(lost) if of_suppliers else whole.without_dc(lost)
        if batch.stopped or (found := cheapest_takeover(network, batch.stop)) is None:
            break
        outages.append(_outage_by_product(network, found, lost, of_suppliers))
        if batch.progress is not None:
            batch.progress(done, len(positions))
    return _worst_first(outages)


def _outage_by_product(network: Network, found: Takeover, lost: int, of_supplier: bool) -> Outage:
    scenario, design = network.usual.scenario, network.usual.design
    costs, arrives = network.extra_costs(found), found.dc != DROPPED
    missed = scenario.demand * (design.served & ~arrives)
    if of_supplier:
        table, taker = scenario.effective_suppliers, network.sources_of(found)
        names = (*table.plain_titles[:lost], _STANDBY, *table.plain_titles[lost + 1 :])
        hit = design.served & (network.usual_source[network.product, network.usual_dc] == lost)
    else:
        table, taker, hit = scenario.sites, found.dc, design.assigned == lost
        names = tuple(table.plain_titles[site] for site in design.opened)

    def part(streams: Array) -> Outage:
        usual, moved = scenario.demand[streams & design.served].sum(), streams & hit & arrives
        return Outage(
            site=table.plain_titles[lost],
            extra_cost=float(costs[streams].sum()),
            demand_lost=float(missed[streams].sum()),
            stranded_demand=float(missed[streams & scenario.must_serve].sum()),
            proven=found.proven,
            takeovers=_takeovers(names, np.bincount(taker[moved], scenario.demand[moved])),
            fill_rate=max(float(1 - missed[streams].sum() / usual), 0.0) if usual else 1.0,
            unpriced_demand=float(missed[streams & ~network.priced].sum()),
            id=table.ids[lost],
        )

    touched, ids = hit | (costs > 0) | (missed > 0), list(scenario.by_product)
    products = {ids[at]: part(network.product == at) for at in np.unique(network.product[touched])}
    return replace(part(np.ones(len(hit), dtype=bool)), products=products)


def _with_pins(scenario: Scenario, usual: Result, pins: Array) -> Scenario:
    """Forbid a pinned customer's other lanes. Unlike a pin, that lets it be stranded."""
    if (pins == UNPINNED).all() or scenario.distance_table is None:
        return scenario
    allowed = (pins[:, None] == UNPINNED) | (pins[:, None] == usual.design.opened)
    lanes = np.where(allowed, scenario.distance_table, np.inf)
    return replace(scenario, distance_table=frozen(lanes))


def _solved(
    scenarios: list[Scenario], surcharges: list[Surcharges], batch: Batch
) -> list[Result | None]:
    """Solve each scenario, stranding must-serve customers only where it has no other design."""
    results = [outcome.result for outcome in solve_to_the_end(scenarios, batch, ASSIGNER)]
    failed = [at for at, result in enumerate(results) if result is None]
    stranding = [surcharges[at].with_stranding(scenarios[at]) for at in failed]
    for at, outcome in zip(failed, solve_to_the_end(stranding, batch, ASSIGNER), strict=True):
        results[at] = outcome.result
    return results


def _outage(
    id_: str, name: str, surcharges: Surcharges, after: Result, takeovers: Takeovers
) -> Outage:
    scenario, served = surcharges.usual.scenario, surcharges.usual.design.served
    lost, usual = scenario.demand * (served & ~after.design.served), scenario.demand[served].sum()
    return Outage(
        site=name,
        extra_cost=surcharges.total(after.evaluation),
        demand_lost=float(lost.sum()),
        stranded_demand=float(lost[scenario.must_serve].sum()),
        proven=after.status == "optimal",
        takeovers=takeovers,
        fill_rate=max(float(1 - lost.sum() / usual), 0.0) if usual else 1.0,
        unpriced_demand=float(lost[~surcharges.priced].sum()),
        id=id_,
    )


def _takeovers(names: tuple[str, ...], amounts: Array) -> Takeovers:
    least = 1e-9 * np.abs(amounts).max(initial=0)  # sums in another order differ by this much
    order = np.argsort(-amounts, kind="stable")
    return tuple((names[at], float(amounts[at])) for at in order if amounts[at] > least)


def _worst_first(outages: list[Outage]) -> list[Outage]:
    return sorted(outages, key=lambda outage: (-outage.unpriced_demand, -outage.extra_cost))

"""What each supplier's shortages cost a design, the ways to meet them, and a better contract."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from lrp_core.analysis.shortages import USUAL_SURGE
from lrp_core.analysis.stocks import Stocks
from lrp_core.model.arrays import Array
from lrp_core.model.coefficients import supplier_unit_costs
from lrp_core.model.errors import InputError
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.supplier_choice import cheapest_sources
from lrp_core.model.terms.shortages import (
    Cover,
    charged_price,
    cheapest_cover,
    cover_at,
    drain_and_refill,
    pair_on_standby,
    pair_price,
    short_for_free,
)
from lrp_core.model.terms.stock import Inventory, Yield
from lrp_core.model.terms.term import at_sources, has_room
from lrp_core.wording.numbers import listed


class Response(StrEnum):
    """A way to meet a supplier's shortages."""

    NOTHING = "nothing"
    RESERVE = "reserve"
    STANDBY = "standby"
    RESERVE_AND_STANDBY = "reserve_and_standby"
    OTHER_SUPPLIER = "other_supplier"
    MIXED = "mixed"  # the design's own, where its DCs differ


@dataclass(frozen=True, kw_only=True)
class Mitigation:
    """One response at all of a supplier's DCs. Its figures are None where they are not known."""

    response: Response
    cost: float | None = None  # per period; for another supplier, with the change in other costs
    reserve_stock: float | None = None  # in units, when it is full
    mean_reserve: float | None = None
    holding_cost: float | None = None  # of that reserve per period, before the inventory weight
    fill_rate: float | None = None
    note: str = ""
    in_design: bool = False


class ContractWorth(NamedTuple):
    """What a better contract saves in a period, and how much the supplier would then deliver."""

    saving: float
    volume: float


@dataclass(frozen=True, kw_only=True)
class SupplierRisk:
    """One supplier's shortages. Cost, fill rate and worths are None where they have no price."""

    id: str | None  # None without a table of suppliers
    volume: float
    cost: float | None  # per period: the reserve, and the units short
    fill_rate: float | None
    options: tuple[Mitigation, ...]  # empty if no DC buys from it, or it is never short
    surge_saving: float  # per period, if the DCs without extra orders were allowed the usual ones
    half_as_long: ContractWorth | None  # and as often as now
    half_as_deep: ContractWorth | None
    products: tuple[str, ...] = ()  # those that DCs buy from it


def shortage_risks(result: Result, *, product: str | None = None) -> list[SupplierRisk]:
    """Return what each supplier's shortages cost this design, and what could be done about them.

    The DCs and their customers stay as they are. Given a `product`, the figures and the suppliers
    are its own, and the other products keep their part of each supply limit.
    """
    scenario, stocks = result.scenario, Stocks(result.evaluation, product)
    purchases = _Purchases(stocks, result.evaluation.orders)
    everyone = range(len(scenario.effective_suppliers))
    suppliers = everyone if product is None else scenario.suppliers_of(product).tolist()
    return [_risk(stocks, at, purchases) for at in suppliers]


def surge_saving(evaluation: Evaluation) -> float:
    """Return what the usual extra orders would save at all the DCs that have a price and none."""
    stocks, suppliers = Stocks(evaluation), range(len(evaluation.scenario.effective_suppliers))
    return sum(_Buyers(stocks, at).surge_saving for at in suppliers)


def _risk(stocks: Stocks, supplier: int, purchases: "_Purchases") -> SupplierRisk:
    scenario, buyers = stocks.scenario, _Buyers(stocks, supplier)
    now = buyers.as_designed()
    priced = np.isfinite(stocks.of_pairs(pair_price, absent=0.0)[:, supplier]).all()
    return SupplierRisk(
        id=scenario.suppliers.ids[supplier] if scenario.suppliers else None,
        volume=float(buyers.volume.sum()),
        cost=now.cost,
        fill_rate=now.fill_rate,
        options=_with_design_marked(buyers.options(purchases), now) if buyers.go_short else (),
        surge_saving=buyers.surge_saving,
        half_as_long=purchases.worth(supplier, purchases.if_shorter) if priced else None,
        half_as_deep=purchases.worth(supplier, purchases.if_shallower) if priced else None,
        products=tuple(dict.fromkeys(filter(None, stocks.product[buyers.rows]))),
    )


class _Buyers:
    """The stocks that one supplier feeds. Arrays have an entry for each of them."""

    def __init__(self, stocks: Stocks, supplier: int) -> None:
        self.stocks, self.supplier = stocks, supplier
        self.rows = rows = np.flatnonzero(stocks.source == supplier)
        self.volume, self.holding_cost = stocks.demand[rows], stocks.holding_cost[rows]
        self.supply = Yield(**{key: each[rows] for key, each in vars(stocks.supply).items()})
        self.surge, self.shortage_cost, self.standby_cost = (
            stocks.values(key)[rows] for key in ("surge", "shortage_cost", "standby_cost")
        )
        self.bare = cover_at(self.supply, self.surge, 0.0)

    @property
    def go_short(self) -> bool:
        """Return whether any of them is ever short without a reserve."""
        return bool(self.bare.short_share.any())

    @property
    def surge_saving(self) -> float:
        """Return what the usual extra orders would save at the DCs that have a price and none."""
        price = self.stocks.own(charged_price)[self.rows]
        now, then = (
            self.holding_cost * cover.mean + price * cover.short_share
            for cover in (
                cheapest_cover(self.supply, self.surge, self.holding_cost, price),
                self._cheapest_cover(price),
            )
        )
        return max(float((now - then) @ self.volume), 0.0)

    def as_designed(self) -> Mitigation:
        """Return the option that the design has. Without a price, nothing is known of it."""
        if self.stocks.own(short_for_free)[self.rows].any():
            return Mitigation(response=Response.MIXED)
        return self._with_suppliers(Response.MIXED, self.stocks.source[self.rows])

    def options(self, purchases: "_Purchases") -> list[Mitigation]:
        """Return the ways to meet the shortages, each taken at all of these DCs."""
        options = [
            self._option(Response.NOTHING, self.bare, self.shortage_cost),
            self._reserve(),
            self._option(Response.STANDBY, self.bare, self.standby_cost, on_standby=True),
        ]
        on_standby = self.stocks.own(pair_on_standby)[self.rows]
        if np.isfinite(self.standby_cost).all() and on_standby.any():
            cover = self._cheapest_cover(self.standby_cost)
            if cover.target.any():
                both = Response.RESERVE_AND_STANDBY
                option = self._option(both, cover, self.standby_cost, on_standby=True)
                options.append(self._with_surge_noted(option))
        if len(self.stocks.scenario.effective_suppliers) > 1:
            options.append(self._other_supplier(purchases))
        return options

    def _cheapest_cover(self, price: Array) -> Cover:
        return cheapest_cover(self.supply, self._possible_surge, self.holding_cost, price)

    def _with_surge_noted(self, option: Mitigation) -> Mitigation:
        if np.isfinite(self.surge).all():
            return option
        note = f"{option.note} It assumes extra orders of {USUAL_SURGE}% to refill."
        return replace(option, note=note.strip())

    @property
    def _possible_surge(self) -> Array:
        return np.where(np.isinf(self.surge), USUAL_SURGE, self.surge)

    def _reserve(self) -> Mitigation:
        """Return the best reserve or, where none pays, the one for a shortage of mean length."""
        priced = np.isfinite(self.shortage_cost).all()
        cover, note = self._cheapest_cover(np.where(priced, self.shortage_cost, 0)), ""
        if not cover.target.any():
            drain, _ = drain_and_refill(self.supply, self.surge)
            cover = cover_at(self.supply, self._possible_surge, drain * self.supply.low_duration)
            note = "No reserve pays. " if priced else ""
            note += "When full, this one outlasts an average shortage."
        if not cover.target.any():
            return Mitigation(response=Response.RESERVE, note="Too little arrives to refill one.")
        option = self._option(Response.RESERVE, cover, self.shortage_cost)
        return self._with_surge_noted(replace(option, note=f"{option.note} {note}".strip()))

    def _other_supplier(self, purchases: "_Purchases") -> Mitigation:
        """Return the cheapest way for these DCs to buy elsewhere, within the others' limits."""
        scenario = self.stocks.scenario
        if only_here := self._only_here():
            note = f"No other supplier has {listed(only_here)}."
            return Mitigation(response=Response.OTHER_SUPPLIER, note=note)
        costs, orders = (each[self.rows] for each in purchases.now)
        unpriced = self.stocks.of_pairs(short_for_free, absent=False)[self.rows]
        allowed = ~unpriced & (np.arange(costs.shape[1]) != self.supplier)
        sources = _cheapest_within(np.where(allowed, costs, np.inf), orders, purchases.room)
        if sources is None:
            why = "a lane, room and priced shortages" if unpriced.any() else "a lane and room"
            return Mitigation(
                response=Response.OTHER_SUPPLIER, note=f"No other supplier has {why}."
            )
        option = self._with_suppliers(Response.OTHER_SUPPLIER, sources)
        names = "; ".join(
            scenario.effective_suppliers.plain_titles[at] for at in np.unique(sources)
        )
        if (now := self.as_designed().cost) is None or option.cost is None:
            return replace(option, cost=None, note=f"To {names}. It needs a price.")
        cost = now + float((at_sources(costs, sources) - costs[:, self.supplier]).sum())
        other = cost - option.cost
        change = f"{scenario.wording.money(abs(other))} {'more' if other >= 0 else 'less'}"
        return replace(
            option, cost=cost, note=f"To {names}, with {change} in freight, price and other stock."
        )

    def _only_here(self) -> list[str]:
        """Return the names of the products of these stocks that have no other supplier."""
        if (products := self.stocks.scenario.products) is None:
            return []
        return products.plain_titles_of(
            product
            for product in dict.fromkeys(self.stocks.product[self.rows])
            if len(self.stocks.parts[product].scenario.effective_suppliers) == 1
        )

    def _with_suppliers(self, response: Response, sources: Array) -> Mitigation:
        """Return the model's own cover of each stock, with these suppliers."""

        def chosen(figure: Callable[[Scenario], Array]) -> Array:
            return self.stocks.of_pairs(figure, absent=0.0)[self.rows, sources]

        cover = Cover(
            target=chosen(lambda part: part.sourcing.reserve.target),
            mean=chosen(lambda part: part.sourcing.reserve.mean),
            short_share=chosen(lambda part: part.sourcing.reserve.short_share),
        )
        return self._option(response, cover, chosen(pair_price), chosen(pair_on_standby) > 0)

    def _option(
        self, response: Response, cover: Cover, price: Array, on_standby: Array | bool = False
    ) -> Mitigation:
        held, short = cover.mean * self.volume, cover.short_share * self.volume
        cost = float(self.holding_cost @ held + np.where(short > 0, price, 0) @ short)
        lost, total = np.where(on_standby, 0, short).sum(), self.volume.sum()
        return Mitigation(
            response=response,
            cost=cost if math.isfinite(cost) else None,
            reserve_stock=float(cover.target @ self.volume),
            mean_reserve=float(held.sum()),
            holding_cost=float(self.stocks.values("holding_cost")[self.rows] @ held),
            fill_rate=float(1 - lost / total) if total else None,
            note="" if math.isfinite(cost) else "It needs a price.",
        )


def _with_design_marked(options: list[Mitigation], now: Mitigation) -> tuple[Mitigation, ...]:
    """Mark the option that the design takes, or add its own if it is none of them."""
    if now.cost is None:
        return tuple(options)
    for at, option in enumerate(options):
        one, other = (np.array([o.cost, o.mean_reserve, o.fill_rate], float) for o in (option, now))
        if np.allclose(one, other, rtol=1e-9, atol=0):
            return (*options[:at], replace(option, in_design=True), *options[at + 1 :])
    return (*options, replace(now, in_design=True))


def _shorter(supply: Yield) -> Yield:
    half = supply.low_duration / 2
    return replace(supply, low_duration=half, high_duration=supply.high_duration + half)


def _shallower(supply: Yield) -> Yield:
    return replace(supply, low=(supply.low + supply.high) / 2)


def _purchases(
    stocks: Stocks, change: Callable[[Yield], Yield] | None = None
) -> tuple[Array, Array]:
    """Return what each stock (row) would pay with each supplier (column), and order from it.

    The yields may be changed. Their costs then hold only where shortages have a price.
    """

    def inventory(part: Scenario) -> Inventory:
        now = part.sourcing.inventory
        return now if change is None else replace(now, supply=change(now.supply))

    def unit_costs(part: Scenario) -> Array:
        if change is None:
            return supplier_unit_costs(part)
        price, before, then = charged_price(part), part.sourcing.reserve, inventory(part)
        after = cheapest_cover(then.supply, part.pair_values("surge"), then.holding_cost, price)
        unit = supplier_unit_costs(part) + then.holding_cost * (after.mean - before.mean)
        return unit + price * (after.short_share - before.short_share)

    demand = stocks.demand[:, None]
    pooling_rate = stocks.of_pairs(lambda part: inventory(part).pooling_rate)
    mean_yield = stocks.of_pairs(lambda part: inventory(part).supply.mean, absent=1.0)
    return stocks.of_pairs(unit_costs) * demand + pooling_rate * np.sqrt(
        demand
    ), demand / mean_yield


class _Purchases:
    """What some stocks pay and order with each supplier, now and under better contracts."""

    def __init__(self, stocks: Stocks, all_orders: Array) -> None:
        self.now = _purchases(stocks)
        self.if_shorter = _purchases(stocks, _shorter)
        self.if_shallower = _purchases(stocks, _shallower)
        self._volume, self._limits = stocks.demand, stocks.scenario.values("supply_limit")
        self.room = np.maximum(self._limits - all_orders, 0)
        if len(stocks.parts) < len(stocks.scenario.by_product):
            ordered = at_sources(self.now[1], stocks.source)
            self._limits = self.room + np.bincount(stocks.source, ordered, len(self.room))
        self._sources, self._total = self._cheapest(*self.now, stocks.source)

    def worth(self, supplier: int, better: tuple[Array, Array]) -> ContractWorth:
        """Return what is saved if one supplier has the better figures, and DCs may change to it."""
        is_it = np.arange(len(self._limits)) == supplier
        costs, orders = (np.where(is_it, *pair) for pair in zip(better, self.now, strict=True))
        sources, total = self._cheapest(costs, orders, self._sources)
        volume = self._volume[sources == supplier].sum()
        return ContractWorth(max(self._total - total, 0.0), float(volume))

    def _cheapest(self, costs: Array, orders: Array, sources: Array) -> tuple[Array, float]:
        """Return the stocks' cheapest suppliers, and their cost."""
        # The search is limited, so the choice before it may be the better one.
        found = _cheapest_within(costs, orders, self._limits)
        if found is not None and at_sources(costs, found).sum() < at_sources(costs, sources).sum():
            sources = found
        return sources, float(at_sources(costs, sources).sum())


def _cheapest_within(costs: Array, orders: Array, limits: Array) -> Array | None:
    """Return a supplier for each row, or None if none was found within lanes and limits."""
    if not len(costs) or np.isinf(costs).all(axis=1).any():
        return None
    with suppress(InputError):
        sources = cheapest_sources(costs, orders, limits)
        ordered = np.bincount(sources, at_sources(orders, sources), len(limits))
        return sources if has_room(ordered, limits).all() else None
    return None

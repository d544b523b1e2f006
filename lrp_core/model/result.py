"""An evaluated design, with the proof of how good it is and the history of its search."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.business_case import BusinessCase, has_business_case
from lrp_core.model.coefficients import least_conceivable_cost
from lrp_core.model.design import DROPPED, NO_SUPPLIER, Design
from lrp_core.model.edits import SiteByProduct
from lrp_core.model.errors import InputError
from lrp_core.model.evaluator import Evaluation, evaluate_design
from lrp_core.model.inputs.options import NO_OPTION
from lrp_core.model.inputs.parameters import LABEL_KEYS, ROUTE_KEYS
from lrp_core.model.routes import route_lengths
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.products import check_product
from lrp_core.model.terms.registry import PARTS
from lrp_core.model.terms.reserve import holds_reserve
from lrp_core.model.terms.shortages import has_shortage_price
from lrp_core.wording.numbers import percent

OPTIMAL_GAP = 1e-6
GIVEN = "given"  # the method of a design that was evaluated, not searched for
ROUTED, RELOCATED = "routes", "routes-relocate"


@dataclass(frozen=True)
class Progress:
    """The state of a search after one generation, temperature or batch of nodes."""

    step: int
    seconds: float
    best_cost: float | None  # None until a feasible design is known
    mean_cost: float | None  # of the population; None for methods without one
    lower_bound: float
    fraction: float  # estimated share of the work done


@dataclass(frozen=True)
class DC:
    """An open site. Quantity and orders are None where they have no finite best value.

    With products its figures are their sums, and `products` has those of each under its id.
    """

    id: str
    demand: float
    order_quantity: float | None
    orders: float | None
    safety_stock: float
    supplier: str | None = None  # None without a table of suppliers, or without customers
    reserve_stock: float = 0.0
    size: str | None = None  # None at a site without sizes
    short_share: float = 0.0  # of its demand: what shortages leave short, where they have a price
    products: tuple["DC", ...] = ()  # those that it ships


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A design with its cost and its bound, as `solve` and `evaluate` return it."""

    evaluation: Evaluation
    lower_bound: float = 0.0
    method: str = GIVEN
    seed: int = 0
    solve_seconds: float = 0.0
    cut_short: bool = False
    history: tuple[Progress, ...] = ()
    milestones: tuple[tuple[int, Design], ...] = ()  # each new best design, with its step
    notices: tuple[str, ...] = ()
    # What was entered beyond the scenario, as plain JSON for a saved file: see lrp_core.entered.
    entered: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not self.bounded and not self.lower_bound:  # 0 is no bound where sites can be sold
            object.__setattr__(self, "lower_bound", least_conceivable_cost(self.scenario))

    def __repr__(self) -> str:
        return f"<Result {self.method}: {self.total_cost:,.2f}, {self.quality}>"

    @property
    def scenario(self) -> Scenario:
        return self.evaluation.scenario

    @property
    def design(self) -> Design:
        return self.evaluation.design

    @property
    def costs(self) -> dict[str, float]:
        return dict(self.evaluation.costs)

    @property
    def total_cost(self) -> float:
        return self.evaluation.total_cost

    @property
    def emissions(self) -> float | None:
        """Return the tonnes of CO2e in a period, or None if the scenario gives no emissions."""
        return self.evaluation.emissions

    @property
    def routed(self) -> bool:
        return self.design.routes is not None

    @property
    def bounded(self) -> bool:
        """Return whether a lower bound was looked for. Routes and given designs have none."""
        return self.method != GIVEN and not self.routed

    @property
    def routes(self) -> list[dict[str, Any]]:
        """Return the routes as the JSON holds them; empty without routes."""
        routes, sites, customers = (
            self.design.routes or (),
            self.scenario.sites.ids,
            self.scenario.customers.ids,
        )
        return [
            {
                "dc": sites[dc],
                "stops": [customers[stop] for stop in stops],
                "loads": list(loads),
                "distance": length,
                "repeats": repeats,
            }
            for (dc, stops, loads, repeats), length in zip(
                routes, route_lengths(self.scenario, routes).tolist() if routes else (), strict=True
            )
        ]

    @property
    def gap(self) -> float:
        """Return the share of the total cost that the lower bound does not cover."""
        return gap_of(self.total_cost, self.lower_bound)

    @property
    def status(self) -> str:
        return "optimal" if self.gap <= OPTIMAL_GAP and not self.routed else "feasible"

    @property
    def target_gap(self) -> float | None:
        """Return the gap at which the search was to end, if one was set."""
        target = self.entered.get("target_gap")  # a saved file may hold anything
        return target if self.bounded and isinstance(target, float) and 0 < target < 1 else None

    @property
    def ended_at_target(self) -> bool:
        """Return whether the search settled for its target gap, short of a proof."""
        return not self.is_within(None) and self.is_within(self.target_gap)

    def is_within(self, gap: float | None) -> bool:
        """Return whether the design is proven within this share of optimal. None counts as 0."""
        return excess(self.total_cost, self.lower_bound) <= (gap or 0) + OPTIMAL_GAP

    @property
    def quality(self) -> str:
        """Return in words how near the optimum the design is known to be."""
        if self.method == GIVEN:
            return "priced as given"
        if self.routed:
            return "best routes found"
        return quality_of(self.total_cost, self.lower_bound)

    @property
    def open_sites(self) -> list[str]:
        return [self.scenario.sites.ids[site] for site in self.design.opened]

    @property
    def assignments(self) -> dict[str, Any]:
        """Return each customer's site, or None if it is dropped.

        With products, a customer has a mapping from each product that it buys to that.
        """
        scenario = self.scenario
        sites = (*scenario.sites.ids, None)  # DROPPED is the last position
        chosen = (sites[site] for site in self.design.assigned.tolist())
        if scenario.products is None:
            return dict(zip(scenario.customers.ids, chosen, strict=True))
        nested: dict[str, Any] = {customer: {} for customer in scenario.customers.ids}
        for product, buyers in scenario.buyers.items():
            for customer in buyers.ids:
                nested[customer][product] = next(chosen)
        return nested

    @property
    def suppliers(self) -> dict[str, Any]:
        """Return each DC's supplier, where suppliers are listed and the DC has customers.

        With products, a DC has a mapping from each product that it ships to that.
        """
        sources, table = self.evaluation.sources, self.scenario.suppliers
        if self.scenario.has_products:
            nested: dict[str, Any] = {}
            for product in self.evaluation.by_product:
                for site, supplier in self.of_product(product).suppliers.items():
                    nested.setdefault(site, {})[product] = supplier
            return {site: nested[site] for site in self.open_sites if site in nested}
        buying = np.flatnonzero(sources != NO_SUPPLIER)
        return {self.scenario.sites.ids[site]: table.ids[sources[site]] for site in buying if table}

    def of_product(self, product: str) -> "Result":
        """Return one product's part of the design, without a bound or what products share."""
        if not product:
            return self
        check_product(self.scenario, product)
        return Result(self.evaluation.by_product[product], seed=self.seed)

    @property
    def sizes(self) -> dict[str, str]:
        """Return the size of each DC that has sizes."""
        sizes, options = self.scenario.options.sizes, self.evaluation.options[self.design.opened]
        pairs = zip(self.open_sites, options.tolist(), strict=True)
        return {id_: size for id_, option in pairs if (size := sizes[option])}

    @cached_property
    def dcs(self) -> tuple[DC, ...]:
        if self.scenario.has_products:
            parts = {id_: self.of_product(id_).dcs for id_ in self.evaluation.by_product}
            return tuple(
                _with_products(dict(zip(parts, own, strict=True)))
                for own in zip(*parts.values(), strict=True)
            )
        inventory, volume = self.evaluation.sourcing.inventory, self.evaluation.volume
        reserve, suppliers = self.evaluation.sourcing.reserve.target * volume, self.suppliers
        quantity, orders = inventory.order_quantity(volume), inventory.orders(volume)
        safety_stock = inventory.safety_stock(volume)
        short_share = np.where(volume > 0, self.evaluation.sourcing.reserve.short_share, 0)
        return tuple(
            DC(
                id=self.scenario.sites.ids[site],
                demand=float(volume[site]),
                order_quantity=_finite(quantity[site]),
                orders=_finite(orders[site]),
                safety_stock=float(safety_stock[site]),
                supplier=suppliers.get(self.scenario.sites.ids[site]),
                reserve_stock=float(reserve[site]),
                size=self.scenario.options.sizes[self.evaluation.options[site]],
                short_share=float(short_share[site]),
            )
            for site in self.design.opened
        )

    @cached_property
    def business_case(self) -> BusinessCase | None:
        """Return the case against today's network, if one is stated and can be priced."""
        if self.routed or not has_business_case(self.scenario):
            return None
        # The one import from above the model: customers without a DC today need a solver.
        from lrp_core.analysis.today import todays_total

        total = todays_total(self)
        return None if total is None else BusinessCase(self.evaluation, total)

    def named(self, name: str) -> "Result":
        """Return the same result under another scenario name."""
        scenario = replace(self.scenario, name=name)
        return replace(self, evaluation=replace(self.evaluation, scenario=scenario))

    def with_vehicles(self, of: Scenario) -> "Result":
        """Return the design with another scenario's vehicles, dropping routes made for others."""
        vehicles = {key: of.parameters[key] for key in ROUTE_KEYS}
        if vehicles.items() <= self.scenario.parameters.items():
            return self
        evaluation = evaluate_design(
            self.scenario.with_parameters(**vehicles), replace(self.design, routes=None)
        )
        return Result(evaluation) if self.routed else replace(self, evaluation=evaluation)

    def evaluation_at(self, step: int) -> Evaluation | None:
        """Return the best design known after a step of the search."""
        known = [design for found, design in self.milestones if found <= step]
        return evaluate_design(self.scenario, known[-1]) if known else None

    def to_dict(self) -> dict[str, Any]:
        """Return the result as `lrp solve --json` prints it."""
        given = self.scenario.parameters
        later = {key: given[key] for key in LABEL_KEYS if given[key] is not None}
        if (share := self.evaluation.near_share) is not None:
            later["share_within_service_distance"] = 100 * share
        if self.emissions is not None:
            later["emissions"] = self.emissions
        if self.business_case is not None:
            later["business_case"] = self.business_case.to_dict()
        if self.routed:
            later["routes"] = self.routes
        unused = [] if self.scenario.suppliers else ["supplier"]
        if not holds_reserve(self.scenario):
            unused.append("reserve_stock")
        if not self.scenario.has_sizes:
            unused.append("size")
        if not has_shortage_price(self.scenario):
            unused.append("short_share")
        if not self.scenario.has_products:
            unused.append("products")
        later_parts = any(PARTS[part].used is not None for part in self.costs)
        version = 2 if later or self.scenario.suppliers or later_parts else 1
        version = 3 if self.scenario.needs_format_3 else version
        if version > 1 and self.scenario.placeholders:
            later["placeholders"] = list(self.scenario.placeholders)
        return {
            "format": version,
            "method": self.method,
            "seed": self.seed,
            "status": self.status,
            "total_cost": self.total_cost,
            "lower_bound": None if self.routed else self.lower_bound,
            "gap": None if self.routed else self.gap,
            "costs": self.costs,
            "open_sites": self.open_sites,
            "assignments": self.assignments,
            "dcs": [_dc_to_dict(dc, unused) for dc in self.dcs],
            "solve_seconds": self.solve_seconds,
            "cut_short": self.cut_short,
            **({"target_gap": self.target_gap} if self.target_gap else {}),
            **later,
        }


def _with_products(by_product: Mapping[str, DC]) -> DC:
    """Return a DC from its figures for each product."""
    shipped = tuple(replace(dc, id=id_, size=None) for id_, dc in by_product.items() if dc.demand)
    demand, orders = sum(dc.demand for dc in shipped), [dc.orders for dc in shipped]
    return replace(
        next(iter(by_product.values())),
        demand=float(demand),
        order_quantity=None,
        orders=None if None in orders else float(sum(filter(None, orders))),
        safety_stock=float(sum(dc.safety_stock for dc in shipped)),
        supplier=None,
        reserve_stock=float(sum(dc.reserve_stock for dc in shipped)),
        short_share=sum(dc.short_share * dc.demand for dc in shipped) / (demand or 1),
        products=shipped,
    )


def _dc_to_dict(dc: DC, unused: list[str]) -> dict[str, Any]:
    products = [_dc_to_dict(each, [*unused, "size", "products"]) for each in dc.products]
    return {k: v for k, v in (vars(dc) | {"products": products}).items() if k not in unused}


def gap_of(cost: float, bound: float) -> float:
    """Return the share of a cost that a lower bound does not cover."""
    return (cost - bound) / abs(cost) if cost else float(bound < 0)


def quality_of(cost: float, bound: float) -> str:
    """Return in words how near the optimum a lower bound shows a cost to be."""
    if gap_of(cost, bound) <= OPTIMAL_GAP:
        return "proven optimal"
    if (above := excess(cost, bound)) > 99:
        return "no useful bound yet"
    # A guarantee, so it is rounded up.
    digit = max(1e-5, min(1e-3, 10 ** (math.floor(math.log10(above)) - 1)))
    return f"within {percent(math.ceil(above / digit - 1e-9) * digit)} of optimal"


def excess(cost: float, bound: float) -> float:
    """Return how far above the optimum a cost can be, as a share of it. Pages show this gap."""
    if cost <= bound:
        return 0.0
    # Sites that are sold can make a cost negative. The optimum is then at least as far from 0.
    return cost / bound - 1 if bound > 0 else bound / cost - 1 if cost < 0 else math.inf


def evaluate(
    scenario: Scenario,
    open_sites: Iterable[str],
    assignments: Mapping[str, SiteByProduct],
    suppliers: Mapping[str, str | Mapping[str, str]] | None = None,
    sizes: Mapping[str, str] | None = None,
) -> Result:
    """Check any design and compute its cost. Customers left out or mapped to None are dropped.

    `suppliers` and `sizes` give DCs theirs; the others get the cheapest within the limits. With
    products, a site or a supplier is for all of them, or in a mapping from the product.
    """
    opened = np.array(scenario.site_positions(open_sites))
    design = Design(
        opened,
        named_assignment(scenario, assignments),
        named_sources(scenario, suppliers) if suppliers else None,
        options=named_options(scenario, sizes) if sizes else None,
    )
    return Result(evaluate_design(scenario, design))


def named_assignment(scenario: Scenario, assignments: Mapping[str, SiteByProduct]) -> Array:
    """Return the position of each stream's site, or DROPPED."""
    table = _by_product(scenario, assignments, "customer", "site", DROPPED)
    return table[scenario.stream_products, scenario.stream_customers]


def named_sources(scenario: Scenario, suppliers: Mapping[str, str | Mapping[str, str]]) -> Array:
    """Return the position of each site's supplier, or NO_SUPPLIER, as a design holds them."""
    table = _by_product(scenario, suppliers, "site", "supplier", NO_SUPPLIER)
    if scenario.products is None:
        return table[0]
    # A supplier that is named for all products is taken for those that it supplies.
    for site in scenario.site_positions(s for s in suppliers if isinstance(suppliers[s], str)):
        for at, product in enumerate(scenario.products.ids):
            if table[at, site] not in scenario.suppliers_of(product):
                table[at, site] = NO_SUPPLIER
    return table


def _by_product(
    scenario: Scenario, named: Mapping[str, SiteByProduct], kind: str, of: str, none: int
) -> Array:
    """Return, for each product (row) and each row of one table, the position named in another."""
    rows, targets, products = scenario.tables[kind], scenario.tables[of], scenario.products
    table = np.full((len(products) if products else 1, len(rows)), none)
    for row, (id_, chosen) in zip(rows.positions(named, kind), named.items(), strict=True):
        if not isinstance(chosen, Mapping):
            table[:, row] = none if chosen is None else targets.positions([chosen], of)[0]
            continue
        if products is None:
            raise InputError(f'"{id_}" has a {of} by product, but the scenario lists no products.')
        for at, name in zip(products.positions(chosen, "product"), chosen.values(), strict=True):
            table[at, row] = none if name is None else targets.positions([name], of)[0]
    return table


def named_options(scenario: Scenario, sizes: Mapping[str, str]) -> Array:
    """Return the option of each site whose size is named, and NO_OPTION for the others."""
    options = np.full(len(scenario.sites), NO_OPTION)
    for site, size in zip(scenario.site_positions(sizes), sizes.values(), strict=True):
        options[site] = scenario.options.named(site, size)
    return options


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def parts_of(results: Iterable[Result]) -> dict[str, str]:
    """Return the cost parts that any of the results has, with their labels."""
    used = {part for result in results for part in result.costs}
    return {key: part.label for key, part in PARTS.items() if key in used}

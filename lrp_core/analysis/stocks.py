"""A design's stocks, one for each DC and product that it ships, and their suppliers."""

from collections.abc import Callable
from dataclasses import fields

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.products import check_product
from lrp_core.model.terms.shortages import Cover
from lrp_core.model.terms.stock import Yield
from lrp_core.model.terms.term import at_sources


class Stocks:
    """The stocks of all products, or of one. Each array has a row for each stock."""

    def __init__(self, evaluation: Evaluation, product: str | None = None) -> None:
        check_product(evaluation.scenario, product)
        self.scenario = scenario = evaluation.scenario
        self.parts = {p: part for p, part in evaluation.by_product.items() if product in (None, p)}
        self.product = np.repeat(
            np.array(list(self.parts), dtype=object),
            [np.count_nonzero(part.volume > 0) for part in self.parts.values()],
        )
        self.demand = self.of_sites(lambda part: part.volume)
        # Suppliers are positions in the whole scenario, which may have more than one product has.
        self.source = np.concatenate(
            [scenario.suppliers_of(p)[own.sources[own.volume > 0]] for p, own in self.parts.items()]
        )

    def of_sites(self, figure: Callable[[Evaluation], Array]) -> Array:
        """Return a figure that a product's evaluation has for each site."""
        return np.concatenate([figure(part)[part.volume > 0] for part in self.parts.values()])

    def of_pairs(self, figure: Callable[[Scenario], Array], absent: float = np.inf) -> Array:
        """Return a figure for each supplier (column); `absent` where it lacks the product."""
        table = np.full((len(self.demand), len(self.scenario.effective_suppliers)), absent)
        for product, part in self.parts.items():
            pairs = np.ix_(self.product == product, self.scenario.suppliers_of(product))
            table[pairs] = figure(part.scenario)[part.volume > 0]
        return table

    def own(self, figure: Callable[[Scenario], Array]) -> Array:
        """Return a figure of sites × suppliers, for each stock's own supplier."""
        return self.of_sites(lambda part: at_sources(figure(part.scenario), part.sources))

    def values(self, key: str) -> Array:
        """Return each stock's value of a key, with the supplier that it has."""
        return self.of_sites(lambda part: part.supply_values(key))

    @property
    def supply(self) -> Yield:
        """Return the yields and spells of each stock."""

        def figure(name: str) -> Array:
            return self.of_sites(lambda part: getattr(part.sourcing.inventory.supply, name))

        return Yield(**{each.name: figure(each.name) for each in fields(Yield)})

    @property
    def cover(self) -> Cover:
        """Return each stock's reserve."""
        return Cover(*self.of_sites(lambda part: np.transpose(part.sourcing.reserve)).T)

    @property
    def holding_cost(self) -> Array:
        """Return what the total counts for holding a unit, with the inventory weight."""
        return self.of_sites(lambda part: part.sourcing.inventory.holding_cost)

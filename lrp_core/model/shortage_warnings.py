"""Signs that shortages have no price, or another than their author meant."""

from collections.abc import Iterator

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.shortages import (
    drain_and_refill,
    has_shortage_price,
    pair_price,
    short_for_free,
)
from lrp_core.wording.numbers import at_least, listed, percent

NO_PRICE = "Shortages have no price, so the demand that they leave undelivered costs nothing."


def needs_shortage_price(scenario: Scenario) -> bool:
    """Return whether a business's supplier has shortages, and nothing puts a price on them."""
    if scenario.wording.period is None or not scenario.has_shortages:
        return False
    return all(np.isinf(pair_price(part)).all() for part in scenario.by_product.values())


def shortage_warnings(scenario: Scenario) -> Iterator[str]:
    """Yield warnings about shortages that only partly have a price, and about endless ones."""
    parts = scenario.by_product
    if not has_shortage_price(scenario) or all(
        np.isinf(pair_price(part)).all() for part in parts.values()
    ):
        return
    for product, part in parts.items():
        yield from (f"{product}: {text}" if product else text for text in _of_one_product(part))


def _of_one_product(scenario: Scenario) -> Iterator[str]:
    priced = np.isfinite(pair_price(scenario))
    supply, allowed = scenario.sourcing.inventory.supply, scenario.sourcing.allowed
    if (free := short_for_free(scenario) & allowed).any():
        yield (
            f"Shortages have no price for {_whose(scenario, free)}, which makes that choice look "
            "cheaper than the others. Give a cost for a unit short (shortage_cost) for all."
        )
    _, refill = drain_and_refill(supply, scenario.pair_values("surge"))
    if (behind := priced & allowed & (refill < 0) & (supply.high_duration > 0)).any():
        needed = 100 * (100 / supply.high[behind].min() - 1)
        yield (
            f"Even between shortages, up to {percent(-refill[behind].min())} of the demand goes "
            f"short with {_whose(scenario, behind)}. If the DCs can order more to make up for "
            f"that, set the extra orders (surge) to {at_least(needed)}% or more."
        )


def _whose(scenario: Scenario, pairs: Array) -> str:
    """Name the suppliers of some pairs or, where it is a matter of the site, the sites."""
    by_supplier = pairs.any(axis=0)
    if (pairs == (by_supplier & scenario.sourcing.allowed)).all():
        titles = scenario.effective_suppliers.titles
        return listed([titles[at] for at in np.flatnonzero(by_supplier)], 3)
    return listed([scenario.sites.titles[at] for at in np.flatnonzero(pairs.any(axis=1))], 3)

"""What it means for a site to buy from a supplier: its yield, stock and cost per unit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.parameters import PAIR_KEYS, YIELD_KEYS
from lrp_core.model.inputs.places import Places
from lrp_core.model.terms.reserve import Reserve, reserve_for
from lrp_core.model.terms.stock import Inventory, Yield
from lrp_core.wording.numbers import exact

NO_SUPPLIER = -1  # of a site that serves nobody
THE_SUPPLIER = Places(("the supplier",), (None,), {})  # the paper's, where there is no table
LIMIT_SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class Sourcing:
    """Each array has a row for each site and a column for each supplier, until one is `chosen`."""

    inventory: Inventory
    reserve: Reserve
    reserved: Array  # whether a surge is set
    haul: Array  # infinite on a forbidden lane
    inbound_length: Array  # A + inbound_factor·haul; 0 on a forbidden lane
    premium: Array

    @classmethod
    def of(
        cls,
        parameters: Mapping[str, Any],
        values: Callable[[str], Array],
        suppliers: Places,
        haul: Array,
    ) -> "Sourcing":
        """`values` gives each site's, or each supplier's, value of a key."""

        def by_site(key: str) -> Array:
            return np.broadcast_to(values(key)[:, None], haul.shape)

        pair = {
            key: np.where(np.isnan(own := suppliers.own(key)), by_site(key), own)
            for key in PAIR_KEYS
        }
        supply = Yield(*(pair[key] for key in YIELD_KEYS))
        inventory = Inventory(
            supply,
            by_site("order_cost") + parameters["transport_weight"] * by_site("inbound_fixed_cost"),
            parameters["inventory_weight"] * by_site("holding_cost"),
            parameters["safety_factor"] * np.sqrt(pair["lead_time"] * parameters["variance_ratio"]),
        )
        length = by_site("inbound_unit_cost") + parameters["inbound_factor"] * np.where(
            np.isinf(haul), 0, haul
        )
        reserve = reserve_for(supply, pair["surge"], parameters["safety_factor"])
        return cls(
            inventory,
            reserve,
            np.isfinite(pair["surge"]),
            haul,
            length,
            np.broadcast_to(values("price_premium"), haul.shape),
        )

    @property
    def allowed(self) -> Array:
        return np.isfinite(self.haul)

    @property
    def ordered(self) -> Array:
        """What must be ordered for one unit to arrive."""
        return 1 / self.inventory.supply.mean

    @property
    def reserve_cost(self) -> Array:
        """For each unit of demand."""
        return self.inventory.holding_cost * self.reserve.mean

    def unit_cost(self, transport_weight: float) -> Array:
        """All that grows in step with a DC's volume, handling apart."""
        return transport_weight * self.inbound_length + self.premium + self.reserve_cost

    def chosen(self, sources: Array) -> "Sourcing":
        """With one entry for each site."""
        rows, columns = np.arange(len(sources)), np.maximum(sources, 0)

        def pick(part: Any) -> Any:
            if isinstance(part, np.ndarray):
                return part[rows, columns]
            if isinstance(part, Reserve):
                return Reserve(*map(pick, part))
            return replace(
                part, **{each.name: pick(getattr(part, each.name)) for each in fields(part)}
            )

        return pick(self)


def yield_faults(supply: Yield, place: Callable[..., str], most: int) -> list[str]:
    """`place` words a position in the yield's arrays."""
    delivered = supply.low * supply.low_duration + supply.high * supply.high_duration
    with np.errstate(all="ignore"):
        nothing = (delivered <= 0) | ~np.isfinite(supply.factor) | (supply.factor == 0)
    faults = (
        f"{place(*at)}low_yield ({exact(supply.low[at])}%) must not be above high_yield "
        f"({exact(supply.high[at])}%)."
        if supply.low[at] > supply.high[at]
        else f"{place(*at)}the supplier would never deliver. Give one mode both a yield "
        "(low_yield, high_yield) and a duration (low_duration, high_duration) above 0."
        for at in map(tuple, np.argwhere((supply.low > supply.high) | nothing)[:most])
    )
    return list(dict.fromkeys(faults))

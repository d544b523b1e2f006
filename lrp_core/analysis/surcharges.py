"""What each departure from a design adds to the cost of a unit, while a part of it is lost."""

from dataclasses import dataclass, replace

import numpy as np

from lrp_core.analysis.given_network import only_sites
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.scenario import Scenario

_TIE_BREAK = 1e-7  # of the largest surcharge, so that nothing moves without need
# Times the largest surcharge. Much more, and thousands of units would move to strand a few fewer.
_LAST_RESORT = 10


@dataclass(frozen=True, eq=False)
class Surcharges:
    """Each is for one unit, above what that unit usually costs, and none is below 0.

    Rents and stock are left out, since an outage changes neither. Sites are the design's open DCs.
    """

    usual: Evaluation
    lanes: Array  # customers × DCs; infinite if forbidden, or if the customer is usually dropped
    supply: Array  # DCs × suppliers; infinite if forbidden
    undelivered: Array  # for each customer; 0 where it has no price

    @classmethod
    def of(cls, usual: Evaluation) -> "Surcharges":
        scenario, opened, served = usual.scenario, usual.design.opened, usual.design.served
        pairs, weight = scenario.sourcing, scenario.parameters["transport_weight"]
        buying = np.where(pairs.allowed, weight * pairs.inbound_length + pairs.premium, np.inf)
        buying, sources = buying[opened], usual.sources[opened]
        # A DC without customers would buy where it is cheapest.
        bought = np.where(sources < 0, buying.min(axis=1), buying[np.arange(len(opened)), sources])
        distance = scenario.distances(np.arange(len(served))[:, None], opened[None, :])
        usable = scenario.in_reach(distance) & np.isfinite(bought) & served[:, None]
        bought = np.where(np.isfinite(bought), bought, 0)
        landed = weight * np.where(usable, distance, 0)
        landed += bought + scenario.values("handling_cost")[opened]
        paid = landed[np.arange(len(served)), np.searchsorted(opened, usual.design.assigned)]
        priced = served & np.isfinite(scenario.emergency_cost)
        return cls(
            usual,
            np.where(usable, np.maximum(landed - paid[:, None], 0), np.inf),
            np.maximum(buying - bought[:, None], 0),
            np.where(priced, np.maximum(scenario.emergency_cost - paid, 0), 0),
        )

    @property
    def largest(self) -> float:
        parts = self.lanes, self.supply, self.undelivered
        return float(max(part.max(where=np.isfinite(part), initial=0) for part in parts)) or 1.0

    def as_scenario(self) -> Scenario:
        """Return a scenario with the same limits, in which these are the only costs.

        It has no pins and no promise, and its DCs do not fail.
        """
        scenario, design = self.usual.scenario, self.usual.design
        nothing = ("fixed_cost", "handling_cost", "inbound_unit_cost", "price_premium", "downtime")
        plain = (
            scenario.with_pins({})
            .inheriting(*nothing, "lost_sale_cost")
            .with_parameters(
                **dict.fromkeys((*nothing, "inventory_weight"), 0),
                **dict.fromkeys(("service_share", "max_distance", "lost_sale_cost")),
                transport_weight=1,
                inbound_factor=1,
            )
        )
        nudge = _TIE_BREAK * self.largest
        moved = design.assigned[:, None] != design.opened
        switched = self.usual.sources[design.opened, None] != np.arange(len(scenario.sellers))
        needed = scenario.must_serve & (scenario.demand > 0)
        return replace(
            only_sites(plain, design.opened),
            distance_table=frozen(self.lanes + nudge * moved),
            supplier_distances=frozen((self.supply + nudge * switched).T.copy())
            if scenario.suppliers
            else None,
        ).with_column(
            "lost_margin", np.where(needed, np.inf, self.undelivered + 3 * nudge * design.served)
        )

    def with_stranding(self, scenario: Scenario) -> Scenario:
        """Let must-serve customers go, at a price that makes it the last resort."""
        margin = scenario.values("lost_margin")
        last_resort = _LAST_RESORT * self.largest + self.undelivered
        return scenario.with_column("lost_margin", np.where(np.isinf(margin), last_resort, margin))

    def total(self, after: Evaluation) -> float:
        """Return the extra cost for a period of a design for `as_scenario`."""
        served, demand = after.design.served, self.usual.scenario.demand
        dcs = after.design.assigned[served]
        rates = self.lanes[served, dcs] + self.supply[dcs, after.sources[dcs]]
        return float(demand[served] @ rates + demand[~served] @ self.undelivered[~served])

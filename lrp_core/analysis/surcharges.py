"""What each departure from a design adds to the cost of a unit, while a part of it is lost."""

from dataclasses import dataclass, replace

import numpy as np

from lrp_core.analysis.given_network import only_sites
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.coefficients import sum_per_unit
from lrp_core.model.edits import at_options, without_changes
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms import freight
from lrp_core.model.terms.registry import parts_in_use

_TIE_BREAK = 1e-7  # of the largest surcharge, so that nothing moves without need
# Times the largest surcharge. Much more, and thousands of units would move to strand a few fewer.
LAST_RESORT = 10


@dataclass(frozen=True, eq=False)
class Surcharges:
    """The extra costs per unit, above what that unit usually costs. None is below 0.

    Rents, stock and carbon count normal loads, and are left out. Sites are the design's open DCs.
    """

    usual: Evaluation
    lanes: Array  # customers × DCs; infinite if forbidden, or if the customer is usually dropped
    supply: Array  # DCs × suppliers; infinite if forbidden
    undelivered: Array  # for each customer; 0 where it has no price
    priced: Array  # whether it has one

    @classmethod
    def of(cls, usual: Evaluation) -> "Surcharges":
        """Return the surcharges of a design."""
        scenario = at_options(usual.scenario, usual.options)
        opened, served = usual.design.opened, usual.design.served
        buying = sum_per_unit(
            scenario, lambda part: part.by_supplier and not part.normal_loads_only
        )
        at_sites = sum_per_unit(
            scenario, lambda part: not (part.by_supplier or part.normal_loads_only)
        )
        buying = np.where(scenario.sourcing.allowed, buying, np.inf)
        buying, sources = buying[opened], usual.sources[opened]
        # A DC without customers would buy where it is cheapest.
        bought = np.where(sources < 0, buying.min(axis=1), buying[np.arange(len(opened)), sources])
        lanes = freight.lanes(scenario, np.arange(len(served))[:, None], opened[None, :])
        usable = lanes.allowed & np.isfinite(bought) & served[:, None]
        bought = np.where(np.isfinite(bought), bought, 0)
        landed = np.where(usable, lanes.freight, 0) + (bought + at_sites[opened, 0])
        paid = landed[np.arange(len(served)), np.searchsorted(opened, usual.design.assigned)]
        # Like the model's shortages, a unit short costs its price on top of the usual costs.
        undelivered = np.where(
            np.isfinite(scenario.emergency_cost),
            np.maximum(scenario.emergency_cost - paid, 0),
            usual.supply_values("shortage_cost")[usual.design.assigned],
        )
        return cls(
            usual=usual,
            lanes=np.where(usable, np.maximum(landed - paid[:, None], 0), np.inf),
            supply=np.maximum(buying - bought[:, None], 0),
            undelivered=np.where(served & np.isfinite(undelivered), undelivered, 0),
            priced=np.isfinite(undelivered),
        )

    def with_standby(self, supplier: int) -> "Surcharges | None":
        """Return the surcharges with a standby source in a supplier's place; None without one."""
        opened, supply = self.usual.design.opened, self.supply.copy()
        buys_there = self.usual.sources[opened] == supplier
        standby = self.usual.supply_values("standby_cost")[opened]
        # A DC buys from it only if some customer's going without would cost as much.
        going_without = np.where(self.priced, self.undelivered, np.inf)
        dearest = [going_without[self.usual.design.assigned == dc].max(initial=0) for dc in opened]
        supply[:, supplier] = np.where(buys_there & (standby <= dearest), standby, np.inf)
        return replace(self, supply=supply) if np.isfinite(supply[:, supplier]).any() else None

    @property
    def largest(self) -> float:
        """Return the largest finite surcharge, or 1 if all are 0."""
        parts = self.lanes, self.supply, self.undelivered
        return float(max(part.max(where=np.isfinite(part), initial=0) for part in parts)) or 1.0

    def as_scenario(self) -> Scenario:
        """Return a scenario with the same limits, in which these are the only costs.

        It has no pins, promise or least volumes, and its DCs keep their sizes and do not fail.
        """
        scenario = without_changes(at_options(self.usual.scenario, self.usual.options))
        design = self.usual.design
        zeroed = {part.zeroed_by: 0 for part in parts_in_use(scenario) if part.zeroed_by}
        changes = {"service_share": None, "lost_sale_cost": None, "inbound_factor": 1}
        changes |= zeroed | {"min_volume": 0}
        # Downtime goes first, since it needs the customers' costs of being dropped.
        scenario = scenario.inheriting("downtime").with_parameters(downtime=0)
        plain = scenario.with_pins({}).inheriting(*changes).with_parameters(**changes)
        plain = freight.with_table_as_freight(plain)
        nudge = _TIE_BREAK * self.largest
        moved = design.assigned[:, None] != design.opened
        switched = self.usual.sources[design.opened, None] != np.arange(
            len(scenario.effective_suppliers)
        )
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
        """Let must-serve customers be dropped, at a cost that makes it the last resort."""
        margin = scenario.values("lost_margin")
        last_resort = LAST_RESORT * self.largest + self.undelivered
        return scenario.with_column("lost_margin", np.where(np.isinf(margin), last_resort, margin))

    def total(self, after: Evaluation) -> float:
        """Return the extra cost for a period of a design for `as_scenario`."""
        served, demand = after.design.served, self.usual.scenario.demand
        dcs = after.design.assigned[served]
        rates = self.lanes[served, dcs] + self.supply[dcs, after.sources[dcs]]
        return float(demand[served] @ rates + demand[~served] @ self.undelivered[~served])

"""Values that a page offers for trying a feature, chosen so that they suit the data."""

import numpy as np

from lrp_core.analysis.shortages import USUAL_SURGE
from lrp_core.model.arrays import Array
from lrp_core.model.customers import cost_to_serve, marginal_costs
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.inputs.parameters import DEFAULTS, FIELDS
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.reserve import reserve_for
from lrp_core.wording.durations import DAYS_IN
from lrp_core.wording.numbers import significant

NO_RESERVE = "A reserve for shortages this long would cost more than losing the sales."

_SURGES = (*range(USUAL_SURGE, 100), *range(100, 301, 10))
_MOST_AT_RISK = 0.02  # of the demand served
_STOPS_ON_A_TOUR = 6
_PALLETS_ON_A_TRAILER = {"mi": 26.0, "km": 33.0}  # American pallets, and European ones


def trial_surge(evaluation: Evaluation) -> int | None:
    """Return the least surge, from the usual one up, whose reserve the sales can bear.

    Slower catching up needs a larger reserve, which can make dropping everyone the cheapest design.
    None if no reserve is cheap enough.
    """
    scenario, design = evaluation.scenario, evaluation.design
    optional = design.served & ~scenario.must_serve
    # With a free number of DCs, a DC closes when its customers no longer bear its rent.
    costs = [marginal_costs(evaluation)]
    costs += [cost_to_serve(evaluation)] if scenario.parameters["dc_count"] is None else []
    margins = scenario.drop_cost - np.array(costs)
    for surge in _SURGES:
        burden = np.concatenate([_reserve_costs(p, surge) for p in evaluation.by_product.values()])
        at_risk = optional & ((margins >= 0) & (margins < burden)).any(axis=0)
        if scenario.demand[at_risk].sum() <= _MOST_AT_RISK * evaluation.units.sum():
            return surge
    return None


def _reserve_costs(part: Evaluation, surge: int) -> Array:
    """Return what a reserve with this surge would cost for each customer of one product."""
    inventory, scenario = part.sourcing.inventory, part.scenario
    reserve = reserve_for(inventory.supply, surge, scenario.parameters["safety_factor"])
    return (inventory.holding_cost * reserve.mean)[part.design.assigned] * scenario.demand


def trial_shortage_cost(scenario: Scenario) -> float | None:
    """Return what dropping a unit costs on average, if every customer may be dropped."""
    if not np.isfinite(scenario.drop_cost).all() or not scenario.drop_cost.any():
        return None
    return significant(scenario.drop_cost.sum() / scenario.demand.sum(), 3)


def trial_vehicle(scenario: Scenario) -> dict[str, float]:
    """Return a vehicle capacity, and weekly deliveries if the period is longer and none are set.

    Pallets go on a trailer. For any other unit the vehicle takes a few average deliveries.
    """
    wording, deliveries, trial = scenario.wording, scenario.parameters["deliveries"], {}
    weeks = round(DAYS_IN[wording.period] / DAYS_IN["week"]) if wording.period else 1
    if weeks > 1 and deliveries == DEFAULTS["deliveries"]:
        trial["deliveries"] = deliveries = float(weeks)
    if wording.one_unit.casefold() == "pallet" and wording.period:
        capacity = _PALLETS_ON_A_TRAILER.get(wording.distance, _PALLETS_ON_A_TRAILER["km"])
    else:
        volume = scenario.per_customer(scenario.volumes).mean()
        capacity = significant(_STOPS_ON_A_TOUR * volume / deliveries, 1) or 1.0
    field = FIELDS["vehicle_capacity"]
    return {"vehicle_capacity": min(max(capacity, field.minimum), field.maximum), **trial}

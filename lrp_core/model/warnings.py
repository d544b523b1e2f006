"""Signs that a valid result is not what its author meant."""

from statistics import NormalDist

import numpy as np

from lrp_core.model.evaluator import COST_PARTS
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.wording import counted, exact, listed, percent

_SWAMPING = 0.95
_HIGHEST_LIKELY_Z = 6
_LEVERS = {
    "fixed": "the fixed costs are for one period, and the transport weight β",
    "outbound": "the transport weight β is in the same money and period as the other costs",
    "inbound": "the inbound unit cost A",
    "working_inventory": "the inventory weight θ and the transport weight β",
    "safety_stock": "the inventory weight θ, and that lead time is in the periods of demand",
    "lost_sales": "the lost-sale penalty u",
}


def input_warnings(scenario: Scenario) -> list[str]:
    """Values that are allowed, but likelier to be a slip."""
    factor = scenario.parameters["safety_factor"]
    if factor <= _HIGHEST_LIKELY_Z:
        return []
    level = factor if 50 <= factor < 100 else 95
    return [
        f"The safety factor (safety_factor) is {exact(factor)}, but it counts standard deviations, "
        f"not per cent: a service level of {exact(level)}% is "
        f"{NormalDist().inv_cdf(level / 100):.2f}."
    ]


def result_warnings(result: Result) -> list[str]:
    evaluation, scenario, warnings = result.evaluation, result.scenario, []
    part, cost = max(result.costs.items(), key=lambda item: item[1])
    if evaluation.served_share < 0.2 or result.design.served.mean() < 0.1:
        warnings.append(
            f"Nearly everyone is dropped: {evaluation.dropped_count:,} of "
            f"{len(scenario.customers):,} customers. Raise the lost-sale penalty u, "
            "loosen the limits, or serve everyone."
        )
    elif cost > _SWAMPING * result.total_cost:
        warnings.append(
            f'"{COST_PARTS[part]}" is {percent(cost / result.total_cost)} of the cost, so the '
            f"other parts hardly count. Check {_LEVERS[part]}."
        )
    if len(idle := np.setdiff1d(result.design.opened, result.design.assigned)):
        names = listed([scenario.sites.titles[site] for site in idle])
        warnings.append(
            f"{counted(len(idle), 'DC')} open but serving nobody: {names}. "
            "A fixed number of DCs, or a forced site, opens them anyway."
        )
    return warnings

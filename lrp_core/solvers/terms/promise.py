"""The service promise as a resource, which demand that is far or dropped draws on."""

import numpy as np

from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.promise import PROMISE_SLACK


def far_allowance(scenario: Scenario) -> float:
    """Return the demand that the promise lets be far or dropped."""
    if not scenario.promised:
        return np.inf
    share = 1 - scenario.parameters["service_share"] / 100 + PROMISE_SLACK * 0.99
    return float(share * scenario.demand.sum())

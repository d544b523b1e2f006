"""The service promise: a share of all demand has its own DC within a distance."""

from lrp_core.model.arrays import Array
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.data import ScenarioData
from lrp_core.model.terms.term import Flows
from lrp_core.wording.numbers import exact, percent_below

PROMISE_SLACK = 1e-9  # of all demand


def is_promised(scenario: ScenarioData) -> bool:
    return bool(scenario.parameters["service_share"])


def least_share(scenario: ScenarioData) -> float:
    """Return the least share of all demand that keeps the promise, allowing for rounding."""
    return (scenario.parameters["service_share"] or 0) / 100 - PROMISE_SLACK


def is_near(scenario: ScenarioData, distance: Array) -> Array:
    """Return which distances count towards the promise."""
    return distance <= scenario.parameters["service_distance"]


def near_share(scenario: ScenarioData, customers: Array, distance: Array) -> float:
    """Return the share of all demand that is near its DC, given the served customers' distances."""
    total, near = scenario.demand.sum(), customers[is_near(scenario, distance)]
    return float(scenario.demand[near].sum() / total) if total else 1.0


def promised_text(scenario: ScenarioData) -> str:
    """Return the promise in words, such as "90% of demand within 300 km"."""
    share, distance = (exact(scenario.parameters[k]) for k in ("service_share", "service_distance"))
    return f"{share}% of demand within {distance} {scenario.unit}"


def achieved_text(scenario: ScenarioData, share: float) -> str:
    """Return a share in words, such as "87% of demand is within 300 km of its DC"."""
    distance = exact(scenario.parameters["service_distance"])
    return f"{percent_below(share)} of demand is within {distance} {scenario.unit} of its DC"


def check_inputs(scenario: ScenarioData) -> None:
    """Raise InputError for a promise without a distance."""
    given = scenario.parameters
    if given["service_share"] is not None and given["service_distance"] is None:
        raise InputError("A service promise (service_share) needs a distance (service_distance).")


def faults(scenario: ScenarioData, flows: Flows) -> list[str]:
    """Return how a design breaks the promise, if it does."""
    if not is_promised(scenario):
        return []
    if (share := near_share(scenario, flows.served, flows.lanes.distance)) >= least_share(scenario):
        return []
    promised = exact(scenario.parameters["service_share"])
    return [f"{achieved_text(scenario, share)}; the promise (service_share) is {promised}%."]


def idle_inputs(scenario: ScenarioData) -> list[str]:
    """Return the service distance if nothing is promised."""
    return [] if is_promised(scenario) else ["service_distance"]

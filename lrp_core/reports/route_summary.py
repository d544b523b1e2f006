"""A result's routes in a few figures. It avoids pandas, which would slow every `lrp solve`."""

from collections import Counter

from lrp_core.model.evaluator import with_direct_lanes
from lrp_core.model.result import Result
from lrp_core.model.routes import Fleet, route_lengths
from lrp_core.model.terms.freight import is_flat_rate
from lrp_core.wording.numbers import amount, counted, percent


def fleet_figures(result: Result) -> tuple[int, float, float]:
    """Return the trips of one delivery, their distance, and how full the vehicles leave."""
    routes = result.design.routes or ()
    trips, carried = (
        sum(route.repeats for route in routes),
        sum(r.repeats * sum(r.loads) for r in routes),
    )
    distance = float(route_lengths(result.scenario, routes) @ [route.repeats for route in routes])
    return trips, distance, carried / (trips * Fleet.of(result.scenario).capacity or 1)


def routes_against_lanes(result: Result) -> str:
    """Return in words how the routes compare with direct lanes; empty without routes."""
    if not result.routed:
        return ""
    scenario, wording, (trips, distance, full) = (
        result.scenario,
        result.scenario.wording,
        fleet_figures(result),
    )
    direct = with_direct_lanes(result.evaluation)
    return (
        f"Each delivery takes {counted(trips, 'trip')} and {amount(distance)} {scenario.unit}, "
        f"with vehicles {percent(full)} full. "
        f"The routes cost {wording.cost(result.costs['routing'])}, where direct lanes from the "
        f"same DCs are priced at {wording.cost(direct.costs['outbound'])}. "
        + " ".join(filter(None, [products_on_routes(result), left_out_of_routes(result)]))
    ).strip()


def products_on_routes(result: Result) -> str:
    """Return how products share the vehicles; empty unless there are several."""
    if not result.scenario.has_several_products:
        return ""
    visits = {(stop, route.dc) for route in result.design.routes or () for stop in route.stops}
    split = sum(dcs > 1 for dcs in Counter(stop for stop, _ in visits).values())
    said = "A customer's products from one DC travel together, and fill a vehicle by their space."
    if not split:
        return said
    return f"{said} Vehicles from more than one DC call at {counted(split, 'customer')}."


def left_out_of_routes(result: Result) -> str:
    """Return which parts of the freight a routed result does not pay; empty at a flat rate."""
    scenario, crossings = result.scenario, result.costs.get("crossings")
    if all(map(is_flat_rate, scenario.by_product.values())):
        return ""
    said = [
        "Routes are driven by your own vehicles, so they pay no charge per shipment, minimum, "
        "quote or extra freight."
    ]
    if scenario.has_products and scenario.uses("freight_factor"):
        said.append("A product's freight factor does not change what a vehicle costs.")
    if crossings:
        said.append(f"They do pay crossings, of {scenario.wording.cost(crossings)}.")
    if scenario.parameters["vehicle_cost"] is None:
        said.append("Enter a vehicle cost: the default rests on the rate per distance alone.")
    return " ".join(said)

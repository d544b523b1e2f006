"""A result's routes as a table."""

import numpy as np
import pandas as pd

from lrp_core.model.result import Result
from lrp_core.model.routes import Fleet, route_costs, route_lengths
from lrp_core.wording.numbers import amount


def route_table(result: Result, most_stops: int = 400) -> pd.DataFrame:
    """Return a row for each route, naming at most this many of its stops."""
    scenario, routes, wording = result.scenario, result.design.routes or (), result.scenario.wording
    names, loads = scenario.customers.plain_titles, np.array([sum(route.loads) for route in routes])
    visits = [
        " → ".join(
            f"{names[stop]} ({amount(load)})"
            for stop, load in zip(stops[:most_stops], loads_, strict=False)
        )
        + (f" and {len(stops) - most_stops:,} more" if len(stops) > most_stops else "")
        for _, stops, loads_, _ in routes
    ]
    load = "Load by space" if scenario.uses("space") else "Load"
    return pd.DataFrame(
        {
            "DC": pd.Series(
                [scenario.sites.plain_titles[route.dc] for route in routes], dtype=object
            ),
            "Stops": np.array([len(route.stops) for route in routes], dtype=int),
            wording.heading(load, wording.unit or ""): loads,
            "Full (%)": 100 * loads / Fleet.of(scenario).capacity,
            f"Distance ({scenario.unit})": route_lengths(scenario, routes),
            "Repeats": np.array([route.repeats for route in routes], dtype=int),
            wording.heading("Cost", wording.cost_unit): route_costs(scenario, routes),
            "Stops in order, with their loads": pd.Series(visits, dtype=object),
        }
    )

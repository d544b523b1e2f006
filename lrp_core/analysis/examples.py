"""Ready scenarios, so that there is always something to compare."""

from dataclasses import replace
from functools import cache

from lrp_core.io.datasets import built_in
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.result import Result
from lrp_core.solvers.entry import solve

EXAMPLES: dict[str, dict[str, Value]] = {
    "Example: 49 capitals": {},
    "Example: tight capacity": {"capacity": 32_000},
    "Example: supplier gets worse": {"low_yield": 0, "low_duration": 4, "high_duration": 1},
    "Example: serve everyone": {"lost_sale_cost": None},
}


@cache
def example(name: str) -> Result:
    """Return the solved example of this name."""
    scenario = built_in("daskin49").with_parameters(**EXAMPLES[name])
    # The time limit is ours, and must not become an input of whoever opens the example.
    return replace(solve(replace(scenario, name=name), time_limit=10), entered={})

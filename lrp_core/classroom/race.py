"""Every method on one scenario, over several seeds."""

from dataclasses import replace
from itertools import product

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.solvers.settings import METHODS, GASettings


def race(scenario: Scenario, seeds: int, paper_settings: GASettings, batch: Batch) -> list[Result]:
    """Run every method with each seed, one at a time so that their clocks can be compared.

    A target gap is not applied, since the race is about how near each method gets. With products,
    only the methods that take them run.
    """
    methods = [name for name in METHODS if METHODS[name].takes_products or not scenario.products]
    tasks = []
    for seed, method in product(range(seeds), methods):
        settings = paper_settings if method == "ga-paper" else GASettings()
        tasks.append(
            (scenario, Solver(method, seed, time_limit=batch.solver.time_limit, settings=settings))
        )
    outcomes = replace(batch, threads=1).run(tasks)
    return [outcome.result for outcome in outcomes if outcome.result] or [outcomes[0].require()]

"""Every method on one scenario, over several seeds."""

from dataclasses import replace

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.solvers.settings import METHODS, GASettings


def race(scenario: Scenario, seeds: int, paper_settings: GASettings, batch: Batch) -> list[Result]:
    """One run at a time, so that their clocks can be compared."""
    tasks = [
        (
            scenario,
            Solver(
                method,
                seed,
                batch.solver.time_limit,
                paper_settings if method == "ga-paper" else GASettings(),
            ),
        )
        for seed in range(seeds)
        for method in METHODS
    ]
    outcomes = replace(batch, threads=1).run(tasks)
    return [outcome.result for outcome in outcomes if outcome.result] or [outcomes[0].require()]

"""What the model is worth: the true cost of designs made with simpler models."""

from dataclasses import dataclass

from lrp_core.analysis.batch import Batch, Outcome
from lrp_core.analysis.compare import same_design, verdict
from lrp_core.analysis.failures import with_downtime_times
from lrp_core.analysis.given_network import serving
from lrp_core.analysis.stopping import solve_to_the_end
from lrp_core.model.errors import InputError
from lrp_core.model.evaluator import evaluate_design
from lrp_core.model.inputs.parameters import YIELD_KEYS
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario


@dataclass(frozen=True)
class Shortcut:
    """A simpler model, and what its design truly costs."""

    name: str
    result: Result | None  # the shortcut's design, evaluated by the full model
    finding: str


def shortcuts(best: Result, batch: Batch) -> list[Shortcut]:
    """Solve each simpler model, and evaluate its design by the full one."""
    scenario = best.scenario
    simpler = {
        "Ignoring yield": _steady(scenario),
        "Ignoring inventory": scenario.with_parameters(inventory_weight=0),
        "Serving everyone": serving(scenario),
    }
    if scenario.failing:
        simpler["Ignoring failures"] = with_downtime_times(scenario, 0)
    outcomes = solve_to_the_end(list(simpler.values()), batch.without_target_gap())
    return [
        _evaluated(name, outcome, best) for name, outcome in zip(simpler, outcomes, strict=True)
    ]


def _evaluated(name: str, outcome: Outcome, best: Result) -> Shortcut:
    if outcome.result is None:
        return Shortcut(name, None, f"No design. {outcome.message}")
    try:
        result = Result(evaluate_design(best.scenario, outcome.result.design))
    except InputError as error:  # real yields need larger orders than a limit allows
        return Shortcut(name, None, f"It cannot be run. {error.problems[0]}")
    same = same_design(result, best)
    return Shortcut(
        name, result, "The same design: no difference here." if same else verdict(best, result)
    )


def _steady(scenario: Scenario) -> Scenario:
    return scenario.inheriting(*YIELD_KEYS).with_parameters(low_yield=100, high_yield=100)

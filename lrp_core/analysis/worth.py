"""What the model is worth: the true cost of designs made with simpler models."""

from dataclasses import dataclass

from lrp_core.analysis.batch import Batch
from lrp_core.analysis.compare import verdict
from lrp_core.model.evaluator import price
from lrp_core.model.parameters import YIELD_KEYS
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario


@dataclass(frozen=True)
class Shortcut:
    name: str
    result: Result | None  # the shortcut's design, priced by the full model
    finding: str


def shortcuts(best: Result, batch: Batch) -> list[Shortcut]:
    scenario = best.scenario
    everyone = scenario.inheriting("lost_sale_cost", "lost_margin")
    everyone = everyone.with_parameters(lost_sale_cost=None, lost_margin=None)
    simpler = {
        "Ignoring yield": _steady(scenario),
        "Ignoring inventory": scenario.with_parameters(inventory_weight=0),
        "Serving everyone": everyone,
    }
    found = []
    for name, outcome in zip(simpler, batch.solve_all(list(simpler.values())), strict=True):
        if outcome.result is None:
            found.append(Shortcut(name, None, f"No design. {outcome.message}"))
            continue
        result = Result(price(scenario, outcome.result.design))
        same = result.open_sites == best.open_sites and result.assignments == best.assignments
        finding = "The same design: no difference here." if same else verdict(best, result)
        found.append(Shortcut(name, result, finding))
    return found


def _steady(scenario: Scenario) -> Scenario:
    return scenario.inheriting(*YIELD_KEYS).with_parameters(low_yield=100, high_yield=100)

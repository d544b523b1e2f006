"""Pricing today's network for a page."""

from lrp_core.analysis.given_network import ASSIGNER
from lrp_core.analysis.today import Baseline, price_today
from lrp_core.entered.today import Today
from lrp_core.model.scenario import Scenario
from lrp_ui.state.runs import Run
from lrp_ui.state.session import session_cache
from lrp_ui.widgets.running import wait_for


def todays_cost(scenario: Scenario, today: Today) -> Baseline:
    """Return today's network priced on a scenario. Customers without a DC need the solver."""
    question, state = (scenario.fingerprint, scenario.placeholders, today), session_cache()
    if len(today.assignments) < len(scenario.customers):
        return wait_for(
            "todays_cost",
            question,
            lambda job: price_today(scenario, today.dcs, today.assignments, job),
            [ASSIGNER.method],
        )
    if state.get("priced_today") != question:
        baseline = price_today(scenario, today.dcs, today.assignments)
        state |= {"priced_today": question, "todays_cost": baseline}
    return state["todays_cost"]


def baseline_of_run(run: Run) -> Baseline:
    """Return today's network on a run's own inputs; empty if there is none to set against it."""
    return todays_cost(run.result.scenario, run.inputs.today) if run.has_today else Baseline()

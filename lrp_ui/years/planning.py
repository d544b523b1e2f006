"""The study behind the Plan page: what it asks, and running it."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from lrp_core.analysis.batch import Solver
from lrp_core.analysis.today import current_dcs
from lrp_core.analysis.years.plan import run_plan
from lrp_core.model.inputs.parameters import EXISTING_SIZE
from lrp_core.model.result import Progress
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.model.stop import Stop
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets.staged_actions import save_and_download
from lrp_ui.widgets.staged_study import staged_solver, staged_study

KEY = "plan"


def plan_study(work: WorkInProgress, link: Callable[[], object]) -> tuple[PlanResult | None, bool]:
    """Draw the button, Stop and the progress. Return the latest plan, and whether it is stale."""
    scenario, today = work.inputs.scenario, work.inputs.today
    if today.dcs and not scenario.todays_sites:  # it drops customers, which no scenario can say
        scenario = scenario.with_today(today.dcs, today.assignments, today.sizes)
    entry = today.entry if None in today.assigned_sites else None
    if (latest := work.studies.get(KEY)) is not None and latest.question is None:  # it was saved
        asked = _question(latest.outcome.scenario, latest.outcome.entered.get("today"))
        work.studies[KEY] = replace(latest, question=asked, solver=staged_solver())

    def task(solver: Solver, stop: Stop, progress: Callable[[Progress], object]) -> PlanResult:
        return run_plan(scenario, solver, stop, progress, entry)

    def actions(plan: PlanResult) -> None:
        save_and_download(plan)
        link()

    question = _question(scenario, entry)
    plan = staged_study(KEY, question, task, "Find the plan", actions)
    latest = work.studies.get(KEY)
    return plan, not (latest and latest.answers(question, staged_solver()))


def _question(scenario: Scenario, entry: Mapping[str, Any] | None) -> list[str]:
    """Return the fingerprint and a digest of today's network, which that may leave out."""
    sites = json.dumps([scenario.todays_sites, sorted(scenario.sites.fact(EXISTING_SIZE).items())])
    today = hashlib.sha256(sites.encode() + current_dcs(scenario, entry).tobytes())
    return [scenario.fingerprint, today.hexdigest()]

"""The business case in a board's words and figures."""

from typing import Any, NamedTuple

import numpy as np

from lrp_core.analysis.compare import resizing_verb
from lrp_core.analysis.reassigning import saving_by_reassigning
from lrp_core.analysis.today import Baseline
from lrp_core.model.arrays import Array
from lrp_core.model.business_case import BusinessCase
from lrp_core.model.inputs.parameters import CLOSED, OPEN
from lrp_core.model.result import OPTIMAL_GAP, Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.changes import Change, annuity, todays_rents
from lrp_core.wording.numbers import counted, exact, listed

KEEP = "Keep today's network"
BREAKS_RULES = (
    "Today's network breaks rules that the proposal keeps. Part of the cost buys that improvement."
)
_WORTH_SAYING = 0.02  # of the saving
MOST_NAMED = 12  # sites in one sentence


class Headline(NamedTuple):
    """One of the figures that a board looks at first."""

    label: str
    value: str
    note: str


def case_of(result: Result, today: Result) -> BusinessCase:
    """Return a result's case against today's network, which is priced already."""
    return BusinessCase(result.evaluation, today.total_cost)


def leading_case(result: Result, baseline: Baseline) -> BusinessCase | None:
    """Return the case if it is to lead a page: sites change, and their one-off costs are given."""
    if baseline.result is None or not result.scenario.has_one_off_costs:
        return None
    case = case_of(result, baseline.result)
    return case if case.changes and case.is_priced else None


def headlines(case: BusinessCase) -> list[Headline]:
    """Return the net present value, the saving, the one-off cost and the payback."""
    wording, saving = case.proposal.scenario.wording, case.running_saving
    return [
        Headline(
            "Net present value",
            wording.round_money(case.net_present_value),
            over_the_horizon(case.proposal.scenario),
        ),
        Headline(
            "Running saving" if saving >= 0 else "Extra running cost",
            wording.round_cost(abs(saving)),
            "against today",
        ),
        Headline("One-off cost", wording.round_money(case.one_off_cost), _paid_when(case)),
        Headline("Payback", payback_text(case), "until savings cover the one-off costs"),
    ]


def over_the_horizon(scenario: Scenario) -> str:
    """Return the horizon and the rate, as in "over 5 years at 8%"."""
    given = scenario.parameters
    return f"over {counted(given['horizon'], 'year')} at {exact(given['discount_rate'])}%"


def payback_text(case: BusinessCase) -> str:
    """Return the payback, as in "2.4 years", "at once" or "never"."""
    return "never" if case.payback_years is None else years_text(case.payback_years)


def years_text(years: float) -> str:
    """Return how long a payback takes."""
    if years >= 1:
        return "1 year" if years < 1.05 else f"{years:,.1f} years"
    return counted(max(round(12 * years), 1), "month") if years else "at once"


def worth_text(result: Result, today: Result) -> str:
    """Return what the changes cost and are worth or, without one-off costs, the most they may."""
    case = case_of(result, today)
    scenario, money = case.proposal.scenario, case.proposal.scenario.wording.round_money
    if same_sites(result, today) or not case.changes:
        return ""
    if not case.is_priced:
        if case.running_saving <= 0:
            return "That is before the one-off costs of changing sites, which are not given."
        return (
            f"That is before one-off costs: the change could cost up to {money(case.saving_value)} "
            f"and still pay, {over_the_horizon(scenario)}. {_without_changes(case, today)}"
        ).strip()
    once = f"{'costs' if case.one_off_cost >= 0 else 'brings in'} {money(abs(case.one_off_cost))}"
    pays = {None: "never pays back", 0.0: "pays back at once"}.get(
        case.payback_years, f"pays back in {payback_text(case)}"
    )
    return (
        f"The change {once} once, and {pays}. Its net present value is "
        f"{money(case.net_present_value)} {over_the_horizon(scenario)}. {provisos(case, today)}"
    ).strip()


def provisos(case: BusinessCase, today: Result) -> str:
    """Return what a reader must know before acting on a case's figures."""
    horizon = counted(case.proposal.scenario.parameters["horizon"], "year")
    said = (
        f"It does not pay within {horizon}." if case.net_present_value < 0 else "",
        _unpriced(case),
        shrunk_under_lease(case),
        _without_changes(case, today),
    )
    return " ".join(filter(None, said))


def _without_changes(case: BusinessCase, today: Result) -> str:
    """Return how much of the saving needs no change of sites."""
    scenario, saving = case.proposal.scenario, case.running_saving
    free = saving_by_reassigning(today.evaluation, scenario) if saving > 0 else 0.0
    if free <= _WORTH_SAYING * abs(saving):
        return ""
    worth = scenario.wording.round_money(annuity(scenario) * free)
    return f"Moving customers among today's DCs would alone be worth {worth} or more."


def shrunk_under_lease(case: BusinessCase, years: Array | int = 1) -> str:
    """Return the warning for DCs that shrink, in these years, before their lease ends."""
    design, scenario = case.proposal, case.proposal.scenario
    cheaper = design.is_open & (design.site_values("fixed_cost") < todays_rents(scenario))
    sites = np.flatnonzero(cheaper & (scenario.values("lease_years") >= years))
    names = listed([scenario.sites.plain_titles[site] for site in sites])
    return f"The lower rent counts at once, despite the lease, at {names}." if len(sites) else ""


def growth_text(scenario: Scenario) -> str:
    """Return that a design leaves out the growth that is given; empty if none is."""
    if not scenario.has_growth:
        return ""
    return "These figures take demand as flat, and leave out the growth that is given."


def limit_text(result: Result) -> str:
    """Return that the limit on changes may hold a result back, if it makes all that are allowed."""
    most = result.scenario.parameters["max_changes"]
    if not (
        most
        and result.bounded
        and len(result.evaluation.changes) == most < len(result.scenario.sites)
    ):
        return ""
    return f"It was limited to {counted(most, 'change')}, and more may save more."


def _unpriced(case: BusinessCase) -> str:
    """Return the warning for changes that count as free, since no cost is given for them."""
    if not (unpriced := case.unpriced):
        return ""
    scenario = case.proposal.scenario
    steps = changes_text(scenario, unpriced).removesuffix(".")
    room = scenario.wording.round_money(case.net_present_value)
    most = f" The case holds if they cost up to {room}." if case.net_present_value > 0 else ""
    return f"No one-off cost is given for these, so they count as free: {steps}.{most}"


def keeping_advice(result: Result, baseline: Baseline) -> str:
    """Return the advice to keep today's network, if it keeps the rules and no change pays."""
    if (today := baseline.result) is None or not result.bounded:
        return ""
    case, scenario = case_of(result, today), result.scenario
    if same_sites(result, today):
        if scenario.parameters["max_changes"] == 0:
            return f"{KEEP}: no change is allowed."
        proven = result.status == "optimal"
        return f"{KEEP}: no change of sites {'pays' if proven else 'was found that pays'}."
    loses = today.total_cost - result.total_cost <= OPTIMAL_GAP * abs(today.total_cost)
    if baseline.breaches or not loses or not case.changes:
        return ""
    return f"{KEEP}: the change that was found does not pay."


def changes_text(scenario: Scenario, changes: list[Change]) -> str:
    """Return changes as a plan, as in "Open Lyon (S). Grow Evry from M to L. Close Venlo."."""
    steps: dict[str, list[str]] = {
        verb: [] for verb in ("Open", "Grow", "Shrink", "Resize", "Close")
    }
    for id_, before, after in changes:
        name = scenario.sites.plain_titles_of([id_])[0]
        if after == CLOSED:
            steps["Close"].append(name)
        elif before == CLOSED:
            steps["Open"].append(name if after == OPEN else f"{name} ({after})")
        else:
            verb = resizing_verb(scenario, id_, before, after)
            steps[verb].append(f"{name} from {before} to {after}")
    return " ".join(
        f"{verb} {listed(names, MOST_NAMED)}." for verb, names in steps.items() if names
    )


def sized_names(result: Result, dcs: list[str]) -> list[str]:
    """Return the names of some of a result's DCs, each with its size if it has one."""
    sizes, names = result.sizes, result.scenario.sites.plain_titles_of(dcs)
    return [f"{n} ({sizes[dc]})" if dc in sizes else n for dc, n in zip(dcs, names, strict=True)]


def in_part(customers: list[str], without: Result) -> str:
    """Return words such as " in part" if the design `without` these customers gives them some."""
    if not (customers and without.scenario.has_products):
        return ""
    assignments: dict[str, Any] = without.assignments
    partly = [any(assignments[customer].values()) for customer in customers]
    return " in part" if all(partly) else " in whole or in part" if any(partly) else ""


def same_sites(one: Result, other: Result) -> bool:
    """Return whether two results open the same sites at the same sizes."""
    return (one.open_sites, one.sizes) == (other.open_sites, other.sizes)


def _paid_when(case: BusinessCase) -> str:
    money = case.proposal.scenario.wording.round_money
    if not case.leases_paid(1.0):
        return "paid at the start"
    return f"{money(case.one_off_cost - case.paid_at_once)} of it for leases, discounted"

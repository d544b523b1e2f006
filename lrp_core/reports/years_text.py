"""A plan over the years in a board's words and figures."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from lrp_core.analysis.breaches import OVERFULL
from lrp_core.analysis.today import current_dcs
from lrp_core.analysis.years.cash import CashFlow
from lrp_core.analysis.years.outlook import Outlook, overflow_as_assigned
from lrp_core.analysis.years.room import todays_capacities
from lrp_core.model.business_case import BusinessCase
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.model.terms.changes import Change, todays_options
from lrp_core.reports.case_text import (
    KEEP,
    Headline,
    changes_text,
    over_the_horizon,
    shrunk_under_lease,
    years_text,
)
from lrp_core.reports.years_rules import broken_rules, in_years, only_lacks_room, what_it_breaks
from lrp_core.wording.numbers import counted, listed

_MOST_STEPS = 8  # years with changes that a headline names


def steps(plan: PlanResult) -> dict[int, str]:
    """Return what to do at the start of each year in which something changes."""
    return {
        year: changes_text(plan.scenario, [Change(c.id, c.before, c.after) for c in changes])
        for year, changes in groupby(plan.changes, lambda change: change.year)
    }


def advice(plan: PlanResult) -> list[str]:
    """Return a line for each year with changes, or the advice to change nothing."""
    if lines := [f"Year {year}: {text}" for year, text in steps(plan).items()]:
        later = len(lines) - _MOST_STEPS
        rest = [f"Changes follow in {counted(later, 'more year')}."] if later > 0 else []
        return lines[:_MOST_STEPS] + rest
    if not plan.scenario.todays_sites:
        return ["Open no DC."]
    why = "no change of sites " + ("pays" if plan.status == "optimal" else "was found that pays")
    if plan.scenario.parameters["max_changes"] == 0:
        why = "no change is allowed"
    return [f"{KEEP} for {counted(len(plan.years), 'year')}: {why}."]


def cost_text(plan: PlanResult) -> str:
    """Return the plan's present cost, and how near the least that is known to be."""
    cost = plan.scenario.wording.round_money(plan.present_cost)
    return f"The present cost is {cost} {over_the_horizon(plan.scenario)} ({plan.quality})."


def headlines(plan: PlanResult) -> list[Headline]:
    """Return the present cost, its quality, its worth against doing nothing, and the room."""
    cash, outlook = CashFlow(plan), Outlook.of(plan)
    money, horizon = plan.scenario.wording.round_money, over_the_horizon(plan.scenario)
    figures = [
        Headline("Present cost", money(plan.present_cost), f"all costs {horizon}"),
        Headline("Quality", plan.quality, "by a lower bound on the cost of every plan"),
    ]
    if cash.is_compared:
        value, against = cash.net_present_value, f"against {against_what(plan)}"
        if value < 0 and outlook.lifted:
            figures.append(Headline(f"Price of {_what_it_buys(plan)}", money(-value), against))
        elif _all_free(plan):
            figures.append(Headline("Worth before one-off costs", money(value), against))
        else:
            figures.append(Headline("Net present value", money(value), against))
            if plan.changes:
                note = "from the start, until the same savings cover the changes"
                figures.append(Headline("Payback", _payback(cash), note))
    if _has_limits(plan):
        note = "at this growth, the first year in which no assignment keeps today's capacities"
        # Customers who stay where they are may overfill one DC while others still have room.
        sooner = outlook.overfull and outlook.overfull[0] != outlook.out_of_room
        label = "Full even if customers move" if sooner else "Today's DCs are full"
        figures.append(Headline(label, _full_when(plan, outlook), note))
    return figures


def against_what(plan: PlanResult) -> str:
    """Return "doing nothing", with the warning that goes wherever a plan is set against it."""
    if not (outlook := Outlook.of(plan)).lifted:
        return "doing nothing"
    when = in_years(plan, outlook.lifted)
    return f"doing nothing, which is no real option {when}: {what_it_breaks(plan)}"


def room_text(plan: PlanResult) -> str:
    """Return when today's network runs out of room; empty if there is none today."""
    if not plan.doing_nothing:
        return ""
    if not _has_limits(plan):
        return "Today's DCs have no capacities, so they never run out of room."
    outlook, scenario = Outlook.of(plan), plan.scenario
    full, unsure, overflow = outlook.out_of_room, outlook.first_unsure, overflow_as_assigned(plan)
    proof = "no assignment of its customers keeps its capacities" + (
        " at the peak" if scenario.uses("peak_factor") else ""
    )
    if full and unsure:
        said = (
            f"Today's network is out of room by year {full}, when {proof}. "
            f"It may be from year {unsure}, which could not be settled."
        )
    elif full:
        said = f"Today's network runs out of room in year {full}: {proof} (proven at this growth)."
    elif unsure:
        said = (
            f"It is not settled whether today's network has room {in_years(plan, outlook.unsure)}."
        )
    else:
        moved = ", if customers move among its DCs" if overflow else ""
        said = f"Today's network has room up to year {len(plan.years)}{moved}."
    if overflow is None:
        return said
    names = listed([scenario.sites.plain_titles[site] for site in overflow.sites])
    return (
        f"{said} With customers left at their current DC, the first overflow comes in year "
        f"{overflow.year}, at {names}."
    )


def worth_text(plan: PlanResult) -> str:
    """Return what the plan is worth against doing nothing, or why it is not set against it."""
    cash, outlook = CashFlow(plan), Outlook.of(plan)
    if not cash.is_compared:
        reasons = (year.doubts[0] for year in plan.doing_nothing if year.cost is None)
        why = next(reasons, "No network today is given.")
        return f"{why} So the cash is the plan's own, and is not set against doing nothing."
    value, money = cash.net_present_value, plan.scenario.wording.round_money
    worth = f"the plan's net present value is {money(value)}{_pays_back(cash)}."
    if outlook.lifted:
        closed = (
            f"Doing nothing is no real option {in_years(plan, outlook.lifted)}: "
            f"{what_it_breaks(plan)}, and is priced with those limits lifted."
        )
        if value >= 0:
            return f"{closed} Even against that, {worth}"
        most = "" if plan.status == "optimal" else "at most "
        return (
            f"{closed} The plan's present cost is {money(-value)} higher. That is no loss: "
            f"{_what_it_buys(plan)} costs {most}that much."
        )
    said = f"Against doing nothing, {worth}"
    if value < 0:
        said = f"The plan that was found costs {money(-value)} more than doing nothing."
    elif not value and not plan.changes:
        said = "The plan costs the same as doing nothing."
    if not outlook.without_room:
        return said
    when = in_years(plan, outlook.without_room)
    return f"Doing nothing turns customers away {when}, and pays for the lost sales. {said}"


def timing_text(plan: PlanResult) -> str:
    """Return why the years of the changes mean little, if they do."""
    lacking, free = [], _all_at_once(plan).unpriced
    if not plan.scenario.has_growth and plan.years[1:]:
        lacking.append("no growth is given")
    if _all_free(plan):
        lacking.append("the changes have no one-off cost")
    said = f"The timing means little, since {' and '.join(lacking)}." if lacking else ""
    if not free or _all_free(plan):
        return said
    some = f"These have no one-off cost, so they count as free: {changes_text(plan.scenario, free)}"
    return f"{said} {some}".strip()


def provisos(plan: PlanResult) -> list[str]:
    """Return what a reader must know before acting on a plan."""
    scenario, years = plan.scenario, len(plan.years)
    most = scenario.parameters["max_changes"]
    cut_short = plan.cut_short and plan.status != "optimal"
    change_years = 1 + np.count_nonzero(plan.options == todays_options(scenario), axis=0)
    said = (
        "The search was cut short, and more time may find a cheaper plan." if cut_short else "",
        *plan.notices,
        timing_text(plan),
        shrunk_under_lease(_all_at_once(plan), change_years),
        f"It was limited to {counted(most, 'change')}, and more may save more."
        if most and len(plan.changes) == most < len(scenario.sites)
        else "",
        *_about_doing_nothing(plan),
        f"Nothing after year {years} counts, so a late change has little time to pay. Prices and "
        "rents stay as they are today.",
    )
    return list(filter(None, said))


def _about_doing_nothing(plan: PlanResult) -> list[str]:
    if not CashFlow(plan).is_compared:
        return []
    said, doubted = [], dict[str, list[int]]()
    if (current_dcs(plan.scenario) >= 0).any():
        said.append(
            "Doing nothing leaves customers at their current DC, so the saving includes what "
            "moving them among today's DCs would save alone."
        )
    if others := [years[0] for kind, years in broken_rules(plan).items() if kind != OVERFULL]:
        first = min(others)
        broken = " ".join(plan.doing_nothing[first - 1].breaches)
        said.append(f"What doing nothing breaks in year {first}: {broken}")
    for at, year in enumerate(plan.doing_nothing, 1):
        for doubt in year.doubts:
            doubted.setdefault(doubt, []).append(at)
    for when, doubts in groupby(doubted, doubted.__getitem__):
        said.append(f"Doing nothing, {in_years(plan, when)}: {' '.join(doubts)}")
    return said


def _all_at_once(plan: PlanResult) -> BusinessCase:
    """Return a case that has all the plan's changes, for what it says of them and not of money."""
    return BusinessCase(replace(plan.years[-1].evaluation, scenario=plan.scenario), 0.0)


def _all_free(plan: PlanResult) -> bool:
    """Return whether there are changes, and none has a one-off cost."""
    return 0 < len(_all_at_once(plan).unpriced) == len(plan.changes)


def _has_limits(plan: PlanResult) -> bool:
    """Return whether any of today's DCs has a capacity."""
    capacities = todays_capacities(plan.scenario)[todays_options(plan.scenario) >= 0]
    return bool(plan.doing_nothing) and bool(np.isfinite(capacities).any())


def _full_when(plan: PlanResult, outlook: Outlook) -> str:
    if outlook.out_of_room:
        return f"{'by' if outlook.first_unsure else 'in'} year {outlook.out_of_room}"
    return "not settled" if outlook.unsure else f"not by year {len(plan.years)}"


def _what_it_buys(plan: PlanResult) -> str:
    return "making room" if only_lacks_room(plan) else "keeping the rules"


def _payback(cash: CashFlow) -> str:
    years = cash.payback_years
    return f"not by year {len(cash.plan.years)}" if years is None else years_text(years)


def _pays_back(cash: CashFlow) -> str:
    if not cash.plan.changes:
        return ""
    if _all_free(cash.plan):
        return ", before one-off costs"
    if (years := cash.payback_years) is None:
        return f", but it has not paid back by the end of year {len(cash.plan.years)}"
    return (
        f", and it has paid back after {years_text(years)}"
        if years
        else ", and its cash is never behind"
    )

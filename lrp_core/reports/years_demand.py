"""The demand that a plan assumes, and how far that is from the figures given by year."""

import numpy as np

from lrp_core.analysis.years.outlook import Outlook
from lrp_core.analysis.years.room import todays_capacities
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.forecast import Forecast
from lrp_core.model.regions import regions
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.model.terms.changes import todays_options
from lrp_core.model.terms.term import has_room
from lrp_core.wording.numbers import amount, listed, percent, rate_span

_MOST_GROUPS = 12
_NOTABLE_MISS = 0.005  # of a year's total


def demand_text(plan: PlanResult, by_group: bool = True) -> str:
    """Return what year 1 is, and how demand grows from it."""
    scenario, totals = plan.scenario, _totals(plan)
    rates, said = scenario.values("growth"), "Year 1 is the demand as entered, without growth."
    if len(totals) < 2 or not rates[scenario.demand > 0].any():
        return "Every year has the demand as entered."
    overall = 100 * (totals[-1] / totals[0]) ** (1 / (len(totals) - 1)) - 100
    differ = np.ptp(rates[scenario.demand > 0]) > 0
    rate = rate_span([round(abs(overall), 1 if differ else 6)])
    return (
        f"{said} From year 2 it {'falls' if overall < 0 else 'grows'} by {rate} a year"
        f"{' overall' if differ else ''}, from {amount(totals[0])} to "
        f"{scenario.wording.flow(totals[-1])} in year {len(totals)}"
        f"{f' ({_by_group(scenario, rates)})' if differ and by_group else ''}."
    )


def fit_text(plan: PlanResult) -> str:
    """Return where the plan's demand departs from the figures given by year, if it does."""
    forecast, totals = Forecast.of(plan.scenario.fitted), _totals(plan)
    if not forecast.totals:
        return ""
    given = {year: total for year, total in forecast.totals.items() if year <= len(totals)}
    last, said = max(forecast.totals), []
    year = max(given, key=lambda at: abs(totals[at - 1] - given[at]), default=0)
    if year and (miss := abs(totals[year - 1] - given[year])) > _NOTABLE_MISS * given[year]:
        share = f" by {percent(miss / given[year])}" if given[year] else ""
        said.append(
            f"It misses your total of year {year}{share}, with {amount(totals[year - 1])} for "
            f"your {plan.scenario.wording.flow(given[year])}."
        )
        if full := _full_sooner(plan, given):
            said.append(f"By your totals, today's DCs are full in year {full} already.")
    if forecast.left_out and forecast.totals[last] and len(totals) > 1:
        names = listed(sorted(forecast.whose, key=lambda name: -forecast.whose[name]))
        others = sum(forecast.whose.values()) < 0.999 * forecast.left_out
        whose = f"{names}{' and others' * others}" if names else "some customers or products"
        said.append(
            f"It leaves out {whose}, with no demand in year 1 and "
            f"{percent(forecast.left_out / forecast.totals[last])} of it in year {last}."
        )
    if len(totals) > last:
        said.append(f"Your figures end with year {last}, and the plan carries the rate on.")
    opening = "Growth is a steady rate, fitted to your figures by year."
    return " ".join([opening, *said]) if said else ""


def _totals(plan: PlanResult) -> list[float]:
    return [float(year.scenario.demand.sum()) for year in plan.years]


def _full_sooner(plan: PlanResult, given: dict[int, float]) -> int | None:
    """Return the first year whose given total is above today's room, if the plan's is later."""
    scenario = plan.scenario
    if not plan.doing_nothing or scenario.uses("space"):
        return None
    room = todays_capacities(scenario)[todays_options(scenario) >= 0].sum()
    peak, planned = scenario.parameters["peak_factor"], Outlook.of(plan).out_of_room or np.inf
    full = (at for at, total in given.items() if not has_room(np.array(peak * total), room))
    return next((at for at in full if at < planned), None)


def _by_group(scenario: Scenario, rates: Array) -> str:
    """Return the rates of the regions or of the products, if those explain them; else the span."""
    buying = scenario.demand > 0
    groupings = [
        {name: np.isin(scenario.stream_customers, rows) for name, rows in regions(scenario).items()}
    ]
    if scenario.products:
        titles = enumerate(scenario.products.plain_titles)
        groupings.insert(0, {title: scenario.stream_products == at for at, title in titles})
    for groups in groupings:
        own = {name: rates[rows & buying] for name, rows in groups.items() if (rows & buying).any()}
        if 0 < len(own) <= _MOST_GROUPS and not any(np.ptp(each) for each in own.values()):
            return "; ".join(f"{name} {rate_span(each)}" for name, each in own.items())
    return f"{rate_span(rates[buying])} by customer"

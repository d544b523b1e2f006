"""A plan over the years as sentences, tables and figures, for the page and for every export."""

import numpy as np
import pandas as pd

from lrp_core.analysis.compare import resizing_verb
from lrp_core.analysis.years.cash import CashFlow
from lrp_core.analysis.years.outlook import Outlook
from lrp_core.figures import years as charts
from lrp_core.figures.style import Figure
from lrp_core.model.inputs.parameters import CLOSED
from lrp_core.model.stages.plan_result import PlanResult, UnchangedYear
from lrp_core.model.stages.years import DatedChange
from lrp_core.model.terms.changes import periods_in_a_year
from lrp_core.reports import years_text as words
from lrp_core.reports.tables import without_empty
from lrp_core.reports.years_demand import demand_text, fit_text
from lrp_core.reports.years_rules import late_rules_text

TIMELINE, CAPACITY = "The sites, year by year", "Capacity against demand"
_MOST_MAPS = 6
_ROOM = {True: "yes", False: "no", None: "not settled"}


def findings(plan: PlanResult) -> list[str]:
    """Return the advice and its cost, what that assumes, the room, the worth and the provisos."""
    headline = " ".join([*words.advice(plan), words.cost_text(plan)])
    assumed = fit_text(plan), late_rules_text(plan), demand_text(plan)
    said = headline, *assumed, words.room_text(plan), words.worth_text(plan), *words.provisos(plan)
    return list(filter(None, said))


def tables(plan: PlanResult) -> dict[str, pd.DataFrame]:
    """Return the plan's tables by title, without those that would have no rows."""
    found = {
        "Changes": _changes_table(plan),
        "Cash flow": _cash_table(plan),
        "Years": _years_table(plan),
        "DCs by year": _dc_table(plan),
        "Doing nothing": _doing_nothing_table(plan),
    }
    return {title: without_empty(table) for title, table in found.items() if len(table)}


def figures(plan: PlanResult, height: int = 460, width: int = 940) -> dict[str, Figure]:
    """Return the plan's figures by title, with maps of this size for the years with changes."""
    found = {
        TIMELINE: charts.timeline(plan),
        capacity_title(plan): charts.capacity(plan),
        cash_title(plan): charts.cash_flow(plan),
    }
    if plan.scenario.located:
        changing = list(words.steps(plan)) or [1]
        for year in dict.fromkeys([*changing[: _MOST_MAPS - 1], changing[-1]]):
            found[f"The network in year {year}"] = charts.year_map(plan, year, height, width)
    return found


def capacity_title(plan: PlanResult) -> str:
    return CAPACITY if plan.scenario.uses("capacity") else "Demand"


def cash_title(plan: PlanResult) -> str:
    compared = CashFlow(plan).is_compared
    return "Cash flow against doing nothing" if compared else "The plan's own cash"


def _changes_table(plan: PlanResult) -> pd.DataFrame:
    scenario, changes, wording = plan.scenario, plan.changes, plan.scenario.wording

    def verb(change: DatedChange) -> str:
        if CLOSED in (change.before, change.after):
            return "Close" if change.after == CLOSED else "Open"
        return resizing_verb(scenario, change.id, change.before, change.after)

    return pd.DataFrame(
        {
            "Year": [change.year for change in changes],
            "Site": scenario.sites.plain_titles_of([change.id for change in changes]),
            "Change": [verb(change) for change in changes],
            "From": [change.before for change in changes],
            "To": [change.after for change in changes],
            wording.heading("Paid at once", wording.sign): plan.payments,
        }
    )


def _cash_table(plan: PlanResult) -> pd.DataFrame:
    cash, wording, lifted = CashFlow(plan), plan.scenario.wording, Outlook.of(plan).lifted
    years = range(1, len(plan.years) + 1)
    columns = {
        "Running saving" if cash.is_compared else "Running cost": cash.running,
        "Open and close": cash.one_off,
        "Leases": cash.leases,
        "Net cash": cash.net,
        "Cumulative cash": cash.net.cumsum(),
        "Present value": cash.present_values,
        "Cumulative present value": cash.present_values.cumsum(),
    }
    note = "no real option: priced with limits lifted" if cash.is_compared else ""
    return pd.DataFrame(
        {"Year": years}
        | {wording.heading(title, wording.sign): column for title, column in columns.items()}
        | {"Doing nothing": [note if year in lifted else "" for year in years]}
    )


def _years_table(plan: PlanResult) -> pd.DataFrame:
    wording, designs = plan.scenario.wording, [year.evaluation for year in plan.years]
    distance = wording.heading("Mean distance", plan.scenario.unit)
    columns = {
        "Year": range(1, len(designs) + 1),
        "DCs": [len(each.design.opened) for each in designs],
        wording.heading("Demand", wording.flow_unit): [d.scenario.demand.sum() for d in designs],
        "Demand served (%)": [100 * each.served_share for each in designs],
        distance: np.array([each.mean_distance for each in designs], dtype=float),
        wording.heading("Running cost", wording.cost_unit): [each.total_cost for each in designs],
        wording.emissions_heading: np.array([each.emissions for each in designs], dtype=float),
    }
    if (periods := periods_in_a_year(plan.scenario)) != 1:
        title = wording.heading("Running cost of the year", wording.sign)
        columns[title] = [periods * each.total_cost for each in designs]
    return pd.DataFrame(columns)


def _dc_table(plan: PlanResult) -> pd.DataFrame:
    scenario, wording, rows = plan.scenario, plan.scenario.wording, []
    for at, year in enumerate(plan.years, 1):
        design, full = year.evaluation, charts.shares_full(year.evaluation)
        rows += [
            (
                at,
                scenario.sites.plain_titles[dc],
                scenario.options.sizes[design.options[dc]] or "",
                design.units[dc],
                100 * full[dc],
            )
            for dc in design.design.opened
        ]
    used = "Capacity used at the peak (%)" if scenario.uses("peak_factor") else "Capacity used (%)"
    volume = wording.heading("Volume", wording.flow_unit)
    return pd.DataFrame(rows, columns=["Year", "DC", "Size", volume, used])


def _doing_nothing_table(plan: PlanResult) -> pd.DataFrame:
    years, wording = plan.doing_nothing, plan.scenario.wording
    costs = np.array([year.cost for year in years], dtype=float)
    return pd.DataFrame(
        {
            "Year": range(1, len(years) + 1),
            wording.heading("Running cost", wording.cost_unit): costs,
            "Room, if customers move": [_ROOM[year.has_room] for year in years],
            "Remarks": [_remarks(year) for year in years],
        }
    )


def _remarks(year: UnchangedYear) -> str:
    lifted = ["It is priced with those limits lifted."] if year.breaches else []
    return " ".join([*year.breaches, *lifted, *year.doubts])

"""The rules that doing nothing breaks, and those that a plan keeps only in its last year."""

import numpy as np

from lrp_core.analysis.breaches import OVERFULL, kind_of_breach
from lrp_core.analysis.today import current_dcs
from lrp_core.analysis.years.outlook import Outlook
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.options import NO_OPTION
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.wording.numbers import counted, listed, with_and


def broken_rules(plan: PlanResult) -> dict[str, list[int]]:
    """Return each kind of rule that doing nothing breaks, with its years."""
    found: dict[str, list[int]] = {}
    for at, year in enumerate(plan.doing_nothing, 1):
        for kind in dict.fromkeys(map(kind_of_breach, year.breaches)):
            found.setdefault(kind, []).append(at)
    return found


def only_lacks_room(plan: PlanResult) -> bool:
    return broken_rules(plan).keys() == {OVERFULL}


def what_it_breaks(plan: PlanResult) -> str:
    """Return a clause on all that doing nothing breaks, with the years of what is not constant."""
    lifted = Outlook.of(plan).lifted
    kinds = [
        kind if years == lifted else f"{kind} ({in_years(plan, years)})"
        for kind, years in broken_rules(plan).items()
    ]
    staying = "with customers left where they are, " * bool((current_dcs(plan.scenario) >= 0).any())
    return f"{staying}it {with_and(kinds)}"


def late_rules_text(plan: PlanResult) -> str:
    """Return where earlier years depart from the number of DCs or from the forced sites.

    No year can exceed the limit on changes, since each site changes at most once.
    """
    scenario, is_open = plan.scenario, plan.options != NO_OPTION
    (fewest, most), counts, said = scenario.dc_range, is_open.sum(axis=1), []

    def when(departs: Array) -> str:
        return in_years(plan, (np.flatnonzero(departs) + 1).tolist())

    for count in dict.fromkeys(counts[(counts < fewest) | (counts > most)].tolist()):
        limit = f"{'at most' if count > most else 'at least'} " * (fewest != most)
        asked = f"{limit}{most if count > most else fewest:,}"
        said.append(
            f"it runs {counted(count, 'DC')} {when(counts == count)}, where you set {asked}"
        )
    departs = scenario.status == np.where(is_open, FORCED_CLOSED, FORCED_OPEN)
    for site in np.flatnonzero(departs.any(axis=0)):
        rule, state = ("open", "closed") if is_open[-1, site] else ("closed", "open")
        name = scenario.sites.plain_titles[site]
        said.append(f"{name}, forced {rule}, is still {state} {when(departs[:, site])}")
    rules = ["the number of DCs"] * bool(((counts < fewest) | (counts > most)).any())
    rules += ["the forced sites"] * bool(departs.any())
    return (
        f"A plan must keep {' and '.join(rules)} only in its last year: {listed(said)}."
        if said
        else ""
    )


def in_years(plan: PlanResult, years: list[int]) -> str:
    """Return some of a plan's years in words, as in "from year 3" or "in years 1 to 2"."""
    first, last = years[0], years[-1]
    if len(years) == 1:
        return f"in year {first}"
    if len(years) == len(plan.years):
        return "from the start"
    if len(years) <= last - first:
        return f"in years {with_and([*map(str, years)])}"
    return f"from year {first}" if last == len(plan.years) else f"in years {first} to {last}"

"""`lrp stress`: say what losing each DC and each supplier of a design costs."""

from argparse import Namespace

import numpy as np

from lrp_core.analysis.batch import Batch
from lrp_core.analysis.outage import (
    USUAL_WEEKS,
    Outage,
    delivered,
    outages_of,
    stress,
    stress_suppliers,
)
from lrp_core.commands.options import notify, solver_from, source_from
from lrp_core.commands.solve import solve_on_terminal
from lrp_core.commands.terminal import print_json, watched_batch
from lrp_core.io.credits import credits_of
from lrp_core.model.errors import InputError
from lrp_core.model.evaluator import with_direct_lanes
from lrp_core.model.inputs.declaration import LARGEST
from lrp_core.model.result import Result
from lrp_core.model.terms.products import check_product
from lrp_core.model.warnings import placeholder_warning
from lrp_core.reports.study_tables import PRODUCT_SHARE, outage_table
from lrp_core.reports.tables import plain_text
from lrp_core.wording.durations import DAYS_IN
from lrp_core.wording.numbers import listed

_HEADINGS = {"dc": "DC", "supplier": "Supplier"}


def run(options: Namespace) -> None:
    solver, source = solver_from(options), source_from(options.source, options)
    scenario = source.scenario
    periods = _periods(options.days, scenario.wording.period)
    check_product(scenario, options.product)
    design = source.result or solve_on_terminal(scenario, solver)
    result = Result(with_direct_lanes(design.evaluation)) if design.routed else design

    def study(batch: Batch) -> dict[str, list[Outage]]:
        return {"dc": stress(result, batch), "supplier": stress_suppliers(result, batch)}

    tried = watched_batch(solver, study)
    outages = {kind: outages_of(rows, options.product) for kind, rows in tried.items()}
    shown = result if options.product is None else result.of_product(options.product)
    if options.json:
        print_json(
            [
                {
                    "id": outage.id,
                    "kind": kind,
                    "extra_cost": periods * outage.extra_cost,
                    "fill_rate": outage.fill_rate,
                }
                for kind in outages
                for outage in outages[kind]
            ]
        )
    else:
        tables = (
            plain_text(outage_table(rows, shown, _HEADINGS[kind], periods, with_unpriced=True))
            for kind, rows in outages.items()
            if rows
        )
        opening = f"Each is lost for {scenario.wording.time(periods)}."
        if options.product is not None:
            opening += f" {PRODUCT_SHARE}"
        print(opening if result.dcs else "No DC is open, so none can be lost.", *tables, sep="\n\n")
    notify(_notices(result, [*outages["dc"], *outages["supplier"]], sum(map(len, tried.values()))))
    notify(filter(None, [placeholder_warning(scenario), *credits_of([scenario])]))


def _periods(days: float | None, period: str | None) -> float:
    """Return the length of an outage in periods."""
    if days is None:
        return USUAL_WEEKS * DAYS_IN["week"] / DAYS_IN[period] if period else 1.0
    if not 0 < days <= LARGEST:
        raise InputError(f"--days must be a number above 0, not {days:g}.")
    if period is None:
        raise InputError(
            "--days needs to know what the demand is per. Add --set period=year or another period, "
            "or leave --days out for an outage of one period."
        )
    return days / DAYS_IN[period]


def _notices(result: Result, outages: list[Outage], tried: int) -> list[str]:
    notices = []
    if unpriced := [outage.site for outage in outages if outage.unpriced_demand]:
        notices.append(
            f"Losing {listed(unpriced)} strands units that have no price. They are taken to cost "
            "what serving them did, so the true loss is larger. Give their price with "
            "--set emergency_cost=MONEY."
        )
    if unproven := [outage.site for outage in outages if not outage.proven]:
        notices.append(f"A cheaper reassignment may exist without {listed(unproven)}.")
    suppliers = np.count_nonzero(delivered(result)) if result.scenario.suppliers else 0
    if tried < (count := len(result.dcs) + suppliers):
        notices.append(f"Only {tried:,} of {count:,} were tried, so the worst may be missing.")
    return notices

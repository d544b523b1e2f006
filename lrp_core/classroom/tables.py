"""The findings of the classroom's experiments as tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lrp_core.classroom.hand_ins import HandIn
from lrp_core.classroom.paper import Experiment, Published
from lrp_core.classroom.simulation import DCCheck, Estimate
from lrp_core.model.result import Result, excess
from lrp_core.solvers.settings import METHODS
from lrp_core.wording.numbers import amount


def race_table(results: Sequence[Result]) -> pd.DataFrame:
    """Return a row for each method. Gaps are to the best bound of the whole race."""
    bound, rows = max(result.lower_bound for result in results), []
    for method, about in METHODS.items():
        if runs := [result for result in results if result.method == method]:
            costs = np.array([run.total_cost for run in runs])
            gap = 100 * excess(costs.mean(), bound)
            seconds = np.mean([run.solve_seconds for run in runs])
            rows.append(
                (
                    about.label,
                    len(runs),
                    costs.min(),
                    costs.mean(),
                    costs.max(),
                    round(gap, 4) if gap < np.inf else None,
                    seconds,
                )
            )
    return pd.DataFrame(
        rows, columns=["Method", "Runs", "Best", "Mean", "Worst", "Mean gap (%)", "Mean seconds"]
    )


def paper_table(rows: Sequence[Published], experiments: Sequence[Experiment]) -> pd.DataFrame:
    """Return the published rows, with our results beside those that were run."""
    ours = {experiment.published: experiment for experiment in experiments}
    table = []
    for row in rows:
        settings = (row.dc_count, row.lost_sale_cost, row.inventory_weight, row.transport_weight)
        entry: dict[str, object] = {"Nodes": row.nodes, "Row": row.row}
        entry |= zip(("P", "u", "θ", "β"), (f"{value:g}" for value in settings), strict=True)
        entry |= {
            "1.25 × fixed": row.fixed_cost_rule,
            "Paper GA": row.ga_cost,
            "Paper SA": row.sa_cost,
        }
        entry["Paper gain (%)"] = row.improvement_percent
        if run := ours.get(row):
            entry |= {"Optimum": run.exact.total_cost, "Our GA": run.ga_paper.total_cost}
            entry |= {
                "Our SA": run.sa.total_cost,
                "Our gain (%)": round(run.improvement_percent, 3),
            }
        table.append(entry)
    return pd.DataFrame(table)


def check_table(checks: Sequence[DCCheck]) -> pd.DataFrame:
    """Return each DC's costs by formula and by simulation."""
    return pd.DataFrame(
        {
            "DC": check.site,
            "Ordering: formula": amount(check.ordering),
            "Ordering: simulated": with_margin(check.simulated_ordering),
            "Cycle stock: formula": amount(check.cycle_stock),
            "Cycle stock: simulated": with_margin(check.simulated_cycle_stock),
            "Verdict": "they part" if check.parts else "they agree",
        }
        for check in checks
    )


def with_margin(estimate: Estimate) -> str:
    return f"{amount(estimate.mean)} ± {amount(float(f'{estimate.margin:.2g}'))}"


def hand_in_table(hand_ins: Sequence[HandIn]) -> pd.DataFrame:
    rows = [
        (
            each.student,
            each.exercise,
            each.file,
            each.name,
            each.changes,
            each.method,
            each.cost,
            100 * each.gap,
            each.mark or "fine",
        )
        for each in hand_ins
    ]
    return pd.DataFrame(
        rows,
        columns=[
            "Student",
            "Exercise",
            "File",
            "Scenario",
            "Inputs changed",
            "Method",
            "Cost",
            "Gap (%)",
            "Check",
        ],
    )

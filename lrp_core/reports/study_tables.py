"""The findings of studies as tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lrp_core.analysis.outage import Outage
from lrp_core.analysis.sweep import SweepPoint, network_letters
from lrp_core.analysis.worth import Shortcut
from lrp_core.model.result import Result
from lrp_core.model.terms import Terms
from lrp_core.model.wording import listed


def sweep_table(points: Sequence[SweepPoint], terms: Terms) -> pd.DataFrame:
    rows, before = [], list[str]()
    for point, letter in zip(points, network_letters(points), strict=True):
        row = {terms.title(key): terms.number(key, v) for key, v in point.parameters.items()}
        result = point.result
        if result is None:
            rows.append(
                row
                | _figures(None, terms)
                | {"Quality": point.status, "Network": "", "Change": point.message}
            )
            continue
        now = [result.scenario.sites.plain_titles[site] for site in result.design.opened]
        near = result.evaluation.near_share
        changes = (
            ("opens", [site for site in now if site not in before]),
            ("closes", [site for site in before if site not in now]),
        )
        change = " · ".join(f"{verb} {listed(sites, 3)}" for verb, sites in changes if sites)
        rows.append(
            row
            | _figures(result, terms)
            | ({"Within the service distance (%)": 100 * near} if near is not None else {})
            | {"Quality": result.quality, "Network": letter, "Change": change}
        )
        before = now
    table, words = pd.DataFrame(rows), ["Quality", "Network", "Change"]
    return table[[*table.columns.drop(words), *words]]


def outage_table(outages: Sequence[Outage], result: Result) -> pd.DataFrame:
    terms = result.scenario.terms
    table = pd.DataFrame(
        {
            "DC lost": [outage.site for outage in outages],
            terms.headed("Extra cost", terms.cost_unit): [outage.extra_cost for outage in outages],
            "Extra cost (%)": [100 * o.extra_cost / (result.total_cost or np.nan) for o in outages],
            terms.headed("Demand lost", terms.flow_unit): [
                outage.demand_lost for outage in outages
            ],
        }
    )
    if any(outage.stranded_demand for outage in outages):
        table["Must-serve demand stranded"] = [outage.stranded_demand for outage in outages]
    if not all(outage.proven for outage in outages):
        table["Reassignment"] = ["proven optimal" if o.proven else "best found" for o in outages]
    return table


def worth_table(best: Result, shortcuts: Sequence[Shortcut]) -> pd.DataFrame:
    rows = [Shortcut("The full model", best, f"{best.quality.capitalize()}."), *shortcuts]
    return pd.DataFrame(
        {"Design made by": row.name}
        | _figures(row.result, best.scenario.terms, "True cost")
        | {"Against the full model": row.finding}
        for row in rows
    )


def _figures(result: Result | None, terms: Terms, cost: str = "Total cost") -> dict[str, object]:
    return {
        terms.headed(cost, terms.cost_unit): result.total_cost if result else np.nan,
        "DCs": len(result.open_sites) if result else np.nan,
        "Demand served (%)": 100 * result.evaluation.served_share if result else np.nan,
    }

"""The findings of studies as tables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from lrp_core.analysis.failures import Moments
from lrp_core.analysis.greenfield import cheapest, distance_bands, knee, results_of
from lrp_core.analysis.outage import Outage
from lrp_core.analysis.service import share_within
from lrp_core.analysis.sweep import SweepPoint, dcs_that_count, network_letters, stocks_of
from lrp_core.analysis.tornado import Swing
from lrp_core.analysis.worth import Shortcut
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.result import OPTIMAL_GAP, Result
from lrp_core.reports.briefing import sourcing
from lrp_core.reports.case_text import sized_names
from lrp_core.wording.numbers import amount, listed, readable

PRODUCT_SHARE = (
    "All products are reassigned together, and may give way to each other. "
    "These are this product's figures."
)


def sweep_table(points: Sequence[SweepPoint], wording: Wording) -> pd.DataFrame:
    """Return a row for each point, with what changed since the one before."""
    rows, before, bought, sizes = [], list[str](), dict[tuple[str, str], str](), dict[str, str]()
    emissions = wording.emissions_heading
    for point, letter in zip(points, network_letters(points), strict=True):
        row = {wording.title(key): wording.number(key, v) for key, v in point.parameters.items()}
        result = point.result
        if result is None:
            rows.append(
                row
                | _figures(None, wording)
                | {"Quality": point.status, "Network": "", "Change": point.message}
            )
            continue
        now = result.scenario.sites.plain_titles_of(dcs := dcs_that_count(result))
        names = dict(zip(dcs, sized_names(result, dcs), strict=True))
        near = result.evaluation.near_share
        changes = (
            ("opens", [names[dc] for dc, site in zip(dcs, now, strict=True) if site not in before]),
            (
                "resizes",
                [names[dc] for dc in dcs if sizes.get(dc) not in (None, result.sizes.get(dc))],
            ),
            ("closes", [site for site in before if site not in now]),
        )
        change = " · ".join(f"{verb} {listed(sites, 3)}" for verb, sites in changes if sites)
        stocks = stocks_of(result)
        change = " · ".join(filter(None, [change, *_stock_changes(result, bought, stocks)]))
        rows.append(
            row
            | _figures(result, wording)
            | ({"Within the service distance (%)": 100 * near} if near is not None else {})
            | ({} if result.emissions is None else {emissions: result.emissions})
            | {"Quality": result.quality, "Network": letter, "Change": change}
        )
        before, bought, sizes = now, stocks, result.sizes
    table, words = pd.DataFrame(rows), ["Quality", "Network", "Change"]
    return table[[*table.columns.drop(words), *words]]


def _stock_changes(
    result: Result, before: Mapping[tuple[str, str], str], now: Mapping[tuple[str, str], str]
) -> Iterator[str]:
    """Yield the new suppliers, and the products that DCs which stay take up or give up."""
    scenario = result.scenario
    if switched := [
        supplier for key, supplier in now.items() if before.get(key, supplier) != supplier
    ]:
        names = scenario.effective_suppliers.plain_titles_of(dict.fromkeys(switched))
        yield f"switches to {listed(names, 3)}"
    if (products := scenario.products) is None:
        return
    staying = {dc for dc, _ in before} & {dc for dc, _ in now}
    for verb, one, other in (("stocks", now, before), ("stops", before, now)):
        for product, name in zip(products.ids, products.plain_titles, strict=True):
            dcs = [dc for dc, p in one if p == product and dc in staying and (dc, p) not in other]
            if dcs:
                yield f"{verb} {name} at {listed(scenario.sites.plain_titles_of(dcs), 3)}"


def greenfield_table(points: Sequence[SweepPoint]) -> pd.DataFrame:
    """Return a row for each number of DCs that was solved, with its towns."""
    bands, rows = distance_bands(points), []
    marks = {"knee": knee(points), "cheapest": cheapest(points)}
    for result in results_of(points):
        scenario, count = result.scenario, len(result.open_sites)
        shares = zip(bands, 100 * share_within(result.evaluation, bands), strict=True)
        emissions = scenario.wording.emissions_heading
        notes = [mark for mark in marks if marks[mark] == count]
        notes += [] if result.status == "optimal" else [result.quality]
        rows.append(
            {
                "DCs": count,
                scenario.wording.heading("Cost", scenario.wording.cost_unit): result.total_cost,
                f"Mean distance ({scenario.unit})": result.evaluation.mean_distance or 0.0,
                **{f"Within {readable(band)} {scenario.unit} (%)": share for band, share in shares},
                **({} if result.emissions is None else {emissions: result.emissions}),
                "Note": ", ".join(notes),
                "Towns": "; ".join(scenario.sites.plain_titles_of(result.open_sites)),
            }
        )
    return pd.DataFrame(rows)


def tornado_table(base: Result, swings: Sequence[Swing]) -> pd.DataFrame:
    """Return a row for each input, with the change in total cost when it is lowered and raised."""
    wording, sides = base.scenario.wording, ("20% lower", "20% higher")
    changes = np.array([swing.changes for swing in swings], dtype=float).reshape(-1, len(sides))
    changes[np.abs(changes) <= OPTIMAL_GAP * abs(base.total_cost)] = 0
    notes = [
        "; ".join(f"{side}: {n.strip('()')}" for side, n in zip(sides, s.notes, strict=True) if n)
        for s in swings
    ]
    return pd.DataFrame(
        {
            "Input": [wording.name(swing.key) for swing in swings],
            **{wording.heading(s, wording.cost_unit): changes[:, at] for at, s in enumerate(sides)},
            "Largest change (%)": [
                100 * swing.largest / (abs(base.total_cost) or 1) for swing in swings
            ],
            "Note": notes,
        }
    )


def outage_table(
    outages: Sequence[Outage],
    result: Result,
    lost: str = "DC",
    periods: float = 1,
    with_unpriced: bool = False,
) -> pd.DataFrame:
    """Return a row for each outage of this length. Shares are of the usual cost in that time.

    An outage that strands demand without a price has no cost. `with_unpriced` gives it one, in
    which those units cost what serving them did.
    """
    wording, usual = result.scenario.wording, result.evaluation.normal_cost or np.nan
    costs = np.array(
        [o.extra_cost if with_unpriced or not o.unpriced_demand else np.nan for o in outages]
    )
    unit = wording.unit or ""
    table = pd.DataFrame(
        {
            f"{lost} lost": [outage.site for outage in outages],
            wording.heading("Extra cost", wording.sign): periods * costs,
            "Extra cost (%)": 100 * costs / usual,
            "Fill rate (%)": 100 * np.array([outage.fill_rate for outage in outages], dtype=float),
            wording.heading("Demand lost", unit): [periods * o.demand_lost for o in outages],
        }
    )
    mixed = any(outage.stranded_demand != outage.demand_lost for outage in outages)
    if mixed and any(outage.stranded_demand for outage in outages):
        table[wording.heading("Must-serve demand stranded", unit)] = [
            periods * outage.stranded_demand for outage in outages
        ]
    if (products := result.scenario.products) and result.scenario.has_several_products:
        short = [[p for p, part in o.products.items() if part.demand_lost] for o in outages]
        if any(short):
            table["Products short"] = [listed(products.plain_titles_of(ids), 3) for ids in short]
    table["Taken over by"] = [
        listed([f"{name} ({amount(periods * share)})" for name, share in outage.takeovers], 3)
        or "nobody"
        for outage in outages
    ]
    if not all(outage.proven for outage in outages):
        table["Reassignment"] = ["proven optimal" if o.proven else "best found" for o in outages]
    return table


def network_table(points: Sequence[SweepPoint]) -> pd.DataFrame:
    """Return the network that each letter of a sweep stands for."""
    letters = network_letters(points)
    networks = {
        letter: point.result for letter, point in zip(letters, points, strict=True) if point.result
    }
    rows = [
        (letter, letters.count(letter), _network(result)) for letter, result in networks.items()
    ]
    return pd.DataFrame(rows, columns=["Network", "Cells", "DCs"])


def _network(result: Result) -> str:
    """Return a network's DCs in words, with who supplies them or what they stock."""
    scenario, products = result.scenario, result.scenario.products
    if result.suppliers and not scenario.has_several_products:
        return sourcing(result)
    dcs = listed(sized_names(result, dcs_that_count(result)), 12)
    if products is None or not scenario.has_several_products:
        return dcs
    stocked = defaultdict[tuple[str, str], list[str]](list)
    for (dc, product), supplier in stocks_of(result).items():
        stocked[product, supplier].append(dc)
    said = [dcs]
    for (product, supplier), own in stocked.items():
        suppliers, source = scenario.by_product[product].effective_suppliers, ""
        if len(suppliers) > 1:
            source = f" from {suppliers.plain_titles_of([supplier])[0]}"
        everywhere = own == dcs_that_count(result)
        where = "all" if everywhere else listed(scenario.sites.plain_titles_of(own))
        said.append(f"{products.plain_titles_of([product])[0]}{source} at {where}")
    return ". ".join(said) + "."


def simulation_table(result: Result, moments: Moments) -> pd.DataFrame:
    """Return the extra cost of random outages that some shares of the moments stay within."""
    wording, shares = result.scenario.wording, (0.5, 0.75, 0.9, 0.95, 0.99, 0.999)
    costs = np.array([moments.quantile(share) for share in shares])
    return pd.DataFrame(
        {
            "Share of the time (%)": 100 * np.array(shares),
            wording.heading("Extra cost at most", wording.cost_unit): costs,
            "Of the usual cost (%)": 100 * costs / (result.evaluation.normal_cost or np.nan),
        }
    )


def trade_off_table(front: Sequence[Result]) -> pd.DataFrame:
    """Return a row for each design on the front of normal cost against outage cost."""
    wording = front[0].scenario.wording
    return pd.DataFrame(
        {
            "Design": number,
            wording.heading("In normal times", wording.cost_unit): result.evaluation.normal_cost,
            wording.heading("Expected outages", wording.cost_unit): result.costs["outages"],
            wording.heading("Total", wording.cost_unit): result.total_cost,
            "Dropped": result.evaluation.dropped_count,
            "DCs": listed(sized_names(result, result.open_sites), 8),
        }
        for number, result in enumerate(front, 1)
    )


def worth_table(best: Result, shortcuts: Sequence[Shortcut]) -> pd.DataFrame:
    """Return a row for the full model and for each simpler one."""
    rows = [Shortcut("The full model", best, f"{best.quality.capitalize()}."), *shortcuts]
    return pd.DataFrame(
        {"Design made by": row.name}
        | _figures(row.result, best.scenario.wording, "True cost")
        | {"Against the full model": row.finding}
        for row in rows
    )


def _figures(
    result: Result | None, wording: Wording, cost: str = "Total cost"
) -> dict[str, object]:
    return {
        wording.heading(cost, wording.cost_unit): result.total_cost if result else np.nan,
        "DCs": len(result.open_sites) if result else np.nan,
        "Demand served (%)": 100 * result.evaluation.served_share if result else np.nan,
    }

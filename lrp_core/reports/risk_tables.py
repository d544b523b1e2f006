"""What shortages cost a design, as tables and in words."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lrp_core.analysis.risk import (
    ContractWorth,
    Response,
    SupplierRisk,
    shortage_risks,
    surge_saving,
)
from lrp_core.analysis.shortage_years import BAD, TYPICAL, ShortageYears
from lrp_core.analysis.shortages import USUAL_SURGE
from lrp_core.entered.keys import USUAL_HOLDING_RATE
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.result import Result
from lrp_core.model.terms.changes import periods_in_a_year
from lrp_core.model.terms.shortages import has_shortage_price
from lrp_core.reports.briefing import shortage_finding, supplier
from lrp_core.wording.numbers import exact, listed, significant

CONTRACT_RULE = (
    "Shorter shortages come as often as now. DCs may change supplier for the better contract, and "
    "keep their customers; a new design could gain more."
)
_RESPONSES = {
    Response.NOTHING: "Do nothing",
    Response.RESERVE: "Hold a reserve",
    Response.STANDBY: "Use a standby source",
    Response.RESERVE_AND_STANDBY: "A reserve, then standby",
    Response.OTHER_SUPPLIER: "Change supplier",
    Response.MIXED: "The best for each DC",
}


def risk_table(result: Result, risks: Sequence[SupplierRisk]) -> pd.DataFrame:
    """Return a row for each supplier: what its shortages cost, and what better ones are worth."""
    wording = result.scenario.wording
    money = wording.cost_unit
    return pd.DataFrame(
        {
            "Supplier": supplier_name(result, at),
            **_products_column(result, risk),
            "Shortages": supplier(result.scenario, at).capitalize(),
            wording.heading("Volume", wording.flow_unit): risk.volume,
            wording.heading("Cost of shortages", money): _figure(risk.cost),
            "Fill rate (%)": 100 * _figure(risk.fill_rate),
            wording.heading("Worth if half as long", money): _saving(risk.half_as_long),
            wording.heading("Worth if half as deep", money): _saving(risk.half_as_deep),
        }
        for at, risk in enumerate(risks)
    )


def _products_column(result: Result, risk: SupplierRisk) -> dict[str, str]:
    products = result.scenario.products
    if products is None or not result.scenario.has_several_products:
        return {}
    return {"Products": listed(products.plain_titles_of(risk.products), 4)}


def product_table(result: Result, risks: Sequence[SupplierRisk]) -> pd.DataFrame | None:
    """Return what each product's shortages cost; None unless a supplier's row mixes some."""
    products, wording = result.scenario.products, result.scenario.wording
    if products is None or all(len(risk.products) < 2 for risk in risks):
        return None
    return pd.DataFrame(
        {
            "Product": products.plain_titles_of([id_])[0],
            wording.heading("Volume", wording.flow_unit): part.units.sum(),
            wording.heading("Cost of shortages", wording.cost_unit): np.nan
            if part.fill_rate is None
            else part.costs["reserve_stock"] + part.costs["shortages"],
            "Fill rate (%)": 100 * _figure(part.fill_rate),
        }
        for id_, part in result.evaluation.by_product.items()
    )


def option_table(result: Result, risk: SupplierRisk, holding_rate: float | None) -> pd.DataFrame:
    """Return a row for each way to meet one supplier's shortages."""
    wording = result.scenario.wording
    # A unit's value is its holding cost over the rate.
    rate = (holding_rate or USUAL_HOLDING_RATE) / 100 / periods_in_a_year(result.scenario)
    return pd.DataFrame(
        {
            "Option": _RESPONSES[option.response]
            + (" (in the design)" if option.in_design else ""),
            wording.heading("Cost", wording.cost_unit): _figure(option.cost),
            wording.heading("Full reserve", wording.unit or ""): _figure(option.reserve_stock),
            wording.heading("Mean reserve", wording.unit or ""): _figure(option.mean_reserve),
            wording.heading("Cash tied up", wording.sign): _figure(option.holding_cost) / rate,
            "Fill rate (%)": 100 * _figure(option.fill_rate),
            "Note": option.note,
        }
        for option in risk.options
    )


def cash_rule(wording: Wording, holding_rate: float | None) -> str:
    """Return in words how the cash tied up is found."""
    rate = (
        f"{exact(holding_rate or USUAL_HOLDING_RATE)}% a {'year' if wording.period else 'period'}"
    )
    assumed = "" if holding_rate else " That rate is assumed."
    return f"Cash tied up is the mean reserve's value, at a holding cost of {rate} of it.{assumed}"


def holding_rate_of(result: Result) -> float | None:
    """Return the holding rate that was entered with a result, if any."""
    rate = result.entered.get("holding_rate")  # a saved file may hold anything
    return rate if isinstance(rate, int | float) and rate > 0 else None


def surge_advice(saving: float, wording: Wording) -> str:
    """Return in words what extra orders would save where none are allowed; empty if nothing."""
    if not saving:
        return ""
    return (
        "Without extra orders a DC can neither catch up nor refill a reserve. Allowing "
        f"{USUAL_SURGE}% more than usual would save {wording.round_cost(saving)}."
    )


def contract_finding(risk: SupplierRisk, wording: Wording) -> str:
    """Return in words the most to pay for a better contract; empty if that is not known."""
    shorter, shallower = risk.half_as_long, risk.half_as_deep
    if shorter is None or shallower is None:
        return ""
    if not (shorter.saving or shallower.saving):
        return "Shortages half as long, or half as deep, would save nothing."

    def most(worth: ContractWorth) -> str:
        if not (worth.saving and worth.volume):
            return "nothing"
        each = wording.money(worth.saving / worth.volume)
        return f"{wording.round_cost(worth.saving)} ({each} per {wording.one_unit})"

    return (
        f"The most to pay for shortages half as long is {most(shorter)}, and for half as deep "
        f"{most(shallower)}."
    )


def year_word(wording: Wording) -> str:
    """Return what the simulation counts in."""
    return "year" if wording.period else "period"


def years_table(years: ShortageYears, wording: Wording) -> pd.DataFrame:
    """Return a row for a typical year, a bad one, and the mean."""
    year = year_word(wording)
    short = "Short" if np.allclose(years.short, years.lost) else "Short, before standby"
    rows = {
        f"A typical {year}": years.quantile(TYPICAL),
        f"1 {year} in 20": years.quantile(BAD),
        "The mean": years.mean,
    }
    return pd.DataFrame(
        {
            year.capitalize(): name,
            wording.heading("Cost", wording.sign): significant(each.cost, 3),
            wording.heading(short, wording.unit or "units"): significant(each.short, 3),
            "Fill rate (%)": 100 * each.fill_rate,
        }
        for name, each in rows.items()
    )


def years_finding(years: ShortageYears, wording: Wording) -> str:
    """Return in words what a typical and a bad year cost."""
    year, typical, bad = year_word(wording), years.quantile(TYPICAL), years.quantile(BAD)
    usual, worse = (wording.round_money(significant(each.cost, 3)) for each in (typical, bad))
    return f"In a typical {year} shortages cost {usual}. One {year} in 20 costs {worse} or more."


def simulation_check(years: ShortageYears, wording: Wording) -> str:
    """Return the simulation's mean beside the formula's."""
    margin = wording.money(
        significant(years.margin, 2) if years.margin > 1e-9 * years.formula else 0
    )
    return (
        f"The mean of {years.costs.size:,} simulated {year_word(wording)}s is "
        f"{wording.money(years.mean.cost)} ± {margin} (a 95% interval), and the formula gives "
        f"{wording.money(years.formula)}."
    )


def shortage_summary(result: Result) -> str:
    """Return a report's words on shortages; empty unless they have a price."""
    if not (finding := shortage_finding(result)):
        return ""
    advice = surge_advice(surge_saving(result.evaluation), result.scenario.wording)
    return f"{finding} {advice}".strip()


def shortage_tables(result: Result) -> dict[str, pd.DataFrame]:
    """Return a report's tables of shortages by their title; none unless they have a price."""
    if not has_shortage_price(result.scenario):
        return {}
    risks = shortage_risks(result)
    options = {
        at: option_table(result, risk, holding_rate_of(result))
        for at, risk in enumerate(risks)
        if risk.options
    }
    for at, table in options.items():
        table.insert(0, "Supplier", supplier_name(result, at))
    tables = {"Shortages": risk_table(result, risks)}
    if (by_product := product_table(result, risks)) is not None:
        tables["Shortages by product"] = by_product
    if options:
        tables["Shortage options"] = pd.concat(options.values(), ignore_index=True)
    return tables


def supplier_name(result: Result, at: int) -> str:
    suppliers = result.scenario.suppliers
    return suppliers.plain_titles[at] if suppliers else "The supplier"


def _figure(value: float | None) -> float:
    return np.nan if value is None else value


def _saving(worth: ContractWorth | None) -> float:
    return np.nan if worth is None else worth.saving

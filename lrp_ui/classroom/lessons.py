"""The Model page's lessons: the objective term by term, and small demonstrations."""

import numpy as np
import pandas as pd
import streamlit as st

from lrp_core.classroom.figures import lessons
from lrp_core.figures.style import PART_COLOURS
from lrp_core.model.arrays import Array
from lrp_core.model.coefficients import unit_costs
from lrp_core.model.customers import TOO_COSTLY, drop_reasons
from lrp_core.model.inputs.declaration import LARGEST
from lrp_core.model.inputs.parameters import FIELDS, PARAMETERS
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.freight import is_flat_rate
from lrp_core.model.terms.registry import PARTS
from lrp_core.reports.text import input_text
from lrp_core.wording.numbers import amount, counted, percent
from lrp_ui.widgets import display, inputs, tables
from lrp_ui.widgets.fields import plain_label
from lrp_ui.widgets.inputs import remembered

_TERMS = {
    "fixed": r"\sum_j f_j X_j",
    "outbound": r"+\; \beta \sum_{i,j} d_{ij} D_i Y_{ij}",
    "inbound": r"+\; \beta \sum_j A_j \mu_j",
    "working_inventory": r"+ \sum_j \sqrt{2 K_j \theta h \mu_j} \, \frac{\sqrt{m_{2j}}}{m_{1j}}",
    "safety_stock": r"+ \sum_j \theta h z \sqrt{L \gamma \mu_j}",
    "lost_sales": r"+\; \beta \sum_{i \text{ dropped}} u_i D_i",
    "purchase": r"+ \sum_j \text{premium}_j \, \mu_j",
    "reserve_stock": r"+ \sum_j \theta h \, \text{reserve}_j \, \mu_j",
    "shortages": r"+ \sum_j p_j \, \text{short}_j \, \mu_j",
    "stocking": r"+ \sum_{j,k} \text{stocking}_k \, [\mu_{jk} > 0]",
    "one_off": r"+ \sum_{j \text{ changes}} \text{one-off}_j \div \text{annuity}",
    "carbon": r"+\; \text{price} \times \text{tonnes}",
    "outages": r"+ \sum_{i,j} q_j (B_{ij} - \beta d_{ij}) D_i Y_{ij}",
}
_MOST_DCS = 16


def objective(result: Result) -> None:
    """Show each term of the objective with its value in the result."""
    formulas, scenario = dict(_TERMS), result.scenario
    if scenario.suppliers:
        formulas["inbound"] = r"+\; \beta \sum_j (A_j + \text{haul}_j) \, \mu_j"
    if not is_flat_rate(scenario):
        formulas["outbound"] = r"+ \sum_{i,j} \text{freight}_{ij} D_i Y_{ij}"
        formulas["inbound"] = r"+ \sum_j \text{inbound freight}_j \, \mu_j"
        formulas["outages"] = formulas["outages"].replace(r"\beta d_{ij}", r"\text{freight}_{ij}")
    if scenario.uses("lost_margin"):
        formulas["lost_sales"] = r"+ \sum_{i \text{ dropped}} \text{margin}_i \, D_i"
    parts = [(part, formulas.get(part) or _per_unit_term(part)) for part in result.costs]
    for row in (parts[first : first + 3] for first in range(0, len(parts), 3)):
        for column, (part, term) in zip(st.columns(3, border=len(row) == 3), row, strict=False):
            column = column if len(row) == 3 else column.container(border=True)
            share = percent(result.costs[part] / (result.total_cost or 1))
            column.markdown(f':color[■]{{foreground="{PART_COLOURS[part]}"}} {PARTS[part].label}')
            column.latex(term + r"\vphantom{\sum_j \frac{\sqrt{m}}{m}}")
            column.markdown(
                f"**{plain_label(scenario.wording.money(result.costs[part]))}** ({share})",
                text_alignment="center",
            )
    st.markdown(
        r"$X_j$ is 1 if site $j$ opens, and $Y_{ij}$ if it serves customer $i$. Its volume is "
        r"$\mu_j = \sum_i D_i Y_{ij}$, and one order costs $K_j = F_j + \beta g_j$. With "
        r"$p_1 = \lambda_1 / (\lambda_1 + \lambda_2)$, the yield has the mean "
        r"$m_1 = p_1 a + (1 - p_1) b$ and the mean square $m_2 = p_1 a^2 + (1 - p_1) b^2$."
    )
    if scenario.has_several_products:
        st.markdown(
            r"With products, $i$ is a customer's demand for one product $k$. Stock pools only "
            r"within a product, so a DC has these square roots once for each $\mu_{jk}$, with that "
            "product's own figures. Capacity and handling count each unit by its space."
        )


def product_in_lessons(result: Result) -> Result:
    """Return the part of the result that the lessons on stock are about, by the user's choice."""
    products = list(result.evaluation.by_product)
    if len(products) == 1:
        return result.of_product(products[0])
    binding = remembered("lesson_product", products[0], products)
    label = "The product in the lessons below"
    return result.of_product(inputs.select(label, products, width=260, binding=binding))


def _per_unit_term(part: str) -> str:
    """Return the formula of a cost for each unit that passes a DC."""
    return rf"+ \sum_j \text{{{part.replace('_', ' ')}}}_j \, \mu_j"


def glossary(scenario: Scenario) -> None:
    """Show the table of symbols with their current values."""
    unit = scenario.unit
    rows = [
        (
            field.symbol,
            field.label,
            input_text(scenario, key),
            scenario.wording.unit_of(key),
            field.help,
        )
        for key in ("demand", *PARAMETERS)
        if (field := FIELDS[key]).symbol
    ]
    rows.insert(1, ("d", "Distance", "by lane", unit, "From a DC to a customer."))
    tables.table(pd.DataFrame(rows, columns=["Symbol", "Input", "Now", "Unit", "Meaning"]))


@st.fragment
def pooling(scenario: Scenario) -> None:
    """Show how inventory cost grows when demand is split over more DCs."""
    dcs = inputs.slider(
        "Split the demand over this many DCs", 1, _MOST_DCS, binding=remembered("pooled_dcs", 4)
    )
    rate, demand = (
        float(scenario.sourcing.inventory.pooling_rate.mean()),
        float(scenario.demand.sum()),
    )
    chart = lessons.risk_pooling(rate, demand, dcs, _MOST_DCS)
    display.chart(chart, "pooling", "Inventory cost against the number of DCs")
    st.markdown(
        "Stock grows with the square root of a DC's volume, so this split needs "
        f"**{amount(dcs**0.5)} times** the inventory cost of a single DC."
    )


@st.fragment
def dropping(result: Result) -> None:
    """Show the distance beyond which a customer costs more to serve than to drop."""
    scenario, wording, unit = result.scenario, result.scenario.wording, result.scenario.unit
    weight, volume = scenario.parameters["transport_weight"], result.evaluation.volume
    droppable = ~scenario.must_serve & (scenario.demand > 0)
    if not droppable.any():
        st.info(
            "Nobody is dropped here: every customer must be served, so there is no penalty. "
            "With one, a customer is dropped where a unit costs more to carry and stock than to "
            "lose."
        )
        return
    losses = scenario.drop_cost[droppable] / scenario.demand[droppable]
    if not (weight and losses.any()):
        free = "dropping a customer" if weight else "freight"
        st.info(f"Here {free} costs nothing, so distance does not decide who is dropped.")
        return
    if not is_flat_rate(scenario):
        st.caption("This counts the rate alone. Charges per shipment and crossings come on top.")
    by_margin = np.isfinite(scenario.values("lost_margin")[droppable]).any()
    usual = float(losses.mean()) / weight  # as a distance
    share = inputs.select_slider(
        plain_label(wording.title("lost_margin" if by_margin else "lost_sale_cost")),
        [quarter / 4 for quarter in range(9)],
        format_func=lambda share: amount(share * usual * (weight if by_margin else 1)),
        binding=remembered("penalty_share", 1.0),
    )
    site = int(volume.argmax())
    stock = result.evaluation.sourcing.inventory.pooling_rate[site] / (
        2 * np.sqrt(volume[site] or 1)
    )
    cost_at_dc = unit_costs(scenario)[site, max(result.evaluation.sources[site], 0)] + stock
    chart = lessons.serve_or_drop(weight, cost_at_dc, share * usual, 2.2 * usual, unit)
    display.chart(chart, "dropping", "Cost of serving and of dropping, against distance")
    costly = np.count_nonzero(drop_reasons(result.evaluation) == TOO_COSTLY)
    st.markdown(
        "Past the crossing, a unit costs more to carry and stock than to lose. "
        f"The current design drops **{costly:,}** of its customers as too costly."
    )
    if whose := _describe_mean(losses, scenario):
        st.caption(f"The slider starts at {whose}.")


def _describe_mean(values: Array, scenario: Scenario) -> str:
    """Return words for what the mean of these values is, or "" if all customers share it."""
    customers = counted(len(values), "customer")
    if not np.allclose(values, values[0]):
        return f"the mean of {customers}"
    return (
        f"the value of only {customers}" if len(values) < np.count_nonzero(scenario.demand) else ""
    )


@st.fragment
def outages(scenario: Scenario) -> None:
    """Show the trade-off between pooled stock and outages as DCs are added."""
    known = scenario.emergency_cost[np.isfinite(scenario.emergency_cost)]
    emergency = float(known.mean()) if len(known) else _emergency_cost_to_try(scenario)
    if emergency is None:
        return
    whose = _describe_mean(known, scenario) if len(known) else "the figure that you are trying"
    downtime = inputs.slider(
        "Downtime q of each DC (%)", 0, 40, binding=remembered("lesson_downtime", 10)
    )
    rate, demand = (
        float(scenario.sourcing.inventory.pooling_rate.mean()),
        float(scenario.demand.sum()),
    )
    counts = np.arange(1, 7)
    stock, lost = rate * np.sqrt(demand * counts), (downtime / 100) ** counts * emergency * demand
    display.chart(
        lessons.pooling_against_outages(stock, lost),
        "outages",
        "Stock and outages against the number of DCs",
    )
    st.markdown(
        r"Take $n$ DCs side by side. Their stock grows as $\sqrt{n}$, but all are down only $q^n$ "
        r"of the time, when a unit costs "
        f"{plain_label(scenario.wording.money(emergency))}{f', {whose}' if whose else ''}. "
        "Pooling pulls DCs together and outages "
        f"push them apart: here **{int((stock + lost).argmin()) + 1}** cost least. "
        r"In the model, $B_{ij}$ is what a unit is expected to cost from the nearest working DC "
        r"while its own is down."
    )


def _emergency_cost_to_try(scenario: Scenario) -> float | None:
    st.markdown(
        "This scenario puts no price on a unit that no DC delivers. Enter one to see how outages "
        "weigh against stock. It counts in this lesson only."
    )
    cost: float | None = inputs.number(
        plain_label(scenario.wording.title("emergency_cost")),
        0.0,
        LARGEST,
        step=1.0,
        format="%g",
        width=320,
        binding=remembered("lesson_emergency_cost", None),
    )
    return cost

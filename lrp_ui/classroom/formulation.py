"""The constraints and the order quantity, with the current scenario's numbers."""

import numpy as np
import streamlit as st

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.reports.briefing import service_kept, sourcing
from lrp_core.reports.text import input_text
from lrp_core.wording.numbers import amount, counted, exact, percent
from lrp_ui.widgets.messages import plain


def constraints(result: Result) -> None:
    """Show each constraint's formula, its meaning, and how the result meets it."""
    for formula, rule, now in _rules(result):
        left, right = st.columns([2, 3], vertical_alignment="center")
        left.markdown(f"$\\displaystyle {formula}$")
        right.markdown(f"**{rule}** {plain(now)}")


def order_quantity(result: Result) -> None:
    """Show the order quantity's formula, worked out for the largest DC."""
    evaluation, scenario = result.evaluation, result.scenario
    formula = r"Q^*_j = \sqrt{\frac{2 K_j \mu_j}{\theta h \, m_{2j}}}"
    largest = max(result.dcs, key=lambda dc: dc.demand, default=None)
    if largest is None or not largest.order_quantity or largest.orders is None:
        st.latex(formula)
        st.markdown("Here it has no value: no DC has demand, or ordering or holding stock is free.")
        return
    site, inventory = scenario.sites.index[largest.id], evaluation.sourcing.inventory
    figures = (
        inventory.order_cost[site],
        largest.demand,
        inventory.holding_cost[site],
        inventory.supply.mean_square[site],
        largest.order_quantity,
    )
    order, volume, holding, square, best = (
        f"{float(f'{value:.5g}'):,.10g}".replace(",", "{,}") for value in figures
    )
    st.latex(
        rf"{formula} = "
        rf"\sqrt{{\frac{{2 \times {order} \times {volume}}}{{{holding} \times {square}}}}} = "
        rf"{best}"
    )
    st.markdown(
        f"That is for the largest DC, {plain(scenario.sites.plain_titles[site])}. On average "
        f"{percent(inventory.supply.mean[site])} of an order "
        rf"arrives, so it orders $\mu_j / (m_{{1j}} Q^*_j)$ = {amount(largest.orders)} times a "
        rf"{scenario.wording.period or 'period'}. "
        "Putting $Q^*$ into the cost of ordering and holding gives the square root above."
    )


def _customers_among(scenario: Scenario, streams: Array) -> int:
    return int(np.count_nonzero(scenario.per_customer(streams)))


def _rules(result: Result) -> list[tuple[str, str, str]]:
    """Return the formula, the meaning and the present state of each constraint that applies."""
    scenario, evaluation, opened = result.scenario, result.evaluation, result.design.opened
    given, (fewest, most), dropped = (
        scenario.parameters,
        scenario.dc_range,
        evaluation.dropped_count,
    )
    count = (
        rf"\sum_j X_j = P = {most}" if fewest == most else rf"{fewest} \le \sum_j X_j \le {most}"
    )
    capacity = evaluation.most_volumes[opened]
    used = evaluation.volume[opened] / np.maximum(capacity, 1e-300)
    fullest = (
        f"The fullest is at {percent(used.max())}."
        if np.isfinite(capacity).any()
        else "No DC here has one."
    )
    several, must = scenario.has_several_products, _customers_among(scenario, scenario.must_serve)
    shared = "demand for a product" if several else "customer"
    rules = [
        (
            r"\sum_j Y_{ij} \le 1",
            f"A customer has one DC{' for each product' if several else ''}, or is dropped.",
            f"{len(scenario.customers) - dropped:,} are served and {dropped:,} dropped"
            f"{', wholly or in part' if several and dropped else ''}; "
            f"{must:,} must be served, for whom it is = 1.",
        ),
        (r"Y_{ij} \le X_j", "Only an open site serves.", ""),
        (
            count,
            "The number of DCs.",
            f"{len(opened):,} of {counted(len(scenario.sites), 'site')} are open.",
        ),
        (r"\mu_j \le C_j", "No DC exceeds its capacity.", fullest),
        (r"X_j, Y_{ij} \in \{0, 1\}", f"No site is half open, and no {shared} is shared.", ""),
    ]
    if not scenario.can_hold.all():
        limited = counted(np.count_nonzero(~scenario.can_hold.all(axis=0)), "site")
        formula = r"Y_{ij} = 0 \text{ if } j \text{ cannot hold } k"
        rules.append((formula, "What a site can hold.", f"That limits {limited}."))
    if several and given["one_dc_per_customer"]:
        formula = r"Y_{ij} = Y_{i'j} \text{ if } i, i' \text{ are one customer's}"
        rules.append((formula, "All of a customer's products have one DC.", ""))
    if scenario.uses("min_volume"):
        rules.append((r"\mu_j \ge m_j X_j", "No DC is below its least volume.", ""))
    if (most_changes := given["max_changes"]) is not None:
        rules.append(
            (
                rf"\text{{sites that change}} \le {most_changes}",
                "The limit on changes.",
                f"This design makes {len(evaluation.changes):,}.",
            )
        )
    if np.isfinite(scenario.values("max_distance")).any():
        rules.append(
            (
                r"Y_{ij} = 0 \text{ if } d_{ij} > d_{\max}",
                "The distance limit.",
                f"It is {input_text(scenario, 'max_distance')} ({scenario.unit})."
                if scenario.own_values("max_distance")
                else f"It is {exact(given['max_distance'])} {scenario.unit}.",
            )
        )
    if scenario.promised:
        rules.append(
            (
                r"\sum_{i,j \text{ near}} D_i Y_{ij} \ge s \sum_i D_i",
                "The service promise.",
                service_kept(result),
            )
        )
    if scenario.uses("supply_limit"):
        rules.append(
            (
                r"\sum_{j \text{ buys from } s} \mu_j / m_{1j} \le \text{limit}_s",
                "The supply limits.",
                sourcing(result),
            )
        )
    forced = np.count_nonzero(scenario.status)
    pins = _customers_among(scenario, scenario.pins != UNPINNED)
    if forced or pins:
        rules.append(
            (
                r"X_j, Y_{ij} \text{ given}",
                "What you have decided.",
                f"{counted(forced, 'site')} forced, {counted(pins, 'customer')} pinned.",
            )
        )
    return rules

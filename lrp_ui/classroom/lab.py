"""The yield lab: one DC, by formula and by simulation."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from lrp_core.classroom.figures import lessons
from lrp_core.classroom.simulation import (
    Simulated,
    check_dcs,
    ordering_costs,
    simulate,
    stock_path,
    why_they_part,
)
from lrp_core.classroom.stock_chain import StockPolicy
from lrp_core.classroom.tables import check_table, with_margin
from lrp_core.io.datasets import built_in
from lrp_core.model.errors import InputError
from lrp_core.model.inventory import Inventory, Yield
from lrp_core.model.parameters import PARAMETERS
from lrp_core.model.wording import amount, exact, listed
from lrp_ui.state.session import current_desk
from lrp_ui.widgets import display, inputs
from lrp_ui.widgets.inputs import kept
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.running import current_result, wait_for

_SPELLS = [float(f"{digit}e{power}") for power in range(-4, 1) for digit in (1, 2, 3, 5)] + [10.0]
_DEMANDS = [100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000]
_PRESETS = {"Fast switching": (0.0001, 0.0003), "Long spells": (1.0, 3.0)}
_MOST_SPELLS_DRAWN = 1500


def sliders() -> tuple[Inventory, StockPolicy]:
    st.subheader("One DC", anchor=False)
    low, high = (
        inputs.slider(
            PARAMETERS[key].title(""), least, 100, step=5, owner=kept(f"lab_{key}", value)
        )
        for key, least, value in (("low_yield", 0, 20), ("high_yield", 10, 100))
    )
    spells = [
        inputs.select_slider(
            PARAMETERS[key].title(""), _SPELLS, format_func=exact, owner=kept(key, value)
        )
        for key, value in (("low_duration", 0.01), ("high_duration", 0.03))
    ]
    with st.container(horizontal=True):
        for name, (short, long) in _PRESETS.items():
            st.button(
                name,
                on_click=current_desk().choices.update,
                args=({"low_duration": short, "high_duration": long},),
            )
    demand = inputs.select_slider(
        "Demand μ (units per period)", _DEMANDS, format_func=exact, owner=kept("lab_demand", 5000)
    )
    owner = kept("lab_quantity", None)
    tip = "The quantity that is simulated."
    quantity = inputs.number(
        "Order quantity Q", 10, 5000, step=50, placeholder="the best, Q*", help=tip, owner=owner
    )
    if quantity is not None:
        st.button("Back to the best, Q*", type="tertiary", on_click=owner.commit, args=(None,))
    usual, supply = built_in("daskin49").inventory, Yield(low, high, *spells)
    inventory = replace(
        usual, supply=supply, order_cost=usual.order_cost[0], holding_cost=usual.holding_cost[0]
    )
    st.caption(
        f"An order costs {exact(inventory.order_cost)}, and holding a unit for a period "
        f"{exact(inventory.holding_cost)}, as in the built-in data sets."
    )
    return inventory, StockPolicy(supply, quantity or inventory.order_quantity(demand), demand)


def one_dc(inventory: Inventory, policy: StockPolicy) -> None:
    supply = policy.supply
    run, cycle = simulate(policy), policy.deliveries[1] / policy.demand
    both_spells = supply.low_duration + supply.high_duration
    periods = min(
        max(10 * cycle, min(3 * both_spells, 40 * cycle)), _MOST_SPELLS_DRAWN * both_spells
    )
    charts = {
        "Cost over the order quantity": lessons.order_cost_curve(inventory, policy.demand),
        f"Yield factor: × {supply.factor:.3f}": lessons.yield_factor_map(supply),
        "Stock levels, eqs. (1) and (2)": lessons.level_distribution(policy, run),
        "A simulated stock path": lessons.stock_history(stock_path(policy, periods)),
    }
    columns = [*st.columns(2), *st.columns(2)]
    for at, (title, chart) in enumerate(charts.items()):
        with columns[at]:
            display.heading(title)
            display.chart(chart, f"lab_{at}", title)
    _formula_against_simulation(policy, run)


def whole_design() -> None:
    result = current_result()
    checks = wait_for("dc_checks", result, lambda job: check_dcs(result, stop=job))
    if not checks:
        st.info("No DC of the current design holds cycle stock, so there is nothing to simulate.")
        return
    if parting := [check.site for check in checks if check.parts]:
        formula, simulated = map(result.scenario.terms.money, ordering_costs(checks))
        st.warning(
            plain(
                f"Formula and simulation part at {listed(parting)}: ordering costs {formula} "
                "against "
                f"{simulated}. "
                f"{why_they_part(any(check.nothing_arrives for check in checks))} Shorter spells, "
                "in the same ratio, bring them together."
            )
        )
    else:
        st.success("Formula and simulation agree at every DC.")
    display.table(check_table(checks), numeric_text=True)
    st.caption("Cost per period at the model's Q*, with 95% confidence intervals.")


def _formula_against_simulation(policy: StockPolicy, run: Simulated) -> None:
    figures = {
        "Orders placed in the low mode (%)": (
            100 * policy.supply.low_share,
            run.low_share.times(100),
        ),
        "Orders per period": (policy.orders, run.orders),
        "Mean stock": (policy.mean_stock, run.mean_stock),
    }
    left, right = st.columns(2, vertical_alignment="center")
    with left:
        rows = [
            (name, amount(value), with_margin(found)) for name, (value, found) in figures.items()
        ]
        columns = [f"At Q = {amount(policy.quantity)}", "Formula", "Simulation (95% interval)"]
        display.table(pd.DataFrame(rows, columns=columns), numeric_text=True)
    if any(found.parts_from(value) for value, found in figures.values()):
        right.warning(
            f"**They part.** {why_they_part(not policy.deliveries[0])} Try Fast switching."
        )
    else:
        right.success("**They agree**, as they do when modes switch fast or the yield is steady.")


def check_yields(supply: Yield) -> None:
    if supply.low > supply.high:
        raise InputError("The low yield a must not be above the high yield b.")

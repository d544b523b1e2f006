"""The yield lab, which compares the inventory formula with a simulation."""

from typing import Any

import pandas as pd
import streamlit as st

from lrp_core.classroom.figures import lessons
from lrp_core.classroom.simulation import (
    DCCheck,
    Simulated,
    check_dcs,
    ordering_costs,
    simulate,
    spells_shorter_by,
    why_they_part,
)
from lrp_core.classroom.tables import check_table, with_margin
from lrp_core.classroom.yield_lab import (
    PRESETS,
    Lab,
    agree,
    compared_figures,
    path_with_a_spell,
    remedy_for,
)
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import PARAMETERS
from lrp_core.model.terms.stock import Yield
from lrp_core.wording.numbers import amount, exact, listed
from lrp_ui.jobs.pool import Job
from lrp_ui.widgets import display, inputs, tables
from lrp_ui.widgets.inputs import Binding, remembered
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.running import current_result, wait_for

_SPELLS = [float(f"{digit}e{power}") for power in range(-4, 1) for digit in (1, 2, 3, 5)] + [10.0]
_DEMANDS = [100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000]
_SPELL_KEYS = ("low_duration", "high_duration")


def sliders() -> Lab:
    """Draw the lab's inputs, and return their values."""
    st.subheader("One DC", anchor=False)
    low, high = (
        inputs.slider(PARAMETERS[key].title(""), least, 100, step=5, binding=_binding(key))
        for key, least in (("low_yield", 0), ("high_yield", 10))
    )
    short, long = (
        inputs.select_slider(
            PARAMETERS[key].title(""), _SPELLS, format_func=exact, binding=_binding(key)
        )
        for key in _SPELL_KEYS
    )
    with st.container(horizontal=True):
        for name, spells in PRESETS.items():
            st.button(name, on_click=_change, args=(spells,))
    demand = inputs.select_slider(
        "Demand μ (units per period)", _DEMANDS, format_func=exact, binding=_binding("demand")
    )
    binding, tip = _binding("quantity"), "The quantity that is simulated."
    quantity = inputs.number(
        "Order quantity Q", 10, 5000, step=50, placeholder="the best, Q*", help=tip, binding=binding
    )
    if quantity is not None:
        st.button("Back to the best, Q*", type="tertiary", on_click=binding.commit, args=(None,))
    lab = Lab(
        low_yield=low,
        high_yield=high,
        low_duration=short,
        high_duration=long,
        demand=demand,
        quantity=quantity,
    )
    st.caption(
        f"An order costs {exact(lab.inventory.order_cost)}, and holding a unit for a period "
        f"{exact(lab.inventory.holding_cost)}, as in the built-in data sets."
    )
    return lab


def _binding(field: str) -> Binding:
    return remembered(field if field in _SPELL_KEYS else f"lab_{field}", getattr(Lab(), field))


def _change(changes: dict[str, Any]) -> None:
    for field, value in changes.items():
        _binding(field).commit(value)


def one_dc(lab: Lab) -> None:
    """Show the charts for one DC, and compare the formula with the simulation."""
    policy = lab.policy
    supply, run = policy.supply, simulate(policy)
    charts = {
        "Cost over the order quantity": lessons.order_cost_curve(lab.inventory, policy.demand),
        f"Yield factor: × {supply.factor:.3f}": lessons.yield_factor_map(supply),
        "Stock levels, eqs. (1) and (2)": lessons.level_distribution(policy, run),
        "Simulated stock, as a low spell begins": lessons.stock_history(path_with_a_spell(policy)),
    }
    columns = [*st.columns(2), *st.columns(2)]
    for at, (title, chart) in enumerate(charts.items()):
        with columns[at]:
            display.heading(title)
            display.chart(chart, f"lab_{at}", title)
    _formula_against_simulation(lab, run)


def whole_design() -> None:
    """Compare the formula with a simulation at every DC of the current design."""
    result = current_result()

    def task(job: Job) -> tuple[list[DCCheck], int | None]:
        checks = check_dcs(result, stop=job)
        return checks, spells_shorter_by(result, job) if any(c.parts for c in checks) else None

    checks, factor = wait_for("dc_checks", result, task)
    if not checks:
        st.info("No DC of the current design holds cycle stock, so there is nothing to simulate.")
        return
    if parting := [check.site for check in checks if check.parts]:
        formula, simulated = map(result.scenario.wording.money, ordering_costs(checks))
        why = why_they_part(any(check.nothing_arrives for check in checks))
        advice = f" They agree if both spells are {factor:,} times shorter." if factor else ""
        st.warning(
            plain(
                f"Formula and simulation part at {listed(parting)}: ordering costs {formula} "
                f"against {simulated}. {why}{advice}"
            )
        )
    else:
        st.success("Formula and simulation agree at every DC.")
    tables.table(check_table(checks), numeric_text=True)
    st.caption("Cost per period at the model's Q*, with 95% confidence intervals.")


def _formula_against_simulation(lab: Lab, run: Simulated) -> None:
    policy = lab.policy
    figures = compared_figures(policy, run)
    left, right = st.columns(2, vertical_alignment="center")
    with left:
        rows = [
            (name, amount(value), with_margin(found)) for name, (value, found) in figures.items()
        ]
        columns = [f"At Q = {amount(policy.quantity)}", "Formula", "Simulation (95% interval)"]
        tables.table(pd.DataFrame(rows, columns=columns), numeric_text=True)
    if agree(policy, run):
        right.success("**They agree**, as they do when modes switch fast or the yield is steady.")
        return
    right.warning(f"**They part.** {why_they_part(not policy.deliveries[0])}")
    if remedy := remedy_for(lab):
        right.button(remedy.advice, on_click=_change, args=(remedy.changes,))


def check_yields(supply: Yield) -> None:
    """Raise InputError if the low yield is above the high one."""
    if supply.low > supply.high:
        raise InputError("The low yield a must not be above the high yield b.")

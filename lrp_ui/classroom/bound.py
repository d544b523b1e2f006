"""The lesson in which a student finds a Lagrangian lower bound by hand."""

import pandas as pd
import streamlit as st

from lrp_core.classroom import bound_lesson as lesson
from lrp_core.classroom.bound_lesson import BEST_MULTIPLIERS, FIRST_MULTIPLIERS, LANES, RENTS, TOWNS
from lrp_core.wording.numbers import NOTHING, percent
from lrp_ui.state.session import current_work
from lrp_ui.widgets import inputs, tables
from lrp_ui.widgets.inputs import remembered


def lower_bound() -> None:
    """Draw the lesson: a small problem, fields for its multipliers, and the bound they give."""
    costs = lesson.designs()
    left, right = st.columns(2, gap="large")
    with left:
        _explanation(costs)
    with right:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            multipliers = [
                inputs.number(
                    f"π of {town}",
                    0,
                    lesson.HIGHEST_MULTIPLIER,
                    width=125,
                    binding=remembered(f"price_{town}", first),
                )
                for town, first in zip(TOWNS, FIRST_MULTIPLIERS, strict=True)
            ]
        _bound_table(multipliers, min(costs.values()))
        best = {
            f"price_{town}": multiplier
            for town, multiplier in zip(TOWNS, BEST_MULTIPLIERS, strict=True)
        }
        st.button(
            "Show the best multipliers", on_click=current_work().widget_values.update, args=(best,)
        )


def _explanation(costs: dict[tuple[str, ...], int]) -> None:
    rows = [(site, RENTS[site], *LANES[site]) for site in RENTS]
    tables.table(pd.DataFrame(rows, columns=["Site", "Rent", *(f"To {town}" for town in TOWNS)]))
    designs = ", ".join(f"{' and '.join(sites)} {cost}" for sites, cost in costs.items())
    st.markdown(
        f"Three towns, two sites, no stock. The designs cost: {designs}.\n\n"
        "**What is relaxed.** Drop the rule that each town is served exactly once. Each site then "
        "decides alone, which is easy.\n\n"
        "**What a multiplier means.** In its place, a town offers a price π to every site that "
        "serves it. A site takes the towns that pay at least their lane, and opens if its gains "
        "are at least its rent.\n\n"
        "**Why it proves something.** In a real design each π is paid once, so its cost is the "
        "sum of the π less its sites' "
        "profits. No site can earn more than it does alone, so no design costs less than the "
        "bound, whatever the π."
    )


def _bound_table(multipliers: list[int], least: int) -> None:
    offers, bound = lesson.offers(multipliers), lesson.bound(multipliers)
    rows = [
        (
            offer.site,
            *(
                str(gain) if taken else NOTHING
                for gain, taken in zip(offer.gains, offer.takes, strict=True)
            ),
            offer.profit,
            "opens" if offer.opens else "closed",
        )
        for offer in offers
    ]
    tables.table(
        pd.DataFrame(rows, columns=["Gains", *TOWNS, "Less rent", "Site"]), numeric_text=True
    )
    profits = "".join(f" − {offer.profit}" for offer in offers if offer.opens)
    st.markdown(f"Bound = {' + '.join(map(str, multipliers))}{profits} = **{bound}**")
    if bound == least:
        st.success(
            f"The bound has reached the cost of a design, {least}. That design is proven optimal."
        )
        return
    proof = (
        f"A design that costs {least} is within {percent(least / bound - 1)} of optimal. "
        if bound > 0
        else ""
    )
    st.info(proof + advice(multipliers))


def advice(multipliers: list[int]) -> str:
    """Return a step that raises the bound, in words."""
    if (step := lesson.rising_step(multipliers)) is None:
        return ""
    usual = step == lesson.usual_step(multipliers)
    sentences = [] if usual else ["Here, moving every town that is not served once gains nothing."]
    for change, verb, how in ((1, "Raise", "by nobody"), (-1, "Lower", "twice")):
        if towns := ", ".join(town for town, own in zip(TOWNS, step, strict=True) if own == change):
            where = f"where a town is served {how}" if usual else "only here"
            sentences.append(f"{verb} π by 1 {where}: {towns}.")
    return " ".join(sentences)

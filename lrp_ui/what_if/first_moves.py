"""The First moves page: its two studies, and opening one of their networks."""

from collections.abc import Mapping

import streamlit as st

from lrp_core.analysis import alternatives, first_moves
from lrp_core.analysis.batch import Batch
from lrp_core.analysis.compare import network_change
from lrp_core.analysis.sweep import SweepPoint
from lrp_core.analysis.today import price_today
from lrp_core.figures import maps
from lrp_core.figures.cash import gain_by_changes
from lrp_core.model.result import Result
from lrp_core.reports import case_tables
from lrp_core.wording.numbers import counted, per_cent_as_share
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import caveats, display, exports, inputs, tables
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.messages import plain, with_labels
from lrp_ui.widgets.running import open_from_study, study
from lrp_ui.widgets.todays_cost import todays_cost

_MOVES, _ALTERNATIVES = "first_moves", "alternatives"
_MAP = 420, 1000


def changes_study(work: WorkInProgress) -> None:
    """Draw the study of 1, 2, 3… changes, and show its latest outcome."""
    scenario, today = work.inputs.scenario, work.inputs.today
    if not today.dcs:
        st.info("First moves start from the DCs that you run now.", icon=":material/warehouse:")
        st.page_link("pages/today.py", label=":primary[Enter today's network]")
        return
    scenario = scenario.with_today(today.dcs, today.assignments)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        binding = remembered("most_changes", first_moves.USUAL_CHANGES)
        most = inputs.number(
            "Up to how many changes", 1, first_moves.MOST_CHANGES, width=190, binding=binding
        )

        def task(batch: Batch) -> tuple[list[SweepPoint], list[Result]]:
            priced = price_today(scenario, today.dcs, today.assignments, batch.stop).result
            return first_moves.run_first_moves(scenario, most, batch), [priced] if priced else []

        outcome = study(_MOVES, (scenario.fingerprint, today.entry, most), task)
    if (count := work.inputs["dc_count"]) is not None:
        st.caption(
            f"The number of DCs is fixed at {count:,}. Tick **Let the solver choose** to allow any."
        )
    if outcome:
        _show_changes(outcome[0], next(iter(outcome[1]), None))


def _show_changes(points: list[SweepPoint], today: Result | None) -> None:
    if (best := points[-1].result) is None:
        if points[-1].status != "stopped":
            st.error(plain(with_labels(points[-1].message)))
        return
    st.markdown(f"**{plain(case_tables.first_moves_finding(points))}**")
    caveats.placeholders([best.scenario])
    if today is not None and points[1:]:
        chart = gain_by_changes(points, today)
        display.chart(chart, "gain_by_changes", "What the best network gains, by its changes")
    tables.with_download(case_tables.first_moves_table(points, today), "first-moves")
    st.caption(plain(case_tables.first_moves_note(best)))
    if today is not None and today.notices:
        st.caption(f"**Today's network.** {plain(' '.join(today.notices))}")
    named = {
        counted(len(result.evaluation.changes), "change"): result
        for point in points
        if (result := point.result) and result.evaluation.changes
    }
    if named:
        _one_network(_MOVES, named, today, "Against today's network")


def alternatives_study(work: WorkInProgress) -> None:
    """Draw the study of networks near the best, and show its latest outcome."""
    scenario = work.inputs.scenario
    with st.container(horizontal=True, vertical_alignment="bottom"):
        near = remembered("alternatives_within", 100 * alternatives.USUAL_WITHIN)
        per_cent = inputs.number(
            "Within (% of the best)", 0.0, 100.0, step=0.5, format="%g", width=190, binding=near
        )
        binding = remembered("alternatives_count", alternatives.USUAL_COUNT)
        count = inputs.number(
            "Up to how many", 2, alternatives.MOST_COUNT, width=150, binding=binding
        )
        within = per_cent_as_share(per_cent)

        def task(batch: Batch) -> tuple[list[Result], list[float]]:
            found = alternatives.run_alternatives(scenario, within, count, batch)
            return found.results, [within, found.complete]

        outcome = study(_ALTERNATIVES, (scenario.fingerprint, within, count), task)
    if not outcome:
        st.caption(
            "Lists the cheapest networks that differ in at least one DC, so that you can choose on "
            "what the model does not know."
        )
        return
    results, (asked, complete) = outcome
    found = alternatives.Alternatives(results, bool(complete))
    st.markdown(f"**{plain(case_tables.alternatives_finding(found, asked))}**")
    caveats.placeholders([results[0].scenario])
    today = work.inputs.today
    # Today is priced as it is entered now, which fits only a study of the current inputs.
    current = results[0].scenario.fingerprint == scenario.fingerprint
    priced = current and scenario.has_one_off_costs and today.dcs
    baseline = todays_cost(scenario, today).result if priced else None
    tables.with_download(case_tables.alternatives_table(found, baseline), "alternatives")
    named = {f"Network {rank}": result for rank, result in enumerate(results, 1)}
    if results[1:]:
        _one_network(_ALTERNATIVES, named, results[0], "Against the best")


def _one_network(key: str, named: Mapping[str, Result], against: Result | None, title: str) -> None:
    """Draw the choice of one network, its map against another, and the ways to take it further."""
    choices = [name for name, result in named.items() if result is not against]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        binding = remembered(f"{key}_shown", choices[0], choices)
        chosen = named[inputs.select(title, choices, width=220, binding=binding)]
        if st.button("Open in Design", key=f"{key}_open", icon=":material/open_in_new:"):
            open_from_study(key, chosen)
        exports.download_menu([result.named(name) for name, result in named.items()])
    if against is not None and (change := network_change(against, chosen)).mappable:
        display.map_chart(
            maps.change_map(change, *_MAP), key, "DCs opened and closed, and customers moved"
        )

"""Entering the DCs that are run today, and whom they serve."""

from dataclasses import replace
from functools import partial

import streamlit as st

from lrp_core.analysis.today import Baseline
from lrp_core.entered.site_links import SiteLink, kept_links
from lrp_core.entered.today import Today
from lrp_core.figures import maps
from lrp_core.io.files import File
from lrp_core.io.tables.assignment_table import read_assignments
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import SIZES
from lrp_core.model.result import Result
from lrp_core.wording.numbers import counted
from lrp_ui.sidebar.customer_sites import dialog_width, site_table
from lrp_ui.sidebar.sites import site_picker
from lrp_ui.state.session import session_cache
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import display, inputs
from lrp_ui.widgets.fields import plain_label
from lrp_ui.widgets.inputs import Binding, take_upload
from lrp_ui.widgets.messages import plain, show_error, with_labels
from lrp_ui.widgets.todays_cost import todays_cost

_DROPPED = "(dropped)"


def dc_map(work: WorkInProgress, height: int, width: int) -> None:
    """Show the map on which a click adds or removes one of today's DCs."""
    base, today = work.inputs.data, work.inputs.today

    def toggle() -> None:
        if (site := display.clicked("today_map")[0]) is not None:
            id_ = base.sites.ids[site]
            others = [dc for dc in today.dcs if dc != id_]
            _set_dcs(work, others if id_ in today.dcs else [*others, id_])

    chart = maps.chosen_sites_map(base, list(today.dcs), height, width)
    alt = "Map of the sites; a click adds or removes a DC"
    display.map_chart(chart, "today_map", alt, on_select=toggle, selection_mode="points")


def dc_inputs(work: WorkInProgress) -> None:
    """Draw the list of today's DCs, and the button for whom they serve."""
    today = work.inputs.today
    binding = Binding("today_dcs", list(today.dcs), partial(_set_dcs, work))
    site_picker(work, "DCs run today", binding=binding)
    _size_inputs(work)
    st.caption(
        f"{counted(len(today.assignments), 'customer')} kept as you entered them; any others go "
        "where they are cheapest."
        if today.assignments
        else "Each customer goes where it is cheapest, unless you say who serves it."
    )
    with st.container(horizontal=True):
        if st.button("Say who they serve", icon=":material/table_edit:"):
            width = dialog_width(work.inputs)
            dialog = st.dialog("Who is served from where", width=width, on_dismiss="rerun")
            dialog(_assignment_dialog)(work)
        if "today" in work.inputs.entries and work.inputs.data.todays_sites:
            st.button("As in the data", on_click=lambda: work.edit(work.inputs.without("today")))
    if not today.dcs:
        st.info("Click sites on the map, or choose them from the list.")


def _size_inputs(work: WorkInProgress) -> None:
    """Draw the choice of today's size for each DC that has sizes."""
    entered = work.inputs
    if not (today := entered.today.sized_for(entered.sites)).sizes:
        return

    def choose(dc: str, size: str) -> None:
        _enter(work, replace(work.inputs.today, sizes=work.inputs.today.sizes | {dc: size}))

    with st.container(horizontal=True):
        for dc, size in today.sizes.items():
            label = plain_label(f"Size of {entered.data.sites.plain_titles_of([dc])[0]}")
            binding = Binding(f"today_size_{dc}", size, partial(choose, dc))
            inputs.select(label, [z["id"] for z in entered[SIZES][dc]], width=150, binding=binding)


def _enter(work: WorkInProgress, today: Today) -> None:
    work.enter(today=today.sized_for(work.inputs.sites).entry)


def show_todays_cost(work: WorkInProgress) -> Result | None:
    """Say what today's network costs on the current inputs, and return it."""
    entered = work.inputs
    if entered.faults or not entered.today.dcs:
        return None
    baseline = todays_cost(entered.scenario, entered.today)
    if baseline.result is not None:
        cost = entered.wording.cost(baseline.result.total_cost)
        st.markdown(f"Today's network costs **{plain(cost)}**.")
    show_breaches(baseline)
    if (count := len(entered.today.dcs)) != entered["dc_count"]:
        st.button(
            f"Ask for as many DCs as today ({count:,})",
            type="tertiary",
            icon=":material/equal:",
            on_click=work.set_parameter,
            args=("dc_count", count),
        )
    return baseline.result


def show_breaches(baseline: Baseline) -> None:
    """List the rules that today's network breaks, or say why it has no price."""
    if baseline.result is None:
        st.warning(plain(with_labels(baseline.trouble)), icon=":material/warning:")
        return
    if baseline.breaches:
        rules = counted(len(baseline.breaches), "rule")
        lines = "\n".join(f"- {plain(breach)}" for breach in baseline.breaches)
        st.warning(f"Today's network breaks {rules}, and is priced all the same.\n{lines}")
    for notice in baseline.doubts:
        st.markdown(f":orange[:material/info:] {plain(notice)}")


def _set_dcs(work: WorkInProgress, dcs: list[str]) -> None:
    """Enter these DCs. One that was taken out gets its customers back when it returns."""
    today, key = work.inputs.today, f"earlier_dcs_{work.data_set_name}"
    earlier = work.widget_values[key] = _merged(work.widget_values.get(key, {}), today.assignments)
    data, new = work.inputs.data, set(dcs) - set(today.dcs)
    returning = kept_links(
        Today(tuple(new), earlier).within(data).assignments, lambda _, dc: dc in new
    )
    sizes = {**Today.of(data).sizes, **today.sizes}
    whole = Today(assignments=_merged(returning, today.assignments), sizes=sizes)
    _enter(work, whole.with_dcs(sorted(dcs, key=data.sites.index.__getitem__)))


def _merged(earlier: dict[str, SiteLink], later: dict[str, SiteLink]) -> dict[str, SiteLink]:
    """Return both assignments. The later win, product by product where both go by product."""
    merged = dict(earlier)
    for customer, link in later.items():
        before = earlier.get(customer)
        merged[customer] = (
            before | link if isinstance(before, dict) and isinstance(link, dict) else link
        )
    return merged


def _assign(work: WorkInProgress, assignments: dict[str, SiteLink]) -> None:
    _enter(work, work.inputs.today.with_assignments(assignments))


def _renamed(links: dict[str, SiteLink], old: str | None, new: str | None) -> dict[str, SiteLink]:
    return {
        id_: _renamed(link, old, new) if isinstance(link, dict) else new if link == old else link
        for id_, link in links.items()
    }


def _assignment_dialog(work: WorkInProgress) -> None:
    base, today = work.inputs.data, work.inputs.today

    def receive(file: File) -> None:
        try:
            read = read_assignments(file, base)
            _assign(work, {**work.inputs.today.assignments, **read})
            session_cache()["today_read"] = len(read)
        except InputError as error:
            session_cache()["today_failure"] = error

    take_upload(
        "A table with a column of customers and one of their DCs. It applies at once.",
        "today",
        receive,
    )
    if failure := session_cache().pop("today_failure", None):
        show_error(failure)
    if count := session_cache().pop("today_read", 0):
        st.success(f"Read the DC of {counted(count, 'customer')}. The others keep theirs.")
    names = dict(zip(today.dcs, base.sites.titles_of(today.dcs), strict=True)) | {
        _DROPPED: _DROPPED
    }
    if base.has_several_products:
        st.caption("A product's own cell wins. What has no DC goes where it is cheapest.")
    chosen = site_table(
        work.inputs,
        {"Customer": base.customers.titles},
        _renamed(today.assignments, None, _DROPPED),
        names,
        "DC",
        placeholder="" if base.has_several_products else "cheapest",
        height=320,
    )
    with st.container(horizontal=True):
        if st.button("Apply", type="primary"):
            _assign(work, _renamed(chosen, _DROPPED, None))
            st.rerun()
        if st.button("Clear all"):
            _assign(work, {})
            st.rerun()

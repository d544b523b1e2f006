"""The list of futures, each with its weight, and the buttons that add one."""

from collections.abc import Sequence
from functools import partial
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from lrp_core.analysis.futures import variations
from lrp_core.analysis.futures.variations import FREIGHT, GROWTH, LAST_YEAR, LOST_SUPPLIER, SHORTAGE
from lrp_core.entered.links import write_link
from lrp_core.io.store import Store
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.futures import shares_of
from lrp_core.wording.numbers import percent
from lrp_ui.futures.choices import (
    AS_ENTERED,
    ENTERED,
    MOST_FUTURES,
    RUN,
    SAVED,
    TAKEN,
    WEIGHTS,
    Choice,
    Future,
    choose,
    chosen,
    futures_of,
    link_text,
    taken_futures,
)
from lrp_ui.state.session import LINKED_FUTURES
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import Binding
from lrp_ui.widgets.messages import plain, with_labels

_BUTTONS = {
    LAST_YEAR: ("Demand of year {}", "The demand to which the yearly growth leads."),
    GROWTH: ("Growth", "Demand rises or falls, in one region or everywhere."),
    FREIGHT: ("Freight", "All freight is dearer or cheaper."),
    SHORTAGE: ("Longer shortages", "Each shortage at a supplier lasts longer."),
    LOST_SUPPLIER: ("Lost supplier", "One supplier is gone, and the others take over."),
}
_NONE_TO_SPARE = (
    "Each supplier is the only one for some product, so none can be spared. The Risk page shows "
    "what it costs to lose one."
)
_FIELD, _SUBJECT, _SHARE, _ICON = 130, 150, 40, 24  # widths


def futures_form(work: WorkInProgress, store: Store) -> tuple[list[Future], list[float]]:
    """Draw the list and its buttons, and return the futures with their weights."""
    choices = chosen(work)
    futures, weights = futures_of(work, store, choices), [choice.weight for choice in choices]
    with st.container(key="futures_list", gap="xsmall"):
        _column_titles(any(choice.kind in variations.RANGES for choice in choices))
        for at, share in enumerate(shares_of(weights, len(weights))):
            _line(work, at, futures[at], share)
    with st.container(horizontal=True, vertical_alignment="center"):
        _add_buttons(work, store, choices, futures)
        if choices[1:] and work.inputs.is_built_in and any(each.is_made for each in choices):
            _link_menu(work, choices)
    return futures, weights


def _column_titles(with_change: bool) -> None:
    with st.container(horizontal=True, key="futures_titles"):
        st.caption("Future", width="stretch")
        if with_change:
            st.caption("Change (%)", width=_FIELD)
        st.caption("Weight", width=_FIELD)
        st.caption("Share", width=_SHARE)
        st.space(_ICON)
        st.space(_ICON)


def _line(work: WorkInProgress, at: int, future: Future, share: float) -> None:
    choices, hidden = chosen(work), {"label_visibility": "collapsed"}
    choice, place = choices[at], f"future {at + 1}"

    def bound(field: str) -> Binding:
        return Binding(
            f"future_{at}_{field}", getattr(choice, field), partial(_set, work, at, field)
        )

    with st.container(horizontal=True, vertical_alignment="center", key=f"future_line_{at}"):
        st.markdown(_description(future, is_base=not at), width="stretch")
        if subjects := _subjects(work.inputs.scenario, choice):
            inputs.select(
                f"{'Region' if choice.kind == GROWTH else 'Supplier'} of {place}",
                list(subjects),
                binding=bound("subject"),
                format_func=subjects.__getitem__,
                width=_SUBJECT,
                **hidden,
            )
        look: dict[str, Any] = {"format": "%g", "width": _FIELD, **hidden}
        if limits := variations.RANGES.get(choice.kind):
            inputs.number(f"Change of {place}", *limits, binding=bound("change"), step=5.0, **look)
        elif subjects and any(each.kind in variations.RANGES for each in choices):
            st.space(_FIELD)
        inputs.number(f"Weight of {place}", *WEIGHTS, binding=bound("weight"), **look)
        st.markdown(f":small[{plain(percent(share))}]", width=_SHARE)
        others = [*choices[:at], *choices[at + 1 :]]
        for name, icon, tip, new, usable in (
            ("base", "vertical_align_top", "Make it the base case", [choice, *others], at),
            ("remove", "close", "Remove it", others, others),
        ):
            if not usable:
                st.space(_ICON)
                continue
            st.button(
                f":material/{icon}:",
                key=f"future_{at}_{name}",
                help=tip,
                on_click=partial(choose, work, new),
                type="tertiary",
                width=_ICON,
            )
    if future.scenario is None:
        inputs.block_run("Change or remove each future in red.")


def _description(future: Future, is_base: bool) -> str:
    note = plain(with_labels(future.note))
    if future.scenario is None:
        return f":red[{note}]"
    badge = " :blue-badge[Base case]" if is_base else ""
    return f"**{plain(future.scenario.name)}**{badge}  \n:small[{note}]"


def _subjects(scenario: Scenario, choice: Choice) -> dict[str, str]:
    """Return the labels of the regions or suppliers that a line can choose among."""
    if choice.kind == GROWTH:
        regions = variations.regions_by_demand(scenario)
        found = {name: name for name in regions} | {variations.EVERYWHERE: "Everywhere"}
    elif choice.kind == LOST_SUPPLIER:
        ids = variations.replaceable_suppliers(scenario)
        found = dict(zip(ids, scenario.effective_suppliers.plain_titles_of(ids), strict=True))
    else:
        return {}
    found.setdefault(choice.subject, choice.subject)
    return found if len(found) > 1 else {}


def _set(work: WorkInProgress, at: int, field: str, value: Any) -> None:
    if value is not None and at < len(choices := chosen(work)):
        choices[at] = choices[at]._replace(**{field: value})
        choose(work, choices)


def _add_buttons(
    work: WorkInProgress, store: Store, choices: Sequence[Choice], futures: Sequence[Future]
) -> None:
    if len(choices) >= MOST_FUTURES:
        st.caption(f"The list holds up to {MOST_FUTURES} futures.", width="content")
        return

    def add(choice: Choice) -> None:
        choose(work, [*chosen(work), choice][:MOST_FUTURES])

    taken, icon = {choice.variation for choice in choices}, ":material/add:"
    scenario = work.inputs.scenario
    offers = variations.on_offer(scenario)
    if len(scenario.suppliers or ()) > 1:
        offers.setdefault(LOST_SUPPLIER, [])
    for kind, usual in offers.items():
        unused = [each for each in usual if each not in taken]
        if kind == LAST_YEAR and not unused:
            continue
        label, tip = _BUTTONS[kind]
        st.button(
            label.format(scenario.parameters["horizon"]),
            key=f"add_{kind}",
            icon=icon,
            help=tip if usual else _NONE_TO_SPARE,
            on_click=partial(add, Choice(*(unused or usual)[0])) if usual else None,
            disabled=kind == LOST_SUPPLIER and not unused,
        )
    others = {Choice(ENTERED): AS_ENTERED}
    for run in reversed(work.runs):
        cost = run.result.scenario.wording.round_cost(run.result.total_cost)
        others[Choice(RUN, run.name)] = f"{run.name}: {cost}"
    names = {future.scenario.name for future in futures if future.scenario}
    others |= {Choice(TAKEN, name): name for name in taken_futures(work) if name not in names}
    others |= {Choice(SAVED, entry.key): entry.name for entry in store.listing()[0]}
    if others := {each: name for each, name in others.items() if each.variation not in taken}:
        # Another key closes the menu once a future is added.
        with st.popover("Run or saved scenario", icon=icon, key=f"add_other_{len(choices)}"):
            for each, name in others.items():
                key = f"add_{each.kind}_{each.subject}"
                st.button(plain(name), key=key, type="tertiary", on_click=partial(add, each))


def _link_menu(work: WorkInProgress, choices: Sequence[Choice]) -> None:
    link = write_link(work.inputs)
    query = {"data": work.data_set_name} | link.query
    address = f"{st.context.url or ''}?{urlencode(query | {LINKED_FUTURES: link_text(choices)})}"
    with st.popover("Link", icon=":material/link:", type="tertiary"), st.container(width=520):
        if link.left_out or not all(choice.is_made for choice in choices):
            st.warning(
                "A link **leaves out** runs, saved scenarios and very long edits. To pass on all, "
                "find the network and send its saved futures from Download."
            )
        else:
            st.markdown("This link opens the same inputs, futures and weights.")
        st.code(address, language=None, wrap_lines=True, height=120)

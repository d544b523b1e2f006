"""Every input with its source, in the groups of the declarations."""

from collections.abc import Callable, Collection
from functools import partial
from typing import NamedTuple

import streamlit as st

from lrp_core.entered.growth import own_growth_text
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import CROSSINGS, SOLVER_OPTIONS
from lrp_core.entered.sources import sources_text
from lrp_core.io.spelling import fold
from lrp_core.model.inputs.declaration import Group
from lrp_core.model.inputs.parameters import (
    FIELDS,
    GROWTH,
    PARAMETERS,
    PLAN_KEYS,
    PRODUCTS,
    YIELD_KEYS,
    keys_in,
    keys_on,
)
from lrp_core.model.terms.freight import is_flat_rate
from lrp_core.wording.numbers import significant
from lrp_ui.sidebar.crossings import crossings_button
from lrp_ui.sidebar.form import site_inputs
from lrp_ui.sidebar.growth_tables import growth_table_buttons, year_table_button
from lrp_ui.sidebar.parameters import LABELS_ONLY, field, keys_with_fields
from lrp_ui.sidebar.product_tables import FIGURE_KEYS
from lrp_ui.sidebar.products import ONE_DC, main_figures, tables_and_rule
from lrp_ui.sidebar.search import SOLVER, solver_inputs
from lrp_ui.sidebar.suppliers import supplier_table_button
from lrp_ui.sidebar.yields import YIELDS, yield_inputs
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import display, inputs
from lrp_ui.widgets.caveats import own_values_note, placeholder_mark
from lrp_ui.widgets.messages import plain

_SYNONYMS = {"DC": "warehouses depots sites", "dropped": "penalty lost sales unserved"}
_FOLDED = (Group.FREIGHT, Group.EMISSIONS, Group.CHANGES, Group.YEARS)
_EXPLANATIONS = {
    Group.LABELS: LABELS_ONLY,
    Group.ROUTES: "Only the Routes page uses these.",
    Group.YEARS: "Only the Plan page uses these. A run prices year 1.",
}


class _Card(NamedTuple):
    """One field, or a few that belong together."""

    name: str  # as `inputs.unfinished` knows it
    words: str  # that a search finds it by
    keys: Collection[str]
    draw: Callable[[], object]


def assumption_fields(work: WorkInProgress, search: str, only_placeholders: bool) -> None:
    """Draw the fields that match. One that holds a refused value is always drawn."""
    wanted, placeholders, found = fold(search).split(), set(work.inputs.placeholders), False
    for (title, explanation), cards in _sections(work).items():
        matching = [
            card
            for card in cards
            if card.name in inputs.unfinished()
            or (
                all(word in fold(f"{title} {card.words}") for word in wanted)
                and (not only_placeholders or placeholders.intersection(card.keys))
            )
        ]
        if not matching:
            continue
        found = True
        draw = partial(_cards, matching)
        if not (wanted or only_placeholders) and _is_unused(work.inputs, title):
            inputs.lazy_expander(title, draw)
            continue
        with st.container(gap="xsmall"):
            display.heading(title, explanation)
            draw()
    if not found:
        st.info("No input matches that." if wanted else "No placeholder is left.")


def typed_at_import(work: WorkInProgress) -> Collection[str]:
    """Return the parameters that were typed on the Data page, and so are part of the data."""
    return work.current.draft.choices.parameters if work.current.draft else ()


def _cards(cards: list[_Card]) -> None:
    with st.container(horizontal=True, key=f"cards_{cards[0].name}"):
        for card in cards:
            with st.container(key=f"card_{card.name}", gap="xsmall"):
                card.draw()


def _is_unused(entered: Inputs, title: str) -> bool:
    """Return whether a section is of a feature that is not in use, and so is folded away."""
    group = next((group for group in _FOLDED if group.value == title), None)
    if group is None:
        return False
    if st.session_state.get(f"expander_{title}"):  # it must keep its shape while it is edited
        return True
    scenario, keys = entered.preview, keys_in(group)
    in_use = any(scenario.uses(key) or key in inputs.unfinished() for key in keys)
    return not (in_use or (group is Group.FREIGHT and not is_flat_rate(scenario)))


def _sections(work: WorkInProgress) -> dict[tuple[str, str], list[_Card]]:
    entered, sections = work.inputs, {}
    for group in dict.fromkeys([Group.MAIN, Group.PRODUCTS, *Group]):
        cards = [
            _Card(key, _words(entered, key), [key], partial(_with_source, work, key))
            for key in keys_with_fields(entered, group)
        ]
        if group is Group.YIELD:
            keys = [
                *YIELD_KEYS,
                *(["lead_time", *keys_on("supplier")] if entered.suppliers else []),
            ]
            words = f"suppliers shortages random {_words(entered, *keys)}"
            cards = [_Card(YIELDS, words, keys, partial(_yields, work))]
        if group is Group.PRODUCTS:
            cards = _product_cards(work) if entered.products else []
        if group is Group.FREIGHT:
            words = "crossings zones countries ferry ferries tolls surcharges sea ledger invoices"
            cards.append(_Card(CROSSINGS, words, (), partial(_crossings, work)))
        if group is Group.YEARS:
            words = f"regions forecast products customers sites {_words(entered, *PLAN_KEYS)}"
            cards.append(_Card("plan_tables", words, (), partial(_plan_tables, work)))
        sections[group.value, _EXPLANATIONS.get(group, "")] = cards
    sites = "warehouses depots DCs forced open closed pinned customers rent capacity sizes leases"
    solver = " ".join(option.label for option in SOLVER_OPTIONS.values())
    return sections | {
        ("Sites and pins", ""): [_Card("sites", sites, (), partial(site_inputs, work))],
        ("Method and GA settings", ""): [_Card(SOLVER, solver, (), partial(solver_inputs, work))],
    }


def _product_cards(work: WorkInProgress) -> list[_Card]:
    names = " ".join(work.inputs.table(PRODUCTS).titles)
    words = f"families value cold store {names} {_words(work.inputs, ONE_DC, *FIGURE_KEYS)}"
    return [
        _Card(PRODUCTS, words, (), partial(main_figures, work)),
        _Card(ONE_DC, words, (), partial(tables_and_rule, work)),
    ]


def _words(entered: Inputs, *keys: str) -> str:
    wording = entered.wording
    words = " ".join(
        " ".join([wording.name(key), each.help, each.header_words, *each.spellings])
        for key, each in FIELDS.items()
        if key in keys
    )
    return " ".join([words, *(more for word, more in _SYNONYMS.items() if word in words)])


def _with_source(work: WorkInProgress, key: str) -> None:
    field(work, key)
    entered = work.inputs
    if not entered.inherits(key):
        st.caption(f"{own_values_note(entered, key)} {sources_text(entered, key)}.")
    elif key in entered.placeholders:
        if note := own_values_note(entered, key):
            st.caption(note)
        placeholder_mark(work, key)
    elif PARAMETERS[key].numeric and (entered[key] is not None or entered.own_values(key)):
        st.caption(sources_text(entered, key, typed_at_import(work)))
    if key == GROWTH and (note := own_growth_text(entered)):
        st.caption(plain(note))
    if key == "inbound_factor":
        rate = significant(entered[key] * entered["transport_weight"], 3)
        st.caption(plain(f"That is {entered.wording.show('transport_weight', rate)}."))


def _crossings(work: WorkInProgress) -> None:
    crossings_button(work, "assumptions", width="stretch")
    st.page_link("pages/ledger.py", label="Check against the ledger", icon=":material/fact_check:")


def _plan_tables(work: WorkInProgress) -> None:
    growth_table_buttons(work, "stretch")
    year_table_button(work, "stretch")


def _yields(work: WorkInProgress) -> None:
    yield_inputs(work)
    entered = work.inputs
    if not set(entered.placeholders).intersection(YIELD_KEYS):
        keys = [key for key in YIELD_KEYS if key != "high_yield" or key in entered.entries]
        sources = (sources_text(entered, key, typed_at_import(work)) for key in keys)
        st.caption(". ".join(dict.fromkeys(sources)))
    if not entered.suppliers:
        supplier_table_button(work)

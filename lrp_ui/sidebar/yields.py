"""The supplier's yields: the same everywhere, drawn for each site, or typed in for each."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from lrp_core.model.arrays import Array
from lrp_core.model.errors import InputError
from lrp_core.model.parameters import PARAMETERS, YIELD_KEYS, Value
from lrp_core.model.places import Places
from lrp_core.reports.briefing import supplier
from lrp_ui.sidebar.sites import site_table_button
from lrp_ui.sidebar.suppliers import chosen_supplier, supplier_table_button
from lrp_ui.state.desk import Desk
from lrp_ui.state.draft import BY_SITE, DRAWN, SAME, Draft
from lrp_ui.state.links import MAX_SEED
from lrp_ui.widgets import inputs
from lrp_ui.widgets.business import Enter, entering, shortage_inputs
from lrp_ui.widgets.caveats import placeholder_mark
from lrp_ui.widgets.fields import limits, parameter_input, scaled_owner
from lrp_ui.widgets.inputs import Owner
from lrp_ui.widgets.messages import plain

_MODES = {SAME: "Same for all", DRAWN: "Drawn", BY_SITE: "Per site"}


def yield_inputs(desk: Desk) -> None:
    if suppliers := desk.draft.suppliers:
        _of_one_supplier(desk, suppliers)
        return
    inputs.segments(
        "**Supplier's yield**",
        list(_MODES),
        format_func=_MODES.__getitem__,
        width="stretch",
        help="The supplier alternates between a low and a high mode. Its yields can be the same "
        "at every site, drawn at random for each from ranges, or edited in a table.",
        owner=Owner("input_yields", desk.draft.yields, partial(_switch, desk)),
    )
    draft = desk.draft
    if draft.yields == DRAWN:
        _ranges(desk)
    else:
        _yield_fields(draft, desk.enter)
    placeholder_mark(desk, "low_yield")
    if draft.yields == BY_SITE:
        site_table_button(desk, "yields")
    with suppress(InputError):  # the page says what is wrong
        supply = draft.scenario.supply
        if draft.terms.period and draft.yields == SAME:
            st.markdown(f"The supplier {supplier(draft.scenario)}.")
            return
        st.markdown(
            f"Mean yield **{_span(100 * supply.mean, '.1f')}%**  \n"
            f"Factor on working inventory **× {_span(supply.factor, '.3f')}**",
            help="Only a varying yield costs anything: with a steady shortfall a DC just orders "
            "more. The factor multiplies the cost of ordering and cycle stock.",
        )


def _yield_fields(draft: Draft, enter: Enter) -> None:
    if draft.terms.period:
        shortage_inputs(draft, enter)
        return
    for pair in (YIELD_KEYS[:2], YIELD_KEYS[2:]):
        for column, key in zip(st.columns(2, wrap=False), pair, strict=True):
            with column:
                parameter_input(key, draft.parameters[key], draft.terms, entering(enter, key))


def _of_one_supplier(desk: Desk, suppliers: Places) -> None:
    id_, draft, enter = chosen_supplier(desk, suppliers)
    _yield_fields(draft, enter)
    placeholder_mark(desk, "low_yield")
    with suppress(InputError):
        st.markdown(plain(f"It {supplier(desk.draft.scenario, suppliers.index[id_])}."))
    for key in ("lead_time", "price_premium", "supply_limit"):
        parameter_input(key, draft.parameters[key], draft.terms, entering(enter, key), "supplier")
    supplier_table_button(desk)


def _switch(desk: Desk, mode: str) -> None:
    """The table starts from the draws, unless it already holds values."""
    draft = desk.draft
    if (draft.yields, mode) == (DRAWN, BY_SITE) and not any(map(draft.base.overrides, YIELD_KEYS)):
        with suppress(InputError):
            desk.edit(base=replace(draft.base, sites=draft.scenario.sites))
    desk.edit(yields=mode)


def _ranges(desk: Desk) -> None:
    def change(**fields: Any) -> None:
        desk.edit(ranges=replace(desk.draft.ranges, **fields))

    def move(key: str, end: int, value: Value) -> None:
        ends = list(getattr(desk.draft.ranges, key))
        ends[end] = value
        change(**{key: tuple(ends)})

    for key in YIELD_KEYS:
        parameter, ends = PARAMETERS[key], getattr(desk.draft.ranges, key)
        terms = desk.draft.terms
        labels = (terms.title(key), "Up to" if terms.period else f"{parameter.symbol} up to")
        for end, column in enumerate(st.columns([3, 2], wrap=False, vertical_alignment="bottom")):
            owner = scaled_owner(
                f"input_{key}_{end}", ends[end], terms.scale(key), partial(move, key, end)
            )
            tip = None if end else f"{parameter.help} Each site draws from this value upwards."
            with column:
                inputs.number(labels[end], help=tip, **limits(key), owner=owner)
    owner = Owner("input_yield_seed", desk.draft.ranges.seed, lambda seed: change(seed=seed))
    inputs.number(
        "Seed of the draws", 0, MAX_SEED, help="The same seed, the same draws.", owner=owner
    )


def _span(values: Array, style: str) -> str:
    return "–".join(dict.fromkeys(format(end, style) for end in (np.min(values), np.max(values))))

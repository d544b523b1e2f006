"""The supplier's yields: the same everywhere, drawn for each site, or typed in for each."""

from contextlib import suppress
from functools import partial

import numpy as np
import streamlit as st

from lrp_core.entered.cells import cells_of
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import (
    BY_SITE,
    DRAWN,
    DRAWN_AND_EDITED,
    MAX_SEED,
    RANGE_KEYS,
    SAME,
    SUPPLIERS,
)
from lrp_core.model.arrays import Array
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.declaration import Group, Value
from lrp_core.model.inputs.parameters import PARAMETERS, PRODUCTS, YIELD_KEYS, keys_on
from lrp_core.model.inputs.places import Places
from lrp_core.model.inputs.streams import handled
from lrp_core.model.scenario import Scenario
from lrp_core.reports.briefing import supplier
from lrp_core.wording.numbers import listed
from lrp_ui.sidebar.sites import site_table_button
from lrp_ui.sidebar.suppliers import chosen_supplier, supplier_table_button
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.business import Enter, entering, shortage_inputs
from lrp_ui.widgets.caveats import own_values_note, placeholder_mark
from lrp_ui.widgets.fields import limits, parameter_input, scaled_binding
from lrp_ui.widgets.inputs import Binding
from lrp_ui.widgets.messages import plain

YIELDS = "yields"  # the name of these fields together
_MODES = {SAME: "Same for all", DRAWN: "Random", BY_SITE: "Per site"}
_DELIVERS = "**What the supplier delivers**"


def yield_inputs(work: WorkInProgress) -> None:
    """Draw the fields for the sites' yields, and for the chosen supplier's if there are any."""
    entered = work.inputs
    mode = BY_SITE if entered["yields"] == DRAWN_AND_EDITED else entered["yields"]
    with inputs.keeping_blockers(YIELDS):
        # Beside suppliers, the sites' yields are shown only where they are in use.
        if not entered.suppliers or mode != SAME:
            _of_the_sites(work, mode)
        if entered.suppliers:
            _of_one_supplier(work, entered.suppliers, "lead_time", *sorted(keys_on("supplier")))


def shortage_fields(work: WorkInProgress) -> None:
    """Draw only the fields for a supplier's shortages, as a business changes them between runs."""
    entered = work.inputs
    if entered.suppliers:
        _of_one_supplier(work, entered.suppliers, "lead_time")
        return
    st.markdown(_DELIVERS)
    if entered["yields"] != DRAWN:
        _common_yields(work)
    _summary(entered)


def _of_the_sites(work: WorkInProgress, mode: str) -> None:
    entered = work.inputs
    inputs.segments(
        _DELIVERS if entered.wording.period else f"**{Group.YIELD.value}**",
        list(_MODES),
        format_func=_MODES.__getitem__,
        width="stretch",
        help="The supplier alternates between a low and a high mode. Its yields can be the same "
        "at every site, drawn at random for each from ranges, or edited in a table.",
        binding=Binding("input_yields", mode, lambda to: work.edit(work.inputs.with_yields(to))),
    )
    if mode == DRAWN:
        _ranges(work)
    elif not entered.suppliers:
        _common_yields(work)
    if mode == BY_SITE:
        site_table_button(work, "yields")
    if entered.suppliers:
        st.caption("These count where a supplier has no value of its own.")
    else:
        _summary(entered)


def _common_yields(work: WorkInProgress) -> None:
    if not all(map(work.inputs.is_left_to_products, YIELD_KEYS)):
        _yield_fields(work.inputs, work.enter)
    placeholder_mark(work, *YIELD_KEYS)
    if note := own_values_note(work.inputs, *YIELD_KEYS):
        st.caption(note)


def _summary(entered: Inputs) -> None:
    with suppress(InputError):  # the page says what is wrong
        if entered.products:
            st.markdown(plain(_deliveries(entered.scenario, "The supplier")))
            return
        supply = entered.scenario.supply
        if entered.wording.period:
            st.markdown(f"The supplier {supplier(entered.scenario)}.")
            return
        st.markdown(
            f"Mean yield **{_span(100 * supply.mean, '.1f')}%**  \n"
            f"Factor on working inventory **× {_span(supply.factor, '.3f')}**",
            help="Only a varying yield costs anything: with a steady shortfall a DC just orders "
            "more. The factor multiplies the cost of ordering and cycle stock.",
        )


def _yield_fields(entered: Inputs, enter: Enter) -> None:
    if entered.wording.period:
        shortage_inputs(entered, enter)
        return
    for pair in (YIELD_KEYS[:2], YIELD_KEYS[2:]):
        for column, key in zip(st.columns(2, wrap=False), pair, strict=True):
            with column:
                parameter_input(key, entered.parameters[key], entered.wording, entering(enter, key))


def _of_one_supplier(work: WorkInProgress, suppliers: Places, *others: str) -> None:
    id_, entered, enter = chosen_supplier(work, suppliers)
    _yield_fields(entered, enter)
    placeholder_mark(work, *YIELD_KEYS)
    with suppress(InputError):
        st.markdown(plain(_deliveries(work.inputs.scenario, "It", id_)))
    for key in others:
        parameter_input(
            key, entered.parameters[key], entered.wording, entering(enter, key), "supplier"
        )
    if overruled := _left_to_products(work.inputs, id_, [*YIELD_KEYS, *others]):
        st.caption(plain(f"Until it has its own, products' values count for: {listed(overruled)}."))
    supplier_table_button(work)


def _left_to_products(entered: Inputs, id_: str, keys: list[str]) -> list[str]:
    """Return the inputs for which a supplier shows the common value, and a product's counts."""
    products, suppliers = entered.table(PRODUCTS), entered.table(SUPPLIERS)
    sold = handled(suppliers, products)[:, suppliers.index[id_]]
    return [
        entered.wording.in_sentence(key)
        for key in keys
        if id_ not in cells_of(suppliers, key) and not np.isnan(products.own(key)[sold]).all()
    ]


def _deliveries(scenario: Scenario, subject: str, id_: str | None = None) -> str:
    """Return in words how a supplier delivers, and with several products which."""
    products: dict[str, list[str]] = {}
    for product, part in scenario.by_product.items():
        if (at := 0 if id_ is None else part.effective_suppliers.index.get(id_)) is not None:
            products.setdefault(supplier(part, at), []).append(product)
    if not scenario.has_several_products:
        return " ".join(f"{subject} {how}." for how in products)
    said = (f"For {listed(names, 3)}, {subject.lower()} {how}." for how, names in products.items())
    return " ".join(said) or f"{subject} sells nothing that is bought."


def _ranges(work: WorkInProgress) -> None:
    wording = work.inputs.wording

    def move(name: str, end: int, value: Value) -> None:
        ends = list(work.inputs[name])
        ends[end] = value
        work.enter(**{name: ends})

    for name, key in RANGE_KEYS.items():
        parameter, ends = PARAMETERS[key], work.inputs[name]
        labels = (wording.title(key), "Up to" if wording.period else f"{parameter.symbol} up to")
        for end, column in enumerate(st.columns([3, 2], wrap=False, vertical_alignment="bottom")):
            binding = scaled_binding(
                f"input_{key}_{end}", ends[end], wording.scale(key), partial(move, name, end)
            )
            tip = None if end else f"{parameter.help} Each site draws from this value upwards."
            with column:
                inputs.number(labels[end], help=tip, **limits(key), binding=binding)
    binding = Binding(
        "input_yield_seed", work.inputs["yield_seed"], partial(work.set_parameter, "yield_seed")
    )
    inputs.number(
        "Seed of the random yields",
        0,
        MAX_SEED,
        help="The same seed, the same yields.",
        binding=binding,
    )


def _span(values: Array, style: str) -> str:
    """Return the range of the values as text, or one number if they all read the same."""
    return "–".join(dict.fromkeys(format(end, style) for end in (np.min(values), np.max(values))))

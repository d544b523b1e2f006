"""The sidebar's layout."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from lrp_core.io.datasets import DATA_SETS
from lrp_core.model.inputs.declaration import Group
from lrp_ui.sidebar.crossings import crossings_button
from lrp_ui.sidebar.parameters import LABELS_ONLY, field_with_notes, keys_with_fields
from lrp_ui.sidebar.pins import pin_button
from lrp_ui.sidebar.products import product_inputs
from lrp_ui.sidebar.search import block_unfit_method, solver_inputs
from lrp_ui.sidebar.sites import forced_site_inputs, site_table_button
from lrp_ui.sidebar.sizes import sizes_button
from lrp_ui.sidebar.suppliers import supplier_table_button
from lrp_ui.sidebar.yields import shortage_fields, yield_inputs
from lrp_ui.state import switching
from lrp_ui.state.session import current_work
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.fields import needs_value
from lrp_ui.widgets.inputs import Binding
from lrp_ui.widgets.work_controls import lifetime_caption, start_afresh_button

# What people change between runs: in the paper's terms, and in a business's.
_PAPER_KEYS = (
    "dc_count",
    "transport_weight",
    "inventory_weight",
    "lost_sale_cost",
    "safety_factor",
)
_BUSINESS_KEYS = (
    *("dc_count", "demand_factor", "transport_weight", "lost_margin", "holding_cost"),
    *("lead_time", "safety_factor"),
)


def scenario_form() -> WorkInProgress:
    """Draw the sidebar, and return the work that it edits."""
    work = current_work()
    with st.sidebar:
        data_set_choice(work)
        (_business_inputs if work.inputs.wording.period else _paper_inputs)(work)
        with st.container(horizontal=True):
            reset_button(work)
            start_afresh_button()
        lifetime_caption()
    block_unfit_method(work)
    inputs.block_for_fields_elsewhere("Mend that on the Assumptions page.")
    return work


def data_set_choice(work: WorkInProgress, width: int | None = None) -> None:
    """Draw the choice among the built-in data sets and the visitor's own."""
    labels = {name: about.label for name, about in DATA_SETS.items()}
    labels |= {name: f"Your data: {name}" for name in work.data_sets.own_names}
    inputs.select(
        "Data set",
        list(labels),
        format_func=labels.__getitem__,
        help="In the Daskin sets every city is a customer and a site. Bring your own on the Data "
        "page. Each data set keeps its own inputs.",
        width=width or "stretch",
        label_visibility="collapsed" if width else "visible",
        binding=Binding(
            "input_data_set", work.data_set_name, partial(switching.choose_data_set, work)
        ),
    )


def reset_button(work: WorkInProgress) -> None:
    """Draw the button that goes back to the data's own values."""

    def reset() -> None:
        switching.reset_inputs(work)
        inputs.clear_unfinished()

    st.button("Reset inputs", icon=":material/undo:", type="tertiary", on_click=reset)


def site_inputs(work: WorkInProgress) -> None:
    """Draw the inputs for single sites, and for the customers pinned to them."""
    forced_site_inputs(work)
    site_table_button(work, "sites")
    site_table_button(work, "changes")
    sizes_button(work, "sites")
    pin_button(work, "sidebar")


def _business_inputs(work: WorkInProgress) -> None:
    for key in _BUSINESS_KEYS:
        if key != "lead_time" or not work.inputs.suppliers:  # else it stands with each of them
            field_with_notes(work, key)
        if key == "holding_cost":
            _product_section(work)
    shortage_fields(work)
    if work.inputs["shortage_cost"] is not None or needs_value("input_shortage_cost"):
        field_with_notes(work, "shortage_cost")
    inputs.lazy_expander("Sites and pins", partial(site_inputs, work))
    st.page_link("pages/assumptions.py", label="All other assumptions", icon=":material/tune:")


def _paper_inputs(work: WorkInProgress) -> None:
    for key in _PAPER_KEYS:
        field_with_notes(work, key)
        if key == "lost_sale_cost" and work.inputs["lost_margin"] is not None:
            st.caption(f"The margin lost, under {Group.COSTS.value}, counts in its place.")
    _product_section(work)
    yield_inputs(work)
    groups = (Group.RISKS, Group.COSTS, Group.RULES, Group.LABELS)
    sections: dict[str, Callable[[WorkInProgress], None]] = {
        **{group.value: partial(_section, group=group) for group in groups},
        "Sites and pins": site_inputs,
        "Method and GA settings": solver_inputs,
    }
    for label, draw in sections.items():
        inputs.lazy_expander(label, partial(draw, work))


def _product_section(work: WorkInProgress) -> None:
    if work.inputs.products:
        inputs.lazy_expander(Group.PRODUCTS.value, partial(product_inputs, work))


def _section(work: WorkInProgress, group: Group) -> None:
    for key in keys_with_fields(work.inputs, group):
        if key not in _PAPER_KEYS:
            field_with_notes(work, key)
    if group is Group.COSTS:  # these get no expander of their own, to keep the first screen short
        for further in (Group.FREIGHT, Group.EMISSIONS, Group.CHANGES):
            st.markdown(f"**{further.value}**")
            _section(work, further)
    if group is Group.FREIGHT:
        crossings_button(work, "sidebar", width="stretch")
    if group is Group.RISKS and not work.inputs.suppliers:
        supplier_table_button(work)
    if group is Group.LABELS:
        st.caption(LABELS_ONLY)

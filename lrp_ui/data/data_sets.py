"""The list of a visitor's own data sets."""

import streamlit as st

from lrp_core.wording.numbers import counted
from lrp_ui.state import own_data
from lrp_ui.state.data_sets import LONGEST_NAME
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets.dialogs import confirmed, submitted_name
from lrp_ui.widgets.messages import plain


def data_set_list(work: WorkInProgress) -> None:
    """List the visitor's own data sets, with buttons to rename and remove them."""
    if not (names := work.data_sets.own_names):
        return
    with st.expander(f"Your data sets ({len(names):,})"):
        st.caption("Each keeps its own inputs. Choose among them in the Design page's sidebar.")
        for at, name in enumerate(names):
            customers = counted(len(work.data_sets[name].inputs.data.customers), "customer")
            with st.container(gap=None):
                st.markdown(f"**{plain(name)}** · {customers}")
                with st.container(horizontal=True):
                    if st.button(
                        "Rename", key=f"rename_data_{at}", icon=":material/edit:", type="tertiary"
                    ):
                        _rename(work, name)
                    if st.button(
                        "Remove", key=f"remove_data_{at}", icon=":material/delete:", type="tertiary"
                    ):
                        _remove(work, name)


@st.dialog("Rename the data set")
def _rename(work: WorkInProgress, name: str) -> None:
    wanted = submitted_name("rename_data_set", name, LONGEST_NAME, "Save the name")
    if wanted is not None:
        own_data.rename_data_set(work, name, wanted.strip() or name)
        st.rerun()


@st.dialog("Remove the data set")
def _remove(work: WorkInProgress, name: str) -> None:
    question = f"Remove **{plain(name)}**, with its inputs and runs? Saved scenarios stay."
    if confirmed(question, "Keep it", "Remove it"):
        own_data.remove_data_set(work, name)
        st.rerun()

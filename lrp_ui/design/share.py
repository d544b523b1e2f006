"""The link to the current inputs."""

from urllib.parse import urlencode

import streamlit as st

from lrp_core.entered.descriptions import described
from lrp_core.entered.links import write_link
from lrp_core.wording.numbers import listed
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets.messages import plain


def link_menu(work: WorkInProgress, file: str = "Scenario with result") -> None:
    """Draw the popover with the link, and say what the link leaves out."""
    entered = work.inputs
    instead = f"Run, and send **{file}** from Download. It opens on the Saved page."
    with st.popover("Link", icon=":material/link:"), st.container(width=520):
        if not entered.is_built_in:
            st.markdown(f"Your own data does not fit in a link. {instead}")
            return
        query, left_out = write_link(entered)
        if left_out:
            names = plain(listed([described(entered, key) for key in left_out]))
            st.warning(f"Too long for a link, and **left out**: {names}. {instead}")
        else:
            st.markdown("This link opens the same data set with all your inputs.")
        query = query or {"data": work.data_set_name}  # a bare address resumes work
        address = f"{st.context.url or ''}?{urlencode(query)}"
        st.code(
            address, language=None, wrap_lines=True, height=160 if len(address) > 400 else "content"
        )

"""The link to the current settings."""

from urllib.parse import urlencode

import streamlit as st

from lrp_ui.state.desk import Desk
from lrp_ui.state.draft import OWN
from lrp_ui.state.links import fits_in_link, write_link


def link_menu(desk: Desk) -> None:
    with st.popover("Link", icon=":material/link:", disabled=desk.data_set == OWN):
        st.markdown("This link opens the same data set and settings.")
        query = write_link(desk.settings) or {"data": desk.data_set}  # a bare address resumes work
        st.code(f"{st.context.url or ''}?{urlencode(query)}", language=None, wrap_lines=True)
        if not fits_in_link(desk.draft):
            st.caption("Values edited per site are not in it. To pass them on, use Download.")

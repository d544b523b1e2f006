"""Keeping the address bar in step with the inputs, so that it is a link to them."""

from urllib.parse import urlencode

import streamlit as st

from lrp_ui.state.desk import Desk
from lrp_ui.state.draft import BY_SITE, OWN, data_set_of
from lrp_ui.state.links import write_link


def link_menu(desk: Desk) -> None:
    query = write_link(desk.settings)
    if st.query_params.to_dict() != query:
        st.query_params.from_dict(query)
    with st.popover("Link", icon=":material/link:", disabled=desk.data_set == OWN):
        st.markdown("This link opens the same data set and settings.")
        address = f"{st.context.url or ''}?{urlencode(query)}".removesuffix("?")
        st.code(address, language=None, wrap_lines=True)
        if desk.draft.yields == BY_SITE or data_set_of(desk.draft.base) == OWN:
            st.caption("Values edited per site are not in it. To pass them on, use Download.")

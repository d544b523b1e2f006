"""The contents that several dialogs share."""

import streamlit as st

from lrp_ui.widgets.scripts import FOCUS_DIALOG, run_in_browser


def confirmed(question: str, keep: str, go_ahead: str) -> bool:
    """Ask a question in Markdown, and return whether to go ahead. `keep` closes the dialog."""
    st.markdown(question)
    buttons = st.container(horizontal=True)
    if buttons.button(keep):
        st.rerun()
    return buttons.button(go_ahead, type="primary")


def submitted_name(key: str, suggestion: str, longest: int, submit: str) -> str | None:
    """Ask for a name, and return it once it is submitted."""
    with st.form(key, border=False):
        name = st.text_input("Name", suggestion[:longest], max_chars=longest)
        submitted = st.form_submit_button(submit, type="primary")
    run_in_browser(FOCUS_DIALOG, "focus")
    return name if submitted else None

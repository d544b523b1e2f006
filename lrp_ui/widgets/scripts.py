"""The scripts that pages run in the browser."""

import streamlit as st

# Streamlit adds an entry to the history for each change of the query, which would trap Back.
QUIET_ADDRESS = """
window.lrpPush ??= history.pushState;
history.pushState = function (state, title, url) {
  const samePage = new URL(url, location.href).pathname === location.pathname;
  return (samePage ? history.replaceState : window.lrpPush).call(history, state, title, url);
};
"""
# The field's code may still be loading.
FOCUS_DIALOG = """
(function focus(tries) {
  const field = document.querySelector("[role=dialog] input");
  if (field?.value) { field.focus(); field.select(); }
  else if (tries) setTimeout(focus, 50, tries - 1);
})(200);
"""


def run_in_browser(script: str, key: str) -> None:
    """Run JavaScript in the page, from an element that takes no space."""
    holder = st.container(key=f"unseen_{key}")
    holder.html(f"<script>{script}</script>", unsafe_allow_javascript=True)

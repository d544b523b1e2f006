"""Saved: reopen, rename, copy, download, upload and delete scenarios, futures and plans."""

import streamlit as st

from lrp_core.analysis.examples import EXAMPLES
from lrp_core.io.saved_file import SCENARIO
from lrp_ui.navigation import enter_page
from lrp_ui.saved import library
from lrp_ui.state import workspace
from lrp_ui.widgets import display
from lrp_ui.widgets.messages import bullets
from lrp_ui.widgets.running import solved_examples

enter_page()
store = workspace.current_store()
display.title("Saved scenarios", "Each keeps its inputs and its result.")
if store.quota is not None:
    st.caption(
        "Only this browser can see them, and Safari loses them after 7 days without a visit. "
        "Download what you want to keep. "
        f"{store.used_bytes() / 1024**2:.1f} of {store.quota / 1024**2:g} MB used."
    )
library.show_failure()
entries, damaged = store.listing_of_all_kinds()
if damaged:
    st.warning(f"These files are damaged and were left as they are.\n\n{bullets(damaged)}")
if not entries:
    st.info("Nothing is saved yet. Run a scenario on the Design page, then press Save.")
for entry in reversed(entries):
    library.entry_row(store, entry)
if sum(entry.kind == SCENARIO for entry in entries) > 1:
    st.page_link("pages/compare.py", label="Compare them", icon=":material/compare_arrows:")

left, right = st.columns(2, gap="large")
with left:
    display.heading("Upload", "A file that was downloaded here, or written by lrp report.")
    library.uploader(store)
with right:
    display.heading("Examples", "Each opens on the Design page, solved.")
    with st.container(horizontal=True):
        for name in EXAMPLES:
            if st.button(name.removeprefix("Example: ").capitalize()):
                library.open_saved(solved_examples()[name])

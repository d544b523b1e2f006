"""Compare: two or more solved scenarios against a baseline."""

import streamlit as st

from lrp_ui.navigation import enter_page
from lrp_ui.saved import library
from lrp_ui.state import workspace
from lrp_ui.what_if import comparison
from lrp_ui.widgets import display, exports
from lrp_ui.widgets.inputs import kept, memory

enter_page()
store = workspace.current_store()
names, likely = library.comparable(store)
if memory().get("comparable") != list(names):  # something was saved or deleted since
    memory().update(comparable=list(names), compared=likely)

display.title("Compare", "Save scenarios on the Design page, then set them side by side here.")
with st.container(horizontal=True, vertical_alignment="bottom"):
    options = kept("compared", likely, list(names))
    chosen = st.multiselect(
        "Scenarios",
        list(names),
        format_func=names.__getitem__,
        max_selections=8,
        wrap=True,
        select_all=False,
        **options,
    )
    if len(chosen) > 1:
        options = kept("baseline", chosen[0], chosen)
        first = st.selectbox(
            "Baseline", chosen, format_func=names.__getitem__, width=300, **options
        )
        results = [library.fetch(store, key) for key in dict.fromkeys([first, *chosen])]
        exports.download_menu(results)
if len(chosen) < 2:
    st.info("Choose at least two scenarios.")
    st.stop()

comparison.verdicts(results)
if len(results) == 2:
    left, right = st.columns([3, 2], gap="large")
else:
    left = right = st.container()
with left:
    comparison.figures_table(results)
with right:
    comparison.differences(results)
comparison.change(results)
comparison.side_by_side(results)

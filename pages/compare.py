"""Compare: two or more solved scenarios against a baseline."""

import streamlit as st

from lrp_ui.navigation import enter_page
from lrp_ui.state import workspace
from lrp_ui.state.session import current_work
from lrp_ui.what_if import comparison
from lrp_ui.what_if.compare_form import chosen_results
from lrp_ui.widgets import display, exports

enter_page()
display.title("Compare", "Set recent runs and saved scenarios side by side.")
with st.container(horizontal=True, vertical_alignment="bottom"):
    if results := chosen_results(current_work(), workspace.current_store()):
        product = comparison.compared_product(results)
        exports.download_menu(results)
if not results:
    st.info("Choose at least two scenarios.")
    st.stop()

shown = results if product is None else [result.of_product(product) for result in results]
comparison.verdicts(results, product)
if len(results) == 2:
    left, right = st.columns([3, 2], gap="large")
else:
    left = right = st.container()
with left:
    comparison.figures_table(shown)
with right:
    comparison.differences(results)
comparison.change(shown)
comparison.side_by_side(results, product)

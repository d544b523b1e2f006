"""Data: bring your own customers, sites and distances."""

import streamlit as st

from lrp_ui.data import review, tables, uploads
from lrp_ui.data.intake import Intake
from lrp_ui.navigation import enter_page
from lrp_ui.state.session import memory
from lrp_ui.widgets import display
from lrp_ui.widgets.overview import street_map

enter_page()
intake: Intake = memory().setdefault("intake", Intake())
display.title("Your data", "A table of places and their demand is enough.")
files, outcome = st.columns([1, 3], gap="large")
with files:
    uploads.file_inputs(intake)
with outcome:
    uploads.show_failure(intake)
    with st.spinner("Reading…"):
        imported = intake.imported
    if intake.tables is None or imported is None:
        uploads.example()
        st.stop()
    # Its height is kept while an edit is half done, so that the rows below stay in place.
    with st.container(key="tall_outcome" if intake.previewed else "outcome"):
        if imported.scenario is not None:
            review.preview(intake, imported.scenario)
        review.problems(intake, imported)
    tables.table_tabs(intake, intake.tables.by_kind, imported.columns)
    if imported.scenario is not None and imported.scenario.located:
        street_map(imported.scenario)
with files:
    review.assumptions(imported)

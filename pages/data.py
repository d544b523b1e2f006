"""Data: bring your own customers, sites and distances."""

import streamlit as st

from lrp_ui.data import correction, editor, importing, outcome, questions, reading, uploads
from lrp_ui.navigation import enter_page
from lrp_ui.state.session import current_desk, keep_work
from lrp_ui.widgets import display
from lrp_ui.widgets.overview import street_map

enter_page()
desk = current_desk()
display.title("Your data", "A table of places and their demand is enough.")
files, found = st.columns([1, 3], gap="large")
with found:
    imported = importing.imported(desk)
    keep_work()
with files:
    uploads.file_inputs(desk)
with found:
    with st.container():
        uploads.show_refusal(desk)
    if imported is None:
        uploads.example()
        st.stop()
    if desk.intake.corrects is None:
        correction.question(desk)
        st.stop()
    correction.answer(desk, imported)
    reading.reading(desk, imported)
    with st.container(gap="xsmall"):
        questions.problems(desk, imported)
        questions.warnings(desk, imported)
    with st.container():
        outcome.preview(desk, imported)
    with st.container():
        questions.assumptions(imported)
        outcome.repeat_command(desk)
    editor.editors(desk, imported)
    if (scenario := imported.scenario) is not None and scenario.located and not scenario.planar:
        street_map(scenario)

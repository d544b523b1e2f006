"""Data: bring your own customers, sites and distances."""

import streamlit as st

from lrp_ui.data import (
    correction,
    editor,
    importing,
    mapping,
    outcome,
    questions,
    reading,
    second_file,
    uploads,
)
from lrp_ui.data.mapping_editor import MappingEditor
from lrp_ui.navigation import enter_page
from lrp_ui.state.session import autosave, current_work
from lrp_ui.widgets import display
from lrp_ui.widgets.overview import street_map

enter_page()
work = current_work()
display.title("Your data", "A table of places and their demand is enough.")
files, found = st.columns([1, 3], gap="large")
with found:
    imported = importing.imported(work)
    autosave()
with files:
    uploads.file_inputs(work)
with found:
    with st.container():
        uploads.show_refusal(work)
    if imported is None:
        uploads.example()
        st.stop()
    if work.draft.corrects is None:
        correction.question(work)
        st.stop()
    correction.answer(work, imported)
    with st.container():
        second_file.offer(work, imported)
    step = MappingEditor(work, imported)
    with st.container():
        if step.is_open:
            mapping.mapping_step(step)
        reading.reading(step)
    with st.container(gap="xsmall"):
        questions.problems(step)
        questions.doubts(step)
    with st.container():
        outcome.preview(work, imported)
    with st.container():
        questions.folded_notes(imported)
        outcome.repeat_command(work)
    editor.editors(work, imported)
    if (scenario := imported.scenario) is not None and scenario.located and not scenario.planar:
        street_map(scenario)

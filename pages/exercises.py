"""Exercises: each opens its own scenario, and computes its answer when asked."""

import streamlit as st

from lrp_core.classroom.exercises import EXERCISES
from lrp_ui.classroom.exercises import exercise_card
from lrp_ui.navigation import enter_page
from lrp_ui.widgets import display

enter_page()
display.title("Exercises", "Each opens with its own inputs. Try it before you ask for the answer.")
for first in range(0, len(EXERCISES), 2):
    pair = EXERCISES[first : first + 2]
    for at, column in enumerate(st.columns(len(pair), border=True), first):
        with column:
            exercise_card(at + 1, EXERCISES[at])
st.page_link(
    "pages/hand_ins.py", label="Teachers: check a class's hand-ins", icon=":material/grading:"
)

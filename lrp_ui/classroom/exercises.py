"""The exercises' cards, and the banner of the exercise that is being worked on."""

import streamlit as st

from lrp_core.analysis.batch import Batch
from lrp_core.classroom.exercises import EXERCISES, Exercise
from lrp_core.entered.inputs import Inputs
from lrp_core.io.datasets import built_in
from lrp_ui.state import switching
from lrp_ui.state.session import current_work
from lrp_ui.widgets import display, inputs
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.running import wait_for

_ANSWERS: dict[int, str] = {}  # the same for every visitor, so a class computes each once


def exercise_card(number: int, exercise: Exercise) -> None:
    """Show an exercise's question, the button that opens its scenario, and its answer if asked."""
    display.heading(f"{number}\\. {exercise.title}")
    st.markdown(plain(exercise.question))
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button(
            "Open its scenario", key=f"exercise_{number}", icon=":material/arrow_forward:"
        ):
            _open(exercise)
        asked = inputs.toggle("Show the answer", binding=remembered(f"answer_{number}", False))
    if asked and number not in _ANSWERS:
        answer = wait_for(
            f"answer_{number}",
            None,
            lambda job: exercise.answer(exercise.scenario, Batch(stop=job)),
        )
        if current_work().jobs[f"answer_{number}"].capped:
            st.warning("The server's time cap cut the computation short.")
            return
        _ANSWERS[number] = answer
    if asked:
        st.success(plain(_ANSWERS[number]))


def _open(exercise: Exercise) -> None:
    """Open an exercise's scenario on its page, and offer to undo that as for a link."""
    entries = {**exercise.parameters, "method": exercise.method, "exercise": exercise.title}
    work = current_work()
    switching.open_inputs(
        work, Inputs(built_in(exercise.data_set)).entering(**entries), by="The exercise"
    )
    work.widget_values.update(exercise.choices)
    st.switch_page(f"pages/{exercise.page}.py")


def open_question() -> None:
    """Show the question of the current exercise, if there is one."""
    work = current_work()
    for exercise in (each for each in EXERCISES if each.title == work.inputs["exercise"]):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.markdown(
                f":material/school: **{exercise.title}** {plain(exercise.question)}",
                width="stretch",
            )
            st.button(
                "Close",
                key="close_exercise",
                type="tertiary",
                on_click=work.set_parameter,
                args=("exercise", ""),
            )

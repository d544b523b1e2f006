"""Replaying the recorded history of a finished run."""

import time

import streamlit as st

from lrp_core.model.evaluator import Evaluation
from lrp_core.model.result import Result
from lrp_core.solvers.settings import step_name
from lrp_ui.state.session import session_cache
from lrp_ui.widgets import inputs
from lrp_ui.widgets.fields import plain_label
from lrp_ui.widgets.inputs import Binding

_MOST_FRAMES = 30
_FIRST_STEPS = 12  # where most happens, so none is skipped
_FRAME_SECONDS = 0.45


def follow_run(result: Result) -> None:
    """Reset the replay for a new run: to its end, or to its start if it is to be watched."""
    state = session_cache()
    if state.get("replayed") is not result.history:
        playing = state.pop("autoplay", False)
        state |= {
            "replayed": result.history,
            "step": 0 if playing else len(result.history) - 1,
            "playing": playing,
        }
    state["due"] = time.monotonic() + _FRAME_SECONDS


def is_playing() -> bool:
    """Return whether the replay advances by itself."""
    return bool(session_cache()["playing"])


def frame_seconds() -> float | None:
    """Return the time between frames, or None while paused."""
    return _FRAME_SECONDS if is_playing() else None


def current_step(result: Result) -> int:
    """Return the step to show, advancing first if the replay is playing and a frame is due."""
    state, last = session_cache(), len(result.history) - 1
    if state["playing"] and time.monotonic() > state["due"] - _FRAME_SECONDS / 3:
        state |= {
            "step": _next_frame(result, state["step"]),
            "due": time.monotonic() + _FRAME_SECONDS,
        }
        if state["step"] == last:
            state["playing"] = False
            st.rerun()
    return int(state["step"])


def controls(result: Result, step: int, evaluation: Evaluation | None, stepping: bool) -> None:
    """Draw Play or Pause, the slider and, if `stepping`, a Step button."""
    state, last, playing = session_cache(), len(result.history) - 1, is_playing()
    with st.container(horizontal=True, vertical_alignment="center"):
        label, icon = (
            ("Pause", "pause")
            if playing
            else ("Replay", "replay")
            if step == last
            else ("Play", "play_arrow")
        )
        if st.button(label, icon=f":material/{icon}:", key="replay"):
            state |= {"playing": not playing, "step": 0 if step == last else step}
            st.rerun()
        if stepping and st.button("Step", icon=":material/skip_next:", disabled=step == last):
            state |= {"playing": False, "step": step + 1}
            st.rerun()
        money = result.scenario.wording.round_money
        best = (
            f"best {plain_label(money(evaluation.total_cost))}" if evaluation else "no design yet"
        )
        label = f"{step_name(result.method)} {step:,} of {last:,}: {best}"
        binding = Binding("replay_step", step, lambda chosen: state.update(step=chosen))
        inputs.slider(label, 0, last, format="%,d", disabled=playing, binding=binding)


def _next_frame(result: Result, step: int) -> int:
    """Return the next step to show. A long run skips later steps that found no better design."""
    last = len(result.history) - 1
    found = [at for at, _ in result.milestones]
    frames = (
        range(last)
        if last <= _MOST_FRAMES
        else [*range(_FIRST_STEPS), *found[:: 1 + len(found) // (2 * _MOST_FRAMES)]]
    )
    return min((frame for frame in frames if frame > step), default=last)

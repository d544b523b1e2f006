"""Widgets whose value lives outside them, so that it survives a change of page."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from lrp_core.io.files import File
from lrp_core.model.parameters import PARAMETERS, Value


def bound(key: str, value: Any, commit: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments that make a widget show `value` and hand each change to `commit`."""
    # Only when it differs: setting it on every run would wipe what is being typed.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: commit(st.session_state[key])}


def memory() -> dict[str, Any]:
    return st.session_state.setdefault("memory", {})


def kept(key: str, default: Any, options: Sequence[Any] | None = None) -> dict[str, Any]:
    """Arguments for a widget that remembers its value, as long as that is among the options."""
    values = memory()
    value = values.get(key, default)
    if options is not None and isinstance(value, list):
        known = set(options)
        value = [item for item in value if item in known]
    elif options is not None and value not in options:
        value = default
    return bound(key, value, lambda chosen: values.update({key: chosen}))


def lazy_tabs(key: str, *names: str) -> int:
    """Tabs that only head what follows them. Returns which is open, also after a change of page."""
    tabs = st.tabs(names, **kept(key, names[0], names))
    return next((at for at, tab in enumerate(tabs) if tab.open), 0)


def take_upload(label: str, key: str, receive: Callable[[File], object], **options: Any) -> None:
    """An uploader that hands its file over and empties, since it could not keep it anyway."""
    values = memory()
    turn = values.get(f"{key}_uploads", 0)

    def hand_over() -> None:
        if upload := st.session_state[f"{key}_upload_{turn}"]:
            values[f"{key}_uploads"] = turn + 1
            receive(File(upload.name, upload.getvalue()))

    st.file_uploader(label, key=f"{key}_upload_{turn}", on_change=hand_over, **options)


def parameter_input(
    key: str, value: Value, unit: str, commit: Callable[[Value], object], place: str = "input"
) -> None:
    """The field for one of the model's parameters. Empty means null, where that is allowed."""
    parameter, widget = PARAMETERS[key], f"{place}_{key}"
    if parameter.choices:
        options = bound(widget, value, commit)
        st.selectbox(parameter.title(unit), parameter.choices, help=parameter.help, **options)
        return
    shown = value if value is None else number_type(key)(value)
    st.number_input(
        parameter.title(unit),
        value=None if parameter.null_means else "min",
        placeholder=parameter.null_means,
        help=parameter.help,
        **limits(key),
        **bound(widget, shown, commit),
    )


def number_type(key: str) -> Callable[[Any], float]:
    return int if PARAMETERS[key].whole else float


def limits(key: str) -> dict[str, Any]:
    """Range, step and format of a number field."""
    parameter, number = PARAMETERS[key], number_type(key)
    usual = float(parameter.default or 1000)
    step = 1 if parameter.whole else 5 if parameter.unit == "%" else _round_step(usual)
    return {
        "min_value": number(parameter.minimum),
        "max_value": number(parameter.maximum),
        "step": number(step),
        "format": "%d" if parameter.whole else "%g",
    }


def _round_step(usual: float) -> float:
    return 10.0 ** math.floor(math.log10(usual / 2))

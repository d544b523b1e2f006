"""Every input widget. Each is drawn from its owner's value, and hands changes back to it.

A widget that is mounted anew or loaded late shows its declared default and sends that back. So the
default is always the owner's value, and Streamlit's own state is never set: when the value changes
from elsewhere, the widget gets a new key.
"""

import random
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import streamlit as st

from lrp_core.io.files import File
from lrp_core.wording.numbers import exact
from lrp_ui.state.session import KEEPER, current_desk, memory

_KEYS = random.Random()  # `secrets` would make a system call for each widget


class Owner(NamedTuple):
    key: str
    value: Any
    commit: Callable[[Any], Any]


class _Drawn(NamedTuple):
    key: str  # Streamlit's
    value: Any  # that the browser has
    first: Any  # that it had under this key


def kept(key: str, default: Any, options: Sequence[Any] | None = None) -> Owner:
    """For a choice that is no input of the model. It lasts while it is among the options."""
    choices = current_desk().choices
    value = choices.get(key, default)
    if options is not None and isinstance(value, list):
        known = set(options)
        value = [item for item in value if item in known]
    elif options is not None and value not in options:
        value = default
    return Owner(key, value, lambda chosen: choices.update({key: chosen}))


def number(label: str, min_value: Any, max_value: Any, *, owner: Owner, **options: Any) -> Any:
    """A number out of range stays in the field, is not entered, and holds back every Run.

    Given the range, the browser would show such a number but send the one before it.
    """
    refused, data_set = memory().setdefault("out_of_range", {}), current_desk().data_set
    typed, over = refused.get(owner.key, (None, None))
    if over != (data_set, owner.value):
        refused.pop(owner.key, None)
    elif min_value <= typed <= max_value:  # the range depends on another field, which was mended
        owner.commit(refused.pop(owner.key)[0])
        st.rerun()

    def commit(value: Any) -> None:
        if value is None or min_value <= value <= max_value:
            refused.pop(owner.key, None)
            owner.commit(value)
        else:
            refused[owner.key] = value, (data_set, owner.value)

    shown = Owner(owner.key, typed if owner.key in refused else owner.value, commit)
    options.setdefault("step", type(min_value)(1))
    st.number_input(label, None, None, shown.value, **_wired(shown), **options)
    if owner.key in refused:
        bound = (
            f"at least {exact(min_value)}" if typed < min_value else f"at most {exact(max_value)}"
        )
        st.markdown(f":red[:small[Must be {bound}.]]")
        hold_back(f"{label} must be {bound}, not {exact(typed)}.")
    return owner.value


def hold_back(reason: str) -> None:
    """Note, in Markdown, that a field on this page does not show what would be solved."""
    memory().setdefault("held_back", []).append(reason)


def held_back() -> str:
    """Return why the fields drawn so far allow no run, in Markdown."""
    return " ".join(dict.fromkeys(memory().get("held_back", ())))


def start_page() -> None:
    memory().pop("held_back", None)


def clear_unfinished() -> None:
    """Make every field show the value that counts again."""
    memory().pop("out_of_range", None)
    memory().pop("awaited", None)


def text(label: str, *, owner: Owner, **options: Any) -> str:
    st.text_input(label, owner.value, **_wired(owner), **options)
    return owner.value


def slider(label: str, low: Any, high: Any, *, owner: Owner, **options: Any) -> Any:
    st.slider(label, low, high, owner.value, **_wired(owner), **options)
    return owner.value


def select_slider(label: str, among: Sequence[Any], *, owner: Owner, **options: Any) -> Any:
    st.select_slider(label, among, owner.value, **_wired(owner), **options)
    return owner.value


def checkbox(label: str, *, owner: Owner, **options: Any) -> bool:
    st.checkbox(label, owner.value, **_wired(owner), **options)
    return owner.value


def toggle(label: str, *, owner: Owner, **options: Any) -> bool:
    st.toggle(label, owner.value, **_wired(owner), **options)
    return owner.value


def select(label: str, among: Sequence[Any], *, owner: Owner, **options: Any) -> Any:
    st.selectbox(label, among, among.index(owner.value), **_wired(owner, among, options), **options)
    return owner.value


def form_select(label: str, among: Sequence[Any], value: Any, **options: Any) -> Any:
    """For a form, which hands over its own values."""
    return st.selectbox(label, among, among.index(value), **options)


def radio(label: str, among: Sequence[Any], *, owner: Owner, **options: Any) -> Any:
    at = None if owner.value is None else among.index(owner.value)
    st.radio(label, among, at, **_wired(owner, among, options), **options)
    return owner.value


def multiselect(label: str, among: Sequence[Any], *, owner: Owner, **options: Any) -> list[Any]:
    options |= {"wrap": True, "select_all": False}
    st.multiselect(label, among, owner.value, **_wired(owner, among, options), **options)
    return owner.value


def segments(label: str, among: Sequence[Any], *, owner: Owner, **options: Any) -> Any:
    st.segmented_control(
        label, among, default=owner.value, required=True, **_wired(owner), **options
    )
    return owner.value


def lazy_tabs(key: str, *names: str) -> int:
    """Tabs that only head what follows them. Returns which is open."""
    owner = kept(key, names[0], names)
    wiring = _wired(owner, names, {})
    # Another default would make these other tabs, and take the keyboard's focus away.
    st.tabs(names, default=memory()["drawn"][key].first, **wiring)
    return names.index(owner.value)


def take_upload(label: str, key: str, receive: Callable[[File], object], **options: Any) -> None:
    """An uploader that hands its file over and empties, since it could not keep it anyway."""
    values = memory()
    turn = values.get(f"{key}_uploads", 0)

    def hand_over() -> None:
        if uploads := st.session_state[f"{key}_upload_{turn}"]:
            values[f"{key}_uploads"] = turn + 1
            for upload in uploads if isinstance(uploads, list) else [uploads]:
                receive(File(upload.name, upload.getvalue()))

    st.file_uploader(label, key=f"{key}_upload_{turn}", on_change=hand_over, **options)


def _wired(
    owner: Owner, among: Sequence[Any] = (), options: dict[str, Any] | None = None
) -> dict[str, Any]:
    # The browser holds a choice by its label, so other labels make another widget.
    labels = hash(tuple(map((options or {}).get("format_func", str), among)))
    drawn, desk = memory().setdefault("drawn", {}), current_desk()
    last = drawn.get(owner.key)
    if not (
        last
        and last.value == owner.value
        and last.key.endswith(f"~{labels}")
        and last.key in st.session_state
    ):
        key = f"{owner.key}~{_KEYS.getrandbits(32):08x}~{labels}"
        last = drawn[owner.key] = _Drawn(key, owner.value, owner.value)

    def hand_over() -> None:
        value = st.session_state[last.key]
        drawn[owner.key] = last._replace(value=value)
        owner.commit(value)
        KEEPER.keep(desk)

    return {"key": last.key, "on_change": hand_over}

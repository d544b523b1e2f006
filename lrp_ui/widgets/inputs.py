"""Input widgets, each drawn from a `Binding` that holds its value and takes its changes.

A widget that is mounted anew or loaded late shows its declared default and sends that back. So the
default is always the bound value, and Streamlit's own state is never set: when the value changes
from elsewhere, the widget gets a new key.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import streamlit as st

from lrp_core.io.files import File
from lrp_core.wording.numbers import exact
from lrp_ui.state.session import AUTOSAVER, current_work, session_cache

_KEYS = random.Random()  # `secrets` would make a system call for each widget


class Binding(NamedTuple):
    """A widget's name, the value that it must show, and the function that takes a new value."""

    key: str
    value: Any
    commit: Callable[[Any], Any]


class _Drawn(NamedTuple):
    key: str  # Streamlit's
    value: Any  # that the browser has
    first: Any  # that it had under this key


def remembered(key: str, default: Any, options: Sequence[Any] | None = None) -> Binding:
    """Return a binding for a value that is no input of the model, such as the open tab.

    The value is kept with the work, and counts as long as it is among the options.
    """
    choices = current_work().widget_values
    value = choices.get(key, default)
    if options is not None and isinstance(value, list):
        known = set(options)
        value = [item for item in value if item in known]
    elif options is not None and value not in options:
        value = default
    return Binding(key, value, lambda chosen: choices.update({key: chosen}))


def number(label: str, min_value: Any, max_value: Any, *, binding: Binding, **options: Any) -> Any:
    """Draw a number field. A number out of range stays in it, is not entered, and blocks Run.

    The range is checked here, since the browser would show such a number but send the one before.
    """
    refused, data_set = session_cache().setdefault("out_of_range", {}), current_work().data_set_name
    typed, over = refused.get(binding.key, (None, None))
    if over != (data_set, binding.value):
        refused.pop(binding.key, None)
    elif min_value <= typed <= max_value:  # the range depends on another field, which was mended
        binding.commit(refused.pop(binding.key)[0])
        st.rerun()

    def commit(value: Any) -> None:
        if value is None or min_value <= value <= max_value:
            refused.pop(binding.key, None)
            binding.commit(value)
        else:
            refused[binding.key] = value, (data_set, binding.value)

    shown = Binding(binding.key, typed if binding.key in refused else binding.value, commit)
    options.setdefault("step", type(min_value)(1))
    st.number_input(label, None, None, shown.value, **_key_and_callback(shown), **options)
    if binding.key in refused:
        bound = (
            f"at least {exact(min_value)}" if typed < min_value else f"at most {exact(max_value)}"
        )
        st.markdown(f":red[:small[Must be {bound}.]]")
        block_run(f"{label} must be {bound}, not {exact(typed)}.")
    return binding.value


def block_run(reason: str) -> None:
    """Note, in Markdown, that a field on this page does not show what would be solved."""
    session_cache().setdefault("run_blockers", []).append(reason)


def why_blocked() -> str:
    """Return why the fields drawn so far allow no run, in Markdown."""
    return " ".join(dict.fromkeys(session_cache().get("run_blockers", ())))


@contextmanager
def keeping_blockers(name: str) -> Iterator[None]:
    """Remember why the fields drawn in this block allow no run, for pages that lack them."""
    blockers = session_cache().setdefault("run_blockers", [])
    before = len(blockers)
    yield
    unfinished().pop(name, None)
    if reasons := blockers[before:]:
        unfinished()[name] = reasons


def unfinished() -> dict[str, list[str]]:
    """Return why each field of this data set allowed no run when it was last drawn."""
    return session_cache().setdefault("unfinished", {}).setdefault(current_work().data_set_name, {})


def block_for_fields_elsewhere(advice: str) -> None:
    """Block Run for the unfinished fields that this page has not drawn."""
    said = session_cache().get("run_blockers", ())
    if others := [
        each for reasons in unfinished().values() for each in reasons if each not in said
    ]:
        block_run(" ".join([*others, advice]))


def start_page() -> None:
    """Forget why the previous drawing of a page blocked Run."""
    session_cache().pop("run_blockers", None)


def clear_unfinished() -> None:
    """Make every field show the value that counts again."""
    for key in ("out_of_range", "needs_value", "unfinished"):
        session_cache().pop(key, None)


def text(label: str, *, binding: Binding, **options: Any) -> str:
    """Draw a text field, and return its value."""
    st.text_input(label, binding.value, **_key_and_callback(binding), **options)
    return binding.value


def search(label: str, binding: Binding, **options: Any) -> str:
    """Draw a search field, and return its text without surrounding space."""
    look = {"placeholder": label, "label_visibility": "collapsed", "icon": ":material/search:"}
    return text(label, binding=binding, **look, **options).strip()


def slider(label: str, low: Any, high: Any, *, binding: Binding, **options: Any) -> Any:
    """Draw a slider, and return its value."""
    st.slider(label, low, high, binding.value, **_key_and_callback(binding), **options)
    return binding.value


def select_slider(label: str, among: Sequence[Any], *, binding: Binding, **options: Any) -> Any:
    """Draw a slider over the given values, and return the chosen one."""
    st.select_slider(label, among, binding.value, **_key_and_callback(binding), **options)
    return binding.value


def checkbox(label: str, *, binding: Binding, **options: Any) -> bool:
    """Draw a checkbox, and return whether it is ticked."""
    st.checkbox(label, binding.value, **_key_and_callback(binding), **options)
    return binding.value


def toggle(label: str, *, binding: Binding, **options: Any) -> bool:
    """Draw a toggle, and return whether it is on."""
    st.toggle(label, binding.value, **_key_and_callback(binding), **options)
    return binding.value


def select(label: str, among: Sequence[Any], *, binding: Binding, **options: Any) -> Any:
    """Draw a select box, and return the chosen value."""
    st.selectbox(
        label,
        among,
        among.index(binding.value),
        **_key_and_callback(binding, among, options),
        **options,
    )
    return binding.value


def form_select(label: str, among: Sequence[Any], value: Any, **options: Any) -> Any:
    """Draw a select box inside a form, where widgets can have no callback."""
    return st.selectbox(label, among, among.index(value), **options)


def radio(label: str, among: Sequence[Any], *, binding: Binding, **options: Any) -> Any:
    """Draw radio buttons, and return the chosen value or None."""
    at = None if binding.value is None else among.index(binding.value)
    st.radio(label, among, at, **_key_and_callback(binding, among, options), **options)
    return binding.value


def multiselect(label: str, among: Sequence[Any], *, binding: Binding, **options: Any) -> list[Any]:
    """Draw a multiselect, and return the chosen values."""
    options |= {"wrap": True, "select_all": False}
    st.multiselect(
        label, among, binding.value, **_key_and_callback(binding, among, options), **options
    )
    return binding.value


def segments(label: str, among: Sequence[Any], *, binding: Binding, **options: Any) -> Any:
    """Draw a segmented control, and return the chosen value."""
    st.segmented_control(
        label, among, default=binding.value, required=True, **_key_and_callback(binding), **options
    )
    return binding.value


def lazy_tabs(key: str, *names: str, first: str = "") -> int:
    """Draw empty tabs, and return the open one's position, so that only its content is drawn."""
    binding = remembered(key, first or names[0], names)
    wiring = _key_and_callback(binding, names, {})
    # Another default would make these other tabs, and take the keyboard's focus away.
    st.tabs(names, default=session_cache()["drawn"][key].first, **wiring)
    return names.index(binding.value)


def lazy_expander(label: str, draw: Callable[[], object]) -> None:
    """Draw an expander whose content is left out until it is first opened.

    From then on it is always drawn, so that a field with a refused value goes on blocking Run.
    """
    opened = session_cache().setdefault("opened_expanders", set())
    expander = st.expander(label, key=f"expander_{label}", on_change="rerun")
    if expander.open:
        opened.add(label)
    if label in opened:
        with expander:
            draw()


def take_upload(label: str, key: str, receive: Callable[[File], object], **options: Any) -> None:
    """Draw an uploader that passes each file to `receive` and then empties."""
    values = session_cache()
    turn = values.get(f"{key}_uploads", 0)

    def on_change() -> None:
        if uploads := st.session_state[f"{key}_upload_{turn}"]:
            values[f"{key}_uploads"] = turn + 1
            for upload in uploads if isinstance(uploads, list) else [uploads]:
                receive(File(upload.name, upload.getvalue()))

    st.file_uploader(label, key=f"{key}_upload_{turn}", on_change=on_change, **options)


def _key_and_callback(
    binding: Binding, among: Sequence[Any] = (), options: dict[str, Any] | None = None
) -> dict[str, Any]:
    """Return a widget's key and callback. The key is new if the browser's value is outdated."""
    # The browser holds a choice by its label, so other labels make another widget.
    labels = hash(tuple(map((options or {}).get("format_func", str), among)))
    drawn, work = session_cache().setdefault("drawn", {}), current_work()
    last = drawn.get(binding.key)
    if not (
        last
        and last.value == binding.value
        and last.key.endswith(f"~{labels}")
        and last.key in st.session_state
    ):
        key = f"{binding.key}~{_KEYS.getrandbits(32):08x}~{labels}"
        last = drawn[binding.key] = _Drawn(key, binding.value, binding.value)

    def on_change() -> None:
        value = st.session_state[last.key]
        drawn[binding.key] = last._replace(value=value)
        binding.commit(value)
        AUTOSAVER.save_soon(work)

    return {"key": last.key, "on_change": on_change}

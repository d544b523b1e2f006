"""Asking whether an upload corrects earlier data, and listing what then carries over."""

from dataclasses import replace
from functools import partial

import streamlit as st

from lrp_core.entered.carry_over import CarriedOver, leaving_behind
from lrp_core.entered.descriptions import described
from lrp_core.entered.inputs import Inputs
from lrp_core.io.tables.importer import Imported
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.wording.numbers import clipped, listed
from lrp_ui.data.importing import propose
from lrp_ui.state.import_draft import NEW
from lrp_ui.state.uploading import correctable, source_of, uploaded
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import Binding
from lrp_ui.widgets.messages import plain


def question(work: WorkInProgress) -> None:
    """Ask whether the uploaded file is new data or a correction."""
    draft = work.draft
    with st.container(border=True, key="question_correction", gap="xsmall"):
        file = plain(draft.files["customers"].name)
        st.markdown(f":material/help: **Is {file} new data, or a correction?**")
        st.caption(
            "New data is kept beside what you have, and takes nothing over. A correction takes the "
            "earlier data's place and keeps what you entered for it; you will see a list."
        )
        with st.container(horizontal=True):
            st.button("New data", on_click=propose, args=(replace(draft, corrects=NEW),))
            for at, (name, other) in enumerate(correctable(work, draft).items()):
                st.button(
                    f"A correction of {plain(clipped(name, 40))}",
                    key=f"corrects_{at}",
                    on_click=propose,
                    args=(draft.correcting(other),),
                )


def answer(work: WorkInProgress, imported: Imported) -> None:
    """Say whether the upload counts as new data or a correction, and offer to ask again."""
    draft, file = work.draft, work.draft.files.get("customers")
    if file is None or draft.earlier is None or not correctable(work, draft):
        return
    said = f"a correction of **{plain(draft.corrects)}**" if draft.corrects else "new data"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":material/upload_file: {plain(file.name)} is {said}.", width="content")
        again = uploaded(work, file, draft.earlier)
        st.button(
            "Ask me again", icon=":material/undo:", type="tertiary", on_click=propose, args=(again,)
        )
        afresh = Choices(parameters=draft.choices.parameters)
        if imported.problems and draft.choices != afresh:
            tip = "Forgets which sheets, columns and rows were chosen for the earlier file."
            without = replace(draft, choices=afresh)
            st.button(
                "Read it afresh",
                icon=":material/refresh:",
                type="tertiary",
                help=tip,
                on_click=propose,
                args=(without,),
            )


def carried_entries(work: WorkInProgress, carried: CarriedOver) -> Inputs:
    """List what is carried over, and return the inputs with what stays ticked."""
    draft, entered = work.draft, carried.inputs
    corrected = source_of(work)
    unchanged = corrected and corrected.inputs == entered and corrected.draft
    if corrected is None or (unchanged and draft.earlier is None):
        return entered

    def tick(key: str, on: bool) -> None:
        others = tuple(each for each in work.draft.left_behind if each != key)
        work.draft = replace(work.draft, left_behind=others if on else (*others, key))

    keys = [key for key in entered.entries if key != "data_period"]
    with st.container(border=True, gap="xsmall"):
        name = plain(corrected.name)
        st.markdown(
            f"**Carried over from {name}**"
            if keys
            else f"There are no entries to carry over from {name}."
        )
        with st.container(horizontal=True):
            for key in keys:
                binding = Binding(f"carry_{key}", key not in draft.left_behind, partial(tick, key))
                inputs.checkbox(plain(_with_the_files_value(entered, key)), binding=binding)
        if carried.left_behind:
            st.caption(f"**Not carried over.** {plain(listed(carried.left_behind, 20))}.")
        if corrected.draft and any(corrected.draft.edits.values()) and not draft.edits:
            st.caption(
                "Cells that you changed under Rows belong to the earlier file, and stay with it."
            )
    return leaving_behind(entered, draft.left_behind)


def _with_the_files_value(entered: Inputs, key: str) -> str:
    text, unentered = described(entered, key), entered.without(key)
    if (
        key in entered.data.parameters
        and key not in entered.data.all_placeholders
        and unentered[key] is not None
    ):
        return f"{text}, in place of {entered.wording.number(key, unentered[key])}"
    return text

"""The Hand-ins page, on which a teacher checks a class's files."""

import streamlit as st

from lrp_core.analysis.batch import Batch
from lrp_core.classroom.hand_ins import HandIn, check_hand_ins
from lrp_core.classroom.tables import hand_in_table
from lrp_core.io.files import File
from lrp_core.wording.numbers import counted
from lrp_ui.jobs.pool import Job
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import tables
from lrp_ui.widgets.inputs import take_upload
from lrp_ui.widgets.running import wait_for


def hand_ins(work: WorkInProgress) -> None:
    """Draw the uploader for students' files, and the table of their checked results."""

    def receive(file: File) -> None:
        known = work.widget_values.get("hand_ins", ())
        if not any((each.name, each.content) == (file.name, file.content) for each in known):
            work.widget_values["hand_ins"] = (*known, file)

    take_upload("Students' files", "hand_ins", receive, accept_multiple_files=True)
    if not (files := work.widget_values.get("hand_ins", ())):
        st.markdown(
            "A student runs a scenario on the Design page, opens **Download**, and takes "
            "**Hand-in for a teacher**."
        )
        return
    baseline = work.inputs.scenario

    def check(job: Job) -> list[HandIn]:
        job.doing = "Pricing each design, and solving each scenario again…"
        return check_hand_ins(files, baseline, Batch(stop=job, progress=job.count))

    rows = wait_for("hand_ins", (files, baseline.fingerprint), check)
    with st.container(horizontal=True, vertical_alignment="center"):
        marked = sum(bool(row.mark) for row in rows)
        st.markdown(
            f"{counted(len(rows), 'file')}"
            + (f", **{marked:,} marked**" if marked else "")
            + ". Inputs are held against those in the sidebar, or those of a file's own data set."
        )
        tables.csv_button(table := hand_in_table(rows), "hand-ins")
        st.button(
            "Remove all", type="tertiary", on_click=work.widget_values.pop, args=("hand_ins", None)
        )
    tables.table(table.assign(Check=[f"⚠ {row.mark}" if row.mark else "fine" for row in rows]))

"""Asking for the second of two files: the shipments for a workbook, or the other way round."""

from dataclasses import replace

import streamlit as st

from lrp_core.io.files import File
from lrp_core.io.tables.importer import Imported
from lrp_core.wording.numbers import clipped
from lrp_ui.data.importing import propose
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets.inputs import take_upload
from lrp_ui.widgets.messages import plain


def offer(work: WorkInProgress, imported: Imported) -> None:
    """Offer an upload for what the one file lacks, and the file that it has just replaced."""
    draft, reading = work.draft, imported.reading
    if reading is None or "customers" not in draft.files or "demand" in draft.files:
        return
    own, lines = draft.files["customers"], reading.demand or reading.customers
    lacks_places = lines.has_lines and not reading.demand and imported.built.valid_rows is None
    if lacks_places and reading.unplaced:
        text = "These lines do not say where the customers are. If another file does, add it."
    elif "demand" not in lines.columns and reading.sites and not imported.problems:
        text = "These customers have no demand yet. If your shipments or orders tell it, add them."
    else:
        return

    def pair(other: File) -> None:
        if "demand" not in lines.columns:
            propose(draft.with_file("demand", other))
        else:
            both = draft.with_file("customers", other).with_file("demand", own)
            propose(replace(both, earlier=None))

    with st.container(border=True, gap="xsmall", key="second_file"):
        take_upload(f":material/add: **{text}**", "second", pair)
        before = draft.earlier and draft.earlier.files.get("customers")
        if before and before != own:
            label = f"Use {plain(clipped(before.name, 40))}, which you uploaded before"
            st.button(label, on_click=pair, args=(before,))

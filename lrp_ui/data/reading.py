"""The summary of how the files were read, and of what in them was not used."""

from functools import partial

import pandas as pd
import streamlit as st

from lrp_core.io.tables.cells.grid import IGNORE
from lrp_core.io.tables.mapping.editing import with_kind
from lrp_core.io.tables.reading.choices import PARAMETERS, PRODUCTS
from lrp_core.io.tables.reading.sheets.classification import likely_kind
from lrp_core.io.tables.reading.sheets.preview import Preview
from lrp_core.wording.numbers import clipped
from lrp_ui.data import product_reading
from lrp_ui.data.mapping_editor import MappingEditor, table_label
from lrp_ui.widgets import tables
from lrp_ui.widgets.messages import plain

_ICONS = {
    "customers": "groups",
    "sites": "warehouse",
    "distances": "route",
    "suppliers": "factory",
    "products": "category",
    "growth": "moving",
    "rates": "request_quote",
    "crossings": "directions_boat",
    "key_accounts": "star",
    "peak": "trending_up",
    "freight": "local_shipping",
    "units": "payments",
}
_KIND_OF = {"units": PARAMETERS, "key_accounts": "customers", "freight": "demand", "peak": "demand"}
_MOST_OFFERED = 6


def reading(step: MappingEditor) -> None:
    """Show a line for each kind of table, each figure as given and as used, and unused tables."""
    built = step.imported.built
    lines = built.lines or {"customers": "The tables have not been read yet."}
    if built.figures:
        lines = lines | {"units": lines.get("units", "Some figures were converted.")}
    with st.container(border=True, gap="xsmall", key="reading"):
        for line, text in lines.items():
            kind = _KIND_OF.get(line, line)
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                st.markdown(f":material/{_ICONS[line]}: {plain(text)}", width="stretch")
                if line == PRODUCTS:
                    product_reading.other_ways(step.work, step.imported)
                if step.tables:
                    kinds = (kind, "demand", "customers") if line == PRODUCTS else (kind,)
                    table = next((t for k in kinds for t in step.tables if t.kind == k), None)
                    st.button(
                        "Change",
                        key=f"change_{line}",
                        type="tertiary",
                        icon=":material/edit:",
                        on_click=step.open,
                        args=(table,),
                    )
            if line == PRODUCTS:
                product_reading.product_tables(built.products)
        if built.figures:
            tables.table(pd.DataFrame(built.figures, columns=["Figure", "As given", "As used"]))
        if unused := unused_tables(step):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(":material/block: Not used:", width="content")
                for at, table in enumerate(unused[:_MOST_OFFERED]):
                    use_button(step, table, f"unused_{at}")
                if more := unused[_MOST_OFFERED:]:
                    label = f"and {len(more):,} more"
                    st.button(label, type="tertiary", on_click=step.open, args=(more[0],))


def unused_tables(step: MappingEditor) -> list[Preview]:
    listed = {note.unused for note in step.imported.notes}
    return [t for t in step.tables if t.kind in ("", IGNORE) and t.grid.location in listed]


def use_button(step: MappingEditor, table: Preview, key: str) -> None:
    """Draw a button that uses a table as what it looks like, or else shows it in the mapping."""
    label, kind = plain(clipped(table_label(table), 30)), likely_kind(table)
    if kind and not table.kind:
        what = "assumptions" if kind == PARAMETERS else kind
        use = partial(step.change, with_kind, table, kind)
        st.button(f"{label} · use as {what}", key=key, on_click=use)
    else:
        tip = "Shows it, so that you can say what it holds."
        st.button(label, key=key, help=tip, on_click=step.open, args=(table,))

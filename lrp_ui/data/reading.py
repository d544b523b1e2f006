"""The summary of how the files were read, with controls to change each line."""

from functools import partial

import streamlit as st

from lrp_core.io.tables.importer import Imported
from lrp_core.io.tables.reading.choices import AND, ANSWER, COLUMN, DECIMAL, NONE
from lrp_core.io.tables.reading.columns.roles import ROLES, role_label
from lrp_core.io.tables.reading.log import Decision
from lrp_core.io.tables.reading.reader import FoundTable
from lrp_core.model.inputs.parameters import GLOBE_KEYS, PLANE_KEYS
from lrp_core.wording.numbers import clipped
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import Binding, remembered
from lrp_ui.widgets.messages import plain

_LINES = {  # the icon of each, and the kinds of table that it is about
    "customers": ("groups", ("customers", "demand")),
    "sites": ("warehouse", ("sites",)),
    "distances": ("route", ("distances",)),
    "suppliers": ("factory", ("suppliers",)),
}
_USUAL_ROLES = {
    "customers": ("name", "city", *GLOBE_KEYS, "demand"),
    "sites": ("name", *GLOBE_KEYS, "fixed_cost", "capacity"),
    "suppliers": ("name", *GLOBE_KEYS, "low_yield", "lead_time", "price_premium", "supply_limit"),
    "demand": ("id", "demand"),
    "distances": ROLES["distances"],
}
_PICKER_WIDTH, _WIDE = 185, 385
_MOST_DECISIONS = 24


def reading(work: WorkInProgress, imported: Imported) -> None:
    """Show a line for each kind of table, with its controls if it is being changed."""
    changing = remembered("changing", "")
    with st.container(border=True, gap="xsmall", key="reading"):
        for line, (icon, kinds) in _LINES.items():
            tables = [
                found for found in imported.found if found.kind in kinds and _has_roles(found)
            ]
            decisions = _decisions(imported, kinds)
            text = imported.built.lines.get(line) or (
                f"{line.capitalize()}: not read yet."
                if tables or (decisions and line != "suppliers")
                else ""
            )
            if not text and any(each.key == line and each.flag == ANSWER for each in decisions):
                text = "The supply rows are left out."
            if not text:
                continue
            is_open = changing.value == line
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                st.markdown(f":material/{icon}: {plain(text)}", width="stretch")
                st.button(
                    "Done" if is_open else "Change",
                    key=f"change_{line}",
                    type="tertiary",
                    icon=":material/check:" if is_open else ":material/edit:",
                    on_click=changing.commit,
                    args=("" if is_open else line,),
                )
            if is_open:
                _controls(work, line, tables, decisions)
        if assumed := imported.built.lines.get("assumptions"):
            st.markdown(f":material/payments: {plain(assumed)}")


def _has_roles(found: FoundTable) -> bool:
    return found.kind != "distances" or found.is_list


def _decisions(imported: Imported, kinds: tuple[str, ...]) -> list[Decision]:
    """Return the decisions about these tables, except columns and the decimal mark.

    Those two have controls of their own.
    """
    own = (d for d in imported.decisions if d.kind in kinds and d.flag not in (COLUMN, DECIMAL))
    return list({(d.flag, d.key): d for d in own if d.options.keys() - {d.value}}.values())[
        :_MOST_DECISIONS
    ]


def _controls(
    work: WorkInProgress, line: str, tables: list[FoundTable], decisions: list[Decision]
) -> None:
    def answer(decision: Decision, value: str) -> None:
        work.draft = work.draft.with_answer(decision.flag, decision.key, value)

    if not tables:
        st.caption(
            f"They follow from the customers' columns. A table of {line} can be added under "
            "**More tables**."
        )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for decision in decisions:
            names = {decision.value: "Choose"} | dict(decision.options)
            binding = Binding(
                f"{decision.flag}_{decision.key}", decision.value, partial(answer, decision)
            )
            longest = max(map(len, [decision.label, *names.values()]))
            label, width = (
                plain(clipped(decision.label, 50)),
                _PICKER_WIDTH if longest < 22 else _WIDE,
            )
            inputs.select(
                label, list(names), binding=binding, format_func=names.__getitem__, width=width
            )
    for kind, found in {found.kind: found for found in tables[::-1]}.items():
        if len(tables) > 1:
            st.caption(f"Columns of {plain(found.table.location)}")
        _pickers(work, kind, found)


def _pickers(work: WorkInProgress, kind: str, found: FoundTable) -> None:
    """Draw a select box for the column that plays each role in a table."""
    current = {
        role: header for role, header in found.roles.items() if header in found.table.columns
    }
    if found.addends:
        current["demand"] = AND.join([current["demand"], *found.addends])

    def choose(role: str, header: str) -> None:
        # Taking a column from another role hands that role this one's, which swaps them.
        others = {other: current.get(role) for other, held in current.items() if held == header}
        for each, chosen in (others | {role: header}).items():
            plain_key = kind == "customers" and each == "demand"
            key = each if plain_key or kind == "distances" else f"{kind}.{each}"
            work.draft = work.draft.with_answer(COLUMN, key, chosen or NONE)

    usual = set(_USUAL_ROLES[kind]) - (set(GLOBE_KEYS) if PLANE_KEYS[0] in current else set())
    every = remembered(f"all_roles_{kind}", False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for role in (
            role for role in ROLES[kind] if every.value or role in current or role in usual
        ):
            header = current.get(role, "")
            inputs.select(
                role_label(role),
                list(dict.fromkeys(["", *found.table.headers[:500], header])),
                binding=Binding(f"column_{kind}_{role}", header, partial(choose, role)),
                format_func=lambda header: header or "(none)",
                width=_PICKER_WIDTH,
            )
        if len(ROLES[kind]) > len(usual):
            inputs.toggle("More columns", binding=every)

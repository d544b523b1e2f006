"""A sheet as a grid of cells, in which its tables are tinted and a range can be selected."""

from bisect import bisect_left

import pandas as pd
import streamlit as st

from lrp_core.io.tables.cells.grid import IGNORE, as_text, column_letters
from lrp_core.io.tables.marking.ranges import OPEN_END, Range
from lrp_core.io.tables.reading.sheets.preview import Preview

_FIRST_LINES, _LINES_OF_EACH, _MOST_COLUMNS = 100, 10, 40
_ROW_HEIGHT, _ROWS_IN_VIEW = 24, 12
# Translucent, so that they suit both themes.
_OPEN_TINT, _USED_TINT = "rgba(0, 158, 115, 0.16)", "rgba(128, 128, 128, 0.16)"


def sheet_grid(tables: list[Preview], shown: Preview) -> Range | None:
    """Draw the sheet that these tables are on, and return the selected range, if any."""
    sheet = shown.sheet
    starts = (bisect_left(sheet.lines, table.area.top) for table in tables)
    further = (line for at in starts for line in sheet.lines[at : at + _LINES_OF_EACH])
    lines = sorted({*range(1, min(sheet.lines[-1], _FIRST_LINES) + 1), *further})
    rows = [
        sheet.rows[at] if sheet.lines[at := bisect_left(sheet.lines, line)] == line else []
        for line in lines
    ]
    width = min(max(map(len, rows)), _MOST_COLUMNS + max(table.area.left for table in tables))
    letters = [column_letters(column) for column in range(width)]
    cells = [[*map(as_text, row[:width]), *[""] * (width - len(row))] for row in rows]
    frame = pd.DataFrame(cells, index=lines, columns=letters)
    tints = pd.DataFrame("", index=lines, columns=letters)
    for table in (*tables, shown):  # the open one lies on top
        if table is shown or table.kind not in ("", IGNORE):
            top, left, bottom, right = table.area
            tint = _OPEN_TINT if table is shown else _USED_TINT
            tints.loc[top:bottom, letters[left : right + 1]] = f"background-color: {tint}"
    selection = st.dataframe(
        frame.style.apply(lambda _: tints, axis=None),
        row_height=_ROW_HEIGHT,
        height=_ROW_HEIGHT * min(len(lines), _ROWS_IN_VIEW) + 38,
        column_config={
            letter: st.column_config.TextColumn(
                width=min(24 + 7 * max(map(len, frame[letter])), 220)
            )
            for letter in letters
        },
        on_select="rerun",
        # Selecting columns also switches off sorting, which would scramble the lines.
        selection_mode=["multi-cell", "multi-column"],
        key=f"sheet_grid_{hash((sheet.location, *(table.area for table in tables)))}",
    )["selection"]
    if picked := selection["cells"]:
        down, across = [lines[row] for row, _ in picked], [letters.index(c) for _, c in picked]
        goes_on = max(down) == lines[-1] < sheet.lines[-1]
        return Range(min(down), min(across), OPEN_END if goes_on else max(down), max(across))
    if across := [letters.index(letter) for letter in selection["columns"]]:
        return Range(1, min(across), OPEN_END, max(across))
    return None

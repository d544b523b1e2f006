"""Writing sheets and charts into an Excel workbook."""

import io
import math
from collections.abc import Iterable, Sequence
from itertools import chain, cycle, islice
from typing import Any, NamedTuple

import pandas as pd
import xlsxwriter

from lrp_core.figures.style import GREY, PALETTE
from lrp_core.model.errors import InputError
from lrp_core.reports import tables
from lrp_core.wording.numbers import clipped

MOST_ROWS = 1_048_576  # of a sheet, with its header
_LONGEST_TEXT, _WIDEST = 32_767, 60  # characters in a cell, and across a column
_HEADER = {"bold": True, "bottom": 1, "bg_color": "#EAF2F8"}
_CHART = {"width": 620, "height": 330}


class Charted(NamedTuple):
    """A table of labels and finite figures, and how much of it a bar chart shows."""

    table: pd.DataFrame
    series: int = 0  # its first columns of figures
    bars: int = 0  # its first rows; without any there is no chart


class Book:
    """A workbook in which text is always written as text, so that =1+1 is no formula."""

    def __init__(self) -> None:
        self._buffer = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        self._header = self._book.add_format(_HEADER)
        self._figures_header = self._book.add_format(_HEADER | {"align": "right"})
        self._wrapped = self._book.add_format({"text_wrap": True, "valign": "top"})
        self._formats = [
            self._book.add_format({"num_format": "#,##0" + ("." + "0" * places if places else "")})
            for places in range(9)
        ]

    def add(
        self, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]], places: Any = None
    ) -> None:
        """Add a sheet. `places(row, column)` gives a number's decimals, which else show in full.

        Rows that a sheet cannot hold go on in "Name 2", "Name 3" and so on.
        """
        rest = iter(rows)
        self._add_sheet(name, header, islice(rest, MOST_ROWS - 1), places)
        for number, first in enumerate(rest, 2):
            part = chain([first], islice(rest, MOST_ROWS - 2))
            self._add_sheet(f"{name} {number}", header, part, places)

    def add_table(self, name: str, table: pd.DataFrame) -> None:
        places = [tables.decimals(c) if tables.is_numeric(c) else 0 for _, c in table.items()]
        self.add(name, list(table), table.to_numpy(dtype=object), lambda _, column: places[column])

    def add_charted(self, name: str, blocks: Sequence[Charted], lines: Sequence[str]) -> None:
        """Add a sheet of lines of text and small tables, with the tables' charts beside them."""
        sheet, row, charts = self._book.add_worksheet(name), 0, 0
        width = max(len(block.table.columns) for block in blocks)
        sheet.set_column(0, 0, 32)
        sheet.set_column(1, width - 1, 15)
        sheet.hide_gridlines(2)
        _fit_to_paper(sheet)
        for row, line in enumerate(lines):
            sheet.merge_range(row, 0, row, width - 1, "", self._wrapped)
            sheet.write_string(row, 0, line[:_LONGEST_TEXT], self._wrapped)
            sheet.set_row(row, 15.5 * (1 + len(line) // (15 * width + 14)))
        row = len(lines) + bool(lines)
        for block in blocks:
            self._write_block(sheet, row, block.table)
            if block.bars:
                offset = {"y_offset": charts * (_CHART["height"] + 12)}
                sheet.insert_chart(0, width + 1, self._bar_chart(name, row, block), offset)
                charts += 1
            row += len(block.table) + 2

    def content(self) -> bytes:
        self._book.close()
        return self._buffer.getvalue()

    def _write_block(self, sheet: Any, top: int, table: pd.DataFrame) -> None:
        for column, title in enumerate(table):
            sheet.write_string(
                top, column, title, self._header if not column else self._figures_header
            )
        for row, (label, *values) in enumerate(table.to_numpy(dtype=object), top + 1):
            sheet.write_string(row, 0, label)
            for column, value in enumerate(values, 1):
                sheet.write_number(
                    row, column, value, self._formats[min(tables.decimals(values), 4)]
                )

    def _bar_chart(self, sheet: str, top: int, block: Charted) -> Any:
        chart, last = self._book.add_chart({"type": "bar"}), top + block.bars
        colours = (GREY, *PALETTE) if block.series == 2 else PALETTE
        for column, colour in zip(range(1, block.series + 1), cycle(colours)):
            chart.add_series(
                {
                    "name": [sheet, top, column],
                    "categories": [sheet, top + 1, 0, last, 0],
                    "values": [sheet, top + 1, column, last, column],
                    "fill": {"color": colour},
                    "gap": 60,
                }
            )
        chart.set_title({"name": [sheet, top, 0], "name_font": {"size": 12}})
        chart.set_y_axis({"reverse": True})
        large = block.table.iloc[: block.bars, 1:].to_numpy().max() >= 500_000
        chart.set_x_axis(
            {
                "num_format": '#,##0,"k"' if large else "General",
                "major_gridlines": {"visible": True, "line": {"color": "#DDE2E7"}},
            }
        )
        chart.set_legend({"position": "bottom", "none": block.series == 1})
        chart.set_size(_CHART)
        return chart

    def _add_sheet(
        self, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]], places: Any
    ) -> None:
        sheet, widths = self._book.add_worksheet(name), [0] * len(header)
        for row, cells in enumerate(chain([header], rows)):
            for column, cell in enumerate(cells):
                if isinstance(cell, str) and cell:
                    look = self._wrapped if len(cell) > _WIDEST else None
                    if sheet.write_string(row, column, cell, look if row else self._header):
                        raise InputError(
                            f'"{clipped(cell)}" has {len(cell):,} characters, more than a cell of '
                            "a workbook holds. Shorten it, or write CSV files."
                        )
                    widths[column] = max(widths[column], len(cell))
                elif isinstance(cell, int | float) and math.isfinite(cell):
                    style = places and self._formats[places(row - 1, column)]
                    sheet.write_number(row, column, cell, style)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(max(width + 2, 13), _WIDEST))
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        _fit_to_paper(sheet)


def _fit_to_paper(sheet: Any) -> None:
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)

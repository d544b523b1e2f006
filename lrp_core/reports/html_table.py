"""A table as HTML, with every cell escaped."""

import re
from html import escape

import pandas as pd

from lrp_core.reports import tables

_MOST_ROWS = 1000
_MANY_COLUMNS = 8


def html_table(table: pd.DataFrame, numeric_text: bool = False, total: int | None = None) -> str:
    """Return a table as HTML.

    With `numeric_text`, all columns but the first are flush right. `total` is a row to stress.
    """
    headers, columns = [], []
    for position, (title, cells) in enumerate(tables.as_text(table.head(_MOST_ROWS)).items()):
        numeric = tables.is_numeric(table[title]) or (numeric_text and position)
        style = "" if numeric else ' class="text"'
        headers.append(f"<th{style}>{_header(title)}</th>")
        columns.append([f"<td{style}>{escape(cell)}</td>" for cell in cells])
    rows = "".join(
        ('<tr class="total">' if at == total else "<tr>") + f"{''.join(row)}</tr>"
        for at, row in enumerate(zip(*columns, strict=True))
    )
    kind = "lrp-table wide" if len(headers) >= _MANY_COLUMNS else "lrp-table"
    html = (
        f'<div class="{kind}"><table><thead><tr>{"".join(headers)}</tr></thead>'
        f"<tbody>{rows}</tbody></table></div>"
    )
    if len(table) > _MOST_ROWS:
        html += f"<p>The first {_MOST_ROWS:,} of {len(table):,} rows; the workbook has all.</p>"
    return html


def table_by_name(table: pd.DataFrame) -> str:
    """Return a table as HTML, without its ids and its empty columns."""
    return html_table(tables.without_empty(table.drop(columns="Id", errors="ignore")))


def _header(title: str) -> str:
    """Return a header that wraps before its unit rather than within it."""
    return re.sub(r"(?<= )\([^()]*\)$", r'<span class="unit">\g<0></span>', escape(title))

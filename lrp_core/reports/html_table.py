"""A table as HTML, with every cell escaped."""

from html import escape

import pandas as pd

from lrp_core.reports import tables

_MOST_ROWS = 1000


def html_table(table: pd.DataFrame, numeric_text: bool = False) -> str:
    """Return a table as HTML. With `numeric_text`, all columns but the first are flush right."""
    columns = []
    for position, (title, cells) in enumerate(tables.as_text(table.head(_MOST_ROWS)).items()):
        numeric = tables.is_numeric(table[title]) or (numeric_text and position)
        style = "" if numeric else ' class="text"'
        header = f"<th{style}>{escape(title)}</th>"
        columns.append([header, *(f"<td{style}>{escape(cell)}</td>" for cell in cells)])
    rows = "".join(f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True))
    html = f'<div class="lrp-table"><table>{rows}</table></div>'
    if len(table) > _MOST_ROWS:
        html += f"<p>The first {_MOST_ROWS:,} of {len(table):,} rows; the workbook has all.</p>"
    return html

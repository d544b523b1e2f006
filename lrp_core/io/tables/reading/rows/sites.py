"""Decides which rows are sites, which exist today, and which are forced open or closed."""

import numpy as np

from lrp_core.io.tables.cells.numbers import read_number
from lrp_core.io.tables.reading.choices import COLUMN, NONE, flag_text
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.roles import Role
from lrp_core.io.tables.reading.interpretation import PlaceTable
from lrp_core.io.tables.reading.language import cell_words
from lrp_core.io.tables.reading.language.headers import is_money
from lrp_core.io.tables.reading.log import Log, Severity, quoted_list
from lrp_core.io.tables.reading.rows.selection import RowSelection
from lrp_core.model.arrays import Array
from lrp_core.wording.numbers import counted, listed


def eligible_rows(rows: RowSelection) -> Array | None:
    """Return a mask of the customers that can be sites, or None if all can."""
    columns, roles = rows.columns, rows.columns.roles
    flags = columns.candidates(Role.ELIGIBLE)
    marked = {header: rows.where(header, cell_words.YES.__contains__) for header in flags}
    for key in (key for key in ("capacity", "fixed_cost") if key in roles):
        marked[roles[key]] = rows.where(roles[key], _is_figure)
        if key == "fixed_cost" and "capacity" in roles:  # then 0 is a site that costs nothing
            marked[roles[key]] |= rows.where(roles[key], "0".__eq__)
    for header, some in marked.items():
        if 0 < (count := np.count_nonzero(some & rows.kept)) < np.count_nonzero(rows.kept):
            columns.explained.add(header)
            only = f'only the {counted(count, "row")} with "{header}"'
            remark = f"{rows.table.location}: {only} can be a site."
            answer = rows.log.ask("sites", "marked", remark, Severity.SERIOUS)
            return some & rows.kept if answer == "marked" else None
    return None


def read_statuses(place_table: PlaceTable, columns: Columns, log: Log) -> None:
    """Set each place's status, and whether it exists today. Each size's row may say so."""
    table = place_table.table if place_table.has_sizes else place_table.by_place()
    header = place_table.columns.get("status")
    texts = table.texts(header) if header else [""] * len(table)
    words = {text: _status(text) for text in set(texts)}
    unrecognised = sorted(text for text, status in words.items() if status is None)
    remedy = flag_text(COLUMN, columns.key("status"), NONE)
    forcing = not {"open", "closed"}.isdisjoint(words.values())
    if forcing and not table.grid.verbatim:
        log.doubt(f'{table.location}: "{header}" forces sites open or closed.', remedy)
    if unrecognised and (forcing or table.grid.verbatim):
        rule = 'status must be "open", "closed", "existing", "candidate" or empty'
        for row in [row for row, text in enumerate(texts) if words[text] is None][:50]:
            log.refuse(f'{table.where(row, header)}: {rule}, not "{texts[row]}".', remedy)
    elif unrecognised:
        which = f'sites whose "{header}" is {quoted_list(unrecognised, 4)}'
        log.doubt(f"{table.location}: {which} are candidates like any other.")
    statuses = [words[text] or "" for text in texts]
    place_table.existing = [status == Role.EXISTING for status in statuses]
    for flag in columns.candidates(Role.EXISTING)[:1]:
        columns.explained.add(flag)
        place_table.existing = [text in cell_words.YES for text in table.texts(flag)]
    place_table.statuses = ["" if status == Role.EXISTING else status for status in statuses]
    if place_table.has_sizes:
        _merge_statuses(place_table)
    name = table.title if table.grid.part and table.title else table.grid.sheet
    if place_table.kind == "sites" and header is None and not cell_words.PROPOSED.within(name):
        if cell_words.EXISTING.within(name):
            place_table.existing = [True] * len(place_table.ids)
        if cell_words.KEPT_OPEN.within(name) and not is_money(name):
            remark = f'{table.location}: its name, "{name}", says that these sites stay open.'
            if log.ask("fixed_sites", "open", remark, Severity.SERIOUS) == "open":
                place_table.statuses = ["open"] * len(place_table.ids)


def _merge_statuses(place_table: PlaceTable) -> None:
    """Turn the rows' statuses into the sites'. A size that is closed is left out."""
    statuses, existing, groups = (
        place_table.statuses,
        place_table.existing,
        place_table.rows_by_place,
    )
    table, roles = place_table.table, place_table.columns
    names = table.texts(next(roles[role] for role in ("name", "id", "city") if role in roles))
    for first, *further in groups if "closed" in statuses else ():
        for row in further:  # one that only adds a size shares the site's status
            if statuses[first] == "closed" and (table.grid.verbatim or not names[row]):
                statuses[row] = statuses[row] or "closed"
    place_table.todays_rows = {row for row, yes in enumerate(existing) if yes}
    place_table.existing = [any(existing[row] for row in rows) for rows in groups]
    said = [{statuses[row] for row in rows} for rows in groups]
    place_table.statuses = ["open" if "open" in own else min(own) for own in said]
    place_table.closed_rows = {
        row
        for rows, own in zip(groups, said, strict=True)
        for row in rows
        if statuses[row] == "closed" and own != {"closed"}
    }


def apply_existing_choice(place_tables: list[PlaceTable], log: Log) -> None:
    """Force the existing sites open if the user asks for that."""
    existing = [(each, at) for each in place_tables for at, yes in enumerate(each.existing) if yes]
    names = [each.names[at] or each.ids[at] for each, at in existing]
    if not names or all(place_table.table.grid.verbatim for place_table in place_tables):
        return
    found = f"The existing sites ({listed(names)}) are today's network."
    remark = f"{found} They are candidates like the others: the solver may close them."
    if log.ask("existing", "candidates", remark, Severity.SERIOUS) == "open":
        for place_table, at in existing:
            place_table.statuses[at] = place_table.statuses[at] or "open"


def _status(text: str) -> str | None:
    """Return "open", "closed", "existing" or "" for a cell, or None for an unknown word."""
    if text in cell_words.OPEN:
        return "open"
    if text in cell_words.CLOSED or cell_words.VOID.within(text):
        return "closed"
    if text.casefold() in cell_words.BLANKS or cell_words.PROPOSED.within(text):
        return ""
    return Role.EXISTING if cell_words.EXISTING.within(text) or text in cell_words.ACTIVE else None


def _is_figure(text: str) -> bool:
    return text.casefold() not in cell_words.BLANKS and read_number(text).value(".") != 0

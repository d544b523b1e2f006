"""Reads which products each site can hold, and which each supplier supplies."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from lrp_core.io.tables.cells.grid import Cell, as_text
from lrp_core.io.tables.reading.choices import ANSWER, AS_ONE, COLUMN, NONE, PRODUCTS, flag_text
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.roles import LOCATING, OF_A_PRODUCT, PRODUCT, SIZE, Role
from lrp_core.io.tables.reading.ids import UNMATCHED
from lrp_core.io.tables.reading.interpretation import PlaceTable
from lrp_core.io.tables.reading.language import cell_words
from lrp_core.io.tables.reading.language.assumption_labels import FIGURES
from lrp_core.io.tables.reading.language.cell_words import BLANKS, NO, YES
from lrp_core.io.tables.reading.language.product_labels import GOODS
from lrp_core.io.tables.reading.language.words import Words
from lrp_core.io.tables.reading.log import Log, quoted_list
from lrp_core.io.tables.reading.products.long import product_header
from lrp_core.io.tables.reading.products.names import Names
from lrp_core.io.tables.reading.rows.grouping import group_numbers, matcher_of
from lrp_core.io.tables.reading.rows.selection import RowSelection
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.arrays import Array

_ALL = cell_words.ANY_OTHER | Words("all products, everything, alles")
_NONE = NO | Words("none, nothing, keine, aucun")
_TICKS = ("✓", "✔", "✅", "☑")
_DENIAL = Words("no, not, non, without, except, excluded, kein*, ohne, sans, sin")


def list_header(columns: Columns, names: Names) -> str | None:
    """Return the column whose cells name one or several of these products, or None."""
    if PRODUCT in columns.user_roles:
        return columns.pointed.get(PRODUCT)
    if columns.table.grid.verbatim:
        return PRODUCTS if PRODUCTS in columns.table.columns else None

    def share(header: str) -> float:
        texts = (text for text in dict.fromkeys(columns.profiles[header].texts) if text not in _ALL)
        return names.share(entry for text in texts for entry in names.in_list(text))

    texts = [h for h in columns.unassigned if not columns.profiles[h].numeric]
    headers = [*filter(None, [product_header(columns, names)]), *texts]
    fitting = (h for h in headers if share(h) > (0 if GOODS.within(h) else 0.5))
    return next((header for header in fitting if not _DENIAL.within(header)), None)


def merge_product_rows(rows: RowSelection, names: Names) -> None:
    """Make one row of a place's rows for each product, with the list of those products.

    A supplier whose figures differ by product keeps its rows, each as a supplier.
    """
    table, roles = rows.table, rows.columns.roles
    if table.grid.verbatim or not (header := list_header(rows.columns, names)):
        return
    if not roles.keys() & {"id", "name"} and (origins := rows.columns.candidates(Role.ORIGIN)):
        roles["name"] = origins[0]  # "Supplier" passes for an origin where it repeats
    if not (naming := [roles[role] for role in ("id", "name", *LOCATING, SIZE) if role in roles]):
        return
    groups = defaultdict[int, list[int]](list)
    cells = {h: list(own) for h, own in table.columns.items()}
    for row, place in enumerate(group_numbers(table, naming).tolist()):
        groups[place] += [row] if rows.kept[row] else []
    texts, figures = table.texts(header), [h for role, h in roles.items() if role in FIGURES]
    for group in (own for own in groups.values() if len({texts[row] for row in own}) > 1):
        given = {h: [cells[h][row] for row in group if cells[h][row] != ""] for h in figures}
        differing = [h for h in figures if len({*given[h]}) > 1]
        if rows.columns.kind == "suppliers" and (
            differing or given.get(roles.get("supply_limit", ""))
        ):
            for column in (roles[role] for role in ("id", "name") if role in roles):
                for row in group:
                    cells[column][row] = f"{as_text(cells[column][row])} ({texts[row]})"
            continue
        for figure in differing[:1]:
            rows.log.refuse(
                f"{table.where(group[1], figure)}: a site has one such figure for all products, "
                "but its rows differ. Give the whole site's figure in its first row only.",
                flag_text(ANSWER, PRODUCTS, AS_ONE),
            )
        merged: dict[str, Cell] = {h: own[0] for h, own in given.items() if own}
        merged[header] = "\n".join(texts[row] or "all" for row in group)
        for column, cell in merged.items():
            cells[column][group[0]] = cell
        rows.kept[group[1:]] = False
    rows.table = replace(table, columns=cells)


def read_handling(
    places: PlaceTable, columns: Columns, articles: dict[str, set[int]], names: Names, log: Log
) -> dict[str, set[int]]:
    """Return the articles of each place that does not handle all, and note the columns used.

    `articles` has those that each of the `names` stands for.
    """
    every = set().union(*articles.values())
    handled = [set(every) for _ in places.ids]
    if header := list_header(columns, names):
        columns.by_product[header] = PRODUCT
        texts, strangers = places.table.texts(header), list[str]()
        for own, rows in zip(handled, places.rows_by_place, strict=True):
            cells = (texts[row] for row in rows)
            given = [text for text in cells if text.casefold() not in BLANKS or names.find(text)]
            entries = [entry for text in given for entry in names.in_list(text)]
            found = {entry: names.find(entry) for entry in entries}
            if given and not any(name is None and it in _ALL for it, name in found.items()):
                own &= set().union(*(articles[name] for name in found.values() if name))
                strangers += [it for it, name in found.items() if not (name or it in _NONE)]
        if not (GOODS.within(header) or columns.pointed):
            text = f'"{header}" was taken to name the only products that each handles'
            remedy = flag_text(COLUMN, columns.key(PRODUCT), NONE)
            log.doubt(f"{places.table.location}: {text}.", remedy)
        if strangers:
            said = f"no demand is for {quoted_list(dict.fromkeys(strangers), 5)}"
            log.doubt(f'{places.table.location}, "{header}": {said}. Check the spelling.')
    for header in columns.unassigned:
        named = names.in_header(header)
        if named and (allowed := _allowed(places, header, log)) is not None:
            columns.by_product[header] = OF_A_PRODUCT
            for at in np.flatnonzero(allowed == _DENIAL.within(named[1])):
                handled[at] -= articles[named[0]]
        elif columns.meanings[header].role == OF_A_PRODUCT:
            rule = "needs a product's name as its header, and yes or no in its cells"
            log.refuse(f'{places.table.location}: "{header}" {rule}.')
    return {id_: own for id_, own in zip(places.ids, handled, strict=True) if own != every}


def listed_places(table: Table, places: list[PlaceTable]) -> tuple[PlaceTable, Columns] | None:
    """Return a further table as rows about some of these places, or None if it names none."""
    matcher, ids = matcher_of(*places), [id_ for each in places for id_ in each.ids]
    key = max(table.headers[:3], key=lambda header: matcher.share(table.texts(header)))
    if matcher.share(table.texts(key)) < 1:
        return None
    found = matcher.positions(table.texts(key))
    rows = np.flatnonzero(found != UNMATCHED)
    named, first, place_of_row = np.unique(found[rows], return_index=True, return_inverse=True)
    listed = PlaceTable(places[0].kind, table.only(rows), {"id": key}, place_of_row=place_of_row)
    listed.first_rows, listed.ids = first.tolist(), [ids[at] for at in named.tolist()]
    columns = Columns.of(table, listed.kind)
    columns.roles["id"] = key
    return listed, columns


def _allowed(places: PlaceTable, header: str, log: Log) -> Array | None:
    """Return whether each place says yes in a column; None if that holds other things."""
    texts = places.table.texts(header)
    said = {text: text in YES or text in _TICKS for text in {*texts} if text}
    blank = {text for text in said if not said[text] and text.casefold() in BLANKS}
    if not (answers := said.keys() - blank) or not all(said[t] or t in NO for t in answers):
        return None
    own = [{said[texts[r]] for r in rows if texts[r] in answers} for rows in places.rows_by_place]
    kinds = {said[text] for text in answers}
    unclear = [at for at, its in enumerate(own) if len(its) > 1 or (not its and len(kinds) > 1)]
    if unclear:
        ids = quoted_list((places.ids[at] for at in unclear), 5)
        text = f'"{header}" is blank, or both yes and no, for {ids}. That was taken as no.'
        log.doubt(f"{places.table.location}: {text}")
    # Where a column only ever says one thing, a blank says the other.
    return np.array([all(its) if its else kinds == {False} for its in own])

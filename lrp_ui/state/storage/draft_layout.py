"""The stored layout of uploaded files and of the user's choices about how to read them."""

from collections.abc import Mapping

from lrp_core.io.files import File
from lrp_core.io.geocoding.query import Point, Query
from lrp_core.io.tables.cells.edits import Edits
from lrp_core.io.tables.mapping.file import table_from_dict, table_to_dict
from lrp_core.io.tables.reading.choices import Choices
from lrp_ui.state.import_draft import ImportDraft
from lrp_ui.state.storage.model_layout import read_scenario, write_scenario
from lrp_ui.state.storage.pieces import Json, PieceReader, PieceWriter

Points = Mapping[Query, Point]


def write_draft(draft: ImportDraft, pieces: PieceWriter) -> Json:
    return {
        "files": {kind: pieces.piece(file, write_file) for kind, file in draft.files.items()},
        "base": pieces.piece(draft.base, write_scenario),
        "choices": _write_choices(draft.choices),
        "edits": {place: _write_edits(edits) for place, edits in draft.edits.items()},
        "starting_values": dict(draft.starting_values),
        "corrects": draft.corrects,
        "earlier": draft.earlier and write_draft(draft.earlier, pieces),
        "left_behind": draft.left_behind,
    }


def read_draft(stored: Json, pieces: PieceReader) -> ImportDraft:
    return ImportDraft(
        files={kind: pieces.piece(name, read_file) for kind, name in stored["files"].items()},
        base=pieces.optional(stored["base"], read_scenario),
        choices=_read_choices(stored["choices"]),
        edits={place: _read_edits(edits) for place, edits in stored["edits"].items()},
        starting_values=stored["starting_values"],
        corrects=stored["corrects"],
        earlier=stored["earlier"] and read_draft(stored["earlier"], pieces),
        left_behind=tuple(stored["left_behind"]),
    )


def write_file(file: File, pieces: PieceWriter) -> Json:
    return {"name": file.name, "content": pieces.binary(file.content)}


def read_file(stored: Json, pieces: PieceReader) -> File:
    return File(stored["name"], pieces.binary(stored["content"]))


def write_points(points: Points) -> Json:
    """Return geocoded places as pairs of a query and its coordinates."""
    return [(_write_query(query), point) for query, point in points.items()]


def read_points(stored: Json) -> Points:
    return {_read_query(query): (latitude, longitude) for query, (latitude, longitude) in stored}


def _write_query(query: Query) -> Json:
    return {
        "address": query.address,
        "city": query.city,
        "state": query.state,
        "postal_code": query.postal_code,
        "country": query.country,
    }


def _read_query(stored: Json) -> Query:
    return Query(
        address=stored["address"],
        city=stored["city"],
        state=stored["state"],
        postal_code=stored["postal_code"],
        country=stored["country"],
    )


def _write_choices(choices: Choices) -> Json:
    return {
        "columns": dict(choices.columns),
        "sheets": dict(choices.sheets),
        "rows": dict(choices.rows),
        "answers": dict(choices.answers),
        "decimal": choices.decimal,
        "encoding": choices.encoding,
        "exclude_unplaced": choices.exclude_unplaced,
        "points": write_points(choices.points),
        "parameters": dict(choices.parameters),
        "tables": list(map(table_to_dict, choices.tables)),
    }


def _read_choices(stored: Json) -> Choices:
    return Choices(
        columns=stored["columns"],
        sheets=stored["sheets"],
        rows=stored["rows"],
        answers=stored["answers"],
        decimal=stored["decimal"],
        encoding=stored["encoding"],
        exclude_unplaced=stored["exclude_unplaced"],
        points=read_points(stored["points"]),
        parameters=stored["parameters"],
        tables=tuple(map(table_from_dict, stored.get("tables", ()))),
    )


def _write_edits(edits: Edits) -> Json:
    """Return edited cells as pairs, since JSON has no whole numbers as keys."""
    return [(line, None if cells is None else list(cells.items())) for line, cells in edits.items()]


def _read_edits(stored: Json) -> Edits:
    return {line: None if cells is None else dict(cells) for line, cells in stored}

"""Reads the points of a GeoJSON file as a grid: a row for each, with its properties."""

import json
import re
from typing import Any

from lrp_core.io.files import File, decode, parse_json
from lrp_core.io.tables.cells.grid import Cell, Grid, as_text, clean
from lrp_core.model.errors import InputError


def is_geojson(file: File) -> bool:
    ends = (file.content[:4096] + file.content[-4096:]).replace(b"\0", b"")
    return re.search(rb'"type"\s*:\s*"Feature(Collection)?"', ends) is not None


def geojson_grid(file: File, encoding: str | None) -> Grid:
    document = parse_json(decode(file.content, encoding)[0])
    features = document.get("features", [document]) if isinstance(document, dict) else document
    if not isinstance(features, list) or not all(isinstance(each, dict) for each in features):
        raise InputError('"features" must be a list of points.')
    records, problems = [], list[str]()
    for number, feature in enumerate(features, start=1):
        try:
            records.append(_record(feature))
        except InputError as error:
            problems += error.within(f"feature {number}").problems
    if problems:
        raise InputError(*problems)
    keys = list(dict.fromkeys(key for record in records for key in record))
    rows: list[list[Cell]] = [[_cell(record.get(key)) for key in keys] for record in records]
    # Countless systems are in degrees, and a national grid's metres are far beyond them.
    eastings = (_cell(record["longitude"]) for record in records)
    if "crs" in document and any(isinstance(x, float) and abs(x) > 360 for x in eastings):
        keys = [{"longitude": "Easting", "latitude": "Northing"}.get(key, key) for key in keys]
    rows = [list(map(_cell, keys)), *rows] if rows else []
    return Grid(file.name, rows, list(range(len(records) + 1)))  # a feature's line is its number


def _record(feature: dict[str, Any]) -> dict[str, Any]:
    geometry, properties = feature.get("geometry") or {}, feature.get("properties") or {}
    if not (isinstance(geometry, dict) and isinstance(properties, dict)):
        raise InputError('"geometry" and "properties" must be objects.')
    point = geometry.get("coordinates", [None, None])
    if geometry.get("type") == "MultiPoint" and isinstance(point, list) and len(point) == 1:
        point = point[0]
    elif geometry and geometry.get("type") != "Point":
        raise InputError(f"a {geometry.get('type')} is no point. Export the centroids instead.")
    if not isinstance(point, list) or len(point) < 2:
        raise InputError("a point needs a longitude and a latitude.")
    repeats = ("latitude", "longitude", "lat", "lon", "long", "lng", "x", "y")
    record = {key: value for key, value in properties.items() if key.casefold() not in repeats}
    if feature.get("id") is not None and "id" not in map(str.casefold, record):
        record = {"id": as_text(_cell(feature["id"]))} | record
    return record | dict(zip(("longitude", "latitude"), point, strict=False))


def _cell(value: Any) -> Cell:
    if type(value) in (int, float) and abs(value) < 1e300:
        return float(value)
    return "" if value is None else clean(value if isinstance(value, str) else json.dumps(value))

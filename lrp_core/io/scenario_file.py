"""The scenario file: JSON with a format number."""

import json
from dataclasses import replace
from typing import Any, cast

import numpy as np

from lrp_core.io.credits import name_with_credit, split_credit
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.inputs.crossings import crossing_rows, valid_crossings
from lrp_core.model.inputs.declaration import LARGEST, LENGTHS
from lrp_core.model.inputs.ledger import Ledger
from lrp_core.model.inputs.parameters import EARLIEST_YEAR, PARAMETERS, TOWN, YEAR_KEYS, stated
from lrp_core.model.inputs.places import Places
from lrp_core.model.inputs.validation import (
    about_quotes,
    check_size,
    valid_fitted,
    valid_parameters,
)
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import clipped

SCENARIO_FORMAT = 3
_KEYS = (
    "format",
    "name",
    "parameters",
    "customers",
    "sites",
    "distances",
    "placeholders",
    "suppliers",
    "supplier_distances",
    "crossings",
    "rates",
    "fitted",
    "ledger",
    "products",
)
_NUMBER_TYPES = {int, float, type(None)}


def check_format(document: dict[str, Any], newest: int) -> None:
    """Raise InputError unless the document's format is a whole number up to `newest`."""
    version = document.get("format", 1)
    if type(version) not in (int, float) or version < 1 or version % 1:
        raise InputError(
            '"format" must be a whole number such as 1, not '
            f"{_shown(version)}.{about_quotes(version)}"
        )
    if version > newest:
        raise InputError(
            f"The file has format {version}, which is newer than the format {newest} "
            "that this release reads. Upgrade to open it."
        )


def scenario_from_dict(document: Any) -> Scenario:
    """Validate a parsed scenario file and return its scenario."""
    if not isinstance(document, dict):
        raise InputError('A scenario file holds one JSON object with "customers" and "sites".')
    check_format(document, SCENARIO_FORMAT)
    problems = [unknown("key", key, _KEYS) for key in document if key not in _KEYS]
    name, parameters = document.get("name") or "", document.get("parameters", {})
    if not isinstance(name, str):
        problems.append(f'"name" must be text, not {_shown(name)}.')
    if not isinstance(parameters, dict):
        problems.append('"parameters" must be an object such as {"dc_count": 6}.')
        parameters = {}
    rows = {kind: document.get(f"{kind}s") for kind in ("customer", "site")}
    check_size(*(len(table) if isinstance(table, list) else 0 for table in rows.values()))
    if document.get("suppliers") not in (None, []):
        rows["supplier"] = document["suppliers"]
    elif document.get("supplier_distances") is not None:
        problems.append('"supplier_distances" needs "suppliers".')
    if document.get("products") not in (None, []):
        rows["product"] = document["products"]

    placeholders, period = document.get("placeholders", []), None
    if not isinstance(placeholders, list) or not all(key in [*PARAMETERS] for key in placeholders):
        problems.append('"placeholders" must be a list of parameters, such as ["road_factor"].')
    try:
        period = cast(str | None, valid_parameters(parameters).get("period"))
    except InputError as error:
        problems += error.within("parameters").problems
    tables: dict[str, Places] = {}
    for kind in rows:
        try:
            tables[kind] = Places.from_rows(rows[kind], kind, period)
        except InputError as error:
            problems += error.problems
    freight: dict[str, Any] = {}
    for key, read in (
        ("crossings", valid_crossings),
        ("fitted", valid_fitted),
        ("ledger", Ledger.from_dict),
    ):
        try:
            freight |= {} if document.get(key) is None else {key: read(document[key])}
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    customers, sites, suppliers = tables["customer"], tables["site"], tables.get("supplier")
    name, geocoders = split_credit(name)
    return Scenario(
        customers,
        sites,
        parameters,
        distance_table=_lane_table(document, "distances", "customer", customers, sites),
        name=name,
        placeholders=tuple(placeholders),
        suppliers=suppliers,
        supplier_distances=_lane_table(document, "supplier_distances", "supplier", suppliers, sites)
        if suppliers
        else None,
        geocoders=geocoders,
        rates=_lane_table(document, "rates", "customer", customers, sites),
        products=tables.get("product"),
        **freight,
    )


def format_of(scenario: Scenario) -> int:
    """Return the oldest format that can hold the scenario, so that older releases can open it."""
    if scenario.needs_format_3:
        return 3
    later = (
        scenario.planar
        or scenario.suppliers
        or scenario.parameters["distance_unit"] not in LENGTHS
        or any(scenario.uses(key) for key, field in PARAMETERS.items() if field.since > 1)
        or {*scenario.customers.facts, *scenario.sites.facts} - {TOWN}
    )
    return 2 if later else 1


def as_written(scenario: Scenario) -> Scenario:
    """Return the scenario as its file will hold it.

    Towns only help to name places, so they are dropped where they alone would need format 2.
    So is the mark on a fitted figure, where it alone would need format 3.
    """
    if scenario.fitted and not scenario.needs_format_3:
        scenario = replace(scenario, fitted={})
    if format_of(scenario) > 1 or not (scenario.customers.facts or scenario.sites.facts):
        return scenario
    customers, sites = (table.with_fact(TOWN, {}) for table in (scenario.customers, scenario.sites))
    return replace(scenario, customers=customers, sites=sites)


def scenario_to_dict(scenario: Scenario) -> dict[str, Any]:
    scenario = as_written(scenario)
    document: dict[str, Any] = {"format": format_of(scenario)}
    if scenario.name:
        document["name"] = scenario.name
    document["parameters"] = stated(scenario.parameters)
    if scenario.placeholders and document["format"] > 1:
        document["placeholders"] = list(scenario.placeholders)
    if scenario.fitted:
        document["fitted"] = dict(scenario.fitted)
    if scenario.products:
        document["products"] = scenario.products.to_rows()
    document["customers"] = scenario.customers.to_rows()
    document["sites"] = scenario.sites.to_rows()
    for row in document["sites"]:
        row |= {key: int(row[key]) for key in (*YEAR_KEYS, EARLIEST_YEAR) if key in row}
    if scenario.suppliers:
        document["suppliers"] = scenario.suppliers.to_rows()
    if scenario.crossings:
        document["crossings"] = crossing_rows(scenario.crossings)
    for key, table in (
        ("distances", scenario.distance_table),
        ("supplier_distances", scenario.supplier_distances),
        ("rates", scenario.rates),
    ):
        if table is not None:
            document[key] = [np.where(np.isinf(row), np.array(None), row).tolist() for row in table]
    if scenario.ledger:
        document["ledger"] = scenario.ledger.to_dict()
    return document


def scenario_to_json(scenario: Scenario) -> str:
    """Return a scenario file's text, with one row to a line so that it is easy to edit."""
    write = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    document, entries = scenario_to_dict(scenario), []
    if scenario.geocoders:
        name = name_with_credit(document.pop("name", ""), scenario.geocoders)
        document = {"format": document["format"], "name": name} | document
    for key, value in document.items():
        if isinstance(value, list) and key != "placeholders":
            entries.append(f'  "{key}": [\n    ' + ",\n    ".join(map(write, value)) + "\n  ]")
        elif key == "ledger":
            lanes = ",\n    ".join(map(write, value.pop("lanes")))
            entries.append(f'  "{key}": {write(value)[:-1]}, "lanes": [\n    {lanes}\n  ]}}')
        else:
            entries.append(f'  "{key}": {write(value)}')
    return "{\n" + ",\n".join(entries) + "\n}"


def _lane_table(
    document: dict[str, Any], key: str, kind: str, ends: Places, sites: Places
) -> Array | None:
    if (rows := document.get(key)) is None:
        return None
    if not isinstance(rows, list) or len(rows) != len(ends):
        found = f", not {len(rows):,}" if isinstance(rows, list) else ""
        raise InputError(f'"{key}" must have {len(ends):,} rows, one per {kind}{found}.')
    table, problems = np.empty((len(ends), len(sites))), []
    for position, row in enumerate(rows):
        place = f'{key}, row {position + 1} ("{ends.ids[position]}")'
        if not isinstance(row, list) or len(row) != len(sites):
            problems.append(f"{place}: must be a list of {len(sites):,} entries, one per site.")
        elif (column := _first_bad_entry(row)) is not None:
            problems.append(
                f'{place}, column {column + 1} ("{sites.ids[column]}"): '
                "must be a number of 0 or more, or null, not "
                f"{_shown(row[column])}.{about_quotes(row[column])}"
            )
        else:
            table[position] = row
    if problems:
        raise InputError(*problems)
    table[np.isnan(table)] = np.inf
    return frozen(table)


def _first_bad_entry(row: list[Any]) -> int | None:
    for column, entry in enumerate(row):
        if type(entry) not in _NUMBER_TYPES or not (entry is None or 0 <= entry <= LARGEST):
            return column
    return None


def _shown(value: Any) -> str:
    return clipped(json.dumps(value, ensure_ascii=False, default=str))

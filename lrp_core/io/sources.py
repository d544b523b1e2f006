"""Loads a scenario from any source: a built-in data set, a JSON file or tables."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from lrp_core.calibration.adjusting import asks_for_scaling, scale_freight
from lrp_core.calibration.reconciliation import freight_verdict
from lrp_core.io.datasets import DATA_SETS, built_in
from lrp_core.io.files import File, decode, parse_json, read_file, write_output
from lrp_core.io.saved_file import FUTURES, is_saved, is_staged, saved_from_dict
from lrp_core.io.scenario_file import format_of, scenario_from_dict
from lrp_core.io.staged_file import Staged, scenarios_of, staged_from_dict
from lrp_core.io.store import geocoding_cache
from lrp_core.io.tables.building.defaults import (
    with_inferred_placeholders,
    with_omitted_placeholders,
)
from lrp_core.io.tables.cells.geojson import is_geojson
from lrp_core.io.tables.reading.choices import DECIMAL_MARKS, Choices
from lrp_core.io.tables.reading.log import Note, Severity, chief_doubts, ranked
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.inputs.parameters import FIELDS, ROUTE_KEYS
from lrp_core.model.inputs.validation import valid_settings
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.shortage_warnings import NO_PRICE, needs_shortage_price
from lrp_core.model.splitting import oversized, split_large_customers
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.model.warnings import input_warnings
from lrp_core.wording.numbers import counted

ASK_FOR_A_PRICE = Note(
    f"{NO_PRICE} Give the cost of a unit short (shortage_cost), or the extra for a standby source "
    "(standby_cost)."
)
ONLY_ITS_SCENARIO = Note(
    "The file is a saved plan, and only its scenario is taken here. For the plan itself, use "
    "`lrp report`, or upload it on the Saved page."
)


class ImportNotice(UserWarning):
    """A warning about something that was assumed while reading a file."""


class _TableError(InputError):
    """Tables that could not be read. Its text ends with the way out that always exists."""

    def __str__(self) -> str:
        return (
            f"{super().__str__()}\nOr point out the tables and columns yourself, in a mapping: on "
            "the Data page, or in the file that `lrp import` writes with --save-mapping FILE.json "
            "and reads with --mapping FILE.json."
        )


class Source(NamedTuple):
    """A loaded scenario with the notices about it."""

    scenario: Scenario
    notices: list[Note]
    result: Result | None = None  # of a saved scenario
    reading: tuple[str, ...] = ()  # a summary of how tables were read
    holding_rate: float | None = None  # in % a year, if tables gave it with a unit's value
    staged: Staged | None = None  # the saved futures or plan that it came from, as they were saved


def load(
    source: str | Path | Mapping[str, Any],
    *,
    sites: str | Path | None = None,
    distances: str | Path | None = None,
    columns: Mapping[str, str] | None = None,
    demand: str | Path | None = None,
    suppliers: str | Path | None = None,
    hauls: str | Path | None = None,
    sheets: Mapping[str, str] | None = None,
    rows: Mapping[str, object] | None = None,
    answers: Mapping[str, object] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    geocode_online: bool = False,
    exclude_unplaced: bool = False,
    mapping: str | Path | Mapping[str, Any] | None = None,
    rates: str | Path | None = None,
    crossings: str | Path | None = None,
    products: str | Path | None = None,
    growth: str | Path | None = None,
) -> Scenario:
    """Read a built-in data set, a scenario file or such a dictionary, or a table of customers.

    How tables were read, and each assumption, is issued as an `ImportNotice` warning. The other
    arguments do what the command's flags of the same names do.
    """
    if isinstance(source, Mapping):
        return scenario_from_dict(dict(source))
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise InputError(unknown("decimal mark", decimal, DECIMAL_MARKS))
    choices = Choices(
        columns=_texts(columns),
        sheets=_texts(sheets),
        rows=_texts(rows),
        answers=_texts(answers),
        decimal=decimal,
        encoding=encoding,
        exclude_unplaced=exclude_unplaced,
    )
    if mapping is not None:
        choices = mapped(choices, mapping)
    paths = {
        "sites": sites,
        "distances": distances,
        "demand": demand,
        "suppliers": suppliers,
        "hauls": hauls,
        "rates": rates,
        "crossings": crossings,
        "products": products,
        "growth": growth,
    }
    is_example = source in DATA_SETS and not any(paths.values())
    found = read_source(
        source, {k: path for k, path in paths.items() if path}, choices, geocode_online
    )
    for notice in () if is_example else (*found.reading, *map(str, found.notices)):
        warnings.warn(notice, ImportNotice, stacklevel=2)
    return found.scenario


def mapped(choices: Choices, mapping: str | Path | Mapping[str, Any]) -> Choices:
    """Return the choices on top of a mapping, given by its path or as a dictionary."""
    from lrp_core.io.tables.mapping.file import with_mapping

    return with_mapping(choices, mapping if isinstance(mapping, Mapping) else read_file(mapping))


def read_source(
    source: str | Path,
    files: Mapping[str, str | Path],
    choices: Choices,
    online: bool = False,
    split_large: bool = False,
    save_mapping: Path | None = None,
) -> Source:
    """Load a data set or a file, and return it with its notices, the most serious first.

    `files` holds the paths of further tables, by their kind. The mapping is saved even if the
    tables are refused, so that it can be edited.
    """
    return read_sources(source, files, choices, online, split_large, save_mapping)[0]


def read_sources(
    source: str | Path,
    files: Mapping[str, str | Path],
    choices: Choices,
    online: bool = False,
    split_large: bool = False,
    save_mapping: Path | None = None,
    futures: bool = False,
) -> list[Source]:
    """Do as `read_source` does. With `futures`, take saved futures too, and return each of them."""
    valid_settings(choices.parameters)
    if isinstance(source, str) and source in DATA_SETS:
        opened = [Source(built_in(source), [])]
    elif not Path(source).exists():
        raise InputError(
            f'"{source}" is neither a file nor a built-in data set ({", ".join(DATA_SETS)}).'
        )
    elif is_scenario_file(file := read_file(source)):
        opened = _json_sources(file, choices.encoding, futures)
    else:
        found = _from_tables(file, files, choices, online, save_mapping)
        return [_finished(found, source, files, choices, split_large)]
    changed = (
        _changed(each, source, files, choices, online, save_mapping)._replace(staged=each.staged)
        for each in opened
    )
    return [_finished(each, source, files, choices, split_large) for each in changed]


def _finished(
    found: Source,
    source: str | Path,
    files: Mapping[str, str | Path],
    choices: Choices,
    split_large: bool,
) -> Source:
    """Return a source with its large customers split, its files noted and its warnings."""
    scenario, result = found.scenario, found.result
    if split_large and (parts := split_large_customers(scenario)) is not scenario:
        whole = counted(len(oversized(scenario)), "customer")
        found.notices.append(Note(f"Split into parts, as no DC is large enough: {whole}."))
        scenario, result = parts, None
    named = [] if source in DATA_SETS else [source]
    if paths := tuple(Path(path).absolute() for path in (*named, *files.values())):
        scenario = replace(scenario, read_from=paths)
        if result is not None:
            result = replace(result, evaluation=replace(result.evaluation, scenario=scenario))
    serious = [*input_warnings(scenario), *overridden(scenario, choices.parameters)]
    notices = [*(Note(text, Severity.SERIOUS) for text in serious), *found.notices]
    if needs_shortage_price(scenario):
        notices.append(ASK_FOR_A_PRICE)
    if isinstance(found.staged, PlanResult):
        notices.append(ONLY_ITS_SCENARIO)
    return found._replace(scenario=scenario, notices=ranked(notices), result=result)


def _changed(
    found: Source,
    source: str | Path,
    files: Mapping[str, str | Path],
    choices: Choices,
    online: bool,
    save_mapping: Path | None,
) -> Source:
    """Return a whole scenario with the further tables and the parameters that were given."""
    if files:
        return _from_tables(found.scenario, files, choices, online, save_mapping)
    if (
        choices.columns
        or choices.sheets
        or choices.rows
        or choices.answers
        or choices.tables
        or save_mapping
    ):
        raise InputError(
            f'"{source}" is not a table, so it has no columns, rows or sheets to choose or to map.'
        )
    if choices.parameters:
        scenario = found.scenario.with_parameters(**choices.parameters)
        if asks_for_scaling(choices.parameters) and scenario.ledger is None:
            scenario = scale_freight(scenario, scenario.parameters["freight_bill"])
            found.notices.append(Note(freight_verdict(scenario).text, Severity.SERIOUS))
        only_vehicles = found.result and choices.parameters.keys() <= {*ROUTE_KEYS}
        return Source(
            scenario,
            found.notices,
            found.result.with_vehicles(scenario) if found.result and only_vehicles else None,
        )
    return found


def overridden(scenario: Scenario, keys: Mapping[str, object]) -> list[str]:
    """Return a notice for each of these parameters that some rows override."""
    return [
        f"{key}: {count:,} of {total:,} {_rows_of(scenario, kind)} have their own value, "
        "which this does not change."
        + (
            f' Name one, as in "{scenario.tables[kind].ids[0]}.{key}".'
            if kind in ("supplier", "product")
            else ""
        )
        for key in keys
        if key in FIELDS
        for kind, (count, total) in scenario.own_values(key).items()
    ]


def _rows_of(scenario: Scenario, kind: str) -> str:
    return "demands for a product" if kind == "customer" and scenario.has_products else f"{kind}s"


def is_scenario_file(file: File) -> bool:
    """Return whether a file looks like JSON other than GeoJSON."""
    start = re.sub(rb"\x1b\[[\d;]*m|\0", b"", file.content[:4096])
    opening = re.search(rb"(\A[\s\xef\xbb\xbf\xfe\xff]*|```\w*\s+)(\{|\[\s*[\[{\]\d])", start)
    return (opening is not None or file.name.lower().endswith(".json")) and not is_geojson(file)


def read_json_source(file: File, encoding: str | None = None) -> Source:
    """Load a scenario file, a saved scenario, or the scenario of a saved plan."""
    return _json_sources(file, encoding, futures=False)[0]


def _json_sources(file: File, encoding: str | None, futures: bool) -> list[Source]:
    try:
        text, guessed = decode(file.content, encoding)
        document = parse_json(text)
        if is_staged(document):
            if document["kind"] == FUTURES and not futures:
                raise InputError(
                    "This holds saved futures, not one scenario. Upload it on the Saved page, or "
                    "give it to `lrp robust` or `lrp report`."
                )
            staged = staged_from_dict(document)
            return [Source(each, [], staged=staged) for each in scenarios_of(staged)]
        result = saved_from_dict(document) if is_saved(document) else None
        scenario = scenario_from_dict(document) if result is None else result.scenario
    except InputError as error:
        raise error.within(file.name) from None
    if result is None and format_of(scenario) == 1:
        scenario = with_inferred_placeholders(scenario)
    elif result is None and scenario.wording.period:
        scenario = with_omitted_placeholders(scenario, document["parameters"])
    notices = [Note(f"{file.name} is not UTF-8, so it was read as {guessed}.")] if guessed else []
    return [Source(replace(scenario, name=scenario.name or Path(file.name).stem), notices, result)]


def _from_tables(
    source: File | Scenario,
    files: Mapping[str, str | Path],
    choices: Choices,
    online: bool,
    save_mapping: Path | None,
) -> Source:
    """Read a table of customers, or put other tables into an existing scenario."""
    from lrp_core.io.tables.cells.source import cells_of_file, cells_of_scenario, file_grids
    from lrp_core.io.tables.importer import import_tables
    from lrp_core.io.tables.mapping.file import mapping_to_json

    cells = (
        cells_of_file(source, choices.encoding)
        if isinstance(source, File)
        else cells_of_scenario(source)
    )
    for kind, path in files.items():
        cells = cells.with_grids(kind, file_grids(read_file(path), choices.encoding))
    imported = import_tables(cells, replace(choices, exclude_unplaced=False) if online else choices)
    if online and imported.reading and imported.reading.unplaced:
        from lrp_core.io.geocoding.online import look_up_online

        points = look_up_online(imported.reading.unplaced, geocoding_cache())
        imported = import_tables(cells, replace(choices, points=points))
    if save_mapping:
        write_output(save_mapping, mapping_to_json(imported, choices).encode())
    if imported.scenario is None:
        # A table that was left out may be the very cause.
        left_out = (note for note in chief_doubts(imported.notes) if note.unused)
        raise _TableError(*map(str, (*imported.problems, *left_out)))
    figures = (
        f'"{label}": {given} is used as {used}.' for label, given, used in imported.built.figures
    )
    lines = {kind: [line] for kind, line in imported.built.lines.items()}
    lines.get("products", []).extend(f"  {product}" for product in imported.built.products)
    return Source(
        imported.scenario,
        imported.notices,
        reading=(*(line for own in lines.values() for line in own), *figures),
        holding_rate=imported.reading.holding_rate if imported.reading else None,
    )


def _texts(given: Mapping[str, object] | None) -> dict[str, str]:
    return {str(key): str(value) for key, value in (given or {}).items()}

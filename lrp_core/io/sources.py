"""From whatever a user names as the source to a scenario."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from lrp_core.io.datasets import DATA_SETS, built_in
from lrp_core.io.files import File, decode, parse_json, read_file
from lrp_core.io.saved_file import is_saved, saved_from_dict
from lrp_core.io.scenario_file import scenario_from_dict
from lrp_core.io.store import geocoding_cache
from lrp_core.model.errors import InputError
from lrp_core.model.parameters import FIELDS, Value
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.validation import valid_parameters


class ImportNotice(UserWarning):
    """Something that was assumed while reading a file."""


@dataclass(frozen=True)
class ReadOptions:
    files: Mapping[str, str | Path] = field(default_factory=dict)  # sites, distances, demand
    columns: Mapping[str, str] = field(default_factory=dict)
    sheets: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    decimal: str | None = None
    geocode_online: bool = False
    exclude_unplaced: bool = False
    parameters: Mapping[str, Value] = field(default_factory=dict)


class Source(NamedTuple):
    scenario: Scenario
    notices: list[str]
    result: Result | None = None  # of a saved scenario


def load(
    source: str | Path | Mapping[str, Any],
    *,
    sites: str | Path | None = None,
    distances: str | Path | None = None,
    columns: Mapping[str, str] | None = None,
) -> Scenario:
    """Read a built-in data set, a scenario file or such a dictionary, or a table of customers.

    Each assumption made about a table is issued as an `ImportNotice` warning.
    """
    if isinstance(source, Mapping):
        return scenario_from_dict(dict(source))
    files = {kind: path for kind, path in (("sites", sites), ("distances", distances)) if path}
    scenario, notices, _ = read_source(source, ReadOptions(files, columns or {}))
    for notice in notices:
        warnings.warn(notice, ImportNotice, stacklevel=2)
    return scenario


def read_source(source: str | Path, options: ReadOptions) -> Source:
    scenario, notices, result = _read(source, options)
    named = [] if source in DATA_SETS else [source]
    if paths := tuple(Path(path).absolute() for path in (*named, *options.files.values())):
        scenario = replace(scenario, read_from=paths)
        result = result and replace(
            result, evaluation=replace(result.evaluation, scenario=scenario)
        )
    return Source(scenario, notices, result)


def _read(source: str | Path, options: ReadOptions) -> Source:
    valid_parameters(options.parameters)
    if isinstance(source, str) and source in DATA_SETS:
        found = Source(built_in(source), [])
    elif not Path(source).exists():
        raise InputError(
            f'"{source}" is neither a file nor a built-in data set ({", ".join(DATA_SETS)}).'
        )
    elif is_json(file := read_file(source)):
        found = read_json_source(file, options.encoding)
    else:
        found = _from_tables(file, None, options)
        return found._replace(
            notices=found.notices + overridden(found.scenario, options.parameters)
        )
    if options.files:
        found = _from_tables(None, found.scenario, options)
    elif options.columns or options.sheets:
        raise InputError(f'"{source}" is not a table, so it has no columns or sheets to choose.')
    elif options.parameters:
        found = Source(found.scenario.with_parameters(**options.parameters), found.notices)
    return found._replace(notices=found.notices + overridden(found.scenario, options.parameters))


def overridden(scenario: Scenario, keys: Mapping[str, object]) -> list[str]:
    """A notice for each of these parameters that some rows do not inherit."""
    return [
        f"{key}: {count:,} of {len(scenario.table_of(key)):,} {FIELDS[key].per}s have their own "
        "value, which this does not change."
        for key in keys
        if key in FIELDS and (count := scenario.overrides(key))
    ]


def is_json(file: File) -> bool:
    opening = re.match(rb"[\s\0\xef\xbb\xbf\xfe\xff]*(\{|\[[\s\0]*[\[{\]\d])", file.content[:4096])
    return opening is not None or file.name.lower().endswith(".json")


def read_json_source(file: File, encoding: str | None = None) -> Source:
    try:
        text, guessed = decode(file.content, encoding)
        document = parse_json(text)
        result = saved_from_dict(document) if is_saved(document) else None
        scenario = scenario_from_dict(document) if result is None else result.scenario
    except InputError as error:
        raise error.within(file.name) from None
    notices = [f"{file.name} is not UTF-8, so it was read as {guessed}."] if guessed else []
    return Source(replace(scenario, name=scenario.name or Path(file.name).stem), notices, result)


def _from_tables(customers: File | None, base: Scenario | None, options: ReadOptions) -> Source:
    """Read a table of customers, or put other tables into an existing scenario."""
    from lrp_core.io.tables.importer import Choices, import_tables
    from lrp_core.io.tables.sheets import read_tables
    from lrp_core.io.tables.tabulate import tables_of

    files = {kind: read_file(path) for kind, path in options.files.items()}
    files |= {"customers": customers} if customers else {}
    start = tables_of(base) if base else None
    tables = read_tables(files, options.encoding, options.sheets, start)
    parameters = {**(base.parameters if base else {}), **options.parameters}
    choices = Choices(options.columns, options.decimal, parameters=parameters)
    imported = import_tables(tables, choices)
    if imported.unplaced and options.geocode_online:
        from lrp_core.io.geocoding.online import look_up_online

        points = look_up_online(imported.unplaced, geocoding_cache())
        choices = replace(choices, points=points)
    if imported.unplaced and (options.geocode_online or options.exclude_unplaced):
        imported = import_tables(
            tables, replace(choices, exclude_unplaced=options.exclude_unplaced)
        )
    if imported.scenario is None:
        raise InputError(*imported.problems)
    return Source(imported.scenario, imported.notices)

"""Builds the sizes of sites that have several rows, and finds the size that each has today."""

from typing import Any

import numpy as np

from lrp_core.io.tables.reading.choices import SIZE_OF
from lrp_core.io.tables.reading.columns.roles import SIZE
from lrp_core.io.tables.reading.interpretation import PlaceTable
from lrp_core.io.tables.reading.language import cell_words, vocabulary
from lrp_core.io.tables.reading.log import Decision, Log, Severity
from lrp_core.io.tables.reading.table import distinct
from lrp_core.model.arrays import Array
from lrp_core.model.errors import unknown
from lrp_core.model.inputs.parameters import CLOSED, EXISTING_SIZE, SIZE_KEYS, SIZES
from lrp_core.model.inputs.places import Places
from lrp_core.model.inputs.validation import MAX_SIZES
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import amount

Facts = dict[str, dict[str, Any]]
_CARRIED_DOWN = ("fixed_cost", "handling_cost", "site_emissions")  # if only one figure is given
_NO_SIZE = {*cell_words.BLANKS, "none", "0"}


def split_sizes(place_table: PlaceTable, columns: dict[str, Array], log: Log) -> Facts:
    """Turn the rows' columns into the sites', and return the sizes with those of today.

    A figure that all of a site's rows share is the site's. An exported sheet has a row for the
    site itself, which names no size.
    """
    table, facts = place_table.table, Facts({SIZES: {}, EXISTING_SIZE: {}})
    labels, stated = (
        table.texts(header) if (header := place_table.columns.get(role)) else [""] * len(table)
        for role in (SIZE, EXISTING_SIZE)
    )
    if not table.grid.verbatim:
        stated = ["" if text.casefold() in _NO_SIZE else text for text in stated]
    by_row, sites = dict(columns), len(place_table.ids)
    columns |= {key: np.full(sites, np.nan) for key in by_row}
    for site, (id_, every) in enumerate(
        zip(place_table.ids, place_table.rows_by_place, strict=True)
    ):
        rows = [row for row in every if row not in place_table.closed_rows]
        if table.grid.verbatim:
            sized, differing = [row for row in rows if labels[row]], list(SIZE_KEYS)
            own = [row for row in rows if not labels[row]]
        else:
            differing = _differing(place_table, by_row, rows, log) if rows[1:] else []
            sized, own = _without_repeats(rows, [by_row[key] for key in differing]), []
        for key, values in by_row.items():
            giving = own if key in differing else rows if key in SIZE_KEYS else every
            columns[key][site] = _shared(place_table, key, values, giving, log)
        if named := next(filter(None, (stated[row] for row in every)), ""):
            place_table.existing[site] = True
        if not sized:
            continue
        if len(sized) > MAX_SIZES:
            log.refuse(
                f'{table.where(sized[0])}: "{id_}" has {len(sized):,} rows, and a site can have at '
                f"most {MAX_SIZES} sizes.",
                "--answer sizes=all",
            )
        names = _names([labels[row] for row in sized], by_row.get("capacity"), sized)
        figures = [_figures(by_row, differing, row) for row in sized]
        sizes = [{"id": name, **own} for name, own in zip(names, figures, strict=True)]
        facts[SIZES][id_] = sizes
        if named:
            if named not in names:
                log.refuse(f"{table.where(every[0])}: {unknown('size', named, names)}")
            facts[EXISTING_SIZE][id_] = named
        else:
            marked = [row in place_table.todays_rows for row in sized]
            facts[EXISTING_SIZE][id_] = _likely_today(sizes, marked)
    return facts


def _differing(
    place_table: PlaceTable, by_row: dict[str, Array], rows: list[int], log: Log
) -> list[str]:
    """Return the figures that differ between a site's rows. Doubt a blank that may mislead."""
    found = []
    for key in (key for key in SIZE_KEYS if key in by_row):
        values = by_row[key][rows]
        blank = np.isnan(values)
        kinds = len(np.unique(values[~blank]))
        carried = kinds == 1 and key in _CARRIED_DOWN
        if kinds + blank.any() > 1 and not carried:
            found.append(key)
        usual = key in ("opening_cost", "min_volume") or (carried and key != "fixed_cost")
        if kinds and blank.any() and not usual:
            where = place_table.table.where(rows[blank.argmax()], place_table.columns[key])
            whose = "the figure of the site's other rows" if carried else "the common value"
            log.doubt(f"{where} is empty, so this size takes {whose}.")
    return found


def _without_repeats(rows: list[int], columns: list[Array]) -> list[int]:
    """Return the rows that differ in these columns; none if there is only one kind."""
    first: dict[str, int] = {}
    for row in rows:
        first.setdefault(repr([column[row] for column in columns]), row)
    return list(first.values()) if len(first) > 1 else []


def _shared(place_table: PlaceTable, key: str, values: Array, rows: list[int], log: Log) -> float:
    """Return the figure that these rows give their site, with a doubt if they disagree."""
    given = [row for row in rows if not np.isnan(values[row])]
    for row in [row for row in given if values[row] != values[given[0]]][:1]:
        where = place_table.table.where(row, place_table.columns[key])
        log.doubt(f"{where}: this holds for the whole site, so its first row's figure was taken.")
    return float(values[given[0]]) if given else np.nan


def _names(labels: list[str], capacity: Array | None, rows: list[int]) -> list[str]:
    """Return an id for each size: its label, or else its capacity or its number."""
    limits = np.full(len(rows), np.nan) if capacity is None else capacity[rows]
    wanted = [
        label or (amount(limit) if np.isfinite(limit) else str(number))
        for number, (label, limit) in enumerate(zip(labels, limits, strict=True), 1)
    ]
    return distinct([CLOSED, *wanted])[1:]


def _figures(by_row: dict[str, Array], keys: list[str], row: int) -> dict[str, float | None]:
    values = {key: float(by_row[key][row]) for key in keys if key in by_row}
    return {key: None if np.isinf(v) else v for key, v in values.items() if not np.isnan(v)}


def _likely_today(sizes: list[dict[str, Any]], marked: list[bool]) -> str:
    """Return the one size that is marked as existing, is named so, or is free to take; or ""."""
    named = [
        cell_words.EXISTING.within(size["id"]) or size["id"] in vocabulary.CURRENT for size in sizes
    ]
    for signs in (marked, named, [not size.get("opening_cost") for size in sizes]):
        if sum(signs) == 1:
            return sizes[signs.index(True)]["id"]
    return ""


def without_sizes(sites: Places) -> Places:
    """Return the sites without sizes, which wait until all of today's DCs are known."""
    return sites.with_fact(SIZES, {}).with_fact(EXISTING_SIZE, {})


def with_sizes_of(scenario: Scenario, sites: Places, log: Log) -> Scenario:
    """Return the scenario with these sites' sizes. Ask for today's, where the files do not tell."""
    sizes, today = sites.fact(SIZES), {}
    for dc in (dc for dc in scenario.todays_sites if dc in sizes):
        name, guess = sites.plain_titles_of([dc])[0], sites.fact(EXISTING_SIZE).get(dc, "")
        options = {size["id"]: size["id"] for size in sizes[dc]}
        remark = (
            "" if guess else f'"{name}" is open today, and has several sizes. Which is today\'s?'
        )
        severity = Severity.NONE if guess else Severity.OPEN
        question = SIZE_OF + dc.replace("=", " ")
        today[dc] = log.decide(
            Decision(f"Size of {name} today", options, guess, severity, remark, question)
        )
    return scenario.with_sizes(sizes, today) if sizes and not log.blocked else scenario

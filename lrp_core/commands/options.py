"""Flags that several commands share, and what they mean."""

import argparse
import math
import sys
from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path

from lrp_core.analysis.batch import Solver
from lrp_core.commands.paths import one_file
from lrp_core.io.datasets import DATA_SETS
from lrp_core.io.saved_file import FUTURES, PLAN
from lrp_core.io.sources import ASK_FOR_A_PRICE, ONLY_ITS_SCENARIO, Source, mapped, read_sources
from lrp_core.io.tables.reading.choices import KINDS, QUESTIONS, Choices
from lrp_core.io.tables.reading.log import Note, chief_doubts
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import SETTINGS, SHORTAGE_PRICE_KEYS, split_key
from lrp_core.model.inputs.validation import parse_parameter
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.solvers.settings import DEFAULT_METHOD, METHODS, GASettings
from lrp_core.wording.numbers import listed, per_cent_as_share

_AMBIGUOUS_GAP = 0.5  # from here on, a bare number is more likely meant in per cent


def add_source_options(parser: argparse.ArgumentParser, several: bool) -> None:
    """Add the arguments that name a scenario and say how to read it."""
    sources = (
        f"{', '.join(DATA_SETS)}, a scenario file, or a table of customers (CSV, Excel, GeoJSON)"
    )
    parser.add_argument("source", metavar="SOURCE", nargs="+" if several else None, help=sources)
    keys = (
        'change a parameter; none for null; with a period, times such as "10 days". '
        "A supplier's or a product's own is NAME.KEY. Keys: "
        f"{', '.join(SETTINGS)}"
    )
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help=keys)
    parser.add_argument(
        "--split-large", action="store_true", help="split customers larger than every DC into parts"
    )
    add = parser.add_argument_group("tables").add_argument
    add("--sites", metavar="TABLE", help="the candidate sites (default: the customers)")
    add("--distances", metavar="TABLE", help="a matrix, or from/to/distance rows")
    add(
        "--demand",
        metavar="TABLE",
        help="demand in any number of rows; with origins and invoices, the freight is fitted too",
    )
    add(
        "--suppliers",
        metavar="TABLE",
        help="suppliers, each with its place, yields, premium, limit",
    )
    add(
        "--hauls",
        metavar="TABLE",
        help="distances from suppliers to sites (default: by coordinates)",
    )
    add("--rates", metavar="TABLE", help="a rate card: a matrix, or from/to/price rows")
    add("--crossings", metavar="TABLE", help="surcharges between countries or zones")
    add("--products", metavar="TABLE", help="each product's value, space, family and other figures")
    add("--growth", metavar="TABLE", help="growth in %% a year, by customer, region or product")
    add("--mapping", metavar="FILE", help="where each table is and what its columns hold")
    add(
        "--column",
        action="append",
        default=[],
        metavar="KEY=HEADER",
        help="the column for a role, such as demand=2024 or sites.id=Code",
    )
    add(
        "--sheet",
        action="append",
        default=[],
        metavar="TABLE=NAME",
        help="the sheet that holds a table, such as customers=North",
    )
    add(
        "--rows",
        action="append",
        default=[],
        metavar="HEADER=VALUE",
        help="only the rows with this value in a column; A+B for several, all for all",
    )
    add(
        "--answer",
        action="append",
        default=[],
        metavar="QUESTION=ANSWER",
        help=f"such as year=2024. Questions: {', '.join(QUESTIONS)}, place.TOWN, "
        "unit.LABEL, convert.UNIT",
    )
    add_text_options(add)
    add(
        "--geocode-online",
        action="store_true",
        help="send places that the gazetteer lacks to OpenStreetMap's Nominatim",
    )
    add("--exclude-unplaced", action="store_true", help="leave out rows that cannot be placed")


def add_text_options(add: Callable[..., object]) -> None:
    """Add the flags that say how a file's text is read, with a parser's or a group's function."""
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where a file is ambiguous")
    add("--encoding", metavar="NAME", help="such as cp1250, where it was guessed wrongly")


def add_solver_options(parser: argparse.ArgumentParser, staged: bool = False) -> None:
    """Add the flags that choose the method and its settings, for `staged` problems or others."""
    add = parser.add_argument_group("solver").add_argument
    add(
        "--method",
        choices=tuple(METHODS),
        default=DEFAULT_METHOD,
        metavar="{ga,exact}" if staged else None,  # the others are refused with the reason
        help="default: %(default)s",
    )
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help=f"for {'all of it' if staged else 'each solve'}; the best design so far is kept",
    )
    add(
        "--target-gap",
        metavar="GAP",
        help="end each solve once it is proven this near optimal, as in 0.5%% or 0.005",
    )
    add("--population", type=int, metavar="N", help="for any GA")
    add("--generations", type=int, metavar="N", help="for any GA")
    add("--crossover-rate", type=float, metavar="SHARE", help="for any GA")
    add("--mutation-rate", type=float, metavar="SHARE", help="for any GA")
    add(
        "--selection-pressure",
        type=int,
        metavar="N",
        help="ga and ga-plain: the size of a tournament",
    )
    add("--random-start", action="store_true", help="ga-paper: an all-random first population")


def solver_from(options: argparse.Namespace) -> Solver:
    """Return the solver that the flags describe."""
    settings = GASettings(
        population=options.population,
        generations=options.generations,
        crossover_rate=options.crossover_rate,
        mutation_rate=options.mutation_rate,
        random_start=options.random_start,
        selection_pressure=options.selection_pressure,
    )
    return Solver(
        options.method,
        options.seed,
        time_limit=options.time_limit,
        settings=settings,
        target_gap=None
        if options.target_gap is None
        else gap_share(options.target_gap, "--target-gap") or None,
    )


def gap_share(text: str, flag: str) -> float:
    """Return the share that "0.5%" or "0.005" stands for as the value of a flag."""
    number = text.strip().removesuffix("%").strip()
    in_percent = text.strip().endswith("%")
    try:
        value = float(number)
    except ValueError:
        value = math.nan
    if not 0 <= value < 100:
        raise InputError(
            f'{flag} must be from 0% to below 100%, as in 0.5% or 0.005, not "{text}".'
        )
    if not in_percent and value >= _AMBIGUOUS_GAP:
        raise InputError(
            f"{flag} {number} could be a share or per cent. For {number} per cent, write "
            f"{flag} {number}%."
        )
    return per_cent_as_share(value) if in_percent else value


def source_from(
    source: str,
    options: argparse.Namespace,
    save_mapping: Path | None = None,
    varied: Iterable[str] = (),
) -> Source:
    """Read the source, and print how it was read on stderr. A sweep gives its `varied` keys."""
    return sources_from([source], options, save_mapping, varied)[0]


def sources_from(
    sources: Sequence[str],
    options: argparse.Namespace,
    save_mapping: Path | None = None,
    varied: Iterable[str] = (),
    takes: Collection[str] = (),
) -> list[Source]:
    """Read several sources in the same way, for a command that `takes` saved futures or plans."""
    files = {kind: getattr(options, kind) for kind in KINDS[1:]}
    typed = pairs(options.set, "--set KEY=VALUE")
    choices = Choices(
        columns=pairs(options.column, "--column KEY=HEADER"),
        sheets=pairs(options.sheet, "--sheet TABLE=NAME"),
        rows=pairs(options.rows, "--rows HEADER=VALUE"),
        answers=pairs(options.answer, "--answer QUESTION=ANSWER"),
        decimal=options.decimal,
        encoding=options.encoding,
        exclude_unplaced=options.exclude_unplaced,
        parameters={key: parse_parameter(key, text) for key, text in typed.items()},
    )
    if options.mapping is not None:
        choices = mapped(choices, one_file(options.mapping))
    given = {kind: one_file(path) for kind, path in files.items() if path is not None}
    how = given, choices, options.geocode_online, options.split_large, save_mapping
    found = [
        each
        for source in sources
        for each in read_sources(one_file(source), *how, futures=FUTURES in takes)
    ]
    needless = []
    if PLAN in takes and (FUTURES not in takes or isinstance(found[0].staged, PlanResult)):
        needless.append(ONLY_ITS_SCENARIO)
    if any(split_key(key)[1] in SHORTAGE_PRICE_KEYS for key in varied):
        needless.append(ASK_FOR_A_PRICE)
    _print_readings(found, needless)
    return found


def _print_readings(sources: Sequence[Source], needless: Sequence[Note]) -> None:
    """Print how the sources were read. A notice comes once, and says whose it is unless all's."""
    concerned: dict[tuple[str, str], list[str]] = {}
    for source in sources:
        for line in source.reading:
            print(line, file=sys.stderr)
        doubts = chief_doubts(source.notices)
        for note in (note for note in source.notices if note not in needless):
            kind = "Warning" if note in doubts else "Notice"
            concerned.setdefault((kind, str(note)), []).append(source.scenario.name)
    for (kind, text), names in concerned.items():
        whose = f"{listed(names)}: " if len(names) < len(sources) else ""
        print(f"{kind}: {whose}{text}", file=sys.stderr)


def notify(notices: Iterable[str]) -> None:
    """Print notices on stderr."""
    for notice in notices:
        print(f"Notice: {notice}", file=sys.stderr)


def pairs(texts: Iterable[str], usage: str) -> dict[str, str]:
    """Parse KEY=VALUE texts. Raise InputError, showing `usage`, for any other."""
    found = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not (equals and key.strip() and value.strip()):
            raise InputError(f'"{text}" does not fit {usage}.')
        found[key.strip()] = value.strip()
    return found

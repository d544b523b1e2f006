"""The keys under which entries are held.

An entry is a parameter of the model, one of the options declared here, or the edited cells of one
column, such as "sites:capacity" or "customers:Bulky.served_by". Its value is plain JSON. The keys
are a stored format: links, saved scenarios and work in progress all hold them.
"""

from dataclasses import asdict
from typing import Any, NamedTuple

from lrp_core.analysis.batch import Solver
from lrp_core.model.inputs.parameters import (
    PER_PRODUCT_KEYS,
    PER_SITE_KEYS,
    PRODUCTS,
    SERVED_BY,
    SIZES,
    SUPPLIER_KEYS,
    YIELD_KEYS,
    ZONE,
    keys_on,
    split_key,
)
from lrp_core.model.random_yields import YieldRanges
from lrp_core.solvers.settings import DEFAULT_METHOD, GA_RANGES, METHODS, GASettings
from lrp_core.wording.durations import DAYS_IN

# The ways to give yields. The last is the table of sites, filled with the draws.
SAME, DRAWN, BY_SITE, DRAWN_AND_EDITED = "same", "drawn", "by_site", "drawn_and_edited"
CUSTOMERS, SITES, SUPPLIERS = "customers", "sites", "suppliers"
CROSSINGS, FITTED = "crossings", "fitted"
MAX_SEED = 2**32 - 1
USUAL_HOLDING_RATE = 20.0  # per cent a year

# Coordinates and demand are not among these: changing them makes another data set.
_BY_PRODUCT = (*keys_on("customer"), SERVED_BY)  # of a customer
EDITABLE = {
    CUSTOMERS: (*_BY_PRODUCT, ZONE),
    SITES: (*PER_SITE_KEYS, ZONE, PRODUCTS),
    SUPPLIERS: (*SUPPLIER_KEYS, ZONE, PRODUCTS),
    PRODUCTS: PER_PRODUCT_KEYS,
}


class Option(NamedTuple):
    """An entry that is no parameter of the model."""

    label: str
    kind: type
    default: Any = None  # some depend on the data: see Inputs.unentered
    minimum: float = 0
    maximum: float = 0
    choices: tuple[str, ...] = ()


def _ga_option(key: str, label: str, kind: type) -> Option:
    minimum, maximum = GA_RANGES[key]
    return Option(label, kind, minimum=minimum, maximum=maximum)


SOLVER_OPTIONS = {
    "method": Option("Method", str, default=DEFAULT_METHOD, choices=tuple(METHODS)),
    "seed": Option("Seed", int, default=0, maximum=MAX_SEED),
    "time_limit": Option("Time limit (seconds)", float, default=60.0, minimum=1e-9, maximum=86_400),
    "target_gap": Option("Target gap", float, maximum=0.9999),  # a share
    "population": _ga_option("population", "Population", int),
    "generations": _ga_option("generations", "Generations", int),
    "crossover_rate": _ga_option("crossover_rate", "Crossover rate", float),
    "mutation_rate": _ga_option("mutation_rate", "Mutation rate", float),
    "random_start": Option("All-random start", bool, default=False),
    "selection_pressure": _ga_option("selection_pressure", "Selection pressure", int),
}
RANGE_KEYS = {f"{key}_range": key for key in YIELD_KEYS}
DRAW_KEYS = (*RANGE_KEYS, "yield_seed")
OPTIONS = {
    **SOLVER_OPTIONS,
    "yields": Option("Yields", str, choices=(SAME, DRAWN, BY_SITE, DRAWN_AND_EDITED)),
    **{
        name: Option("Range of the random yields", list, default=list(getattr(YieldRanges(), key)))
        for name, key in RANGE_KEYS.items()
    },
    "yield_seed": Option("Seed of the random yields", int, default=0, maximum=MAX_SEED),
    "data_period": Option("Period of the data's times", str, choices=tuple(DAYS_IN)),
    "holding_rate": Option("Holding (% a year)", float, minimum=0.01, maximum=1000),
    SUPPLIERS: Option("Suppliers", list),  # their ids
    "today": Option("Today's network", dict),
    SIZES: Option("Sizes", dict),  # of each site that has any, as in the scenario file
    CROSSINGS: Option("Crossings", list),  # rows of the scenario file
    FITTED: Option("Marked as fitted", dict),  # the values that it gave
    "exercise": Option("Exercise", str, default=""),
}


def column_key(table: str, column: str) -> str:
    """Return the key of the entry that holds a column's edited cells."""
    return f"{table}:{column}"


def split_column_key(key: str) -> tuple[str, str]:
    """Return the table and the column of a key for edited cells, and no table for other keys."""
    table, _, column = key.partition(":")
    return (table, column) if is_editable(table, column) else ("", key)


def is_editable(table: str, column: str) -> bool:
    """Return whether a table's column can have entries. The customers have some by product."""
    if column in EDITABLE.get(table, ()):
        return True
    return table == CUSTOMERS and split_key(column)[1] in _BY_PRODUCT


def subject(key: str) -> str:
    """Return the input of the model that an entry gives values of, or else its own key."""
    table, column = split_column_key(key)
    return split_key(column)[1] if table else RANGE_KEYS.get(key, key)


def solver_entries(solver: Solver) -> dict[str, Any]:
    """Return the entries that stand for a solver."""
    entries = asdict(solver)
    entries |= entries.pop("settings")
    return entries | {"time_limit": solver.time_limit or OPTIONS["time_limit"].default}


def solver_of(entries: dict[str, Any]) -> Solver:
    """Return the solver that these entries stand for."""
    settings = {key: entries[key] for key in asdict(GASettings())}
    others = {key: value for key, value in entries.items() if key not in settings}
    return Solver(**others, settings=GASettings(**settings))

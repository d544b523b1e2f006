"""The data as it came, and everything that was entered over it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from lrp_core.analysis.batch import Solver
from lrp_core.entered import keys
from lrp_core.entered.cells import (
    EMPTY,
    NO_ROWS,
    Cells,
    cells_of,
    changed_cells,
    with_cells,
    with_rows,
    with_times_scaled,
)
from lrp_core.entered.inheritance import ProductTables
from lrp_core.entered.keys import (
    BY_SITE,
    CROSSINGS,
    CUSTOMERS,
    DRAWN,
    DRAWN_AND_EDITED,
    EDITABLE,
    FITTED,
    OPTIONS,
    SAME,
    SITES,
    SUPPLIERS,
    column_key,
)
from lrp_core.entered.site_links import SiteLink, by_column, columns_by_product, without_links
from lrp_core.entered.today import Today
from lrp_core.io.datasets import DATA_SETS, built_in
from lrp_core.io.tables.building.defaults import business_values
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.crossings import crossing_rows, valid_crossings
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.dimensions import TIME
from lrp_core.model.inputs.options import SiteOptions
from lrp_core.model.inputs.parameters import (
    CURRENT_DC,
    DEFAULTS,
    EXISTING,
    EXISTING_SIZE,
    PARAMETERS,
    PER_PRODUCT_KEYS,
    PER_SUPPLIER_KEYS,
    PRODUCTS,
    SERVED_BY,
    SIZES,
    TIME_KEYS,
    YIELD_KEYS,
    split_key,
)
from lrp_core.model.inputs.places import Places
from lrp_core.model.inputs.validation import valid_rows
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.random_yields import YieldRanges, check_ranges, with_draws
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import significant


@dataclass(frozen=True, eq=False)
class Inputs:
    """The data and the entries over it, as an immutable value. It may be no valid scenario yet.

    All else is worked out from the two fields, so whatever writes down or compares `entries`
    cannot forget an input. An entry that changes nothing is dropped. Entered times are in the
    current period, and the data's times are converted to it.
    """

    data: Scenario
    entries: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # To enter a placeholder's own value is to confirm it.
        needed = {
            key: value
            for key, value in self.entries.items()
            if value != self.unentered(key) or key in self.data.all_placeholders
        }
        object.__setattr__(self, "entries", needed)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Inputs):
            return NotImplemented
        return self.entries == other.entries and same_data(self.data, other.data)

    def __hash__(self) -> int:
        return hash(self.data.fingerprint)

    def __getitem__(self, key: str) -> Any:
        return self.entries[key] if key in self.entries else self.unentered(key)

    def unentered(self, key: str) -> Any:
        """Return the value that a key has without an entry."""
        if key in PARAMETERS:
            return self._given[key]
        if key == "yields":
            return BY_SITE if any(map(self.data.overrides, YIELD_KEYS)) else SAME
        if key == "data_period":
            return self.data.wording.period or self._period
        if key == SUPPLIERS:
            return list((self.data.suppliers or NO_ROWS).ids)
        if key == "today":
            return Today.of(self.data).entry
        if key == SIZES:
            return dict(self.data.sites.fact(SIZES))
        if key == CROSSINGS:
            return crossing_rows(self.data.crossings)
        if key == FITTED:
            return dict(self.data.fitted)
        if key in OPTIONS:
            is_time = keys.subject(key) in TIME_KEYS
            return _scaled(OPTIONS[key].default, self._time_factor if is_time else 1)
        return {}

    def entering(self, **values: Any) -> "Inputs":
        """Return these inputs with more entries.

        A key such as "Dayton.surge" is that supplier's or product's own value.
        """
        owned = [key for key in values if split_key(key)[0] and not keys.split_column_key(key)[0]]
        own = {key: values.pop(key) for key in owned}
        inputs = replace(self, entries={**self.entries, **values})
        for key, value in own.items():
            owner, column = split_key(key)
            inputs = inputs.with_cells(inputs.table_of_owner(key), column, {owner: value})
        return inputs

    def table_of_owner(self, key: str) -> str:
        """Return the table that a key such as "Dayton.surge" is about. A supplier's name wins."""
        owner, column = split_key(key)
        if not self.data.products or column not in PER_PRODUCT_KEYS:
            return SUPPLIERS
        of_a_supplier = owner in self[SUPPLIERS] or owner not in self.data.products.index
        return SUPPLIERS if of_a_supplier and column in PER_SUPPLIER_KEYS else PRODUCTS

    def confirming(self, placeholders: Iterable[str]) -> "Inputs":
        """Return these inputs with those of the placeholders that still count taken as right."""
        still = {*self.placeholders, *(YIELD_KEYS if "low_yield" in self.placeholders else ())}
        return self.entering(**{key: self[key] for key in placeholders if key in still})

    def without(self, *dropped: str) -> "Inputs":
        return replace(self, entries={k: v for k, v in self.entries.items() if k not in dropped})

    def apart_from_rows(self) -> "Inputs":
        """Return the entries that name no row of a table, and so suit other data."""
        inputs = self.without("today", SUPPLIERS, "exercise", SIZES, CROSSINGS, FITTED)
        return inputs.without(*(key for key in self.entries if keys.split_column_key(key)[0]))

    def renamed(self, name: str) -> "Inputs":
        return self if name == self.data.name else replace(self, data=replace(self.data, name=name))

    def with_cells(self, table: str, column: str, cells: Cells) -> "Inputs":
        """Return these inputs with some cells of one column edited."""
        unedited, key = self._unedited(table), column_key(table, column)
        unedited.positions(cells, table.removesuffix("s"))
        given = cells_of(unedited, column)
        edits = {id_: v for id_, v in {**self[key], **cells}.items() if v != given.get(id_, EMPTY)}
        return self.entering(**{key: edits})

    def with_table(self, table: str, rows: Places) -> "Inputs":
        """Return these inputs with the edits that give these rows. Only suppliers come and go."""
        inputs = self.without(*(column_key(table, c) for c in self._edited_columns(table)))
        if table == SUPPLIERS:
            inputs = inputs.entering(suppliers=list(rows.ids))
        unedited = inputs._unedited(table)
        columns = dict.fromkeys([*EDITABLE[table], *unedited.product_keys, *rows.product_keys])
        return inputs.entering(
            **{
                column_key(table, column): changed_cells(unedited, rows, column)
                for column in columns
                if keys.is_editable(table, column)
            }
        )

    def with_pins(self, pins: Mapping[str, SiteLink]) -> "Inputs":
        """Return these inputs with these customers pinned anew, or freed by an empty site."""
        columns = (SERVED_BY, *columns_by_product(self.customers, SERVED_BY))
        cells = {column: dict.fromkeys(pins, EMPTY) for column in columns}
        for customer, link in pins.items():
            for column, site in by_column(link, SERVED_BY).items():
                cells.setdefault(column, {})[customer] = site or EMPTY
        inputs = self
        for column, own in cells.items():
            inputs = inputs.with_cells(CUSTOMERS, column, own)
        return inputs

    def with_holding_rate(self, rate: float) -> "Inputs":
        """Return these inputs at another yearly rate, at which a unit keeps its value."""
        inputs = self.entering(holding_rate=rate)
        if (before := self["holding_rate"]) is None:
            return inputs

        def scaled(cost: float) -> float:
            return significant(cost * rate / before, 10)

        own = cells_of(self.table(PRODUCTS), "holding_cost")
        inputs = inputs.with_cells(PRODUCTS, "holding_cost", {p: scaled(own[p]) for p in own})
        if own and not self.inherits("holding_cost"):
            return inputs
        return inputs.entering(holding_cost=scaled(self["holding_cost"]))

    def with_solver(self, solver: Solver) -> "Inputs":
        return self.entering(**keys.solver_entries(solver))

    def with_fit(self, fitted: Scenario) -> "Inputs":
        """Return these inputs with the values that a new fit gave their scenario."""
        values = {key: fitted.parameters[key] for key in fitted.fitted if fitted.is_fitted(key)}
        new = {k: v for k, v in values.items() if v != self[k] or k in self.placeholders}
        return self.entering(**new, fitted=dict(fitted.fitted))

    def with_period(self, period: str | None) -> "Inputs":
        """Return these inputs in another period. Times keep their days."""
        of_data = self["data_period"]
        factor = TIME.period_factor(self._period or of_data, period or of_data)
        entries = {
            key: _scaled(value, factor) if keys.subject(key) in TIME_KEYS else value
            for key, value in self.without("data_period").entries.items()
        }
        if period and of_data:
            entries["data_period"] = of_data
        return replace(self, entries=entries | {"period": period})

    def with_yields(self, mode: str) -> "Inputs":
        """Return these inputs with another way to give yields.

        The table of sites starts from the yields that were on show, unless the data has its own.
        """
        if mode == BY_SITE and self.unentered("yields") == SAME and self["yields"] == DRAWN:
            mode = DRAWN_AND_EDITED
        return self.entering(yields=mode)

    @cached_property
    def is_built_in(self) -> bool:
        return self.data.name in DATA_SETS and same_data(self.data, built_in(self.data.name))

    @cached_property
    def parameters(self) -> Mapping[str, Value]:
        return {key: self[key] for key in PARAMETERS}

    @property
    def wording(self) -> Wording:
        return Wording.of(self.parameters)

    @cached_property
    def solver(self) -> Solver:
        return keys.solver_of({key: self[key] for key in keys.SOLVER_OPTIONS})

    @property
    def uses_draws(self) -> bool:
        return self["yields"] in (DRAWN, DRAWN_AND_EDITED)

    @property
    def ranges(self) -> YieldRanges:
        ends = {key: tuple(self[name]) for name, key in keys.RANGE_KEYS.items()}
        return YieldRanges(**ends, seed=self["yield_seed"])

    @cached_property
    def today(self) -> Today:
        return Today.from_entry(self["today"])

    @cached_property
    def customers(self) -> Places:
        return self.table(CUSTOMERS)

    @cached_property
    def sites(self) -> Places:
        """Return the sites as solved. Their own yields count only if yields are given per site."""
        sites, mode = self.table(SITES), self["yields"]
        if mode == DRAWN:
            return with_draws(sites, self.ranges)
        return sites.without(*YIELD_KEYS) if mode == SAME else sites

    @cached_property
    def suppliers(self) -> Places | None:
        return self.table(SUPPLIERS) or None

    @cached_property
    def products(self) -> Places | None:
        return self.table(PRODUCTS) or None

    @cached_property
    def product_tables(self) -> ProductTables:
        return ProductTables(self.products or NO_ROWS, self.customers, self.sites, self.suppliers)

    def table(self, name: str) -> Places:
        """Return the customers, sites, suppliers or products with all their edits."""
        table = self._unedited(name)
        for column in self._edited_columns(name):
            table = with_cells(table, column, self.entries[column_key(name, column)])
        if name == SITES and SIZES in self.entries:
            table = table.with_fact(SIZES, self.entries[SIZES])
        return table

    def own_values(self, key: str) -> dict[str, int]:
        """Return how many rows of each table have their own value of a parameter."""
        own = {k: ~np.isnan(t.own(key)) for k, t in self._tables.items() if key in t.columns}
        if self.products and columns_by_product(self.customers, key):
            own[CUSTOMERS] = self.product_tables.customers_with_own(key)
        if key in self._options.columns:
            own[SITES] = self._options.has_own(key)
        return {name: int(np.count_nonzero(rows)) for name, rows in own.items()}

    def inherits(self, key: str) -> bool:
        """Return whether the common value of a parameter counts anywhere."""
        if self.products and key in PER_PRODUCT_KEYS:
            return self.product_tables.common_counts(key)
        return all(count < len(self._tables[name]) for name, count in self.own_values(key).items())

    def is_left_to_products(self, key: str) -> bool:
        """Return whether products have their own value, and the common one counts nowhere."""
        return bool(self.products and key in self.products.columns and not self.inherits(key))

    @cached_property
    def placeholders(self) -> tuple[str, ...]:
        """Return the placeholders that are not confirmed, and that still count somewhere."""
        settled, unconfirmed = set(self.entries), self.data.placeholders
        if settled.intersection(YIELD_KEYS):  # the low yield no longer stands for its spells
            unconfirmed = self.data.all_placeholders
            if self["low_yield"] >= self["high_yield"] or not self["low_duration"]:
                settled.update(YIELD_KEYS)
        if self["yields"] == DRAWN:
            settled.update(YIELD_KEYS)
        if self._period and not self.data.wording.period:
            settled.add("inventory_weight")
        return tuple(key for key in unconfirmed if key not in settled and self.inherits(key))

    @cached_property
    def scenario(self) -> Scenario:
        """Return what is solved. Raise InputError while the inputs contradict each other."""
        if self.entries.keys() <= keys.SOLVER_OPTIONS.keys():
            return self.data
        parameters = dict(self.parameters)
        if self.uses_draws:
            check_ranges(self.ranges, self.wording)
        if self["yields"] == DRAWN:  # the common yields are out of sight, so they must not count
            parameters |= {key: DEFAULTS[key] for key in YIELD_KEYS}
        if self.suppliers:
            valid_rows(self.suppliers.to_rows(), "supplier")
        customers, sites = self.customers, self.sites
        if other_today := bool(self.entries.keys() & {"today", SIZES}):
            # The data's network may not suit these sizes, so it goes before the new one comes.
            customers = without_links(customers, CURRENT_DC)
            sites = sites.with_fact(EXISTING, {}).with_fact(EXISTING_SIZE, {})
        scenario = self.data.replacing(
            customers=customers,
            sites=sites,
            suppliers=self.suppliers,
            products=self.products,
            supplier_distances=self._hauls(),
            placeholders=self.placeholders,
            crossings=valid_crossings(self[CROSSINGS]),
            fitted=self[FITTED],
            parameters=parameters,
        )
        return self.today.recorded_in(scenario) if other_today else scenario

    @cached_property
    def faults(self) -> tuple[str, ...]:
        """Return why the inputs make no scenario; empty if they make one."""
        try:
            _ = self.scenario
        except InputError as error:
            return error.problems
        return ()

    @property
    def preview(self) -> Scenario:
        """Return the scenario or, while the inputs make none, the data."""
        return self.data if self.faults else self.scenario

    @cached_property
    def _options(self) -> SiteOptions:
        return SiteOptions.of(self.sites)

    @property
    def _tables(self) -> dict[str, Places]:
        return {name: getattr(self, name) or NO_ROWS for name in EDITABLE}

    @property
    def _period(self) -> str | None:
        return self.entries.get("period", self.data.wording.period)

    @property
    def _time_factor(self) -> float:
        """Return what the data's times are multiplied by to be in the current period."""
        return TIME.period_factor(self["data_period"], self._period)

    @cached_property
    def _given(self) -> dict[str, Value]:
        """Return the data's parameters. A new period brings the placeholders an import would."""
        given = dict(self.data.parameters)
        if self._period and not self.data.wording.period:
            usual = business_values(self["data_period"], {})
            given |= {
                key: value for key, value in usual.items() if key in self.data.all_placeholders
            }
        return given | {key: given[key] * self._time_factor for key in TIME_KEYS}

    def _edited_columns(self, name: str) -> list[str]:
        """Return a table's columns that have an entry, in an order that no entry changes."""
        edited = {c for table, c in map(keys.split_column_key, self.entries) if table == name}
        plain = [column for column in EDITABLE[name] if column in edited]
        return [*plain, *sorted(edited.difference(plain))]

    def _unedited(self, name: str) -> Places:
        table = with_times_scaled(getattr(self.data, name) or NO_ROWS, self._time_factor)
        if name == SITES and self["yields"] == DRAWN_AND_EDITED:
            return with_draws(table, self.ranges)
        return with_rows(table, self[SUPPLIERS]) if name == SUPPLIERS else table

    def _hauls(self) -> Array | None:
        listed, table = self.data.suppliers, self.data.supplier_distances
        if listed is None or table is None or self.suppliers is None:
            return None
        if set(self.suppliers.ids) - set(listed.ids):
            raise InputError(
                "The hauls come from a table, so add or rename a supplier on the Data page."
            )
        return frozen(table[listed.positions(self.suppliers.ids, "supplier")])


def same_data(one: Scenario, other: Scenario) -> bool:
    """Return whether two scenarios have the same content, whatever they are called."""
    return one is other or (
        one.fingerprint == other.fingerprint
        and one.parameters == other.parameters
        and set(one.placeholders) == set(other.placeholders)
        and Today.of(one) == Today.of(other)
        and (one.ledger, one.fitted) == (other.ledger, other.fitted)
    )


def _scaled(value: Any, factor: float) -> Any:
    """Multiply a number, both ends of a range, or the numbers in a column's cells."""
    if isinstance(value, dict):
        return {id_: _scaled(cell, factor) for id_, cell in value.items()}
    if isinstance(value, list):
        return [_scaled(end, factor) for end in value]
    return value * factor if factor != 1 and isinstance(value, int | float) else value

"""Putting the tables together into a scenario, with every assumption and every fault."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from lrp_core.io.geocoding.gazetteer import look_up
from lrp_core.io.geocoding.query import Point, Query
from lrp_core.io.tables import defaults
from lrp_core.io.tables.columns import Findings, NumberReader
from lrp_core.io.tables.ids import IdMatcher
from lrp_core.io.tables.lane_table import Lanes, lane_roles, read_lanes
from lrp_core.io.tables.parameter_sheet import read_parameters
from lrp_core.io.tables.place_rows import PlaceRow, read_places, split_by_kind, with_distinct_ids
from lrp_core.io.tables.roles import ROLES, Roles, assign_roles, find_header
from lrp_core.io.tables.sheets import Tables
from lrp_core.io.tables.table import Table
from lrp_core.model.arrays import frozen
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.parameters import CUSTOMER_KEYS, FIELDS, SITE_KEYS, Value
from lrp_core.model.places import Places
from lrp_core.model.scenario import Scenario
from lrp_core.model.validation import check_size
from lrp_core.model.wording import counted, listed

Row = dict[str, Any]


@dataclass(frozen=True)
class Choices:
    """What the user has decided."""

    columns: Mapping[str, str] = field(default_factory=dict)  # "role" or "sites.role": header
    decimal: str | None = None  # "." or ","
    points: Mapping[Query, Point] = field(default_factory=dict)  # found online
    exclude_unplaced: bool = False
    parameters: Mapping[str, Value] = field(default_factory=dict)


@dataclass
class Imported(Findings):
    scenario: Scenario | None = None  # None while there are problems
    columns: dict[str, dict[str, str]] = field(default_factory=dict)  # by kind of table
    unplaced: list[Query] = field(default_factory=list)


def import_tables(tables: Tables, choices: Choices) -> Imported:
    outcome = Imported(notices=list(tables.notices))
    for table in tables.by_kind.values():
        outcome.notices += table.notices
    try:
        _Assembly(tables, choices, outcome).run()
    except InputError as error:
        outcome.problems += error.problems
    outcome.notices = list(dict.fromkeys(outcome.notices))
    outcome.problems = list(dict.fromkeys(outcome.problems))
    return outcome


class _Assembly:
    def __init__(self, tables: Tables, choices: Choices, outcome: Imported) -> None:
        self.tables, self.choices, self.outcome = tables, choices, outcome
        self.chosen = _columns_by_table(tables.by_kind, choices.columns)

    def run(self) -> None:
        outcome, by_kind = self.outcome, self.tables.by_kind
        check_size(len(by_kind["customers"].rows), 1)
        customers, sites = self._places()
        given = dict(self.choices.parameters)
        if self.tables.parameters is not None:
            given = read_parameters(self.tables.parameters, self.choices.decimal, outcome) | given
        if "distances" not in by_kind:
            customers = self._located(customers)
            sites = sites and self._located(_with_customers_points(sites, customers))
        customer_rows = [row.values for row in customers]
        site_rows = None if sites is None else [row.values for row in sites]
        if not customers and not outcome.problems:
            raise InputError(f"{by_kind['customers'].place} has no customers.")
        lanes = (
            self._lanes(customer_rows, site_rows) if "distances" in by_kind and customers else None
        )
        if not outcome.problems:
            outcome.scenario = self._scenario(customer_rows, site_rows, lanes, given)

    def _roles(self, kind: str, roles: Roles) -> dict[str, str]:
        self.outcome.columns[kind] = roles.columns
        self.outcome.notices += roles.notices
        self.outcome.problems += roles.problems
        return roles.columns

    def _places(self) -> tuple[list[PlaceRow], list[PlaceRow] | None]:
        by_kind, outcome = self.tables.by_kind, self.outcome
        table, own_sheet = by_kind["customers"], "demand" in by_kind
        columns = self._roles(
            "customers", assign_roles(table, "customers", self.chosen["customers"], not own_sheet)
        )
        site_table, site_columns = None, {k: v for k, v in columns.items() if k in ROLES["sites"]}
        if "kind" in columns:
            table, site_table = split_by_kind(table, columns["kind"], outcome)
        if "sites" in by_kind:
            site_table = by_kind["sites"]
            site_columns = self._roles(
                "sites", assign_roles(site_table, "sites", self.chosen["sites"])
            )
        if site_table is not None:
            columns = {key: header for key, header in columns.items() if key not in SITE_KEYS[2:]}

        def read(source: Table, its_columns: dict[str, str]) -> list[PlaceRow]:
            rows = read_places(source, its_columns, self.choices.decimal, outcome)
            return with_distinct_ids(rows, source.place, outcome)

        customers = read(table, columns) if table.rows else []
        if own_sheet and "demand" in columns:
            outcome.notices.append(
                f"{by_kind['demand'].place} was not used: the customers have a demand column."
            )
        elif own_sheet:
            self._add_demand(by_kind["demand"], [row.values for row in customers])
        elif "demand" not in columns and not outcome.problems:
            outcome.notices.append(
                f"{table.place} has no demand column, so each customer counts as demand 1."
            )
            for row in customers:
                row.values["demand"] = 1.0
        return customers, None if site_table is None else read(site_table, site_columns)

    def _add_demand(self, table: Table, customers: list[Row]) -> None:
        columns = self._roles("demand", assign_roles(table, "demand", self.chosen["demand"], True))
        matcher = IdMatcher(customers)
        naming = [header for role, header in columns.items() if role != "demand"]
        if "demand" not in columns or not naming:
            if not self.outcome.problems:
                raise InputError(f"{table.place} needs a column of customers and one of demand.")
            return
        others = [header for header in table.headers if header != columns["demand"]]
        header = max(
            naming if self.chosen["demand"] else [*naming, *others],
            key=lambda h: matcher.share(table.texts(h)),
        )
        amounts = NumberReader(table, self.choices.decimal, self.outcome).column(
            columns["demand"], FIELDS["demand"], True
        )
        for row, (text, amount) in enumerate(
            zip(table.texts(header), amounts.tolist(), strict=True)
        ):
            if (found := matcher.find(text)) is None:
                self.outcome.problems.append(
                    f'{table.where(row, header)}: "{text}" is not in the table of customers.'
                )
            else:
                customers[found]["demand"] = customers[found].get("demand", 0.0) + amount
        self.outcome.notices.append(
            f'{table.place}: demand is the sum of all rows for each "{header}".'
        )
        if idle := [row for row in customers if "demand" not in row]:
            names = listed([row["id"] for row in idle])
            self.outcome.notices.append(f"{table.place} has no rows, so demand 0, for: {names}.")
            for customer in idle:
                customer["demand"] = 0.0

    def _located(self, rows: list[PlaceRow]) -> list[PlaceRow]:
        waiting = [(row, row.query) for row in rows if "latitude" not in row.values and row.query]
        if not waiting:
            return rows
        outcome, online = self.outcome, self.choices.points
        matches = look_up(frozenset(query for _, query in waiting))
        for row, query in waiting:
            match = matches[query]
            if point := match.point or online.get(query):
                row.values |= {"latitude": point[0], "longitude": point[1]}
                if match.point and match.remark:
                    outcome.notices.append(f'{row.where}: "{query}" {match.remark}.')
            elif self.choices.exclude_unplaced:
                outcome.notices.append(
                    f'{row.where}: "{query}" could not be placed and is excluded.'
                )
            else:
                outcome.unplaced.append(query)
                fault = f'"{query}" {match.remark}' if any(query) else "the row names no place"
                outcome.problems.append(
                    f"{row.where}: {fault}. Correct it, give its coordinates or add a table of "
                    "distances; "
                    "or try --geocode-online or --exclude-unplaced."
                )
        for source, count in (
            (
                "from the GeoNames gazetteer, at the town's centre",
                sum(bool(matches[q].point) for _, q in waiting),
            ),
            ("online (© OpenStreetMap contributors)", sum(q in online for _, q in waiting)),
        ):
            outcome.notices += [f"{counted(count, 'row')} placed {source}."] if count else []
        return [row for row in rows if "latitude" in row.values]

    def _lanes(self, customers: list[Row], sites: list[Row] | None) -> Lanes | None:
        table = self.tables.by_kind["distances"]
        roles = None if table.verbatim else lane_roles(table, self.chosen["distances"])
        columns = roles and self._roles("distances", roles)
        if roles and roles.problems:
            return None
        return read_lanes(
            table, columns or None, (customers, sites), self.choices.decimal, self.outcome
        )

    def _scenario(
        self,
        customer_rows: list[Row],
        site_rows: list[Row] | None,
        lanes: Lanes | None,
        given: dict[str, Value],
    ) -> Scenario:
        customers = Places.from_rows(
            [_only(row, CUSTOMER_KEYS) for row in customer_rows], "customer"
        )
        if site_rows is None and lanes is not None:
            matcher = IdMatcher(customer_rows)
            # Site "1" is customer "1" only if both are one list of places.
            same_list = len(lanes.site_ids) == len(customers)
            twins = (
                matcher.find(id_) if same_list or not id_.isdecimal() else None
                for id_ in lanes.site_ids
            )
            site_rows = [
                ({} if twin is None else customer_rows[twin]) | {"id": id_}
                for id_, twin in zip(lanes.site_ids, twins, strict=True)
            ]
            self.outcome.notices.append("The candidate sites are those of the distance table.")
        elif site_rows is None:
            forced = [row.get("status") == "open" for row in customer_rows]
            site_rows = [customer_rows[row] for row in defaults.default_sites(customers, forced)]
            self.outcome.notices.append(
                "Every customer is a candidate site."
                if len(site_rows) == len(customers)
                else f"{len(site_rows):,} of the {len(customers):,} customers, spread out and "
                "weighted by demand, are the candidate sites. A site table replaces them."
            )
        sites = Places.from_rows([_only(row, SITE_KEYS) for row in site_rows], "site")
        unit = (lanes and lanes.unit) or defaults.usual_unit(customers)
        table = None if lanes is None else frozen(lanes.distances)
        scenario = Scenario(customers, sites, {"distance_unit": unit} | given, table)
        starting = {"distance_unit": unit} | defaults.starting_values(scenario)
        if chosen := {key: value for key, value in starting.items() if key not in given}:
            self.outcome.notices.append(defaults.describe(chosen, scenario.unit))
        return replace(scenario.with_parameters(**chosen), name=self.tables.name)


def _only(row: Row, keys: tuple[str, ...]) -> Row:
    return {key: value for key, value in row.items() if key in keys or key in ("id", "name")}


def _with_customers_points(sites: list[PlaceRow], customers: list[PlaceRow]) -> list[PlaceRow]:
    """A site without coordinates stands where the customer of the same name does."""
    matcher = IdMatcher([row.values for row in customers])
    for site in sites:
        unplaced = "latitude" not in site.values and not site.values["id"].isdecimal()
        if unplaced and (twin := matcher.find(site.values["id"])) is not None:
            site.values |= {key: customers[twin].values[key] for key in ("latitude", "longitude")}
    return sites


def _columns_by_table(
    tables: Mapping[str, Table], columns: Mapping[str, str]
) -> dict[str, dict[str, str]]:
    """A plain role applies to each table that has such a role and such a header."""
    chosen: dict[str, dict[str, str]] = {kind: {} for kind in ROLES}
    for key, header in columns.items():
        prefix, _, role = key.rpartition(".")
        if prefix and prefix not in tables:
            raise InputError(unknown("table", prefix, tables))
        kinds = [kind for kind in ([prefix] if prefix else tables) if role in ROLES[kind]]
        if not kinds:
            raise InputError(
                unknown("column key", role, (r for kind in tables for r in ROLES[kind]))
            )
        for kind in [kind for kind in kinds if find_header(tables[kind], header)] or kinds[:1]:
            chosen[kind][role] = header
    return chosen

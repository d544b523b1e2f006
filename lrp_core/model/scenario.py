"""A validated, immutable statement of one network design problem."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any, Self, cast

from lrp_core.model import edits, geography
from lrp_core.model.arrays import Array
from lrp_core.model.checks import check_scenario
from lrp_core.model.fingerprint import fingerprint_of
from lrp_core.model.inputs.by_product import by_product
from lrp_core.model.inputs.crossings import Crossing
from lrp_core.model.inputs.data import ScenarioData
from lrp_core.model.inputs.durations import in_periods
from lrp_core.model.inputs.ledger import Ledger
from lrp_core.model.inputs.parameters import DEFAULTS
from lrp_core.model.inputs.places import Places
from lrp_core.model.inputs.validation import check_size, valid_parameters
from lrp_core.model.placeholders import all_placeholders
from lrp_core.model.terms import dropping, freight, outages, promise, sourcing, stock
from lrp_core.model.terms import sites as site_term


@dataclass(frozen=True, eq=False, repr=False)
class Scenario(ScenarioData):
    """Customers, candidate sites and parameters. Get one from `load`.

    It holds the data. Each edit and derived value below is a function of the module named.
    """

    customers: Places
    sites: Places
    _parameters: Mapping[str, Any] = field(default_factory=dict)
    distance_table: Array | None = None  # customers × sites; infinity forbids a lane
    name: str = ""
    read_from: tuple[Path, ...] = ()  # no report may replace these files
    placeholders: tuple[str, ...] = ()  # parameters that an import chose, until they are set
    suppliers: Places | None = None  # None for the paper's one supplier
    supplier_distances: Array | None = None  # suppliers × sites; infinity forbids a lane
    geocoders: tuple[str, ...] = ()  # whose data gave coordinates; reports must credit them
    unused: tuple[str, ...] = ()  # the tables, columns and rows that the import did not use
    crossings: tuple[Crossing, ...] = ()
    rates: Array | None = None  # customers × sites: the quote for one unit; infinity for none
    ledger: Ledger | None = None  # what was billed, which the freight is checked against
    # The values that a fit to history gave; None where it gave the customers their own.
    # It also holds the `Forecast` that growth was fitted to.
    fitted: Mapping[str, float | None] = field(default_factory=dict)
    products: Places | None = None  # None if all demand is for one product
    part_of_product: Places | None = None  # its row, on one product's part: see `by_product`

    def __post_init__(self) -> None:
        check_size(len(self.customers), len(self.options))
        given = valid_parameters({**DEFAULTS, **self._parameters})
        given = valid_parameters(in_periods(given, cast(str | None, given["period"])))
        object.__setattr__(self, "_parameters", given)
        check_scenario(self)

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r}: {len(self.customers)} customers, {len(self.sites)} sites>"

    @property
    def parameters(self) -> Mapping[str, Any]:
        """Return the common value of every parameter."""
        return MappingProxyType(self._parameters)

    def replacing(self, parameters: Mapping[str, Any] | None = None, **fields: Any) -> Self:
        """Return a validated copy with these fields, and with exactly these parameters if given."""
        given = self._parameters if parameters is None else parameters
        return replace(self, _parameters=given, **fields)

    with_parameters = edits.with_parameters
    with_column = edits.with_column
    with_pins = edits.with_pins
    with_today = edits.with_today
    with_sizes = edits.with_sizes
    with_forced_sites = edits.with_forced_sites
    with_crossings = edits.with_crossings
    with_suppliers = edits.with_suppliers
    with_products = edits.with_products
    with_held_products = edits.with_held_products
    with_stream_column = edits.with_stream_column
    suppliers_with = edits.suppliers_with
    inheriting = edits.inheriting

    distances = geography.distances
    between = geography.between
    in_reach = freight.in_reach

    fingerprint = cached_property(fingerprint_of)
    all_placeholders = cached_property(all_placeholders)
    by_product = property(by_product)
    dc_range = cached_property(site_term.dc_range)
    effective_status = cached_property(site_term.effective_status)
    must_serve = cached_property(dropping.must_serve)
    drop_cost = cached_property(dropping.drop_cost)
    promised = cached_property(promise.is_promised)
    supply = cached_property(stock.site_yield)
    inventory = cached_property(stock.site_inventory)
    has_shortages = cached_property(stock.has_shortages)
    sourcing = cached_property(sourcing.pairs)
    failing = cached_property(outages.has_downtime)
    emergency_cost = cached_property(outages.emergency_cost)

    # The names that these were released with.
    terms = property(lambda self: self.wording)
    sellers = property(lambda self: self.effective_suppliers)
    standing = property(lambda self: self.effective_status)
    made_up = property(lambda self: self.all_placeholders)

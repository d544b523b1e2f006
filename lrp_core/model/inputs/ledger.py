"""The ledger: what carriers billed for a history of shipments, added up by lane."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, NamedTuple

from pydantic_core import SchemaValidator, ValidationError, core_schema

from lrp_core.model.errors import InputError
from lrp_core.model.inputs.declaration import LARGEST

# Why a shipment does not count, with the words for one and for several.
REASONS = {
    "credit": ("credit note or return", "credit notes, returns and reversed invoices"),
    "zero": ("zero invoice", "zero invoices"),
    "blank": ("shipment without an invoice", "shipments without an invoice"),
    "empty": ("invoice without a quantity", "invoices without a quantity"),
    "unplaced": ("shipment on an unknown lane", "shipments on unknown lanes"),
    "outlier": ("outlier", "outliers"),
}


class BilledLane(NamedTuple):
    """The shipments from one site to one customer, of one product or of all."""

    site: str
    customer: str
    shipments: int  # one of several products counts with its largest
    units: float
    billed: float
    country: str = ""  # of the customer
    product: str = ""
    peak: float = 0  # the customer's demand for it in the busiest month, over that in a mean one


class SetAside(NamedTuple):
    """The shipments that do not count for one reason."""

    shipments: int
    billed: float


@dataclass(frozen=True)
class Ledger:
    """A history's lanes. Its figures are for the whole history, and not for one period."""

    lanes: tuple[BilledLane, ...]
    set_aside: Mapping[str, SetAside] = field(default_factory=dict)  # by a key of REASONS
    months: float = 0  # that it spans, if that is known
    busiest_month: str = ""  # which the lanes' peaks are for

    @classmethod
    def from_dict(cls, document: Any) -> "Ledger":
        """Validate a ledger as the scenario file holds it, and return it."""
        try:
            checked = _validator().validate_python(document)
        except ValidationError as error:
            fault = error.errors()[0]
            place = (f"row {at + 1}" if isinstance(at, int) else at for at in fault["loc"])
            raise InputError(f"{', '.join(('ledger', *place))}: {fault['msg']}.") from None
        return cls(
            lanes=tuple(BilledLane(**lane) for lane in checked["lanes"]),
            set_aside={why: SetAside(**it) for why, it in checked.get("set_aside", {}).items()},
            months=checked.get("months", 0),
            busiest_month=checked.get("busiest_month", ""),
        )

    def to_dict(self) -> dict[str, Any]:
        keys = self.lane_keys
        return {
            "months": self.months,
            **({"busiest_month": self.busiest_month} if self.busiest_month else {}),
            "set_aside": {why: each._asdict() for why, each in self.set_aside.items()},
            "lanes": [dict(zip(keys, lane, strict=False)) for lane in self.lanes],
        }

    @property
    def lane_keys(self) -> tuple[str, ...]:
        """Return what is written of each lane: the product and the peak only where given."""
        if any(lane.peak for lane in self.lanes):
            return BilledLane._fields
        return BilledLane._fields[: -1 if any(lane.product for lane in self.lanes) else -2]

    def with_customers_renamed(self, new_ids: Mapping[str, str]) -> "Ledger":
        lanes = (it._replace(customer=new_ids.get(it.customer, it.customer)) for it in self.lanes)
        return replace(self, lanes=tuple(lanes))


@cache
def _validator() -> SchemaValidator:
    def record(*optional: str, **fields: core_schema.CoreSchema) -> core_schema.CoreSchema:
        typed = {
            key: core_schema.typed_dict_field(schema, required=key not in optional)
            for key, schema in fields.items()
        }
        return core_schema.typed_dict_schema(typed, extra_behavior="forbid")

    text, count = core_schema.str_schema(), core_schema.int_schema(ge=1, lt=2**53)
    positive = core_schema.float_schema(gt=0, le=LARGEST)
    lane = record(
        "peak",
        "country",
        "product",
        site=text,
        customer=text,
        shipments=core_schema.int_schema(ge=0, lt=2**53),
        units=positive,
        billed=positive,
        country=text,
        product=text,
        peak=core_schema.float_schema(ge=0, le=LARGEST),
    )
    aside = record(shipments=count, billed=core_schema.float_schema(ge=-LARGEST, le=LARGEST))
    return SchemaValidator(
        record(
            *("months", "busiest_month", "set_aside"),
            busiest_month=text,
            months=core_schema.float_schema(ge=0, le=LARGEST),
            set_aside=core_schema.dict_schema(core_schema.literal_schema(list(REASONS)), aside),
            lanes=core_schema.list_schema(lane, min_length=1),
        )
    )

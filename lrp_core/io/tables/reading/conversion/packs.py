"""Brings products' figures to the unit of demand, by a column such as "Cases per pallet"."""

from dataclasses import replace

from lrp_core.io.tables.reading.conversion.columns import Column
from lrp_core.io.tables.reading.interpretation import Products
from lrp_core.io.tables.reading.language.assumption_labels import FIGURES, UNIT_SIZE
from lrp_core.io.tables.reading.language.unit_words import PIECES, QUANTITY
from lrp_core.io.tables.reading.language.units import pack_in
from lrp_core.io.tables.reading.log import Log, Severity, columns_named


def with_packs(
    columns: list[Column], products: Products | None, quantity: str | None, log: Log
) -> list[Column]:
    """Return the columns, without the quantity of those that each product's own pack converts.

    Those are noted in `products.by_pack`, for building to multiply.
    """
    rows = products.figures if products and products.are_apart else None
    if rows and "space" in rows.columns:
        _check_space(rows.columns["space"], columns, quantity, log)
    if not (products and rows and (header := rows.columns.get(UNIT_SIZE))):
        return columns
    small, large = pack_in(rows.table.unit_text(header)) or (PIECES, quantity)
    powers = {(small, large): 1, (large, small): -1}
    kept = []
    for column in (each for each in columns if each.role != UNIT_SIZE):
        per_unit = column.places is rows and FIGURES[column.role].dimension.units < 0
        ends = column.unit.name(QUANTITY) or PIECES, quantity or PIECES
        if per_unit and not column.marked and ends in powers:
            products.by_pack[column.role] = powers[ends]
            terms = {base: term for base, term in column.unit.terms.items() if base != QUANTITY}
            column = column._replace(unit=replace(column.unit, terms=terms))
        kept.append(column)
    if products.by_pack:
        converted = columns_named(rows.table.location, [rows.columns[r] for r in products.by_pack])
        log.note(f'{converted}: brought to the unit of demand by "{header}".')
    else:
        why = "Check that the products' figures are for the unit that the demand counts."
        log.not_used(columns_named(rows.table.location, [header]), why, Severity.SERIOUS)
    return kept


def _check_space(header: str, columns: list[Column], quantity: str | None, log: Log) -> None:
    """Warn where a capacity is converted although the products' space may already do that."""
    units = {column.unit.name(QUANTITY) for column in columns if column.role == "capacity"}
    for other in sorted(filter(None, units - {quantity})) if quantity else ():
        log.note(
            f'Capacities are converted from {other} to {quantity}, and "{header}" counts on top of '
            f"that. If it already gives the {other} of each unit, take the two units as the same.",
            Severity.CRITICAL,
        )

"""Decides whether products are added up, kept apart or grouped."""

from lrp_core.io.tables.cells.numbers import read_number
from lrp_core.io.tables.reading.choices import (
    ANSWER,
    APART,
    AS_ONE,
    BY_FAMILY,
    BY_VALUE,
    PRODUCTS,
    QUESTIONS,
)
from lrp_core.io.tables.reading.interpretation import Products
from lrp_core.io.tables.reading.language.assumption_labels import HOLDING_RATE, UNIT_VALUE
from lrp_core.io.tables.reading.language.units import split_figure
from lrp_core.io.tables.reading.log import Decision, Log, Severity
from lrp_core.io.tables.reading.sheets.assumptions import Assumption
from lrp_core.model.inputs.validation import MAX_PRODUCTS
from lrp_core.wording.numbers import clipped, counted

_FEW = 8  # products, for which classes by value are not offered
_WAY_OUT = (
    f"A scenario holds at most {MAX_PRODUCTS}. Group them with a column that names each one's "
    'family, headed "Family", or give each one\'s value in a table of products. Or add them up.'
)


def decide(products: Products, wanted: bool, prefers_families: bool, log: Log) -> str:
    """Return how the products are read. Unless they are `wanted`, the guess is to add them up."""
    count, families = len(products.articles), len({*products.families})
    has_values = products.figures is not None and UNIT_VALUE in products.figures.columns
    fits = {
        APART: count <= MAX_PRODUCTS,
        BY_FAMILY: 0 < families <= MAX_PRODUCTS,
        BY_VALUE: has_values,
        AS_ONE: True,
    }
    label, labels = QUESTIONS[PRODUCTS]
    options = {how: labels[how] for how in fits if fits[how]}
    guess = next(iter(options)) if wanted else AS_ONE
    guess = BY_FAMILY if prefers_families and fits[BY_FAMILY] else guess
    answer = (log.chosen(ANSWER, PRODUCTS) or "").casefold()
    if count <= _FEW and answer != BY_VALUE:
        options.pop(BY_VALUE, None)
    found = f"{products.source} names {counted(count, 'product')}"
    found += f" in {families:,} families" if families else ""
    if not fits.get(answer, True) or (wanted and guess == AS_ONE and not answer):
        why = f"{found}. {_WAY_OUT}"
        if answer == BY_VALUE or (answer == BY_FAMILY and not families):
            lacking = "value" if answer == BY_VALUE else "family"
            why = f"{found}, and no column gives each one's {lacking}. Add one, or choose again."
        log.record(Decision(label, options, "", Severity.OPEN, why, PRODUCTS))
        return ""
    remarks = {
        AS_ONE: "which were added up into one",
        APART: "which were kept apart",
        BY_FAMILY: "and each family was taken as one product",
        BY_VALUE: "too many to keep apart, so they were grouped by value",
    }
    severity = Severity.SERIOUS if guess == BY_VALUE else Severity.MINOR
    # The alternative that a notice names comes first.
    options = dict(sorted(options.items(), key=lambda it: (it[0] == AS_ONE) == (guess == AS_ONE)))
    remark = f"{found}, {remarks[guess]}."
    return log.ask(
        PRODUCTS, guess, remark, severity if len(options) > 1 else Severity.NONE, options=options
    )


def holding_rate_answer(products: Products, sheet: list[Assumption], log: Log) -> list[Assumption]:
    """Return the holding rate that the user gives for products that only have a value."""
    roles = products.figures.columns if products.figures else {}
    stated = {*roles, *(each.key for each in sheet if each.key == HOLDING_RATE)}
    if not products.figures or UNIT_VALUE not in roles or stated & {HOLDING_RATE, "holding_cost"}:
        return []
    label, options = QUESTIONS[HOLDING_RATE]
    where = products.figures.table.location
    remark = (
        f"{where} gives each product's value, but no holding rate is given. Until one is, all "
        "products cost the same to hold."
    )
    guess = Decision(label, options, "", Severity.CRITICAL, remark, HOLDING_RATE)
    if not (answer := log.decide(guess := guess._replace(free="NUMBER"))):
        return []
    if not 0 < (rate := read_number(split_figure(answer)[0]).value(".")) <= 1000:
        fault = f'The holding rate is a number of per cent a year, not "{clipped(answer)}".'
        log.record(guess._replace(severity=Severity.OPEN, remark=fault))
        return []
    return [Assumption(HOLDING_RATE, float(rate), where, label, "% a year", given=f"{rate:g}%")]

"""Finds the columns that are for one product each, such as "Bulky" or "Chilled current DC"."""

from lrp_core.io.tables.reading.choices import AND, COLUMN, flag_text
from lrp_core.io.tables.reading.columns.assigning import chosen_columns, sum_of_others, year_of
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.meanings import meaning_of
from lrp_core.io.tables.reading.columns.roles import ADDEND, OF_A_PRODUCT, Fit, Meaning, Role
from lrp_core.io.tables.reading.interpretation import OfProduct
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.cell_words import TOTAL
from lrp_core.io.tables.reading.log import Log, Severity, quoted_list
from lrp_core.io.tables.reading.products.names import Names
from lrp_core.model.inputs.parameters import CUSTOMER_KEYS, LINK_KEYS, POSITION_KEYS

BY_PRODUCT = tuple(key for key in (*CUSTOMER_KEYS, *LINK_KEYS) if key not in POSITION_KEYS)


def take_product_columns(
    columns: Columns, names: Names, asked: bool, log: Log
) -> dict[str, OfProduct]:
    """Return the columns that are named after a product, and make those of demand the demand.

    If the user has `asked` for products, columns that could all be the demand are products too.
    """
    found = {h: own for h in columns.meanings if (own := _of_product(columns, h, names, asked))}
    demands = [header for header, own in found.items() if own.role == "demand"]
    is_keyed = any(header.endswith(".demand") for header in demands)
    if not is_keyed and len(demands) < 2:
        found, demands = {}, _parts_of_demand(columns) if asked else []
    choices = chosen_columns(log.choices, columns.kind, columns.table)
    chosen = any(role == "demand" for _, role, _ in choices)
    if len({*found.values()}) < len(found):  # such as a column for each product and year
        return {header: found[header] for header in demands if chosen}
    for header in found.keys() - {*demands}:
        columns.meanings[header] = Meaning(Role.OTHER)
    if demands and not chosen:
        _check_other_demand(columns, demands, log)
        columns.roles["demand"], columns.addends[:] = demands[0], demands[1:]
    return found


def take_other_columns(columns: Columns, names: Names) -> dict[str, OfProduct]:
    """Return the columns for one product, in a table of customers whose demand is elsewhere."""
    found = {h: own for h in columns.meanings if (own := _of_product(columns, h, names, False))}
    columns.meanings |= dict.fromkeys(found, Meaning(Role.OTHER))
    return {header: own for header, own in found.items() if own.role != "demand"}


def _of_product(columns: Columns, header: str, names: Names, asked: bool) -> OfProduct | None:
    product, _, key = header.rpartition(".")
    if (
        product
        and key in BY_PRODUCT
        and (asked or columns.table.grid.verbatim or names.find(product))
    ):
        return OfProduct(names.find(product) or product, key)
    role, fit = columns.meanings[header]
    is_marked = fit == Fit.MARKED and role not in ("demand", ADDEND, OF_A_PRODUCT)
    if is_marked or role in POSITION_KEYS or not (named := names.in_header(header)):
        return None
    values = columns.profiles[header]
    role = meaning_of(
        named[1], values, of_sites=False, for_a_plan=columns.table.grid.for_a_plan
    ).role
    # Without its name, a column of a few similar numbers may look like years or codes.
    if not named[1] and values.numeric and not values.percent:
        role = "demand"
    return OfProduct(named[0], role) if role in BY_PRODUCT else None


def _parts_of_demand(columns: Columns) -> list[str]:
    """Return the columns that fit the demand equally well, unless they are months or years."""
    found = columns.candidates("demand")
    whole = sum_of_others(columns, found) if found else None
    parts = [header for header in found if header != whole and not TOTAL.within(header)]
    fits = {header: columns.meanings[header].fit for header in parts}
    best = max(fits.values(), default=0)
    tied = [h for h in columns.meanings if h in fits and (fits[h] == best or best < Fit.WEAK)]
    return tied if len(tied) > 1 and not any(map(is_dated, tied)) else []


def is_dated(header: str) -> bool:
    """Return whether a column of demand is for a year or a month, and so for no product."""
    return bool(year_of(header)) or vocabulary.MONTH_NAMES.within(header)


def _check_other_demand(columns: Columns, demands: list[str], log: Log) -> None:
    """Warn of a further column that may be demand, unless it is the sum of the products."""
    others = [header for header in columns.candidates("demand") if header not in demands]
    totals = [h for h in others if sum_of_others(columns, [*demands, h]) == h]
    columns.explained.update(totals)
    if (others := [h for h in others if h not in totals]) and not columns.table.grid.verbatim:
        said = f"demand is {quoted_list(demands, 4)}, without {quoted_list(others, 4)}"
        is_whole = columns.meanings[others[0]].fit > max(columns.meanings[h].fit for h in demands)
        instead = others[0] if is_whole else AND.join([*demands, others[0]])
        remedy = flag_text(COLUMN, columns.key("demand"), instead)
        log.note(f"{columns.table.location}: {said}.", Severity.CRITICAL, remedy)

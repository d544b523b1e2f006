"""Assigns roles to the columns of a table of places: the user's choice, then the best fit."""

from collections.abc import Iterator

import numpy as np

from lrp_core.io.tables.cells.grid import SIDE
from lrp_core.io.tables.reading.choices import AND, COLUMN, NONE, Choices, flag_text
from lrp_core.io.tables.reading.columns.by_year import first_of_a_forecast
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.roles import (
    ADDEND,
    FAMILY,
    PRODUCT,
    ROLES,
    Fit,
    Meaning,
    Role,
    role_label,
)
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.assumption_labels import UNIT_VALUE
from lrp_core.io.tables.reading.language.cell_words import TOTAL
from lrp_core.io.tables.reading.language.dates import year_in
from lrp_core.io.tables.reading.language.growth_labels import dated
from lrp_core.io.tables.reading.language.headers import is_per_unit
from lrp_core.io.tables.reading.language.shortage_labels import is_about_standby
from lrp_core.io.tables.reading.language.words import mentions, split_words
from lrp_core.io.tables.reading.log import Decision, Log, Note, Severity, columns_named, quoted_list
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.errors import unknown
from lrp_core.model.inputs.parameters import (
    FIELDS,
    GROWTH,
    PER_SITE_KEYS,
    PER_SUPPLIER_KEYS,
    PLAN_KEYS,
    keys_on,
)

_FIGURES = (*keys_on("customer"), *PER_SITE_KEYS, *PER_SUPPLIER_KEYS)
_IMPORTANT_ROLES = (Role.COST, Role.SUPPLY, *_FIGURES)


def chosen_columns(choices: Choices, kind: str, table: Table) -> Iterator[tuple[str, str, str]]:
    """Yield the key, role and header of each mark and --column choice that applies to a table.

    A role without a table's prefix applies to each table that has such a header.
    """
    for header, mark in table.marks.items():
        if mark.role in ROLES[kind] and header in table.columns:
            added = [h for h, other in table.marks.items() if other.role in (ADDEND, "demand")]
            yield "", mark.role, AND.join(added) if mark.role == "demand" else header
    for key, wanted in sorted(choices.columns.items(), key=lambda item: "." in item[0]):
        prefix, _, role = key.rpartition(".")
        first = next((each for each in ROLES if role in ROLES[each]), None)
        is_cleared = kind == first or role in (PRODUCT, FAMILY)
        fits = is_cleared if wanted.casefold() == NONE else bool(headers_named(table, wanted))
        if role in ROLES[kind] and (prefix == kind or (not prefix and fits)):
            yield key, role, wanted


def headers_named(table: Table, wanted: str) -> list[str]:
    """Return the header that a text names, or several joined by a plus; [] if any is unknown."""
    found = [table.find_header(wanted)]
    if found == [None]:
        found = [table.find_header(part.strip()) for part in wanted.split(AND)]
    return [header for header in found if header] if all(found) else []


def assign_roles(columns: Columns, log: Log, wants_demand: bool) -> None:
    """Fill in `columns.roles`, and log each uncertain choice."""
    _apply_user_choices(columns, log)
    roles = [role for role in ROLES[columns.kind] if role not in columns.user_roles]
    for role in roles:
        if role == "demand" and wants_demand and role not in columns.roles:
            _choose_demand(columns, log)
        elif role not in ("demand", "name"):
            _choose(columns, role, log)
    if "name" in roles:
        _choose_name(columns, log)


def report_unused(columns: Columns, log: Log) -> None:
    """List the unused columns. Those that may hold a cost or a limit are one doubt."""
    location, marks = columns.table.location, columns.table.marks
    rest, figures = list[str](), list[str]()
    for header in columns.unassigned:
        role, values = columns.meanings[header].role, columns.profiles[header]
        if header in columns.explained or (values.empty and not values.faulty):
            continue
        if role == "demand" and columns.addends and marks and header not in marks:
            what = columns_named(location, [header])
            log.not_used(what, "The mapping does not name it.", Severity.CRITICAL)
            continue
        figure = role in (Role.OTHER, "demand") and values.numeric and values.numbers.any()
        important = role in _IMPORTANT_ROLES or (figure and columns.kind in ("sites", "suppliers"))
        doubtful = important and role not in columns.user_roles and columns.kind != "demand"
        (figures if doubtful else rest).append(header)
    log.columns_not_used(location, rest)
    if figures:
        first, role = figures[0], columns.meanings[figures[0]].role
        cost, limit = "handling_cost" if is_per_unit(first) else "fixed_cost", "capacity"
        if columns.kind == "suppliers":
            cost, limit = "price_premium", "supply_limit"
        elif columns.kind == "products":
            cost, limit = UNIT_VALUE, ""
        likely = role if role in ROLES[columns.kind] else cost if role == Role.COST else limit
        taken = likely in columns.roles or likely not in ROLES[columns.kind]
        no_use = taken or is_about_standby(first)
        remedy = "" if no_use else flag_text(COLUMN, columns.key(likely), first)
        what = columns_named(location, figures)
        held = {"status": "a status", GROWTH: "a growth"}.get(role, "a cost or a limit")
        text = f"{what} may hold {held}"
        log.notes.append(Note(f"{text}: not used.", Severity.SERIOUS, remedy, unused=what))


def _apply_user_choices(columns: Columns, log: Log) -> None:
    table = columns.table
    for key, role, wanted in chosen_columns(log.choices, columns.kind, table):
        log.used.add((COLUMN, key))
        columns.user_roles.add(role)
        columns.roles.pop(role, None)
        headers = headers_named(table, wanted)
        if len(headers) == 1 and role in (PRODUCT, FAMILY) and columns.kind != "products":
            # It stays among the unassigned, since rows with a product are lines of orders.
            columns.pointed[role] = headers[0]
            columns.meanings[headers[0]] = Meaning(
                Role.TRANSACTION if role == PRODUCT else Role.OTHER
            )
        elif len(headers) == 1 or (headers and role == "demand"):
            for other in [r for r, h in columns.roles.items() if h in headers and table.marks]:
                del columns.roles[other]
            columns.roles[role] = headers[0]
            if role == "demand":
                _add_up(columns, headers)
        elif wanted.casefold() != NONE:
            log.refuse(f"{table.location}: {unknown('column', wanted, table.headers)}")


def _choose(columns: Columns, role: str, log: Log) -> None:
    # Among customers, a plain "Cost" could be anything.
    least = Fit.WEAK if (role, columns.kind) == ("fixed_cost", "customers") else 0
    found = [header for header in columns.candidates(role) if columns.meanings[header].fit >= least]
    if not found:
        return
    fit, is_number = columns.meanings[found[0]].fit, role in FIELDS and role != "status"
    tied = [header for header in found if columns.meanings[header].fit == fit]
    if len(tied) > 1 and role in PLAN_KEYS:  # no run depends on it, so it is worth no question
        text = f'"{tied[0]}" was taken as {role_label(role).lower()}, not {quoted_list(tied[1:])}'
        _note_guess(columns, role, text, Severity.SERIOUS, log, tied[1])
        columns.explained.update(tied)
    elif len(tied) > 1 and is_number:
        _ask(columns, role, tied, log)
        return
    columns.roles[role] = found[0]
    if role == UNIT_VALUE and (fit <= Fit.WEAK or tied[1:]):
        text = f'the column "{found[0]}" was taken as the value of a unit in stock'
        _note_guess(columns, role, text, Severity.SERIOUS, log, *found[1:2])
    elif role == "longitude" and fit == Fit.GUESS:
        first = next(h for h in columns.meanings if h in (found[0], columns.roles.get("latitude")))
        text = f"{columns.meanings[first].role} was taken to come first; check the map"
        _note_guess(columns, role, text, Severity.SERIOUS, log)
    elif is_number and FIELDS[role].per and fit < Fit.NAMED:
        text = f'the column "{found[0]}" was taken as {role_label(role).lower()}'
        severity = Severity.SERIOUS if fit <= Fit.WEAK else Severity.MINOR
        _note_guess(columns, role, text, severity, log)


def _choose_demand(columns: Columns, log: Log) -> None:
    fits = {header: columns.meanings[header].fit for header in columns.candidates("demand")}
    if not fits or _add_up_months(columns, fits, log):
        return
    best, *others = fits
    tied = [h for h in fits if fits[h] >= fits[best] or fits[best] < Fit.WEAK]
    whole = sum_of_others(columns, list(fits))
    years = [header for header in fits if header != whole] if whole and not dated(whole) else tied
    if first := first_of_a_forecast(columns, years, log):
        columns.roles["demand"] = first
        return
    if whole:
        best, others = whole, [header for header in fits if header != whole]
    elif len(tied) > 1 and _are_products(columns, tied):
        _add_up(columns, tied)
        text = f"demand is the sum of the columns {quoted_list(tied, 4)}"
        _note_guess(columns, "demand", text, Severity.SERIOUS, log)
        return
    elif len(tied) > 1:
        _ask(columns, "demand", tied, log)
        return
    columns.roles["demand"] = best
    alternatives = [h for h in others if fits[h] >= max(fits[best] - 1, Fit.GUESS + 1)]
    if not mentions(best, vocabulary.DEMAND, vocabulary.MEASURE, vocabulary.PERIOD):
        alternatives += [h for h in others if vocabulary.PEOPLE.within(h) and h not in alternatives]
    columns.explained.update(alternatives)
    if fits[best] < Fit.CLEAR or alternatives:
        text = f'the column "{best}" was taken as demand'
        if alternatives:
            text += f", and not {quoted_list(alternatives)}"
        severity = Severity.CRITICAL if alternatives or fits[best] < Fit.LIKELY else Severity.MINOR
        _note_guess(columns, "demand", text, severity, log, *others[:1])


def sum_of_others(columns: Columns, headers: list[str]) -> str | None:
    """Return the column that is the sum of two or more of its neighbours, or None."""
    values = {h: columns.profiles[h].numbers for h in columns.table.headers[:60] if h in headers}
    order = [h for h in values if len(values[h]) == len(values.get(headers[0], ())) > 1]
    for at, header in enumerate(order):
        for parts in (order[at + 1 :], order[:at][::-1]):
            sums = np.cumsum([values[part] for part in parts], axis=0)[1:]
            if any(np.allclose(total, values[header], rtol=1e-3) and total.any() for total in sums):
                return header
    return None


def _are_products(columns: Columns, headers: list[str]) -> bool:
    across = columns.table.grid.headers == SIDE and not any(map(year_of, headers))
    return across or all(map(vocabulary.PRODUCT.within, headers))


def year_of(header: str) -> int:
    return max((year_in(word) or 0 for word in (header, *split_words(header).split())), default=0)


def _add_up(columns: Columns, headers: list[str]) -> None:
    """Take the sum of these columns as the demand."""
    columns.roles["demand"], columns.addends[:] = headers[0], headers[1:]
    if headers[1:] and all(map(vocabulary.MONTH_NAMES.within, headers)):
        columns.months = len(headers) * (3 if "q1" in headers[0].lower() else 1)


def _add_up_months(columns: Columns, fits: dict[str, float], log: Log) -> bool:
    """Take a column for each month as the demand, if there are such, and return whether so."""
    months = list(filter(vocabulary.MONTH_NAMES.within, columns.unassigned))
    months = [header for header in months if columns.profiles[header].numeric]
    others = [h for h, fit in fits.items() if fit >= Fit.WEAK and h not in months]
    if not (3 <= len(months) <= 12 and all(map(TOTAL.within, others))):
        return False
    _add_up(columns, months)
    text = f'demand is the sum of the columns "{months[0]}" to "{months[-1]}"'
    _note_guess(columns, "demand", text, Severity.SERIOUS, log)
    return True


def _choose_name(columns: Columns, log: Log) -> None:
    roles = columns.roles
    for header in columns.candidates("name")[:1]:
        unique = columns.profiles[header].unique
        if "city" in roles:  # then only where the towns do not tell the rows apart
            of_orders = any(map(columns.candidates, (Role.TRANSACTION, Role.DATE, Role.YEAR)))
            needed = unique and not (columns.profiles[roles["city"]].unique or of_orders)
        else:
            needed = "address" not in roles and (unique or "id" not in roles)
        if columns.meanings[header].fit >= Fit.WEAK:
            roles["name"] = header
        elif needed:
            roles["name"] = header
            text = f'the column "{header}" was taken as the name'
            _note_guess(columns, "name", text, Severity.INFO, log)


def _note_guess(
    columns: Columns, role: str, text: str, severity: Severity, log: Log, other: str = "HEADER"
) -> None:
    remedy = flag_text(COLUMN, columns.key(role), other)
    log.note(f"{columns.table.location}: {text}.", severity, remedy)


def _ask(columns: Columns, role: str, headers: list[str], log: Log) -> None:
    label, options = role_label(role), {h: h for h in sorted(headers, key=lambda h: -year_of(h))}
    if role == "demand" and len(headers) < 30 and not year_of(headers[0]):
        parts = [header for header in headers if not TOTAL.within(header)]
        parts = parts if len(parts) > 1 else headers
        said = "All, added up" if parts == headers else "All but the total, added up"
        options = dict(list(options.items())[:5]) | {AND.join(parts): said} | options
    options |= {} if role == "demand" else {NONE: "None of them"}
    start = f"{columns.table.location}: several columns could be"
    remark = f"{start} {label.lower()}: {quoted_list(headers)}."
    log.record(Decision(label, options, "", Severity.OPEN, remark, columns.key(role), COLUMN))
    columns.user_roles.add(role)
    columns.explained.update(headers)

"""Assigns roles to the columns of a table of places: the user's choice, then the best fit."""

from collections.abc import Iterator

from lrp_core.io.tables.reading.choices import AND, COLUMN, NONE, Choices, flag_text
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.roles import (
    CLEAR,
    COST,
    DATE,
    GUESS,
    LIKELY,
    NAMED,
    OTHER,
    ROLES,
    SUPPLY,
    TRANSACTION,
    WEAK,
    YEAR,
    role_label,
)
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.cell_words import TOTAL
from lrp_core.io.tables.reading.language.units import is_per_unit
from lrp_core.io.tables.reading.log import Decision, Log, Severity, quoted_list
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.errors import unknown
from lrp_core.model.inputs.parameters import FIELDS, PER_SITE_KEYS, PER_SUPPLIER_KEYS, keys_on

_IMPORTANT_ROLES = (COST, SUPPLY, *keys_on("customer"), *PER_SITE_KEYS, *PER_SUPPLIER_KEYS)


def chosen_columns(choices: Choices, kind: str, table: Table) -> Iterator[tuple[str, str, str]]:
    """Yield the key, role and header of each --column choice that applies to a table.

    A role without a table's prefix applies to each table that has such a header.
    """
    for key, wanted in sorted(choices.columns.items(), key=lambda item: "." in item[0]):
        prefix, _, role = key.rpartition(".")
        first = next((each for each in ROLES if role in ROLES[each]), None)
        fits = kind == first if wanted.casefold() == NONE else bool(headers_named(table, wanted))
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
        if role == "demand" and wants_demand:
            _choose_demand(columns, log)
        elif role not in ("demand", "name"):
            _choose(columns, role, log)
    if "name" in roles:
        _choose_name(columns, log)


def report_unused(columns: Columns, log: Log) -> None:
    """Report the unused columns, with a separate warning for each that looks important."""
    location, rest = columns.table.location, []
    for header in columns.unassigned:
        role, values = columns.meanings[header].role, columns.profiles[header]
        if header in columns.explained or (values.empty and not values.faulty):
            continue
        figure = role in (OTHER, "demand") and values.numeric and values.numbers.any()
        if role in columns.user_roles or not (
            role in _IMPORTANT_ROLES or (figure and columns.kind in ("sites", "suppliers"))
        ):
            rest.append(header)
            continue
        likely = role if role in ROLES["sites"] else "fixed_cost" if role == COST else "capacity"
        likely = "handling_cost" if role == COST and is_per_unit(header) else likely
        if columns.kind == "suppliers":
            likely = "price_premium" if role == COST else "supply_limit"
        remedy = "" if columns.kind == "demand" else flag_text(COLUMN, columns.key(likely), header)
        what = "a status" if role == "status" else "a cost or a limit"
        text = f'{location}: the column "{header}" may hold {what}, but it was not used.'
        log.note(text, Severity.SERIOUS, remedy)
    if rest:
        log.note(f"{location}: columns not used: {quoted_list(rest)}.", Severity.INFO)


def _apply_user_choices(columns: Columns, log: Log) -> None:
    table = columns.table
    for key, role, wanted in chosen_columns(log.choices, columns.kind, table):
        log.used.add((COLUMN, key))
        columns.user_roles.add(role)
        columns.roles.pop(role, None)
        headers = headers_named(table, wanted)
        if len(headers) == 1 or (headers and role == "demand"):
            columns.roles[role] = headers[0]
            if role == "demand":
                columns.addends[:] = headers[1:]
        elif wanted.casefold() != NONE:
            log.refuse(f"{table.location}: {unknown('column', wanted, table.headers)}")


def _choose(columns: Columns, role: str, log: Log) -> None:
    # Among customers, a plain "Cost" could be anything.
    least = WEAK if (role, columns.kind) == ("fixed_cost", "customers") else 0
    found = [header for header in columns.candidates(role) if columns.meanings[header].fit >= least]
    if not found:
        return
    fit, is_number = columns.meanings[found[0]].fit, role in FIELDS and role != "status"
    tied = [header for header in found if columns.meanings[header].fit == fit]
    if len(tied) > 1 and is_number:
        _ask(columns, role, tied, log)
        return
    columns.roles[role] = found[0]
    if role == "longitude" and fit == GUESS:
        first = next(
            h for h in columns.table.headers if h in (found[0], columns.roles.get("latitude"))
        )
        text = f"{columns.meanings[first].role} was taken to come first; check the map"
        _note_guess(columns, role, text, Severity.SERIOUS, log)
    elif is_number and FIELDS[role].per and fit < NAMED:
        text = f'the column "{found[0]}" was taken as {role_label(role).lower()}'
        _note_guess(columns, role, text, Severity.SERIOUS if fit <= WEAK else Severity.MINOR, log)


def _choose_demand(columns: Columns, log: Log) -> None:
    fits = {header: columns.meanings[header].fit for header in columns.candidates("demand")}
    if not fits or _add_up_months(columns, fits, log):
        return
    best, *others = fits
    if others and (fits[others[0]] == fits[best] or fits[best] < WEAK):
        _ask(
            columns,
            "demand",
            [h for h in fits if fits[h] >= fits[best] or fits[best] < WEAK],
            log,
        )
        return
    columns.roles["demand"] = best
    alternatives = [header for header in others if fits[header] >= max(fits[best] - 1, GUESS + 1)]
    columns.explained.update(alternatives)
    if fits[best] < CLEAR or alternatives:
        text = f'the column "{best}" was taken as demand'
        if alternatives:
            text += f", and not {quoted_list(alternatives)}"
        severity = Severity.CRITICAL if alternatives or fits[best] < LIKELY else Severity.MINOR
        _note_guess(columns, "demand", text, severity, log, *others[:1])


def _add_up_months(columns: Columns, fits: dict[str, float], log: Log) -> bool:
    """Take a column for each month as the demand, if there are such, and return whether so."""
    months = [
        h
        for h in columns.unassigned
        if vocabulary.MONTH_NAMES.within(h) and columns.profiles[h].numeric
    ]
    alternatives = [
        h for h, fit in fits.items() if fit >= WEAK and h not in months and not TOTAL.within(h)
    ]
    if alternatives or not 3 <= len(months) <= 12:
        return False
    columns.roles["demand"], columns.addends[:] = months[0], months[1:]
    text = f'demand is the sum of the columns "{months[0]}" to "{months[-1]}"'
    _note_guess(columns, "demand", text, Severity.SERIOUS, log)
    return True


def _choose_name(columns: Columns, log: Log) -> None:
    roles = columns.roles
    for header in columns.candidates("name")[:1]:
        unique = columns.profiles[header].unique
        if "city" in roles:  # then only where the towns do not tell the rows apart
            needed = unique and not columns.profiles[roles["city"]].unique
            needed = needed and not any(map(columns.candidates, (TRANSACTION, DATE, YEAR)))
        else:
            needed = "address" not in roles and (unique or "id" not in roles)
        if columns.meanings[header].fit >= WEAK:
            roles["name"] = header
        elif needed:
            roles["name"] = header
            _note_guess(
                columns, "name", f'the column "{header}" was taken as the name', Severity.INFO, log
            )


def _note_guess(
    columns: Columns, role: str, text: str, severity: Severity, log: Log, other: str = "HEADER"
) -> None:
    log.note(
        f"{columns.table.location}: {text}.", severity, flag_text(COLUMN, columns.key(role), other)
    )


def _ask(columns: Columns, role: str, headers: list[str], log: Log) -> None:
    label, options = role_label(role), {header: header for header in headers}
    remark = (
        f"{columns.table.location}: several columns could be {label.lower()}: "
        f"{quoted_list(headers)}."
    )
    log.record(
        Decision(
            kind=columns.kind,
            label=label,
            options=options,
            value="",
            severity=Severity.OPEN,
            remark=remark,
            key=columns.key(role),
            flag=COLUMN,
        )
    )
    columns.user_roles.add(role)
    columns.explained.update(headers)

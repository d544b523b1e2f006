"""Entries in words."""

from collections.abc import Iterable

from lrp_core.entered import keys
from lrp_core.entered.inputs import Inputs, same_data
from lrp_core.entered.keys import BY_SITE, DRAWN, DRAWN_AND_EDITED, OPTIONS, RANGE_KEYS, SAME
from lrp_core.entered.site_links import link_text
from lrp_core.model.inputs.forecast import is_of_forecast
from lrp_core.model.inputs.parameters import PARAMETERS, PRODUCTS, SERVED_BY, SIZES, ZONE, split_key
from lrp_core.solvers.settings import METHODS
from lrp_core.wording.numbers import counted, exact, exact_percent, listed

_YIELDS = {
    SAME: "the same for all",
    DRAWN: "random",
    BY_SITE: "per site",
    DRAWN_AND_EDITED: "per site, from the random ones",
}
_MOST_MOVES = 4
_COLUMNS = {
    SERVED_BY: "Pins",
    ZONE: "Zones",
    "status": "Forced open or closed",
    PRODUCTS: "Products handled",
}


def label(inputs: Inputs, key: str) -> str:
    """Return the name of an entry."""
    subject = keys.subject(key)
    if key in RANGE_KEYS:
        return f"{inputs.wording.name(subject)}, random"
    if key in OPTIONS:
        return OPTIONS[key].label
    name = _COLUMNS.get(subject) or inputs.wording.name(subject)
    product = split_key(keys.split_column_key(key)[1])[0]
    return f"{name} for {product}" if product else name


def value_text(inputs: Inputs, key: str) -> str:
    """Return the value of an entry in words."""
    value, wording = inputs[key], inputs.wording
    if table := keys.split_column_key(key)[0]:
        return f"edited for {counted(len(value), table.removesuffix('s'))}" if value else "unedited"
    if key in PARAMETERS:
        return wording.show(key, value) if wording.period else wording.number(key, value)
    if key in RANGE_KEYS:
        drawn = RANGE_KEYS[key]
        return f"{wording.number(drawn, value[0])} to {wording.show(drawn, value[1])}"
    if key == "today":
        return listed(inputs.data.sites.plain_titles_of(value["dcs"]), 8) or "none"
    if key == SIZES:
        count = counted(sum(map(len, value.values())), "size")
        return f"{count} at {counted(len(value), 'site')}" if value else "none"
    if key == keys.CROSSINGS:
        costs = ("forbidden" if row["cost"] is None else exact(row["cost"]) for row in value)
        rows = [f"{r['from']}–{r['to']} {cost}" for r, cost in zip(value, costs, strict=True)]
        return listed(rows, 3) or "none"
    if key == keys.FITTED:
        fitted = dict.fromkeys("growth" if is_of_forecast(each) else each for each in value)
        return listed([wording.in_sentence(each) for each in fitted], 3) or "none"
    if key == "method":
        return METHODS[value].label
    if key == "target_gap":
        return exact_percent(value) if value else "none"
    if key == "yields":
        return _YIELDS[value]
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, int | float):
        return exact(value)
    return (listed(value, 3) if isinstance(value, list) else value) or (
        "default" if key in keys.SOLVER_OPTIONS else "none"
    )


def described(inputs: Inputs, key: str) -> str:
    """Return an entry as "name: value"."""
    return f"{label(inputs, key)}: {value_text(inputs, key)}"


def differences(before: Inputs, after: Inputs, among: Iterable[str] | None = None) -> list[str]:
    """Return what differs, each as "Seed 0 → 1". `among` limits it to some keys."""
    lines = ["the data"] if among is None and not same_data(before.data, after.data) else []
    for key in {**before.entries, **after.entries} if among is None else among:
        if key == "today":
            lines += _changes_to_today(before, after)
        elif before[key] != after[key] and key != keys.FITTED:  # its values are entries too
            old, new = value_text(before, key), value_text(after, key)
            lines.append(f"{label(after, key)} {old} → {new}" if old != new else label(after, key))
    return lines


def _changes_to_today(before: Inputs, after: Inputs) -> list[str]:
    was, now, lines = before.today, after.today, []
    if set(was.dcs) != set(now.dcs):
        lines.append(f"Today's DCs {value_text(before, 'today')} → {value_text(after, 'today')}")
    for dc in (dc for dc, size in now.sizes.items() if was.sizes.get(dc, size) != size):
        name = after.data.sites.plain_titles_of([dc])[0]
        lines.append(f"Today's size of {name} {was.sizes[dc]} → {now.sizes[dc]}")
    customers = after.data.customers
    moved = [
        customer
        for customer in {**was.assignments, **now.assignments}
        if was.assignments.get(customer, "") != now.assignments.get(customer, "")
        and customer in customers.index
    ]
    names = customers.plain_titles_of(moved)
    if len(moved) > _MOST_MOVES:
        return [*lines, f"Today's DC of {listed(names, 3)}"]
    return lines + [
        f"Today's DC of {name} {_dc_today(before, customer)} → {_dc_today(after, customer)}"
        for customer, name in zip(moved, names, strict=True)
    ]


def _dc_today(inputs: Inputs, customer: str) -> str:
    if customer not in inputs.today.assignments:
        return "the cheapest"
    return link_text(
        inputs.today.assignments[customer],
        lambda site: "dropped" if site is None else inputs.data.sites.plain_titles_of([site])[0],
    )

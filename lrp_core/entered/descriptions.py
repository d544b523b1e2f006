"""Entries in words."""

from collections.abc import Iterable

from lrp_core.entered import keys
from lrp_core.entered.inputs import Inputs, same_data
from lrp_core.entered.keys import BY_SITE, DRAWN, DRAWN_AND_EDITED, OPTIONS, RANGE_KEYS, SAME
from lrp_core.model.parameters import PARAMETERS, SERVED_BY
from lrp_core.model.wording import counted, exact, listed
from lrp_core.solvers.settings import METHODS

_YIELDS = {
    SAME: "the same for all",
    DRAWN: "drawn",
    BY_SITE: "per site",
    DRAWN_AND_EDITED: "per site, from the draws",
}
_COLUMNS = {SERVED_BY: "Pins", "status": "Forced open or closed"}


def label(inputs: Inputs, key: str) -> str:
    subject = keys.subject(key)
    if key in RANGE_KEYS:
        return f"{inputs.terms.name(subject)}, drawn"
    if key in OPTIONS:
        return OPTIONS[key].label
    return _COLUMNS.get(subject) or inputs.terms.name(subject)


def value_text(inputs: Inputs, key: str) -> str:
    value, terms = inputs[key], inputs.terms
    if table := keys.split_column_key(key)[0]:
        return f"edited for {counted(len(value), table.removesuffix('s'))}" if value else "unedited"
    if key in PARAMETERS:
        return terms.show(key, value) if terms.period else terms.number(key, value)
    if key in RANGE_KEYS:
        return (
            f"{terms.number(RANGE_KEYS[key], value[0])} to {terms.show(RANGE_KEYS[key], value[1])}"
        )
    if key == "today":
        return counted(len(value["dcs"]), "DC")
    if key == "method":
        return METHODS[value].label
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
    return f"{label(inputs, key)}: {value_text(inputs, key)}"


def differences(before: Inputs, after: Inputs, among: Iterable[str] | None = None) -> list[str]:
    """Return what differs, each as "Seed 0 → 1". `among` limits it to some keys."""
    lines = ["the data"] if among is None and not same_data(before.data, after.data) else []
    for key in {**before.entries, **after.entries} if among is None else among:
        if before[key] != after[key]:
            old, new = value_text(before, key), value_text(after, key)
            lines.append(f"{label(after, key)} {old} → {new}" if old != new else label(after, key))
    return lines

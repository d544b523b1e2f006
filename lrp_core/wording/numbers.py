"""One way to write numbers and lists, for messages, pages and reports alike."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import SupportsInt

NOTHING = "–"


def amount(value: float | None) -> str:
    """Format money, demand or distance: whole from 100 up, three significant digits below."""
    if value is None or not math.isfinite(value):
        return NOTHING
    if abs(value) >= 1e15:
        return f"{value:.3g}"
    return f"{value:,.0f}" if abs(value) >= 99.95 else f"{value + 0.0:.3g}"


def exact(value: float) -> str:
    """Format an input with all the digits that it was given."""
    return f"{value:,.12g}"


def readable(value: float) -> str:
    """Format an input as it was typed or, if it was worked out, to the digits that matter."""
    if not math.isfinite(value) or significant(value, 9) == significant(value, 12):
        return exact(value)
    places = 0 if abs(value) >= 1000 else 2
    return exact(round(value, places) if abs(value) >= 1 else significant(value, 3))


def significant(value: float, digits: int) -> float:
    """Return a figure that was worked out, rounded to this many significant digits."""
    return float(f"{value:.{digits}g}")


def told_apart(values: Sequence[float]) -> list[str]:
    """Format figures with few digits, but with enough to keep the larger ones larger."""
    for more in range(10):
        shown = [_shortened(value, more) for value in values]
        pairs = list(zip(values, shown, strict=True))
        if all(x < y for a, x in pairs for b, y in pairs if a < b):
            return [exact(value) for value in shown]
    return [exact(value) for value in values]


def amounts_apart(first: float, second: float) -> list[str]:
    """Format two amounts as usual, or with more digits if they would read alike."""
    shown = [amount(first), amount(second)]
    return told_apart([first, second]) if shown[0] == shown[1] else shown


def _shortened(value: float, more: int) -> float:
    """Round a figure that is too long to have been typed, keeping some more digits than usual."""
    if not math.isfinite(value) or significant(value, 6) == significant(value, 12):
        return value
    if abs(value) < 1:
        return significant(value, 3 + more)
    return round(value, (0 if abs(value) >= 1000 else 2) + more)


def with_and(parts: Sequence[str]) -> str:
    """Join some words as in "a, b and c"."""
    *others, last = parts
    return f"{', '.join(others)} and {last}" if others else last


def short_rate(rate: float) -> float:
    """Return a rate in per cent without the digits that only a fit or a mean gives it."""
    return (round(rate, 2) if abs(rate) >= 1 else significant(rate, 3)) + 0.0


def rate_span(rates: Iterable[float]) -> str:
    """Format rates in per cent as their range, or as one if they read alike."""
    ordered = sorted(rates)
    ends = (f"{exact(short_rate(rate))}%" for rate in (ordered[0], ordered[-1]))
    return " to ".join(dict.fromkeys(ends))


def signed(value: float) -> str:
    """Format a change, with its sign."""
    return "0" if value == 0 else ("+" if value > 0 else "−") + amount(abs(value))


def exact_percent(share: float) -> str:
    """Format a share in per cent, with all the digits that it was given."""
    return f"{exact(100 * share)}%"


def per_cent_as_share(per_cent: float) -> float:
    """Return the share for a figure in per cent, without the division's rounding error."""
    return significant(per_cent / 100, 12)


def percent(share: float) -> str:
    """Format a share of one, never rounding a part up to 100% or down to 0%."""
    points = 100 * share
    if 0 < abs(points) < 0.001:
        return "<0.001%"
    if 0 < abs(points) < 1:
        return f"{points:.2g}%"
    if 99.9 < points < 100 - 1e-9:
        return "99.9%"
    return f"{points:.0f}%" if round(points, 6) in (0, 100) else f"{points:,.1f}%"


def percent_below(share: float, places: int = 1) -> str:
    """Format a share rounded down, so that it does not seem to keep a promise that it misses."""
    return f"{math.floor(100 * 10**places * share + 1e-7) / 10**places:g}%"


def at_least(value: float) -> str:
    """Return a figure rounded up, so that a limit raised to it is high enough."""
    return exact(_to_three_digits(value, math.ceil))


def at_most(value: float) -> str:
    """Return a figure rounded down, so that a need lowered to it is low enough."""
    return exact(rounded_down(value))


def rounded_down(value: float) -> float:
    """Return a bound without the digits that `amount` would round, which could lift it."""
    return _to_three_digits(value, math.floor)


def _to_three_digits(value: float, direction: Callable[[float], int]) -> float:
    """Round to three significant digits, or to a whole number if that has more."""
    if not 0 < value < 1e11:
        return value
    places = max(2 - math.floor(math.log10(value)), 0)
    return float(direction(round(value * 10**places, 9)) / 10**places)


def counted(number: SupportsInt, noun: str) -> str:
    """Return a number with its noun, in the plural unless it is 1."""
    return f"{int(number):,} {noun}" + ("" if int(number) == 1 else "s")


def listed(names: Sequence[str], most: int = 5) -> str:
    """Join names by semicolons, since ids such as "Austin, TX" hold commas."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return "; ".join(names[:most]) + rest


def clipped(text: str, most: int = 60) -> str:
    """Shorten a text to at most this many characters."""
    return text if len(text) <= most else text[: most - 1] + "…"

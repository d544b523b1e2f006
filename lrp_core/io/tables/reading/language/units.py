"""The grammar of units: a scale, money, a quantity, a distance and a time, in people's words."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from lrp_core.io.tables.cells.grid import Cell, Formatted, as_text
from lrp_core.io.tables.reading.language import unit_words as known
from lrp_core.io.tables.reading.language.unit_words import DISTANCE, MONEY, QUANTITY, TIME
from lrp_core.io.tables.reading.language.words import BRACKETS
from lrp_core.model.inputs.dimensions import Dimension

_TOKEN = re.compile(r"\d+(?:[.,' ]\d{3})*(?:\.\d+)?|(?:m|ft)[23]\b|[^\W\d_]+|[$€£¥₹¢%/]")
_FIGURE = re.compile(r"([^\d(−–-]{0,5}?)(-?\d(?:[\d.,'’ ]*\d)?(?:e[+-]?\d+)?)(.*)")
_CODE = re.compile(r"[A-Za-z]{1,2}-?\d|[AC-JLN-Z]$")
_ANY = Dimension(money=1, units=1, distance=1, time=1)


class Term(NamedTuple):
    """One part of a unit, such as the "100 km" of "EUR per 100 km"."""

    name: str
    multiple: float = 1.0
    per: bool = False  # it follows "per"
    stated: bool = True  # and is not just a word of a longer label


@dataclass(frozen=True)
class Unit:
    """What a text says about a figure's unit. The input's dimension gives each term its power."""

    terms: Mapping[str, Term] = field(default_factory=dict)  # by MONEY, QUANTITY, DISTANCE, TIME
    scale: float | None = None
    share: str = ""  # "%", or "fraction"
    unknown: str = ""  # a word that stands where a unit should

    def __bool__(self) -> bool:
        return bool(self.terms or self.scale or self.share)

    def __or__(self, closer: "Unit") -> "Unit":
        """Return this unit overruled by one that stands closer to the figure."""
        return Unit(
            terms={**self.terms, **closer.terms},
            scale=closer.scale or self.scale,
            share=closer.share or self.share,
            unknown=closer.unknown or self.unknown,
        )

    def name(self, base: str) -> str | None:
        return self.terms[base].name if base in self.terms else None


@lru_cache(maxsize=4096)
def unit_in_label(label: str, dimension: Dimension = _ANY) -> Unit:
    """Return the unit that a header or a label names, among its words or in brackets."""
    unit = _parse(BRACKETS.sub(" ", label), dimension, stated=False)
    for text in BRACKETS.findall(label):
        inside = _parse(text, dimension, stated=True)
        if len(text) == 1 and text.isalpha():  # a symbol, unless the figure is measured in it
            doubtful = not inside.terms and text in ("kKmMp" if dimension.money else "kKmM")
            inside = Unit(inside.terms, unknown=text if doubtful else "")
        elif not inside and dimension not in (Dimension(time=1), Dimension(distance=1)):
            continue  # a remark
        unit |= inside
    return unit


@lru_cache(maxsize=4096)
def read_unit(text: str, dimension: Dimension = _ANY) -> Unit:
    """Return the unit in a text that holds nothing else, such as "£000" or "p a km"."""
    return _parse(text, dimension, stated=True)


def split_figure(cell: Cell, any_words: bool = False) -> tuple[Cell, str]:
    """Return a cell's number and the unit around it: "1.8" and "£ m" for "£1.8m"."""
    if not isinstance(cell, str):
        return float(cell), cell.unit if isinstance(cell, Formatted) else ""
    if (cell[:1].isdigit() and cell[-1].isdigit() and "%" not in cell) or len(cell) > 60:
        return cell, ""
    if found := _FIGURE.fullmatch(cell):
        around = f"{found[1]} {found[3]}".strip()
        # "C10" and "12A" are codes.
        before = not found[1] or (MONEY in read_unit(found[1]).terms and not _CODE.match(cell))
        after = not found[3] or (read_unit(found[3]) and not _CODE.match(found[3]))
        if any_words or (before and after):
            return found[2], around
    return cell, ""


def is_unit(cell: Cell) -> bool:
    text = as_text(cell)
    marked = text[:1] in ("(", "[", "°") or known.NOTATION.within(text)
    return len(text) < 50 and bool(marked or read_unit(text))


def lane_unit(text: str) -> str | None:
    """Return the unit of length, or the short unit of time, that a text names; else None."""
    unit = unit_in_label(text, Dimension(distance=1, time=1))
    lane_times = {"s": "s", "min": "min", "h": "h", "day": "days"}
    return unit.name(DISTANCE) or lane_times.get(unit.name(TIME) or "")


def pack_in(text: str) -> tuple[str, str] | None:
    """Return the two quantities of a text such as "Pallets per truck", or None."""
    sides = re.split(rf" (?:{'|'.join(known.PER)}|on a|in a) ", " ".join(_words(text)), maxsplit=1)
    names = [name for side in sides if (name := unit_in_label(side).name(QUANTITY))]
    return (names[0], names[1]) if len(set(names)) == 2 else None


def _parse(text: str, dimension: Dimension, stated: bool) -> Unit:
    """Parse a text, of which every word is `stated` to be about the unit, or else a label."""
    words, unit, per, count = _words(text), Unit(), False, 1.0
    counted = dimension.money > 0 or dimension.units > 0  # so that "m" is no metre or month
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        following, after_per = known.units_named(after, per), before in known.PER
        of_money = MONEY in {**known.units_named(before), **following}
        size = _size(word, counted and (of_money or QUANTITY in following or (stated and not per)))
        named = known.units_named(word, per and (stated or after_per))
        if short := known.SHORT.get(word):
            placed = stated or (short[0] != MONEY and before and (len(word) > 1 or not after))
            named = named or (dict([short]) if placed and getattr(dimension, short[0]) > 0 else {})
        if word in known.PER or (word in ("a", "an") and known.units_named(after)):
            per = True
        elif size and per and (after_per or word[0].isdigit()) and following.keys() - {MONEY}:
            count = size
        elif size and after_per and word != "m":
            unit = _with_term(unit, QUANTITY, Term(known.PIECES, size, per), before)
        elif size and word.isdigit() and dimension.time < 0 and _is_span(after, words):
            count = size
        elif size and (not word[0].isdigit() or _is_scale(word, before, after, stated or of_money)):
            unit = replace(unit, scale=size * (unit.scale or 1))
        elif word in known.SHARES:
            unit = replace(unit, share="%" if "%" in (word, unit.share) else "fraction")
        elif named:
            # "Week 12" and "3 month average" say when, and are no rates.
            dated = (
                not per and count == 1 and any(w.isdigit() and len(w) < 4 for w in (before, after))
            )
            if (named.get(TIME), count) == ("month", 12):
                named, count = {TIME: "year"}, 1.0
            for base in named.keys() - ({TIME} if dated else set()):
                unit = _with_term(unit, base, Term(named[base], count, per, stated or per), before)
            count = 1.0
        elif (word in ("k", "m", "mm", "mil") and not after) or (
            stated and after_per and _is_odd(word)
        ):
            unit = replace(unit, unknown=word)
    if stated and not unit and not unit.unknown:
        return Unit(unknown=next(filter(_is_odd, words), ""))
    return unit


def _is_span(word: str, words: list[str]) -> bool:
    """Return whether the word after a number makes a figure the sum of that time: "6 months"."""
    return TIME in known.units_named(word) and not {"avg", "average", "mean", "ma"} & {*words}


def _is_odd(word: str) -> bool:
    return word.isalpha() and len(word) > 1 and not known.FILLER.within(word)


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", text[:200]))
    text = text.replace("_", " ").replace("’", "'").casefold()
    for pattern, plain in known.SPELLINGS:
        text = re.sub(pattern, plain, text)
    return _TOKEN.findall(text)


def _size(word: str, letters_count: bool) -> float | None:
    """Return the value of a number, or of a word such as "million" or "k"."""
    if word[0].isdigit():
        digits = re.sub(r"[,' ]|\.(?=000)", "", word)
        return float(digits) if digits.strip("0.") else 10.0 ** len(digits)
    if word in known.SCALE_LETTERS:
        return known.SCALE_LETTERS[word] if letters_count else None
    return next((size for size, words in known.SCALES.items() if word in words), None)


def _is_scale(number: str, before: str, after: str, stated: bool) -> bool:
    """Return whether a number is the "000" of "£000" or the "1,000" of "in 1,000"."""
    round_ = re.fullmatch(r"1?(?:[.,' ]?000)+", number) is not None
    if number in ("10", "100") and (before == "x" or after in known.SCALE_LETTERS):
        return True
    return round_ and (stated or number[0] == "0" or before in ("x", "in", "en"))


def _with_term(unit: Unit, base: str, term: Term, before: str) -> Unit:
    """Return a unit with one more term. Of two for one base, the more telling one counts."""
    if term.name == known.COIN:
        return replace(unit, scale=0.01 * (unit.scale or 1))
    if base == TIME and term.name == "day" and before in known.WORKING:
        term = term._replace(multiple=term.multiple * 7 / 5)
    earlier = unit.terms.get(base)
    if earlier and earlier.name not in (*known.VAGUE, term.name):
        clash = base == TIME or (term.per and not earlier.per and term.name not in known.VAGUE)
        return replace(unit, unknown=f"{earlier.name} per {term.name}") if clash else unit
    return replace(unit, terms={**unit.terms, base: term})

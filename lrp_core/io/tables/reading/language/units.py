"""The grammar of units: a scale, money, a quantity, a distance and a time, in people's words."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple

from lrp_core.io.tables.cells.grid import Cell, Formatted, as_text
from lrp_core.io.tables.reading.language import unit_words as known
from lrp_core.io.tables.reading.language.unit_words import DISTANCE, MONEY, QUANTITY, TIME
from lrp_core.io.tables.reading.language.words import BRACKETS
from lrp_core.model.inputs.dimensions import Dimension

_NUMBER, _WORD = (
    r"\d+(?:[.,' ]\d{3})*(?:\.\d+)?",
    r"[^\W\d_]+(?:[&2][^\W\d_]\b)?",
)  # "B2B" is one word
_TOKEN = re.compile(rf"{_NUMBER}|(?:m|ft)[23]\b|{_WORD}|[$€£¥₹¢%/]")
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
            unknown=closer.unknown or ("" if closer and self._is_remark else self.unknown),
        )

    @property
    def _is_remark(self) -> bool:
        return not self and len(self.unknown) > 1

    def name(self, base: str) -> str | None:
        return self.terms[base].name if base in self.terms else None


@lru_cache(maxsize=4096)
def unit_in_label(label: str, dimension: Dimension = _ANY) -> Unit:
    """Return the unit that a header or a label names, among its words or in brackets."""
    unit = _parse(BRACKETS.sub(" ", label), label, dimension, stated=False)
    for text in BRACKETS.findall(label):
        inside = _parse_brackets(text, label, dimension)
        if len(text) == 1 and text.isalpha():  # a symbol, unless the figure is measured in it
            doubtful = not inside.terms and text in ("kKmMp" if dimension.money else "kKmM")
            unit |= Unit(inside.terms, unknown=text if doubtful else "")
        elif inside or (not unit and dimension in (Dimension(time=1), Dimension(distance=1))):
            unit |= inside
    return unit


@lru_cache(maxsize=4096)
def read_unit(text: str, dimension: Dimension = _ANY) -> Unit:
    """Return the unit in a text that holds nothing else, such as "£000" or "p a km"."""
    unit = _parse(BRACKETS.sub(" ", text), text, dimension, stated=True)
    for inside in BRACKETS.findall(text):  # they add to it, as in "EUR per km (full load)"
        unit = replace(_parse_brackets(inside, text, dimension), unknown="") | unit
    return unit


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


def _parse_brackets(text: str, whole: str, dimension: Dimension) -> Unit:
    phrases = (_parse(phrase, whole, dimension, stated=True) for phrase in re.split("[,;] ", text))
    return reduce(or_, sorted(phrases, key=bool))


def _parse(text: str, whole: str, dimension: Dimension, stated: bool) -> Unit:
    """Parse a part of the whole text. It is `stated` to be about the unit, or else is a label."""
    words, unit, per, count = _words(text), Unit(), False, 1.0
    around = list(zip(["", *words], words, [*words[1:], ""], strict=False))
    strange = [word for before, word, _ in around if before not in known.PER and _is_strange(word)]
    pure = stated and not strange  # only then is a letter or a number sure to be part of the unit
    sums = (pure or "last" in words) and dimension.time < 0 and _may_be_a_span(whole)
    for before, word, after in around:
        following, after_per = known.units_named(after, per), before in known.PER
        of_money = MONEY in {**known.units_named(before), **following}
        is_amount = dimension.money > 0 or dimension.units > 0  # so that "m" is no metre or month
        size = _size(
            word,
            is_amount
            and (of_money or (pure and not per) or (QUANTITY in following and not stated)),
        )
        named = known.units_named(word, per and (stated or after_per))
        short = None if word == "min" and not dimension.distance else known.SHORT.get(word)
        if short and not named and getattr(dimension, short[0]) > 0:
            ends_label = not stated and short[0] != MONEY and before and (word[1:] or not after)
            named = dict([short]) if (pure and not after.isdigit()) or ends_label else {}
        # As in "per 100 km", "a truck of 26 pallets" and "last 6 months".
        counts = (after_per and following.keys() - {MONEY}) or (
            word.isdigit()
            and ((QUANTITY in following and dimension.units < 0) or (TIME in following and sums))
        )
        if word in known.PER or (word in ("a", "an") and known.units_named(after)):
            per = True
        elif size and counts:
            count = size
        elif size and after_per and word != "m":
            unit = _with_term(unit, QUANTITY, Term(known.PIECES, size, per), before)
        elif size and (not word[0].isdigit() or _is_scale(word, before, after, pure or of_money)):
            unit = replace(unit, scale=size * (unit.scale or 1))
        elif word in known.SHARES and not before[:1].isdigit():
            unit = replace(unit, share="%" if "%" in (word, unit.share) else "fraction")
        elif named:
            # "Week 12" and "40 ft containers" are no rates.
            numbered = any(re.fullmatch(r"[1-9]\d{0,2}", each) for each in (before, after))
            for base, name in named.items():
                if (
                    count != 1
                    or after_per
                    or not numbered
                    or base == MONEY
                    or (base == QUANTITY and unit.scale)
                ):
                    unit = _with_term(unit, base, Term(name, count, per, stated or per), before)
            count = 1.0
        elif (word in ("k", "m", "mm", "mil") and not (after or (stated and strange))) or (
            stated and after_per and _is_strange(word)
        ):
            unit = replace(unit, unknown=word)
    return Unit(unknown=strange[0]) if stated and strange and not unit else unit


def _may_be_a_span(text: str) -> bool:
    """Return whether a time such as "6 months" in a text can be what its figure is the sum of."""
    words = _words(text)
    times = sum(TIME in known.units_named(word) for word in words)
    return times == 1 and not {"avg", "average", "mean"} & {*words}


def _is_strange(word: str) -> bool:
    """Return whether a word is no part of any unit."""
    is_known = (
        known.units_named(word, True) or word in (*known.PER, *known.SHARES) or _size(word, True)
    )
    return word[0].isalpha() and len(word) > 1 and not (is_known or known.FILLER.within(word))


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", text[:200]))
    text = text.replace("_", " ").replace("’", "'").casefold()
    for pattern, plain in known.SPELLINGS:
        text = re.sub(pattern, plain, text)
    return _TOKEN.findall(text)


def _size(word: str, letters_count: bool) -> float | None:
    """Return the value of a number, or of a word such as "million" or "k"."""
    if word[0].isdigit():
        digits = re.sub(r"[,' ]|\.(?=000|.*\.)|\.(?<=\.\d{3}\.)", "", word)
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
    if term[:2] == ("month", 12):
        term = term._replace(name="year", multiple=1.0)
    earlier = unit.terms.get(base)
    if earlier and earlier.name not in (*known.VAGUE, term.name):
        clash = base == TIME or (term.per and not earlier.per and term.name not in known.VAGUE)
        return replace(unit, unknown=f"{earlier.name} per {term.name}") if clash else unit
    return replace(unit, terms={**unit.terms, base: term})

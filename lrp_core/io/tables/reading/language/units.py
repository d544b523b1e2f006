"""The grammar of units: a scale, money, a quantity, a distance and a time, in people's words."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple

from lrp_core.io.tables.cells.grid import Cell, Formatted, as_text
from lrp_core.io.tables.reading.language import unit_words as known
from lrp_core.io.tables.reading.language.unit_words import DISTANCE, MONEY, QUANTITY, TIME
from lrp_core.io.tables.reading.language.words import BRACKETS
from lrp_core.model.inputs.dimensions import Dimension

_NUMBER = r"\d+(?:[.,' ]\d{3})*(?:\.\d+)?"
_WORD = r"[^\W\d_]+(?:[&2][^\W\d_]\b)?"  # "B2B" is one word
_TOKEN = re.compile(rf"{_NUMBER}|(?:m|ft)[23]\b|{_WORD}|[$€£¥₹¢%/]")
_FIGURE = re.compile(r"([^\d(−–-]{0,5}?)(-?\d(?:[\d.,'’ ]*\d)?(?:e[+-]?\d+)?)(.*)")
_CODE = re.compile(r"[A-Za-z]{1,2}-?\d|[AC-JLN-Z]$")
_PLURAL = re.compile(r"\w{2,}[^isu]s")
_TONNES_OR_MILLIONS = re.compile(r"(?<![^\W_])(?:Mt|(?i:mtp[ay]))(?![^\W_])")
_CO2 = re.compile(r"(?i)(?:\bof )?(?:co[2₂](?:[- ]?(?:equivalents?|eq|e)\b)?|\bcarbon\b)")
_PER = re.compile(r"(?i)/|\b(?:per|pro|par|je)\b")
_MASS = re.compile(
    rf"(?i)((?:/|\b(?:per|pro|par|je|a)\b) *)?\b({'|'.join(known.KG_IN)})(?:s|n)?\b(?! ?-? ?km)"
)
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
        is_remark = not self and len(self.unknown) > 1
        return Unit(
            terms={**self.terms, **closer.terms},
            scale=closer.scale or self.scale,
            share=closer.share or self.share,
            unknown=closer.unknown or ("" if closer and is_remark else self.unknown),
        )

    def name(self, base: str) -> str | None:
        return self.terms[base].name if base in self.terms else None


class _Word(NamedTuple):
    """A word with its neighbours, and with what is known of its phrase."""

    before: str
    text: str
    after: str
    per: bool  # "per" stands somewhere before it
    stated: bool  # the phrase is about the unit, and is no label
    pure: bool  # and holds nothing else, so that a letter or a number is sure to be part of it


@lru_cache(maxsize=4096)
def unit_in_label(label: str, dimension: Dimension = _ANY) -> Unit:
    """Return the unit that a header or a label names, among its words or in brackets."""
    if dimension.carbon:
        return _with_carbon(label, dimension, unit_in_label)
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
    if dimension.carbon:
        return _with_carbon(text, dimension, read_unit)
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
    if len(names) == 1 and sides[-1] in ("shipment", "delivery", "drop", "consignment"):
        names.append(known.ORDERS)
    return (names[0], names[1]) if len(set(names)) == 2 else None


def _with_carbon(text: str, dimension: Dimension, parse: Callable[[str, Dimension], Unit]) -> Unit:
    """Return a unit whose mass of CO2 is a scale, so that it is not taken for the goods' weight."""
    text, kg, is_price = _CO2.sub(" ", text), None, dimension.carbon < 0
    for mass in _MASS.finditer(text):
        if bool(mass[1]) == is_price and (is_price or not _PER.search(text[: mass.start()])):
            kg, text = known.KG_IN[mass[2].lower()], f"{text[: mass.start()]} {text[mass.end() :]}"
            break
    unit = parse(text, replace(dimension, carbon=0))
    if kg is None:
        return unit
    return replace(unit, scale=(unit.scale or 1) * (known.KG_IN["t"] / kg if is_price else kg))


def _parse_brackets(text: str, whole: str, dimension: Dimension) -> Unit:
    phrases = (_parse(phrase, whole, dimension, stated=True) for phrase in re.split("[,;] ", text))
    return reduce(or_, sorted(phrases, key=bool))


def _parse(text: str, whole: str, dimension: Dimension, stated: bool) -> Unit:
    """Parse a part of the whole text. It is `stated` to be about the unit, or else is a label."""
    words, unit, per, count = _words(text), Unit(), False, 1.0
    around = list(zip(["", *words], words, [*words[1:], ""], strict=False))
    strange = [word for before, word, _ in around if before not in known.PER and _is_strange(word)]
    pure = stated and not strange
    sums = (pure or "last" in words) and dimension.time < 0 and _may_be_a_span(whole)
    for before, this, after in around:
        word, after_per = _Word(before, this, after, per, stated, pure), before in known.PER
        size = _size(this, letters_count=_may_be_a_scale_letter(word, dimension))
        if this in known.PER or (this in ("a", "an") and known.units_named(after)):
            per = True
        elif size and _counts_next_unit(word, dimension, sums):
            count = size
        elif size and after_per and this != "m":
            unit = _with_term(unit, QUANTITY, Term(known.PIECES, size, per), before)
        elif size and _is_scale(word):
            unit = replace(unit, scale=size * (unit.scale or 1))
        elif this in known.SHARES and not before[:1].isdigit():
            unit = replace(unit, share="%" if "%" in (this, unit.share) else "fraction")
        elif named := _units_of(word, dimension):
            unit, count = _with_units(unit, named, count, word), 1.0
        elif _is_unclear(word):
            unit = replace(unit, unknown=this)
    if dimension.units > 0 and not dimension.money:
        if found := _TONNES_OR_MILLIONS.search(text):
            return replace(unit, unknown=found[0])
        if stated and QUANTITY not in unit.terms and _names_a_quantity(strange):
            return _with_term(unit, QUANTITY, Term(strange[0]), "")
    return Unit(unknown=strange[0]) if stated and strange and not unit else unit


def _names_a_quantity(strange: list[str]) -> bool:
    """Return whether unknown words are one plural, such as "drums", and so no remark."""
    plural = len(strange) == 1 and _PLURAL.fullmatch(strange[0])
    return bool(plural) and strange[0] not in known.NO_QUANTITY


def _is_beside_money(word: _Word) -> bool:
    return MONEY in known.units_named(word.before) | known.units_named(word.after, word.per)


def _may_be_a_scale_letter(word: _Word, dimension: Dimension) -> bool:
    """Return whether an "m" in this place would be millions, and no metre or month."""
    is_amount = dimension.money > 0 or dimension.units > 0
    of_quantity = not word.stated and QUANTITY in known.units_named(word.after, word.per)
    return is_amount and (_is_beside_money(word) or (word.pure and not word.per) or of_quantity)


def _counts_next_unit(word: _Word, dimension: Dimension, sums: bool) -> bool:
    """Return whether a number is as in "per 100 km", "a truck of 26 pallets" or "last 6 months"."""
    following = known.units_named(word.after, word.per).keys() - {MONEY}
    fits = (QUANTITY in following and dimension.units < 0) or (TIME in following and sums)
    return bool(word.before in known.PER and following) or (word.text.isdigit() and fits)


def _is_scale(word: _Word) -> bool:
    """Return whether a size is a scale: a word, the "000" of "£000", the "1,000" of "in 1,000"."""
    number, stated = word.text, word.pure or _is_beside_money(word)
    if number in ("10", "100"):
        return word.before == "x" or word.after in known.SCALE_LETTERS
    if re.fullmatch(r"1?(?:[.,' ]?000)+", number):
        return stated or number[0] == "0" or word.before in ("x", "in", "en")
    return not number[0].isdigit()


def _units_of(word: _Word, dimension: Dimension) -> dict[str, str]:
    """Return the units that a word names. A short form must fit the dimension and its place."""
    before, text, after, per, stated, pure = word
    named = known.units_named(text, per and (stated or before in known.PER))
    if named or text not in known.SHORT or (text == "min" and not dimension.distance):
        return named
    base, name = known.SHORT[text]
    ends_label = not stated and base != MONEY and before and (text[1:] or not after)
    in_place = (pure and not after.isdigit()) or ends_label
    return {base: name} if in_place and getattr(dimension, base) > 0 else {}


def _with_units(unit: Unit, named: dict[str, str], count: float, word: _Word) -> Unit:
    """Return a unit with those that a word names. "Week 12" and "40 ft containers" are no rates."""
    numbered = any(re.fullmatch(r"[1-9]\d{0,2}", each) for each in (word.before, word.after))
    is_rate = count != 1 or word.before in known.PER or not numbered
    for base, name in named.items():
        if is_rate or base == MONEY or (base == QUANTITY and unit.scale):
            term = Term(name, count, word.per, word.stated or word.per)
            unit = _with_term(unit, base, term, word.before)
    return unit


def _is_unclear(word: _Word) -> bool:
    """Return whether a word is a last letter that may be a scale, or an unknown one after "per"."""
    if word.text in ("k", "m", "mm", "mil") and not word.after and (word.pure or not word.stated):
        return True
    return word.stated and word.before in known.PER and _is_strange(word.text)


def _may_be_a_span(text: str) -> bool:
    """Return whether a time such as "6 months" in a text can be what its figure is the sum of."""
    words = _words(text)
    times = sum(TIME in known.units_named(word) for word in words)
    return times == 1 and not {"avg", "average", "mean"} & {*words}


def _is_strange(word: str) -> bool:
    """Return whether a word is no part of any unit."""
    if known.units_named(word, True) or word in (*known.PER, *known.SHARES) or _size(word, True):
        return False
    return word[0].isalpha() and len(word) > 1 and not known.FILLER.within(word)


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

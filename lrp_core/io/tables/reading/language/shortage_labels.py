"""Recognises the headers and labels of the cost of a unit short, and of a standby source."""

from lrp_core.io.tables.reading.language import unit_words as known
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.headers import is_money
from lrp_core.io.tables.reading.language.units import unit_in_label
from lrp_core.io.tables.reading.language.words import Words, mentions, split_words

_SHORT = Words("""shortage, shortfall, stockout, stock out, out of stock, backorder, back order,
    fehlmenge*, rupture, pénurie, rotura, faltante, desabastecimiento""")
_STANDBY = Words("""standby, stand by, backup, back up, second source, alternative source,
    alternative supplier, emergency source, emergency supplier, emergency purchase, spot market,
    spot buy, spot purchase, spot price, spot cost, spot premium, spot surcharge, ersatzliefer*,
    ersatzbeschaff*, notbeschaff*, deckungskauf*, secours, dépannage""")
_EXTRA = Words("premium, surcharge, extra, aufpreis*, aufschlag*, mehrkosten, surcoût, recargo")
_FREIGHT = vocabulary.words_of("transport_weight")
# A whole price is not the extra, and these others are not paid for each unit.
_OTHER_COSTS = Words("price, preis*, prix, precio, retainer, fixed, total, event, incident")
_LOST_SALE = Words("lost sale, lost sales")  # the margin lost, which lets a customer be dropped


def is_about_standby(name: str) -> bool:
    """Return whether a name is that of a standby source's figure, and so not of a supplier's."""
    return _STANDBY.within(name) and not _FREIGHT.within(name)


def shortage_key(name: str, whole: str) -> str | None:
    """Return the price of a shortage that a name stands for. `whole` also has its unit."""
    if not _could_be_per_unit(whole) or _LOST_SALE.within(name):
        return None
    extra = _EXTRA.within(name)
    if _OTHER_COSTS.within(whole) and not extra:
        return None
    if is_about_standby(name):
        is_extra = extra or split_words(name).startswith("standby cost")
        return "standby_cost" if is_extra and not vocabulary.SITE.within(name) else None
    is_short = _SHORT.within(name) or split_words(name).endswith(" short")
    # A fill rate is no money, though other rates are.
    costs = is_money(split_words(whole).replace("rate", "")) or is_money(whole.removeprefix(name))
    priced = costs or mentions(name, vocabulary.MARGIN, vocabulary.PENALTY)
    return "shortage_cost" if is_short and priced and not extra else None


def _could_be_per_unit(whole: str) -> bool:
    unit = unit_in_label(whole)
    return not (
        "%" in whole
        or vocabulary.PERIOD.within(whole)
        or any(f"per {each}" in split_words(whole) for each in ("shortage", "hour", "order"))
        or unit.terms.keys() & {known.DISTANCE, known.TIME}
        or unit.name(known.QUANTITY) in (known.VEHICLES, known.ORDERS)
    )

"""Reads the customers' columns that name a site: today's DC, or the one that must serve them."""

from collections import Counter, defaultdict

from lrp_core.io.tables.reading.choices import COLUMN, NONE, flag_text
from lrp_core.io.tables.reading.ids import IdMatcher
from lrp_core.io.tables.reading.interpretation import PlaceTable, Reading
from lrp_core.io.tables.reading.language.cell_words import BLANKS, NULL
from lrp_core.io.tables.reading.log import Log, Severity, quoted_list
from lrp_core.io.tables.reading.rows.grouping import matcher_of, without_site_words
from lrp_core.model.errors import unknown
from lrp_core.model.inputs.parameters import CURRENT_DC, LINK_KEYS, SERVED_BY
from lrp_core.model.inputs.places import Places

_MAX_FAULTS = 20


def with_links(reading: Reading, customers: Places, sites: Places, log: Log) -> Places:
    """Return the customers with their current and pinned DCs."""
    place_table, table = reading.customers, reading.customers.table
    for key in (key for key in LINK_KEYS if key in place_table.columns):
        header = place_table.columns[key]
        texts = table.texts(header)
        site_of = sites_named({*texts}, reading, sites)
        meant = _meaning(place_table, key, log)
        unmatched = [text for text in dict.fromkeys(texts) if site_of.get(text, "") is None]
        if unmatched and meant == CURRENT_DC:
            start = f'{table.location}: "{header}" was not taken as today\'s network'
            advice = "Add each to the sites, or mend its name."
            log.doubt(f"{start}, since no site is called {quoted_list(unmatched, 5)}. {advice}")
        for text in unmatched[:_MAX_FAULTS] if meant != CURRENT_DC else ():
            where = table.where(texts.index(text), header)
            log.refuse(f"{where}: {unknown('site', text, sites.ids)}")
        if unmatched:
            continue
        # Of a customer's many rows, the site that most of them name.
        votes: dict[int, Counter[str | None]] = defaultdict(Counter)
        pairs = Counter(zip(place_table.place_of_row.tolist(), texts, strict=True))
        for (place, text), rows in pairs.items():
            if text in site_of:
                votes[place][site_of[text]] += rows
        chosen = {place_table.ids[at]: named.most_common(1)[0][0] for at, named in votes.items()}
        for fact in dict.fromkeys((key, meant)):
            customers = customers.with_fact(fact, {**customers.fact(fact), **chosen})
    return customers


def _meaning(place_table: PlaceTable, key: str, log: Log) -> str:
    """Return whether a column gives current DCs or pinned ones, as the key of that fact."""
    header = place_table.columns[key]
    if header.casefold() == key:
        return key
    start = f'{place_table.table.location}: "{header}"'
    if key == SERVED_BY:
        log.doubt(f"{start} pins customers to their DCs.", flag_text(COLUMN, key, NONE))
        return key
    remark = f"{start} is today's network. A design may move any customer."
    answer = log.ask("current", "free", remark, Severity.MINOR)
    return SERVED_BY if answer == "pinned" else CURRENT_DC


def sites_named(texts: set[str], reading: Reading, sites: Places) -> dict[str, str | None]:
    """Return the id of the site that each text names, or None. Blank texts are left out."""
    place_tables = reading.sites or [reading.customers]
    all_ids = tuple(id_ for place_table in place_tables for id_ in place_table.ids)
    lists = (IdMatcher(sites.ids, sites.names), sites.ids), (matcher_of(*place_tables), all_ids)
    of_sizes = {  # where each size's row has an id of its own
        text: each.ids[place]
        for each in place_tables
        if each.has_sizes and "id" in each.columns
        for text, place in zip(each.table.texts(each.columns["id"]), each.place_of_row, strict=True)
    }
    found = {}
    for text in texts:
        short = without_site_words(text)
        matches = ((ids, known.find(name)) for name in (text, short) for known, ids in lists)
        hits = (ids[at] for ids, at in matches if at is not None)
        site = next((hit for hit in hits if hit in sites.index), of_sizes.get(text))
        # Beside numbers an x is a blank, but here it is a tick that names no site.
        if text in sites.index or not (text.casefold() in BLANKS - {"x"} or text in NULL):
            found[text] = site
    return found

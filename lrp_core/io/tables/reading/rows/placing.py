"""Geocodes the rows that have no coordinates."""

from collections import Counter

from lrp_core.io.credits import GEONAMES, OPENSTREETMAP, known_geocoders
from lrp_core.io.geocoding.gazetteer import five_digits
from lrp_core.io.geocoding.offline import Match, look_up
from lrp_core.io.geocoding.query import Point, Query
from lrp_core.io.tables.cells.numbers import read_degrees
from lrp_core.io.tables.reading.choices import ANSWER, PLACE, flag_text
from lrp_core.io.tables.reading.ids import IdMatcher
from lrp_core.io.tables.reading.language import vocabulary as v
from lrp_core.io.tables.reading.language.cell_words import BLANKS
from lrp_core.io.tables.reading.language.words import Words
from lrp_core.io.tables.reading.log import Decision, Doubt, Log
from lrp_core.io.tables.reading.plan import Part, Reading
from lrp_core.io.tables.reading.rows.grouping import first_rows, matcher_of, texts_of
from lrp_core.wording.numbers import counted

_ENGLISH = Words("postal, postcode, post code")
_NO_POINT = BLANKS | {"#n/a"}
_MOST_TOLD = 10
_MOST_KNOWN = 300
_WAYS_OUT = "--exclude-unplaced or --geocode-online"


def place_rows(reading: Reading, planar: bool, log: Log) -> None:
    """Find a point for each place without one, and report those that cannot be found."""
    waiting: dict[tuple[Part, int], Query] = {}
    known: list[Point] = []
    for part in filter(None, (reading.customers, *reading.sites, reading.suppliers)):
        waiting |= {(part, at): query for at, query in _queries(part, planar, known, log).items()}
    _stand_at_customers(reading, waiting)
    if not waiting:
        return
    queries = tuple(dict.fromkeys(waiting.values()))
    said = {query: answer for query in queries if (answer := log.said(ANSWER, PLACE + str(query)))}
    matches = dict.fromkeys(queries, Match(None, "has no x and y"))
    if not planar:
        asked = (*queries, *(Query(city=answer) for answer in said.values()))
        matches = dict(look_up(asked, tuple(known), _has_zip_codes(reading, queries, log)))
    for query, answer in said.items():
        named = matches.get(Query(city=answer), matches[query])
        matches[query] = Match(_point(answer) or named.point, offered=matches[query].offered)
        if matches[query].point is None:
            matches[query] = named._replace(
                remark=f'was said to be "{answer}", which {named.remark}'
            )
    _take(reading, waiting, matches, log)


def _queries(part: Part, planar: bool, known: list[Point], log: Log) -> dict[int, Query]:
    """Return a query for each place without coordinates, by its position.

    A sample of the other places' points is added to `known`.
    """
    table = first_rows(part)
    keys = ("y", "x") if planar else ("latitude", "longitude")
    cells = [
        table.columns[part.columns[key]] if key in part.columns else [""] * len(table)
        for key in keys
    ]
    pairs = list(zip(*cells, strict=True))
    bare = [
        at
        for at, pair in enumerate(pairs)
        if all(isinstance(c, str) and c.casefold() in _NO_POINT for c in pair)
    ]
    points = (tuple(map(read_degrees, pair)) for pair in pairs[:: 1 + len(pairs) // _MOST_KNOWN])
    known += [(north, east) for north, east in points if abs(north) <= 90 and abs(east) <= 180]
    if not bare:
        return {}
    parts = [texts_of(part, table, role) for role in Query._fields]
    country, queries = log.said(ANSWER, "country") or "", {}
    for at in bare:
        query = Query(*(texts[at] for texts in parts))
        if not (query.city or query.address or query.postal_code):
            if part.kind == "suppliers":  # it needs no place, so its name is not taken for one
                continue
            label = part.names[at] or part.ids[at]
            named = "id" in part.columns or "name" in part.columns
            query = query._replace(city=label if named and not label.startswith("Line ") else "")
        queries[at] = query._replace(country=query.country or country) if any(query) else query
    return queries


def _stand_at_customers(reading: Reading, waiting: dict[tuple[Part, int], Query]) -> None:
    """Put each site without coordinates where the customer of the same name is."""
    sites = [
        (part, at) for part, at in waiting if part.kind == "sites" and not part.ids[at].isdecimal()
    ]
    if not sites:
        return
    matcher = IdMatcher(reading.customers.ids, reading.customers.names)
    for part, at in sites:
        twin, query = matcher.find(part.ids[at]), waiting[part, at]
        if twin is None and "city" not in part.columns and "postal_code" not in part.columns:
            twin = matcher_of(reading.customers).find(query.city) if len(sites) < 200 else None
        if twin is not None:
            part.at_customer[at] = twin
            del waiting[part, at]


def _has_zip_codes(reading: Reading, queries: tuple[Query, ...], log: Log) -> bool:
    """Return whether the postal codes are US ZIP codes.

    Many countries have five-digit codes, so the digits alone do not decide it.
    """
    parts = (reading.customers, *reading.sites)
    headers = [part.columns["postal_code"] for part in parts if "postal_code" in part.columns]
    if any(map(v.ZIP.within, headers)) or any(query.address for query in queries):
        return True
    alone = [
        q for q in queries if five_digits(q.postal_code) and not (q.city or q.state or q.country)
    ]
    if not alone:
        return False
    bare = look_up(tuple(alone), (), True) if _ENGLISH.within(headers[0]) else {}
    fits = bool(bare) and all(match.point for match in bare.values())
    start = f'{reading.customers.table.place}: the codes in "{headers[0]}"'
    remark = (
        f"{start} were taken as US ZIP codes."
        if fits
        else f"{start} can be placed offline only if they are US ZIP codes."
    )
    settled = log.choices.exclude_unplaced or log.choices.points or log.choices.answers
    options = {"US": "They are US ZIP codes"}
    log.record(
        Decision(
            part="customers",
            label="Country",
            options=options,
            value="US" if fits else "",
            doubt=Doubt.COSTLY if fits else Doubt.SERIOUS if settled else Doubt.OPEN,
            remark=remark,
            key="country",
        )
    )
    return fits


def _take(
    reading: Reading, waiting: dict[tuple[Part, int], Query], matches: dict[Query, Match], log: Log
) -> None:
    """Store the matched points in the reading, and log the doubtful and the missing ones."""
    sources, told, remarks = Counter[str](), set[Query](), 0
    for (part, at), query in waiting.items():
        match, online = matches[query], log.choices.points.get(query)
        where = part.table.where(part.first_rows[at])
        if point := match.point or online:
            part.looked_up[at] = point
            answered = log.choices.answers.get(PLACE + str(query), "")
            sources[_source(match, answered)] += 1
            if match.point and (match.remark or answered) and query not in told:
                remarks += not match.doubtful
                if match.doubtful or answered or remarks <= _MOST_TOLD:
                    log.record(_choice(query, match, where))
        elif log.choices.exclude_unplaced:
            part.excluded.add(at)
            log.note(f'{where}: "{query}" could not be placed and is excluded.', Doubt.COSTLY)
        elif not any(query):
            reading.unplaced.append(query)
            log.refuse(
                f"{where}: the row names no place. Give it coordinates or a town.",
                "--exclude-unplaced",
            )
        elif query not in told:
            reading.unplaced.append(query)
            log.record(_choice(query, match, where))
        told.add(query)
    if remarks > _MOST_TOLD:
        log.note(
            f"{counted(remarks - _MOST_TOLD, 'more town')} had smaller namesakes or another "
            "spelling.",
            Doubt.LEFTOVER,
        )
    for source, geocoder, how in (
        ("town", GEONAMES, "from the GeoNames gazetteer, at the town's centre"),
        ("zip", GEONAMES, "at the centre of the ZIP code's area"),
        ("online", OPENSTREETMAP, "online (© OpenStreetMap contributors)"),
    ):
        if sources[source]:
            log.note(f"{counted(sources[source], 'place')} found {how}.", Doubt.LEFTOVER)
            reading.geocoders = known_geocoders((*reading.geocoders, geocoder))


def _source(match: Match, answer: str) -> str:
    """Return where a row's point came from. An answer may be a town on offer, or the user's own."""
    if not match.point:
        return "online"
    if _point(answer) and answer not in (_as_answer(town.point) for town in match.offered):
        return "user"
    return "zip" if match.by_zip else "town"


def _choice(query: Query, match: Match, where: str) -> Decision:
    options = {_as_answer(town.point): str(town) for town in match.offered}
    value = _as_answer(match.point) if match.point else ""
    options |= {value: options.get(value, value)} if value else {}
    doubt = Doubt.OPEN if not match.point else Doubt.COSTLY if match.doubtful else Doubt.LEFTOVER
    remark, key = match.remark and f'{where}: "{query}" {match.remark}.', PLACE + str(query)
    also = "" if match.point else _WAYS_OUT
    if not options:
        also = f"{flag_text(ANSWER, key, 'LATITUDE,LONGITUDE')} or {also}"
    return Decision(
        part="distances",
        label=str(query),
        options=options,
        value=value,
        doubt=doubt,
        remark=remark,
        key=key,
        also=also,
    )


def _as_answer(point: Point) -> str:
    return f"{point[0]:.7g},{point[1]:.8g}"


def _point(answer: str) -> Point | None:
    north, east = (read_degrees(text.strip()) for text in answer.partition(",")[::2])
    return (north, east) if abs(north) <= 90 and abs(east) <= 180 else None

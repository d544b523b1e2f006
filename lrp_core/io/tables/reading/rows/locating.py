"""Geocodes the rows that have no coordinates."""

from collections import Counter

from lrp_core.io.credits import GEONAMES, OPENSTREETMAP, known_geocoders
from lrp_core.io.geocoding.gazetteer import five_digits
from lrp_core.io.geocoding.offline import Match, look_up
from lrp_core.io.geocoding.query import Point, Query
from lrp_core.io.tables.cells.numbers import read_degrees
from lrp_core.io.tables.reading.choices import ANSWER, PLACE, flag_text
from lrp_core.io.tables.reading.ids import IdMatcher
from lrp_core.io.tables.reading.interpretation import PlaceTable, Reading
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.cell_words import BLANKS
from lrp_core.io.tables.reading.language.words import Words
from lrp_core.io.tables.reading.log import Decision, Log, Severity
from lrp_core.io.tables.reading.rows.grouping import first_rows, matcher_of, texts_of
from lrp_core.wording.numbers import counted

_ENGLISH = Words("postal, postcode, post code")
_NO_POINT = BLANKS | {"#n/a"}
_MAX_REPORTED = 10
_MAX_KNOWN_POINTS = 300
_WAYS_OUT = "--exclude-unplaced or --geocode-online"


def locate_rows(reading: Reading, planar: bool, log: Log) -> None:
    """Find a point for each place without one, and report those that cannot be found."""
    pending: dict[tuple[PlaceTable, int], Query] = {}
    known: list[Point] = []
    for place_table in filter(None, (reading.customers, *reading.sites, reading.suppliers)):
        pending |= {
            (place_table, at): query
            for at, query in _queries(place_table, planar, known, log).items()
        }
    _colocate_with_customers(reading, pending)
    if not pending:
        return
    queries = tuple(dict.fromkeys(pending.values()))
    answers = {
        query: answer for query in queries if (answer := log.chosen(ANSWER, PLACE + str(query)))
    }
    matches = dict.fromkeys(queries, Match(None, "has no x and y"))
    if not planar:
        asked = (*queries, *(Query(city=answer) for answer in answers.values()))
        matches = dict(look_up(asked, tuple(known), _has_zip_codes(reading, queries, log)))
    for query, answer in answers.items():
        named = matches.get(Query(city=answer), matches[query])
        matches[query] = Match(_point(answer) or named.point, offered=matches[query].offered)
        if matches[query].point is None:
            matches[query] = named._replace(
                remark=f'was said to be "{answer}", which {named.remark}'
            )
    _store_matches(reading, pending, matches, log)


def _queries(
    place_table: PlaceTable, planar: bool, known: list[Point], log: Log
) -> dict[int, Query]:
    """Return a query for each place without coordinates, by its position.

    A sample of the other places' points is added to `known`.
    """
    table = first_rows(place_table)
    keys = ("y", "x") if planar else ("latitude", "longitude")
    cells = [
        table.columns[place_table.columns[key]] if key in place_table.columns else [""] * len(table)
        for key in keys
    ]
    pairs = list(zip(*cells, strict=True))
    unlocated = [
        at
        for at, pair in enumerate(pairs)
        if all(isinstance(c, str) and c.casefold() in _NO_POINT for c in pair)
    ]
    points = (
        tuple(map(read_degrees, pair)) for pair in pairs[:: 1 + len(pairs) // _MAX_KNOWN_POINTS]
    )
    known += [(north, east) for north, east in points if abs(north) <= 90 and abs(east) <= 180]
    if not unlocated:
        return {}
    place_tables = [texts_of(place_table, table, role) for role in Query._fields]
    country, queries = log.chosen(ANSWER, "country") or "", {}
    for at in unlocated:
        query = Query(*(texts[at] for texts in place_tables))
        if not (query.city or query.address or query.postal_code):
            if (
                place_table.kind == "suppliers"
            ):  # it needs no place, so its name is not taken for one
                continue
            label = place_table.names[at] or place_table.ids[at]
            named = "id" in place_table.columns or "name" in place_table.columns
            query = query._replace(city=label if named and not label.startswith("Line ") else "")
        queries[at] = query._replace(country=query.country or country) if any(query) else query
    return queries


def _colocate_with_customers(
    reading: Reading, pending: dict[tuple[PlaceTable, int], Query]
) -> None:
    """Put each site without coordinates where the customer of the same name is."""
    sites = [
        (place_table, at)
        for place_table, at in pending
        if place_table.kind == "sites" and not place_table.ids[at].isdecimal()
    ]
    if not sites:
        return
    matcher = IdMatcher(reading.customers.ids, reading.customers.names)
    for place_table, at in sites:
        colocated_customer, query = matcher.find(place_table.ids[at]), pending[place_table, at]
        if (
            colocated_customer is None
            and "city" not in place_table.columns
            and "postal_code" not in place_table.columns
        ):
            colocated_customer = (
                matcher_of(reading.customers).find(query.city) if len(sites) < 200 else None
            )
        if colocated_customer is not None:
            place_table.at_customer[at] = colocated_customer
            del pending[place_table, at]


def _has_zip_codes(reading: Reading, queries: tuple[Query, ...], log: Log) -> bool:
    """Return whether the postal codes are US ZIP codes.

    Many countries have five-digit codes, so the digits alone do not decide it.
    """
    place_tables = (reading.customers, *reading.sites)
    headers = [
        place_table.columns["postal_code"]
        for place_table in place_tables
        if "postal_code" in place_table.columns
    ]
    if any(map(vocabulary.ZIP.within, headers)) or any(query.address for query in queries):
        return True
    alone = [
        q for q in queries if five_digits(q.postal_code) and not (q.city or q.state or q.country)
    ]
    if not alone:
        return False
    matches = look_up(tuple(alone), (), True) if _ENGLISH.within(headers[0]) else {}
    fits = bool(matches) and all(match.point for match in matches.values())
    start = f'{reading.customers.table.location}: the codes in "{headers[0]}"'
    remark = (
        f"{start} were taken as US ZIP codes."
        if fits
        else f"{start} can be placed offline only if they are US ZIP codes."
    )
    answered = log.choices.exclude_unplaced or log.choices.points or log.choices.answers
    options = {"US": "They are US ZIP codes"}
    log.record(
        Decision(
            kind="customers",
            label="Country",
            options=options,
            value="US" if fits else "",
            severity=Severity.CRITICAL if fits else Severity.SERIOUS if answered else Severity.OPEN,
            remark=remark,
            key="country",
        )
    )
    return fits


def _store_matches(
    reading: Reading,
    pending: dict[tuple[PlaceTable, int], Query],
    matches: dict[Query, Match],
    log: Log,
) -> None:
    """Store the matched points in the reading, and log the doubtful and the missing ones."""
    sources, reported, remarks = Counter[str](), set[Query](), 0
    for (place_table, at), query in pending.items():
        match, online = matches[query], log.choices.points.get(query)
        where = place_table.table.where(place_table.first_rows[at])
        if point := match.point or online:
            place_table.looked_up[at] = point
            answered = log.choices.answers.get(PLACE + str(query), "")
            sources[_source(match, answered)] += 1
            if match.point and (match.remark or answered) and query not in reported:
                remarks += not match.doubtful
                if match.doubtful or answered or remarks <= _MAX_REPORTED:
                    log.record(_place_decision(query, match, where))
        elif log.choices.exclude_unplaced:
            place_table.excluded.add(at)
            log.note(f'{where}: "{query}" could not be placed and is excluded.', Severity.CRITICAL)
        elif not any(query):
            reading.unplaced.append(query)
            log.refuse(
                f"{where}: the row names no place. Give it coordinates or a town.",
                "--exclude-unplaced",
            )
        elif query not in reported:
            reading.unplaced.append(query)
            log.record(_place_decision(query, match, where))
        reported.add(query)
    if remarks > _MAX_REPORTED:
        log.note(
            f"{counted(remarks - _MAX_REPORTED, 'more town')} had smaller namesakes or another "
            "spelling.",
            Severity.INFO,
        )
    for source, geocoder, how in (
        ("town", GEONAMES, "from the GeoNames gazetteer, at the town's centre"),
        ("zip", GEONAMES, "at the centre of the ZIP code's area"),
        ("online", OPENSTREETMAP, "online (© OpenStreetMap contributors)"),
    ):
        if sources[source]:
            log.note(f"{counted(sources[source], 'place')} found {how}.", Severity.INFO)
            reading.geocoders = known_geocoders((*reading.geocoders, geocoder))


def _source(match: Match, answer: str) -> str:
    """Return where a row's point came from. An answer may be a town on offer, or the user's own."""
    if not match.point:
        return "online"
    if _point(answer) and answer not in (_as_answer(town.point) for town in match.offered):
        return "user"
    return "zip" if match.by_zip else "town"


def _place_decision(query: Query, match: Match, where: str) -> Decision:
    options = {_as_answer(town.point): str(town) for town in match.offered}
    value = _as_answer(match.point) if match.point else ""
    options |= {value: options.get(value, value)} if value else {}
    severity = (
        Severity.OPEN if not match.point else Severity.CRITICAL if match.doubtful else Severity.INFO
    )
    remark, key = match.remark and f'{where}: "{query}" {match.remark}.', PLACE + str(query)
    also = "" if match.point else _WAYS_OUT
    if not options:
        also = f"{flag_text(ANSWER, key, 'LATITUDE,LONGITUDE')} or {also}"
    return Decision(
        kind="distances",
        label=str(query),
        options=options,
        value=value,
        severity=severity,
        remark=remark,
        key=key,
        also=also,
    )


def _as_answer(point: Point) -> str:
    return f"{point[0]:.7g},{point[1]:.8g}"


def _point(answer: str) -> Point | None:
    north, east = (read_degrees(text.strip()) for text in answer.partition(",")[::2])
    return (north, east) if abs(north) <= 90 and abs(east) <= 180 else None

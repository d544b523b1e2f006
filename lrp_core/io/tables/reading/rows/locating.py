"""Geocodes the rows that have no coordinates."""

from collections import Counter

from lrp_core.io.credits import GEONAMES, OPENSTREETMAP, known_geocoders
from lrp_core.io.geocoding.gazetteer import Town, five_digits
from lrp_core.io.geocoding.offline import Match, look_up, offers, town_of
from lrp_core.io.geocoding.query import Point, Query
from lrp_core.io.spelling import fold
from lrp_core.io.tables.cells.numbers import read_degrees
from lrp_core.io.tables.reading.choices import ANSWER, PLACE, QUESTIONS
from lrp_core.io.tables.reading.ids import IdMatcher
from lrp_core.io.tables.reading.interpretation import PlaceTable, Reading
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.cell_words import BLANKS
from lrp_core.io.tables.reading.language.words import Words
from lrp_core.io.tables.reading.log import Decision, Log, Severity
from lrp_core.io.tables.reading.rows.grouping import matcher_of
from lrp_core.wording.numbers import clipped, counted

_ENGLISH = Words("postal, postcode, post code")
_NO_POINT = BLANKS | {"#n/a"}
_MAX_REPORTED, _MAX_SEARCHED = 10, 25
_BUTTON = 48  # characters
_MAX_KNOWN_POINTS = 300
_WAYS_OUT = "--exclude-unplaced or --geocode-online"
_POINT = "LATITUDE,LONGITUDE"
_BY_TOWN = "from the GeoNames gazetteer, at the town's centre"
_BY_ZIP = "at the centre of the ZIP code's area"
_ONLINE = "online (© OpenStreetMap contributors)"

_Rows = dict[tuple[PlaceTable, int], Query]  # by their table and their position


def locate_rows(reading: Reading, planar: bool, log: Log) -> None:
    """Find a point for each place without one, and report those that cannot be found."""
    pending: _Rows = {}
    known: list[Point] = []
    for place_table in filter(None, (reading.customers, *reading.sites, reading.suppliers)):
        pending |= _queries(place_table, planar, known, log)
    _colocate_with_customers(reading, pending)
    if not pending:
        return
    queries = tuple(dict.fromkeys(pending.values()))
    given = {key: text for key, text in log.choices.answers.items() if key.startswith(PLACE)}
    named = [Query(city=answer) for answer in given.values() if not _point(answer)]
    matches = dict.fromkeys((*queries, *named), Match(None, "has no x and y"))
    if not planar:
        matches = look_up(tuple(matches), tuple(known), _has_zip_codes(reading, queries, log))
    known += [match.point for match in matches.values() if match.point]
    sources, searches, remarks = Counter[str](), Counter[bool](), 0
    for key, rows in _by_town(pending, matches, list(given)).items():
        query = max(rows.values(), key=lambda query: bool(matches[query].point))
        match, answer = matches[query], log.chosen(ANSWER, key) or ""
        # An answer is sought among the offers too, so that GeoNames is credited for it.
        if not (match.point or planar) and (answer or not log.choices.exclude_unplaced):
            searches[bool(answer)] += 1
            if searches[bool(answer)] <= _MAX_SEARCHED:
                match = match._replace(offered=offers(query, match, known))
        if answer:
            said = matches.get(Query(city=answer), Match(_point(answer)))
            remark = "" if said.point else f'was said to be "{answer}", which {said.remark}'
            match = Match(said.point, remark, offered=match.offered or said.offered)
        sources[_source(match, answer)] += _place(reading, key, rows, match, log)
        if match.point and (match.remark or answer):
            remarks += not (match.doubtful or answer)
            if match.doubtful or answer or remarks <= _MAX_REPORTED:
                log.record(_place_decision(key, rows, match))
    if (more := remarks - _MAX_REPORTED) > 0:
        text = f"{counted(more, 'more town')} had smaller namesakes or another spelling."
        log.note(text, Severity.INFO)
    for how in filter(sources.get, (_BY_TOWN, _BY_ZIP, _ONLINE)):
        log.note(f"{counted(sources[how], 'place')} found {how}.", Severity.INFO)
        geocoder = OPENSTREETMAP if how == _ONLINE else GEONAMES
        reading.geocoders = known_geocoders((*reading.geocoders, geocoder))


def _queries(place_table: PlaceTable, planar: bool, known: list[Point], log: Log) -> _Rows:
    """Return a query for each place without coordinates, and add some of the others to `known`."""
    table = place_table.by_place()
    keys = ("y", "x") if planar else ("latitude", "longitude")
    columns, blank = place_table.columns, [""] * len(table)
    if planar and "latitude" in columns:
        text = f"{table.location} is in degrees, but the customers have plane coordinates."
        log.refuse(f"{text} Give both as latitude and longitude, or both as x and y.")
        return {}
    cells = [table.columns[columns[key]] if key in columns else blank for key in keys]
    pairs = list(zip(*cells, strict=True))
    sample = [map(read_degrees, pair) for pair in pairs[:: 1 + len(pairs) // _MAX_KNOWN_POINTS]]
    known += [(north, east) for north, east in sample if abs(north) <= 90 and abs(east) <= 180]
    gaps = {c for each in cells for c in each if isinstance(c, str) and c.casefold() in _NO_POINT}
    unlocated = [at for at, pair in enumerate(pairs) if gaps.issuperset(pair)]
    if not unlocated:
        return {}
    parts = list(map(place_table.texts, Query._fields))
    country, queries = log.chosen(ANSWER, "country") or "", {}
    for at in unlocated:
        query = Query(*(texts[at] for texts in parts))
        if not (query.city or query.address or query.postal_code):
            if place_table.kind == "suppliers":  # it needs no place, so its name is taken for none
                continue
            label = place_table.names[at] or place_table.ids[at]
            named = "id" in columns or "name" in columns
            query = query._replace(city=label if named and not label.startswith("Line ") else "")
        in_country = query._replace(country=query.country or country)
        queries[place_table, at] = in_country if any(query) else query
    return queries


def _colocate_with_customers(reading: Reading, pending: _Rows) -> None:
    """Put each site without coordinates where the customer of the same name is."""
    sites = [(t, at) for t, at in pending if t.kind == "sites" and not t.ids[at].isdecimal()]
    by_name = IdMatcher(reading.customers.ids, reading.customers.names)
    by_town = matcher_of(reading.customers) if 0 < len(sites) < 200 else IdMatcher()
    for place_table, at in sites:
        customer = by_name.find(place_table.ids[at])
        if customer is None and not {"city", "postal_code"} & place_table.columns.keys():
            customer = by_town.find(pending[place_table, at].city)
        if customer is not None:
            place_table.at_customer[at] = customer
            del pending[place_table, at]


def _has_zip_codes(reading: Reading, queries: tuple[Query, ...], log: Log) -> bool:
    """Return whether the postal codes are US ZIP codes.

    Many countries have five-digit codes, so the digits alone do not decide it.
    """
    columns = [place_table.columns for place_table in (reading.customers, *reading.sites)]
    headers = [each["postal_code"] for each in columns if "postal_code" in each]
    if any(map(vocabulary.ZIP.within, headers)) or any(query.address for query in queries):
        return True
    coded = [query for query in queries if five_digits(query.postal_code)]
    alone = [query for query in coded if not (query.city or query.state or query.country)]
    if not alone:
        return False
    matches = look_up(tuple(alone), (), True) if _ENGLISH.within(headers[0]) else {}
    fits = bool(matches) and all(match.point for match in matches.values())
    verdict = "were taken as US" if fits else "can be placed offline only if they are US"
    remark = f'{reading.customers.table.location}: the codes in "{headers[0]}" {verdict} ZIP codes.'
    answered = log.choices.exclude_unplaced or log.choices.points or log.choices.answers
    severity = Severity.CRITICAL if fits else Severity.SERIOUS if answered else Severity.OPEN
    log.record(Decision(*QUESTIONS["country"], "US" if fits else "", severity, remark, "country"))
    return fits


def _by_town(pending: _Rows, matches: dict[Query, Match], answers: list[str]) -> dict[str, _Rows]:
    """Return the rows that one answer places, by that answer's key."""
    spellings = {fold(key): key for key in answers}
    groups: dict[str, _Rows] = {}
    for row, query in pending.items():
        key = PLACE + str(query)
        if key not in answers and not matches[query].by_zip:  # either tells more than the town
            key = PLACE + str(town_of(query))
            key = key if key in answers else spellings.setdefault(fold(key), key)
        groups.setdefault(key, {})[row] = query
    return groups


def _place(reading: Reading, key: str, rows: _Rows, match: Match, log: Log) -> int:
    """Store the points of a town's rows and return their number. Report the rows left over."""
    missing: _Rows = {}
    for (place_table, at), query in rows.items():
        if point := match.point or log.choices.points.get(query):
            place_table.looked_up[at] = point
        else:
            missing[place_table, at] = query
            if log.choices.exclude_unplaced:
                place_table.excluded.add(at)
    if missing and log.choices.exclude_unplaced:
        text = f"{_subject(key, missing)} could not be placed and is excluded."
        log.note(text, Severity.CRITICAL)
    elif missing:
        reading.unplaced += dict.fromkeys(missing.values())
        if key == PLACE:
            text = f"{_subject(key, missing)} names no place. Give it coordinates or a town."
            log.refuse(text, "--exclude-unplaced")
        else:
            log.record(_place_decision(key, missing, match))
    return len(rows) - len(missing)


def _subject(key: str, rows: _Rows) -> str:
    """Return the start of a message: a town's first line, its name and the number of its rows."""
    place_table, at = next(iter(rows))
    name = "the row" if key == PLACE else f'"{key.removeprefix(PLACE)}"'
    count = f" (the first of {len(rows):,} rows)" if len(rows) > 1 else ""
    return f"{place_table.table.where(place_table.first_rows[at])}{count}: {name}"


def _source(match: Match, answer: str) -> str:
    """Return where a row's point came from. An answer may be a town on offer, or the user's own."""
    if (
        answer
        and _point(answer)
        and answer not in (_as_answer(town.point) for town in match.offered)
    ):
        return "user"
    return _BY_ZIP if match.by_zip else _BY_TOWN if match.point else _ONLINE


def _place_decision(key: str, rows: _Rows, match: Match) -> Decision:
    options = {_as_answer(town.point): _label(town, match.offered) for town in match.offered}
    remark, label = match.remark and f"{_subject(key, rows)} {match.remark}.", key[len(PLACE) :]
    if match.point:
        options.setdefault(value := _as_answer(match.point), value)
        severity = Severity.CRITICAL if match.doubtful else Severity.INFO
        return Decision(label, options, value, severity, remark, key, free=_POINT)
    remark += f" It may be: {'; '.join(options.values())}." if options else ""
    remark += " Correct it, or give its coordinates."
    return Decision(label, options, "", Severity.OPEN, remark, key, also=_WAYS_OUT, free=_POINT)


def _label(town: Town, offered: tuple[Town, ...]) -> str:
    """Return a town's name, with its coordinates if another's button would read the same."""
    alike = {at.point for at in offered if clipped(str(at), _BUTTON) == clipped(str(town), _BUTTON)}
    name = f"{clipped(town.name, 24)} ({town.latitude:.3f}, {town.longitude:.3f})"
    return str(town._replace(name=name) if len(alike) > 1 else town)


def _as_answer(point: Point) -> str:
    return f"{point[0]:.7g},{point[1]:.8g}"


def _point(answer: str) -> Point | None:
    north, east = (read_degrees(text.strip()) for text in answer.partition(",")[::2])
    return (north, east) if abs(north) <= 90 and abs(east) <= 180 else None

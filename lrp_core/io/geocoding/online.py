"""Look-up with OpenStreetMap's Nominatim, within its usage policy.

The policy asks for an agent that names the application, one request a second at most from a single
thread, cached answers, no bulk use, and a way to switch servers without an update.
"""

import math
import os
import ssl
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import certifi
from geopy.adapters import AdapterHTTPError, URLLibAdapter, get_retry_after
from geopy.exc import GeopyError
from geopy.geocoders import Nominatim

from lrp_core._version import __version__
from lrp_core.io.geocoding.query import Point, Query
from lrp_core.io.geocoding.server_cache import Answers, ServerCache
from lrp_core.model.errors import InputError
from lrp_core.model.stop import Stop
from lrp_core.wording.numbers import counted

PUBLIC_SERVER = "https://nominatim.openstreetmap.org"
MAX_LOOK_UPS = 200  # at one request of the user's
_PAUSE = 1.1  # seconds between requests
_RETRIES = 3
_TIMEOUT = 10
_LONGEST_WAIT = 60
_LONGEST_BAN = 86_400
_BUSY = (429, 503)


def look_up_online(
    queries: Sequence[Query],
    cache_file: Path,
    stop: Stop | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> dict[Query, Point]:
    """Return the point of each query that has one clear answer.

    Answers are cached as they come, and so are misses.
    """
    scheme, domain = _server()
    cache, stop = ServerCache(cache_file, domain), stop or threading.Event()
    known = {text: cache.answers(text) for text in dict.fromkeys(map(str, queries)) if text}
    wanted = [text for text, answers in known.items() if answers is None]
    if len(wanted) > MAX_LOOK_UPS:
        raise InputError(
            f"{len(wanted):,} places would have to be looked up online; the limit is "
            f"{MAX_LOOK_UPS}, since the service forbids bulk use. Add coordinates to the table."
        )
    service = Nominatim(
        user_agent=f"lrp-dashboard/{__version__} (distribution network design)",
        domain=domain,
        scheme=scheme,
        timeout=_TIMEOUT,
        ssl_context=trusted_certificates(),
        adapter_factory=URLLibAdapter,  # the usual one retries by itself, outside our pacing
    )
    for done, text in enumerate(wanted):
        known[text] = _request(service, cache, text, stop)
        if known[text] is None:
            break
        if progress is not None:
            progress(done + 1, len(wanted))
    points = {query: _unambiguous_point(known.get(str(query)) or []) for query in queries}
    return {query: point for query, point in points.items() if point}


def trusted_certificates() -> ssl.SSLContext:
    """Return a TLS context that trusts the system's certificates and certifi's.

    The builds for macOS from python.org come with none.
    """
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context


def _server() -> tuple[str, str]:
    """Return the geocoding server's scheme, and its host with the path."""
    given = os.environ.get("LRP_GEOCODER", "").strip() or PUBLIC_SERVER
    with suppress(ValueError):
        address = urlsplit(given if "://" in given else f"//{given}")
        local = address.hostname in ("localhost", "127.0.0.1", "::1")
        scheme = address.scheme or ("http" if local else "https")
        if address.hostname and address.port != 0 and scheme in ("http", "https"):
            return scheme, address.netloc + address.path.rstrip("/")
    raise InputError(f'LRP_GEOCODER must be an address such as {PUBLIC_SERVER}, not "{given}".')


def _request(service: Nominatim, cache: ServerCache, text: str, stop: Stop) -> Answers | None:
    """Return the server's two best answers, or None if stopped."""
    for attempt in range(_RETRIES + 1):
        if not _wait_for_turn(cache, stop):
            return None
        pause = 0.0
        try:
            if (answers := cache.answers(text)) is None:  # nobody else has asked meanwhile
                pause = _PAUSE
                found = service.geocode(text, exactly_one=False, limit=2) or []
                cache.record(text, answers := [[at.latitude, at.longitude] for at in found])
            return answers
        except (GeopyError, KeyError, TypeError, ValueError, AttributeError) as error:
            refusal = error.__cause__
            if not (isinstance(refusal, AdapterHTTPError) and refusal.status_code in _BUSY):
                raise InputError(
                    "The online geocoder could not be reached, or refused, while looking up "
                    f'"{text}". Answers so far are kept; check the connection and try again.'
                ) from None
            asked = min(get_retry_after(refusal.headers) or 0, _LONGEST_BAN)
            pause = max(asked, _PAUSE * 2 ** (attempt + 1))
        finally:
            cache.end_turn(time.time() + pause)
    raise _rate_limit_error(cache)


def _wait_for_turn(cache: ServerCache, stop: Stop) -> bool:
    """Wait until a request is allowed, and return False if stopped first.

    The reservation of a process that dies expires by itself.
    """
    while not stop.is_set():
        now = time.time()
        if cache.due - now > _LONGEST_WAIT:
            raise _rate_limit_error(cache)
        if cache.take_turn(now, now + 3 * _TIMEOUT):
            return True
        time.sleep(0.05)
    return False


def _rate_limit_error(cache: ServerCache) -> InputError:
    minutes = counted(max(math.ceil((cache.due - time.time()) / 60), 1), "minute")
    return InputError(
        f"The online geocoder asks us to wait. Answers so far are kept; try again in {minutes}."
    )


def _unambiguous_point(answers: Answers) -> Point | None:
    """Return the best answer's point, or None if the answers lie far apart.

    A town and its district are close enough to agree.
    """
    if not answers or any(abs(a - b) > 0.3 for a, b in zip(answers[0], answers[-1], strict=True)):
        return None
    return answers[0][0], answers[0][1]

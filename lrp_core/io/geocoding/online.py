"""Look-up with OpenStreetMap's Nominatim, within its usage policy.

The policy asks for an agent that names the application, one request a second at most from a single
thread, cached answers, no bulk use, and a way to switch servers without an update.
"""

import json
import os
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from geopy.adapters import URLLibAdapter
from geopy.exc import GeocoderRateLimited, GeopyError
from geopy.geocoders import Nominatim

from lrp_core._version import __version__
from lrp_core.io.files import write_atomically
from lrp_core.io.geocoding.query import Point, Query
from lrp_core.model.errors import InputError
from lrp_core.model.stop import Stop

PUBLIC_SERVER = "https://nominatim.openstreetmap.org"
MOST_LOOK_UPS = 200  # at one request of the user's
_PAUSE = 1.1  # seconds between requests
_RETRIES = 3
_LONGEST_WAIT = 60

# One request at a time for the whole process, however many visitors ask.
_TURN = threading.Lock()
_next_request = 0.0


def look_up_online(
    queries: Sequence[Query],
    cache_file: Path,
    stop: Stop | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> dict[Query, Point]:
    """The queries that have one clear answer. Answers are cached as they come, misses too."""
    server = urlsplit(os.environ.get("LRP_GEOCODER") or PUBLIC_SERVER)
    stop = stop or threading.Event()
    agent = f"lrp-dashboard/{__version__} (distribution network design)"
    service = Nominatim(
        user_agent=agent,
        domain=server.netloc + server.path.rstrip("/"),
        scheme=server.scheme,
        timeout=10,
        adapter_factory=URLLibAdapter,  # the usual one retries by itself, outside our pacing
    )
    known = _read_cache(cache_file)
    wanted = [text for text in dict.fromkeys(map(str, queries)) if text and text not in known]
    if len(wanted) > MOST_LOOK_UPS:
        raise InputError(
            f"{len(wanted):,} places would have to be looked up online; the limit is "
            f"{MOST_LOOK_UPS}, since the service forbids bulk use. Add coordinates to the table."
        )
    for done, text in enumerate(wanted):
        with _TURN:
            answers = _ask(service, text, stop)
        if answers is None:
            break
        known[text] = answers
        with suppress(OSError):
            cache_file.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(cache_file, json.dumps(known).encode())
        if progress is not None:
            progress(done + 1, len(wanted))
    return {query: point for query in queries if (point := _agreed(known.get(str(query), [])))}


def _ask(service: Nominatim, text: str, stop: Stop) -> list[list[float]] | None:
    """The two best answers; None if stopped."""
    global _next_request
    for attempt in range(_RETRIES + 1):
        if _next_request - time.monotonic() > _LONGEST_WAIT:
            break
        while time.monotonic() < _next_request and not stop.is_set():
            time.sleep(0.02)
        if stop.is_set():
            return None
        pause = _PAUSE
        try:
            found = service.geocode(text, exactly_one=False, limit=2) or []
            return [[place.latitude, place.longitude] for place in found]
        except GeocoderRateLimited as error:
            pause = max(error.retry_after or 0, _PAUSE * 2 ** (attempt + 1))
        except (GeopyError, KeyError, TypeError, ValueError, AttributeError):
            raise InputError(
                f'The online geocoder could not be reached, or refused, while looking up "{text}". '
                "Answers so far are kept; check the connection and try again."
            ) from None
        finally:
            _next_request = time.monotonic() + pause
    raise InputError(
        "The online geocoder asks us to wait. Answers so far are kept; try again later."
    )


def _agreed(answers: list[list[float]]) -> Point | None:
    """Two answers far apart make a place ambiguous; a town and its district do not."""
    if not answers or any(abs(a - b) > 0.3 for a, b in zip(answers[0], answers[-1], strict=True)):
        return None
    return answers[0][0], answers[0][1]


def _read_cache(cache_file: Path) -> dict[str, list[list[float]]]:
    try:
        stored = json.loads(cache_file.read_bytes())
        return {text: [[float(y), float(x)] for y, x in found] for text, found in stored.items()}
    except (OSError, ValueError, TypeError, AttributeError):
        return {}

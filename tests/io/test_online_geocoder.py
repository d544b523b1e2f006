"""Against a mock of Nominatim on localhost, with a clock that only sleeping moves."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import pytest

from lrp_core import InputError
from lrp_core.io.geocoding import online
from lrp_core.io.geocoding.query import Query
from tests.samples import INPUTS

ANSWERS = {"Regional depot (old), France": [(47, 2)], "one": [(1, 2)], "two": [(1, 2), (50, 9)]}


@pytest.fixture
def service(monkeypatch):
    mock = SimpleNamespace(now=0.0, requests=[], statuses=[])

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            text = parse_qs(urlsplit(self.path).query)["q"][0]
            mock.requests.append((mock.now, text, self.headers["User-Agent"]))
            self.send_response(mock.statuses.pop(0) if mock.statuses else 200)
            self.send_header("Retry-After", "7")
            self.end_headers()
            found = [{"lat": y, "lon": x, "display_name": text} for y, x in ANSWERS.get(text, [])]
            self.wfile.write(json.dumps(found).encode())

        def log_message(self, *_):
            pass

    def sleep(seconds):
        mock.now += seconds

    server = HTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("LRP_GEOCODER", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(online, "time", SimpleNamespace(monotonic=lambda: mock.now, sleep=sleep))
    monkeypatch.setattr(online, "_next_request", 0.0)
    yield mock
    server.shutdown()
    server.server_close()


def look_up(home, *cities):
    found = online.look_up_online([Query(city=city) for city in cities], home / "cache")
    return {query.city: point for query, point in found.items()}


def test_requests_are_named_spaced_and_cached(service, home):
    for _ in range(2):
        assert look_up(home, "one", "two", "nowhere") == {"one": (1, 2)}
    times, texts, agents = zip(*service.requests, strict=True)
    assert texts == ("one", "two", "nowhere")
    assert min(times[1] - times[0], times[2] - times[1]) >= 1
    assert agents[0].startswith("lrp-dashboard/")


def test_it_backs_off_on_429(service, home):
    service.statuses = [429]
    assert look_up(home, "one") == {"one": (1, 2)}
    assert service.requests[1][0] - service.requests[0][0] >= 7


@pytest.mark.parametrize("statuses", [[429] * 4, [403], [500]])
def test_answers_are_kept_when_the_service_gives_out(service, home, statuses):
    service.statuses = [200, *statuses]
    with pytest.raises(InputError, match="Answers so far are kept"):
        look_up(home, "one", "two")
    asked = len(service.requests)
    assert look_up(home, "one") == {"one": (1, 2)}
    assert len(service.requests) == asked


def test_bulk_use_is_refused(service, home):
    with pytest.raises(InputError, match="forbids bulk use"):
        look_up(home, *map(str, range(201)))
    assert service.requests == []


def test_only_unplaced_rows_are_sent_and_only_on_request(service, lrp):
    assert lrp("import", INPUTS / "names_unknown.csv")[0] == 2
    assert service.requests == []
    code, out, _ = lrp("import", INPUTS / "names_unknown.csv", "--geocode-online")
    assert (code, json.loads(out)["customers"][1]["latitude"]) == (0, 47)
    assert [text for _, text, _ in service.requests] == ["Regional depot (old), France"]

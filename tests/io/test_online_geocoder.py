"""Against a mock of Nominatim on localhost, with a clock that only sleeping moves."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import pytest

from lrp_core import InputError
from lrp_core.io.geocoding import online
from lrp_core.io.geocoding.query import Query
from lrp_core.io.geocoding.server_cache import ServerCache
from tests.samples import INPUTS

ANSWERS = {"Regional depot (old), France": [(47, 2)], "one": [(1, 2)], "two": [(1, 2), (50, 9)]}


@pytest.fixture
def service(monkeypatch):
    mock = SimpleNamespace(now=0.0, requests=[], statuses=[], retry_after=7)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            text = parse_qs(urlsplit(self.path).query)["q"][0]
            mock.requests.append((mock.now, text, self.headers["User-Agent"]))
            self.send_response(mock.statuses.pop(0) if mock.statuses else 200)
            self.send_header("Retry-After", str(mock.retry_after))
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
    monkeypatch.setattr(online, "time", SimpleNamespace(time=lambda: mock.now, sleep=sleep))
    mock.port = server.server_port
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


@pytest.mark.parametrize("status", [429, 503])
def test_it_backs_off_when_asked(service, home, status):
    service.statuses = [status]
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


def test_a_long_wait_is_remembered_on_disk(service, home):
    service.statuses, service.retry_after = [429], 3600
    for _ in range(2):
        with pytest.raises(InputError, match="try again in 60 minutes"):
            look_up(home, "one")
    assert (len(service.requests), (home / "cache.sqlite").exists()) == (1, True)
    service.now += 3600
    assert look_up(home, "one") == {"one": (1, 2)}


def test_a_turn_is_one_visitors_until_it_runs_out(home):
    one, other, elsewhere = (ServerCache(home / "cache", server) for server in "aab")
    assert [one.take_turn(0, 10), other.take_turn(9, 19)] == [True, False]
    assert (elsewhere.take_turn(9, 19), one.due) == (True, 10)
    assert (other.take_turn(10, 20), one.due) == (True, 20)


def test_visitors_at_once_share_every_answer(service, home, monkeypatch):
    monkeypatch.setattr(online, "_TIMEOUT", 1e6)  # the mock clock races ahead of real requests
    monkeypatch.setattr(online, "_LONGEST_WAIT", 1e9)
    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(lambda own: look_up(home, "one", own), "abc"))
    assert found == [{"one": (1, 2)}] * 3
    look_up(home, "one", *"abc")
    assert sorted(text for _, text, _ in service.requests) == ["a", "b", "c", "one"]


def test_another_server_is_asked_afresh_and_needs_no_scheme(service, home, monkeypatch):
    look_up(home, "nowhere")
    monkeypatch.setenv("LRP_GEOCODER", f"127.0.0.1:{service.port}/other/")
    look_up(home, "nowhere")
    assert len(service.requests) == 2


@pytest.mark.parametrize("address", ["ftp://localhost", "http://", "localhost:port", "[::1"])
def test_a_bad_address_is_named(home, monkeypatch, address):
    monkeypatch.setenv("LRP_GEOCODER", address)
    with pytest.raises(InputError, match="LRP_GEOCODER must be an address"):
        look_up(home, "one")


def test_the_released_cache_keeps_its_hits(service, home):
    home.mkdir()
    (home / "cache").write_text('{"old": [[5, 6]], "one": []}')
    assert look_up(home, "old", "one") == {"old": (5, 6), "one": (1, 2)}


@pytest.mark.parametrize("obstacle", ["home", "home/cache.sqlite"])
def test_a_cache_that_cannot_be_used_still_spares_the_server(service, home, obstacle):
    path = home.parent / obstacle
    path.parent.mkdir(exist_ok=True)
    path.write_text("neither a folder nor a database" * 9)
    assert look_up(home, "one") == look_up(home, "one") == {"one": (1, 2)}
    assert len(service.requests) == 1


def test_certificates_do_not_depend_on_the_system(monkeypatch, tmp_path):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "none"))
    monkeypatch.setenv("SSL_CERT_DIR", str(tmp_path))
    assert online.trusted_certificates().cert_store_stats()["x509_ca"] > 50

"""Street addresses, against a made-up server on this machine."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs, urlparse

import pytest

from gridquake.core.location import nominatim
from support import table
from support.toolbox import Recorder, Refused, frame, run

# A made-up street that runs east and west.
STREET = {"lat": "60", "lon": "10", "boundingbox": ["59.9999", "60.0001", "9.99", "10.01"]}


@pytest.fixture
def server():
    """It gives the statuses in `script` first, where None is silence, and then finds the street."""
    state, closing = (
        SimpleNamespace(script=[], asked=[], on_request=lambda: None),
        threading.Event(),
    )

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            query = parse_qs(urlparse(self.path).query)
            state.asked.append(SimpleNamespace(at=time.monotonic(), query=query))
            state.on_request()
            status, wait_s = state.script.pop(0) if state.script else (200, None)
            if status is None:
                closing.wait(120)
                return
            self.send_response(status)
            if wait_s is not None:
                self.send_header("Retry-After", str(wait_s))
            self.end_headers()
            self.wfile.write(json.dumps([] if "Nowhere" in query["q"][0] else [STREET]).encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mock:
        threading.Thread(target=mock.serve_forever, daemon=True).start()
        state.url = f"http://127.0.0.1:{mock.server_port}/search"
        yield state
        closing.set()
        mock.shutdown()


def look_up(url, *addresses, feedback=None):
    """After one row that has its coordinates."""
    blanks = [None] * len(addresses)
    source = table(address=["Example Yard", *addresses], lat=[60.1, *blanks], lon=[10.1, *blanks])
    results = run("geocodefacilities", feedback, INPUT=source, ENDPOINT=url, USE_ADDRESSES=True)
    return frame(results["OUTPUT"]), frame(results["SKIPPED"])["reason"].tolist()


def test_addresses_are_sent_only_when_asked_and_only_for_rows_that_need_it(server):
    source = table(
        address=["Yard A", "Yard B & C+"], city="Sampletown", lat=[60, None], lon=[10, None]
    )
    assert len(frame(run("geocodefacilities", INPUT=source, ENDPOINT=server.url)["OUTPUT"])) == 1
    with pytest.raises(Refused, match="give the search URL"):
        run("geocodefacilities", INPUT=source, USE_ADDRESSES=True)
    assert not server.asked
    run("geocodefacilities", INPUT=source, ENDPOINT=server.url, USE_ADDRESSES=True)
    assert [request.query["q"] for request in server.asked] == [["Yard B & C+, Sampletown"]]


def test_the_urls_own_query_is_kept_and_the_longer_side_sets_the_precision(server):
    rows, reasons = look_up(
        f"{server.url}?key=a%2Bb&countrycodes=no&format=xml", "Café Road", "Nowhere"
    )
    assert server.asked[0].query == {
        "key": ["a+b"],
        "countrycodes": ["no"],
        "format": ["json"],
        "q": ["Café Road"],
    }
    # Half of 0.02 degrees of longitude, where each is 55.6 km.
    assert rows.iloc[1][["loc_method", "loc_prec_m"]].tolist() == ["address", 560]
    assert reasons == ["address not found: Nowhere"]
    assert server.asked[1].at - server.asked[0].at >= 1


def test_too_many_requests_waits_as_told_and_goes_on(server):
    server.script = [(429, 2)]
    rows, reasons = look_up(server.url, "A Road")
    assert (len(rows), reasons) == (2, [])
    assert server.asked[1].at - server.asked[0].at >= 2


def test_a_ban_keeps_what_was_found_and_sends_no_more(server):
    server.script = [(200, None), (429, 3600)]
    rows, reasons = look_up(server.url, "A Road", "B Road", "C Road")
    assert len(rows) == len(server.asked) == 2
    assert "HTTP 429" in reasons[0] and "not looked up" in reasons[1]


def test_a_silent_server_is_given_up_on(server, monkeypatch):
    monkeypatch.setattr(nominatim, "TIMEOUT_S", 0.2)
    server.script, feedback = [(None, None)] * 3, Recorder()
    rows, reasons = look_up(server.url, "A Road", "B Road", "C Road", feedback=feedback)
    assert (len(rows), len(reasons), len(server.asked)) == (1, 3, 2)
    assert "stopped answering" in feedback.warnings[0]


@pytest.mark.parametrize("answer", [(None, None), (429, 50)])
def test_cancel_stops_the_wait(answer, server):
    server.script, feedback = [answer], Recorder()
    server.on_request = threading.Timer(0.3, feedback.cancel).start
    with pytest.raises(Refused, match="Cancelled"):
        look_up(server.url, "A Road", feedback=feedback)
    assert len(server.asked) == 1


def test_a_wrong_url_is_an_error_that_keeps_its_key_to_itself(server):
    server.script = [(404, None)]
    with pytest.raises(Refused, match=r"HTTP 404\)\. Check its URL") as refusal:
        look_up(f"{server.url}?key=secret", "A Road")
    assert "secret" not in str(refusal.value)

"""The server over its own socket: what it refuses, what it reads and writes, and the command that starts it."""

import http.client
import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from live_page import serving
from support import CHAINS, EXAMPLES, run

import rfcascade as rf
from rfcascade.io import files
from rfcascade.web.guard import MOST_BYTES

TEXT = """\
# The front end
input: {power: -90 dBm, bandwidth: 1 MHz}
stages:
  - {name: Filter, loss: 1}
  - {name: LNA, gain: 18 dB, nf: 1, iip3: 12}  # rev C
requirements:
  - {id: R-1, metric: gain, min: 16}
"""
GAIN = {"do": "set", "stage": "LNA", "key": "gain", "value": 20}


class Client:
    def __init__(self, address):
        url = urlsplit(address)
        self.port, self.token = url.port, url.query.removeprefix("token=")

    def request(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            return response.status, response.read(), response.headers
        finally:
            connection.close()

    def fetch(self, route, status=200, **query):
        found, body, _ = self.request("POST", f"/{self.token}/api/{route}", json.dumps(query))
        assert found == status, body
        return body

    def ask(self, route, status=200, **query):
        return json.loads(self.fetch(route, status, **query), parse_constant=pytest.fail)


def figure(frame, key):
    return next(each for each in frame["picture"]["figures"] if each["key"] == key)


@pytest.fixture
def client(file):
    with serving(file) as address:
        yield Client(address)


@pytest.fixture(scope="module")
def shared():
    """A server with no file of its own, for tests that change nothing."""
    with serving() as address:
        yield Client(address)


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "site.example"},
        {"Host": "127.0.0.1.site.example:{port}"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://site.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Host": "site.example:{port}", "Origin": "http://site.example:{port}"},
    ],
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_token(shared, headers):
    headers = {name: value.format(port=shared.port) for name, value in headers.items()}
    assert shared.request("GET", f"/?token={shared.token}", headers=headers)[0] == 403
    assert shared.request("POST", f"/{shared.token}/api/start", "{}", headers)[0] == 403


def test_its_own_names_are_let_in(shared):
    for host in (f"127.0.0.1:{shared.port}", f"localhost:{shared.port}"):
        headers = {"Host": host, "Origin": f"http://{host}"}
        status, _, answer = shared.request("GET", f"/?token={shared.token}", headers=headers)
        assert status == 200
        assert "default-src 'self'" in answer["Content-Security-Policy"]


@pytest.mark.parametrize("path", ["/", "/?token=", "/?token=%C3%A9", "/main.js", "/wrong/main.js", "/api/start", "//"])
def test_nothing_is_served_without_the_token(shared, path):
    for method in ("GET", "POST"):
        status, body, _ = shared.request(method, path)
        assert status == 403
        assert shared.token.encode() not in body


def test_a_large_request_is_refused_by_what_it_declares_or_by_what_it_sends(shared):
    path = f"/{shared.token}/api/start"
    assert shared.request("POST", path, headers={"Content-Length": str(MOST_BYTES + 1)})[0] == 413
    assert shared.request("POST", path, iter([b"{}", b" " * (MOST_BYTES - 1)]))[0] == 413
    assert shared.request("POST", path, iter([b"{}", b" " * (MOST_BYTES - 2)]))[0] == 200


@pytest.mark.parametrize("path", ["../app.py", "%2e%2e/app.py", "index.html", "chain/"])
def test_only_the_page_s_own_files_are_served(shared, path):
    assert shared.request("GET", f"/{shared.token}/{path}")[0] == 404


@pytest.mark.parametrize(
    "body",
    [
        "",
        "[]",
        "[" * 100_000,
        '{"edits": 3}',
        '{"edits": [3]}',
        '{"edits": [{"do": "set"}]}',
        '{"edits": [{"do": "remove", "name": ["A"]}]}',
        '{"example": "../pyproject"}',
        '{"example": "parts/catalogue"}',
        '{"example": "superhet", "path": "x"}',
        "{}",
    ],
    ids=lambda body: body[:40],
)
def test_a_malformed_request_is_an_error_and_not_a_crash(shared, body):
    assert shared.request("POST", f"/{shared.token}/api/frame", body)[0] == 400


@pytest.mark.parametrize("value", ["1e999", "NaN", "true", '"\\ud800"', '"[1, 2]"', "9" * 5000], ids=lambda v: v[:8])
def test_a_value_that_is_no_number_is_refused(shared, value):
    edit = f'{{"do": "set", "stage": "LNA", "key": "gain", "value": {value}}}'
    query = f'{{"example": "superhet", "edits": [{edit}]}}'
    status, body, _ = shared.request("POST", f"/{shared.token}/api/frame", query)
    assert status == 400 or json.loads(body)["refused"]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_shows_the_figures_of_analyze_and_is_read_only(shared, path):
    for mode in rf.load(path).mode_names:
        frame = shared.ask("frame", example=path.stem, mode=mode)
        expected = rf.analyze(path, mode=mode).system.gain_db
        assert float(figure(frame, "gain_db")["text"].replace("−", "-")) == pytest.approx(expected, abs=0.0051)
    assert "download" in shared.ask("save", 400, example=path.stem, revision=frame["revision"])["error"]
    assert shared.fetch("chain.yaml", example=path.stem) == path.read_bytes()


def test_edits_read_no_file_at_all(shared, monkeypatch):
    shared.ask("frame", example="s-parameters")
    monkeypatch.setattr(Path, "open", lambda *args, **kwargs: pytest.fail("a file was opened"))
    edits = [{**GAIN, "key": "touchstone", "value": str(CHAINS / "superhet.yaml")}, {**GAIN, "key": "nf", "value": 2}]
    frame = shared.ask("frame", example="s-parameters", edits=edits)
    assert [each["edit"] for each in frame["refused"]] == [0]
    assert len(frame["changes"]) == 1


def test_a_frame_has_the_changes_from_the_file_and_the_margins(client):
    frame = client.ask("frame", edits=[GAIN])
    assert [figure(frame, "gain_db")[key] for key in ("text", "change")] == ["19.00", "+2.00"]
    assert frame["picture"]["requirements"][0]["here"]["margin"] == "+3.00 dB"
    worst = client.ask("check", edits=[{**GAIN, "value": 16.5}])["rows"]["R-1"]
    assert (worst["margin"], worst["passed"]) == ("−0.50 dB", False)


def test_a_drag_gets_a_partial_picture_unless_the_file_has_changed_under_it(client, file):
    whole = client.ask("frame", edits=[GAIN])["picture"]
    held = {"edits": [GAIN], "holding": "LNA", "revision": whole["revision"]}
    partial = client.ask("frame", **held)["picture"]
    assert (partial["stages"], partial["figures"]) == (whole["stages"][1:], whole["figures"])
    file.write_text(TEXT.replace("Filter", "Preselector"), encoding="utf-8")
    assert [stage["name"] for stage in client.ask("frame", **held)["picture"]["stages"]] == ["Preselector", "LNA"]


def test_an_edit_that_only_the_analysis_minds_is_refused(shared):
    edit = {"do": "set", "stage": None, "key": "input.frequency", "value": "90 GHz"}
    frame = shared.ask("frame", example="s-parameters", edits=[edit], trying=True)
    assert "outside" in frame["refused"][0]["message"]
    assert frame["picture"]


def test_save_writes_only_the_change_and_keeps_the_permissions(client, file):
    file.chmod(0o640)
    pending = client.ask("pending", edits=[GAIN])
    assert [line[0] for line in pending["diff"] if line[0] in "+-"] == ["-", "+"]
    client.ask("save", edits=[GAIN], revision=pending["revision"])
    assert file.read_text(encoding="utf-8") == TEXT.replace("18 dB", "20 dB")
    assert (file.stat().st_mode & 0o777, list(file.parent.iterdir())) == (0o640, [file])


@pytest.mark.parametrize("now", [TEXT.replace("loss: 1", "loss: 2"), "stages: [", None])
def test_save_is_refused_once_the_file_has_changed(client, file, now):
    revision, before = client.ask("pending", edits=[GAIN])["revision"], file.stat()
    if now is None:
        file.unlink()
    else:
        file.write_text(now, encoding="utf-8")
        os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert "changed on disk" in client.ask("save", 409, edits=[GAIN], revision=revision)["error"]
    assert (file.read_text(encoding="utf-8") if file.exists() else None) == now


def test_a_read_only_file_is_not_saved(client, file):
    file.chmod(0o444)
    revision = client.ask("pending", edits=[GAIN])["revision"]
    assert "read-only" in client.ask("save", 400, edits=[GAIN], revision=revision)["error"]
    assert file.read_text(encoding="utf-8") == TEXT


def test_an_empty_nf_field_says_what_holds_without_it(client, file):
    file.write_text(TEXT.replace(" nf: 1,", ""), encoding="utf-8")
    stages = client.ask("frame")["picture"]["stages"]
    assert [stage["controls"][1]["placeholder"] for stage in stages] == ["1.00", "unknown"]


def test_changes_that_leave_no_budget_are_pointed_out_and_not_saved(client, file):
    text = "input: {frequency: 1 GHz}\nstages: [{name: A, loss: {table: {1 GHz: 1, 2 GHz: 2}}}]\n"
    file.write_text(text, encoding="utf-8")
    edits = [{"do": "set", "stage": None, "key": "input.frequency", "value": 3e9}]
    pending = client.ask("pending", edits=edits)
    assert "mode default cannot be analysed" in pending["cautions"][0]
    assert "outside its table" in client.ask("save", 400, edits=edits, revision=pending["revision"])["error"]
    assert file.read_text(encoding="utf-8") == text


def test_a_failed_write_leaves_the_file_whole(client, file, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(files.os, "fsync", full)
    error = client.ask("save", 400, edits=[GAIN], revision=client.ask("watch")["revision"])["error"]
    assert "no space left" in error
    assert (file.read_text(encoding="utf-8"), list(file.parent.iterdir())) == (TEXT, [file])


def test_a_broken_file_keeps_its_last_good_picture_and_cannot_be_saved_over(client, file):
    file.write_text(TEXT.replace("nf:", "nff:"), encoding="utf-8")
    frame = client.ask("frame", edits=[GAIN])
    assert frame["broken"]
    assert "rx.yaml:5:" in frame["problems"][0]
    assert figure(frame, "gain_db")["text"] == "19.00"
    client.ask("save", 409, edits=[GAIN], revision=frame["revision"])


def test_a_library_is_followed_too_even_one_that_was_missing(client, file):
    file.write_text("libraries: [parts.yaml]\nstages: [{name: LNA, part: P}]\n", encoding="utf-8")
    assert client.ask("frame")["broken"]
    for gain in (5, 15):
        file.with_name("parts.yaml").write_text(f"parts: {{P: {{gain: {gain}, nf: 1}}}}", encoding="utf-8")
        assert figure(client.ask("frame"), "gain_db")["text"] == f"{gain}.00"


def test_set_options_are_shown_but_not_saved_and_give_way_to_an_edit(file):
    with serving(file, overrides={"LNA.gain": "25", "Filter.loss": "3"}) as address:
        client = Client(address)
        frame = client.ask("frame")
        assert (figure(frame, "gain_db")["change"], frame["unsaved"]) == ("+5.00", False)
        frame = client.ask("frame", edits=[GAIN])
        assert figure(frame, "gain_db")["text"] == "17.00"
        assert [(each["what"], each["saved"]) for each in frame["changes"]] == [
            ("Filter.loss", False),
            ("LNA.gain", True),
        ]


def test_the_report_is_of_the_edited_chain(client):
    assert b"23.25" in client.fetch("report.html", edits=[{**GAIN, "value": 24.25}])


def test_the_two_tone_view_in_both_modes(shared):
    # Tones of -5 and -8 dBm out, with OIP3 25 dBm: IM3 is 2(-5) - 8 - 50 = -68 dBm on the stronger tone's side.
    frame = shared.ask("bench", values={"input_high": -23, "iip3": "10 mW"})
    assert {each["key"]: each["text"] for each in frame["figures"]}["im3_low_dbm"] == "−68.00"
    # OIP3 = -5 + 50/2 = 20 dBm, so 60 dBc needs the output at 20 - 30 = -10 dBm.
    assert ["Highest output for 60 dBc", "-10.00 dBm"] in shared.ask("bench", values={}, measured=True)["details"][0][
        "facts"
    ]
    refused = shared.ask("bench", values={"im3_low": 0}, measured=True)["refused"]
    assert refused.startswith("IM3 is not below the fundamental")
    assert b"'=DUT" in shared.fetch("bench.csv", values={}, name="=DUT")


def test_a_busy_port_gets_a_clear_message(file):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port} is in use" in run("explore", file, "--port", port, "--no-open", code=2).stderr


@pytest.mark.parametrize("options", [["--mode", "x"], ["--at", "x"], ["--set", "x.gain=1"]])
def test_bad_options_stop_the_command_before_it_serves(file, options):
    assert "'x" in run("explore", file, *options, "--no-open", code=2).stderr
    assert "need a chain" in run("explore", *options, "--no-open", code=2).stderr


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT to send")
def test_the_command_prints_its_address_serves_a_piped_chain_and_stops_quietly():
    command = [sys.executable, "-m", "rfcascade", "explore", "-", "--port", "0", "--no-open"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    # A test runner started in the background ignores SIGINT, and its children would too.
    with subprocess.Popen(command, text=True, preexec_fn=lambda: signal.signal(2, signal.SIG_DFL), **pipes) as process:
        try:
            process.stdin.write(TEXT)
            process.stdin.close()
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            frame = Client(address).ask("frame")
            assert (figure(frame, "gain_db")["text"], frame["writable"]) == ("17.00", False)
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 0
            assert "Traceback" not in process.stderr.read()
        finally:
            process.kill()

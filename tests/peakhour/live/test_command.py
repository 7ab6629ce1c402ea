"""What `--live` and `--serve` refuse, before any lesson is run, and what `--serve` serves."""

import re
import socket
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

import pytest

from peakhour.cli import main
from peakhour.notes import command, lessons, serving


@pytest.fixture(autouse=True)
def nothing_to_build_with(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path / "empty"))
    monkeypatch.setenv("PEAKHOUR_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(lessons, "run", lambda *_: pytest.fail("A lesson was run."))


@pytest.fixture
def taken():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--live --format pdf", "Build --format pdf in a run of its own"),
        ("--live --format slides", "Build --format slides in a run of its own"),
        ("--live --port {taken}", "--port needs --serve"),
        ("--live --serve --port {taken}", "Cannot serve on port {taken}"),
        ("--live --serve --port 70000", "Cannot serve on port 70000"),
        ("--live --lessons 99", "There is no lesson 99"),
        ("--live --lessons 1", "needs node, which is not on the PATH"),
        ("--live --lessons 1 --serve --port 0", "needs node, which is not on the PATH"),
    ],
)
def test_a_refusal_names_its_cause(tmp_path, capsys, taken, options, words):
    try:
        code = main(["notes", "--out", str(tmp_path / "site"), *options.format(taken=taken).split()])
    except SystemExit as end:
        code = end.code
    said = capsys.readouterr()
    assert code == 2 and words.format(taken=taken) in said.err and said.out == "" and not [*tmp_path.glob("site/*")]


def test_it_serves_the_folder_to_this_machine_until_ctrl_c(tmp_path, monkeypatch, capsys, taken):
    (site := tmp_path / "site").mkdir()
    (site / "main.js").write_text("export {};")
    replies = []

    def get(port):
        (connection := HTTPConnection("127.0.0.1", port, timeout=60)).request("GET", "/main.js")
        with connection.getresponse() as reply:
            return reply.headers["Content-Type"], reply.read()

    def serve_once(server):
        port = int(re.search(r"http://127\.0\.0\.1:(\d+)/ until you press Ctrl-C", capsys.readouterr().out)[1])
        assert server.server_address == ("127.0.0.1", port) and port != taken
        with ThreadPoolExecutor() as client:
            reply = client.submit(get, port)
            server.handle_request()
            replies.append(reply.result())
        raise KeyboardInterrupt

    monkeypatch.setattr(command, "notes", lambda *_: 0)
    monkeypatch.setattr(serving, "_USUAL", taken)
    monkeypatch.setattr(serving.ThreadingHTTPServer, "serve_forever", serve_once)
    assert main(["notes", "--out", str(site), "--live", "--serve"]) == 0
    assert replies == [("text/javascript", b"export {};")]

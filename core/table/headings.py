"""A column's heading, split into its role, its unit and the words that are left over."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Optional

from ..geodesy.frames import IGS_NAME
from .vocabulary import LENGTH_UNITS, PHRASES, RULES, UNITS, WORDS, Rule

LONGEST_HEADING = 200
LONGEST_GLUED = 40
SHORTEST_ABBREVIATION = 4
SHAPEFILE_NAME = 10
"""Characters, after which a Shapefile cuts the name of a field."""
GROUP_MARK = " › "
"""Joins the cell of an upper row to a heading that the table has more than once, as in "Projeto › E"."""
MEANINGS = {word: meaning for meaning, words in WORDS.items() for word in words.split()}
METRES_IN = {
    "m": 1.0,
    "mm": 1e-3,
    "cm": 1e-2,
    "km": 1e3,
    "ft": 0.3048,
    "international_ft": 0.3048,
    "us_ft": 1200 / 3937,
}

FRAME_NAME = re.compile(
    rf"sirgas(\W?\d{{4}}([.,]4)?)?|itrf\W?\d*|posgar\W?\d*|magna|\b{IGS_NAME}|p?sad\W?\d\d|\bsad\b"
    r"|corrego(\W?alegre)?|nad\W?\d\d",
    re.IGNORECASE,
)
_ZONE = re.compile(r"(?:(?<=utm)|zon[ae]|fuso|huso|\b(?=\d\d\W?[ns]\b))\W?(\d\d?\W?[ns]?)\b", re.IGNORECASE)
_CASE_CHANGE = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_NUMBER = re.compile(r"[-+\d.,\s]*")
_PHRASES = {re.compile(pattern, re.IGNORECASE): words for pattern, words in PHRASES.items()}
_WORD = re.compile(r"""[^\W\d]+|\d+|[°'"]""")

Understood = tuple[Optional[str], frozenset[str], tuple[str, ...]]
"""A role, the meanings of all words, and the words that are left over."""


@dataclass(frozen=True)
class Heading:
    text: str
    role: str | None = None
    meanings: frozenset[str] = frozenset()
    left_over: tuple[str, ...] = ()
    """The words that are no part of the role, such as "projeto" in "E projeto"."""
    frame: str = ""
    """The frame or datum that it names, as "E_SAD69" does."""
    zone: str = ""
    """The UTM zone that it names, as "E (UTM 23S)" does."""

    @property
    def is_whole(self) -> bool:
        """Whether every word and unit is understood."""
        return bool(self.role) and not self.left_over

    @property
    def has_wrong_unit(self) -> bool:
        """Whether its unit cannot be its role's, as in "Vx (m/s)"."""
        return any(MEANINGS.get(word) in UNITS for word in self.left_over)

    @property
    def length_unit(self) -> str:
        """A key of METRES_IN, or "" if it states none."""
        unit = next((unit for unit in LENGTH_UNITS if unit in self.meanings), "")
        return "m" if unit == "metres" else unit

    @property
    def date_order(self) -> str:
        """One of "mjd", "year_first", "month_first" or "day_first", or "" if it does not say."""
        return next((order for order in ("mjd", "year_first", "month_first", "day_first") if self.says(order)), "")

    def says(self, *meanings: str) -> bool:
        """Whether it has a word of any of these meanings."""
        return not self.meanings.isdisjoint(meanings)


def plain(text: str) -> str:
    """A text without accents, case and outer spaces."""
    return _without_accents(text).casefold().strip()


@lru_cache(maxsize=4096)
def understand(text: str) -> Heading:
    """What a heading means.

    >>> heading = understand("Este do projeto (m)")
    >>> heading.role, heading.length_unit, heading.left_over
    ('east', 'm', ('projeto',))
    """
    if len(text) > LONGEST_HEADING or _NUMBER.fullmatch(text):
        return Heading(text)
    rest = text.replace("_", " ")
    for pattern, word in _PHRASES.items():
        rest = pattern.sub(f" {word} ", rest)
    rest = _without_accents(rest)
    frame = FRAME_NAME.search(rest)
    zone = _ZONE.search(rest)
    tokens = _WORD.findall(_ZONE.sub(" ", FRAME_NAME.sub(" ", rest)))

    # Letters that run together, as in "sigmalat", are trusted only if they make a whole heading.
    glued = [word for token in tokens for word in _glued_words(token.lower()) or _words_by_case(token)]
    role, meanings, left_over = _role_of_words(glued)
    if left_over or not role:
        words = [word for token in tokens for word in _words_by_case(token)]
        role, meanings, left_over = _role_of_words(words)
        if len(text) == SHAPEFILE_NAME and (left_over or not role):
            role, meanings, left_over = _completed(words) or (role, meanings, left_over)
    return Heading(text, role, meanings, left_over, frame[0].strip() if frame else "", zone[1].upper() if zone else "")


def role_of(text: str) -> str | None:
    """The role of a heading that is wholly understood."""
    heading = understand(text)
    return heading.role if heading.is_whole else None


def name_field(headings: Iterable[str]) -> str:
    """The column that names the points."""
    candidates = [heading for heading in headings if role_of(heading) == "station"]
    return min(candidates, key=rank_as_name, default="station")


def rank_as_name(heading: str) -> tuple[bool, bool, bool]:
    """Of the columns that could name the points, ours comes first and the vaguest last."""
    is_vague = "label" in heading.lower() or understand(heading).says("gnss")
    return heading != "station", is_vague, heading.lower() == "id"


def _without_accents(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _words_by_case(token: str) -> list[str]:
    """The words in a run of letters: two in "oldX", and two in "alturaantena", since both are long."""
    if token.lower() in MEANINGS:
        return [token.lower()]
    words: list[str] = []
    for part in _CASE_CHANGE.split(token):
        glued = _glued_words(part.lower())
        is_clear = glued and (len(part) == 2 or min(map(len, glued)) >= 3 or "former" in map(MEANINGS.get, glued))
        words += glued if is_clear else [part.lower()]
    return words


def _glued_words(letters: str) -> list[str]:
    """The fewest known words that spell these letters, or none."""
    if letters in MEANINGS:
        return [letters]
    if len(letters) > LONGEST_GLUED:
        return []
    spellings: dict[int, list[str]] = {0: []}
    for end in range(1, len(letters) + 1):
        ways = [[*words, letters[start:end]] for start, words in spellings.items() if letters[start:end] in MEANINGS]
        if ways:
            spellings[end] = min(ways, key=len)
    words = spellings.get(len(letters), [])
    if not words or "of" in (MEANINGS[words[0]], MEANINGS[words[-1]]):
        return []
    is_symbol = len(letters) == 2 and letters[0] in "sv"  # As sx and vx are.
    return words if is_symbol or sum(len(word) == 1 for word in words) < 2 else []


def _meaning(word: str) -> str | None:
    """A word may be cut short, as a Shapefile cuts "alt_ortometrica" to "alt_ortome"."""
    if word in MEANINGS or len(word) < SHORTEST_ABBREVIATION:
        return MEANINGS.get(word)
    meanings = {meaning for known, meaning in MEANINGS.items() if known.startswith(word)}
    return meanings.pop() if len(meanings) == 1 else None


def _completed(words: list[str]) -> Understood | None:
    """A name that was cut, such as "altitude_o", where the kinds of height or sigma that fit all give one role."""
    if not set(map(_meaning, words[:-1])) - {"gnss"}:
        return None
    for kinds in (("ellipsoidal", "sea"), ("geodetic", "geoid"), ("sigma", "altitude", "up")):
        endings = [word for word, meaning in MEANINGS.items() if word.startswith(words[-1]) and meaning in kinds]
        found = [_role_of_words([*words[:-1], ending]) for ending in endings]
        # "Vertical A" may be an accuracy, but also an angle.
        guessed = tuple(words[-1:]) if "sigma" in kinds and len(words[-1]) < 3 and _meaning(words[0]) != "sigma" else ()
        if whole := [(role, meanings, guessed) for role, meanings, left_over in found if role and not left_over]:
            return whole[0] if len({role for role, _, _ in whole}) == 1 else None
    return None


def _role_of_words(words: list[str]) -> Understood:
    is_own_word = len(words) == 1 and len(words[0]) != SHAPEFILE_NAME  # As "estaca" is no short "estacao".
    meanings = list(map(MEANINGS.get if is_own_word else _meaning, words))
    if meanings[:1] == ["s"] and len(meanings) > 1:
        meanings[0] = "sigma"
    if "degrees" in meanings and "minutes" in meanings:
        meanings = ["dms" if meaning in ("minutes", "seconds") else meaning for meaning in meanings]
    present = frozenset(filter(None, meanings))

    fitting = [rule for rule in RULES if all(present & need for need in rule.needs)]
    if not fitting:
        return None, present, tuple(words)

    def misfit(rule: Rule) -> tuple[int, int, bool]:
        """A unit that is left over counts less than another word. In a tie, the first word decides."""
        unexplained = [meaning for meaning in meanings if meaning not in rule.explains]
        other_words = [meaning for meaning in unexplained if meaning not in UNITS]
        return len(other_words), len(unexplained), meanings[0] not in rule.needs[0]

    best = min(fitting, key=misfit)
    left_over = tuple(word for word, meaning in zip(words, meanings) if meaning not in best.explains)
    return best.role, present, left_over

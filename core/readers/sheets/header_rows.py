"""A header of several rows as one: merged cells above the headings, and parts or units below them."""

from __future__ import annotations

from collections import Counter
from itertools import zip_longest

from ...geodesy.frames import CLASSICAL_DATUM
from ...table.headings import GROUP_MARK, Heading, understand
from ...table.roles import ANGLE_PARTS, COORDINATE_ROLES, HEIGHT_ROLES, SIGMA_ROLES
from ...table.vocabulary import UNITS

_MEASURES = (*COORDINATE_ROLES, *ANGLE_PARTS, *HEIGHT_ROLES, *SIGMA_ROLES, "sigma", "minutes", "seconds")
_QUALIFIERS = frozenset(("ellipsoidal", "geodetic", "95", "dms", "not_degrees", "month_first", "year_first"))
"""Meanings that change how a column is read, though not its role or its unit of length."""
_UNITS_AND_NOTATIONS = frozenset((*UNITS, *_QUALIFIERS, "s", "day_first", "decimal", "time"))
_VAGUE_HEIGHT_ROLES = ("height", "z", "elevation")
_NOT_ELLIPSOIDAL_ROLES = ("sea_height", "geoid", "pole")


def is_upper_row(cells: list[str]) -> bool:
    """Whether the row above a header groups its columns, and is no title or list of labels."""
    return any(cells[1:]) and not any(cell.endswith(":") for cell in cells)


def is_lower_row(cells: list[str], headings: list[str]) -> bool:
    """Whether the row below a header goes on with it: it has no numbers, and mostly words that we know."""
    filled = [cell for cell in cells if cell.strip("-")]
    # Split at blanks, a row loses its empty cells. It then lines up only if it has one for each heading.
    kept_its_empty_cells = "" in cells
    is_aligned = kept_its_empty_cells or len(cells) == len(headings)
    known = [cell for cell in filled if understand(cell).meanings]
    has_numbers = any(map(_is_number, filled))
    is_mostly_known = len(known) >= max(len(filled) / 2, 2)
    return is_aligned and cells != headings and not has_numbers and is_mostly_known


def _is_number(cell: str) -> bool:
    """Whether a cell starts as a number does. "95%" is a part of a heading, and does not count."""
    return cell.lstrip("-+ ")[:1].isdigit() and not cell.endswith("%")


def joined(upper: list[str], lower: list[str]) -> list[str]:
    """Return one heading for each column of two rows.

    An upper cell also stands over the empty ones to its right, as a merged cell does. It joins a lower one where it
    changes what that means, or tells it from an equal one.

    >>> joined(["Ponto", "Projeto", "", "Campo", "", "Altura"], ["", "E", "N", "E", "N", "(m)"])
    ['Ponto', 'Projeto › E', 'Projeto › N', 'Campo › E', 'Campo › N', 'Altura (m)']
    """
    repeated = {cell for cell, count in Counter(lower).items() if count > 1}
    headings = []
    group = ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        if above:
            group = above
        if not below.strip("-"):
            headings.append(above)
        elif not group:
            headings.append(below)
        else:
            headings.append(_heading_in_group(group, below, starts_group=bool(above), is_repeated=below in repeated))
    return headings


def _heading_in_group(group: str, heading: str, starts_group: bool, is_repeated: bool) -> str:
    """Return a heading joined with that of its group, or alone if the group adds nothing to it."""
    both = _under_group(group, heading, is_repeated)
    # A unit belongs to the cell right above it. Any other heading needs its group to tell it from an equal one.
    needs_group = starts_group if _is_only_a_unit(heading) else is_repeated
    if needs_group or _says_more(understand(both), understand(heading)):
        return both
    return heading


def _under_group(group: str, heading: str, is_repeated: bool) -> str:
    """Return "Projeto › E" for a coordinate that several groups have, and "Sigma (m)" for any other heading."""
    if is_repeated and understand(heading).role in (*COORDINATE_ROLES, "height"):
        return f"{group}{GROUP_MARK}{heading}"
    return f"{group} ({heading.strip('()[]')})"


def has_groups_of_coordinates(headings: list[str]) -> bool:
    """Whether a coordinate stands in several groups, as in "Projeto › E" and "Campo › E".

    What the upper row says, such as an epoch, then holds for one group and not for the table.
    """
    roles = [understand(heading).role for heading in headings if GROUP_MARK in heading]
    return any(roles.count(role) > 1 for role in COORDINATE_ROLES)


def _is_only_a_unit(cell: str) -> bool:
    """Whether a cell only says how its column is written, as "(m)" does."""
    heading = understand(cell)
    return bool(heading.meanings) and heading.meanings <= _UNITS_AND_NOTATIONS


def _says_more(both: Heading, lower: Heading) -> bool:
    """Whether the heading of both rows together says more of a measure than the lower one alone."""
    if both.role not in _MEASURES:
        return False
    if lower.role is not None and lower.role not in _MEASURES:  # A name or a date stays one under any group.
        return False
    # That a height is not ellipsoidal matters so much that it counts even among words that we do not know.
    if both.role in _NOT_ELLIPSOIDAL_ROLES and lower.role in _VAGUE_HEIGHT_ROLES:
        return True
    if not both.is_whole:
        return False
    if both.role != lower.role or both.length_unit != lower.length_unit:
        return True
    if CLASSICAL_DATUM.search(both.frame):  # Without its group, "E" under "SAD69" would pass for one in an ITRF.
        return True
    added_meanings = both.meanings - lower.meanings
    return bool(added_meanings & _QUALIFIERS)

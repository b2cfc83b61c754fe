"""The role of each heading among its neighbours: in a layout that we know, or as the user gives it."""

from __future__ import annotations

import re
from dataclasses import replace

from ..base.messages import SirgasError, abridge, tr
from .headings import LONGEST_HEADING, Heading, folded, understand
from .options import Roles
from .our_fields import COORDINATES, ECEF, FROM_CRS, LOCAL_VELOCITY, OTHER_Z, OUR_FIELDS, SIGMA, VELOCITY
from .vocabulary import UNITS

ANGLE_PARTS = tuple(f"{axis}_{part}" for axis in ("lat", "lon") for part in ("minutes", "seconds", "hemisphere"))
COORDINATE_ROLES = ("lat", "lon", "east", "north", "x", "y", "z", *ECEF)
HEIGHT_ROLES = ("height", "z", "elevation", "sea_height", "geoid", "pole")
SIGMA_ROLES = (*SIGMA, "sigma_2d", "sigma_x", "sigma_y", "sigma_z")
ADDED_SIGMA_ROLES = ("added_e", "added_n", "added_u")
"""In our table, the sigmas that leave out the survey's own."""
NORMAL_HEIGHT_ROLES = ("msl_height", "msl_sigma", "msl_model")
SETTABLE_ROLES = (
    *("station", "domes", *COORDINATE_ROLES, *ANGLE_PARTS, "height", "zone", "meridian", "crs"),
    *("frame", "epoch", "date", *SIGMA_ROLES, *VELOCITY, *LOCAL_VELOCITY, *NORMAL_HEIGHT_ROLES, "status", "other"),
)

# The headings of the table that sirgas:export writes, in its three languages and in its order.
_CLIENT_TABLE = {
    "station": "point|ponto|punto",
    "north": r"(x )?(northing|norte) \(.+\)",  # With any unit: Norte (m), or in Argentina X Norte (m)
    "east": r"(y )?(easting|este) \(.+\)",
    "zone": "zone|fuso|huso",
    "crs": "projection|projecao|proyeccion",
    "lat": "latitude?",
    "lon": "longitude?",
    "height": r"(ellipsoidal height|altitude geometrica|altura elipsoidal) \(m\)",
    # Normal height (m), Altitude normal (m), Altura sobre el nivel del mar (m)
    "msl_height": r"(normal height|alt\w+ normal|height above sea level|alt\w+ (acima do|sobre el) nivel .+) \(m\)",
    "sigma_n": r"sigma n \(m\)",
    "sigma_e": r"sigma e \(m\)",
    "sigma_u": r"sigma h \(m\)",
    # Sigma N, without the survey's own (m). Stored tables also have: Sigma N, transformation only (m)
    "added_n": r"sigma n, .*(survey|levantam|transforma).* \(m\)",
    "added_e": r"sigma e, .*(survey|levantam|transforma).* \(m\)",
    "added_u": r"sigma h, .*(survey|levantam|transforma).* \(m\)",
    "msl_sigma": r"sigma (of the height model|d(o|el) modelo de alt(itudes|uras)) \(m\)",
    "msl_model": "height model|modelo de alt(itudes|uras)",
    "frame": "frame|referencial|marco de referencia",
    "epoch": "epoch|epoca",
}
_CLIENT_TABLE_OPENINGS = (
    ["station", "north", "east", "zone", "lat", "lon"],
    ["station", "north", "east", "crs", "lat", "lon"],
)
_SIGEF_HEADINGS = ("E/Long", "Sigma long", "N/Lat", "Sigma lat")
_OUR_FIELDS_WITH_ROLES = {"frame", "epoch", *ECEF, *SIGMA, *VELOCITY, *LOCAL_VELOCITY, *COORDINATES}
# A heading that says more beside another: Hi-Target's B and L, the elevation of Emlid's ReachView, and SigN.
# Each has the companion that must be in the table, and the heading that it then stands for.
_MEANING_BESIDE = {
    "sign": ("sige", "sigma n"),
    "b": ("l", "latitude"),
    "l": ("b", "longitude"),
    "elevation": ("collection start", "ellipsoidal height"),
}
# The meanings that say how a column is written, and not what it is: its unit, its order of a date, or its hemisphere.
_NOTATION_MEANINGS = frozenset(
    (*UNITS, "decimal", "95", "day_first", "month_first", "year_first", "mjd", "south", "s", "west")
)


def headings_in_context(texts: list[str], roles: Roles = ()) -> list[Heading]:
    """Return what each heading means among the others. One that the user calls "other" gets no role."""
    headings = [Heading(text) if _is_our_result(text) else understand(text) for text in texts]
    headings = _in_known_layouts(headings)
    headings = _with_horizontal_sigmas(headings)
    headings = [_as_part_of_angle(heading, headings) for heading in headings]
    for column, role in given_columns(texts, roles).items():
        headings[column] = _with_given_role(headings[column], role)
    return headings


def has_our_headings(texts: list[str]) -> bool:
    """Return whether the headings of the client's table are among these, as they are in a KML of ours.

    Other fields may come before them. Lines and polygons have only the sigmas, the frame and the epoch.
    """
    roles = [_client_table_role(folded(text[:LONGEST_HEADING])) for text in texts]
    role_sequence = " ".join(role or "other" for role in roles)  # Such as "other station north east zone lat lon"
    of_points = r"north east (zone|crs) lat lon (?!other)"  # One more of our headings must follow the longitude.
    of_shapes = r"(sigma_n sigma_e sigma_u|added_[eu]) frame epoch"
    return bool(re.search(of_points, role_sequence) or re.search(of_shapes, role_sequence))


def has_sigef_headings(texts: list[str]) -> bool:
    """Return whether the headings of SIGEF's perimeter sheet are among these."""
    names = {folded(text[:LONGEST_HEADING]) for text in texts}
    return all(folded(heading) in names for heading in _SIGEF_HEADINGS)


def _client_table_role(name: str) -> str | None:
    """Return the role of a folded heading of the client's table, such as "north" for "norte (m)", or None."""
    for role, pattern in _CLIENT_TABLE.items():
        if re.fullmatch(pattern, name):
            return role
    return None


def find_column(texts: list[str], name: str) -> int | None:
    """Find a column by its exact heading, by its heading without case and accents, or by its number from 1."""
    if name in texts:
        return texts.index(name)
    plain_texts = [folded(text) for text in texts]
    if folded(name) in plain_texts:
        return plain_texts.index(folded(name))
    if name.isascii() and name.isdigit() and 1 <= int(name) <= len(texts):
        return int(name) - 1
    return None


def given_columns(texts: list[str], roles: Roles) -> dict[int, str]:
    """Return the role that the user wrote for each column, by the column's number."""
    given = {}
    for name, role in roles:
        column = find_column(texts, name)
        if column is None:
            names = abridge(texts, 100)
            raise SirgasError(tr('The input has no field "{field}". It has: {names}.', field=name, names=names))
        given[column] = role
    return given


def role_in(text: str) -> Heading:
    """Parse a role as the user writes it: its name or any heading that we understand, with a unit if need be.

    >>> heading = role_in("sigma_n (mm)")
    >>> heading.role, heading.length_unit
    ('sigma_n', 'mm')
    >>> role_in("Altitude geométrica").role
    'height'
    """
    if by_name := _role_by_name(text):
        return by_name
    heading = understand(text)
    if heading.is_whole and heading.role in (*SETTABLE_ROLES, *HEIGHT_ROLES):
        return heading
    names = ", ".join(SETTABLE_ROLES)
    raise SirgasError(tr('"{role}" is no role of a column. Use one of: {names}.', role=text, names=names))


def _role_by_name(text: str) -> Heading | None:
    """Return the role in a text such as "height" or "height (ft)": a role's own name, and perhaps how it is written.

    It is None if the brackets say something else, as in "height (geoid)", which must be understood as a whole.
    """
    written_name = text.partition("(")[0].rstrip()
    name = folded(written_name)
    if name in ("outra", "outro", "otra", "otro"):
        name = "other"
    if name not in SETTABLE_ROLES:
        return None
    brackets = understand(text.removeprefix(written_name))  # What " (ft)" means as a heading.
    says_more_than_notation = not brackets.meanings.issubset(_NOTATION_MEANINGS)
    has_only_unknown_words = brackets.left_over and not brackets.meanings
    if says_more_than_notation or has_only_unknown_words:
        return None
    return Heading(text, name, brackets.meanings)


def _with_given_role(heading: Heading, text: str) -> Heading:
    """Return a heading in the user's role. It keeps its own unit, unless the user gives one."""
    given = role_in(text)
    if given.role == "other":
        return Heading(heading.text)
    given_unit = given.meanings & _NOTATION_MEANINGS
    own_unit = heading.meanings & _NOTATION_MEANINGS
    return Heading(heading.text, given.role, given_unit or own_unit, zone=heading.zone)


def _is_our_result(text: str) -> bool:
    """Whether it is a field of ours that has no role, such as shift_e, which is no coordinate."""
    name = text.lower()
    if name in _OUR_FIELDS_WITH_ROLES or name in ("msl_height", OTHER_Z):
        return False
    return name in OUR_FIELDS or name == FROM_CRS


def _in_known_layouts(headings: list[Heading]) -> list[Heading]:
    """Return the headings with the roles that they have in one of our tables, or in a receiver's."""
    names = [folded(heading.text[:LONGEST_HEADING]) for heading in headings]
    if ours := _client_table_roles(names) or _layer_table_roles(names):
        return _with_our_roles(headings, ours)
    return _with_special_names(headings, names)


def _with_special_names(headings: list[Heading], names: list[str]) -> list[Heading]:
    """Return the headings with roles for our field z_other and for those in `_MEANING_BESIDE`.

    `names` are the same headings, folded.
    """
    clear_roles = {heading.role for heading in headings if heading.is_whole}
    found = list(headings)
    for column, name in enumerate(names):
        text = headings[column].text
        if name == OTHER_Z:
            found[column] = Heading(text, "sea_height")
        elif name in _MEANING_BESIDE:
            companion, stands_for = _MEANING_BESIDE[name]
            meant = understand(stands_for)
            if companion in names and meant.role not in clear_roles:
                found[column] = replace(meant, text=text)
    return found


def _client_table_roles(names: list[str]) -> dict[int, str]:
    """Return the role of each of our columns in a table that sirgas:export wrote, and nothing for another table."""
    roles: list[str] = []
    for role, pattern in _CLIENT_TABLE.items():  # They come in this order, but a table need not have them all.
        next_column = len(roles)
        if next_column < len(names) and re.fullmatch(pattern, names[next_column]):
            roles.append(role)
    opening_length = len(_CLIENT_TABLE_OPENINGS[0])
    starts_like_ours = roles[:opening_length] in _CLIENT_TABLE_OPENINGS
    # A user's table may start in the same way, and go on with headings of its own.
    has_more_of_ours = len(roles) > opening_length or OTHER_Z in names
    has_nothing_else = len(names) == opening_length
    if starts_like_ours and (has_more_of_ours or has_nothing_else):
        return dict(enumerate(roles))
    return {}


def _layer_table_roles(names: list[str]) -> dict[int, str]:
    """Return the role of each of our columns in a layer of ours that was saved as a table."""
    if not {"lat_deg", "lon_deg", "lat_dms", "easting"} <= set(names):
        return {}
    ours = {column: name for column, name in enumerate(names) if name in _OUR_FIELDS_WITH_ROLES}
    return {column: understand(name).role or name for column, name in ours.items()}


def _with_our_roles(headings: list[Heading], ours: dict[int, str]) -> list[Heading]:
    """Return the headings of a table that we wrote, in which `ours` has the role of each of our columns.

    A user's own column loses its role if it would compete with ours, or would stand in for a height that we left out.
    """
    reserved_roles = {*ours.values(), *COORDINATE_ROLES, *ANGLE_PARTS, *HEIGHT_ROLES, "hemisphere", "meridian", "unit"}
    if "frame" in reserved_roles:
        reserved_roles |= {"crs", "system"}
    if reserved_roles & {"sigma_e", "added_e"}:
        reserved_roles |= {*SIGMA_ROLES, "sigma"}
    found = []
    for column, heading in enumerate(headings):
        if column in ours:
            found.append(Heading(heading.text, ours[column], heading.meanings | {"ours"}))
        elif heading.role in reserved_roles:
            found.append(Heading(heading.text))
        else:
            found.append(heading)
    return found


def _with_horizontal_sigmas(headings: list[Heading]) -> list[Heading]:
    """Return the headings with "Sigma H" as horizontal if there is a "Sigma V". Alone it is the height, as in SIGEF."""
    has_vertical_sigma = any(heading.role == "sigma_u" and heading.says("v", "up") for heading in headings)
    if not has_vertical_sigma:
        return headings
    found = list(headings)
    for column, heading in enumerate(headings):
        if heading.role == "sigma_u" and heading.says("h"):
            found[column] = replace(heading, role="sigma_2d")
    return found


def _as_part_of_angle(heading: Heading, headings: list[Heading]) -> Heading:
    """Return a heading as the minutes, the seconds or the hemisphere of an angle if it is one, and else unchanged."""
    # "lat_s" is a southern latitude by itself, but holds seconds beside "lat_g" and "lat_m".
    if heading.role == "lat" and heading.says("s"):
        has_degrees = any(other.role == "lat" and not other.says("s") for other in headings)
        has_minutes = any(other.role == "lat_minutes" for other in headings)
        if has_degrees and has_minutes:
            return replace(heading, role="lat_seconds")
    # "Min_2" is what QGIS makes of a second "Min".
    adds_only_numbers = all(word.isdigit() for word in heading.left_over)
    if heading.role in ("minutes", "seconds", "hemisphere") and adds_only_numbers:
        return replace(heading, left_over=())
    return heading

"""What the heading of a column means, in Portuguese, Spanish or English."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from ..geodesy.frames import IGS_NAME, find_frame
from .stations import ECEF, VELOCITY

_OF = "(d[aeo]l?)?"
_ELLIPSOIDAL = f"{_OF}(geom|geometrica|geo|el+ips?|ell|el+ipsoid(e|al|ica)?)"
_ANGLE = "(dd|deg|dec|decimal|degrees?|gms|dms|graus|grados|geodesica)*"
_GRID = "(grid|utm|coord|coordenadas?)*"
_SIGMA = "(sigma|σ|sd|std|stddev|rms|dp|desvio(padrao)?|desviacion|s)"
_EAST, _NORTH = "(e|east|easting|este|leste)", "(n|north|northing|norte)"
_PATTERNS = {
    "station": f"station|estacao|estacion|ponto|punto|point|vertice|marco|site|pto?|sigla|ep|"
    f"(nome|nombre|name|id|codigo|code|cod){_OF}(ponto|punto|estacao|estacion|vertice)?|"
    "(point|station|site)(id|name|code)",
    "domes": "(nr|numero)?domes",
    "frame": "frame|referenceframe|referencial|datum|(marco|sistema)(de)?referencia",
    "epoch": f"epoch|epoca|(data|fecha|date)(hora|time)?|(data|fecha){_OF}(levantamento|levantamiento|rastreio|"
    "observacao|observacion|medicao|medicion)|(survey|observation)date|(averaging|collection)start|starttime|timestamp",
    **{name: f"(ecef|geocentric[ao]?|cartesian[ao]?){name[-1]}|{name[-1]}(ecef|geocentric[ao]?)" for name in ECEF},
    "lon": f"(wgs|gnss|global)?(lon|long|longitud|longitude|lng|λ){_ANGLE}(w|o|oeste|west)?",
    "lat": f"(wgs|gnss|global)?(lat|latitud|latitude|φ){_ANGLE}(s|sul|sur|south|n|norte|north)?",
    "east": f"{_GRID}[xy]?{_EAST}(utm|[xy])?|utmx|xutm",
    "north": f"{_GRID}[xy]?{_NORTH}(utm|[xy])?|utmy|yutm",
    "height": f"(h|alt|altura|altitude|altitud|height)(above(the)?|sobre(el|o)?)?({_ELLIPSOIDAL})*|"
    f"(cota|elevation|elevacao|elevacion){_ELLIPSOIDAL}|{_ELLIPSOIDAL}(h|ht|hgt|height|elevation)|hae|ellh",
    "zone": "(utm)?(zone|zona|fuso|huso)(utm)?",
    "crs": "csname|crs|src|epsg|coordinatesystem|sistema(de)?coordenadas",
    "meridian": "mc|meridianocentral|centralmeridian",
    "hemisphere": "hemisferio|hemisphere|hem",
    **{axis: f"(coord|coordenada|point)?{axis}(coord)?{more}" for axis, more in zip("xyz", ("|elong?", "|nlat", ""))},
    **{name: f"(v|vel|velocidade|velocidad|velocity){name[-1]}" for name in VELOCITY},
    **{
        f"sigma_{name}": f"{_SIGMA}({axis})|({axis})(rms|sigma|sd|std|stddev)"
        for name, axis in {
            "e": f"{_EAST}|lon|long|longitude?",
            "n": f"{_NORTH}|lat|latitude?",
            "u": "u|h|v|up|alt|hgeo|altura|altitude|height|elevation|vertical",
            "2d": "lateral|horizontal|hz",
            **{axis: axis for axis in "xyz"},
        }.items()
    },
}
_PATTERNS["sigma_2d"] += "|hrms"
# Headings that have a role only beside others: Hi-Target's B and L, and the elevation of Emlid's ReachView.
_BESIDE = {"b": ("lat", "l"), "l": ("lon", "b"), "elevation": ("height", "collection start")}
_OUR_TABLE = re.compile(r"p(oint|[ou]nto)\|nort(hing|e) \(m\)\|(easting|este) \(m\)\|[^|]+\|latitude?\|longitude?$")
_OUR_HEIGHTS = {
    "msl_height": r"(normal height|alt(itude|ura) normal) \(m\)",
    "msl_sigma": r"sigma (of the height model|d(o|el) modelo de alt(itudes|uras)) \(m\)",
    "msl_model": "height model|modelo de alt(itudes|uras)",
}
_NOT_ELLIPSOIDAL = re.compile(r"ort[oh]|normal|msl|s\W*n\W*m\b|egm|mapgeo|hnor|geoid|anten|bastao|instrum")
_SPEED = re.compile(r"/\s*(s|h|min|d)|\b(mps|kmh|kn|knots?)\b|m\W?s\W*1")
_DECORATION = re.compile(
    r"[(\[].*|[\s_]([mck]?m(/[a-z]+)?|ft|metros|metres|meters)$|sirgas\W?\d*|wgs\W?84|itrf\W?\d+|ig[a-z]\d\d|[\W_]"
)
_METRES_IN = {"mm": 1e-3, "cm": 1e-2, "km": 1e3, "ft": 0.3048, "feet": 0.3048, "pes": 0.3048, "pies": 0.3048}


def plain(heading: str) -> str:
    """A heading without accents, case and outer spaces."""
    letters = unicodedata.normalize("NFKD", heading)
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).casefold().strip()


def is_other_height(heading: str) -> bool:
    """Above the geoid, or of an antenna."""
    return bool(_NOT_ELLIPSOIDAL.search(plain(heading).replace("nort", "")))


def frame_in(heading: str) -> str | None:
    """The frame that a heading names, as "E_ITRF2020" does."""
    named = re.search(rf"(?:itrf|sirgas|posgar)[\W_]?\d+|{IGS_NAME}", heading, re.IGNORECASE)
    return frame.name if named and (frame := find_frame(named[0])) else None


def roles_of(headings: list[str]) -> list[str | None]:
    """The role of each column, as it is among these."""
    present, roles = [plain(heading[:200]) for heading in headings], list(map(role_of, headings))
    for column, heading in enumerate(present):
        role, companion = _BESIDE.get(heading, (None, None))
        if companion in present and role not in roles:
            roles[column] = role
    return _in_our_table(present, roles) if _OUR_TABLE.match("|".join(present[:6])) else roles


def _in_our_table(headings: list[str], roles: list[str | None]) -> list[str | None]:
    """Our columns come first in a table from sirgas:export, and a user's own that follow cannot stand in for them."""
    found: list[str | None] = []
    for heading, usual in zip(headings, roles):
        role = next((name for name, pattern in _OUR_HEIGHTS.items() if re.fullmatch(pattern, heading)), usual)
        found.append(None if role in (*found, *ECEF, "x", "y", "z") else role)
    return found


@lru_cache(maxsize=4096)
def role_of(heading: str) -> str | None:
    """The role of a column, such as "lat" or "vel_x"."""
    if len(heading) > 200 or is_other_height(heading) or re.match(r"n\W?°", plain(heading)):
        return None
    # In Argentina and Colombia X is north, and headings say so: X (Norte).
    letters = _DECORATION.sub("", re.sub(rf"^[xy]\W*\(({_EAST}|{_NORTH})\)", r"\1", plain(heading)))
    role = next((role for role, pattern in _PATTERNS.items() if re.fullmatch(pattern, letters)), None)
    is_speed = role in VELOCITY and _SPEED.search(plain(heading))
    is_sigma_of_angle = str(role).startswith("sigma") and re.search(
        r'["°″]|[(\[](arc|se[cg]|deg|gra|mas)', plain(heading)
    )
    return None if is_speed or is_sigma_of_angle else role


def name_field(headings: Iterable[str]) -> str:
    """The column that names the points."""
    candidates = [heading for heading in headings if role_of(heading) == "station"]
    return min(candidates, key=lambda name: (name != "station", name.lower() == "id"), default="station")


def metres_in(heading: str) -> float:
    """The unit that a heading states, as in "Vx (mm/yr)", in metres. Metres where it states none."""
    unit = re.search(rf"[(\[\s_]({'|'.join(_METRES_IN)})\b", plain(heading))
    return _METRES_IN[unit[1]] if unit else 1.0


def says_south_or_west(heading: str) -> bool:
    return bool(re.search(r"(?<!\bm)[(\[\s_]°?[swo][)\]]?$|\b(sul|sur|south|oeste|west)\b", plain(heading)))
